//! The patterns of all the rules, as trees whose nodes are numbered so that items can point at
//! them.
//!
//! A counted repetition is written out as copies, so that a position in a tree says how many have
//! been read:
//!
//! ```text
//! a{2,3}   becomes   a a a?
//! a{2,}    becomes   a a+
//! ```

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::TokenRule;
use super::pattern::{CharSet, NamedClass, Pattern};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::index::index_type;

index_type!(
    /// A node of a pattern's tree. A node's number is higher than those of its children, and than
    /// those of every earlier rule.
    PatternNodeId
);

/// The most nodes that all the patterns may have. Since counted repetitions are written out, a
/// short pattern can ask for a huge tree.
const MAX_NODES: usize = 2_000_000;

/// What a node of a pattern's tree matches.
#[derive(Clone, Copy, Debug)]
pub enum PatternKind {
    /// A leaf that matches one character of the set with this index in [`PatternForest::sets`].
    Set(u32),
    /// A leaf for the priority dot of a `.scan` file, which matches the empty text.
    PriorityDot,
    /// Each of the children in turn.
    Sequence,
    /// Any one of the children.
    Choice,
    /// The only child, under `?`, `+` or `*`, or as a plain copy in a counted repetition.
    Repeat {
        /// Whether the child may be left out.
        optional: bool,
        /// Whether the child may match more than once.
        repeats: bool,
        /// Whether fewer matches of the child are preferred to more.
        lazy: bool,
    },
}

#[derive(Debug)]
struct PatternNode {
    kind: PatternKind,
    /// The index of the rule to which the node belongs.
    rule: u32,
    parent: Option<PatternNodeId>,
    first_child: Option<PatternNodeId>,
    next_sibling: Option<PatternNodeId>,
}

/// What is known of a leaf that was written as a class of a `.scan` file.
#[derive(Debug)]
struct ClassLeaf {
    class: Arc<NamedClass>,
    /// Whether the character that the leaf matches is left out of the token's text.
    is_dropped: bool,
}

/// The pattern trees of all the rules.
#[derive(Debug, Default)]
pub struct PatternForest {
    nodes: Vec<PatternNode>,
    /// The root of each rule's tree.
    pub roots: Vec<PatternNodeId>,
    /// The distinct character sets of the leaves.
    pub sets: Vec<CharSet>,
    /// The index of each of `sets`.
    set_indices: FxHashMap<CharSet, u32>,
    class_leaves: FxHashMap<PatternNodeId, ClassLeaf>,
}

