//! The lower pane during a ranked repair: the best candidates, each with the parts of its cost.

use ratatui::layout::Rect;

use crate::engine::{Correction, Step};
use crate::repair::ranked::Reason;
use crate::report::ranking::format_cost;
use crate::text::display::{clip, pad, pad_left};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::layout::cut_top;
use crate::tui::widgets::list::{List, Row};

/// The width of all the columns of numbers.
const NUMBERS_WIDTH: usize = 45;
const MAX_EDIT_WIDTH: usize = 56;
/// How far the parse gets is said in words only if this many columns are left.
const MIN_REACH_WIDTH: usize = 20;
/// The heading of each part of the cost, which also sets the width of its column.
const COST_HEADINGS: [&str; Reason::ALL.len()] = ["reach", " edit", "usage", "spell", "layout"];

/// The ranked repair that the next step belongs to.
pub struct Ranking<'a> {
    candidates: &'a [Correction],
    /// The moment at which the first candidate is weighed. Each of the others takes one more step.
    first_moment: usize,
}

impl<'a> Ranking<'a> {
    pub fn under_way(scene: Scene<'a>) -> Option<Self> {
        let Scene { timeline, moment, .. } = scene;
        let candidates = &timeline.error_at(moment)?.candidates;
        let first_moment = match scene.next? {
            Step::ShowRanked { rank } => moment - usize::from(rank),
            Step::Rewind { .. } | Step::Correct if !candidates.is_empty() => {
                (0..moment).rfind(|&it| timeline.step(it) == Some(Step::ShowRanked { rank: 0 }))?
            }
            _ => return None,
        };
        Some(Self { candidates, first_moment })
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect, scene: Scene) {
        let Canvas { theme, glyphs, .. } = *canvas;
        let wording = scene.narrator.wording;
        let mut inner =
            canvas.frame(area, "Ranked repair: the lowest cost wins", Some(Pane::Steps));
        let columns = usize::from(inner.width);
        let edit_width = columns.saturating_sub(NUMBERS_WIDTH + 3).min(MAX_EDIT_WIDTH);
        if inner.height > 2 {
            let costs = cost_columns(COST_HEADINGS.map(str::to_owned));
            let heading = format!("   {} line cost{costs}", pad("", edit_width));
            canvas.text(cut_top(&mut inner, 1), &heading, theme.faint);
        }

        // The candidate that is being weighed is marked, and after the last, the one that is taken.
        let weighed = scene.moment - self.first_moment;
        let (marked, mark) = if weighed < self.candidates.len() {
            (weighed, (glyphs.pointer, theme.active))
        } else {
            let taken = scene.narrator.correction(scene.moment).and_then(Correction::score);
            (taken.map_or(0, |score| score.rank), (glyphs.yes, theme.good))
        };
        canvas.list(inner, &List::new(Pane::Steps, self.candidates.len(), marked), |rank| {
            let candidate = &self.candidates[rank];
            let Some(score) = candidate.score() else { return Row::default() };
            let (sign, style) = if rank == marked { mark } else { (" ", theme.plain) };
            let edit = clip(&wording.correction(candidate), edit_width, glyphs.ellipsis);
            let line = wording.correction_line(candidate);
            let cost =
                |cost: i32| if cost == 0 { glyphs.separator.to_owned() } else { format_cost(cost) };
            let mut row = Row::of(Target::Moment(self.first_moment + rank))
                .with(format!("{sign}{} {}{line:>5}", rank + 1, pad(&edit, edit_width)), style)
                .with(pad_left(&format_cost(score.total()), 5), style.patch(theme.strong))
                .with(cost_columns(score.costs.map(cost)), style)
                .with(format!("{:>3}%", score.percent), style);
            if row.width() + MIN_REACH_WIDTH <= columns {
                row.push(format!("  {}", wording.parse_reach(score)), theme.faint);
            }
            row
        });
    }
}

/// One text for each part of the cost, each aligned under its heading.
fn cost_columns(texts: [String; Reason::ALL.len()]) -> String {
    texts
        .iter()
        .zip(COST_HEADINGS)
        .map(|(text, heading)| pad_left(text, heading.len() + 1))
        .collect()
}
