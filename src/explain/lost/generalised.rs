//! Whether an input that `--glr` rejects is a sentence all the same.
//!
//! A generalised parse has tried every action but those that precedence removed. So only precedence
//! can have lost the sentence, as `%nonassoc '<'` loses `n < n < n`.

use std::sync::Arc;

use super::{DetourCell, LostSentence, Membership, decide_membership_for_table};
use crate::engine::{Detour, Input, Parser, SyntaxError};
use crate::table::Losers;

/// Decides whether `input` is a sentence, given the first `error` of its generalised parse. A lost
/// sentence lists only the detours that go against precedence.
pub fn decide_membership_under_glr(
    parser: &Arc<Parser>,
    input: &Arc<Input>,
    error: &SyntaxError,
) -> Membership {
    let table = &parser.table;
    if error.is_uncertain() {
        return Membership::Unknown;
    }
    if error.raised.is_some() {
        return Membership::RejectedByAction;
    }
    if input.replay.as_ref().is_some_and(|replay| replay.disagreement.is_some()) {
        return Membership::NotSought;
    }
    if !table.has_settled_losers() {
        return Membership::NotASentence;
    }
    let lost = match decide_membership_for_table(parser, input) {
        Membership::Lost(lost) => lost,
        // The table alone may come to an action that no surviving parse runs.
        Membership::RejectedByAction => return Membership::Unknown,
        other => return other,
    };
    let is_against_precedence = |(detour, cell): &(Detour, DetourCell)| {
        let conflict = table.conflict(cell.state, input.tokens[cell.position].terminal);
        conflict
            .is_some_and(|it| !Losers::Unsettled.of(it, &table.grammar).contains(&detour.action))
    };
    let all = lost.detours.into_iter().zip(lost.cells);
    let (detours, cells) = all.filter(is_against_precedence).unzip();
    Membership::Lost(LostSentence { detours, cells, methods: lost.methods })
}
