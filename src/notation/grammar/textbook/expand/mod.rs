//! From the tokens of a rule to plain alternatives.
//!
//! The obvious translation of EBNF gives `[x]` a nonterminal with an empty rule. An LR parser must
//! then decide whether x is there before it has read it, and `[name ":"] name "=" value` has a
//! conflict that its writer never made. So options and groups are written out in place, and `{x}`
//! is an optional list of one or more. Only lists, and what would multiply too far, get helpers.

mod helpers;

use rustc_hash::FxHashSet;

use super::operators::closer_of;
use super::token::{Token, TokenKind};
use super::{Context, WrittenRule};
use crate::lexer::Pattern;
use crate::notation::grammar::directives::{DeclaredPattern, Directives};
use crate::notation::grammar::raw::Production;
use crate::notation::word::{Shape, Word};
use crate::text::{Diagnostic, Place, Source, Span};
use helpers::{Alternatives, HelperKind, Helpers, key};

const MAX_NESTING: usize = 250;
/// How many alternatives one written alternative may become.
const MAX_SPREAD: usize = 16;
/// A longer sequence is not copied for an option's sake.
const MAX_COPIED: usize = 64;
/// A larger character class is one terminal with a pattern.
const MAX_CLASS: usize = 128;

struct Expander<'a, 'c, 'r> {
    rest: &'a [Token<'a>],
    head: Token<'a>,
    has_iso_commas: bool,
    helpers: Helpers,
    large_classes: FxHashSet<String>,
    directives: &'c mut Directives,
    context: &'c mut Context<'r>,
}

pub fn productions(
    rules: &[WrittenRule],
    has_iso_commas: bool,
    directives: &mut Directives,
    context: &mut Context,
) -> Result<Vec<Production>, Diagnostic> {
    let Some(first) = rules.first() else { return Ok(Vec::new()) };
    let tokens = rules.iter().flat_map(|rule| rule.body.iter().chain([&rule.head]));
    let names: FxHashSet<&str> = tokens.map(|token| token.text).collect();
    let helpers = Helpers::avoiding(names.into_iter().map(str::to_owned).collect());
    let large_classes = FxHashSet::default();
    let mut expander = Expander {
        rest: &[],
        head: first.head,
        has_iso_commas,
        helpers,
        large_classes,
        directives,
        context,
    };
    let mut productions = Vec::new();
    for rule in rules {
        (expander.rest, expander.head) = (&rule.body, rule.head);
        expander.rule(rule, &mut productions)?;
    }
    productions.extend(expander.helpers.productions);
    Ok(productions)
}

fn without_repeats(mut choice: Alternatives) -> Alternatives {
    if choice.len() > 1 {
        let mut seen = FxHashSet::default();
        choice.retain(|sequence| seen.insert(key(sequence)));
    }
    choice
}

fn optional(choice: Alternatives) -> Alternatives {
    without_repeats([Vec::new()].into_iter().chain(choice).collect())
}

impl<'a> Expander<'a, '_, '_> {
    fn take(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<Token<'a>> {
        let (&first, rest) = self.rest.split_first().filter(|(first, _)| wanted(first))?;
        self.rest = rest;
        Some(first)
    }

