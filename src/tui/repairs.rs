//! The Repairs view: running every strategy, and going on under one of them.

use std::sync::Arc;

use super::app::App;
use super::selection::View;
use super::worker::Job;
use crate::engine::{StopCondition, StrategyRun, usual_strategies};
use crate::repair::{Model, RepairSettings, Strategy};
use crate::report::compare::Comparison;
use crate::util::progress::Progress;

impl App {
    /// Starts the parses of the Repairs view if it is shown without them, and tells whether it did.
    pub fn compare_strategies(&mut self) -> bool {
        let is_wanted = self.view == View::Repairs && self.job.is_none();
        let Some(session) = self.session.as_ref().filter(|it| is_wanted && it.comparison.is_none())
        else {
            return false;
        };
        let (parser, input) = (Arc::clone(session.parser()), Arc::clone(session.input()));
        let (own, glyphs) = (session.timeline.settings().clone(), self.look.glyphs);
        let mut strategies = usual_strategies(&parser.table);
        strategies.extend((!strategies.contains(&own.strategy)).then_some(own.strategy));
        let mut all: Vec<_> = strategies
            .into_iter()
            .map(|strategy| RepairSettings { strategy, ..own.clone() })
            .collect();
        // The list in use stands beside the one that the grammar was opened with, and the default one.
        for models in [Model::defaults(), parser.language.settings.repair.models.clone()] {
            if !all.iter().any(|it| it.strategy == Strategy::Models && it.models == models) {
                all.insert(1, RepairSettings { strategy: Strategy::Models, models, ..own.clone() });
            }
        }
        let work = move |progress: &Progress| {
            let run = |settings| StrategyRun::run(&parser, &input, settings, progress);
            let contenders: Result<Vec<_>, _> = all.into_iter().map(run).collect();
            Ok(Comparison::new(&input.source, &contenders?, glyphs))
        };
        self.job =
            Some(Job::start("Running every strategy".to_owned(), work, |app, done| {
                match (&mut app.session, done) {
                    (Some(session), Ok(comparison)) => session.comparison = Some(comparison),
                    _ => app.set_view(View::Parse),
                }
            }));
        true
    }

    /// Goes to the first error, under the settings of an entry of the comparison.
    pub fn adopt_strategy(&mut self, index: usize) {
        let Some(session) = &mut self.session else { return };
        let Some(entry) = session.comparison.as_ref().and_then(|it| it.entries.get(index)) else {
            return;
        };
        let (name, settings) = (entry.name.clone(), entry.settings.clone());
        if settings.models != session.timeline.settings().models {
            self.left.extend(session.is_changed.then(|| session.command()));
            session.set_models(settings.models.clone());
        }
        let value = settings.strategy.name().to_owned();
        session.set_repair(settings, "repair", value);
        let first = session.timeline.detections().first().map_or(0, |&it| it as usize);
        session.run_from_start(StopCondition::Moment(first));
        self.set_view(View::Parse);
        self.notice = Some(format!("Now under {name}."));
    }
}
