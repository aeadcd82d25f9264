//! The few words for each kind of step, which fill the column "action" of a trace.

use super::{Narrator, reason_to_halt};
use crate::engine::Step;
use crate::report::errors::MAX_EXPECTED;
use crate::report::ranking;

impl Narrator<'_> {
    /// The trace's words for a step that no stage of the optimiser makes.
    pub(super) fn table_action(&self, moment: usize, step: Step) -> String {
        let Self { timeline, names, wording } = *self;
        let next = timeline.state(moment + 1);
        let in_conflict = timeline.conflict(moment).is_some_and(|it| !it.is_settled());
        let flag = if in_conflict { " (conflict)" } else { "" };
        match step {
            Step::Shift if wording.is_top_down => format!("match {}", self.predicted_name(moment)),
            Step::Shift => format!("shift {next}{flag}"),
            Step::Predict(rule) => format!("predict {rule}: {}{flag}", names.rule(rule)),
            Step::Reduce(rule) => format!("reduce {rule}: {}{flag}", names.rule(rule)),
            Step::Accept => match timeline.accepting_action() {
                Some(action) => format!("accept, by {}", names.deciding_statement(action.rule)),
                None => format!("accept{}", self.ambiguity_verdict()),
            },
            Step::Raise { rule, .. } => {
                format!("error: {} {}", names.deciding_statement(rule), names.complaint(rule))
            }
            Step::Detect { quiet: true } => "error, not reported".to_owned(),
            Step::Detect { quiet: false } => self.error_action(moment),
            Step::Undo(rule) => format!("undo {rule}: {}", names.rule(rule)),
            Step::Unshift => format!("put back {}", names.terminal(timeline.lookahead(moment + 1))),
            Step::TryModel { model, attempt } => {
                let model = &timeline.settings().models[usize::from(model)];
                let candidate = self.tried_string(moment, model, attempt);
                let result =
                    format!("{candidate}  {}", self.attempt_result(moment, model, attempt));
                format!("try {model}: {}", result.trim_start())
            }
            Step::Correct => {
                self.correction(moment).map_or_else(String::new, |it| wording.correction(it))
            }
            Step::TryRestart(restart, state) => format!(
                "try {}: {}  {}",
                self.restart(restart, state),
                names.terminals(self.validation_terminals(moment)),
                self.restart_result(moment, restart)
            ),
            Step::ShowRanked { rank } => self.weigh_action(moment, rank),
            Step::Rewind { .. } => {
                format!("go back to {}", wording.short_token(timeline.position(moment + 1)))
            }
            Step::Skip => format!("skip {}", wording.short_token(timeline.position(moment))),
            Step::Recover { nonterminal, .. } => {
                let name = names.nonterminal(nonterminal);
                if wording.is_top_down || timeline.stage().is_some() {
                    format!("restart with {name}")
                } else {
                    format!("restart with {name}, goto {next}")
                }
            }
            Step::Pop if wording.is_top_down => format!("drop {}", self.predicted_name(moment)),
            Step::Pop => format!("pop {}", timeline.state(moment)),
            Step::ShiftError => format!("shift error, goto {next}"),
            Step::Halt(halt) => format!("stop: {}", reason_to_halt(halt)),
        }
    }

    fn error_action(&self, moment: usize) -> String {
        let Some(error) = self.timeline.error_at(moment) else { return String::new() };
        let label = if error.is_uncertain() { "cannot tell" } else { "error" };
        match self.wording.looping(error) {
            Some(looping) => format!("{label}: would {looping}"),
            None => format!("{label}: expected {}", self.wording.expected(error, MAX_EXPECTED)),
        }
    }

    fn weigh_action(&self, moment: usize, rank: u8) -> String {
        let Some((candidate, score)) = self.ranked_candidate(moment, rank) else {
            return String::new();
        };
        format!(
            "candidate {}: {}; {}; {}",
            rank + 1,
            self.correction_with_line(candidate),
            self.wording.parse_reach(score),
            ranking::breakdown(score)
        )
    }
}
