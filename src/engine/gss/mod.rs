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
//! Dijkstra's algorithm. So the first steps that reach a node or an edge are the best. Other steps
//! that lead to the same task are kept as their alternatives: see `segment`.

mod branching;
mod graph;
mod segment;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Position;
use crate::grammar::{Lookahead, NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::{Action, Losers, StateId, Table};
use graph::{BOTTOM, Graph, GssEdge, GssNodeId};

pub use segment::{DetourCell, Pair, Segment, SegmentArena, SegmentId, SegmentNode};

/// A unit of work. Each task comes with the steps that were made since its node was on top.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    /// Push `state` on `node`.
    Push { node: GssNodeId, state: StateId },
    /// Go on with a reduction by `rule`, which has `count` more entries to pop, from `node` down.
    Pop { node: GssNodeId, count: u32, rule: RuleId },
    /// End a reduction to `lhs` that has reached [`BOTTOM`], where any goto is possible.
    AnyGoto { lhs: NonterminalId },
}

/// A reduction that has come to a node, and goes on down each of the node's edges.
#[derive(Clone, Copy)]
struct PartialReduction {
    /// The number of entries left to pop, including the node itself.
    count: u32,
    rule: RuleId,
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
    /// The token, unless the level only has the reductions that need none.
    terminal: Option<TerminalId>,
    /// With k > 1, the tokens that the table sees after `terminal`.
    lookahead_rest: Lookahead,
    /// The first node of this level. All later nodes belong to it too.
    first_node: GssNodeId,
    node_of_state: FxHashMap<StateId, GssNodeId>,
    tasks: Vec<(Task, Segment)>,
    /// For each task still to do: the detours that it needs from the start, and its index.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// The steps with the fewest detours that each task has been offered with.
    best_offers: FxHashMap<Task, Segment>,
    /// For each node of this level, the reductions that have gone through it. Such a node may
    /// still gain an edge, and those reductions must then follow that edge too.
    reductions_through: Vec<SmallVec<[PartialReduction; 1]>>,
}

/// The stacks that have shifted the last token read, each as its top state and the edge under it.
/// Reading changes no earlier node, so a search can go back to a frontier and read something else.
pub type Frontier = Vec<(StateId, GssEdge)>;

/// A graph-structured stack, with the parser that runs on it.
pub struct Gss<'a> {
    table: &'a Table,
    /// The losing actions that are followed. At first they are all.
    pub losers: Losers,
    pub segments: SegmentArena,
    graph: Graph<'a>,
    pub frontier: Frontier,
    level: Level,
    /// The states that each symbol leads to from any state, which are the possible gotos of a
    /// reduction that reaches [`BOTTOM`]. It is filled when a search needs it.
    states_by_symbol: FxHashMap<Symbol, Vec<StateId>>,
    /// The rules after whose reductions a stack waits in `paused`: see `branching`.
    pausing_rules: FixedBitSet,
    paused: Vec<(RuleId, StateId, GssEdge)>,
    /// How many more tasks may be offered. At 0, some alternatives may be missing.
    pub work_left: usize,
}

impl<'a> Gss<'a> {
    fn new(table: &'a Table, graph: Graph<'a>, max_work: usize) -> Self {
        Self {
            table,
            losers: Losers::All,
            segments: SegmentArena::default(),
            graph,
            frontier: Frontier::new(),
            level: Level::default(),
            states_by_symbol: FxHashMap::default(),
            pausing_rules: FixedBitSet::new(),
            paused: Vec::new(),
            work_left: max_work,
        }
    }

    /// A parser that starts from one known stack. This takes constant time.
    pub fn from_stack(table: &'a Table, stack: &'a [StateId], max_work: usize) -> Self {
        let (lower, top) = stack.split_at(stack.len() - 1);
        Self::from_parts(table, lower, top, max_work)
    }

    /// A parser that starts from the stack that has `upper` on `lower`. Only `upper` is copied.
    pub fn from_parts(
        table: &'a Table,
        lower: &'a [StateId],
        upper: &[StateId],
        max_work: usize,
    ) -> Self {
        let Some((&top, middle)) = upper.split_last() else {
            return Self::from_stack(table, lower, max_work);
        };
        let mut gss = Self::new(table, Graph::new(lower), max_work);
        let mut edge = GssEdge { below: GssNodeId::new(lower.len()), steps: Segment::EMPTY };
        for &state in middle {
            edge.below = gss.graph.add_node(state, edge, Segment::EMPTY);
        }
        gss.frontier.push((top, edge));
        gss
    }

