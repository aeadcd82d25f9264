//! The parser's stack, and the copies of it on which repairs are tested.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | The [`Stack`] trait, which makes a [`Move`] and takes it back |
//! | `run` | [`run_until_shift`], the loop that every trial parse runs for one token |
//! | `loop_guard` | Detection of a parser that reduces for ever |
//! | `fork` | [`Fork`], a cheap copy of the parser's stack, and its cache of long runs |
//! | `rejecting` | Whether a repair leads into a rule whose action rejects |
//! | `restarts` | The shortened stacks from which a recovery may restart |
//! | `trial_k` | Trial parses with more than one token of lookahead |
//! | `interned` | Hash-consed stacks, for the thousands of trial parses of ranked repair |
//!
//! LR and LL parsers share all of this. An LL stack holds one dotted rule for each rule under way,
//! so each of its moves pushes exactly one state, as an LR move does.

mod fork;
mod interned;
mod loop_guard;
mod rejecting;
mod restarts;
mod run;
mod trial_k;

use super::Position;
use crate::grammar::{Rule, RuleId, Symbol};
use crate::table::{Action, StateId, Table};

pub use fork::{Fork, ReductionCache};
pub use interned::{GeneralStacks, InternedStacks};
pub use loop_guard::LoopGuard;
pub use run::{ShiftFailure, run_until_shift};
pub use trial_k::TrialStack;

/// A move that the parser made, with enough detail to take it back. `from` is the state that was
/// on top before the move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// A shift or, top-down, a match of the token at `position`.
    Shift {
        position: Position,
        from: StateId,
        /// Whether the shift, or an earlier move on the same token, depended on later tokens.
        used_later_tokens: bool,
    },
    Reduce(RuleId),
    Predict {
        rule: RuleId,
        from: StateId,
    },
    /// A shift of `$`, which Bison's automata have. `$` remains the current token.
    ShiftEnd,
}

impl Move {
    /// Whether the move took a token off the input.
    pub fn is_shift(self) -> bool {
        matches!(self, Move::Shift { .. })
    }

    /// The token that the move took off the input.
    #[inline]
    pub fn position(self) -> Option<Position> {
        if let Move::Shift { position, .. } = self { Some(position) } else { None }
    }

    /// The rule that the move reduced or predicted by.
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Move::Reduce(rule) | Move::Predict { rule, .. } => Some(rule),
            Move::Shift { .. } | Move::ShiftEnd => None,
        }
    }
}

/// The state that a move pushed, and the state under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TopStates {
    pub under: StateId,
    pub top: StateId,
}

/// A stack of states that is never empty. Its four basic operations give it all the parser's moves.
pub trait Stack {
    fn top(&self) -> StateId;

    /// The number of entries, including the start state at the bottom.
    fn depth(&self) -> usize;

    fn push(&mut self, state: StateId);

    fn pop(&mut self, count: usize);

    /// Is told of each reduction, before it is made.
    #[inline]
    fn note_reduction(&mut self, _: &Rule) {}

    /// Carries out `action`. `Accept` and `Error` leave the stack as it is.
    #[inline]
    fn apply(&mut self, table: &Table, action: Action) -> TopStates {
        match action {
            Action::Shift(next) => self.enter(next),
            Action::Reduce(rule) => self.reduce(table, rule),
            Action::Predict(rule) => match table.first_ll_item(self.top(), rule) {
                Some(first_item) => {
                    self.pop_if_at_last_symbol(table);
                    self.enter(first_item)
                }
                // An empty rule is complete as soon as it is predicted.
                None => self.advance_dot(table),
            },
            Action::Match => self.advance_dot(table),
            Action::Accept | Action::Error => TopStates { under: self.top(), top: self.top() },
        }
    }

    /// Pushes `top`, which is how every move ends.
    #[inline]
    fn enter(&mut self, top: StateId) -> TopStates {
        let under = self.top();
        self.push(top);
        TopStates { under, top }
    }

    /// Pops the right side of `rule`, and takes the goto on its left side.
    #[inline]
    fn reduce(&mut self, table: &Table, rule: RuleId) -> TopStates {
        let rule = &table.grammar.rules[rule];
        self.note_reduction(rule);
        self.pop(rule.rhs.len());
        self.enter(table.known_successor(self.top(), Symbol::Nonterminal(rule.lhs)))
    }

    /// Moves the dot of a top-down stack past the predicted symbol. If that ends a rule, the rule's
    /// entry is popped and the dot of the entry under it moves. The bottom entry always stays.
    fn advance_dot(&mut self, table: &Table) -> TopStates {
        self.pop_if_at_last_symbol(table);
        let item = self.top();
        if item != StateId::START {
            self.pop(1);
        }
        self.enter(table.next_ll_item(item))
    }

    /// Pops the top entry of a top-down stack if its dot is before the last symbol of its rule.
    /// Once that symbol is under way, the entry has nothing left to predict.
    #[inline]
    fn pop_if_at_last_symbol(&mut self, table: &Table) {
        if table.is_tail_item(self.top()) {
            self.pop(1);
        }
    }

    /// Undoes `last`, the latest move. The states that it popped are recomputed from the table, so
    /// the parser need not save them.
    fn take_back(&mut self, table: &Table, last: Move) {
        let pushed = self.top();
        self.pop(1);
        match last {
            Move::Reduce(rule) => {
                for &symbol in &table.grammar.rules[rule].rhs {
                    let state = table.transition_target(self.top(), symbol);
                    self.push(state.expect("a reduced right side is a path in the automaton"));
                }
            }
            Move::Predict { from, .. } | Move::Shift { from, .. } if table.is_top_down() => {
                let began_rule =
                    last.rule().and_then(|rule| table.first_ll_item(from, rule)).is_some();
                // Any other move advanced a dot. The items of a rule have consecutive numbers, and
                // the item before `S' → S •` is the bottom entry, which was never popped.
                if !began_rule && pushed != table.final_ll_item() {
                    self.push(StateId(pushed.0 - 1));
                }
                if table.is_tail_item(from) {
                    self.push(from);
                }
            }
            // A bottom-up shift popped nothing.
            _ => {}
        }
    }
}

impl Stack for Vec<StateId> {
    #[inline]
    fn top(&self) -> StateId {
        self[self.len() - 1]
    }

    #[inline]
    fn depth(&self) -> usize {
        self.len()
    }

    #[inline]
    fn push(&mut self, state: StateId) {
        Vec::push(self, state);
    }

    #[inline]
    fn pop(&mut self, count: usize) {
        self.truncate(self.len() - count);
    }
}
