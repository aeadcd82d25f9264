//! Asking for the name of a file to write.

use std::path::PathBuf;

use ratatui::layout::Rect;

use super::{Dialog, TextField, prompt};
use crate::debugger::Session;
use crate::files::examples;
use crate::tui::bindings::{Action, Group};
use crate::tui::commands::saving::{self, Destination, FileKind, SaveFailure};
use crate::tui::context::{Context, Handled};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};

/// A prompt for a file's name, which stays open until the file is written.
pub struct FileDialog {
    kind: FileKind,
    field: TextField,
    /// Why the file was not written, or a warning before the first try.
    fault: Option<String>,
    /// Whether the user has been told that a file of this name exists.
    may_replace: bool,
}

impl FileDialog {
    pub fn open(kind: FileKind, cx: &mut Context) {
        let fault = match kind {
            FileKind::Lesson => cx.session.hidden_remarks_warning(),
            FileKind::Handout(_) => None,
        };
        let field = TextField::single_line(&suggested_name(kind, cx.session));
        cx.open_dialog(Self { kind, field, fault, may_replace: false });
    }

    pub fn show_failure(&mut self, failure: SaveFailure) {
        self.may_replace = matches!(failure, SaveFailure::Exists);
        self.fault = Some(match failure {
            SaveFailure::Exists => {
                "That file exists. Press Enter again to replace it, or change the name.".to_owned()
            }
            SaveFailure::Other(message) => message,
        });
    }
}

/// A name made from the grammar's. A lesson that came from a file is saved to that file.
fn suggested_name(kind: FileKind, session: &Session) -> String {
    let path = &session.file.path;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = match stem.trim_start_matches(examples::PREFIX) {
        "-" => "grammar",
        stem => stem,
    };
    match kind {
        FileKind::Lesson if session.document.lesson.is_some() && path.is_file() => {
            path.display().to_string()
        }
        FileKind::Lesson => format!("{stem}.lesson"),
        FileKind::Handout(handout) => {
            format!("{stem}-{}.{}", handout.subject(), handout.format().extension)
        }
    }
}

/// The path for a typed name, in which `~/` stands for the home folder.
fn expand_home(name: &str) -> PathBuf {
    if let Some(rest) = name.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return home.join(rest);
    }
    name.into()
}

impl Dialog for FileDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        let (title, instructions) = match self.kind {
            FileKind::Lesson => (
                "Save as a lesson",
                "One text file, with the grammar, the lexer, the input, the settings and the \
                 remarks. lrstep FILE opens it.",
            ),
            FileKind::Handout(_) => ("Export", "The name of the file to write."),
        };
        prompt::draw_window(canvas, body, title, &self.field, instructions, self.fault.as_deref());
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "apply", Cancel]
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Typing)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        if action != Action::Open {
            return Handled::No;
        }
        match self.field.text().trim() {
            "" => self.fault = Some("give the file a name".to_owned()),
            name => {
                let path = expand_home(name);
                saving::save(self.kind, Destination { path, may_replace: self.may_replace }, cx);
            }
        }
        Handled::Yes
    }

    fn field_mut(&mut self) -> Option<&mut TextField> {
        Some(&mut self.field)
    }

    fn refresh(&mut self, _cx: &mut Context) {
        self.fault = None;
        // Consent to replace a file holds for one name only.
        self.may_replace = false;
    }
}
