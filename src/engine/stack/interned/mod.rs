//! Hash-consed stacks for ranked repair.
//!
//! Ranking follows thousands of trial parses, and most of them soon reach the same stack as
//! another. Here a stack is a node that points to the stack under it, and equal stacks are one
//! node. So two parses are seen to have merged by comparing two numbers.
//!
//! ```text
//! id + id *          both reduce to the stack 0 E + T *,
//! id + ( id ) *      and, on one line of input, get the same StackId
//! ```
//!
//! [`InternedStacks`] is the fast form, for LR tables with one token of lookahead.
//! [`GeneralStacks`] wraps it for every other table.

mod general;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Fork, LoopGuard, Stack, TopStates};
use crate::grammar::{Symbol, TerminalId};
use crate::repair::TrialParse;
use crate::repair::ranked::{Anchor, Shifted, StackId, Stacks};
use crate::table::{Action, StateId, Table};

pub use general::GeneralStacks;

/// The height of a band, in stack entries: see `run` for how bands are used to cache long runs.
const BAND: u32 = 32;

/// The top entry of an interned stack.
#[derive(Clone, Copy)]
struct StackNode {
    below: StackId,
    state: StateId,
    /// The indentation of the line of the nearest token at or under this entry.
    anchor: Anchor,
    depth: u32,
}

/// A point in a run of reductions on `terminal`: the stack is `below`, with `top` above it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ReductionKey {
    below: StackId,
    top: StateId,
    terminal: TerminalId,
}

/// The end of a successful run of reductions: the terminal is shifted on `below`, to state `next`.
#[derive(Clone, Copy)]
struct ReadyToShift {
    below: StackId,
    next: StateId,
}

/// The arguments of a call of [`Stacks::feed`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FeedKey {
    stack: StackId,
    terminal: TerminalId,
    indent: u16,
}

/// The stacks of one ranking.
///
/// The parser's own stack, here called the *base*, is not copied: a [`StackId`] of n, up to the
/// depth of the base, stands for its first n entries. Higher numbers are those of `nodes`.
pub struct InternedStacks<'a> {
    table: &'a Table,
    base: Fork<'a>,
    nodes: Vec<StackNode>,
    /// The number of each node, by its `below` and `state`, packed in one word, and its anchor.
    ids: FxHashMap<(u64, Anchor), StackId>,
    /// How long runs of reductions ended. `None` is an error.
    long_runs: FxHashMap<ReductionKey, Option<ReadyToShift>>,
    /// The points of the current run that `long_runs` lacks. A field, to reuse its allocation.
    uncached: Vec<ReductionKey>,
    /// A direct-mapped cache of `feed` results, small enough to stay in the CPU cache.
    feed_cache: Vec<Option<(FeedKey, Option<Shifted>)>>,
}

impl<'a> InternedStacks<'a> {
    /// A set that holds the stack of `fork`, and the number of that stack. `editable_tokens`, the
    /// number of tokens that the ranking may edit, only sizes a cache.
    pub fn new(fork: &Fork<'a>, editable_tokens: usize) -> (Self, StackId) {
        let cache_size = (2 * editable_tokens).clamp(32, 1024).next_power_of_two();
        let mut stacks = Self {
            table: fork.table,
            base: fork.shared_prefix(fork.shared().len()),
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            long_runs: FxHashMap::default(),
            uncached: Vec::new(),
            feed_cache: vec![None; cache_size],
        };
        let stack = stacks.intern_fork(fork);
        (stacks, stack)
    }

    fn base_depth(&self) -> usize {
        self.base.shared().len()
    }

    #[inline]
    fn node(&self, stack: StackId) -> StackNode {
        match stack.index().checked_sub(self.base_depth() + 1) {
            Some(index) => self.nodes[index],
            None => StackNode {
                below: StackId(stack.0 - 1),
                state: self.base.shared()[stack.index() - 1],
                anchor: if stack.0 == 1 { Anchor::Margin } else { Anchor::Unknown },
                depth: stack.0,
            },
        }
    }

    /// The stack `below` with `state` on top. A nonterminal has no `anchor` of its own, and
    /// inherits the anchor of the entry under it.
    fn push(&mut self, below: StackId, state: StateId, anchor: Option<Anchor>) -> StackId {
        let under = self.node(below);
        let anchor = anchor.unwrap_or(under.anchor);
        let key = (u64::from(below.0) << 32 | u64::from(state.0), anchor);
        let new_id = StackId::new(self.base_depth() + 1 + self.nodes.len());
        *self.ids.entry(key).or_insert_with(|| {
            self.nodes.push(StackNode { below, state, anchor, depth: under.depth + 1 });
            new_id
        })
    }

    /// `stack` without its top `count` entries.
    #[inline]
    fn pop(&self, stack: StackId, count: usize) -> StackId {
        (0..count).fold(stack, |stack, _| self.node(stack).below)
    }

