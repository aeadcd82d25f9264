//! Taking the terminal over, and giving it back on exit, error, panic and signal.

use std::io::{self, BufWriter, Stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Position as Point;
use signal_hook::consts::{SIGINT, TERM_SIGNALS};

const OUTPUT_BUFFER_BYTES: usize = 1 << 16;
const NO_SIGNAL: usize = 0;

type Output = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// The terminal, in raw mode and on its alternate screen until this is dropped.
pub struct Terminal {
    output: Output,
    /// The number of the last terminating signal, written by the signal handlers.
    signal: Arc<AtomicUsize>,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        let signal = Arc::new(AtomicUsize::new(NO_SIGNAL));
        for &number in TERM_SIGNALS {
            signal_hook::flag::register_usize(number, Arc::clone(&signal), number as usize)?;
        }
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report_panic(panic);
        }));
        Ok(Self { output: take_over()?, signal })
    }

    /// The signal that has asked the program to end, if any.
    pub fn received_signal(&self) -> Option<i32> {
        match self.signal.load(Ordering::Relaxed) {
            NO_SIGNAL => None,
            number => Some(number as i32),
        }
    }

    /// Shows a frame. `draw` fills the buffer, and returns where the caret is, if anywhere.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer) -> Option<Point>) -> io::Result<()> {
        self.output.draw(|frame| {
            if let Some(caret) = draw(frame.buffer_mut()) {
                frame.set_cursor_position(caret);
            }
        })?;
        Ok(())
    }

    /// Gives the terminal back while `work` runs, then takes it over again with a cleared screen.
    pub fn release_while<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let result = work();
        // A Ctrl+C typed meanwhile was meant for the other program.
        let order = Ordering::Relaxed;
        let _ = self.signal.compare_exchange(SIGINT as usize, NO_SIGNAL, order, order);
        self.output = take_over()?;
        Ok(result)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

fn take_over() -> io::Result<Output> {
    terminal::enable_raw_mode()?;
    enter_alternate_screen().inspect_err(|_| restore())
}

fn enter_alternate_screen() -> io::Result<Output> {
    let clear = terminal::Clear(terminal::ClearType::All);
    execute!(io::stdout(), EnterAlternateScreen, clear, EnableBracketedPaste, EnableMouseCapture)?;
    let writer = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout());
    Output::new(CrosstermBackend::new(writer))
}

/// Puts the terminal back as it was; every way out of the debugger calls this. Errors are dropped,
/// because there is nothing more to try.
fn restore() {
    if terminal::is_raw_mode_enabled().unwrap_or(true) {
        let _ = execute!(io::stdout(), DisableMouseCapture, DisableBracketedPaste);
        let _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

/// Ends the process as the signal would have, so that the parent sees it. Returns only on failure.
pub fn end_by_signal(signal: i32) {
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

/// Stops the process until the shell resumes it.
pub fn suspend() {
    #[cfg(unix)]
    let _ = signal_hook::low_level::raise(signal_hook::consts::SIGTSTP);
}
