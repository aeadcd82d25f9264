//! Reads the notations of books, slides and standards: textbook rules, BNF and EBNF.
//!
//! There is no one syntax to parse, because the same `;`, `#` or `ab` means different things in
//! different books. So the reader is a series of passes. Each settles one such question by looking
//! at the whole file, and gives a warning or a note where the other answer is plausible.
//! `docs/notations.md` lists the outcomes, and `tests/cases/readings/` has a case for each.
//!
//! The passes are listed here in order, with what each does to this file:
//!
//! ```text
//! Exercise 2
//! (1) S → aSb / L;   // nesting
//! (2) L → x (',' x)* / eps;
//!
//! pass          question                            result
//! scan          what is a token, what a comment?    three lines of tokens, without `// nesting`
//! layout        where does each rule start?         S → aSb / L ;    L → x ( ',' x ) * / eps ;
//! terminators   does a final `;` end the rule?      S → aSb / L      L → x ( ',' x ) * / eps
//! bars          what separates alternatives?        S → aSb | L      L → x ( ',' x ) * | eps
//! ranges        is `0 | … | 9` a range?             no change
//! operators     which punctuation is EBNF?          `(`, `)` and `*` become operators
//! names         is `E-T` or `a b` one name?         no change
//! letters       is `aSb` one symbol or three?       S → a S b | L
//! epsilon       what stands for ε?                  L → x ( ',' x ) * | ε
//! expand        what are the plain rules?           L → x | x comma_x_list | ε
//!                                                   comma_x_list → , x | comma_x_list , x
//! ```
//!
//! From `layout` on, the grammar is a list of [`WrittenRule`]s, whose tokens the passes change in
//! place. In these modules the *head* of a rule is its left side, and the *body* is all its
//! alternatives with the bars between them.

mod bars;
mod epsilon;
mod expand;
mod layout;
mod letters;
mod names;
mod operators;
mod ranges;
mod scan;
mod terminators;
mod token;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::directives::Directives;
use super::raw::RawGrammar;
use crate::notation::parsed::ReaderMessages;
use crate::notation::word::Word;
use crate::notation::{Notation, Overrides, settings};
use crate::text::{Diagnostic, Source, Span};
use letters::SymbolUnit;
use operators::OperatorStyle;
pub use token::strong_arrow_length;
use token::{Token, TokenKind};

/// Reads a grammar, and returns it with its notation: `requested`, which a flag or a directive
/// names, or else EBNF if any operators were found.
pub fn read(
    source: &Arc<Source>,
    requested: Option<Notation>,
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<(Notation, RawGrammar), Diagnostic> {
    let file = source.whole();
    let text = source.text();
    let context = &mut Context::new(source, messages);
    let scanned = scan::scan(&file, context)?;

    let mut directives = Directives::default();
    for line in &scanned.directives {
        directives.read(line, Word::parse)?;
    }
    let unit = match settings::value("symbols", &directives.settings, overrides) {
        Some(value) => Some(settings::read_choice(&value, "kind of symbols", &SymbolUnit::NAMES)?),
        None => None,
    };
    // No pass splits a declared terminal, or takes it for ε.
    let mut declared: FxHashSet<String> =
        directives.declared_terminals().map(|word| word.text.clone()).collect();
    declared.extend(settings::token_names(overrides));

    // Find the rules and their alternatives.
    let mut layout = layout::read(text, scanned.lines, context)?;
    // The scan's answer took in the titles too, whose quotes say nothing about the rules.
    context.quotes_punctuation = body_tokens(&layout.rules).any(Token::is_quoted_by_choice);
    terminators::remove(&mut layout, context);
    bars::convert_slashes(&mut layout.rules, context);
    bars::remove_leading(&mut layout.rules, context);
    for rule in &mut layout.rules {
        ranges::merge(rule);
    }

    // Find the operators and the symbols within each alternative.
    let style = operators::choose_style(&layout, requested, context);
    let has_iso_commas = style == OperatorStyle::Quoted { has_iso_commas: true };
    let rules = &mut layout.rules;
    let has_operators = operators::mark(rules, text, style, context);
    names::join_words(rules, text, has_iso_commas, context)?;
    names::split_hyphens(rules, &declared);
    if unit.is_none() {
        names::remove_subscripts(rules, &declared, context);
    }
    letters::split(rules, &declared, unit, context);
    epsilon::mark(rules, &declared, context);
    let productions = expand::productions(rules, has_iso_commas, &mut directives, context)?;

    let detected = if has_operators { Notation::Ebnf } else { Notation::Textbook };
    let raw = RawGrammar { source: Arc::clone(source), productions, directives };
    Ok((requested.unwrap_or(detected), raw))
}

/// A head with all the alternatives that follow its arrow.
struct WrittenRule<'a> {
    head: Token<'a>,
    arrow: Span,
    body: Vec<Token<'a>>,
}