    /// A parser that starts from every stack with `terminal` on top, including some that cannot
    /// arise. If it rejects some tokens, then no sentence has those tokens after `terminal`.
    pub fn from_any_stack(table: &'a Table, terminal: TerminalId, max_work: usize) -> Self {
        let mut gss = Self::new(table, Graph::new(&[]), max_work);
        gss.frontier = gss.states_after(terminal, Segment::TABLE_STEP);
        gss
    }

    /// Whether just one stack has shifted the last token read.
    pub fn has_one_stack(&self) -> bool {
        matches!(self.frontier[..], [(_, edge)] if !self.graph.has_several_paths(edge.below))
    }

    /// The steps with the fewest detours among those that have shifted the last token read.
    pub fn best_parse_so_far(&mut self) -> Option<Segment> {
        let best = self.cheapest_edge(&self.frontier)?;
        Some(self.steps_through(best))
    }

    /// Makes every possible move on the token at `position`, up to and including its shift.
    pub fn read(
        &mut self,
        position: Position,
        terminal: TerminalId,
        lookahead_rest: Lookahead,
    ) -> ReadOutcome {
        self.make_level(position, Some(terminal), lookahead_rest)
    }

    fn make_level(
        &mut self,
        position: Position,
        terminal: Option<TerminalId>,
        lookahead_rest: Lookahead,
    ) -> ReadOutcome {
        self.begin_level(position, terminal, lookahead_rest);
        // The work goes on after acceptance, to find the alternatives of the accepting steps.
        let mut accepted = None;
        while let Some(Reverse((_, index))) = self.level.queue.pop() {
            if self.work_left == 0 {
                return accepted.map_or(ReadOutcome::OutOfWork, ReadOutcome::Accepted);
            }
            let (task, steps) = self.level.tasks[index as usize];
            // A task stays in the queue after it is offered again with fewer detours.
            if steps.cost > 0 && self.level.best_offers[&task].id != steps.id {
                continue;
            }
            match task {
                Task::Push { node: below, state }
                    if terminal.is_none()
                        && self.table.reduction_without_lookahead(state).is_none() =>
                {
                    self.frontier.push((state, GssEdge { below, steps }));
                }
                Task::Push { node: below, state } => {
                    let top = self.push(state, GssEdge { below, steps });
                    if terminal.is_some_and(|it| self.table.action(state, it) == Action::Accept) {
                        accepted.get_or_insert(self.graph.best_steps(top));
                    }
                }
                Task::Pop { node, count, rule } => {
                    self.pop(node, PartialReduction { count, rule, steps });
                }
                Task::AnyGoto { lhs } => self.take_every_goto(lhs, steps),
            }
        }
        self.graph.close_level(self.level.first_node);
        match accepted {
            Some(steps) => ReadOutcome::Accepted(steps),
            None if self.frontier.is_empty() => ReadOutcome::Rejected,
            None => ReadOutcome::Shifted,
        }
    }

    /// Resets the level for a new token, and offers the shifts of the previous token as its tasks.
    fn begin_level(
        &mut self,
        position: Position,
        terminal: Option<TerminalId>,
        lookahead_rest: Lookahead,
    ) {
        // Clearing a map takes time in proportion to its capacity, so an oversized one is dropped.
        let best_offers = &self.level.best_offers;
        if best_offers.capacity() > 8 * best_offers.len() + 256 {
            self.level = Level::default();
        }
        let level = &mut self.level;
        level.position = position;
        level.terminal = terminal;
        level.lookahead_rest = lookahead_rest;
        level.first_node = self.graph.next_id();
        level.node_of_state.clear();
        level.tasks.clear();
        level.queue.clear();
        level.best_offers.clear();
        level.reductions_through.clear();

        for index in 0..self.frontier.len() {
            let (state, edge) = self.frontier[index];
            let steps = self.segments.join(edge.steps, Segment::EMPTY, None);
            self.offer(Task::Push { node: edge.below, state }, steps);
        }
        self.frontier.clear();
    }

    /// Queues `task` with `steps`, which have just been joined. If the task has been offered
    /// before, the steps with more detours become an alternative of the others.
    fn offer(&mut self, task: Task, steps: Segment) {
        // One task makes many offers, and the bound is only checked between tasks.
        self.work_left = self.work_left.saturating_sub(1);
        match self.level.best_offers.entry(task) {
            Entry::Occupied(best) if best.get().cost <= steps.cost => {
                return self.segments.add_alternative(*best.get(), steps);
            }
            Entry::Occupied(mut best) => self.segments.add_alternative(steps, best.insert(steps)),
            Entry::Vacant(entry) => _ = entry.insert(steps),
        }
        let node = match task {
            Task::Push { node, .. } | Task::Pop { node, .. } => node,
            Task::AnyGoto { .. } => BOTTOM,
        };
        let earlier = self.graph.best_steps(node).cost;
        let from_start = earlier.saturating_add(steps.cost);
        self.level.queue.push(Reverse((from_start, self.level.tasks.len() as u32)));
        self.level.tasks.push((task, steps));
    }

