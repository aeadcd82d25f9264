//! Drawing a frame. Nothing here changes the debugger, and only what is in sight is worked out.

mod build;
pub mod dialog;
mod grammar;
mod lexer;
mod menus;
mod optimiser;
mod parse;
mod prediction;
mod ranking;
mod repairs;
mod scan;
mod sets;
mod source;
mod steps;
mod table;
mod typing;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::selection::{Drawn, Pane, Selection, View};
use super::session::Session;
use super::widgets::canvas::{Canvas, cut_bottom, cut_top};
use super::widgets::theme::Theme;
use super::widgets::{actions, footer, header, outline, remark};
use crate::engine::{Step, Timeline};
use crate::explain::quiz::Question;
use crate::report::{Glyphs, Names, Narrator};
use crate::table::Column;

/// The moment on show, with what every pane needs to describe it.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub session: &'a Session,
    pub timeline: &'a Timeline,
    pub moment: usize,
    /// Nothing at the end, and while a quiz asks for it.
    pub next: Option<Step>,
    pub question: Option<&'a Question>,
    pub narrator: Narrator<'a>,
    pub names: Names<'a>,
}

impl<'a> Scene<'a> {
    fn new(session: &'a Session, question: Option<&'a Question>, glyphs: &'static Glyphs) -> Self {
        let (timeline, moment) = (&session.timeline, session.moment);
        let narrator = Narrator::new(timeline, glyphs);
        Self {
            session,
            timeline,
            moment,
            next: timeline.step(moment).filter(|_| question.is_none()),
            question,
            narrator,
            names: narrator.names,
        }
    }

    /// The column of the tokens ahead.
    pub fn column(&self) -> Column {
        Column::of(self.timeline.lookahead(self.moment), self.timeline.further(self.moment))
    }
}

pub fn draw(app: &App, buffer: &mut Buffer) -> Drawn {
    let (mut body, glyphs) = (buffer.area, app.look.glyphs);
    let mut canvas = Canvas {
        buffer,
        theme: Theme::new(app.look.colour),
        glyphs,
        selection: if app.dialogs.is_empty() {
            app.selection
        } else {
            Selection::new(Pane::Dialog)
        },
        shows_selection: !matches!(
            app.view,
            View::Parse | View::Tree | View::Scan | View::Optimiser
        ),
        drawn: Drawn::default(),
    };
    let question = app.session.as_ref().and_then(Session::question);
    let scene = app.session.as_ref().map(|session| Scene::new(session, question.as_ref(), glyphs));
    let footer = cut_bottom(&mut body, 1);
    let sentence = cut_bottom(&mut body, 2);
    let header = cut_top(&mut body, 2);
    match scene {
        Some(scene) => {
            header::header(&mut canvas, header, app, scene);
            let mut room = body;
            remark::remark(&mut canvas, &mut room, scene, app.view);
            view(&mut canvas, room, app, scene);
        }
        None => header::banner(&mut canvas, header),
    }
    for dialog in &app.dialogs {
        (canvas.drawn, canvas.selection) = (Drawn::default(), dialog.selection);
        dialog::draw(&mut canvas, body, &dialog.kind, scene);
    }
    header::sentence(&mut canvas, sentence, app, scene);
    header::notice(&mut canvas, cut_bottom(&mut body, 1), app, scene);
    footer::draw(&mut canvas, footer, app);
    canvas.drawn
}

fn view(canvas: &mut Canvas, area: Rect, app: &App, scene: Scene) {
    match app.view {
        View::Parse => parse::draw(canvas, area, scene),
        View::Tree => outline::view(canvas, area, scene),
        View::Table => table::draw(canvas, area, scene),
        View::States => actions::view(canvas, area, scene, app.browsed),
        View::Build => build::draw(canvas, area, scene),
        View::Optimiser => optimiser::draw(canvas, area, scene),
        View::Sets => sets::draw(canvas, area, scene),
        View::Scan => scan::draw(canvas, area, scene),
        View::Lexer => lexer::draw(canvas, area, scene),
        View::Grammar => grammar::draw(canvas, area, scene),
        View::Conflicts => table::conflicts(canvas, area, scene),
        View::Repairs => repairs::draw(canvas, area, scene),
    }
}
