//! Going another way: a losing action of a conflict, another candidate of a repair, or another
//! reading of a doubt.

use super::readings;
use crate::engine::{Detour, RepairChoice, Step, StopCondition, Timeline};
use crate::table::{Action, Conflict};
use crate::tui::context::Context;
use crate::tui::dialog::ComparisonDialog;
use crate::tui::selection::Target;

/// Takes another action if the next step is at a conflict, or another candidate if it is in a
/// repair. Failing those, or if a token is selected, takes another reading of a doubtful token.
pub fn take_other_action(cx: &mut Context) {
    let timeline = &cx.session.timeline;
    let moment = cx.session.moment;
    let is_about_token = matches!(cx.target, Some(Target::Source(_)))
        || timeline.conflict(moment).is_none() && timeline.detection(moment).is_none()
        || timeline.step(moment) == Some(Step::Detect { quiet: false });
    if is_about_token
        && let Some(doubt) = readings::doubt_in_question(cx).filter(|it| it.readings.len() > 1)
    {
        return readings::take_next_reading(&doubt, cx);
    }
    let Some(conflict) = timeline.conflict(moment) else {
        return match timeline.detection(moment) {
            Some(detection) => choose_candidate(detection, cx),
            None => {
                cx.notify("The next step is no conflict or repair. Breakpoints (key B) find them.")
            }
        };
    };
    if timeline.stage().is_some() {
        return cx
            .notify("A stage has no losing actions. Return to the table in the Optimiser view.");
    }
    if timeline.detections().first().is_some_and(|&first| (first as usize) < moment) {
        return cx.notify("Another action can be taken only before the first error.");
    }
    let mut detours: Vec<Detour> =
        timeline.detours().iter().copied().filter(|detour| detour.moment < moment).collect();
    let next = if timeline.glr().is_some() {
        next_action_under_glr(timeline, moment, conflict)
    } else {
        next_detour(timeline, moment, conflict)
    };
    let notice = match next {
        Some(detour) => {
            detours.push(detour);
            "Step on from here. A comes back, and d compares the two trees."
        }
        None => "This is the table's own action again. Press d to compare the two trees.",
    };
    branch(timeline.with_detours(detours), StopCondition::Moment(moment), notice, cx);
}

/// The losing action after the one that is taken at `moment`. After the last comes `None`, which
/// stands for the table's own action.
fn next_detour(timeline: &Timeline, moment: usize, conflict: &Conflict) -> Option<Detour> {
    let taken = timeline.detours().iter().find(|it| it.moment == moment).map(|it| it.action);
    let next = match conflict.losers.iter().position(|&loser| Some(loser) == taken) {
        Some(index) => index + 1,
        None => 0,
    };
    Some(Detour { moment, action: *conflict.losers.get(next)? })
}

/// The action after the one that is taken at `moment`, going round. The route may take any action
/// of the cell, so each is a detour, even the table's own.
fn next_action_under_glr(
    timeline: &Timeline,
    moment: usize,
    conflict: &Conflict,
) -> Option<Detour> {
    let all = std::iter::once(conflict.chosen).chain(conflict.losers.iter().copied());
    let actions: Vec<Action> = all.filter(|&action| action != Action::Error).collect();
    let step = timeline.step(moment)?;
    let taken = actions.iter().position(|action| step.is_move() && action.rule() == step.rule());
    let next = taken.map_or(0, |index| (index + 1) % actions.len());
    Some(Detour { moment, action: actions[next] })
}

/// In the repair that starts at the moment `detection`, follows the candidate of the selected or
/// next step. If that step is no trial, or is the one that wins, follows the next candidate that
/// fits.
fn choose_candidate(detection: usize, cx: &mut Context) {
    let timeline = &cx.session.timeline;
    let moment = match cx.target {
        Some(Target::Moment(moment)) if timeline.detection(moment) == Some(detection) => moment,
        _ => cx.session.moment,
    };
    if let Some(Step::TryModel { model, attempt }) = timeline.step(moment)
        && !attempt.can_be_chosen_by_user(&timeline.settings().models[usize::from(model)])
    {
        return cx.notify(
            "There is nothing to follow here: the parser cannot read what this would put in.",
        );
    }

    // Trials are counted from the detection of their error.
    let error_index = timeline.errors_detected_by(detection) - 1;
    let error = &timeline.errors()[error_index];
    let is_trial = |moment: usize| timeline.step(moment).is_some_and(Step::is_trial);
    let trial = (detection..moment).filter(|&it| is_trial(it)).count();
    let is_losing_trial = is_trial(moment) && (error.repair.is_none() || trial != error.trial);
    let choice = if is_losing_trial {
        RepairChoice { error: error_index, trial, force: true }
    } else if error.repair.is_some() {
        RepairChoice { error: error_index, trial: error.trial + 1, force: false }
    } else {
        return cx.notify("This error has no candidate left.");
    };

    let earlier = timeline.repair_choices().iter().copied().filter(|it| it.error < error_index);
    let other = timeline.with_repair_choices(earlier.chain([choice]).collect());
    let notice = "Your pick: step on from here. A comes back, and d compares the two trees.";
    branch(other, StopCondition::Repaired(error_index), notice, cx);
}

/// Drops the user's choices of candidates or, if there are none, the detours, and goes to the
/// first.
pub fn return_to_own_choice(cx: &mut Context) {
    let timeline = &cx.session.timeline;
    if let Some(first) = timeline.repair_choices().first() {
        let notice = "Back at the strategy's own repair. Press d to compare the two trees.";
        branch(
            timeline.with_repair_choices(Vec::new()),
            StopCondition::Repaired(first.error),
            notice,
            cx,
        );
    } else if let Some(first) = timeline.detours().first() {
        let notice =
            "Back at the conflict, with the parser's own action. Press d to compare the two trees.";
        branch(timeline.with_detours(Vec::new()), StopCondition::Moment(first.moment), notice, cx);
    } else if !readings::drop_choices(cx) {
        cx.notify("This parse already goes the parser's own way.");
    }
}

fn branch(timeline: Timeline, stop: StopCondition, notice: &str, cx: &mut Context) {
    cx.session.branch_to(timeline, stop);
    cx.follow_parse();
    cx.notify(notice);
}

/// Shows the parse beside its alternative.
pub fn compare(cx: &mut Context) {
    match cx.session.find_divergence() {
        Some(divergence) => cx.open_dialog(ComparisonDialog { divergence }),
        None => cx.notify(
            "Nothing to compare yet: at a conflict or in a repair, press a to go another way.",
        ),
    }
}
