//! The preprocessor, for the macros that the lexer file defines itself. Headers are not read.
//!
//! Lexers often hide a `return` in a macro, so actions are expanded before they are parsed:
//!
//! ```text
//! #define GIVE(x) do { n++; return T_##x; } while (0)
//!
//! GIVE(B);    becomes    do { n++; return T_B; } while (0);
//! ```
//!
//! Expansion does not recurse. A macro's body is pushed back on the input, above a marker at which
//! the macro may be expanded again.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::integer_value;
use super::pieces::pieces;
use super::tokens::{CToken, CTokenKind, split_at_commas, tokens};

/// The bound on the work of expanding one file, roughly in tokens. Macros can double their text
/// at each level.
const MAX_WORK: usize = 2_000_000;

/// The words by which code decides a token or changes the state of the scanner.
const SCANNER_WORDS: [&str; 3] = ["return", "BEGIN", "yyless"];

/// The macros defined so far in one lexer file.
pub struct Preprocessor<'a> {
    macros: FxHashMap<String, Macro<'a>>,
    /// Picks the names whose meaning is known, and would be lost if they were expanded.
    is_reserved: &'a dyn Fn(&str) -> bool,
    inverts_assumptions: bool,
    work: usize,
}

/// A stretch of code after preprocessing.
#[derive(Default)]
pub struct Expansion<'a> {
    pub tokens: Vec<CToken<'a>>,
    /// Whether one of [`SCANNER_WORDS`] is under an `#if` whose value the file does not settle.
    pub depends_on_unknown_if: bool,
    /// Whether a macro was left unexpanded, or partly so, because of [`MAX_WORK`].
    pub is_truncated: bool,
}

