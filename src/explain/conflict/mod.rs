//! Why a cell has a conflict, with an example.
//!
//! The questions go from the cheapest to the undecidable. Does a stronger method's lookahead set
//! leave one action alone? Is there one stack on which two actions are both right? Can they go on to
//! read the same sentence?

mod lookahead_strings;
mod parse;
mod remedy;
mod sentences;
#[cfg(test)]
mod tests;
mod tree;
mod unify;

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::precedence;
use super::search::graph::{Graph, walk};
use super::search::origin::Origins;
use crate::engine::Parser;
use crate::grammar::{Lookahead, RuleId, Sets, TerminalId, TerminalSet};
use crate::lr;
use crate::table::{
    Action, Column, Conflict, DEFAULT_MAX_STATES, Item, Method, PrecedenceVerdict, StateId, Table,
};
use crate::text::Diagnostic;
use crate::util::progress::{Progress, WorkError};
use unify::UnifyingSearch;

pub use parse::ExampleParse;
pub use remedy::Remedy;
pub use tree::Tree;

/// The work that one search may do, and all those of a grammar together.
const WORK: usize = 400_000;
const TOTAL_WORK: usize = 40_000_000;
const LEAST_WORK: usize = 2_000;
/// The pairs of actions that are tried in one cell.
const MAX_PAIRS: usize = 10;
const MAX_KINDS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    /// One sentence has two trees.
    Ambiguity,
    /// A reduction is in the cell though the lookahead cannot follow it, as this method sees.
    CoarseLookaheads(Method),
    /// Two reductions are right on different stacks, which this method keeps apart.
    MergedStates(Method),
    /// Two actions are right on one stack, but never in one sentence.
    Lookahead,
    /// No ambiguity was found within the bound.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub state: StateId,
    pub terminal: TerminalId,
    pub further: Lookahead,
    pub kind: ConflictKind,
    /// One for each of two actions, the table's own first. None, if they are too long to write out.
    pub parses: Vec<ExampleParse>,
    /// A cell that precedence settles needs none.
    pub remedy: Option<Remedy>,
}

impl Example {
    pub fn column(&self) -> Column {
        Column::of(self.terminal, self.further)
    }
}

/// The example of one cell, settled or not. It has two parses.
pub fn example(
    parser: &Arc<Parser>,
    state: StateId,
    column: Column,
    progress: &Progress,
) -> Result<Example, WorkError> {
    let conflict = (parser.table.conflict_in(state, column))
        .ok_or_else(|| Diagnostic::error("this cell has no conflict"))?;
    let example = LrConflictExplainer::new(parser, WORK, progress).example(conflict)?;
    match example.parses.is_empty() {
        true => {
            Err(Diagnostic::error("no example of this conflict is short enough to show").into())
        }
        false => Ok(example),
    }
}

/// The examples of all the unsettled cells, in the order of the table.
pub fn examples(parser: &Arc<Parser>, progress: &Progress) -> Result<Vec<Example>, WorkError> {
    let open: Vec<_> = parser.table.conflicts().iter().filter(|it| !it.is_settled()).collect();
    let Some(share) = TOTAL_WORK.checked_div(open.len()) else { return Ok(Vec::new()) };
    let explainer = LrConflictExplainer::new(parser, share.clamp(LEAST_WORK, WORK), progress);
    open.into_iter().map(|conflict| explainer.example(conflict)).collect()
}

/// An ambiguous sentence, if one of the first few kinds of conflict shows one, settled or not.
pub fn ambiguity(parser: &Arc<Parser>, progress: &Progress) -> Result<Option<Example>, WorkError> {
    let mut conflicts: Vec<&Conflict> = parser.table.conflicts().iter().collect();
    conflicts.sort_by_key(|it| it.is_settled());
    let mut kinds = FxHashSet::default();
    conflicts.retain(|it| kinds.insert((it.chosen.rule(), it.losers[0].rule())));
    let explainer = LrConflictExplainer::new(parser, WORK / 4, progress);
    for conflict in conflicts.into_iter().take(MAX_KINDS) {
        let example = explainer.example(conflict)?;
        if example.kind == ConflictKind::Ambiguity {
            return Ok(Some(example));
        }
    }
    Ok(None)
}

type Parses = [ExampleParse; 2];
type Diagnosis = (ConflictKind, [Action; 2], Option<Parses>);

struct LrConflictExplainer<'a> {
    parser: &'a Arc<Parser>,
    graph: Graph<'a>,
    work: usize,
    progress: &'a Progress,
    /// What the methods above LR(0) and SLR say, made on first use.
    follow: OnceCell<Vec<TerminalSet>>,
    lalr: OnceCell<Result<Table, WorkError>>,
    /// And LR(k), above SLR(k).
    canonical: OnceCell<Option<Table>>,
}

impl<'a> LrConflictExplainer<'a> {
    fn new(parser: &'a Arc<Parser>, work: usize, progress: &'a Progress) -> Self {
        let (follow, lalr, canonical) = Default::default();
        Self { parser, graph: Graph::new(&parser.table), work, progress, follow, lalr, canonical }
    }

