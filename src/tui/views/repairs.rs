//! The Repairs view: what each strategy makes of the input. Enter goes on under one of them.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{ViewComponent, ViewData, ViewInfo, common_hints};
use crate::debugger::Session;
use crate::engine::{StopCondition, StrategyRun, usual_strategies};
use crate::repair::{Model, RepairSettings, Strategy};
use crate::report::compare::{Comparison, TextRole};
use crate::tui::context::{Context, Handled};
use crate::tui::job::SessionResult;
use crate::tui::selection::{Pane, Selection, Target, View};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_top, screen_length};
use crate::tui::widgets::list::{List, Row};

/// The Repairs view.
#[derive(Default)]
pub struct RepairsView {
    comparison: Option<Box<Comparison>>,
    /// The revision of the session that `comparison` was made for.
    revision: u64,
}

impl RepairsView {
    fn comparison(&self, session: &Session) -> Option<&Comparison> {
        if self.revision == session.revision() { self.comparison.as_deref() } else { None }
    }
}

/// The settings that are compared: each usual strategy and the one in use, and under the strategy
/// of models, the default list and the one that the grammar was opened with too.
fn settings_to_compare(session: &Session) -> Vec<RepairSettings> {
    let in_use = session.timeline.settings();
    let mut strategies = usual_strategies(&session.parser().table);
    if !strategies.contains(&in_use.strategy) {
        strategies.push(in_use.strategy);
    }
    let mut all: Vec<RepairSettings> = strategies
        .into_iter()
        .map(|strategy| RepairSettings { strategy, ..in_use.clone() })
        .collect();
    for models in [Model::defaults(), session.parser().language.settings.repair.models.clone()] {
        if !all.iter().any(|it| it.strategy == Strategy::Models && it.models == models) {
            all.insert(1, RepairSettings { strategy: Strategy::Models, models, ..in_use.clone() });
        }
    }
    all
}

impl ViewComponent for RepairsView {
    fn info(&self) -> ViewInfo {
        ViewInfo { is_made_by_job: true, ..ViewInfo::new(View::Repairs, Pane::Strategies) }
    }

    fn is_available(&self, session: &Session) -> bool {
        !session.timeline.errors().is_empty() && !session.input().is_partial()
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let Canvas { theme, glyphs, .. } = *canvas;
        let Some(comparison) = self.comparison(scene.session) else {
            canvas.frame(area, "Strategies", None);
            return;
        };
        // The table has a heading, and then a line for each entry.
        let table = comparison.table();
        let entries = &comparison.strategies;
        let top = cut_top(&mut area, screen_length(table.len() + 2));
        let mut inner = canvas.frame(top, "Strategies", Some(Pane::Strategies));
        canvas.text(cut_top(&mut inner, 1), &format!(" {}", table[0]), theme.faint);
        let in_use = entries.iter().position(|entry| entry.settings == *scene.timeline.settings());
        let list = List::new(Pane::Strategies, entries.len(), in_use.unwrap_or(0));
        canvas.list(inner, &list, |index| {
            Row::of(Target::Strategy(index))
                .with(pointer_if(Some(index) == in_use, glyphs), theme.active)
                .with(&table[index + 1], theme.plain)
        });

        let inner = canvas.frame(area, "Repaired text", Some(Pane::Source));
        let lines = comparison.lines(usize::from(inner.width.saturating_sub(2)), glyphs);
        canvas.list(inner, &List::of_text(Pane::Source, lines.len()), |index| {
            let mut row = Row::plain(" ", theme.plain);
            for (tone, text) in &lines[index] {
                let style = match tone {
                    TextRole::Heading => theme.strong,
                    TextRole::Changed => theme.good,
                    TextRole::Same => theme.faint,
                };
                row.push(text, style);
            }
            row
        });
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let own = hints![
            Open => "step through it", Rows(1), NextPane => "text", NextView, Repair, Input,
        ];
        common_hints::with_stepping(scene, own)
    }

    /// Goes to the first error, under the settings of the selected entry.
    fn open(&mut self, target: Target, cx: &mut Context) -> Handled {
        let Target::Strategy(index) = target else { return Handled::No };
        let Some(entry) = self.comparison(cx.session).and_then(|it| it.strategies.get(index))
        else {
            return Handled::No;
        };
        let settings = entry.settings.clone();
        if settings.models != cx.session.timeline.settings().models {
            cx.keep_typed_settings();
            cx.session.set_models(settings.models.clone());
        }
        let strategy = settings.strategy.name().to_owned();
        cx.session.set_repair(settings, "repair", strategy);
        let first_error = cx.session.timeline.detections().first().map_or(0, |&it| it as usize);
        cx.session.run_from_start(StopCondition::Moment(first_error));
        cx.show_view(View::Parse);
        cx.notify(format!("Now under {}.", entry.name));
        Handled::Yes
    }

    fn needs_data(&self, session: &Session) -> bool {
        self.comparison(session).is_none()
    }

    fn request_data(&mut self, cx: &mut Context) {
        let parser = Arc::clone(cx.session.parser());
        let input = Arc::clone(cx.session.input());
        let all_settings = settings_to_compare(cx.session);
        let glyphs = cx.glyphs();
        cx.start_job("Running every strategy", move |progress| {
            let mut runs = Vec::new();
            for settings in all_settings {
                runs.push(StrategyRun::run(&parser, &input, settings, progress)?);
            }
            let comparison = Comparison::new(&input.source, &runs, glyphs);
            Ok(SessionResult::ViewData(ViewData::Repairs(Box::new(comparison))))
        });
    }

    fn receive_data(&mut self, data: ViewData, cx: &mut Context) {
        if let ViewData::Repairs(comparison) = data {
            self.comparison = Some(comparison);
            self.revision = cx.session.revision();
        }
    }
}
