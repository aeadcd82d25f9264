//! Finding the terminal that a lexer file means by a name or by a character.

use rustc_hash::FxHashMap;

use crate::grammar::TerminalId;
use crate::notation::parsed::{ParsedGrammar, TerminalForm};

/// The names that Bison and flex have for the end of the input and for an invalid token.
const BUILT_IN_NAMES: [(&str, TerminalId); 6] = [
    ("YYEOF", TerminalId::END),
    ("YY_NULL", TerminalId::END),
    ("EOF", TerminalId::END),
    ("YYUNDEF", TerminalId::UNKNOWN),
    ("YYerror", TerminalId::UNKNOWN),
    ("YYERRCODE", TerminalId::UNKNOWN),
];

/// An index of a grammar's terminals, by every way in which a lexer can refer to one.
pub struct TerminalNames<'a> {
    pub parsed: &'a ParsedGrammar,
    /// The terminals that are not literals, by name.
    by_name: FxHashMap<&'a str, TerminalId>,
    /// The terminals by the text of their literal or of an alias.
    by_text: FxHashMap<&'a str, TerminalId>,
    /// The terminal for each ASCII character that has one, in ascending order of the characters.
    pub characters: Vec<(u8, TerminalId)>,
}

impl<'a> TerminalNames<'a> {
    pub fn new(parsed: &'a ParsedGrammar) -> Self {
        let mut by_name = FxHashMap::from_iter(BUILT_IN_NAMES);
        // The first alias of the end is its name in the grammar, as in `%token END 0`.
        if let Some(name) = parsed.written_terminal(TerminalId::END).aliases.first() {
            by_name.insert(name, TerminalId::END);
        }
        let mut by_text = FxHashMap::default();
        for terminal in parsed.grammar.input_terminals() {
            let name = parsed.grammar.terminal_name(terminal);
            if let TerminalForm::Literal(text) = &parsed.written_terminal(terminal).form {
                // Of `'+'` and `"+"`, the character wins. It is the one whose name has no quotes.
                if !by_text.contains_key(text.as_str()) || name == text {
                    by_text.insert(text.as_str(), terminal);
                }
            } else if name != "YYUNDEF" {
                by_name.insert(name, terminal);
            }
        }

        // The characters are found before the aliases are added, because `return '+'` does not give
        // a token whose alias is `"+"`.
        let mut characters = Vec::new();
        for byte in 1..128u8 {
            let text = char::from(byte).to_string();
            let is_bare = |terminal: &&TerminalId| {
                parsed.written_terminal(**terminal).form == TerminalForm::Bare
            };
            let bare = by_name.get(text.as_str()).filter(is_bare);
            if let Some(&terminal) = by_text.get(text.as_str()).or(bare) {
                characters.push((byte, terminal));
            }
        }

        for terminal in parsed.grammar.input_terminals() {
            for alias in &parsed.written_terminal(terminal).aliases {
                by_text.entry(alias).or_insert(terminal);
            }
        }
        Self { parsed, by_name, by_text, characters }
    }

    /// The terminal for a name in C code, which may have the grammar's token prefix.
    pub fn by_c_name(&self, name: &str) -> Option<TerminalId> {
        let unprefixed = name.strip_prefix(&self.parsed.token_prefix);
        unprefixed.and_then(|it| self.by_name.get(it)).or_else(|| self.by_name.get(name)).copied()
    }

    /// The terminal for a name, a literal's text or an alias, as the grammar has them.
    pub fn by_grammar_name(&self, word: &str) -> Option<TerminalId> {
        self.by_name.get(word).or_else(|| self.by_text.get(word)).copied()
    }

    /// The terminal that an action gives by returning the character with this `code`.
    pub fn by_character(&self, code: i64) -> Option<TerminalId> {
        let index = self.characters.binary_search_by_key(&code, |&(byte, _)| byte.into()).ok()?;
        Some(self.characters[index].1)
    }
}

/// Whether `terminal` is neither the end of the input nor the unknown token.
pub fn is_ordinary(terminal: TerminalId) -> bool {
    terminal != TerminalId::END && terminal != TerminalId::UNKNOWN
}
