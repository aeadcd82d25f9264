//! Keys in one form, whatever the terminal and the keyboard layout.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::report::Glyphs;

/// A key that is pressed, as the table of bindings names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

pub const fn key(code: KeyCode) -> Key {
    Key { code, modifiers: KeyModifiers::NONE }
}

pub const fn letter(c: char) -> Key {
    key(KeyCode::Char(c))
}

pub const fn control(c: char) -> Key {
    Key { code: KeyCode::Char(c), modifiers: KeyModifiers::CONTROL }
}

pub const fn shift(code: KeyCode) -> Key {
    Key { code, modifiers: KeyModifiers::SHIFT }
}

pub const fn alt(code: KeyCode) -> Key {
    Key { code, modifiers: KeyModifiers::ALT }
}

impl Key {
    /// The key of an event, or `None` for a release.
    pub fn of(event: KeyEvent) -> Option<Self> {
        if event.kind == KeyEventKind::Release {
            return None;
        }
        let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let mut modifiers = event.modifiers & (alt_gr | KeyModifiers::SHIFT);
        // A character already tells whether Shift or AltGr made it.
        if matches!(event.code, KeyCode::Char(_) | KeyCode::BackTab) {
            modifiers -= KeyModifiers::SHIFT;
            if modifiers == alt_gr {
                modifiers = KeyModifiers::NONE;
            }
        }
        Some(Self { code: event.code, modifiers })
    }

    /// The key as the footer, the help and the manual write it: `Ctrl+U`, `PgDn`.
    pub fn name(self, glyphs: &Glyphs) -> String {
        let prefix = match self.modifiers {
            KeyModifiers::CONTROL => "Ctrl+",
            KeyModifiers::ALT => "Alt+",
            KeyModifiers::SHIFT => "Shift+",
            _ => "",
        };
        let name = match self.code {
            KeyCode::Left => glyphs.keys[0],
            KeyCode::Right => glyphs.keys[1],
            KeyCode::Up => glyphs.keys[2],
            KeyCode::Down => glyphs.keys[3],
            KeyCode::Char(' ') => "Space",
            KeyCode::Char(c) if prefix.is_empty() => return c.to_string(),
            KeyCode::Char(c) => return format!("{prefix}{}", c.to_ascii_uppercase()),
            KeyCode::BackTab => "Shift+Tab",
            KeyCode::PageUp => "PgUp",
            KeyCode::PageDown => "PgDn",
            KeyCode::Delete => "Del",
            other => return format!("{prefix}{other:?}"),
        };
        format!("{prefix}{name}")
    }
}
