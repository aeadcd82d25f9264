//! The Table view, and the list of its conflicts.

use std::ops::Range;

use ratatui::layout::Rect;

use super::Scene;
use super::dialog::prose;
use crate::engine::Breakpoint;
use crate::report::row_noun;
use crate::report::table::{cell, ends_actions, needs};
use crate::table::{Column, Conflict, StateId};
use crate::text::display::{clip, count, pad, pad_left, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_bottom, cut_top};

const WIDEST_NAME: usize = 14;

/// The columns that fit in `room`: the first ones, or else those around `selected`.
fn in_sight(widths: &[usize], selected: usize, room: usize) -> Range<usize> {
    let fitting = |widths: &mut dyn Iterator<Item = &usize>, room: usize| {
        widths
            .scan(0, |sum, width| Some(std::mem::replace(sum, *sum + width) + width))
            .take_while(|&sum| sum <= room)
            .count()
    };
    let last_start = widths.len() - fitting(&mut widths.iter().rev(), room);
    let start = match fitting(&mut widths.iter(), room) {
        shown if selected < shown => 0,
        _ => (selected - fitting(&mut widths[..selected].iter().rev(), room / 2)).min(last_start),
    };
    start..(start + fitting(&mut widths[start..].iter(), room)).max(selected + 1)
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, glyphs, Scene { timeline, moment, names, .. }) =
        (canvas.theme, canvas.glyphs, scene);
    let (table, columns) = (timeline.table(), timeline.table().columns());
    let current = table.row(timeline.state(moment));
    let anchor =
        current.or_else(|| table.place(timeline.state(moment)).owner).map_or(0, StateId::index);
    let lookahead = columns.iter().position(|&it| it == scene.column());
    let selected = canvas.selection.column.or(lookahead).unwrap_or(0).min(columns.len() - 1);
    canvas.drawn.columns = Some((selected, columns.len() - 1));

    let digits = table.state_count().max(table.grammar.rules.len()).to_string().len();
    let narrowest = (digits + 1).max(3);
    let name =
        |column: Column| clip(&names.column(column), WIDEST_NAME * table.k.min(2), glyphs.ellipsis);
    // Only the columns and the conflicts near enough to be on the screen are measured.
    let mut widths = vec![narrowest + 1; columns.len()];
    let row = canvas.selected_row(Pane::Table).unwrap_or(anchor);
    let near = row.saturating_sub(usize::from(area.height))
        ..table.state_count().min(row + usize::from(area.height));
    let reach = usize::from(area.width);
    for index in selected.saturating_sub(reach)..columns.len().min(selected + reach) {
        let conflicts =
            near.clone().filter_map(|it| table.conflict_in(StateId::new(it), columns[index]));
        let size =
            |it: &Conflict| (narrowest + 1) * (it.losers.len() + 1) + usize::from(it.is_settled());
        let named = width(&name(columns[index])).max(narrowest) + table.k.min(2);
        widths[index] = named.max(conflicts.map(size).max().unwrap_or(0).min(3 * WIDEST_NAME));
    }
    let label = |state: StateId| clip(&names.row(table, state), WIDEST_NAME, glyphs.ellipsis);
    let labels = near
        .clone()
        .map(|it| width(&label(StateId::new(it))))
        .max()
        .unwrap_or(0)
        .max(digits)
        .max(5);
    let margin = labels + 3 + if table.k > 1 { 6 } else { 0 };
    let shown = in_sight(&widths, selected, usize::from(area.width).saturating_sub(margin + 5));
    let mut title = format!("{} table", table.title());
    if shown.len() < columns.len() {
        title += &format!(", columns {} to {} of {}", shown.start + 1, shown.end, columns.len());
    }
    let mut inner = canvas.frame(area, &title, Some(Pane::Table));
    let rule = |row: Row, column: usize| match ends_actions(table, columns[column]) {
        true => row.with(format!("{} ", glyphs.vertical), theme.faint),
        false => row,
    };
    let lead = |row: Row, sign: &str, text: &str, needs: &str, style| {
        let needs = if table.k > 1 { format!("{needs:>5} ") } else { String::new() };
        let row =
            row.with(format!("{sign}{} ", pad_left(text, labels)), style).with(needs, theme.faint);
        row.with(format!("{} ", glyphs.vertical), theme.faint)
    };

    let mut head = lead(Row::default(), " ", row_noun(table), "needs", theme.strong);
    for column in shown.clone() {
        let style = if Some(column) == lookahead { theme.active } else { theme.strong };
        head = rule(head.with(pad(&name(columns[column]), widths[column]), style), column);
    }
    canvas.row(cut_top(&mut inner, 1), &head);
    let list =
        List { column: Some(selected), ..List::new(Pane::Table, table.state_count(), anchor) };
    canvas.list(inner, &list, |index| {
        let state = StateId::new(index);
        let (sign, style) = match (
            Some(state) == current,
            scene.session.breakpoints.contains(&Breakpoint::State(state)),
        ) {
            (true, _) => (glyphs.pointer, theme.active),
            (false, true) => ("*", theme.conflict),
            (false, false) => (" ", theme.plain),
        };
        let mut row =
            lead(Row::of(Target::State(state)), sign, &label(state), &needs(table, state), style);
        for column in shown.clone() {
            let text = cell(table, state, columns[column]);
            let style = match Some(state) == current && Some(column) == lookahead {
                true if text.is_empty() => theme.bad,
                true => theme.active,
                false if text.contains('/') && !text.contains('(') => theme.conflict,
                false => theme.plain,
            };
            let text = pad(&clip(&text, widths[column] - 1, glyphs.ellipsis), widths[column] - 1);
            row = rule(
                row.with_cell(text, style, column, Target::Cell(state, columns[column]))
                    .with(" ", theme.plain),
                column,
            );
        }
        row
    });
}