impl<'a> Preprocessor<'a> {
    pub fn new(is_reserved: &'a dyn Fn(&str) -> bool) -> Self {
        Self { macros: FxHashMap::default(), is_reserved, inverts_assumptions: false, work: 0 }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    /// The macros whose bodies have a name for which `is_wanted` holds.
    pub fn macros_that_use(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = &str> {
        let uses_one = move |body: &[CToken]| body.iter().any(|token| is_wanted(&token.text));
        self.macros.iter().filter(move |(_, it)| uses_one(&it.body)).map(|(name, _)| &**name)
    }

    /// Expands `fragments` as [`Self::expand`] does, but takes the other branch at each `#if` whose
    /// value the file does not settle.
    pub fn expand_otherwise(&mut self, fragments: &[&'a str]) -> Expansion<'a> {
        self.inverts_assumptions = true;
        let expansion = self.expand(fragments);
        self.inverts_assumptions = false;
        expansion
    }

    /// Expands `fragments` as one text. A name that the file does not define counts as undefined.
    pub fn expand(&mut self, fragments: &[&'a str]) -> Expansion<'a> {
        let mut expansion = Expansion::default();
        let mut open_ifs: Vec<OpenIf> = Vec::new();
        // The tokens since the last directive, which all see the same macros.
        let mut unexpanded = Vec::new();
        for token in fragments.iter().flat_map(|fragment| tokens(fragment)) {
            if let CToken { kind: CTokenKind::Directive, text: Cow::Borrowed(line) } = token {
                self.expand_macros(std::mem::take(&mut unexpanded), &mut expansion);
                self.run_directive(line, &mut open_ifs);
                continue;
            }
            let innermost = open_ifs.last();
            if token.is_any(&SCANNER_WORDS) && innermost.is_some_and(|it| !it.is_certain) {
                expansion.depends_on_unknown_if = true;
            }
            if innermost.is_none_or(|it| it.is_active) {
                unexpanded.push(token);
            }
        }
        self.expand_macros(unexpanded, &mut expansion);
        expansion
    }

    /// Carries out a preprocessor line, given without its `#`.
    fn run_directive(&mut self, line: &'a str, open_ifs: &mut Vec<OpenIf>) {
        let words: Vec<CToken> = tokens(line).collect();
        let Some((directive, operands)) = words.split_first() else { return };
        let is_active = open_ifs.last().is_none_or(|it| it.is_active);
        match (&*directive.text, operands) {
            ("define", [name, rest @ ..]) if is_active && !(self.is_reserved)(&name.text) => {
                let definition = Macro::new(rest, has_parameter_list(line));
                self.macros.insert(name.text.to_string(), definition);
            }
            ("undef", [name]) if is_active => {
                self.macros.remove(&*name.text);
            }
            ("if" | "ifdef" | "ifndef", _) => {
                let is_certain = open_ifs.last().is_none_or(|it| it.is_certain);
                let mut open_if = OpenIf { is_active: false, is_done: !is_active, is_certain };
                open_if.enter_branch(self.decide(&directive.text, operands));
                open_ifs.push(open_if);
            }
            ("elif" | "else", _) => {
                if let Some(open_if) = open_ifs.last_mut() {
                    open_if.enter_branch(self.decide(&directive.text, operands));
                }
            }
            ("endif", _) => {
                open_ifs.pop();
            }
            _ => {}
        }
    }

    /// Decides whether the branch after an `#if` or its like is compiled.
    fn decide(&self, directive: &str, operands: &[CToken]) -> TestResult {
        let mut result = self.evaluate(directive, operands);
        if self.inverts_assumptions && !result.is_certain {
            result.holds = !result.holds;
        }
        result
    }

    /// Evaluates the test of an `#if` or its like. Only a number, a macro that is a number, and a
    /// test of whether one name is defined are understood.
    fn evaluate(&self, directive: &str, operands: &[CToken]) -> TestResult {
        let without_brackets = operands.iter().filter(|it| it.nesting() == 0);
        let words: Vec<&str> = without_brackets.map(|it| &*it.text).collect();
        // A name that the file does not define may still be defined by a header or by the build.
        match (directive, &words[..]) {
            ("else", _) => TestResult::certain(true),
            ("ifdef", [name]) | (_, ["defined", name]) => {
                TestResult { holds: self.defines(name), is_certain: self.defines(name) }
            }
            ("ifndef", [name]) | (_, ["!", "defined", name]) => {
                TestResult { holds: !self.defines(name), is_certain: self.defines(name) }
            }
            (_, [word]) => match self.macros.get(*word).map(|it| &it.body[..]) {
                Some([number]) if number.kind == CTokenKind::Number => {
                    TestResult::certain(number.value() != Some(0))
                }
                _ => match integer_value(word) {
                    Some(value) => TestResult::certain(value != 0),
                    None => TestResult::UNKNOWN,
                },
            },
            _ => TestResult::UNKNOWN,
        }
    }

    /// Adds `tokens`, which hold no directive, to `expansion` with their macros expanded.
    fn expand_macros(&mut self, tokens: Vec<CToken<'a>>, expansion: &mut Expansion<'a>) {
        let mut input = MacroInput::default();
        input.push_front(tokens);
        while let Some(token) = input.next() {
            let definition = match self.macros.get(&*token.text) {
                Some(definition) if !input.expanding.contains(&*token.text) => definition,
                _ => {
                    expansion.tokens.push(token);
                    continue;
                }
            };
            if self.work > MAX_WORK {
                expansion.is_truncated = true;
                expansion.tokens.push(token);
                continue;
            }
            let arguments = match definition.parameters {
                Some(_) => input.argument_list(),
                None => Some(Vec::new()),
            };
            // A macro with parameters is an ordinary name where no `(` follows it.
            let Some(arguments) = arguments else {
                expansion.tokens.push(token);
                continue;
            };
            let body = definition.substitute(&arguments, &mut self.work);
            expansion.is_truncated |= self.work > MAX_WORK;
            input.push_expansion(token.text.into_owned(), body);
        }
    }
}

/// Whether a `(` directly follows the name in `define NAME`. After a space it starts the body.
fn has_parameter_list(line: &str) -> bool {
    let mut pieces = pieces(line, 0);
    let name = pieces.by_ref().filter(|it| !it.is_trivia()).nth(1);
    let after_splices = pieces.find(|piece| !piece.text.starts_with('\\'));
    name.is_some() && after_splices.is_some_and(|it| it.text == "(")
}

/// The value of the test of an `#if`.
struct TestResult {
    holds: bool,
    /// False if `holds` is only an assumption.
    is_certain: bool,
}

impl TestResult {
    const UNKNOWN: Self = Self { holds: false, is_certain: false };

    fn certain(holds: bool) -> Self {
        Self { holds, is_certain: true }
    }
}

/// An `#if` whose `#endif` has not been reached.
struct OpenIf {
    /// Whether the code of the current branch is compiled.
    is_active: bool,
    /// Whether no later branch can be active: one has been taken, or the whole `#if` is skipped.
    is_done: bool,
    /// Whether every test on which `is_active` depends had a certain value.
    is_certain: bool,
}

impl OpenIf {
    fn enter_branch(&mut self, test: TestResult) {
        self.is_certain &= test.is_certain || self.is_done;
        self.is_active = test.holds && !self.is_done;
        self.is_done |= test.holds;
    }
}

/// The tokens that are still to be expanded.
#[derive(Default)]
struct MacroInput<'a> {
    /// A stack, with the next item on top.
    pending: Vec<Pending<'a>>,
    /// The macros whose expansions are being read. A macro is not expanded within itself.
    expanding: FxHashSet<String>,
}

enum Pending<'a> {
    Token(CToken<'a>),
    /// The end of the expansion of the named macro.
    EndOf(String),
}

impl<'a> MacroInput<'a> {
    fn next(&mut self) -> Option<CToken<'a>> {
        loop {
            match self.pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOf(name) => self.expanding.remove(&name),
            };
        }
    }

    fn push_front(&mut self, tokens: Vec<CToken<'a>>) {
        self.pending.extend(tokens.into_iter().rev().map(Pending::Token));
    }

    /// Makes `body`, the expansion of the macro `name`, the next input.
    fn push_expansion(&mut self, name: String, body: Vec<CToken<'a>>) {
        self.expanding.insert(name.clone());
        self.pending.push(Pending::EndOf(name));
        self.push_front(body);
    }

    /// If a `(` is next, takes it with its `)` and returns the tokens between them.
    fn argument_list(&mut self) -> Option<Vec<CToken<'a>>> {
        let first = self.next()?;
        if !first.is("(") {
            self.pending.push(Pending::Token(first));
            return None;
        }
        let mut arguments = Vec::new();
        let mut depth = 1;
        while let Some(token) = self.next() {
            depth += token.nesting();
            if depth == 0 {
                break;
            }
            arguments.push(token);
        }
        Some(arguments)
    }
}

/// What a `#define` says.
struct Macro<'a> {
    /// `None` for a macro without a parameter list.
    parameters: Option<Vec<CToken<'a>>>,
    body: Vec<CToken<'a>>,
}

impl<'a> Macro<'a> {
    /// Makes a macro from the `tokens` after its name.
    fn new(tokens: &[CToken<'a>], has_parameter_list: bool) -> Self {
        if has_parameter_list && let Some(end) = tokens.iter().position(|it| it.is(")")) {
            let parameters = tokens[..end].iter().filter(|it| it.is_name()).cloned().collect();
            return Self { parameters: Some(parameters), body: tokens[end + 1..].to_vec() };
        }
        Self { parameters: None, body: tokens.to_vec() }
    }

    /// The body with `arguments` in place of the parameters, and with `#` and `##` applied. The
    /// result is truncated if `work` passes [`MAX_WORK`].
    fn substitute(&self, arguments: &[CToken<'a>], work: &mut usize) -> Vec<CToken<'a>> {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        let values: Vec<&[CToken]> = split_at_commas(arguments).collect();
        let mut result: Vec<CToken> = Vec::new();
        *work += 1 + arguments.len();
        for (index, token) in self.body.iter().enumerate() {
            let replacement = match parameters.iter().position(|it| it.text == token.text) {
                // A call with too few arguments leaves the last parameters empty.
                Some(parameter) => values.get(parameter).copied().unwrap_or_default(),
                None if token.is_any(&["#", "##"]) => continue,
                None => std::slice::from_ref(token),
            };

            // Pasting can double the length of a token, so a long token costs more.
            let size: usize = replacement.iter().map(|token| 1 + token.text.len() / 16).sum();
            *work += parameters.len() + size;
            if *work > MAX_WORK {
                break;
            }

            let operator = self.body[..index].last().map(|it| &*it.text);
            match (operator, result.last_mut(), replacement) {
                // The text of the string that `#` makes does not matter to the scanner.
                (Some("#"), ..) => {
                    result.push(CToken { kind: CTokenKind::String, text: "\"\"".into() });
                }
                // GCC's `, ## args` pastes nothing.
                (Some("##"), Some(last), [first, rest @ ..]) if !last.is(",") => {
                    last.text.to_mut().push_str(&first.text);
                    result.extend_from_slice(rest);
                }
                _ => result.extend_from_slice(replacement),
            }
        }
        result
    }
}
