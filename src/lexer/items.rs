//! The items of the lexer's DFA, and their closure (Boullier, section 4.3).
//!
//! An LR item is a rule with a dot in it. Likewise, an item here is a pattern with a *marker*, `•`,
//! which stands either before a set of characters or at the very end. When a character is read, the
//! marker steps over its set. The *closure* then moves it through the pattern's tree, to every
//! place where it can next stand: into each branch of a choice, past what is optional, and back to
//! the start of a repetition. No NFA is built, since the pattern trees serve as one.
//!
//! ```text
//! item      read   marker after its step   closure
//! •ab*c     a      a•(b*)c                 a(•b)*c  and  ab*•c
//! a(•b)*c   b      a(b•)*c                 a(•b)*c  and  ab*•c
//! ab*•c     c      ab*c•                   ab*c•, which is a finished match
//! ```
//!
//! Two features change the closure.
//!
//! - A `.scan` file can put a *priority dot*, `.`, in a pattern. If any marker reaches one, only
//!   the markers that go on from a priority dot are kept. So the comment `/* $ANY */ .`, in which
//!   `$ANY` matches any text, stops at the first `*/`.
//! - A rule can ask for the match that a backtracking matcher would find first. Its items are then
//!   kept in the order in which that matcher would try them, and those after a finished one are
//!   dropped.

use super::TokenRule;
use super::forest::{PatternForest, PatternKind, PatternNodeId};

/// A position in a pattern. Since a node belongs to one rule, a marker alone identifies an item.
///
/// In a state of the DFA, a marker is either before a leaf or after the root of its rule. It is in
/// other places only while a closure is being computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Marker {
    Before(PatternNodeId),
    After(PatternNodeId),
}

impl Marker {
    pub fn node(self) -> PatternNodeId {
        let (Marker::Before(node) | Marker::After(node)) = self;
        node
    }

    /// A distinct number for each marker, below twice the number of nodes.
    fn index(self) -> usize {
        match self {
            Marker::Before(node) => 2 * node.index(),
            Marker::After(node) => 2 * node.index() + 1,
        }
    }
}

/// What a marker does when it comes to a priority dot.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AtPriorityDot {
    Stop,
    Pass,
}

/// Computes closures, and holds the scratch space that they share.
pub struct Closure<'a> {
    forest: &'a PatternForest,
    /// The rules from which `forest` was built.
    rules: &'a [&'a TokenRule],
    /// The items of the latest closure.
    items: Vec<Marker>,
    /// The markers that are still to be moved, with the one that has priority on top.
    pending: Vec<Marker>,
    /// For each marker, the number of the last traversal that came to it. Numbering the traversals
    /// saves clearing this for each.
    last_visit: Vec<u32>,
    traversal: u32,
    /// The number of markers moved so far, which measures the work done.
    pub work: usize,
}

impl<'a> Closure<'a> {
    pub fn new(forest: &'a PatternForest, rules: &'a [&'a TokenRule]) -> Self {
        Self {
            forest,
            rules,
            items: Vec::new(),
            pending: Vec::new(),
            last_visit: vec![0; 2 * forest.node_count()],
            traversal: 0,
            work: 0,
        }
    }

    /// The items of the closure that was computed last.
    pub fn items(&self) -> &[Marker] {
        &self.items
    }

    /// Computes the closure of `markers`, which must be in the order of their rules. Returns
    /// whether a marker has passed a priority dot.
    pub fn compute(&mut self, markers: &[Marker]) -> bool {
        let after_dots = self.traverse(markers, AtPriorityDot::Stop);
        let has_passed_dot = !after_dots.is_empty();
        if has_passed_dot {
            // Start again from the priority dots alone, which drops every other item.
            self.traverse(&after_dots, AtPriorityDot::Pass);
        }
        self.normalise();
        has_passed_dot
    }

    /// Moves `markers` through the trees, depth first, and sets `items` to the places where they
    /// come to rest. Returns a marker after each priority dot at which one was stopped.
    fn traverse(&mut self, markers: &[Marker], at_dot: AtPriorityDot) -> Vec<Marker> {
        self.traversal += 1;
        self.items.clear();
        self.pending.extend(markers.iter().rev());
        let mut after_dots = Vec::new();
        while let Some(marker) = self.pending.pop() {
            self.work += 1;
            let last_visit = &mut self.last_visit[marker.index()];
            if *last_visit == self.traversal {
                continue;
            }
            *last_visit = self.traversal;
            match marker {
                Marker::Before(node)
                    if at_dot == AtPriorityDot::Stop
                        && matches!(self.forest.kind(node), PatternKind::PriorityDot) =>
                {
                    after_dots.push(Marker::After(node));
                }
                Marker::Before(node) => self.enter(node),
                Marker::After(node) => self.leave(node),
            }
        }
        after_dots
    }

    /// Moves a marker that is before `node` into it. Before a set of characters, it rests.
    fn enter(&mut self, node: PatternNodeId) {
        let after = Marker::After(node);
        // A node with no children, such as an empty sequence, is simply passed.
        let inside = self.forest.first_child(node).map_or(after, Marker::Before);
        match self.forest.kind(node) {
            PatternKind::Set(_) => self.items.push(Marker::Before(node)),
            PatternKind::Choice => {
                // The branches are pushed last first, so that the first has priority.
                let height = self.pending.len();
                self.pending.extend(self.forest.children(node).map(Marker::Before));
                self.pending[height..].reverse();
            }
            PatternKind::Repeat { optional: true, lazy, .. } => self.branch(inside, after, lazy),
            PatternKind::Repeat { .. } | PatternKind::Sequence | PatternKind::PriorityDot => {
                self.pending.push(inside);
            }
        }
    }

    /// Moves a marker that is after `node` on within the parent. After a root, it rests.
    fn leave(&mut self, node: PatternNodeId) {
        let Some(parent) = self.forest.parent(node) else {
            self.items.push(Marker::After(node));
            return;
        };
        let after_parent = Marker::After(parent);
        match self.forest.kind(parent) {
            PatternKind::Sequence => {
                let next = self.forest.next_sibling(node).map_or(after_parent, Marker::Before);
                self.pending.push(next);
            }
            PatternKind::Repeat { repeats: true, lazy, .. } => {
                self.branch(Marker::Before(node), after_parent, lazy);
            }
            _ => self.pending.push(after_parent),
        }
    }

    /// Sends a marker both into a repetition and past it. Going in has priority unless it is lazy.
    fn branch(&mut self, into: Marker, past: Marker, is_lazy: bool) {
        self.pending.extend(if is_lazy { [into, past] } else { [past, into] });
    }

    /// Puts `items` into a canonical form, so that equal states have equal lists.
    fn normalise(&mut self) {
        let rule_of = |item: &Marker| self.forest.rule_of(item.node());
        let wants_first_match = |item: &Marker| self.rules[rule_of(item)].first_match;

        // The order of a rule's items matters only if it wants its first match.
        for rule_items in self.items.chunk_by_mut(|a, b| rule_of(a) == rule_of(b)) {
            if !wants_first_match(&rule_items[0]) {
                rule_items.sort_unstable();
            }
        }

        // Once such a rule has a finished item, its items of lower priority can never win.
        let mut finished_rule = None;
        self.items.retain(|item| {
            if finished_rule == Some(rule_of(item)) {
                return false;
            }
            if matches!(item, Marker::After(_)) && wants_first_match(item) {
                finished_rule = Some(rule_of(item));
            }
            true
        });
    }
}
