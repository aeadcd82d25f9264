//! The number of tokens in a shortest completion, for many stacks that share their lower entries.
//!
//! To finish a stack is to complete an item of its top state, reduce, and finish the stack that
//! results. Recursion on that definition need not end: an item with one symbol before its dot only
//! replaces the top entry, and such items can lead round in a cycle.
//!
//! So the work has two levels. An *exit* is a series of items that replace the top entry, followed
//! by one that shortens the stack or accepts. The exits depend only on the two top states, and are
//! found once for each such pair, by Dijkstra's algorithm. The cost of a stack then follows from
//! the costs of shorter stacks, which are cached.
//!
//! With `E → E + T | T` and `T → ( E ) | n`, the stack `( n` costs 1:
//!
//! ```text
//! stack   cheapest exit                         tokens   leads to
//! ( n     T → n •,  E → T •,  T → ( E • )       1        the stack `T`
//! T       E → T •,  E' → E •                    0        acceptance
//! ```
//!
//! [`completion_moves`](super::completion_moves) also finds shortest completions. That search fixes
//! the next token, but starts afresh for each stack. This one allows any next token and caches
//! across stacks, which makes it cheap enough to be the estimate of an A* search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::shortest::ShortestStrings;
use crate::grammar::{RuleId, Symbol};
use crate::table::{Item, StateId, Table};
use crate::util::index::index_type;

index_type!(
    /// A whole stack in a [`CompletionCosts`]. Equal stacks have the same index.
    StackId
);

/// The top entry of a stack, linked to the stack under it.
#[derive(Clone, Copy)]
struct StackEntry {
    state: StateId,
    below: StackId,
    depth: u32,
    /// The cost of the stack's shortest completion, once that is known.
    cost: Option<u64>,
}

/// A way to shorten a stack, or to accept.
struct StackExit {
    /// The items to complete in turn. The last has more than one symbol before its dot, or belongs
    /// to rule 0.
    items: Vec<Item>,
    /// The cost of the symbols after the dots of all the items.
    cost: u64,
}

/// An item that the shortest completion of a stack completes.
#[derive(Clone, Copy, Debug)]
pub struct OpenItem {
    pub item: Item,
    /// The index in the stack of the entry just before the dot.
    pub top: usize,
}

/// A store of stacks, each with the cost of its shortest completion.
pub struct CompletionCosts<'a> {
    pub table: &'a Table,
    pub shortest: &'a ShortestStrings<'a>,
    entries: Vec<StackEntry>,
    /// The stack that results from pushing a state on a stack.
    successors: FxHashMap<(StackId, StateId), StackId>,
    /// The exits for each pair of top states, with the upper state last.
    exits: FxHashMap<(StateId, StateId), Rc<[StackExit]>>,
    /// A count of the work done so far, which grows with the time spent.
    pub work: usize,
}

impl<'a> CompletionCosts<'a> {
    /// The stack that holds only the start state. Popping it gives the same stack again.
    const BOTTOM: StackId = StackId(0);

    pub fn new(table: &'a Table, shortest: &'a ShortestStrings<'a>) -> Self {
        let bottom =
            StackEntry { state: StateId::START, below: Self::BOTTOM, depth: 1, cost: None };
        Self {
            table,
            shortest,
            entries: vec![bottom],
            successors: FxHashMap::default(),
            exits: FxHashMap::default(),
            work: 0,
        }
    }

    /// The stack that holds `states`, which begin with the start state.
    pub fn intern(&mut self, states: &[StateId]) -> StackId {
        states.iter().skip(1).fold(Self::BOTTOM, |below, &state| self.pushed(below, state))
    }

    pub fn top(&self, stack: StackId) -> StateId {
        self.entries[stack].state
    }

    pub fn depth(&self, stack: StackId) -> usize {
        self.entries[stack].depth as usize
    }

    /// The stack `below` with `state` pushed on it.
    pub fn pushed(&mut self, below: StackId, state: StateId) -> StackId {
        self.work += 1;
        *self.successors.entry((below, state)).or_insert_with(|| {
            let depth = self.entries[below].depth + 1;
            self.entries.push(StackEntry { state, below, depth, cost: None });
            StackId::new(self.entries.len() - 1)
        })
    }

    /// `stack` without its top `count` entries.
    pub fn popped(&self, stack: StackId, count: usize) -> StackId {
        (0..count).fold(stack, |stack, _| self.entries[stack].below)
    }

