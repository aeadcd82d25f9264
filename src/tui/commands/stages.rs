//! The optimiser in the debugger: making its stages when they are first wanted, and running one.

use std::sync::Arc;

use crate::engine::Timeline;
use crate::optimize::{Optimisation, Stage, StageRunner};
use crate::tui::app::App;
use crate::tui::selection::View;
use crate::tui::session::Session;
use crate::tui::worker::Job;
use crate::util::progress::Progress;

impl Session {
    /// The stage that is to run, once it is made.
    pub fn runner(&self) -> Option<StageRunner> {
        let optimisation = Arc::clone(self.study.optimisation.as_ref()?.as_ref().ok()?);
        Some(StageRunner { optimisation, stage: self.stage? })
    }

    pub fn lacks_stages(&self, view: View) -> bool {
        (view == View::Optimiser || self.stage.is_some()) && self.study.optimisation.is_none()
    }

    /// Parses again, on a stage or on the table, and goes to the same token.
    pub fn set_stage(&mut self, stage: Option<Stage>) {
        self.stage = stage;
        self.file.overrides.flags.retain(|&(name, _)| name != "stage");
        let inherited = &self.document.overrides.inherited;
        // What a lesson says needs no flag, which would hide a later edit of it.
        let own = inherited.iter().rfind(|it| it.0 == "stage").map_or("none", |it| it.1.text());
        let name = Some(stage.map_or("none", Stage::name)).filter(|&it| it != own);
        self.file.overrides.flags.extend(name.map(|it| ("stage", it.to_owned())));
        let (parser, input) = (Arc::clone(self.parser()), Arc::clone(self.input()));
        self.show(Timeline::new(parser, input, self.timeline.settings().clone()), self.place());
    }
}

impl App {
    /// Tells whether work on the stages has begun.
    pub fn prepare_stages(&mut self) -> bool {
        let Some(session) = self.session.as_ref().filter(|it| it.lacks_stages(self.view)) else {
            return false;
        };
        let parser = Arc::clone(session.parser());
        let work =
            move |progress: &Progress| Optimisation::new(&parser.table, progress).map(Arc::new);
        self.job = Some(Job::start("Optimising".to_owned(), work, |app, made| {
            let Some(session) = &mut app.session else { return };
            let refusal =
                made.as_ref().err().map(|error| format!("Back on the table: {}.", error.message));
            session.study.optimisation = Some(made);
            if let Some(stage) = session.stage {
                session.study.stage = stage;
                session.set_stage(refusal.is_none().then_some(stage));
                app.notice = refusal.or(app.notice.take());
            }
        }));
        true
    }

    pub fn turn_stage(&mut self, by: isize) {
        let Some(study) = self.session.as_mut().map(|it| &mut it.study) else { return };
        study.stage =
            Stage::ALL[(study.stage as usize).saturating_add_signed(by).min(Stage::ALL.len() - 1)];
        self.follow_parse();
    }

    /// Runs the stage on show or, if it runs already, the table again.
    pub fn toggle_stage(&mut self) {
        if self.session.as_ref().is_some_and(|it| it.quiz.is_some()) {
            return self.say("A quiz asks about the table. Press z to end it first.");
        }
        let Some(session) =
            self.session.as_mut().filter(|it| matches!(it.study.optimisation, Some(Ok(_))))
        else {
            return;
        };
        let stage = Some(session.study.stage).filter(|&it| Some(it) != session.stage);
        session.set_stage(stage);
        // The steps have other numbers now.
        self.history.clear();
        self.set_view(View::Parse);
        self.notice = Some(match stage {
            Some(stage) => {
                format!("Now running {}. Enter on it again returns to the table.", stage.name())
            }
            None => "Now running the table.".to_owned(),
        });
    }

    /// For what only the table can do.
    pub fn leave_stage(&mut self) {
        if let Some(session) = self.session.as_mut().filter(|it| it.stage.is_some()) {
            session.set_stage(None);
            self.history.clear();
        }
    }
}
