//! Decides the cause of a conflict.
//!
//! Whether a grammar is ambiguous is undecidable, and a search for an ambiguity that is not there
//! runs to its bound. So the questions go from the cheapest to the undecidable:
//!
//! 1. Do the lookahead sets of a stronger method leave only one action in the cell?
//! 2. Is there one stack on which two of the actions are both right?
//! 3. Can those two actions go on to read the same sentence?
//!
//! ```text
//! items in conflict                 method   1     2     3     kind
//! S → a •        S → a • b          LR(0)    yes               CoarseLookaheads(Slr)
//! A → d •        B → d •     (i)    LALR     no    no          MergedStates(Ielr)
//! A → a •        B → a •     (ii)   LALR     no    yes   no    Lookahead
//! E → E + E •    E → E • + E        LALR     no    yes   yes   Ambiguity
//!
//! (i) with S → A a | b A c | B c | b B a         (ii) with S → A x y | B x z
//! ```

use std::cell::OnceCell;
use std::sync::Arc;

use super::remedy::choose_remedy;
use super::unify::UnifyingSearch;
use super::{ConflictKind, ExampleTree, LrConflictExplanation, LrExampleParse};
use crate::engine::Parser;
use crate::explain::precedence;
use crate::explain::search::graph::{StateGraph, walk};
use crate::explain::search::origin::Origins;
use crate::grammar::{FirstFollow, RuleId, TerminalSet};
use crate::lr;
use crate::table::{
    Action, Conflict, DEFAULT_MAX_STATES, Item, Method, PrecedenceVerdict, StateId, Table,
};
use crate::util::progress::{Cancelled, Progress, WorkError};

/// The most pairs of actions that are tried in one cell.
const MAX_PAIRS: usize = 10;

/// One parse for each of two actions.
pub type ParsePair = [LrExampleParse; 2];

/// The cause of a conflict, with the evidence for it.
pub struct Diagnosis {
    pub kind: ConflictKind,
    /// The two actions that the example is about.
    pub actions: [Action; 2],
    /// The parses of the example, or `None` if they are too long to write out.
    pub parses: Option<ParsePair>,
}

/// Explains the conflicts of one bottom-up table. The files `sentences` and `lookahead_strings`
/// hold the methods that build its examples.
pub struct LrConflictExplainer<'a> {
    pub(super) parser: &'a Arc<Parser>,
    pub(super) graph: StateGraph<'a>,
    /// The bound on the work of each search.
    pub(super) max_work: usize,
    pub(super) progress: &'a Progress,
    /// The FOLLOW sets, made on first use, to compare an LR(0) table with SLR.
    follow: OnceCell<Vec<TerminalSet>>,
    /// The LALR(1) table, made on first use, to compare an LR(0) or SLR table with.
    lalr: OnceCell<Result<Table, WorkError>>,
    /// The LR(k) table, made on first use, to compare an SLR(k) table with. It is `None` if it
    /// could not be built.
    pub(super) canonical: OnceCell<Option<Table>>,
}

impl<'a> LrConflictExplainer<'a> {
    pub fn new(parser: &'a Arc<Parser>, max_work: usize, progress: &'a Progress) -> Self {
        Self {
            parser,
            graph: StateGraph::new(&parser.table),
            max_work,
            progress,
            follow: OnceCell::new(),
            lalr: OnceCell::new(),
            canonical: OnceCell::new(),
        }
    }

    /// Finds the cause of `conflict`, an example and a remedy. It is refused only if an LR(0) or
    /// SLR table must be compared with an LALR(1) table that is past a limit.
    pub fn explain(&self, conflict: &Conflict) -> Result<LrConflictExplanation, WorkError> {
        self.progress.report(0)?;
        let mut diagnosis = self.diagnose(conflict)?;
        if self.graph.table.k > 1 {
            diagnosis = self.fit_to_lookahead_string(conflict, diagnosis);
        }
        let Diagnosis { mut kind, actions, mut parses } = diagnosis;

        // Two sentences that were built separately may turn out equal, which proves an ambiguity.
        // With k > 1, the sentence must also go on with the whole lookahead of the cell.
        if let Some([first, second]) = &mut parses
            && first.sentence == second.sentence
            && (conflict.rest.is_empty() || first.has_lookahead(conflict.column()))
            && matches!(kind, ConflictKind::Ambiguity | ConflictKind::Unknown)
        {
            kind = ConflictKind::Ambiguity;
            ExampleTree::focus_on_difference([&mut first.tree, &mut second.tree]);
        }

        let remedy = if conflict.is_settled() {
            None
        } else {
            Some(choose_remedy(&self.graph, conflict, actions, kind))
        };
        Ok(LrConflictExplanation {
            state: conflict.state,
            terminal: conflict.terminal,
            lookahead_rest: conflict.rest,
            kind,
            parses: parses.map_or(Vec::new(), Vec::from),
            remedy,
        })
    }

    /// Diagnoses the conflict on the first token of its lookahead, beginning with question 1.
    fn diagnose(&self, conflict: &Conflict) -> Result<Diagnosis, WorkError> {
        let stronger_methods: &[Method] = match self.graph.table.method {
            Method::Lr0 => &[Method::Slr, Method::Lalr],
            Method::Slr => &[Method::Lalr],
            _ => &[],
        };
        let all_actions = precedence::competing_actions(conflict);
        let mut actions = all_actions.clone();
        for &method in stronger_methods {
            if method == Method::Slr {
                self.retain_slr_actions(conflict, &mut actions);
            } else {
                self.retain_lalr_actions(conflict, &mut actions)?;
            }
            if self.competing_pairs(conflict, &actions).next().is_none() {
                let kind = ConflictKind::CoarseLookaheads(method);
                return Ok(self.with_separate_prefixes(conflict, kind, &all_actions));
            }
        }
        Ok(self.diagnose_pairs(conflict, &actions)?)
    }

