//! The lower pane: the textbook's trace, with the stack, the input and the action of each step.

use ratatui::layout::Rect;

use crate::report::optimize::steps::rule_list;
use crate::text::display::{pad, pad_left, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::layout::digits;
use crate::tui::widgets::list::{List, Row};

/// The columns grow by this much at a time, so that they seldom move.
const WIDTH_INCREMENT: usize = 12;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let Scene { timeline, narrator, .. } = scene;
    let inner = canvas.frame(area, &title(scene), Some(Pane::Steps));
    let length = timeline.step_count().min(scene.moment + 1);
    let digits = digits(length).max(2);

    // The stack and the input are as wide as the steps near the selection need, within limits.
    let room = usize::from(inner.width).saturating_sub(digits + 6);
    let height = usize::from(inner.height);
    let selected = canvas.selected_row(Pane::Steps).unwrap_or(scene.moment);
    let near = selected.saturating_sub(height)..length.min(selected + height);
    let column_width = |limit: usize, text_at: &dyn Fn(usize, usize) -> String| {
        let widest = near.clone().map(|moment| width(&text_at(moment, limit))).max().unwrap_or(0);
        widest.next_multiple_of(WIDTH_INCREMENT).clamp(limit * 2 / 3, limit)
    };
    let stack_width = column_width(room * 35 / 100, &|at, limit| narrator.stack_line(at, limit));
    let input_width = column_width(room * 25 / 100, &|at, limit| narrator.input_line(at, limit));

    canvas.list(inner, &List::new(Pane::Steps, length, length.saturating_sub(1)), |moment| {
        let step = timeline.step(moment).expect("only steps that are made are listed");
        let is_next = moment == scene.moment;
        let style = theme.active_if(is_next);
        let number = format!("{}{:>digits$} ", pointer_if(is_next, glyphs), moment + 1);
        let row =
            Row::of(Target::Moment(moment)).with(number, if is_next { style } else { theme.faint });
        // A trial changes neither the stack nor the input.
        if step.is_trial() {
            return row.with(format!("    {}", narrator.action(moment, step)), theme.faint);
        }
        let stack = pad(&narrator.stack_line(moment, stack_width), stack_width);
        let input = pad_left(&narrator.input_line(moment, input_width), input_width);
        row.with(format!("{stack}  {input}  "), style)
            .with(narrator.action(moment, step), if step.is_move() { style } else { theme.bad })
    });
}

/// The title names the reductions that an error could still undo, if there are any.
fn title(scene: Scene) -> String {
    let glyphs = scene.names.glyphs;
    let rules = match scene.timeline.pending_reductions(scene.moment) {
        Some(pending) => [pending.on_previous_token, pending.on_this_token].concat(),
        None => Vec::new(),
    };
    if rules.is_empty() {
        return "Trace".to_owned();
    }
    let rules = rule_list(&rules, glyphs.ellipsis);
    format!("Trace {} reductions not yet final: {rules}", glyphs.separator)
}
