//! A lesson in the debugger: which remarks hold, and the remarks that the user types.
//!
//! A remark on "step 9" makes sense only in the parse that it was written for. So the lesson keeps
//! a record of that parse, and such remarks are hidden while another is on show.

use std::sync::Arc;

use super::Session;
use crate::engine::Breakpoint;
use crate::grammar::Transformation;
use crate::notation::lesson::{Lesson, LessonFile, Remark, RemarkAnchor};
use crate::notation::{self, Document, Overrides};
use crate::optimize::Stage;
use crate::repair::{Model, RepairSettings};
use crate::table::Method;
use crate::text::Source;
use crate::text::display::count;

/// All that decides how the steps of a parse are numbered, except the method, which each remark
/// records for itself.
struct ParseSetup {
    input: Arc<Source>,
    repair: RepairSettings,
    scan_models: Vec<Model>,
    stage: Option<Stage>,
    transformations: Vec<Transformation>,
}

impl PartialEq for ParseSetup {
    fn eq(&self, other: &Self) -> bool {
        // Comparing the pointers first spares each frame a pass over a long input.
        (Arc::ptr_eq(&self.input, &other.input) || self.input.text() == other.input.text())
            && self.repair == other.repair
            && self.scan_models == other.scan_models
            && self.stage == other.stage
            && self.transformations == other.transformations
    }
}

/// The lesson that is open, or that the user is writing. Empty if there is neither.
#[derive(Default)]
pub struct LessonState {
    pub title: String,
    about: String,
    /// Every remark, shown or hidden. Each that is on a step of the parser names its method.
    pub remarks: Vec<Remark>,
    /// The parse that the remarks were written for.
    setup: Option<ParseSetup>,
    /// Whether a remark was typed or changed since the lesson was last saved.
    pub is_unsaved: bool,
}

fn is_on_parser_step(anchor: RemarkAnchor) -> bool {
    matches!(anchor, RemarkAnchor::Step(_) | RemarkAnchor::End)
}

impl Session {
    fn method_and_k(&self) -> (Method, usize) {
        let table = self.timeline.table();
        (table.method, table.k)
    }

    fn parse_setup(&self) -> ParseSetup {
        ParseSetup {
            input: Arc::clone(&self.input().source),
            repair: self.timeline.settings().clone(),
            scan_models: self.parser().language.settings.scan_models.clone(),
            stage: self.stage,
            transformations: self.transformations().to_vec(),
        }
    }

    /// Takes the remarks from the lesson that the grammar came in, if it came in one.
    pub fn load_lesson(&mut self) {
        let Some(Lesson { title, about, mut remarks, input, .. }) = self.document.lesson.clone()
        else {
            return;
        };
        // Flags may have changed the parse, so the file is read again without them. If it cannot
        // be read that way, the document with the flags stands in.
        let without_flags = notation::read(&self.document.file, &Overrides::default());
        let Document { settings, overrides, .. } = without_flags.as_ref().unwrap_or(&self.document);
        for remark in &mut remarks {
            if is_on_parser_step(remark.anchor) && remark.method.is_none() {
                remark.method = Some((settings.method, settings.k));
            }
        }
        let setup = ParseSetup {
            input: input.unwrap_or_else(|| Source::new("", "")),
            repair: settings.repair.clone(),
            scan_models: settings.scan_models.clone(),
            stage: settings.stage,
            transformations: overrides.transformations.clone().unwrap_or_default(),
        };
        self.lesson = LessonState { title, about, remarks, setup: Some(setup), is_unsaved: false };
    }

    fn has_setup_of_lesson(&self) -> bool {
        self.lesson.setup.as_ref().is_some_and(|setup| *setup == self.parse_setup())
    }

    /// Whether the parse on show is still the one that the remarks were written for.
    pub fn is_parse_of_lesson(&self) -> bool {
        !self.timeline.has_user_choices() && self.has_setup_of_lesson()
    }

    /// The remarks that hold for the parse on show.
    pub fn visible_remarks(&self) -> impl Iterator<Item = &Remark> {
        let is_parse_of_lesson = self.is_parse_of_lesson();
        let method = self.method_and_k();
        self.lesson.remarks.iter().filter(move |remark| {
            let holds_in_any_parse =
                matches!(remark.anchor, RemarkAnchor::View(_) | RemarkAnchor::Stage(_));
            remark.method.is_none_or(|it| it == method)
                && (is_parse_of_lesson || holds_in_any_parse)
        })
    }

