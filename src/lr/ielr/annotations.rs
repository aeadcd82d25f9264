//! Which kernel lookaheads of a state can change the winner of a contested cell.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::grammar::digraph::{self, Relation};
use crate::grammar::{Associativity, Grammar, Precedence, RuleId, TerminalId, TerminalSet};
use crate::lr::propagation::Propagation;
use crate::table::{Action, Conflict, State, StateBudget, StateId, conflict};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::WorkError;

/// A state can have exponentially many annotations, though no real grammar comes near this.
const MAX_ANNOTATIONS: usize = 4_000_000;

/// When a reduction enters the cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Contribution {
    Always,
    /// If one of these kernel items has the cell's terminal among its lookaheads.
    AnyOf(SmallVec<[u32; 4]>),
}

/// A contested cell, as seen from its own state or from one on the way to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub terminal: TerminalId,
    /// Whether the cell holds a shift or the accept. Those do not depend on lookaheads.
    shifts: bool,
    /// By rule number, without those that cannot enter the cell from here.
    reductions: SmallVec<[(RuleId, Contribution); 1]>,
}

/// The outcome of a cell. Ways into a state that differ in it are kept apart.
#[derive(PartialEq, Eq)]
pub struct DominantContribution {
    action: Action,
    /// A tie under `%precedence` is an unsettled conflict, which the shift wins. Bison still keeps
    /// it apart from a plain shift; doing the same changes no decision, and gives its numbers.
    if_ties_reduced: Option<Action>,
}

impl Annotation {
    /// The kernel items whose lookaheads matter.
    pub fn items(&self) -> impl Iterator<Item = usize> {
        let items = self.reductions.iter().flat_map(|(_, condition)| match condition {
            Contribution::Always => &[][..],
            Contribution::AnyOf(items) => items,
        });
        items.map(|&item| item as usize)
    }

    /// The winner if the kernel has these lookaheads, or `None` if nothing enters the cell.
    pub fn winner(
        &self,
        grammar: &Grammar,
        kernel: &[TerminalSet],
    ) -> Option<DominantContribution> {
        let holds = |&item: &u32| kernel[item as usize].contains(self.terminal.index());
        self.winner_among(grammar, |_, items| items.iter().any(holds))
    }

    fn winner_among(
        &self,
        grammar: &Grammar,
        enters: impl Fn(RuleId, &[u32]) -> bool,
    ) -> Option<DominantContribution> {
        let reductions = self.reductions.iter().filter(|(rule, condition)| match condition {
            Contribution::Always => true,
            Contribution::AnyOf(items) => enters(*rule, items),
        });
        let shift = self.shifts.then_some(Action::Shift(StateId::START));
        let actions = shift.into_iter().chain(reductions.map(|it| Action::Reduce(it.0)));
        actions.clone().next()?;
        let settle = |token| conflict::settle(grammar, token, actions.clone()).0;
        let token = grammar.terminals[self.terminal].precedence;
        let if_ties_reduced = token
            .filter(|it| it.associativity == Associativity::Unspecified)
            .map(|it| settle(Some(Precedence { associativity: Associativity::Left, ..it })));
        Some(DominantContribution { action: settle(token), if_ties_reduced })
    }

    /// Whether lookaheads can change the winner. Two sets of actions with one winner have it
    /// together too, so it is enough to try the reductions one at a time.
    fn matters(&self, grammar: &Grammar) -> bool {
        let least = self.winner_among(grammar, |_, _| false);
        self.reductions.iter().any(|(tried, condition)| {
            *condition != Contribution::Always
                && self.winner_among(grammar, |rule, _| rule == *tried) != least
        })
    }
}

/// One state's flow, with the lookaheads that its kernel items have under LALR.
struct Origin<'a> {
    flow: &'a Propagation,
    kernel: &'a [TerminalSet],
}