    fn example(&self, conflict: &Conflict) -> Result<Example, WorkError> {
        self.progress.report(0)?;
        let &Conflict { state, terminal, further, .. } = conflict;
        let (mut kind, actions, mut parses) = self.on_string(conflict, self.investigate(conflict)?);
        if let Some([first, second]) = &mut parses
            && first.sentence == second.sentence
            && (further.is_empty() || first.goes_on_with(conflict.column()))
        {
            kind = if kind == ConflictKind::Unknown { ConflictKind::Ambiguity } else { kind };
            if kind == ConflictKind::Ambiguity {
                Tree::focus_on_difference([&mut first.tree, &mut second.tree]);
            }
        }
        let remedy = (!conflict.is_settled())
            .then(|| remedy::remedy(&self.graph, (state, terminal), actions, kind));
        let parses = parses.map_or(Vec::new(), Vec::from);
        Ok(Example { state, terminal, further, kind, parses, remedy })
    }

    fn investigate(&self, conflict: &Conflict) -> Result<Diagnosis, WorkError> {
        let all = precedence::actions(conflict);
        let apart = |kind: ConflictKind, actions: &[Action]| {
            let pair = self.competing_pairs(conflict, actions).next().unwrap_or([all[0], all[1]]);
            Ok((kind, pair, self.parses_apart(conflict, pair)))
        };
        let mut actions = all.clone();
        let stronger: &[Method] = match self.graph.table.method {
            Method::Lr0 => &[Method::Slr, Method::Lalr],
            Method::Slr => &[Method::Lalr],
            _ => &[],
        };
        for &method in stronger {
            actions = self.kept_by(method, conflict, &actions)?;
            if self.competing_pairs(conflict, &actions).next().is_none() {
                return apart(ConflictKind::CoarseLookaheads(method), &all);
            }
        }

        let pairs: Vec<_> = self.competing_pairs(conflict, &actions).take(MAX_PAIRS + 1).collect();
        let (mut is_sure, mut together) = (pairs.len() <= MAX_PAIRS, None);
        let work = self.work / pairs.len().max(1);
        for &pair in pairs.iter().take(MAX_PAIRS) {
            let mut origins = self.origins(conflict, pair.map(Some));
            if origins.next().is_some() {
                together.get_or_insert(pair);
            } else if origins.is_exhausted() {
                continue;
            }
            let mut search =
                UnifyingSearch::new(&self.graph, (conflict.state, conflict.terminal), pair, work);
            let (parses, is_ambiguous) = self.best_ambiguity(conflict, pair, &mut search)?;
            if is_ambiguous {
                return Ok((ConflictKind::Ambiguity, pair, parses));
            }
            is_sure &= search.is_exhausted() && together.is_some();
        }
        match together {
            Some(pair) => {
                let kind = if is_sure { ConflictKind::Lookahead } else { ConflictKind::Unknown };
                Ok((kind, pair, self.parses_together(conflict, pair)))
            }
            None if !is_sure => apart(ConflictKind::Unknown, &actions),
            None if self.graph.table.method == Method::Ielr => {
                apart(ConflictKind::MergedStates(Method::Lr), &actions)
            }
            None => apart(ConflictKind::MergedStates(Method::Ielr), &actions),
        }
    }

    /// The pairs of `actions` that make the conflict: if it is open, not those that precedence
    /// settles.
    fn competing_pairs(
        &self,
        conflict: &Conflict,
        actions: &[Action],
    ) -> impl Iterator<Item = [Action; 2]> {
        let pairs = (0..actions.len()).flat_map(move |first| {
            actions[first + 1..].iter().map(move |&it| [actions[first], it])
        });
        pairs.filter(move |pair| match pair.map(Action::rule) {
            [Some(rule), None] | [None, Some(rule)] if !conflict.is_settled() => {
                PrecedenceVerdict::of(self.graph.grammar, rule, conflict.terminal)
                    == PrecedenceVerdict::Both
            }
            _ => true,
        })
    }

    /// Those of `actions` that SLR or LALR puts in the cell.
    fn kept_by(
        &self,
        method: Method,
        conflict: &Conflict,
        actions: &[Action],
    ) -> Result<Vec<Action>, WorkError> {
        let (grammar, terminal) = (self.graph.grammar, conflict.terminal);
        let keep = |test: &dyn Fn(RuleId) -> bool| {
            Ok(actions.iter().copied().filter(|&it| it.rule().is_none_or(test)).collect())
        };
        if method == Method::Slr {
            let follow = self.follow.get_or_init(|| Sets::new(grammar).follow());
            return keep(&|rule| follow[grammar.rules[rule].lhs].contains(terminal.index()));
        }
        let states = self.graph.table.state_count().max(DEFAULT_MAX_STATES);
        let build = || lr::build(&self.graph.table.grammar, (method, 1), 2 * states, self.progress);
        let lalr = self.lalr.get_or_init(build).as_ref().map_err(Clone::clone)?;
        // The automaton is the same, but other states may be cut off, which changes the numbers.
        let path = walk(lalr, StateId::START, &self.graph.path(conflict.state)).unwrap_or_default();
        let Some(&state) = path.last() else { return keep(&|_| true) };
        let losers = lalr.conflict(state, terminal).map_or(&[][..], |it| &it.losers);
        keep(&|rule| {
            let action = Action::Reduce(rule);
            lalr.action(state, terminal) == action || losers.contains(&action)
        })
    }

    /// The stacks on which the lookahead can follow all of `actions`.
    fn origins(&self, conflict: &Conflict, actions: [Option<Action>; 2]) -> Origins<'_> {
        let complete =
            |rule: RuleId| Item { rule, dot: self.graph.grammar.rules[rule].rhs.len() as u32 };
        let items = actions.map(|action| action.and_then(Action::rule).map(complete));
        Origins::new(&self.graph, conflict.state, items, conflict.terminal, self.work)
    }
}
