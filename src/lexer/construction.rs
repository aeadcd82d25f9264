//! Building the lexer's DFA, whose states are sets of items (Boullier, section 4.3).
//!
//! The construction is like that of an LR(0) automaton. A start state is the closure of a marker at
//! the front of each rule. For the transition on a character class, the markers that stand before
//! that class step over it, the others are dropped, and the closure is taken. A state accepts if a
//! marker is at the end of a rule. If several are, the earliest rule wins.
//!
//! Here are the states for the rules `A = ab*c` and `B = ab`, with a rule's items on one line:
//!
//! ```text
//! state   items of A   items of B   accepts   transitions
//! 0       •ab*c        •ab                    a -> 1
//! 1       a•b*•c       a•b                    b -> 2, c -> 3
//! 2       a•b*•c       ab•          B         b -> 4, c -> 3
//! 3       ab*c•                     A
//! 4       a•b*•c                              b -> 4, c -> 3
//! ```
//!
//! Each start condition has two start states, one for the start of a line and one for elsewhere.
//! All of them share the states that follow.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{ClassId, Classes};
use super::dfa::{Dfa, DfaState, TrailingSplit};
use super::forest::{PatternForest, PatternNodeId};
use super::items::{Closure, Marker};
use super::{TokenDefinitions, TokenRule, bytes};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Progress, WorkError};

const MAX_STATES: usize = 100_000;
/// The most markers moved and table cells filled. Limiting the number of states is not enough,
/// because a few states can be huge.
const MAX_WORK: usize = 150_000_000;

impl Dfa {
    /// Builds the DFA of `rules`. The start conditions and the named classes come from
    /// `definitions`, whose own rules are ignored.
    pub fn new(
        rules: &[TokenRule],
        definitions: &TokenDefinitions,
        progress: &Progress,
    ) -> Result<Self, WorkError> {
        let byte_rules = bytes::rules_over_bytes(rules);
        let rules = byte_rules.as_deref().unwrap_or(rules);

        // The scanner must find where a trailing context begins. So for each rule that has one, its
        // head, the pattern without the context, is added as an extra rule after the real ones.
        let heads: Vec<TokenRule> = rules
            .iter()
            .filter(|rule| rule.trailing.is_some())
            .map(|rule| TokenRule::new(rule.pattern.clone(), rule.effect, rule.place.clone()))
            .collect();
        let rules_and_heads: Vec<&TokenRule> = rules.iter().chain(&heads).collect();

        let forest = PatternForest::new(&rules_and_heads)?;
        let named_sets = definitions.classes.iter().map(|class| &class.set);
        let sets: Vec<_> = forest.sets.iter().chain(named_sets).collect();
        let classes = Classes::new(&sets, byte_rules.is_some());

        let mut builder = DfaBuilder::new(&rules_and_heads, &forest, &classes, progress);
        let starts = builder.add_start_states(rules, definitions)?;
        let splits = builder.add_head_start_states(rules);
        let cells = builder.fill_table()?;
        let leaf_closures = builder.leaf_closures()?;
        let DfaBuilder { state_items, past_priority_dots, .. } = builder;
        Ok(Self {
            classes,
            cells,
            starts,
            trailing_splits: splits,
            forest,
            state_items,
            past_priority_dots,
            leaf_closures,
        })
    }
}

/// A DFA under construction.
struct DfaBuilder<'a> {
    /// The real rules, and then the heads of those that have trailing context.
    rules: &'a [&'a TokenRule],
    forest: &'a PatternForest,
    classes: &'a Classes,
    progress: &'a Progress,
    closure: Closure<'a>,
    /// The items of each state found so far, starting with the dead state.
    state_items: Vec<Arc<[Marker]>>,
    /// The state that has each set of items.
    states: FxHashMap<Arc<[Marker]>, DfaState>,
    past_priority_dots: FxHashSet<DfaState>,
    /// The work done outside `closure`, in markers stepped and cells filled.
    work: usize,
}