    /// The remark to show at `anchor`. One for the method in use is preferred to a general one.
    pub fn remark_at(&self, anchor: RemarkAnchor) -> Option<&Remark> {
        self.visible_remarks()
            .filter(|remark| remark.anchor == anchor)
            .max_by_key(|remark| remark.method.is_some())
    }

    /// The anchor of a remark on the moment on show.
    pub fn step_anchor(&self) -> RemarkAnchor {
        if self.is_at_end() { RemarkAnchor::End } else { RemarkAnchor::Step(self.moment + 1) }
    }

    /// A remark that lies past the last step or token, so that no student can reach it.
    pub fn unreachable_remark(&self) -> Option<&Remark> {
        self.visible_remarks().find(|remark| match remark.anchor {
            RemarkAnchor::Step(step) => {
                self.timeline.is_complete() && step > self.timeline.step_count()
            }
            RemarkAnchor::Scan { token, .. } => token > self.input().tokens.len(),
            _ => false,
        })
    }

    /// Where continuing stops: at the breakpoints, and at the steps that have a remark.
    pub fn continue_stops(&self) -> Vec<Breakpoint> {
        let mut stops = self.breakpoints.clone();
        if let Some(disagreement) = self.timeline.replay().and_then(|it| it.disagreement) {
            stops.push(Breakpoint::Step(disagreement.moment + 1));
        }
        for remark in self.visible_remarks() {
            if let RemarkAnchor::Step(step) = remark.anchor {
                stops.push(Breakpoint::Step(step));
            }
        }
        stops
    }

    /// What a teacher should know about hidden remarks before adding to them, or saving them.
    pub fn hidden_remarks_warning(&self) -> Option<String> {
        let on_steps: Vec<&Remark> =
            self.lesson.remarks.iter().filter(|it| is_on_parser_step(it.anchor)).collect();
        let (method, k) = on_steps.first()?.method?;
        if !self.has_setup_of_lesson() {
            let remarks = count(on_steps.len(), "remark");
            Some(format!("{remarks} on another parse will now show on this one."))
        } else if on_steps.iter().all(|remark| remark.method != Some(self.method_and_k())) {
            Some(format!("The earlier remarks on steps show only under {}.", method.title(k)))
        } else {
            None
        }
    }

    /// The text that a remark typed at `anchor` would replace, even if that text is hidden.
    pub fn remark_text(&self, anchor: RemarkAnchor) -> String {
        let method = self.method_and_k();
        let remarks = self.lesson.remarks.iter().filter(|remark| remark.applies_to(anchor, method));
        remarks.map(|remark| remark.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// Replaces the remark at `anchor`, or removes it if `text` is empty. The parse on show becomes
    /// the lesson's.
    pub fn set_remark(&mut self, anchor: RemarkAnchor, text: &str) {
        let method = self.method_and_k();
        self.lesson.remarks.retain(|remark| !remark.applies_to(anchor, method));
        if !text.is_empty() {
            let method = if is_on_parser_step(anchor) { Some(method) } else { None };
            self.lesson.remarks.push(Remark { anchor, method, text: text.to_owned() });
        }
        self.lesson.setup = Some(self.parse_setup());
        self.lesson.is_unsaved = true;
    }

    /// The text of a lesson file that opens this session again.
    pub fn lesson_text(&self) -> String {
        let document = &self.document;
        let mut overrides = document.overrides.clone();
        overrides.flags.clone_from(&self.file.overrides.flags);

        // In a file, a remark on a step that names no method is for the lesson's own.
        let mut remarks = self.lesson.remarks.clone();
        for remark in &mut remarks {
            if is_on_parser_step(remark.anchor) && remark.method == Some(self.method_and_k()) {
                remark.method = None;
            }
        }
        let lesson = Lesson {
            title: self.lesson.title.clone(),
            about: self.lesson.about.clone(),
            input: Some(Arc::clone(&self.input().source)),
            breakpoints: self.written_breakpoints().map(|it| Source::new("", it).whole()).collect(),
            comments: document.lesson.iter().flat_map(|it| it.comments.clone()).collect(),
            is_quiz: self.quiz.is_some(),
            remarks,
        };
        LessonFile { lesson: &lesson, grammar: &document.grammar_source, overrides: &overrides }
            .to_string()
    }
}
