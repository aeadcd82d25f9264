//! A generalised LR parser on a graph-structured stack, which finds the parse with fewest detours.
//!
//! Backtracking through the losing actions takes exponential time on `a + a + a + …`, and never
//! ends on a grammar with a cycle. Here all parses advance together, one token at a time. Stacks
//! that have the same state on top after the same tokens share one node. An edge leads from a node
//! to a node under it, and carries the best steps that build the symbol between them.
//!
//! With `%nonassoc <` and `E → E < E | n`, state 4 holds `E → E • < E` and `E → E < E •`. Both
//! actions lose on `<`, so either is a detour. After the input `n < n <`, two stacks share state 3:
//!
//! ```text
//! 0 ←─E─ 1 ←─<─ 3 ←─E─ 4 ←─<─┐        the detour shifts `<`
//! ↑                          3
//! └─────────E───────── 1 ←─<─┘        the detour reduces E → E < E
//! ```
//!
//! A reduction pops one edge at a time, as a task of its own, so the work is cubic at worst. The
//! tasks for one token are done in the order of the detours that they need from the start, as in
//! Dijkstra's algorithm. So the first steps that reach a node or an edge are the best.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::segment::{DetourCell, Segment, SegmentArena};
use crate::engine::Position;
use crate::grammar::{Lookahead, NonterminalId, Symbol, TerminalId};
use crate::table::{Action, StateId, Table};
use crate::util::index::index_type;

index_type!(
    /// A node of the graph-structured stack.
    GssNodeId
);

/// The node under the lowest entry of every stack. In a graph made by [`Gss::from_any_stack`], it
/// stands for all the entries that are not known.
const BOTTOM: GssNodeId = GssNodeId(0);

/// All the stacks that have one state on top after the same tokens.
#[derive(Default)]
struct GssNode {
    state: StateId,
    /// The steps with the fewest detours that lead from the start to this node.
    best_steps: Segment,
    edges: SmallVec<[GssEdge; 1]>,
}

#[derive(Clone, Copy)]
struct GssEdge {
    below: GssNodeId,
    /// The steps that build the symbol between the two nodes.
    steps: Segment,
}

/// A unit of work. Each task comes with the steps that were made since its node was on top.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    /// Push `state` on `node`.
    Push { node: GssNodeId, state: StateId },
    /// Go on with a reduction to `lhs`, which has `count` more entries to pop, from `node` down.
    Pop { node: GssNodeId, count: u32, lhs: NonterminalId },
}

/// A reduction that has come to a node, and goes on down each of the node's edges.
#[derive(Clone, Copy)]
struct PartialReduction {
    /// The number of entries left to pop, including the node itself.
    count: u32,
    lhs: NonterminalId,
    /// The steps since the node was on top, up to and including the reduction.
    steps: Segment,
}

/// The result of reading one token.
pub enum ReadOutcome {
    /// At least one stack shifted the token.
    Shifted,
    /// The input is accepted, by these steps.
    Accepted(Segment),
    /// No stack can take the token.
    Rejected,
    OutOfWork,
}

/// The work on one token. The nodes that are made during it form one level of the graph.
#[derive(Default)]
struct Level {
    position: Position,
    terminal: TerminalId,
    /// With k > 1, the tokens that the table sees after `terminal`.
    lookahead_rest: Lookahead,
    /// The first node of this level. All later nodes belong to it too.
    first_node: GssNodeId,
    node_of_state: FxHashMap<StateId, GssNodeId>,
    tasks: Vec<(Task, Segment)>,
    /// For each task still to do: the detours that it needs from the start, and its index.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// The fewest detours in the steps that each task has been offered with.
    fewest_detours: FxHashMap<Task, u32>,
    /// For each node of this level, the reductions that have gone through it. Such a node may
    /// still gain an edge, and those reductions must then follow that edge too.
    reductions_through: Vec<SmallVec<[PartialReduction; 1]>>,
}

/// A graph-structured stack, with the parser that runs on it.
pub struct Gss<'a> {
    table: &'a Table,
    pub segments: SegmentArena,
    nodes: Vec<GssNode>,
    /// The shifts of the last token read, each as a state and its edge. They begin the next level.
    pending_shifts: Vec<(StateId, GssEdge)>,
    level: Level,
    /// The states that each symbol leads to from any state, which are the possible gotos of a
    /// reduction that reaches [`BOTTOM`]. Only [`from_any_stack`](Self::from_any_stack) fills it.
    states_by_symbol: FxHashMap<Symbol, Vec<StateId>>,
    work_left: usize,
}

impl<'a> Gss<'a> {
    fn new(table: &'a Table, max_work: usize) -> Self {
        Self {
            table,
            segments: SegmentArena::default(),
            nodes: vec![GssNode::default()],
            pending_shifts: Vec::new(),
            level: Level::default(),
            states_by_symbol: FxHashMap::default(),
            work_left: max_work,
        }
    }

