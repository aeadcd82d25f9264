//! The parse and its alternative, side by side.

use ratatui::layout::Rect;

use super::Dialog;
use crate::debugger::Divergence;
use crate::engine::{NodeId, Timeline, TreeNode};
use crate::report::Narrator;
use crate::tui::selection::{Drawn, Pane};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::forest::Forest;
use crate::tui::widgets::layout::{cut_left, cut_top};
use crate::tui::widgets::{Scene, outline};

/// The trees of two parses: the subtrees in which they meet again, or else the whole trees.
pub struct ComparisonDialog {
    pub divergence: Divergence,
}

impl ComparisonDialog {
    /// Draws one parse: the subtree of `root`, or else all its trees.
    fn draw_side(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        timeline: &Timeline,
        root: Option<NodeId>,
    ) {
        let narrator = Narrator::new(timeline, canvas.glyphs);
        let title = choice_at(narrator, self.divergence.moment).unwrap_or_default();
        let mut inner =
            canvas.frame(area, title.trim_end_matches(" (conflict)"), Some(Pane::Dialog));
        let style = if timeline.errors().is_empty() { canvas.theme.good } else { canvas.theme.bad };
        let outcome = format!(" {}", narrator.outcome().unwrap_or_default());
        canvas.text(cut_top(&mut inner, 1), &outcome, style);
        let mut forest = Forest::new(narrator, timeline.step_count());
        if let Some(root) = root {
            forest.roots = vec![TreeNode::Entry(root)];
        }
        outline::draw_or_diagram(canvas, inner, &forest);
    }
}

/// What a parse chose at `moment`, in words: its repair of the error there, or else its step.
fn choice_at(narrator: Narrator, moment: usize) -> Option<String> {
    let timeline = narrator.timeline;
    if timeline.detection(moment).is_some()
        && let Some(error) = timeline.error_at(moment)
        && let Some((repair, _)) = narrator.wording.repair(error)
    {
        let whose = if timeline.repair_choices().is_empty() { "its own" } else { "yours" };
        return Some(format!("{whose}: {repair}"));
    }
    Some(narrator.action(moment, timeline.step(moment)?))
}

impl Dialog for ComparisonDialog {
    fn draw(&self, canvas: &mut Canvas, mut body: Rect, scene: Scene) {
        let Some(alternative) = &scene.session.alternative else { return };
        let (shown_root, alternative_root) = self.divergence.reunion.unzip();
        let half = body.width / 2;
        self.draw_side(canvas, cut_left(&mut body, half), scene.timeline, shown_root);
        self.draw_side(canvas, body, alternative, alternative_root);
        // Nothing can be selected: the alternative's nodes are not steps of the parse on show.
        canvas.drawn = Drawn::default();
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Cancel]
    }

    fn is_tied_to_parser(&self) -> bool {
        true
    }
}
