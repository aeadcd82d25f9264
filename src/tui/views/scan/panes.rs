//! The panes of the Scan view: the text under the scanner's head, the steps of one token, and the
//! DFA's state.

use ratatui::layout::Rect;

use super::cursor::TokenSteps;
use crate::engine::{ScanConfiguration, ScanEvent, ScanStep};
use crate::lexer::{ScannerEvent, StopReason};
use crate::report::lexer::quoted;
use crate::report::lexer::steps::ScanNarrator;
use crate::text::display::{clip_left, thousands, visible, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::dfa;
use crate::tui::widgets::layout::{cut_left, cut_top, percent_of};
use crate::tui::widgets::list::{List, Row};

/// Draws `token` just before `step`, which is its current one.
pub fn draw(
    canvas: &mut Canvas,
    mut area: Rect,
    narrator: ScanNarrator,
    token: TokenSteps,
    step: &ScanStep,
) {
    let lexer = narrator.info;
    let head = step.before;
    let title = if head.corrections > 0 { "Source, as corrected" } else { "Source" };
    let mut inner = canvas.frame(cut_top(&mut area, 5), title, None);
    draw_line(canvas, cut_top(&mut inner, 2), narrator, head);
    draw_last_accepted(canvas, inner, narrator, head);

    let Rect { width, height, .. } = area;
    draw_steps(canvas, cut_left(&mut area, percent_of(width, 42).min(48)), narrator, token);

    let winner = match step.event {
        ScanEvent::Scanner(ScannerEvent::Win { rule }) => Some(rule as usize),
        _ => None,
    };
    dfa::draw_items(canvas, cut_top(&mut area, percent_of(height, 50)), lexer, head.state, winner);
    match step.event {
        ScanEvent::Scanner(ScannerEvent::LookUp { .. }) => {
            dfa::draw_keywords(canvas, area, lexer, Some(narrator.slot(head)));
        }
        ScanEvent::Scanner(
            ScannerEvent::Read { class, .. } | ScannerEvent::Stop(StopReason::NoTransition(class)),
        ) => dfa::draw_transitions(canvas, area, lexer, head.state, Some(class)),
        _ => dfa::draw_transitions(canvas, area, lexer, head.state, None),
    }
}

/// How many bytes are enough to fill a line of `area`, whatever the characters.
fn bytes_in_sight(area: Rect) -> u32 {
    4 * u32::from(area.width)
}

/// Draws the line that is being read, and under it a ruler: the part of the match that is accepted,
/// the part that is read beyond it, and the head.
fn draw_line(canvas: &mut Canvas, mut area: Rect, narrator: ScanNarrator, head: ScanConfiguration) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let text = narrator.input.text_after_corrections(head.corrections);
    let head = narrator.between_characters(head);

    // Find where the line starts. A line end that has just been read stays visible.
    let behind = text.slice(head.offset.saturating_sub(bytes_in_sight(area)), head.offset);
    let has_read_line_end = head.start < head.offset && behind.ends_with('\n');
    let searched = if has_read_line_end { &behind[..behind.len() - 1] } else { &behind[..] };
    let length = behind.len() - searched.rfind('\n').map_or(0, |end| end + 1);
    let line_start = head.offset.saturating_sub(length as u32);
    let (mut line_number, _) = narrator.place(head);
    if has_read_line_end && line_number > 1 {
        line_number -= 1;
    }

    // The text behind the head gets two thirds of the width, the nearest part first.
    let match_start = head.start.clamp(line_start, head.offset);
    let accepted_end =
        head.accepted.map_or(match_start, |(_, end)| end.clamp(match_start, head.offset));
    let mut room = usize::from(area.width) * 2 / 3;
    let mut clipped = |from: u32, to: u32| {
        let piece = clip_left(&visible(&text.slice(from, to)), room, glyphs.ellipsis);
        room = room.saturating_sub(width(&piece));
        piece
    };
    let beyond = clipped(accepted_end, head.offset);
    let accepted = clipped(match_start, accepted_end);
    let before = clipped(line_start, match_start);
    let ahead = text.slice(head.offset, head.offset + bytes_in_sight(area));
    let mut ahead = ahead.split_inclusive('\n').next().unwrap_or_default().chars();
    let under_head = ahead.next().map_or("$".to_owned(), String::from);

    let margin = format!(" {line_number}  ");
    let tick = if accepted.is_empty() { "" } else { glyphs.yes };
    let ruler = Row::plain(" ".repeat(width(&margin) + width(&before)), theme.plain)
        .with(glyphs.horizontal.repeat(width(&accepted).saturating_sub(1)) + tick, theme.good)
        .with(glyphs.horizontal.repeat(width(&beyond)), theme.strong)
        .with("^", theme.active);
    let line = Row::plain(margin, theme.faint)
        .with(before, theme.faint)
        .with(accepted, theme.good)
        .with(beyond, theme.strong)
        .with(under_head, theme.active.patch(theme.selected))
        .with(ahead.as_str().trim_end_matches('\n'), theme.plain);
    canvas.row(cut_top(&mut area, 1), &line);
    canvas.row(area, &ruler);
}

/// Draws what the scanner remembers: the match that it would back up to, and its start condition.
fn draw_last_accepted(
    canvas: &mut Canvas,
    area: Rect,
    narrator: ScanNarrator,
    head: ScanConfiguration,
) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let mut row = Row::plain(" last accepted: ", theme.faint);
    if let Some((state, end)) = head.accepted
        && let Some(label) = narrator.info.accepted_label(state)
    {
        let text = narrator.input.text_after_corrections(head.corrections);
        let matched = text.slice(head.start, end.min(head.start + bytes_in_sight(area)));
        row.push(format!("{} as {label}", quoted(&matched, glyphs)), theme.plain);
    } else {
        row.push("nothing", theme.plain);
    }
    if let Some(name) = narrator.info.condition(head.condition) {
        row.push("   condition: ", theme.faint);
        row.push(name, theme.plain);
    }
    canvas.row(area, &row);
}

/// Draws the token's steps, as far as the one that comes next.
fn draw_steps(canvas: &mut Canvas, area: Rect, narrator: ScanNarrator, token: TokenSteps) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let total = thousands(narrator.input.tokens.len());
    let title = format!("Token {} of {total}", thousands(token.token + 1));
    let inner = canvas.frame(area, &title, Some(Pane::Steps));
    canvas.list(inner, &List::new(Pane::Steps, token.index + 1, token.index), |index| {
        let step = &token.steps[index];
        let style = match step.event {
            _ if index == token.index => theme.active,
            ScanEvent::Detect { .. } => theme.bad,
            ScanEvent::Correct => theme.good,
            ScanEvent::Scanner(ScannerEvent::Start { .. }) => theme.faint,
            ScanEvent::Scanner(ScannerEvent::Outcome { .. }) => theme.strong,
            _ => theme.plain,
        };
        let sign = pointer_if(index == token.index, glyphs);
        Row::of(Target::ScanStep(index))
            .with(format!("{sign}{}", narrator.describe(step).brief), style)
    });
}
