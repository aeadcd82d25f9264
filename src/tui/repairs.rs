//! Following another candidate of a repair, and comparing the strategies.

use std::sync::Arc;

use super::app::App;
use super::selection::{Target, View};
use super::worker::Job;
use crate::engine::{Contender, Goal, Pick, Step, usual_strategies};
use crate::progress::Progress;
use crate::repair::{Model, RepairSettings, Strategy};
use crate::report::compare::Comparison;

impl App {
    /// Follows the candidate of the selected or next step. If that is no trial, or is the one that
    /// wins, follows the next that fits.
    pub fn pick_candidate(&mut self, detection: usize) {
        let selected = self.target();
        let Some(session) = &mut self.session else { return };
        let timeline = &session.timeline;
        let moment = match selected {
            Some(Target::Moment(moment)) if timeline.detection(moment) == Some(detection) => moment,
            _ => session.moment,
        };
        let index = timeline.errors_by(detection) - 1;
        let (error, step) = (&timeline.errors()[index], timeline.step(moment));
        let trial =
            (detection..moment).filter(|&it| timeline.step(it).is_some_and(Step::is_trial)).count();
        let insists =
            step.is_some_and(Step::is_trial) && (error.repair.is_none() || trial != error.trial);
        match step {
            Some(Step::Try { model, attempt })
                if !attempt.can_be_followed(&timeline.settings().models[usize::from(model)]) =>
            {
                return self.say("There is nothing to follow here: the parser cannot read what this would put in.");
            }
            _ if !insists && error.repair.is_none() => {
                return self.say("This error has no candidate left.");
            }
            _ => {}
        }
        let pick =
            Pick { error: index, trial: if insists { trial } else { error.trial + 1 }, insists };
        let earlier = timeline.picks().iter().copied().filter(|it| it.error < index);
        let old = session
            .show(timeline.with_picks(earlier.chain([pick]).collect()), Goal::Repaired(index));
        session.rival = Some(old);
        self.follow_parse();
        self.say("Your pick: step on from here. A comes back, and d compares the two trees.");
    }

    /// Tells whether there were any.
    pub fn drop_picks(&mut self) -> bool {
        let Some(session) = &mut self.session else { return false };
        let Some(first) = session.timeline.picks().first().map(|pick| pick.error) else {
            return false;
        };
        let old = session.show(session.timeline.with_picks(Vec::new()), Goal::Repaired(first));
        session.rival = Some(old);
        self.follow_parse();
        self.say("Back at the strategy's own repair. Press d to compare the two trees.");
        true
    }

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
        for models in [Model::defaults(), parser.language.document.settings.repair.models.clone()] {
            if !all.iter().any(|it| it.strategy == Strategy::Models && it.models == models) {
                all.insert(1, RepairSettings { strategy: Strategy::Models, models, ..own.clone() });
            }
        }
        let work = move |progress: &Progress| {
            let run = |settings| Contender::run(&parser, &input, settings, progress);
            let contenders: Result<Vec<_>, _> = all.into_iter().map(run).collect();
            contenders.map(|it| Comparison::new(&input.source, &it, glyphs))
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
        session.run_from_start(Goal::Moment(first));
        self.set_view(View::Parse);
        self.notice = Some(format!("Now under {name}."));
    }
}
