//! One grammar and one input under the debugger, and the moment that is shown.

use std::path::PathBuf;
use std::sync::Arc;

use super::commands::quiz::Quiz;
use super::guide::Guide;
use super::scanning::Scanning;
use super::study::Study;
use crate::engine::{Breakpoint, Input, Parser, StopCondition, Timeline};
use crate::files::GrammarFile;
use crate::notation::{Document, breakpoints};
use crate::optimize::Stage;
use crate::repair::RepairSettings;
use crate::report::compare::Comparison;
use crate::text::display::visible;

/// Steps made before anyone asks, so that the outcome of a short parse is known from the start.
const FORESIGHT: usize = 100_000;
/// Steps that a run makes between two looks at the keyboard.
const SLICE: usize = 200_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputOrigin {
    /// There is none yet.
    Missing,
    File(PathBuf),
    /// That of the lesson.
    Lesson,
    /// Given with `-e`, typed, or made up as an example.
    Text,
}

/// A run that is under way.
#[derive(Clone, Debug)]
pub struct Run {
    pub goal: StopCondition,
    pub backwards: bool,
    /// The next moment to test.
    next: usize,
}

pub struct Session {
    /// With the user's changes of method and repair as flags, so that a reload keeps them.
    pub file: GrammarFile,
    /// What `file` said when it was last read.
    pub document: Arc<Document>,
    pub origin: InputOrigin,
    pub timeline: Timeline,
    /// The step that leaves it has always been made, if there is one.
    pub moment: usize,
    pub run: Option<Run>,
    pub breakpoints: Vec<Breakpoint>,
    /// The parse that went another way at a conflict or in a repair.
    pub rival: Option<Timeline>,
    /// What the Repairs view shows, once it has been asked for.
    pub comparison: Option<Comparison>,
    pub study: Study,
    /// The stage of the optimiser that is to run in place of the table.
    pub stage: Option<Stage>,
    /// The token that was last stepped into.
    pub scan: Option<Scanning>,
    pub guide: Guide,
    pub quiz: Option<Quiz>,
    /// Whether the user has typed something that no file holds.
    pub is_changed: bool,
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
        let (study, stage) = (Study::new(parser.table.k), parser.language.settings.stage);
        let mut timeline = Timeline::new(parser, input, settings);
        timeline.make(FORESIGHT);
        let breakpoints = vec![Breakpoint::Error];
        Self {
            file,
            document,
            origin,
            timeline,
            moment: 0,
            run: None,
            breakpoints,
            rival: None,
            comparison: None,
            study,
            stage,
            scan: None,
            guide: Guide::default(),
            quiz: None,
            is_changed: false,
        }
    }

    pub fn parser(&self) -> &Arc<Parser> {
        self.timeline.parser()
    }

    pub fn input(&self) -> &Arc<Input> {
        &self.timeline.tape().input
    }

    pub fn place(&self) -> StopCondition {
        self.run.as_ref().map_or_else(
            || StopCondition::place_of(&self.timeline, self.moment),
            |run| run.goal.clone(),
        )
    }

    /// Shows another parse from `goal` on, and returns the one that it replaces.
    pub fn show(&mut self, mut timeline: Timeline, goal: StopCondition) -> Timeline {
        if timeline.made() == 0 && timeline.detours().is_empty() {
            timeline = timeline.on(self.runner());
        }
        timeline.make(FORESIGHT);
        (self.rival, self.comparison) = (None, None);
        self.quiz.iter_mut().for_each(Quiz::restart);
        let old = std::mem::replace(&mut self.timeline, timeline);
        self.run_from_start(goal);
        old
    }

    pub fn set_input(&mut self, origin: InputOrigin, input: Arc<Input>) {
        let settings = self.timeline.settings().clone();
        self.origin = origin;
        self.show(
            Timeline::new(Arc::clone(self.parser()), input, settings),
            StopCondition::Moment(0),
        );
    }

    /// Parses again with other settings, which the flag of this name and value would give.
    pub fn set_repair(&mut self, settings: RepairSettings, flag: &'static str, value: String) {
        self.file.set_flag(flag, value);
        self.is_changed = true;
        let timeline = Timeline::new(Arc::clone(self.parser()), Arc::clone(self.input()), settings);
        self.show(timeline.with_detours(self.timeline.detours().to_vec()), self.place());
    }

    pub fn run_from_start(&mut self, goal: StopCondition) {
        self.moment = 0;
        self.run = Some(Run { goal, backwards: false, next: 0 });
        self.go_on();
    }

    /// Runs at least one step, if there is one that way.
    pub fn run_to(&mut self, goal: StopCondition, backwards: bool) {
        let next = if backwards { self.moment.saturating_sub(1) } else { self.moment + 1 };
        self.run = Some(Run { goal, backwards, next });
        self.go_on();
    }

    /// Does one slice of the run.
    pub fn go_on(&mut self) {
        let Some(run) = &mut self.run else { return };
        let timeline = &mut self.timeline;
        match run.goal {
            StopCondition::End => run.next = run.next.max(timeline.made()),
            StopCondition::Moment(moment) => run.next = moment.min(timeline.made()),
            _ => {}
        }
        for _ in 0..SLICE {
            timeline.make(run.next + 1);
            self.moment = run.next.min(timeline.made());
            let limit = if run.backwards { 0 } else { timeline.made() };
            if self.moment == limit || run.goal.is_reached(timeline, self.moment) {
                self.run = None;
                return;
            }
            run.next = if run.backwards { self.moment - 1 } else { self.moment + 1 };
        }
    }

    pub fn add_breakpoints(&mut self, breakpoints: impl IntoIterator<Item = Breakpoint>) {
        for breakpoint in breakpoints {
            if !self.breakpoints.contains(&breakpoint) {
                self.breakpoints.push(breakpoint);
            }
        }
    }

    /// Whether the breakpoint is now set.
    pub fn toggle(&mut self, breakpoint: Breakpoint) -> bool {
        let count = self.breakpoints.len();
        self.breakpoints.retain(|&other| other != breakpoint);
        let absent = self.breakpoints.len() == count;
        self.breakpoints.extend(absent.then_some(breakpoint));
        absent
    }

    /// What was typed, and is in no file.
    pub fn keepsakes(&self) -> Vec<String> {
        let remarks = self.guide.remarks.iter().filter(|_| self.guide.is_unsaved);
        let command = (self.is_changed || self.guide.is_unsaved).then(|| self.command());
        command
            .into_iter()
            .chain(remarks.map(|it| format!("# {}", visible(&it.to_string()))))
            .collect()
    }

    /// As `--break` takes them, without the one on errors, which is there from the start.
    pub fn written_breakpoints(&self) -> impl Iterator<Item = String> {
        let own = self.breakpoints.iter().filter(|&&it| it != Breakpoint::Error);
        own.map(|it| breakpoints::write(*it, self.timeline.grammar()))
    }

    /// The command that opens all this again.
    pub fn command(&self) -> String {
        let mut file = self.file.clone();
        file.overrides.flags.extend(self.written_breakpoints().map(|it| ("break", it)));
        match &self.origin {
            InputOrigin::Missing | InputOrigin::Lesson => file.command(&[]),
            InputOrigin::File(path) => file.command(&[&path.to_string_lossy()]),
            InputOrigin::Text => file.command(&["-e", self.input().source.text()]),
        }
    }
}
