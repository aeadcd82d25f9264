//! Finds the cells that have several actions, and settles each as Yacc does.
//!
//! Precedence decides where it can. What it leaves *unsettled* is counted and reported, and still
//! gets an action: a shift wins over a reduction, and an earlier rule over a later one. The losing
//! actions are kept, so that they can be shown and tried.
//!
//! ```text
//! %left +
//! E → E + E | E * E | n
//!
//! the state        token    actions          outcome
//! E → E + E •      +        shift, reduce    reduce: the levels tie, and + is left-associative
//! E → E • + E      *        shift, reduce    shift: * has no precedence, so this is unsettled
//! E → E • * E      $        reduce           no conflict
//! ```

use std::cmp::Ordering;
use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::automaton::{Reduction, State};
use super::{Action, Column, StateId};
use crate::grammar::{
    Associativity, Grammar, Lookahead, Precedence, RuleId, TerminalId, TerminalSet,
};

/// A cell that has several actions, and how it was settled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: StateId,
    /// The first terminal of the lookahead.
    pub terminal: TerminalId,
    /// The rest of the lookahead, which is empty with k = 1.
    pub rest: Lookahead,
    /// The action that the parser takes. It is `Action::Error` where `%nonassoc` empties the cell.
    pub chosen: Action,
    /// The other actions. A shift among them may lead to a state that is cut off: see
    /// [`Table::state_count`](super::Table::state_count).
    pub losers: Vec<Action>,
    /// What precedence left unsettled.
    pub counts: ConflictCounts,
}

/// Unsettled conflicts, counted as Bison counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    /// One for each cell that is left with a shift and a reduction.
    pub shift_reduce: usize,
    /// One for each reduction past the first of its cell. Top-down, predictions count here.
    pub reduce_reduce: usize,
}

impl ConflictCounts {
    pub fn total(self) -> usize {
        self.shift_reduce + self.reduce_reduce
    }
}

/// Why the chosen action won.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settlement {
    /// The precedence declarations decided.
    Precedence,
    /// A shift won over a reduction by default.
    ShiftFirst,
    /// The rule that comes first in the grammar won by default.
    EarlierRule,
    /// Top-down, a rule that can read the token won over an earlier rule that cannot.
    ReadsFirst,
}

impl Conflict {
    pub fn column(&self) -> Column {
        Column::of(self.terminal, self.rest)
    }

    /// The whole lookahead string.
    pub fn string(&self) -> impl Iterator<Item = TerminalId> + use<> {
        std::iter::once(self.terminal).chain(self.rest.terminals())
    }

    /// Whether precedence alone decided the cell.
    pub fn is_settled(&self) -> bool {
        self.counts.total() == 0
    }

    pub fn settlement(&self) -> Settlement {
        if let Action::Predict(chosen) = self.chosen
            && self.losers.iter().any(|loser| loser.rule() < Some(chosen))
        {
            Settlement::ReadsFirst
        } else if self.counts.shift_reduce > 0 {
            Settlement::ShiftFirst
        } else if self.counts.reduce_reduce > 0 {
            Settlement::EarlierRule
        } else {
            Settlement::Precedence
        }
    }
}

/// The conflicts of an automaton with one token of lookahead, sorted by state and then by terminal.
pub fn find(grammar: &Grammar, states: &[State]) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    // The terminals on which the current state has an action, and those on which it has several.
    let mut used = grammar.empty_set();
    let mut conflicted = grammar.empty_set();
    for (id, state) in states.iter().enumerate() {
        let reductions = competing_reductions(grammar, state);
        if reductions.is_empty() || (reductions.len() == 1 && state.transitions.is_empty()) {
            continue;
        }
        used.clear();
        conflicted.clear();
        for (terminal, _) in state.shifts() {
            used.insert(terminal.index());
        }
        for reduction in reductions {
            if !used.is_disjoint(&reduction.lookaheads) {
                conflicted.union_with(&(&used & &*reduction.lookaheads));
            }
            used.union_with(&reduction.lookaheads);
        }
        if conflicted.is_clear() {
            continue;
        }

        for (terminal, mut actions) in actions_on(&conflicted, state, reductions) {
            let precedence = grammar.terminals[terminal].precedence;
            let (chosen, counts) = settle(grammar, precedence, actions.iter().copied());
            actions.retain(|&action| action != chosen);
            conflicts.push(Conflict {
                state: StateId::new(id),
                terminal,
                rest: Lookahead::EMPTY,
                chosen,
                losers: actions,
                counts,
            });
        }
    }
    conflicts
}

/// The reductions of `state` that can be in a conflict. Bison accepts as soon as it has shifted
/// `$`, so under its convention rule 0 competes with nothing.
fn competing_reductions<'a>(grammar: &Grammar, state: &'a State) -> &'a [Reduction] {
    if grammar.shifts_end() && state.accepts() { &state.reductions[1..] } else { &state.reductions }
}

