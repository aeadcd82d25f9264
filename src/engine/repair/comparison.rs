//! One input under several ways of repairing it, and what each does to the tokens.

use std::sync::Arc;

use crate::engine::{Input, Machine, Origin, Outcome, Parser};
use crate::repair::{RepairSettings, Strategy};
use crate::table::Table;
use crate::util::progress::{Cancelled, Progress};

/// The strategies that are worth comparing on a grammar.
pub fn usual_strategies(table: &Table) -> Vec<Strategy> {
    let mut strategies =
        vec![Strategy::Models, Strategy::Ranked, Strategy::Global, Strategy::Panic];
    strategies.extend(
        (super::yacc::has_error_rules(&table.grammar) && !table.is_top_down())
            .then_some(Strategy::Yacc),
    );
    strategies
}

/// Tokens, by what became of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EditCounts {
    /// By corrections. A replacement is one of each, and a swap is neither.
    pub inserted: usize,
    pub deleted: usize,
    /// By recoveries: passed over, or taken off the stack after they were read.
    pub skipped: usize,
    pub popped: usize,
}

/// A parse that has run to its end.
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
        let outcome = Outcome::watched(&mut machine, progress)?;
        Ok(Self { machine, outcome })
    }

    /// Whether every error was repaired, so that the parse reached the end.
    pub fn is_complete(&self) -> bool {
        self.machine.errors.last().is_none_or(|error| error.repair.is_some())
    }

    pub fn tally(&self) -> EditCounts {
        EditCounts::of(&self.machine, &self.outcome)
    }
}

impl EditCounts {
    pub fn of(machine: &Machine, outcome: &Outcome) -> Self {
        let (tape, mut tally) = (&machine.tape, EditCounts::default());
        // A model may use a token twice, and a correction may take back what the last one inserted.
        let mut length = tape.input.tokens.len() - 1;
        for change in machine.errors.iter().flat_map(|error| error.changes()) {
            let is_new = |&&position: &&_| tape.origin(position) == Origin::Inserted;
            let moved = (change.added.len() - change.added.iter().filter(is_new).count())
                .min(change.removed.len());
            tally.inserted += change.added.len() - moved;
            tally.deleted += change.removed.len() - moved;
            length = length + change.added.len() - change.removed.len();
        }
        let kept = outcome.positions.iter().flatten().count();
        let skipped = outcome.skipped;
        EditCounts { skipped, popped: length.saturating_sub(kept + skipped), ..tally }
    }
}
