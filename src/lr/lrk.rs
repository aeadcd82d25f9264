//! SLR(k) and Knuth's canonical LR(k), for k above 1.
//!
//! As in `canonical`, a state is an LR(0) state with one set for each kernel item. But a string may begin
//! inside the state and end in the lookahead that the state was entered with, so no flow can be worked out
//! once for each core, and every closure is a fixed point of its own. It runs on the numbers of a
//! [`SetPool`]. SLR(k) keeps the cores, and gives every item FOLLOW of its left side.
//!
//! A shift is wanted on the strings that its items can go on with, and not on its terminal alone.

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
use crate::util::progress::{Progress, WorkError};

/// An item, and the index of its set among those of its state's kernel and predicted nonterminals.
type Carried = (Item, usize);

/// Where the sets of an LR(0) state go.
struct Core {
    /// The left side of each set's items.
    owners: Vec<NonterminalId>,
    /// Each item before a nonterminal, with the index of that nonterminal's set.
    predicting: Vec<(Carried, usize)>,
    /// For each transition, the items that make it, in the order of its target's kernel.
    moving: Vec<Vec<Carried>>,
    reducing: Vec<usize>,
}

fn cores(grammar: &Grammar, states: &[State]) -> Vec<Core> {
    let mut closure = Closure::new(grammar);
    let core = |state: &State| {
        closure.compute(&state.kernel);
        let carriers = LookaheadSlots::new(&closure, &state.kernel);
        let carried = |item: Item| (item, carriers.of(item) as usize);
        let predicts = |&item: &Item| {
            let slot = closure.predicted_index(item.next_symbol(grammar)?.nonterminal()?)?;
            Some((carried(item), state.kernel.len() + slot))
        };
        let moving = |(_, to): &(Symbol, StateId)| {
            let kernel = states[to.index()].kernel.iter();
            kernel.map(|&item| carried(Item { dot: item.dot - 1, ..item })).collect()
        };
        let complete = |rule| Item { rule, dot: grammar.rules[rule].rhs.len() as u32 };
        let owners = state.kernel.iter().map(|item| grammar.rules[item.rule].lhs);
        Core {
            owners: owners.chain(closure.predicted.iter().copied()).collect(),
            predicting: closure.items.iter().filter_map(predicts).collect(),
            moving: state.transitions.iter().map(moving).collect(),
            reducing: state.reductions.iter().map(|it| carried(complete(it.rule)).1).collect(),
        }
    };
    states.iter().map(core).collect()
}

struct Builder<'a> {
    grammar: &'a Grammar,
    allowance: &'a LookaheadBudget<'a>,
    pool: InternedSets<'a>,
    /// The first terminals of sets.
    firsts: FxHashMap<SetId, Lookaheads>,
}

pub fn build(
    grammar: &Arc<Grammar>,
    (method, k): (Method, usize),
    mut states: Vec<State>,
    budget: &StateBudget,
    progress: &Progress,
) -> Result<Table, WorkError> {
    let allowance = &LookaheadBudget::new(grammar, k, progress)?;
    let mut builder = Builder {
        grammar,
        allowance,
        pool: InternedSets::new(grammar, allowance)?,
        firsts: FxHashMap::default(),
    };
    let (cores, mut rows) = (cores(grammar, &states), Vec::new());
    if method == Method::Slr {
        let follow = builder.pool.follow_sets()?;
        for (core, state) in cores.iter().zip(&mut states) {
            let sets: Vec<SetId> = core.owners.iter().map(|&it| follow[it]).collect();
            rows.push(builder.row(core, state, &sets)?);
        }
    } else {
        (states, rows) = builder.split(&cores, &states, budget)?;
    }
    Table::from_string_rows(grammar, method, (states, rows), allowance, |terminal, actions| {
        conflict::settle(grammar, grammar.terminals[terminal].precedence, actions.iter().copied())
    })
}