/// Those that precedence leaves open come first.
pub fn conflicts(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let (theme, glyphs, names, table) =
        (canvas.theme, canvas.glyphs, scene.names, scene.timeline.table());
    let (mut all, settled): (Vec<&Conflict>, Vec<&Conflict>) =
        table.conflicts().iter().partition(|it| !it.is_settled());
    let mut title = format!("{} in conflict", count(all.len(), "cell"));
    if !table.is_top_down() {
        title += &format!(", and {} settled by precedence", settled.len());
    }
    all.extend(settled);
    let below = cut_bottom(&mut area, 4);
    let inner = canvas.frame(area, &title, Some(Pane::Conflicts));
    let current = scene.timeline.conflict(scene.moment);
    let anchor = current.and_then(|current| all.iter().position(|&it| std::ptr::eq(it, current)));
    let digits = table.state_count().to_string().len();
    canvas.list(inner, &List::new(Pane::Conflicts, all.len(), anchor.unwrap_or(0)), |index| {
        let conflict = all[index];
        let (sign, style) = match (anchor == Some(index), conflict.is_settled()) {
            (true, _) => (glyphs.pointer, theme.active),
            (false, false) => ("!", theme.conflict),
            (false, true) => (" ", theme.plain),
        };
        let state =
            format!("{} {}", row_noun(table), pad_left(&names.row(table, conflict.state), digits));
        let place = format!("{sign}{state} on {} ", pad(&names.column(conflict.column()), 6));
        let row = Row::of(Target::Cell(conflict.state, conflict.column()));
        let actions = std::iter::once(&conflict.chosen).chain(&conflict.losers);
        let actions: Vec<String> = actions.map(|&action| names.action_in_full(action)).collect();
        row.with(place, style).with(actions.join(" or "), theme.plain)
    });
    let selected = canvas.selected_row(Pane::Conflicts).or(anchor).unwrap_or(0);
    let inner = canvas.frame(below, "How it is settled", None);
    if let Some(conflict) = all.get(selected) {
        prose(canvas, inner, &format!("{}.", names.conflict(conflict)), theme.plain);
    }
}
