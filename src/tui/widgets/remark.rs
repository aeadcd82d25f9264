//! A lesson's remark, above the view.

use ratatui::layout::Rect;

use super::Scene;
use super::canvas::Canvas;
use super::layout::{MAX_PROSE_WIDTH, cut_left, cut_top, percent_of, screen_length};
use crate::notation::lesson::RemarkAnchor;
use crate::text::display::wrap;

/// Says that there is a remark further on, where continuing stops.
pub const STEP_ON: &str = "Step on, or press c for the next remark.";

/// Draws the remark at `anchor`. Without one it says why, or shows `directions` to the next. It
/// takes the same room from the top of `body` at every step, so that the panes keep still.
pub fn draw(
    canvas: &mut Canvas,
    body: &mut Rect,
    scene: Scene,
    anchor: RemarkAnchor,
    directions: Option<&str>,
) {
    let theme = canvas.theme;
    let session = scene.session;
    let remarks = &session.lesson.remarks;
    // In a quiz, a remark would give the answer away.
    if remarks.is_empty() || session.quiz.is_some() {
        return;
    }
    let columns = usize::from(body.width.min(2 * MAX_PROSE_WIDTH).saturating_sub(4)).max(1);
    let most_lines = remarks.iter().map(|it| wrap(&it.text, columns).len()).fold(0, usize::max);
    let mut area = cut_top(body, screen_length(most_lines).min(percent_of(body.height, 40)));

    // A view that has no remark of its own shows the one on the step.
    let mut remark = session.remark_at(anchor);
    if remark.is_none() && matches!(anchor, RemarkAnchor::View(_)) {
        remark = session.remark_at(session.step_anchor());
    }
    let text = match remark {
        Some(remark) => &remark.text,
        None if scene.timeline.has_user_choices() => {
            "This is your own way. Press A to come back to the lesson's."
        }
        None if !session.is_parse_of_lesson() => {
            "This parse is not the lesson's, so the remarks on its steps are hidden."
        }
        None => directions.unwrap_or(""),
    };
    let style = if remark.is_some() { theme.plain } else { theme.faint };

    let mut lines = wrap(text, columns).into_iter();
    while !area.is_empty() {
        let mut row = cut_top(&mut area, 1);
        canvas.text(cut_left(&mut row, 3), &format!(" {}", canvas.glyphs.bar), theme.conflict);
        // The last row takes all that is left, and so ends in an ellipsis if that is too much.
        let line = if area.is_empty() {
            lines.by_ref().collect::<Vec<_>>().join(" ")
        } else {
            lines.next().unwrap_or_default()
        };
        canvas.text(row, &line, style);
    }
}
