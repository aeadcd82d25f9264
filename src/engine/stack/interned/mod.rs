//! The stacks of a ranking, each stored once.
//!
//! Ranking follows thousands of trial parses, most of which soon meet another. Here a stack is a
//! node that points to the one under it, and equal stacks are one node, so a meeting is seen by
//! comparing two numbers.

mod general;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Stack;
use super::fork::Fork;
use super::loop_guard::LoopGuard;
use crate::grammar::{Symbol, TerminalId};
use crate::repair::Trial;
use crate::repair::ranked::{Anchor, Shifted, StackId, Stacks};
use crate::table::{Action, StateId, Table};

pub use general::GeneralStacks;

/// A run of reductions is remembered from each time that it enters a lower band of this many entries.
const BAND: u32 = 32;

/// A stack, the one state above it, and the terminal fed.
type Departure = (StackId, StateId, TerminalId);
type Feeding = (StackId, TerminalId, u16);

#[derive(Clone, Copy)]
struct Node {
    below: StackId,
    state: StateId,
    anchor: Anchor,
    depth: u32,
}

/// It reads tokens bottom-up, with one of lookahead; for other tables, see [`PlainPool`].
/// The numbers up to the depth of the parser's own stack stand for its parts of that depth.
pub struct InternedStacks<'a> {
    table: &'a Table,
    bottom: Fork<'a>,
    nodes: Vec<Node>,
    /// By the stack below, the state and the anchor.
    ids: FxHashMap<(u64, Anchor), StackId>,
    /// What long runs of reductions came to.
    reduced: FxHashMap<Departure, Option<(StackId, StateId)>>,
    /// What was fed lately. A table that forgets stays in the processor's cache, which pays better.
    recent: Vec<Option<(Feeding, Option<Shifted>)>>,
    passed: Vec<Departure>,
}

impl<'a> InternedStacks<'a> {
    /// A pool, and its number for the stack of `fork`. `tokens` is how many may be edited.
    pub fn new(table: &'a Table, fork: &Fork<'a>, tokens: usize) -> (Self, StackId) {
        let recent = (2 * tokens).clamp(32, 1024);
        let (shared, pushed) = fork.parts();
        let mut pool = Self {
            table,
            bottom: fork.cut_to(shared.len()),
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            reduced: FxHashMap::default(),
            recent: vec![None; recent.next_power_of_two()],
            passed: Vec::new(),
        };
        let stack = pool.adopt(shared.len(), pushed);
        (pool, stack)
    }

    fn shared(&self) -> &[StateId] {
        self.bottom.parts().0
    }

    #[inline]
    fn node(&self, stack: StackId) -> Node {
        match stack.index().checked_sub(self.shared().len() + 1) {
            Some(index) => self.nodes[index],
            None => Node {
                below: StackId(stack.0 - 1),
                state: self.shared()[stack.index() - 1],
                anchor: if stack.0 == 1 { Anchor::Margin } else { Anchor::Unknown },
                depth: stack.0,
            },
        }
    }

    /// A nonterminal has no anchor of its own, and keeps the one under it.
    fn push(&mut self, below: StackId, state: StateId, anchor: Option<Anchor>) -> StackId {
        let under = self.node(below);
        let node =
            Node { below, state, anchor: anchor.unwrap_or(under.anchor), depth: under.depth + 1 };
        let next = StackId::new(self.shared().len() + 1 + self.nodes.len());
        *self
            .ids
            .entry((u64::from(below.0) << 32 | u64::from(state.0), node.anchor))
            .or_insert_with(|| {
                self.nodes.push(node);
                next
            })
    }

    fn adopt(&mut self, shared: usize, pushed: &[StateId]) -> StackId {
        pushed.iter().fold(StackId::new(shared), |stack, &state| {
            let is_token = matches!(self.table.accessing_symbol(state), Some(Symbol::Terminal(_)));
            self.push(stack, state, is_token.then_some(Anchor::Unknown))
        })
    }

