//! The words for the steps that an action or a default reduction makes, and the table does not.

use super::Narrator;
use crate::engine::Step;
use crate::grammar::{CodeExit, RuleId};
use crate::repair::Strategy;
use crate::report::{Answer, Paragraph};
use crate::table::Action;
use crate::text::display::visible;

impl Narrator<'_> {
    /// What to add to the sentence for the reduction by `rule` at `moment`, about its action.
    pub(super) fn code_remark(&self, moment: usize, rule: RuleId) -> &'static str {
        let timeline = self.timeline;
        let Some(code) = &self.names.grammar.rules[rule].code else { return "" };
        match timeline.step(moment + 1) {
            Some(Step::Raise { .. }) => "; its action raises an error",
            Some(Step::Accept) if code.effects.exit == Some(CodeExit::Accept) => {
                "; its action accepts"
            }
            _ if code.effects.yyerrok && timeline.settings().strategy == Strategy::Yacc => {
                "; after its yyerrok, errors are reported"
            }
            _ => "",
        }
    }

    /// Explains the step at `moment` if no cell of the table does, and it is no part of a repair.
    pub fn code_answer(&self, moment: usize) -> Option<Answer> {
        let Self { timeline, names, wording } = *self;
        let token = wording.token(timeline.position(moment));
        let is_cell_empty =
            timeline.table().action(timeline.state(moment), timeline.lookahead(moment))
                == Action::Error;
        let (title, text) = match (timeline.step(moment), timeline.accepting_action()) {
            (Some(Step::Accept) | None, Some(action)) => (
                "Why the parse ends here".to_owned(),
                format!(
                    "An action of {}, ends the parse with success, by {}. Whatever input \
                     is left is not parsed.",
                    names.written_rule(action.rule),
                    names.deciding_statement(action.rule)
                ),
            ),
            (Some(Step::Skip), _) if timeline.detection(moment).is_none() => (
                format!("Why {token} is discarded"),
                "The parser has read this token in order to choose its last reduction, and that \
                 rule's action discards it by yyclearin."
                    .to_owned(),
            ),
            (Some(Step::Reduce(rule)), _) if is_cell_empty && timeline.stage().is_none() => (
                format!("Why the parser reduces on {token}"),
                format!(
                    "This cell of the table is empty. But Bison fills such a cell with the \
                     commonest reduction of its row, which here is by rule {rule}, {}. So the \
                     compiled parser runs that rule's action before it can find the token wrong.",
                    names.rule(rule)
                ),
            ),
            _ => return None,
        };
        Some(Answer { title, paragraphs: vec![Paragraph::Text(visible(&text).into_owned())] })
    }
}
