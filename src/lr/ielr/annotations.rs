//! Annotates each state with the conflicts whose winner its kernel lookaheads can change.
//!
//! Each action of a conflict is a *contribution* to it, and the action that wins is the *dominant
//! contribution*. An annotation on a state says, for each contribution, which of the state's kernel
//! items must have the conflict's terminal as a lookahead for that contribution to be made.
//!
//! The state of the conflict is annotated first, and each annotation is then restated for the
//! predecessors. That stops where the annotation is *split-stable*: the same contribution dominates
//! whatever the lookaheads are, so splitting that state would change nothing.
//!
//! ```text
//! %left a
//! S → a A a | b A b       A → a | a a       the conflict on a: shift, or reduce by A → a
//!
//! state    kernel                  the reduction contributes      annotation
//! 5        A → a •, A → a • a      if A → a • has lookahead a     kept
//! 2        S → a • A a             always                         split-stable: reduce
//! 3        S → b • A b             never                          split-stable: shift
//! ```

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::grammar::digraph::{self, Relation};
use crate::grammar::{Associativity, Grammar, Precedence, RuleId, TerminalId, TerminalSet};
use crate::lr::propagation::Propagation;
use crate::table::{Action, Conflict, State, StateBudget, StateId, conflict};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::WorkError;

/// The most annotations in all. A state can have exponentially many, though no real grammar comes
/// near this limit.
const MAX_ANNOTATIONS: usize = 4_000_000;

/// When a reduction contributes to a conflict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Contribution {
    Always,
    /// Only if one of these kernel items has the conflict's terminal among its lookaheads.
    IfAnyOf(SmallVec<[u32; 4]>),
}

/// A conflict, in terms of the kernel of its own state or of a state on a path to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub terminal: TerminalId,
    /// Whether the conflict has a shift or the accept, which contributes whatever the lookaheads.
    has_shift: bool,
    /// The reductions that can contribute on a path through the annotated state, sorted by rule.
    reductions: SmallVec<[(RuleId, Contribution); 1]>,
}

/// The action that wins a conflict. Paths into a state that differ in it are kept apart.
#[derive(PartialEq, Eq)]
pub struct DominantContribution {
    action: Action,
    /// For a terminal declared with `%precedence`, the action that would win if a tie reduced.
    ///
    /// Such a tie is an unsettled conflict, which the shift wins. Bison still keeps it apart from a
    /// plain shift. Doing the same changes no decision, and gives Bison's state numbers.
    if_ties_reduced: Option<Action>,
}

impl Annotation {
    /// The indices of the kernel items on whose lookaheads a contribution depends.
    pub fn kernel_items(&self) -> impl Iterator<Item = usize> {
        let items = self.reductions.iter().flat_map(|(_, contribution)| match contribution {
            Contribution::Always => &[][..],
            Contribution::IfAnyOf(items) => items,
        });
        items.map(|&item| item as usize)
    }

    /// The dominant contribution if the kernel has these lookaheads, or `None` if no action
    /// contributes.
    pub fn dominant_contribution(
        &self,
        grammar: &Grammar,
        kernel_lookaheads: &[TerminalSet],
    ) -> Option<DominantContribution> {
        let has_terminal =
            |&item: &u32| kernel_lookaheads[item as usize].contains(self.terminal.index());
        self.dominant_among(grammar, |_, items| items.iter().any(has_terminal))
    }

