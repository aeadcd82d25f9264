//! Whether a rejected input is really a sentence, which the parser lost at a conflict.
//!
//! A table keeps one action in each cell, so a table with conflicts may reject sentences of its
//! grammar. With `S → A a | b A c | B c | b B a`, `A → d` and `B → d`, LALR(1) rejects `b d a`:
//!
//! ```text
//! stack   lookahead   action
//! b d     a           A → d •   wins the conflict; then S → b A • c rejects `a`
//! b d     a           B → d •   loses the conflict, but S → b B • a would accept
//! ```
//!
//! To take a losing action is a *detour*. The question is whether some detours lead to acceptance.
//! The exact answer needs every parse of the whole input (see [`Gss`]), which is too much work on a
//! long input. So there are three bounded searches:
//!
//! 1. Most errors are local: the tokens around them fit no stack at all. That settles the question.
//! 2. The exact search follows every parse from the first conflict that the parser met.
//! 3. If that is too much work, the last search follows the parses that leave the table's own parse
//!    shortly before the error. It can find a lost sentence, but cannot rule one out.

mod generalised;
#[cfg(test)]
mod tests;
mod top_down;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::engine::{
    Detour, Gss, Input, Machine, Parser, Position, ReadOutcome, Replay, Segment, Stack, SyntaxError,
};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::{RepairSettings, Strategy};
use crate::table::{Action, Method, StateId};
use crate::util::progress::Progress;

pub use crate::engine::DetourCell;
pub use generalised::decide_membership_under_glr;

/// Whether an input is in the grammar's language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Membership {
    /// The input is a sentence.
    Lost(LostSentence),
    NotASentence,
    /// An action raises the first error, or discards a token before it. So the grammar's rules do
    /// not decide.
    RejectedByAction,
    /// The tokens are a replay's, and a search on them would not be about the real input: the
    /// trace stops early, or the table does not account for it.
    NotSought,
    /// The search reached its bound.
    Unknown,
}

/// How the parser can be made to accept a sentence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LostSentence {
    /// The detours with which the parser accepts. There are none if the table accepts by itself.
    pub detours: Vec<Detour>,
    /// The cell in which each detour is taken.
    pub cells: Vec<DetourCell>,
    /// The stronger methods that were seen to accept the input, weakest first.
    pub methods: Vec<Method>,
}

/// The limits of the three searches. Work is counted in tasks offered to the [`Gss`].
#[derive(Clone, Copy)]
struct Bounds {
    /// How many tokens on each side of the error count as near it.
    near_tokens: usize,
    /// The exact search is skipped if it would start this many tokens before the error, or more.
    exact_tokens: usize,
    /// The work of the first search, which is also the least that is kept back for the third.
    near_work: usize,
    /// The work of the second and third searches together.
    total_work: usize,
}

const BOUNDS: Bounds =
    Bounds { near_tokens: 48, exact_tokens: 50_000, near_work: 200_000, total_work: 1_500_000 };

/// Stronger methods are tried only on tables of at most this many states, which take milliseconds
/// to build.
const MAX_STATES_TO_REBUILD: usize = 2_000;

/// Decides whether `input` is a sentence of the parser's grammar.
pub fn decide_membership(parser: &Arc<Parser>, input: &Arc<Input>) -> Membership {
    let mut machine = machine_without_repair(parser, input);
    if machine.glr.is_none() {
        return decide_membership_for_table(parser, input);
    }
    machine.finish();
    match machine.errors.first() {
        Some(error) => decide_membership_under_glr(parser, input, error),
        None => Membership::Lost(LostSentence::default()),
    }
}

/// Decides whether `input` is a sentence, and if so where the table alone loses it.
fn decide_membership_for_table(parser: &Arc<Parser>, input: &Arc<Input>) -> Membership {
    if !can_be_searched(input) {
        return Membership::NotSought;
    }
    match first_error(parser, input, Vec::new()) {
        Some(error) => decide_membership_with_error(parser, input, &error),
        None => Membership::Lost(LostSentence::default()),
    }
}

