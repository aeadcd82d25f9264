//! Quiz mode: the next step is hidden until it is guessed.

use std::collections::BTreeMap;

use crate::engine::StopCondition;
use crate::explain::quiz::{Question, question};
use crate::optimize::Stage;
use crate::report::{Answer, Narrator, Paragraph};
use crate::tui::app::App;
use crate::tui::bindings::Action;
use crate::tui::selection::{Pane, Selection, View};
use crate::tui::session::Session;

pub struct Quiz {
    /// For each moment that was asked about, whether the first guess was right.
    marks: BTreeMap<usize, bool>,
    /// What ran before: a quiz asks about the table.
    stage: Option<Stage>,
}

impl Quiz {
    pub fn restart(&mut self) {
        self.marks.clear();
    }

    /// How many were right, and of how many: `3 of 4`.
    pub fn score(&self) -> String {
        let right = self.marks.values().filter(|&&is_right| is_right).count();
        format!("{right} of {}", self.marks.len())
    }
}

impl Session {
    pub fn question(&self) -> Option<Question> {
        self.quiz.as_ref().and_then(|_| question(&self.timeline, self.moment))
    }

    fn mark(&mut self, is_right: bool) {
        if let Some(Quiz { marks, .. }) = &mut self.quiz {
            marks.entry(self.moment).or_insert(is_right);
        }
    }
}

impl App {
    pub fn toggle_quiz(&mut self) {
        let stage = self.session.as_ref().and_then(|it| it.stage);
        self.leave_stage();
        let Some(session) = &mut self.session else { return };
        self.notice = None;
        if let Some(quiz) = session.quiz.take() {
            self.notice = Some(format!("The quiz is over: {} right.", quiz.score()));
            if quiz.stage.is_some() {
                session.set_stage(quiz.stage);
                self.history.clear();
            }
        } else {
            session.quiz = Some(Quiz { marks: BTreeMap::new(), stage });
            if session.timeline.step(session.moment).is_none() {
                session.run_from_start(StopCondition::Moment(0));
            }
        }
        self.playing = None;
        self.set_view(View::Parse);
    }

    /// Tells whether the quiz had a use for the action.
    pub fn act_in_quiz(&mut self, action: Action) -> bool {
        let (view, selection, glyphs) = (self.view, self.selection, self.look.glyphs);
        let Some(session) = self.session.as_mut().filter(|_| view != View::Scan) else {
            return false;
        };
        let Some(Question { guesses, answer }) = session.question() else { return false };
        let (moment, narrator) = (session.moment, Narrator::new(&session.timeline, glyphs));
        let told = narrator.guess(moment, answer);
        let (is_right, notice) = match action {
            Action::Open if view == View::Parse && selection.pane == Pane::Steps => {
                let guess = guesses[selection.row.unwrap_or(0).min(guesses.len() - 1)];
                if guess != answer {
                    let title = format!("{} Not \"{}\"", glyphs.no, narrator.guess(moment, guess));
                    let paragraphs = vec![Paragraph::Text(narrator.objection(moment, guess))];
                    session.mark(false);
                    self.answer(Answer { title, paragraphs }, None);
                    return true;
                }
                (true, format!("{} Right: {told}.", glyphs.yes))
            }
            Action::Step => (false, format!("The answer was: {told}.")),
            Action::Why | Action::Detour | Action::Play => {
                self.say(
                    "That would give the answer away. Guess first, or press z to end the quiz.",
                );
                return true;
            }
            _ => return false,
        };
        session.mark(is_right);
        session.run_to(StopCondition::Moment(moment + 1), false);
        (self.selection, self.notice) = (Selection::new(view.main_pane()), Some(notice));
        true
    }
}
