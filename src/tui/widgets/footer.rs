//! The last line: the keys that are of use, as many as fit.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::list::Row;
use crate::report::Glyphs;
use crate::text::display::width;
use crate::tui::bindings::{self, Action, Group};

/// An action that is worth a place in the footer.
#[derive(Clone, Copy)]
pub struct Hint {
    pub action: Action,
    /// The words to show in place of the binding's own label.
    label: Option<&'static str>,
}

impl Hint {
    pub fn new(action: Action, label: &'static str) -> Self {
        Self { action, label: Some(label) }
    }
}

impl From<Action> for Hint {
    fn from(action: Action) -> Self {
        Self { action, label: None }
    }
}

/// A `Vec` of [`Hint`]s, the most useful first: `hints![Rows(1) => "scroll", Cancel]`.
macro_rules! hints {
    (@one $action:expr) => { Hint::from($action) };
    (@one $action:expr, $label:expr) => { Hint::new($action, $label) };
    ($($action:ident $(($by:expr))? $(=> $label:expr)?),+ $(,)?) => {
        vec![$(hints!(@one $crate::tui::bindings::Action::$action $(($by))? $(, $label)?)),+]
    };
}
pub(in crate::tui) use hints;

/// A hint as it is written: the names of its keys, and its label.
struct WrittenHint {
    keys: String,
    label: &'static str,
}

impl WrittenHint {
    /// `None` if no binding in `groups` has the hint's action.
    fn of(hint: Hint, groups: &[Group], glyphs: &Glyphs) -> Option<Self> {
        let key = |action: Action| Some(bindings::binding(groups, action)?.keys[0].name(glyphs));
        let pair =
            |first: Action, second: Action| Some(format!("{}/{}", key(first)?, key(second)?));
        let keys = match hint.action {
            Action::Rows(_) => pair(Action::Rows(-1), Action::Rows(1))?,
            Action::Columns(_) => pair(Action::Columns(-1), Action::Columns(1))?,
            Action::Move(_) => pair(Action::Move(-1), Action::Move(1))?,
            Action::Lengthen(_) => pair(Action::Lengthen(1), Action::Lengthen(-1))?,
            action => key(action)?,
        };
        let binding = bindings::binding(groups, hint.action)?;
        Some(Self { keys, label: hint.label.unwrap_or(binding.label) })
    }

    /// The columns that the hint takes, with the gap after it.
    fn width(&self) -> usize {
        width(&self.keys) + width(self.label) + 3
    }
}

/// Draws the first of `hints` that fit, and then help and quit, unless a field has the keys.
pub fn draw(canvas: &mut Canvas, area: Rect, groups: &[Group], hints: &[Hint]) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let columns = usize::from(area.width);
    let write = |hint: Hint| WrittenHint::of(hint, groups, glyphs);

    let mut last = Vec::new();
    if let Some(help) = write(Action::Help.into()) {
        last.push(help);
        last.extend(write(Action::Quit.into()));
    }
    let mut used: usize = last.iter().map(WrittenHint::width).sum();
    let mut shown = Vec::new();
    for hint in hints.iter().copied().filter_map(write) {
        used += hint.width();
        if used > columns + 1 {
            break;
        }
        shown.push(hint);
    }

    let mut row = Row::plain(" ", theme.plain);
    for WrittenHint { keys, label } in shown.into_iter().chain(last) {
        row.push(keys, theme.active);
        row.push(format!(" {label}"), theme.plain);
        if row.width() + 2 < columns {
            row.push("  ", theme.plain);
        }
    }
    canvas.row(area, &row);
}
