//! How the writer spells terminals and nonterminals in each style.

use rustc_hash::FxHashSet;

use super::{Writer, WritingStyle};
use crate::grammar::{Grammar, TerminalId};
use crate::notation::parsed::TerminalForm;
use crate::notation::word::is_token_class;
use crate::text::display::visible;

impl Writer<'_> {
    pub(super) fn terminal_text(&self, terminal: TerminalId) -> String {
        let name = self.grammar.terminal_name(terminal);
        let written = &self.document.declarations.terminals[terminal];
        if let TerminalForm::Literal(text) = &written.form {
            return quote(text);
        }
        // In quotes, a token's name would match only itself.
        let is_token_name =
            self.has_pattern[terminal] || is_token_class(name) || !written.aliases.is_empty();
        let needs_quotes = match self.style {
            WritingStyle::Plain | WritingStyle::Declared => false,
            WritingStyle::QuotedPunctuation => !is_identifier(name),
            WritingStyle::FullyQuoted => !is_identifier(name) || !is_token_name,
        };
        if needs_quotes {
            return quote(name);
        }
        // The textbook notation has no `%ident`.
        match name.strip_prefix('%') {
            Some(identifier) if is_identifier(identifier) => visible(identifier).into_owned(),
            _ => visible(name).into_owned(),
        }
    }
}

/// The text of each nonterminal. A name that the notation cannot write, such as Bison's `$@1`, is
/// replaced by one that no other symbol has.
pub fn nonterminal_texts(grammar: &Grammar, style: WritingStyle) -> Vec<String> {
    let mut taken: FxHashSet<String> = grammar.terminals.iter().map(|it| it.name.clone()).collect();
    taken.extend(grammar.nonterminals.iter().map(|it| it.name.clone()));

    let mut texts = Vec::new();
    for nonterminal in &grammar.nonterminals {
        let original = nonterminal.name.trim_start_matches('<').trim_end_matches('>');
        let mut name = writable_name(original, style);
        while name != original && !taken.insert(name.clone()) {
            name.push('\'');
        }
        if style == WritingStyle::FullyQuoted || nonterminal.label.starts_with('<') {
            name = format!("<{name}>");
        }
        texts.push(name);
    }
    texts
}

/// Replaces each character that a name cannot hold by `_`, and makes the name start with a letter:
/// `$@1` becomes `N1`.
fn writable_name(original: &str, style: WritingStyle) -> String {
    let is_allowed = |c: char| {
        c.is_alphanumeric()
            || "_'- ".contains(c)
            || (!c.is_ascii() && style < WritingStyle::FullyQuoted)
    };
    let name = visible(original).replace(|c| !is_allowed(c), "_");
    if name.starts_with(char::is_alphabetic) {
        name
    } else {
        format!("N{}", name.trim_start_matches('_'))
    }
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Puts `text` in quotes, with escapes. Double quotes are used only where they avoid an escape.
pub fn quote(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let escaped = text
        .replace('\\', r"\\")
        .replace(quote, &format!("\\{quote}"))
        .replace('\n', r"\n")
        .replace('\t', r"\t")
        .replace('\r', r"\r");
    format!("{quote}{}{quote}", visible(&escaped))
}
