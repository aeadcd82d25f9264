//! Starting and ending a quiz, and guessing in it.

use super::stages;
use crate::debugger::Quiz;
use crate::engine::StopCondition;
use crate::explain::quiz::Question;
use crate::report::{Answer, Narrator, Paragraph};
use crate::tui::bindings::Action;
use crate::tui::context::{Context, Handled, Request};
use crate::tui::dialog::Page;
use crate::tui::selection::View;

pub fn toggle(cx: &mut Context) {
    let stage = cx.session.stage;
    stages::return_to_table(cx);
    cx.shared.notice = None;
    if let Some(quiz) = cx.session.quiz.take() {
        cx.notify(format!("The quiz is over: {} right.", quiz.score()));
        if quiz.suspended_stage.is_some() {
            cx.session.set_stage(quiz.suspended_stage);
            cx.request(Request::ClearHistory);
        }
    } else {
        cx.session.quiz = Some(Quiz::new(stage));
        if cx.session.is_at_end() {
            cx.session.run_from_start(StopCondition::Moment(0));
        }
    }
    cx.shared.player.pause();
    cx.show_view(View::Parse);
}

/// While a question is open, takes the actions that would show its answer.
pub fn intercept(action: Action, cx: &mut Context) -> Handled {
    let Some(question) = cx.session.question() else { return Handled::No };
    match action {
        Action::Step => {
            cx.notify(format!("The answer was: {}.", answer_in_words(&question, cx)));
            cx.session.record_guess(false);
            cx.session.step();
            cx.request(Request::DropSelection);
        }
        Action::Why | Action::Detour | Action::Play => {
            cx.notify("That would give the answer away. Guess first, or press z to end the quiz.");
        }
        _ => return Handled::No,
    }
    Handled::Yes
}

/// Scores the guess in `row`. A right guess makes the step, and a wrong one is explained.
pub fn guess(question: &Question, row: usize, cx: &mut Context) {
    let guess = question.guesses[row.min(question.guesses.len() - 1)];
    let glyphs = cx.glyphs();
    cx.session.record_guess(guess == question.answer);
    if guess == question.answer {
        cx.notify(format!("{} Right: {}.", glyphs.yes, answer_in_words(question, cx)));
        cx.session.step();
        cx.request(Request::DropSelection);
    } else {
        let narrator = Narrator::new(&cx.session.timeline, glyphs);
        let moment = cx.session.moment;
        let title = format!("{} Not \"{}\"", glyphs.no, narrator.guess(moment, guess));
        let paragraphs = vec![Paragraph::Text(narrator.objection(moment, guess))];
        cx.open_dialog(Page::new(Answer { title, paragraphs }));
    }
}

fn answer_in_words(question: &Question, cx: &Context) -> String {
    Narrator::new(&cx.session.timeline, cx.glyphs()).guess(cx.session.moment, question.answer)
}
