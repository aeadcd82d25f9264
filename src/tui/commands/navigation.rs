//! Moving the selection, going to what is selected, and coming back.

use std::sync::Arc;

use ratatui::layout::Position as Point;

use crate::engine::{Breakpoint, Detour, Input, RepairChoice, Step, StopCondition};
use crate::grammar::{RuleId, Symbol};
use crate::report::{Names, table};
use crate::table::{Action, StateId};
use crate::tui::app::App;
use crate::tui::bindings::Action as Command;
use crate::tui::selection::{Pane, Selection, Target, View};
use crate::tui::session::{InputOrigin, Session};

/// A place to return to.
pub struct Visit {
    view: View,
    selection: Selection,
    browsed: Option<StateId>,
    lexer_state: usize,
    moment: usize,
    origin: InputOrigin,
    input: Arc<Input>,
    detours: Vec<Detour>,
    picks: Vec<RepairChoice>,
}

impl Session {
    /// A grammar without conflicts has no view of them, nor an input without errors one of repairs, nor
    /// a top-down parser one of its automaton.
    pub fn views(&self, open: View) -> Vec<View> {
        let has_conflicts = !self.timeline.table().conflicts().is_empty();
        let is_of_use = |view: &View| match view {
            View::States | View::Build => !self.timeline.table().is_top_down(),
            View::Optimiser => !self.timeline.table().is_top_down() && self.timeline.table().k == 1,
            View::Scan => open == View::Scan,
            View::Conflicts => has_conflicts,
            View::Repairs => !self.timeline.errors().is_empty(),
            _ => true,
        };
        View::ALL.into_iter().filter(is_of_use).collect()
    }

    /// The breakpoint that holds now, if the user set it.
    pub fn own_breakpoint(&self) -> Option<Breakpoint> {
        let holds =
            |it: &Breakpoint| *it != Breakpoint::Error && it.holds(&self.timeline, self.moment);
        self.breakpoints.iter().copied().find(holds)
    }

    /// The rule that a target is about: the one reduced there, or else the first one under way.
    pub fn rule_of(&self, target: Target) -> RuleId {
        let (timeline, table) = (&self.timeline, self.timeline.table());
        let in_state = |state: StateId| table.kernel(state)[0].rule;
        let at = |moment: usize| match timeline.step(moment) {
            Some(Step::Reduce(rule) | Step::Predict(rule) | Step::Undo(rule)) => rule,
            Some(Step::Shift) if !table.is_top_down() => in_state(timeline.state(moment + 1)),
            _ => in_state(timeline.state(moment)),
        };
        match target {
            Target::Rule(rule) => rule,
            Target::Item(_, item) => item.rule,
            Target::State(state) => in_state(state),
            Target::Moment(moment) => at(moment),
            Target::Node(node) => at(node.index().saturating_sub(1)),
            Target::Cell(state, column) => match table.cell(state, column) {
                Action::Reduce(rule) | Action::Predict(rule) => rule,
                Action::Shift(next) => in_state(next),
                Action::Match | Action::Accept | Action::Error => in_state(state),
            },
            Target::View(_)
            | Target::Strategy(_)
            | Target::Stage(_)
            | Target::LexerState(_)
            | Target::TokenRule(_)
            | Target::ScanStep(_)
            | Target::Source(_)
            | Target::Token(_)
            | Target::Terminal(_) => at(self.moment),
        }
    }
}

impl App {
    /// What the selection stands on. In the Parse view that is nothing until the user selects.
    pub fn target(&self) -> Option<Target> {
        let selection = self.selected();
        let shown = selection.is_made() || self.view != View::Parse || !self.dialogs.is_empty();
        self.drawn.list(selection.pane).filter(|_| shown)?.target
    }

    pub fn move_rows(&mut self, by: isize) {
        let Some(&list) = self.drawn.list(self.selected().pane) else { return };
        let selection = self.selection_mut();
        selection.row = Some(list.row.saturating_add_signed(by).min(list.last_row));
        selection.top = Some(list.top);
        // A token is on one line only.
        selection.column = selection.column.filter(|_| list.pane != Pane::Source);
    }

    pub fn move_pages(&mut self, by: isize) {
        let height = self.drawn.list(self.selected().pane).map_or(1, |list| list.area.height);
        self.move_rows(by * (height as isize - 1).max(1));
    }

