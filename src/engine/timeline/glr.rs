//! What a timeline offers under `--glr`: a text's second tree, and trials that follow every parse.

use super::{NodeId, Timeline};
use crate::engine::glr::{Ambiguity, Glr, GlrTrial};
use crate::engine::stack::{Fork, ReductionCache};

/// How many tokens a trial goes back, to start before the split that it is in.
const MAX_TOKENS_BACK: usize = 10_000;

/// One text with two trees, each in a parse of its own.
pub struct SecondTree {
    /// The parse that takes the second tree, and is otherwise the same.
    pub timeline: Timeline,
    /// The root of the first tree, and that of the second.
    pub roots: (NodeId, NodeId),
}

impl Timeline {
    /// The state of the generalised parser, if this parse can split.
    pub fn glr(&self) -> Option<&Glr> {
        self.machine.glr.as_ref()
    }

    /// Whether this parse follows every action at a conflict, even if the table has none.
    pub fn is_glr(&self) -> bool {
        self.machine.is_glr()
    }

    /// The ambiguities in the splits that the parse has come to, unless it has met an error.
    pub fn ambiguities(&self) -> &[Ambiguity] {
        match self.glr() {
            Some(glr) if self.errors().is_empty() => &glr.ambiguities.found,
            _ => &[],
        }
    }

    /// Whether this parse was made by [`second_tree`](Self::second_tree).
    pub fn is_second_tree(&self) -> bool {
        self.glr().is_some_and(|glr| glr.ambiguities.second_tree_at.is_some())
    }

    /// The other tree of the ambiguity with this index. Both parses are run until they have made
    /// their trees, and the result is `None` if either ends first.
    pub fn second_tree(&mut self, index: usize) -> Option<SecondTree> {
        let mut timeline = self.with_detours(Vec::new());
        timeline.machine.glr.as_mut()?.ambiguities.second_tree_at = Some(index);
        let roots = (self.run_to_ambiguity(index)?, timeline.run_to_ambiguity(index)?);
        Some(SecondTree { timeline, roots })
    }

    /// Makes steps up to the node of the ambiguity with this index, and returns that node.
    fn run_to_ambiguity(&mut self, index: usize) -> Option<NodeId> {
        while self.ambiguities().len() <= index && self.can_grow() {
            self.extend_to(self.step_count() + 1);
        }
        let moment = self.ambiguities().get(index)?.moment;
        self.extend_to(moment + 1);
        self.step(moment)?.rule()?;
        Some(NodeId::new(moment + 1))
    }

    /// Calls `then` with a trial of every parse that is alive at `moment`, at which a token has
    /// just been shifted. Returns `None` if this parse cannot split.
    pub fn with_glr_trial<T>(
        &self,
        mut moment: usize,
        then: impl FnOnce(&GlrTrial) -> T,
    ) -> Option<T> {
        let losers = self.glr()?.losers;
        // The trial starts no earlier than a recovery or a detour of the user's left the parse.
        let first_moment = self.detours().iter().map(|it| it.moment + 1).rfind(|&it| it <= moment);
        let mut terminals = Vec::new();
        while terminals.len() < MAX_TOKENS_BACK
            && let Some(position) = self.token_of(self.top(moment))
        {
            let earlier = self.after_last_shift(self.top(moment).moment_before());
            if Some(earlier) < first_moment {
                break;
            }
            terminals.push(self.tape().terminal(position));
            moment = earlier;
        }
        terminals.reverse();
        let states = self.states(moment);
        let cache = ReductionCache::default();
        let fork = Fork::new(self.table(), &cache, &states);
        Some(then(&GlrTrial::after(self.table(), losers, &fork, &terminals)))
    }
}
