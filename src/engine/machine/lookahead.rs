//! The machine's lookahead window, for a table with k > 1.
//!
//! With k > 1, an invalid token enters the lookahead up to k − 1 tokens before it is current. The
//! parser must still shift the valid tokens before it, and report the error at that token. So the
//! tokens in the window are first tried on a fork. If one cannot continue, the machine ignores it,
//! follows the first viable branch that shifts the tokens before it, and meets the error there.
//!
//! ```text
//! S → C d | a G      C → A c      A → a b      G → b F      F → c e      k = 2
//!
//! stack    input
//! a b      c c $     A → a b • reduces on c d, and F → • c e shifts on c e. The cell for c c is
//!                    empty, but the first c is valid, so it is shifted.
//! a b c    c $       The error is reported at the second c, and a model replaces that by d.
//! a b      c d $     The first c is put back, since its shift depended on the token after it.
//! A        c d $     This time the parser reduces.
//! ```

use crate::engine::stack::{Fork, ReductionCache, TrialStack};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::TrialParse;
use crate::table::{Action, StateId, Table};

/// What the machine knows of the tokens after the current one. It stays empty if k = 1.
#[derive(Debug, Default)]
pub struct LookaheadWindow {
    /// The tokens after the current one that a decision may use. They stop before an invalid one.
    rest: Lookahead,
    /// Whether any move on the current token has depended on a later token.
    pub used_later_tokens: bool,
    /// The number of tokens before the first invalid one, once that is in the window.
    tokens_before_error: Option<usize>,
    /// The action to take at each undecided cell before the invalid token, with the next one last.
    planned_actions: Vec<Action>,
}

impl LookaheadWindow {
    /// Moves the window on to `tokens`, whose first has just become the current token.
    ///
    /// A fork follows the table, so it cannot test the tokens while a detour is ahead.
    pub fn slide(
        &mut self,
        table: &Table,
        stack: &[StateId],
        tokens: Lookahead,
        is_detour_ahead: bool,
    ) {
        if let Some(count) = &mut self.tokens_before_error {
            *count -= 1;
        } else if !is_detour_ahead {
            self.look_for_error(table, stack, tokens);
        }
        let valid = tokens.prefix(self.tokens_before_error.unwrap_or(table.lookahead_len()));
        self.rest = match valid.split_first() {
            Some((_, rest)) => rest,
            // The current token is itself the invalid one.
            None => Lookahead::EMPTY,
        };
        self.used_later_tokens = false;
    }

    /// Tries `tokens` on a fork of `stack`. If one is invalid, plans the moves that lead up to it.
    fn look_for_error(&mut self, table: &Table, stack: &[StateId], tokens: Lookahead) {
        let cache = ReductionCache::default();
        let fork = Fork::new(table, &cache, stack);
        let mut trial = fork.clone();
        self.tokens_before_error = tokens.terminals().position(|terminal| !trial.feed(terminal));
        if let Some(count) = self.tokens_before_error {
            let first_branch = fork.viable_branches(table, tokens.prefix(count)).next();
            self.planned_actions = first_branch.map_or_else(Vec::new, |branch| branch.choices);
            self.planned_actions.reverse();
        }
    }

    /// The action of state `top` on `terminal`, the current token, and the rest of the window.
    pub fn action(&mut self, table: &Table, top: StateId, terminal: TerminalId) -> Action {
        let (options, tokens_read) = table.possible_actions(top, terminal, self.rest);
        self.used_later_tokens |= tokens_read > 1 || options.len() > 1;
        let action = match options[..] {
            [only] => only,
            // No action is planned for an undecided cell on the invalid token itself.
            _ => self.planned_actions.pop().unwrap_or(Action::Error),
        };
        // The parser may reduce or predict on the invalid token, but must not shift or accept it.
        if self.tokens_before_error == Some(0) && action.rule().is_none() {
            return Action::Error;
        }
        action
    }
}
