//! The lexical constructor: a DFA whose states are sets of items.
//!
//! A start state has a marker at the front of each rule that is in force. On a class, the markers
//! that stand before it move on, and the rest are dropped. A state accepts if a marker has reached
//! the end of a rule; of several, the earliest rule's counts. Each start condition has two start
//! states, for the start of a line and for elsewhere, and all share the states that follow.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{ClassId, Classes};
use super::items::{Forest, Marker, NodeId};
use super::{ConditionId, TokenDefinitions, TokenRule, bytes};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::partition;
use crate::util::progress::{Progress, WorkError};

const MAX_STATES: usize = 100_000;
/// A few states can be huge, so markers moved and cells filled are bounded too.
const MAX_WORK: usize = 150_000_000;

/// A state, as the offset of its row, which saves a multiplication for each character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DfaState(pub u32);

impl DfaState {
    /// The state with no items.
    pub const DEAD: DfaState = DfaState(0);
}

/// How to find where the trailing context begins in a match.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// The start state of the rule without its context.
    pub head: DfaState,
    pub min_trailing: usize,
    pub or_end: bool,
}

#[derive(Debug)]
pub struct Dfa {
    pub classes: Classes,
    /// Each row: 1 + the rule that it accepts, or 0; then a row for each class.
    cells: Vec<u32>,
    starts: Vec<[DfaState; 2]>,
    /// For each rule.
    pub splits: Vec<Option<Split>>,
    pub forest: Forest,
    /// For each row.
    items: Vec<Arc<[Marker]>>,
    /// The states that markers enter by passing a dot.
    past_dots: FxHashSet<DfaState>,
    /// For each leaf of a rule that drops characters, where a marker slides to from behind it.
    pub followers: FxHashMap<NodeId, Vec<Marker>>,
}

impl Dfa {
    /// `rules` stand in for those of `definitions`.
    pub fn new(
        rules: &[TokenRule],
        definitions: &TokenDefinitions,
        progress: &Progress,
    ) -> Result<Self, WorkError> {
        let conditions = &definitions.conditions;
        let over_bytes = bytes::rewrite(rules);
        let rules = over_bytes.as_deref().unwrap_or(rules);
        let head = |rule: &TokenRule| {
            rule.trailing.as_ref()?;
            Some(TokenRule::new(rule.pattern.clone(), rule.effect, rule.place.clone()))
        };
        let heads: Vec<TokenRule> = rules.iter().filter_map(head).collect();
        let all: Vec<&TokenRule> = rules.iter().chain(&heads).collect();
        let forest = Forest::new(&all)?;
        let declared = definitions.classes.iter().map(|class| &class.set);
        let sets: Vec<_> = forest.sets.iter().chain(declared).collect();
        let classes = Classes::new(&sets, over_bytes.is_some());
        let mut builder = Builder::new(&all, forest, classes.count());

        let mut starts = Vec::new();
        for condition in (0..conditions.len().max(1)).map(ConditionId::new) {
            starts.push([false, true].map(|at_line_start| {
                builder.start((0..rules.len()).filter(|&rule| {
                    rules[rule].scope.contains(condition, conditions)
                        && (at_line_start || !rules[rule].at_line_start)
                }))
            }));
            builder.check(&[], progress)?;
        }
        let mut next_head = rules.len()..;
        let split = |rule: &TokenRule| {
            let trailing = rule.trailing.as_ref()?;
            let head = builder.start(next_head.next().into_iter());
            Some(Split {
                head,
                min_trailing: trailing.pattern.min_length(),
                or_end: trailing.or_end,
            })
        };
        let splits = rules.iter().map(split).collect();
        let cells = builder.fill(&classes, progress)?;
        let followers = builder.followers(progress)?;
        let Builder { forest, states: items, past_dots, .. } = builder;
        Ok(Self { classes, cells, starts, splits, forest, items, past_dots, followers })
    }

