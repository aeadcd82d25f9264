//! One grammar and one input under the debugger, and the moment that is shown.

use std::path::PathBuf;
use std::sync::Arc;

use super::lesson::LessonState;
use super::run::Run;
use super::{GrammarFile, Quiz, ReplayFiles};
use crate::engine::{Breakpoint, Detour, Input, Parser, RepairChoice, StopCondition, Timeline};
use crate::grammar::Transformation;
use crate::notation::{Document, breakpoints};
use crate::optimize::{Optimisation, Stage, StageRunner};
use crate::repair::{Model, RepairSettings};
use crate::report::lexer::LexerInfo;
use crate::text::Diagnostic;
use crate::text::display::visible;

/// Steps made before anyone asks, so that the outcome of a short parse is known from the start.
const STEPS_MADE_AHEAD: usize = 100_000;

/// Where the input came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputOrigin {
    /// No input has been given yet.
    Missing,
    File(PathBuf),
    /// The input section of the lesson.
    Lesson,
    /// Given with `-e`, typed, or made up as an example.
    Text,
    /// The log that the grammar's file names.
    Replay,
}

/// A moment of a parse, with all that is needed to make that parse again on the same parser.
pub struct Bookmark {
    moment: usize,
    origin: InputOrigin,
    input: Arc<Input>,
    detours: Vec<Detour>,
    repair_choices: Vec<RepairChoice>,
}

/// A parse under the debugger: its steps, the moment on show, and what the user has set up.
pub struct Session {
    /// The grammar's file. The user's changes of method and repair are added to it as flags, so
    /// that a reload keeps them.
    pub file: GrammarFile,
    /// What `file` held when it was last read.
    pub document: Arc<Document>,
    pub origin: InputOrigin,
    pub timeline: Timeline,
    /// The moment on show. The step that leaves it, if there is one, has always been made.
    pub moment: usize,
    pub breakpoints: Vec<Breakpoint>,
    /// The parse that took another action at a conflict, or another candidate in a repair.
    pub alternative: Option<Timeline>,
    /// The stage of the optimiser that is to run in place of the table.
    pub stage: Option<Stage>,
    /// The optimiser's stages for this parser, or its refusal. `None` until they are first needed.
    pub optimisation: Option<Result<Arc<Optimisation>, Diagnostic>>,
    /// The description of this parser's lexer. `None` until it is first needed.
    pub lexer_info: Option<LexerInfo>,
    pub lesson: LessonState,
    pub quiz: Option<Quiz>,
    /// Whether the user has typed an input or a setting that no file holds.
    pub has_unsaved_changes: bool,
    /// The run through the timeline that is under way, such as one to the next breakpoint.
    run: Option<Run>,
    /// See [`revision`](Self::revision).
    revision: u64,
}

impl Session {
    pub fn new(
        file: GrammarFile,
        document: Arc<Document>,
        origin: InputOrigin,
        parser: Arc<Parser>,
        input: Arc<Input>,
    ) -> Self {
        let settings = parser.language.settings.repair.clone();
        let stage = parser.language.settings.stage;
        let mut timeline = Timeline::new(parser, input, settings);
        timeline.extend_to(STEPS_MADE_AHEAD);
        Self {
            file,
            document,
            origin,
            timeline,
            moment: 0,
            breakpoints: vec![Breakpoint::Error],
            alternative: None,
            stage,
            optimisation: None,
            lexer_info: None,
            lesson: LessonState::default(),
            quiz: None,
            has_unsaved_changes: false,
            run: None,
            revision: 0,
        }
    }

    pub fn parser(&self) -> &Arc<Parser> {
        self.timeline.parser()
    }

    pub fn input(&self) -> &Arc<Input> {
        &self.timeline.tape().input
    }

    /// The transformations that were applied to the grammar as it was read.
    pub fn transformations(&self) -> &[Transformation] {
        self.document.overrides.transformations.as_deref().unwrap_or_default()
    }

    /// Whether no step follows the moment on show.
    pub fn is_at_end(&self) -> bool {
        self.timeline.step(self.moment).is_none()
    }

    /// The index of the written token that is the lookahead, or else of the first after it.
    pub fn next_written_token(&self) -> usize {
        self.timeline.tape().written_index(self.timeline.position(self.moment))
    }

    // Running.

    /// Runs at least one step forwards, if there is one, and on until `stop` holds.
    pub fn run_to(&mut self, stop: StopCondition) {
        self.start_run(Run::forwards(stop, self.moment + 1));
    }

