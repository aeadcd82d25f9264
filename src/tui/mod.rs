//! The debugger: event → key → binding → action → update → a read-only view.

mod app;
mod bindings;
mod commands;
mod dialog;
mod guide;
mod key;
mod repairs;
mod scanning;
mod selection;
mod session;
mod study;
mod terminal;
#[cfg(test)]
mod tests;
mod update;
mod views;
mod watch;
mod widgets;
mod worker;

use std::io::{self, Write};
use std::time::Instant;

use crossterm::event;

use self::app::{App, Exit, Request};
use self::terminal::Screen;
use crate::report::OutputStyle;
use crate::text::Diagnostic;

pub use commands::loading::Start;
pub use session::InputOrigin;

/// Runs the debugger until the user quits. With nothing to start on, it offers the lessons.
pub fn run(
    start: Option<Start>,
    look: OutputStyle,
    max_states: usize,
    quizzes: bool,
) -> Result<(), Diagnostic> {
    let mut app = App::new(start, look, max_states);
    app.quizzes = quizzes;
    let ending = Screen::open().and_then(|mut screen| event_loop(&mut app, &mut screen));
    for line in app.keepsakes() {
        // The terminal may be gone by now.
        let _ = writeln!(io::stderr(), "{line}");
    }
    match ending {
        Ok(Exit::Quit) => Ok(()),
        Ok(Exit::Failed(error)) => Err(error),
        Ok(Exit::Signal(signal)) => terminal::die_of(signal),
        Err(error) => Err(Diagnostic::error(format!("cannot use the terminal: {error}"))
            .hint("`lrstep trace` prints the same steps without one")),
    }
}

fn event_loop(app: &mut App, screen: &mut Screen) -> io::Result<Exit> {
    let mut stale = true;
    loop {
        match app.request.take() {
            Some(Request::Exit(exit)) => return Ok(exit),
            Some(Request::Edit(path, line)) => {
                app.edited(screen.aside(|| terminal::edit(&path, line))?)
            }
            Some(Request::Save(saving)) => app.write(saving),
            Some(Request::Suspend) => screen.aside(terminal::suspend)?,
            Some(Request::Redraw) => screen.aside(|| ())?,
            None => {}
        }
        if let Some(signal) = screen.signal() {
            return Ok(Exit::Signal(signal));
        }
        if stale {
            screen.draw(app)?;
        }
        stale = event::poll(app.patience(Instant::now()))? && app.handle(event::read()?);
        if !stale {
            stale = app.tick(Instant::now());
        }
    }
}
