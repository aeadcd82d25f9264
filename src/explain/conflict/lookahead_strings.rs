//! Examples for a conflict on a lookahead string of several tokens.
//!
//! The other searches know only the first token of the string. A method that removes the conflict
//! on that token also removes it on the string. But an example for the token may go on with other
//! tokens than the cell's, and so belong to another cell. This file looks for parses that read the
//! whole string. With `S → A x y | B x y | A x z p | B x z q`, `A → a` and `B → a`, the items
//! `A → a •` and `B → a •` conflict in two cells under LR(2):
//!
//! ```text
//! cell   example for the token x   example for the cell
//! x y    a • x y, with two trees   the same, so this cell is an ambiguity
//! x z    a • x y, with two trees   a • x z p  and  a • x z q
//! ```

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::diagnosis::{Diagnosis, LrConflictExplainer, ParsePair};
use super::sentences::{MAX_CANDIDATES, WORK_AFTER_CANDIDATE};
use super::{ConflictKind, LrExampleParse};
use crate::explain::search::derivation::LrMove;
use crate::explain::search::graph::walk;
use crate::explain::search::prefix::Prefix;
use crate::explain::search::replay::apply;
use crate::grammar::{Symbol, TerminalId};
use crate::lr;
use crate::table::{Action, Conflict, DEFAULT_MAX_STATES, Method, StateId};

/// The most configurations that are tried for one action after one prefix.
const MAX_CONFIGURATIONS: usize = 2000;

/// A queued step of the search for moves that read the lookahead string.
struct PendingMove {
    /// The stack, and the number of the string's tokens that are read, before `next`.
    stack: Vec<StateId>,
    tokens_read: usize,
    /// The moves from the conflict up to `next`.
    earlier: Vec<LrMove>,
    next: LrMove,
}

