//! Turns what the searches find into two whole parses, and picks the best of several candidates.
//!
//! A search finds only the part of an example around the conflict. A whole parse puts a prefix
//! before that part, and a shortest completion after it. With `S → i S | i S e S | x`:
//!
//! ```text
//! what the search finds    i i S • e S
//! prefix                   i i x             leaves `i i S` on the stack
//! whole sentence           i i x • e x
//! ```
//!
//! The shortest example is not always the clearest, so a few more are tried if it has [`Defects`].

use super::diagnosis::{Diagnosis, LrConflictExplainer, ParsePair};
use super::unify::{UnifyingExample, UnifyingSearch};
use super::{ConflictKind, LrExampleParse};
use crate::explain::search::derivation::LrMove;
use crate::explain::search::prefix::{Prefix, shortest_prefix};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::table::{Action, Conflict, Method, StateId};
use crate::util::progress::Cancelled;

/// The most candidates that are compared for one example.
pub const MAX_CANDIDATES: usize = 8;
/// The work that a search may still do once it has given its first candidate.
pub const WORK_AFTER_CANDIDATE: usize = 10_000;

/// What makes an example harder to follow. The fields are ordered from the worst defect down, so
/// the lesser value belongs to the better example.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Defects {
    /// A parse needs a detour before it comes to the conflict.
    needs_earlier_detour: bool,
    /// The first sentence holds Yacc's `error` token, which no input can.
    has_error_token: bool,
    /// The first parse takes a detour somewhere other than at the conflict.
    has_other_detour: bool,
}

impl Defects {
    fn of(grammar: &Grammar, [first, second]: &ParsePair) -> Self {
        Self {
            needs_earlier_detour: !first.is_reached() || !second.is_reached(),
            has_error_token: grammar.error_token().is_some_and(|it| first.sentence.contains(&it)),
            has_other_detour: first.detours.iter().any(|detour| detour.moment != first.moment),
        }
    }
}

/// The best of the candidate examples seen so far. The earlier candidate wins a tie.
#[derive(Default)]
struct BestExample(Option<(ParsePair, Defects)>);

impl BestExample {
    fn consider(&mut self, grammar: &Grammar, candidate: ParsePair) {
        let defects = Defects::of(grammar, &candidate);
        if self.0.as_ref().is_none_or(|&(_, least)| defects < least) {
            self.0 = Some((candidate, defects));
        }
    }

    fn has_no_defect(&self) -> bool {
        self.0.as_ref().is_some_and(|&(_, defects)| defects == Defects::default())
    }

    fn into_parses(self) -> Option<ParsePair> {
        self.0.map(|(parses, _)| parses)
    }
}