    /// Runs at least one step backwards, if there is one, and on until `stop` holds.
    pub fn run_back_to(&mut self, stop: StopCondition) {
        self.start_run(Run::backwards(stop, self.moment.saturating_sub(1)));
    }

    /// Goes to the first moment of the parse at which `stop` holds.
    pub fn run_from_start(&mut self, stop: StopCondition) {
        self.start_run(Run::forwards(stop, 0));
    }

    pub fn step(&mut self) {
        self.run_to(StopCondition::Moment(self.moment + 1));
    }

    fn start_run(&mut self, run: Run) {
        self.run = Some(run);
        self.continue_run();
    }

    /// Whether a run is still under way, because it was too long for one slice.
    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    /// Does one slice of the run that is under way, if there is one.
    pub fn continue_run(&mut self) {
        let Some(run) = &mut self.run else { return };
        let end = run.advance(&mut self.timeline);
        self.moment = end.moment;
        if end.is_finished {
            self.run = None;
        }
    }

    pub fn cancel_run(&mut self) {
        self.run = None;
    }

    /// The condition that finds the moment on show, or the end of the run that is under way, in
    /// another parse of the same text.
    fn current_place(&self) -> StopCondition {
        match &self.run {
            Some(run) => run.stop.clone(),
            None => StopCondition::place_of(&self.timeline, self.moment),
        }
    }

    // Parsing again.

    /// A number that changes whenever the timeline is replaced, so that what was worked out from
    /// one timeline is not shown with another.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Shows another parse, run as far as `stop`, and returns the one that it replaces.
    pub fn replace_timeline(&mut self, mut timeline: Timeline, stop: StopCondition) -> Timeline {
        // A stage has no losing actions, so a parse with detours stays on the table.
        if timeline.step_count() == 0 && timeline.detours().is_empty() {
            timeline = timeline.with_stage(self.stage_runner());
        }
        timeline.extend_to(STEPS_MADE_AHEAD);
        self.revision += 1;
        self.alternative = None;
        if let Some(quiz) = &mut self.quiz {
            quiz.clear_score();
        }
        let replaced = std::mem::replace(&mut self.timeline, timeline);
        self.run_from_start(stop);
        replaced
    }

    /// A parse of `input` that has made no step yet, with the parser and the settings in use.
    pub fn new_timeline(&self, input: Arc<Input>) -> Timeline {
        Timeline::new(Arc::clone(self.parser()), input, self.timeline.settings().clone())
    }

    /// Parses another input, and shows its first moment.
    pub fn set_input(&mut self, origin: InputOrigin, input: Arc<Input>) {
        self.origin = origin;
        self.replace_timeline(self.new_timeline(input), StopCondition::Moment(0));
    }

    /// Parses again with other settings, which are those that the flag `--{flag} {value}` gives.
    pub fn set_repair(&mut self, settings: RepairSettings, flag: &'static str, value: String) {
        self.file.set_flag(flag, value);
        self.has_unsaved_changes = true;
        let timeline = Timeline::new(Arc::clone(self.parser()), Arc::clone(self.input()), settings)
            .with_detours(self.timeline.detours().to_vec());
        self.replace_timeline(timeline, self.current_place());
    }

    pub fn set_models(&mut self, models: Vec<Model>) {
        let list = Model::format_list(&models);
        let settings = RepairSettings { models, ..self.timeline.settings().clone() };
        self.set_repair(settings, "models", list);
    }

    /// Goes on with another parser or input, at the same place and with the same breakpoints.
    /// Returns how many breakpoints were dropped, because what they were on is gone.
    pub fn switch_to(
        &mut self,
        parser: Arc<Parser>,
        input: Arc<Input>,
        settings: RepairSettings,
    ) -> usize {
        let mut dropped = 0;
        for breakpoint in std::mem::take(&mut self.breakpoints) {
            match breakpoint.translated(self.parser(), &parser) {
                Some(carried) => self.add_breakpoints([carried]),
                None => dropped += 1,
            }
        }
        if !Arc::ptr_eq(&parser, self.parser()) {
            self.optimisation = None;
            self.lexer_info = None;
        }
        let place =
            self.current_place().after_edit(self.input().source.text(), input.source.text());
        self.replace_timeline(Timeline::new(parser, input, settings), place);
        dropped
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark {
            moment: self.moment,
            origin: self.origin.clone(),
            input: Arc::clone(self.input()),
            detours: self.timeline.detours().to_vec(),
            repair_choices: self.timeline.repair_choices().to_vec(),
        }
    }

