//! One stage as a machine for the engine.
//!
//! Each entry of the engine's stack is an LR state, and its image is what the stage has in its place.
//! The stage chooses every action from that image. The tree, the items and the trials of a repair go
//! by the LR states, since the later stages have forgotten which nonterminals a state waits for.

use std::sync::Arc;

use super::matrices::Act;
use super::program::Instruction;
use super::{Optimisation, Stage, StageOutput};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::table::{Action, StateId, Table};

#[derive(Clone, Debug)]
pub struct StageRunner {
    pub optimisation: Arc<Optimisation>,
    pub stage: Stage,
}

impl StageRunner {
    pub fn form(&self) -> StageOutput<'_> {
        self.optimisation.after(self.stage)
    }

    pub fn action(&self, table: &Table, state: StateId, terminal: TerminalId) -> Action {
        let shift = || table.successor(state, Symbol::Terminal(terminal)).map(Action::Shift);
        let action = || match self.form() {
            StageOutput::Matrices(matrices) => {
                match matrices.labels[matrices.images[state]?.label].as_ref()?.act(terminal) {
                    Act::Shift(_) => shift(),
                    Act::Reduce(rule) => Some(Action::Reduce(rule)),
                    Act::Accept => Some(Action::Accept),
                    Act::Error => None,
                }
            }
            StageOutput::Program(program, listing) => {
                // A production that scans and reduces is two steps.
                let production = match program.images[state]? {
                    Instruction::Push { goto, .. } => {
                        listing.productions[listing.select(goto, terminal, drop)?]
                    }
                    folded => folded.into(),
                };
                match production.deed {
                    _ if production.scans => shift(),
                    Instruction::Reduce { rule, .. } => Some(Action::Reduce(rule)),
                    Instruction::Stop => Some(Action::Accept),
                    _ => None,
                }
            }
        };
        action().unwrap_or(Action::Error)
    }

    /// The unit rule that the stage takes for reduced, in place of entering `state`.
    pub fn bypassed(&self, state: StateId) -> Option<RuleId> {
        self.optimisation.matrices(self.stage).bypassed[state]
    }
}
