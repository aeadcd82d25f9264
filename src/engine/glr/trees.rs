//! Choosing one tree where a text has several, as Bison's GLR parsers do.
//!
//! The search leaves a forest, in which a nonterminal with several trees has an alternative for
//! each. Only the ambiguities within the tree that is chosen count, so the choice goes from the
//! root down. It compares the rules at the top of the alternatives:
//!
//! ```text
//! stmt: expr ';' %dprec 1          T (x) ; is both a cast and a declaration
//!     | decl     %dprec 2          the higher number wins, and the other tree is dropped
//!
//! stmt: expr ';' %merge <both>     both trees stay, and `both` is called with their values
//!     | decl     %merge <both>
//! ```
//!
//! If neither applies, the compiled parser stops with "syntax is ambiguous". Of the trees that
//! stay, the machine steps the one with the fewest detours, which is the table's if it has one.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::gss::{Pair, Segment, SegmentArena, SegmentId, SegmentNode};
use crate::engine::{Detour, MAX_STEPS};
use crate::grammar::Grammar;

/// What decides between the trees of one text. A later variant matters more to the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Resolution {
    Dprec,
    Merge,
    Unresolved,
}

/// A node of the parse's tree whose text has another tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    /// The moment whose step is the reduction that makes the node.
    pub moment: usize,
    pub resolution: Resolution,
}

/// What Bison's parser does about the ambiguities of an input. A later variant overrides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum CompiledParser {
    #[default]
    GoesOn,
    /// It depends on the order of its stacks. Either trees that lose by `%dprec` tie with each
    /// other, or a merged tree has an ambiguity, which the `%merge` above it sometimes takes in.
    MayStop,
    /// It stops with "syntax is ambiguous".
    Stops,
    /// A nonterminal derives itself, on which it may accept, stop or never end.
    Unknown,
}

/// The ambiguities of one parse.
#[derive(Debug, Default)]
pub struct Ambiguities {
    /// Those found so far: within a split, outer before inner. A node may be listed twice, if both
    /// its rule and the division of its text can differ.
    pub found: Vec<Ambiguity>,
    pub compiled: CompiledParser,
    /// The index in `found` of the one at which this parse is to take the second tree.
    pub second_tree_at: Option<usize>,
}

/// What is left to do in a walk through the chosen tree.
enum Visit {
    Enter(SegmentId),
    /// Ends a pair that has alternatives, and is the ambiguity with this index.
    Leave(SegmentId, usize),
}

impl Ambiguities {
    /// Whether a text has two trees that `%dprec` does not choose between.
    pub fn is_ambiguous(&self) -> bool {
        self.found.iter().any(|it| it.resolution != Resolution::Dprec)
    }

    /// Whether there is more to say than that `%dprec` has chosen.
    pub fn is_noteworthy(&self) -> bool {
        self.is_ambiguous() || self.compiled != CompiledParser::GoesOn
    }

    /// The number of nodes that have another tree, and are resolved as `resolution` says.
    pub fn count(&self, resolution: Resolution) -> usize {
        let matching = self.found.iter().filter(|it| it.resolution == resolution);
        matching.map(|it| it.moment).collect::<FxHashSet<_>>().len()
    }

    /// The index of the ambiguity to show: the first to be reduced of those that matter most.
    pub fn foremost(&self) -> Option<usize> {
        let order = |it: Ambiguity| (std::cmp::Reverse(it.resolution), it.moment);
        (0..self.found.len()).min_by_key(|&index| order(self.found[index]))
    }

    /// Chooses a tree for `steps`, which start at `moment`, and notes its ambiguities. Returns its
    /// detours and the moment at which it ends, or `None` if it has too many steps.
    pub(super) fn choose(
        &mut self,
        grammar: &Grammar,
        segments: &SegmentArena,
        steps: Segment,
        moment: usize,
    ) -> Option<(Vec<Detour>, usize)> {
        if steps.is_too_long() {
            return None;
        }
        let forest = Forest { grammar, segments };
        let known = self.found.len();
        let route = self.walk(forest, steps.id, moment);
        if route.is_none() {
            self.found.truncate(known);
        } else if self.found.len() > known {
            self.compiled = self.compiled.max(forest.compiled_parser(steps.id));
        }
        route
    }

    fn walk(
        &mut self,
        forest: Forest,
        root: SegmentId,
        start: usize,
    ) -> Option<(Vec<Detour>, usize)> {
        let mut detours = Vec::new();
        let mut moment = start;
        // A cycle of rules can lead from a pair to itself. Its first alternative leads out again.
        let mut entered = FxHashSet::default();
        let mut pending = vec![Visit::Enter(root)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(id, index) => {
                    entered.remove(&id);
                    // Only a recovery can have made a node before the first move.
                    self.found[index].moment = moment.saturating_sub(1);
                }
                Visit::Enter(id) => match forest.segments.node(id) {
                    SegmentNode::Empty | SegmentNode::Mark(_) => {}
                    SegmentNode::TableStep => moment += 1,
                    SegmentNode::Detour(_, action) => {
                        detours.push(Detour { moment, action });
                        moment += 1;
                    }
                    SegmentNode::Pair(mut pair, _) => {
                        if forest.has_alternatives(id) && entered.insert(id) {
                            pending.push(Visit::Leave(id, self.found.len()));
                            pair = self.note(forest.contest(id));
                        }
                        pending.extend([Visit::Enter(pair.second), Visit::Enter(pair.first)]);
                    }
                },
            }
            if moment - start > MAX_STEPS {
                return None;
            }
        }
        Some((detours, moment))
    }

    /// Adds an ambiguity whose moment is not known yet, and returns the alternative to follow.
    fn note(&mut self, contest: Contest) -> Pair {
        let wants_second = self.second_tree_at == Some(self.found.len());
        self.found.push(Ambiguity { moment: 0, resolution: contest.resolution });
        if wants_second {
            contest.kept.get(1).copied().unwrap_or_else(|| contest.dropped[0])
        } else {
            contest.kept[0]
        }
    }
}

