//! The stack of a bottom-up parser, and the tokens that are still to be read.

use ratatui::layout::Rect;

use super::rows_to_make;
use crate::engine::{NodeId, Origin, Position, Step};
use crate::grammar::TerminalId;
use crate::report::Names;
use crate::text::display::{clip, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::layout::digits;
use crate::tui::widgets::list::{List, Row};

/// Fills `columns` with a name and, at the right, as much of its text as is of use.
fn name_and_text(names: Names, name: &str, text: &str, columns: usize) -> (String, String) {
    let name = clip(name, columns, names.glyphs.ellipsis);
    let room = columns.saturating_sub(width(&name) + 1);
    let excerpt = names.excerpt(text, room);
    let is_useful = text != name && (room >= 4 || excerpt == text);
    let text = if is_useful { excerpt } else { String::new() };
    (pad(&name, columns - width(&text)), text)
}

/// Draws the stack from its top, with a bar beside the entries that the next step pops.
pub fn draw_stack(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let Scene { timeline, moment, names, .. } = scene;
    let inner = canvas.frame(area, "Stack", Some(Pane::Stack));
    let (popped, popped_style) = match scene.next {
        Some(Step::Reduce(rule)) => (names.grammar.rules[rule].rhs.len(), theme.active),
        Some(Step::TryRestart(probe, _)) => (probe.popped as usize, theme.bad),
        Some(Step::Recover { popped, .. }) => (popped as usize, theme.bad),
        Some(Step::Undo(_) | Step::Unshift | Step::Pop) => (1, theme.bad),
        _ => (0, theme.plain),
    };
    let entries: Vec<NodeId> =
        timeline.stack(moment).take(rows_to_make(canvas, Pane::Stack, inner)).collect();
    let digits = digits(timeline.table().state_count() - 1);
    canvas.list(inner, &List::new(Pane::Stack, entries.len(), 0), |index| {
        let node = entries[index];
        let (sign, style) =
            if index < popped { (glyphs.bar, popped_style) } else { (" ", theme.plain) };
        let state = match timeline.stage() {
            Some(_) => pad(&scene.narrator.stage_entry(node).unwrap_or_default(), digits + 1),
            None => format!("{:>digits$}", timeline.state(node.index()).0),
        };
        let row = Row::of(Target::Node(node)).with(format!("{sign}{state} "), style);
        // The bottom of the stack has a state and no symbol.
        let Some(symbol) = timeline.symbol(node) else { return row };
        let (mark, name_style) =
            if timeline.is_error_node(node) { ("!", theme.bad) } else { ("", style) };
        let name = format!("{}{mark}", names.symbol(symbol));
        let text = scene.session.input().source.slice(timeline.span_of(node, moment));
        let columns = usize::from(inner.width).saturating_sub(row.width());
        let (name, text) = name_and_text(names, &name, text, columns);
        row.with(name, name_style).with(text, theme.faint)
    });
}

/// The tokens that the next step's model numbers `a0`, `a1` and so on. Empty if it has no model.
fn model_window(scene: Scene) -> Vec<Position> {
    let Scene { timeline, moment, narrator, .. } = scene;
    match scene.next {
        Some(Step::TryModel { model, .. }) => {
            narrator.window(moment, &timeline.settings().models[usize::from(model)])
        }
        Some(Step::Correct) => match narrator.correction(moment).and_then(|it| it.model()) {
            Some(model) => timeline
                .tape()
                .positions_from(timeline.position(moment))
                .take(model.window_len())
                .collect(),
            None => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// Draws the tokens ahead. With k > 1 a bar marks the k tokens of lookahead, and those that decide
/// the next step stand out.
pub fn draw_input(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let Scene { timeline, moment, .. } = scene;
    let table = timeline.table();
    let tape = timeline.tape();
    let title = if table.k > 1 { format!("Input, k={}", table.k) } else { "Input".to_owned() };
    let inner = canvas.frame(area, &title, Some(Pane::Input));
    let (_, deciding) = table.possible_actions(
        timeline.state(moment),
        timeline.lookahead(moment),
        timeline.lookahead_rest(moment),
    );

    let current = timeline.position(moment);
    let window = model_window(scene);
    let first = window.first().copied().unwrap_or(current);
    let tokens: Vec<Position> =
        tape.remaining(first).take(rows_to_make(canvas, Pane::Input, inner)).collect();
    canvas.list(inner, &List::new(Pane::Input, tokens.len(), 0), |index| {
        let position = tokens[index];
        let style = match (tape.terminal(position), tape.origin(position)) {
            (TerminalId::UNKNOWN, _) => theme.bad,
            (_, Origin::Inserted) => theme.good,
            _ => theme.active_if(position == current || (window.is_empty() && index < deciding)),
        };
        let sign = if position == current {
            glyphs.pointer
        } else if window.is_empty() && index < table.k {
            glyphs.bar
        } else {
            " "
        };
        let mut row = Row::of(Target::Token(position)).with(sign, style);
        if index < window.len() {
            row.push(format!("a{index} "), theme.faint);
        } else if !window.is_empty() {
            row.push("   ", theme.faint);
        }
        let columns = usize::from(inner.width).saturating_sub(row.width());
        let name = scene.narrator.input_symbol(position);
        let (name, text) = name_and_text(scene.names, &name, tape.text(position), columns);
        row.with(name, style).with(text, theme.faint)
    });
}
