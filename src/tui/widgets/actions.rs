//! One row of the parse table, as a list of its cells.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::Scene;
use super::canvas::Canvas;
use super::layout::digits;
use super::list::{List, Row};
use super::theme::Theme;
use crate::engine::Step;
use crate::grammar::{Lookahead, RuleId, Symbol};
use crate::report;
use crate::report::table::{action_code, needed_lookahead};
use crate::table::{Action, Column, Conflict, StateId};
use crate::text::display::{clip, pad, width};
use crate::tui::selection::{Pane, Target};

/// The cell that the next step reads, and the action that the parser takes there. On a detour, that
/// is not the table's action.
#[derive(Clone, Copy)]
pub struct CellInUse {
    pub column: Column,
    pub action: Action,
}

/// The cell of `state` that the next step reads, if it reads one.
pub fn cell_in_use(scene: Scene, state: StateId) -> Option<CellInUse> {
    let Scene { timeline, moment, .. } = scene;
    let table = timeline.table();
    let step = scene.next?;
    if table.row(timeline.state(moment)) != Some(state) {
        return None;
    }
    let column = scene.column();
    let in_table = table.cell(state, column);
    let action = match step {
        Step::Shift => Action::Shift(timeline.state(moment + 1)),
        Step::Reduce(rule) => Action::Reduce(rule),
        Step::Predict(rule) => Action::Predict(rule),
        // An action that accepts reads no cell.
        Step::Accept if timeline.accepting_action().is_some() => return None,
        Step::Accept => Action::Accept,
        _ => in_table,
    };
    if action == Action::Error && timeline.detection(moment).is_some() {
        Some(CellInUse { column, action })
    } else if !step.is_move() {
        None
    } else if in_table == Action::Error {
        // With an error further ahead, the parser goes by the next token alone.
        Some(CellInUse { column: column.symbol.into(), action })
    } else {
        Some(CellInUse { column, action })
    }
}

/// Cells that have the same action, and are shown on one line.
struct CellGroup {
    columns: Vec<Column>,
    action: Action,
}

/// The order of the lines when a row does not fit.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    InUse,
    OpenConflict,
    ByRule(RuleId),
    Other,
}

/// How much a line says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    /// `s12`
    Code,
    /// `shift 12`
    Words,
    /// `shift 12`, and where that leads.
    Explained,
}

/// How the width of the pane is shared between the labels and the actions.
struct Widths {
    detail: Detail,
    action: usize,
    max_label: usize,
    /// The widest label, to which the others are padded.
    label: usize,
    pane: usize,
}

/// The row of one state, ready to be listed.
struct TableRow<'a> {
    scene: Scene<'a>,
    state: StateId,
    in_use: Option<CellInUse>,
}

impl<'a> TableRow<'a> {
    /// The row's actions, then its gotos. There is one cell a line if the actions fit in `height`.
    /// If not, the one in use and the conflicts come first, and cells of one action share a line.
    fn groups(&self, height: usize) -> Vec<CellGroup> {
        let table = self.scene.timeline.table();
        let mut columns = table.filled_columns(self.state);
        if let Some(CellInUse { column, .. }) = self.in_use
            && !columns.contains(&column)
        {
            let string = |column: &Column| {
                column.symbol.terminal().map(|first| Lookahead::single(first).concat(column.rest))
            };
            columns.insert(columns.partition_point(|it| string(it) < string(&column)), column);
        }
        let mut groups: Vec<CellGroup> = columns.into_iter().map(|it| self.single(it)).collect();
        if groups.len() > height {
            groups.sort_by_cached_key(|group| self.priority(group));
            groups.dedup_by(|next, previous| {
                let joins = next.action == previous.action
                    && next.action != Action::Error
                    && self.priority(previous) > Priority::OpenConflict;
                if joins {
                    previous.columns.push(next.columns[0]);
                }
                joins
            });
        }
        for (nonterminal, _) in table.gotos(self.state) {
            groups.push(self.single(Symbol::Nonterminal(nonterminal).into()));
        }
        groups
    }

