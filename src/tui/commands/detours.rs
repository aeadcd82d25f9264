//! Going another way: a losing action of a conflict, or another candidate of a repair.

use std::sync::Arc;

use crate::engine::{Detour, MAX_STEPS, RepairChoice, Step, StopCondition, Timeline};
use crate::table::Action;
use crate::tui::app::App;
use crate::tui::dialog::Kind;
use crate::tui::selection::Target;

/// How far past a conflict two parses are run to compare them.
const COMPARED_STEPS: usize = 100_000;

impl App {
    /// The parse that is left stays at hand, to be compared with the new one.
    fn go_another_way(&mut self, timeline: Timeline, goal: StopCondition, notice: &str) {
        let Some(session) = &mut self.session else { return };
        session.rival = Some(session.show(timeline, goal));
        self.follow_parse();
        self.say(notice);
    }

    /// Follows the candidate of the selected or next step. If that is no trial, or is the one that
    /// wins, follows the next that fits.
    fn pick_candidate(&mut self, detection: usize) {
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
        let pick = RepairChoice {
            error: index,
            trial: if insists { trial } else { error.trial + 1 },
            force: insists,
        };
        let earlier = timeline.picks().iter().copied().filter(|it| it.error < index);
        let other = timeline.with_picks(earlier.chain([pick]).collect());
        self.go_another_way(
            other,
            StopCondition::Repaired(index),
            "Your pick: step on from here. A comes back, and d compares the two trees.",
        );
    }

    /// Tells whether there were any.
    fn drop_picks(&mut self) -> bool {
        let Some(session) = &mut self.session else { return false };
        let Some(first) = session.timeline.picks().first().map(|pick| pick.error) else {
            return false;
        };
        let other = session.timeline.with_picks(Vec::new());
        self.go_another_way(
            other,
            StopCondition::Repaired(first),
            "Back at the strategy's own repair. Press d to compare the two trees.",
        );
        true
    }

    /// Takes the next of the actions that compete at this step; after the last, the table's again.
    pub fn take_other_action(&mut self) {
        let Some(session) = &mut self.session else { return };
        let (timeline, moment) = (&session.timeline, session.moment);
        let Some(conflict) = timeline.conflict(moment) else {
            return match timeline.detection(moment) {
                Some(detection) => self.pick_candidate(detection),
                None => self
                    .say("The next step is no conflict or repair. Breakpoints (key B) find them."),
            };
        };
        if timeline.stage().is_some() {
            return self
                .say("A stage has no losing actions. Return to the table in the Optimiser view.");
        }
        if timeline.detections().first().is_some_and(|&first| (first as usize) < moment) {
            return self.say("Another action can be taken only before the first error.");
        }
        let taken = timeline.detours().iter().find(|it| it.moment == moment).map(|it| it.action);
        let index = conflict.losers.iter().position(|&it| Some(it) == taken).map_or(0, |it| it + 1);
        let next: Option<Action> = conflict.losers.get(index).copied();
        let earlier = timeline.detours().iter().copied().filter(|it| it.moment < moment);
        let detours = earlier.chain(next.map(|action| Detour { moment, action })).collect();
        let other = timeline.with_detours(detours);
        self.go_another_way(
            other,
            StopCondition::Moment(moment),
            match next {
                Some(_) => "Step on from here. A comes back, and d compares the two trees.",
                None => "This is the table's own action again. Press d to compare the two trees.",
            },
        );
    }

    pub fn drop_detours(&mut self) {
        if self.drop_picks() {
            return;
        }
        let Some(session) = &mut self.session else { return };
        let Some(first) = session.timeline.detours().first().map(|detour| detour.moment) else {
            return self.say("This parse already follows the table.");
        };
        let other = session.timeline.with_detours(Vec::new());
        self.go_another_way(
            other,
            StopCondition::Moment(first),
            "Back at the conflict, with the table's action. Press d to compare the two trees.",
        );
    }

    pub fn compare(&mut self) {
        let Some(session) = &mut self.session else { return };
        let Some(rival) = &mut session.rival else {
            return self.say(
                "Nothing to compare yet: at a conflict or in a repair, press a to go another way.",
            );
        };
        let (ours, theirs) = (session.timeline.detours(), rival.detours());
        let differs = |it: &&Detour| !(ours.contains(it) && theirs.contains(it));
        let (own_picks, picks) = (session.timeline.picks(), rival.picks());
        let picked = own_picks
            .iter()
            .chain(picks)
            .filter(|it| !(own_picks.contains(it) && picks.contains(it)));
        let detections =
            picked.filter_map(|pick| rival.detections().get(pick.error)).map(|&it| it as usize);
        let parting = ours
            .iter()
            .chain(theirs)
            .filter(differs)
            .map(|it| it.moment)
            .chain(detections)
            .min()
            .unwrap_or(0);
        let count = (parting + COMPARED_STEPS).min(MAX_STEPS);
        session.timeline.make(count);
        rival.make(count);
        let same_input = Arc::ptr_eq(&rival.tape().input, &session.timeline.tape().input);
        let nodes = if same_input { session.timeline.reunion(rival, parting) } else { None };
        self.open_dialog(Kind::Comparison { parting, nodes });
    }
}
