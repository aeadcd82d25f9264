//! The Scan view: the text under the scanner's head, the steps of one token, and the DFA's state.

use ratatui::layout::Rect;

use super::{Scene, lexer};
use crate::engine::{Head, ScanEvent, ScanStep};
use crate::lexer::{ScannerEvent, Stop};
use crate::report::lexer::quoted;
use crate::report::lexer::steps::ScanNarrator;
use crate::text::display::{clip_left, thousands, visible, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_left, cut_top, share};

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let ready = scene.session.scanning().zip(scene.session.scan_narrator());
    let Some((scan, narrator, step)) = ready.and_then(|(scan, it)| Some((scan, it, scan.next()?)))
    else {
        canvas.frame(area, "Scanner", None);
        return;
    };
    let (atlas, head) = (narrator.atlas, step.before);
    text(canvas, cut_top(&mut area, 5), narrator, head);
    let columns = share(area.width, 42).min(48);
    let title = format!(
        "Token {} of {}",
        thousands(scan.token + 1),
        thousands(narrator.input.tokens.len())
    );
    let done = &scan.steps().unwrap_or_default()[..=scan.index()];
    steps(canvas, cut_left(&mut area, columns), &title, narrator, done);

    let (mut class, mut winner, mut slot) = (None, None, None);
    match step.event {
        ScanEvent::Scanner(
            ScannerEvent::Read { class: it, .. } | ScannerEvent::Stop(Stop::NoTransition(it)),
        ) => class = Some(it),
        ScanEvent::Scanner(ScannerEvent::Win { rule }) => winner = Some(rule as usize),
        ScanEvent::Scanner(ScannerEvent::LookUp { .. }) => slot = Some(narrator.slot(head)),
        _ => {}
    }
    let rows = share(area.height, 50);
    lexer::items(canvas, cut_top(&mut area, rows), atlas, head.state, winner);
    match slot {
        Some(_) => lexer::keywords(canvas, area, atlas, slot),
        None => lexer::transitions(canvas, area, atlas, head.state, class),
    }
}

/// The line that is being read, a ruler under the match, and what the scanner remembers.
fn text(canvas: &mut Canvas, area: Rect, narrator: ScanNarrator, head: Head) {
    let (theme, glyphs, (line, _)) = (canvas.theme, canvas.glyphs, narrator.place(head));
    let title = if head.corrections > 0 { "Source, as corrected" } else { "Source" };
    let mut inner = canvas.frame(area, title, None);
    let (version, reach) = (narrator.input.after(head.corrections), 4 * u32::from(inner.width));
    let earlier = version.slice(head.offset.saturating_sub(reach), head.offset);
    // A line end that has just been read stays in sight.
    let body = earlier.strip_suffix('\n').filter(|_| head.start < head.offset).unwrap_or(&earlier);
    let shown = earlier.len() - body.rfind('\n').map_or(0, |end| end + 1);
    let first = head.offset.saturating_sub(shown as u32);
    let start = head.start.clamp(first, head.offset);
    let accepted = head.accepted.map_or(start, |(_, end)| end.clamp(start, head.offset));
    let mut room = usize::from(inner.width) * 2 / 3;
    let mut piece = |from: u32, to: u32| {
        let text = clip_left(&visible(&version.slice(from, to)), room, glyphs.ellipsis);
        room = room.saturating_sub(width(&text));
        text
    };
    let [beyond, sure, before] =
        [piece(accepted, head.offset), piece(start, accepted), piece(first, start)];
    let ahead = version.slice(head.offset, head.offset + reach);
    let mut ahead = ahead.split_inclusive('\n').next().unwrap_or_default().chars();
    let next = ahead.next().map_or("$".to_owned(), String::from);

    let margin = format!(" {}  ", line - usize::from(body.len() < earlier.len() && line > 1));
    let rule = |text: &str| glyphs.horizontal.repeat(width(text));
    let tick = if sure.is_empty() { "" } else { glyphs.yes };
    let ruler = Row::plain(" ".repeat(width(&margin) + width(&before)), theme.plain)
        .with(glyphs.horizontal.repeat(width(&sure).saturating_sub(1)) + tick, theme.good)
        .with(rule(&beyond), theme.strong)
        .with("^", theme.active);
    let row = Row::plain(margin, theme.faint)
        .with(before, theme.faint)
        .with(sure, theme.good)
        .with(beyond, theme.strong)
        .with(next, theme.active.patch(theme.selected))
        .with(ahead.as_str().trim_end_matches('\n'), theme.plain);
    canvas.row(cut_top(&mut inner, 1), &row);
    canvas.row(cut_top(&mut inner, 1), &ruler);

    let mut facts = Row::plain(" last accepted: ", theme.faint);
    facts = match head
        .accepted
        .and_then(|(state, end)| Some((narrator.atlas.accepted_label(state)?, end)))
    {
        Some((label, end)) => {
            let text = version.slice(head.start, end.min(head.start + reach));
            facts.with(format!("{} as {label}", quoted(&text, glyphs)), theme.plain)
        }
        None => facts.with("nothing", theme.plain),
    };
    if let Some(name) = narrator.atlas.condition(head.condition) {
        facts = facts.with("   condition: ", theme.faint).with(name, theme.plain);
    }
    canvas.row(inner, &facts);
}

/// The last of `done` is the one that comes next.
fn steps(canvas: &mut Canvas, area: Rect, title: &str, narrator: ScanNarrator, done: &[ScanStep]) {
    let (theme, pointer, last) = (canvas.theme, canvas.glyphs.pointer, done.len() - 1);
    let inner = canvas.frame(area, title, Some(Pane::Steps));
    canvas.list(inner, &List::new(Pane::Steps, done.len(), last), |index| {
        let style = match done[index].event {
            _ if index == last => theme.active,
            ScanEvent::Detect { .. } => theme.bad,
            ScanEvent::Correct => theme.good,
            ScanEvent::Scanner(ScannerEvent::Start { .. }) => theme.faint,
            ScanEvent::Scanner(ScannerEvent::Outcome { .. }) => theme.strong,
            _ => theme.plain,
        };
        let sign = if index == last { pointer } else { " " };
        Row::of(Target::ScanStep(index))
            .with(format!("{sign}{}", narrator.tell(&done[index]).line), style)
    });
}
