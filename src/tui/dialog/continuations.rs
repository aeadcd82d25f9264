//! The page that lists what can come next: the sets V and W of local correction and global
//! recovery.

use ratatui::layout::Rect;

use super::Dialog;
use crate::debugger::Session;
use crate::engine::Step;
use crate::explain::continuations::{set_v, sets_w};
use crate::report::{Answer, ContinuationListing, Glyphs, Narrator, Paragraph};
use crate::text::display::fill;
use crate::tui::bindings::{Action, Group};
use crate::tui::context::{Context, Handled};
use crate::tui::selection::Selection;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::Hint;
use crate::tui::widgets::{Scene, page};

const DEFAULT_LENGTH: usize = 3;
const MAX_LENGTH: usize = 12;
/// The most strings that are listed of one set.
const MAX_STRINGS: usize = 500;
/// The most parts of the stack for which W is listed.
const MAX_PARTS: usize = 12;
/// The most sets W that are listed.
const MAX_SETS: usize = 100;
const LINE_WIDTH: usize = 70;

const INTRODUCTION: &str = "V is every string that the parser can read next: a model matches if \
    its string is in V. W is the same once a nonterminal is assumed on a part of the stack.";

/// V and W for the stack as it was after the last shift.
pub struct ContinuationsDialog {
    /// The length of the strings in V.
    length: usize,
    text: Answer,
}

impl ContinuationsDialog {
    /// Opens with strings as long as the model that is tried next, if one is.
    pub fn open(cx: &mut Context) {
        let timeline = &cx.session.timeline;
        let length = match timeline.step(cx.session.moment) {
            Some(Step::TryModel { model, .. }) => {
                timeline.settings().models[usize::from(model)].elements.len()
            }
            _ => DEFAULT_LENGTH,
        };
        cx.open_dialog(Self::new(cx.session, length, cx.glyphs()));
    }

    fn new(session: &Session, length: usize, glyphs: &'static Glyphs) -> Self {
        let length = length.clamp(1, MAX_LENGTH);
        let timeline = &session.timeline;
        let narrator = Narrator::new(timeline, glyphs);
        let moment = timeline.after_last_shift(session.moment);
        let w = sets_w(timeline, moment, MAX_PARTS, MAX_SETS, MAX_STRINGS);
        let mut listings: Vec<ContinuationListing> =
            w.iter().map(|set| narrator.listing(set)).collect();
        let v = narrator.listing(&set_v(timeline, moment, length, MAX_STRINGS));
        match timeline.step(session.moment) {
            // During a global recovery, W matters more than V.
            Some(Step::TryRestart(..) | Step::Skip | Step::Recover { .. }) => listings.push(v),
            _ => listings.insert(0, v),
        }

        let separator = format!("  {}  ", glyphs.vertical);
        let mut paragraphs = vec![Paragraph::Text(INTRODUCTION.to_owned())];
        for listing in listings {
            let lines = fill(listing.strings.iter().map(String::as_str), &separator, LINE_WIDTH);
            paragraphs.push(Paragraph::Heading(listing.title));
            paragraphs.extend(lines.into_iter().map(Paragraph::Line));
        }
        Self { length, text: Answer { title: "Continuations".to_owned(), paragraphs } }
    }
}

impl Dialog for ContinuationsDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        page::draw(canvas, body, &self.text);
    }

    fn hints(&self) -> Vec<Hint> {
        page::hints(Some(Action::Lengthen(1).into()))
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Lengths)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        let Action::Lengthen(by) = action else { return Handled::No };
        *self = Self::new(cx.session, self.length.saturating_add_signed(by), cx.glyphs());
        *cx.selection = Selection::in_dialog();
        Handled::Yes
    }

    fn is_tied_to_parser(&self) -> bool {
        true
    }
}
