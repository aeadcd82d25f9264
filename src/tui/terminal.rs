//! Taking the terminal over, and giving it back on exit, error, panic and signal.

use std::io::{self, BufWriter, Stdout};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::TERM_SIGNALS;

use super::app::App;
use crate::text::Diagnostic;

type Output = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

pub struct Screen {
    output: Output,
    signal: Arc<AtomicUsize>,
}

fn take_over() -> io::Result<Output> {
    terminal::enable_raw_mode()?;
    let clear = terminal::Clear(terminal::ClearType::All);
    execute!(io::stdout(), EnterAlternateScreen, clear, EnableBracketedPaste, EnableMouseCapture)
        .and_then(|()| {
            Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
        })
        .inspect_err(|_| restore())
}

/// The one way back. Errors are dropped: there is nothing more to try.
fn restore() {
    if terminal::is_raw_mode_enabled().unwrap_or(true) {
        let _ = execute!(io::stdout(), DisableMouseCapture, DisableBracketedPaste);
        let _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        let signal = Arc::new(AtomicUsize::new(0));
        for &number in TERM_SIGNALS {
            signal_hook::flag::register_usize(number, Arc::clone(&signal), number as usize)?;
        }
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        Ok(Self { output: take_over()?, signal })
    }

    /// The signal that has asked the program to end, if any.
    pub fn signal(&self) -> Option<i32> {
        Some(self.signal.load(Ordering::Relaxed) as i32).filter(|&number| number != 0)
    }

    pub fn draw(&mut self, app: &mut App) -> io::Result<()> {
        self.output.draw(|frame| {
            if let Some(position) = app.draw(frame.buffer_mut()) {
                frame.set_cursor_position(position);
            }
        })?;
        Ok(())
    }

    /// Lends the terminal to `work`, then draws afresh.
    pub fn aside<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let result = work();
        // A Ctrl+C typed meanwhile was meant for the other program.
        let interrupt = signal_hook::consts::SIGINT as usize;
        let _ = self.signal.compare_exchange(interrupt, 0, Ordering::Relaxed, Ordering::Relaxed);
        self.output = take_over()?;
        Ok(result)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

/// Ends as the signal would have ended the process, so that the parent sees it.
pub fn die_of(signal: i32) -> Result<(), Diagnostic> {
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    Err(Diagnostic::error(format!("ended by signal {signal}")))
}

pub fn suspend() {
    #[cfg(unix)]
    let _ = signal_hook::low_level::raise(signal_hook::consts::SIGTSTP);
}

/// Opens `path` at `line` in the user's editor, and waits for it.
pub fn edit(path: &Path, line: usize) -> Result<(), String> {
    let set = |name: &str| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = set("VISUAL")
        .or_else(|| set("EDITOR"))
        .ok_or("set EDITOR to edit the grammar from here")?;
    let words = if Path::new(&editor).is_file() {
        vec![editor.clone()]
    } else {
        shlex::split(&editor).unwrap_or_default()
    };
    let (program, arguments) = words.split_first().ok_or("EDITOR has an unclosed quote")?;
    // An absolute path cannot be taken for an option.
    let path = std::path::absolute(path).map_err(|error| error.to_string())?;
    let mut command = Command::new(program);
    command.args(arguments);
    let with_line = format!("{}:{line}", path.display());
    match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("code" | "codium") => command.args(["--goto", &with_line]),
        Some("subl" | "zed" | "hx") => command.arg(with_line),
        _ => command.arg(format!("+{line}")).arg(path),
    };
    // Standard input may be the pipe that the input came from.
    command.stdin(std::fs::File::open("/dev/tty").map_or_else(|_| Stdio::inherit(), Stdio::from));
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{program}` ended with {status}")),
        Err(error) => Err(format!("cannot run `{program}`: {error}")),
    }
}
