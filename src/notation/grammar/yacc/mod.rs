//! Yacc and Bison grammars, read as Bison 3.8 reads them. Code is skipped.

mod assemble;
mod code;
mod declarations;
mod literal;
mod rules;
mod scanner;
mod symbols;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::directives::Directives;
use crate::notation::parsed::{ParsedGrammar, ReaderMessages};
use crate::text::{Diagnostic, Place, Source, plain_forms};
use rules::Production;
use scanner::YaccScanner;
use symbols::{EntryId, SymbolTable};

/// Whether the text is meant as Yacc, even if it has faults: it has a `%%` before its rules, or a
/// line that only Yacc has.
pub fn recognises(text: &str) -> bool {
    const OPENERS: [&str; 4] = ["%{", "%union", "%define", "%code"];
    let mut rest = text;
    for line in text.split_inclusive('\n') {
        let start = line.trim_start();
        // The first rule tells a Yacc file from a textbook grammar with a `%%` comment or operator.
        for (at, _) in line.match_indices("%%") {
            let is_alone = at == line.len() - start.len() && is_blank(&line[at + 2..]);
            match first_rule(&rest[at + 2..]) {
                Some(has_colon) if has_colon || is_alone => return has_colon,
                None if is_alone => return true,
                _ => {}
            }
        }
        if OPENERS.iter().any(|opener| start.starts_with(opener)) {
            return true;
        }
        rest = &rest[line.len()..];
    }
    false
}

fn is_blank(text: &str) -> bool {
    let text = text.trim_start();
    text.is_empty() || text.starts_with("/*") || text.starts_with("//")
}

/// If `text` starts with a rule, whether that has Yacc's colon and not an arrow.
fn first_rule(text: &str) -> Option<bool> {
    let text = text.trim_start();
    let head = match text.strip_prefix('<') {
        Some(inner) => scanner::name(inner).len() + 2,
        None => scanner::name(text).len(),
    };
    let after = text.get(head..).filter(|_| head > 0)?.trim_start();
    if ["->", ">", "→", "::=", ":=", "=>"].iter().any(|arrow| after.starts_with(arrow)) {
        return Some(false);
    }
    after.starts_with(':').then_some(true)
}

/// `start` is the value of `--start`.
pub fn read(
    source: &Arc<Source>,
    start: Option<&Place>,
    messages: &mut ReaderMessages,
) -> Result<ParsedGrammar, Diagnostic> {
    let mut attempt = |source: &Arc<Source>| {
        let mut found = ReaderMessages::default();
        let mut reader = YaccReader::new(source, &mut found);
        reader.declarations()?;
        reader.rules()?;
        let parsed = reader.assemble(start)?;
        messages.warnings.append(&mut found.warnings);
        messages.notes.append(&mut found.notes);
        Ok(parsed)
    };
    // A curly quote in a string or in code means itself, so typography is only undone in a file
    // that cannot be read as it is. Of two failures, the later one is the real fault.
    attempt(source).or_else(|error: Diagnostic| {
        if source.text().is_ascii() {
            return Err(error);
        }
        let line = |it: &Diagnostic| it.place.as_ref().map(|it| it.source.line(it.span.start));
        attempt(&Source::new(source.name(), plain_forms(source.text())))
            .map_err(|second| if line(&second) > line(&error) { second } else { error })
    })
}

/// What has been read of a file so far.
struct YaccReader<'a> {
    scanner: YaccScanner<'a>,
    messages: &'a mut ReaderMessages,
    symbols: SymbolTable<'a>,
    productions: Vec<Production>,
    first_head: Option<EntryId>,
    starts: Vec<Place>,
    /// How many lines have declared a precedence.
    levels: u32,
    midrule_actions: u32,
    /// Whether a rule without `%prec` has the precedence of its last token.
    default_precedence: bool,
    keep_unreachable_states: bool,
    token_prefix: String,
    /// The settings and token patterns, which every notation has.
    directives: Directives,
}

impl<'a> YaccReader<'a> {
    fn new(source: &'a Arc<Source>, messages: &'a mut ReaderMessages) -> Self {
        Self {
            scanner: YaccScanner::new(source),
            messages,
            symbols: SymbolTable::new(source),
            productions: Vec::new(),
            first_head: None,
            starts: Vec::new(),
            levels: 0,
            midrule_actions: 0,
            default_precedence: true,
            keep_unreachable_states: false,
            token_prefix: String::new(),
            directives: Directives::default(),
        }
    }

    /// Says something about the file, once.
    fn note(&mut self, note: &str) {
        if !self.messages.notes.iter().any(|it| it == note) {
            self.messages.notes.push(note.to_owned());
        }
    }
}
