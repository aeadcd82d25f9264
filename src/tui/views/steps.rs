//! The lower pane: the textbook's trace or, during an error, the steps of its repair.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{Scene, ranking};
use crate::engine::Step;
use crate::repair::local::AttemptResult;
use crate::repair::{Model, Strategy};
use crate::report::optimize::steps::rule_list;
use crate::report::purpose;
use crate::text::display::{clip, pad, pad_left, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row};
use crate::tui::widgets::theme::Theme;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene) {
    if let Some((candidates, first)) = ranking::under_way(scene) {
        return ranking::draw(canvas, area, scene, candidates, first);
    }
    let unfolds = scene.timeline.settings().strategy.makes_trials();
    match scene.timeline.detection(scene.moment).filter(|_| unfolds) {
        Some(detection) => repair(canvas, area, scene, detection),
        None => trace(canvas, area, scene),
    }
}

fn trace(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, glyphs, Scene { timeline, narrator, .. }) = (canvas.theme, canvas.glyphs, scene);
    let pending =
        timeline.pending(scene.moment).map(|it| [it.on_previous_token, it.on_this_token].concat());
    let title = match pending.filter(|rules| !rules.is_empty()) {
        Some(rules) => format!(
            "Trace {} reductions not yet final: {}",
            glyphs.separator,
            rule_list(&rules, glyphs.ellipsis)
        ),
        None => "Trace".to_owned(),
    };
    let inner = canvas.frame(area, &title, Some(Pane::Steps));
    let length = timeline.made().min(scene.moment + 1);
    let digits = length.to_string().len().max(2);
    let room = usize::from(inner.width).saturating_sub(digits + 6);
    // As wide as the latest steps need, in strides, so that the columns seldom move.
    let row = canvas.selected_row(Pane::Steps).unwrap_or(scene.moment);
    let near =
        row.saturating_sub(usize::from(inner.height))..length.min(row + usize::from(inner.height));
    let fit = |most: usize, line: &dyn Fn(usize, usize) -> String| {
        let widest = near.clone().map(|moment| width(&line(moment, most))).max().unwrap_or(0);
        widest.next_multiple_of(12).max(most * 2 / 3).min(most)
    };
    let stack_width = fit(room * 35 / 100, &|moment, most| narrator.stack_line(moment, most));
    let input_width = fit(room * 25 / 100, &|moment, most| narrator.input_line(moment, most));
    canvas.list(inner, &List::new(Pane::Steps, length, length.saturating_sub(1)), |moment| {
        let Some(step) = timeline.step(moment) else { return Row::default() };
        let (sign, style) = if moment == scene.moment {
            (glyphs.pointer, theme.active)
        } else {
            (" ", theme.plain)
        };
        let number = format!("{sign}{:>digits$} ", moment + 1);
        let row = Row::of(Target::Moment(moment))
            .with(number, if moment == scene.moment { style } else { theme.faint });
        // A trial changes neither the stack nor the input.
        if step.is_trial() {
            return row.with(format!("    {}", narrator.action(moment, step)), theme.faint);
        }
        let stack = pad(&narrator.stack_line(moment, stack_width), stack_width);
        let input = pad_left(&narrator.input_line(moment, input_width), input_width);
        let row = row.with(format!("{stack}  {input}  "), style);
        row.with(narrator.action(moment, step), if step.is_move() { style } else { theme.bad })
    });
}

/// The widths of the columns of a repair: who is tried, to what end, and on which string.
struct Columns<'a> {
    scene: Scene<'a>,
    theme: Theme,
    widths: [usize; 3],
}

