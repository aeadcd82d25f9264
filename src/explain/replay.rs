//! Making the moves of a derivation on the parser's stack, and comparing them with the table.

use super::derivation::{Move, shifted};
use super::graph::successor;
use crate::engine::Detour;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lr::{Action, StateId, Table};

/// Makes a move, and gives it as an action.
pub fn apply(table: &Table, stack: &mut Vec<StateId>, made: Move) -> Option<Action> {
    let symbol = match made {
        Move::Reduce(RuleId::START) => return Some(Action::Accept),
        Move::Reduce(rule) => {
            let rule = &table.grammar.rules[rule];
            stack.truncate(stack.len().checked_sub(rule.rhs.len())?);
            Symbol::Nonterminal(rule.lhs)
        }
        Move::Push(symbol) => symbol,
    };
    let top = successor(table, *stack.last()?, symbol)?;
    stack.push(top);
    Some(if let Move::Reduce(rule) = made { Action::Reduce(rule) } else { Action::Shift(top) })
}

/// Where moves from the start are not the table's, if `next` follows the tokens that they shift.
pub fn detours(table: &Table, moves: &[Move], next: TerminalId) -> Option<Vec<Detour>> {
    let sentence: Vec<TerminalId> = shifted(moves).collect();
    let (mut stack, mut position, mut detours) = (vec![StateId::START], 0, Vec::new());
    for (moment, &made) in moves.iter().enumerate() {
        let lookahead = sentence.get(position).copied().unwrap_or(next);
        let chosen = table.action(*stack.last()?, lookahead);
        let action = apply(table, &mut stack, made)?;
        detours.extend((action != chosen).then_some(Detour { moment, action }));
        position += usize::from(matches!(made, Move::Push(_)));
    }
    Some(detours)
}
