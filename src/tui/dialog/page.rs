//! A page to read: an answer to "why?", the warnings, or a failure.

use ratatui::layout::Rect;

use super::Dialog;
use crate::debugger::Session;
use crate::engine::Detour;
use crate::lexer::Doubt;
use crate::report::{Answer, Glyphs, Narrator, Paragraph};
use crate::text::Diagnostic;
use crate::text::display::visible;
use crate::tui::bindings::Action;
use crate::tui::commands::questions::{self, ConflictExample};
use crate::tui::commands::readings;
use crate::tui::context::{Context, Handled, Request};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::Hint;
use crate::tui::widgets::{Scene, page};

const MAX_WARNINGS: usize = 500;

/// A text in a window, which may lead on to something.
pub struct Page {
    answer: Answer,
    follow_up: Option<FollowUp>,
}

/// What a page offers to do next.
pub enum FollowUp {
    /// Enter steps through the example.
    LoadExample(ConflictExample),
    /// Enter goes to the step at which the detour would be taken.
    GoToConflict(Detour),
    /// Enter takes the next reading of the doubt.
    TakeNextReading(Doubt),
    /// The grammar is not LL(1), and a transformation may make it so.
    Transform,
}

impl Page {
    pub fn new(answer: Answer) -> Self {
        Self { answer, follow_up: None }
    }

    pub fn with(self, follow_up: FollowUp) -> Self {
        Self { follow_up: Some(follow_up), ..self }
    }

    pub fn failure(title: &str, error: &Diagnostic) -> Self {
        Self::new(Answer { title: title.to_owned(), paragraphs: paragraphs_of(error) })
    }

    /// The notes and warnings about the input and the grammar, after the error that keeps an edit
    /// from loading.
    pub fn warnings(session: &Session, load_error: Option<&Diagnostic>) -> Self {
        let document = &session.document;
        let notation = format!("Read in the {} notation.", document.notation.name());
        let mut paragraphs = vec![Paragraph::Text(notation)];
        for note in &document.notes {
            paragraphs.push(Paragraph::Text(format!("Note: {}", visible(note))));
        }
        if let Some(replay) = Narrator::new(&session.timeline, &Glyphs::ASCII).replay() {
            paragraphs
                .extend(replay.notes().iter().map(|it| Paragraph::Text(format!("Note: {it}"))));
        }
        let mut diagnostics: Vec<&Diagnostic> = load_error.into_iter().collect();
        diagnostics.extend(&session.input().warnings);
        diagnostics.extend(document.all_warnings(&session.parser().language));
        diagnostics.extend(&session.parser().warnings);
        if diagnostics.is_empty() {
            paragraphs.push(Paragraph::Text("There are no warnings.".to_owned()));
        }
        paragraphs.extend(diagnostics.into_iter().take(MAX_WARNINGS).flat_map(paragraphs_of));
        Self::new(Answer { title: "Warnings".to_owned(), paragraphs })
    }
}

/// A diagnostic's first line and its notes are prose, which may be wrapped. Its excerpt of the
/// source keeps its shape.
fn paragraphs_of(diagnostic: &Diagnostic) -> Vec<Paragraph> {
    let paragraph = |(index, line): (usize, &str)| match line.trim_start().strip_prefix("= ") {
        _ if index == 0 => Paragraph::Heading(line.to_owned()),
        Some(note) => Paragraph::Text(note.to_owned()),
        None => Paragraph::Line(line.to_owned()),
    };
    diagnostic.render(false).lines().enumerate().map(paragraph).collect()
}

impl Dialog for Page {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        page::draw(canvas, body, &self.answer);
    }

    fn hints(&self) -> Vec<Hint> {
        page::hints(self.follow_up.as_ref().map(|follow_up| match follow_up {
            FollowUp::LoadExample(_) => Hint::new(Action::Open, "step through the example"),
            FollowUp::GoToConflict(_) => Hint::new(Action::Open, "go to that step"),
            FollowUp::TakeNextReading(_) => Hint::new(Action::Open, "take the next reading"),
            FollowUp::Transform => Hint::new(Action::Transform, "transform it towards LL(1)"),
        }))
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        if action != Action::Open {
            return Handled::No;
        }
        cx.request(Request::CloseDialog);
        match &self.follow_up {
            Some(FollowUp::LoadExample(example)) => questions::load_example(example, cx),
            Some(FollowUp::GoToConflict(detour)) => questions::go_to_conflict(*detour, cx),
            Some(FollowUp::TakeNextReading(doubt)) => readings::take_next_reading(doubt, cx),
            Some(FollowUp::Transform) | None => {}
        }
        Handled::Yes
    }

    fn is_tied_to_parser(&self) -> bool {
        true
    }
}