    #[inline]
    pub fn start(&self, condition: ConditionId, at_line_start: bool) -> DfaState {
        self.starts[condition.index()][usize::from(at_line_start)]
    }

    pub fn starts(&self) -> impl Iterator<Item = DfaState> {
        self.starts.iter().flatten().copied()
    }

    /// Every state, in the order of their rows.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = DfaState> + use<> {
        (0..self.cells.len() as u32).step_by(self.classes.count() + 1).map(DfaState)
    }

    #[inline]
    pub fn next(&self, row: DfaState, class: ClassId) -> DfaState {
        DfaState(self.cells[row.0 as usize + 1 + class.index()])
    }

    /// The states but the dead one, which are those that have a number.
    pub fn state_count(&self) -> usize {
        self.items.len() - 1
    }

    pub fn number(&self, state: DfaState) -> usize {
        (state.0 as usize / (self.classes.count() + 1)).saturating_sub(1)
    }

    pub fn state(&self, number: usize) -> DfaState {
        DfaState(((number + 1) * (self.classes.count() + 1)) as u32)
    }

    pub fn items(&self, state: DfaState) -> &[Marker] {
        &self.items[state.0 as usize / (self.classes.count() + 1)]
    }

    pub fn is_past_dot(&self, state: DfaState) -> bool {
        self.past_dots.contains(&state)
    }

    /// The rules whose markers have reached their ends; the first is the one that the state
    /// accepts.
    pub fn finished_rules(&self, state: DfaState) -> impl Iterator<Item = usize> {
        let finished = self.items(state).iter().filter(|item| matches!(item, Marker::After(_)));
        finished.map(|item| self.forest.rule_of(item.node()))
    }

    pub fn transitions(&self, state: DfaState) -> impl Iterator<Item = (ClassId, DfaState)> {
        let classes = (0..self.classes.count()).map(ClassId::new);
        classes.map(move |it| (it, self.next(state, it))).filter(|it| it.1 != DfaState::DEAD)
    }

    /// For each state, the lowest that minimisation merges it with. All are given by number.
    pub fn representatives(&self) -> Vec<usize> {
        let states = || self.rows().skip(1);
        let kinds: Vec<usize> =
            states().map(|state| self.cells[state.0 as usize] as usize).collect();
        let edges = states().enumerate().flat_map(|(from, state)| {
            self.transitions(state).map(move |(class, next)| (from, class.0, self.number(next)))
        });
        partition::representatives(&kinds, edges)
    }

    /// The state after a whole character, which may be several bytes.
    pub fn read(&self, state: DfaState, c: char) -> DfaState {
        if !self.classes.reads_bytes {
            return self.next(state, self.classes.of(c));
        }
        let step = |state, byte: u8| self.next(state, self.classes.of(byte.into()));
        c.encode_utf8(&mut [0; 4]).bytes().fold(state, step)
    }

    #[inline]
    pub fn accepted_rule(&self, row: DfaState) -> Option<usize> {
        (self.cells[row.0 as usize] as usize).checked_sub(1)
    }
}

struct Builder<'a> {
    rules: &'a [&'a TokenRule],
    forest: Forest,
    width: usize,
    states: Vec<Arc<[Marker]>>,
    rows: FxHashMap<Arc<[Marker]>, DfaState>,
    slid: Vec<Marker>,
    past_dots: FxHashSet<DfaState>,
}

