//! Running one input under several repair strategies, and counting what each does to the tokens.

use std::sync::Arc;

use super::yacc::has_error_rules;
use crate::engine::{Input, Machine, Origin, Outcome, Parser};
use crate::repair::{RepairSettings, Strategy};
use crate::table::Table;
use crate::util::progress::{Cancelled, Progress};

/// The strategies that are worth comparing on `table`.
pub fn usual_strategies(table: &Table) -> Vec<Strategy> {
    let mut strategies =
        vec![Strategy::Models, Strategy::Ranked, Strategy::Global, Strategy::Panic];
    if has_error_rules(&table.grammar) && !table.is_top_down() {
        strategies.push(Strategy::Yacc);
    }
    strategies
}

/// A parse that has run to its end under one strategy.
pub struct StrategyRun {
    pub machine: Machine,
    pub outcome: Outcome,
}

impl StrategyRun {
    pub fn run(
        parser: &Arc<Parser>,
        input: &Arc<Input>,
        settings: RepairSettings,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let mut machine = Machine::new(Arc::clone(parser), Arc::clone(input), settings);
        let outcome = Outcome::of_cancellable(&mut machine, progress)?;
        Ok(Self { machine, outcome })
    }

    /// Whether every error was repaired, so that the parse reached the end of the input.
    pub fn is_complete(&self) -> bool {
        self.machine.is_repaired()
    }

    pub fn edit_counts(&self) -> EditCounts {
        EditCounts::of(&self.machine, &self.outcome)
    }
}

/// How many tokens the repairs of one parse added and dropped. A replacement counts as an insertion
/// and a deletion, and a swap as neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EditCounts {
    /// The tokens that corrections inserted.
    pub inserted: usize,
    /// The tokens that corrections deleted.
    pub deleted: usize,
    /// The tokens that recoveries discarded without shifting them.
    pub skipped: usize,
    /// The tokens that were shifted, and that recoveries then took off the stack.
    pub popped: usize,
}

impl EditCounts {
    /// The counts of a finished `machine` and its `outcome`.
    pub fn of(machine: &Machine, outcome: &Outcome) -> Self {
        let tape = &machine.tape;
        let mut inserted = 0;
        let mut deleted = 0;
        let mut found_again = 0;
        let mut lost = 0;
        for change in machine.errors.iter().flat_map(|error| error.changes()) {
            let reused = change.added.iter().filter(|&&it| tape.origin(it) != Origin::Inserted);
            // A model may use a token twice, and then only one of the copies counts as moved.
            let moved = reused.count().min(change.removed.len());
            inserted += change.added.len() - moved;
            deleted += change.removed.len() - moved;
            if let Some(rescan) = &change.rescan {
                found_again += rescan.tokens.len();
                lost += rescan.replaced;
            }
        }

        // A token of the corrected input that is neither in the sentence nor skipped was popped.
        // A correction may delete what an earlier one inserted, so the insertions are added first.
        let corrected_len = tape.input.tokens.len() - 1 + inserted + found_again - deleted - lost;
        let in_sentence = outcome.positions.iter().flatten().count();
        debug_assert!(in_sentence + outcome.skipped <= corrected_len, "no token counts twice");
        let popped = corrected_len.saturating_sub(in_sentence + outcome.skipped);
        Self { inserted, deleted, skipped: outcome.skipped, popped }
    }
}
