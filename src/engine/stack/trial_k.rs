//! Reading one token at a time with a table that looks at several.
//!
//! Repair asks of each token whether the input can go on with it. An LR(k) or LL(k) parser cannot shift a
//! token until it has seen the next k - 1, so in a trial those tokens *wait*. A token is taken if, whatever
//! is still to come, there is a *way* to shift all that wait: a choice of action at each cell that the known
//! tokens leave undecided. That finds an error at the first token that cannot continue, for any k.

use std::collections::VecDeque;

use super::Stack;
use crate::grammar::{Lookahead, TerminalId};
use crate::table::{Action, Table};

/// The undecided cells that one search for a way may branch at. Only conflicts can lead to many.
const MOST_BRANCHINGS: usize = 1000;

/// Why a terminal is not shifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    EmptyCell,
    Loop,
    /// The action of the top state depends on tokens that are not known.
    Undecided,
}

/// A stack that can be forked, and run on.
pub trait TrialStack: Stack + Clone {
    /// Moves until `terminal` is shifted or accepted, knowing only that `further` follows it.
    fn shift(&mut self, terminal: TerminalId, further: Lookahead) -> Result<(), Refusal>;

    /// Adds `terminal` to the tokens that wait, and shifts those for which enough is known.
    fn read_on(
        &mut self,
        table: &Table,
        waiting: &mut Lookahead,
        terminal: TerminalId,
    ) -> Result<(), Refusal> {
        if table.lookahead_len() == 1 {
            return self.shift(terminal, Lookahead::EMPTY);
        }
        *waiting = waiting.and(terminal);
        while let Some((first, further)) =
            waiting.split_first().filter(|_| waiting.is_full(table.lookahead_len()))
        {
            self.shift(first, further)?;
            *waiting = further;
        }
        self.clone().viable_branches(table, *waiting).next().map(drop).ok_or(Refusal::EmptyCell)
    }

    /// Each stack that shifting all of `tokens` can lead to, with the choices made on the way.
    fn viable_branches(
        self,
        table: &Table,
        tokens: Lookahead,
    ) -> impl Iterator<Item = (Self, Vec<Action>)> {
        let (mut open, mut branchings) = (VecDeque::from([(self, tokens, Vec::new())]), 0);
        std::iter::from_fn(move || {
            while let Some((mut stack, tokens, choices)) = open.pop_front() {
                let Some((first, further)) = tokens.split_first() else {
                    return Some((stack, choices));
                };
                match stack.shift(first, further) {
                    Ok(()) => open.push_front((stack, further, choices)),
                    Err(Refusal::Undecided) if branchings < MOST_BRANCHINGS => {
                        branchings += 1;
                        let (options, _) = table.options(stack.top(), first, further);
                        for action in options.into_iter().filter(|&it| it != Action::Error) {
                            let (mut branch, choices) =
                                (stack.clone(), [&choices[..], &[action]].concat());
                            branch.make(table, action);
                            // A branch that reads nothing may go round for ever, so it waits its turn.
                            match action.reads() {
                                true => open.push_front((branch, further, choices)),
                                false => open.push_back((branch, tokens, choices)),
                            }
                        }
                    }
                    Err(_) => {}
                }
            }
            None
        })
    }
}
