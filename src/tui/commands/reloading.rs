//! Building the open session's parser again: for another method, with other flags, or because its
//! files have changed. Each of the three starts a job, and ends in [`switch_session`].

use std::path::PathBuf;
use std::sync::Arc;

use super::replaying;
use crate::debugger::{GrammarFile, InputOrigin, ReplayFiles, Session, found_lexer};
use crate::engine::{Input, Parser};
use crate::files;
use crate::grammar::Transformation;
use crate::notation::Document;
use crate::repair::{RepairSettings, Strategy};
use crate::table::Method;
use crate::text::display::{count, visible};
use crate::text::{Diagnostic, Source};
use crate::tui::context::{Context, Request};
use crate::tui::dialog::Page;
use crate::tui::job::SessionResult;
use crate::util::progress::{Progress, WorkError, keep_refusal};

/// The notice for an input that has warnings.
pub const INPUT_NOTICE: &str = "There is a warning about the input: press W.";

/// A notice that names the lexer, if it was taken as the only one beside the grammar.
pub fn found_lexer_notice(document: &Document) -> Option<String> {
    let name = found_lexer(document)?.file_name()?.to_string_lossy();
    Some(format!("Tokens come from {}.", visible(&name)))
}

pub fn building_label(method: Method, k: usize) -> String {
    format!("Building the {} table", method.title(k))
}

/// A notice for a top-down parser that has conflicts, which a transformation may remove.
pub fn suggest_transforming(parser: &Parser) -> Option<String> {
    let table = &parser.table;
    (table.is_top_down() && !table.conflicts().is_empty())
        .then(|| format!("The grammar is not {}: press t to transform it.", table.title()))
}

/// What the session's input is made from, for another parser.
enum InputReader {
    Text(Arc<Source>),
    Replay(Box<GrammarFile>, ReplayFiles),
}

impl InputReader {
    fn of(session: &Session) -> Self {
        match &session.file.replay {
            Some(replay) if session.origin == InputOrigin::Replay => {
                Self::Replay(Box::new(session.file.clone()), replay.clone())
            }
            _ => Self::Text(Arc::clone(&session.input().source)),
        }
    }

    fn read(self, document: &Document, parser: &Arc<Parser>) -> Result<Arc<Input>, Diagnostic> {
        match self {
            Self::Text(source) => Ok(parser.read(source)),
            Self::Replay(file, replay) => file.read_replay(&replay, document, parser),
        }
    }
}

/// Goes on with another parser or input, at the same place and with the same breakpoints.
fn switch_session(
    parser: Arc<Parser>,
    input: Arc<Input>,
    settings: RepairSettings,
    notice: String,
    cx: &mut Context,
) {
    if !Arc::ptr_eq(&parser, cx.session.parser()) {
        cx.request(Request::ResetViews);
    }
    match cx.session.switch_to(parser, input, settings) {
        0 => cx.notify(notice),
        dropped => {
            let dropped = count(dropped, "breakpoint");
            cx.notify(format!("{notice} Dropped {dropped} on what is gone."));
        }
    }
    if cx.session.timeline.replay().is_some_and(|it| it.disagreement.is_some())
        && let Some(notice) = replaying::notice(cx)
    {
        cx.notify(notice);
    }
    cx.request(Request::SessionRebuilt);
}

// Another method.

/// Starts building the table of another method. `k` is ignored by a method that takes none.
pub fn switch_method(method: Method, k: usize, cx: &mut Context) {
    if method == Method::Ll && cx.session.timeline.settings().strategy == Strategy::Yacc {
        return cx.notify("Yacc's recovery works only bottom-up: press r, and choose another.");
    }
    let k = if method.takes_k() { k } else { 1 };
    if cx.session.origin == InputOrigin::Replay && (method == Method::Ll || k > 1) {
        return cx.notify("A replay needs an LR table with one token of lookahead.");
    }
    if cx.session.parser().is_glr() && (method == Method::Ll || k > 1) {
        return cx.notify("GLR needs an LR table with k = 1: it looks as far ahead as it must.");
    }
    let language = Arc::clone(&cx.session.parser().language);
    let max_states = cx.max_states();
    cx.start_job(&building_label(method, k), move |progress| {
        let parser = Parser::new(language, (method, k), max_states, progress);
        keep_refusal(parser).map(SessionResult::Rebuilt)
    });
}

