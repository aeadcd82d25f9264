//! The stacks of a ranking for a table that is top-down, or that looks at several tokens.
//!
//! These make their moves as any stack does, on the nodes of a [`Pool`]. They keep no indentation and
//! cannot be grafted, so ranking has less to go by, and spends its work sooner.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{BAND, InternedStacks};
use crate::engine::stack::Stack;
use crate::engine::stack::loop_guard::LoopGuard;
use crate::engine::stack::trial_k::{Refusal, TrialStack};
use crate::grammar::{Lookahead, TerminalId};
use crate::repair::ranked::{Anchor, Shifted, StackId, Stacks};
use crate::table::{Action, StateId};

/// Where a long run of moves ends, and how.
type Arrival = (StackId, Result<(), Refusal>);

pub struct GeneralStacks<'a> {
    pool: RefCell<InternedStacks<'a>>,
    runs: RefCell<FxHashMap<(StackId, TerminalId, Lookahead), Arrival>>,
    /// What ranking knows as a stack is one of the pool's, with the tokens that wait.
    parsers: Vec<(StackId, Lookahead)>,
    ids: FxHashMap<(StackId, Lookahead), StackId>,
}

impl<'a> GeneralStacks<'a> {
    pub fn new(pool: InternedStacks<'a>, stack: StackId, waiting: Lookahead) -> (Self, StackId) {
        let (runs, parsers, ids) = Default::default();
        let mut plain = Self { pool: RefCell::new(pool), runs, parsers, ids };
        let stack = plain.number((stack, waiting));
        (plain, stack)
    }

    fn number(&mut self, parser: (StackId, Lookahead)) -> StackId {
        *self.ids.entry(parser).or_insert_with(|| {
            self.parsers.push(parser);
            StackId::new(self.parsers.len() - 1)
        })
    }
}

impl Stacks for GeneralStacks<'_> {
    fn feed(&mut self, below: StackId, terminal: TerminalId, _: u16) -> Option<Shifted> {
        let ((stack, mut waiting), table) = (self.parsers[below], self.pool.get_mut().table);
        let mut cursor = Cursor { owner: self, stack };
        cursor.read_on(table, &mut waiting, terminal).ok()?;
        let stack = cursor.stack;
        let stack = self.number((stack, waiting));
        Some(Shifted { stack, below, depth: 1, kept: 0, anchor: Anchor::Unknown, begins: true })
    }

    fn graft(&mut self, _: StackId, _: StackId, _: StackId) -> Option<StackId> {
        None
    }
}

#[derive(Clone)]
struct Cursor<'a, 'b> {
    owner: &'a GeneralStacks<'b>,
    stack: StackId,
}

impl Stack for Cursor<'_, '_> {
    fn top(&self) -> StateId {
        self.owner.pool.borrow().node(self.stack).state
    }

    fn depth(&self) -> usize {
        self.owner.pool.borrow().node(self.stack).depth as usize
    }

    fn push(&mut self, state: StateId) {
        self.stack = self.owner.pool.borrow_mut().push(self.stack, state, Some(Anchor::Unknown));
    }

    fn pop(&mut self, count: usize) {
        self.stack =
            (0..count).fold(self.stack, |stack, _| self.owner.pool.borrow().node(stack).below);
    }
}

impl Cursor<'_, '_> {
    /// What the rest of a run comes to, if that is known or lies in the parser's own stack.
    fn shortcut(&self, terminal: TerminalId, further: Lookahead) -> Option<Arrival> {
        let mut pool = self.owner.pool.borrow_mut();
        let node = pool.node(self.stack);
        if node.below.index() >= pool.shared().len() {
            return self.owner.runs.borrow().get(&(self.stack, terminal, further)).copied();
        }
        let mut fork = pool.bottom.cut_to(node.below.index());
        fork.push(node.state);
        let result = fork.shift(terminal, further);
        let (shared, pushed) = fork.parts();
        let push = |stack, &state| pool.push(stack, state, Some(Anchor::Unknown));
        Some((pushed.iter().fold(StackId::new(shared.len()), push), result))
    }
}

impl TrialStack for Cursor<'_, '_> {
    fn shift(&mut self, terminal: TerminalId, further: Lookahead) -> Result<(), Refusal> {
        let (table, mut guard, mut passed) =
            (self.owner.pool.borrow().table, LoopGuard::default(), Vec::new());
        let mut lowest = self.depth() / BAND as usize;
        let result = loop {
            let (action, pair) = match table.decide(self.top(), terminal, further) {
                None => break Err(Refusal::Undecided),
                Some(Action::Error) => break Err(Refusal::EmptyCell),
                Some(Action::Accept) => break Ok(()),
                Some(action) => (action, self.make(table, action)),
            };
            if action.reads() && terminal != TerminalId::END {
                break Ok(());
            }
            if guard.after_move(pair, self.depth()).is_some() {
                break Err(Refusal::Loop);
            }
            if self.depth() / (BAND as usize) < lowest {
                lowest = self.depth() / BAND as usize;
                if let Some((stack, result)) = self.shortcut(terminal, further) {
                    self.stack = stack;
                    break result;
                }
                passed.push((self.stack, terminal, further));
            }
        };
        self.owner
            .runs
            .borrow_mut()
            .extend(passed.into_iter().map(|it| (it, (self.stack, result))));
        result
    }
}
