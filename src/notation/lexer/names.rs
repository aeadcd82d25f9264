//! Finding the terminal that a lexer file means by a name, a character or a number.

use rustc_hash::FxHashMap;

use crate::grammar::{Convention, Grammar, TerminalId};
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
    /// The terminal for each number that a lexer may return, in ascending order of the numbers.
    pub numbers: Vec<(i64, TerminalId)>,
    number_of: Vec<i64>,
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
            } else {
                by_name.insert(name, terminal);
            }
        }

        let mut numbers = match parsed.grammar.convention {
            Convention::Bison { .. } => declared_numbers(parsed),
            // The aliases are not yet added: `return '+'` gives no token whose alias is `"+"`.
            Convention::Textbook => character_numbers(parsed, &by_name, &by_text),
        };
        let number_of = number_every_terminal(&mut numbers, &parsed.grammar);
        let ascii = numbers.iter().filter(|(number, _)| (1..128).contains(number));
        let characters = ascii.map(|&(number, terminal)| (number as u8, terminal)).collect();

        for terminal in parsed.grammar.input_terminals() {
            for alias in &parsed.written_terminal(terminal).aliases {
                by_text.entry(alias).or_insert(terminal);
            }
        }
        Self { parsed, by_name, by_text, characters, numbers, number_of }
    }

    /// The terminal for a name in C code, which may have the grammar's prefixes.
    pub fn by_c_name(&self, name: &str) -> Option<TerminalId> {
        let unprefixed = name.strip_prefix(&self.parsed.token_prefix);
        let find = |name: &str| self.by_name.get(name).copied().or_else(|| self.renamed(name));
        unprefixed.and_then(find).or_else(|| find(name))
    }

    /// The built-in token that is called `name` because of `api.prefix`, as `YYEOF` is `CALCEOF`.
    fn renamed(&self, name: &str) -> Option<TerminalId> {
        let (prefix, rest) = name.split_at_checked(self.parsed.api_prefix.len())?;
        let is_built_in = ["EOF", "UNDEF", "error"].contains(&rest);
        if !is_built_in || prefix.is_empty() || prefix != self.parsed.api_prefix.to_uppercase() {
            return None;
        }
        self.by_name.get(format!("YY{rest}").as_str()).copied()
    }

    /// The terminal that an action gives by returning `number`, if the grammar has one. As in Yacc,
    /// a number up to 0 is the end of the input.
    pub fn by_number(&self, number: i64) -> Option<TerminalId> {
        let index = self.numbers.binary_search_by_key(&number.max(0), |&(known, _)| known).ok()?;
        Some(self.numbers[index].1)
    }

    /// The number by which an action returns `terminal`.
    pub fn number(&self, terminal: TerminalId) -> i64 {
        self.number_of[terminal]
    }

    /// The terminal for a number that no token has: `YYUNDEF` if the grammar names it, and
    /// otherwise the unknown token.
    pub fn undefined(&self) -> TerminalId {
        self.by_name["YYUNDEF"]
    }

    /// The terminal for a name, a literal's text or an alias, as the grammar has them.
    pub fn by_grammar_name(&self, word: &str) -> Option<TerminalId> {
        self.by_name.get(word).or_else(|| self.by_text.get(word)).copied()
    }
}

/// Adds to `numbers` one for each terminal that has none, and returns the number of
/// each terminal. The new numbers are past any that a lexer could write out.
fn number_every_terminal(numbers: &mut Vec<(i64, TerminalId)>, grammar: &Grammar) -> Vec<i64> {
    const FIRST_UNWRITTEN: i64 = 1 << 40;
    let count = grammar.terminals.len();
    let mut number_of: Vec<i64> = (FIRST_UNWRITTEN..).take(count).collect();
    for &(number, terminal) in numbers.iter() {
        number_of[terminal] = number;
    }
    let all = number_of.iter().copied().zip((0..count).map(TerminalId::new));
    let is_new = |&(number, terminal): &_| {
        number >= FIRST_UNWRITTEN && grammar.error_token() != Some(terminal)
    };
    numbers.extend(all.filter(is_new));
    number_of
}

/// The numbers of a Yacc grammar's tokens. A lexer that returns `error` gives the unknown token.
fn declared_numbers(parsed: &ParsedGrammar) -> Vec<(i64, TerminalId)> {
    let mut numbers = Vec::new();
    for (index, written) in parsed.terminals.iter().enumerate() {
        let mut terminal = TerminalId::new(index);
        if parsed.grammar.error_token() == Some(terminal) {
            terminal = TerminalId::UNKNOWN;
        }
        numbers.extend(written.number.map(|number| (i64::from(number), terminal)));
    }
    numbers.sort_unstable();
    numbers
}

/// The numbers for a grammar that declares none: 0 for the end, and its code for each terminal that
/// is one ASCII character.
fn character_numbers(
    parsed: &ParsedGrammar,
    by_name: &FxHashMap<&str, TerminalId>,
    by_text: &FxHashMap<&str, TerminalId>,
) -> Vec<(i64, TerminalId)> {
    let is_bare =
        |terminal: &&TerminalId| parsed.written_terminal(**terminal).form == TerminalForm::Bare;
    let mut numbers = vec![(0, TerminalId::END)];
    for byte in 1..128u8 {
        let text = char::from(byte).to_string();
        let bare = by_name.get(text.as_str()).filter(is_bare);
        if let Some(&terminal) = by_text.get(text.as_str()).or(bare) {
            numbers.push((byte.into(), terminal));
        }
    }
    numbers
}

/// Whether `terminal` is neither the end of the input nor the unknown token.
pub fn is_ordinary(terminal: TerminalId) -> bool {
    terminal != TerminalId::END && terminal != TerminalId::UNKNOWN
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::grammar::yacc;
    use crate::text::Source;

    fn read(text: &str) -> ParsedGrammar {
        yacc::read(&Source::new("g.y", text), None, &mut Default::default()).unwrap()
    }

    fn numbers(text: &str) -> String {
        let parsed = read(text);
        let pair =
            |&(number, terminal)| format!("{number}:{}", parsed.grammar.terminal_name(terminal));
        TerminalNames::new(&parsed).numbers.iter().map(pair).collect::<Vec<_>>().join(" ")
    }

    /// The numbers are those in the header that Bison 3.8.2 writes.
    #[test]
    fn tokens_are_numbered_as_bison_numbers_them() {
        assert_eq!(
            numbers(r#"%token A B %% s: A "+" '\351' B;"#),
            "0:$ 233:é 256:$unknown 257:$unknown 258:A 259:B 260:+"
        );
        assert_eq!(
            numbers("%token A B 300 C 43 %% s: A YYUNDEF;"),
            "0:$ 43:C 256:$unknown 300:B 301:YYUNDEF 302:A"
        );
        assert_eq!(
            numbers("%define api.token.raw %token A B %% s: A;"),
            "0:$ 1:$unknown 2:$unknown 3:A 4:B"
        );
    }

    #[test]
    fn a_prefix_renames_the_built_in_tokens() {
        let parsed = read("%define api.prefix {calc} %define api.token.prefix {T_} %% s: YYUNDEF;");
        let names = TerminalNames::new(&parsed);
        assert_eq!(names.by_c_name("T_CALCEOF"), Some(TerminalId::END));
        assert_eq!(names.by_c_name("T_CALCerror"), Some(TerminalId::UNKNOWN));
        assert_eq!(names.by_c_name("T_CALCUNDEF"), parsed.grammar.terminal_named("YYUNDEF"));
    }
}
