//! The Table view, and the list of its conflicts.

use std::ops::Range;

use ratatui::layout::Rect;

use super::Scene;
use super::canvas::{Canvas, List, Row, cut_bottom, cut_top};
use super::dialog::prose;
use crate::engine::Breakpoint;
use crate::grammar::{Symbol, TerminalId};
use crate::lr::{Conflict, StateId};
use crate::report::table::{cell, columns};
use crate::text::display::{clip, count, pad, width};
use crate::tui::selection::{Pane, Target};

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
    let (table, current) = (timeline.table(), timeline.state(moment));
    let symbols: Vec<Symbol> = columns(&table.grammar).collect();
    let lookahead =
        symbols.iter().position(|&it| it == Symbol::Terminal(timeline.lookahead(moment)));
    let selected = canvas.selection.column.or(lookahead).unwrap_or(0).min(symbols.len() - 1);
    canvas.drawn.columns = Some((selected, symbols.len() - 1));

    let digits = table.state_count().max(table.grammar.rules.len()).to_string().len();
    let narrowest = (digits + 1).max(3);
    let name = |symbol: Symbol| clip(&names.symbol(symbol), WIDEST_NAME, glyphs.ellipsis);
    let mut widths: Vec<usize> =
        symbols.iter().map(|&it| width(&name(it)).max(narrowest) + 1).collect();
    // Conflicts widen their columns, but only those near enough to be on the screen.
    let row = canvas.selected_row(Pane::Table).unwrap_or(current.index());
    let near = row.saturating_sub(usize::from(area.height))
        ..table.state_count().min(row + usize::from(area.height));
    for conflict in near.flat_map(|state| table.conflicts_in(StateId::new(state))) {
        let column = crate::report::table::column(&table.grammar, conflict.terminal);
        let size =
            (narrowest + 1) * (conflict.losers.len() + 1) + usize::from(conflict.is_settled());
        widths[column] = widths[column].max(size.min(3 * WIDEST_NAME));
    }
    let margin = digits.max(5) + 3;
    let shown = in_sight(&widths, selected, usize::from(area.width).saturating_sub(margin + 5));
    let mut title = format!("{} table", table.method.title());
    if shown.len() < symbols.len() {
        title += &format!(", columns {} to {} of {}", shown.start + 1, shown.end, symbols.len());
    }
    let mut inner = canvas.frame(area, &title, Some(Pane::Table));
    let rule = |row: Row, column: usize| match symbols[column] == Symbol::Terminal(TerminalId::END)
    {
        true => row.with(format!("{} ", glyphs.vertical), theme.faint),
        false => row,
    };
    let lead = |row: Row, sign: &str, text: String, style| {
        let row = row.with(format!("{sign}{text:>size$} ", size = margin - 3), style);
        row.with(format!("{} ", glyphs.vertical), theme.faint)
    };

    let mut head = lead(Row::default(), " ", "state".to_owned(), theme.strong);
    for column in shown.clone() {
        let style = if Some(column) == lookahead { theme.active } else { theme.strong };
        head = rule(head.with(pad(&name(symbols[column]), widths[column]), style), column);
    }
    canvas.row(cut_top(&mut inner, 1), &head);
    let list = List {
        column: Some(selected),
        ..List::new(Pane::Table, table.state_count(), current.index())
    };
    canvas.list(inner, &list, |index| {
        let state = StateId::new(index);
        let (sign, style) =
            match (state == current, scene.session.breakpoints.contains(&Breakpoint::State(state)))
            {
                (true, _) => (glyphs.pointer, theme.active),
                (false, true) => ("*", theme.conflict),
                (false, false) => (" ", theme.plain),
            };
        let mut row = lead(Row::of(Target::State(state)), sign, index.to_string(), style);
        for column in shown.clone() {
            let (symbol, text) = (symbols[column], cell(table, state, symbols[column]));
            let style = match state == current && Some(column) == lookahead {
                true if text.is_empty() => theme.bad,
                true => theme.active,
                false if text.contains('/') && !text.contains('(') => theme.conflict,
                false => theme.plain,
            };
            let text = pad(&clip(&text, widths[column] - 1, glyphs.ellipsis), widths[column] - 1);
            row = rule(
                row.with_cell(text, style, column, Target::Cell(state, symbol))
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
    let title = format!(
        "{} in conflict, and {} settled by precedence",
        count(all.len(), "cell"),
        settled.len()
    );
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
        let place = format!(
            "{sign}state {:>digits$} on {} ",
            conflict.state.0,
            pad(&names.terminal(conflict.terminal), 6)
        );
        let row = Row::of(Target::Cell(conflict.state, Symbol::Terminal(conflict.terminal)));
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
