//! Generalised LR parsing (`--glr`): finding the action at each conflict that leads to acceptance.
//!
//! The machine has one stack, and follows the table until it comes to a conflict. There the parse
//! *splits*: a [`Gss`] reads ahead with every action at once, until only one stack is left. The
//! steps that led to that stack are the *route*, and the machine makes them as it makes any others.
//! So only the tokens within splits cost more than they do in an LR parser.
//!
//! With `S → P x y | Q x z`, `P → a` and `Q → a`, on the input `a x z`:
//!
//! ```text
//! token   stacks after it
//! a       a                 the next cell holds both P → a • and Q → a •
//! x       P x,  Q x
//! z       Q x z             the route: reduce Q → a, shift x, shift z
//! ```
//!
//! If no stack can take a token, that token is the error, and the route leads up to it.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | [`Glr`], which searches for each route and hands out its actions |
//! | `trees` | The choice between two trees for one text, by `%dprec` and `%merge` |
//! | `trial` | [`GlrTrial`], on which a repair tests its candidates against every parse |

#[cfg(test)]
mod tests;
mod trees;
mod trial;

use std::cell::Cell;
use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::gss::{Frontier, Gss, ReadOutcome, Segment};
use super::{Detour, Position, Tape};
use crate::grammar::{Lookahead, TerminalId};
use crate::table::{Action, Losers, StateId, Table};

pub use trees::{Ambiguities, Ambiguity, CompiledParser, Resolution};
pub use trial::GlrTrial;

/// The work that the searches of one parse share, in tasks offered to a [`Gss`]. It allows about
/// 250 terms of `E → E + E`, whose work is cubic.
const BASE_WORK: usize = if cfg!(test) { 200_000 } else { 6_000_000 };
/// Each token adds this much when it is first read, so that linear work never reaches the bound.
const WORK_PER_TOKEN: usize = 200;
/// The most work in one split, which keeps its memory near 1 GB.
const MAX_SPLIT_WORK: usize = 25_000_000;
/// The trials of all repairs together may do this many times the work of the searches.
const TRIAL_WORK_FACTOR: usize = 4;

/// How a split ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum SplitEnd {
    /// One stack is left, or has accepted.
    #[default]
    OneStack,
    /// No stack can take the next token.
    Error,
    OutOfWork,
}

/// The steps through one split. Its moments count the machine's moves.
#[derive(Default)]
struct Route {
    /// The detours that are still to be taken.
    detours: VecDeque<Detour>,
    /// The moment after the last step.
    end_moment: usize,
    end: SplitEnd,
}

/// The part of a machine that makes it a generalised parser.
pub struct Glr {
    /// The losing actions that are followed.
    pub losers: Losers,
    /// The states in which some such action lies.
    splitting_states: FixedBitSet,
    route: Route,
    work_left: usize,
    /// The first token of the source that no search has read.
    first_unread: usize,
    /// The work that the trials of repairs may still do.
    trial_work_left: Cell<usize>,
    /// The moment from which only the table is followed, if a search has stopped at its bound.
    bound_moment: Option<usize>,
    /// The texts with two trees that the routes have met.
    pub ambiguities: Ambiguities,
    /// Whether the next search adds to `ambiguities`.
    pub notes_ambiguities: bool,
}

impl Glr {
    /// The state at the start of an input of `token_count` tokens.
    pub fn new(table: &Table, token_count: usize) -> Self {
        Self {
            losers: Losers::Unsettled,
            splitting_states: splitting_states(table, Losers::Unsettled),
            route: Route::default(),
            work_left: BASE_WORK,
            first_unread: 0,
            trial_work_left: Cell::new(TRIAL_WORK_FACTOR * work_for(token_count)),
            bound_moment: None,
            ambiguities: Ambiguities::default(),
            notes_ambiguities: true,
        }
    }

    /// Chooses the losing actions to follow, before the first search.
    pub fn follow(&mut self, table: &Table, losers: Losers) {
        self.losers = losers;
        self.splitting_states = splitting_states(table, losers);
    }

    /// Whether a search has stopped at its bound. An error after that proves nothing, and an
    /// ambiguity may be missed.
    pub fn has_reached_bound(&self) -> bool {
        self.bound_moment.is_some()
    }

    /// Whether the step that leaves `moment` is the table's own only because of that bound.
    pub fn is_past_bound(&self, moment: usize) -> bool {
        self.bound_moment.is_some_and(|it| it <= moment)
    }

    /// Whether any cell has two actions to follow.
    pub fn can_split(&self) -> bool {
        !self.splitting_states.is_clear()
    }

    /// Whether the step that leaves `moment` lies on a route.
    #[inline]
    pub fn is_on_route(&self, moment: usize) -> bool {
        moment < self.route.end_moment
    }

    /// Whether other stacks are still alive after the shift that leaves `moment`.
    #[inline]
    pub fn is_undecided_after(&self, moment: usize) -> bool {
        let is_last = moment + 1 == self.route.end_moment;
        self.is_on_route(moment) && !(is_last && self.route.end == SplitEnd::OneStack)
    }

