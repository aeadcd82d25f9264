//! What the terminals that have no pattern match.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use crate::grammar::TerminalId;
use crate::lexer::{Effect, Pattern, Scope, TokenRule};
use crate::notation::parsed::{Form, ParsedGrammar};
use crate::notation::word::{IDENTIFIER_NAMES, NUMBER_NAMES};
use crate::text::Source;

/// The kinds of token that a terminal's name, in any case, is enough to define.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CommonToken {
    Identifier,
    Number,
}

impl CommonToken {
    fn named(word: &str) -> Option<Self> {
        let is_among = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
        let identifier = is_among(&IDENTIFIER_NAMES).then_some(CommonToken::Identifier);
        identifier.or(is_among(&NUMBER_NAMES).then_some(CommonToken::Number))
    }

    fn regex(self) -> &'static str {
        match self {
            CommonToken::Identifier => r"[_\p{XID_Start}]\p{XID_Continue}*",
            CommonToken::Number => r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?",
        }
    }
}

pub fn common_token(parsed: &ParsedGrammar, terminal: TerminalId) -> Option<CommonToken> {
    let aliases = parsed.written(terminal).aliases.iter().map(String::as_str);
    std::iter::once(parsed.grammar.terminal_name(terminal))
        .chain(aliases)
        .find_map(CommonToken::named)
}

pub fn built_in_pattern(regex: &str) -> Pattern {
    let pattern = Pattern::from_regex(&Source::new("built in", regex).whole(), false);
    pattern.expect("the built-in patterns are sound")
}

/// One character at a time, so that a terminal such as `'\n'` is never swallowed by a longer match.
pub fn white_space() -> TokenRule {
    TokenRule { scope: Scope::All, ..TokenRule::new(built_in_pattern(r"\s"), Effect::Skip, None) }
}

pub struct Defaults<'a> {
    /// The rules that win over the user's patterns, as keywords must.
    pub first: Vec<TokenRule>,
    /// The rules that lose to them.
    pub last: Vec<TokenRule>,
    pub spellings: Vec<Option<String>>,
    pub words: Vec<(String, TerminalId)>,
    parsed: &'a ParsedGrammar,
    scope: Scope,
    taken: FxHashSet<String>,
}

impl<'a> Defaults<'a> {
    pub fn new(parsed: &'a ParsedGrammar, scope: Scope) -> Self {
        let spellings = vec![None; parsed.terminals.len()];
        let (first, last, words, taken) = Default::default();
        Self { first, last, spellings, words, parsed, scope, taken }
    }

    /// Keeps `texts` from becoming any terminal's word.
    pub fn reserve(&mut self, texts: impl Iterator<Item = String>) {
        self.taken.extend(texts);
    }

    /// Lets a word in lower case match in any case, and returns whether it was still free.
    pub fn add_keyword(&mut self, word: &str, terminal: TerminalId) -> bool {
        let is_free = self.taken.insert(word.to_owned());
        if is_free {
            self.taken.insert(word.to_ascii_uppercase());
            let mut rule = self.word_rule(word, terminal);
            rule.ignore_case();
            self.first.push(rule);
            self.words.push((word.to_owned(), terminal));
            self.spellings[terminal] = Some(word.to_owned());
        }
        is_free
    }

    /// Where two terminals want one word, a name wins over a literal, which can be typed in quotes,
    /// and a literal over an alias.
    pub fn add_words(&mut self, terminals: &[TerminalId], no_definitions: bool) {
        let parsed = self.parsed;
        let name = |terminal| parsed.grammar.terminal_name(terminal);
        for &terminal in terminals.iter().filter(|&&it| literal(parsed, it).is_none()) {
            self.add_word(name(terminal), terminal);
        }
        for &terminal in terminals {
            self.add_word(literal(parsed, terminal).unwrap_or_default(), terminal);
        }
        for &terminal in terminals {
            if no_definitions {
                self.add_word(name(terminal), terminal);
            }
            for alias in &parsed.written(terminal).aliases {
                self.add_word(alias, terminal);
            }
            self.spellings[terminal].get_or_insert_with(|| spelling(parsed, terminal).to_owned());
        }
        if no_definitions {
            self.add_quoted(terminals);
        }
    }

    /// Beside a `.scan` file, a terminal has one spelling, and its rule has the terminal's place.
    pub fn add_spellings(&mut self, terminals: &[TerminalId]) {
        for &terminal in terminals {
            let (parsed, count) = (self.parsed, self.first.len());
            self.add_word(spelling(parsed, terminal), terminal);
            self.spellings[terminal] = Some(spelling(parsed, terminal).to_owned());
            let place = parsed.grammar.place(parsed.written(terminal).span);
            self.first[count..].iter_mut().for_each(|rule| rule.place = Some(place.clone()));
        }
    }

    /// `'+'` and `"number"`, as grammars write them, unless the quote starts a terminal itself.
    fn add_quoted(&mut self, terminals: &[TerminalId]) {
        let parsed = self.parsed;
        let is_free = |quote: &char| {
            let text =
                |&it: &TerminalId| literal(parsed, it).unwrap_or(parsed.grammar.terminal_name(it));
            !terminals.iter().map(text).any(|text| text.starts_with(*quote))
        };
        let quotes: Vec<char> = ['\'', '"'].into_iter().filter(is_free).collect();
        for &terminal in terminals {
            let name = literal(parsed, terminal).map(|_| parsed.grammar.terminal_name(terminal));
            let aliases = parsed.written(terminal).aliases.iter().map(String::as_str);
            for text in name.into_iter().chain(aliases) {
                for quote in &quotes {
                    self.add_rule(&format!("{quote}{text}{quote}"), terminal);
                }
            }
        }
    }

    /// Beside other definitions, a quoted `"number"` is a keyword and brings no pattern.
    pub fn add_patterns(&mut self, terminals: &[TerminalId], no_definitions: bool) {
        let parsed = self.parsed;
        for &terminal in
            terminals.iter().filter(|&&it| no_definitions || literal(parsed, it).is_none())
        {
            if let Some(kind) = common_token(parsed, terminal) {
                self.last.push(self.rule(built_in_pattern(kind.regex()), terminal));
                self.spellings[terminal] = None;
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
            let rule = self.word_rule(&form, terminal);
            self.first.extend(self.taken.insert(form).then_some(rule));
        }
        true
    }

    fn word_rule(&self, text: &str, terminal: TerminalId) -> TokenRule {
        TokenRule { scope: self.scope.clone(), ..TokenRule::of_word(text, terminal) }
    }

    fn rule(&self, pattern: Pattern, terminal: TerminalId) -> TokenRule {
        let scope = self.scope.clone();
        TokenRule { scope, ..TokenRule::new(pattern, Effect::Emit(terminal), None) }
    }
}

fn literal(parsed: &ParsedGrammar, terminal: TerminalId) -> Option<&str> {
    match &parsed.written(terminal).form {
        Form::Literal(text) => Some(text),
        Form::Bare | Form::Named => None,
    }
}

/// An alias with a space, such as "end of line", describes a token and does not spell it.
pub fn spelling(parsed: &ParsedGrammar, terminal: TerminalId) -> &str {
    let mut aliases = parsed.written(terminal).aliases.iter().map(String::as_str);
    literal(parsed, terminal)
        .or_else(|| aliases.find(|alias| !alias.is_empty() && !alias.contains(' ')))
        .unwrap_or_else(|| parsed.grammar.terminal_name(terminal))
}