    pub fn move_columns(&mut self, by: isize) {
        let Some(session) = self.session.as_ref().filter(|_| self.dialogs.is_empty()) else {
            return;
        };
        if matches!(self.view, View::Sets | View::Build) {
            self.skip_in_study(by);
        } else if self.view == View::Optimiser {
            self.turn_stage(by);
        } else if self.view == View::States {
            let state = self.browsed.unwrap_or(session.timeline.state(session.moment));
            let last = session.timeline.table().state_count() - 1;
            self.browsed = Some(StateId::new(state.index().saturating_add_signed(by).min(last)));
            self.selection = Selection::new(self.selection.pane);
        } else if let Some((column, last)) = self.drawn.columns {
            if self.view == View::Parse {
                self.selection = Selection::new(Pane::Source);
            }
            self.selection.column = Some(column.saturating_add_signed(by).min(last));
        }
    }

    pub fn next_pane(&mut self) {
        let lists = &self.drawn.lists;
        let shown = self.selection.is_made() || self.view != View::Parse;
        let current = lists.iter().position(|list| shown && list.pane == self.selection.pane);
        if let Some(list) = lists.get(current.map_or(0, |index| (index + 1) % lists.len())) {
            self.selection =
                Selection { top: Some(list.top), ..Selection::at(list.pane, list.row) };
        }
    }

    pub fn turn_view(&mut self, by: isize) {
        let views = self.session.as_ref().map_or(vec![View::Parse], |it| it.views(self.view));
        let index = views.iter().position(|&view| view == self.view).unwrap_or(0);
        self.set_view(views[(index + views.len()).saturating_add_signed(by) % views.len()]);
    }

    pub fn set_view(&mut self, view: View) {
        self.note_scanner_state();
        self.view = view;
        self.follow_parse();
    }

    pub fn scroll(&mut self, point: Point, by: isize) {
        let Some(&list) = self.drawn.lists.iter().find(|it| it.area.contains(point)) else {
            return;
        };
        if self.selected().pane != list.pane {
            *self.selection_mut() = Selection::new(list.pane);
        }
        self.move_rows(by);
        self.selection_mut().top = Some(list.top.saturating_add_signed(by));
    }

    /// A click selects, and a second one goes there. What stands for a step needs only one.
    pub fn click(&mut self, point: Point) {
        let Some(&spot) = self.drawn.spots.iter().rfind(|it| it.area.contains(point)) else {
            return;
        };
        let place = |it: Selection| (it.pane, it.row, it.column);
        let again = spot.selection.map(place) == Some(place(self.selected()));
        let in_stack = spot.selection.is_some_and(|it| it.pane == Pane::Stack);
        match (spot.target, spot.selection) {
            (
                Some(
                    target @ (Target::Moment(_)
                    | Target::ScanStep(_)
                    | Target::Node(_)
                    | Target::Source(_)),
                ),
                _,
            ) if self.dialogs.is_empty() && !in_stack => {
                self.open(target);
            }
            (Some(target), None) => self.open(target),
            _ if again => self.act(Command::Open),
            (_, Some(selection)) => *self.selection_mut() = selection,
            (None, None) => {}
        }
    }

    pub fn open_selected(&mut self) {
        match self.target() {
            _ if self.view == View::Optimiser => self.toggle_stage(),
            Some(target) => self.open(target),
            None => {
                self.notice = Some("Select something first, with Up and Down or with f.".to_owned())
            }
        }
    }

    pub fn remember(&mut self) {
        let Some(session) = &self.session else { return };
        self.playing = None;
        self.history.push(Visit {
            view: self.view,
            selection: self.selection,
            browsed: self.browsed,
            lexer_state: session.study.lexer_state,
            moment: session.moment,
            origin: session.origin.clone(),
            input: Arc::clone(session.input()),
            detours: session.timeline.detours().to_vec(),
            picks: session.timeline.picks().to_vec(),
        });
    }

    pub fn go_back(&mut self) {
        let Some((session, visit)) = self.session.as_mut().zip(self.history.pop()) else {
            self.notice = Some("There is nowhere to return to.".to_owned());
            return;
        };
        if !Arc::ptr_eq(session.input(), &visit.input) {
            session.set_input(visit.origin, visit.input);
        }
        if session.timeline.detours() != visit.detours || session.timeline.picks() != visit.picks {
            session.show(
                session.timeline.with_detours(visit.detours).with_picks(visit.picks),
                StopCondition::Moment(0),
            );
        }
        session.run_from_start(StopCondition::Moment(visit.moment));
        session.study.lexer_state = visit.lexer_state;
        (self.view, self.selection, self.browsed) = (visit.view, visit.selection, visit.browsed);
    }

