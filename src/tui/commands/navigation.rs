//! Going to what is selected.

use super::questions;
use crate::debugger::Session;
use crate::engine::{Step, StopCondition};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::report;
use crate::table::{Action, Column, Item, StateId};
use crate::tui::context::{Context, Request};
use crate::tui::selection::{Selection, Target, View};
use crate::tui::views::{IdleSelection, ViewComponent};

pub fn select_next_pane(view: &dyn ViewComponent, cx: &mut Context) {
    let lists = &cx.shared.drawn.lists;
    let has_focus = cx.selection.is_made() || view.info().idle_selection != IdleSelection::Absent;
    let next = match lists.iter().position(|list| list.pane == cx.selection.pane) {
        Some(current) if has_focus => (current + 1) % lists.len(),
        _ => 0,
    };
    if let Some(list) = lists.get(next) {
        *cx.selection = Selection { top: Some(list.top), ..Selection::at(list.pane, list.row) };
    }
}

pub fn open_selected(cx: &mut Context) {
    match cx.target {
        Some(target) => cx.request(Request::Open(target)),
        None => cx.notify("Select something first, with Up and Down or with f."),
    }
}

/// Goes to the step, or the row of another view, that `target` stands for.
pub fn open(target: Target, cx: &mut Context) {
    let timeline = &cx.session.timeline;
    match target {
        Target::View(view) => cx.show_view(view),
        Target::Moment(moment) => jump(StopCondition::Moment(moment), cx),
        Target::Node(node) => jump(StopCondition::Moment(node.index()), cx),
        Target::Source(position) | Target::Token(position) => {
            jump(StopCondition::Read(timeline.tape().token(position).span.start), cx);
        }
        Target::State(row) if timeline.table().is_top_down() => {
            visit(View::Table, Some(row.index()), None, cx);
        }
        Target::State(_) => {
            visit(View::States, None, None, cx);
            cx.request(Request::SetSubject(View::States, target));
        }
        Target::Cell(state, column)
            if timeline.table().conflict_in_cell(state, column).is_some() =>
        {
            questions::find_example(state, column, cx);
        }
        Target::Cell(state, column) => follow_cell(state, column, cx),
        Target::Item(state, item) => follow_item(state, item, cx),
        Target::Rule(rule) => visit(View::Grammar, Some(rule.index()), None, cx),
        Target::Terminal(terminal) => visit_column_of(terminal, cx),
        Target::LexerState(number) => visit(View::Lexer, Some(number), None, cx),
        // Only the views that draw these targets can open them.
        Target::Stage(_) | Target::TokenRule(_) | Target::ScanStep(_) | Target::Strategy(_) => {}
    }
}

/// Goes to the state that a cell leads to, or to the rule that it uses. An empty cell leads to its
/// own state.
pub fn follow_cell(state: StateId, column: Column, cx: &mut Context) {
    let table = cx.session.timeline.table();
    let transition = table.transitions(state).iter().find(|&&(symbol, _)| symbol == column.symbol);
    // With k > 1, a state may shift a token in one column and reduce before it in another.
    let takes_transition = table.k == 1 || table.cell(state, column).consumes_token();
    let target = match transition {
        Some(&(_, next)) if takes_transition => Target::State(next),
        _ if report::table::cell(table, state, column).is_empty() => Target::State(state),
        _ => Target::Rule(rule_of(Target::Cell(state, column), cx.session)),
    };
    open(target, cx);
}

/// Goes to the state in which the item's dot has moved on, or else to the item's rule.
fn follow_item(state: StateId, item: Item, cx: &mut Context) {
    let table = cx.session.timeline.table();
    let successor = match item.next_symbol(&table.grammar) {
        Some(symbol) if !table.is_top_down() && table.successor(state, symbol).is_some() => {
            Some(table.known_successor(state, symbol))
        }
        _ => None,
    };
    open(successor.map_or(Target::Rule(item.rule), Target::State), cx);
}

/// Goes to the first cell in the table that has an action on `terminal`.
fn visit_column_of(terminal: TerminalId, cx: &mut Context) {
    let table = cx.session.timeline.table();
    let column = table.columns().iter().position(|it| it.symbol == Symbol::Terminal(terminal));
    let row = table.state_ids().position(|state| table.action(state, terminal) != Action::Error);
    visit(View::Table, row, column, cx);
}

/// Opens a view at a row and a column, such that Backspace returns.
fn visit(view: View, row: Option<usize>, column: Option<usize>, cx: &mut Context) {
    cx.remember();
    cx.show_view(view);
    cx.request(Request::Select { row, column });
}

/// Goes to another moment in the same view, such that Backspace returns.
fn jump(stop: StopCondition, cx: &mut Context) {
    visit(cx.view, None, None, cx);
    cx.session.run_from_start(stop);
}

/// The rule that a target is about: the one reduced there, or else the first one under way.
pub fn rule_of(target: Target, session: &Session) -> RuleId {
    let timeline = &session.timeline;
    let table = timeline.table();
    let rule_in_state = |state: StateId| table.kernel(state)[0].rule;
    let rule_at = |moment: usize| match timeline.step(moment) {
        Some(Step::Reduce(rule) | Step::Predict(rule) | Step::Undo(rule)) => rule,
        Some(Step::Shift) if !table.is_top_down() => rule_in_state(timeline.state(moment + 1)),
        _ => rule_in_state(timeline.state(moment)),
    };
    match target {
        Target::Rule(rule) => rule,
        Target::Item(_, item) => item.rule,
        Target::State(state) => rule_in_state(state),
        Target::Moment(moment) => rule_at(moment),
        // A node is made by the step before its moment. The bottom of the stack has no such step.
        Target::Node(node) => rule_at(node.index().saturating_sub(1)),
        Target::Cell(state, column) => match table.cell(state, column) {
            Action::Reduce(rule) | Action::Predict(rule) => rule,
            Action::Shift(next) => rule_in_state(next),
            Action::Match | Action::Accept | Action::Error => rule_in_state(state),
        },
        Target::View(_)
        | Target::Strategy(_)
        | Target::Stage(_)
        | Target::LexerState(_)
        | Target::TokenRule(_)
        | Target::ScanStep(_)
        | Target::Source(_)
        | Target::Token(_)
        | Target::Terminal(_) => rule_at(session.moment),
    }
}
