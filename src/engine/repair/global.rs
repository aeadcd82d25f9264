//! Global recovery and panic mode as steps: the probes at each position, each token skipped, and the
//! restart.

use crate::engine::machine::Phase;
use crate::engine::machine::step::Sink;
use crate::engine::stack::Stack;
use crate::engine::stack::fork::Fork;
use crate::engine::{Halt, Machine, Repair, Step};
use crate::grammar::{Symbol, TerminalId};
use crate::repair::Strategy;
use crate::repair::global::RestartAttempt;

impl Machine {
    pub(crate) fn begin_recovery(&mut self) {
        self.failures.begin(self.unchanged_since_recovery);
        self.unchanged_since_recovery = self.stack.len();
        self.phase = Phase::Recovering;
    }

    pub(crate) fn try_restart(&mut self, sink: &mut impl Sink) {
        let terminal = self.tape.terminal(self.position);
        let mut found = None;
        if self.settings.restarts_on(terminal) {
            let positions = self.tape.remaining(self.position).take(self.settings.validated());
            let string: Vec<TerminalId> = positions.map(|it| self.tape.terminal(it)).collect();
            let fork = Fork::new(&self.parser.table, &self.shortcuts, &self.stack);
            let takes = |probe: RestartAttempt| {
                let state =
                    self.stack[(self.stack.len() - 1).saturating_sub(probe.popped as usize)];
                sink.step(Step::Probe(probe, state), self.stack.top(), self.position);
                self.judge.takes(probe.stops_at.is_none())
            };
            let assumes = self.settings.strategy != Strategy::Panic;
            found = self.failures.search(&fork, &string, assumes, takes);
        }
        match found {
            Some(probe) => self.restart(probe, sink),
            // In global recovery, only if a precedence has taken the accepting action out of the table.
            None if terminal == TerminalId::END => self.end(Step::Halt(Halt::EndOfInput), sink),
            None => self.skip(sink),
        }
    }

    pub(crate) fn skip(&mut self, sink: &mut impl Sink) {
        self.position = self.tape.next(self.position);
        self.emit(Step::Skip, sink);
    }

    fn pass(&mut self) {
        self.stack.pass(&self.parser.table);
        self.unchanged = self.unchanged.min(self.stack.len() - 1);
    }

    fn restart(
        &mut self,
        RestartAttempt { popped, nonterminal, .. }: RestartAttempt,
        sink: &mut impl Sink,
    ) {
        let skipped = self.errors.last().map_or(0, |error| self.position.0 - error.position.0);
        self.set_trial(self.judge.trials - 1);
        self.history.clear();
        self.phase = Phase::Parsing;
        let Some(nonterminal) = nonterminal else {
            self.set_repair(Some(Repair::Panic { popped, skipped }));
            for _ in 0..popped {
                match self.parser.table.is_top_down() {
                    true => self.pass(),
                    false => self.pop(1),
                }
                self.emit(Step::Pop, sink);
            }
            return;
        };
        self.set_repair(Some(Repair::Global { nonterminal, popped, skipped }));
        self.pop(popped as usize);
        if self.parser.table.is_top_down() {
            self.pass();
        } else {
            let symbol = Symbol::Nonterminal(nonterminal);
            let pair =
                self.stack.replace(0, self.parser.table.sure_successor(self.stack.top(), symbol));
            self.bypass(pair);
        }
        self.emit(Step::Recover { popped, nonterminal }, sink);
    }
}
