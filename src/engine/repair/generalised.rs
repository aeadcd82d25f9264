//! What error handling does differently under `--glr`.
//!
//! The expected tokens and the candidates of the models are tested against every parse that is
//! alive, and a correction reopens its split. A recovery cannot: it pops the one stack that the
//! machine has, so any other parse would be lost, and valid text after it might be blamed. If
//! there is another parse, the machine therefore stops.

use super::{RepairContext, SyntaxError};
use crate::engine::UncertaintyCause;
use crate::engine::glr::Glr;
use crate::engine::machine::{Halt, Sink};
use crate::repair;

impl<S: Sink> RepairContext<'_, S> {
    /// The error at the current token, with the tokens that any parse could take there.
    pub(super) fn error_of_all_parses(&self, glr: &Glr) -> SyntaxError {
        let grammar = self.parser.grammar();
        let position = self.configuration.position;
        if !glr.has_reached_bound() {
            let moves = self.configuration.history.moves_on_current_token();
            let trial = self.configuration.glr_trial(self.table(), self.tape, glr.losers, moves);
            let expected = repair::expected(grammar, &trial);
            glr.charge(&trial);
            if !trial.is_out_of_work() {
                return SyntaxError::new(position, expected);
            }
        }
        // With only the table to go by, the parse can stop within what a correction wrote.
        let mut ahead = self.tape.positions_from(position);
        let in_source = ahead.find(|it| it.index() < self.tape.input.tokens.len());
        let error = SyntaxError::new(in_source.unwrap_or(position), grammar.empty_set());
        SyntaxError { uncertainty: Some(UncertaintyCause::TooManyParses.into()), ..error }
    }

    /// Why the error that has just been found gets no repair, if it gets none.
    pub(super) fn obstacle_to_repair(&self) -> Option<Halt> {
        let glr = self.glr?;
        (glr.has_reached_bound() || !glr.can_repair()).then_some(Halt::OutOfWork)
    }

    /// Whether more than one parse has shifted the last token.
    pub(super) fn has_several_parses(&self) -> bool {
        let history = &self.configuration.history;
        self.glr.is_some() && history.tokens_in_split(history.moves_on_current_token()).moves > 0
    }
}
