//! The texts with which an inserted terminal is scanned, to see what it does to the scanner.
//!
//! A keyword or a sign has its own. For a name, which `--fix` leaves to the user, a text of that
//! kind stands in: the first in the input, or a shortest one that a rule for it matches.

use crate::engine::{Input, Language};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::{ActionCode, Effect, Pattern, TokenRule, sample};
use crate::repair::splice::is_wordlike;

/// The most examples of one terminal.
const MAX_EXAMPLES: usize = 4;
const MAX_EXAMPLE_BYTES: usize = 200;

/// The texts to try for one terminal.
#[derive(Debug, Default)]
pub struct Examples {
    /// If there is none, nothing is known of how the terminal is scanned.
    pub texts: Vec<String>,
    /// Whether the texts only stand in for the one that the user will write.
    pub are_stand_ins: bool,
}

impl Examples {
    pub fn of(terminal: TerminalId, language: &Language, input: &Input) -> Self {
        if let Some(spelling) = language.vocabulary.spelling(terminal) {
            return Self { texts: vec![spelling.to_owned()], are_stand_ins: false };
        }
        let signs: Vec<_> = language.signs(terminal).take(MAX_EXAMPLES).map(Into::into).collect();
        if !signs.is_empty() {
            return Self { texts: signs, are_stand_ins: false };
        }

        let Input { source, tokens, .. } = input.corrected();
        let written = tokens.iter().filter(|token| token.terminal == terminal);
        let mut written = written.map(|token| source.slice(token.span));
        let first = written.find(|text| (1..=MAX_EXAMPLE_BYTES).contains(&text.len()));
        let mut texts: Vec<String> = first.into_iter().map(Into::into).collect();
        for rule in language.tokens.rules.iter().filter(|rule| gives(rule, terminal)) {
            if may_close_token(rule, language) && first.is_none() {
                return Self { texts: Vec::new(), are_stand_ins: true };
            }
            if let Some(text) = shortest_text(&rule.pattern)
                && texts.len() < MAX_EXAMPLES
                && !text.is_empty()
                && !texts.contains(&text)
            {
                texts.push(text);
            }
        }
        Self { texts, are_stand_ins: true }
    }
}

impl Language {
    /// The signs that `terminal` matches, such as `=` and `:`, of which a repair may write any.
    /// Words, such as `yes` and `no`, differ in meaning, so that choice is left to the user.
    pub fn signs(&self, terminal: TerminalId) -> impl Iterator<Item = &str> {
        let words = self.tokens.words.iter().filter(move |(_, owner)| *owner == terminal);
        words.map(|(word, _)| word.as_str()).filter(|word| !word.contains(is_wordlike))
    }

    /// The stand-in for a text that a repair cannot know, such as a name: `<ID>`.
    pub fn placeholder(&self, symbol: Symbol) -> String {
        format!("<{}>", self.grammar().name(symbol))
    }
}

fn gives(rule: &TokenRule, terminal: TerminalId) -> bool {
    let effect = Effect::Emit(terminal);
    let returns = |code: &ActionCode| code.instructions().any(|it| it.effect() == Some(effect));
    rule.effect == effect || rule.action.as_ref().is_some_and(returns)
}

/// Whether `rule` may match only the end of its token, as the closing quote of a string does: it
/// leaves a start condition, and a rule that gives no token may have entered that.
fn may_close_token(rule: &TokenRule, language: &Language) -> bool {
    let tokens = &language.tokens;
    let switches = |it: &TokenRule| it.action.as_ref().is_some_and(ActionCode::switches_condition);
    switches(rule)
        && !rule.scope.contains(tokens.first_condition, &tokens.conditions)
        && tokens.rules.iter().any(|other| other.effect == Effect::Skip && switches(other))
}

/// A shortest text that `pattern` matches, unless that is long.
fn shortest_text(pattern: &Pattern) -> Option<String> {
    let text: String = match pattern {
        Pattern::Set(set) => sample(set)?.into(),
        Pattern::Class { .. } => return None,
        Pattern::PriorityDot | Pattern::Repeat { min: 0, .. } => String::new(),
        Pattern::Sequence(parts) => parts.iter().map(shortest_text).collect::<Option<_>>()?,
        Pattern::Choice(parts) => parts.iter().filter_map(shortest_text).min_by_key(String::len)?,
        Pattern::Repeat { inner, min, .. } => {
            shortest_text(inner)?.repeat((*min as usize).min(MAX_EXAMPLE_BYTES + 1))
        }
    };
    (text.len() <= MAX_EXAMPLE_BYTES).then_some(text)
}