impl LrConflictExplainer<'_> {
    /// Revises a diagnosis of the conflict's first token, so that it holds for the whole string.
    pub(super) fn fit_to_lookahead_string(
        &self,
        conflict: &Conflict,
        found: Diagnosis,
    ) -> Diagnosis {
        let mut parses = found.parses.iter().flatten();
        if found.kind == ConflictKind::Ambiguity
            && parses.all(|parse| parse.has_lookahead(conflict.column()))
        {
            return found;
        }
        let actions = found.actions;
        let is_due_to_method =
            matches!(found.kind, ConflictKind::CoarseLookaheads(_) | ConflictKind::MergedStates(_));

        // Unless the method is to blame, try for one prefix after which both actions are right.
        if !is_due_to_method && let Some(parses) = self.common_parses_on_string(conflict, actions) {
            let kind = if parses[0].sentence == parses[1].sentence {
                ConflictKind::Ambiguity
            } else if found.kind == ConflictKind::Lookahead {
                ConflictKind::Lookahead
            } else {
                ConflictKind::Unknown
            };
            return Diagnosis { kind, actions, parses: Some(parses) };
        }

        // Give each action a prefix of its own. An action that has none keeps its earlier parse.
        let [first, second] = [0, 1].map(|side| {
            self.candidate_prefixes(conflict, [Some(actions[side]), None])
                .find_map(|prefix| self.parse_on_string(conflict, &prefix, actions[side]))
                .or_else(|| Some(found.parses.as_ref()?[side].clone()))
        });
        // Canonical LR is the only stronger method that reads more than one token.
        let kind = if is_due_to_method || self.is_removed_by_canonical_lr(conflict) {
            ConflictKind::CoarseLookaheads(Method::Lr)
        } else {
            ConflictKind::Unknown
        };
        Diagnosis { kind, actions, parses: first.zip(second).map(ParsePair::from) }
    }

    /// Two parses that share a prefix and then read the conflict's string. Two parses of the same
    /// sentence are preferred; failing that, the first pair found is returned.
    fn common_parses_on_string(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
    ) -> Option<ParsePair> {
        let mut first_found = None;
        for prefix in self.candidate_prefixes(conflict, actions.map(Some)) {
            let parses = actions.map(|action| self.parse_on_string(conflict, &prefix, action));
            let [Some(first), Some(second)] = parses else { continue };
            if first.sentence == second.sentence {
                return Some([first, second]);
            }
            first_found.get_or_insert([first, second]);
        }
        first_found
    }

    /// The shortest prefix that reaches the conflict's state, and then a few after which the first
    /// token can follow all of `actions`.
    fn candidate_prefixes(
        &self,
        conflict: &Conflict,
        actions: [Option<Action>; 2],
    ) -> impl Iterator<Item = Prefix> {
        let shortest = self.prefix(conflict, &[conflict.state], &[]);
        let mut origins = self.origins(conflict, actions);
        let from_origins = std::iter::from_fn(move || {
            let origin = origins.next()?;
            origins.limit_further_work(WORK_AFTER_CANDIDATE);
            self.prefix(conflict, &[origin.base], &origin.symbols)
        });
        shortest.into_iter().chain(from_origins.take(MAX_CANDIDATES))
    }

    /// Whether `conflict` lies in an SLR(k) table, and LR(k) has no conflict on the same string in
    /// any state with the same kernel. The answer is no if the LR(k) table cannot be built.
    fn is_removed_by_canonical_lr(&self, conflict: &Conflict) -> bool {
        let table = self.graph.table;
        if table.method != Method::Slr {
            return false;
        }
        let build = || {
            lr::build(&table.grammar, (Method::Lr, table.k), DEFAULT_MAX_STATES, self.progress).ok()
        };
        let Some(canonical) = self.canonical.get_or_init(build) else { return false };
        !canonical.conflicts().iter().any(|other| {
            other.column() == conflict.column()
                && canonical.kernel(other.state) == table.kernel(conflict.state)
        })
    }

    /// A parse that takes `action` after `prefix`, and then reads the conflict's string. The search
    /// goes breadth first through every move that the automaton allows.
    fn parse_on_string(
        &self,
        conflict: &Conflict,
        prefix: &Prefix,
        action: Action,
    ) -> Option<LrExampleParse> {
        let graph = &self.graph;
        let string: Vec<TerminalId> = conflict.string().collect();
        let shift = |terminal| LrMove::Push(Symbol::Terminal(terminal));
        let mut queue = VecDeque::from([PendingMove {
            stack: walk(graph.table, StateId::START, &prefix.stack)?,
            tokens_read: 0,
            earlier: Vec::new(),
            next: action.rule().map_or(shift(conflict.terminal), LrMove::Reduce),
        }]);
        let mut seen = FxHashSet::default();
        while seen.len() < MAX_CONFIGURATIONS {
            // Make the move, unless it is impossible or leads to a configuration already seen.
            let PendingMove { mut stack, mut tokens_read, earlier: mut moves, next } =
                queue.pop_front()?;
            moves.push(next);
            if matches!(next, LrMove::Push(_)) {
                tokens_read += 1;
            }
            if apply(graph.table, &mut stack, next).is_none()
                || !seen.insert((stack.clone(), tokens_read))
            {
                continue;
            }

            match string.get(tokens_read).copied() {
                // The string is read, apart from any `$`. A shortest completion ends the parse.
                end @ (None | Some(TerminalId::END)) => {
                    let parse =
                        LrExampleParse::new(self.parser, graph, prefix, action, &moves, end);
                    if parse.is_some() {
                        return parse;
                    }
                }
                // Try to shift the string's next token, and then each reduction on that token.
                Some(terminal) => {
                    let mut enqueue = |next| {
                        let earlier = moves.clone();
                        queue.push_back(PendingMove {
                            stack: stack.clone(),
                            tokens_read,
                            earlier,
                            next,
                        });
                    };
                    enqueue(shift(terminal));
                    for (rule, lookaheads) in &graph.summary(*stack.last()?).reductions {
                        if lookaheads.contains(terminal.index()) {
                            enqueue(LrMove::Reduce(*rule));
                        }
                    }
                }
            }
        }
        None
    }
}
