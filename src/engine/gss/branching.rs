//! What a search needs of the graph-structured stack when it reads several inputs at once.
//!
//! Such a search keeps a [`Frontier`] for each input, and reads each token from one of them. It can
//! put a mark with a cost on a frontier's routes, and join two frontiers whose inputs go on alike.
//! It can also have the stacks *pause* after the reductions by some rules, and read on from there.

use std::collections::BTreeMap;

use super::graph::{BOTTOM, GssEdge};
use super::{Frontier, Gss, ReadOutcome, Segment, Task};
use crate::engine::Position;
use crate::grammar::{Lookahead, RuleId, Symbol, TerminalId};

impl Gss<'_> {
    /// Takes `work` that was done elsewhere from the bound.
    pub fn charge(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Makes the reductions for which a compiled parser reads no token. The stacks that then need
    /// one are the new frontier.
    pub fn reduce_without_lookahead(&mut self) -> ReadOutcome {
        self.make_level(Position(0), None, Lookahead::EMPTY)
    }

    /// Has each stack that reduces by `rule` go no further than its goto.
    pub fn pause_at(&mut self, rule: RuleId) {
        self.pausing_rules.grow_and_insert(rule.index());
    }

    /// Sets aside `task`, which ends a reduction by `rule`.
    pub(super) fn pause(&mut self, rule: RuleId, task: Task, steps: Segment) {
        let earlier = self.paused.len();
        match task {
            Task::Push { node, state } => {
                self.paused.push((rule, state, GssEdge { below: node, steps }))
            }
            Task::AnyGoto { lhs } => {
                let gotos =
                    self.states_by_symbol.get(&Symbol::Nonterminal(lhs)).into_iter().flatten();
                self.paused
                    .extend(gotos.map(|&state| (rule, state, GssEdge { below: BOTTOM, steps })));
            }
            Task::Pop { .. } => unreachable!("a reduction ends with a goto"),
        }
        self.charge(self.paused.len() - earlier);
    }

    /// The stacks that have paused since the last call, by the rule that they have reduced by.
    pub fn take_paused(&mut self) -> BTreeMap<RuleId, Frontier> {
        let mut by_rule: BTreeMap<RuleId, Frontier> = BTreeMap::new();
        for (rule, state, edge) in self.paused.drain(..) {
            by_rule.entry(rule).or_default().push((state, edge));
        }
        by_rule
    }

    /// A copy of `frontier` in which each route has `mark` next.
    pub fn marked(&mut self, frontier: &Frontier, mark: u32, cost: u32) -> Frontier {
        self.charge(frontier.len());
        let mark = self.segments.mark(mark, cost);
        let mut marked = frontier.clone();
        for (_, edge) in &mut marked {
            edge.steps = self.segments.join(edge.steps, mark, None);
        }
        marked
    }

    /// Adds the stacks of `other` to `frontier`. Of two equal stacks, the cheaper route is kept.
    pub fn merge(&mut self, frontier: &mut Frontier, other: Frontier) {
        frontier.extend(other);
        self.charge(frontier.len());
        frontier.sort_by_key(|&(state, edge)| (state, edge.below, edge.steps.cost));
        frontier.dedup_by_key(|&mut (state, edge)| (state, edge.below));
    }

    /// The cheapest steps that lead to a stack of `frontier`.
    pub fn best_of(&mut self, frontier: &Frontier) -> Segment {
        self.cheapest_edge(frontier).map_or(Segment::EMPTY, |edge| self.steps_through(edge))
    }

    pub(super) fn cheapest_edge(&self, frontier: &Frontier) -> Option<GssEdge> {
        let cost =
            |edge: &GssEdge| self.graph.best_steps(edge.below).cost.saturating_add(edge.steps.cost);
        frontier.iter().map(|&(_, edge)| edge).min_by_key(cost)
    }

    /// The cheapest steps from the start that end with those of `edge`.
    pub(super) fn steps_through(&mut self, edge: GssEdge) -> Segment {
        self.segments.join(self.graph.best_steps(edge.below), edge.steps, None)
    }

    /// Every stack with `terminal` on top. Their routes go on from the best of `earlier`.
    pub fn any_stack_after(&mut self, terminal: TerminalId, earlier: &Frontier) -> Frontier {
        let steps = self.best_of(earlier);
        self.states_after(terminal, steps)
    }

    /// Every state that `terminal` leads to, on an unknown stack that `steps` lead to.
    pub(super) fn states_after(&mut self, terminal: TerminalId, steps: Segment) -> Frontier {
        if self.states_by_symbol.is_empty() {
            for state in self.table.state_ids_with_cut_off() {
                if let Some(symbol) = self.table.accessing_symbol(state) {
                    self.states_by_symbol.entry(symbol).or_default().push(state);
                }
            }
            self.charge(self.table.state_count() / 4);
        }
        let states = self.states_by_symbol.get(&Symbol::Terminal(terminal)).into_iter().flatten();
        states.map(|&state| (state, GssEdge { below: BOTTOM, steps })).collect()
    }
}
