//! The debugger, driven by strings of keys and read off its screen.

mod behaviour;
mod doubts;
mod glr;
mod lessons;
mod replaying;
mod scanning;
mod screens;
mod stages;

use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::Start;
use super::app::App;
use super::bindings::BINDINGS;
use super::commands::opening;
use super::shared::{IoRequest, Options, Shared};
use super::workspace::Workspace;
use crate::debugger::{GrammarFile, InputOrigin, Session};
use crate::files;
use crate::files::examples::{MenuEntry, menu};
use crate::report::{Glyphs, OutputStyle};
use crate::table::DEFAULT_MAX_STATES;
use crate::text::display::width;

const COLOUR: OutputStyle = OutputStyle { glyphs: &Glyphs::UNICODE, colour: true };

type Flags = &'static [(&'static str, &'static str)];

/// Parses without remarks: a title, a grammar, an input and flags.
const PARSES: &[(&str, &str, &str, Flags)] = &[
    ("A first parse", "expressions.grammar", "expressions/product-and-sum.txt", &[]),
    (
        "Local correction: a missing semicolon",
        "blocks.grammar",
        "blocks/missing-semicolon.txt",
        &[("models", "X 0 1, X 1 2, 1 2 3")],
    ),
    ("Local correction: a misspelt keyword", "blocks.grammar", "blocks/misspelt.txt", &[]),
    (
        "Global recovery",
        "blocks.grammar",
        "blocks/two-declarations.txt",
        &[("models", "X 1 2, 1 2 3")],
    ),
    (
        "Short models mislead",
        "blocks.grammar",
        "blocks/two-declarations.txt",
        &[("models", "X 0 1, X 1 2, 1 2 3")],
    ),
    ("A conflict: the dangling else", "dangling-else.grammar", "dangling-else/nested.txt", &[]),
    ("LR(1) but not LALR(1)", "not-lalr.grammar", "not-lalr/lost.txt", &[("repair", "none")]),
    ("LL(1): a top-down parse", "predictive.grammar", "expressions/product-and-sum.txt", &[]),
    ("The optimiser", "g1.grammar", "g1/sum.txt", &[("method", "lr"), ("stage", "share")]),
];

/// A debugger with a screen in memory and a clock of its own.
struct Driver {
    app: App,
    buffer: Buffer,
    now: Instant,
}

impl Driver {
    fn new(start: Option<Start>) -> Self {
        let app = App::new(
            start,
            Options { style: COLOUR, max_states: DEFAULT_MAX_STATES, starts_as_quiz: false },
        );
        let mut driver =
            Self { app, buffer: Buffer::empty(Rect::new(0, 0, 80, 24)), now: Instant::now() };
        driver.settle();
        driver
    }

    /// The parse of [`PARSES`], or else the entry of the menu, whose title starts so.
    fn example(title: &str) -> Self {
        match PARSES.iter().find(|(other, ..)| other.starts_with(title)) {
            Some(&(_, grammar, input, flags)) => {
                Self::entry(&MenuEntry::new(grammar, Some(input), flags))
            }
            None => Self::entry(menu().iter().find(|it| it.title.starts_with(title)).unwrap()),
        }
    }

    fn entry(entry: &MenuEntry) -> Self {
        let mut driver = Self::new(None);
        opening::open_entry(entry, driver.shared());
        driver.settle();
        driver
    }

    fn shared(&mut self) -> &mut Shared {
        self.app.shared_mut()
    }

    fn workspace(&self) -> &Workspace {
        self.app.workspace().expect("a session is open")
    }

    fn session(&self) -> &Session {
        self.workspace().session()
    }

    /// Carries out a request to write a file, which no test does by chance.
    fn save(&mut self) -> &mut Self {
        let Some(IoRequest::Save(file)) = self.app.take_io_request() else {
            panic!("{}", self.screen())
        };
        self.app.save(file);
        self.draw();
        self
    }

    fn start(grammar: impl AsRef<Path>, origin: InputOrigin, text: &str) -> Start {
        let file = GrammarFile { path: grammar.as_ref().to_owned(), ..GrammarFile::default() };
        let document = file.read().unwrap();
        let source = files::inline_input(text);
        Start { file, document, origin, source, breakpoints: Vec::new() }
    }

    fn on(grammar: impl AsRef<Path>, text: &str) -> Self {
        Self::new(Some(Self::start(grammar, InputOrigin::Text, text)))
    }

    fn draw(&mut self) {
        self.buffer.reset();
        self.app.draw(&mut self.buffer);
    }

    /// Lets the debugger finish its jobs, runs and queued keys.
    fn settle(&mut self) {
        self.draw();
        while self.app.is_busy() {
            self.app.tick(self.now);
            self.draw();
        }
    }

    fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.buffer = Buffer::empty(Rect::new(0, 0, columns, rows));
        self.draw();
        self
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        self.settle();
        self
    }

    /// Presses keys: characters as they are, and `<End>` for a key by its name in the help.
    fn press(&mut self, keys: &str) -> &mut Self {
        let mut rest = keys;
        while let Some(c) = rest.chars().next() {
            let all = BINDINGS
                .iter()
                .flat_map(|&(_, bindings)| bindings)
                .flat_map(|binding| binding.keys);
            let mut named = all.map(|key| (format!("<{}>", key.name(&Glyphs::ASCII)), key));
            let (length, event) = match named.find(|(name, _)| rest.starts_with(name)) {
                Some((name, key)) => (name.len(), KeyEvent::new(key.code, key.modifiers)),
                None => (c.len_utf8(), KeyEvent::from(KeyCode::Char(c))),
            };
            self.send(Event::Key(event));
            rest = &rest[length..];
        }
        self
    }

    /// Uses the mouse on the first place under the header where the screen has `text`.
    fn mouse(&mut self, kind: MouseEventKind, text: &str) -> &mut Self {
        let screen = self.screen();
        let place = |(row, line): (usize, &str)| {
            Some((width(&line[..line.find(text)?]) as u16, row as u16))
        };
        let (column, row) = screen
            .lines()
            .enumerate()
            .skip(1)
            .find_map(place)
            .unwrap_or_else(|| panic!("{screen}"));
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    fn click(&mut self, text: &str) -> &mut Self {
        self.mouse(MouseEventKind::Down(MouseButton::Left), text)
    }

    /// Lets time pass, for play and for the polling of files.
    fn wait(&mut self, milliseconds: u64) -> &mut Self {
        for _ in 0..milliseconds / 100 {
            self.now = self.now.max(Instant::now()) + Duration::from_millis(100);
            self.app.tick(self.now);
            self.settle();
        }
        self
    }

    fn screen(&self) -> String {
        let line = |y: u16| {
            let mut line = String::new();
            let mut x = 0;
            while x < self.buffer.area.width {
                line += self.buffer[(x, y)].symbol();
                x += width(self.buffer[(x, y)].symbol()).max(1) as u16;
            }
            line.trim_end().to_owned()
        };
        (0..self.buffer.area.height).map(line).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "no {text:?} in\n{}", self.screen());
        self
    }

    #[track_caller]
    fn hides(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "{text:?} in\n{}", self.screen());
        self
    }
}
