//! SLR(k) and Knuth's canonical LR(k), for k above 1.
//!
//! As in `canonical`, a state is an LR(0) core with one lookahead set for each kernel item. But a
//! string of k tokens may begin inside the state and end in a kernel item's lookahead. So the
//! propagation cannot be worked out once for each core, and every closure is a fixed point of its
//! own, computed on the numbers of [`InternedSets`].
//!
//! An item A → α • a β with lookaheads L shifts on the strings FIRST_k(a β L), and not on the
//! terminal a alone.
//!
//! ```text
//! S → A x y | B x z      A → a      B → a      k = 2
//!
//! state 0    S' → • S       [$]          state 4    A → a •    [x y]    reduce on x y
//!            S → • A x y    [$]                     B → a •    [x z]    reduce on x z
//!            S → • B x z    [$]
//!            A → • a        [x y]        State 0 shifts to state 4 on a x.
//!            B → • a        [x z]
//! ```
//!
//! SLR(k) keeps the LR(0) states, and gives every item FOLLOW_k of its left side.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::closure::{Closure, LookaheadSlots};
use crate::grammar::{
    Grammar, InternedSets, Lookahead, LookaheadBudget, LookaheadSet, NonterminalId, SetId, Symbol,
    TerminalId,
};
use crate::table::{
    Action, ActionLookaheads, Item, Lookaheads, Method, State, StateBudget, StateId, StringRow,
    Table, conflict,
};
use crate::util::interner::Interner;
use crate::util::progress::{Progress, WorkError};

/// Builds the SLR(k) or the LR(k) table from the LR(0) automaton `cores`.
pub fn build(
    grammar: &Arc<Grammar>,
    method: Method,
    k: usize,
    cores: Vec<State>,
    state_budget: &StateBudget,
    progress: &Progress,
) -> Result<Table, WorkError> {
    let budget = &LookaheadBudget::new(grammar, k, progress)?;
    let mut builder = RowBuilder {
        grammar,
        budget,
        sets: InternedSets::new(grammar, budget)?,
        first_terminals: FxHashMap::default(),
    };
    let layouts = slot_layouts(grammar, &cores);
    let (states, rows) = if method == Method::Slr {
        builder.slr_states(cores, &layouts)?
    } else {
        builder.canonical_states(&cores, &layouts, state_budget)?
    };
    Table::from_string_rows(grammar, method, states, rows, budget, |terminal, actions| {
        conflict::settle(grammar, grammar.terminals[terminal].precedence, actions.iter().copied())
    })
}

/// An item of a closure, with the slot that holds its lookaheads.
#[derive(Clone, Copy)]
struct SlottedItem {
    item: Item,
    slot: usize,
}

/// Which items of one LR(0) state use which lookahead slots.
struct SlotLayout {
    /// The left side of each slot's items.
    left_sides: Vec<NonterminalId>,
    /// Each item whose dot is before a nonterminal, with the slot of that nonterminal.
    predictions: Vec<(SlottedItem, usize)>,
    /// For each transition, the items that make it, in the order of its target's kernel.
    transition_items: Vec<Vec<SlottedItem>>,
    /// The slot of each reduction.
    reduction_slots: Vec<usize>,
}

fn slot_layouts(grammar: &Grammar, cores: &[State]) -> Vec<SlotLayout> {
    let mut closure = Closure::new(grammar);
    let mut layouts = Vec::with_capacity(cores.len());
    for core in cores {
        closure.compute(&core.kernel);
        let slots = LookaheadSlots::new(&closure, &core.kernel);
        let slotted = |item: Item| SlottedItem { item, slot: slots.of(item) as usize };

        let mut predictions = Vec::new();
        for &item in &closure.items {
            if let Some(Symbol::Nonterminal(next)) = item.next_symbol(grammar) {
                predictions
                    .push((slotted(item), core.kernel.len() + closure.predicted_index(next)));
            }
        }
        let mut transition_items = Vec::with_capacity(core.transitions.len());
        for (_, to) in &core.transitions {
            let target_kernel = cores[to.index()].kernel.iter();
            transition_items.push(target_kernel.map(|item| slotted(item.retreated())).collect());
        }
        let kernel_left_sides = core.kernel.iter().map(|item| grammar.rules[item.rule].lhs);
        let complete_items = core.reductions.iter().map(|it| Item::complete(grammar, it.rule));
        layouts.push(SlotLayout {
            left_sides: kernel_left_sides.chain(closure.predicted.iter().copied()).collect(),
            predictions,
            transition_items,
            reduction_slots: complete_items.map(|item| slotted(item).slot).collect(),
        });
    }
    layouts
}

/// Computes the lookahead strings of states, and the rows that they give.
struct RowBuilder<'a> {
    grammar: &'a Grammar,
    budget: &'a LookaheadBudget<'a>,
    sets: InternedSets<'a>,
    /// The results of [`Self::first_terminals`].
    first_terminals: FxHashMap<SetId, Lookaheads>,
}

