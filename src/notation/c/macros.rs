//! The preprocessor, for the macros that the lexer file defines itself. Headers are not read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::integer_value;
use super::tokens::{CToken, CTokenKind, between_commas, tokens};

/// Macros can double their text at each level, so the tokens made for one file are bounded.
const MAX_EXPANDED: usize = 2_000_000;

struct Macro<'a> {
    parameters: Option<Vec<CToken<'a>>>,
    body: Vec<CToken<'a>>,
}

pub struct Preprocessor<'a> {
    macros: FxHashMap<String, Macro<'a>>,
    /// The names whose meaning is known, and would be lost if they were expanded.
    is_reserved: &'a dyn Fn(&str) -> bool,
    expanded: usize,
}

#[derive(Default)]
pub struct Expansion<'a> {
    pub tokens: Vec<CToken<'a>>,
    /// Whether code that steers the scanner lies under an `#if` that the file does not settle.
    pub is_unsettled: bool,
    pub is_cut_short: bool,
}

/// An open `#if`.
struct Branch {
    is_on: bool,
    /// Whether an earlier branch was on, or the whole `#if` is off.
    is_done: bool,
    is_settled: bool,
}

enum Pending<'a> {
    Token(CToken<'a>),
    /// A macro is not expanded within its own expansion, which ends here.
    EndOf(String),
}

