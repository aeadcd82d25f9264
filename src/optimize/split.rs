//! Stage 1 (Boullier, section 6): splits each LR state into a state, which is stacked, and a label,
//! which is not.
//!
//! The label takes the LR state's actions, and the state takes its gotos. LR states that have the
//! same actions then share a label, and those that have the same gotos share a state.
//!
//! ```text
//! kernel of the LR state      gotos on    actions                 state, label
//! E' → • E       [$]          E, T        shift ( or a            S1, E1
//! E → E + • T    [+ $]        T           the same two shifts     S3, E1
//! T → a •        [+ $]        none        reduce 4 on + or $      S0, E5
//! ```
//!
//! Boullier compares the parts by their items. Here their rows are compared: equal items give equal
//! rows, and the rows also hold what precedence decided.

use super::matrices::{Gotos, Label, LabelAction, LabelId, LabelTarget, Matrices, StackStateId};
use crate::grammar::{NonterminalId, TerminalId};
use crate::table::{Action, StateId, Table};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::interner::Interner;
use crate::util::progress::{Progress, WorkError};

/// The most cells that the matrices may have.
const MAX_CELLS: usize = 20_000_000;

pub fn split(table: &Table, progress: &Progress) -> Result<Matrices, WorkError> {
    // Number the distinct rows of actions and of gotos. Their targets are still LR states.
    let mut action_rows = Interner::default();
    let mut goto_rows = Interner::default();
    let mut images = Vec::new();
    let mut cell_count = 0;
    for (id, is_reachable) in table.state_ids().zip(reachable_states(table)) {
        progress.report(id.index())?;
        if !is_reachable {
            images.push(None);
            continue;
        }
        let actions = action_row(table, id);
        let gotos = table.gotos(id);
        cell_count += gotos.len();
        let label = action_rows.find(&actions).unwrap_or_else(|| {
            cell_count += actions.len();
            action_rows.intern(actions)
        });
        if cell_count > MAX_CELLS {
            return Err(too_many_cells().into());
        }
        let state =
            if gotos.is_empty() { None } else { Some(StackStateId(goto_rows.intern(gotos))) };
        images.push(Some(LabelTarget { state, label: LabelId(label) }));
    }

    // Every LR state has its image, so the targets can be translated.
    Ok(Matrices {
        labels: action_rows.into_values().map(|row| Some(to_label(row, &images))).collect(),
        states: goto_rows.into_values().map(|row| Some(to_gotos(row, &images))).collect(),
        columns: (0..table.grammar.nonterminals.len()).map(NonterminalId::new).collect(),
        bypassed: vec![None; images.len()],
        images,
    })
}

/// Whether a parse can reach each state, given how the conflicts were settled.
fn reachable_states(table: &Table) -> Vec<bool> {
    let mut is_reachable = vec![false; table.state_count()];
    let mut pending = vec![StateId::START];
    while let Some(state) = pending.pop() {
        if is_reachable[state] {
            continue;
        }
        is_reachable[state] = true;
        let transitions = table.transitions(state).iter();
        pending.extend(transitions.filter_map(|&(symbol, _)| table.successor(state, symbol)));
    }
    is_reachable
}

/// The action cells of `state` that are filled, or that `%nonassoc` emptied, sorted by terminal.
fn action_row(table: &Table, state: StateId) -> Vec<(TerminalId, Action)> {
    // Only these terminals can have a cell. Trying every terminal would be slow on a large grammar.
    let mut candidates = table.grammar.singleton_set(TerminalId::END);
    candidates.extend(table.state(state).shifts().map(|(terminal, _)| terminal.index()));
    candidates.extend(table.conflicts_in(state).iter().map(|conflict| conflict.terminal.index()));
    for reduction in &table.state(state).reductions {
        candidates.union_with(&reduction.lookaheads);
    }

    let mut row = Vec::new();
    for terminal in candidates.ones().map(TerminalId::new) {
        let action = table.action(state, terminal);
        if action != Action::Error || table.conflict(state, terminal).is_some() {
            row.push((terminal, action));
        }
    }
    row
}

fn to_label(row: Vec<(TerminalId, Action)>, images: &[Option<LabelTarget>]) -> Label {
    let translate = |action| match action {
        Action::Shift(next) => LabelAction::Shift(image_of(next, images)),
        Action::Reduce(rule) => LabelAction::Reduce(rule),
        Action::Accept => LabelAction::Accept,
        Action::Error => LabelAction::Error,
        Action::Predict(_) | Action::Match => unreachable!("the table is bottom-up"),
    };
    let cells = row.into_iter().map(|(terminal, action)| (terminal, translate(action)));
    Label { cells: cells.collect(), default: None }
}

fn to_gotos(row: Vec<(NonterminalId, StateId)>, images: &[Option<LabelTarget>]) -> Gotos {
    row.into_iter().map(|(nonterminal, next)| (nonterminal, image_of(next, images))).collect()
}

fn image_of(successor: StateId, images: &[Option<LabelTarget>]) -> LabelTarget {
    images[successor.index()].expect("a successor of a reachable state is reachable")
}

fn too_many_cells() -> Diagnostic {
    let message = format!("the optimiser's matrices have over {} cells", thousands(MAX_CELLS));
    Diagnostic::error(message).hint("`--method lalr` gives the smallest table")
}
