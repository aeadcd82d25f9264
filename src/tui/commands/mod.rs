//! What an action does in every view, unless the open view has its own use for it.

pub mod breakpoints;
pub mod detours;
pub mod editing;
pub mod navigation;
pub mod opening;
pub mod questions;
pub mod quiz;
pub mod readings;
pub mod reloading;
pub mod replaying;
pub mod saving;
pub mod stages;

use self::saving::FileKind;
use super::bindings::Action;
use super::context::{Context, Request};
use super::dialog::{
    BreakpointsDialog, ContinuationsDialog, ExamplesDialog, ExportsDialog, FileDialog, InputDialog,
    MethodsDialog, Page, Prompt, RepairDialog, SearchDialog, TransformationsDialog,
};
use super::job::SessionResult;
use super::selection::View;
use super::views::ViewComponent;
use crate::debugger::Session;
use crate::engine::StopCondition;

/// Performs an action that neither a dialog nor `view`, the open view, had a use for.
pub fn perform(action: Action, view: &dyn ViewComponent, cx: &mut Context) {
    let moment = cx.session.moment;
    match action {
        // Stepping.
        Action::Step => run(cx, Session::run_to, StopCondition::Moment(moment + 1)),
        Action::Back => run(cx, Session::run_to, StopCondition::Moment(moment.saturating_sub(1))),
        Action::Start => run(cx, Session::run_to, StopCondition::Moment(0)),
        Action::End => run(cx, Session::run_to, StopCondition::End),
        Action::NextToken => run(cx, Session::run_to, StopCondition::Token),
        Action::PreviousToken => run(cx, Session::run_back_to, StopCondition::Token),
        Action::Continue => run(cx, Session::run_to, at_breakpoint(cx.session)),
        Action::Reverse => run(cx, Session::run_back_to, at_breakpoint(cx.session)),
        Action::OverRepair => run(cx, Session::run_to, StopCondition::Parsing),
        Action::UntilReduced => {
            run(cx, Session::run_to, StopCondition::Reduced(cx.session.timeline.top(moment)));
        }
        Action::IntoToken => cx.request(Request::Forward(View::Scan, action)),
        Action::Play => toggle_play(view, cx),
        Action::Faster => change_speed(1, cx),
        Action::Slower => change_speed(-1, cx),

        // Looking around.
        Action::NextView => cx.request(Request::CycleView(1)),
        Action::PreviousView => cx.request(Request::CycleView(-1)),
        Action::NextPane => navigation::select_next_pane(view, cx),
        Action::Columns(by) => cx.selection.move_columns(&cx.shared.drawn, by),
        Action::Open => navigation::open_selected(cx),
        Action::Return => cx.request(Request::GoBack),
        Action::Search => SearchDialog::open(cx),
        Action::Cancel => {
            cx.shared.player.pause();
            cx.request(Request::DropSelection);
        }

        // What a replay withholds.
        Action::Detour | Action::Repair if !replaying::may_leave_trace(cx) => {}
        Action::Save if cx.session.input().replay.is_some() => {
            cx.notify("A lesson cannot hold a replay. Press E to export its trace.");
        }

        // Asking.
        Action::Why => questions::explain(cx.target, cx),
        Action::Continuations => ContinuationsDialog::open(cx),
        Action::Classify => questions::classify(cx),
        Action::Detour => detours::take_other_action(cx),
        Action::DropDetours => detours::return_to_own_choice(cx),
        Action::Compare => detours::compare(cx),
        Action::ToggleBreakpoint => breakpoints::toggle(cx),
        Action::Breakpoints => cx.open_dialog(BreakpointsDialog),
        Action::Warnings => {
            cx.open_dialog(Page::warnings(cx.session, cx.files.load_error.as_ref()));
        }

        // Changing the parse.
        Action::Input => InputDialog::open(cx),
        Action::Method => MethodsDialog::open(cx),
        Action::Transform => cx.open_dialog(TransformationsDialog),
        Action::Repair => cx.open_dialog(RepairDialog),
        Action::Edit => editing::edit(view, cx),

        // Teaching and learning.
        Action::Examples => ExamplesDialog::open(cx),
        Action::Quiz => quiz::toggle(cx),
        Action::Remark => Prompt::open_for_remark(view.remark_anchor(cx.session), cx),
        Action::Save => FileDialog::open(FileKind::Lesson, cx),
        Action::Export => cx.open_dialog(ExportsDialog),

        // The other actions belong to the app, to a dialog or to one view.
        _ => {}
    }
}

/// Acts on the result of a job that `view`, the open view, or one of its commands started.
pub fn finish_job(result: SessionResult, view: &mut dyn ViewComponent, cx: &mut Context) {
    match result {
        SessionResult::Rebuilt(parser) => reloading::finish_switching_method(parser, cx),
        SessionResult::Reread(reread) => reloading::finish_rereading(reread, cx),
        SessionResult::Reloaded(reloaded) => reloading::finish_reloading(reloaded, cx),
        SessionResult::Optimised(optimisation) => stages::finish_optimising(optimisation, cx),
        SessionResult::LexerInfo(info) => cx.session.lexer_info = Some(*info),
        SessionResult::ViewData(data) => view.receive_data(data, cx),
        SessionResult::Page(Ok(page)) => cx.open_dialog(page),
        SessionResult::Example(Ok(example)) => questions::load_example(&example, cx),
        SessionResult::Page(Err(refusal)) | SessionResult::Example(Err(refusal)) => {
            cx.notify(refusal.brief());
        }
        SessionResult::Membership { error, membership } => {
            questions::finish_explaining_error(error, &membership, cx);
        }
        SessionResult::ReadAgain(read) => readings::finish_reading(read, cx),
        SessionResult::Exported(file) => saving::finish_export(file, cx),
    }
}

fn at_breakpoint(session: &Session) -> StopCondition {
    StopCondition::Breakpoint(session.continue_stops())
}

/// Runs the parse to `stop`, forwards or backwards as `start_run` does, and follows it.
fn run(cx: &mut Context, start_run: fn(&mut Session, StopCondition), stop: StopCondition) {
    start_run(cx.session, stop);
    cx.shared.player.pause();
    cx.follow_parse();
}

fn toggle_play(view: &dyn ViewComponent, cx: &mut Context) {
    if cx.shared.player.is_playing() {
        return cx.shared.player.pause();
    }
    if cx.session.is_at_end() && view.info().steps_the_parser {
        cx.session.run_from_start(StopCondition::Moment(0));
    }
    cx.shared.player.play();
}

fn change_speed(by: isize, cx: &mut Context) {
    cx.shared.player.change_speed(by);
    let seconds = cx.shared.player.interval().as_secs_f64();
    cx.notify(format!("Play makes a step every {seconds} s."));
}
