//! Splits the states whose annotations tell two paths into them apart.
//!
//! Lookaheads are propagated forward as for canonical LR(1), but filtered down to those that some
//! annotation of the target depends on. A transition is then pointed at the first *compatible*
//! isocore: one where no annotation has different dominant contributions for the lookaheads that
//! the isocore holds and for those that arrive. If there is none, a new isocore is made.
//!
//! ```text
//! %left a
//! S → a A a | b A b       A → a | a a       the core {A → a •, A → a • a} is annotated for a
//!
//! transition on a from    A → a • gets, after filtering    dominant    target
//! S → a • A a             [a]                              reduce      the original state
//! S → b • A b             [ ]                              shift       a new isocore
//! ```
//!
//! States are visited in the order of Denny and Malloy's algorithm. Another order can merge
//! differently, and the state numbers would then not be Bison's.

use rustc_hash::FxHashSet;

use super::annotations::Annotation;
use crate::grammar::{Grammar, TerminalId, TerminalSet};
use crate::lr::propagation::Propagation;
use crate::table::{State, StateBudget, StateId};
use crate::util::progress::WorkError;

/// A state of the automaton that is being split.
struct Isocore {
    /// The index of the LALR state with the same core.
    core: usize,
    /// The next state in the circular list of the states with this core.
    next: StateId,
    /// The filtered lookaheads of each kernel item. `None` until a transition has brought some.
    lookaheads: Option<Vec<TerminalSet>>,
    /// The target of each of the core's transitions.
    targets: Vec<StateId>,
}

/// The automaton that is being split, with what is known about each core.
struct Splitter<'a> {
    grammar: &'a Grammar,
    propagations: &'a [Propagation],
    annotations: &'a [FxHashSet<Annotation>],
    /// The [`lookahead_filters`] of each core.
    filters: Vec<Vec<TerminalSet>>,
    states: Vec<Isocore>,
}

/// Splits the LALR automaton `cores`. The reductions of the result still have LALR's lookaheads.
pub fn split_states(
    grammar: &Grammar,
    cores: &[State],
    propagations: &[Propagation],
    annotations: &[FxHashSet<Annotation>],
    budget: &StateBudget,
) -> Result<Vec<State>, WorkError> {
    let mut filters = Vec::with_capacity(cores.len());
    let mut states = Vec::with_capacity(cores.len());
    for (core, state) in cores.iter().enumerate() {
        filters.push(lookahead_filters(grammar, state, &annotations[core]));
        let targets = state.transitions.iter().map(|&(_, to)| to).collect();
        states.push(Isocore { core, next: StateId::new(core), lookaheads: None, targets });
    }
    states[StateId::START].lookaheads = Some(vec![grammar.singleton_set(TerminalId::END)]);
    let mut splitter = Splitter { grammar, propagations, annotations, filters, states };

    // New isocores join the end of the list, and are visited in their turn.
    let mut state = StateId::START;
    while state.index() < splitter.states.len() {
        for transition in 0..splitter.states[state].targets.len() {
            splitter.propagate(state, transition, budget)?;
        }
        state.0 += 1;
    }
    let finish = |state: &Isocore| cores[state.core].with_targets(&state.targets);
    Ok(splitter.states.iter().map(finish).collect())
}

/// For each kernel item of `core`, the lookaheads that its annotations depend on. A core without
/// annotations gets no sets at all, so that nothing is computed for it.
fn lookahead_filters(
    grammar: &Grammar,
    core: &State,
    annotations: &FxHashSet<Annotation>,
) -> Vec<TerminalSet> {
    if annotations.is_empty() {
        return Vec::new();
    }
    let mut filters = vec![grammar.empty_set(); core.kernel.len()];
    for annotation in annotations {
        for item in annotation.kernel_items() {
            filters[item].insert(annotation.terminal.index());
        }
    }
    filters
}

