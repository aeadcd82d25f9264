//! The Table view: the parse table, scrolled to the cell that the next step reads.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{ViewComponent, ViewInfo, common_hints};
use crate::engine::Breakpoint;
use crate::report::row_noun;
use crate::report::table::{cell, ends_actions, needed_lookahead};
use crate::table::{Conflict, StateId};
use crate::text::display::{clip, pad, pad_left, width};
use crate::tui::bindings::Action;
use crate::tui::commands::questions;
use crate::tui::context::{Context, Handled};
use crate::tui::selection::{DrawnColumns, Pane, Selection, Target, View};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_top, digits};
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::theme::Theme;

const MAX_NAME_WIDTH: usize = 14;

/// The Table view, which has no state of its own.
pub struct TableView;

impl ViewComponent for TableView {
    fn info(&self) -> ViewInfo {
        ViewInfo::new(View::Table, Pane::Table)
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, scene: Scene) {
        let table = scene.timeline.table();
        let state = scene.timeline.state(scene.moment);
        // While a top-down parser matches a token it reads no row, and the rule's row is shown.
        let anchor =
            table.row(state).or_else(|| table.ll_item(state).owner).map_or(0, StateId::index);
        let lookahead = table.columns().iter().position(|&it| it == scene.column());
        let last = table.columns().len() - 1;
        let selected = canvas.selection.column.or(lookahead).unwrap_or(0).min(last);
        canvas.drawn.columns = Some(DrawnColumns { selected, last });

        let mut grid = TableGrid::new(scene, canvas.theme, lookahead);
        grid.measure(area, canvas.selected_row(Pane::Table).unwrap_or(anchor), selected);
        let mut title = format!("{} table", table.title());
        if grid.shown.len() <= last {
            let Range { start, end } = grid.shown;
            title += &format!(", columns {} to {end} of {}", start + 1, last + 1);
        }
        let mut inner = canvas.frame(area, &title, Some(Pane::Table));
        canvas.row(cut_top(&mut inner, 1), &grid.heading());
        let list = List::new(Pane::Table, table.state_count(), anchor).with_column(selected);
        canvas.list(inner, &list, |index| grid.row(StateId::new(index)));
    }

    fn hints(&self, scene: Scene, _selection: Selection) -> Vec<Hint> {
        let own = hints![NextView, Rows(1), Columns(1), Why, Open, Search, Method];
        common_hints::with_stepping(scene, own)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        questions::explain_step_if_unselected(action, cx)
    }
}

/// The part of the table that is on the screen.
struct TableGrid<'a> {
    scene: Scene<'a>,
    theme: Theme,
    /// The index of the column of the tokens ahead, if the table has one.
    lookahead: Option<usize>,
    /// The width of each column, with its gap.
    widths: Vec<usize>,
    /// The width of the names of the rows.
    label_width: usize,
    shown: Range<usize>,
}

impl<'a> TableGrid<'a> {
    fn new(scene: Scene<'a>, theme: Theme, lookahead: Option<usize>) -> Self {
        Self { scene, theme, lookahead, widths: Vec::new(), label_width: 0, shown: 0..0 }
    }

    /// Chooses the widths and the columns to show. Only the columns and the conflicts near enough
    /// to the selected cell to be on the screen are measured.
    fn measure(&mut self, area: Rect, selected_row: usize, selected_column: usize) {
        let table = self.scene.timeline.table();
        let columns = table.columns();
        let near_rows = within(selected_row, area.height, table.state_count()).map(StateId::new);
        let digits = digits(table.state_count().max(table.grammar.rules.len()));
        let action_width = (digits + 1).max(3);
        let conflict_width = |conflict: &Conflict| {
            (action_width + 1) * (conflict.losers.len() + 1) + usize::from(conflict.is_settled())
        };

        self.widths = vec![action_width + 1; columns.len()];
        for index in within(selected_column, area.width, columns.len()) {
            let conflicts =
                near_rows.clone().filter_map(|it| table.conflict_in_cell(it, columns[index]));
            let for_conflicts = conflicts.map(conflict_width).max().unwrap_or(0);
            let for_name = width(&self.column_name(index)).max(action_width) + table.k.min(2);
            self.widths[index] = for_name.max(for_conflicts.min(3 * MAX_NAME_WIDTH));
        }
        let labels = near_rows.map(|state| width(&self.row_name(state)));
        self.label_width = labels.fold(digits.max(5), usize::max);

        let margin = self.label_width + 3 + if table.k > 1 { 6 } else { 0 };
        let room = usize::from(area.width).saturating_sub(margin + 5);
        self.shown = columns_in_sight(&self.widths, selected_column, room);
    }

