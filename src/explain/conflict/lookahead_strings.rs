//! A conflict on a string of several tokens.
//!
//! The other searches know only its first token. A method that removes the conflict on that token removes
//! it on the string too. For the rest, each action needs a sentence that goes on with the whole string.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::sentences::{MAX_CANDIDATES, WORK_AFTER_CANDIDATE};
use super::{ConflictKind, Diagnosis, ExampleParse, LrConflictExplainer, Parses};
use crate::explain::search::derivation::LrMove;
use crate::explain::search::graph::walk;
use crate::explain::search::prefix::Prefix;
use crate::explain::search::replay::apply;
use crate::grammar::{Symbol, TerminalId};
use crate::lr;
use crate::table::{Action, Conflict, DEFAULT_MAX_STATES, Method, StateId};

/// The stacks that are tried for one action.
const MOST_STACKS: usize = 2000;

impl LrConflictExplainer<'_> {
    pub(super) fn on_string(&self, conflict: &Conflict, found: Diagnosis) -> Diagnosis {
        let (kind, actions, parses) = found;
        let is_shown = || parses.iter().flatten().all(|it| it.goes_on_with(conflict.column()));
        if self.graph.table.k == 1 || kind == ConflictKind::Ambiguity && is_shown() {
            return (kind, actions, parses);
        }
        let is_coarse =
            matches!(kind, ConflictKind::CoarseLookaheads(_) | ConflictKind::MergedStates(_));
        let both = |prefix: Prefix| {
            let [first, second] = actions.map(|it| self.parse_on_string(conflict, &prefix, it));
            Some([first?, second?])
        };
        let mut together = None;
        let shared = (!is_coarse).then(|| self.prefixes(conflict, actions.map(Some)));
        for both in shared.into_iter().flatten().filter_map(both) {
            if both[0].sentence == both[1].sentence {
                return (ConflictKind::Ambiguity, actions, Some(both));
            }
            together.get_or_insert(both);
        }
        if together.is_some() {
            return (
                if kind == ConflictKind::Lookahead { kind } else { ConflictKind::Unknown },
                actions,
                together,
            );
        }
        let [first, second] = [0, 1].map(|side| {
            let mut prefixes = self.prefixes(conflict, [Some(actions[side]), None]);
            let own = prefixes.find_map(|it| self.parse_on_string(conflict, &it, actions[side]));
            own.or_else(|| Some(parses.as_ref()?[side].clone()))
        });
        // LR is the only finer method that reads more than one token.
        let is_gone = is_coarse || self.is_gone_under_lr(conflict);
        let kind = if is_gone {
            ConflictKind::CoarseLookaheads(Method::Lr)
        } else {
            ConflictKind::Unknown
        };
        (kind, actions, first.zip(second).map(Parses::from))
    }

    /// The shortest way to the state, and a few on which the first token can follow `actions`.
    fn prefixes(
        &self,
        conflict: &Conflict,
        actions: [Option<Action>; 2],
    ) -> impl Iterator<Item = Prefix> {
        let mut origins = self.origins(conflict, actions);
        let others = std::iter::from_fn(move || {
            let origin = origins.next()?;
            origins.limit_further_work(WORK_AFTER_CANDIDATE);
            self.prefix(conflict, &[origin.base], &origin.symbols)
        });
        self.prefix(conflict, &[conflict.state], &[]).into_iter().chain(others.take(MAX_CANDIDATES))
    }

    fn is_gone_under_lr(&self, conflict: &Conflict) -> bool {
        let table = self.graph.table;
        let build = || {
            lr::build(&table.grammar, (Method::Lr, table.k), DEFAULT_MAX_STATES, self.progress).ok()
        };
        table.method == Method::Slr
            && self.canonical.get_or_init(build).as_ref().is_some_and(|canonical| {
                let is_alike = |it: &Conflict| {
                    it.column() == conflict.column()
                        && canonical.kernel(it.state) == table.kernel(conflict.state)
                };
                !canonical.conflicts().iter().any(is_alike)
            })
    }

    /// A parse that takes `action` after `prefix`, and then reads the conflict's string.
    fn parse_on_string(
        &self,
        conflict: &Conflict,
        prefix: &Prefix,
        action: Action,
    ) -> Option<ExampleParse> {
        let (graph, string) = (&self.graph, conflict.string().collect::<Vec<_>>());
        let shift = |read: usize| LrMove::Push(Symbol::Terminal(string[read]));
        let first = action.rule().map_or(shift(0), LrMove::Reduce);
        let stack = walk(graph.table, StateId::START, &prefix.stack)?;
        let (mut open, mut seen) =
            (VecDeque::from([(stack, 0, vec![first])]), FxHashSet::default());
        while let Some((mut stack, mut read, moves)) =
            open.pop_front().filter(|_| seen.len() < MOST_STACKS)
        {
            let last = *moves.last()?;
            read += usize::from(matches!(last, LrMove::Push(_)));
            if apply(graph.table, &mut stack, last).is_none() || !seen.insert((stack.clone(), read))
            {
                continue;
            }
            let next = string.get(read).copied();
            let Some(terminal) = next.filter(|&it| it != TerminalId::END) else {
                match ExampleParse::new(self.parser, graph, (prefix, action), &moves, next) {
                    None => continue,
                    found => return found,
                }
            };
            let reductions = graph.facts(*stack.last()?).reductions.iter();
            let reductions = reductions
                .filter(|it| it.1.contains(terminal.index()))
                .map(|it| LrMove::Reduce(it.0));
            let options = [shift(read)].into_iter().chain(reductions);
            open.extend(options.map(|made| (stack.clone(), read, [&moves[..], &[made]].concat())));
        }
        None
    }
}
