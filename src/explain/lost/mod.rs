//! Whether a rejected input is a sentence that the parser lost at a conflict.
//!
//! The exact answer needs every parse of the whole input (see `graph`), which a long input does not
//! leave the work for. So there are three bounded searches:
//!
//! 1. Most errors are local: the tokens around them fit no stack at all. That settles it.
//! 2. Every parse, from the first conflict that the parser met. This is the exact one.
//! 3. If that is too much work, the parses that leave the table's shortly before the error.

#[cfg(test)]
pub mod brute_force;
mod gss;
mod segment;
#[cfg(test)]
mod tests;
mod top_down;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use self::gss::{Gss, ReadOutcome};
use self::segment::Segment;
use crate::engine::{Detour, Input, Machine, Parser, Position, Stack};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::{RepairSettings, Strategy};
use crate::table::{Action, Method, StateId};
use crate::util::progress::Progress;

pub use segment::Cell;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Membership {
    Lost(Lost),
    NotASentence,
    /// The search reached its bound.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lost {
    /// With these a machine accepts the input. There are none if the table accepts it as it is.
    pub detours: Vec<Detour>,
    /// Where each detour is taken.
    pub cells: Vec<Cell>,
    /// The stronger methods that were seen to accept the input, weakest first.
    pub methods: Vec<Method>,
}

#[derive(Clone, Copy)]
struct Bounds {
    /// How many tokens on each side of the error are near it.
    near: usize,
    /// The most tokens before the error that the exact search starts on.
    exact_tokens: usize,
    /// The tasks that the first search may plan, and those of the other two together.
    near_work: usize,
    work: usize,
}

const BOUNDS: Bounds =
    Bounds { near: 48, exact_tokens: 50_000, near_work: 200_000, work: 1_500_000 };

/// Other methods are tried on tables of at most this many states, which take milliseconds to build.
const CHEAP_STATES: usize = 2_000;

pub fn search(parser: &Arc<Parser>, input: &Arc<Input>) -> Membership {
    match first_error(parser, input, Vec::new()) {
        Some(error) => search_around(parser, input, error),
        None => {
            Membership::Lost(Lost { detours: Vec::new(), cells: Vec::new(), methods: Vec::new() })
        }
    }
}

/// The same as [`search`], for a caller who knows where the table first rejects the input.
pub fn search_around(parser: &Arc<Parser>, input: &Arc<Input>, error: Position) -> Membership {
    if parser.table.is_top_down() {
        return top_down::search(parser, input);
    }
    let mut membership =
        MembershipSearch { parser, input, error: error.index(), bounds: BOUNDS }.decide();
    if let Membership::Lost(lost) = &mut membership {
        lost.methods = accepting_methods(parser, input);
    }
    membership
}

fn first_error(parser: &Arc<Parser>, input: &Arc<Input>, detours: Vec<Detour>) -> Option<Position> {
    let settings = RepairSettings { strategy: Strategy::None, ..RepairSettings::default() };
    let mut machine = Machine::new(Arc::clone(parser), Arc::clone(input), settings);
    machine.detours = detours;
    machine.finish();
    machine.errors.first().map(|error| error.position)
}

/// The token with this index, and the k - 1 after it.
fn window(input: &Input, index: usize, k: usize) -> (TerminalId, Lookahead) {
    let further = input.tokens[index + 1..].iter().map(|token| token.terminal);
    (input.tokens[index].terminal, Lookahead::of(further, k - 1))
}

fn accepting_methods(parser: &Parser, input: &Arc<Input>) -> Vec<Method> {
    let mut methods = Vec::new();
    if parser.table.state_count() > CHEAP_STATES {
        return methods;
    }
    let k = parser.table.k;
    let stronger =
        Method::BOTTOM_UP.into_iter().skip_while(|&it| it != parser.table.method).skip(1);
    for method in stronger.filter(|it| k == 1 || it.takes_k()) {
        // LR(1) accepts what IELR(1) does, at a far greater cost.
        if method == Method::Lr && methods.is_empty() && k == 1 {
            break;
        }
        let language = Arc::clone(&parser.language);
        let other = Parser::new(language, (method, k), CHEAP_STATES, &Progress::default());
        if other.is_ok_and(|other| first_error(&other, input, Vec::new()).is_none()) {
            methods.push(method);
        }
    }
    methods
}

