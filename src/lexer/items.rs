//! Patterns with a marker, and how the marker moves (Boullier, section 4.3).
//!
//! An item is a pattern whose marker stands before a set of characters or at its very end. When a
//! character is read, the marker steps over its set, then slides through the pattern's tree to
//! every place where it can next stand: into each branch of a choice, past what is optional, back
//! to the start of a repetition. No NFA is built; the patterns themselves are the only structure.
//!
//! If a marker reaches a priority dot, only the markers that slide on from a dot are kept.
//!
//! A rule that wants a backtracking matcher's first match keeps its items in the order in which
//! that matcher would try them, and drops those that come after a finished one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::TokenRule;
use super::pattern::{CharSet, NamedClass, Pattern};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::index::index_type;

index_type!(
    /// A node of a pattern's tree. An earlier rule's nodes have lower numbers.
    NodeId
);

/// Counted repetitions are written out, so a short pattern can ask for a huge tree.
const MAX_NODES: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Marker {
    Before(NodeId),
    After(NodeId),
}

impl Marker {
    pub fn node(self) -> NodeId {
        let (Marker::Before(node) | Marker::After(node)) = self;
        node
    }
}

#[derive(Clone, Copy, Debug)]
pub enum PatternKind {
    /// An index in [`Forest::sets`].
    Set(u32),
    Dot,
    Sequence,
    Choice,
    Repeat {
        optional: bool,
        many: bool,
        lazy: bool,
    },
}

#[derive(Debug)]
struct Node {
    kind: PatternKind,
    rule: u32,
    parent: Option<NodeId>,
    first_child: Option<NodeId>,
    next_sibling: Option<NodeId>,
}

/// The trees of all the rules.
#[derive(Debug, Default)]
pub struct Forest {
    nodes: Vec<Node>,
    pub roots: Vec<NodeId>,
    first_match: Vec<bool>,
    /// The distinct character sets.
    pub sets: Vec<CharSet>,
    set_numbers: FxHashMap<CharSet, u32>,
    /// For the leaves that were written as classes: the class, and whether it is dropped.
    classes: FxHashMap<NodeId, (Arc<NamedClass>, bool)>,
    /// For each marker, the last slide that passed it.
    visited: Vec<u32>,
    slides: u32,
    /// A stack, with the marker to try first on top.
    moving: Vec<Marker>,
    /// Markers moved so far, which is what a construction costs.
    pub work: usize,
}

impl Forest {
    pub fn new(rules: &[&TokenRule]) -> Result<Self, Diagnostic> {
        let mut forest = Self::default();
        for rule in rules {
            let Some(root) = forest.add_rule(rule) else {
                let limit = thousands(MAX_NODES);
                let mut error = Diagnostic::error(format!("the patterns have over {limit} parts"));
                error.place.clone_from(&rule.place);
                return Err(error.hint("use `*` or `+` in place of a large count like `{1000}`"));
            };
            forest.roots.push(root);
            forest.first_match.push(rule.first_match);
        }
        forest.visited = vec![0; 2 * forest.nodes.len()];
        Ok(forest)
    }

    fn add_rule(&mut self, rule: &TokenRule) -> Option<NodeId> {
        let head = self.add(&rule.pattern)?;
        let Some(trailing) = &rule.trailing else { return Some(head) };
        let tail = self.add(&trailing.pattern)?;
        self.node(PatternKind::Sequence, &[head, tail])
    }

    fn add(&mut self, pattern: &Pattern) -> Option<NodeId> {
        let (kind, children) = match pattern {
            Pattern::Set(set) => (PatternKind::Set(self.set_number(set)), Vec::new()),
            Pattern::Class { class, is_dropped } => {
                self.classes
                    .insert(NodeId::new(self.nodes.len()), (Arc::clone(class), *is_dropped));
                (PatternKind::Set(self.set_number(&class.set)), Vec::new())
            }
            Pattern::Dot => (PatternKind::Dot, Vec::new()),
            Pattern::Sequence(parts) => (PatternKind::Sequence, self.add_all(parts)?),
            Pattern::Choice(parts) => (PatternKind::Choice, self.add_all(parts)?),
            Pattern::Repeat { inner, min, max, lazy } => {
                let copies = max.unwrap_or((*min).max(1));
                let mut children = Vec::new();
                for copy in 0..copies {
                    let (optional, many) = (copy >= *min, max.is_none() && copy + 1 == copies);
                    let child = self.add(inner)?;
                    children.push(
                        self.node(PatternKind::Repeat { optional, many, lazy: *lazy }, &[child])?,
                    );
                }
                (PatternKind::Sequence, children)
            }
        };
        self.node(kind, &children)
    }

    fn add_all(&mut self, parts: &[Pattern]) -> Option<Vec<NodeId>> {
        parts.iter().map(|part| self.add(part)).collect()
    }

    fn node(&mut self, kind: PatternKind, children: &[NodeId]) -> Option<NodeId> {
        let id = NodeId::new(self.nodes.len());
        for (index, &child) in children.iter().enumerate() {
            self.nodes[child].parent = Some(id);
            self.nodes[child].next_sibling = children.get(index + 1).copied();
        }
        let (rule, first_child) = (self.roots.len() as u32, children.first().copied());
        self.nodes.push(Node { kind, rule, parent: None, first_child, next_sibling: None });
        (self.nodes.len() <= MAX_NODES).then_some(id)
    }

