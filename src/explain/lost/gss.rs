//! Every parse at once, on a graph-structured stack, each with its fewest detours.
//!
//! Backtracking through the losing actions is exponential on `a + a + a + …`, and never ends on a
//! cycle. Here the stacks that have the same state on top after the same tokens share one node, and
//! an edge carries the best route that builds its symbol. A reduction pops one edge at a time, so
//! the work is cubic at worst. On each token the tasks are done in the order of the detours that
//! they need from the start, as in Dijkstra's algorithm: the first route to anything is the best.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::segment::{Cell, Segment, SegmentArena};
use crate::engine::Position;
use crate::grammar::{Lookahead, NonterminalId, Symbol, TerminalId};
use crate::table::{Action, StateId, Table};
use crate::util::index::index_type;

index_type!(
    /// The stacks that have one state on top after some token.
    GssNodeId
);

/// What lies under the bottom of every stack.
const BOTTOM: GssNodeId = GssNodeId(0);

#[derive(Default)]
struct GssNode {
    state: StateId,
    /// The best route from the start.
    reach: Segment,
    edges: SmallVec<[(GssNodeId, Segment); 1]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    /// Put a state on the node.
    Push(GssNodeId, StateId),
    /// Pop this many more entries, from the node down, then read the nonterminal.
    Pop(GssNodeId, u32, NonterminalId),
}

/// What reading a token came to.
pub enum ReadOutcome {
    Shifted,
    Accepted(Segment),
    Rejected,
    OutOfWork,
}

/// The work on one token.
#[derive(Default)]
struct Level {
    position: Position,
    terminal: TerminalId,
    further: Lookahead,
    first_node: GssNodeId,
    tops: FxHashMap<StateId, GssNodeId>,
    tasks: Vec<(Task, Segment)>,
    /// Detours from the start, and an index in `tasks`.
    agenda: BinaryHeap<Reverse<(u32, u32)>>,
    fewest: FxHashMap<Task, u32>,
    /// For each node of this level, the reductions that have passed it, since it may gain edges.
    passed: Vec<SmallVec<[(u32, NonterminalId, Segment); 1]>>,
}

pub struct Gss<'a> {
    table: &'a Table,
    pub routes: SegmentArena,
    nodes: Vec<GssNode>,
    /// The states that wait to be pushed before the next token.
    shifted: Vec<(GssNodeId, StateId, Segment)>,
    level: Level,
    /// If any stack may lie under the floor: the states that each symbol can lead to.
    entered_by: FxHashMap<Symbol, Vec<StateId>>,
    work_left: usize,
}

impl<'a> Gss<'a> {
    fn new(table: &'a Table, work: usize) -> Self {
        Self {
            table,
            routes: SegmentArena::default(),
            nodes: vec![GssNode::default()],
            shifted: Vec::new(),
            level: Level::default(),
            entered_by: FxHashMap::default(),
            work_left: work,
        }
    }

    /// Goes on from one stack.
    pub fn on_stack(table: &'a Table, stack: &[StateId], work: usize) -> Self {
        let (mut graph, none) = (Self::new(table, work), Segment::default());
        for (below, &state) in stack[..stack.len() - 1].iter().enumerate() {
            let edges = smallvec![(GssNodeId::new(below), none)];
            graph.nodes.push(GssNode { state, reach: none, edges });
        }
        graph.shifted.push((GssNodeId::new(stack.len() - 1), stack[stack.len() - 1], none));
        graph
    }

    /// Goes on from every stack that has `terminal` on top, and from some that cannot arise.
    /// What it rejects, no sentence holds.
    pub fn after(table: &'a Table, terminal: TerminalId, work: usize) -> Self {
        let mut graph = Self::new(table, work);
        for state in (0..state_count_with_cut_off(table)).map(StateId::new) {
            if let Some(symbol) = table.accessing_symbol(state) {
                graph.entered_by.entry(symbol).or_default().push(state);
            }
        }
        let states = graph.entered_by.get(&Symbol::Terminal(terminal)).into_iter().flatten();
        graph.shifted.extend(states.map(|&state| (BOTTOM, state, Segment::STEP)));
        graph
    }

    /// The route with the fewest detours among those that have shifted the last token.
    pub fn best_so_far(&mut self) -> Option<Segment> {
        let routes = self.shifted.iter().map(|&(below, _, route)| (self.nodes[below].reach, route));
        let (reach, shift) = routes.min_by_key(|(a, b)| a.detours.saturating_add(b.detours))?;
        Some(self.routes.join(reach, shift))
    }

    pub fn read(
        &mut self,
        position: Position,
        (terminal, further): (TerminalId, Lookahead),
    ) -> ReadOutcome {
        self.begin_level(position, terminal);
        self.level.further = further;
        while let Some(Reverse((_, index))) = self.level.agenda.pop() {
            if self.work_left == 0 {
                return ReadOutcome::OutOfWork;
            }
            let (task, route) = self.level.tasks[index as usize];
            match task {
                _ if route.detours > 0 && self.level.fewest[&task] < route.detours => {}
                Task::Push(below, state) => {
                    let node = self.push(below, state, route);
                    if self.table.action(state, terminal) == Action::Accept {
                        return ReadOutcome::Accepted(self.nodes[node].reach);
                    }
                }
                Task::Pop(node, count, lhs) => self.pop(node, count, lhs, route),
            }
        }
        if self.shifted.is_empty() { ReadOutcome::Rejected } else { ReadOutcome::Shifted }
    }