impl<'a> DfaBuilder<'a> {
    fn new(
        rules: &'a [&'a TokenRule],
        forest: &'a PatternForest,
        classes: &'a Classes,
        progress: &'a Progress,
    ) -> Self {
        let no_items: Arc<[Marker]> = Arc::new([]);
        Self {
            rules,
            forest,
            classes,
            progress,
            closure: Closure::new(forest, rules),
            state_items: vec![Arc::clone(&no_items)],
            states: FxHashMap::from_iter([(no_items, DfaState::DEAD)]),
            past_priority_dots: FxHashSet::default(),
            work: 0,
        }
    }

    /// The number of cells in a row of the table.
    fn row_len(&self) -> usize {
        self.classes.count() + 1
    }

    /// Adds the two start states of each start condition, and returns them as in [`Dfa::starts`].
    fn add_start_states(
        &mut self,
        rules: &[TokenRule],
        definitions: &TokenDefinitions,
    ) -> Result<Vec<[DfaState; 2]>, WorkError> {
        let mut starts = Vec::new();
        for condition in definitions.condition_ids() {
            starts.push([false, true].map(|at_line_start| {
                let applies = |rule: &TokenRule| {
                    rule.scope.contains(condition, &definitions.conditions)
                        && (at_line_start || !rule.at_line_start)
                };
                self.start_state((0..rules.len()).filter(|&index| applies(&rules[index])))
            }));
            self.check_limits(&[])?;
        }
        Ok(starts)
    }

    /// Adds a start state for the head of each of `rules` that has trailing context. Returns one
    /// entry for each rule.
    fn add_head_start_states(&mut self, rules: &[TokenRule]) -> Vec<Option<TrailingSplit>> {
        let mut splits = vec![None; rules.len()];
        let mut head_rule = rules.len();
        for (split, rule) in splits.iter_mut().zip(rules) {
            if let Some(trailing) = &rule.trailing {
                *split = Some(TrailingSplit {
                    head: self.start_state([head_rule]),
                    min_context_len: trailing.pattern.min_length(),
                    or_end: trailing.or_end,
                });
                head_rule += 1;
            }
        }
        splits
    }

    /// The state with a marker at the front of each of the rules with these indices.
    fn start_state(&mut self, rules: impl IntoIterator<Item = usize>) -> DfaState {
        let fronts: Vec<Marker> =
            rules.into_iter().map(|rule| Marker::Before(self.forest.roots[rule])).collect();
        self.state_of(&fronts)
    }

    /// The state whose items are the closure of `markers`. It is added if it is new.
    fn state_of(&mut self, markers: &[Marker]) -> DfaState {
        let has_passed_dot = self.closure.compute(markers);
        let state = match self.states.get(self.closure.items()) {
            Some(&known) => known,
            None => self.add_state(Arc::from(self.closure.items())),
        };
        if has_passed_dot {
            self.past_priority_dots.insert(state);
        }
        state
    }

    fn add_state(&mut self, items: Arc<[Marker]>) -> DfaState {
        let state = DfaState((self.state_items.len() * self.row_len()) as u32);
        self.states.insert(Arc::clone(&items), state);
        self.state_items.push(items);
        self.work += self.row_len();
        state
    }

    /// Fills in the row of each state in turn, which adds new states until every one has a row.
    /// Returns the table, as in [`Dfa::cells`].
    fn fill_table(&mut self) -> Result<Vec<u32>, WorkError> {
        let classes_of_set: Vec<Vec<ClassId>> =
            self.forest.sets.iter().map(|set| self.classes.within(set)).collect();
        let mut cells = Vec::new();
        // For each class, the markers of the current state once they have stepped over that class.
        let mut stepped: Vec<Vec<Marker>> = vec![Vec::new(); self.classes.count()];
        while let Some(items) = self.state_items.get(cells.len() / self.row_len()).cloned() {
            self.check_limits(&items)?;

            // The items are in the order of their rules, so the first finished one wins.
            let mut accepted_rule = None;
            for &item in items.iter() {
                match item {
                    Marker::After(root) => {
                        accepted_rule = accepted_rule.or(Some(self.forest.rule_of(root)));
                    }
                    Marker::Before(leaf) => {
                        let set = self.forest.set_at(leaf).expect("a marker rests before a set");
                        for &class in &classes_of_set[set] {
                            stepped[class].push(Marker::After(leaf));
                        }
                        self.work += classes_of_set[set].len();
                    }
                }
            }
            cells.push(accepted_rule.map_or(0, |rule| rule as u32 + 1));
            self.push_transitions(&stepped, &mut cells);
            for markers in &mut stepped {
                markers.clear();
            }
        }
        Ok(cells)
    }

    /// Appends to `cells` the state that each class leads to, given the markers that step over it.
    fn push_transitions(&mut self, stepped: &[Vec<Marker>], cells: &mut Vec<u32>) {
        // Many classes step the same markers, as inside an identifier, and often they are adjacent.
        // The closure is computed only once for those.
        let mut targets: FxHashMap<&[Marker], DfaState> = FxHashMap::default();
        let mut previous: &[Marker] = &[];
        let mut target = DfaState::DEAD;
        for markers in stepped {
            if markers != previous {
                target = *targets.entry(markers).or_insert_with(|| self.state_of(markers));
                previous = markers;
            }
            cells.push(target.0);
        }
    }

    /// Computes [`Dfa::leaf_closures`].
    fn leaf_closures(&mut self) -> Result<FxHashMap<PatternNodeId, Vec<Marker>>, WorkError> {
        let forest = self.forest;
        let mut closures = FxHashMap::default();
        for rule in 0..self.rules.len() {
            if !forest.nodes_of(rule).any(|node| forest.is_dropped(node)) {
                continue;
            }
            for leaf in forest.nodes_of(rule).filter(|&node| forest.set_at(node).is_some()) {
                self.closure.compute(&[Marker::After(leaf)]);
                self.check_limits(self.closure.items())?;
                closures.insert(leaf, self.closure.items().to_vec());
            }
        }
        Ok(closures)
    }

    /// Reports progress, and fails if the construction was cancelled or is past a limit. The error
    /// points at the user's rule that has the most of `items`.
    fn check_limits(&self, items: &[Marker]) -> Result<(), WorkError> {
        self.progress.report(self.state_items.len())?;
        let message = if self.state_items.len() > MAX_STATES {
            format!("the lexer has over {} states", thousands(MAX_STATES))
        } else if self.work + self.closure.work > MAX_WORK {
            format!("the lexer takes over {} steps to build", thousands(MAX_WORK))
        } else {
            return Ok(());
        };

        let mut item_counts = vec![0usize; self.rules.len()];
        for item in items {
            item_counts[self.forest.rule_of(item.node())] += 1;
        }
        let users_rules =
            self.rules.iter().zip(item_counts).filter(|(rule, _)| rule.place.is_some());
        let culprit = users_rules.max_by_key(|&(_, count)| count);
        let mut error = Diagnostic::error(message);
        error.place = culprit.and_then(|(rule, _)| rule.place.clone());
        let hint = "a count after a repetition, as in `.*a.{20}`, doubles the states at each step";
        Err(error.hint(hint).into())
    }
}
