//! From what the searches find to whole sentences, and the choice of the best among them.

use super::unify::{Ambiguity, UnifyingSearch};
use super::{ExampleParse, LrConflictExplainer, Parses};
use crate::explain::search::derivation::LrMove;
use crate::explain::search::prefix;
use crate::explain::search::prefix::Prefix;
use crate::grammar::{Symbol, TerminalId};
use crate::table::{Action, Conflict, Method, StateId};
use crate::util::progress::WorkError;

/// The examples that are compared when the first has a flaw, and the work that finding them may do.
pub(super) const MAX_CANDIDATES: usize = 8;
pub(super) const WORK_AFTER_CANDIDATE: usize = 10_000;

impl LrConflictExplainer<'_> {
    /// The best example that `search` gives, and whether it proved an ambiguity at all.
    pub(super) fn best_ambiguity(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
        search: &mut UnifyingSearch,
    ) -> Result<(Option<Parses>, bool), WorkError> {
        let (mut best, mut is_ambiguous) = (None, false);
        for _ in 0..MAX_CANDIDATES {
            let Some(ambiguity) = search.next(self.progress)? else { break };
            is_ambiguous = true;
            search.limit_further_work(WORK_AFTER_CANDIDATE);
            if self.consider(&mut best, self.parses_of(conflict, actions, &ambiguity)) {
                break;
            }
        }
        Ok((best, is_ambiguous))
    }

    /// Keeps the better of two examples, and tells whether that has no flaw.
    fn consider(&self, best: &mut Option<Parses>, candidate: Option<Parses>) -> bool {
        let error = self.graph.grammar.error_token();
        let flaws = |[first, second]: &Parses| {
            let has_error = first.sentence.iter().any(|&it| Some(it) == error);
            let strays = first.detours.iter().any(|detour| detour.moment != first.moment);
            (!first.is_reached() || !second.is_reached(), has_error, strays)
        };
        *best = best.take().into_iter().chain(candidate).min_by_key(flaws);
        best.as_ref().is_some_and(|best| flaws(best) == (false, false, false))
    }

    fn parses_of(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
        ambiguity: &Ambiguity,
    ) -> Option<Parses> {
        let Ambiguity { bases, symbols, moves, read_lookahead } = ambiguity;
        let prefix = self.prefix(conflict, bases, symbols)?;
        let parse = |side: usize| {
            let mut moves = moves[side].clone();
            if !read_lookahead {
                moves.extend(self.shift(conflict.terminal));
            }
            let next = (conflict.terminal == TerminalId::END && !self.graph.grammar.shifts_end())
                .then_some(TerminalId::END);
            ExampleParse::new(self.parser, &self.graph, (&prefix, actions[side]), &moves, next)
        };
        Some([parse(0)?, parse(1)?])
    }

    /// Two sentences that are the same up to and with the lookahead.
    pub(super) fn parses_together(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
    ) -> Option<Parses> {
        let (mut origins, mut best) = (self.origins(conflict, actions.map(Some)), None);
        for _ in 0..MAX_CANDIDATES {
            let Some(origin) = origins.next() else { break };
            origins.limit_further_work(WORK_AFTER_CANDIDATE);
            let prefix = self.prefix(conflict, &[origin.base], &origin.symbols)?;
            let [first, second] =
                actions.map(|it| self.parse(&prefix, it, Some(conflict.terminal)));
            if self.consider(&mut best, first.zip(second).map(Parses::from)) {
                break;
            }
        }
        best
    }

    /// For each action a sentence in which it is right on the lookahead. If there is none, a sentence
    /// that starts like the other's, with a lookahead on which it is.
    pub(super) fn parses_apart(&self, conflict: &Conflict, actions: [Action; 2]) -> Option<Parses> {
        let (graph, terminal) = (&self.graph, conflict.terminal);
        let own = actions.map(|action| {
            if matches!(graph.table.method, Method::Lr0 | Method::Slr) {
                self.kept_by(Method::Lalr, conflict, &[action]).ok()?.first()?;
            }
            let origin = self.origins(conflict, [Some(action), None]).next()?;
            self.prefix(conflict, &[origin.base], &origin.symbols)
        });
        let parse = |side: usize| match (&own[side], &own[1 - side]) {
            (Some(prefix), _) => self.parse(prefix, actions[side], Some(terminal)),
            (None, Some(prefix)) => self.parse(prefix, actions[side], None),
            (None, None) => {
                let prefix = self.prefix(conflict, &[conflict.state], &[])?;
                self.parse(&prefix, actions[side], None)
            }
        };
        Some([parse(0)?, parse(1)?])
    }

    pub(super) fn prefix(
        &self,
        conflict: &Conflict,
        bases: &[StateId],
        symbols: &[Symbol],
    ) -> Option<Prefix> {
        let work = self.work / (2 * MAX_CANDIDATES);
        prefix::shortest_prefix(&self.graph, bases, symbols, &[conflict.terminal], work)
    }

    /// The shortest parse that takes `action` after `prefix`, on `lookahead` if one is given.
    fn parse(
        &self,
        prefix: &Prefix,
        action: Action,
        lookahead: Option<TerminalId>,
    ) -> Option<ExampleParse> {
        let (first, next) = match action {
            Action::Reduce(rule) => (Some(LrMove::Reduce(rule)), lookahead),
            Action::Shift(_) => (self.shift(lookahead?), None),
            _ => (None, lookahead),
        };
        ExampleParse::new(self.parser, &self.graph, (prefix, action), first.as_slice(), next)
    }

    /// The move that reads `terminal`. A textbook's parser does not shift `$`.
    fn shift(&self, terminal: TerminalId) -> Option<LrMove> {
        let is_shifted = terminal != TerminalId::END || self.graph.grammar.shifts_end();
        is_shifted.then_some(LrMove::Push(Symbol::Terminal(terminal)))
    }
}
