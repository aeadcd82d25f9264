//! The derivation, with the current sentential form and its handle marked.

use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::Scene;
use super::canvas::{Canvas, pointer_if};
use super::list::{List, Row};
use crate::report::derivation::{forms, title};
use crate::text::display::{pad, width};
use crate::tui::selection::{Pane, Target};

const MAX_FORMS: usize = 200;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let timeline = scene.timeline;
    let inner = canvas.frame(area, title(timeline), Some(Pane::Derivation));
    if scene.question.is_some() {
        // The form would mark the next handle, which is the quiz's answer.
        return;
    }
    let arrow_width = width(glyphs.derives) + 1;
    let columns = usize::from(inner.width).saturating_sub(arrow_width + 1);
    let forms = forms(timeline, scene.moment, columns / 2 + 1, MAX_FORMS);
    // A leftmost derivation grows at its end. A rightmost one is found backwards.
    let current = if timeline.table().is_top_down() { forms.len().saturating_sub(1) } else { 0 };
    canvas.list(inner, &List::new(Pane::Derivation, forms.len(), current), |index| {
        let [before, handle, after] = scene.names.form(&forms[index], columns);
        let (style, handle_style) = if index == current {
            (theme.strong, theme.active.add_modifier(Modifier::UNDERLINED))
        } else {
            (theme.plain, theme.plain)
        };
        let arrow = if index == 0 { "" } else { glyphs.derives };
        Row::of(Target::Moment(forms[index].moment))
            .with(pointer_if(index == current, glyphs), theme.active)
            .with(pad(arrow, arrow_width), theme.faint)
            .with(before, style)
            .with(handle, handle_style)
            .with(after, style)
    });
}
