//! The default rules, for the terminals that the user has given no pattern.
//!
//! Such a terminal matches its *words*: its name, or its text if it is a literal, and its aliases.
//! A terminal with a name such as `id` or `number` also matches a built-in pattern.
//!
//! ```text
//! %token IF NUM "number"        IF      matches  IF
//! %%                            NUM     matches  NUM, number, "number", 1.5, …
//! s: IF NUM '+';                '+'     matches  +, '+', …
//! ```

use std::cell::LazyCell;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use crate::grammar::TerminalId;
use crate::lexer::{Effect, Pattern, Scope, TokenRule};
use crate::notation::parsed::{ParsedGrammar, TerminalForm};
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
        if is_among(&IDENTIFIER_NAMES) {
            Some(Self::Identifier)
        } else if is_among(&NUMBER_NAMES) {
            Some(Self::Number)
        } else {
            None
        }
    }

    fn regex(self) -> &'static str {
        match self {
            Self::Identifier => r"[_\p{XID_Start}]\p{XID_Continue}*",
            Self::Number => r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?",
        }
    }
}

/// Whether the name or an alias of `terminal` says that it is an identifier or a number.
pub fn common_token(parsed: &ParsedGrammar, terminal: TerminalId) -> Option<CommonToken> {
    let name = parsed.grammar.terminal_name(terminal);
    std::iter::once(name).chain(aliases(parsed, terminal)).find_map(CommonToken::named)
}

/// Parses a regular expression that is a part of this program, and so is known to be valid.
pub fn built_in_pattern(regex: &str) -> Pattern {
    let pattern = Pattern::from_regex(&Source::new("built in", regex).whole(), false);
    pattern.expect("the built-in patterns are valid")
}

/// The rule that skips white space. It takes one character at a time, so that its match is never
/// longer than that of a terminal such as `'\n'`.
pub fn white_space() -> TokenRule {
    TokenRule { scope: Scope::All, ..TokenRule::new(built_in_pattern(r"\s"), Effect::Skip, None) }
}

/// The default rules that have been made so far.
pub struct Defaults<'a> {
    /// The rules for words. They win over the user's patterns, as keywords must.
    pub word_rules: Vec<TokenRule>,
    /// The rules for the built-in identifier and number. They lose to the user's patterns.
    pub pattern_rules: Vec<TokenRule>,
    /// For each terminal, its text if it always has the same.
    pub spellings: Vec<Option<String>>,
    /// The texts that a user can type to get each terminal.
    pub words: Vec<(String, TerminalId)>,
    /// Whether the user has defined no terminal at all. The input is then likely to be written as
    /// the grammar is, so more forms of each terminal are accepted.
    pub nothing_is_defined: bool,
    parsed: &'a ParsedGrammar,
    /// The start conditions in which the default rules are active.
    scope: Scope,
    /// The texts that already have a rule, or that are reserved.
    taken: FxHashSet<String>,
}

impl<'a> Defaults<'a> {
    pub fn new(parsed: &'a ParsedGrammar, scope: Scope, nothing_is_defined: bool) -> Self {
        Self {
            word_rules: Vec::new(),
            pattern_rules: Vec::new(),
            spellings: vec![None; parsed.terminals.len()],
            words: Vec::new(),
            nothing_is_defined,
            parsed,
            scope,
            taken: FxHashSet::default(),
        }
    }

    /// Keeps `texts` from becoming any terminal's word.
    pub fn reserve(&mut self, texts: Vec<String>) {
        self.taken.extend(texts);
    }

    /// Lets `terminal` match its name, and returns the rule for that. A literal has no name, and a
    /// name that is taken gets no rule.
    pub fn add_name(&mut self, terminal: TerminalId) -> Option<&mut TokenRule> {
        let parsed = self.parsed;
        self.spellings[terminal].get_or_insert_with(|| spelling(parsed, terminal).to_owned());
        let earlier_rules = self.word_rules.len();
        if literal_text(parsed, terminal).is_none() {
            self.add_word(parsed.grammar.terminal_name(terminal), terminal);
        }
        self.word_rules.get_mut(earlier_rules)
    }

    /// Lets each of `terminals` match its name or its text, and its aliases.
    ///
    /// The first terminal to ask for a word gets it. Names go first, since a literal can still be
    /// typed in quotes; then literals; then aliases.
    pub fn add_words(&mut self, terminals: &[TerminalId]) {
        let parsed = self.parsed;
        let name = |terminal| parsed.grammar.terminal_name(terminal);
        for &terminal in terminals {
            if literal_text(parsed, terminal).is_none() {
                self.add_word(name(terminal), terminal);
            }
        }
        for &terminal in terminals {
            if let Some(text) = literal_text(parsed, terminal) {
                self.add_word(text, terminal);
            }
        }
        for &terminal in terminals {
            // The name of a literal can differ from its text, as `\n` does from a line end.
            if self.nothing_is_defined {
                self.add_word(name(terminal), terminal);
            }
            for alias in aliases(parsed, terminal) {
                self.add_word(alias, terminal);
            }
            self.spellings[terminal].get_or_insert_with(|| spelling(parsed, terminal).to_owned());
        }
        if self.nothing_is_defined {
            self.add_quoted_words(terminals);
        }
    }