    /// The dominant one among the contributions that are always made and those that `contributes`
    /// accepts. That function gets the rule and the kernel items of a conditional contribution.
    fn dominant_among(
        &self,
        grammar: &Grammar,
        contributes: impl Fn(RuleId, &[u32]) -> bool,
    ) -> Option<DominantContribution> {
        let reductions = self.reductions.iter().filter(|(rule, contribution)| match contribution {
            Contribution::Always => true,
            Contribution::IfAnyOf(items) => contributes(*rule, items),
        });
        if !self.has_shift && reductions.clone().next().is_none() {
            return None;
        }
        // The target of the shift has no bearing on who wins, so any state will do.
        let shift = if self.has_shift { Some(Action::Shift(StateId::START)) } else { None };
        let actions = shift.into_iter().chain(reductions.map(|&(rule, _)| Action::Reduce(rule)));

        let winner = |precedence| conflict::settle(grammar, precedence, actions.clone()).0;
        let precedence = grammar.terminals[self.terminal].precedence;
        let if_ties_reduced = match precedence {
            Some(Precedence { level, associativity: Associativity::Unspecified }) => {
                Some(winner(Some(Precedence { level, associativity: Associativity::Left })))
            }
            _ => None,
        };
        Some(DominantContribution { action: winner(precedence), if_ties_reduced })
    }

    /// Whether the dominant contribution is the same whatever the kernel's lookaheads are.
    ///
    /// If two sets of actions have the same winner, so has their union. It is therefore enough to
    /// try the conditional contributions one at a time.
    fn is_split_stable(&self, grammar: &Grammar) -> bool {
        let unconditional = self.dominant_among(grammar, |_, _| false);
        self.reductions.iter().all(|(tried, contribution)| {
            *contribution == Contribution::Always
                || self.dominant_among(grammar, |rule, _| rule == *tried) == unconditional
        })
    }
}

/// Makes the annotations of one LALR state.
struct StateAnnotator<'a> {
    propagation: &'a Propagation,
    /// The LALR lookaheads of the state's slots, of which the kernel's come first.
    kernel_lookaheads: &'a [TerminalSet],
}

impl StateAnnotator<'_> {
    /// The contribution of a reduction that is made if one of `slots` holds `terminal`. `None` if
    /// none of them ever does.
    fn contribution(
        &self,
        terminal: TerminalId,
        slots: impl IntoIterator<Item = u32>,
    ) -> Option<Contribution> {
        let mut items = SmallVec::new();
        for slot in slots {
            let Some(predicted) = self.propagation.predicted_in(slot) else {
                items.push(slot);
                continue;
            };
            if predicted.spontaneous.contains(terminal.index()) {
                return Some(Contribution::Always);
            }
            items.extend(predicted.propagated_from.ones().map(|item| item as u32));
        }
        // An item that lacks the terminal under LALR lacks it in every isocore.
        items.retain(|item| self.kernel_lookaheads[*item as usize].contains(terminal.index()));
        if items.is_empty() {
            return None;
        }
        items.sort_unstable();
        items.dedup();
        Some(Contribution::IfAnyOf(items))
    }

    /// The annotation for a conflict in this state itself.
    fn annotate_conflict(&self, state: &State, conflict: &Conflict) -> Annotation {
        let terminal = conflict.terminal;
        let mut actions = conflict.losers.iter().chain([&conflict.chosen]);
        let has_shift = actions.any(|it| matches!(it, Action::Shift(_) | Action::Accept));
        let mut reductions = SmallVec::new();
        for (reduction, &slot) in state.reductions.iter().zip(&self.propagation.reduction_slots) {
            if reduction.rule != RuleId::START
                && let Some(contribution) = self.contribution(terminal, [slot])
            {
                reductions.push((reduction.rule, contribution));
            }
        }
        Annotation { terminal, has_shift, reductions }
    }

    /// Restates an annotation on the target of `transition` in terms of this state's kernel.
    fn annotate_predecessor(&self, transition: usize, annotation: &Annotation) -> Annotation {
        let Annotation { terminal, has_shift, .. } = *annotation;
        let source_slots = self.propagation.successor_slots(transition);
        let mut reductions = SmallVec::new();
        for (rule, contribution) in &annotation.reductions {
            let restated = match contribution {
                Contribution::Always => Some(Contribution::Always),
                Contribution::IfAnyOf(items) => {
                    self.contribution(terminal, items.iter().map(|&it| source_slots[it as usize]))
                }
            };
            if let Some(contribution) = restated {
                reductions.push((*rule, contribution));
            }
        }
        Annotation { terminal, has_shift, reductions }
    }
}

