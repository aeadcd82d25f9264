//! Each step in words: a sentence for the debugger, a few words for the trace.

use super::errors::Wording;
use super::{Glyphs, Names, purpose, ranking};
use crate::engine::{Correction, Halt, Origin, Position, RepairChoice, Step, Timeline};
use crate::grammar::Lookahead;
use crate::repair::Strategy;
use crate::repair::ranked::Score;
use crate::table::{Action, Column};
use crate::text::display::{count, series};

#[derive(Clone, Copy)]
pub struct Narrator<'a> {
    pub timeline: &'a Timeline,
    pub names: Names<'a>,
    pub wording: Wording<'a>,
}

impl<'a> Narrator<'a> {
    pub fn new(timeline: &'a Timeline, glyphs: &'static Glyphs) -> Self {
        let names = Names { grammar: timeline.grammar(), glyphs };
        let wording = Wording {
            names,
            language: &timeline.parser().language,
            tape: timeline.tape(),
            is_top_down: timeline.table().is_top_down(),
        };
        Self { timeline, names, wording }
    }

    /// What the step that leaves `moment` does, as an order.
    pub fn sentence(&self, moment: usize, step: Step) -> String {
        let staged = self.staged(moment, step).map(|it| it.sentence);
        staged.unwrap_or_else(|| self.plain_sentence(moment, step)) + &self.finality(moment, true)
    }

    /// The same in the words of a textbook's trace, with the result of a trial.
    pub fn action(&self, moment: usize, step: Step) -> String {
        let staged = self.staged(moment, step).map(|it| it.action);
        staged.unwrap_or_else(|| self.plain_action(moment, step)) + &self.finality(moment, false)
    }

    fn plain_sentence(&self, moment: usize, step: Step) -> String {
        let (timeline, names, wording) = (self.timeline, self.names, self.wording);
        let position = timeline.position(moment);
        let (token, next) = (wording.token(position), timeline.state(moment + 1));
        let is_top_down = timeline.table().is_top_down();
        match step {
            Step::Shift if is_top_down => {
                format!("match {token} with the top of the stack, and drop both")
            }
            Step::Shift => format!("shift {token} and go to state {next}{}", self.choice(moment)),
            Step::Reduce(rule) => {
                let (text, choice) = (names.rule(rule), self.choice(moment));
                let code = timeline.grammar().rules[rule].code.unwrap_or_default();
                let ends_quiet = code.yyerrok && timeline.settings().strategy == Strategy::Yacc;
                let effect =
                    if ends_quiet { "; after its yyerrok, errors are reported" } else { "" };
                format!("reduce by rule {rule}, {text}, and go to state {next}{choice}{effect}")
            }
            Step::Predict(rule) => {
                format!(
                    "predict rule {rule}, {}, on {token}{}",
                    names.rule(rule),
                    self.choice(moment)
                )
            }
            Step::Accept => match timeline.error_count() {
                0 => "accept: the input is a sentence of the grammar".to_owned(),
                errors => format!("accept the input as repaired, after {}", count(errors, "error")),
            },
            Step::Detect { quiet } => {
                let verb =
                    if quiet { "meet an error, too soon to report it" } else { "report an error" };
                format!("{verb}: {}", self.cause(moment))
            }
            Step::Undo(rule) => {
                let kind = if is_top_down { "prediction of" } else { "reduction by" };
                format!("undo the {kind} {}, made on {token}", names.rule(rule))
            }
            Step::Unshift => {
                format!("put {} back in the input", wording.token(timeline.position(moment + 1)))
            }
            Step::Try { model, attempt } => {
                let model = &timeline.settings().models[usize::from(model)];
                let candidate = self.candidate(moment, model, attempt);
                let on =
                    if candidate.is_empty() { String::new() } else { format!(" with {candidate}") };
                format!("try model {model} ({}){on}", purpose(model, "token"))
            }
            Step::Weigh { rank } => {
                self.weighed(moment, rank).map_or_else(String::new, |(it, score)| {
                    let list: Vec<&Score> =
                        self.candidates(moment).iter().filter_map(Correction::score).collect();
                    let (words, line) = (wording.correction(it), wording.correction_line(it));
                    format!(
                        "weigh candidate {}: {words} (line {line}). {}",
                        rank + 1,
                        wording.standing(score, &list)
                    )
                })
            }
            Step::Rewind { .. } => {
                let position = timeline.position(moment + 1);
                let tokens = count(timeline.position(moment).index() - position.index(), "token");
                format!(
                    "go back {tokens}, to {} (line {}), where the repair starts",
                    wording.token(position),
                    wording.line(position)
                )
            }
            Step::Correct => self.correction(moment).map_or_else(String::new, |correction| {
                let (line, basis) =
                    (wording.correction_line(correction), Wording::basis(correction));
                format!(
                    "{} (line {line}), {basis}{}",
                    wording.correction(correction),
                    self.picked(moment)
                )
            }),
            Step::Probe(probe, state) => {
                let string = names.terminals(self.validation(moment));
                format!("try {}, and see if {string} can follow", self.restart(probe, state))
            }
            Step::Skip => format!("skip {token}: {}", self.reason_to_skip(moment)),
            Step::Recover { nonterminal, .. } => {
                let (name, node) = (names.nonterminal(nonterminal), timeline.top(moment + 1));
                match timeline.tape().input.source.slice(timeline.span_of(node, moment + 1)) {
                    "" => format!("assume a missing {name}, and go on at {token}"),
                    text => format!("take {} for {name}, and go on at {token}", names.quoted(text)),
                }
            }
            Step::Pop if is_top_down => {
                format!(
                    "drop the predicted {}, to reach a symbol that {token} fits",
                    self.predicted(moment)
                )
            }
            Step::Pop if timeline.settings().strategy == Strategy::Panic => {
                let name = timeline
                    .symbol(timeline.top(moment))
                    .map(|it| names.symbol(it))
                    .unwrap_or_default();
                format!("pop {name} and forget it, to reach a state where {token} fits")
            }
            Step::Pop => format!("pop state {}, which cannot shift error", timeline.state(moment)),
            Step::ShiftError => {
                format!("shift error, go to state {next}, and stay quiet for three tokens")
            }
            Step::Halt(halt) => format!("stop: {}", reason_to_halt(halt)),
        }
    }