    fn take_operator(&mut self, operators: &[&str]) -> Option<Token<'a>> {
        self.take(|token| token.kind == TokenKind::Operator && operators.contains(&token.text))
    }

    /// The span of what has been taken since `before` was left.
    fn taken_since(&self, before: &[Token]) -> Option<Span> {
        let taken = &before[..before.len() - self.rest.len()];
        Some(taken.first()?.span.to(taken.last()?.span))
    }

    fn rule(
        &mut self,
        rule: &WrittenRule,
        productions: &mut Vec<Production>,
    ) -> Result<(), Diagnostic> {
        let lhs = rule.head.word();
        let mut opener = rule.arrow;
        loop {
            let before = self.rest;
            let choice = self.sequence(0)?;
            let precedence = self.precedence()?;
            let span = self.taken_since(before).unwrap_or(opener);
            let production =
                |rhs| Production { lhs: lhs.clone(), rhs, precedence: precedence.clone(), span };
            productions.extend(choice.into_iter().map(production));
            match self.take(|_| true) {
                None => return Ok(()),
                Some(bar) if bar.kind == TokenKind::Bar => opener = bar.span,
                Some(stray) => {
                    let message = format!("this `{}` closes nothing", stray.text);
                    let hint = format!("write `'{}'` for a terminal", stray.text);
                    return Err(self.context.error(stray.span, message, hint));
                }
            }
        }
    }

    fn precedence(&mut self) -> Result<Option<Word>, Diagnostic> {
        let Some(mark) = self.take(is_prec) else { return Ok(None) };
        let symbol = self.take(|token| token.kind != TokenKind::Bar);
        match symbol.filter(|_| self.rest.first().is_none_or(|next| next.kind == TokenKind::Bar)) {
            Some(symbol) => Ok(Some(symbol.word())),
            None => Err(self.misplaced_prec(&mark)),
        }
    }

    fn misplaced_prec(&self, mark: &Token) -> Diagnostic {
        let message = "`%prec` and one terminal must end an alternative of the rule";
        self.context.error(mark.span, message, "write it like `E -> - E %prec NEG`")
    }

    fn sequence(&mut self, depth: usize) -> Result<Alternatives, Diagnostic> {
        let mut choice: Alternatives = vec![Vec::new()];
        loop {
            self.take_operator(&[","]);
            let before = self.rest;
            let Some(mut factor) = self.factor(depth)? else { return Ok(without_repeats(choice)) };
            let is_whole = choice.len() == 1 && choice[0].is_empty() && self.is_at_end();
            let is_long = |choice: &Alternatives| choice.iter().any(|it| it.len() > MAX_COPIED);
            let is_large =
                choice.len() * factor.len() > MAX_SPREAD || is_long(&choice) || is_long(&factor);
            let is_set = before[0].kind == TokenKind::Class
                || matches!(before[0].kind, TokenKind::Range(..));
            if factor.len() > 1 && !is_whole && (is_large || is_set && factor.len() > 2) {
                let span = self.taken_since(before).unwrap_or_default();
                factor = vec![vec![self.helpers.symbol(
                    HelperKind::Group,
                    factor,
                    self.head.text,
                    span,
                )]];
            }
            if let [only] = &factor[..] {
                choice.iter_mut().for_each(|sequence| sequence.extend_from_slice(only));
            } else {
                let join = |start: &Vec<Word>| {
                    factor.iter().map(|end| [&start[..], end].concat()).collect::<Vec<_>>()
                };
                choice = choice.iter().flat_map(join).collect();
            }
        }
    }

    fn is_at_end(&self) -> bool {
        self.rest.first().is_none_or(|next| {
            next.kind == TokenKind::Bar
                || is_prec(next)
                || next.kind == TokenKind::Operator && ",)]}".contains(next.text)
        })
    }

    fn factor(&mut self, depth: usize) -> Result<Option<Alternatives>, Diagnostic> {
        let before = self.rest;
        let times = self.repetitions();
        let Some(mut choice) = self.primary(depth)? else { return Ok(None) };
        if let Some(times) = times {
            let span = self.taken_since(before).unwrap_or_default();
            let item = match &choice[..] {
                [only] if only.len() == 1 => only[0].clone(),
                _ => self.helpers.symbol(HelperKind::Group, choice, self.head.text, span),
            };
            choice = vec![vec![item; times]];
        }
        let mut operators = String::new();
        while let Some(operator) = self.take_operator(&["*", "+", "?", "*?", "+?"]) {
            operators += &operator.text[..1];
        }
        if operators.contains(['*', '+']) {
            choice = self.list(choice, self.taken_since(before).unwrap_or_default());
        }
        if operators.contains(['*', '?']) {
            choice = optional(choice);
        }
        if let Some(minus) = self.take_operator(&["-"]) {
            self.exception(&minus, &mut choice, depth)?;
        }
        Ok(Some(choice))
    }

    /// ISO's `3 * x`.
    fn repetitions(&mut self) -> Option<usize> {
        let [count, star, ..] = self.rest else { return None };
        let is_count = self.has_iso_commas && count.kind == TokenKind::Name && star.text == "*";
        let times = count.text.parse().ok().filter(|&times| is_count && times <= MAX_COPIED)?;
        self.rest = &self.rest[2..];
        Some(times)
    }

    /// `A - B` takes B's alternatives out of A's; ISO's `{x}-` takes out the empty one.
    fn exception(
        &mut self,
        minus: &Token,
        choice: &mut Alternatives,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let before = self.rest;
        let made = self.helpers.productions.len();
        let excepted = self.primary(depth)?.unwrap_or_else(|| vec![Vec::new()]);
        let keys: FxHashSet<_> = excepted.iter().map(|sequence| key(sequence)).collect();
        let kept = choice.iter().filter(|sequence| !keys.contains(&key(sequence))).count();
        let span = self.taken_since(before).map_or(minus.span, |it| minus.span.to(it));
        let is_simple = self.helpers.productions.len() == made
            && !self
                .rest
                .first()
                .is_some_and(|it| it.kind == TokenKind::Operator && "*+?".contains(it.text));
        if kept == 0 || !is_simple {
            let hint = "for a terminal, write `'-'` or give `--notation textbook`; or describe what is left with rules or a `%token` pattern";
            return Err(self.context.error(
                span,
                "a context-free grammar cannot express this exception",
                hint,
            ));
        }
        if kept + keys.len() > choice.len() {
            let message = "this exception is ignored: a context-free grammar cannot express it";
            let hint =
                "write `'-'` for a terminal, or describe what is left with `%token NAME /pattern/`";
            self.context.warn(span, message, hint);
        }
        choice.retain(|sequence| !keys.contains(&key(sequence)));
        Ok(())
    }

    fn list(&mut self, mut items: Alternatives, span: Span) -> Alternatives {
        let count = items.len();
        items.retain(|item| !item.is_empty());
        let mut choice = vec![Vec::new(); usize::from(items.len() < count)];
        if !items.is_empty() {
            choice.push(vec![self.helpers.symbol(HelperKind::List, items, self.head.text, span)]);
        }
        choice
    }

    fn primary(&mut self, depth: usize) -> Result<Option<Alternatives>, Diagnostic> {
        if self.is_at_end() {
            return Ok(None);
        }
        let Some(token) = self.take(|_| true) else { return Ok(None) };
        Ok(Some(match token.kind {
            TokenKind::Epsilon => vec![Vec::new()],
            TokenKind::Operator if !closer_of(token.text).is_empty() => {
                self.group(&token, depth + 1)?
            }
            TokenKind::Operator => {
                let message = format!("`{}` has nothing before it to apply to", token.text);
                return Err(self.context.error(
                    token.span,
                    message,
                    format!("write `'{}'` for a terminal", token.text),
                ));
            }
            TokenKind::UnclosedQuote => {
                let hint =
                    "close it on the same line; a quote as a terminal is written `\"'\"` or `'\"'`";
                return Err(self.context.error(token.span, "this quote is never closed", hint));
            }
            TokenKind::Range(first, last) => {
                self.characters(Pattern::Set(vec![(first, last)]), &token)
            }
            TokenKind::Class => {
                let class =
                    Pattern::from_regex(&class_as_regex(token.text), false).map_err(|_| {
                        let hint = "write it like `[a-z0-9_]`, or quote the brackets";
                        self.context.error(token.span, "this is not a character class", hint)
                    })?;
                self.characters(class, &token)
            }
            _ => vec![vec![token.word()]],
        }))
    }

    fn group(&mut self, opener: &Token, depth: usize) -> Result<Alternatives, Diagnostic> {
        if depth > MAX_NESTING {
            let message = format!("brackets nest at most {MAX_NESTING} deep");
            return Err(self.context.error(
                opener.span,
                message,
                "give an inner part a rule of its own",
            ));
        }
        let mut choice = self.sequence(depth)?;
        while self.take(|token| token.kind == TokenKind::Bar).is_some() {
            choice.extend(self.sequence(depth)?);
        }
        if let Some(mark) = self.take(is_prec) {
            return Err(self.misplaced_prec(&mark));
        }
        let Some(closer) = self.take_operator(&[closer_of(opener.text)]) else {
            let hint = format!(
                "add `{}`, or write `'{}'` for a terminal",
                closer_of(opener.text),
                opener.text
            );
            return Err(self.context.error(
                opener.span,
                format!("this `{}` is never closed", opener.text),
                hint,
            ));
        };
        let (choice, span) = (without_repeats(choice), opener.span.to(closer.span));
        // `{x}+` and `{x}*` say themselves how often.
        let is_counted = self
            .rest
            .first()
            .is_some_and(|it| it.kind == TokenKind::Operator && "*+".contains(it.text));
        Ok(match opener.text {
            "[" => optional(choice),
            "{" if !is_counted => optional(self.list(choice, span)),
            _ if choice.len() > MAX_CLASS => {
                vec![vec![self.helpers.symbol(HelperKind::Group, choice, self.head.text, span)]]
            }
            _ => choice,
        })
    }

    /// One terminal for each character, since other rules may name some of them alone.
    fn characters(&mut self, class: Pattern, token: &Token) -> Alternatives {
        let terminal = |text: String| vec![Word::new(text, Shape::Quoted, token.span)];
        if let Some(text) = class.fixed_text() {
            return vec![terminal(text)];
        }
        if let Pattern::Set(ranges) = &class {
            let all = ranges.iter().flat_map(|&(first, last)| first..=last);
            let chars: Vec<char> = all.take(MAX_CLASS + 1).collect();
            if (1..=MAX_CLASS).contains(&chars.len()) {
                return chars.into_iter().map(|c| terminal(c.to_string())).collect();
            }
        }
        let place = self.context.source.place(token.span);
        let word = Word::new(place.text(), Shape::Bare, token.span);
        if self.large_classes.insert(word.text.clone()) {
            let message =
                "this class does not match a character that is a terminal in its own right";
            self.context.warn(
                token.span,
                message,
                "define the whole token with `%token NAME /pattern/`",
            );
            self.directives.tokens.push((word.clone(), None));
            // `transform` writes what stands at this place as a pattern.
            let regex = (token.kind == TokenKind::Class).then(|| class_as_regex(token.text));
            let place = regex.filter(|it| it.text() != place.text()).unwrap_or(place);
            self.directives.patterns.push(DeclaredPattern {
                token: Some(word.clone()),
                pattern: class,
                place,
            });
        }
        vec![vec![word]]
    }
}

fn is_prec(token: &Token) -> bool {
    token.kind == TokenKind::Name && token.text == "%prec"
}

/// W3C's classes differ from a regular expression's by `#x20`, and by having no set operations.
fn class_as_regex(text: &str) -> Place {
    let inner = text.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(text);
    let mut regex = String::from("[");
    let mut rest = inner;
    while let Some(c) = rest.chars().next() {
        if let Some(digits) = rest.strip_prefix("#x") {
            let length = digits.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(digits.len());
            regex += &format!("\\x{{{}}}", &digits[..length]);
            rest = &digits[length..];
            continue;
        }
        rest = &rest[c.len_utf8()..];
        if "[&~".contains(c) || c == '\\' && rest.is_empty() && !regex.ends_with('\\') {
            regex.push('\\');
        }
        regex.push(c);
    }
    Source::new("the class, as a pattern", regex + "]").whole()
}
