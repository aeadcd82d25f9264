//! Where the moves of a compiled parser first differ from those of the table.
//!
//! A replaying machine makes any move that its automaton allows, and halts at one that it does not.
//! The sink here holds each step against the table's cell and against the state that was printed.
//!
//! ```text
//! the trace                   the table, in state 13 on *
//! Shifting token '*'          reduce by e → e + e            the program has another precedence
//! ```
//!
//! A reduction in an empty cell is no difference, since Bison fills such cells with defaults. Nor
//! is a losing action that a GLR parser takes on one of several stacks.

use std::sync::Arc;

use super::{Ending, Replay, ReplayText, TracedAction, TracedMove, TracedParse};
use crate::engine::machine::Sink;
use crate::engine::{Halt, Input, Machine, Parser, Position, Step};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lexer::Token;
use crate::repair::{RepairSettings, Strategy};
use crate::table::{Action, StateId, Table};
use crate::text::{Source, Span};

/// The first step at which a trace and a grammar differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Disagreement {
    /// The number of steps before it.
    pub moment: usize,
    /// The offset in the log of the message that differs.
    pub offset: u32,
    /// The state and the current token before the step.
    pub state: StateId,
    pub position: Position,
    pub difference: Difference,
}

/// What the compiled parser does that the table would not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// It makes another move.
    Move(TracedAction),
    /// It ends in a way that the table does not allow there.
    Ending(Ending),
    /// It makes the same move, but calls the next state `traced`.
    StateNumber { traced: u32, own: StateId },
    /// It reduces by the same rule, but calls it `traced`.
    RuleNumber { traced: u32, own: RuleId },
}

impl Disagreement {
    /// Replays `traced`, whose tokens have these `terminals`, up to its first disagreement.
    pub fn find(
        parser: &Arc<Parser>,
        terminals: impl Iterator<Item = TerminalId>,
        traced: &Arc<TracedParse>,
    ) -> Option<Self> {
        // The machine needs the tokens and the moves, but no text.
        let nothing = Source::new("", "");
        let tokens = terminals.map(|terminal| Token { terminal, span: Span::default() });
        let mut input = Input::new(Arc::clone(&nothing), tokens.collect());
        input.replay = Some(Replay {
            log: nothing,
            traced: Arc::clone(traced),
            number: 1,
            is_requested: false,
            verdicts: Vec::new(),
            disagreement: None,
            text: ReplayText::Written,
        });
        let input = Arc::new(input);
        let settings = RepairSettings { strategy: Strategy::Yacc, ..RepairSettings::default() };
        let mut machine = Machine::new(Arc::clone(parser), Arc::clone(&input), settings);
        let mut comparison = Comparison {
            table: &parser.table,
            tokens: &input.tokens,
            traced,
            moves_seen: 0,
            moment: 0,
            state: StateId::START,
            position: Position(0),
            found: None,
        };
        while !machine.is_done() && comparison.found.is_none() {
            machine.advance(&mut comparison);
        }
        comparison.found
    }
}

/// The sink that compares, with the configuration before the next step.
struct Comparison<'a> {
    table: &'a Table,
    tokens: &'a [Token],
    traced: &'a TracedParse,
    moves_seen: usize,
    moment: usize,
    state: StateId,
    position: Position,
    found: Option<Disagreement>,
}

impl Sink for Comparison<'_> {
    fn step(&mut self, step: Step, top: StateId, position: Position) {
        if self.found.is_none() && step != Step::Pop {
            let Self { moment, state, position, .. } = *self;
            let at =
                |(offset, difference)| Disagreement { moment, offset, state, position, difference };
            self.found = self.compare(step, top).map(at);
            self.moves_seen += 1;
        }
        self.moment += 1;
        self.state = top;
        self.position = position;
    }
}

impl Comparison<'_> {
    /// How `step`, which has left `top` on the stack, differs, and at which offset of the log.
    fn compare(&self, step: Step, top: StateId) -> Option<(u32, Difference)> {
        let Some(&made) = self.traced.moves.get(self.moves_seen) else {
            let ending = (self.traced.end, Difference::Ending(self.traced.ending));
            return (step == Step::Halt(Halt::CannotFollow)).then_some(ending);
        };
        if matches!(step, Step::Halt(_)) || !self.is_in_table(made) {
            return Some((made.offset, Difference::Move(made.action)));
        }
        if let TracedAction::Reduce { rule, number } = made.action
            && rule.0 != number
        {
            return Some((made.offset, Difference::RuleNumber { traced: number, own: rule }));
        }
        let entered = made.state?;
        let difference = Difference::StateNumber { traced: entered.number, own: top };
        (entered.number != top.0 && !self.traced.is_old_wording)
            .then_some((entered.offset, difference))
    }

    /// Whether the table allows `made`, which the machine has been able to make.
    fn is_in_table(&self, made: TracedMove) -> bool {
        let terminal = self.tokens[self.position.index()].terminal;
        let is_unread = !self.traced.has_read_end && self.position.index() + 1 == self.tokens.len();
        let target = || self.table.transition_target(self.state, Symbol::Terminal(terminal));
        let action = match made.action {
            TracedAction::Reduce { rule, .. } if !is_unread => Action::Reduce(rule),
            TracedAction::Shift => target().map_or(Action::Error, Action::Shift),
            _ => return true,
        };
        match self.table.conflict(self.state, terminal) {
            Some(conflict) if made.is_split && !conflict.is_settled() => {
                conflict.chosen == action || conflict.losers.contains(&action)
            }
            Some(conflict) => conflict.chosen == action,
            None => [action, Action::Error].contains(&self.table.action(self.state, terminal)),
        }
    }
}
