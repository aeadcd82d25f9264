//! Reporting an error that a rule's action raises, as by `yyerror` or `YYERROR`.

use super::choice::CandidateFilter;
use super::yacc::covers_error;
use super::{RepairContext, Repairer, SyntaxError, doubt_of_input};
use crate::engine::Position;
use crate::engine::machine::{Sink, Step};
use crate::grammar::{CodeEffects, CodeExit, RuleId};
use crate::repair::Strategy;

/// An error that the action of `rule` raises on text that fits the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RaisedError {
    pub rule: RuleId,
    /// The first token of the rule's text or, if that is empty, the token after it.
    pub first: Position,
    /// The last token of that text.
    pub last: Position,
}

impl Repairer {
    /// Reports `raised`, which an action with these `effects` raises before the token `next`.
    ///
    /// In Yacc's recovery two such errors are quiet, as parts of the error under recovery: that of
    /// an `error` rule, and a `YYERROR` that comes with no report of its own.
    pub fn raise_error(
        &mut self,
        raised: RaisedError,
        next: Position,
        effects: CodeEffects,
        context: &mut RepairContext<impl Sink>,
    ) {
        let starts_recovery = effects.exit == Some(CodeExit::Error);
        let is_silent = starts_recovery && !effects.reports_error && self.yacc.is_recovering();
        let quiet = context.settings.strategy == Strategy::Yacc
            && !context.errors.is_empty()
            && (is_silent || covers_error(raised.rule, context));
        context.emit(Step::Raise { rule: raised.rule, quiet });
        if quiet {
            self.filter = CandidateFilter::default();
            return;
        }
        self.filter = CandidateFilter::new(context.user_choices, context.errors.len());
        if starts_recovery {
            self.yacc.error_index = context.errors.len();
        }
        let expected = context.parser.grammar().empty_set();
        let uncertainty = doubt_of_input(context).map(Box::new);
        context.errors.push(SyntaxError {
            raised: Some(raised),
            uncertainty,
            ..SyntaxError::new(next, expected)
        });
    }
}
