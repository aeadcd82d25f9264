//! What the terminals that have no pattern match.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use crate::grammar::TerminalId;
use crate::lexer::{Effect, Pattern, TokenRule};
use crate::notation::reading::{Form, Reading};
use crate::text::Source;

/// The names, in any case, that bring a pattern with them.
const BUILT_IN: [(&[&str], &str); 2] = [
    (&["id", "idf", "ident", "identifier"], r"[_\p{XID_Start}]\p{XID_Continue}*"),
    (&["num", "number"], r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?"),
];

/// One character at a time, so that a terminal such as `'\n'` is never swallowed by a longer match.
const WHITE_SPACE: &str = r"\s";

#[derive(Default)]
pub struct Defaults {
    /// The rules that win over the user's patterns, as keywords must.
    pub first: Vec<TokenRule>,
    /// The rules that lose to them.
    pub last: Vec<TokenRule>,
    pub spellings: Vec<(TerminalId, String)>,
    pub words: Vec<(String, TerminalId)>,
    taken: FxHashSet<String>,
}

impl Defaults {
    pub fn new(reading: &Reading, terminals: &[TerminalId], no_definitions: bool) -> Self {
        let mut defaults = Self::default();
        defaults.add_words(reading, terminals, no_definitions);
        if no_definitions {
            defaults.add_quoted(reading, terminals);
        }
        for &terminal in terminals {
            match built_in(reading, terminal, no_definitions) {
                Some(regex) => defaults.last.push(regex_rule(regex, Effect::Emit(terminal))),
                None => defaults.spellings.push((terminal, spelling(reading, terminal).to_owned())),
            }
        }
        defaults.last.push(regex_rule(WHITE_SPACE, Effect::Skip));
        defaults
    }

    /// Where two terminals want one word, a name wins over a literal, which can be typed in quotes,
    /// and a literal over an alias.
    fn add_words(&mut self, reading: &Reading, terminals: &[TerminalId], no_definitions: bool) {
        let name = |terminal| reading.grammar.terminal_name(terminal);
        for &terminal in terminals.iter().filter(|&&it| literal(reading, it).is_none()) {
            self.add_word(name(terminal), terminal);
        }
        for &terminal in terminals {
            self.add_word(literal(reading, terminal).unwrap_or_default(), terminal);
        }
        for &terminal in terminals {
            if no_definitions {
                self.add_word(name(terminal), terminal);
            }
            for alias in &reading.written(terminal).aliases {
                self.add_word(alias, terminal);
            }
        }
    }

    /// `'+'` and `"number"`, as grammars write them, unless the quote starts a terminal itself.
    fn add_quoted(&mut self, reading: &Reading, terminals: &[TerminalId]) {
        let is_free = |quote: &char| !self.words.iter().any(|(word, _)| word.starts_with(*quote));
        let quotes: Vec<char> = ['\'', '"'].into_iter().filter(is_free).collect();
        let has_word: FxHashSet<TerminalId> = self.words.iter().map(|&(_, it)| it).collect();
        for &terminal in terminals {
            let name = literal(reading, terminal).map(|_| reading.grammar.terminal_name(terminal));
            let aliases = reading.written(terminal).aliases.iter().map(String::as_str);
            for text in name.into_iter().chain(aliases) {
                for quote in &quotes {
                    let quoted = format!("{quote}{text}{quote}");
                    if has_word.contains(&terminal) {
                        self.add_rule(&quoted, terminal);
                    } else {
                        self.add_word(&quoted, terminal);
                    }
                }
            }
        }
    }

    fn add_word(&mut self, word: &str, terminal: TerminalId) {
        if self.add_rule(word, terminal) && !word.trim().is_empty() {
            self.words.push((word.to_owned(), terminal));
        }
    }

    /// Returns whether the text was still free. Input is not normalised, so both forms get a rule.
    fn add_rule(&mut self, text: &str, terminal: TerminalId) -> bool {
        if text.is_empty() || self.taken.contains(text) {
            return false;
        }
        let forms = (!text.is_ascii()).then(|| [text.nfc().collect(), text.nfd().collect()]);
        for form in std::iter::once(text.to_owned()).chain(forms.into_iter().flatten()) {
            let pattern = Pattern::literal(&form);
            if self.taken.insert(form) {
                self.first.push(TokenRule::new(pattern, Effect::Emit(terminal), None));
            }
        }
        true
    }
}

fn literal(reading: &Reading, terminal: TerminalId) -> Option<&str> {
    match &reading.written(terminal).form {
        Form::Literal(text) => Some(text),
        Form::Bare | Form::Named => None,
    }
}

/// An alias with a space, such as "end of line", describes a token and does not spell it.
fn spelling(reading: &Reading, terminal: TerminalId) -> &str {
    let mut aliases = reading.written(terminal).aliases.iter().map(String::as_str);
    literal(reading, terminal)
        .or_else(|| aliases.find(|alias| !alias.is_empty() && !alias.contains(' ')))
        .unwrap_or_else(|| reading.grammar.terminal_name(terminal))
}

fn built_in(reading: &Reading, terminal: TerminalId, no_definitions: bool) -> Option<&'static str> {
    if literal(reading, terminal).is_some() && !no_definitions {
        return None;
    }
    let aliases = reading.written(terminal).aliases.iter().map(String::as_str);
    std::iter::once(reading.grammar.terminal_name(terminal)).chain(aliases).find_map(|word| {
        let is_named = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
        BUILT_IN.iter().find(|(names, _)| is_named(names)).map(|&(_, regex)| regex)
    })
}

fn regex_rule(regex: &str, effect: Effect) -> TokenRule {
    let pattern = Pattern::from_regex(&Source::new("built in", regex).whole(), false);
    TokenRule::new(pattern.expect("the built-in patterns are sound"), effect, None)
}