    /// Goes back to a bookmark, and parses again only if the parse on show is another one.
    pub fn return_to(&mut self, bookmark: Bookmark) {
        let Bookmark { moment, origin, input, detours, repair_choices } = bookmark;
        if !Arc::ptr_eq(self.input(), &input) {
            self.set_input(origin, input);
        }
        if self.timeline.detours() != detours || self.timeline.repair_choices() != repair_choices {
            let timeline = self.timeline.with_detours(detours).with_repair_choices(repair_choices);
            self.replace_timeline(timeline, StopCondition::Moment(0));
        }
        self.run_from_start(StopCondition::Moment(moment));
    }

    // Running a stage of the optimiser.

    /// Whether a stage is to run, but the optimiser has not made it yet.
    pub fn awaits_stage(&self) -> bool {
        self.stage.is_some() && self.optimisation.is_none()
    }

    fn stage_runner(&self) -> Option<StageRunner> {
        match (&self.optimisation, self.stage) {
            (Some(Ok(optimisation)), Some(stage)) => {
                Some(StageRunner { optimisation: Arc::clone(optimisation), stage })
            }
            _ => None,
        }
    }

    /// Parses again, on a stage or on the table, and goes to the same token.
    pub fn set_stage(&mut self, stage: Option<Stage>) {
        self.stage = stage;

        // The stage that a lesson names needs no flag, which would hide a later edit of the lesson.
        let inherited = &self.document.overrides.lesson_settings;
        let in_lesson = inherited.iter().rfind(|(flag, _)| *flag == "stage");
        let name = stage.map_or("none", Stage::name);
        if name == in_lesson.map_or("none", |(_, value)| value.text()) {
            self.file.remove_flag("stage");
        } else {
            self.file.set_flag("stage", name.to_owned());
        }
        self.replace_timeline(self.new_timeline(Arc::clone(self.input())), self.current_place());
    }

    // Breakpoints.

    pub fn add_breakpoints(&mut self, breakpoints: impl IntoIterator<Item = Breakpoint>) {
        for breakpoint in breakpoints {
            if !self.breakpoints.contains(&breakpoint) {
                self.breakpoints.push(breakpoint);
            }
        }
    }

    /// Sets or clears a breakpoint, and tells whether it is set afterwards.
    pub fn toggle_breakpoint(&mut self, breakpoint: Breakpoint) -> bool {
        let was_set = self.breakpoints.contains(&breakpoint);
        if was_set {
            self.breakpoints.retain(|&other| other != breakpoint);
        } else {
            self.breakpoints.push(breakpoint);
        }
        !was_set
    }

    /// The breakpoints, without the one on errors, which is there from the start.
    fn user_breakpoints(&self) -> impl Iterator<Item = Breakpoint> {
        self.breakpoints.iter().copied().filter(|&it| it != Breakpoint::Error)
    }

    /// The user's breakpoint that holds at the moment on show, if any.
    pub fn breakpoint_hit(&self) -> Option<Breakpoint> {
        self.user_breakpoints().find(|it| it.holds(&self.timeline, self.moment))
    }

    /// The user's breakpoints, as `--break` takes them.
    pub(super) fn written_breakpoints(&self) -> impl Iterator<Item = String> {
        self.user_breakpoints().map(|it| breakpoints::write(it, self.timeline.grammar()))
    }

    // Unsaved work.

    /// The shell command that opens this session again.
    pub fn command(&self) -> String {
        let mut file = self.file.clone();
        file.overrides.flags.extend(self.written_breakpoints().map(|it| ("break", it)));
        match &self.origin {
            InputOrigin::Missing | InputOrigin::Lesson => file.command(&[]),
            InputOrigin::File(path) => file.command(&[&path.to_string_lossy()]),
            InputOrigin::Text => file.command(&["-e", self.input().source.text()]),
            InputOrigin::Replay => {
                // These flags do not go with `--replay`.
                file.remove_flag("repair");
                file.remove_flag("stage");
                let words = file.replay.iter().flat_map(ReplayFiles::arguments).collect::<Vec<_>>();
                file.command(&words.iter().map(String::as_str).collect::<Vec<_>>())
            }
        }
    }

    /// Shell lines that hold what the user typed and no file has: the command that opens the
    /// session again, then each remark as a comment.
    pub fn unsaved_commands(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.has_unsaved_changes || self.lesson.is_unsaved {
            lines.push(self.command());
        }
        if self.lesson.is_unsaved {
            for remark in &self.lesson.remarks {
                lines.push(format!("# {}", visible(&remark.to_string())));
            }
        }
        lines
    }
}
