//! The Tree view: the outline and the derivation, beside a diagram of the tree or of the selected
//! node.

use ratatui::layout::Rect;

use super::{IdleSelection, ViewComponent, ViewInfo, common_hints};
use crate::tui::bindings::Action;
use crate::tui::commands::questions;
use crate::tui::context::{Context, Handled};
use crate::tui::selection::{Pane, Selection, View};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::forest::Forest;
use crate::tui::widgets::layout::{cut_bottom, cut_left, percent_of};
use crate::tui::widgets::{Scene, derivation, diagram, outline};

const MAX_OUTLINE_ROWS: usize = 500;

/// The Tree view, which has no state of its own.
pub struct TreeView;

impl ViewComponent for TreeView {
    fn info(&self) -> ViewInfo {
        ViewInfo { idle_selection: IdleSelection::Hidden, ..ViewInfo::new(View::Tree, Pane::Tree) }
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let Rect { width, height, .. } = area;
        let mut left = cut_left(&mut area, percent_of(width, 38));
        let below = cut_bottom(&mut left, height / 2);
        let mut forest = Forest::new(scene.narrator, scene.moment);
        let inner = canvas.frame(left, "Outline", Some(Pane::Tree));
        let selected = outline::draw(canvas, inner, &forest, MAX_OUTLINE_ROWS);
        derivation::draw(canvas, below, scene);

        let mut title = "Tree";
        if let Some(node) = selected {
            title = "The selected node";
            forest.roots = vec![node];
            forest.path.clear();
        }
        let inner = canvas.frame(area, title, None);
        if forest.roots.is_empty() {
            outline::draw_or_diagram(canvas, inner, &forest);
        } else {
            diagram::draw_folded(canvas, inner, &forest);
        }
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let own = hints![NextView, Rows(1), Open => "its step", NextPane, Continue, Play, End];
        common_hints::with_stepping(scene, own)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        questions::explain_step_if_unselected(action, cx)
    }
}
