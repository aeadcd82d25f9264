//! One state: its items, its action row, and the States view that browses from one to another.

use ratatui::layout::Rect;

use super::canvas::{Canvas, List, Row, cells, cut_bottom, cut_right, share};
use super::theme::Theme;
use crate::engine::{Breakpoint, Step};
use crate::grammar::{Lookahead, Symbol};
use crate::lr::ShownItem;
use crate::report::check::causes;
use crate::report::table::{code, needs};
use crate::table::{Action, Column, Item, StateId};
use crate::text::display::{clip, clip_left, count, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::views::Scene;

/// If the next step reads a cell of `state`: its column, and the action taken.
fn in_use(scene: Scene, state: StateId) -> Option<(Column, Action)> {
    let Scene { timeline, moment, .. } = scene;
    let action =
        match scene.next.filter(|_| timeline.table().row(timeline.state(moment)) == Some(state))? {
            Step::Shift => Action::Shift(timeline.state(moment + 1)),
            Step::Reduce(rule) => Action::Reduce(rule),
            Step::Predict(rule) => Action::Predict(rule),
            Step::Accept => Action::Accept,
            _ => timeline.table().cell(state, scene.column()),
        };
    let is_error = action == Action::Error && timeline.detection(moment).is_some();
    let reads = is_error || scene.next.is_some_and(Step::is_move);
    // With an error ahead, the parser goes by the next token alone.
    let is_empty = timeline.table().cell(state, scene.column()) == Action::Error;
    let column = if is_empty && !is_error { scene.column().symbol.into() } else { scene.column() };
    reads.then_some((column, action))
}

pub fn items(canvas: &mut Canvas, area: Rect, scene: Scene, state: StateId) {
    let (theme, table) = (canvas.theme, scene.timeline.table());
    let star =
        if scene.session.breakpoints.contains(&Breakpoint::State(state)) { " *" } else { "" };
    let inner = canvas.frame(area, &format!("Items of state {state}{star}"), Some(Pane::Items));
    let (used, on) = (in_use(scene, state), scene.timeline.lookahead(scene.moment));
    let is_used =
        |it: &ShownItem| used.is_some_and(|(_, action)| causes(table, it.item, action, on));
    let is_rival = |it: &ShownItem| {
        let conflict = used.and_then(|(column, _)| table.conflict_in(state, column));
        conflict.is_some_and(|conflict| {
            let mut actions = conflict.losers.iter().chain([&conflict.chosen]);
            actions.any(|&action| causes(table, it.item, action, conflict.terminal))
        })
    };
    let mut items = table.items(state);
    if items.len() > 2 * usize::from(inner.height) {
        // What matters must not lie hundreds of rows below the kernel.
        items.sort_by_cached_key(|it| {
            (!it.in_kernel, !it.in_kernel && !is_used(it) && !is_rival(it))
        });
    }
    let anchor = items.iter().position(is_used).unwrap_or(0);
    let pointer = canvas.glyphs.pointer;
    canvas.list(inner, &List::new(Pane::Items, items.len(), anchor), |index| {
        let shown = &items[index];
        let (sign, style) = match (is_used(shown), is_rival(shown), shown.in_kernel) {
            (true, ..) => (pointer, theme.active),
            (false, true, _) => ("!", theme.conflict),
            (false, false, true) => (" ", theme.plain),
            (false, false, false) => (" ", theme.faint),
        };
        let columns = usize::from(inner.width).saturating_sub(1);
        let text = around_the_dot(scene, shown.item, columns);
        let set = |limit| scene.names.lookaheads(table, shown, limit).unwrap_or_default();
        let set = fitting_set(columns.saturating_sub(width(&text)), set);
        Row::of(Target::Item(state, shown.item))
            .with(format!("{sign}{text}"), style)
            .with(set, theme.faint)
    });
}

/// After a gap, as much of a set as fits in `columns`. `set` lists so many members, and counts the rest.
pub fn fitting_set(columns: usize, set: impl Fn(usize) -> String) -> String {
    let forms = (1..=columns / 2).rev().map(|limit| format!("  {}", set(limit)));
    let counted = format!("  {}", set(0).replace(" more]", "]"));
    forms.chain([counted]).find(|text| width(text) <= columns).unwrap_or_default()
}

/// An item cut to fit, on both sides if need be, so that the dot stays in sight.
pub fn around_the_dot(scene: Scene, item: Item, columns: usize) -> String {
    let (whole, glyphs) = (scene.names.item(item), scene.names.glyphs);
    if width(&whole) <= columns {
        return whole;
    }
    let [head, before, after] = scene.names.item_parts(item);
    let name = head.trim_end_matches(glyphs.arrow).trim_end();
    let rest = columns.saturating_sub(width(&before) + width(&after) + width(glyphs.arrow) + 5);
    let head = format!("{} {}", clip(name, rest.max(columns / 3), glyphs.ellipsis), glyphs.arrow);
    let room = columns.saturating_sub(width(&head) + 4);
    let before =
        clip_left(&before, room.saturating_sub(width(&after)).max(room / 2), glyphs.ellipsis);
    let parts = [head.as_str(), &before, glyphs.dot, &after];
    let line = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    clip(&line, columns, glyphs.ellipsis)
}

/// Cells of a row that are shown on one line.
struct Cells {
    columns: Vec<Column>,
    action: Action,
}

/// The row's cells, one a line if they fit in `height`. If not, the one in use and the conflicts come
/// first, and those of one action share a line.
fn row_cells(scene: Scene, state: StateId, height: usize) -> Vec<Cells> {
    let (table, in_use) = (scene.timeline.table(), in_use(scene, state));
    let (mut columns, used) = (table.filled(state), in_use.map(|(on, _)| on));
    if let Some(used) = used.filter(|it| !columns.contains(it)) {
        let place = |it: &Column| {
            it.symbol.terminal().map(|first| Lookahead::single(first).then(it.further))
        };
        columns.insert(columns.partition_point(|it| place(it) < place(&used)), used);
    }
    let cells = |column: Column| {
        let shortened = in_use.filter(|&(on, _)| on == column && on != scene.column());
        let action = shortened.map_or_else(|| table.cell(state, column), |(_, action)| action);
        Cells { columns: vec![column], action }
    };
    let mut lines: Vec<Cells> = columns.into_iter().map(cells).collect();
    if lines.len() > height {
        let rank = |cells: &Cells| match (cells.columns[0], cells.action) {
            (on, _) if used == Some(on) => (0, 0),
            (on, _) if table.conflict_in(state, on).is_some_and(|it| !it.is_settled()) => (1, 0),
            (_, action) => action.rule().map_or((3, 0), |rule| (2, rule.0)),
        };
        lines.sort_by_cached_key(rank);
        lines.dedup_by(|next, last| {
            let joins =
                next.action == last.action && next.action != Action::Error && rank(last).0 >= 2;
            last.columns.extend(joins.then_some(next.columns[0]));
            joins
        });
    }
    lines.extend(
        table.gotos(state).into_iter().map(|(on, _)| cells(Symbol::Nonterminal(on).into())),
    );
    lines
}

/// With `explained`, each line also says where its action leads.
fn actions(canvas: &mut Canvas, inner: Rect, scene: Scene, state: StateId, explained: bool) {
    let (theme, glyphs, names, table) =
        (canvas.theme, canvas.glyphs, scene.names, scene.timeline.table());
    let (lines, used) = (row_cells(scene, state, usize::from(inner.height)), in_use(scene, state));
    let is_used = |cells: &Cells| used.is_some_and(|(on, _)| cells.columns == [on]);
    let listed = |cells: &Cells, most: usize| {
        let first: Vec<String> =
            cells.columns.iter().take(most).map(|&it| names.column(it)).collect();
        first.join(&(names.comma(table.k) + " "))
    };
    let label = |cells: &Cells, columns: usize| match cells.columns.len() {
        1 => clip(&names.column(cells.columns[0]), columns, glyphs.ellipsis),
        size => {
            let (all, noun) =
                (listed(cells, columns), if table.k == 1 { "tokens" } else { "strings" });
            let forms = [all, format!("{size} {noun}"), format!("{size} more")];
            forms.into_iter().find(|it| width(it) <= columns).unwrap_or_else(|| format!("+{size}"))
        }
    };
    let digits = table.grammar.rules.len().max(table.state_count()).to_string().len();
    let room_beside = |words: usize| {
        usize::from(inner.width).saturating_sub(words + 2).min(if explained { 18 } else { 30 })
    };
    let in_words = digits + if table.is_top_down() { 8 } else { 7 };
    // Where `shift 1234` would leave only stubs of the names, `s1234` says as much.
    let is_cut = |it: &Cells| {
        it.columns.len() == 1 && width(&names.column(it.columns[0])) > room_beside(in_words)
    };
    let is_terse = !explained && room_beside(in_words) < 8 && lines.iter().any(is_cut);
    let words = if is_terse { 1 + digits } else { in_words };
    let room = room_beside(words);
    let name_width =
        lines.iter().map(|it| width(&label(it, room))).max().unwrap_or(0).max(3).min(room);
    let anchor = lines.iter().position(is_used).unwrap_or(0);
    canvas.list(inner, &List::new(Pane::Actions, lines.len(), anchor), |index| {
        let (cells, column) = (&lines[index], lines[index].columns[0]);
        let conflict = table.conflict_in(state, column).filter(|_| cells.columns.len() == 1);
        let is_open = conflict.is_some_and(|it| !it.is_settled());
        let (sign, style) = line_style(&theme, glyphs.pointer, is_used(cells), is_open, cells);
        let text = match (column.symbol, cells.action, conflict) {
            (Symbol::Nonterminal(_), Action::Shift(next), _) if is_terse => next.to_string(),
            (Symbol::Nonterminal(_), Action::Shift(next), _) => format!("goto {next}"),
            (.., Some(_)) if !explained => crate::report::table::cell(table, state, column),
            (_, action, _) if is_terse && action != Action::Error => code(action),
            (_, action, _) => names.action(action),
        };
        let left = usize::from(inner.width).saturating_sub(2 + width(&text)).max(3);
        let row = Row::of(Target::Cell(state, column));
        let row = row.with(
            format!(
                "{sign}{} {}",
                pad(&label(cells, room.min(left)), name_width.min(left)),
                pad(&text, words * usize::from(explained))
            ),
            style,
        );
        match (explained, conflict, cells.action) {
            (false, ..) => row,
            (true, Some(conflict), _) => {
                let losers: Vec<String> = conflict.losers.iter().copied().map(code).collect();
                row.with(
                    format!(" over {}, {}", losers.join(" "), names.settlement(conflict)),
                    theme.conflict,
                )
            }
            (true, None, Action::Shift(next)) => {
                row.with(format!(" {}", names.item(table.kernel(next)[0])), theme.faint)
            }
            (true, None, Action::Reduce(rule)) if cells.columns.len() > 1 => {
                let first = listed(cells, 40);
                row.with(format!(" {}, on {first}", names.rule(rule)), theme.faint)
            }
            (true, None, Action::Reduce(rule)) => {
                row.with(format!(" {}", names.rule(rule)), theme.faint)
            }
            (true, None, _) => row,
        }
    });
}

fn line_style(
    theme: &Theme,
    pointer: &'static str,
    is_used: bool,
    is_conflict: bool,
    cells: &Cells,
) -> (&'static str, ratatui::style::Style) {
    match (is_used, is_conflict, cells.columns[0].symbol) {
        (true, ..) if cells.action == Action::Error => (pointer, theme.bad),
        (true, true, _) => (pointer, theme.conflict),
        (true, false, _) => (pointer, theme.active),
        (false, true, _) => ("!", theme.conflict),
        (false, false, Symbol::Terminal(_)) => (" ", theme.plain),
        (false, false, Symbol::Nonterminal(_)) => (" ", theme.faint),
    }
}

pub fn action_row(canvas: &mut Canvas, area: Rect, scene: Scene, state: StateId) {
    let table = scene.timeline.table();
    let name = if table.is_top_down() {
        format!("Row {}", scene.names.row(table, state))
    } else {
        "Row".to_owned()
    };
    let full = (table.k > 1).then(|| format!("{name}, needs {}", needs(table, state)));
    let title = match full {
        None if !table.is_top_down() => "Actions".to_owned(),
        Some(full) if width(&full) + 4 <= usize::from(area.width) => full,
        _ => name,
    };
    let inner = canvas.frame(area, &title, Some(Pane::Actions));
    actions(canvas, inner, scene, state, false);
}

pub fn view(canvas: &mut Canvas, mut area: Rect, scene: Scene, browsed: Option<StateId>) {
    let (table, current) = (scene.timeline.table(), scene.timeline.state(scene.moment));
    let state = browsed.unwrap_or(current);
    let leads_here = |&from: &StateId| {
        table.accessing_symbol(state).is_some_and(|symbol| table.edge(from, symbol) == Some(state))
    };
    let predecessors: Vec<StateId> = table.state_ids().filter(leads_here).collect();
    let (half, third) = (share(area.width, 54), share(area.height, 33));
    let right = cut_right(&mut area, half);
    let below = cut_bottom(&mut area, (cells(predecessors.len()).max(1) + 2).min(third));
    items(canvas, area, scene, state);

    let whose = if state == current {
        "the parser is here".to_owned()
    } else {
        format!("the parser is in {current}")
    };
    let title = match table.k {
        1 => format!("Actions of state {state} ({whose})"),
        _ => format!("State {state} needs {} ({whose})", needs(table, state)),
    };
    let inner = canvas.frame(right, &title, Some(Pane::Actions));
    actions(canvas, inner, scene, state, true);

    let title = match table.accessing_symbol(state) {
        Some(symbol) => format!(
            "Reached on {} from {}",
            scene.names.symbol(symbol),
            count(predecessors.len(), "state")
        ),
        None => "The start state".to_owned(),
    };
    let (inner, theme) = (canvas.frame(below, &title, Some(Pane::Predecessors)), canvas.theme);
    let digits = table.state_count().to_string().len();
    canvas.list(inner, &List::new(Pane::Predecessors, predecessors.len(), 0), |index| {
        let from = predecessors[index];
        let row = Row::of(Target::State(from)).with(format!(" {:>digits$}  ", from.0), theme.plain);
        row.with(scene.names.item(table.kernel(from)[0]), theme.faint)
    });
}
