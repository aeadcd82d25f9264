//! Opening a grammar, building another table, and reloading what changes on disk.

use std::path::PathBuf;
use std::sync::Arc;

use crate::engine::{Breakpoint, Input, Parser, Timeline};
use crate::files::examples::Entry;
use crate::files::{self, GrammarFile};
use crate::grammar::Transformation;
use crate::notation::Document;
use crate::notation::breakpoints;
use crate::repair::{RepairSettings, Strategy};
use crate::table::Method;
use crate::text::display::count;
use crate::text::{Diagnostic, Place, Source};
use crate::tui::app::{App, Exit, Request};
use crate::tui::dialog::{Kind, pages};
use crate::tui::selection::{Pane, Target, View};
use crate::tui::session::{InputOrigin, Session};
use crate::tui::study::Study;
use crate::tui::watch::Watch;
use crate::tui::worker::Job;
use crate::util::progress::Progress;

/// What the debugger opens.
pub struct Start {
    pub file: GrammarFile,
    pub document: Document,
    pub origin: InputOrigin,
    pub source: Arc<Source>,
    /// The values of `--break`.
    pub breakpoints: Vec<Place>,
}

#[derive(Debug, Default)]
pub struct Files {
    grammar: Watch,
    input: Watch,
    /// The file that `input` watches.
    input_path: Option<PathBuf>,
    /// Why the files as they now are do not load.
    pub fault: Option<Diagnostic>,
}

fn building(method: Method, k: usize) -> String {
    format!("Building the {} table", method.title(k))
}

/// What to say of a grammar on which a top-down parser must guess.
fn offer_of_transformations(parser: &Parser) -> Option<String> {
    let table = &parser.table;
    (table.is_top_down() && !table.conflicts().is_empty())
        .then(|| format!("The grammar is not {}: press t to transform it.", table.title()))
}

impl App {
    pub fn load(&mut self, start: Start) {
        let Start { file, document, origin, source, mut breakpoints } = start;
        breakpoints.extend(document.lesson.iter().flat_map(|it| it.breakpoints.clone()));
        let (label, max_states) =
            (building(document.settings.method, document.settings.k), self.max_states);
        let watch = Watch::new(file.paths());
        let work = move |progress: &Progress| {
            let parser = Parser::open(document.definition(), max_states, progress)?;
            let breakpoints = breakpoints::read_all(&breakpoints, &parser)?;
            Ok((parser.language.scan(source), document, parser, breakpoints))
        };
        self.job = Some(Job::start(label, work, move |app, loaded| match loaded {
            Ok((input, document, parser, breakpoints)) => {
                let mut session = Session::new(file, Arc::new(document), origin, parser, input);
                session.add_breakpoints(breakpoints);
                session.follow_lesson();
                app.files = Files { grammar: watch, ..Files::default() };
                app.begin(session);
            }
            Err(error) if app.session.is_none() => {
                app.request = Some(Request::Exit(Exit::Failed(error)))
            }
            Err(error) => app.open_dialog(Kind::Page(pages::failure("Cannot open this", &error))),
        }));
    }

    fn begin(&mut self, session: Session) {
        let warnings = session.document.all_warnings(&session.parser().language).len()
            + session.parser().warnings.len();
        self.notice = (warnings > 0)
            .then(|| format!("{} about the grammar: press W.", count(warnings, "warning")))
            .or_else(|| offer_of_transformations(session.parser()));
        let asks = session.origin == InputOrigin::Missing;
        let lesson = session.document.lesson.as_ref();
        let is_quiz = self.quizzes || lesson.is_some_and(|it| it.is_quiz);
        self.left.extend(self.session.replace(session).iter().flat_map(Session::keepsakes));
        self.dialogs.clear();
        self.history.clear();
        self.set_view(View::Parse);
        self.watch_input();
        if is_quiz {
            self.toggle_quiz();
        }
        if asks {
            self.open_input();
        }
    }

    pub fn open_entry(&mut self, entry: &Entry) {
        let start = entry.file.read().and_then(|document| {
            let (origin, source) = match &entry.input {
                Some(path) => (InputOrigin::File(path.clone()), files::read_input(path)?),
                None => (
                    InputOrigin::Lesson,
                    document.lesson_input().unwrap_or_else(|| files::inline_input("")),
                ),
            };
            Ok(Start {
                file: entry.file.clone(),
                document,
                origin,
                source,
                breakpoints: Vec::new(),
            })
        });
        match start {
            Ok(start) => self.load(start),
            Err(error) => self.notice = Some(error.brief()),
        }
    }

