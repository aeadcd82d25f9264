//! Recovery by the grammar's `error` rules, as a parser made by Yacc or Bison runs it.
//!
//! States are popped until one can shift `error`, which is then shifted. Until three more tokens
//! have been shifted, further errors are *quiet*: they are not reported. Until the first has been
//! shifted, each error also discards a token.
//!
//! ```text
//! stack           input
//! lines sum       2 3 ;     error: pop sum, and shift `error` by line → • error ;
//! lines error     2 3 ;     quiet error: discard 2, pop `error` and shift it again
//! lines error     3 ;       quiet error: discard 3 likewise
//! lines error     ;         shift
//! ```
//!
//! So every error follows a shift or discards a token, and the recovery ends. An error that would
//! discard `$` ends the parse.
//!
//! In a rule's code, `yyerrok` makes the next error be reported, and `yyclearin` discards the
//! lookahead token. `error { yyerrok; }` makes Yacc report the same token for ever, so here a token
//! that has been reported is discarded instead. `YYERROR` pops the symbols of its rule and starts a
//! recovery, but discards no token.

use super::{Repair, RepairContext, Repairer};
use crate::engine::Position;
use crate::engine::machine::{Halt, Phase, Sink, Step};
use crate::engine::stack::Stack;
use crate::grammar::{Grammar, RuleCode, RuleId, Symbol, TerminalId};
use crate::repair::Strategy;

/// The number of tokens that must be shifted after `error` before an error is reported again.
const QUIET_TOKENS: u8 = 3;

/// The variables that a Yacc parser keeps for its recovery.
#[derive(Default)]
pub struct YaccStatus {
    /// How many more tokens must be shifted before an error is reported: Yacc's `yyerrstatus`.
    quiet_tokens: u8,
    /// The token at which a syntax error was last reported.
    reported: Option<Position>,
    /// The index of the error that the latest recovery started from.
    pub(super) error_index: usize,
    /// The last token that `yyclearin` discarded outside a recovery, and the rule that did.
    pub cleared_token: Option<(Position, RuleId)>,
}

impl YaccStatus {
    #[inline]
    pub fn count_shift(&mut self) {
        self.quiet_tokens = self.quiet_tokens.saturating_sub(1);
    }

    /// Whether too few tokens have been shifted since `error` for an error to be reported.
    pub fn is_recovering(&self) -> bool {
        self.quiet_tokens > 0
    }

    /// Does what `yyerrok` does.
    pub fn end_recovery(&mut self) {
        self.quiet_tokens = 0;
    }

    /// Whether an error at the current token goes unreported. No other strategy has such errors.
    pub(super) fn is_quiet(&self, context: &RepairContext<impl Sink>) -> bool {
        context.settings.strategy == Strategy::Yacc
            && (self.is_recovering() || self.reported == Some(context.configuration.position))
    }

    /// If `rule`, which has just been reduced, is an `error` rule, records that it answers the
    /// error. Of several, the first that has a message is kept.
    pub fn note_reduction(&self, rule: RuleId, context: &mut RepairContext<impl Sink>) {
        if context.errors.is_empty() || !covers_error(rule, context) {
            return;
        }
        let rules = &context.parser.grammar().rules;
        let is_midrule = rules[rule].symbols_before() > 0;
        let has_message =
            |rule: RuleId| rules[rule].code.as_ref().and_then(RuleCode::message).is_some();
        let answering = &mut context.errors[self.error_index].answering_rule;
        let is_better = match *answering {
            None => !is_midrule || has_message(rule),
            Some(earlier) => !has_message(earlier) && has_message(rule),
        };
        if is_better {
            *answering = Some(rule);
        }
    }

    /// Discards the current token for `yyclearin`. If that `is_in_recovery`, the repair counts it.
    pub fn clear_lookahead(&self, is_in_recovery: bool, context: &mut RepairContext<impl Sink>) {
        if is_in_recovery
            && let Some(Repair::Yacc { skipped, .. }) = &mut context.errors[self.error_index].repair
        {
            *skipped += 1;
        }
        context.skip_token();
    }
}

