//! What a lexer is built from, whichever notation it was written in.

use std::sync::Arc;

use super::action::Code;
use super::pattern::{NamedClass, Pattern};
use crate::grammar::TerminalId;
use crate::text::Place;
use crate::util::index::index_type;

index_type!(
    /// A start condition: a set of rules that is in force for a while.
    ConditionId
);

impl ConditionId {
    pub const INITIAL: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub name: String,
    /// Whether the rules that name no condition are off in this one.
    pub exclusive: bool,
}

/// The start conditions in which a rule is in force.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    #[default]
    Inclusive,
    All,
    /// Sorted.
    Only(Vec<ConditionId>),
}

impl Scope {
    pub fn only(mut conditions: Vec<ConditionId>) -> Self {
        conditions.sort_unstable();
        conditions.dedup();
        Scope::Only(conditions)
    }

    pub fn union(self, other: Scope) -> Self {
        match (self, other) {
            (Scope::Only(some), Scope::Only(more)) => Self::only([some, more].concat()),
            _ => Scope::All,
        }
    }

    pub fn contains(&self, condition: ConditionId, conditions: &[Condition]) -> bool {
        match self {
            Scope::Inclusive => !conditions.get(condition.index()).is_some_and(|it| it.exclusive),
            Scope::All => true,
            Scope::Only(list) => list.binary_search(&condition).is_ok(),
        }
    }
}

/// What becomes of the text that a rule matches. To emit `$` is to end the input there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Emit(TerminalId),
    Skip,
}

/// Text that must follow a match. It counts towards the longest match, and is then read again.
#[derive(Clone, Debug)]
pub struct Trailing {
    pub pattern: Pattern,
    /// Whether the end of the text will do for a line end.
    pub or_end: bool,
}

/// The text of a terminal that has no definition.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub in_any_case: bool,
}

#[derive(Clone, Debug)]
pub struct TokenRule {
    pub pattern: Pattern,
    pub effect: Effect,
    /// Where the user wrote it; built-in rules have no place.
    pub place: Option<Place>,
    pub scope: Scope,
    pub at_line_start: bool,
    pub trailing: Option<Trailing>,
    /// Whether the pattern offers the match that a backtracking matcher finds first, and not its
    /// longest. Only then can a repetition be lazy.
    pub first_match: bool,
    /// Run on each match. If it returns a token, that replaces `effect`.
    pub action: Option<Code>,
    /// Set if the pattern only spells this, which may then be a keyword of another rule.
    pub word: Option<Word>,
}

impl TokenRule {
    pub fn new(pattern: Pattern, effect: Effect, place: Option<Place>) -> Self {
        let (scope, at_line_start, first_match) = (Scope::Inclusive, false, false);
        let (trailing, action, word) = (None, None, None);
        Self { pattern, effect, place, scope, at_line_start, trailing, first_match, action, word }
    }

    pub fn of_word(text: &str, terminal: TerminalId) -> Self {
        let word = Some(Word { text: text.to_owned(), in_any_case: false });
        Self { word, ..Self::new(Pattern::literal(text), Effect::Emit(terminal), None) }
    }

    pub fn ignore_case(&mut self) {
        self.pattern = self.pattern.in_any_case();
        self.word.iter_mut().for_each(|word| word.in_any_case = true);
    }
}

/// Everything that a lexer is built from.
#[derive(Clone, Debug, Default)]
pub struct TokenDefinitions {
    /// Of two matches of one length, the earlier rule's wins.
    pub rules: Vec<TokenRule>,
    /// For each terminal, its text if it always has the same.
    pub spellings: Vec<Option<String>>,
    /// What a user can type to get each terminal: names, aliases and fixed spellings.
    pub words: Vec<(String, TerminalId)>,
    /// Whether the input may end with a `$`, as it does in textbooks.
    pub final_dollar: bool,
    /// Empty if there is only the initial one.
    pub conditions: Vec<Condition>,
    pub first_condition: ConditionId,
    /// What is run at the end of the text: the first whose scope holds the current condition.
    pub end_actions: Vec<(Scope, Code)>,
    /// The first value of each of the actions' variables.
    pub variables: Vec<i64>,
    /// The terminal for each ASCII character that an action can return.
    pub characters: Vec<(u8, TerminalId)>,
    /// The simple classes of a `.scan` file, which has at least `EOL`.
    pub classes: Vec<Arc<NamedClass>>,
}

impl TokenDefinitions {
    /// Whether they come from a `.scan` file.
    pub fn are_of_classes(&self) -> bool {
        !self.classes.is_empty()
    }
}
