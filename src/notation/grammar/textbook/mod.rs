//! The notations of books, slides and standards: textbook rules, BNF and EBNF.
//!
//! There is no one syntax to parse. The same `;`, `#` or `ab` means different things in different
//! books, so each pass settles one such question from the whole file, and says which way it went
//! where the other reading is plausible. `docs/notations.md` lists the outcomes.

mod epsilon;
mod expand;
mod layout;
mod letters;
mod names;
mod operators;
mod punctuation;
mod scan;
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
use scan::prescan::Prescan;
use token::Token;
pub use token::strong_arrow_length;

/// A head with all its alternatives.
struct WrittenRule<'a> {
    head: Token<'a>,
    arrow: Span,
    body: Vec<Token<'a>>,
}

/// What every pass needs.
struct Context<'r> {
    source: &'r Arc<Source>,
    messages: &'r mut ReaderMessages,
    quotes_punctuation: bool,
    /// How often each warning has been given.
    repeats: FxHashMap<String, usize>,
}

const MAX_REPEATS: usize = 3;

impl Context<'_> {
    fn error(&self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(span)).hint(hint)
    }

    fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        let message = message.into();
        let repeats = self.repeats.entry(message.clone()).or_default();
        *repeats += 1;
        let warning = Diagnostic::warning(message).at(self.source.place(span)).hint(hint);
        if *repeats < MAX_REPEATS {
            self.messages.warnings.push(warning);
        } else if *repeats == MAX_REPEATS {
            self.messages.warnings.push(warning.note("any more like this are read the same way"));
        }
    }
}

/// `asked` is the notation that a flag or directive names.
pub fn read(
    source: &Arc<Source>,
    asked: Option<Notation>,
    overrides: &Overrides,
    messages: &mut ReaderMessages,
) -> Result<(Notation, RawGrammar), Diagnostic> {
    let (file, text) = (source.whole(), source.text());
    let repeats = FxHashMap::default();
    let context = &mut Context { source, messages, quotes_punctuation: false, repeats };
    let prescan = Prescan::new(&scan::scan(&file, None, context)?.lines);
    context.quotes_punctuation = prescan.quotes_punctuation;
    let scan = scan::scan(&file, Some(&prescan), context)?;

    let mut directives = Directives::default();
    for line in &scan.directives {
        directives.read(line, Word::spaced)?;
    }
    let units = [("words", SymbolUnit::Words), ("letters", SymbolUnit::Letters)];
    let unit = settings::value("symbols", &directives.settings, overrides);
    let unit = unit.map(|it| settings::choose(&it, "kind of symbols", &units)).transpose()?;
    let declared: FxHashSet<String> = directives
        .declared_terminals()
        .map(|word| word.text.clone())
        .chain(settings::token_names(overrides))
        .collect();

    let mut layout = layout::read(text, scan.lines, context)?;
    // A title's quotes say nothing about the rules.
    let mut tokens = layout.rules.iter().flat_map(|rule| &rule.body);
    context.quotes_punctuation = tokens.any(Token::is_quoted_by_choice);
    punctuation::drop_terminators(&mut layout, context);
    punctuation::read_slashes(&mut layout.rules, context);
    punctuation::drop_leading_bars(&mut layout, context);
    layout.rules.iter_mut().for_each(punctuation::read_ranges);

    let style = operators::style(&layout, asked, context);
    let has_iso_commas = style == OperatorStyle::Quoted { has_iso_commas: true };
    let rules = &mut layout.rules;
    let has_operators = operators::mark(rules, text, style, context);
    names::join_words(rules, text, has_iso_commas, context)?;
    names::split_hyphens(rules, &declared);
    if unit.is_none() {
        names::drop_subscripts(rules, &declared, context);
    }
    letters::split(rules, &declared, unit, context);
    epsilon::mark(rules, &declared, context);
    let productions = expand::productions(rules, has_iso_commas, &mut directives, context)?;

    let found = if has_operators { Notation::Ebnf } else { Notation::Textbook };
    Ok((asked.unwrap_or(found), RawGrammar { source: Arc::clone(source), productions, directives }))
}
