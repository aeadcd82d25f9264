//! The items of one LR state, each with its lookaheads.

use ratatui::layout::Rect;

use super::Scene;
use super::actions::{CellInUse, cell_in_use};
use super::canvas::Canvas;
use super::list::{List, Row};
use crate::engine::Breakpoint;
use crate::lr::ClosureItem;
use crate::report::Names;
use crate::report::check::item_calls_for;
use crate::table::{Item, StateId};
use crate::text::display::{clip, clip_left, width};
use crate::tui::selection::{Pane, Target};

/// Draws the items, with a pointer at those that cause the next step and a `!` at those that
/// compete with them.
pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene, state: StateId) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let table = scene.timeline.table();
    let has_breakpoint = scene.session.breakpoints.contains(&Breakpoint::State(state));
    let title = format!("Items of state {state}{}", if has_breakpoint { " *" } else { "" });
    let inner = canvas.frame(area, &title, Some(Pane::Items));

    let in_use = cell_in_use(scene, state);
    let lookahead = scene.timeline.lookahead(scene.moment);
    let conflict = in_use.and_then(|cell| table.conflict_in_cell(state, cell.column));
    let is_used = |shown: &ClosureItem| {
        in_use.is_some_and(|CellInUse { action, .. }| {
            item_calls_for(table, shown.item, action, lookahead)
        })
    };
    let is_in_conflict = |shown: &ClosureItem| {
        let Some(conflict) = conflict else { return false };
        let mut actions = conflict.losers.iter().chain([&conflict.chosen]);
        actions.any(|&action| item_calls_for(table, shown.item, action, conflict.terminal))
    };

    let mut items = table.items(state);
    if items.len() > 2 * usize::from(inner.height) {
        // The items that matter must not lie hundreds of rows below the kernel.
        items.sort_by_cached_key(|shown| match shown {
            _ if shown.in_kernel => 0,
            _ if is_used(shown) || is_in_conflict(shown) => 1,
            _ => 2,
        });
    }
    let anchor = items.iter().position(is_used).unwrap_or(0);
    let columns = usize::from(inner.width).saturating_sub(1);
    canvas.list(inner, &List::new(Pane::Items, items.len(), anchor), |index| {
        let shown = &items[index];
        let (sign, style) = if is_used(shown) {
            (glyphs.pointer, theme.active)
        } else if is_in_conflict(shown) {
            ("!", theme.conflict)
        } else if shown.in_kernel {
            (" ", theme.plain)
        } else {
            (" ", theme.faint)
        };
        let text = clip_item(scene.names, shown.item, columns);
        let lookaheads = |limit| scene.names.lookaheads(table, shown, limit).unwrap_or_default();
        let lookaheads = fit_set(columns.saturating_sub(width(&text)), lookaheads);
        Row::of(Target::Item(state, shown.item))
            .with(format!("{sign}{text}"), style)
            .with(lookaheads, theme.faint)
    });
}

/// After a gap, as much of a set as fits in `columns`, which may be nothing. `write_set(n)` lists
/// `n` members, and counts the rest.
pub fn fit_set(columns: usize, write_set: impl Fn(usize) -> String) -> String {
    let with_members = (1..=columns / 2).rev().map(|members| format!("  {}", write_set(members)));
    let only_counted = format!("  {}", write_set(0).replace(" more]", "]"));
    with_members.chain([only_counted]).find(|text| width(text) <= columns).unwrap_or_default()
}

/// An item cut to fit, on both sides if need be, so that the dot stays visible.
pub fn clip_item(names: Names, item: Item, columns: usize) -> String {
    let glyphs = names.glyphs;
    let whole = names.item(item);
    if width(&whole) <= columns {
        return whole;
    }
    let [head, before_dot, after_dot] = names.item_parts(item);

    // The left side keeps at least a third of the room.
    let lhs = head.trim_end_matches(glyphs.arrow).trim_end();
    let rhs_width = width(glyphs.arrow) + width(&before_dot) + width(&after_dot) + 5;
    let lhs_room = columns.saturating_sub(rhs_width).max(columns / 3);
    let head = format!("{} {}", clip(lhs, lhs_room, glyphs.ellipsis), glyphs.arrow);

    // The symbols before the dot keep at least half of the rest, and lose their start.
    let rest = columns.saturating_sub(width(&head) + 4);
    let before_room = rest.saturating_sub(width(&after_dot)).max(rest / 2);
    let before_dot = clip_left(&before_dot, before_room, glyphs.ellipsis);

    let mut parts = vec![head.as_str(), &before_dot, glyphs.dot, &after_dot];
    parts.retain(|part| !part.is_empty());
    clip(&parts.join(" "), columns, glyphs.ellipsis)
}