    pub fn open(&mut self, target: Target) {
        let Some(session) = &self.session else { return };
        let table = session.timeline.table();
        match target {
            Target::View(view) => self.set_view(view),
            Target::Strategy(index) => self.adopt_strategy(index),
            Target::Stage(stage) => self.turn_stage(stage as isize - session.study.stage as isize),
            Target::LexerState(number) => self.visit(View::Lexer, Some(number), None),
            Target::TokenRule(_) => self.explain_lexer_state(),
            Target::ScanStep(index) => {
                self.session.iter_mut().for_each(|session| session.go_to_scan_step(index));
                self.follow_parse();
            }
            Target::Moment(moment) => self.jump(StopCondition::Moment(moment)),
            Target::Node(node) => self.jump(StopCondition::Moment(node.index())),
            Target::Source(position) | Target::Token(position) => {
                self.jump(StopCondition::Read(session.timeline.tape().token(position).span.start));
            }
            Target::State(row) if table.is_top_down() => {
                self.visit(View::Table, Some(row.index()), None)
            }
            Target::State(state) => {
                self.visit(View::States, None, None);
                self.browsed = Some(state);
            }
            Target::Cell(state, column)
                if table.conflict_in(state, column).is_some() && self.view != View::States =>
            {
                self.find_example(state, column, |app, _, sample| app.load_example(sample));
            }
            Target::Cell(state, column) => {
                let edge = table.transitions(state).iter().find(|&&(on, _)| on == column.symbol);
                let edge = edge.filter(|_| table.k == 1 || table.cell(state, column).reads());
                let is_empty = table::cell(table, state, column).is_empty();
                let next = edge.map(|&(_, next)| next).or(is_empty.then_some(state));
                self.open(
                    next.map_or_else(|| Target::Rule(session.rule_of(target)), Target::State),
                );
            }
            Target::Item(state, item) => self.open(match item.next_symbol(&table.grammar) {
                Some(symbol)
                    if !table.is_top_down() && table.successor(state, symbol).is_some() =>
                {
                    Target::State(table.sure_successor(state, symbol))
                }
                _ => Target::Rule(item.rule),
            }),
            Target::Rule(rule) => self.visit(View::Grammar, Some(rule.index()), None),
            Target::Terminal(terminal) => {
                let column =
                    table.columns().iter().position(|it| it.symbol == Symbol::Terminal(terminal));
                let row =
                    table.state_ids().position(|it| table.action(it, terminal) != Action::Error);
                self.visit(View::Table, row, column);
            }
        }
    }

    fn visit(&mut self, view: View, row: Option<usize>, column: Option<usize>) {
        self.remember();
        self.set_view(view);
        (self.selection.row, self.selection.column) = (row, column);
    }

    pub fn jump(&mut self, goal: StopCondition) {
        self.visit(self.view, None, None);
        if let Some(session) = &mut self.session {
            session.run_from_start(goal);
        }
    }

    pub fn toggle_breakpoint(&mut self) {
        let target = self.target();
        let Some(session) = &mut self.session else { return };
        let (timeline, tape) = (&session.timeline, session.timeline.tape());
        let target = target.unwrap_or(Target::Moment(session.moment));
        let breakpoint = match target {
            Target::Source(at) => {
                Breakpoint::Line(tape.input.source.line(tape.token(at).span.start))
            }
            Target::Token(position) => Breakpoint::Token(tape.terminal(position)),
            Target::Terminal(terminal) => Breakpoint::Token(terminal),
            _ if matches!(self.view, View::Scan | View::Lexer) => {
                return self.say(
                    "Breakpoints belong to the parser. In a token, c runs to a lexical error.",
                );
            }
            Target::State(state) | Target::Cell(state, _) => Breakpoint::State(state),
            Target::Moment(at) if timeline.step(at).and_then(Step::rule).is_none() => {
                let row = timeline.table().row(timeline.state(at));
                row.map_or(Breakpoint::Token(timeline.lookahead(at)), Breakpoint::State)
            }
            Target::Node(node)
                if !timeline.table().is_top_down()
                    && (self.selection.pane == Pane::Stack
                        || timeline.token_of(node).is_some()) =>
            {
                Breakpoint::State(timeline.state(node.index()))
            }
            _ => Breakpoint::Rule(session.rule_of(target)),
        };
        if breakpoint == Breakpoint::Rule(RuleId::START) {
            self.notice =
                Some("Rule 0 is never reduced: End goes to where it is accepted.".to_owned());
            return;
        }
        let verb = if session.toggle(breakpoint) { "set" } else { "cleared" };
        let names = Names { grammar: session.timeline.grammar(), glyphs: self.look.glyphs };
        self.notice = Some(format!(
            "Breakpoint {verb}: {}.",
            names.breakpoint(session.timeline.table(), breakpoint)
        ));
    }
}
