//! The lexical constructor: a DFA whose states are sets of items.
//!
//! The start state has a marker at the front of each rule. On a class, the markers that stand before
//! it move on, and the rest are dropped. A state accepts if a marker has reached the end of a rule;
//! of several, the earliest rule's counts.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::TokenRule;
use super::classes::{ClassId, Classes};
use super::items::{Forest, Marker};
use crate::progress::Progress;
use crate::text::Diagnostic;
use crate::text::display::thousands;

const MAX_STATES: usize = 100_000;
/// A few states can be huge, so markers moved and cells filled are bounded too.
const MAX_WORK: usize = 150_000_000;

/// A state, as the offset of its row, which saves a multiplication for each character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Row(u32);

impl Row {
    /// The state with no items.
    pub const DEAD: Row = Row(0);
}

#[derive(Debug)]
pub struct Dfa {
    pub classes: Classes,
    /// Each row: 1 + the rule that it accepts, or 0; then a row for each class.
    cells: Vec<u32>,
    pub start: Row,
}

impl Dfa {
    pub fn new(rules: &[TokenRule], progress: &Progress) -> Result<Self, Diagnostic> {
        let mut forest = Forest::new(rules)?;
        let classes = Classes::new(&forest.sets);
        let members: Vec<Vec<ClassId>> =
            forest.sets.iter().map(|set| classes.within(set)).collect();
        let mut states = States { width: classes.count() + 1, ..States::default() };
        states.intern(Vec::new());
        let fronts = forest.roots.iter().copied().map(Marker::Before).collect();
        let start = states.intern(forest.slide(fronts));

        let mut cells = Vec::new();
        let mut moved: Vec<Vec<Marker>> = vec![Vec::new(); classes.count()];
        while let Some(items) = states.list.get(cells.len() / states.width).cloned() {
            progress.report(states.list.len())?;
            if states.list.len() > MAX_STATES || forest.work + cells.len() > MAX_WORK {
                return Err(too_large(rules, &forest, &items, states.list.len()));
            }
            let mut accepted = None;
            for &item in items.iter() {
                match item {
                    Marker::After(root) => accepted = accepted.or(Some(forest.rule_of(root))),
                    Marker::Before(leaf) => {
                        for &class in forest.set_at(leaf).iter().flat_map(|&set| &members[set]) {
                            moved[class].push(Marker::After(leaf));
                            forest.work += 1;
                        }
                    }
                }
            }
            cells.push(accepted.map_or(0, |rule| rule as u32 + 1));
            // Inside an identifier most classes move the same markers.
            let mut known: FxHashMap<Vec<Marker>, Row> = FxHashMap::default();
            for markers in &mut moved {
                let slide = |markers: &Vec<Marker>| states.intern(forest.slide(markers.clone()));
                cells.push(known.entry(std::mem::take(markers)).or_insert_with_key(slide).0);
            }
        }
        Ok(Self { classes, cells, start })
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

#[derive(Default)]
struct States {
    width: usize,
    list: Vec<Rc<[Marker]>>,
    rows: FxHashMap<Rc<[Marker]>, Row>,
}

impl States {
    fn intern(&mut self, items: Vec<Marker>) -> Row {
        if let Some(&row) = self.rows.get(items.as_slice()) {
            return row;
        }
        let (row, items) = (Row((self.list.len() * self.width) as u32), Rc::from(items));
        self.rows.insert(Rc::clone(&items), row);
        self.list.push(items);
        row
    }
}

/// Blames the rule with the most markers in the state where the construction gave up.
fn too_large(rules: &[TokenRule], forest: &Forest, items: &[Marker], states: usize) -> Diagnostic {
    let mut markers = vec![0usize; rules.len()];
    for &(Marker::Before(node) | Marker::After(node)) in items {
        markers[forest.rule_of(node)] += 1;
    }
    let written = rules.iter().zip(markers).filter(|(rule, _)| rule.place.is_some());
    let mut error = Diagnostic::error(if states > MAX_STATES {
        format!("the lexer has over {} states", thousands(MAX_STATES))
    } else {
        format!("the lexer takes over {} steps to build", thousands(MAX_WORK))
    });
    error.place = written.max_by_key(|&(_, count)| count).and_then(|(rule, _)| rule.place.clone());
    error.hint("a count after a repetition, as in `.*a.{20}`, doubles the states at each step")
}