    fn column_name(&self, index: usize) -> String {
        let Scene { timeline, names, .. } = self.scene;
        let max_width = MAX_NAME_WIDTH * timeline.table().k.min(2);
        clip(&names.column(timeline.table().columns()[index]), max_width, names.glyphs.ellipsis)
    }

    fn row_name(&self, state: StateId) -> String {
        let Scene { timeline, names, .. } = self.scene;
        clip(&names.row(timeline.table(), state), MAX_NAME_WIDTH, names.glyphs.ellipsis)
    }

    /// Adds what stands left of the cells: the row's name and, with k > 1, the lookahead it needs.
    fn push_margin(&self, row: &mut Row, sign: &str, name: &str, needs: &str, style: Style) {
        row.push(format!("{sign}{} ", pad_left(name, self.label_width)), style);
        if self.scene.timeline.table().k > 1 {
            row.push(format!("{needs:>5} "), self.theme.faint);
        }
        row.push(format!("{} ", self.scene.names.glyphs.vertical), self.theme.faint);
    }

    /// Adds the line between the actions and the gotos, if it comes after this column.
    fn push_divider(&self, row: &mut Row, index: usize) {
        let table = self.scene.timeline.table();
        if ends_actions(table, table.columns()[index]) {
            row.push(format!("{} ", self.scene.names.glyphs.vertical), self.theme.faint);
        }
    }

    fn heading(&self) -> Row {
        let theme = self.theme;
        let mut row = Row::default();
        self.push_margin(
            &mut row,
            " ",
            row_noun(self.scene.timeline.table()),
            "needs",
            theme.strong,
        );
        for index in self.shown.clone() {
            let style = if Some(index) == self.lookahead { theme.active } else { theme.strong };
            row.push(pad(&self.column_name(index), self.widths[index]), style);
            self.push_divider(&mut row, index);
        }
        row
    }

    fn row(&self, state: StateId) -> Row {
        let theme = self.theme;
        let Scene { session, timeline, moment, names, .. } = self.scene;
        let table = timeline.table();
        let is_current = table.row(timeline.state(moment)) == Some(state);
        let (sign, style) = if is_current {
            (names.glyphs.pointer, theme.active)
        } else if session.breakpoints.contains(&Breakpoint::State(state)) {
            ("*", theme.conflict)
        } else {
            (" ", theme.plain)
        };
        let mut row = Row::of(Target::State(state));
        self.push_margin(
            &mut row,
            sign,
            &self.row_name(state),
            &needed_lookahead(table, state),
            style,
        );
        for index in self.shown.clone() {
            let column = table.columns()[index];
            let text = cell(table, state, column);
            // A conflict that precedence settles has its losers in brackets.
            let is_open_conflict = text.contains('/') && !text.contains('(');
            let style = if is_current && Some(index) == self.lookahead {
                if text.is_empty() { theme.bad } else { theme.active }
            } else if is_open_conflict {
                theme.conflict
            } else {
                theme.plain
            };
            let room = self.widths[index] - 1;
            let text = pad(&clip(&text, room, names.glyphs.ellipsis), room);
            row.push_cell(text, style, index, Target::Cell(state, column));
            row.push(" ", theme.plain);
            self.push_divider(&mut row, index);
        }
        row
    }
}

/// The indices below `count` that lie within `distance` of `centre`.
fn within(centre: usize, distance: u16, count: usize) -> Range<usize> {
    centre.saturating_sub(usize::from(distance))..count.min(centre + usize::from(distance))
}

/// The columns that fit in `room`: the first ones, or else those around `selected`.
fn columns_in_sight(widths: &[usize], selected: usize, room: usize) -> Range<usize> {
    let mut start = 0;
    if selected >= count_fitting(widths.iter(), room) {
        let centred = selected - count_fitting(widths[..selected].iter().rev(), room / 2);
        start = centred.min(widths.len() - count_fitting(widths.iter().rev(), room));
    }
    start..(start + count_fitting(widths[start..].iter(), room)).max(selected + 1)
}

/// How many of the first `widths` fit in `room`.
fn count_fitting<'a>(widths: impl Iterator<Item = &'a usize>, mut room: usize) -> usize {
    let mut count = 0;
    for &width in widths {
        if width > room {
            break;
        }
        room -= width;
        count += 1;
    }
    count
}
