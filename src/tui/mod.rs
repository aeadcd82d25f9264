//! The debugger's screen.
//!
//! An event becomes a key, and the table in `bindings` turns the key into an action. The action is
//! offered to the top dialog, then to the open view, and last to `commands`, which holds what a key
//! does in every view. Drawing changes nothing, but records where each row went, so that the next
//! key or click knows what is selected.
//!
//! | Module | Holds |
//! | --- | --- |
//! | `app` | The top of the debugger: it shows the `start_screen` or a `workspace` |
//! | `workspace` | A session with its views, its dialogs and the history of Backspace |
//! | `views`, `dialog` | One type for each view and each dialog |
//! | `commands` | What a key does when the view leaves it alone |
//! | `context` | What a view, a dialog or a command may read, change and ask for |
//! | `widgets` | Drawing that several views share |
//! | `key`, `bindings`, `selection` | Keys, their actions, and what they act on |
//! | `shared` | The state that outlasts a session |
//! | `job`, `player`, `watch` | The worker thread, playing steps, and polling files for changes |
//! | `terminal`, `editor` | Taking over the terminal, and running the user's editor |

mod app;
mod bindings;
mod commands;
mod context;
mod dialog;
mod editor;
mod job;
mod key;
mod player;
mod selection;
mod shared;
mod start_screen;
mod terminal;
#[cfg(test)]
mod tests;
mod views;
mod watch;
mod widgets;
mod workspace;

use std::io::{self, Write};
use std::time::Instant;

use anyhow::{Context, bail};
use crossterm::event;

use self::app::App;
use self::shared::{Exit, IoRequest, Options};
use self::terminal::Terminal;
use crate::report::OutputStyle;
use crate::text::Diagnostic;

pub use commands::opening::Start;

/// Runs the debugger until the user quits. With nothing to start on, it offers the lessons.
pub fn run(
    start: Option<Start>,
    style: OutputStyle,
    max_states: usize,
    starts_as_quiz: bool,
) -> anyhow::Result<()> {
    let mut app = App::new(start, Options { style, max_states, starts_as_quiz });
    let exit = run_in_terminal(&mut app).context("cannot use the terminal");
    for line in app.unsaved_commands() {
        // The terminal may be gone by now.
        let _ = writeln!(io::stderr(), "{line}");
    }
    match exit {
        Ok(Exit::Quit) => Ok(()),
        Ok(Exit::Failed(diagnostic)) => Err(diagnostic.into()),
        Ok(Exit::Signal(signal)) => {
            terminal::end_by_signal(signal);
            bail!("ended by signal {signal}")
        }
        Err(error) => {
            let hint = "`lrstep trace` prints the same steps without one";
            Err(Diagnostic::error(format!("{error:#}")).hint(hint).into())
        }
    }
}

/// The event loop. The terminal is given back when it returns.
fn run_in_terminal(app: &mut App) -> io::Result<Exit> {
    let mut terminal = Terminal::open()?;
    let mut needs_drawing = true;
    loop {
        match app.take_io_request() {
            Some(IoRequest::Exit(exit)) => return Ok(exit),
            Some(IoRequest::Edit(path, line)) => {
                app.finish_editing(terminal.release_while(|| editor::open(&path, line))?);
            }
            Some(IoRequest::Save(file)) => app.save(file),
            Some(IoRequest::Suspend) => terminal.release_while(terminal::suspend)?,
            Some(IoRequest::Redraw) => terminal.release_while(|| ())?,
            None => {}
        }
        if let Some(signal) = terminal.received_signal() {
            return Ok(Exit::Signal(signal));
        }
        if needs_drawing {
            terminal.draw(|buffer| app.draw(buffer))?;
        }
        needs_drawing = false;
        if event::poll(app.poll_timeout(Instant::now()))? {
            needs_drawing = app.handle(event::read()?);
        }
        if !needs_drawing {
            needs_drawing = app.tick(Instant::now());
        }
    }
}
