//! Files that the debugger writes: lessons and handouts. None is replaced unless the user says so twice.

use std::io;
use std::path::PathBuf;

use crate::engine::Timeline;
use crate::files::{self, examples};
use crate::grammar::{LookaheadBudget, Rounds};
use crate::report::export::{self, Markup, Tree};
use crate::report::sets::SetWords;
use crate::report::{Glyphs, Narrator};
use crate::text::Diagnostic;
use crate::tui::app::{App, Request};
use crate::tui::dialog::{Kind, Question};
use crate::tui::session::Session;
use crate::tui::worker::Job;
use crate::util::progress::{Progress, WorkError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Lesson,
    Table(Markup),
    Sets(Markup),
    Trace(Markup),
    Automaton,
    TreeAsDot,
    TreeAsLatex,
}

const LATEX: Markup = Markup::Latex { standalone: true };

impl Output {
    pub const HANDOUTS: [Output; 12] = [
        Output::Table(Markup::Markdown),
        Output::Table(LATEX),
        Output::Table(Markup::Csv),
        Output::Sets(Markup::Markdown),
        Output::Sets(LATEX),
        Output::Sets(Markup::Csv),
        Output::Trace(Markup::Markdown),
        Output::Trace(LATEX),
        Output::Trace(Markup::Csv),
        Output::Automaton,
        Output::TreeAsDot,
        Output::TreeAsLatex,
    ];

    /// What it holds, its format, and the ending of its file.
    pub fn words(self) -> (&'static str, &'static str, &'static str) {
        let (subject, markup) = match self {
            Output::Lesson => return ("lesson", "text", "lesson"),
            Output::Automaton => return ("automaton", "DOT", "dot"),
            Output::TreeAsDot => return ("tree", "DOT", "dot"),
            Output::TreeAsLatex => ("tree", LATEX),
            Output::Table(markup) => ("table", markup),
            Output::Sets(markup) => ("sets", markup),
            Output::Trace(markup) => ("trace", markup),
        };
        match markup {
            Markup::Markdown => (subject, "Markdown", "md"),
            Markup::Latex { .. } => (subject, "a LaTeX document", "tex"),
            Markup::Csv => (subject, "CSV", "csv"),
        }
    }

    fn handout(
        self,
        mut timeline: Timeline,
        k: usize,
        glyphs: &'static Glyphs,
        progress: &Progress,
    ) -> Result<Vec<u8>, WorkError> {
        if matches!(self, Output::Trace(_) | Output::TreeAsDot | Output::TreeAsLatex) {
            timeline.complete(progress)?;
        }
        let (mut out, narrator, table) =
            (Vec::new(), Narrator::new(&timeline, glyphs), timeline.table());
        let (names, tree) = (narrator.names, || Tree::new(narrator, timeline.made()));
        let written = match self {
            Output::Table(markup) => export::table(&mut out, markup, names, table),
            Output::Sets(markup) => {
                let rounds =
                    Rounds::new(names.grammar, &LookaheadBudget::new(names.grammar, k, progress)?)?;
                export::sets(&mut out, markup, SetWords { names, rounds: &rounds })
            }
            Output::Trace(markup) => export::trace(&mut out, markup, narrator, &[]),
            Output::Automaton => export::dot::check(table)
                .map(|()| export::dot::automaton(&mut out, names, table))?,
            Output::TreeAsDot => tree().dot(&mut out),
            Output::TreeAsLatex => tree().picture()?.latex(&mut out, true),
            Output::Lesson => Ok(()),
        };
        written.map(|()| out).map_err(|error| Diagnostic::error(error.to_string()).into())
    }
}

/// A file that is ready to be written.
pub struct Saving {
    output: Output,
    path: PathBuf,
    bytes: Vec<u8>,
    may_replace: bool,
}

impl Session {
    fn file_name(&self, output: Output) -> String {
        let (path, (subject, _, ending)) = (&self.file.path, output.words());
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let stem = Some(stem.trim_start_matches(examples::PREFIX))
            .filter(|&it| it != "-")
            .unwrap_or("grammar");
        match output {
            Output::Lesson if self.document.lesson.is_some() && path.is_file() => {
                path.display().to_string()
            }
            Output::Lesson => format!("{stem}.{ending}"),
            _ => format!("{stem}-{subject}.{ending}"),
        }
    }
}

impl App {
    pub fn ask_for_file(&mut self, output: Output) {
        if let Some(name) = self.session.as_ref().map(|session| session.file_name(output)) {
            self.dialogs.clear();
            self.ask(Question::File { output, may_replace: false }, &name);
        }
    }

    /// The prompt stays until the file is written.
    pub fn save(&mut self, output: Output, name: &str, may_replace: bool) {
        let (Some(session), glyphs) = (&self.session, self.look.glyphs) else { return };
        let home =
            name.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        let path = home.unwrap_or_else(|| name.into());
        let request = move |bytes| Some(Request::Save(Saving { output, path, bytes, may_replace }));
        if output == Output::Lesson {
            self.request = request(session.lesson().into_bytes());
            return;
        }
        let (timeline, k) =
            (session.timeline.with_picks(session.timeline.picks().to_vec()), session.study.k);
        let work = move |progress: &Progress| output.handout(timeline, k, glyphs, progress);
        self.job = Some(Job::start("Exporting".to_owned(), work, |app, made| match made {
            Ok(bytes) => app.request = request(bytes),
            Err(error) => app.refuse_file(error.brief(), false),
        }));
    }

    fn refuse_file(&mut self, fault: String, exists: bool) {
        if let Some(Kind::Prompt(prompt)) = self.dialogs.last_mut().map(|it| &mut it.kind)
            && let Question::File { may_replace, .. } = &mut prompt.question
        {
            (*may_replace, prompt.fault) = (exists, Some(fault));
        }
    }

    pub fn write(&mut self, Saving { output, path, bytes, may_replace }: Saving) {
        match files::write(&path, &bytes, may_replace) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                self.refuse_file(
                    "That file exists. Press Enter again to replace it, or change the name."
                        .to_owned(),
                    true,
                );
            }
            Err(error) => self.refuse_file(format!("Cannot write that file: {error}."), false),
            Ok(()) => {
                self.dialogs.clear();
                self.notice =
                    Some(format!("Saved the {} in {}.", output.words().0, path.display()));
                if let Some(session) = self.session.as_mut().filter(|_| output == Output::Lesson) {
                    (session.is_changed, session.guide.is_unsaved) = (false, false);
                }
            }
        }
    }
}
