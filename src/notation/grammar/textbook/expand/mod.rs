//! Parses the tokens of each rule, and expands its EBNF operators into plain alternatives.
//!
//! The obvious translation gives `[x]` a nonterminal with an empty rule. An LR parser must then
//! decide whether x is there before it has read it, so `[name ":"] name "=" value` would have a
//! conflict that its writer never made. Instead, options and groups are written out in place, and
//! `{x}` is an optional list of one or more. Only lists, and groups that would multiply into too
//! many alternatives, get a *helper* nonterminal.
//!
//! ```text
//! s = [ a ] ( b | c ) { d }       s      → b | b d_list | c | c d_list
//!                                        | a b | a b d_list | a c | a c d_list
//!                                 d_list → d | d_list d
//! ```
//!
//! The parser descends recursively by this grammar. Each part yields its [`Alternatives`].
//!
//! ```text
//! rule     = sequence [ "%prec" symbol ] { "|" sequence [ "%prec" symbol ] }
//! sequence = { [ "," ] factor }
//! factor   = [ number "*" ] primary { "*" | "+" | "?" } [ "-" [ primary ] ]
//! primary  = symbol | ε | class | opener sequence { "|" sequence } closer
//! ```

mod alternatives;
mod classes;
mod helper_names;
mod helpers;

use rustc_hash::FxHashSet;

use super::operators::{POSTFIX, closer_of};
use super::token::{Token, TokenKind, span_of};
use super::{Context, WrittenRule, quoting_hint};
use crate::notation::grammar::directives::Directives;
use crate::notation::grammar::raw::Production;
use crate::notation::word::Word;
use crate::text::{Diagnostic, Span};
use alternatives::{
    Alternatives, concatenate, only_empty, optional, sequence_key, single, without_duplicates,
};
use classes::ClassExpander;
use helpers::{HelperKind, Helpers};

/// How deep brackets may nest. The limit bounds the parser's recursion.
const MAX_NESTING: usize = 250;
/// How many alternatives one written alternative may be multiplied into.
const MAX_PRODUCT: usize = 16;
/// The longest sequence that is copied for the sake of an option or a group, and the largest count
/// in ISO's `3 * x`.
const MAX_COPIED_SYMBOLS: usize = 64;
/// A group with more alternatives than this always gets a helper.
const MAX_GROUP_ALTERNATIVES: usize = 128;

/// The plain alternatives of all `rules`, followed by those of the helpers. Adds a pattern to
/// `directives` for each large character class.
pub fn productions(
    rules: &[WrittenRule],
    has_iso_commas: bool,
    directives: &mut Directives,
    context: &mut Context,
) -> Result<Vec<Production>, Diagnostic> {
    let tokens = rules.iter().flat_map(|rule| rule.body.iter().chain([&rule.head]));
    let names_in_use: FxHashSet<&str> = tokens.map(|token| token.text).collect();
    let mut helpers = Helpers::avoiding(names_in_use.into_iter().map(str::to_owned).collect());
    let mut classes = ClassExpander::new(directives);
    let mut productions = Vec::new();
    for rule in rules {
        let mut expander = Expander {
            rest: &rule.body,
            head: rule.head,
            has_iso_commas,
            helpers: &mut helpers,
            classes: &mut classes,
            context,
        };
        expander.rule(rule.arrow, &mut productions)?;
    }
    productions.extend(helpers.productions);
    Ok(productions)
}

/// The parser of one rule's body. Each method's `depth` is the number of brackets around it.
struct Expander<'a, 'd, 'r> {
    /// The tokens that have not been taken yet.
    rest: &'a [Token<'a>],
    head: Token<'a>,
    has_iso_commas: bool,
    helpers: &'a mut Helpers,
    classes: &'a mut ClassExpander<'d>,
    context: &'a mut Context<'r>,
}

