//! The machine's view of the tokens ahead, for a table that looks at several.
//!
//! A wrong token in sight must neither stop the parser early nor lead it astray. So the tokens in sight
//! are tried first. If one cannot continue, the machine does not look at it: it goes the first way that
//! reads those before it, and meets the error there. A correction then puts back the tokens whose moves
//! looked ahead, since it may have changed what they saw.

use super::step::Sink;
use crate::engine::stack::fork::{Fork, ReductionCache};
use crate::engine::stack::trial_k::TrialStack;
use crate::engine::stack::{Move, Stack};
use crate::engine::{Machine, Origin};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::Trial;
use crate::table::Action;

#[derive(Debug, Default)]
pub(crate) struct LookaheadWindow {
    /// The tokens after the current one that a decision may use.
    rest: Lookahead,
    /// Whether a move on the current token has needed any.
    pub used_rest: bool,
    /// How many tokens come before the first that cannot continue, once it is in sight.
    error_in: Option<usize>,
    /// What to do at each undecided cell until then, the last first.
    choices: Vec<Action>,
}

impl Machine {
    /// Takes in the tokens ahead, when a new one has become the lookahead. A parse that is still to take a
    /// detour cannot be tried with the table.
    pub(crate) fn look_ahead(&mut self, will_stray: bool) {
        let (table, sight) = (&self.parser.table, &mut self.sight);
        let window = self.tape.window(self.position, table.lookahead_len());
        sight.error_in = sight.error_in.map(|tokens| tokens - 1);
        if sight.error_in.is_none() && !will_stray {
            let shortcuts = ReductionCache::default();
            let fork = Fork::new(table, &shortcuts, &self.stack);
            let mut trial = fork.clone();
            sight.error_in = window.terminals().position(|terminal| !trial.feed(terminal));
            if let Some(count) = sight.error_in {
                sight.choices = fork
                    .viable_branches(table, window.prefix(count))
                    .next()
                    .map_or_else(Vec::new, |way| way.1);
                sight.choices.reverse();
            }
        }
        let known = window.prefix(sight.error_in.unwrap_or(table.lookahead_len()));
        (sight.rest, sight.used_rest) = (known.split_first().unwrap_or_default().1, false);
    }

    pub(crate) fn decide(&mut self, terminal: TerminalId) -> Action {
        let (table, sight, top) = (&self.parser.table, &mut self.sight, self.stack.top());
        let (options, read) = table.options(top, terminal, sight.rest);
        sight.used_rest |= read > 1 || options.len() > 1;
        let action = if let [only] = options[..] { Some(only) } else { sight.choices.pop() };
        let is_barred = |action: &Action| sight.error_in == Some(0) && action.rule().is_none();
        action.filter(|it| !is_barred(it)).unwrap_or(Action::Error)
    }

    /// After a correction, puts back the tokens whose moves may have seen what it changed.
    pub(crate) fn reconsider(&mut self, sink: &mut impl Sink) {
        let (moves, _) = self.history.unsettled(0, self.parser.table.lookahead_len());
        for _ in 0..moves {
            let Some((made, step)) = self.take_back() else { return };
            if let Move::Shift { position, .. } = made {
                self.position = self.tape.copy(position, Origin::Written, self.position);
            }
            self.emit(step, sink);
        }
    }
}
