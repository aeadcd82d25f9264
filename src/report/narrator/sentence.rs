//! The sentence for each kind of step, which the debugger shows before the step is made.

use super::{Narrator, reason_to_halt};
use crate::engine::{Correction, Step};
use crate::grammar::{Lookahead, NonterminalId, RuleId};
use crate::repair::Strategy;
use crate::repair::ranked::Score;
use crate::report::{ParseWording, model_purpose};
use crate::table::{Action, Column};
use crate::text::display::{count, series};

impl Narrator<'_> {
    /// The sentence for a step that no stage of the optimiser makes.
    pub(super) fn table_sentence(&self, moment: usize, step: Step) -> String {
        let Self { timeline, names, wording } = *self;
        let token = wording.token(timeline.position(moment));
        let next = timeline.state(moment + 1);
        match step {
            Step::Shift if wording.is_top_down => {
                let note = self.supposition_note(moment);
                format!("match {token} with the top of the stack, and drop both{note}")
            }
            Step::Shift => {
                let notes = self.choice_note(moment) + &self.supposition_note(moment);
                format!("shift {token} and go to state {next}{notes}")
            }
            Step::Reduce(rule) => self.reduce_sentence(moment, rule),
            Step::Predict(rule) => {
                let note = self.choice_note(moment);
                format!("predict rule {rule}, {}, on {token}{note}", names.rule(rule))
            }
            Step::Accept => self.accept_sentence() + &self.ambiguity_clause(),
            Step::Raise { rule, quiet } => {
                let verb = if quiet { "go on with the same error" } else { "report an error" };
                format!("{verb}: {} {}", names.deciding_statement(rule), names.complaint(rule))
            }
            Step::Detect { .. }
                if timeline.error_at(moment).is_some_and(|it| it.is_uncertain()) =>
            {
                format!("stop, though the input may be right: {}", self.error_cause(moment))
            }
            Step::Detect { quiet: false } => {
                format!("report an error: {}", self.error_cause(moment))
            }
            Step::Detect { quiet: true } => {
                format!("meet an error, too soon to report it: {}", self.error_cause(moment))
            }
            Step::Undo(rule) => {
                let kind = if wording.is_top_down { "prediction of" } else { "reduction by" };
                format!("undo the {kind} {}, made on {token}", names.rule(rule))
            }
            Step::Unshift => {
                format!("put {} back in the input", wording.token(timeline.position(moment + 1)))
            }
            Step::TryModel { model, attempt } => {
                let model = &timeline.settings().models[usize::from(model)];
                let trial = format!("try model {model} ({})", model_purpose(model, "token"));
                let candidate = self.tried_string(moment, model, attempt);
                if candidate.is_empty() { trial } else { format!("{trial} with {candidate}") }
            }
            Step::ShowRanked { rank } => self.weigh_sentence(moment, rank),
            Step::Rewind { .. } => self.rewind_sentence(moment),
            Step::Correct => self.correct_sentence(moment),
            Step::TryRestart(restart, state) => {
                let string = names.terminals(self.validation_terminals(moment));
                format!("try {}, and see if {string} can follow", self.restart(restart, state))
            }
            Step::Skip => format!("skip {token}: {}", self.reason_to_skip(moment)),
            Step::Recover { nonterminal, .. } => {
                format!("{}, and go on at {token}", self.assumption(moment, nonterminal))
            }
            Step::Pop => self.pop_sentence(moment, &token),
            Step::ShiftError => {
                format!("shift error, go to state {next}, and stay quiet for three tokens")
            }
            Step::Halt(halt) => format!("stop: {}", reason_to_halt(halt)),
        }
    }

    fn accept_sentence(&self) -> String {
        let timeline = self.timeline;
        let action = timeline.accepting_action();
        let errors = count(timeline.error_count(), "error");
        if let Some(unread) = self.wording.unread_rest(action) {
            format!("accept: {unread}")
        } else if !timeline.is_repaired() {
            format!("end the parse, after {errors}: an action has rejected the input")
        } else if timeline.error_count() > 0 {
            format!("accept the input as repaired, after {errors}")
        } else if let Some(action) = action {
            format!("accept, by {}", self.names.deciding_statement(action.rule))
        } else {
            "accept: the input is a sentence of the grammar".to_owned()
        }
    }

    fn reduce_sentence(&self, moment: usize, rule: RuleId) -> String {
        format!(
            "reduce by rule {rule}, {}, and go to state {}{}{}{}",
            self.names.rule(rule),
            self.timeline.state(moment + 1),
            self.choice_note(moment),
            self.ambiguity_note(moment),
            self.code_remark(moment, rule)
        )
    }

    fn weigh_sentence(&self, moment: usize, rank: u8) -> String {
        let Some((candidate, score)) = self.ranked_candidate(moment, rank) else {
            return String::new();
        };
        let scores: Vec<&Score> =
            self.candidates(moment).iter().filter_map(Correction::score).collect();
        let reason = self.wording.rank_reason(score, &scores);
        format!("weigh candidate {}: {}. {reason}", rank + 1, self.correction_with_line(candidate))
    }

    fn rewind_sentence(&self, moment: usize) -> String {
        let (from, to) = (self.timeline.position(moment), self.timeline.position(moment + 1));
        format!(
            "go back {}, to {} (line {}), where the repair starts",
            count(from.index() - to.index(), "token"),
            self.wording.token(to),
            self.wording.line(to)
        )
    }

    fn correct_sentence(&self, moment: usize) -> String {
        let Some(correction) = self.correction(moment) else { return String::new() };
        let errors_so_far = self.timeline.errors_detected_by(moment);
        let is_chosen =
            self.timeline.repair_choices().iter().any(|choice| choice.error + 1 == errors_so_far);
        let note = if is_chosen { ": your pick" } else { "" };
        format!(
            "{}, {}{note}",
            self.correction_with_line(correction),
            ParseWording::basis(correction)
        )
    }

    /// Says which text the global recovery at `moment` takes for `nonterminal`.
    fn assumption(&self, moment: usize, nonterminal: NonterminalId) -> String {
        let name = self.names.nonterminal(nonterminal);
        let span = self.timeline.span_of(self.timeline.top(moment + 1), moment + 1);
        match self.timeline.tape().input.source.slice(span) {
            "" => format!("assume a missing {name}"),
            text => format!("take {} for {name}", self.names.quoted(text)),
        }
    }

    fn pop_sentence(&self, moment: usize, token: &str) -> String {
        let timeline = self.timeline;
        if self.wording.is_top_down {
            let name = self.predicted_name(moment);
            format!("drop the predicted {name}, to reach a symbol that {token} fits")
        } else if timeline.settings().strategy == Strategy::Panic {
            let symbol = timeline.symbol(timeline.top(moment));
            let name = symbol.map(|it| self.names.symbol(it)).unwrap_or_default();
            format!("pop {name} and forget it, to reach a state where {token} fits")
        } else if matches!(timeline.step(moment - 1), Some(Step::Raise { .. })) {
            format!("pop state {}, since YYERROR gives up its rule", timeline.state(moment))
        } else {
            format!("pop state {}, which cannot shift error", timeline.state(moment))
        }
    }

    /// With k > 1, a remark in brackets if the tokens after the first one matter at `moment`.
    fn lookahead_note(&self, moment: usize) -> String {
        let table = self.timeline.table();
        let state = self.timeline.state(moment);
        let (first, rest) = (self.timeline.lookahead(moment), self.timeline.lookahead_rest(moment));
        let (options, tokens_read) = table.possible_actions(state, first, rest);
        let string =
            |length| self.names.string(Lookahead::single(first).concat(rest).prefix(length));
        let is_empty = |row| table.cell(row, Column::of(first, rest)) == Action::Error;
        match options[..] {
            [Action::Error] if tokens_read > 1 => {
                format!(" (no column starts with {}: an error lies ahead)", string(tokens_read))
            }
            _ if table.row(state).is_some_and(is_empty) => {
                format!(" (the cell for {} is empty: an error lies ahead)", string(table.k))
            }
            _ if tokens_read == 1 => String::new(),
            _ => format!(" (it takes {tokens_read} tokens to tell: {})", string(tokens_read)),
        }
    }

    /// A remark in brackets on what chose the action, if its cell holds several actions or none.
    fn choice_note(&self, moment: usize) -> String {
        let table = self.timeline.table();
        let state = self.timeline.state(moment);
        if let Some(note) = self.replay_note(moment) {
            return note;
        }
        if let Some(note) = self.split_note(moment) {
            return note;
        }
        match self.timeline.conflict(moment) {
            Some(conflict) if self.timeline.detours().iter().any(|it| it.moment == moment) => {
                format!(" (your choice: the table says {})", self.names.action(conflict.chosen))
            }
            Some(conflict) => {
                let losers: Vec<String> =
                    conflict.losers.iter().map(|&it| self.names.action(it)).collect();
                let kind = if conflict.is_settled() { "" } else { "a conflict: " };
                format!(
                    " ({kind}{} loses, {})",
                    series(&losers, "and"),
                    self.names.settlement(conflict)
                )
            }
            None if table.action(state, self.timeline.lookahead(moment)) == Action::Error => {
                " (by default, as Yacc does in an empty cell)".to_owned()
            }
            None => self.lookahead_note(moment),
        }
    }

    /// Says why the parser cannot go on, at a moment at which it detects an error.
    fn error_cause(&self, moment: usize) -> String {
        let Self { timeline, wording, .. } = *self;
        let state = timeline.state(moment);
        let position = timeline.position(moment);
        let line = wording.line(position);
        let token = format!("{} (line {line})", wording.token(position));
        let table = timeline.table();
        let row =
            self.stage_label(moment).or(table.row(state).map(|row| self.names.state(table, row)));
        // A top-down parser with a terminal on top of its stack is in no row.
        let Some(row) = row else {
            return format!("{} is predicted, but {token} comes", self.predicted_name(moment));
        };
        let looping = timeline.error_at(moment).and_then(|error| wording.looping(error));
        match (table.action(state, timeline.lookahead(moment)), looping) {
            (_, Some(looping)) => format!("on {token} the parser would {looping}"),
            (Action::Error, _) if timeline.conflict(moment).is_some() => {
                format!("in {row}, %nonassoc forbids {token}")
            }
            (Action::Error, _) => format!("{row} has no action on {token}"),
            _ if table.grammar.checks_lookahead() => {
                format!("parse.lac finds that no reduction in {row} leads to shifting {token}")
            }
            _ if table.lookahead_len() > 1 => {
                format!("no action of {row} leads to reading {token}")
            }
            _ => format!("on {token} the parser would loop for ever"),
        }
    }

    fn reason_to_skip(&self, moment: usize) -> &'static str {
        let settings = self.timeline.settings();
        let previous = moment.checked_sub(1).and_then(|it| self.timeline.step(it));
        if matches!(previous, Some(Step::Reduce(_) | Step::Predict(_) | Step::Raise { .. })) {
            "the rule's action calls yyclearin"
        } else if settings.strategy == Strategy::Yacc {
            "it cannot follow error"
        } else if !settings.restarts_on(self.timeline.lookahead(moment)) {
            "it is not a key terminal"
        } else if settings.strategy == Strategy::Panic {
            "it fits nowhere on the stack"
        } else {
            "no nonterminal lets the parse go on there"
        }
    }
}
