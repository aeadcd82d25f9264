//! The names under which a Bison parser prints its symbols.
//!
//! A token with an alias is printed by that alias: in its quotes or, under `parse.error detailed`
//! and in Java, without them. Its value and its location follow in brackets.
//!
//! ```text
//! %token NUM "number"      token "number" (1.1-2: 42)      token number (1.1-2: 42)
//! '\n'                     token '\n' ()
//! a mid-rule action        nterm $@1 ()                    nterm @1 ()
//! ```

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::grammar::{Symbol, TerminalId};
use crate::notation::parsed::TerminalForm;
use crate::notation::{Document, c};
use crate::text::display::head;

/// No name is looked for beyond this many bytes.
const MAX_NAME_BYTES: usize = 512;
/// What comes between a name and its value.
pub const OPENING: &str = " (";

const BUILT_IN: [(&str, TerminalId); 6] = [
    ("$end", TerminalId::END),
    ("end of file", TerminalId::END),
    ("YYEOF", TerminalId::END),
    ("$undefined", TerminalId::UNKNOWN),
    ("invalid token", TerminalId::UNKNOWN),
    ("YYUNDEF", TerminalId::UNKNOWN),
];

/// Finds the symbols of one grammar by their printed names.
#[derive(Default)]
pub struct PrintedNames {
    characters: FxHashMap<String, TerminalId>,
    strings: FxHashMap<String, TerminalId>,
    unquoted: FxHashMap<String, TerminalId>,
    nonterminals: FxHashMap<String, Symbol>,
    /// The unquoted names that do not end at the first [`OPENING`] of their line, longest first.
    irregular: Vec<String>,
}

impl PrintedNames {
    pub fn new(document: &Document) -> Self {
        let grammar = &document.grammar;
        let mut names = Self::default();
        let mut hidden_names = Vec::new();
        for terminal in grammar.terminal_ids() {
            let written = &document.declarations.terminals[terminal];
            let name = grammar.terminal_name(terminal).to_owned();
            let is_character = grammar.source.slice(written.span).starts_with('\'');
            match &written.form {
                TerminalForm::Literal(text) if is_character => {
                    names.characters.insert(text.clone(), terminal);
                }
                TerminalForm::Literal(text) => names.add_string(text, terminal),
                _ if written.aliases.is_empty() => _ = names.unquoted.insert(name, terminal),
                _ => hidden_names.push((name, terminal)),
            }
        }
        for terminal in grammar.lookaheads() {
            for alias in &document.declarations.terminals[terminal].aliases {
                names.add_string(alias, terminal);
            }
        }
        for (name, terminal) in BUILT_IN {
            names.add_string(name, terminal);
        }
        // The program may have been built before a token got its alias.
        for (name, terminal) in hidden_names {
            names.unquoted.entry(name).or_insert(terminal);
        }
        for nonterminal in grammar.nonterminal_ids() {
            let symbol = Symbol::Nonterminal(nonterminal);
            names.nonterminals.insert(without_dollar(grammar.name(symbol)).to_owned(), symbol);
        }
        names.irregular.sort_by_key(|name| std::cmp::Reverse(name.len()));
        names
    }

    fn add_string(&mut self, text: &str, terminal: TerminalId) {
        self.strings.entry(text.to_owned()).or_insert(terminal);
        self.unquoted.entry(text.to_owned()).or_insert(terminal);
        if text.contains(OPENING) || text.contains('\n') {
            self.irregular.push(text.to_owned());
        }
    }

    /// The printed name with which `text` starts, if an [`OPENING`] follows it.
    pub fn name_at<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_here =
            |name: &&String| text.strip_prefix(*name).is_some_and(|it| it.starts_with(OPENING));
        if let Some(name) = self.irregular.iter().find(is_here) {
            return Some(&text[..name.len()]);
        }
        let text = head(text, MAX_NAME_BYTES);
        if text.starts_with('"')
            && let Some(end) = text.lines().next()?.find("\" (")
        {
            return Some(&text[..=end]);
        }
        let bytes = text.as_bytes();
        let mut line = bytes.windows(2).take_while(|pair| pair[0] != b'\n');
        line.position(|pair| pair == OPENING.as_bytes()).map(|end| &text[..end])
    }

    pub fn terminal(&self, name: &str) -> Option<TerminalId> {
        let quoted = |quote: char, terminals: &FxHashMap<String, TerminalId>| {
            let inside = name.strip_prefix(quote)?.strip_suffix(quote)?;
            terminals.get(&*unescaped(inside)).copied()
        };
        quoted('\'', &self.characters)
            .or_else(|| quoted('"', &self.strings))
            .or_else(|| self.unquoted.get(name).copied())
    }

    pub fn nonterminal(&self, name: &str) -> Option<Symbol> {
        self.nonterminals.get(without_dollar(name)).copied()
    }
}

/// Bison 2.3 calls every mid-rule action `@n`, and later versions call some of them `$@n`.
fn without_dollar(name: &str) -> &str {
    name.strip_prefix('$').unwrap_or(name)
}

/// Decodes the escapes of a printed name. Bytes that are not UTF-8 are read as Latin-1, as they are
/// in the grammar.
fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut bytes = Vec::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        bytes.extend_from_slice(before.as_bytes());
        let (code, length) = c::escape(after).unwrap_or((u32::from(b'\\'), 0));
        bytes.push(code as u8);
        rest = &after[length..];
    }
    bytes.extend_from_slice(rest.as_bytes());
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
        .into()
}