    /// Adds `edge` to this level's node for `state`, and returns that node. It is made if need be.
    fn push(&mut self, state: StateId, edge: GssEdge) -> GssNodeId {
        let new_node = self.graph.next_id();
        let node = *self.level.node_of_state.entry(state).or_insert(new_node);
        if node == new_node {
            let steps = self.segments.join(self.graph.best_steps(edge.below), edge.steps, None);
            self.graph.add_node(state, edge, steps);
            self.level.reductions_through.push(SmallVec::new());
            self.start_actions(node, state);
        } else {
            // The node's actions have been started already. Only its reductions see the new edge.
            self.graph.add_edge(node, edge);
            let slot = node.index() - self.level.first_node.index();
            for index in 0..self.level.reductions_through[slot].len() {
                self.follow_edge(self.level.reductions_through[slot][index], edge);
            }
        }
        node
    }

    /// Pops `node` for `reduction`, along each of the node's edges.
    fn pop(&mut self, node: GssNodeId, reduction: PartialReduction) {
        // Only a node of this level can gain edges.
        if let Some(slot) = node.index().checked_sub(self.level.first_node.index()) {
            self.level.reductions_through[slot].push(reduction);
        }
        for index in 0..self.graph.edge_count(node) {
            self.follow_edge(reduction, self.graph.edge(node, index));
        }
    }

    fn take_every_goto(&mut self, lhs: NonterminalId, steps: Segment) {
        let gotos = self.states_by_symbol.get(&Symbol::Nonterminal(lhs)).cloned();
        for state in gotos.into_iter().flatten() {
            let steps = self.segments.join(steps, Segment::EMPTY, None);
            self.offer(Task::Push { node: BOTTOM, state }, steps);
        }
    }

    /// Offers what is left of `reduction` once it has gone down `edge`.
    fn follow_edge(&mut self, reduction: PartialReduction, edge: GssEdge) {
        let steps = self.segments.join(edge.steps, reduction.steps, Some(reduction.rule));
        self.offer_reduction(edge.below, reduction.count - 1, reduction.rule, steps);
    }

    /// Offers the next task of a reduction by `rule` that has `count` entries left to pop at
    /// `node`.
    fn offer_reduction(&mut self, node: GssNodeId, count: u32, rule: RuleId, steps: Segment) {
        let lhs = self.table.grammar.rules[rule].lhs;
        let task = if node == BOTTOM {
            Task::AnyGoto { lhs }
        } else if count == 0 {
            let goto = self.table.known_successor(self.graph.state(node), Symbol::Nonterminal(lhs));
            Task::Push { node, state: goto }
        } else {
            return self.offer(Task::Pop { node, count, rule }, steps);
        };
        if self.pausing_rules.contains(rule.index()) {
            self.pause(rule, task, steps);
        } else {
            self.offer(task, steps);
        }
    }

    /// Starts every action in the cell of a new node: the table's own, and each loser as a detour.
    fn start_actions(&mut self, node: GssNodeId, state: StateId) {
        let table = self.table;
        let Level { position, terminal, lookahead_rest, .. } = self.level;
        let Some(terminal) = terminal else {
            let rule = table.reduction_without_lookahead(state).expect("any other state waits");
            return self.start_action(node, Action::Reduce(rule), Segment::TABLE_STEP);
        };
        if let Some(action) = table.decide(state, terminal, lookahead_rest) {
            self.start_action(node, action, Segment::TABLE_STEP);
        }
        if let Some(conflict) = table.conflict_at(state, terminal, lookahead_rest) {
            for loser in self.losers.of(conflict, &table.grammar) {
                let detour = self.segments.detour(DetourCell { state, position }, loser);
                self.start_action(node, loser, detour);
            }
        }
    }

    /// Starts a shift or a reduction on `node`. `step` is the one step that takes the action.
    fn start_action(&mut self, node: GssNodeId, action: Action, step: Segment) {
        match action {
            // `$` stays the lookahead once it is shifted, so its shift belongs to this level.
            Action::Shift(state) if self.level.terminal == Some(TerminalId::END) => {
                let steps = self.segments.join(step, Segment::EMPTY, None);
                self.offer(Task::Push { node, state }, steps);
            }
            Action::Shift(state) => {
                self.frontier.push((state, GssEdge { below: node, steps: step }));
            }
            Action::Reduce(rule) => {
                let length = self.table.grammar.rules[rule].rhs.len() as u32;
                let steps = self.segments.join(step, Segment::EMPTY, Some(rule));
                self.offer_reduction(node, length, rule, steps);
            }
            // `read` notices acceptance, and on an error this stack just ends.
            _ => {}
        }
    }
}
