//! A trial parse that follows every action at a conflict.
//!
//! A fork follows the table, so it would refuse a candidate that needs a losing action, and would
//! leave the tokens of the other parses out of those expected. This trial is a frontier of a
//! graph-structured stack. Its copies share the graph, to which reading only adds.
//!
//! ```text
//! S → P x y | Q x z      P → a      Q → a
//!
//! after a x      a fork takes y; this trial takes y and z
//! ```

use std::cell::RefCell;
use std::rc::Rc;

use super::{MAX_SPLIT_WORK, work_for};
use crate::engine::gss::{Frontier, Gss, ReadOutcome};
use crate::engine::{Fork, Position};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::TrialParse;
use crate::table::{Losers, Table};

#[derive(Clone)]
pub struct GlrTrial<'a> {
    gss: Rc<RefCell<Gss<'a>>>,
    frontier: Frontier,
    max_work: usize,
}

impl<'a> GlrTrial<'a> {
    /// A trial from the stack of `fork` that has been fed `terminals`.
    pub fn after(
        table: &'a Table,
        losers: Losers,
        fork: &Fork<'a>,
        terminals: &[TerminalId],
    ) -> Self {
        let mut trial = Self::new(table, losers, fork, terminals.len());
        trial.feed_string(terminals);
        trial
    }

    /// A trial from the stack of `fork`, with enough work to be fed `token_count` tokens in a row.
    pub fn new(table: &'a Table, losers: Losers, fork: &Fork<'a>, token_count: usize) -> Self {
        let max_work = work_for(token_count).min(MAX_SPLIT_WORK);
        let mut gss = Gss::from_parts(table, fork.shared(), fork.pushed(), max_work);
        gss.losers = losers;
        Self { frontier: gss.frontier.clone(), gss: Rc::new(RefCell::new(gss)), max_work }
    }

    /// The work that this trial and its copies have done.
    pub fn work_done(&self) -> usize {
        self.max_work - self.gss.borrow().work_left
    }

    /// Whether the trial has reached its bound, at which it refuses every terminal.
    pub fn is_out_of_work(&self) -> bool {
        self.work_done() == self.max_work
    }
}

impl TrialParse for GlrTrial<'_> {
    fn feed(&mut self, terminal: TerminalId) -> bool {
        let mut gss = self.gss.borrow_mut();
        gss.frontier = std::mem::take(&mut self.frontier);
        // The position only labels the detours, which a trial does not look at.
        let outcome = gss.read(Position(0), terminal, Lookahead::EMPTY);
        self.frontier = std::mem::take(&mut gss.frontier);
        matches!(outcome, ReadOutcome::Shifted | ReadOutcome::Accepted(_))
    }
}
