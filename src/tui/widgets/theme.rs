//! Styles from the terminal's own palette, so that light themes work. No meaning rests on a colour:
//! each has a sign or a weight too.

use ratatui::style::{Color, Modifier, Style};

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
    pub selected: Style,
    /// Laid over what a dialog covers.
    pub receded: Style,
}

impl Theme {
    pub fn new(colour: bool) -> Self {
        let plain = Style::new();
        let strong = plain.add_modifier(Modifier::BOLD);
        let tinted = |tint: Color| if colour { strong.fg(tint) } else { strong };
        Self {
            plain,
            faint: plain.add_modifier(Modifier::DIM),
            strong,
            receded: Style::reset().add_modifier(Modifier::DIM),
            active: tinted(Color::Cyan),
            good: tinted(Color::Green),
            bad: tinted(Color::Red),
            conflict: tinted(Color::Magenta),
            selected: plain.add_modifier(Modifier::REVERSED).remove_modifier(Modifier::DIM),
        }
    }
}