    fn set_number(&mut self, set: &CharSet) -> u32 {
        if let Some(&number) = self.set_numbers.get(set) {
            return number;
        }
        let number = self.sets.len() as u32;
        self.set_numbers.insert(set.clone(), number);
        self.sets.push(set.clone());
        number
    }

    /// The index in `sets` of what a marker before `node` is about to read.
    pub fn set_at(&self, node: NodeId) -> Option<usize> {
        match self.nodes[node].kind {
            PatternKind::Set(set) => Some(set as usize),
            _ => None,
        }
    }

    pub fn rule_of(&self, node: NodeId) -> usize {
        self.nodes[node].rule as usize
    }

    pub fn kind(&self, node: NodeId) -> PatternKind {
        self.nodes[node].kind
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.nodes[node].first_child, |&it| self.nodes[it].next_sibling)
    }

    /// All the nodes of a rule, its root last.
    pub fn nodes_of(&self, rule: usize) -> impl Iterator<Item = NodeId> + use<> {
        let first = rule.checked_sub(1).map_or(0, |earlier| self.roots[earlier].0 + 1);
        (first..=self.roots[rule].0).map(NodeId)
    }

    pub fn class_name(&self, leaf: NodeId) -> Option<&str> {
        Some(&self.classes.get(&leaf)?.0.name)
    }

    pub fn is_dropped(&self, leaf: NodeId) -> bool {
        self.classes.get(&leaf).is_some_and(|&(_, is_dropped)| is_dropped)
    }

    /// Slides `markers`, which are in the order of their rules, to the places where markers rest.
    /// Returns whether one has passed a dot.
    pub fn slide(&mut self, markers: &[Marker], items: &mut Vec<Marker>) -> bool {
        let dots = self.slide_to_dots(markers, items, true);
        if !dots.is_empty() {
            self.slide_to_dots(&dots, items, false);
        }
        self.order(items);
        !dots.is_empty()
    }

    /// Returns a marker after each dot that is reached, if dots are to hold markers back.
    fn slide_to_dots(
        &mut self,
        markers: &[Marker],
        items: &mut Vec<Marker>,
        hold: bool,
    ) -> Vec<Marker> {
        self.slides += 1;
        items.clear();
        let (mut moving, mut dots) = (std::mem::take(&mut self.moving), Vec::new());
        moving.extend(markers.iter().rev());
        while let Some(marker) = moving.pop() {
            self.work += 1;
            let slot = match marker {
                Marker::Before(id) => 2 * id.index(),
                Marker::After(id) => 2 * id.index() + 1,
            };
            if std::mem::replace(&mut self.visited[slot], self.slides) == self.slides {
                continue;
            }
            let rests = match marker {
                Marker::Before(id) if hold && matches!(self.kind(id), PatternKind::Dot) => {
                    dots.push(Marker::After(id));
                    false
                }
                Marker::Before(id) => self.enter(id, &mut moving),
                Marker::After(id) => self.leave(id, &mut moving),
            };
            items.extend(rests.then_some(marker));
        }
        self.moving = moving;
        dots
    }

    fn order(&self, items: &mut Vec<Marker>) {
        let rule = |marker: &Marker| self.rule_of(marker.node());
        for of_one_rule in items.chunk_by_mut(|a, b| rule(a) == rule(b)) {
            if !self.first_match[rule(&of_one_rule[0])] {
                of_one_rule.sort_unstable();
            }
        }
        let mut finished = None;
        items.retain(|item| {
            let is_kept = finished != Some(rule(item));
            if matches!(item, Marker::After(_)) && self.first_match[rule(item)] {
                finished = Some(rule(item));
            }
            is_kept
        });
    }

    fn enter(&self, id: NodeId, moving: &mut Vec<Marker>) -> bool {
        let node = &self.nodes[id];
        let inside = node.first_child.map_or(Marker::After(id), Marker::Before);
        match node.kind {
            PatternKind::Set(_) => return true,
            PatternKind::Choice => {
                let height = moving.len();
                moving.extend(self.children(id).map(Marker::Before));
                moving[height..].reverse();
            }
            PatternKind::Repeat { optional: true, lazy, .. } => {
                fork(moving, inside, Marker::After(id), lazy)
            }
            PatternKind::Repeat { .. } | PatternKind::Sequence | PatternKind::Dot => {
                moving.push(inside)
            }
        }
        false
    }

    fn leave(&self, id: NodeId, moving: &mut Vec<Marker>) -> bool {
        let node = &self.nodes[id];
        let Some(parent) = node.parent else { return true };
        let outside = Marker::After(parent);
        match self.nodes[parent].kind {
            PatternKind::Sequence => moving.push(node.next_sibling.map_or(outside, Marker::Before)),
            PatternKind::Repeat { many: true, lazy, .. } => {
                fork(moving, Marker::Before(id), outside, lazy)
            }
            _ => moving.push(outside),
        }
        false
    }
}

fn fork(moving: &mut Vec<Marker>, inside: Marker, outside: Marker, lazy: bool) {
    moving.extend(if lazy { [inside, outside] } else { [outside, inside] });
}
