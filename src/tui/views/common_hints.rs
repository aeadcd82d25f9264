//! The keys that a view's footer offers before the view's own.

use crate::tui::bindings::Action;
use crate::tui::widgets::Scene;
use crate::tui::widgets::footer::{Hint, hints};

/// The footer of a view in which the parse is seen to move.
pub fn with_stepping(scene: Scene, own: Vec<Hint>) -> Vec<Hint> {
    let mut hints =
        if scene.session.is_at_end() { hints![Back, Start] } else { hints![Step, Back] };
    hints.extend(without_stepping(scene, own));
    hints
}

/// The footer of a view in which the next step is a trial, whose candidate can be picked.
pub fn in_trial(scene: Scene, own: Vec<Hint>) -> Vec<Hint> {
    let pick = Hint::new(Action::Detour, "pick");
    [hints![Step, Back], for_session(scene, Some(pick)), own].concat()
}

/// The footer of a view that is about the grammar more than the parse.
pub fn without_stepping(scene: Scene, mut own: Vec<Hint>) -> Vec<Hint> {
    if scene.session.is_at_end() {
        own.retain(|hint| {
            use Action::{Continue, End, NextToken, OverRepair};
            !matches!(hint.action, Continue | NextToken | OverRepair | End)
        });
    }
    let mut detour = scene.timeline.conflict(scene.moment).map(|_| Action::Detour.into());
    if detour.is_none()
        && scene.narrator.doubt(scene.moment).is_some_and(|it| it.readings.len() > 1)
    {
        detour = Some(Hint::new(Action::Detour, "other reading"));
    }
    [for_session(scene, detour), own].concat()
}

/// The keys that the state of the session calls for, in any view.
fn for_session(scene: Scene, detour: Option<Hint>) -> Vec<Hint> {
    let session = scene.session;
    let table = scene.timeline.table();
    let mut hints = Vec::new();
    if session.is_at_end() && !session.lesson.remarks.is_empty() {
        hints.extend(hints![Quiz, Examples]);
    }
    if session.lesson.is_unsaved {
        hints.push(Action::Save.into());
    }
    if scene.can_return {
        hints.push(Action::Return.into());
    }
    hints.extend(detour);
    if session.alternative.is_some() || !scene.timeline.ambiguities().is_empty() {
        hints.push(Action::Compare.into());
    }
    if table.is_top_down() && !table.conflicts().is_empty() {
        hints.push(Action::Transform.into());
    }
    hints
}
