//! What a replay adds to the commands, and what it withholds from them.

use crate::engine::{Halt, Step};
use crate::report::Narrator;
use crate::tui::context::Context;
use crate::tui::dialog::Page;

/// What the user is told when a replay is opened or reloaded, if anything.
pub fn notice(cx: &Context) -> Option<String> {
    let narrator = Narrator::new(&cx.session.timeline, cx.glyphs());
    let wording = narrator.replay()?;
    let replay = wording.replay;
    if let Some(disagreement) = replay.disagreement {
        let step = disagreement.moment + 1;
        Some(format!("Trace and grammar disagree at step {step}: c goes there, w explains."))
    } else if wording.refusal().is_some() {
        Some("The input does not fit the trace, and is not shown: press W.".to_owned())
    } else if replay.verdicts.len() > 1 {
        Some(format!(
            "This is parse {} of {} in the log: press W.",
            replay.number,
            replay.verdicts.len()
        ))
    } else {
        None
    }
}

/// Whether the tokens may be parsed in another way than the trace's. If not, says why.
pub fn may_leave_trace(cx: &mut Context) -> bool {
    let is_partial = cx.session.input().is_partial();
    if is_partial {
        cx.notify("The trace lacks the rest of the input, so no other parse can be tried.");
    }
    !is_partial
}

/// The answer to "why?" at `moment`, if the trace and not the table accounts for that step.
pub fn page(moment: usize, cx: &Context) -> Option<Page> {
    let timeline = &cx.session.timeline;
    let wording = Narrator::new(timeline, cx.glyphs()).replay()?;
    let disagreement = wording.replay.disagreement;
    let is_about_trace = match timeline.step(moment) {
        _ if disagreement.is_some_and(|it| it.moment == moment) => true,
        Some(Step::Halt(Halt::Traced(_) | Halt::CannotFollow)) => true,
        Some(_) => false,
        None => disagreement.is_some() || timeline.errors().is_empty(),
    };
    is_about_trace.then(|| Page::new(wording.answer()))
}
