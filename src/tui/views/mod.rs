//! The views. Each has its own type, with its own state, drawing and use of the keys, behind
//! [`ViewComponent`].
//!
//! To add a view, write its file, add a variant to [`View`] and to [`View::ALL`], which gives it a
//! tab, and add a field to [`Views`]. If a job makes its data, add a variant to [`ViewData`]. If
//! lessons may remark on it, add its name to [`lesson::VIEW_NAMES`].

mod build;
mod common_hints;
mod conflicts;
mod grammar;
mod lexer;
mod optimiser;
mod parse;
mod repairs;
mod scan;
mod sets;
mod states;
mod table;
mod tree;

use std::ops::{Index, IndexMut};

use ratatui::layout::Rect;

use super::bindings::{Action, Group};
use super::commands::editing;
use super::context::{Context, Handled};
use super::selection::{Drawn, Pane, Selection, Target, View};
use super::widgets::Scene;
use super::widgets::canvas::Canvas;
use super::widgets::footer::Hint;
use super::widgets::status::Status;
use crate::debugger::Session;
use crate::grammar::Rounds;
use crate::notation::lesson::{self, RemarkAnchor};
use crate::report::compare::Comparison;
use crate::text::{Diagnostic, Place};

/// What the selection is before the user has moved it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IdleSelection {
    /// Nothing is selected, so a key acts on the next step.
    Absent,
    /// The row that follows the parse is selected, but not marked.
    Hidden,
    Shown,
}

/// The facts about a view that never change.
pub struct ViewInfo {
    view: View,
    /// The pane that the selection starts in.
    pub main_pane: Pane,
    pub idle_selection: IdleSelection,
    /// The bindings that hold in this view only.
    pub own_keys: Option<Group>,
    /// Whether the stepping keys move the parser. If not, the view handles them itself.
    pub steps_the_parser: bool,
    /// Whether the view needs a job's result, so that cancelling work has to leave it.
    pub is_made_by_job: bool,
    pub has_tab_only_while_open: bool,
}

impl ViewInfo {
    fn new(view: View, main_pane: Pane) -> Self {
        Self {
            view,
            main_pane,
            idle_selection: IdleSelection::Shown,
            own_keys: None,
            steps_the_parser: true,
            is_made_by_job: false,
            has_tab_only_while_open: false,
        }
    }
}

/// What a job has worked out for the view that started it.
pub enum ViewData {
    Sets(Result<Box<Rounds>, Diagnostic>),
    Build(Box<build::BuildSteps>),
    Scan(scan::StepBlock),
    Repairs(Box<Comparison>),
}

/// A view. Only the first three methods must be written; the others have the common behaviour.
///
/// A view's *subject* is the state, stage or token that the user has chosen for it to show.
pub trait ViewComponent {
    fn info(&self) -> ViewInfo;

    fn draw(&self, canvas: &mut Canvas, area: Rect, scene: Scene);

    /// The keys for the footer, the most useful first.
    fn hints(&self, scene: Scene, selection: Selection) -> Vec<Hint>;

    /// Whether the view has anything to show of this session, and so has a tab.
    fn is_available(&self, _session: &Session) -> bool {
        true
    }

    /// The sentence under the view.
    fn status(&self, scene: Scene) -> Option<Status> {
        Some(Status::of_parser(scene))
    }

    /// A message about the moment on show.
    fn notice(&self, _scene: Scene) -> Option<String> {
        None
    }

    /// Reads what the frame put where, to keep a row on show when the selection leaves its list.
    fn after_draw(&mut self, _drawn: &Drawn) {}

    /// Takes an action. An action that is not handled goes on to `commands`.
    fn handle(&mut self, _action: Action, _cx: &mut Context) -> Handled {
        Handled::No
    }

    /// Goes to what a target stands for. If it is not handled, `commands::navigation` does so.
    fn open(&mut self, _target: Target, _cx: &mut Context) -> Handled {
        Handled::No
    }

    /// Makes one step of play, and tells whether play goes on.
    fn play_step(&mut self, session: &mut Session) -> bool {
        session.step();
        !session.is_at_end() && session.breakpoint_hit().is_none()
    }

    /// Where the selection is written, for the editor to open.
    fn place_to_edit(&self, cx: &Context) -> Option<Place> {
        Some(editing::place_of_selection(cx))
    }