    fn single(&self, column: Column) -> CellGroup {
        let action = match self.in_use {
            // The table has no cell for a column that was cut to its first token.
            Some(cell) if cell.column == column && column != self.scene.column() => cell.action,
            _ => self.scene.timeline.table().cell(self.state, column),
        };
        CellGroup { columns: vec![column], action }
    }

    fn priority(&self, group: &CellGroup) -> Priority {
        let column = group.columns[0];
        let conflict = self.scene.timeline.table().conflict_in_cell(self.state, column);
        if self.in_use.is_some_and(|cell| cell.column == column) {
            Priority::InUse
        } else if conflict.is_some_and(|it| !it.is_settled()) {
            Priority::OpenConflict
        } else {
            group.action.rule().map_or(Priority::Other, Priority::ByRule)
        }
    }

    fn is_in_use(&self, group: &CellGroup) -> bool {
        self.in_use.is_some_and(|cell| group.columns == [cell.column])
    }

    fn conflict(&self, group: &CellGroup) -> Option<&'a Conflict> {
        match group.columns[..] {
            [column] => self.scene.timeline.table().conflict_in_cell(self.state, column),
            _ => None,
        }
    }

    /// The names of the group's first `limit` columns.
    fn list_columns(&self, group: &CellGroup, limit: usize) -> String {
        let names = self.scene.names;
        let first: Vec<String> =
            group.columns.iter().take(limit).map(|&it| names.column(it)).collect();
        first.join(&(names.string_separator(self.scene.timeline.table().k) + " "))
    }

    /// The group's columns in at most `room` characters: by name if they fit, or else counted.
    fn label(&self, group: &CellGroup, room: usize) -> String {
        let names = self.scene.names;
        if let [column] = group.columns[..] {
            return clip(&names.column(column), room, names.glyphs.ellipsis);
        }
        let size = group.columns.len();
        let noun = if self.scene.timeline.table().k == 1 { "tokens" } else { "strings" };
        [self.list_columns(group, room), format!("{size} {noun}"), format!("{size} more")]
            .into_iter()
            .find(|text| width(text) <= room)
            .unwrap_or_else(|| format!("+{size}"))
    }

    fn widths(&self, groups: &[CellGroup], pane: usize, mut detail: Detail) -> Widths {
        let table = self.scene.timeline.table();
        let digits = digits(table.grammar.rules.len().max(table.state_count()));
        let longest_label = if detail == Detail::Explained { 18 } else { 30 };
        let room_beside = |action: usize| pane.saturating_sub(action + 2).min(longest_label);

        let verb = if table.is_top_down() { "predict " } else { "reduce " };
        let mut action = verb.len() + digits;
        // Where `shift 1234` would leave only stubs of the names, `s1234` says as much.
        let room = room_beside(action);
        let is_cut = |group: &CellGroup| match group.columns[..] {
            [column] => width(&self.scene.names.column(column)) > room,
            _ => false,
        };
        if detail == Detail::Words && room < 8 && groups.iter().any(is_cut) {
            detail = Detail::Code;
            action = 1 + digits;
        }
        let max_label = room_beside(action);
        let widest = groups.iter().map(|it| width(&self.label(it, max_label))).fold(3, usize::max);
        Widths { detail, action, max_label, label: widest.min(max_label), pane }
    }

    fn sign_and_style(&self, group: &CellGroup, theme: &Theme) -> (&'static str, Style) {
        let pointer = self.scene.names.glyphs.pointer;
        let is_open_conflict = self.conflict(group).is_some_and(|it| !it.is_settled());
        match (self.is_in_use(group), is_open_conflict, group.columns[0].symbol) {
            (true, ..) if group.action == Action::Error => (pointer, theme.bad),
            (true, true, _) => (pointer, theme.conflict),
            (true, false, _) => (pointer, theme.active),
            (false, true, _) => ("!", theme.conflict),
            (false, false, Symbol::Terminal(_)) => (" ", theme.plain),
            (false, false, Symbol::Nonterminal(_)) => (" ", theme.faint),
        }
    }

    fn action_text(&self, group: &CellGroup, detail: Detail) -> String {
        let column = group.columns[0];
        match (column.symbol, group.action) {
            (Symbol::Nonterminal(_), Action::Shift(next)) if detail == Detail::Code => {
                next.to_string()
            }
            (Symbol::Nonterminal(_), Action::Shift(next)) => format!("goto {next}"),
            _ if detail != Detail::Explained && self.conflict(group).is_some() => {
                report::table::cell(self.scene.timeline.table(), self.state, column)
            }
            (_, action) if detail == Detail::Code && action != Action::Error => action_code(action),
            (_, action) => self.scene.names.action(action),
        }
    }

    fn line(&self, group: &CellGroup, widths: &Widths, theme: &Theme) -> Row {
        let (sign, style) = self.sign_and_style(group, theme);
        let action = self.action_text(group, widths.detail);
        // A conflict's long text takes room from the label of its own line.
        let room = widths.pane.saturating_sub(2 + width(&action)).max(3);
        let label = pad(&self.label(group, widths.max_label.min(room)), widths.label.min(room));
        let row = Row::of(Target::Cell(self.state, group.columns[0]));
        if widths.detail != Detail::Explained {
            return row.with(format!("{sign}{label} {action}"), style);
        }
        let row = row.with(format!("{sign}{label} {}", pad(&action, widths.action)), style);
        self.add_explanation(row, group, theme)
    }

    /// Adds how the cell's conflict was settled, or else the item or the rule of its action.
    fn add_explanation(&self, row: Row, group: &CellGroup, theme: &Theme) -> Row {
        let names = self.scene.names;
        if let Some(conflict) = self.conflict(group) {
            if self.scene.timeline.glr().is_some() && !conflict.is_settled() {
                let cell =
                    report::table::cell(self.scene.timeline.table(), self.state, group.columns[0]);
                return row.with(format!(" GLR tries {cell}"), theme.conflict);
            }
            let losers: Vec<String> = conflict.losers.iter().copied().map(action_code).collect();
            let text = format!(" over {}, {}", losers.join(" "), names.settlement(conflict));
            return row.with(text, theme.conflict);
        }
        let text = match group.action {
            Action::Shift(next) => names.item(self.scene.timeline.table().kernel(next)[0]),
            Action::Reduce(rule) if group.columns.len() > 1 => {
                format!("{}, on {}", names.rule(rule), self.list_columns(group, 40))
            }
            Action::Reduce(rule) => names.rule(rule),
            _ => return row,
        };
        row.with(format!(" {text}"), theme.faint)
    }
}