/// The actions on each of `terminals`: the shift of `state` if there is one, then `reductions`.
fn actions_on(
    terminals: &TerminalSet,
    state: &State,
    reductions: &[Reduction],
) -> BTreeMap<TerminalId, Vec<Action>> {
    let mut cells = BTreeMap::new();
    for (terminal, to) in state.shifts() {
        if terminals.contains(terminal.index()) {
            cells.insert(terminal, vec![Action::Shift(to)]);
        }
    }
    for reduction in reductions {
        for terminal in terminals.intersection(&reduction.lookaheads).map(TerminalId::new) {
            cells.entry(terminal).or_default().push(reduction.action());
        }
    }
    cells
}

/// The part of `conflicts` that lies in `state`. The conflicts must be sorted by state.
pub fn in_state(conflicts: &[Conflict], state: StateId) -> &[Conflict] {
    let start = conflicts.partition_point(|it| it.state < state);
    let end = conflicts.partition_point(|it| it.state <= state);
    &conflicts[start..end]
}

/// Which of a shift and a reduction the precedence declarations leave in their cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrecedenceVerdict {
    Shift,
    Reduce,
    /// The levels tie under `%nonassoc`, so the cell becomes an error.
    Neither,
    /// A precedence is missing or the levels tie under `%precedence`, so the conflict is unsettled.
    Both,
}

impl PrecedenceVerdict {
    /// The verdict on reducing by `rule` against shifting `terminal`.
    pub fn of(grammar: &Grammar, rule: RuleId, terminal: TerminalId) -> Self {
        Self::between(grammar.rules[rule].precedence, grammar.terminals[terminal].precedence)
    }

    fn between(rule: Option<Precedence>, token: Option<Precedence>) -> Self {
        let (Some(rule), Some(token)) = (rule, token) else { return Self::Both };
        match (token.level.cmp(&rule.level), token.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Self::Shift,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Self::Reduce,
            (Ordering::Equal, Associativity::Nonassoc) => Self::Neither,
            (Ordering::Equal, Associativity::Unspecified) => Self::Both,
        }
    }
}

/// The actions that precedence leaves in one cell.
#[derive(Default)]
struct Survivors {
    shift: Option<Action>,
    reductions: SmallVec<[Action; 4]>,
    /// Whether `%nonassoc` has made the cell an error.
    is_error: bool,
}

impl Survivors {
    /// Applies precedence to `actions`, which are as [`settle`] takes them.
    fn of(
        grammar: &Grammar,
        token: Option<Precedence>,
        actions: impl Iterator<Item = Action>,
    ) -> Self {
        let mut left = Self::default();
        for action in actions {
            let Action::Reduce(rule) = action else {
                left.shift = Some(action);
                continue;
            };
            // Precedence only compares a reduction with the shift. Without one, it stays.
            let verdict = if left.shift.is_some() {
                PrecedenceVerdict::between(grammar.rules[rule].precedence, token)
            } else {
                PrecedenceVerdict::Reduce
            };
            match verdict {
                PrecedenceVerdict::Shift => continue,
                PrecedenceVerdict::Neither => {
                    left.shift = None;
                    left.is_error = true;
                    continue;
                }
                PrecedenceVerdict::Reduce => left.shift = None,
                PrecedenceVerdict::Both => {}
            }
            left.reductions.push(action);
        }
        left
    }
}

/// Chooses among the `actions` of one cell, whose terminal has the precedence `token`, and counts
/// what precedence leaves unsettled. The shift or the accept must come first if there is one, and
/// then the reductions in the order of their rules.
pub fn settle(
    grammar: &Grammar,
    token: Option<Precedence>,
    actions: impl Iterator<Item = Action>,
) -> (Action, ConflictCounts) {
    let Survivors { shift, reductions, is_error } = Survivors::of(grammar, token, actions);
    let counts = ConflictCounts {
        shift_reduce: usize::from(shift.is_some() && !reductions.is_empty()),
        // Precedence may have left no reduction at all.
        reduce_reduce: reductions.len().saturating_sub(1),
    };
    let chosen = match shift.or(reductions.first().copied()) {
        Some(action) if !is_error => action,
        _ => Action::Error,
    };
    (chosen, counts)
}

/// Which losing actions a generalised parser follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Losers {
    None,
    All,
    /// Those that lost by default and not by precedence, as in Bison's GLR parsers.
    Unsettled,
}

impl Losers {
    /// The losers of a bottom-up `conflict` that are followed.
    pub fn of(self, conflict: &Conflict, grammar: &Grammar) -> SmallVec<[Action; 4]> {
        if self == Self::All {
            return SmallVec::from_slice(&conflict.losers);
        }
        if self == Self::None || conflict.is_settled() {
            return SmallVec::new();
        }
        let mut actions: SmallVec<[Action; 4]> = SmallVec::from_slice(&conflict.losers);
        if conflict.chosen != Action::Error {
            actions.push(conflict.chosen);
        }
        actions.sort_unstable_by_key(|action| action.rule());
        let token = grammar.terminals[conflict.terminal].precedence;
        // A shift that survives is the chosen action.
        let mut losers = Survivors::of(grammar, token, actions.into_iter()).reductions;
        losers.retain(|action| *action != conflict.chosen);
        losers
    }
}