impl Repairer {
    /// Does the whole of Yacc's recovery from one syntax error, up to the shift of `error`.
    pub(super) fn recover_as_yacc(
        &mut self,
        quiet: bool,
        context: &mut RepairContext<impl Sink>,
    ) -> Phase {
        let position = Some(context.configuration.position);
        let is_repeated = quiet && !self.yacc.is_recovering();
        if !quiet {
            self.yacc.reported = position;
            self.yacc.error_index = context.errors.len() - 1;
        }

        // Discard the token if the parse has not moved since the last error.
        let discards_token = is_repeated || self.yacc.quiet_tokens == QUIET_TOKENS;
        if discards_token {
            if context.current_terminal() == TerminalId::END {
                context.errors[self.yacc.error_index].repair = None;
                return context.halt(Halt::EndOfInput);
            }
            context.skip_token();
        }
        self.shift_error(0, u32::from(discards_token), context)
    }

    /// Recovers from a `YYERROR`. Yacc does not finish that reduction, so its entry is popped.
    pub fn recover_from_yyerror(&mut self, context: &mut RepairContext<impl Sink>) -> Phase {
        self.shift_error(1, 0, context)
    }

    /// Pops at least `min_popped` entries, down to a state that shifts `error`, and shifts it. The
    /// recovery has just discarded `newly_skipped` tokens.
    pub fn shift_error(
        &mut self,
        min_popped: usize,
        newly_skipped: u32,
        context: &mut RepairContext<impl Sink>,
    ) -> Phase {
        // A quiet error adds to the counts of the error that was reported last. That error has no
        // repair in the meantime, and so has none if the parse halts.
        let earlier = context.errors[self.yacc.error_index].repair.take();
        let (mut popped, skipped) = match earlier {
            Some(Repair::Yacc { popped, skipped }) => (popped, skipped + newly_skipped),
            _ => (0, newly_skipped),
        };

        // Find the topmost state that shifts `error`, unless the user has chosen a lower one.
        let table = context.table();
        let from_top = context.configuration.stack.iter().rev().enumerate().skip(min_popped);
        let mut candidates =
            from_top.filter_map(|(above, &state)| Some((above, table.shift_on_error(state)?)));
        let Some((entries_above, next)) = candidates.find(|_| self.filter.takes_next(true)) else {
            return context.halt(Halt::NoErrorRule);
        };

        // Pop down to that state. An earlier `error` is popped without being counted.
        let error_symbol = table.grammar.recovery_token().map(Symbol::Terminal);
        for _ in 0..entries_above {
            if table.accessing_symbol(context.configuration.stack.top()) != error_symbol {
                popped += 1;
            }
            context.configuration.pop(1);
            context.emit(Step::Pop);
        }

        // Shift `error`.
        context.configuration.stack.push(next);
        context.configuration.history.clear();
        self.yacc.quiet_tokens = QUIET_TOKENS;
        let error = &mut context.errors[self.yacc.error_index];
        error.repair = Some(Repair::Yacc { popped, skipped });
        if earlier.is_none() {
            error.trial = self.filter.last_trial();
        }
        context.emit(Step::ShiftError);
        Phase::Parsing
    }
}

/// Whether `rule`, which has just been reduced, has `error` on its right side or, if it is that of
/// a mid-rule action, before that action.
pub(super) fn covers_error(rule: RuleId, context: &RepairContext<impl Sink>) -> bool {
    let table = context.table();
    let Some(error) = table.grammar.recovery_token().map(Symbol::Terminal) else { return false };
    let rule = &table.grammar.rules[rule];
    let mut before = context.configuration.stack.iter().rev().skip(1).take(rule.symbols_before());
    rule.rhs.contains(&error) || before.any(|&state| table.accessing_symbol(state) == Some(error))
}

/// Whether any rule that is in the table uses `error`.
pub fn has_error_rules(grammar: &Grammar) -> bool {
    let Some(error) = grammar.recovery_token() else { return false };
    grammar.useful_rules().any(|rule| rule.rhs.contains(&Symbol::Terminal(error)))
}
