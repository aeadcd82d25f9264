//! The text that a token keeps: what it matched, less the characters that its pattern drops.
//!
//! Whether a character is dropped cannot be told as it is read: in `-a b | a c` that rests on the
//! next one. So the winning marker is traced back from the end of the match, leaf by leaf. Of two
//! leaves that would do, the earlier is taken.

use std::borrow::Cow;

use super::items::{Marker, NodeId};
use super::{ConditionId, DfaState, Lexer};

impl Lexer {
    /// For the whole text of a token.
    pub fn kept<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.dfa.followers.is_empty() {
            return text.into();
        }
        self.trace_back(text).map_or(text.into(), Cow::Owned)
    }

    /// Nothing if the text is no match, or one of a rule that drops nothing.
    fn trace_back(&self, text: &str) -> Option<String> {
        let (dfa, forest) = (&self.dfa, &self.dfa.forest);
        let mut state = dfa.start(ConditionId::INITIAL, true);
        let advance = |c: char| {
            let next = dfa.read(state, c);
            std::mem::replace(&mut state, next)
        };
        let before: Vec<DfaState> = text.chars().map(advance).collect();
        let mut marker = Marker::After(forest.roots[dfa.accepted_rule(state)?]);
        let mut kept = Vec::new();
        for (c, &state) in text.chars().rev().zip(before.iter().rev()) {
            let reads = |leaf: NodeId| {
                let set = forest.set_at(leaf).map_or(&[][..], |set| &forest.sets[set]);
                set.get(set.partition_point(|&(_, last)| last < c)).is_some_and(|it| it.0 <= c)
            };
            let leads_on = |leaf: NodeId| {
                dfa.followers.get(&leaf).is_some_and(|all| all.binary_search(&marker).is_ok())
            };
            let leaves = dfa.items(state).iter().filter(|it| matches!(it, Marker::Before(_)));
            let leaf = leaves.map(|it| it.node()).find(|&leaf| reads(leaf) && leads_on(leaf))?;
            kept.extend((!forest.is_dropped(leaf)).then_some(c));
            marker = Marker::Before(leaf);
        }
        Some(kept.into_iter().rev().collect())
    }
}
