//! Making the moves of a derivation on the parser's stack, and comparing them with the table.

use super::derivation::{LrMove, shifted};
use crate::engine::{Detour, Position, Stack};
use crate::explain::lost::Cell;
use crate::grammar::{Lookahead, RuleId, Symbol, TerminalId};
use crate::table::{Action, Column, StateId, Table};

/// Makes a move, and gives it as an action.
pub fn apply(table: &Table, stack: &mut Vec<StateId>, made: LrMove) -> Option<Action> {
    let symbol = match made {
        LrMove::Reduce(RuleId::START) => return Some(Action::Accept),
        LrMove::Reduce(rule) => {
            let rule = &table.grammar.rules[rule];
            stack.truncate(stack.len().checked_sub(rule.rhs.len())?);
            Symbol::Nonterminal(rule.lhs)
        }
        LrMove::Push(symbol) => symbol,
    };
    let top = table.edge(*stack.last()?, symbol)?;
    stack.push(top);
    Some(if let LrMove::Reduce(rule) = made { Action::Reduce(rule) } else { Action::Shift(top) })
}

/// Where moves from the start are not the table's, if `next` follows the tokens that they shift.
pub fn detours(table: &Table, moves: &[LrMove], next: TerminalId) -> Option<Vec<Detour>> {
    let sentence: Vec<TerminalId> = shifted(moves).chain([next]).collect();
    let (mut stack, mut position, mut detours) = (vec![StateId::START], 0, Vec::new());
    for (moment, &made) in moves.iter().enumerate() {
        let lookahead = sentence.get(position).copied().unwrap_or(next);
        let further =
            Lookahead::of(sentence.iter().skip(position + 1).copied(), table.lookahead_len() - 1);
        let chosen = table.decide(*stack.last()?, lookahead, further);
        let action = apply(table, &mut stack, made)?;
        detours.extend(chosen.is_some_and(|it| it != action).then_some(Detour { moment, action }));
        position += usize::from(matches!(made, LrMove::Push(_)));
    }
    Some(detours)
}

/// Runs a top-down table on a sentence, predicting `rules` in turn. If that is a parse, gives each detour
/// that it takes, with its cell.
pub fn predict(
    table: &Table,
    sentence: &[TerminalId],
    rules: &[RuleId],
) -> Option<Vec<(Detour, Cell)>> {
    let (mut stack, mut token, mut rules) = (vec![StateId::START], 0, rules.iter());
    let mut detours = Vec::new();
    for moment in 0.. {
        let ahead = sentence[token..].iter().copied().chain([TerminalId::END]);
        let (terminal, further) = Lookahead::of(ahead, table.k).split_first()?;
        let Some(row) = table.row(stack.top()) else {
            match table.action(stack.top(), terminal) {
                Action::Match => _ = stack.pass(table),
                Action::Accept => break,
                _ => return None,
            }
            token += 1;
            continue;
        };
        let (action, column) = (Action::Predict(*rules.next()?), Column::of(terminal, further));
        if table.cell(row, column) != action {
            table.conflict_in(row, column)?.losers.contains(&action).then_some(())?;
            detours.push((
                Detour { moment, action },
                Cell { state: row, position: Position::new(token) },
            ));
        }
        stack.make(table, action);
    }
    Some(detours)
}