impl<'a> Expander<'a, '_, '_> {
    /// Takes the next token if it is `wanted`.
    fn take_if(&mut self, wanted: impl Fn(&Token<'a>) -> bool) -> Option<Token<'a>> {
        let (&first, rest) = self.rest.split_first()?;
        if !wanted(&first) {
            return None;
        }
        self.rest = rest;
        Some(first)
    }

    fn take_operator(&mut self, operators: &[&str]) -> Option<Token<'a>> {
        self.take_if(|token| token.is_operator(operators))
    }

    fn is_before_operator(&self, operators: &[&str]) -> bool {
        self.rest.first().is_some_and(|next| next.is_operator(operators))
    }

    /// The tokens that have been taken since `self.rest` was `earlier_rest`.
    fn taken_since(&self, earlier_rest: &'a [Token<'a>]) -> &'a [Token<'a>] {
        &earlier_rest[..earlier_rest.len() - self.rest.len()]
    }

    /// Expands the whole body into `productions`. `arrow` is where the rule's arrow is.
    fn rule(&mut self, arrow: Span, productions: &mut Vec<Production>) -> Result<(), Diagnostic> {
        let lhs = self.head.to_word();
        // An empty alternative is located at the arrow or the bar before it.
        let mut separator = arrow;
        loop {
            let start = self.rest;
            let alternatives = self.sequence(0)?;
            let precedence = self.precedence()?;
            let span = match self.taken_since(start) {
                [] => separator,
                tokens => span_of(tokens),
            };
            for rhs in alternatives {
                let precedence = precedence.clone();
                productions.push(Production { lhs: lhs.clone(), rhs, precedence, span });
            }
            if let Some(bar) = self.take_if(Token::is_bar) {
                separator = bar.span;
            } else if let Some(unexpected) = self.rest.first() {
                let message = format!("this `{}` closes nothing", unexpected.text);
                let hint = quoting_hint(unexpected.text);
                return Err(self.context.error(unexpected.span, message, hint));
            } else {
                return Ok(());
            }
        }
    }

    /// Takes `%prec NAME`, if it is next, and returns the name.
    fn precedence(&mut self) -> Result<Option<Word>, Diagnostic> {
        let Some(keyword) = self.take_if(is_prec) else { return Ok(None) };
        if let Some(name) = self.take_if(|token| !token.is_bar())
            && self.rest.first().is_none_or(Token::is_bar)
        {
            return Ok(Some(name.to_word()));
        }
        Err(self.misplaced_prec_error(&keyword))
    }

    fn misplaced_prec_error(&self, keyword: &Token) -> Diagnostic {
        let message = "`%prec` and one terminal must end an alternative of the rule";
        self.context.error(keyword.span, message, "write it like `E -> - E %prec NEG`")
    }

    /// Expands a sequence into every combination of its factors' alternatives.
    fn sequence(&mut self, depth: usize) -> Result<Alternatives, Diagnostic> {
        let mut prefixes = only_empty();
        loop {
            self.take_operator(&[","]);
            let start = self.rest;
            let Some(mut factor) = self.factor(depth)? else {
                return Ok(without_duplicates(prefixes));
            };
            if self.needs_helper(&prefixes, &factor, &start[0]) {
                let span = span_of(self.taken_since(start));
                factor = single(self.helper(HelperKind::Group, factor, span));
            }
            prefixes = concatenate(prefixes, &factor);
        }
    }

    /// Whether `factor`, which starts with the token `first` and has just been taken, gets a helper
    /// instead of being multiplied with the `prefixes` before it.
    fn needs_helper(&self, prefixes: &Alternatives, factor: &Alternatives, first: &Token) -> bool {
        let is_whole_sequence =
            matches!(&prefixes[..], [only] if only.is_empty()) && self.is_at_end_of_factors();
        if factor.len() <= 1 || is_whole_sequence {
            return false;
        }
        // `N [0-3]` reads better as `N digit` than as four alternatives.
        let is_character_set =
            matches!(first.kind, TokenKind::Class | TokenKind::Range(..)) && factor.len() > 2;
        is_character_set
            || prefixes.len() * factor.len() > MAX_PRODUCT
            || prefixes.iter().chain(factor).any(|sequence| sequence.len() > MAX_COPIED_SYMBOLS)
    }

    /// Whether no primary comes next.
    fn is_at_end_of_factors(&self) -> bool {
        self.rest.first().is_none_or(|next| {
            next.is_bar() || is_prec(next) || next.is_operator(&[",", ")", "]", "}"])
        })
    }

    /// Expands a primary with its operators. Returns `None` at the end of a sequence.
    fn factor(&mut self, depth: usize) -> Result<Option<Alternatives>, Diagnostic> {
        let start = self.rest;
        let count = self.repetition_count();
        let Some(mut alternatives) = self.primary(depth)? else { return Ok(None) };
        if let Some(count) = count {
            let symbol = if let [sequence] = &alternatives[..]
                && let [symbol] = &sequence[..]
            {
                symbol.clone()
            } else {
                self.helper(HelperKind::Group, alternatives, span_of(self.taken_since(start)))
            };
            alternatives = vec![vec![symbol; count]];
        }

        // Postfix operators add up, so `x+ ?` is `x*`.
        let mut is_repeated = false;
        let mut is_optional = false;
        while let Some(operator) = self.take_operator(&POSTFIX) {
            is_repeated |= operator.text.starts_with(['*', '+']);
            is_optional |= operator.text.starts_with(['*', '?']);
        }
        if is_repeated {
            alternatives = self.one_or_more(alternatives, span_of(self.taken_since(start)));
        }
        if is_optional {
            alternatives = optional(alternatives);
        }
        if let Some(minus) = self.take_operator(&["-"]) {
            self.subtract(&mut alternatives, &minus, depth)?;
        }
        Ok(Some(alternatives))
    }

    /// Takes the `3 *` of ISO's `3 * x`, if that is next, and returns the number.
    fn repetition_count(&mut self) -> Option<usize> {
        let [number, star, rest @ ..] = self.rest else { return None };
        if !self.has_iso_commas || !number.is_name() || star.text != "*" {
            return None;
        }
        let count = number.text.parse().ok().filter(|&count| count <= MAX_COPIED_SYMBOLS)?;
        self.rest = rest;
        Some(count)
    }

    /// Applies the exception `A - B` by removing B's alternatives from those of A. With no B, as in
    /// ISO's `{x}-`, it removes the empty one. A context-free grammar cannot do more than that.
    fn subtract(
        &mut self,
        alternatives: &mut Alternatives,
        minus: &Token,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let start = self.rest;
        let helper_rules_before = self.helpers.productions.len();
        let excluded = self.primary(depth)?.unwrap_or_else(only_empty);
        let excluded: FxHashSet<_> = excluded.iter().map(|it| sequence_key(it)).collect();
        let span = match self.taken_since(start).last() {
            Some(last) => minus.span.to(last.span),
            None => minus.span,
        };
        let is_written_out = self.helpers.productions.len() == helper_rules_before
            && !self.is_before_operator(&["*", "+", "?", "+?"]);

        let count_before = alternatives.len();
        alternatives.retain(|sequence| !excluded.contains(&sequence_key(sequence)));
        if alternatives.is_empty() || !is_written_out {
            let message = "a context-free grammar cannot express this exception";
            let hint = "for a terminal, write `'-'` or give `--notation textbook`; \
                        or describe what is left with rules or a `%token` pattern";
            return Err(self.context.error(span, message, hint));
        }
        // In `character - '"'`, the excluded text is inside a nonterminal, and so out of reach.
        if count_before - alternatives.len() < excluded.len() {
            let message = "this exception is ignored: a context-free grammar cannot express it";
            let hint =
                "write `'-'` for a terminal, or describe what is left with `%token NAME /pattern/`";
            self.context.warn(span, message, hint);
        }
        Ok(())
    }

    /// The alternatives for one or more of `items`. An empty item would make the list ambiguous,
    /// so it is moved out: `(a? | b)+` becomes `ε | a_or_b_list`.
    fn one_or_more(&mut self, mut items: Alternatives, span: Span) -> Alternatives {
        let mut alternatives = Vec::new();
        if items.iter().any(Vec::is_empty) {
            items.retain(|item| !item.is_empty());
            alternatives.push(Vec::new());
        }
        if !items.is_empty() {
            alternatives.push(vec![self.helper(HelperKind::List, items, span)]);
        }
        alternatives
    }

    fn helper(&mut self, kind: HelperKind, alternatives: Alternatives, span: Span) -> Word {
        self.helpers.get_or_add(kind, alternatives, self.head.text, span)
    }

    /// Expands a symbol, a class or a group. Returns `None` at the end of a sequence.
    fn primary(&mut self, depth: usize) -> Result<Option<Alternatives>, Diagnostic> {
        if self.is_at_end_of_factors() {
            return Ok(None);
        }
        let token = self.rest[0];
        self.rest = &self.rest[1..];
        let alternatives = match token.kind {
            TokenKind::Epsilon => only_empty(),
            TokenKind::Range(from, to) => self.classes.range(from, to, &token, self.context),
            TokenKind::Class => self.classes.class(&token, self.context)?,
            TokenKind::Operator => {
                let Some(closer) = closer_of(token.text) else {
                    let message = format!("`{}` has nothing before it to apply to", token.text);
                    return Err(self.context.error(token.span, message, quoting_hint(token.text)));
                };
                self.group(&token, closer, depth + 1)?
            }
            TokenKind::UnclosedQuote => {
                let hint =
                    "close it on the same line; a quote as a terminal is written `\"'\"` or `'\"'`";
                return Err(self.context.error(token.span, "this quote is never closed", hint));
            }
            _ => single(token.to_word()),
        };
        Ok(Some(alternatives))
    }

    /// Expands `( … )`, `[ … ]` or `{ … }`, whose `opener` has been taken.
    fn group(
        &mut self,
        opener: &Token,
        closer_text: &str,
        depth: usize,
    ) -> Result<Alternatives, Diagnostic> {
        if depth > MAX_NESTING {
            let message = format!("brackets nest at most {MAX_NESTING} deep");
            let hint = "give an inner part a rule of its own";
            return Err(self.context.error(opener.span, message, hint));
        }
        let mut alternatives = self.sequence(depth)?;
        while self.take_if(Token::is_bar).is_some() {
            alternatives.extend(self.sequence(depth)?);
        }
        if let Some(keyword) = self.take_if(is_prec) {
            return Err(self.misplaced_prec_error(&keyword));
        }
        let Some(closer) = self.take_operator(&[closer_text]) else {
            let message = format!("this `{}` is never closed", opener.text);
            let hint = format!("add `{closer_text}`, or {}", quoting_hint(opener.text));
            return Err(self.context.error(opener.span, message, hint));
        };

        let alternatives = without_duplicates(alternatives);
        let span = opener.span.to(closer.span);
        // In `{x}+` and `{x}*`, the braces only group, and the operator says how often.
        let has_own_count = self.is_before_operator(&["*", "+"]);
        Ok(match opener.text {
            "[" => optional(alternatives),
            "{" if !has_own_count => optional(self.one_or_more(alternatives, span)),
            _ if alternatives.len() > MAX_GROUP_ALTERNATIVES => {
                single(self.helper(HelperKind::Group, alternatives, span))
            }
            _ => alternatives,
        })
    }
}

fn is_prec(token: &Token) -> bool {
    token.is_name() && token.text == "%prec"
}
