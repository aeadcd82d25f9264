//! The States view: one state's items, actions and predecessors, to browse the automaton by.

use ratatui::layout::Rect;

use super::{ViewComponent, ViewInfo, common_hints};
use crate::debugger::Session;
use crate::report::table::needed_lookahead;
use crate::table::StateId;
use crate::text::display::count;
use crate::tui::bindings::Action;
use crate::tui::commands::navigation;
use crate::tui::context::{Context, Handled};
use crate::tui::selection::{Pane, Selection, Target, View};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_right, digits, percent_of, screen_length};
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::{Scene, actions, items};

/// The States view. Its subject is a state.
#[derive(Default)]
pub struct StatesView {
    /// The state on show, if it is not the parser's.
    browsed: Option<StateId>,
}

impl StatesView {
    fn state(&self, session: &Session) -> StateId {
        self.browsed.unwrap_or(session.timeline.state(session.moment))
    }
}

impl ViewComponent for StatesView {
    fn info(&self) -> ViewInfo {
        ViewInfo::new(View::States, Pane::Actions)
    }

    fn is_available(&self, session: &Session) -> bool {
        !session.timeline.table().is_top_down()
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let table = scene.timeline.table();
        let state = self.state(scene.session);
        let leads_here = |&from: &StateId| {
            table
                .accessing_symbol(state)
                .is_some_and(|it| table.transition_target(from, it) == Some(state))
        };
        let predecessors: Vec<StateId> = table.state_ids().filter(leads_here).collect();

        let Rect { width, height, .. } = area;
        let right = cut_right(&mut area, percent_of(width, 54));
        let rows = (screen_length(predecessors.len()).max(1) + 2).min(percent_of(height, 33));
        let below = cut_bottom(&mut area, rows);
        items::draw(canvas, area, scene, state);

        let parser = match scene.timeline.state(scene.moment) {
            current if current == state => "the parser is here".to_owned(),
            current => format!("the parser is in {current}"),
        };
        let title = match table.k {
            1 => format!("Actions of state {state} ({parser})"),
            _ => format!("State {state} needs {} ({parser})", needed_lookahead(table, state)),
        };
        actions::draw_explained(canvas, right, &title, scene, state);
        draw_predecessors(canvas, below, scene, state, &predecessors);
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let own = hints![
            Open => "follow", NextView, Rows(1), Why, Columns(1) => "state", NextPane, Search,
        ];
        common_hints::with_stepping(scene, own)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        let Action::Columns(by) = action else { return Handled::No };
        let last = cx.session.timeline.table().state_count() - 1;
        let index = self.state(cx.session).index().saturating_add_signed(by).min(last);
        self.browsed = Some(StateId::new(index));
        *cx.selection = Selection::new(cx.selection.pane);
        Handled::Yes
    }

    /// Here a cell is followed even if it has a conflict, which elsewhere leads to an example.
    fn open(&mut self, target: Target, cx: &mut Context) -> Handled {
        let Target::Cell(state, column) = target else { return Handled::No };
        navigation::follow_cell(state, column, cx);
        Handled::Yes
    }

    fn set_subject(&mut self, subject: Target, _session: &Session) {
        if let Target::State(state) = subject {
            self.browsed = Some(state);
        }
    }

    fn subject_to_restore(&self) -> Option<Target> {
        self.browsed.map(Target::State)
    }

    fn follow_parse(&mut self) {
        self.browsed = None;
    }
}

fn draw_predecessors(
    canvas: &mut Canvas,
    area: Rect,
    scene: Scene,
    state: StateId,
    predecessors: &[StateId],
) {
    let theme = canvas.theme;
    let table = scene.timeline.table();
    let title = match table.accessing_symbol(state) {
        Some(symbol) => {
            let states = count(predecessors.len(), "state");
            format!("Reached on {} from {states}", scene.names.symbol(symbol))
        }
        None => "The start state".to_owned(),
    };
    let inner = canvas.frame(area, &title, Some(Pane::Predecessors));
    let digits = digits(table.state_count());
    canvas.list(inner, &List::new(Pane::Predecessors, predecessors.len(), 0), |index| {
        let from = predecessors[index];
        Row::of(Target::State(from))
            .with(format!(" {:>digits$}  ", from.0), theme.plain)
            .with(scene.names.item(table.kernel(from)[0]), theme.faint)
    });
}
