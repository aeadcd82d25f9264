//! The steps of Yacc's recovery one by one, for a machine that follows a trace.
//!
//! The skeletons put them together in different ways. After a discard, `yacc.c` pops `error` and
//! shifts it again, whereas `glr.c` goes on discarding and then stays in its state.

use super::{RaisedError, Repair, RepairContext, Repairer, SyntaxError, error_at_current_token};
use crate::engine::machine::{Sink, Step};
use crate::grammar::CodeExit;

impl Repairer {
    pub fn replay_detection(&mut self, quiet: bool, context: &mut RepairContext<impl Sink>) {
        context.emit(Step::Detect { quiet });
        if !quiet {
            context.configuration.drop_stale_cached_reductions();
            self.yacc.error_index = context.errors.len();
            let error = error_at_current_token(context);
            context.errors.push(error);
        }
    }

    /// Reports `raised`, whose action leaves by `exit`. After `YYERROR`, the machine `pops_rule`.
    pub fn replay_raise(
        &mut self,
        raised: RaisedError,
        exit: Option<CodeExit>,
        pops_rule: bool,
        context: &mut RepairContext<impl Sink>,
    ) {
        context.emit(Step::Raise { rule: raised.rule, quiet: false });
        if exit.is_some() {
            self.yacc.error_index = context.errors.len();
        }
        let expected = context.parser.grammar().empty_set();
        let error = SyntaxError::new(context.configuration.position, expected);
        context.errors.push(SyntaxError { raised: Some(raised), ..error });
        if pops_rule {
            context.current_error().repair = Some(Repair::Yacc { popped: 1, skipped: 0 });
            context.configuration.pop(1);
            context.emit(Step::Pop);
        }
        context.configuration.history.clear();
    }

    /// Notes that the parse ends before the recovery under way does.
    pub fn abandon_recovery(&mut self, context: &mut RepairContext<impl Sink>) {
        if let Some(error) = context.errors.get_mut(self.yacc.error_index) {
            error.repair = None;
        }
    }

    /// Discards the current token. If that `is_recovery`, the repair of the error counts it.
    pub fn replay_discard(&mut self, is_recovery: bool, context: &mut RepairContext<impl Sink>) {
        context.configuration.history.clear();
        if is_recovery && let Some(error) = context.errors.get_mut(self.yacc.error_index) {
            error.repair.get_or_insert(Repair::Yacc { popped: 0, skipped: 0 });
        }
        self.yacc.clear_lookahead(is_recovery && !context.errors.is_empty(), context);
    }
}