impl RowBuilder<'_> {
    /// The SLR(k) states, and the row of each.
    fn slr_states(
        &mut self,
        mut states: Vec<State>,
        layouts: &[SlotLayout],
    ) -> Result<(Vec<State>, Vec<StringRow>), WorkError> {
        let follow = self.sets.follow_sets()?;
        let mut rows = Vec::new();
        for (state, layout) in states.iter_mut().zip(layouts) {
            let slot_sets: Vec<SetId> = layout.left_sides.iter().map(|&lhs| follow[lhs]).collect();
            let actions = self.actions(state, layout, &slot_sets)?;
            rows.push(StringRow { actions, slot_lookaheads: Vec::new() });
        }
        Ok((states, rows))
    }

    /// The canonical LR(k) states, numbered breadth first, and the row of each.
    fn canonical_states(
        &mut self,
        cores: &[State],
        layouts: &[SlotLayout],
        state_budget: &StateBudget,
    ) -> Result<(Vec<State>, Vec<StringRow>), WorkError> {
        // A state is identified by its core and the sets of its kernel items.
        let mut keys: Interner<(StateId, Vec<SetId>)> = Interner::default();
        let end = self.sets.intern(LookaheadSet::only(Lookahead::single(TerminalId::END)))?;
        keys.intern((StateId::START, vec![end]));
        let mut states = Vec::new();
        let mut rows = Vec::new();
        while states.len() < keys.len() {
            state_budget.check_states(keys.len())?;
            let (core_id, kernel_sets) = keys.get(states.len() as u32);
            let core = &cores[core_id.index()];
            let layout = &layouts[core_id.index()];
            let slot_sets = self.close(layout, kernel_sets)?;

            let mut targets = Vec::with_capacity(core.transitions.len());
            for (&(_, target_core), items) in core.transitions.iter().zip(&layout.transition_items)
            {
                let target_sets = items.iter().map(|it| slot_sets[it.slot]).collect();
                targets.push(StateId(keys.intern((target_core, target_sets))));
            }

            let mut state = core.with_targets(&targets);
            let kernel_sets = &slot_sets[..core.kernel.len()];
            state.kernel_lookaheads =
                kernel_sets.iter().map(|&it| self.first_terminals(it)).collect();
            rows.push(StringRow {
                actions: self.actions(&mut state, layout, &slot_sets)?,
                slot_lookaheads: slot_sets
                    .iter()
                    .map(|&it| Arc::clone(self.sets.get(it)))
                    .collect(),
            });
            states.push(state);
        }
        Ok((states, rows))
    }

    /// The set in each slot of a state, given the sets of its kernel. An item A → α • B β with
    /// lookaheads L gives FIRST_k(β L) to B, and that is repeated until no set grows.
    fn close(
        &mut self,
        layout: &SlotLayout,
        kernel_sets: &[SetId],
    ) -> Result<Vec<SetId>, WorkError> {
        let mut slot_sets = kernel_sets.to_vec();
        slot_sets.resize(layout.left_sides.len(), SetId::EMPTY);
        loop {
            let before = slot_sets.clone();
            self.budget.count_work(2 * layout.predictions.len())?;
            for &(SlottedItem { item, slot }, predicted) in &layout.predictions {
                let strings =
                    self.sets.first_of_rest_then(item.rule, item.dot + 1, slot_sets[slot])?;
                slot_sets[predicted] = self.sets.union(slot_sets[predicted], strings)?;
            }
            if slot_sets == before {
                return Ok(slot_sets);
            }
        }
    }

    /// The actions of `state`, each with its strings. This also sets the lookaheads of the state's
    /// reductions to the first terminals of their strings.
    fn actions(
        &mut self,
        state: &mut State,
        layout: &SlotLayout,
        slot_sets: &[SetId],
    ) -> Result<Vec<ActionLookaheads>, WorkError> {
        self.budget.count_kept(2 * state.transitions.len() + slot_sets.len())?;
        let mut actions = Vec::new();
        for (&(symbol, to), items) in state.transitions.iter().zip(&layout.transition_items) {
            if symbol.terminal().is_none() {
                continue;
            }
            let mut shifted_on = SetId::EMPTY;
            for &SlottedItem { item, slot } in items {
                let strings = self.sets.first_of_rest_then(item.rule, item.dot, slot_sets[slot])?;
                shifted_on = self.sets.union(shifted_on, strings)?;
            }
            let strings = Arc::clone(self.sets.get(shifted_on));
            actions.push(ActionLookaheads { action: Action::Shift(to), strings });
        }
        for (reduction, &slot) in state.reductions.iter_mut().zip(&layout.reduction_slots) {
            reduction.lookaheads = self.first_terminals(slot_sets[slot]);
            let strings = Arc::clone(self.sets.get(slot_sets[slot]));
            actions.push(ActionLookaheads { action: reduction.action(), strings });
        }
        Ok(actions)
    }

    /// The terminals that start the strings of `set`.
    fn first_terminals(&mut self, set: SetId) -> Lookaheads {
        Arc::clone(self.first_terminals.entry(set).or_insert_with(|| {
            let mut terminals = self.grammar.empty_set();
            terminals.extend(self.sets.get(set).by_first().map(|(terminal, _)| terminal.index()));
            Arc::new(terminals)
        }))
    }
}