impl LrConflictExplainer<'_> {
    /// The diagnosis of an ambiguity with the best example from `search`, if the search finds any.
    pub(super) fn best_ambiguity(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
        search: &mut UnifyingSearch,
    ) -> Result<Option<Diagnosis>, Cancelled> {
        let mut best = BestExample::default();
        let mut is_ambiguous = false;
        for _ in 0..MAX_CANDIDATES {
            let Some(found) = search.next_example(self.progress)? else { break };
            // The ambiguity is proved even if its sentence turns out too long to write out.
            is_ambiguous = true;
            search.limit_further_work(WORK_AFTER_CANDIDATE);
            if let Some(parses) = self.parses_of_unifying_example(conflict, actions, &found) {
                best.consider(self.graph.grammar, parses);
            }
            if best.has_no_defect() {
                break;
            }
        }
        if !is_ambiguous {
            return Ok(None);
        }
        Ok(Some(Diagnosis { kind: ConflictKind::Ambiguity, actions, parses: best.into_parses() }))
    }

    /// Extends the two derivations of `example` to two parses of one sentence.
    fn parses_of_unifying_example(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
        example: &UnifyingExample,
    ) -> Option<ParsePair> {
        let prefix = self.prefix(conflict, &example.bases, &example.symbols)?;
        let shift = self.shift_move(conflict.terminal);
        // A `$` that is not shifted stays the next token, so the completion must add no other.
        let next = if shift.is_none() { Some(TerminalId::END) } else { None };
        let parse = |side: usize| {
            let mut moves = example.moves[side].clone();
            if !example.has_read_lookahead {
                moves.extend(shift);
            }
            LrExampleParse::new(self.parser, &self.graph, &prefix, actions[side], &moves, next)
        };
        Some([parse(0)?, parse(1)?])
    }

    /// Two parses whose sentences agree up to and including the conflict's first token.
    pub(super) fn parses_with_common_prefix(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
    ) -> Option<ParsePair> {
        let mut origins = self.origins(conflict, actions.map(Some));
        let mut best = BestExample::default();
        for _ in 0..MAX_CANDIDATES {
            let Some(origin) = origins.next() else { break };
            origins.limit_further_work(WORK_AFTER_CANDIDATE);
            let prefix = self.prefix(conflict, &[origin.base], &origin.symbols)?;
            let parse = |action| self.shortest_parse(&prefix, action, Some(conflict.terminal));
            if let [Some(first), Some(second)] = actions.map(parse) {
                best.consider(self.graph.grammar, [first, second]);
            }
            if best.has_no_defect() {
                break;
            }
        }
        best.into_parses()
    }

    /// For each action, a parse in which that action is right on the conflict's first token. An
    /// action that is never right on it borrows the other action's prefix, with another lookahead.
    pub(super) fn parses_with_separate_prefixes(
        &self,
        conflict: &Conflict,
        actions: [Action; 2],
    ) -> Option<ParsePair> {
        let prefixes = actions.map(|action| self.prefix_for_action(conflict, action));
        let parse = |side: usize| match (&prefixes[side], &prefixes[1 - side]) {
            (Some(own), _) => self.shortest_parse(own, actions[side], Some(conflict.terminal)),
            (None, Some(other)) => self.shortest_parse(other, actions[side], None),
            (None, None) => {
                let any = self.prefix(conflict, &[conflict.state], &[])?;
                self.shortest_parse(&any, actions[side], None)
            }
        };
        Some([parse(0)?, parse(1)?])
    }

    /// A prefix after which `action` is right on the conflict's first token, if one is found.
    fn prefix_for_action(&self, conflict: &Conflict, action: Action) -> Option<Prefix> {
        // A reduction that LALR(1) leaves out has no origin, so the search for one is saved.
        if matches!(self.graph.table.method, Method::Lr0 | Method::Slr) {
            let mut kept = vec![action];
            self.retain_lalr_actions(conflict, &mut kept).ok()?;
            if kept.is_empty() {
                return None;
            }
        }
        let origin = self.origins(conflict, [Some(action), None]).next()?;
        self.prefix(conflict, &[origin.base], &origin.symbols)
    }

    /// A shortest parse that ends with `symbols` on one of the states `bases`, with the conflict's
    /// first token next.
    pub(super) fn prefix(
        &self,
        conflict: &Conflict,
        bases: &[StateId],
        symbols: &[Symbol],
    ) -> Option<Prefix> {
        let max_work = self.max_work / (2 * MAX_CANDIDATES);
        shortest_prefix(&self.graph, bases, symbols, &[conflict.terminal], max_work)
    }

    /// The shortest parse that takes `action` after `prefix`, on `lookahead` if one is given.
    fn shortest_parse(
        &self,
        prefix: &Prefix,
        action: Action,
        lookahead: Option<TerminalId>,
    ) -> Option<LrExampleParse> {
        let parse = |first_move: Option<LrMove>, next| {
            LrExampleParse::new(
                self.parser,
                &self.graph,
                prefix,
                action,
                first_move.as_slice(),
                next,
            )
        };
        match action {
            Action::Reduce(rule) => parse(Some(LrMove::Reduce(rule)), lookahead),
            Action::Shift(_) => parse(self.shift_move(lookahead?), None),
            // The action is to accept, which the completion does itself.
            _ => parse(None, lookahead),
        }
    }

    /// The move that reads `terminal`. There is none for `$` in a textbook's parser, which accepts
    /// without shifting it.
    fn shift_move(&self, terminal: TerminalId) -> Option<LrMove> {
        let is_shifted = terminal != TerminalId::END || self.graph.grammar.shifts_end();
        is_shifted.then_some(LrMove::Push(Symbol::Terminal(terminal)))
    }
}
