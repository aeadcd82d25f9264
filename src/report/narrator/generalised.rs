//! The remarks on a step under `--glr`.

use super::Narrator;
use crate::engine::{Resolution, Step};
use crate::report::why::ambiguity;
use crate::table::Action;
use crate::text::display::series;

impl Narrator<'_> {
    /// A remark in brackets if the step that leaves `moment` is one of several that are followed.
    pub(super) fn split_note(&self, moment: usize) -> Option<String> {
        let timeline = self.timeline;
        let conflict = timeline.conflict(moment)?;
        let mut actions = timeline.glr()?.losers.of(conflict, timeline.grammar());
        if timeline.detours().iter().any(|it| it.moment == moment) {
            return Some(" (your choice)".to_owned());
        }
        if actions.is_empty() || timeline.glr()?.is_past_bound(moment) {
            return None;
        }
        actions.insert(0, conflict.chosen);
        let rule = timeline.step(moment).and_then(Step::rule);
        actions.retain(|action| *action != Action::Error && action.rule() != rule);
        let others: Vec<String> = actions.iter().map(|&it| self.names.action(it)).collect();
        let others = series(&others, "and");
        Some(format!(" (a conflict: GLR has tried {others} too, and keeps this way)"))
    }

    /// What follows "accept" in a trace, if the input is or may be ambiguous.
    pub(super) fn ambiguity_verdict(&self) -> &'static str {
        if self.timeline.errors().is_empty() {
            ambiguity::qualification(self.timeline.glr())
        } else {
            ""
        }
    }

    /// The same for the debugger's sentence, with what Bison's parser does about it.
    pub(super) fn ambiguity_clause(&self) -> String {
        let timeline = self.timeline;
        let verdict = self.ambiguity_verdict();
        if !timeline.ambiguities().is_empty()
            && let Some(glr) = timeline.glr()
            && let Some(note) =
                ambiguity::compiled_parser_note(timeline.grammar(), glr.ambiguities.compiled)
        {
            return format!("{verdict}; {note}");
        }
        verdict.to_owned()
    }

    /// A clause for a reduction whose text has another tree. For any other step it is empty.
    pub(super) fn ambiguity_note(&self, moment: usize) -> &'static str {
        let here = self.timeline.ambiguities().iter().filter(|it| it.moment == moment);
        match here.map(|it| it.resolution).max() {
            None => "",
            Some(Resolution::Dprec) => "; by %dprec, this tree beats another",
            Some(Resolution::Merge) => "; %merge joins this tree with another",
            Some(Resolution::Unresolved) => "; this text has a second tree",
        }
    }
}