    /// The number of the stack of `fork`, which must be a fork of the base.
    fn intern_fork(&mut self, fork: &Fork) -> StackId {
        let mut stack = StackId::new(fork.shared().len());
        for &state in fork.pushed() {
            let anchor = match self.table.accessing_symbol(state) {
                Some(Symbol::Terminal(_)) => Some(Anchor::Unknown),
                _ => None,
            };
            stack = self.push(stack, state, anchor);
        }
        stack
    }

    /// Finishes a run that has descended into the base. A fork does that, because the cache of the
    /// forks outlives this ranking.
    fn reduce_in_base(&mut self, from: ReductionKey) -> Option<ReadyToShift> {
        let mut fork = self.base.shared_prefix(from.below.index());
        fork.push(from.top);
        if !fork.feed(from.terminal) {
            return None;
        }
        let next = fork.top();
        fork.pop(1);
        Some(ReadyToShift { below: self.intern_fork(&fork), next })
    }

    /// Makes the reductions on `terminal`, or returns `None` if they end in an error. Lowers `kept`
    /// to a number of entries that they leave untouched.
    ///
    /// This is the loop of `run_until_shift`, except that it interns the top state only if that
    /// state stays on the stack. Most are popped by the next reduction.
    fn reduce(
        &mut self,
        stack: StackId,
        terminal: TerminalId,
        kept: &mut u32,
    ) -> Option<ReadyToShift> {
        // The stack is `below`, whose node is `under`, and then `top` once a move has been made.
        let mut below = stack;
        let mut under = self.node(below);
        let mut top = None;
        let mut guard = LoopGuard::default();
        let result = loop {
            let state = top.unwrap_or(under.state);
            let (length, symbol) = match self.table.action(state, terminal) {
                Action::Error => break None,
                // Bison's automata shift `$` before they accept.
                Action::Shift(_) if terminal == TerminalId::END => (0, Symbol::Terminal(terminal)),
                Action::Reduce(rule) => {
                    let rule = &self.table.grammar.rules[rule];
                    // A parse that an action rejects must not merge with one that goes through.
                    if rule.rejects() {
                        break None;
                    }
                    (rule.rhs.len(), Symbol::Nonterminal(rule.lhs))
                }
                shift_or_accept => {
                    let below = top.map_or(below, |top| self.push(below, top, None));
                    let next = if let Action::Shift(next) = shift_or_accept { next } else { state };
                    break Some(ReadyToShift { below, next });
                }
            };

            // Pop `length` entries, and take the transition on `symbol`.
            let band = under.depth / BAND;
            below = match (top, length) {
                (Some(top), 0) => self.push(below, top, None),
                // A `top` is one of the entries popped, but it was never interned.
                _ => self.pop(below, length - usize::from(top.is_some())),
            };
            under = self.node(below);
            let state = self.table.known_successor(under.state, symbol);
            top = Some(state);
            *kept = under.depth.min(*kept);

            // In a lower band, the rest of the run may be known. How far down it goes is not.
            if under.depth / BAND < band {
                *kept = 0;
                let key = ReductionKey { below, top: state, terminal };
                if below.index() < self.base_depth() {
                    break self.reduce_in_base(key);
                }
                if let Some(&known) = self.long_runs.get(&key) {
                    break known;
                }
                self.uncached.push(key);
            }
            let states = TopStates { under: under.state, top: state };
            if guard.after_move(states, under.depth as usize + 1).is_some() {
                break None;
            }
        };
        if !self.uncached.is_empty() {
            self.long_runs.extend(self.uncached.drain(..).map(|key| (key, result)));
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
        let key = FeedKey { stack, terminal, indent };
        let slot = FxBuildHasher.hash_one(key) as usize & (self.feed_cache.len() - 1);
        if let Some((cached_key, shifted)) = self.feed_cache[slot]
            && cached_key == key
        {
            return shifted;
        }
        let mut kept = self.node(stack).depth;
        let ready = self.reduce(stack, terminal, &mut kept);
        let shifted = ready.map(|ReadyToShift { below, next }| Shifted {
            below,
            depth: self.node(below).depth,
            untouched_depth: kept,
            stack: self.push(below, next, Some(Anchor::Line(indent))),
            anchor: self.node(below).anchor,
            begins_construct: self.table.kernel(next).iter().all(|item| item.dot == 1),
        });
        self.feed_cache[slot] = Some((key, shifted));
        shifted
    }

    fn rebase(&mut self, stack: StackId, old_part: StackId, new_part: StackId) -> Option<StackId> {
        if self.node(old_part).state != self.node(new_part).state {
            return None;
        }
        let count = (self.node(stack).depth - self.node(old_part).depth) as usize;
        let from_top =
            std::iter::successors(Some(self.node(stack)), |node| Some(self.node(node.below)));
        let moved: SmallVec<[StackNode; 16]> = from_top.take(count).collect();
        let mut grafted = new_part;
        for node in moved.iter().rev() {
            grafted = self.push(grafted, node.state, Some(node.anchor));
        }
        Some(grafted)
    }
}