    /// Lets each of `terminals` match just its [`spelling`], as SYNTAX does beside a `.scan` file.
    /// Each rule gets the place of its terminal, for the warning that it can never win.
    pub fn add_spellings(&mut self, terminals: &[TerminalId]) {
        let parsed = self.parsed;
        for &terminal in terminals {
            let earlier_rules = self.word_rules.len();
            self.add_word(spelling(parsed, terminal), terminal);
            self.spellings[terminal] = Some(spelling(parsed, terminal).to_owned());
            for rule in &mut self.word_rules[earlier_rules..] {
                rule.place = Some(parsed.grammar.place(parsed.written_terminal(terminal).span));
            }
        }
    }

    /// Lets literals and aliases match in quotes, as in `'+'` and `"number"`.
    ///
    /// A quote may be a terminal itself. A word then does not match in such quotes if the grammar
    /// lets its terminal stand between two of them.
    fn add_quoted_words(&mut self, terminals: &[TerminalId]) {
        let parsed = self.parsed;
        let name = |terminal| parsed.grammar.terminal_name(terminal);
        let text = |terminal| literal_text(parsed, terminal).unwrap_or(name(terminal));
        let followers = LazyCell::new(|| parsed.grammar.terminal_followers());
        let is_next = |left: TerminalId, right: TerminalId| followers[left].contains(right.index());
        for quote in ['\'', '"'] {
            let mut rivals = terminals.to_vec();
            rivals.retain(|&it| text(it).starts_with(quote));
            // A longer terminal that starts with the quote could be a part of any quoted word.
            if rivals.iter().any(|&it| text(it).len() > 1) {
                continue;
            }
            for &terminal in terminals {
                if rivals.iter().any(|&it| is_next(it, terminal) && is_next(terminal, it)) {
                    continue;
                }
                let literal = literal_text(parsed, terminal).map(|_| name(terminal));
                for word in literal.into_iter().chain(aliases(parsed, terminal)) {
                    self.add_rules_for(&format!("{quote}{word}{quote}"), terminal);
                    if word == "\\" || word == quote.to_string() {
                        self.add_rules_for(&format!("{quote}\\{word}{quote}"), terminal);
                    }
                }
            }
        }
    }

    /// Gives the built-in pattern to each of `terminals` that is a [`CommonToken`].
    pub fn add_common_patterns(&mut self, terminals: &[TerminalId]) {
        for &terminal in terminals {
            // Beside other definitions, a quoted `"number"` is a keyword and gets no pattern.
            if !self.nothing_is_defined && literal_text(self.parsed, terminal).is_some() {
                continue;
            }
            if let Some(kind) = common_token(self.parsed, terminal) {
                let pattern = built_in_pattern(kind.regex());
                let rule = TokenRule::new(pattern, Effect::Emit(terminal), None);
                self.pattern_rules.push(TokenRule { scope: self.scope.clone(), ..rule });
                self.spellings[terminal] = None;
            }
        }
    }

    /// Lets `word` match `terminal` unless it is taken, and lists it unless it is blank.
    fn add_word(&mut self, word: &str, terminal: TerminalId) {
        let is_added = self.add_rules_for(word, terminal);
        if is_added && !word.trim().is_empty() {
            self.words.push((word.to_owned(), terminal));
        }
    }

    /// Lets `text` match `terminal`. Returns false, and adds nothing, if it is empty or taken.
    fn add_rules_for(&mut self, text: &str, terminal: TerminalId) -> bool {
        if text.is_empty() || self.taken.contains(text) {
            return false;
        }
        self.add_rule_if_free(text.to_owned(), terminal);
        // Input is not normalised, so accents must match whether they are composed or not.
        if !text.is_ascii() {
            self.add_rule_if_free(text.nfc().collect(), terminal);
            self.add_rule_if_free(text.nfd().collect(), terminal);
        }
        true
    }

    fn add_rule_if_free(&mut self, text: String, terminal: TerminalId) {
        let rule = self.word_rule(&text, terminal);
        if self.taken.insert(text) {
            self.word_rules.push(rule);
        }
    }

    fn word_rule(&self, text: &str, terminal: TerminalId) -> TokenRule {
        TokenRule { scope: self.scope.clone(), ..TokenRule::of_word(text, terminal) }
    }
}

fn aliases(parsed: &ParsedGrammar, terminal: TerminalId) -> impl Iterator<Item = &str> {
    parsed.written_terminal(terminal).aliases.iter().map(String::as_str)
}

fn literal_text(parsed: &ParsedGrammar, terminal: TerminalId) -> Option<&str> {
    match &parsed.written_terminal(terminal).form {
        TerminalForm::Literal(text) => Some(text),
        TerminalForm::Bare | TerminalForm::Named => None,
    }
}

/// The one text that best stands for `terminal`: its literal, or else an alias, or else its name.
/// An alias with a space, such as "end of line", describes a token and does not spell it.
pub fn spelling(parsed: &ParsedGrammar, terminal: TerminalId) -> &str {
    literal_text(parsed, terminal)
        .or_else(|| aliases(parsed, terminal).find(|it| !it.is_empty() && !it.contains(' ')))
        .unwrap_or_else(|| parsed.grammar.terminal_name(terminal))
}

#[cfg(test)]
mod tests {
    use crate::notation::lexer::tests::{open, tokens_of};

    #[test]
    fn a_terminal_can_be_quoted_unless_the_quotes_could_be_tokens() {
        let document = open(r"%% s: ';' '\'' | '\'' 'a' '\'';", None, &[]).unwrap();
        assert_eq!(tokens_of(&document, r"';' '\'' '"), r";:';' ':'\'' ':'");
        assert_eq!(tokens_of(&document, "'a'"), "':' a:a ':'");
    }
}
