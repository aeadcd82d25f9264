//! The Repairs view: what each strategy makes of the input.

use ratatui::layout::Rect;

use super::Scene;
use crate::report::compare::Tone;
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cells, cut_top};

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let (theme, glyphs) = (canvas.theme, canvas.glyphs);
    let Some(comparison) = &scene.session.comparison else {
        canvas.frame(area, "Strategies", None);
        return;
    };
    let (table, entries) = (comparison.table(), &comparison.entries);
    let mut inner = canvas.frame(
        cut_top(&mut area, cells(table.len() + 2)),
        "Strategies",
        Some(Pane::Strategies),
    );
    canvas.text(cut_top(&mut inner, 1), &format!(" {}", table[0]), theme.faint);
    let own = entries.iter().position(|entry| entry.settings == *scene.timeline.settings());
    canvas.list(inner, &List::new(Pane::Strategies, entries.len(), own.unwrap_or(0)), |index| {
        let sign = if Some(index) == own { glyphs.pointer } else { " " };
        Row::of(Target::Strategy(index))
            .with(sign, theme.active)
            .with(&table[index + 1], theme.plain)
    });

    let inner = canvas.frame(area, "Repaired text", Some(Pane::Source));
    let lines = comparison.lines(usize::from(inner.width.saturating_sub(2)), glyphs);
    canvas.list(
        inner,
        &List { is_text: true, ..List::new(Pane::Source, lines.len(), 0) },
        |index| {
            lines[index].iter().fold(Row::plain(" ", theme.plain), |row, (tone, text)| {
                row.with(
                    text,
                    match tone {
                        Tone::Heading => theme.strong,
                        Tone::Changed => theme.good,
                        Tone::Same => theme.faint,
                    },
                )
            })
        },
    );
}
