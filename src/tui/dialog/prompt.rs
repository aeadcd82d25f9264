//! Asking for one line: a model, the key terminals, a breakpoint or a remark.

use ratatui::layout::Rect;

use super::{Dialog, TextField, repair};
use crate::debugger::Session;
use crate::notation::lesson::RemarkAnchor;
use crate::notation::{breakpoints, read_terminals};
use crate::repair::{MAX_VALIDATE, Model};
use crate::text::{Diagnostic, Source};
use crate::tui::bindings::{Action, Group};
use crate::tui::commands::reloading;
use crate::tui::context::{Context, Handled, Request};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::cut_top;

/// What a prompt asks for.
#[derive(Clone, Copy, Debug)]
pub enum PromptKind {
    /// Models to put at `index` in the list, in place of `replaced` others.
    Models {
        index: usize,
        replaced: usize,
    },
    KeyTerminals,
    Validate,
    ScanModels,
    Breakpoint,
    Remark(RemarkAnchor),
}

impl PromptKind {
    fn title(self) -> &'static str {
        match self {
            PromptKind::Models { .. } => "Model",
            PromptKind::KeyTerminals => "Key terminals",
            PromptKind::Validate => "Validation",
            PromptKind::ScanModels => "Lexical correction",
            PromptKind::Breakpoint => "Breakpoint",
            PromptKind::Remark(_) => "Remark",
        }
    }

    fn instructions(self) -> &'static str {
        match self {
            PromptKind::Models { .. } => {
                "0 is the token in error, 1 the next; X is any terminal, S a respelt keyword; \
                 a leading < starts one token earlier. X 0 1 inserts, 1 2 deletes, and \
                 forced inserts a terminal that is the only one to fit."
            }
            PromptKind::KeyTerminals => {
                "A recovery restarts only on these. Put spaces between them; none means any."
            }
            PromptKind::Validate => "How many tokens must continue after a global recovery.",
            PromptKind::ScanModels => {
                "Models for characters, with commas between: 0 is the character in error, and X is \
                 any. With none, text that fits no pattern is an unknown token."
            }
            PromptKind::Breakpoint => {
                "rule 3, rule NONTERMINAL, state 7, token NAME, line 12, step 5, conflict, \
                 precedence or error"
            }
            PromptKind::Remark(_) => {
                "It is shown whenever a student is here. An empty one is removed. Press S \
                 afterwards, to save the lesson."
            }
        }
    }

    /// Reads the user's text and applies it, unless it has a fault.
    fn apply(self, text: &str, cx: &mut Context) -> Result<(), Diagnostic> {
        let answer = Source::new("", text).whole().trim();
        let session = &mut *cx.session;
        let mut settings = session.timeline.settings().clone();
        match self {
            PromptKind::Models { index, replaced } => {
                // A reload may have shortened the list since the prompt was opened.
                let end = (index + replaced).min(settings.models.len());
                settings.models.splice(index.min(end)..end, Model::parse_list(&answer)?);
                session.set_models(settings.models);
            }
            PromptKind::KeyTerminals => {
                let tokens = &session.parser().language.tokens;
                settings.keys = read_terminals(session.timeline.grammar(), tokens, &answer)?;
                session.set_repair(settings, "keys", answer.text().to_owned());
            }
            PromptKind::Validate => {
                let Ok(tokens @ 1..=MAX_VALIDATE) = answer.text().parse() else {
                    let message = format!("give a number from 1 to {MAX_VALIDATE}");
                    return Err(Diagnostic::error(message));
                };
                settings.validate = tokens;
                session.set_repair(settings, "validate", answer.text().to_owned());
            }
            PromptKind::ScanModels => {
                // The list is checked here, because the job that uses it outlasts the prompt.
                Model::parse_scan_list(&answer)?;
                reloading::set_scan_models(text.to_owned(), cx);
            }
            PromptKind::Breakpoint => {
                session.add_breakpoints(breakpoints::read(&answer, session.parser())?);
            }
            PromptKind::Remark(anchor) => {
                session.set_remark(anchor, &answer.text().replace('\n', " "));
            }
        }
        Ok(())
    }
}

/// A field for one line, with instructions or a fault under it.
pub struct Prompt {
    kind: PromptKind,
    field: TextField,
    /// Why the last answer was refused, or a warning before the first.
    fault: Option<String>,
}

impl Prompt {
    /// Opens a prompt whose field starts with `text`.
    pub fn open(kind: PromptKind, text: &str, cx: &mut Context) {
        cx.open_dialog(Self { kind, field: TextField::single_line(text), fault: None });
    }

    /// Opens a prompt on the remark at `anchor`.
    pub fn open_for_remark(anchor: RemarkAnchor, cx: &mut Context) {
        cx.open_dialog(Self {
            kind: PromptKind::Remark(anchor),
            field: TextField::single_line(&cx.session.remark_text(anchor)),
            fault: cx.session.hidden_remarks_warning(),
        });
    }

    fn has_changed_remark(&self, session: &Session) -> bool {
        match self.kind {
            PromptKind::Remark(anchor) => session.remark_text(anchor) != self.field.text(),
            _ => false,
        }
    }

    /// Applies the text and closes. A text with a fault stays in the field, to be corrected.
    fn submit(&mut self, cx: &mut Context) {
        if let Err(error) = self.kind.apply(&self.field.text(), cx) {
            self.fault = Some(error.brief());
            return;
        }
        cx.request(Request::CloseDialog);
        if let PromptKind::Models { index, .. } = self.kind {
            cx.select_row(Some(repair::row_of_model(index)));
        }
    }
}

impl Dialog for Prompt {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        let Self { kind, field, fault } = self;
        draw_window(canvas, body, kind.title(), field, kind.instructions(), fault.as_deref());
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "apply", Cancel]
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Typing)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Open => self.submit(cx),
            // Esc keeps a remark that was typed, so that one wrong key does not lose it.
            Action::Cancel if self.has_changed_remark(cx.session) => self.submit(cx),
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn field_mut(&mut self) -> Option<&mut TextField> {
        Some(&mut self.field)
    }

    fn refresh(&mut self, _cx: &mut Context) {
        self.fault = None;
    }
}

/// Draws a window with a one-line field, and under it the fault, or else the instructions.
pub fn draw_window(
    canvas: &mut Canvas,
    body: Rect,
    title: &str,
    field: &TextField,
    instructions: &str,
    fault: Option<&str>,
) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let mut inner = canvas.window(body, title, 72, 5);
    field.draw(canvas, cut_top(&mut inner, 1));
    cut_top(&mut inner, 1);
    match fault {
        Some(fault) => canvas.prose(inner, &format!("{} {fault}", glyphs.no), theme.bad),
        None => canvas.prose(inner, instructions, theme.plain),
    }
}
