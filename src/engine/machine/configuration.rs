//! The parser's configuration: its stack and its place in the input, with the latest moves that led
//! there.

use super::history::History;
use super::lookahead::LookaheadWindow;
use super::{DoubtfulReduction, Sink, Step};
use crate::engine::stack::{Fork, Move, ReductionCache, Stack, TopStates};
use crate::engine::{Origin, Position, Tape};
use crate::grammar::{Lookahead, RuleId};
use crate::optimize::StageRunner;
use crate::table::{StateId, Table};

/// Where a parse stands. The driver moves it forwards, and a repair also moves it back.
///
/// Two caches hold facts about the bottom of the stack: the [`ReductionCache`] here, and global
/// recovery's record of failed restarts. So whatever pops `stack` must either use the methods here
/// or call [`record`](Self::record) afterwards. Both keep track of how much of it is unchanged.
pub struct Configuration {
    pub stack: Vec<StateId>,
    /// The current token.
    pub position: Position,
    pub history: History,
    pub lookahead: LookaheadWindow,
    /// The reductions made, and not taken back, whose actions may change the verdict.
    pub doubtful_reductions: Vec<DoubtfulReduction>,
    reduction_cache: ReductionCache,
    /// How many entries have stayed on the stack since the last call of `drop_stale_runs`.
    unchanged_depth: usize,
    /// How many entries stayed on the stack from the start of the last recovery up to that call.
    unchanged_depth_since_recovery: usize,
}

impl Configuration {
    /// The configuration at the start of an input of `token_count` tokens.
    pub fn new(token_count: usize) -> Self {
        Self {
            stack: vec![StateId::START],
            position: Position(0),
            history: History::new(token_count),
            lookahead: LookaheadWindow::default(),
            doubtful_reductions: Vec::new(),
            reduction_cache: ReductionCache::default(),
            unchanged_depth: 0,
            unchanged_depth_since_recovery: 0,
        }
    }

    /// Hands `step` to `sink`, as the step that has led to this configuration.
    #[inline]
    pub fn emit(&self, step: Step, sink: &mut impl Sink) {
        sink.step(step, self.stack.top(), self.position);
    }

    /// Adds a move that has just been made on the stack to the history.
    #[inline]
    pub fn record(&mut self, made: Move) {
        self.note_top_changed();
        self.history.record(made);
    }

    #[inline]
    fn note_top_changed(&mut self) {
        self.unchanged_depth = self.unchanged_depth.min(self.stack.len() - 1);
    }

    /// Moves the lookahead window to a token that has just become the current one.
    pub fn slide_lookahead(&mut self, table: &Table, tape: &Tape, is_detour_ahead: bool) {
        let tokens = tape.window(self.position, table.lookahead_len());
        self.lookahead.slide(table, &self.stack, tokens, is_detour_ahead);
    }

    /// After a goto that left `states` on top, reduces by the unit rules that `stage` bypasses.
    /// These reductions are no steps, and the history does not hold them.
    pub fn bypass_unit_rules(
        &mut self,
        table: &Table,
        stage: &StageRunner,
        mut states: TopStates,
    ) -> TopStates {
        while let Some(rule) = stage.bypassed(states.top) {
            states = self.stack.reduce(table, rule);
        }
        states
    }

    /// Pops `count` entries for a recovery, which cannot be undone.
    pub fn pop(&mut self, count: usize) {
        Stack::pop(&mut self.stack, count);
        self.unchanged_depth = self.unchanged_depth.min(self.stack.len());
    }

    /// Moves the dot past the predicted symbol, for a top-down recovery.
    pub fn skip_predicted_symbol(&mut self, table: &Table) {
        self.stack.advance_dot(table);
        self.note_top_changed();
    }

    /// Takes back the last `count` moves, one step each, and goes back in the input with them.
    pub fn undo(&mut self, table: &Table, count: usize, sink: &mut impl Sink) {
        for _ in 0..count {
            let made = self.take_back(table);
            if let Move::Shift { position, .. } = made {
                self.position = position;
            }
            self.emit(undoing_step(made), sink);
        }
    }

    /// After a correction, puts back the tokens whose moves looked ahead at what it changed. Their
    /// old positions lead to the uncorrected input, so they are copied in front of the correction.
    pub fn undo_provisional_tokens(
        &mut self,
        table: &Table,
        tape: &mut Tape,
        is_glr: bool,
        sink: &mut impl Sink,
    ) {
        let provisional = if is_glr {
            self.history.tokens_in_split(0)
        } else {
            self.history.provisional_tokens(0, table.lookahead_len())
        };
        for _ in 0..provisional.moves {
            let made = self.take_back(table);
            if let Move::Shift { position, .. } = made {
                self.position = tape.copy(position, Origin::Written, self.position);
            }
            self.emit(undoing_step(made), sink);
        }
    }

    /// Takes the last move off the stack and the history, but leaves the position as it is.
    fn take_back(&mut self, table: &Table) -> Move {
        let made = self.history.pop().expect("only moves in the history are undone");
        self.note_top_changed();
        self.stack.take_back(table, made);
        if let Some(rule) = made.rule() {
            self.forget_doubt(table, rule);
        }
        made
    }

    /// Forgets the latest reduction by `rule` if it is doubtful, now that it is taken back. If its
    /// action may hide an error, the doubt stays: the compiled parser has run that action.
    fn forget_doubt(&mut self, table: &Table, rule: RuleId) {
        let doubt = table.grammar.rules[rule].code.as_ref().and_then(|code| code.doubt.as_ref());
        if doubt.is_some_and(|doubt| !doubt.may_hide_error)
            && let Some(index) = self.doubtful_reductions.iter().rposition(|it| it.rule == rule)
        {
            self.doubtful_reductions.remove(index);
        }
    }

    /// Drops the cached runs of reductions that depend on stack entries popped since the last call.
    /// This must come before a fork is made, if the parser has moved.
    pub fn drop_stale_cached_reductions(&mut self) {
        self.reduction_cache.truncate(self.unchanged_depth);
        self.unchanged_depth_since_recovery =
            self.unchanged_depth_since_recovery.min(self.unchanged_depth);
        self.unchanged_depth = self.stack.len();
    }

    /// Notes that a recovery starts, and returns how many entries have stayed on the stack since
    /// the previous one started.
    pub fn note_recovery(&mut self) -> usize {
        std::mem::replace(&mut self.unchanged_depth_since_recovery, self.stack.len())
    }

    /// A fork of the stack as it is.
    pub fn fork<'a>(&'a self, table: &'a Table) -> Fork<'a> {
        Fork::new(table, &self.reduction_cache, &self.stack)
    }

    /// A fork of the parser as it was `moves` moves ago, which must be just after a shift.
    ///
    /// Nothing in the fork depends on the token that came next. With k > 1, the moves that looked
    /// ahead at that token are taken back too, and their tokens are pending again.
    pub fn fork_before<'a>(&'a self, table: &'a Table, tape: &Tape, moves: usize) -> Fork<'a> {
        let provisional = self.history.provisional_tokens(moves, table.lookahead_len());
        let mut fork = self.fork(table);
        for &made in self.history.last(moves + provisional.moves).iter().rev() {
            fork.take_back(table, made);
        }
        let terminals = provisional.positions.iter().map(|&it| tape.terminal(it));
        fork.pending = Lookahead::of(terminals, table.k);
        fork
    }
}

/// The step that takes back `made`.
fn undoing_step(made: Move) -> Step {
    made.rule().map_or(Step::Unshift, Step::Undo)
}
