//! Lets the engine parse with one stage of the optimiser in place of the table.
//!
//! The engine's stack still holds LR states. Each has an *image*, which is what the stage has in
//! its place, and the stage chooses every action from the image of the top state. The tree, the
//! items and the trial parses of a repair go by the LR states, because the later stages no longer
//! record which nonterminals a state waits for.

use std::sync::Arc;

use super::matrices::{LabelAction, Matrices};
use super::program::{Instruction, Production, Program};
use super::{Listing, Optimisation, Stage, StageOutput};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::table::{Action, StateId, Table};

/// One stage of an optimisation, as a source of actions for the engine.
#[derive(Clone, Debug)]
pub struct StageRunner {
    pub optimisation: Arc<Optimisation>,
    pub stage: Stage,
}

impl StageRunner {
    /// The matrices or the program that the stage gives.
    pub fn output(&self) -> StageOutput<'_> {
        self.optimisation.after(self.stage)
    }

    /// What the stage does on `terminal`, when the LR state `state` of `table` is on top. A state
    /// that has no image gives an error.
    pub fn action(&self, table: &Table, state: StateId, terminal: TerminalId) -> Action {
        let action = match self.output() {
            StageOutput::Matrices(matrices) => matrix_action(matrices, table, state, terminal),
            StageOutput::Program(program, listing) => {
                program_action(program, listing, table, state, terminal)
            }
        };
        action.unwrap_or(Action::Error)
    }

    /// The unit rule that the stage bypasses where the table would enter `state`.
    pub fn bypassed(&self, state: StateId) -> Option<RuleId> {
        self.optimisation.matrices(self.stage).bypassed[state]
    }
}

fn matrix_action(
    matrices: &Matrices,
    table: &Table,
    state: StateId,
    terminal: TerminalId,
) -> Option<Action> {
    let image = matrices.images[state]?;
    match matrices.labels[image.label].as_ref()?.action(terminal) {
        LabelAction::Shift(_) => table_shift(table, state, terminal),
        LabelAction::Reduce(rule) => Some(Action::Reduce(rule)),
        LabelAction::Accept => Some(Action::Accept),
        LabelAction::Error => None,
    }
}

fn program_action(
    program: &Program,
    listing: &Listing,
    table: &Table,
    state: StateId,
    terminal: TerminalId,
) -> Option<Action> {
    // A production that scans and reduces is two steps for the engine. The first is the shift. The
    // second is the reduction, which `compact` has made the image of the state shifted to.
    let production = match program.images[state]? {
        Instruction::Push { goto, .. } => {
            listing.productions[listing.select(goto, terminal, drop)?]
        }
        reduction => Production::from(reduction),
    };
    if production.scans {
        return table_shift(table, state, terminal);
    }
    match production.instruction {
        Instruction::Reduce { rule, .. } => Some(Action::Reduce(rule)),
        Instruction::Stop => Some(Action::Accept),
        _ => None,
    }
}

/// The stage decides that a token is shifted, and the table gives the LR state to push.
fn table_shift(table: &Table, state: StateId, terminal: TerminalId) -> Option<Action> {
    table.successor(state, Symbol::Terminal(terminal)).map(Action::Shift)
}
