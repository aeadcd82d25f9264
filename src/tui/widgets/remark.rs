//! What a lesson adds to the screen: its remark, and the question of a quiz.

use ratatui::layout::Rect;

use super::canvas::{Canvas, List, Row, cells, cut_left, cut_top, share};
use crate::explain::quiz::Question;
use crate::notation::lesson::{Anchor, Remark};
use crate::text::display::wrap;
use crate::tui::selection::{Pane, View};
use crate::tui::views::Scene;
use crate::tui::views::dialog::WIDEST;

/// Takes the same room from the top of `body` at every step, so that the panes keep still.
pub fn remark(canvas: &mut Canvas, body: &mut Rect, scene: Scene, view: View) {
    let (theme, session) = (canvas.theme, scene.session);
    // A remark would give the answer away.
    if session.guide.remarks.is_empty() || session.quiz.is_some() {
        return;
    }
    let columns = usize::from(body.width.min(2 * WIDEST).saturating_sub(4)).max(1);
    let longest =
        session.guide.remarks.iter().map(|it| wrap(&it.text, columns).len()).max().unwrap_or(1);
    let rows = cells(longest).min(share(body.height, 40));
    let mut area = cut_top(body, rows);
    let on_step = || {
        session
            .remark(session.anchor(View::Parse))
            .filter(|_| !matches!(view, View::Scan | View::Optimiser))
    };
    let is_ahead = |anchor: Anchor| match (anchor, session.anchor(view)) {
        (Anchor::Scan { token, step }, Anchor::Scan { token: own, step: next }) => {
            (token, step) > (own, next)
        }
        _ if view != View::Parse => false,
        (Anchor::Step(step), _) => step > scene.moment + 1,
        _ => anchor == Anchor::End && scene.next.is_some(),
    };
    let is_in_token = |it: &Remark| matches!(it.anchor, Anchor::Scan { token, .. } if token > session.next_token());
    let (text, style) = match session.remark(session.anchor(view)).or_else(on_step) {
        Some(remark) => (remark.text.as_str(), theme.plain),
        None if scene.timeline.is_diverted() => {
            ("This is your own way. Press A to come back to the lesson's.", theme.faint)
        }
        None if !session.is_as_in_lesson() => {
            ("This parse is not the lesson's, so the remarks on its steps are hidden.", theme.faint)
        }
        None if view == View::Parse && session.remarks().any(is_in_token) => {
            ("There are remarks inside the tokens: press x, and then c.", theme.faint)
        }
        None if session.remarks().any(|it| is_ahead(it.anchor)) => {
            ("Step on, or press c for the next remark.", theme.faint)
        }
        None => ("", theme.faint),
    };
    let mut lines = wrap(text, columns).into_iter();
    while !area.is_empty() {
        let mut line = cut_top(&mut area, 1);
        canvas.text(cut_left(&mut line, 3), &format!(" {}", canvas.glyphs.bar), theme.conflict);
        let rest: Vec<String> =
            lines.by_ref().take(if area.is_empty() { usize::MAX } else { 1 }).collect();
        canvas.text(line, &rest.join(" "), style);
    }
}

/// In place of the trace.
pub fn question(canvas: &mut Canvas, area: Rect, scene: Scene, question: &Question) {
    let (theme, pointer) = (canvas.theme, canvas.glyphs.pointer);
    let inner = canvas.frame(area, "Your guess", Some(Pane::Steps));
    // Behind a dialog, a pointer on the first row would look like the answer.
    let is_covered = canvas.selection.pane == Pane::Dialog;
    let selected = (!is_covered).then(|| canvas.selected_row(Pane::Steps).unwrap_or(0));
    canvas.list(inner, &List::new(Pane::Steps, question.guesses.len(), 0), |index| {
        let (sign, style) =
            if Some(index) == selected { (pointer, theme.active) } else { (" ", theme.plain) };
        Row::plain(
            format!("{sign}{}", scene.narrator.guess(scene.moment, question.guesses[index])),
            style,
        )
    });
}