impl Origin<'_> {
    /// When one of `carriers` holds `terminal`; `None` if never.
    fn condition(
        &self,
        terminal: TerminalId,
        carriers: impl Iterator<Item = u32>,
    ) -> Option<Contribution> {
        let mut items = SmallVec::new();
        for carrier in carriers {
            match self.flow.prediction(carrier) {
                None => items.push(carrier),
                Some(it) if it.spontaneous.contains(terminal.index()) => {
                    return Some(Contribution::Always);
                }
                Some(it) => items.extend(it.inherited.ones().map(|item| item as u32)),
            }
        }
        items.retain(|item| self.kernel[*item as usize].contains(terminal.index()));
        items.sort_unstable();
        items.dedup();
        (!items.is_empty()).then_some(Contribution::AnyOf(items))
    }

    /// The annotation of a cell in this very state.
    fn annotate(&self, state: &State, conflict: &Conflict) -> Annotation {
        let terminal = conflict.terminal;
        let mut actions = conflict.losers.iter().chain([&conflict.chosen]);
        let shifts = actions.any(|it| matches!(it, Action::Shift(_) | Action::Accept));
        let reductions = (state.reductions.iter().zip(&self.flow.reductions))
            .filter(|(it, _)| it.rule != RuleId::START)
            .filter_map(|(it, &carrier)| {
                Some((it.rule, self.condition(terminal, [carrier].into_iter())?))
            });
        Annotation { terminal, shifts, reductions: reductions.collect() }
    }

    /// What an annotation of the target of `transition` means in this state.
    fn pull_back(&self, transition: usize, annotation: &Annotation) -> Annotation {
        let (terminal, carriers) = (annotation.terminal, self.flow.successor(transition));
        let reductions = annotation.reductions.iter().filter_map(|(rule, condition)| {
            let Contribution::AnyOf(items) = condition else {
                return Some((*rule, Contribution::Always));
            };
            let carriers = items.iter().map(|&item| carriers[item as usize]);
            Some((*rule, self.condition(terminal, carriers)?))
        });
        Annotation { terminal, shifts: annotation.shifts, reductions: reductions.collect() }
    }
}

/// The annotations that matter in each state of the LALR automaton. Their order means nothing.
pub fn annotate_states(
    grammar: &Grammar,
    states: &[State],
    flows: &[Propagation],
    budget: &StateBudget,
) -> Result<Vec<FxHashSet<Annotation>>, WorkError> {
    let (starts, lookaheads) = carried_lookaheads(grammar, states, flows);
    let origin = |state: StateId| Origin {
        flow: &flows[state.index()],
        kernel: &lookaheads[starts[state]..],
    };
    let mut predecessors: Vec<Vec<(StateId, u32)>> = vec![Vec::new(); states.len()];
    for (from, state) in states.iter().enumerate() {
        for (transition, &(_, to)) in state.transitions.iter().enumerate() {
            predecessors[to].push((StateId::new(from), transition as u32));
        }
    }

    let mut annotations = vec![FxHashSet::default(); states.len()];
    let (mut pending, mut count) = (Vec::new(), 0);
    for conflict in conflict::find(grammar, states) {
        let state = conflict.state;
        let annotation = origin(state).annotate(&states[state.index()], &conflict);
        pending.extend(annotation.matters(grammar).then_some((state, annotation)));
        while let Some((state, annotation)) = pending.pop() {
            if annotations[state].contains(&annotation) {
                continue;
            }
            budget.poll()?;
            count += 1;
            if count > MAX_ANNOTATIONS {
                return Err(too_many().into());
            }
            for &(from, transition) in &predecessors[state] {
                let earlier = origin(from).pull_back(transition as usize, &annotation);
                pending.extend(earlier.matters(grammar).then_some((from, earlier)));
            }
            annotations[state].insert(annotation);
        }
    }
    Ok(annotations)
}

fn too_many() -> Diagnostic {
    let limit = thousands(MAX_ANNOTATIONS);
    Diagnostic::error(format!("IELR(1) traced the conflicts past its limit of {limit} annotations"))
        .hint("use `--method lalr` or `--method lr`, or remove some of the conflicts")
}

/// The LALR lookaheads of every carrier of every state, and where each state's begin.
fn carried_lookaheads(
    grammar: &Grammar,
    states: &[State],
    flows: &[Propagation],
) -> (Vec<usize>, Vec<TerminalSet>) {
    let (mut starts, mut sets) = (Vec::new(), Vec::new());
    for (state, flow) in states.iter().zip(flows) {
        starts.push(sets.len());
        sets.extend(state.kernel.iter().map(|_| grammar.empty_set()));
        sets.extend(flow.predictions.iter().map(|it| it.spontaneous.clone()));
    }
    sets[0].insert(TerminalId::END.index());
    let mut takes_from = Relation::new(sets.len());
    for ((state, flow), &start) in states.iter().zip(flows).zip(&starts) {
        for (slot, prediction) in flow.predictions.iter().enumerate() {
            for item in prediction.inherited.ones() {
                takes_from.add(start + state.kernel.len() + slot, start + item);
            }
        }
        for (transition, &(_, to)) in state.transitions.iter().enumerate() {
            for (item, &carrier) in flow.successor(transition).iter().enumerate() {
                takes_from.add(starts[to] + item, start + carrier as usize);
            }
        }
    }
    digraph::close(&takes_from, &mut sets);
    (starts, sets)
}
