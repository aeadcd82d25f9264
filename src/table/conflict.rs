//! Settling a cell that several actions want, as Yacc does: by precedence, then in favour of
//! shifting, then of the earlier rule.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::automaton::State;
use super::{Action, Column, StateId};
use crate::grammar::{Associativity, Grammar, Lookahead, Precedence, RuleId, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: StateId,
    pub terminal: TerminalId,
    /// With k above 1, the rest of the lookahead string.
    pub further: Lookahead,
    /// `Action::Error` where `%nonassoc` empties the cell.
    pub chosen: Action,
    /// A shift among them may lead to a state that is cut off: see [`Table::state_count`].
    ///
    /// [`Table::state_count`]: super::Table::state_count
    pub losers: Vec<Action>,
    /// What precedence left unsettled.
    pub counts: ConflictCounts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    pub shift_reduce: usize,
    /// Top-down, each prediction past the first of its cell.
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
    Precedence,
    ShiftFirst,
    EarlierRule,
    /// Top-down, over an earlier rule that would leave the token to what follows.
    ReadsFirst,
}

impl Conflict {
    pub fn column(&self) -> Column {
        Column::of(self.terminal, self.further)
    }

    /// The whole lookahead string.
    pub fn string(&self) -> impl Iterator<Item = TerminalId> + use<> {
        [self.terminal].into_iter().chain(self.further.terminals())
    }

    pub fn is_settled(&self) -> bool {
        self.counts.total() == 0
    }

    pub fn settlement(&self) -> Settlement {
        let is_later = |rule| self.losers.iter().any(|it| it.rule() < Some(rule));
        match self.counts {
            _ if matches!(self.chosen, Action::Predict(rule) if is_later(rule)) => {
                Settlement::ReadsFirst
            }
            ConflictCounts { shift_reduce: 1.., .. } => Settlement::ShiftFirst,
            ConflictCounts { reduce_reduce: 1.., .. } => Settlement::EarlierRule,
            _ => Settlement::Precedence,
        }
    }
}

/// The conflicts of all the states, by state, then terminal.
pub fn find(grammar: &Grammar, states: &[State]) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    let (mut taken, mut contested) = (grammar.empty_set(), grammar.empty_set());
    for (id, state) in states.iter().enumerate() {
        // Bison accepts as soon as it has shifted `$`, so there rule 0 competes with nothing.
        let competing = || {
            state.reductions.iter().filter(|it| it.rule != RuleId::START || !grammar.shifts_end())
        };
        if competing().count() + state.transitions.len().min(1) < 2 {
            continue;
        }
        taken.clear();
        contested.clear();
        state.shifts().for_each(|(terminal, _)| taken.insert(terminal.index()));
        for reduction in competing() {
            if !taken.is_disjoint(&reduction.lookaheads) {
                contested.union_with(&(&taken & &*reduction.lookaheads));
            }
            taken.union_with(&reduction.lookaheads);
        }
        if contested.is_clear() {
            continue;
        }

        let mut cells: BTreeMap<TerminalId, Vec<Action>> = BTreeMap::new();
        for (terminal, to) in state.shifts().filter(|(it, _)| contested.contains(it.index())) {
            cells.insert(terminal, vec![Action::Shift(to)]);
        }
        for reduction in competing() {
            for terminal in contested.intersection(&reduction.lookaheads).map(TerminalId::new) {
                cells.entry(terminal).or_default().push(reduction.action());
            }
        }
        conflicts.extend(cells.into_iter().map(|(terminal, mut losers)| {
            let token = grammar.terminals[terminal].precedence;
            let (chosen, counts) = settle(grammar, token, losers.iter().copied());
            losers.retain(|&action| action != chosen);
            Conflict {
                state: StateId::new(id),
                terminal,
                further: Lookahead::EMPTY,
                chosen,
                losers,
                counts,
            }
        }));
    }
    conflicts
}

/// Those of `conflicts`, which are in the order of their states, that lie in `state`.
pub fn in_state(conflicts: &[Conflict], state: StateId) -> &[Conflict] {
    let before = |state: u32| conflicts.partition_point(|it| it.state.0 < state);
    &conflicts[before(state.0)..before(state.0 + 1)]
}

/// What precedence says of a reduction against a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrecedenceVerdict {
    Shift,
    Reduce,
    /// `%nonassoc`.
    Neither,
    /// A precedence is missing, or `%precedence` ties.
    Both,
}

impl PrecedenceVerdict {
    pub fn of(grammar: &Grammar, rule: RuleId, terminal: TerminalId) -> Self {
        Self::between(grammar.rules[rule].precedence, grammar.terminals[terminal].precedence)
    }

    fn between(rule: Option<Precedence>, token: Option<Precedence>) -> Self {
        let Some((token, rule)) = token.zip(rule) else { return Self::Both };
        match (token.level.cmp(&rule.level), token.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Self::Shift,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Self::Reduce,
            (Ordering::Equal, Associativity::Nonassoc) => Self::Neither,
            (Ordering::Equal, Associativity::Unspecified) => Self::Both,
        }
    }
}

/// The winner among `actions` on a terminal of precedence `token`, and what is left unsettled. The
/// shift or the accept comes first if there is one, then the reductions by rule number.
pub fn settle(
    grammar: &Grammar,
    token: Option<Precedence>,
    actions: impl Iterator<Item = Action>,
) -> (Action, ConflictCounts) {
    let (mut shift, mut first_reduction, mut reductions) = (None, None, 0usize);
    let mut forbidden = false;
    for action in actions {
        let Action::Reduce(rule) = action else {
            shift = Some(action);
            continue;
        };
        // Once a reduction has beaten the shift, later ones have nothing to be compared with.
        let verdict = PrecedenceVerdict::between(grammar.rules[rule].precedence, shift.and(token));
        forbidden |= verdict == PrecedenceVerdict::Neither;
        shift =
            shift.filter(|_| matches!(verdict, PrecedenceVerdict::Shift | PrecedenceVerdict::Both));
        if matches!(verdict, PrecedenceVerdict::Reduce | PrecedenceVerdict::Both) {
            first_reduction.get_or_insert(action);
            reductions += 1;
        }
    }
    let counts = ConflictCounts {
        shift_reduce: usize::from(shift.is_some() && reductions > 0),
        reduce_reduce: reductions.saturating_sub(1),
    };
    (shift.or(first_reduction).filter(|_| !forbidden).unwrap_or(Action::Error), counts)
}
