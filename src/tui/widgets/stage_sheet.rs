//! What a stage of the optimiser has made, as a list of lines: matrices, or a program.

use ratatui::layout::Rect;

use super::Scene;
use super::canvas::Canvas;
use super::layout::{cut_top, digits};
use super::list::{List, Row};
use crate::optimize::StageOutput;
use crate::report::optimize::{LayoutLine, LineChange, StageLayout};
use crate::text::display::{clip, pad, width};
use crate::tui::selection::Pane;

/// The lines of a sheet that the next step uses.
#[derive(Default)]
pub struct LinesInUse {
    /// The line that chooses the step.
    acting: Option<LayoutLine>,
    /// The line that is read after a reduction.
    read_next: Option<LayoutLine>,
    /// The addresses of the productions that are tried first, and do not match.
    passed_over: Vec<usize>,
    /// The line that the parser is at, which is kept visible if no line acts.
    current: Option<LayoutLine>,
}

impl LinesInUse {
    /// The lines in use in the stage that runs.
    pub fn of(scene: Scene) -> Self {
        let Scene { timeline, moment, .. } = scene;
        let mut lines = Self::default();
        if let Some(StageOutput::Program(_, listing)) = timeline.stage().map(|it| it.output()) {
            let first_line_of = |sequence| listing.address(sequence).map(LayoutLine::Production);
            lines.current = timeline.sequence(moment).and_then(first_line_of);
            if let Some(execution) = timeline.execution(moment) {
                lines.acting = Some(LayoutLine::Production(execution.production));
                lines.read_next = execution.goto.and_then(|it| first_line_of(it.sequence));
                lines.passed_over = execution.preceding;
            }
        } else {
            lines.current = timeline.target(moment).map(|target| LayoutLine::Label(target.label));
            if scene.next.is_some_and(|step| !step.is_trial()) {
                lines.acting = lines.current;
            }
            let uncovered = timeline.uncovered(moment).and_then(|it| timeline.target(it.index()));
            lines.read_next = uncovered.and_then(|target| target.state).map(LayoutLine::State);
        }
        lines
    }
}

/// Draws a sheet inside a frame. Its heading stays in place while the other lines scroll.
pub fn draw(canvas: &mut Canvas, mut area: Rect, sheet: &StageLayout, in_use: &LinesInUse) {
    let Canvas { theme, glyphs, .. } = *canvas;
    // The productions of a program are numbered in the margin.
    let margin = match sheet.output {
        StageOutput::Program(_, listing) => digits(listing.productions.len()) + 1,
        _ => 0,
    };
    let heading = sheet.text(LayoutLine::Heading);
    canvas.text(cut_top(&mut area, 1), &format!(" {:margin$}{heading}", ""), theme.faint);

    let body = &sheet.lines[1..];
    let in_sight = in_use.acting.or(in_use.current).and_then(|line| sheet.index_of(line));
    let anchor = in_sight.map_or(0, |index| index - 1);
    canvas.list(area, &List::new(Pane::Sheet, body.len(), anchor), |index| {
        let line = body[index];
        let change = sheet.changes.as_ref().and_then(|changes| changes.of(line));
        let (sign, style) = match (line, &change) {
            _ if in_use.acting == Some(line) => (glyphs.pointer, theme.active),
            _ if in_use.read_next == Some(line) => (glyphs.bar, theme.strong),
            (LayoutLine::Production(address), _) if in_use.passed_over.contains(&address) => {
                (glyphs.separator, theme.plain)
            }
            (LayoutLine::SecondHeading, _) => (" ", theme.faint),
            (_, Some(LineChange { is_removal: true, .. })) => ("-", theme.bad),
            (_, Some(_)) => ("+", theme.good),
            (_, None) => (" ", theme.plain),
        };
        let number = match line {
            LayoutLine::Production(address) => format!("{:>1$} ", address + 1, margin - 1),
            LayoutLine::Sequence(_) => " ".repeat(margin),
            _ => String::new(),
        };
        // A long line is clipped to leave room for its note.
        let note = change.map_or(String::new(), |change| format!("  {}", change.note));
        let room = usize::from(area.width).saturating_sub(1 + number.len() + width(&note));
        let text = clip(&sheet.text(line), room, glyphs.ellipsis);
        Row::plain(sign, style)
            .with(number, theme.faint)
            .with(pad(&text, (width(&heading) + 5).min(room)), style)
            .with(note, style)
    });
}
