//! The panes of a top-down parser: its stack, the rules that it chooses from, and their row.

use ratatui::layout::Rect;

use super::{Scene, parse};
use crate::engine::Step;
use crate::grammar::{Lookahead, Symbol};
use crate::table::Action;
use crate::text::display::{clip, pad, width};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::actions;
use crate::tui::widgets::canvas::{Canvas, List, Row};

pub fn stack(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, bar, Scene { timeline, moment, names, .. }) =
        (canvas.theme, canvas.glyphs.bar, scene);
    let inner = canvas.frame(area, "Stack", Some(Pane::Stack));
    let symbols: Vec<_> =
        timeline.predicted(moment).take(parse::reach(canvas, Pane::Stack, inner)).collect();
    // A restart gives up the rules above some entry, and the symbol on top in any case.
    let given_up = |entries: u32| {
        let kept = timeline.stack(moment).nth(entries as usize);
        symbols.iter().take_while(|it| Some(it.1) > kept).count().max(1)
    };
    let (popped, style) = match scene.next {
        Some(Step::Predict(_) | Step::Shift) => (1, theme.active),
        Some(Step::Probe(probe, _)) if probe.nonterminal.is_none() => {
            (probe.popped as usize, theme.bad)
        }
        Some(Step::Probe(probe, _)) => (given_up(probe.popped), theme.bad),
        Some(Step::Recover { popped, .. }) => (given_up(popped), theme.bad),
        Some(Step::Undo(rule)) => (names.grammar.rules[rule].rhs.len(), theme.bad),
        Some(Step::Pop) => (1, theme.bad),
        _ => (0, theme.plain),
    };
    canvas.list(inner, &List::new(Pane::Stack, symbols.len(), 0), |index| {
        let (symbol, entry) = symbols[index];
        let (sign, style) = if index < popped { (bar, style) } else { (" ", theme.plain) };
        let row = Row::of(timeline.opener(entry).map_or(Target::Moment(0), Target::Node));
        row.with(format!("{sign}{}", names.symbol(symbol)), style)
    });
}

/// The rules of the nonterminal on top, each with its directing set; or else the rule under way.
pub fn rules(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, glyphs, names, table) =
        (canvas.theme, canvas.glyphs, scene.names, scene.timeline.table());
    let place = scene.timeline.state(scene.moment);
    let Some(row) = table.row(place) else {
        let (inner, item) =
            (canvas.frame(area, "The rule under way", Some(Pane::Items)), table.place(place).item);
        let text = actions::around_the_dot(scene, item, usize::from(inner.width).saturating_sub(1));
        return canvas.list(inner, &List::new(Pane::Items, 1, 0), |_| {
            Row::of(Target::Rule(item.rule)).with(format!("{}{text}", glyphs.pointer), theme.active)
        });
    };
    let inner = canvas.frame(area, "Rules [directing sets]", Some(Pane::Items));
    let (claims, chosen) =
        (table.claims(row), scene.next.filter(|it| it.is_move()).and_then(Step::rule));
    let ahead =
        Lookahead::single(scene.timeline.lookahead(scene.moment)).then(scene.column().further);
    let anchor = claims.iter().position(|it| it.action.rule() == chosen).unwrap_or(0);
    let columns = usize::from(inner.width).saturating_sub(1);
    canvas.list(inner, &List::new(Pane::Items, claims.len(), anchor), |index| {
        let (claim, rule) = (&claims[index], claims[index].action.rule().unwrap_or_default());
        let (sign, style) = match claim.strings.contains(ahead) {
            _ if chosen == Some(rule) => (glyphs.pointer, theme.active),
            true if chosen.is_some() => ("!", theme.conflict),
            _ => (" ", theme.plain),
        };
        let text = clip(&format!("{rule} {}", names.rule(rule)), columns, glyphs.ellipsis);
        let set = |limit| format!("[{}]", names.strings(claim.strings.strings(), table.k, limit));
        let set = actions::fitting_set(columns.saturating_sub(width(&text)), set);
        Row::of(Target::Rule(rule)).with(format!("{sign}{text}"), style).with(set, theme.faint)
    });
}

pub fn row(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (theme, Scene { timeline, moment, names, .. }) = (canvas.theme, scene);
    let (table, place) = (timeline.table(), timeline.state(moment));
    if let Some(row) = table.row(place) {
        return actions::action_row(canvas, area, scene, row);
    }
    let (inner, pointer) =
        (canvas.frame(area, "No row is read", Some(Pane::Actions)), canvas.glyphs.pointer);
    let (predicted, ahead) = (
        timeline.predicted(moment).next().and_then(|it| it.0.terminal()),
        timeline.lookahead(moment),
    );
    let terminals: Vec<_> =
        predicted.into_iter().chain((predicted != Some(ahead)).then_some(ahead)).collect();
    canvas.list(inner, &List::new(Pane::Actions, terminals.len(), 0), |index| {
        let (terminal, action) = (terminals[index], table.action(place, terminals[index]));
        let (sign, style) = match action {
            _ if terminal != ahead => (" ", theme.plain),
            Action::Error => (pointer, theme.bad),
            _ => (pointer, theme.active),
        };
        let name = clip(
            &names.symbol(Symbol::Terminal(terminal)),
            usize::from(inner.width).saturating_sub(8),
            names.glyphs.ellipsis,
        );
        Row::of(Target::Terminal(terminal))
            .with(format!("{sign}{} {}", pad(&name, 3), names.action(action)), style)
    });
}