    /// A parser that starts from one known stack.
    pub fn from_stack(table: &'a Table, stack: &[StateId], max_work: usize) -> Self {
        let mut gss = Self::new(table, max_work);
        let (&top, lower) = stack.split_last().expect("a stack holds at least the start state");
        let mut edge = GssEdge { below: BOTTOM, steps: Segment::EMPTY };
        for &state in lower {
            gss.nodes.push(GssNode { state, best_steps: Segment::EMPTY, edges: smallvec![edge] });
            edge.below = GssNodeId::new(gss.nodes.len() - 1);
        }
        gss.pending_shifts.push((top, edge));
        gss
    }

    /// A parser that starts from every stack with `terminal` on top, including some that cannot
    /// arise. If it rejects some tokens, then no sentence has those tokens after `terminal`.
    pub fn from_any_stack(table: &'a Table, terminal: TerminalId, max_work: usize) -> Self {
        let mut gss = Self::new(table, max_work);
        for state in (0..state_count_including_cut_off(table)).map(StateId::new) {
            if let Some(symbol) = table.accessing_symbol(state) {
                gss.states_by_symbol.entry(symbol).or_default().push(state);
            }
        }
        let edge = GssEdge { below: BOTTOM, steps: Segment::TABLE_STEP };
        let states = gss.states_by_symbol.get(&Symbol::Terminal(terminal)).into_iter().flatten();
        gss.pending_shifts.extend(states.map(|&state| (state, edge)));
        gss
    }

    /// The steps with the fewest detours among those that have shifted the last token read.
    pub fn best_parse_so_far(&mut self) -> Option<Segment> {
        let shifts = self.pending_shifts.iter().map(|&(_, edge)| edge);
        let best = shifts.min_by_key(|edge| {
            self.nodes[edge.below].best_steps.detour_count.saturating_add(edge.steps.detour_count)
        })?;
        Some(self.segments.join(self.nodes[best.below].best_steps, best.steps))
    }

    /// Makes every possible move on the token at `position`, up to and including its shift.
    pub fn read(
        &mut self,
        position: Position,
        terminal: TerminalId,
        lookahead_rest: Lookahead,
    ) -> ReadOutcome {
        self.begin_level(position, terminal, lookahead_rest);
        while let Some(Reverse((_, index))) = self.level.queue.pop() {
            if self.work_left == 0 {
                return ReadOutcome::OutOfWork;
            }
            let (task, steps) = self.level.tasks[index as usize];
            // A task stays in the queue after it is offered again with fewer detours.
            if steps.detour_count > 0 && self.level.fewest_detours[&task] < steps.detour_count {
                continue;
            }
            match task {
                Task::Push { node: below, state } => {
                    let top = self.push(state, GssEdge { below, steps });
                    if self.table.action(state, terminal) == Action::Accept {
                        return ReadOutcome::Accepted(self.nodes[top].best_steps);
                    }
                }
                Task::Pop { node, count, lhs } => {
                    self.pop(node, PartialReduction { count, lhs, steps });
                }
            }
        }
        if self.pending_shifts.is_empty() { ReadOutcome::Rejected } else { ReadOutcome::Shifted }
    }

    /// Resets the level for a new token, and offers the shifts of the previous token as its tasks.
    fn begin_level(&mut self, position: Position, terminal: TerminalId, lookahead_rest: Lookahead) {
        // Clearing a map takes time in proportion to its capacity, so an oversized one is dropped.
        let fewest_detours = &self.level.fewest_detours;
        if fewest_detours.capacity() > 8 * fewest_detours.len() + 256 {
            self.level = Level::default();
        }
        let level = &mut self.level;
        level.position = position;
        level.terminal = terminal;
        level.lookahead_rest = lookahead_rest;
        level.first_node = GssNodeId::new(self.nodes.len());
        level.node_of_state.clear();
        level.tasks.clear();
        level.fewest_detours.clear();
        level.reductions_through.clear();

        for index in 0..self.pending_shifts.len() {
            let (state, edge) = self.pending_shifts[index];
            self.offer(Task::Push { node: edge.below, state }, edge.steps, Segment::EMPTY);
        }
        self.pending_shifts.clear();
    }

    /// Queues `task` with the steps `first` and then `second`, unless it has already been offered
    /// with no more detours. The steps come in two parts so that a refused offer joins nothing.
    fn offer(&mut self, task: Task, first: Segment, second: Segment) {
        // One task makes many offers, and the bound is only checked between tasks.
        self.work_left = self.work_left.saturating_sub(1);
        let detour_count = first.detour_count.saturating_add(second.detour_count);
        match self.level.fewest_detours.entry(task) {
            Entry::Occupied(known) if *known.get() <= detour_count => return,
            entry => entry.insert_entry(detour_count),
        };
        let (Task::Push { node, .. } | Task::Pop { node, .. }) = task;
        let from_start = self.nodes[node].best_steps.detour_count.saturating_add(detour_count);
        self.level.queue.push(Reverse((from_start, self.level.tasks.len() as u32)));
        self.level.tasks.push((task, self.segments.join(first, second)));
    }

