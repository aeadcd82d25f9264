//! The help: every key, and the marks that the panes use.

use ratatui::layout::Rect;

use super::Dialog;
use crate::report::{Answer, Glyphs, Paragraph};
use crate::text::display::pad;
use crate::tui::bindings::BINDINGS;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::Hint;
use crate::tui::widgets::{Scene, page};

/// The width of the column of keys and marks.
const KEYS_WIDTH: usize = 17;

/// The help over a view.
pub struct HelpDialog;

impl Dialog for HelpDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        page::draw(canvas, body, &text(canvas.glyphs));
    }

    fn hints(&self) -> Vec<Hint> {
        page::hints(None)
    }

    /// Like every page, the help closes on a reload, so that the outcome can be seen.
    fn is_tied_to_parser(&self) -> bool {
        true
    }
}

/// The help's text, made from the table of bindings.
pub fn text(glyphs: &Glyphs) -> Answer {
    let line =
        |keys: &str, meaning: &str| Paragraph::Line(format!("{} {meaning}", pad(keys, KEYS_WIDTH)));
    let mut paragraphs = Vec::new();
    for &(group, bindings) in BINDINGS {
        paragraphs.push(Paragraph::Heading(group.title().to_owned()));
        for binding in bindings {
            paragraphs.push(line(&binding.key_names(glyphs).join("  "), binding.help));
        }
    }
    paragraphs.extend([
        Paragraph::Heading("Marks".to_owned()),
        line(glyphs.pointer, "what the next step uses"),
        line(glyphs.bar, "the entries that it pops, or the k tokens in sight"),
        line("A?", "a symbol that is predicted, and not yet read"),
        line(&glyphs.brackets.join("x"), "a handle, or what a step has just added"),
        line(
            "[+x]  [-x]  [~x]",
            "a token or character inserted, deleted, or skipped by a recovery",
        ),
        line(glyphs.yes, "in the lexer, a state that accepts"),
        line("+  -", "a row that a stage of the optimiser changed, or removed"),
        line("= 3", "a lexer state that minimisation merges with state 3"),
        line("!", "a conflict, or a node that a recovery made"),
        line("*", "a breakpoint"),
    ]);
    Answer { title: "Help".to_owned(), paragraphs }
}
