//! Making the optimiser's stages when they are first needed, and going back from one to the table.

use std::sync::Arc;

use crate::optimize::Optimisation;
use crate::text::Diagnostic;
use crate::tui::context::{Context, Request};
use crate::tui::job::SessionResult;
use crate::tui::selection::{Target, View};
use crate::util::progress::keep_refusal;

pub fn start_optimising(cx: &mut Context) {
    let parser = Arc::clone(cx.session.parser());
    cx.start_job("Optimising", move |progress| {
        let optimisation = Optimisation::new(&parser.table, progress).map(Arc::new);
        keep_refusal(optimisation).map(SessionResult::Optimised)
    });
}

/// Keeps the stages. If the session was waiting for one, runs it or, on a refusal, the table.
pub fn finish_optimising(optimisation: Result<Arc<Optimisation>, Diagnostic>, cx: &mut Context) {
    let refusal = optimisation.as_ref().err().map(|refusal| refusal.message.clone());
    cx.session.optimisation = Some(optimisation);
    let Some(stage) = cx.session.stage else { return };
    cx.request(Request::SetSubject(View::Optimiser, Target::Stage(stage)));
    match refusal {
        None => cx.session.set_stage(Some(stage)),
        Some(refusal) => {
            cx.session.set_stage(None);
            cx.notify(format!("Back on the table: {refusal}."));
        }
    }
}

/// Leaves the stage that runs, if one does, for something that only the table can do.
pub fn return_to_table(cx: &mut Context) {
    if cx.session.stage.is_some() {
        cx.session.set_stage(None);
        cx.request(Request::ClearHistory);
    }
}
