//! Changing the repair settings. Each change parses again at once, and the outcome is shown below.

use ratatui::layout::Rect;

use super::Dialog;
use super::prompt::{Prompt, PromptKind};
use crate::engine::Correction;
use crate::repair::{Model, RepairSettings, Strategy};
use crate::report::model_purpose;
use crate::text::display::{count, pad};
use crate::tui::bindings::{Action, Group};
use crate::tui::commands::reloading;
use crate::tui::context::{Context, Handled};
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_top, screen_length};
use crate::tui::widgets::list::Row;
use crate::tui::widgets::theme::Theme;

/// The most errors whose repairs are listed under the settings.
const MAX_ERRORS: usize = 3;

/// The settings of repair, one a row.
pub struct RepairDialog;

/// What a row of the dialog sets.
#[derive(Clone, Copy)]
enum Setting {
    Strategy,
    KeyTerminals,
    Validate,
    ScanModels,
    /// The model with this index.
    Model(usize),
}

/// The rows above the models.
const FIXED_ROWS: [Setting; 4] =
    [Setting::Strategy, Setting::KeyTerminals, Setting::Validate, Setting::ScanModels];

/// The row of the dialog that shows the model with this index.
pub fn row_of_model(index: usize) -> usize {
    FIXED_ROWS.len() + index
}

impl Setting {
    fn in_row(row: usize) -> Self {
        FIXED_ROWS.get(row).copied().unwrap_or_else(|| Setting::Model(row - FIXED_ROWS.len()))
    }

    fn row(self, scene: Scene, theme: &Theme) -> Row {
        let settings = scene.timeline.settings();
        let row = |name: &str, value: &str, about: &str| {
            Row::plain(format!(" {}", pad(name, 10)), theme.plain)
                .with(pad(value, 14), theme.strong)
                .with(format!(" {about}"), theme.faint)
        };
        match self {
            Setting::Strategy => {
                row("Strategy", settings.strategy.name(), describe(settings.strategy))
            }
            Setting::KeyTerminals => {
                let keys = match &settings.keys[..] {
                    [] => "any".to_owned(),
                    keys => scene.names.terminals(keys.iter().copied()),
                };
                row("Keys", &keys, "where a recovery may restart")
            }
            Setting::Validate => {
                let tokens = settings.validate.to_string();
                row("Validate", &tokens, "tokens that must continue after it")
            }
            Setting::ScanModels => {
                match &scene.session.parser().language.settings.scan_models[..] {
                    [] => row("Lexer", "none", "models that correct characters"),
                    models => row("Lexer", &Model::format_list(models), "correct characters"),
                }
            }
            Setting::Model(index) => {
                let model = &settings.models[index];
                let about = pad(&model_purpose(model, "token"), 30);
                let row = row(&format!("Model {}", index + 1), &model.to_string(), &about);
                let errors = scene.timeline.errors().iter();
                let used =
                    errors.filter_map(|error| error.correction().and_then(Correction::model));
                match used.filter(|&it| it == model).count() {
                    0 => row,
                    uses => row.with(format!("mends {}", count(uses, "error")), theme.good),
                }
            }
        }
    }
}

fn describe(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::Models => "local correction, then global recovery",
        Strategy::Ranked => "the likeliest edit, then global recovery",
        Strategy::Global => "global recovery alone",
        Strategy::Panic => "skip to a key terminal, and pop until it fits",
        Strategy::Yacc => "the grammar's own error rules",
        Strategy::None => "stop at the first error",
    }
}