pub fn finish_switching_method(parser: Result<Arc<Parser>, Diagnostic>, cx: &mut Context) {
    // A replay is read again, to be held against the new table.
    let with_input = |parser: Arc<Parser>| {
        let input = match InputReader::of(cx.session) {
            InputReader::Text(_) => Arc::clone(cx.session.input()),
            replay => replay.read(&cx.session.document, &parser)?,
        };
        Ok((parser, input))
    };
    let (parser, input) = match parser.and_then(with_input) {
        Ok(switched) => switched,
        Err(error) => return cx.open_dialog(Page::failure("The method is unchanged", &error)),
    };
    let table = &parser.table;
    cx.session.file.set_flag("method", table.method.name().to_owned());
    if table.k != cx.session.timeline.table().k {
        cx.session.file.set_flag("lookahead", table.k.to_string());
    }
    // The only dialog that stays open over a change of method is the one of transformations.
    let notice = match suggest_transforming(&parser) {
        Some(suggestion) if !cx.has_dialog => suggestion,
        _ => format!("Now under {}.", table.method.title(table.k)),
    };
    let settings = cx.session.timeline.settings().clone();
    switch_session(parser, input, settings, notice, cx);
}

// Other flags.

/// The flag whose change makes the grammar and the input be read again.
#[derive(Clone, Copy)]
enum ChangedFlag {
    Transformation,
    ScanModels,
}

/// The session's grammar and input, read with other flags.
pub struct Reread {
    changed: ChangedFlag,
    file: GrammarFile,
    document: Document,
    parser: Arc<Parser>,
    input: Arc<Input>,
}

/// Reads the grammar again, with a transformation if it was off, and without it if it was on.
pub fn toggle_transformation(toggled: Transformation, cx: &mut Context) {
    let applied = cx.session.transformations();
    let is_wanted = |transformation: &Transformation| {
        let is_applied = applied.contains(transformation);
        if *transformation == toggled { !is_applied } else { is_applied }
    };
    let mut file = cx.session.file.clone();
    file.overrides.transformations =
        Some(Transformation::ALL.into_iter().filter(is_wanted).collect());
    reread(file, ChangedFlag::Transformation, cx);
}

/// Scans the input again, with `list` as the value of `--scan-models`.
pub fn set_scan_models(list: String, cx: &mut Context) {
    let mut file = cx.session.file.clone();
    file.set_flag("scan-models", list);
    reread(file, ChangedFlag::ScanModels, cx);
}

/// Reads the texts of the session's grammar and input with the flags of `file`. No file changes.
fn reread(file: GrammarFile, changed: ChangedFlag, cx: &mut Context) {
    let grammar = Arc::clone(&cx.session.document.file);
    let reader = InputReader::of(cx.session);
    let max_states = cx.max_states();
    let read = move |progress: &Progress| {
        let document = file.read_from(&grammar)?;
        let parser = Parser::build(document.definition(), max_states, progress)?;
        let input = reader.read(&document, &parser)?;
        Ok(Box::new(Reread { changed, file, document, parser, input }))
    };
    let label = match changed {
        ChangedFlag::Transformation => "Transforming",
        ChangedFlag::ScanModels => "Scanning again",
    };
    cx.start_job(label, move |progress| keep_refusal(read(progress)).map(SessionResult::Reread));
}

pub fn finish_rereading(reread: Result<Box<Reread>, Diagnostic>, cx: &mut Context) {
    let Reread { changed, file, document, parser, input } = match reread {
        Ok(reread) => *reread,
        Err(error) => return cx.open_dialog(Page::failure("The grammar is unchanged", &error)),
    };
    let notice = match changed {
        ChangedFlag::Transformation => match document.all_warnings(&parser.language).len() {
            0 => "The Grammar view has the new rules. Your file is unchanged.".to_owned(),
            warnings => format!("{} about the new rules: press W.", count(warnings, "warning")),
        },
        ChangedFlag::ScanModels => {
            format!("The lexer now makes {}.", count(input.lexical_errors.len(), "correction"))
        }
    };
    let settings = document.settings.repair.clone();
    cx.session.file = file;
    cx.session.document = Arc::new(document);
    cx.session.has_unsaved_changes = true;
    switch_session(parser, input, settings, notice, cx);
}

// Changes on disk.

/// What a reload reads, and what it keeps of the session if a file is not read.
struct Reload {
    /// The grammar to read again, if any.
    grammar_file: Option<GrammarFile>,
    /// The input to read again, if any.
    input_path: Option<PathBuf>,
    has_grammar_changed: bool,
    is_input_in_lesson: bool,
    document: Arc<Document>,
    parser: Arc<Parser>,
    reader: InputReader,
    settings: RepairSettings,
}