    /// Leaves the reductions that go down into the parser's own stack to a fork, which has shortcuts.
    fn reduce_in_bottom(
        &mut self,
        below: StackId,
        top: StateId,
        terminal: TerminalId,
    ) -> Option<(StackId, StateId)> {
        let mut fork = self.bottom.cut_to(below.index());
        fork.push(top);
        fork.feed(terminal).then_some(())?;
        let next = fork.top();
        fork.pop(1);
        let (shared, pushed) = fork.parts();
        Some((self.adopt(shared.len(), pushed), next))
    }

    /// Makes the reductions on `terminal`. Returns the stack, and the state that it is then shifted to.
    /// Lowers `kept` to a depth that they leave untouched.
    fn reduce(
        &mut self,
        mut below: StackId,
        terminal: TerminalId,
        kept: &mut u32,
    ) -> Option<(StackId, StateId)> {
        // The top is stored only if it stays, since most are reduced again at once.
        let (mut top, mut guard) = (None, LoopGuard::default());
        let mut under = self.node(below);
        let result = loop {
            let state = top.unwrap_or(under.state);
            let (length, symbol) = match self.table.action(state, terminal) {
                Action::Error => break None,
                Action::Shift(_) if terminal == TerminalId::END => (0, Symbol::Terminal(terminal)),
                Action::Reduce(rule) => {
                    let rule = &self.table.grammar.rules[rule];
                    (rule.rhs.len(), Symbol::Nonterminal(rule.lhs))
                }
                last => {
                    let stack = top.map_or(below, |top| self.push(below, top, None));
                    break Some((stack, if let Action::Shift(next) = last { next } else { state }));
                }
            };
            let band = under.depth / BAND;
            below = match (top, length) {
                (Some(top), 0) => self.push(below, top, None),
                _ => (usize::from(top.is_some())..length).fold(below, |it, _| self.node(it).below),
            };
            under = self.node(below);
            let state = self.table.sure_successor(under.state, symbol);
            (top, *kept) = (Some(state), under.depth.min(*kept));
            if under.depth / BAND < band {
                *kept = 0;
                if below.index() < self.shared().len() {
                    break self.reduce_in_bottom(below, state, terminal);
                }
                if let Some(&known) = self.reduced.get(&(below, state, terminal)) {
                    break known;
                }
                self.passed.push((below, state, terminal));
            }
            if guard.after_move((under.state, state), under.depth as usize + 1).is_some() {
                break None;
            }
        };
        if !self.passed.is_empty() {
            self.reduced.extend(self.passed.drain(..).map(|departure| (departure, result)));
        }
        result
    }
}

impl Stacks for InternedStacks<'_> {
    #[inline]
    fn feed(&mut self, stack: StackId, terminal: TerminalId, indent: u16) -> Option<Shifted> {
        if self.table.action(self.node(stack).state, terminal) == Action::Error {
            return None;
        }
        let feeding = (stack, terminal, indent);
        let slot = FxBuildHasher.hash_one(feeding) as usize & (self.recent.len() - 1);
        if let Some((_, known)) = self.recent[slot].filter(|it| it.0 == feeding) {
            return known;
        }
        let mut kept = self.node(stack).depth;
        let shifted = self.reduce(stack, terminal, &mut kept).map(|(below, next)| Shifted {
            below,
            depth: self.node(below).depth,
            kept,
            stack: self.push(below, next, Some(Anchor::Line(indent))),
            anchor: self.node(below).anchor,
            begins: self.table.kernel(next).iter().all(|item| item.dot == 1),
        });
        self.recent[slot] = Some((feeding, shifted));
        shifted
    }

    fn graft(&mut self, stack: StackId, base: StackId, other: StackId) -> Option<StackId> {
        if self.node(base).state != self.node(other).state {
            return None;
        }
        let nodes =
            std::iter::successors(Some(self.node(stack)), |node| Some(self.node(node.below)));
        let above: SmallVec<[Node; 16]> =
            nodes.take((self.node(stack).depth - self.node(base).depth) as usize).collect();
        Some(
            above
                .iter()
                .rfold(other, |below, node| self.push(below, node.state, Some(node.anchor))),
        )
    }
}
