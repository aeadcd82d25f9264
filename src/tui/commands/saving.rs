//! The files that the debugger writes: lessons and handouts. No file is replaced unless the user
//! says so twice.

use std::io;
use std::path::PathBuf;

use anyhow::Context as _;

use crate::engine::Timeline;
use crate::files;
use crate::grammar::{LookaheadBudget, Rounds};
use crate::report::export::{self, ExportTree, Markup};
use crate::report::sets::SetWording;
use crate::report::{Glyphs, Narrator};
use crate::text::Diagnostic;
use crate::tui::context::{Context, Request};
use crate::tui::job::SessionResult;
use crate::tui::shared::IoRequest;
use crate::util::progress::{Progress, keep_refusal};

const LATEX: Markup = Markup::Latex { standalone: true };

/// Something to export, in one format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handout {
    Table(Markup),
    Sets(Markup),
    Trace(Markup),
    Automaton,
    TreeAsDot,
    TreeAsLatex,
}

/// A file format, as the dialogs name it.
pub struct FileType {
    pub name: &'static str,
    pub extension: &'static str,
}

impl Handout {
    pub const ALL: [Handout; 12] = [
        Handout::Table(Markup::Markdown),
        Handout::Table(LATEX),
        Handout::Table(Markup::Csv),
        Handout::Sets(Markup::Markdown),
        Handout::Sets(LATEX),
        Handout::Sets(Markup::Csv),
        Handout::Trace(Markup::Markdown),
        Handout::Trace(LATEX),
        Handout::Trace(Markup::Csv),
        Handout::Automaton,
        Handout::TreeAsDot,
        Handout::TreeAsLatex,
    ];

    /// What the handout holds, in one word.
    pub fn subject(self) -> &'static str {
        match self {
            Handout::Table(_) => "table",
            Handout::Sets(_) => "sets",
            Handout::Trace(_) => "trace",
            Handout::Automaton => "automaton",
            Handout::TreeAsDot | Handout::TreeAsLatex => "tree",
        }
    }

    pub fn format(self) -> FileType {
        let markup = match self {
            Handout::Table(markup) | Handout::Sets(markup) | Handout::Trace(markup) => markup,
            Handout::TreeAsLatex => LATEX,
            Handout::Automaton | Handout::TreeAsDot => {
                return FileType { name: "DOT", extension: "dot" };
            }
        };
        match markup {
            Markup::Markdown => FileType { name: "Markdown", extension: "md" },
            Markup::Latex { .. } => FileType { name: "a LaTeX document", extension: "tex" },
            Markup::Csv => FileType { name: "CSV", extension: "csv" },
        }
    }

    /// The contents of the handout's file. `k` is the length of the strings in the sets. A refusal
    /// is a [`Diagnostic`] inside the error.
    fn render(
        self,
        mut timeline: Timeline,
        k: usize,
        glyphs: &'static Glyphs,
        progress: &Progress,
    ) -> anyhow::Result<Vec<u8>> {
        if matches!(self, Handout::Trace(_) | Handout::TreeAsDot | Handout::TreeAsLatex) {
            keep_refusal(timeline.run_to_end(progress))??;
        }
        let narrator = Narrator::new(&timeline, glyphs);
        let names = narrator.names;
        let table = timeline.table();
        let mut out = Vec::new();
        match self {
            Handout::Table(markup) => export::table(&mut out, markup, names, table)?,
            Handout::Sets(markup) => {
                let find_sets = || {
                    Rounds::new(names.grammar, &LookaheadBudget::new(names.grammar, k, progress)?)
                };
                let rounds = keep_refusal(find_sets())??;
                export::sets(&mut out, markup, SetWording { names, rounds: &rounds })?;
            }
            Handout::Trace(markup) => export::trace(&mut out, markup, narrator, &[])?,
            Handout::Automaton => {
                export::dot::require_automaton(table)?;
                export::dot::automaton(&mut out, names, table)?;
            }
            Handout::TreeAsDot => ExportTree::new(narrator, timeline.step_count()).dot(&mut out)?,
            Handout::TreeAsLatex => {
                ExportTree::new(narrator, timeline.step_count())
                    .picture()?
                    .latex(&mut out, true)?;
            }
        }
        Ok(out)
    }
}

/// What a file is to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Lesson,
    Handout(Handout),
}

/// Where a file is to go.
pub struct Destination {
    pub path: PathBuf,
    /// Whether the user has agreed to replace a file that is there.
    pub may_replace: bool,
}

/// A handout that is still to be made.
pub struct Export {
    handout: Handout,
    destination: Destination,
}

/// A file that is ready to be written.
pub struct PendingFile {
    kind: FileKind,
    destination: Destination,
    bytes: Vec<u8>,
}

/// Why a file was not written.
pub enum SaveFailure {
    /// A file of that name exists, and the user has not agreed to replace it.
    Exists,
    Other(String),
}

/// Makes the contents of a file, and then asks the event loop to write it.
pub fn save(kind: FileKind, destination: Destination, cx: &mut Context) {
    match kind {
        FileKind::Lesson => {
            let bytes = cx.session.lesson_text().into_bytes();
            cx.shared.io_request = Some(IoRequest::Save(PendingFile { kind, destination, bytes }));
        }
        FileKind::Handout(handout) => cx.request(Request::Export(Export { handout, destination })),
    }
}

/// Starts the job that makes a handout. `k` is the length of the strings in the sets.
pub fn start_export(export: Export, k: usize, cx: &mut Context) {
    let Export { handout, destination } = export;
    // The job makes the same parse again for itself, since it may have to run it to the end.
    let timeline =
        cx.session.timeline.with_repair_choices(cx.session.timeline.repair_choices().to_vec());
    let glyphs = cx.glyphs();
    cx.start_job("Exporting", move |progress| {
        let bytes = handout.render(timeline, k, glyphs, progress);
        let kind = FileKind::Handout(handout);
        Ok(SessionResult::Exported(bytes.map(|bytes| PendingFile { kind, destination, bytes })))
    });
}

pub fn finish_export(file: anyhow::Result<PendingFile>, cx: &mut Context) {
    match file {
        Ok(file) => cx.shared.io_request = Some(IoRequest::Save(file)),
        Err(error) => {
            let message = match error.downcast_ref::<Diagnostic>() {
                Some(refusal) => refusal.brief(),
                None => format!("{error:#}"),
            };
            cx.request(Request::ReportSaveFailure(SaveFailure::Other(message)));
        }
    }
}

/// Writes a file. The dialog that asked for its name stays open unless that succeeds.
pub fn write(file: PendingFile, cx: &mut Context) {
    let Destination { path, may_replace } = &file.destination;
    let written = files::write(path, &file.bytes, *may_replace).context("Cannot write that file");
    if let Err(error) = written {
        let failure = match error.downcast_ref::<io::Error>().map(io::Error::kind) {
            Some(io::ErrorKind::AlreadyExists) => SaveFailure::Exists,
            _ => SaveFailure::Other(format!("{error:#}.")),
        };
        return cx.request(Request::ReportSaveFailure(failure));
    }
    let subject = match file.kind {
        FileKind::Lesson => {
            cx.session.has_unsaved_changes = false;
            cx.session.lesson.is_unsaved = false;
            "lesson"
        }
        FileKind::Handout(handout) => handout.subject(),
    };
    cx.request(Request::CloseAllDialogs);
    cx.notify(format!("Saved the {subject} in {}.", path.display()));
}
