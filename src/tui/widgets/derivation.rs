//! The derivation, with the current sentential form and its handle marked.

use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::canvas::{Canvas, List, Row};
use crate::report::derivation::{forms, title};
use crate::text::display::{pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::views::Scene;

const MOST_FORMS: usize = 200;

/// The current form is the first of a rightmost derivation, which is found backwards, and the last of a
/// leftmost one.
pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, glyphs, timeline) = (canvas.theme, canvas.glyphs, scene.timeline);
    let inner = canvas.frame(area, title(timeline), Some(Pane::Derivation));
    if scene.question.is_some() {
        // The form would mark the next handle.
        return;
    }
    let columns = usize::from(inner.width).saturating_sub(width(glyphs.derives) + 2);
    let forms = forms(timeline, scene.moment, columns / 2 + 1, MOST_FORMS);
    let current = if timeline.table().is_top_down() { forms.len().saturating_sub(1) } else { 0 };
    canvas.list(inner, &List::new(Pane::Derivation, forms.len(), current), |index| {
        let [before, marked, after] = scene.names.form(&forms[index], columns);
        let (sign, style, mark) = match index == current {
            true => (glyphs.pointer, theme.strong, theme.active.add_modifier(Modifier::UNDERLINED)),
            false => (" ", theme.plain, theme.plain),
        };
        let arrow = pad(if index == 0 { "" } else { glyphs.derives }, width(glyphs.derives) + 1);
        let row = Row::of(Target::Moment(forms[index].moment))
            .with(sign, theme.active)
            .with(arrow, theme.faint);
        row.with(before, style).with(marked, mark).with(after, style)
    });
}