/// For each state of the LALR automaton, its annotations that are not split-stable. Their order
/// has no effect on the result.
pub fn annotate_states(
    grammar: &Grammar,
    states: &[State],
    propagations: &[Propagation],
    budget: &StateBudget,
) -> Result<Vec<FxHashSet<Annotation>>, WorkError> {
    let lookaheads = LalrSlotLookaheads::new(grammar, states, propagations);
    let annotator = |state: StateId| StateAnnotator {
        propagation: &propagations[state.index()],
        kernel_lookaheads: &lookaheads.sets[lookaheads.first_slots[state]..],
    };
    // The transitions into each state, each as its source and its index there.
    let mut predecessors: Vec<Vec<(StateId, u32)>> = vec![Vec::new(); states.len()];
    for (from, state) in states.iter().enumerate() {
        for (transition, &(_, to)) in state.transitions.iter().enumerate() {
            predecessors[to].push((StateId::new(from), transition as u32));
        }
    }

    let mut annotations = vec![FxHashSet::default(); states.len()];
    let mut count = 0;
    let mut pending = Vec::new();
    for conflict in conflict::find(grammar, states) {
        let state = conflict.state;
        let annotation = annotator(state).annotate_conflict(&states[state.index()], &conflict);
        if !annotation.is_split_stable(grammar) {
            pending.push((state, annotation));
        }
        while let Some((state, annotation)) = pending.pop() {
            if annotations[state].contains(&annotation) {
                continue;
            }
            budget.poll()?;
            count += 1;
            if count > MAX_ANNOTATIONS {
                return Err(too_many_annotations().into());
            }
            for &(from, transition) in &predecessors[state] {
                let restated =
                    annotator(from).annotate_predecessor(transition as usize, &annotation);
                if !restated.is_split_stable(grammar) {
                    pending.push((from, restated));
                }
            }
            annotations[state].insert(annotation);
        }
    }
    Ok(annotations)
}

fn too_many_annotations() -> Diagnostic {
    let limit = thousands(MAX_ANNOTATIONS);
    Diagnostic::error(format!("IELR(1) traced the conflicts past its limit of {limit} annotations"))
        .hint("use `--method lalr` or `--method lr`, or remove some of the conflicts")
}

/// The LALR lookaheads of every slot of every state. `lalr` gives only those of the reductions.
struct LalrSlotLookaheads {
    /// The sets of all the slots, state after state.
    sets: Vec<TerminalSet>,
    /// The index in `sets` of each state's first slot.
    first_slots: Vec<usize>,
}

impl LalrSlotLookaheads {
    fn new(grammar: &Grammar, states: &[State], propagations: &[Propagation]) -> Self {
        // Start from the spontaneous lookaheads, and `$` for the item S' → • S.
        let mut sets = Vec::new();
        let mut first_slots = Vec::new();
        for (state, propagation) in states.iter().zip(propagations) {
            first_slots.push(sets.len());
            sets.extend(state.kernel.iter().map(|_| grammar.empty_set()));
            sets.extend(propagation.predicted.iter().map(|it| it.spontaneous.clone()));
        }
        sets[0].insert(TerminalId::END.index());

        // Propagate them within each state, and along each transition.
        let mut takes_from = Relation::new(sets.len());
        for ((state, propagation), &first) in states.iter().zip(propagations).zip(&first_slots) {
            for (index, predicted) in propagation.predicted.iter().enumerate() {
                for item in predicted.propagated_from.ones() {
                    takes_from.add(first + state.kernel.len() + index, first + item);
                }
            }
            for (transition, &(_, to)) in state.transitions.iter().enumerate() {
                for (item, &slot) in propagation.successor_slots(transition).iter().enumerate() {
                    takes_from.add(first_slots[to] + item, first + slot as usize);
                }
            }
        }
        digraph::close(&takes_from, &mut sets);
        Self { sets, first_slots }
    }
}
