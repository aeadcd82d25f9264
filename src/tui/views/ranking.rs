//! The lower pane during a ranked repair: the best candidates, each with the parts of its cost.

use ratatui::layout::Rect;

use super::Scene;
use crate::engine::{Correction, Step};
use crate::repair::ranked::Reason;
use crate::report::ranking::tenths;
use crate::text::display::{clip, pad, pad_left};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_top};

/// The columns of numbers take this much.
const NUMBERS: usize = 45;
const TITLES: [&str; Reason::ALL.len()] = ["reach", " edit", "usage", "spell", "layout"];
const WIDEST_WORDS: usize = 56;

/// The candidates of the repair that the next step belongs to, and the moment that weighs the first.
pub fn under_way<'a>(scene: Scene<'a>) -> Option<(&'a [Correction], usize)> {
    let (timeline, candidates) =
        (scene.timeline, &scene.timeline.error_at(scene.moment)?.candidates);
    let first = match scene.next? {
        Step::Weigh { rank } => scene.moment - usize::from(rank),
        Step::Rewind { .. } | Step::Correct if !candidates.is_empty() => {
            (0..scene.moment).rfind(|&it| timeline.step(it) == Some(Step::Weigh { rank: 0 }))?
        }
        _ => return None,
    };
    Some((candidates, first))
}

pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    scene: Scene,
    candidates: &[Correction],
    first: usize,
) {
    let (theme, glyphs, wording) = (canvas.theme, canvas.glyphs, scene.narrator.wording);
    let mut inner = canvas.frame(area, "Ranked repair: the lowest cost wins", Some(Pane::Steps));
    let room = usize::from(inner.width).saturating_sub(NUMBERS + 3).min(WIDEST_WORDS);
    let numbers = |line: &str, total: &str, parts: [String; Reason::ALL.len()], chance: &str| {
        let cells = parts.iter().zip(TITLES).map(|(it, title)| pad_left(it, title.len() + 1));
        (pad_left(line, 5), pad_left(total, 5), cells.collect::<String>(), pad_left(chance, 4))
    };
    if inner.height > 2 {
        let (line, total, parts, _) = numbers("line", "cost", TITLES.map(str::to_owned), "");
        canvas.text(
            cut_top(&mut inner, 1),
            &format!("   {}{line}{total}{parts}", pad("", room)),
            theme.faint,
        );
    }
    let weighed = scene.moment - first;
    let taken =
        scene.narrator.correction(scene.moment).and_then(Correction::score).map(|it| it.rank);
    let marked = if weighed < candidates.len() { weighed } else { taken.unwrap_or(0) };
    canvas.list(inner, &List::new(Pane::Steps, candidates.len(), marked), |rank| {
        let Some(score) = candidates[rank].score() else { return Row::default() };
        let (sign, style) = match (rank == marked, weighed < candidates.len()) {
            (true, true) => (glyphs.pointer, theme.active),
            (true, false) => (glyphs.yes, theme.good),
            (false, _) => (" ", theme.plain),
        };
        let words = pad(&clip(&wording.correction(&candidates[rank]), room, glyphs.ellipsis), room);
        let part = |cost: i32| if cost == 0 { glyphs.separator.to_owned() } else { tenths(cost) };
        let (line, total, parts, chance) = numbers(
            &wording.correction_line(&candidates[rank]).to_string(),
            &tenths(score.total()),
            score.costs.map(part),
            &format!("{}%", score.percent),
        );
        let row = Row::of(Target::Moment(first + rank))
            .with(format!("{sign}{} {words}{line}", rank + 1), style);
        let row = row.with(total, style.patch(theme.strong)).with(parts, style).with(chance, style);
        match usize::from(inner.width).saturating_sub(row.width()) {
            ..20 => row,
            _ => row.with(format!("  {}", wording.reach(score)), theme.faint),
        }
    });
}
