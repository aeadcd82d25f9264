//! The stacks that a parse can go on to, and how many tokens the grammar needs to finish each.
//!
//! To finish a stack is to complete one of its top state's items, reduce, and finish what is left.
//! An item with one symbol before its dot only replaces the top entry, and may lead round in a
//! circle; so the cheapest *exits* from each pair of top states, which do shorten the stack, are
//! found once, by Dijkstra's algorithm. The cost of a stack then follows from those of shorter ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::search::shortest::ShortestStrings;
use crate::grammar::{RuleId, Symbol};
use crate::table::{Item, StateId, Table};
use crate::util::index::index_type;

index_type!(
    /// A whole stack. Equal stacks have the same index.
    StackId
);

#[derive(Clone, Copy)]
struct StackEntry {
    state: StateId,
    below: StackId,
    depth: u32,
    cost: Option<u64>,
}

struct Exit {
    /// The items to complete in turn. The last has more than one symbol read, or is rule 0's.
    items: Vec<Item>,
    cost: u64,
}

/// An item on the way to acceptance, and the index of the entry that its dot follows.
#[derive(Clone, Copy, Debug)]
pub struct OpenItem {
    pub item: Item,
    pub top: usize,
}

pub struct CompletionCosts<'a> {
    pub table: &'a Table,
    pub shortest: &'a ShortestStrings<'a>,
    entries: Vec<StackEntry>,
    known: FxHashMap<(StackId, StateId), StackId>,
    exits: FxHashMap<(StateId, StateId), Rc<[Exit]>>,
    /// Grows with the time spent.
    pub work: usize,
}

impl<'a> CompletionCosts<'a> {
    /// The start state alone. It lies on itself.
    pub const BOTTOM: StackId = StackId(0);

    pub fn new(table: &'a Table, shortest: &'a ShortestStrings<'a>) -> Self {
        let bottom =
            StackEntry { state: StateId::START, below: Self::BOTTOM, depth: 1, cost: None };
        let (known, exits) = (FxHashMap::default(), FxHashMap::default());
        Self { table, shortest, entries: vec![bottom], known, exits, work: 0 }
    }

    pub fn top(&self, stack: StackId) -> StateId {
        self.entries[stack].state
    }

    pub fn depth(&self, stack: StackId) -> usize {
        self.entries[stack].depth as usize
    }

    pub fn pushed(&mut self, below: StackId, state: StateId) -> StackId {
        self.work += 1;
        *self.known.entry((below, state)).or_insert_with(|| {
            let depth = self.entries[below].depth + 1;
            self.entries.push(StackEntry { state, below, depth, cost: None });
            StackId::new(self.entries.len() - 1)
        })
    }

    /// The stack of these states, bottom first.
    pub fn of(&mut self, states: Vec<StateId>) -> StackId {
        states.into_iter().skip(1).fold(Self::BOTTOM, |below, state| self.pushed(below, state))
    }

    pub fn popped(&self, stack: StackId, count: usize) -> StackId {
        (0..count).fold(stack, |stack, _| self.entries[stack].below)
    }

    fn exits(&mut self, stack: StackId) -> Rc<[Exit]> {
        let pair = (self.top(self.popped(stack, 1)), self.top(stack));
        let find = || find_exits(self.table, self.shortest, pair, &mut self.work).into();
        Rc::clone(self.exits.entry(pair).or_insert_with(find))
    }

    /// The stack that an exit leads to, unless it accepts.
    fn beyond(&mut self, stack: StackId, exit: &Exit) -> Option<StackId> {
        let item = exit.items.last().filter(|item| item.rule != RuleId::START)?;
        let below = self.popped(stack, item.dot as usize);
        let symbol = Symbol::Nonterminal(self.table.grammar.rules[item.rule].lhs);
        Some(self.pushed(below, self.table.sure_successor(self.top(below), symbol)))
    }

    /// The fewest tokens with which the grammar finishes `stack`. The table may need more.
    pub fn cost(&mut self, stack: StackId) -> u64 {
        let mut pending = vec![stack];
        while let Some(&next) = pending.last() {
            if self.entries[next].cost.is_some() {
                pending.pop();
                continue;
            }
            let (waiting, mut least) = (pending.len(), u64::MAX);
            for exit in self.exits(next).iter() {
                let beyond = self.beyond(next, exit);
                match beyond.map_or(Some(0), |it| self.entries[it].cost) {
                    Some(rest) => least = least.min(rest.saturating_add(exit.cost)),
                    None => pending.extend(beyond),
                }
            }
            self.entries[next].cost = (pending.len() == waiting).then_some(least);
        }
        self.entries[stack].cost.unwrap_or(u64::MAX)
    }

    /// The items that the cheapest way to finish `stack` completes, innermost first.
    pub fn open_items(&mut self, stack: StackId) -> Vec<OpenItem> {
        self.cost(stack);
        let (mut stages, mut next) = (Vec::new(), Some(stack));
        while let Some(stack) = next {
            let exits = self.exits(stack);
            let priced = exits.iter().map(|exit| {
                let beyond = self.beyond(stack, exit);
                let rest = beyond.and_then(|it| self.entries[it].cost).unwrap_or(0);
                (rest.saturating_add(exit.cost), exit, beyond)
            });
            let Some((_, exit, beyond)) = priced.min_by_key(|it| it.0) else { break };
            let top = self.depth(stack) - 1;
            stages.extend(exit.items.iter().map(|&item| OpenItem { item, top }));
            next = beyond;
        }
        stages
    }
}

/// The cheapest exit for each length popped and each nonterminal reduced to.
fn find_exits(
    table: &Table,
    shortest: &ShortestStrings,
    (under, top): (StateId, StateId),
    work: &mut usize,
) -> Vec<Exit> {
    let grammar = &*table.grammar;
    // Each item offered, with the index of the one before it.
    let mut offered: Vec<(Item, Option<usize>)> = Vec::new();
    let (mut agenda, mut done, mut exits) = (BinaryHeap::new(), FxHashSet::default(), Vec::new());
    let mut reached = Some((top, 0u64, None));
    loop {
        if let Some((state, cost, last)) = reached.take() {
            for &item in table.kernel(state) {
                let Some(rest) = shortest.cost(item.rest(grammar)) else { continue };
                agenda.push(Reverse((cost.saturating_add(rest), offered.len())));
                offered.push((item, last));
            }
        }
        let Some(Reverse((cost, index))) = agenda.pop() else { break };
        let item = offered[index].0;
        let lhs = grammar.rules[item.rule].lhs;
        if !done.insert((item.dot, lhs)) {
            continue;
        }
        if item.dot == 1 && item.rule != RuleId::START {
            let state = table.sure_successor(under, Symbol::Nonterminal(lhs));
            reached = Some((state, cost, Some(index)));
        } else {
            let chain = std::iter::successors(Some(index), |&it| offered[it].1);
            let mut items: Vec<Item> = chain.map(|it| offered[it].0).collect();
            items.reverse();
            exits.push(Exit { items, cost });
        }
    }
    *work += offered.len();
    exits
}