    pub fn switch_method(&mut self, method: Method, k: usize) {
        let Some(session) = &self.session else { return };
        if method == Method::Ll && session.timeline.settings().strategy == Strategy::Yacc {
            return self.say("Yacc's recovery works only bottom-up: press r, and choose another.");
        }
        let (language, max_states) = (Arc::clone(&session.parser().language), self.max_states);
        let k = if method.takes_k() { k } else { 1 };
        let work =
            move |progress: &Progress| Parser::new(language, (method, k), max_states, progress);
        self.job = Some(Job::start(building(method, k), work, move |app, built| {
            let Some(session) = &mut app.session else { return };
            match built {
                Ok(parser) => {
                    session.file.set_flag("method", method.name().to_owned());
                    if k != session.timeline.table().k {
                        session.file.set_flag("lookahead", k.to_string());
                    }
                    let (input, settings) =
                        (Arc::clone(session.input()), session.timeline.settings().clone());
                    let offer =
                        offer_of_transformations(&parser).filter(|_| app.dialogs.is_empty());
                    app.adopt(
                        parser,
                        input,
                        settings,
                        offer.unwrap_or(format!("Now under {}.", method.title(k))),
                    );
                }
                Err(error) => {
                    app.open_dialog(Kind::Page(pages::failure("The method is unchanged", &error)))
                }
            }
        }));
    }

    /// Reads the grammar again, with a transformation or without it.
    pub fn toggle_transformation(&mut self, transformation: Transformation) {
        let Some(session) = &self.session else { return };
        let (mut file, was) = (session.file.clone(), session.transformations());
        let is_wanted = |it: &Transformation| was.contains(it) != (*it == transformation);
        file.overrides.transformations =
            Some(Transformation::ALL.into_iter().filter(is_wanted).collect());
        self.read_again(file, "Transforming", |warnings, _| match warnings {
            0 => "The Grammar view has the new rules. Your file is unchanged.".to_owned(),
            n => format!("{} about the new rules: press W.", count(n, "warning")),
        });
    }

    pub fn set_scan_models(&mut self, list: String) {
        let Some(mut file) = self.session.as_ref().map(|it| it.file.clone()) else { return };
        file.set_flag("scan-models", list);
        self.read_again(file, "Scanning again", |_, input| {
            format!("The lexer now makes {}.", count(input.lexical_errors.len(), "correction"))
        });
    }

    /// Reads the same grammar and input with other flags. No file changes.
    fn read_again(&mut self, file: GrammarFile, label: &str, news: fn(usize, &Input) -> String) {
        let (Some(session), max_states) = (&self.session, self.max_states) else { return };
        let (grammar, source) =
            (Arc::clone(&session.document.file), Arc::clone(&session.input().source));
        let work = move |progress: &Progress| {
            let document = file.read_from(&grammar)?;
            let parser = Parser::open(document.definition(), max_states, progress)?;
            Ok((parser.language.scan(source), document, parser, file))
        };
        self.job = Some(Job::start(label.to_owned(), work, move |app, loaded| {
            match (loaded, &mut app.session) {
                (Ok((input, document, parser, file)), Some(session)) => {
                    (session.file, session.is_changed) = (file, true);
                    let news = news(document.all_warnings(&parser.language).len(), &input);
                    let settings = document.settings.repair.clone();
                    session.document = Arc::new(document);
                    app.adopt(parser, input, settings, news);
                }
                (Ok(_), None) => {}
                (Err(error), _) => {
                    app.open_dialog(Kind::Page(pages::failure("The grammar is unchanged", &error)))
                }
            }
        }));
    }

    /// Goes on with another parser or input, at the same place and with the same breakpoints.
    fn adopt(
        &mut self,
        parser: Arc<Parser>,
        input: Arc<Input>,
        settings: RepairSettings,
        news: String,
    ) {
        let Some(session) = &mut self.session else { return };
        let carried = session.breakpoints.iter().map(|it| it.carried(session.parser(), &parser));
        let carried: Vec<Option<Breakpoint>> = carried.collect();
        session.breakpoints.clear();
        session.add_breakpoints(carried.iter().flatten().copied());
        self.notice = Some(match carried.iter().filter(|it| it.is_none()).count() {
            0 => news,
            lost => format!("{news} Dropped {} on what is gone.", count(lost, "breakpoint")),
        });
        let place = session.place().after_edit(session.input().source.text(), input.source.text());
        if !Arc::ptr_eq(&parser, session.parser()) {
            session.study = Study::new(parser.table.k);
        }
        session.show(Timeline::new(parser, input, settings), place);
        // States and rules have other numbers now.
        self.history.clear();
        self.dialogs.retain(|dialog| dialog.kind.outlives_parser());
        self.refresh_dialog();
        self.keep_view_if_offered();
    }

    pub fn keep_view_if_offered(&mut self) {
        let is_offered = |it: &Session| it.views(self.view).contains(&self.view);
        self.set_view(if self.session.as_ref().is_some_and(is_offered) {
            self.view
        } else {
            View::Parse
        });
    }