fn draw_list(canvas: &mut Canvas, inner: Rect, scene: Scene, state: StateId, detail: Detail) {
    let theme = canvas.theme;
    let row = TableRow { scene, state, in_use: cell_in_use(scene, state) };
    let groups = row.groups(usize::from(inner.height));
    let widths = row.widths(&groups, usize::from(inner.width), detail);
    let anchor = groups.iter().position(|group| row.is_in_use(group)).unwrap_or(0);
    let list = List::new(Pane::Actions, groups.len(), anchor);
    canvas.list(inner, &list, |index| row.line(&groups[index], &widths, &theme));
}

/// Draws the row of `state` in a narrow pane.
pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene, state: StateId) {
    let table = scene.timeline.table();
    let mut title = match table.k {
        _ if table.is_top_down() => format!("Row {}", scene.names.row(table, state)),
        1 => "Actions".to_owned(),
        _ => "Row".to_owned(),
    };
    if table.k > 1 {
        let longer = format!("{title}, needs {}", needed_lookahead(table, state));
        if width(&longer) + 4 <= usize::from(area.width) {
            title = longer;
        }
    }
    let inner = canvas.frame(area, &title, Some(Pane::Actions));
    draw_list(canvas, inner, scene, state, Detail::Words);
}

/// Draws the row of `state` in a wide pane, where each line also says where its action leads.
pub fn draw_explained(canvas: &mut Canvas, area: Rect, title: &str, scene: Scene, state: StateId) {
    let inner = canvas.frame(area, title, Some(Pane::Actions));
    draw_list(canvas, inner, scene, state, Detail::Explained);
}