impl<'a> WrittenRule<'a> {
    /// The parts of the body between its bars, including the bars inside EBNF brackets.
    fn alternatives(&self) -> impl Iterator<Item = &[Token<'a>]> {
        self.body.split(Token::is_bar)
    }
}

/// The tokens of all the rules' bodies.
fn body_tokens<'r, 'a>(rules: &'r [WrittenRule<'a>]) -> impl Iterator<Item = &'r Token<'a>> {
    rules.iter().flat_map(|rule| &rule.body)
}

/// Every run of `length` neighbouring tokens in any rule's body.
fn body_windows<'r, 'a>(
    rules: &'r [WrittenRule<'a>],
    length: usize,
) -> impl Iterator<Item = &'r [Token<'a>]> {
    rules.iter().flat_map(move |rule| rule.body.windows(length))
}

/// The names of all the nonterminals.
fn head_names<'a>(rules: &[WrittenRule<'a>]) -> FxHashSet<&'a str> {
    rules.iter().map(|rule| rule.head.text).collect()
}

/// The names of the nonterminals that are written without angle brackets.
fn bare_head_names<'a>(rules: &[WrittenRule<'a>]) -> FxHashSet<&'a str> {
    let heads = rules.iter().map(|rule| rule.head);
    heads.filter(|head| head.kind == TokenKind::Name).map(|head| head.text).collect()
}

/// How often one warning is given. The last time, it says that there may be more.
const MAX_WARNING_REPEATS: usize = 3;

/// The state that all passes share: where their messages go, and one fact about the file.
struct Context<'r> {
    source: &'r Arc<Source>,
    messages: &'r mut ReaderMessages,
    /// Whether the file quotes punctuation that it need not, such as `'+'`. Its writer then quotes
    /// terminals as a rule, so bare punctuation is likely to belong to the notation.
    quotes_punctuation: bool,
    /// How often each warning has come up, by its message.
    warning_counts: FxHashMap<String, usize>,
}

impl<'r> Context<'r> {
    fn new(source: &'r Arc<Source>, messages: &'r mut ReaderMessages) -> Self {
        Self { source, messages, quotes_punctuation: false, warning_counts: FxHashMap::default() }
    }

    fn error(&self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(span)).hint(hint)
    }

    /// Adds a warning, unless the same message has been given often enough.
    fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        let message = message.into();
        let count = self.warning_counts.entry(message.clone()).or_default();
        *count += 1;
        let warning = Diagnostic::warning(message).at(self.source.place(span)).hint(hint);
        if *count < MAX_WARNING_REPEATS {
            self.messages.warnings.push(warning);
        } else if *count == MAX_WARNING_REPEATS {
            self.messages.warnings.push(warning.note("any more like this are read the same way"));
        }
    }

    fn note(&mut self, note: impl Into<String>) {
        self.messages.notes.push(note.into());
    }
}

/// The hint for any message about a text that the user may have meant as a terminal.
fn quoting_hint(text: &str) -> String {
    format!("write `'{text}'` for a terminal")
}
