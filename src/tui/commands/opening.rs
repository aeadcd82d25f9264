//! Opening a grammar and an input as a new session.

use std::sync::Arc;

use super::{quiz, reloading, replaying};
use crate::debugger::{GrammarFile, InputOrigin, Session};
use crate::engine::{Breakpoint, Input, Parser};
use crate::files::{self, examples::MenuEntry};
use crate::notation::{Document, breakpoints};
use crate::text::display::count;
use crate::text::{Diagnostic, Place, Source};
use crate::tui::context::Context;
use crate::tui::dialog::InputDialog;
use crate::tui::job::{Job, JobResult};
use crate::tui::shared::Shared;
use crate::tui::watch::{Watch, WatchedFiles};
use crate::util::progress::{Progress, WorkError, keep_refusal};

/// What the debugger opens: files that are read, but have no table yet.
pub struct Start {
    pub file: GrammarFile,
    pub document: Document,
    pub origin: InputOrigin,
    /// The text of the input, which is empty for a replay.
    pub source: Arc<Source>,
    /// The values of `--break`.
    pub breakpoints: Vec<Place>,
}

/// A [`Start`] with its table built and its input scanned.
pub struct Opened {
    file: GrammarFile,
    document: Document,
    origin: InputOrigin,
    parser: Arc<Parser>,
    input: Arc<Input>,
    breakpoints: Vec<Breakpoint>,
    grammar_watch: Watch,
}

impl Opened {
    fn build(
        start: Start,
        grammar_watch: Watch,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Box<Self>, WorkError> {
        let Start { mut file, document, origin, source, breakpoints: mut written } = start;
        if let Some(lesson) = &document.lesson {
            written.extend(lesson.breakpoints.iter().cloned());
        }
        file.keep_lexer_of(&document);
        let parser = Parser::build(document.definition(), max_states, progress)?;
        let breakpoints = breakpoints::read_all(&written, &parser)?;
        let input = match &file.replay {
            Some(replay) => file.read_replay(replay, &document, &parser)?,
            None => parser.read(source),
        };
        Ok(Box::new(Self { file, document, origin, parser, input, breakpoints, grammar_watch }))
    }

    /// The session, and a watch on the files that it was read from.
    pub fn into_session(self) -> (Session, WatchedFiles) {
        let mut files = WatchedFiles { grammar: self.grammar_watch, ..WatchedFiles::default() };
        if let InputOrigin::File(path) = &self.origin {
            files.input = Watch::new(vec![path.clone()]);
            files.input_path = Some(path.clone());
        }
        if let Some(replay) = &self.file.replay {
            files.input_path = replay.input_path().cloned();
            let paths = [replay.log.path.clone()].into_iter().chain(files.input_path.clone());
            files.input = Watch::new(paths.collect());
        }
        let document = Arc::new(self.document);
        let mut session = Session::new(self.file, document, self.origin, self.parser, self.input);
        session.add_breakpoints(self.breakpoints);
        session.load_lesson();
        (session, files)
    }
}

/// Starts the job that builds the table for a new session.
pub fn open(start: Start, shared: &mut Shared) {
    let settings = &start.document.settings;
    let label = reloading::building_label(settings.method, settings.k);
    let max_states = shared.options.max_states;
    // The watch starts here, so that an edit made during a long build is not missed.
    let watch = Watch::of_grammar(&start.file);
    shared.job = Some(Job::start(&label, move |progress| {
        keep_refusal(Opened::build(start, watch, max_states, progress)).map(JobResult::Opened)
    }));
}

/// Opens a lesson or an example of the menu.
pub fn open_entry(entry: &MenuEntry, shared: &mut Shared) {
    match read_entry(entry) {
        Ok(start) => open(start, shared),
        Err(error) => shared.notify(error.brief()),
    }
}

fn read_entry(entry: &MenuEntry) -> Result<Start, Diagnostic> {
    let document = entry.file.read()?;
    let (origin, source) = match &entry.input {
        Some(path) => (InputOrigin::File(path.clone()), files::read_input(path)?),
        None => {
            let source = document.lesson_input().unwrap_or_else(|| files::inline_input(""));
            (InputOrigin::Lesson, source)
        }
    };
    Ok(Start { file: entry.file.clone(), document, origin, source, breakpoints: Vec::new() })
}

/// Does what a new session starts with: a word on the grammar, the quiz, and asking for an input.
pub fn begin_session(cx: &mut Context) {
    let parser = cx.session.parser();
    let warnings = cx.session.document.all_warnings(&parser.language).len() + parser.warnings.len();
    cx.shared.notice = match warnings {
        _ if !cx.session.input().warnings.is_empty() => Some(reloading::INPUT_NOTICE.to_owned()),
        0 => reloading::suggest_transforming(parser),
        _ => Some(format!("{} about the grammar: press W.", count(warnings, "warning"))),
    };
    if let Some(found) = reloading::found_lexer_notice(&cx.session.document) {
        let others = cx.shared.notice.take().unwrap_or_default();
        cx.notify(format!("{found} {others}").trim_end().to_owned());
    }
    if let Some(notice) = replaying::notice(cx) {
        cx.notify(notice);
    }
    let is_quiz_lesson = cx.session.document.lesson.as_ref().is_some_and(|lesson| lesson.is_quiz);
    if cx.shared.options.starts_as_quiz || is_quiz_lesson {
        quiz::toggle(cx);
    }
    if cx.session.origin == InputOrigin::Missing {
        InputDialog::open(cx);
    }
}
