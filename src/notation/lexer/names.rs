//! The terminal that a lexer file means by a name or by a character.

use rustc_hash::FxHashMap;

use crate::grammar::TerminalId;
use crate::notation::parsed::{Form, ParsedGrammar};

/// What Bison and flex call the end of input, and a token that is a fault.
const BUILT_IN: [(&str, TerminalId); 6] = [
    ("YYEOF", TerminalId::END),
    ("YY_NULL", TerminalId::END),
    ("EOF", TerminalId::END),
    ("YYUNDEF", TerminalId::UNKNOWN),
    ("YYerror", TerminalId::UNKNOWN),
    ("YYERRCODE", TerminalId::UNKNOWN),
];

pub struct TerminalNames<'a> {
    pub parsed: &'a ParsedGrammar,
    by_name: FxHashMap<&'a str, TerminalId>,
    by_text: FxHashMap<&'a str, TerminalId>,
    pub characters: Vec<(u8, TerminalId)>,
}

impl<'a> TerminalNames<'a> {
    pub fn new(parsed: &'a ParsedGrammar) -> Self {
        let mut by_name = FxHashMap::from_iter(BUILT_IN);
        let end = parsed.written(TerminalId::END).aliases.first();
        by_name.extend(end.map(|name| (name.as_str(), TerminalId::END)));
        let mut by_text = FxHashMap::default();
        for terminal in parsed.grammar.input_terminals() {
            let (written, name) =
                (parsed.written(terminal), parsed.grammar.terminal_name(terminal));
            if let Form::Literal(text) = &written.form {
                // Of `'+'` and `"+"`, the character keeps the bare name.
                if !by_text.contains_key(text.as_str()) || name == text {
                    by_text.insert(text.as_str(), terminal);
                }
            } else if name != "YYUNDEF" {
                by_name.insert(name, terminal);
            }
        }
        let character = |byte: u8| {
            let text = char::from(byte).to_string();
            let bare =
                by_name.get(text.as_str()).filter(|&&it| parsed.written(it).form == Form::Bare);
            Some((byte, *by_text.get(text.as_str()).or(bare)?))
        };
        let characters = (1..128).filter_map(character).collect();
        for terminal in parsed.grammar.input_terminals() {
            for alias in &parsed.written(terminal).aliases {
                by_text.entry(alias).or_insert(terminal);
            }
        }
        Self { parsed, by_name, by_text, characters }
    }

    /// For a name in C, which may have the grammar's token prefix.
    pub fn by_c_name(&self, name: &str) -> Option<TerminalId> {
        let bare = name.strip_prefix(&self.parsed.token_prefix);
        bare.and_then(|bare| self.by_name.get(bare)).or_else(|| self.by_name.get(name)).copied()
    }

    /// For a name, a literal's text or an alias.
    pub fn by_grammar_name(&self, word: &str) -> Option<TerminalId> {
        self.by_name.get(word).or_else(|| self.by_text.get(word)).copied()
    }

    pub fn character(&self, code: i64) -> Option<TerminalId> {
        let index = self.characters.binary_search_by_key(&code, |&(byte, _)| byte.into()).ok()?;
        Some(self.characters[index].1)
    }
}

pub fn is_ordinary(terminal: TerminalId) -> bool {
    terminal != TerminalId::END && terminal != TerminalId::UNKNOWN
}
