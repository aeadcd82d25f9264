//! The lines below every view: one plain sentence on what comes next, and a notice above it.

use ratatui::layout::Rect;

use super::Scene;
use super::canvas::Canvas;
use super::layout::{cut_bottom, cut_left, cut_right, cut_top};
use crate::engine::{Halt, MAX_STEPS, Step};
use crate::report::Glyphs;
use crate::text::display::{count, thousands, wrap};
use crate::tui::job::Job;

/// The columns that the label takes, with its margins.
const LABEL_WIDTH: u16 = 7;

#[derive(Clone, Copy)]
enum LabelColour {
    Active,
    Good,
    Bad,
}

/// A label such as `Next:`, and its sentence.
pub struct Status {
    label: &'static str,
    colour: LabelColour,
    text: String,
}

impl Status {
    pub fn of_job(job: &Job, glyphs: &Glyphs) -> Self {
        let progress = match job.progress.states() {
            0 => String::new(),
            states => format!(" {} so far.", count(states, "state")),
        };
        Self::waiting(format!("{}{}{progress} Esc cancels.", job.label, glyphs.ellipsis))
    }

    pub fn of_run(glyphs: &Glyphs) -> Self {
        Self::waiting(format!("running{} Esc interrupts.", glyphs.ellipsis))
    }

    fn waiting(text: String) -> Self {
        Self { label: "Wait:", colour: LabelColour::Active, text }
    }

    /// Announces a step. `is_move` is false for a step that reports or repairs an error.
    pub fn of_next_step(sentence: &str, is_move: bool) -> Self {
        let colour = if is_move { LabelColour::Active } else { LabelColour::Bad };
        Self { label: "Next:", colour, text: format!("{sentence}.") }
    }

    /// The quiz's question, the parser's next step, or how the parse has ended.
    pub fn of_parser(scene: Scene) -> Self {
        let Scene { narrator, moment, .. } = scene;
        if let Some(question) = scene.question {
            let text = narrator.question(moment, question.answer);
            Self { label: "Quiz:", colour: LabelColour::Active, text }
        } else if let Some(step) = scene.next {
            Self::of_next_step(&narrator.sentence(moment, step), step.is_move())
        } else {
            Self::of_end(scene)
        }
    }

    fn of_end(scene: Scene) -> Self {
        let errors = scene.timeline.error_count();
        let last_step = scene.timeline.step(scene.moment.saturating_sub(1));
        let is_accepted = last_step == Some(Step::Accept) && errors == 0;
        let has_doubts = scene.timeline.has_doubts();
        let accepting_action = scene.timeline.accepting_action();
        let mut text = match last_step {
            _ if is_accepted => match scene.narrator.wording.unread_rest(accepting_action) {
                Some(unread) => format!("the input is accepted, but {unread}."),
                None if has_doubts => "the input is accepted, if C code that is not followed agrees. Press w to see where.".to_owned(),
                None => "the input is accepted.".to_owned(),
            },
            Some(Step::Accept) if !scene.timeline.is_repaired() => {
                "an action has rejected the input. Press w to ask why.".to_owned()
            }
            Some(Step::Accept) => {
                format!("accepted after the repair of {}.", count(errors, "error"))
            }
            Some(Step::Halt(Halt::CannotTell)) => {
                "lrstep cannot tell whether this is an error. Press w to ask why.".to_owned()
            }
            Some(Step::Halt(_)) => "the input is rejected. Press w to ask why.".to_owned(),
            _ => format!("the debugger's limit of {} steps is reached.", thousands(MAX_STEPS)),
        };
        if let Some(replay) = scene.narrator.replay() {
            text = replay.last_words();
        }
        if let Some(quiz) = &scene.session.quiz {
            text += &format!(" Your score is {}.", quiz.score());
        }
        let colour = if is_accepted && scene.timeline.is_fine() {
            LabelColour::Good
        } else {
            LabelColour::Bad
        };
        Self { label: "Done:", colour, text }
    }
}

/// Draws a status on two lines. What does not fit on the first is clipped on the second.
pub fn draw(canvas: &mut Canvas, mut area: Rect, status: &Status) {
    let theme = canvas.theme;
    let label_style = match status.colour {
        LabelColour::Active => theme.active,
        LabelColour::Good => theme.good,
        LabelColour::Bad => theme.bad,
    };
    canvas.text(cut_left(&mut area, LABEL_WIDTH), &format!(" {}", status.label), label_style);
    let lines = wrap(&status.text, usize::from(area.width.saturating_sub(1)));
    if let Some((first, rest)) = lines.split_first() {
        canvas.text(cut_top(&mut area, 1), first, theme.strong);
        canvas.text(area, &rest.join(" "), theme.strong);
    }
}

/// Draws a message over the last line of `body`, which is a border.
pub fn draw_notice(canvas: &mut Canvas, mut body: Rect, notice: &str) {
    let mut line = cut_bottom(&mut body, 1);
    cut_left(&mut line, 1);
    cut_right(&mut line, 1);
    canvas.text(line, &format!(" {notice} "), canvas.theme.active.patch(canvas.theme.selected));
}