/// The session's grammar and input, as they are on disk.
pub struct Reloaded {
    has_grammar_changed: bool,
    document: Arc<Document>,
    parser: Arc<Parser>,
    input: Arc<Input>,
    settings: RepairSettings,
}

impl Reload {
    fn run(self, max_states: usize, progress: &Progress) -> Result<Box<Reloaded>, WorkError> {
        let Self {
            has_grammar_changed, mut document, mut parser, mut reader, mut settings, ..
        } = self;
        if let Some(path) = &self.input_path {
            reader = InputReader::Text(files::read_input(path)?);
        }
        if let Some(file) = &self.grammar_file {
            document = Arc::new(file.read()?);
            parser = Parser::build(document.definition(), max_states, progress)?;
            settings = parser.language.settings.repair.clone();
            if self.is_input_in_lesson
                && let Some(in_lesson) = document.lesson_input()
            {
                reader = InputReader::Text(in_lesson);
            }
        }
        let input = reader.read(&document, &parser)?;
        Ok(Box::new(Reloaded { has_grammar_changed, document, parser, input, settings }))
    }
}

/// Polls the session's files, and starts the job that reads them again if one has changed.
pub fn reload_if_changed(cx: &mut Context) {
    let session = &*cx.session;
    // The input's file is of no interest while a typed input or an example is on show.
    let input_path = match &session.origin {
        InputOrigin::File(path) if cx.files.input_path.as_ref() == Some(path) => Some(path),
        _ => None,
    };
    let has_grammar_changed = cx.files.grammar.poll();
    let is_replay = session.origin == InputOrigin::Replay;
    let has_input_changed = (input_path.is_some() || is_replay) && cx.files.input.poll();
    if !has_grammar_changed && !has_input_changed {
        return;
    }

    let mut reload = Reload {
        grammar_file: None,
        input_path: None,
        has_grammar_changed,
        is_input_in_lesson: session.origin == InputOrigin::Lesson,
        document: Arc::clone(&session.document),
        parser: Arc::clone(session.parser()),
        reader: InputReader::of(session),
        settings: session.timeline.settings().clone(),
    };
    // A new log is shown as the program parsed it, whatever the user has tried on the old one.
    if is_replay {
        reload.settings = session.document.settings.repair.clone();
    }
    // After a failed reload, either file may have changed since it was last loaded.
    let has_failed = cx.files.load_error.is_some();
    if has_grammar_changed || (has_failed && session.file.path.is_file()) {
        reload.grammar_file = Some(session.file.clone());
    }
    if let Some(path) = input_path
        && (has_input_changed || (has_failed && path.is_file()))
    {
        reload.input_path = Some(path.clone());
    }
    let max_states = cx.max_states();
    cx.start_job("Reloading", move |progress| {
        keep_refusal(reload.run(max_states, progress)).map(SessionResult::Reloaded)
    });
}

pub fn finish_reloading(reloaded: Result<Box<Reloaded>, Diagnostic>, cx: &mut Context) {
    let Reloaded { has_grammar_changed, document, parser, input, settings } = match reloaded {
        Ok(reloaded) => *reloaded,
        Err(error) => {
            let title = "The edit does not load; the last good version stays";
            cx.request(Request::ReportReloadFailure(Page::failure(title, &error)));
            cx.files.load_error = Some(error);
            return;
        }
    };
    let notice = match document.all_warnings(&parser.language).len() {
        _ if !input.warnings.is_empty() => INPUT_NOTICE.to_owned(),
        _ if !has_grammar_changed && input.replay.is_some() => "Reloaded the log.".to_owned(),
        _ if !has_grammar_changed => "Reloaded the input.".to_owned(),
        0 => "Reloaded the grammar.".to_owned(),
        warnings => format!("Reloaded the grammar, with {}: press W.", count(warnings, "warning")),
    };
    let notice = match found_lexer_notice(&document) {
        Some(found) if has_grammar_changed => format!("{found} {notice}"),
        _ => notice,
    };
    cx.files.load_error = None;
    cx.session.file.keep_lexer_of(&document);
    cx.session.document = document;
    if (has_grammar_changed && cx.session.quiz.is_none()) || input.replay.is_some() {
        cx.session.stage = parser.language.settings.stage;
    }
    switch_session(parser, input, settings, notice, cx);
    // The file's remarks must not replace those that the user has typed and not saved.
    if has_grammar_changed && !cx.session.lesson.is_unsaved {
        cx.session.load_lesson();
    }
}