impl<'a> Preprocessor<'a> {
    pub fn new(is_reserved: &'a dyn Fn(&str) -> bool) -> Self {
        Self { macros: FxHashMap::default(), is_reserved, expanded: 0 }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    /// Expands `pieces` as one text. A name that the file does not define counts as undefined.
    pub fn expand(&mut self, pieces: &[&'a str]) -> Expansion<'a> {
        let mut expansion = Expansion::default();
        let mut branches: Vec<Branch> = Vec::new();
        let mut plain = Vec::new();
        for token in pieces.iter().flat_map(|piece| tokens(piece)) {
            if let (CTokenKind::Directive, &std::borrow::Cow::Borrowed(line)) =
                (token.kind, &token.text)
            {
                self.replace_macros(std::mem::take(&mut plain), &mut expansion);
                self.obey(line, &mut branches);
                continue;
            }
            let steers = ["return", "BEGIN", "yyless"].iter().any(|word| token.is(word));
            expansion.is_unsettled |= steers && branches.last().is_some_and(|it| !it.is_settled);
            if branches.last().is_none_or(|branch| branch.is_on) {
                plain.push(token);
            }
        }
        self.replace_macros(plain, &mut expansion);
        expansion
    }

    fn obey(&mut self, line: &'a str, branches: &mut Vec<Branch>) {
        let words: Vec<CToken> = tokens(line).collect();
        let Some((directive, rest)) = words.split_first() else { return };
        let is_on = branches.last().is_none_or(|branch| branch.is_on);
        match (&*directive.text, rest) {
            ("define", [name, ..]) if is_on && !(self.is_reserved)(&name.text) => {
                let after = line.split_once("define").and_then(|it| it.1.split_once(&*name.text));
                let takes_arguments = after.is_some_and(|(_, after)| after.starts_with('('));
                self.macros.insert(name.text.to_string(), Macro::new(&rest[1..], takes_arguments));
            }
            ("undef", [name]) if is_on => drop(self.macros.remove(&*name.text)),
            ("if" | "ifdef" | "ifndef", _) => {
                let is_settled = branches.last().is_none_or(|branch| branch.is_settled);
                let mut branch = Branch { is_on: false, is_done: !is_on, is_settled };
                branch.enter(self.test(&directive.text, rest));
                branches.push(branch);
            }
            ("elif" | "else", _) => {
                let test = self.test(&directive.text, rest);
                branches.last_mut().into_iter().for_each(|branch| branch.enter(test));
            }
            ("endif", _) => drop(branches.pop()),
            _ => {}
        }
    }

    /// Whether a branch is taken, and whether that is certain.
    fn test(&self, directive: &str, tokens: &[CToken]) -> (bool, bool) {
        let words: Vec<&str> =
            tokens.iter().filter(|it| it.nesting() == 0).map(|it| &*it.text).collect();
        match (directive, &words[..]) {
            ("else", _) => (true, true),
            ("ifdef", [name]) | (_, ["defined", name]) => (self.defines(name), self.defines(name)),
            ("ifndef", [name]) | (_, ["!", "defined", name]) => {
                (!self.defines(name), self.defines(name))
            }
            (_, [word]) => match self.macros.get(*word).map(|found| &found.body[..]) {
                Some([value]) if value.kind == CTokenKind::Number => {
                    (integer_value(&value.text) != Some(0), true)
                }
                _ => integer_value(word).map_or((false, false), |value| (value != 0, true)),
            },
            _ => (false, false),
        }
    }

    fn replace_macros(&mut self, tokens: Vec<CToken<'a>>, expansion: &mut Expansion<'a>) {
        let mut pending: Vec<Pending> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut active: FxHashSet<String> = FxHashSet::default();
        while let Some(token) = next(&mut pending, &mut active) {
            let found = self.macros.get(&*token.text).filter(|_| !active.contains(&*token.text));
            expansion.is_cut_short |= found.is_some() && self.expanded > MAX_EXPANDED;
            let Some(found) = found.filter(|_| self.expanded <= MAX_EXPANDED) else {
                expansion.tokens.push(token);
                continue;
            };
            let mut arguments = Vec::new();
            if found.parameters.is_some() {
                let following = next(&mut pending, &mut active);
                if !following.as_ref().is_some_and(|it| it.is("(")) {
                    pending.extend(following.map(Pending::Token));
                    expansion.tokens.push(token);
                    continue;
                }
                let mut depth = 1;
                let inside = |token: &CToken| {
                    depth += token.nesting();
                    depth > 0
                };
                arguments.extend(
                    std::iter::from_fn(|| next(&mut pending, &mut active)).take_while(inside),
                );
            }
            let body = found.apply(&arguments, &mut self.expanded);
            expansion.is_cut_short |= self.expanded > MAX_EXPANDED;
            active.insert(token.text.to_string());
            pending.push(Pending::EndOf(token.text.into_owned()));
            pending.extend(body.into_iter().rev().map(Pending::Token));
        }
    }
}

fn next<'a>(pending: &mut Vec<Pending<'a>>, active: &mut FxHashSet<String>) -> Option<CToken<'a>> {
    loop {
        match pending.pop()? {
            Pending::Token(token) => return Some(token),
            Pending::EndOf(name) => _ = active.remove(&name),
        }
    }
}

impl Branch {
    fn enter(&mut self, (is_taken, is_certain): (bool, bool)) {
        self.is_settled &= is_certain || self.is_done;
        self.is_on = is_taken && !self.is_done;
        self.is_done |= is_taken;
    }
}

impl<'a> Macro<'a> {
    fn new(tokens: &[CToken<'a>], takes_arguments: bool) -> Self {
        match tokens.iter().position(|token| token.is(")")).filter(|_| takes_arguments) {
            Some(end) => Self {
                parameters: Some(tokens[..end].iter().filter(|it| it.is_name()).cloned().collect()),
                body: tokens[end + 1..].to_vec(),
            },
            None => Self { parameters: None, body: tokens.to_vec() },
        }
    }

    /// The body with its parameters replaced, cut short if `work` passes the limit.
    fn apply(&self, arguments: &[CToken<'a>], work: &mut usize) -> Vec<CToken<'a>> {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let values: Vec<&[CToken]> = between_commas(arguments).collect();
        let mut result: Vec<CToken> = Vec::new();
        *work += 1 + arguments.len();
        for (index, token) in self.body.iter().enumerate() {
            let mut value = match parameters.iter().position(|it| it.text == token.text) {
                Some(parameter) => values.get(parameter).copied().unwrap_or_default(),
                None if token.is("##") || token.is("#") => continue,
                None => std::slice::from_ref(token),
            };
            *work +=
                parameters.len() + value.iter().map(|it| 1 + it.text.len() / 16).sum::<usize>();
            if *work > MAX_EXPANDED {
                break;
            }
            match (index.checked_sub(1).map(|it| &*self.body[it].text), result.last_mut(), value) {
                (Some("#"), ..) => {
                    result.push(CToken { kind: CTokenKind::String, text: "\"\"".into() });
                    continue;
                }
                (Some("##"), Some(last), [first, rest @ ..]) if !last.is(",") => {
                    last.text.to_mut().push_str(&first.text);
                    value = rest;
                }
                _ => {}
            }
            result.extend_from_slice(value);
        }
        result
    }
}