    fn begin_level(&mut self, position: Position, terminal: TerminalId) {
        // Clearing a map takes as long as it once was large.
        if self.level.fewest.capacity() > 8 * self.level.fewest.len() + 256 {
            self.level = Level::default();
        }
        let level = &mut self.level;
        (level.position, level.terminal) = (position, terminal);
        level.first_node = GssNodeId::new(self.nodes.len());
        level.tops.clear();
        level.tasks.clear();
        level.fewest.clear();
        level.passed.clear();
        for index in 0..self.shifted.len() {
            let (below, state, route) = self.shifted[index];
            self.offer(Task::Push(below, state), route, Segment::default());
        }
        self.shifted.clear();
    }

    /// Plans `task`, which the two routes in a row lead to, unless it is planned at no greater cost.
    fn offer(&mut self, task: Task, first: Segment, second: Segment) {
        self.work_left = self.work_left.saturating_sub(1);
        let detours = first.detours.saturating_add(second.detours);
        match self.level.fewest.entry(task) {
            Entry::Occupied(known) if *known.get() <= detours => return,
            entry => entry.insert_entry(detours),
        };
        let (Task::Push(node, _) | Task::Pop(node, ..)) = task;
        let priority = self.nodes[node].reach.detours.saturating_add(detours);
        self.level.agenda.push(Reverse((priority, self.level.tasks.len() as u32)));
        self.level.tasks.push((task, self.routes.join(first, second)));
    }

    /// What is left of a reduction that has `count` entries to pop at `node`.
    fn reduction(&self, node: GssNodeId, count: u32, lhs: NonterminalId) -> Task {
        match (node, count) {
            (BOTTOM, _) => Task::Pop(BOTTOM, 0, lhs),
            (_, 0) => {
                let symbol = Symbol::Nonterminal(lhs);
                Task::Push(node, self.table.sure_successor(self.nodes[node].state, symbol))
            }
            _ => Task::Pop(node, count, lhs),
        }
    }

    fn push(&mut self, below: GssNodeId, state: StateId, route: Segment) -> GssNodeId {
        let new = GssNodeId::new(self.nodes.len());
        let node = *self.level.tops.entry(state).or_insert(new);
        if node == new {
            let reach = self.routes.join(self.nodes[below].reach, route);
            self.nodes.push(GssNode { state, reach, edges: smallvec![(below, route)] });
            self.level.passed.push(SmallVec::new());
            self.act(node, state);
            return node;
        }
        self.nodes[node].edges.push((below, route));
        let slot = node.index() - self.level.first_node.index();
        for index in 0..self.level.passed[slot].len() {
            let (count, lhs, rest) = self.level.passed[slot][index];
            self.offer(self.reduction(below, count - 1, lhs), route, rest);
        }
        node
    }

    fn pop(&mut self, node: GssNodeId, count: u32, lhs: NonterminalId, rest: Segment) {
        if node == BOTTOM {
            let states = self.entered_by.get(&Symbol::Nonterminal(lhs)).cloned();
            for state in states.into_iter().flatten() {
                self.offer(Task::Push(BOTTOM, state), rest, Segment::default());
            }
        } else if let Some(slot) = node.index().checked_sub(self.level.first_node.index()) {
            self.level.passed[slot].push((count, lhs, rest));
        }
        for index in 0..self.nodes[node].edges.len() {
            let (below, route) = self.nodes[node].edges[index];
            self.offer(self.reduction(below, count - 1, lhs), route, rest);
        }
    }

    /// Starts every action of a new node's cell.
    fn act(&mut self, node: GssNodeId, state: StateId) {
        let (table, Level { terminal, further, .. }) = (self.table, &self.level);
        let conflict = table.conflict_at(state, *terminal, *further);
        self.start(
            node,
            table.decide(state, *terminal, *further).unwrap_or(Action::Error),
            Segment::STEP,
        );
        for &loser in conflict.iter().flat_map(|it| &it.losers) {
            let route = self.routes.detour(Cell { state, position: self.level.position }, loser);
            self.start(node, loser, route);
        }
    }

    fn start(&mut self, node: GssNodeId, action: Action, route: Segment) {
        let task = match action {
            // `$` stays the lookahead once it is shifted.
            Action::Shift(next) if self.level.terminal == TerminalId::END => Task::Push(node, next),
            Action::Shift(next) => return self.shifted.push((node, next, route)),
            Action::Reduce(rule) => {
                let rule = &self.table.grammar.rules[rule];
                self.reduction(node, rule.rhs.len() as u32, rule.lhs)
            }
            _ => return,
        };
        self.offer(task, route, Segment::default());
    }
}

/// The states that only a losing shift leads to come after the others, with no gap.
fn state_count_with_cut_off(table: &Table) -> usize {
    let losers = table.conflicts().iter().flat_map(|conflict| &conflict.losers);
    let past = |action: &Action| if let Action::Shift(to) = action { to.index() + 1 } else { 0 };
    let mut count = losers.map(past).fold(table.state_count(), usize::max);
    let mut next = table.state_count();
    while next < count {
        let targets = table.transitions(StateId::new(next)).iter();
        count = targets.map(|(_, to)| to.index() + 1).fold(count, usize::max);
        next += 1;
    }
    count
}
