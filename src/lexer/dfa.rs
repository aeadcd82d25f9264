//! The lexical constructor: a DFA whose states are sets of items.
//!
//! A start state has a marker at the front of each rule that is in force. On a class, the markers
//! that stand before it move on, and the rest are dropped. A state accepts if a marker has reached
//! the end of a rule; of several, the earliest rule's counts. Each start condition has two start
//! states, for the start of a line and for elsewhere, and all share the states that follow.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::classes::{ClassId, Classes};
use super::items::{Forest, Marker};
use super::{Condition, ConditionId, TokenRule, bytes};
use crate::progress::Progress;
use crate::text::Diagnostic;
use crate::text::display::thousands;

const MAX_STATES: usize = 100_000;
/// A few states can be huge, so markers moved and cells filled are bounded too.
const MAX_WORK: usize = 150_000_000;

/// A state, as the offset of its row, which saves a multiplication for each character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row(pub u32);

impl Row {
    /// The state with no items.
    pub const DEAD: Row = Row(0);
}

/// How to find where the trailing context begins in a match.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// The start state of the rule without its context.
    pub head: Row,
    pub min_trailing: usize,
    pub or_end: bool,
}

#[derive(Debug)]
pub struct Dfa {
    pub classes: Classes,
    /// Each row: 1 + the rule that it accepts, or 0; then a row for each class.
    cells: Vec<u32>,
    starts: Vec<[Row; 2]>,
    /// For each rule.
    pub splits: Vec<Option<Split>>,
}

impl Dfa {
    pub fn new(
        rules: &[TokenRule],
        conditions: &[Condition],
        progress: &Progress,
    ) -> Result<Self, Diagnostic> {
        let over_bytes = bytes::rewrite(rules);
        let rules = over_bytes.as_deref().unwrap_or(rules);
        let head = |rule: &TokenRule| {
            rule.trailing.as_ref()?;
            Some(TokenRule::new(rule.pattern.clone(), rule.effect, rule.place.clone()))
        };
        let heads: Vec<TokenRule> = rules.iter().filter_map(head).collect();
        let all: Vec<&TokenRule> = rules.iter().chain(&heads).collect();
        let forest = Forest::new(&all)?;
        let classes = Classes::new(&forest.sets, over_bytes.is_some());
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
        Ok(Self { classes, cells, starts, splits })
    }

    #[inline]
    pub fn start(&self, condition: ConditionId, at_line_start: bool) -> Row {
        self.starts[condition.index()][usize::from(at_line_start)]
    }

    /// Every state, in the order of their rows.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> + use<> {
        (0..self.cells.len() as u32).step_by(self.classes.count() + 1).map(Row)
    }

    #[inline]
    pub fn next(&self, row: Row, class: ClassId) -> Row {
        Row(self.cells[row.0 as usize + 1 + class.index()])
    }

    #[inline]
    pub fn accepted_rule(&self, row: Row) -> Option<usize> {
        (self.cells[row.0 as usize] as usize).checked_sub(1)
    }
}

struct Builder<'a> {
    rules: &'a [&'a TokenRule],
    forest: Forest,
    width: usize,
    states: Vec<Rc<[Marker]>>,
    rows: FxHashMap<Rc<[Marker]>, Row>,
    slid: Vec<Marker>,
}

impl<'a> Builder<'a> {
    fn new(rules: &'a [&'a TokenRule], forest: Forest, classes: usize) -> Self {
        let dead: Rc<[Marker]> = Rc::new([]);
        let rows = FxHashMap::from_iter([(Rc::clone(&dead), Row::DEAD)]);
        Self { rules, forest, width: classes + 1, states: vec![dead], rows, slid: Vec::new() }
    }

    fn start(&mut self, rules: impl Iterator<Item = usize>) -> Row {
        let fronts: Vec<Marker> =
            rules.map(|rule| Marker::Before(self.forest.roots[rule])).collect();
        self.state(&fronts)
    }

    /// The state that `markers` slide to.
    fn state(&mut self, markers: &[Marker]) -> Row {
        self.forest.slide(markers, &mut self.slid);
        if let Some(&row) = self.rows.get(self.slid.as_slice()) {
            return row;
        }
        let (row, items) = (Row((self.states.len() * self.width) as u32), Rc::from(&self.slid[..]));
        self.rows.insert(Rc::clone(&items), row);
        self.states.push(items);
        self.forest.work += self.width;
        row
    }

    fn fill(&mut self, classes: &Classes, progress: &Progress) -> Result<Vec<u32>, Diagnostic> {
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
            let mut known: FxHashMap<&[Marker], Row> = FxHashMap::default();
            let mut last: (&[Marker], Row) = (&[], Row::DEAD);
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

    /// Past a limit, blames the rule with the most markers among `items`.
    fn check(&self, items: &[Marker], progress: &Progress) -> Result<(), Diagnostic> {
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
        Err(error.hint(hint))
    }
}
