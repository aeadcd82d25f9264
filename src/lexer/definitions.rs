//! Token definitions: what a lexer is built from, whichever notation they were written in.

use std::sync::Arc;

use super::action::{ActionCode, ActionEnv};
use super::pattern::{NamedClass, Pattern};
use crate::grammar::TerminalId;
use crate::text::Place;
use crate::util::index::index_type;

/// Everything that a lexer is built from.
#[derive(Clone, Debug, Default)]
pub struct TokenDefinitions {
    /// The rules, in order of priority: of two matches of equal length, the earlier rule's wins.
    pub rules: Vec<TokenRule>,
    /// For each terminal, its text if that is always the same.
    pub spellings: Vec<Option<String>>,
    /// What a user can type to get each terminal: names, aliases and fixed spellings.
    pub words: Vec<(String, TerminalId)>,
    /// Whether the input may end with a written `$`, as it does in textbooks.
    pub final_dollar: bool,
    /// Whether these are the rules of a flex file that is compiled with the grammar.
    pub is_compiled: bool,
    /// Whether the compiled scanner has no column for the bytes above 127.
    pub is_seven_bit: bool,
    /// The start conditions. The list may be empty if there is only the initial one.
    pub conditions: Vec<StartCondition>,
    /// The start condition in which a scan begins.
    pub first_condition: ConditionId,
    pub actions: ActionEnv,
    /// The simple classes of a `.scan` file, which always has at least `EOL`. Other notations have
    /// none.
    pub classes: Vec<Arc<NamedClass>>,
}

impl TokenDefinitions {
    /// Whether the definitions come from a `.scan` file.
    pub fn is_from_scan_file(&self) -> bool {
        !self.classes.is_empty()
    }

    /// Every start condition, including the initial one even if it is not listed.
    pub(super) fn condition_ids(&self) -> impl ExactSizeIterator<Item = ConditionId> + use<> {
        (0..self.conditions.len().max(1)).map(ConditionId::new)
    }
}

/// A pattern, and what the scanner does when it matches.
#[derive(Clone, Debug)]
pub struct TokenRule {
    pub pattern: Pattern,
    pub effect: Effect,
    /// Where the user wrote the rule. A built-in rule has no place.
    pub place: Option<Place>,
    pub scope: Scope,
    /// Whether the rule matches only at the start of a line, as with flex's `^`.
    pub at_line_start: bool,
    pub trailing: Option<TrailingContext>,
    /// Whether the pattern offers the match that a backtracking matcher would find first, rather
    /// than its longest. Only then can a repetition be lazy.
    pub first_match: bool,
    /// The code that is run on each match. It decides, and `effect` is only its likeliest result.
    pub action: Option<ActionCode>,
    /// The one word that the pattern spells, if the rule was made for a terminal with no
    /// definition. Such a word may become a keyword of another rule.
    pub word: Option<FixedWord>,
}

impl TokenRule {
    /// A rule with no action and no conditions on where it applies.
    pub fn new(pattern: Pattern, effect: Effect, place: Option<Place>) -> Self {
        Self {
            pattern,
            effect,
            place,
            scope: Scope::Inclusive,
            at_line_start: false,
            trailing: None,
            first_match: false,
            action: None,
            word: None,
        }
    }

    /// The rule for a `terminal` that has no definition, and is spelt `text`.
    pub fn of_word(text: &str, terminal: TerminalId) -> Self {
        let word = Some(FixedWord { text: text.to_owned(), in_any_case: false });
        Self { word, ..Self::new(Pattern::literal(text), Effect::Emit(terminal), None) }
    }

    /// Makes the rule match its letters in upper or lower case.
    pub fn ignore_case(&mut self) {
        self.pattern = self.pattern.in_any_case();
        if let Some(word) = &mut self.word {
            word.in_any_case = true;
        }
    }
}

/// What becomes of the text that a rule matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The text is a token of this terminal. Emitting `$` ends the input there.
    Emit(TerminalId),
    /// The text is dropped, as white space and comments are.
    Skip,
}

/// Trailing context: text that must follow a match, as `b` must in flex's `a/b`. It counts towards
/// the longest match, and is then read again.
#[derive(Clone, Debug)]
pub struct TrailingContext {
    pub pattern: Pattern,
    /// Whether the end of the text may stand in for a line end in `pattern`.
    pub or_end: bool,
}

/// The text of a terminal that has no definition, such as `while` or `:=`.
#[derive(Clone, Debug)]
pub struct FixedWord {
    pub text: String,
    pub in_any_case: bool,
}

index_type!(
    /// The number of a start condition.
    ConditionId
);

impl ConditionId {
    pub const INITIAL: Self = Self(0);
}

/// A start condition, as in flex: a mode of the scanner, which decides the rules that apply.
#[derive(Clone, Debug)]
pub struct StartCondition {
    pub name: String,
    /// Whether the rules that name no condition are switched off in this one, as with flex's `%x`.
    pub exclusive: bool,
}

/// The start conditions in which a rule applies.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// Every condition that is not exclusive. This is the scope of a rule that names none.
    #[default]
    Inclusive,
    /// Every condition, as with flex's `<*>`.
    All,
    /// The conditions in this list, which is sorted.
    Only(Vec<ConditionId>),
}

impl Scope {
    /// The scope of `conditions`, which may be in any order.
    pub fn only(mut conditions: Vec<ConditionId>) -> Self {
        conditions.sort_unstable();
        conditions.dedup();
        Scope::Only(conditions)
    }

    /// A scope that holds both. Unless both are lists, that is [`Scope::All`].
    pub fn union(self, other: Scope) -> Self {
        match (self, other) {
            (Scope::Only(some), Scope::Only(more)) => Self::only([some, more].concat()),
            _ => Scope::All,
        }
    }

    /// Whether the scope holds `condition`, given the lexer's list of `conditions`.
    pub fn contains(&self, condition: ConditionId, conditions: &[StartCondition]) -> bool {
        match self {
            Scope::Inclusive => !conditions.get(condition.index()).is_some_and(|it| it.exclusive),
            Scope::All => true,
            Scope::Only(list) => list.binary_search(&condition).is_ok(),
        }
    }
}
