//! The machine's side of `--glr`: it starts a search at each split, and then keeps to the route.
//!
//! A token that is shifted while other stacks are alive is marked in the history as having used
//! later tokens, as one is under k > 1. So a repair knows how far back its split began:
//!
//! ```text
//! S → P x y | Q x z      P → a      Q → a
//!
//! a x ? z      the route reduces P → a and shifts x, which is marked, and ? is the error
//! a x z        once ? is deleted, x is put back, and the search now finds Q → a
//! ```

use std::sync::Arc;

use super::{Configuration, Machine};
use crate::engine::glr::{Glr, GlrTrial};
use crate::engine::{Input, Parser, Position, Tape};
use crate::grammar::TerminalId;
use crate::repair::{RepairSettings, Strategy, TrialParse};
use crate::table::{Action, Losers, StateId, Table};

/// The generalised parser for `input`, if one is wanted. An example is made to show the table.
pub fn glr_for(parser: &Parser, input: &Input) -> Option<Glr> {
    if !parser.is_glr() || input.is_generated {
        return None;
    }
    Some(Glr::new(&parser.table, input.tokens.len()))
}

impl Machine {
    /// Whether this parse follows every action at a conflict, even if the table has none.
    pub fn is_glr(&self) -> bool {
        self.parser.is_glr()
            && !self.tape.input.is_generated
            && self.stage.is_none()
            && self.replay().is_none()
    }

    /// Before the first move, settles which losing actions are followed, if any.
    #[cold]
    pub(super) fn prepare_glr(&mut self) {
        let Some(mut glr) = self.glr.take() else { return };
        if glr.losers == Losers::Unsettled && self.is_precedence_in_the_way() {
            glr.follow(&self.parser.table, Losers::All);
        }
        if glr.can_split() && self.stage.is_none() {
            self.glr = Some(glr);
        }
    }

    /// Whether the parse gets further with the actions that precedence has removed. Bison's parser
    /// never takes those, so for a Yacc file the question does not arise.
    fn is_precedence_in_the_way(&self) -> bool {
        let table = &self.parser.table;
        if self.is_probe || table.grammar.shifts_end() || !table.has_settled_losers() {
            return false;
        }
        let Some(Some(first_error)) = self.probe(Losers::Unsettled) else { return false };
        self.probe(Losers::All).is_some_and(|error| error.is_none_or(|it| it > first_error))
    }

    /// Parses the input apart, following `losers`. Returns the token in error, if there is one, or
    /// `None` if the search cannot tell.
    fn probe(&self, losers: Losers) -> Option<Option<Position>> {
        let settings = RepairSettings { strategy: Strategy::None, ..RepairSettings::default() };
        let mut probe = Self::new(Arc::clone(&self.parser), Arc::clone(&self.tape.input), settings);
        probe.glr.as_mut()?.follow(&self.parser.table, losers);
        probe.is_probe = true;
        probe.finish();
        match probe.errors.first() {
            Some(error) if error.is_uncertain() => None,
            error => Some(error.map(|it| it.position)),
        }
    }

    /// The losing action that the route takes now, if it takes one. A conflict that lies on no
    /// route starts the search for the next.
    #[inline]
    pub(super) fn follow_route(
        &mut self,
        table: &Table,
        top: StateId,
        terminal: TerminalId,
    ) -> Option<Action> {
        let glr = self.glr.as_mut()?;
        let moment = self.moves_made;
        let position = self.configuration.position;
        if glr.splits_at(moment, table, top, terminal) {
            // Only then are the moves those of the input as written, and each one step.
            glr.notes_ambiguities = self.errors.is_empty() && self.detours.is_empty();
            glr.find_route(moment, table, &self.configuration.stack, &self.tape, position);
        }
        let action = glr.take_detour(moment)?;
        // Ranked repair parses again from its edits on, by the table, and would miss the detour.
        if position.index() < self.tape.input.tokens.len() {
            let first_editable = &mut self.repairer.ranking.first_editable;
            *first_editable = (position.index() + 1).max(*first_editable);
        }
        Some(action)
    }

    /// Whether the move that leaves `moment` lies on the latest route.
    pub(super) fn is_on_route(&self, moment: usize) -> bool {
        self.glr.as_ref().is_some_and(|glr| glr.is_on_route(moment))
    }

    /// Whether the moves made lately belong to a split that a repair may have to reopen.
    pub(super) fn is_in_split(&self) -> bool {
        self.is_on_route(self.moves_made) || self.glr.as_ref().is_some_and(Glr::ends_in_error)
    }

    pub(super) fn leave_route(&mut self) {
        if let Some(glr) = &mut self.glr {
            glr.leave_route(self.moves_made);
        }
    }

    /// Whether the shift that is due leaves other stacks alive. A repair must not go back over a
    /// detour of the user's, so the token of one counts as decided.
    pub(super) fn is_shift_provisional(&self, glr: &Glr) -> bool {
        if !glr.is_undecided_after(self.moves_made) {
            return false;
        }
        let first_move = self.moves_made - self.configuration.history.moves_on_current_token();
        !self.detours.iter().any(|it| (first_move..=self.moves_made).contains(&it.moment))
    }

    /// Whether no action at any conflict leads to the shift of the current token. Returns `None` if
    /// the parse follows only the table.
    pub(super) fn is_token_wrong_for_glr(&self) -> Option<bool> {
        let glr = self.glr.as_ref().filter(|glr| !glr.has_reached_bound())?;
        if self.is_in_split() {
            return Some(!self.is_on_route(self.moves_made));
        }
        let table = &self.parser.table;
        let mut trial = GlrTrial::after(table, glr.losers, &self.configuration.fork(table), &[]);
        let fits = trial.feed(self.tape.terminal(self.configuration.position));
        glr.charge(&trial);
        Some(!fits && !trial.is_out_of_work())
    }
}

impl Configuration {
    /// A trial of every parse that was alive `moves` moves ago, which must be just after a shift.
    pub fn glr_trial<'a>(
        &'a self,
        table: &'a Table,
        tape: &Tape,
        losers: Losers,
        moves: usize,
    ) -> GlrTrial<'a> {
        let split = self.history.tokens_in_split(moves);
        let terminals: Vec<_> = split.positions.iter().map(|&it| tape.terminal(it)).collect();
        let fork = self.fork_before(table, tape, moves + split.moves);
        GlrTrial::after(table, losers, &fork, &terminals)
    }
}
