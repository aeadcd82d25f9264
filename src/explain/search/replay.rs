//! Replays a derivation on the parser's stack, to find where it departs from the table.
//!
//! A search finds its derivation from the grammar, so the derivation may use an action that lost a
//! conflict. Each such step is a *detour*. Given the detours, the engine makes the same parse.

use super::derivation::{LrMove, shifted_terminals};
use crate::engine::{Detour, Position, Stack};
use crate::explain::lost::DetourCell;
use crate::grammar::{Lookahead, RuleId, Symbol, TerminalId};
use crate::table::{Action, Column, StateId, Table};

/// Makes the move `step` on `stack`, and returns it as an action of the table. Returns `None` if
/// the automaton does not allow the move, in which case the stack may have been popped.
pub fn apply(table: &Table, stack: &mut Vec<StateId>, step: LrMove) -> Option<Action> {
    match step {
        LrMove::Reduce(RuleId::START) => Some(Action::Accept),
        LrMove::Reduce(id) => {
            let rule = &table.grammar.rules[id];
            stack.truncate(stack.len().checked_sub(rule.rhs.len())?);
            let top = table.transition_target(*stack.last()?, Symbol::Nonterminal(rule.lhs))?;
            stack.push(top);
            Some(Action::Reduce(id))
        }
        LrMove::Push(symbol) => {
            let top = table.transition_target(*stack.last()?, symbol)?;
            stack.push(top);
            Some(Action::Shift(top))
        }
    }
}

/// The detours that a bottom-up parser needs to make `moves` from the start state, when `next`
/// follows the tokens that they shift. Returns `None` if the automaton does not allow the moves.
pub fn bottom_up_detours(table: &Table, moves: &[LrMove], next: TerminalId) -> Option<Vec<Detour>> {
    let tokens: Vec<TerminalId> = shifted_terminals(moves).chain([next]).collect();
    let mut stack = vec![StateId::START];
    let mut position = 0;
    let mut detours = Vec::new();
    for (moment, &step) in moves.iter().enumerate() {
        let lookahead = tokens.get(position).copied().unwrap_or(next);
        let later_tokens = tokens.iter().skip(position + 1).copied();
        let lookahead_rest = Lookahead::of(later_tokens, table.lookahead_len() - 1);
        // With k > 1 the known tokens may be too few to decide. That does not count as a detour.
        let chosen = table.decide(*stack.last()?, lookahead, lookahead_rest);
        let action = apply(table, &mut stack, step)?;
        if chosen.is_some_and(|chosen| chosen != action) {
            detours.push(Detour { moment, action });
        }
        if matches!(step, LrMove::Push(_)) {
            position += 1;
        }
    }
    Some(detours)
}

/// The detours that a top-down parser needs to read `sentence` by predicting `rules` in turn, each
/// with the cell in which it is taken. Returns `None` if the table allows no such parse.
pub fn top_down_detours(
    table: &Table,
    sentence: &[TerminalId],
    rules: &[RuleId],
) -> Option<Vec<(Detour, DetourCell)>> {
    let mut stack = vec![StateId::START];
    let mut position = 0;
    let mut rules = rules.iter();
    let mut detours = Vec::new();
    for moment in 0.. {
        let unread = sentence[position..].iter().copied().chain([TerminalId::END]);
        let (terminal, lookahead_rest) = Lookahead::of(unread, table.k).split_first()?;

        // A state has no row if its dot is before a terminal, or at the end of the sentence.
        let Some(row) = table.row(stack.top()) else {
            match table.action(stack.top(), terminal) {
                Action::Match => {
                    stack.apply(table, Action::Match);
                    position += 1;
                    continue;
                }
                Action::Accept => break,
                _ => return None,
            }
        };

        let action = Action::Predict(*rules.next()?);
        let column = Column::of(terminal, lookahead_rest);
        if table.cell(row, column) != action {
            if !table.conflict_in_cell(row, column)?.losers.contains(&action) {
                return None;
            }
            let cell = DetourCell { state: row, position: Position::new(position) };
            detours.push((Detour { moment, action }, cell));
        }
        stack.apply(table, action);
    }
    Some(detours)
}
