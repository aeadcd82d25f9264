//! Drawing that several views and dialogs share. A widget keeps no state between frames.

pub mod actions;
pub mod canvas;
pub mod derivation;
pub mod dfa;
pub mod diagram;
pub mod footer;
pub mod forest;
pub mod header;
pub mod items;
pub mod layout;
pub mod list;
pub mod outline;
pub mod page;
pub mod remark;
pub mod stage_sheet;
pub mod status;
pub mod theme;

use crate::debugger::Session;
use crate::engine::{Step, Timeline};
use crate::explain::quiz::Question;
use crate::report::{Glyphs, Names, Narrator};
use crate::table::Column;

/// The moment on show, with all that a pane needs to describe it. One is made for each frame.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub session: &'a Session,
    pub timeline: &'a Timeline,
    pub moment: usize,
    /// The step that comes next. `None` at the end, and while a quiz asks for it.
    pub next: Option<Step>,
    pub question: Option<&'a Question>,
    /// Whether Backspace has a place to return to.
    pub can_return: bool,
    pub narrator: Narrator<'a>,
    pub names: Names<'a>,
}

impl<'a> Scene<'a> {
    pub fn new(
        session: &'a Session,
        question: Option<&'a Question>,
        can_return: bool,
        glyphs: &'static Glyphs,
    ) -> Self {
        let timeline = &session.timeline;
        let moment = session.moment;
        let next = if question.is_some() { None } else { timeline.step(moment) };
        let narrator = Narrator::new(timeline, glyphs);
        let names = narrator.names;
        Self { session, timeline, moment, next, question, can_return, narrator, names }
    }

    /// The table's column for the tokens ahead.
    pub fn column(&self) -> Column {
        Column::of(self.timeline.lookahead(self.moment), self.timeline.lookahead_rest(self.moment))
    }
}