    /// Whether the route leads to a token that no stack can take.
    pub fn ends_in_error(&self) -> bool {
        self.route.end == SplitEnd::Error
    }

    /// Whether a new split starts at `moment`, with `top` on the stack and `terminal` next.
    #[inline]
    pub fn splits_at(
        &self,
        moment: usize,
        table: &Table,
        top: StateId,
        terminal: TerminalId,
    ) -> bool {
        self.splitting_states.contains(top.index())
            && !(self.is_on_route(moment) || self.ends_in_error() || self.has_reached_bound())
            && table
                .conflict(top, terminal)
                .is_some_and(|conflict| !self.losers.of(conflict, &table.grammar).is_empty())
    }

    /// The losing action that the route takes at `moment`, if it takes one.
    #[inline]
    pub fn take_detour(&mut self, moment: usize) -> Option<Action> {
        if self.route.detours.front()?.moment != moment {
            return None;
        }
        Some(self.route.detours.pop_front()?.action)
    }

    /// Forgets the route, because at `moment` the parse leaves it or meets an error.
    pub fn leave_route(&mut self, moment: usize) {
        if self.is_on_route(moment) && self.notes_ambiguities {
            self.ambiguities.found.retain(|it| it.moment < moment);
        }
        self.route = Route::default();
    }

    /// Finds the route through the split that starts at `moment`, on `stack` and at `position`.
    #[inline(never)]
    pub fn find_route(
        &mut self,
        moment: usize,
        table: &Table,
        stack: &[StateId],
        tape: &Tape,
        position: Position,
    ) {
        let mut gss = Gss::from_stack(table, stack, self.work_left.min(BASE_WORK));
        gss.losers = self.losers;
        let (steps, end) = self.read_split(&mut gss, tape, position);
        self.work_left = gss.work_left;
        let unnoted = &mut Ambiguities::default();
        let ambiguities = if self.notes_ambiguities { &mut self.ambiguities } else { unnoted };
        self.route = match ambiguities.choose(&table.grammar, &gss.segments, steps, moment) {
            Some((detours, end_moment)) => Route { detours: detours.into(), end_moment, end },
            None => Route { end: SplitEnd::OutOfWork, ..Route::default() },
        };
        if self.route.end == SplitEnd::OutOfWork {
            self.bound_moment = Some(self.route.end_moment.max(moment));
        }
    }

    /// Reads from `first` until the split ends. Returns the steps of the one stack that is left, or
    /// else those with the fewest detours up to the token that could not be read.
    fn read_split(&mut self, gss: &mut Gss, tape: &Tape, first: Position) -> (Segment, SplitEnd) {
        let mut allowed = gss.work_left;
        let mut before = Frontier::new();
        let mut position = first;
        let end = loop {
            let unread = self.first_unread..tape.input.tokens.len();
            if unread.contains(&position.index()) && allowed < MAX_SPLIT_WORK {
                self.first_unread = position.index() + 1;
                allowed += WORK_PER_TOKEN;
                gss.work_left += WORK_PER_TOKEN;
            }
            before.clone_from(&gss.frontier);
            match gss.read(position, tape.terminal(position), Lookahead::EMPTY) {
                ReadOutcome::Shifted if gss.has_one_stack() => break SplitEnd::OneStack,
                ReadOutcome::Shifted => position = tape.next(position),
                ReadOutcome::Accepted(steps) if gss.work_left == 0 => {
                    return (steps, SplitEnd::OutOfWork);
                }
                ReadOutcome::Accepted(steps) => return (steps, SplitEnd::OneStack),
                ReadOutcome::Rejected => break SplitEnd::Error,
                ReadOutcome::OutOfWork => break SplitEnd::OutOfWork,
            }
        };
        if end != SplitEnd::OneStack {
            gss.frontier = before;
        }
        (gss.best_parse_so_far().expect("a token is read only while some stack is alive"), end)
    }

    /// Charges the work that `trial` has done to the budget of all trials.
    pub fn charge(&self, trial: &GlrTrial) {
        self.trial_work_left.set(self.trial_work_left.get().saturating_sub(trial.work_done()));
    }

    /// Whether there is work left for the trials of another repair.
    pub fn can_repair(&self) -> bool {
        self.trial_work_left.get() > 0
    }
}

fn splitting_states(table: &Table, losers: Losers) -> FixedBitSet {
    let splits = |&state: &StateId| {
        let mut conflicts = table.conflicts_in(state).iter();
        conflicts.any(|conflict| !losers.of(conflict, &table.grammar).is_empty())
    };
    table.state_ids_with_cut_off().filter(splits).map(StateId::index).collect()
}

/// The most work for a search of `token_count` tokens.
fn work_for(token_count: usize) -> usize {
    BASE_WORK + WORK_PER_TOKEN * token_count
}