/// Decides whether `input` is a sentence, given the first `error` that the table meets in it.
pub fn decide_membership_with_error(
    parser: &Arc<Parser>,
    input: &Arc<Input>,
    error: &SyntaxError,
) -> Membership {
    if error.is_uncertain() {
        return Membership::Unknown;
    }
    if error.raised.is_some() || error.cleared_token.is_some() {
        return Membership::RejectedByAction;
    }
    if !can_be_searched(input) {
        return Membership::NotSought;
    }
    if parser.table.is_top_down() {
        return top_down::decide(parser, input);
    }
    let search = MembershipSearch { parser, input, error: error.position.index(), bounds: BOUNDS };
    let mut membership = search.decide();
    if let Membership::Lost(lost) = &mut membership {
        lost.methods = accepting_methods(parser, input);
    }
    membership
}

fn can_be_searched(input: &Input) -> bool {
    input.replay.as_ref().is_none_or(Replay::is_explained_by_table)
}

fn machine_without_repair(parser: &Arc<Parser>, input: &Arc<Input>) -> Machine {
    let settings = RepairSettings { strategy: Strategy::None, ..RepairSettings::default() };
    Machine::new(Arc::clone(parser), Arc::clone(input), settings)
}

/// The first error in `input` when the table takes `detours`, or `None` if it accepts.
fn first_error(
    parser: &Arc<Parser>,
    input: &Arc<Input>,
    detours: Vec<Detour>,
) -> Option<SyntaxError> {
    let mut machine = machine_without_repair(parser, input);
    machine.glr = None;
    machine.detours = detours;
    machine.finish();
    machine.errors.into_iter().next()
}

/// The stronger bottom-up methods whose tables accept `input`, weakest first.
fn accepting_methods(parser: &Parser, input: &Arc<Input>) -> Vec<Method> {
    let mut methods = Vec::new();
    if parser.table.state_count() > MAX_STATES_TO_REBUILD {
        return methods;
    }
    let k = parser.table.k;
    let stronger =
        Method::BOTTOM_UP.into_iter().skip_while(|&it| it != parser.table.method).skip(1);
    for method in stronger.filter(|it| k == 1 || it.takes_k()) {
        // LR(1) accepts just what IELR(1) does, so it is not worth building if IELR(1) rejected.
        if method == Method::Lr && k == 1 && methods.is_empty() {
            break;
        }
        let language = Arc::clone(&parser.language);
        let other = Parser::new(language, (method, k), MAX_STATES_TO_REBUILD, &Progress::default());
        if other.is_ok_and(|other| first_error(&other, input, Vec::new()).is_none()) {
            methods.push(method);
        }
    }
    methods
}

/// The table's own parse, stopped at some moment before its error.
struct TableParse {
    stack: Vec<StateId>,
    /// The index of the lookahead token.
    position: usize,
    moment: usize,
}

/// The three searches, for one input that a bottom-up table rejects.
struct MembershipSearch<'a> {
    parser: &'a Arc<Parser>,
    input: &'a Arc<Input>,
    /// The index of the token that the table rejects.
    error: usize,
    bounds: Bounds,
}