impl Columns<'_> {
    fn row(&self, row: Row, texts: [&str; 3], style: Style) -> Row {
        let cell = |index: usize| {
            let columns = self.widths[index];
            format!(
                "{} ",
                pad(&clip(texts[index], columns, self.scene.names.glyphs.ellipsis), columns)
            )
        };
        row.with(cell(0) + " ", style)
            .with(cell(1), self.theme.faint.patch(style))
            .with(cell(2), style)
    }

    /// The result of a trial shows once its step is made, so that a class can guess it first.
    fn step(&self, moment: usize, step: Step) -> Row {
        let (theme, Scene { timeline, narrator, names, .. }) = (self.theme, self.scene);
        let is_next = moment == self.scene.moment;
        let (sign, style) =
            if is_next { (names.glyphs.pointer, theme.active) } else { (" ", theme.plain) };
        let row = Row::of(Target::Moment(moment)).with(sign, style);
        let (row, verdict, fits) = match step {
            Step::Try { model, attempt } => {
                let model = &timeline.settings().models[usize::from(model)];
                let candidate = narrator.candidate(moment, model, attempt);
                let verdict = narrator.verdict(moment, model, attempt);
                let row =
                    match candidate.is_empty() {
                        true => Columns { widths: [self.widths[0], self.widths[1], 0], ..*self }
                            .row(row, [&model.to_string(), &purpose(model, "token"), ""], style),
                        false => self.row(
                            row,
                            [&model.to_string(), &purpose(model, "token"), &candidate],
                            style,
                        ),
                    };
                (row, verdict, attempt.verdict == AttemptResult::Continues)
            }
            Step::Probe(probe, state) => {
                let (name, string) = (
                    probe.nonterminal.map_or("try".into(), |it| names.nonterminal(it)),
                    names.terminals(narrator.validation(moment)),
                );
                let row = self.row(
                    row,
                    [&name, &narrator.part(probe, state), &format!("then {string}")],
                    style,
                );
                (row, narrator.probe_verdict(moment, probe), probe.stops_at.is_none())
            }
            Step::Detect { .. } => return row.with(narrator.action(moment, step), theme.bad),
            _ => return row.with(narrator.action(moment, step), style),
        };
        match (is_next, fits) {
            (true, _) => row.with("?", style),
            (false, true) => row.with(verdict, theme.good),
            (false, false) => row.with(verdict, theme.bad),
        }
    }
}

fn repair(canvas: &mut Canvas, area: Rect, scene: Scene, detection: usize) {
    let (theme, Scene { timeline, moment, .. }) = (canvas.theme, scene);
    let settings = timeline.settings();
    let (title, untried): (&str, &[Model]) = match scene.next {
        Some(Step::Try { model, .. }) => {
            ("Local correction", &settings.models[usize::from(model) + 1..])
        }
        Some(Step::Probe(..) | Step::Skip | Step::Pop) if settings.strategy == Strategy::Panic => {
            ("Panic mode", &[])
        }
        Some(Step::Probe(..) | Step::Skip | Step::Recover { .. }) => ("Global recovery", &[]),
        Some(Step::Correct | Step::Unshift) => ("Local correction", &[]),
        _ => ("Error", &[]),
    };
    let inner = canvas.frame(area, title, Some(Pane::Steps));
    let models = settings.models.iter().filter(|_| settings.strategy == Strategy::Models);
    let widest =
        |text: fn(&Model) -> String| models.clone().map(|it| width(&text(it))).max().unwrap_or(0);
    let room = usize::from(inner.width);
    let (who, why) = (
        widest(Model::to_string).max(room / 10).min(room / 4),
        widest(|model| purpose(model, "token")).max(21),
    );
    let widths = [who, why, room.saturating_sub(who + why + 24).min(36)];
    let columns = Columns { scene, theme, widths };
    let made = (moment + 1).min(timeline.made()) - detection;
    // The steps made matter more than the models to come, so the next step stays near the bottom.
    let anchor = made.saturating_sub(1);
    let length = made
        + untried.len().min(
            (usize::from(inner.height) / 4).max(usize::from(inner.height).saturating_sub(made)),
        );
    canvas.list(inner, &List::new(Pane::Steps, length, anchor), |index| {
        match timeline.step(detection + index) {
            Some(step) if index < made => columns.step(detection + index, step),
            _ => {
                let model = &untried[index - made];
                columns.row(
                    Row::plain(" ", theme.plain),
                    [&model.to_string(), &purpose(model, "token"), ""],
                    theme.faint,
                )
            }
        }
    });
}
