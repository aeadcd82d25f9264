//! Styles from the terminal's own palette, so that light themes work. No meaning rests on a colour
//! alone: each has a sign or a weight too.

use ratatui::style::{Color, Modifier, Style};

/// The style for each meaning that the screen shows.
#[derive(Clone, Copy)]
pub struct Theme {
    pub plain: Style,
    pub faint: Style,
    pub strong: Style,
    /// What the next step uses.
    pub active: Style,
    pub good: Style,
    pub bad: Style,
    pub conflict: Style,
    /// A token that may be of another kind.
    pub doubtful: Style,
    pub selected: Style,
    /// Laid over the view while a dialog covers it.
    pub behind_dialog: Style,
}

impl Theme {
    pub fn new(has_colour: bool) -> Self {
        let plain = Style::new();
        let strong = plain.add_modifier(Modifier::BOLD);
        let coloured = |colour: Color| if has_colour { strong.fg(colour) } else { strong };
        Self {
            plain,
            faint: plain.add_modifier(Modifier::DIM),
            strong,
            active: coloured(Color::Cyan),
            good: coloured(Color::Green),
            bad: coloured(Color::Red),
            conflict: coloured(Color::Magenta),
            doubtful: plain.add_modifier(Modifier::UNDERLINED),
            selected: plain.add_modifier(Modifier::REVERSED).remove_modifier(Modifier::DIM),
            behind_dialog: Style::reset().add_modifier(Modifier::DIM),
        }
    }

    /// The style of a row that is, or is not, the one that the next step uses.
    pub fn active_if(&self, is_active: bool) -> Style {
        if is_active { self.active } else { self.plain }
    }
}