    fn plain_action(&self, moment: usize, step: Step) -> String {
        let (timeline, names, wording) = (self.timeline, self.names, self.wording);
        let next = timeline.state(moment + 1);
        let conflict = timeline.conflict(moment);
        let flag = if conflict.is_some_and(|it| !it.is_settled()) { " (conflict)" } else { "" };
        let is_top_down = timeline.table().is_top_down();
        match step {
            Step::Shift if is_top_down => format!("match {}", self.predicted(moment)),
            Step::Shift => format!("shift {next}{flag}"),
            Step::Predict(rule) => format!("predict {rule}: {}{flag}", names.rule(rule)),
            Step::Reduce(rule) => format!("reduce {rule}: {}{flag}", names.rule(rule)),
            Step::Accept => "accept".to_owned(),
            Step::Detect { quiet: true } => "error, not reported".to_owned(),
            Step::Detect { quiet: false } => {
                timeline.error_at(moment).map_or_else(String::new, |error| {
                    match wording.looping(error) {
                        Some(looping) => format!("error: would {looping}"),
                        None => format!("error: expected {}", wording.expected(error, 10)),
                    }
                })
            }
            Step::Undo(rule) => format!("undo {rule}: {}", names.rule(rule)),
            Step::Unshift => {
                format!("put back {}", names.terminal(self.timeline.lookahead(moment + 1)))
            }
            Step::Try { model, attempt } => {
                let model = &timeline.settings().models[usize::from(model)];
                let parts =
                    [self.candidate(moment, model, attempt), self.verdict(moment, model, attempt)];
                format!("try {model}: {}", parts.join("  ").trim_start())
            }
            Step::Correct => {
                self.correction(moment).map_or_else(String::new, |it| wording.correction(it))
            }
            Step::Probe(probe, state) => {
                let string = names.terminals(self.validation(moment));
                format!(
                    "try {}: {string}  {}",
                    self.restart(probe, state),
                    self.probe_verdict(moment, probe)
                )
            }
            Step::Weigh { rank } => {
                self.weighed(moment, rank).map_or_else(String::new, |(it, score)| {
                    let (words, line) = (wording.correction(it), wording.correction_line(it));
                    format!(
                        "candidate {}: {words} (line {line}); {}; {}",
                        rank + 1,
                        wording.reach(score),
                        ranking::breakdown(score)
                    )
                })
            }
            Step::Rewind { .. } => {
                format!("go back to {}", wording.short_token(timeline.position(moment + 1)))
            }
            Step::Skip => format!("skip {}", wording.short_token(timeline.position(moment))),
            Step::Recover { nonterminal, .. } => {
                let goto = if is_top_down || timeline.stage().is_some() {
                    String::new()
                } else {
                    format!(", goto {next}")
                };
                format!("restart with {}{goto}", names.nonterminal(nonterminal))
            }
            Step::Pop if is_top_down => format!("drop {}", self.predicted(moment)),
            Step::Pop => format!("pop {}", timeline.state(moment)),
            Step::ShiftError => format!("shift error, goto {next}"),
            Step::Halt(halt) => format!("stop: {}", reason_to_halt(halt)),
        }
    }

    /// How the parse came out, or `None` while that is not known.
    pub fn outcome(&self) -> Option<String> {
        let timeline = self.timeline;
        let errors = count(timeline.error_count(), "error");
        Some(match timeline.step(timeline.made().checked_sub(1)?)? {
            Step::Accept if timeline.error_count() == 0 => "accepted".to_owned(),
            Step::Accept => format!("{errors}, repaired"),
            Step::Halt(_) => format!("{errors}, stopped"),
            _ => return None,
        })
    }

