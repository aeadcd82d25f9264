//! One parse of an example: made whole, given its detours, and checked by the engine.

use std::sync::Arc;

use super::tree::Tree;
use crate::engine::{Detour, Parser, Step, Timeline};
use crate::explain::search::completion_moves::shortest_completion;
use crate::explain::search::derivation;
use crate::explain::search::derivation::{LrMove, pushes};
use crate::explain::search::graph::{Graph, walk};
use crate::explain::search::prefix::Prefix;
use crate::explain::search::replay::{apply, detours};
use crate::grammar::{Lookahead, RuleId, TerminalId};
use crate::repair::{RepairSettings, Strategy};
use crate::table::{Action, Column, StateId};

#[derive(Clone, Debug)]
pub struct ExampleParse {
    /// Without `$`.
    pub sentence: Vec<TerminalId>,
    /// Every losing action that the parse takes, that of the conflict included.
    pub detours: Vec<Detour>,
    /// When the parse is in the state of the conflict, about to take `action`.
    pub moment: usize,
    /// The number of tokens read by then.
    pub position: usize,
    pub action: Action,
    pub reductions: Vec<RuleId>,
    pub tree: Tree,
}

impl ExampleParse {
    /// The parse that begins with `prefix`, takes `action` as the first of `moves`, and ends in the
    /// shortest way, with `next` as the first token after the moves. The engine has accepted it.
    pub(super) fn new(
        parser: &Arc<Parser>,
        graph: &Graph,
        (prefix, action): (&Prefix, Action),
        moves: &[LrMove],
        next: Option<TerminalId>,
    ) -> Option<Self> {
        let table = graph.table;
        let mut stack = walk(table, StateId::START, &prefix.stack)?;
        moves.iter().try_for_each(|&made| apply(table, &mut stack, made).map(drop))?;
        let rest = [moves, &shortest_completion(graph, &stack, next)?].concat();

        let whole = [&prefix.moves[..], &graph.derivations.expand(&rest)?].concat();
        let outline: Vec<LrMove> = pushes(&prefix.stack).chain(rest).collect();
        let reductions = whole.iter().filter_map(|&made| match made {
            LrMove::Reduce(rule) if rule != RuleId::START => Some(rule),
            _ => None,
        });
        let parse = Self {
            sentence: derivation::sentence(&whole),
            detours: detours(table, &whole, TerminalId::END)?,
            moment: prefix.moves.len(),
            position: derivation::sentence(&prefix.moves).len(),
            action,
            reductions: reductions.collect(),
            tree: Tree::new(graph.grammar, &outline, prefix.stack.len()),
        };
        parse.is_made_by(parser, &whole).then_some(parse)
    }

    /// The token that the parser sees at the conflict.
    pub fn lookahead(&self) -> TerminalId {
        self.sentence.get(self.position).copied().unwrap_or(TerminalId::END)
    }

    /// The tokens that it sees there, at most `k`.
    pub(super) fn window(&self, k: usize) -> Lookahead {
        Lookahead::of(self.sentence[self.position..].iter().copied().chain([TerminalId::END]), k)
    }

    /// Their column in a table.
    pub fn column(&self, k: usize) -> Column {
        let (first, further) = self.window(k).split_first().unwrap_or_default();
        Column::of(first, further)
    }

    pub fn goes_on_with(&self, column: Column) -> bool {
        self.column(1 + column.further.len()) == column
    }

    /// Whether the parser comes to the conflict by itself.
    pub fn is_reached(&self) -> bool {
        self.detours.first().is_none_or(|detour| detour.moment >= self.moment)
    }

    fn is_made_by(&self, parser: &Arc<Parser>, moves: &[LrMove]) -> bool {
        let repair = parser.language.settings.repair.clone();
        let settings = RepairSettings { strategy: Strategy::None, ..repair };
        let input = parser.language.input_of(&self.sentence);
        let plain = Timeline::new(Arc::clone(parser), input, settings);
        let mut timeline = plain.with_detours(self.detours.clone());
        timeline.make(moves.len());
        let step = |made: LrMove| match made {
            LrMove::Push(_) => Step::Shift,
            LrMove::Reduce(RuleId::START) => Step::Accept,
            LrMove::Reduce(rule) => Step::Reduce(rule),
        };
        moves.iter().enumerate().all(|(moment, &made)| timeline.step(moment) == Some(step(made)))
    }
}
