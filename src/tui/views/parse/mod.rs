//! The Parse view: the source; the stack, the input, the items and the actions side by side; the
//! steps; and, on a wide screen, the tree.

mod guesses;
mod prediction;
mod ranking;
mod source;
mod stack_and_input;
mod stage;
mod trace;
mod trials;

use ratatui::layout::Rect;

use super::{IdleSelection, ViewComponent, ViewInfo, common_hints};
use crate::notation::lesson::RemarkAnchor;
use crate::tui::bindings::Action;
use crate::tui::commands::quiz;
use crate::tui::context::{Context, Handled};
use crate::tui::selection::{Pane, Selection, View};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::forest::Forest;
use crate::tui::widgets::layout::{
    cut_bottom, cut_left, cut_right, cut_top, percent_of, screen_length,
};
use crate::tui::widgets::{Scene, actions, derivation, items, outline, remark};

/// The four panes need this width; what is left over may go to the tree.
const MIN_PANES_WIDTH: u16 = 80;
const MIN_TREE_WIDTH: u16 = 34;

/// The Parse view, which has no state of its own.
pub struct ParseView;

impl ViewComponent for ParseView {
    fn info(&self) -> ViewInfo {
        ViewInfo {
            idle_selection: IdleSelection::Absent,
            ..ViewInfo::new(View::Parse, Pane::Steps)
        }
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let spare = area.width.saturating_sub(MIN_PANES_WIDTH);
        let tree_width = spare.min(percent_of(area.width, 34).max(MIN_TREE_WIDTH));
        let tree_area = cut_right(&mut area, if spare >= MIN_TREE_WIDTH { tree_width } else { 0 });

        let lines = screen_length(scene.session.input().source.line_count());
        let source_height = lines.min(percent_of(area.height, 28).saturating_sub(2).max(1)) + 2;
        source::draw(canvas, cut_top(&mut area, source_height), scene);
        let middle_height = area.height.div_ceil(2);
        draw_configuration(canvas, cut_top(&mut area, middle_height), scene);
        draw_steps(canvas, area, scene);
        if tree_area.width > 0 {
            draw_tree(canvas, tree_area, scene);
        }
    }

    fn hints(&self, scene: Scene, selection: Selection) -> Vec<Hint> {
        if scene.question.is_some() {
            return hints![
                Rows(1) => "choose", Open => "guess", Step => "give up", NextView,
                Quiz => "end quiz",
            ];
        }
        let own = if selection.is_made() {
            hints![Open, Why, ToggleBreakpoint, NextPane, Cancel => "unselect"]
        } else if scene.timeline.detection(scene.moment).is_some() {
            hints![OverRepair, Why, Repair, Continuations, Continue, NextView, Input]
        } else if scene.session.parser().language.tokens.is_from_scan_file() {
            hints![IntoToken, Continue, NextView, Why, Input, NextToken, Play]
        } else {
            hints![
                Continue, NextView, Why, Input, NextToken, Play, IntoToken, Method, Repair, Quiz,
                Export,
            ]
        };
        if scene.next.is_some_and(|step| step.is_trial()) {
            common_hints::in_trial(scene, own)
        } else {
            common_hints::with_stepping(scene, own)
        }
    }

    fn notice(&self, scene: Scene) -> Option<String> {
        let error = scene.timeline.lexical_errors_at(scene.moment).first()?;
        let correction = scene.narrator.wording.lexical().correction(error);
        Some(format!("Lexical error: {correction}. x shows how."))
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Open if cx.selection.pane == Pane::Steps => {
                let Some(question) = cx.session.question() else { return Handled::No };
                quiz::guess(&question, cx.selection.row.unwrap_or(0), cx);
            }
            // The columns of this view are the tokens of the source.
            Action::Columns(by) if cx.shared.drawn.columns.is_some() => {
                *cx.selection = Selection::new(Pane::Source);
                cx.selection.move_columns(&cx.shared.drawn, by);
            }
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn directions_to_remark(&self, scene: Scene) -> Option<&'static str> {
        let mut directions = None;
        for remark in scene.session.visible_remarks() {
            match remark.anchor {
                RemarkAnchor::Scan { token, .. } if token > scene.session.next_written_token() => {
                    return Some("There are remarks inside the tokens: press x, and then c.");
                }
                RemarkAnchor::Step(step) if step > scene.moment + 1 => {
                    directions = Some(remark::STEP_ON)
                }
                RemarkAnchor::End if scene.next.is_some() => directions = Some(remark::STEP_ON),
                _ => {}
            }
        }
        directions
    }
}

/// Draws the four panes that show the parser as it is: its stack, its input, and the items and the
/// row that it chooses the next step from.
fn draw_configuration(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let width = area.width;
    let is_top_down = scene.timeline.table().is_top_down();
    if is_top_down {
        prediction::draw_stack(canvas, cut_left(&mut area, percent_of(width, 18)), scene);
    } else {
        stack_and_input::draw_stack(canvas, cut_left(&mut area, percent_of(width, 22)), scene);
    }
    stack_and_input::draw_input(canvas, cut_left(&mut area, percent_of(width, 19)), scene);
    if let Some(runner) = scene.timeline.stage() {
        return stage::draw(canvas, area, scene, runner);
    }

    // In a quiz the row would give the answer away. The Table view still has it.
    let shows_row = scene.question.is_none();
    let row_area = cut_right(&mut area, if shows_row { percent_of(width, 24) } else { 0 });
    let state = scene.timeline.state(scene.moment);
    if is_top_down {
        prediction::draw_rules(canvas, area, scene);
    } else {
        items::draw(canvas, area, scene, state);
    }
    if shows_row {
        match scene.timeline.table().row(state) {
            Some(row) => actions::draw(canvas, row_area, scene, row),
            None => prediction::draw_match(canvas, row_area, scene),
        }
    }
}

/// Draws the lower pane: a quiz's guesses, the repair that is under way, or else the trace.
fn draw_steps(canvas: &mut Canvas, area: Rect, scene: Scene) {
    if let Some(question) = scene.question {
        guesses::draw(canvas, area, scene, question);
    } else if let Some(ranking) = ranking::Ranking::under_way(scene) {
        ranking.draw(canvas, area, scene);
    } else if let Some(detection) = scene.timeline.detection(scene.moment)
        && scene.timeline.settings().strategy.makes_trials()
    {
        trials::draw(canvas, area, scene, detection);
    } else {
        trace::draw(canvas, area, scene);
    }
}

fn draw_tree(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let rows = percent_of(area.height, 28);
    let below = cut_bottom(&mut area, rows);
    let inner = canvas.frame(area, "Tree", Some(Pane::Tree));
    outline::draw_or_diagram(canvas, inner, &Forest::new(scene.narrator, scene.moment));
    derivation::draw(canvas, below, scene);
}

/// How many rows to make of a list whose end is not known: the visible ones, and a page more.
fn rows_to_make(canvas: &Canvas, pane: Pane, area: Rect) -> usize {
    canvas.selected_row(pane).unwrap_or(0) + 2 * usize::from(area.height) + 1
}
