//! Interpreters that run a stage on a stack of its own, as Boullier describes it. They do not use
//! the engine, so they serve as a reference for it.

use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::optimize::{Instruction, LabelAction, Listing, Matrices, Program};

/// A parse up to its first error.
#[derive(Debug, PartialEq)]
pub struct Run {
    /// The index of the token in error, or `None` if the parse accepts.
    pub error_at: Option<usize>,
    /// Each reduction, after the number of tokens that were shifted before it.
    pub reductions: Vec<(usize, RuleId)>,
}

/// The interpreters give up after this many moves, since a settled conflict can make a parser loop.
const MAX_MOVES: usize = 50_000;

fn token_at(string: &[TerminalId], index: usize) -> TerminalId {
    string.get(index).copied().unwrap_or(TerminalId::END)
}

pub fn interpret_matrices(matrices: &Matrices, grammar: &Grammar, string: &[TerminalId]) -> Run {
    let mut shifted = 0;
    let mut reductions = Vec::new();
    let mut stack = Vec::new();
    let mut target = matrices.images[0].unwrap();
    for _ in 0..MAX_MOVES {
        stack.push(target.state);
        let label = matrices.labels[target.label].as_ref().unwrap();
        target = match label.action(token_at(string, shifted)) {
            LabelAction::Shift(target) => {
                // Shifting `$` does not move on.
                shifted = (shifted + 1).min(string.len());
                target
            }
            LabelAction::Reduce(rule) => {
                reductions.push((shifted, rule));
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                matrices.goto(*stack.last().unwrap(), grammar.rules[rule].lhs).unwrap()
            }
            LabelAction::Accept => return Run { error_at: None, reductions },
            LabelAction::Error => break,
        };
    }
    Run { error_at: Some(shifted), reductions }
}

pub fn interpret_program(program: &Program, listing: &Listing, string: &[TerminalId]) -> Run {
    let mut shifted = 0;
    let mut reductions = Vec::new();
    let mut stack = Vec::new();
    let mut sequence = program.start;
    for _ in 0..MAX_MOVES {
        let address = listing.select(sequence, token_at(string, shifted), drop).unwrap();
        let production = listing.productions[address];
        // The scan of E0 only fetches the first token.
        if production.scans && sequence != program.start {
            shifted = (shifted + 1).min(string.len());
        }
        sequence = match production.instruction {
            Instruction::Push { stacked, goto } => {
                stack.push(stacked);
                goto
            }
            Instruction::Reduce { rule, pops, goto } => {
                reductions.push((shifted, rule));
                stack.truncate(stack.len() - pops as usize);
                program.branch(goto, *stack.last().unwrap()).unwrap().1
            }
            Instruction::Stop => return Run { error_at: None, reductions },
            _ => break,
        };
    }
    Run { error_at: Some(shifted), reductions }
}