    /// Adds `edge` to this level's node for `state`, and returns that node. It is made if need be.
    fn push(&mut self, state: StateId, edge: GssEdge) -> GssNodeId {
        let new_node = GssNodeId::new(self.nodes.len());
        let node = *self.level.node_of_state.entry(state).or_insert(new_node);
        if node == new_node {
            let best_steps = self.segments.join(self.nodes[edge.below].best_steps, edge.steps);
            self.nodes.push(GssNode { state, best_steps, edges: smallvec![edge] });
            self.level.reductions_through.push(SmallVec::new());
            self.start_actions(node, state);
        } else {
            // The node's actions have been started already. Only its reductions see the new edge.
            self.nodes[node].edges.push(edge);
            let slot = node.index() - self.level.first_node.index();
            for index in 0..self.level.reductions_through[slot].len() {
                self.follow_edge(self.level.reductions_through[slot][index], edge);
            }
        }
        node
    }

    /// Pops `node` for `reduction`, along each of the node's edges.
    fn pop(&mut self, node: GssNodeId, reduction: PartialReduction) {
        if node == BOTTOM {
            // The entries from here down are unknown, so any goto on the left side is possible.
            let gotos = self.states_by_symbol.get(&Symbol::Nonterminal(reduction.lhs)).cloned();
            for state in gotos.into_iter().flatten() {
                self.offer(Task::Push { node: BOTTOM, state }, reduction.steps, Segment::EMPTY);
            }
            return;
        }
        // Only a node of this level can gain edges.
        if let Some(slot) = node.index().checked_sub(self.level.first_node.index()) {
            self.level.reductions_through[slot].push(reduction);
        }
        for index in 0..self.nodes[node].edges.len() {
            self.follow_edge(reduction, self.nodes[node].edges[index]);
        }
    }

    /// Offers what is left of `reduction` once it has gone down `edge`.
    fn follow_edge(&mut self, reduction: PartialReduction, edge: GssEdge) {
        let task = self.reduction_task(edge.below, reduction.count - 1, reduction.lhs);
        self.offer(task, edge.steps, reduction.steps);
    }

    /// The next task of a reduction to `lhs` that has `count` entries left to pop at `node`.
    fn reduction_task(&self, node: GssNodeId, count: u32, lhs: NonterminalId) -> Task {
        if node == BOTTOM {
            // The count no longer matters, and leaving it out lets equal tasks merge.
            Task::Pop { node, count: 0, lhs }
        } else if count == 0 {
            let goto = self.table.known_successor(self.nodes[node].state, Symbol::Nonterminal(lhs));
            Task::Push { node, state: goto }
        } else {
            Task::Pop { node, count, lhs }
        }
    }

    /// Starts every action in the cell of a new node: the table's own, and each loser as a detour.
    fn start_actions(&mut self, node: GssNodeId, state: StateId) {
        let table = self.table;
        let Level { position, terminal, lookahead_rest, .. } = self.level;
        if let Some(action) = table.decide(state, terminal, lookahead_rest) {
            self.start_action(node, action, Segment::TABLE_STEP);
        }
        if let Some(conflict) = table.conflict_at(state, terminal, lookahead_rest) {
            for &loser in &conflict.losers {
                let detour = self.segments.detour(DetourCell { state, position }, loser);
                self.start_action(node, loser, detour);
            }
        }
    }

    /// Starts a shift or a reduction on `node`. `step` is the one step that takes the action.
    fn start_action(&mut self, node: GssNodeId, action: Action, step: Segment) {
        match action {
            // `$` stays the lookahead once it is shifted, so its shift belongs to this level.
            Action::Shift(state) if self.level.terminal == TerminalId::END => {
                self.offer(Task::Push { node, state }, step, Segment::EMPTY);
            }
            Action::Shift(state) => {
                self.pending_shifts.push((state, GssEdge { below: node, steps: step }));
            }
            Action::Reduce(rule) => {
                let rule = &self.table.grammar.rules[rule];
                let task = self.reduction_task(node, rule.rhs.len() as u32, rule.lhs);
                self.offer(task, step, Segment::EMPTY);
            }
            // `read` notices acceptance, and on an error this stack just ends.
            _ => {}
        }
    }
}

/// The number of states, including the cut-off ones that only a losing shift leads to. Those are
/// numbered after the others with no gap, so it is enough to find the highest.
fn state_count_including_cut_off(table: &Table) -> usize {
    let mut count = table.state_count();
    for loser in table.conflicts().iter().flat_map(|conflict| &conflict.losers) {
        if let Action::Shift(target) = loser {
            count = count.max(target.index() + 1);
        }
    }
    // A cut-off state may lead to further ones.
    let mut cut_off = table.state_count();
    while cut_off < count {
        for (_, target) in table.transitions(StateId::new(cut_off)) {
            count = count.max(target.index() + 1);
        }
        cut_off += 1;
    }
    count
}