    /// Whether something has to be worked out before the view can be drawn. Keys wait meanwhile.
    fn needs_data(&self, _session: &Session) -> bool {
        false
    }

    /// Starts a job for what [`needs_data`](Self::needs_data) found lacking, or leaves the view.
    fn request_data(&mut self, _cx: &mut Context) {}

    /// Takes the result of that job.
    fn receive_data(&mut self, _data: ViewData, _cx: &mut Context) {}

    /// Drops all that belongs to the parser, because the session has another.
    fn reset(&mut self, _session: &Session) {}

    fn set_subject(&mut self, _subject: Target, _session: &Session) {}

    /// The subject that Backspace brings back.
    fn subject_to_restore(&self) -> Option<Target> {
        None
    }

    /// Forgets the chosen subject after a step, so that the view follows the parser again.
    fn follow_parse(&mut self) {}

    /// The subject that another view should show once this one is left.
    fn subject_for_other_view(&self, _session: &Session) -> Option<(View, Target)> {
        None
    }

    /// What a remark shown or typed here is tied to: the view, if lessons can name it, or the step.
    fn remark_anchor(&self, session: &Session) -> RemarkAnchor {
        let title = self.info().view.title();
        match lesson::VIEW_NAMES.into_iter().find(|name| name.eq_ignore_ascii_case(&title)) {
            Some(name) => RemarkAnchor::View(name),
            None => session.step_anchor(),
        }
    }

    /// How to get to the next remark, if one lies ahead.
    fn directions_to_remark(&self, _scene: Scene) -> Option<&'static str> {
        None
    }
}

/// The state of every view, indexed by [`View`]. A view keeps its state while another is open.
pub struct Views {
    parse: parse::ParseView,
    tree: tree::TreeView,
    table: table::TableView,
    states: states::StatesView,
    build: build::BuildView,
    optimiser: optimiser::OptimiserView,
    sets: sets::SetsView,
    scan: scan::ScanView,
    lexer: lexer::LexerView,
    grammar: grammar::GrammarView,
    conflicts: conflicts::ConflictsView,
    repairs: repairs::RepairsView,
}

impl Views {
    pub fn new(session: &Session) -> Self {
        Self {
            parse: parse::ParseView,
            tree: tree::TreeView,
            table: table::TableView,
            states: states::StatesView::default(),
            build: build::BuildView::default(),
            optimiser: optimiser::OptimiserView::default(),
            sets: sets::SetsView::new(session),
            scan: scan::ScanView::default(),
            lexer: lexer::LexerView::default(),
            grammar: grammar::GrammarView,
            conflicts: conflicts::ConflictsView,
            repairs: repairs::RepairsView::default(),
        }
    }

    /// The k that the Sets view shows, which is also that of exported sets.
    pub fn lookahead_of_sets(&self) -> usize {
        self.sets.k()
    }
}

/// Borrows the field of `views` for `view`, with `&` or `&mut`.
macro_rules! field_of {
    ($view:expr, $($views:tt)+) => {
        match $view {
            View::Parse => $($views)+.parse,
            View::Tree => $($views)+.tree,
            View::Table => $($views)+.table,
            View::States => $($views)+.states,
            View::Build => $($views)+.build,
            View::Optimiser => $($views)+.optimiser,
            View::Sets => $($views)+.sets,
            View::Scan => $($views)+.scan,
            View::Lexer => $($views)+.lexer,
            View::Grammar => $($views)+.grammar,
            View::Conflicts => $($views)+.conflicts,
            View::Repairs => $($views)+.repairs,
        }
    };
}

impl Index<View> for Views {
    type Output = dyn ViewComponent;

    fn index(&self, view: View) -> &Self::Output {
        field_of!(view, &self)
    }
}

impl IndexMut<View> for Views {
    fn index_mut(&mut self, view: View) -> &mut Self::Output {
        field_of!(view, &mut self)
    }
}

/// In a list of `count` steps, the nearest one after `from` (or before it, if `by` is negative)
/// for which `is_stop` holds. Without one, the last or the first step.
fn next_stop(from: usize, by: isize, count: usize, is_stop: impl Fn(usize) -> bool) -> usize {
    if by > 0 {
        (from + 1..count).find(|&step| is_stop(step)).unwrap_or(count - 1)
    } else {
        (0..from).rfind(|&step| is_stop(step)).unwrap_or(0)
    }
}