impl<'a> Builder<'a> {
    fn new(rules: &'a [&'a TokenRule], forest: Forest, classes: usize) -> Self {
        let dead: Arc<[Marker]> = Arc::new([]);
        let rows = FxHashMap::from_iter([(Arc::clone(&dead), DfaState::DEAD)]);
        let (slid, past_dots) = Default::default();
        Self { rules, forest, width: classes + 1, states: vec![dead], rows, slid, past_dots }
    }

    fn start(&mut self, rules: impl Iterator<Item = usize>) -> DfaState {
        let fronts: Vec<Marker> =
            rules.map(|rule| Marker::Before(self.forest.roots[rule])).collect();
        self.state(&fronts)
    }

    /// The state that `markers` slide to.
    fn state(&mut self, markers: &[Marker]) -> DfaState {
        let is_past_dot = self.forest.slide(markers, &mut self.slid);
        let row = self.rows.get(self.slid.as_slice()).copied().unwrap_or_else(|| self.add_slid());
        self.past_dots.extend(is_past_dot.then_some(row));
        row
    }

    fn add_slid(&mut self) -> DfaState {
        let (row, items) =
            (DfaState((self.states.len() * self.width) as u32), Arc::from(&self.slid[..]));
        self.rows.insert(Arc::clone(&items), row);
        self.states.push(items);
        self.forest.work += self.width;
        row
    }

    fn fill(&mut self, classes: &Classes, progress: &Progress) -> Result<Vec<u32>, WorkError> {
        let members: Vec<Vec<ClassId>> =
            self.forest.sets.iter().map(|set| classes.within(set)).collect();
        let mut cells = Vec::new();
        let mut moved: Vec<Vec<Marker>> = vec![Vec::new(); classes.count()];
        while let Some(items) = self.states.get(cells.len() / self.width).cloned() {
            self.check(&items, progress)?;
            let mut accepted = None;
            for &item in items.iter() {
                match item {
                    Marker::After(root) => accepted = accepted.or(Some(self.forest.rule_of(root))),
                    Marker::Before(leaf) => {
                        for &class in self.forest.set_at(leaf).iter().flat_map(|&it| &members[it]) {
                            moved[class].push(Marker::After(leaf));
                            self.forest.work += 1;
                        }
                    }
                }
            }
            cells.push(accepted.map_or(0, |rule| rule as u32 + 1));
            // Inside an identifier most classes move the same markers.
            let mut known: FxHashMap<&[Marker], DfaState> = FxHashMap::default();
            let mut last: (&[Marker], DfaState) = (&[], DfaState::DEAD);
            for markers in &moved {
                if markers != last.0 {
                    last = (markers, *known.entry(markers).or_insert_with(|| self.state(markers)));
                }
                cells.push(last.1.0);
            }
            moved.iter_mut().for_each(Vec::clear);
        }
        Ok(cells)
    }

    fn followers(
        &mut self,
        progress: &Progress,
    ) -> Result<FxHashMap<NodeId, Vec<Marker>>, WorkError> {
        let mut followers = FxHashMap::default();
        for rule in 0..self.rules.len() {
            if !self.forest.nodes_of(rule).any(|node| self.forest.is_dropped(node)) {
                continue;
            }
            for node in self.forest.nodes_of(rule) {
                if self.forest.set_at(node).is_some() {
                    self.forest.slide(&[Marker::After(node)], &mut self.slid);
                    self.check(&self.slid, progress)?;
                    followers.insert(node, self.slid.clone());
                }
            }
        }
        Ok(followers)
    }

    /// Past a limit, blames the rule with the most markers among `items`.
    fn check(&self, items: &[Marker], progress: &Progress) -> Result<(), WorkError> {
        progress.report(self.states.len())?;
        let mut error = Diagnostic::error(if self.states.len() > MAX_STATES {
            format!("the lexer has over {} states", thousands(MAX_STATES))
        } else if self.forest.work > MAX_WORK {
            format!("the lexer takes over {} steps to build", thousands(MAX_WORK))
        } else {
            return Ok(());
        });
        let mut markers = vec![0usize; self.rules.len()];
        items.iter().for_each(|item| markers[self.forest.rule_of(item.node())] += 1);
        let written = self.rules.iter().zip(markers).filter(|(rule, _)| rule.place.is_some());
        let worst = written.max_by_key(|&(_, count)| count);
        error.place = worst.and_then(|(rule, _)| rule.place.clone());
        let hint = "a count after a repetition, as in `.*a.{20}`, doubles the states at each step";
        Err(error.hint(hint).into())
    }
}