// Building. The `add_` functions return `None` once there are more than `MAX_NODES` nodes.
impl PatternForest {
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
        }
        Ok(forest)
    }

    /// Adds the tree of a rule: its pattern, followed by its trailing context if it has one.
    fn add_rule(&mut self, rule: &TokenRule) -> Option<PatternNodeId> {
        let head = self.add_pattern(&rule.pattern)?;
        let Some(trailing) = &rule.trailing else { return Some(head) };
        let context = self.add_pattern(&trailing.pattern)?;
        self.add_node(PatternKind::Sequence, &[head, context])
    }

    fn add_pattern(&mut self, pattern: &Pattern) -> Option<PatternNodeId> {
        match *pattern {
            Pattern::Set(ref set) => self.add_leaf(set),
            Pattern::Class { ref class, is_dropped } => {
                let leaf = self.add_leaf(&class.set)?;
                self.class_leaves.insert(leaf, ClassLeaf { class: Arc::clone(class), is_dropped });
                Some(leaf)
            }
            Pattern::PriorityDot => self.add_node(PatternKind::PriorityDot, &[]),
            Pattern::Sequence(ref parts) => self.add_parent(PatternKind::Sequence, parts),
            Pattern::Choice(ref parts) => self.add_parent(PatternKind::Choice, parts),
            Pattern::Repeat { ref inner, min, max, lazy } => {
                // The copies past `min` are optional. With no `max`, the last copy repeats.
                let count = max.unwrap_or(min.max(1));
                let mut copies = Vec::new();
                for index in 0..count {
                    let optional = index >= min;
                    let many = max.is_none() && index + 1 == count;
                    let child = self.add_pattern(inner)?;
                    copies.push(self.add_node(
                        PatternKind::Repeat { optional, repeats: many, lazy },
                        &[child],
                    )?);
                }
                self.add_node(PatternKind::Sequence, &copies)
            }
        }
    }

    /// Adds the trees of `parts`, and a node of this kind above them.
    fn add_parent(&mut self, kind: PatternKind, parts: &[Pattern]) -> Option<PatternNodeId> {
        let children: Option<Vec<PatternNodeId>> =
            parts.iter().map(|it| self.add_pattern(it)).collect();
        self.add_node(kind, &children?)
    }

    fn add_leaf(&mut self, set: &CharSet) -> Option<PatternNodeId> {
        let index = self.intern_set(set);
        self.add_node(PatternKind::Set(index), &[])
    }

    fn add_node(&mut self, kind: PatternKind, children: &[PatternNodeId]) -> Option<PatternNodeId> {
        let id = PatternNodeId::new(self.nodes.len());
        for (index, &child) in children.iter().enumerate() {
            self.nodes[child].parent = Some(id);
            self.nodes[child].next_sibling = children.get(index + 1).copied();
        }
        self.nodes.push(PatternNode {
            kind,
            rule: self.roots.len() as u32,
            parent: None,
            first_child: children.first().copied(),
            next_sibling: None,
        });
        (self.nodes.len() <= MAX_NODES).then_some(id)
    }

    /// The index of `set` in `sets`, where it is added if it is new.
    fn intern_set(&mut self, set: &CharSet) -> u32 {
        if let Some(&index) = self.set_indices.get(set) {
            return index;
        }
        let index = self.sets.len() as u32;
        self.set_indices.insert(set.clone(), index);
        self.sets.push(set.clone());
        index
    }
}

// Reading.
impl PatternForest {
    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn kind(&self, node: PatternNodeId) -> PatternKind {
        self.nodes[node].kind
    }

    /// The index of the rule to which `node` belongs.
    pub fn rule_of(&self, node: PatternNodeId) -> usize {
        self.nodes[node].rule as usize
    }

    /// The index in `sets` of the characters that `node` matches, if it is such a leaf.
    pub fn set_at(&self, node: PatternNodeId) -> Option<usize> {
        match self.nodes[node].kind {
            PatternKind::Set(set) => Some(set as usize),
            _ => None,
        }
    }

    pub(super) fn parent(&self, node: PatternNodeId) -> Option<PatternNodeId> {
        self.nodes[node].parent
    }

    pub(super) fn first_child(&self, node: PatternNodeId) -> Option<PatternNodeId> {
        self.nodes[node].first_child
    }

    pub(super) fn next_sibling(&self, node: PatternNodeId) -> Option<PatternNodeId> {
        self.nodes[node].next_sibling
    }

    pub fn children(&self, node: PatternNodeId) -> impl Iterator<Item = PatternNodeId> {
        std::iter::successors(self.first_child(node), |&child| self.next_sibling(child))
    }

    /// All the nodes of a rule, with its root last.
    pub fn nodes_of(&self, rule: usize) -> impl Iterator<Item = PatternNodeId> + use<> {
        let first = if rule == 0 { 0 } else { self.roots[rule - 1].0 + 1 };
        (first..=self.roots[rule].0).map(PatternNodeId)
    }

    /// The name of the `.scan` class as which `leaf` was written, if it was.
    pub fn class_name(&self, leaf: PatternNodeId) -> Option<&str> {
        Some(&self.class_leaves.get(&leaf)?.class.name)
    }

    /// Whether the character that `leaf` matches is left out of the token's text.
    pub fn is_dropped(&self, leaf: PatternNodeId) -> bool {
        self.class_leaves.get(&leaf).is_some_and(|leaf| leaf.is_dropped)
    }
}
