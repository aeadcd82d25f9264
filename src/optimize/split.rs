//! Stage 1: each LR state is split into a state, which is stacked, and a label, which is not.
//!
//! The paper compares the parts by their items. Equal items give equal rows, and the rows also hold
//! what precedence decided, so here the rows are compared.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::matrices::{Act, Label, LabelId, Matrices, StackStateId, Target};
use crate::grammar::{NonterminalId, TerminalId};
use crate::table::{Action, StateId, Table};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Progress, WorkError};

const MAX_CELLS: usize = 20_000_000;

/// The cells that are filled, or that `%nonassoc` emptied.
fn row(table: &Table, state: StateId) -> Vec<(TerminalId, Action)> {
    let mut terminals = table.grammar.empty_set();
    terminals.extend(table.state(state).shifts().map(|(terminal, _)| terminal.index()));
    terminals.extend(table.conflicts_in(state).iter().map(|conflict| conflict.terminal.index()));
    table.state(state).reductions.iter().for_each(|it| terminals.union_with(&it.lookaheads));
    terminals.insert(TerminalId::END.index());
    let cells = terminals.ones().map(TerminalId::new).map(|it| (it, table.action(state, it)));
    cells
        .filter(|&(on, action)| action != Action::Error || table.conflict(state, on).is_some())
        .collect()
}

/// The states that a parse can reach, now that conflicts are settled.
fn reachable(table: &Table) -> Vec<bool> {
    let (mut seen, mut open) = (vec![false; table.state_count()], vec![StateId::START]);
    while let Some(state) = open.pop() {
        if !std::mem::replace(&mut seen[state], true) {
            open.extend(
                table.transitions(state).iter().filter_map(|it| table.successor(state, it.0)),
            );
        }
    }
    seen
}

/// Numbers distinct rows in the order in which they come.
struct Rows<T>(FxHashMap<Vec<T>, usize>);

impl<T: Eq + Hash> Rows<T> {
    fn number(&mut self, row: Vec<T>) -> usize {
        let next = self.0.len();
        *self.0.entry(row).or_insert(next)
    }

    fn in_order(self) -> impl Iterator<Item = Vec<T>> {
        let mut rows: Vec<_> = self.0.into_iter().collect();
        rows.sort_unstable_by_key(|&(_, number)| number);
        rows.into_iter().map(|(row, _)| row)
    }
}

pub fn split(table: &Table, progress: &Progress) -> Result<Matrices, WorkError> {
    let (mut labels, mut states) = (Rows(FxHashMap::default()), Rows(FxHashMap::default()));
    let (mut images, mut cells) = (Vec::new(), 0);
    for (id, is_reachable) in table.state_ids().zip(reachable(table)) {
        progress.report(id.index())?;
        images.push(is_reachable.then(|| {
            let (row, gotos, known) = (row(table, id), table.gotos(id), labels.0.len());
            let size = row.len();
            let label = LabelId::new(labels.number(row));
            cells += gotos.len() + if label.index() == known { size } else { 0 };
            Target {
                state: (!gotos.is_empty()).then(|| StackStateId::new(states.number(gotos))),
                label,
            }
        }));
        if cells > MAX_CELLS {
            let message =
                format!("the optimiser's matrices have over {} cells", thousands(MAX_CELLS));
            return Err(Diagnostic::error(message)
                .hint("`--method lalr` gives the smallest table")
                .into());
        }
    }
    let act = |action| match action {
        Action::Shift(next) => images[next].map_or(Act::Error, Act::Shift),
        Action::Reduce(rule) => Act::Reduce(rule),
        Action::Accept => Act::Accept,
        Action::Error | Action::Predict(_) | Action::Match => Act::Error,
    };
    let label = |row: Vec<(TerminalId, Action)>| {
        Some(Label {
            cells: row.into_iter().map(|(on, it)| (on, act(it))).collect(),
            default: None,
        })
    };
    let gotos = |row: Vec<(NonterminalId, StateId)>| {
        Some(row.into_iter().filter_map(|(on, next)| Some((on, images[next]?))).collect())
    };
    Ok(Matrices {
        labels: labels.in_order().map(label).collect(),
        states: states.in_order().map(gotos).collect(),
        columns: (0..table.grammar.nonterminals.len()).map(NonterminalId::new).collect(),
        bypassed: vec![None; images.len()],
        images,
    })
}
