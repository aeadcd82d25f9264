//! Copying the states whose annotations tell two ways in apart.
//!
//! Lookaheads are pushed forward as for canonical LR(1), but only those that some annotation asks
//! about. They join the first *isocore*, a state with the same core, on which no annotation gives
//! another winner. States are visited in the order of Denny and Malloy's algorithm, since another
//! order can merge differently, and the numbers would no longer be Bison's.

use rustc_hash::FxHashSet;

use super::annotations::Annotation;
use crate::grammar::{Grammar, TerminalId, TerminalSet};
use crate::lr::propagation::Propagation;
use crate::table::{State, StateBudget, StateId};
use crate::util::progress::WorkError;

struct Isocore {
    core: usize,
    /// The next state with this core, round a ring.
    next: StateId,
    /// One set for each kernel item, once a transition has been led here.
    lookaheads: Option<Vec<TerminalSet>>,
    targets: Vec<StateId>,
}

struct Splitter<'a> {
    grammar: &'a Grammar,
    flows: &'a [Propagation],
    annotations: &'a [FxHashSet<Annotation>],
    /// For each core, the lookaheads that matter in each kernel item; no sets if none does.
    filters: Vec<Vec<TerminalSet>>,
    states: Vec<Isocore>,
}

pub fn split(
    grammar: &Grammar,
    cores: &[State],
    flows: &[Propagation],
    annotations: &[FxHashSet<Annotation>],
    budget: &StateBudget,
) -> Result<Vec<State>, WorkError> {
    let filter = |(core, annotations): (&State, &FxHashSet<Annotation>)| {
        let items = if annotations.is_empty() { 0 } else { core.kernel.len() };
        let mut filter = vec![grammar.empty_set(); items];
        for annotation in annotations {
            annotation.items().for_each(|item| filter[item].insert(annotation.terminal.index()));
        }
        filter
    };
    let unsplit = |(core, state): (usize, &State)| Isocore {
        core,
        next: StateId::new(core),
        lookaheads: None,
        targets: state.transitions.iter().map(|&(_, to)| to).collect(),
    };
    let filters = cores.iter().zip(annotations).map(filter).collect();
    let states = cores.iter().enumerate().map(unsplit).collect();
    let mut splitter = Splitter { grammar, flows, annotations, filters, states };
    splitter.states[StateId::START].lookaheads = Some(vec![grammar.only(TerminalId::END)]);

    let mut state = StateId::START;
    while state.index() < splitter.states.len() {
        for transition in 0..splitter.states[state].targets.len() {
            splitter.propagate(state, transition, budget)?;
        }
        state.0 += 1;
    }
    let finished = |state: &Isocore| cores[state.core].with_targets(&state.targets);
    Ok(splitter.states.iter().map(finished).collect())
}

impl Splitter<'_> {
    /// Leads one transition, then, depth first, those of each state that gains lookaheads by it.
    fn propagate(
        &mut self,
        from: StateId,
        transition: usize,
        budget: &StateBudget,
    ) -> Result<(), WorkError> {
        let mut grown: Vec<_> = self.lead(from, transition).map(|to| (to, 0)).into_iter().collect();
        while let Some((state, transition)) = grown.pop() {
            budget.check_states(self.states.len())?;
            // A target that nothing has reached yet shows that the main loop is still to come here.
            let target = self.states[state].targets.get(transition);
            if target.is_some_and(|&target| self.states[target].lookaheads.is_some()) {
                grown.push((state, transition + 1));
                grown.extend(self.lead(state, transition).map(|to| (to, 0)));
            }
        }
        budget.check_states(self.states.len())
    }

    /// Points a transition at a state that suits its lookaheads, and returns that state if it had
    /// been reached before and now has more of them.
    fn lead(&mut self, from: StateId, transition: usize) -> Option<StateId> {
        let first = self.states[from].targets[transition];
        let arriving = self.arriving(from, transition);
        let mut target = first;
        while !self.suits(target, &arriving) {
            if self.states[target].next == first {
                let copy = StateId::new(self.states.len());
                let Isocore { core, ref targets, .. } = self.states[first];
                let targets = targets.clone();
                self.states.push(Isocore { core, next: first, lookaheads: None, targets });
                self.states[target].next = copy;
            }
            target = self.states[target].next;
        }
        self.states[from].targets[transition] = target;

        let Some(lookaheads) = &mut self.states[target].lookaheads else {
            self.states[target].lookaheads = Some(arriving);
            return None;
        };
        let mut grew = false;
        for (set, more) in lookaheads.iter_mut().zip(&arriving) {
            grew |= !more.is_subset(set);
            set.union_with(more);
        }
        grew.then_some(target)
    }

    /// The lookaheads that matter among those that a transition brings to its target's kernel.
    fn arriving(&self, from: StateId, transition: usize) -> Vec<TerminalSet> {
        let from = &self.states[from];
        let (flow, kernel) = (&self.flows[from.core], from.lookaheads.as_deref().unwrap_or(&[]));
        let filters = &self.filters[self.states[from.targets[transition]].core];
        let nothing = TerminalSet::new();
        let held = |item: usize| kernel.get(item).unwrap_or(&nothing);
        let filtered = |(filter, &carrier): (&TerminalSet, &u32)| {
            let mut set = match flow.prediction(carrier) {
                Some(prediction) => prediction.lookaheads(held),
                None => held(carrier as usize).clone(),
            };
            set.grow(filter.len());
            set.intersect_with(filter);
            set
        };
        filters.iter().zip(flow.successor(transition)).map(filtered).collect()
    }

    fn suits(&self, state: StateId, arriving: &[TerminalSet]) -> bool {
        let Isocore { core, lookaheads: Some(held), .. } = &self.states[state] else { return true };
        held == arriving
            || self.annotations[*core].iter().all(|annotation| {
                let winner = |kernel| annotation.winner(self.grammar, kernel);
                winner(held).zip(winner(arriving)).is_none_or(|(old, new)| old == new)
            })
    }
}