    /// Asks questions 2 and 3 of each competing pair of `actions`.
    fn diagnose_pairs(
        &self,
        conflict: &Conflict,
        actions: &[Action],
    ) -> Result<Diagnosis, Cancelled> {
        let pairs: Vec<_> = self.competing_pairs(conflict, actions).take(MAX_PAIRS + 1).collect();
        let work_per_pair = self.max_work / pairs.len().max(1);
        // The answer is certain only if every pair is tried, and no search stops at its bound.
        let mut is_certain = pairs.len() <= MAX_PAIRS;
        let mut pair_on_one_stack = None;
        for &pair in pairs.iter().take(MAX_PAIRS) {
            let mut origins = self.origins(conflict, pair.map(Some));
            if origins.next().is_some() {
                pair_on_one_stack.get_or_insert(pair);
            } else if origins.is_exhausted() {
                continue;
            }
            let mut search = UnifyingSearch::new(&self.graph, conflict, pair, work_per_pair);
            if let Some(ambiguity) = self.best_ambiguity(conflict, pair, &mut search)? {
                return Ok(ambiguity);
            }
            is_certain &= search.is_exhausted() && pair_on_one_stack.is_some();
        }

        if let Some(pair) = pair_on_one_stack {
            let kind = if is_certain { ConflictKind::Lookahead } else { ConflictKind::Unknown };
            let parses = self.parses_with_common_prefix(conflict, pair);
            return Ok(Diagnosis { kind, actions: pair, parses });
        }
        let kind = if !is_certain {
            ConflictKind::Unknown
        } else if self.graph.table.method == Method::Ielr {
            ConflictKind::MergedStates(Method::Lr)
        } else {
            ConflictKind::MergedStates(Method::Ielr)
        };
        Ok(self.with_separate_prefixes(conflict, kind, actions))
    }

    /// A diagnosis of `kind` whose example gives each action a prefix of its own. The example is
    /// about the first competing pair of `actions`, or else about the cell's first two actions.
    fn with_separate_prefixes(
        &self,
        conflict: &Conflict,
        kind: ConflictKind,
        actions: &[Action],
    ) -> Diagnosis {
        let pair = self.competing_pairs(conflict, actions).next().unwrap_or_else(|| {
            let all_actions = precedence::competing_actions(conflict);
            [all_actions[0], all_actions[1]]
        });
        Diagnosis {
            kind,
            actions: pair,
            parses: self.parses_with_separate_prefixes(conflict, pair),
        }
    }

    /// The pairs of `actions` that make the conflict. In an unsettled cell, a shift and a reduction
    /// that precedence decides between are not such a pair.
    fn competing_pairs(
        &self,
        conflict: &Conflict,
        actions: &[Action],
    ) -> impl Iterator<Item = [Action; 2]> {
        let pairs = (0..actions.len()).flat_map(move |first| {
            actions[first + 1..].iter().map(move |&second| [actions[first], second])
        });
        pairs.filter(move |pair| match pair.map(Action::rule) {
            [Some(rule), None] | [None, Some(rule)] if !conflict.is_settled() => {
                PrecedenceVerdict::of(self.graph.grammar, rule, conflict.terminal)
                    == PrecedenceVerdict::Both
            }
            _ => true,
        })
    }

    /// Removes from `actions` the reductions that SLR(1) would not put in the conflict's cell.
    fn retain_slr_actions(&self, conflict: &Conflict, actions: &mut Vec<Action>) {
        let grammar = self.graph.grammar;
        let follow = self.follow.get_or_init(|| FirstFollow::new(grammar).follow());
        let reduces =
            |rule: RuleId| follow[grammar.rules[rule].lhs].contains(conflict.terminal.index());
        actions.retain(|action| action.rule().is_none_or(reduces));
    }

    /// Removes from `actions` the reductions that LALR(1) would not put in the conflict's cell.
    pub(super) fn retain_lalr_actions(
        &self,
        conflict: &Conflict,
        actions: &mut Vec<Action>,
    ) -> Result<(), WorkError> {
        let table = self.graph.table;
        let max_states = 2 * table.state_count().max(DEFAULT_MAX_STATES);
        let build = || lr::build(&table.grammar, (Method::Lalr, 1), max_states, self.progress);
        let lalr = self.lalr.get_or_init(build).as_ref().map_err(Clone::clone)?;

        // The automaton is the same, but other states may be cut off, which changes the numbers.
        // So the state is found by its path. If the path is missing, every action is kept.
        let states = walk(lalr, StateId::START, &self.graph.path(conflict.state));
        let Some(state) = states.and_then(|states| states.last().copied()) else { return Ok(()) };
        let chosen = lalr.action(state, conflict.terminal);
        let losers = lalr.conflict(state, conflict.terminal).map_or(&[][..], |it| &it.losers);
        actions.retain(|action| {
            action.rule().is_none() || *action == chosen || losers.contains(action)
        });
        Ok(())
    }

    /// The stacks on which the conflict's first token can follow each reduction among `actions`.
    /// A shift puts no condition on the stack.
    pub(super) fn origins(&self, conflict: &Conflict, actions: [Option<Action>; 2]) -> Origins<'_> {
        let complete_item =
            |rule: RuleId| Item { rule, dot: self.graph.grammar.rules[rule].rhs.len() as u32 };
        let items = actions.map(|action| action?.rule().map(complete_item));
        Origins::new(&self.graph, conflict.state, items, conflict.terminal, self.max_work)
    }
}
