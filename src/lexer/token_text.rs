//! The text of a token: what it matched, less the characters that its pattern drops.
//!
//! In a `.scan` file, `-x` matches `x` and drops it. Whether a character is dropped cannot be
//! decided as it is read, because that may depend on later characters. So the winning item is
//! traced backwards from the end of the match, to find the leaf that matched each character:
//!
//! ```text
//! pattern   -a b | a c
//!
//! match   traced back                                             text
//! "ab"    b is in the first branch, so the leaf before it is -a   "b"
//! "ac"    c is in the second, so the leaf before it is a          "ac"
//! ```
//!
//! If two leaves could have matched a character, the earlier one is taken.

use std::borrow::Cow;

use super::forest::PatternNodeId;
use super::items::Marker;
use super::{ConditionId, Dfa, DfaState, Lexer};

impl Lexer {
    /// The text of the token whose whole match is `matched`, without the dropped characters.
    pub fn token_text<'a>(&self, matched: &'a str) -> Cow<'a, str> {
        let drops_nothing = self.dfa.leaf_closures.is_empty();
        if drops_nothing {
            return matched.into();
        }
        trace_back(&self.dfa, matched).map_or(matched.into(), Cow::Owned)
    }
}

/// `matched` without its dropped characters. Returns `None` if it is no match at all, or is matched
/// by a rule that drops nothing.
fn trace_back(dfa: &Dfa, matched: &str) -> Option<String> {
    // Run the DFA forwards, and note the state before each character.
    let mut state = dfa.start(ConditionId::INITIAL, true);
    let mut steps: Vec<(DfaState, char)> = Vec::new();
    for c in matched.chars() {
        steps.push((state, c));
        state = dfa.read(state, c);
    }

    // Going backwards, find the item in each state from which `item` was reached.
    let mut item = Marker::After(dfa.forest.roots[dfa.accepted_rule(state)?]);
    let mut kept = Vec::new();
    for &(state, c) in steps.iter().rev() {
        let leaf = dfa.items(state).iter().find_map(|&earlier| match earlier {
            Marker::Before(leaf) if leaf_matches(dfa, leaf, c) && leads_to(dfa, leaf, item) => {
                Some(leaf)
            }
            _ => None,
        })?;
        if !dfa.forest.is_dropped(leaf) {
            kept.push(c);
        }
        item = Marker::Before(leaf);
    }
    Some(kept.into_iter().rev().collect())
}

/// Whether `c` is in the set of `leaf`.
fn leaf_matches(dfa: &Dfa, leaf: PatternNodeId, c: char) -> bool {
    let set = &dfa.forest.sets[dfa.forest.set_at(leaf).expect("a marker rests before a set")];
    let range = set.get(set.partition_point(|&(_, last)| last < c));
    range.is_some_and(|&(first, _)| first <= c)
}

/// Whether `item` is in the closure of a marker that has stepped over `leaf`.
fn leads_to(dfa: &Dfa, leaf: PatternNodeId, item: Marker) -> bool {
    dfa.leaf_closures.get(&leaf).is_some_and(|closure| closure.binary_search(&item).is_ok())
}