impl Dialog for RepairDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, scene: Scene) {
        let theme = canvas.theme;
        let row_count = row_of_model(scene.timeline.settings().models.len());
        let outcome_rows = 1 + scene.timeline.errors().len().min(MAX_ERRORS);
        let mut inner = canvas.window(body, "Repair", 78, row_count + 1 + outcome_rows);
        draw_outcome(canvas, cut_bottom(&mut inner, screen_length(outcome_rows)), scene);
        cut_bottom(&mut inner, 1);
        let rows = (0..row_count).map(|row| Setting::in_row(row).row(scene, &theme)).collect();
        canvas.rows(inner, Pane::Dialog, rows, 0);
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "change", Add, Remove, Move(-1), Cancel, Reset]
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Lists)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        let mut settings = cx.session.timeline.settings().clone();
        let last_row = row_of_model(settings.models.len()) - 1;
        match (action, Setting::in_row(cx.selected_row().min(last_row))) {
            (Action::Open, Setting::Strategy) => use_next_strategy(settings, cx),
            (Action::Open | Action::Add, Setting::KeyTerminals) => ask_for_key_terminals(cx),
            (Action::Remove, Setting::KeyTerminals) => {
                settings.keys.clear();
                cx.session.set_repair(settings, "keys", String::new());
            }
            (Action::Open, Setting::Validate) => Prompt::open(PromptKind::Validate, "", cx),
            (Action::Open | Action::Add, Setting::ScanModels) => ask_for_scan_models(cx),
            (Action::Remove, Setting::ScanModels) => {
                reloading::set_scan_models("none".to_owned(), cx);
            }
            (Action::Open, Setting::Model(index)) => {
                let text = settings.models[index].to_string();
                Prompt::open(PromptKind::Models { index, replaced: 1 }, &text, cx);
            }
            (Action::Add, selected) => {
                let index = match selected {
                    Setting::Model(index) => index + 1,
                    _ => settings.models.len(),
                };
                Prompt::open(PromptKind::Models { index, replaced: 0 }, "", cx);
            }
            (Action::Remove, Setting::Model(index)) => {
                let removed = settings.models.remove(index);
                cx.notify(format!("Deleted the model {removed}."));
                cx.session.set_models(settings.models);
            }
            (Action::Move(by), Setting::Model(index)) => {
                let other = index.saturating_add_signed(by).min(settings.models.len() - 1);
                settings.models.swap(index, other);
                cx.session.set_models(settings.models);
                cx.selection.row = Some(row_of_model(other));
            }
            (Action::Reset, _) => {
                cx.keep_typed_settings();
                cx.session.set_models(Model::defaults());
            }
            (Action::Remove | Action::Move(_), _) => {}
            _ => return Handled::No,
        }
        Handled::Yes
    }
}

/// Draws how the parse ends under the settings, and the repairs of its first errors.
fn draw_outcome(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let Scene { timeline, narrator, .. } = scene;
    let errors = timeline.errors();
    let outcome = narrator.outcome().unwrap_or_else(|| {
        format!(
            "{} in the first {}",
            count(errors.len(), "error"),
            count(timeline.step_count(), "step")
        )
    });
    canvas.text(cut_top(&mut area, 1), &format!(" Outcome: {outcome}"), canvas.theme.active);
    for error in errors.iter().take(MAX_ERRORS) {
        let line = narrator.wording.line(error.position);
        let text = match narrator.wording.repair(error) {
            Some((repair, _)) => format!(" line {line}: {repair}"),
            None => format!(" line {line}: not repaired"),
        };
        canvas.text(cut_top(&mut area, 1), &text, canvas.theme.plain);
    }
}

/// Goes round the strategies. Yacc's is left out for a top-down parser, which cannot use it.
fn use_next_strategy(settings: RepairSettings, cx: &mut Context) {
    let is_top_down = cx.session.timeline.table().is_top_down();
    let strategy = Strategy::ALL
        .into_iter()
        .cycle()
        .skip_while(|&strategy| strategy != settings.strategy)
        .skip(1)
        .find(|&strategy| !(strategy == Strategy::Yacc && is_top_down))
        .expect("a cycle has no end");
    let name = strategy.name().to_owned();
    cx.session.set_repair(RepairSettings { strategy, ..settings }, "repair", name);
}

fn ask_for_key_terminals(cx: &mut Context) {
    let timeline = &cx.session.timeline;
    let mut text = String::new();
    for &key in &timeline.settings().keys {
        text += timeline.grammar().terminal_name(key);
        text.push(' ');
    }
    Prompt::open(PromptKind::KeyTerminals, &text, cx);
}

fn ask_for_scan_models(cx: &mut Context) {
    let text = match &cx.session.parser().language.settings.scan_models[..] {
        [] => Model::format_list(&Model::scan_defaults()),
        models => Model::format_list(models),
    };
    Prompt::open(PromptKind::ScanModels, &text, cx);
}