    /// The fewest tokens with which the grammar finishes `stack`, or `u64::MAX` if it cannot. A
    /// table that has conflicts may need more.
    pub fn cost(&mut self, stack: StackId) -> u64 {
        // Stacks can be very deep, so `pending` stands in for recursion. A stack stays in it until
        // the costs of all the stacks that its exits lead to are known.
        let mut pending = vec![stack];
        while let Some(&current) = pending.last() {
            if self.entries[current].cost.is_some() {
                pending.pop();
                continue;
            }
            let mut least = u64::MAX;
            let mut is_final = true;
            for exit in self.exits(current).iter() {
                let Some(shorter) = self.after_exit(current, exit) else {
                    least = least.min(exit.cost);
                    continue;
                };
                if let Some(rest) = self.entries[shorter].cost {
                    least = least.min(rest.saturating_add(exit.cost));
                } else {
                    pending.push(shorter);
                    is_final = false;
                }
            }
            if is_final {
                self.entries[current].cost = Some(least);
            }
        }
        self.known_cost(stack)
    }

    /// The items that the shortest completion of `stack` completes, innermost first.
    pub fn open_items(&mut self, stack: StackId) -> Vec<OpenItem> {
        // This call caches the cost of every stack that the loop below can come to.
        self.cost(stack);
        let mut open_items = Vec::new();
        let mut remaining = Some(stack);
        while let Some(stack) = remaining {
            let exits = self.exits(stack);
            let priced = exits.iter().map(|exit| {
                let shorter = self.after_exit(stack, exit);
                let rest = shorter.map_or(0, |shorter| self.known_cost(shorter));
                (rest.saturating_add(exit.cost), exit, shorter)
            });
            // A stack has no exit if none of its items can be completed by a string of tokens.
            let Some((_, exit, shorter)) = priced.min_by_key(|&(cost, ..)| cost) else { break };
            let top = self.depth(stack) - 1;
            open_items.extend(exit.items.iter().map(|&item| OpenItem { item, top }));
            remaining = shorter;
        }
        open_items
    }

    fn known_cost(&self, stack: StackId) -> u64 {
        self.entries[stack].cost.expect("`cost` settles a stack and all that its exits lead to")
    }

    fn exits(&mut self, stack: StackId) -> Rc<[StackExit]> {
        let under = self.top(self.popped(stack, 1));
        let top = self.top(stack);
        let find = || find_exits(self.table, self.shortest, under, top, &mut self.work).into();
        Rc::clone(self.exits.entry((under, top)).or_insert_with(find))
    }

    /// The stack that `exit` leads to from `stack`, or `None` if the exit accepts.
    fn after_exit(&mut self, stack: StackId, exit: &StackExit) -> Option<StackId> {
        let item = exit.items.last().expect("an exit has at least one item");
        if item.rule == RuleId::START {
            return None;
        }
        let below = self.popped(stack, item.dot as usize);
        let lhs = Symbol::Nonterminal(self.table.grammar.rules[item.rule].lhs);
        Some(self.pushed(below, self.table.known_successor(self.top(below), lhs)))
    }
}

/// An item that [`find_exits`] has queued.
struct QueuedItem {
    item: Item,
    /// The index of the queued item that is completed just before this one.
    previous: Option<usize>,
}

/// The exits of a stack that has the state `top` on the state `under`. Only the cheapest is kept
/// for each number of entries popped and each nonterminal reduced to.
fn find_exits(
    table: &Table,
    shortest: &ShortestStrings,
    under: StateId,
    top: StateId,
    work: &mut usize,
) -> Vec<StackExit> {
    let grammar = &*table.grammar;
    let mut queued: Vec<QueuedItem> = Vec::new();
    let mut queue = BinaryHeap::new();
    let enqueue_kernel =
        |queued: &mut Vec<QueuedItem>, queue: &mut BinaryHeap<_>, state, cost: u64, previous| {
            for &item in table.kernel(state) {
                if let Some(rest) = shortest.cost(item.rest(grammar)) {
                    queue.push(Reverse((cost.saturating_add(rest), queued.len())));
                    queued.push(QueuedItem { item, previous });
                }
            }
        };
    enqueue_kernel(&mut queued, &mut queue, top, 0, None);

    let mut settled = FxHashSet::default();
    let mut exits = Vec::new();
    while let Some(Reverse((cost, index))) = queue.pop() {
        let item = queued[index].item;
        let lhs = grammar.rules[item.rule].lhs;
        if !settled.insert((item.dot, lhs)) {
            continue;
        }
        if item.dot == 1 && item.rule != RuleId::START {
            // The reduction only replaces the top entry, so the search goes on from the new state.
            let state = table.known_successor(under, Symbol::Nonterminal(lhs));
            enqueue_kernel(&mut queued, &mut queue, state, cost, Some(index));
        } else {
            let chain = std::iter::successors(Some(index), |&index| queued[index].previous);
            let mut items: Vec<Item> = chain.map(|index| queued[index].item).collect();
            items.reverse();
            exits.push(StackExit { items, cost });
        }
    }
    *work += queued.len();
    exits
}
