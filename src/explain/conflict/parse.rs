//! One parse of a conflict's example: completed to a whole sentence, and checked by the engine.

use std::sync::Arc;

use super::tree::ExampleTree;
use crate::engine::{Detour, Parser, Step, Timeline};
use crate::explain::search::completion_moves::shortest_completion;
use crate::explain::search::derivation::{self, LrMove, pushes};
use crate::explain::search::graph::{StateGraph, walk};
use crate::explain::search::prefix::Prefix;
use crate::explain::search::replay::{apply, bottom_up_detours};
use crate::grammar::{Lookahead, RuleId, TerminalId};
use crate::repair::{RepairSettings, Strategy};
use crate::table::{Action, Column, StateId};

/// A parse of a whole sentence that comes to a conflict and takes one of its actions.
#[derive(Clone, Debug)]
pub struct LrExampleParse {
    /// The tokens of the sentence, without `$`.
    pub sentence: Vec<TerminalId>,
    /// Every losing action that the parse takes, including the one at the conflict itself.
    pub detours: Vec<Detour>,
    /// The moment at which the parse is in the conflict's state, about to take `action`.
    pub moment: usize,
    /// The number of tokens read by that moment.
    pub position: usize,
    pub action: Action,
    /// The rules in the order in which they are reduced, without rule 0.
    pub reductions: Vec<RuleId>,
    pub tree: ExampleTree,
}

impl LrExampleParse {
    /// Builds the parse that begins with `prefix`, makes `moves`, and ends by a shortest completion
    /// whose first token is `next`, if that is given. The first move after the prefix is `action`.
    ///
    /// Returns `None` if there is no such parse, if it is too long, or if the engine does not
    /// confirm it.
    pub(super) fn new(
        parser: &Arc<Parser>,
        graph: &StateGraph,
        prefix: &Prefix,
        action: Action,
        moves: &[LrMove],
        next: Option<TerminalId>,
    ) -> Option<Self> {
        let table = graph.table;
        let mut stack = walk(table, StateId::START, &prefix.stack)?;
        for &step in moves {
            apply(table, &mut stack, step)?;
        }
        let after_prefix = [moves, &shortest_completion(graph, &stack, next)?].concat();

        // The sentence needs every nonterminal derived. The tree leaves whole the ones whose
        // derivation does not matter.
        let all_moves = [&prefix.moves[..], &graph.derivations.expand(&after_prefix)?].concat();
        let tree_moves: Vec<LrMove> = pushes(&prefix.stack).chain(after_prefix).collect();
        let reductions = all_moves.iter().filter_map(|&step| match step {
            LrMove::Reduce(rule) if rule != RuleId::START => Some(rule),
            _ => None,
        });
        let parse = Self {
            sentence: derivation::sentence(&all_moves),
            detours: bottom_up_detours(table, &all_moves, TerminalId::END)?,
            moment: prefix.moves.len(),
            position: derivation::sentence(&prefix.moves).len(),
            action,
            reductions: reductions.collect(),
            tree: ExampleTree::new(graph.grammar, &tree_moves, prefix.stack.len()),
        };
        parse.engine_makes(parser, &all_moves).then_some(parse)
    }

    /// The token that the parser sees at the conflict.
    pub fn lookahead(&self) -> TerminalId {
        self.sentence.get(self.position).copied().unwrap_or(TerminalId::END)
    }

    /// The `k` tokens that the parser sees at the conflict, or fewer if `$` comes sooner.
    pub(super) fn lookahead_string(&self, k: usize) -> Lookahead {
        Lookahead::of(self.sentence[self.position..].iter().copied().chain([TerminalId::END]), k)
    }

    /// The column that a table with `k` tokens of lookahead reads at the conflict.
    pub fn column(&self, k: usize) -> Column {
        // The string is empty only if `k` is 0.
        let (first, rest) = self.lookahead_string(k).split_first().unwrap_or_default();
        Column::of(first, rest)
    }

    /// Whether the tokens after the conflict are the lookahead string of `column`.
    pub fn has_lookahead(&self, column: Column) -> bool {
        self.column(1 + column.rest.len()) == column
    }

    /// Whether the parser comes to the conflict by itself, without an earlier detour.
    pub fn is_reached(&self) -> bool {
        self.detours.first().is_none_or(|detour| detour.moment >= self.moment)
    }

    /// Whether the engine makes exactly `moves`, when it is given the sentence and the detours.
    fn engine_makes(&self, parser: &Arc<Parser>, moves: &[LrMove]) -> bool {
        let repair = parser.language.settings.repair.clone();
        let settings = RepairSettings { strategy: Strategy::None, ..repair };
        let input = parser.language.input_of(&self.sentence);
        let mut timeline =
            Timeline::new(Arc::clone(parser), input, settings).with_detours(self.detours.clone());
        timeline.extend_to(moves.len());
        let expected_steps = moves.iter().map(|&step| match step {
            LrMove::Push(_) => Step::Shift,
            LrMove::Reduce(RuleId::START) => Step::Accept,
            LrMove::Reduce(rule) => Step::Reduce(rule),
        });
        expected_steps.enumerate().all(|(moment, step)| timeline.step(moment) == Some(step))
    }
}