/// The alternatives for one text, divided by `%dprec`. At least one is kept.
struct Contest {
    kept: Vec<Pair>,
    dropped: Vec<Pair>,
    resolution: Resolution,
}

/// The segments of one search, read as trees.
#[derive(Clone, Copy)]
struct Forest<'a> {
    grammar: &'a Grammar,
    segments: &'a SegmentArena,
}

impl Forest<'_> {
    fn has_alternatives(self, id: SegmentId) -> bool {
        self.segments.alternatives(id).nth(1).is_some()
    }

    fn dprec(self, pair: Pair) -> u32 {
        pair.rule.map_or(0, |rule| self.grammar.rules[rule].glr.dprec)
    }

    fn can_merge(self, left: Pair, right: Pair) -> bool {
        let function = |pair: Pair| self.grammar.rules[pair.rule?].glr.merge.as_deref();
        self.dprec(left) == self.dprec(right)
            && function(left).is_some()
            && function(left) == function(right)
    }

    /// Divides the alternatives of `id`. A rule without `%dprec` neither wins nor loses.
    fn contest(self, id: SegmentId) -> Contest {
        let highest = self.segments.alternatives(id).map(|it| self.dprec(it)).max().unwrap_or(0);
        let stays = |&pair: &Pair| self.dprec(pair) == 0 || self.dprec(pair) == highest;
        let (kept, dropped): (Vec<_>, Vec<_>) = self.segments.alternatives(id).partition(stays);
        let resolution = if kept.len() == 1 {
            Resolution::Dprec
        } else if kept.iter().all(|&it| self.can_merge(kept[0], it)) {
            Resolution::Merge
        } else {
            Resolution::Unresolved
        };
        Contest { kept, dropped, resolution }
    }

    /// What the compiled parser does with the forest under `root`. It looks into every tree that
    /// is merged, and not only into the one that is stepped. Those are looked at last here.
    fn compiled_parser(self, root: SegmentId) -> CompiledParser {
        if self.has_cycle(root) {
            return CompiledParser::Unknown;
        }
        let mut verdict = CompiledParser::GoesOn;
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([(root, false)]);
        while let Some((id, is_in_merge)) = pending.pop_front() {
            if !matches!(self.segments.node(id), SegmentNode::Pair(..)) || !seen.insert(id) {
                continue;
            }
            let Contest { kept, dropped, resolution } = self.contest(id);
            if resolution == Resolution::Unresolved {
                return if is_in_merge { CompiledParser::MayStop } else { CompiledParser::Stops };
            }
            if self.has_tie(dropped) {
                verdict = CompiledParser::MayStop;
            }
            for part in kept.iter().flat_map(|pair| [pair.first, pair.second]) {
                if is_in_merge || resolution == Resolution::Merge {
                    pending.push_back((part, true));
                } else {
                    pending.push_front((part, false));
                }
            }
        }
        verdict
    }

    /// Whether some pair under `root` lies within one of its own alternatives.
    fn has_cycle(self, root: SegmentId) -> bool {
        let mut is_left = FxHashMap::default();
        // Each pair is on this stack twice: to be entered and, under its parts, to be left.
        let mut pending = vec![(root, false)];
        while let Some((id, is_leaving)) = pending.pop() {
            match is_left.get(&id) {
                Some(false) if is_leaving => _ = is_left.insert(id, true),
                Some(false) => return true,
                Some(true) => {}
                None => {
                    is_left.insert(id, false);
                    pending.push((id, true));
                    let parts = self.segments.alternatives(id).flat_map(|it| [it.first, it.second]);
                    pending.extend(parts.map(|part| (part, false)));
                }
            }
        }
        false
    }

    /// Whether two of the trees that `pairs` stand for have one `%dprec`, and cannot be merged.
    fn has_tie(self, mut pairs: Vec<Pair>) -> bool {
        pairs.sort_by_key(|&pair| self.dprec(pair));
        let ties =
            |left, right| self.dprec(left) == self.dprec(right) && !self.can_merge(left, right);
        pairs.windows(2).any(|two| ties(two[0], two[1]))
            || pairs.iter().any(|&pair| ties(pair, pair) && self.has_two_divisions(pair))
    }

    /// Whether the text after the first symbol of `pair` can be divided in two ways among the
    /// rule's other symbols. Each of those is the first half of the pair that follows.
    fn has_two_divisions(self, pair: Pair) -> bool {
        let rest_of = |&id: &SegmentId| Some(self.segments.alternatives(id).next()?.second);
        std::iter::successors(Some(pair.second), rest_of).any(|id| self.has_alternatives(id))
    }
}