    /// Top-down, the symbol on top of the stack.
    fn predicted(&self, moment: usize) -> String {
        self.timeline
            .predicted(moment)
            .take(1)
            .map(|(symbol, _)| self.names.symbol(symbol))
            .collect()
    }

    /// If one token did not decide, what did.
    fn foresight(&self, moment: usize) -> String {
        let (timeline, first) = (self.timeline, self.timeline.lookahead(moment));
        let (table, state, further) =
            (timeline.table(), timeline.state(moment), timeline.further(moment));
        let (options, read) = table.options(state, first, further);
        let string =
            |length| self.names.string(Lookahead::single(first).then(further).prefix(length));
        let is_empty = |row| table.cell(row, Column::of(first, further)) == Action::Error;
        match options[..] {
            [Action::Error] if read > 1 => {
                format!(" (no column starts with {}: an error lies ahead)", string(read))
            }
            _ if table.row(state).is_some_and(is_empty) => {
                format!(" (the cell for {} is empty: an error lies ahead)", string(table.k))
            }
            _ if read == 1 => String::new(),
            _ => format!(" (it takes {read} tokens to tell: {})", string(read)),
        }
    }

    /// If the cell in use offered a choice, or nothing, what decided.
    fn choice(&self, moment: usize) -> String {
        let (table, state) = (self.timeline.table(), self.timeline.state(moment));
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
            None => self.foresight(moment),
        }
    }

    /// Why the parser cannot go on at a moment that detects an error.
    pub fn cause(&self, moment: usize) -> String {
        let (timeline, wording) = (self.timeline, self.wording);
        let (state, position) = (timeline.state(moment), timeline.position(moment));
        let line = wording.line(position);
        let token = format!("{} (line {line})", wording.token(position));
        let table = timeline.table();
        let row = self.label(moment).or(table.row(state).map(|row| self.names.state(table, row)));
        let Some(row) = row else {
            return format!("{} is predicted, but {token} comes", self.predicted(moment));
        };
        let looping = timeline.error_at(moment).and_then(|error| wording.looping(error));
        match (table.action(state, timeline.lookahead(moment)), looping) {
            (_, Some(looping)) => format!("on {token} the parser would {looping}"),
            (Action::Error, _) if timeline.conflict(moment).is_some() => {
                format!("in {row}, %nonassoc forbids {token}")
            }
            (Action::Error, _) => format!("{row} has no action on {token}"),
            _ if table.lookahead_len() > 1 => {
                format!("no action of {row} leads to reading {token}")
            }
            _ => format!("on {token} the parser would loop for ever"),
        }
    }

    fn reason_to_skip(&self, moment: usize) -> &'static str {
        let settings = self.timeline.settings();
        if settings.strategy == Strategy::Yacc {
            match moment.checked_sub(1).and_then(|it| self.timeline.step(it)) {
                Some(Step::Reduce(_)) => "the rule's action calls yyclearin",
                _ => "it cannot follow error",
            }
        } else if !settings.restarts_on(self.timeline.lookahead(moment)) {
            "it is not a key terminal"
        } else if settings.strategy == Strategy::Panic {
            "it fits nowhere on the stack"
        } else {
            "no nonterminal lets the parse go on there"
        }
    }

    pub fn correction(&self, moment: usize) -> Option<&'a Correction> {
        self.timeline.error_at(moment)?.correction()
    }

    fn candidates(&self, moment: usize) -> &'a [Correction] {
        self.timeline.error_at(moment).map_or(&[], |error| &error.candidates)
    }

    /// The ranked candidate that a step looks at.
    pub fn weighed(&self, moment: usize, rank: u8) -> Option<(&'a Correction, &'a Score)> {
        let candidate = self.candidates(moment).get(usize::from(rank))?;
        Some((candidate, candidate.score()?))
    }

    fn picked(&self, moment: usize) -> &'static str {
        let is_here = |pick: &RepairChoice| pick.error + 1 == self.timeline.errors_by(moment);
        if self.timeline.picks().iter().any(is_here) { ": your pick" } else { "" }
    }

    /// The terminal at `position`, in brackets if a correction put it there.
    pub fn input_symbol(&self, position: Position) -> String {
        let name = self.names.terminal(self.timeline.tape().terminal(position));
        match self.timeline.tape().origin(position) {
            Origin::Inserted => format!("[{name}]"),
            Origin::Written | Origin::Moved => name.into_owned(),
        }
    }
}

fn reason_to_halt(halt: Halt) -> &'static str {
    match halt {
        Halt::RepairIsOff => "repair is off",
        Halt::NoErrorRule => "no state on the stack can shift error",
        Halt::EndOfInput => "the input ends before the parse recovers",
    }
}
