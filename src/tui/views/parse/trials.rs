//! The lower pane during an error: the trials of its repair, and the models that are still to come.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::engine::Step;
use crate::repair::local::AttemptResult;
use crate::repair::{Model, Strategy};
use crate::report::model_purpose;
use crate::text::display::{clip, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::theme::Theme;

/// Draws the steps since the moment `detection`, at which the error was found.
pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene, detection: usize) {
    let theme = canvas.theme;
    let Scene { timeline, moment, .. } = scene;
    let settings = timeline.settings();
    let title = match scene.next {
        Some(Step::TryModel { .. } | Step::Correct | Step::Unshift) => "Local correction",
        Some(Step::TryRestart(..) | Step::Skip | Step::Pop)
            if settings.strategy == Strategy::Panic =>
        {
            "Panic mode"
        }
        Some(Step::TryRestart(..) | Step::Skip | Step::Recover { .. }) => "Global recovery",
        _ => "Error",
    };
    let untried = match scene.next {
        Some(Step::TryModel { model, .. }) => &settings.models[usize::from(model) + 1..],
        _ => &[],
    };
    let inner = canvas.frame(area, title, Some(Pane::Steps));
    let table = TrialTable::new(scene, theme, usize::from(inner.width));

    // The steps made matter more than the models to come, so the next step stays near the bottom.
    let height = usize::from(inner.height);
    let made = (moment + 1).min(timeline.step_count()) - detection;
    let length = made + untried.len().min((height / 4).max(height.saturating_sub(made)));
    canvas.list(
        inner,
        &List::new(Pane::Steps, length, made.saturating_sub(1)),
        |index| match index.checked_sub(made) {
            None => table.step_row(detection + index),
            Some(later) => {
                let mut row = Row::plain(" ", theme.plain);
                table.push_model(&mut row, &untried[later], theme.faint);
                table.push_string(&mut row, "", theme.faint);
                row
            }
        },
    );
}

/// The columns of a trial: the model or nonterminal that is tried, to what end, and on which
/// string. Its result comes after them.
struct TrialTable<'a> {
    scene: Scene<'a>,
    theme: Theme,
    name_width: usize,
    purpose_width: usize,
    string_width: usize,
}

impl<'a> TrialTable<'a> {
    fn new(scene: Scene<'a>, theme: Theme, room: usize) -> Self {
        let settings = scene.timeline.settings();
        let models = if settings.strategy == Strategy::Models { &settings.models[..] } else { &[] };
        let widest_name =
            models.iter().map(|it| width(&it.to_string())).fold(room / 10, usize::max);
        let name_width = widest_name.min(room / 4);
        let purpose_width =
            models.iter().map(|it| width(&model_purpose(it, "token"))).fold(21, usize::max);
        let string_width = room.saturating_sub(name_width + purpose_width + 24).min(36);
        Self { scene, theme, name_width, purpose_width, string_width }
    }

    fn cell(&self, text: &str, columns: usize) -> String {
        pad(&clip(text, columns, self.scene.names.glyphs.ellipsis), columns) + " "
    }

    fn push_name_and_purpose(&self, row: &mut Row, name: &str, purpose: &str, style: Style) {
        row.push(self.cell(name, self.name_width) + " ", style);
        row.push(self.cell(purpose, self.purpose_width), self.theme.faint.patch(style));
    }

    fn push_model(&self, row: &mut Row, model: &Model, style: Style) {
        self.push_name_and_purpose(row, &model.to_string(), &model_purpose(model, "token"), style);
    }

    fn push_string(&self, row: &mut Row, string: &str, style: Style) {
        row.push(self.cell(string, self.string_width), style);
    }

    fn step_row(&self, moment: usize) -> Row {
        let theme = self.theme;
        let Scene { timeline, narrator, names, .. } = self.scene;
        let step = timeline.step(moment).expect("only steps that are made are listed");
        let is_next = moment == self.scene.moment;
        let style = theme.active_if(is_next);
        let mut row =
            Row::of(Target::Moment(moment)).with(pointer_if(is_next, names.glyphs), style);
        let (result, succeeds) = match step {
            Step::TryModel { model, attempt } => {
                let model = &timeline.settings().models[usize::from(model)];
                self.push_model(&mut row, model, style);
                // A model that gives no string leaves that column to its result.
                match narrator.tried_string(moment, model, attempt).as_str() {
                    "" => row.push(" ", style),
                    candidate => self.push_string(&mut row, candidate, style),
                }
                let succeeds = attempt.result == AttemptResult::Continues;
                (narrator.attempt_result(moment, model, attempt), succeeds)
            }
            Step::TryRestart(probe, state) => {
                let name = probe.nonterminal.map_or("try".into(), |it| names.nonterminal(it));
                self.push_name_and_purpose(
                    &mut row,
                    &name,
                    &narrator.stack_part(probe, state),
                    style,
                );
                let string =
                    format!("then {}", names.terminals(narrator.validation_terminals(moment)));
                self.push_string(&mut row, &string, style);
                (narrator.restart_result(moment, probe), probe.continues())
            }
            Step::Detect { .. } | Step::Raise { .. } => {
                return row.with(narrator.action(moment, step), theme.bad);
            }
            _ => return row.with(narrator.action(moment, step), style),
        };
        // The result shows only once the step is made, so that a class can guess it first.
        if is_next {
            row.with("?", style)
        } else {
            row.with(result, if succeeds { theme.good } else { theme.bad })
        }
    }
}
