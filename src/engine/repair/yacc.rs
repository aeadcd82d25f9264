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
//! that has been reported is discarded instead.

use super::{Repair, RepairContext, Repairer};
use crate::engine::Position;
use crate::engine::machine::{Halt, Phase, Sink, Step, needs_lookahead};
use crate::engine::stack::Stack;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::repair::Strategy;
use crate::table::{Action, StateId, Table};

/// The number of tokens that must be shifted after `error` before an error is reported again.
const QUIET_TOKENS: u8 = 3;

/// The variables that a Yacc parser keeps for its recovery.
#[derive(Default)]
pub struct YaccStatus {
    /// How many more tokens must be shifted before an error is reported: Yacc's `yyerrstatus`.
    quiet_tokens: u8,
    /// The last token that Yacc would have fetched from the lexer, tracked from the first error on.
    /// `yyclearin` discards the current token only if it has been fetched.
    fetched: Option<Position>,
}

impl YaccStatus {
    #[inline]
    pub fn count_shift(&mut self) {
        self.quiet_tokens = self.quiet_tokens.saturating_sub(1);
    }

    /// Notes whether Yacc would fetch the token at `position` in order to take `action` in `state`.
    #[inline(never)]
    pub fn note_action(
        &mut self,
        table: &Table,
        state: StateId,
        action: Action,
        position: Position,
    ) {
        if self.fetched != Some(position) && needs_lookahead(table, state, action) {
            self.fetched = Some(position);
        }
    }

    /// Whether an error at the current token goes unreported. No other strategy has such errors.
    pub(super) fn is_quiet(&self, context: &RepairContext<impl Sink>) -> bool {
        context.settings.strategy == Strategy::Yacc
            && (self.quiet_tokens > 0 || is_at_reported_token(context))
    }

    /// Follows `yyerrok` and `yyclearin` in the code of `rule`, which has just been reduced.
    /// Returns whether the current token was discarded.
    pub fn follow_rule_code(
        &mut self,
        rule: RuleId,
        context: &mut RepairContext<impl Sink>,
    ) -> bool {
        let Some(code) = context.parser.grammar().rules[rule].code else { return false };
        if code.yyerrok {
            self.quiet_tokens = 0;
        }
        let discards_token = code.yyclearin
            && self.fetched == Some(context.configuration.position)
            && context.current_terminal() != TerminalId::END;
        if !discards_token {
            return false;
        }
        if let Some(Repair::Yacc { skipped, .. }) = &mut context.current_error().repair {
            *skipped += 1;
        }
        context.configuration.history.clear();
        context.configuration.lookahead = Default::default();
        context.skip_token();
        true
    }
}

impl Repairer {
    /// Does the whole of Yacc's recovery from one error, up to the shift of `error`.
    pub(super) fn recover_as_yacc(
        &mut self,
        quiet: bool,
        context: &mut RepairContext<impl Sink>,
    ) -> Phase {
        // A quiet error adds to the counts of the error that was reported last. That error has no
        // repair in the meantime, and so has none if the parse halts.
        let (mut popped, mut skipped) = match context.current_error().repair.take() {
            Some(Repair::Yacc { popped, skipped }) => (popped, skipped),
            _ => (0, 0),
        };
        self.yacc.fetched = Some(context.configuration.position);

        // Discard the token if the parse has not moved since the last error.
        let is_repeated = quiet && is_at_reported_token(context);
        if is_repeated || self.yacc.quiet_tokens == QUIET_TOKENS {
            if context.current_terminal() == TerminalId::END {
                return context.halt(Halt::EndOfInput);
            }
            context.skip_token();
            skipped += 1;
        }

        // Find the topmost state that shifts `error`, unless the user has chosen a lower one.
        let table = context.table();
        let from_top = context.configuration.stack.iter().rev().enumerate();
        let mut candidates =
            from_top.filter_map(|(above, &state)| Some((above, shift_on_error(table, state)?)));
        let Some((entries_above, next)) = candidates.find(|_| self.filter.takes_next(true)) else {
            return context.halt(Halt::NoErrorRule);
        };

        // Pop down to that state. An earlier `error` is popped without being counted.
        let error_symbol = error_token(&table.grammar).map(Symbol::Terminal);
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
        let error = context.current_error();
        error.repair = Some(Repair::Yacc { popped, skipped });
        if !quiet {
            error.trial = self.filter.last_trial();
        }
        context.emit(Step::ShiftError);
        Phase::Parsing
    }
}

/// Whether the last error was reported at the current token.
fn is_at_reported_token(context: &RepairContext<impl Sink>) -> bool {
    context.errors.last().is_some_and(|error| error.position == context.configuration.position)
}

/// Yacc's `error` token or, in a grammar of another notation, the terminal with that name.
fn error_token(grammar: &Grammar) -> Option<TerminalId> {
    grammar.error_token().or_else(|| grammar.terminal_named("error"))
}

/// Whether any rule that is in the table uses `error`.
pub fn has_error_rules(grammar: &Grammar) -> bool {
    let Some(error) = error_token(grammar) else { return false };
    grammar.useful_rules().any(|rule| rule.rhs.contains(&Symbol::Terminal(error)))
}

/// The state to which `state` shifts `error`, if it does. A top-down table never does.
pub fn shift_on_error(table: &Table, state: StateId) -> Option<StateId> {
    if table.is_top_down() {
        return None;
    }
    table.successor(state, Symbol::Terminal(error_token(&table.grammar)?))
}