/// The table's own parse, at some moment before its error.
struct Start {
    stack: Vec<StateId>,
    token: usize,
    moment: usize,
}

struct MembershipSearch<'a> {
    parser: &'a Arc<Parser>,
    input: &'a Arc<Input>,
    /// The index of the token that the table rejects.
    error: usize,
    bounds: Bounds,
}

impl MembershipSearch<'_> {
    fn decide(&self) -> Membership {
        let is_unknown = |index| self.terminal(index) == TerminalId::UNKNOWN;
        if self.parser.table.conflicts().is_empty()
            || self.is_refuted_nearby()
            || (self.error..self.input.tokens.len()).any(is_unknown)
        {
            return Membership::NotASentence;
        }
        let Bounds { near, exact_tokens, near_work, mut work } = self.bounds;
        let mut start = Start { stack: vec![StateId::START], token: 0, moment: 0 };
        self.follow_to_conflict(&mut start, 0);
        if self.error - start.token < exact_tokens {
            match self.run(&start, work - near_work) {
                Membership::Unknown => work = near_work,
                decided => return decided,
            }
        }
        self.follow_to_conflict(&mut start, self.error.saturating_sub(near));
        match self.run(&start, work) {
            Membership::NotASentence => Membership::Unknown,
            membership => membership,
        }
    }

    fn terminal(&self, index: usize) -> TerminalId {
        self.input.tokens[index].terminal
    }

    fn is_refuted_nearby(&self) -> bool {
        let Some(first) = self.error.checked_sub(self.bounds.near) else { return false };
        let last = (self.error + self.bounds.near).min(self.input.tokens.len() - 1);
        let table = &self.parser.table;
        let mut graph = Gss::after(table, self.terminal(first), self.bounds.near_work);
        let mut readings = (first + 1..=last).map(|index| {
            graph.read(Position::new(index), window(self.input, index, self.parser.table.k))
        });
        matches!(
            readings.find(|it| !matches!(it, ReadOutcome::Shifted)),
            Some(ReadOutcome::Rejected)
        )
    }

    /// Follows the table up to the error, or to a conflict on the token `first` or a later one.
    fn follow_to_conflict(&self, start: &mut Start, first: usize) {
        let table = &self.parser.table;
        let mut contested = FixedBitSet::with_capacity(table.state_count());
        contested.extend(table.conflicts().iter().map(|it| it.state.index()));
        while start.token < self.error {
            let (state, (terminal, further)) =
                (start.stack.top(), window(self.input, start.token, table.k));
            if start.token >= first
                && contested.contains(state.index())
                && table.conflict_at(state, terminal, further).is_some()
            {
                return;
            }
            let Some(action @ (Action::Shift(_) | Action::Reduce(_))) =
                table.decide(state, terminal, further)
            else {
                return;
            };
            start.stack.make(table, action);
            start.token += usize::from(action.reads());
            start.moment += 1;
        }
    }

    /// Searches among the parses that go through `start`.
    fn run(&self, start: &Start, work: usize) -> Membership {
        let mut graph = Gss::on_stack(&self.parser.table, &start.stack, work);
        let mut distance = 2;
        for index in start.token..self.input.tokens.len() {
            let route = match graph
                .read(Position::new(index), window(self.input, index, self.parser.table.k))
            {
                ReadOutcome::Rejected => return Membership::NotASentence,
                ReadOutcome::OutOfWork => break,
                ReadOutcome::Accepted(route) => Some(route),
                // Once past the error the table may well do the rest, at a fraction of the cost.
                // No parse has fewer detours than the best so far.
                ReadOutcome::Shifted if index == self.error + distance => {
                    distance *= 4;
                    graph.best_so_far()
                }
                ReadOutcome::Shifted => None,
            };
            if let Some(lost) = route.and_then(|route| self.checked(&graph, route, start)) {
                return Membership::Lost(lost);
            }
        }
        Membership::Unknown
    }

    fn checked(&self, graph: &Gss, route: Segment, start: &Start) -> Option<Lost> {
        let (detours, cells) = graph.routes.unfold(route, start.moment)?;
        let accepts = first_error(self.parser, self.input, detours.clone()).is_none();
        accepts.then_some(Lost { detours, cells, methods: Vec::new() })
    }
}
