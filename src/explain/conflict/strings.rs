//! A conflict on a string of several tokens.
//!
//! The other searches know only its first token. An ambiguity, or a method that removes the conflict on
//! that token, answers for the whole string too. Otherwise each action needs a sentence that goes on with it.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{ExampleParse, Explainer, Finding, Kind};
use crate::explain::derivation::Move;
use crate::explain::graph::walk;
use crate::explain::reach::Prefix;
use crate::explain::replay::apply;
use crate::grammar::{Symbol, TerminalId};
use crate::lr;
use crate::table::{Action, Conflict, DEFAULT_MAX_STATES, Method, StateId};

/// The stacks that are tried for one action.
const MOST_STACKS: usize = 2000;

impl Explainer<'_> {
    pub(super) fn on_string(&self, conflict: &Conflict, found: Finding) -> Finding {
        let (kind, actions, parses) = found;
        match kind {
            _ if self.graph.table.k == 1 => return (kind, actions, parses),
            // LR is the only finer method that reads more than one token.
            Kind::CoarseLookaheads(_) | Kind::MergedStates(_) => {
                return (Kind::CoarseLookaheads(Method::Lr), actions, parses);
            }
            Kind::Lookahead | Kind::Unknown => {}
            _ => return (kind, actions, parses),
        }
        let both = self.prefix(conflict, &[conflict.state], &[]).and_then(|prefix| {
            let [first, second] =
                actions.map(|action| self.parse_on_string(conflict, &prefix, action));
            Some([first?, second?])
        });
        match both {
            Some(both) => (kind, actions, Some(both)),
            None if self.is_gone_under_lr(conflict) => {
                (Kind::CoarseLookaheads(Method::Lr), actions, parses)
            }
            None => (Kind::Unknown, actions, parses),
        }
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
        let shift = |read: usize| Move::Push(Symbol::Terminal(string[read]));
        let first = action.rule().map_or(shift(0), Move::Reduce);
        let stack = walk(graph.table, StateId::START, &prefix.stack)?;
        let (mut open, mut seen) =
            (VecDeque::from([(stack, 0, vec![first])]), FxHashSet::default());
        while let Some((mut stack, mut read, moves)) =
            open.pop_front().filter(|_| seen.len() < MOST_STACKS)
        {
            let last = *moves.last()?;
            read += usize::from(matches!(last, Move::Push(_)));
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
                .map(|it| Move::Reduce(it.0));
            let options = [shift(read)].into_iter().chain(reductions);
            open.extend(options.map(|made| (stack.clone(), read, [&moves[..], &[made]].concat())));
        }
        None
    }
}
