//! What each action does in a view.

use std::time::Instant;

use super::app::{App, Exit, PACES, Request};
use super::bindings::Action;
use super::commands::saving::Output;
use super::dialog::{Dialog, Kind, Question, pages};
use super::selection::{Selection, View};
use crate::engine::StopCondition;
use crate::files::examples::menu;
use crate::table::Method;

impl App {
    pub fn act(&mut self, action: Action) {
        match action {
            Action::Quit => self.request = Some(Request::Exit(Exit::Quit)),
            Action::Redraw => self.request = Some(Request::Redraw),
            Action::Suspend => self.request = Some(Request::Suspend),
            Action::Rows(by) => self.move_rows(by),
            Action::Pages(by) => self.move_pages(by),
            Action::Columns(by) => self.move_columns(by),
            _ if self.act_in_dialog(action) => {}
            Action::Help => self.toggle_help(),
            _ if self.session.is_none() => {}
            // Any other key means what it always does, and the dialog gives way to it.
            _ => {
                self.dialogs.clear();
                if !self.act_in_scan(action) && !self.act_in_quiz(action) {
                    self.act_in_view(action);
                }
            }
        }
    }

    fn toggle_help(&mut self) {
        let help = pages::help(self.look.glyphs);
        let is_help =
            |it: &mut Dialog| matches!(&it.kind, Kind::Page(page) if page.answer == help.answer);
        if self.dialogs.pop_if(is_help).is_none() {
            self.open_dialog(Kind::Page(help));
        }
    }

    pub fn open_dialog(&mut self, kind: Kind) {
        self.playing = None;
        self.dialogs.push(Dialog::new(kind));
    }

    fn act_in_view(&mut self, action: Action) {
        let Some(session) = &mut self.session else { return };
        let moment = session.moment;
        let run = match action {
            Action::Step => Some((StopCondition::Moment(moment + 1), false)),
            Action::Back => Some((StopCondition::Moment(moment.saturating_sub(1)), false)),
            Action::Start => Some((StopCondition::Moment(0), false)),
            Action::End => Some((StopCondition::End, false)),
            Action::NextToken => Some((StopCondition::Token, false)),
            Action::PreviousToken => Some((StopCondition::Token, true)),
            Action::Continue => Some((StopCondition::Breakpoint(session.stops()), false)),
            Action::Reverse => Some((StopCondition::Breakpoint(session.stops()), true)),
            Action::OverRepair => Some((StopCondition::Parsing, false)),
            Action::UntilReduced => {
                Some((StopCondition::Reduced(session.timeline.top(moment)), false))
            }
            _ => None,
        };
        if let Some((goal, backwards)) = run {
            session.run_to(goal, backwards);
            self.playing = None;
            return self.follow_parse();
        }
        match action {
            Action::Play if self.playing.is_some() => self.playing = None,
            Action::Play => {
                if session.timeline.step(moment).is_none() && self.view != View::Scan {
                    session.run_from_start(StopCondition::Moment(0));
                }
                self.playing = Some(Instant::now());
            }
            Action::Faster => self.set_pace((self.pace + 1).min(PACES.len() - 1)),
            Action::Slower => self.set_pace(self.pace.saturating_sub(1)),
            Action::NextView => self.turn_view(1),
            Action::PreviousView => self.turn_view(-1),
            Action::NextPane => self.next_pane(),
            Action::Open => self.open_selected(),
            Action::Return => self.go_back(),
            Action::Cancel => {
                self.playing = None;
                self.selection = Selection::new(self.view.main_pane());
            }
            Action::IntoToken => self.toggle_scan(),
            Action::Why if matches!(self.view, View::Scan | View::Lexer) => {
                self.explain_lexer_state()
            }
            Action::Why => self.ask_why(),
            Action::Detour => self.take_other_action(),
            Action::DropDetours => self.drop_detours(),
            Action::Compare => self.compare(),
            Action::ToggleBreakpoint => self.toggle_breakpoint(),
            Action::Edit => self.edit_rule(),
            Action::Input => self.open_input(),
            Action::Search => self.open_search(),
            Action::Continuations => {
                let page = pages::continuations(session, None, self.look.glyphs);
                self.open_dialog(Kind::Page(page));
            }
            Action::Warnings => {
                let page = pages::warnings(session, self.files.fault.as_ref());
                self.open_dialog(Kind::Page(page));
            }
            Action::Method => {
                let table = session.timeline.table();
                let (current, k) = (Method::ALL.iter().position(|&it| it == table.method), table.k);
                self.open_dialog(Kind::Methods { k });
                self.selection_mut().row = current;
            }
            Action::Transform => self.open_dialog(Kind::Transformations),
            Action::Classify => self.classify(),
            Action::Lengthen(by) => self.change_k_of_sets(by),
            Action::Repair => self.open_dialog(Kind::Repair),
            Action::Breakpoints => self.open_dialog(Kind::Breakpoints),
            Action::Examples => {
                let current = menu()
                    .iter()
                    .position(|it| it.input.is_none() && it.file.path == session.file.path);
                self.open_dialog(Kind::Examples);
                self.selection_mut().row = current.map(|it| it + 1);
            }
            Action::Quiz => self.toggle_quiz(),
            Action::Remark => {
                let anchor = session.anchor(self.view);
                let text = session.replaced_text(anchor);
                self.ask(Question::Remark(anchor), &text);
            }
            Action::Save => self.ask_for_file(Output::Lesson),
            Action::Export => self.open_dialog(Kind::Exports),
            _ => {}
        }
    }

    fn set_pace(&mut self, pace: usize) {
        self.pace = pace;
        self.playing = self.playing.map(|_| Instant::now());
        self.notice = Some(format!("Play makes a step every {} s.", PACES[pace] as f64 / 1000.0));
    }

    /// After a step, every pane shows the parser's place again.
    pub fn follow_parse(&mut self) {
        self.selection = Selection::new(self.view.main_pane());
        self.browsed = None;
    }
}
