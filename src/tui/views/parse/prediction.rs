//! The panes of a top-down parser: its stack, the rules that it chooses from, and a match.

use ratatui::layout::Rect;

use super::rows_to_make;
use crate::engine::Step;
use crate::grammar::{Lookahead, Symbol};
use crate::table::Action;
use crate::text::display::{clip, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::{Scene, items};

/// Draws the predicted symbols, with a bar beside those that the next step pops.
pub fn draw_stack(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let Scene { timeline, moment, names, .. } = scene;
    let inner = canvas.frame(area, "Stack", Some(Pane::Stack));
    let symbols: Vec<_> =
        timeline.predicted(moment).take(rows_to_make(canvas, Pane::Stack, inner)).collect();
    // A restart gives up the rules above some entry, and the symbol on top in any case.
    let symbols_given_up = |popped_entries: u32| {
        let kept = timeline.stack(moment).nth(popped_entries as usize);
        symbols.iter().take_while(|&&(_, entry)| Some(entry) > kept).count().max(1)
    };
    let (popped, popped_style) = match scene.next {
        Some(Step::Predict(_) | Step::Shift) => (1, theme.active),
        Some(Step::TryRestart(probe, _)) if probe.nonterminal.is_none() => {
            (probe.popped as usize, theme.bad)
        }
        Some(Step::TryRestart(probe, _)) => (symbols_given_up(probe.popped), theme.bad),
        Some(Step::Recover { popped, .. }) => (symbols_given_up(popped), theme.bad),
        Some(Step::Undo(rule)) => (names.grammar.rules[rule].rhs.len(), theme.bad),
        Some(Step::Pop) => (1, theme.bad),
        _ => (0, theme.plain),
    };
    canvas.list(inner, &List::new(Pane::Stack, symbols.len(), 0), |index| {
        let (symbol, entry) = symbols[index];
        let (sign, style) =
            if index < popped { (glyphs.bar, popped_style) } else { (" ", theme.plain) };
        // A symbol leads to the step that predicted it. The start symbol has none.
        let target = timeline.prediction_of(entry).map_or(Target::Moment(0), Target::Node);
        Row::of(target).with(format!("{sign}{}", names.symbol(symbol)), style)
    });
}

/// Draws the rules of the nonterminal on top, each with its directing set. With a terminal on top,
/// draws the rule that it is part of.
pub fn draw_rules(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let Scene { timeline, moment, names, .. } = scene;
    let table = timeline.table();
    let state = timeline.state(moment);
    let Some(row) = table.row(state) else {
        let inner = canvas.frame(area, "The rule under way", Some(Pane::Items));
        let item = table.ll_item(state).item;
        let text = items::clip_item(names, item, usize::from(inner.width).saturating_sub(1));
        let row = Row::of(Target::Rule(item.rule)).with(glyphs.pointer, theme.active);
        return canvas.rows(inner, Pane::Items, vec![row.with(text, theme.active)], 0);
    };
    let inner = canvas.frame(area, "Rules [directing sets]", Some(Pane::Items));
    let claims = table.action_lookaheads(row);
    let chosen = scene.next.filter(|step| step.is_move()).and_then(Step::rule);
    let ahead =
        Lookahead::single(timeline.lookahead(moment)).concat(timeline.lookahead_rest(moment));
    let anchor = claims.iter().position(|claim| claim.action.rule() == chosen).unwrap_or(0);
    let columns = usize::from(inner.width).saturating_sub(1);
    canvas.list(inner, &List::new(Pane::Items, claims.len(), anchor), |index| {
        let claim = &claims[index];
        let rule = claim.action.rule().unwrap_or_default();
        let (sign, style) = if chosen == Some(rule) {
            (glyphs.pointer, theme.active)
        } else if chosen.is_some() && claim.strings.contains(ahead) {
            ("!", theme.conflict)
        } else {
            (" ", theme.plain)
        };
        let text = clip(&format!("{rule} {}", names.rule(rule)), columns, glyphs.ellipsis);
        let set = |limit| format!("[{}]", names.strings(claim.strings.strings(), table.k, limit));
        let set = items::fit_set(columns.saturating_sub(width(&text)), set);
        Row::of(Target::Rule(rule)).with(format!("{sign}{text}"), style).with(set, theme.faint)
    });
}

/// Draws, in place of a row, the terminal on top and the lookahead, if that is another.
pub fn draw_match(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let Scene { timeline, moment, names, .. } = scene;
    let inner = canvas.frame(area, "No row is read", Some(Pane::Actions));
    let lookahead = timeline.lookahead(moment);
    let on_top = timeline.predicted(moment).next().and_then(|(symbol, _)| symbol.terminal());
    let terminals = match on_top {
        Some(on_top) if on_top != lookahead => vec![on_top, lookahead],
        _ => vec![lookahead],
    };
    canvas.list(inner, &List::new(Pane::Actions, terminals.len(), 0), |index| {
        let terminal = terminals[index];
        let action = timeline.table().action(timeline.state(moment), terminal);
        let style = match action {
            _ if terminal != lookahead => theme.plain,
            Action::Error => theme.bad,
            _ => theme.active,
        };
        let sign = pointer_if(terminal == lookahead, glyphs);
        let room = usize::from(inner.width).saturating_sub(8);
        let name = clip(&names.symbol(Symbol::Terminal(terminal)), room, glyphs.ellipsis);
        Row::of(Target::Terminal(terminal))
            .with(format!("{sign}{} {}", pad(&name, 3), names.action(action)), style)
    });
}