impl MembershipSearch<'_> {
    fn decide(&self) -> Membership {
        // Search 1, between two checks that need no search.
        let is_unknown_text = |index| self.terminal(index) == TerminalId::UNKNOWN;
        if self.parser.table.conflicts().is_empty()
            || self.is_refuted_near_error()
            || (self.error..self.input.tokens.len()).any(is_unknown_text)
        {
            return Membership::NotASentence;
        }

        // Search 2. All parses agree with the table's own up to its first conflict.
        let Bounds { near_tokens, exact_tokens, near_work, total_work } = self.bounds;
        let mut work_left = total_work;
        let mut parse = TableParse { stack: vec![StateId::START], position: 0, moment: 0 };
        self.advance_to_conflict(&mut parse, 0);
        if self.error - parse.position < exact_tokens {
            match self.search_from(&parse, total_work - near_work) {
                Membership::Unknown => work_left = near_work,
                decided => return decided,
            }
        }

        // Search 3. It leaves out the earlier detours, so its failure proves nothing.
        self.advance_to_conflict(&mut parse, self.error.saturating_sub(near_tokens));
        match self.search_from(&parse, work_left) {
            Membership::NotASentence => Membership::Unknown,
            membership => membership,
        }
    }

    fn terminal(&self, index: usize) -> TerminalId {
        self.input.tokens[index].terminal
    }

    /// The k - 1 tokens that the table sees after the token with this index.
    fn lookahead_rest(&self, index: usize) -> Lookahead {
        let later = self.input.tokens[index + 1..].iter().map(|token| token.terminal);
        Lookahead::of(later, self.parser.table.k - 1)
    }

    /// Has `gss` read the token with this index.
    fn read_token(&self, gss: &mut Gss, index: usize) -> ReadOutcome {
        gss.read(Position::new(index), self.terminal(index), self.lookahead_rest(index))
    }

    /// Whether the tokens near the error are rejected whatever stack they start on. An error near
    /// the start of the input is left to the exact search.
    fn is_refuted_near_error(&self) -> bool {
        let Bounds { near_tokens, near_work, .. } = self.bounds;
        let Some(first) = self.error.checked_sub(near_tokens) else { return false };
        let last = (self.error + near_tokens).min(self.input.tokens.len() - 1);
        let mut gss = Gss::from_any_stack(&self.parser.table, self.terminal(first), near_work);
        for index in first + 1..=last {
            match self.read_token(&mut gss, index) {
                ReadOutcome::Shifted => {}
                ReadOutcome::Rejected => return true,
                ReadOutcome::Accepted(_) | ReadOutcome::OutOfWork => return false,
            }
        }
        false
    }

    /// Follows the table until it meets a conflict on the token `first` or a later one, or until it
    /// comes to the rejected token.
    fn advance_to_conflict(&self, parse: &mut TableParse, first: usize) {
        let table = &self.parser.table;
        // This set saves most steps of a long input the search for a conflict in their cell.
        let mut has_conflict = FixedBitSet::with_capacity(table.state_count());
        has_conflict.extend(table.conflicts().iter().map(|conflict| conflict.state.index()));
        while parse.position < self.error {
            let state = parse.stack.top();
            let terminal = self.terminal(parse.position);
            let lookahead_rest = self.lookahead_rest(parse.position);
            if parse.position >= first
                && has_conflict.contains(state.index())
                && table.conflict_at(state, terminal, lookahead_rest).is_some()
            {
                return;
            }
            // With k > 1, the cell can be empty before the rejected token is the current one.
            let Some(action @ (Action::Shift(_) | Action::Reduce(_))) =
                table.decide(state, terminal, lookahead_rest)
            else {
                return;
            };
            parse.stack.apply(table, action);
            if action.consumes_token() {
                parse.position += 1;
            }
            parse.moment += 1;
        }
    }

    /// Searches among all the parses that begin with `start`.
    fn search_from(&self, start: &TableParse, max_work: usize) -> Membership {
        let mut gss = Gss::from_stack(&self.parser.table, &start.stack, max_work);
        // Once past the error, the table alone may well parse the rest, at a fraction of the cost.
        // That is tried 2, 8, 32, … tokens after the error, with the best parse so far. No whole
        // parse can have fewer detours than that one.
        let mut next_try = 2;
        for index in start.position..self.input.tokens.len() {
            let candidate = match self.read_token(&mut gss, index) {
                ReadOutcome::Rejected => return Membership::NotASentence,
                ReadOutcome::OutOfWork => break,
                ReadOutcome::Accepted(steps) => Some(steps),
                ReadOutcome::Shifted if index == self.error + next_try => {
                    next_try *= 4;
                    gss.best_parse_so_far()
                }
                ReadOutcome::Shifted => None,
            };
            if let Some(steps) = candidate
                && let Some(lost) = self.confirm_with_engine(&gss, start, steps)
            {
                return Membership::Lost(lost);
            }
        }
        Membership::Unknown
    }

    /// The detours of `steps`, which follow `start`, if the engine accepts the input with them.
    fn confirm_with_engine(
        &self,
        gss: &Gss,
        start: &TableParse,
        steps: Segment,
    ) -> Option<LostSentence> {
        let (detours, cells) = gss.segments.detours_of(steps, start.moment)?;
        let accepts = first_error(self.parser, self.input, detours.clone()).is_none();
        accepts.then_some(LostSentence { detours, cells, methods: Vec::new() })
    }
}