impl Builder<'_> {
    /// The canonical states, breadth first.
    fn split(
        &mut self,
        cores: &[Core],
        lr0: &[State],
        budget: &StateBudget,
    ) -> Result<(Vec<State>, Vec<StringRow>), WorkError> {
        let end = self.pool.intern(LookaheadSet::only(Lookahead::single(TerminalId::END)))?;
        let mut keys = vec![(StateId::START, vec![end])];
        let mut numbers: FxHashMap<(StateId, Vec<SetId>), StateId> = FxHashMap::default();
        let (mut states, mut rows) = (Vec::new(), Vec::new());
        while let Some((id, kernel)) = keys.get_mut(states.len()).map(std::mem::take) {
            budget.check_states(keys.len())?;
            let (core, plain) = (&cores[id.index()], &lr0[id.index()]);
            let sets = self.close(core, &kernel)?;
            let target = |(items, &(_, to)): (&Vec<Carried>, &(Symbol, StateId))| {
                let key = (to, items.iter().map(|it| sets[it.1]).collect());
                *numbers.entry(key).or_insert_with_key(|key| {
                    keys.push(key.clone());
                    StateId::new(keys.len() - 1)
                })
            };
            let targets: Vec<StateId> =
                core.moving.iter().zip(&plain.transitions).map(target).collect();
            let mut state = plain.with_targets(&targets);
            state.kernel_lookaheads = kernel.iter().map(|&set| self.firsts(set)).collect();
            let carried = sets.iter().map(|&set| Arc::clone(self.pool.get(set))).collect();
            rows.push(StringRow { slot_lookaheads: carried, ..self.row(core, &mut state, &sets)? });
            states.push(state);
        }
        Ok((states, rows))
    }

    /// The kernel's sets, then those of the predicted nonterminals.
    fn close(&mut self, core: &Core, kernel: &[SetId]) -> Result<Vec<SetId>, WorkError> {
        let mut sets = kernel.to_vec();
        sets.resize(core.owners.len(), SetId::EMPTY);
        loop {
            let before = sets.clone();
            self.allowance.count_work(2 * core.predicting.len())?;
            for &((item, from), to) in &core.predicting {
                let strings = self.pool.first_of_rest_then(item.rule, item.dot + 1, sets[from])?;
                sets[to] = self.pool.union(sets[to], strings)?;
            }
            if sets == before {
                return Ok(sets);
            }
        }
    }

    /// What a state wants on which strings. Its reductions get the first terminals of theirs.
    fn row(
        &mut self,
        core: &Core,
        state: &mut State,
        sets: &[SetId],
    ) -> Result<StringRow, WorkError> {
        self.allowance.count_kept(2 * state.transitions.len() + sets.len())?;
        let mut claims = Vec::new();
        for (items, &(symbol, to)) in core.moving.iter().zip(&state.transitions) {
            if symbol.terminal().is_some() {
                let strings = items.iter().try_fold(SetId::EMPTY, |all, &(item, set)| {
                    let strings = self.pool.first_of_rest_then(item.rule, item.dot, sets[set])?;
                    self.pool.union(all, strings)
                })?;
                claims.push(ActionLookaheads {
                    action: Action::Shift(to),
                    strings: Arc::clone(self.pool.get(strings)),
                });
            }
        }
        for (reduction, &set) in state.reductions.iter_mut().zip(&core.reducing) {
            reduction.lookaheads = self.firsts(sets[set]);
            claims.push(ActionLookaheads {
                action: reduction.action(),
                strings: Arc::clone(self.pool.get(sets[set])),
            });
        }
        Ok(StringRow { actions: claims, slot_lookaheads: Vec::new() })
    }

    fn firsts(&mut self, set: SetId) -> Lookaheads {
        Arc::clone(self.firsts.entry(set).or_insert_with(|| {
            let mut firsts = self.grammar.empty_set();
            firsts.extend(self.pool.get(set).by_first().map(|(terminal, _)| terminal.index()));
            Arc::new(firsts)
        }))
    }
}