    /// Keeps the watch on the file that the input comes from, if it comes from one.
    fn watch_input(&mut self) {
        let path = self.session.as_ref().and_then(|session| match &session.origin {
            InputOrigin::File(path) => Some(path),
            InputOrigin::Missing | InputOrigin::Lesson | InputOrigin::Text => None,
        });
        if path.is_some() && path != self.files.input_path.as_ref() {
            self.files.input = Watch::new(path.into_iter().cloned().collect());
            self.files.input_path = path.cloned();
        }
    }

    /// Tells whether a reload has begun.
    pub fn reload_if_changed(&mut self) -> bool {
        let Some(session) = &self.session else { return false };
        let path = self
            .files
            .input_path
            .clone()
            .filter(|path| session.origin == InputOrigin::File(path.clone()));
        let (new_grammar, new_input) =
            (self.files.grammar.has_changed(), path.is_some() && self.files.input.has_changed());
        if !new_grammar && !new_input {
            return false;
        }
        // After a fault, either file may have changed since it was last loaded.
        let both = self.files.fault.is_some();
        let file =
            (new_grammar || both && session.file.path.is_file()).then(|| session.file.clone());
        let path = path.filter(|path| new_input || both && path.is_file());
        let (parser, source) = (Arc::clone(session.parser()), Arc::clone(&session.input().source));
        let (settings, max_states) = (session.timeline.settings().clone(), self.max_states);
        let document = Arc::clone(&session.document);
        let is_lessons = session.origin == InputOrigin::Lesson;
        let work = move |progress: &Progress| {
            let source = path.map_or(Ok(source), |path| files::read_input(&path))?;
            let Some(file) = file else {
                return Ok((parser.language.scan(source), document, parser, settings));
            };
            let document = Arc::new(file.read()?);
            let parser = Parser::open(document.definition(), max_states, progress)?;
            let settings = parser.language.settings.repair.clone();
            let source = document.lesson_input().filter(|_| is_lessons).unwrap_or(source);
            Ok((parser.language.scan(source), document, parser, settings))
        };
        self.job =
            Some(Job::start("Reloading".to_owned(), work, move |app, loaded| match loaded {
                Ok((input, document, parser, settings)) => {
                    app.files.fault = None;
                    let news = match (new_grammar, document.all_warnings(&parser.language).len()) {
                        (false, _) => "Reloaded the input.".to_owned(),
                        (true, 0) => "Reloaded the grammar.".to_owned(),
                        (true, n) => {
                            format!("Reloaded the grammar, with {}: press W.", count(n, "warning"))
                        }
                    };
                    if let Some(session) = &mut app.session {
                        session.document = document;
                    }
                    if let Some(session) =
                        app.session.as_mut().filter(|it| new_grammar && it.quiz.is_none())
                    {
                        session.stage = parser.language.settings.stage;
                    }
                    app.adopt(parser, input, settings, news);
                    if let Some(session) =
                        app.session.as_mut().filter(|it| new_grammar && !it.guide.is_unsaved)
                    {
                        session.follow_lesson();
                    }
                }
                Err(error) => {
                    app.dialogs.retain(|dialog| dialog.kind.outlives_parser());
                    if app.dialogs.is_empty() {
                        let title = "The edit does not load; the last good version stays";
                        app.open_dialog(Kind::Page(pages::failure(title, &error)));
                    }
                    app.files.fault = Some(error);
                }
            }));
        true
    }

    /// Opens the fault if there is one; the input, if its source is selected; or else the rule.
    pub fn edit_rule(&mut self) {
        let target = self.target();
        let Some(session) = &self.session else { return };
        let (grammar, tape) = (session.timeline.grammar(), session.timeline.tape());
        let place = match (self.files.fault.as_ref().and_then(|it| it.place.clone()), target) {
            (Some(place), _) => place,
            (None, Some(Target::Source(at))) if self.selection.pane == Pane::Source => {
                tape.input.source.place(tape.token(at).span)
            }
            (None, target) if matches!(self.view, View::Scan | View::Lexer) => {
                let Some(place) = session.token_rule_place(target) else {
                    return self.say("Select an item of a rule that a file defines.");
                };
                place
            }
            (None, target) => {
                let rule = session.rule_of(target.unwrap_or(Target::Moment(session.moment)));
                grammar.place(grammar.rules[rule].span)
            }
        };
        let input = self.files.input_path.iter().cloned();
        let named =
            |path: &PathBuf| path.display().to_string() == place.source.name() && path.is_file();
        match session.file.paths().into_iter().chain(input).find(named) {
            Some(path) => {
                self.request = Some(Request::Edit(path, place.source.line(place.span.start)))
            }
            None => {
                self.notice =
                    Some("This does not come from a file, so it cannot be edited.".to_owned())
            }
        }
    }

    pub fn edited(&mut self, result: Result<(), String>) {
        self.notice = result.err().map(|cause| format!("No edit: {cause}."));
    }
}