impl Splitter<'_> {
    /// Redirects one transition. If its target gains lookaheads by that, the target's own
    /// transitions are redirected again, and so on, depth first.
    fn propagate(
        &mut self,
        from: StateId,
        transition: usize,
        budget: &StateBudget,
    ) -> Result<(), WorkError> {
        // Each entry is a state that has gained lookaheads, and its next transition to redirect.
        let mut stack = Vec::new();
        if let Some(grown) = self.redirect(from, transition) {
            stack.push((grown, 0));
        }
        while let Some((state, transition)) = stack.pop() {
            budget.check_states(self.states.len())?;
            let Some(&target) = self.states[state].targets.get(transition) else { continue };
            // If nothing has reached the target, the main loop has yet to come to this transition,
            // and will handle it and the later ones.
            if self.states[target].lookaheads.is_none() {
                continue;
            }
            stack.push((state, transition + 1));
            if let Some(grown) = self.redirect(state, transition) {
                stack.push((grown, 0));
            }
        }
        budget.check_states(self.states.len())
    }

    /// Points a transition at a compatible isocore, and merges its lookaheads into that state.
    /// Returns the state if it had been reached before and has gained lookaheads.
    fn redirect(&mut self, from: StateId, transition: usize) -> Option<StateId> {
        let arriving = self.arriving_lookaheads(from, transition);
        let target = self.compatible_isocore(self.states[from].targets[transition], &arriving);
        self.states[from].targets[transition] = target;

        let Some(lookaheads) = &mut self.states[target].lookaheads else {
            self.states[target].lookaheads = Some(arriving);
            return None;
        };
        let mut has_grown = false;
        for (set, more) in lookaheads.iter_mut().zip(&arriving) {
            has_grown |= !more.is_subset(set);
            set.union_with(more);
        }
        has_grown.then_some(target)
    }

    /// The first isocore from `first` on that is compatible with `arriving`. If there is none, a
    /// new one is added at the end of the circular list.
    fn compatible_isocore(&mut self, first: StateId, arriving: &[TerminalSet]) -> StateId {
        let mut candidate = first;
        while !self.is_compatible(candidate, arriving) {
            if self.states[candidate].next == first {
                let core = self.states[first].core;
                let targets = self.states[first].targets.clone();
                let new = StateId::new(self.states.len());
                self.states.push(Isocore { core, next: first, lookaheads: None, targets });
                self.states[candidate].next = new;
                return new;
            }
            candidate = self.states[candidate].next;
        }
        candidate
    }

    /// The lookaheads that a transition brings to its target's kernel, after the target's filters.
    fn arriving_lookaheads(&self, from: StateId, transition: usize) -> Vec<TerminalSet> {
        let source = &self.states[from];
        let propagation = &self.propagations[source.core];
        let filters = &self.filters[self.states[source.targets[transition]].core];
        // A source whose core has no annotations holds no sets, which stands for empty ones.
        let source_sets = source.lookaheads.as_deref().unwrap_or_default();
        let empty = TerminalSet::new();
        let source_set = |item: usize| source_sets.get(item).unwrap_or(&empty);

        let filtered = |(filter, &slot): (&TerminalSet, &u32)| {
            let mut set = match propagation.predicted_in(slot) {
                Some(predicted) => predicted.evaluate(source_set),
                None => source_set(slot as usize).clone(),
            };
            // Bit sets are equal only if they also have the same length.
            set.grow(filter.len());
            set.intersect_with(filter);
            set
        };
        filters.iter().zip(propagation.successor_slots(transition)).map(filtered).collect()
    }

    /// Whether merging `arriving` into `state` keeps every dominant contribution. A state that has
    /// not been reached is compatible with anything.
    fn is_compatible(&self, state: StateId, arriving: &[TerminalSet]) -> bool {
        let Isocore { core, lookaheads: Some(held), .. } = &self.states[state] else { return true };
        if held == arriving {
            return true;
        }
        self.annotations[*core].iter().all(|annotation| {
            let dominant = |lookaheads| annotation.dominant_contribution(self.grammar, lookaheads);
            match (dominant(held), dominant(arriving)) {
                (Some(old), Some(new)) => old == new,
                // A path on which no action contributes has an error in that cell. Merging then
                // only delays the error, as it does under LALR.
                _ => true,
            }
        })
    }
}
