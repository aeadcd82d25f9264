//! The Build view: each event of the automaton's construction, the state as it leaves it, and its reason.

use ratatui::layout::Rect;

use super::Scene;
use super::dialog::prose;
use crate::lr::construction::ConstructionEvent;
use crate::lr::merging::{Merge, Merging};
use crate::report::construction::merging_summary;
use crate::table::StateId;
use crate::text::display::count;
use crate::tui::selection::{Pane, Target};
use crate::tui::study::Automaton;
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_bottom, cut_left, share};
use crate::tui::widgets::theme::Theme;

/// What the right pane shows, and the sentence under it.
struct Board {
    title: String,
    rows: Vec<Row>,
    anchor: usize,
    reason: String,
}

/// The state of an event, and its index among that state's.
fn locate(automaton: &Automaton, step: usize) -> (StateId, usize) {
    let starts = &automaton.construction.starts;
    let state = starts.partition_point(|&start| start <= step) - 1;
    (StateId::new(state), step - starts[state])
}

/// Past the events, the merge of a step, unless that is their summary.
fn merge_at(automaton: &Automaton, step: usize) -> Option<(&Merging, &Merge)> {
    let merging = automaton.merging.as_ref()?.as_ref().ok()?;
    Some((merging, merging.merges.get(step.checked_sub(automaton.events() + 1)?)?))
}

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let (theme, study) = (canvas.theme, &scene.session.study);
    let Some(automaton) = &study.automaton else {
        canvas.frame(area, "Construction", None);
        return;
    };
    let (below, columns) = (cut_bottom(&mut area, 4), share(area.width, 42).min(56));
    let step =
        canvas.selected_row(Pane::Events).unwrap_or(study.build_step).min(automaton.steps() - 1);
    log(canvas, cut_left(&mut area, columns), scene, automaton);
    let Board { title, mut rows, anchor, reason } = match &automaton.merging {
        Some(merging) if step >= automaton.events() => match merge_at(automaton, step) {
            Some((merging, merge)) => merge_board(scene, &theme, merging, merge),
            None => Board {
                title: "Merging".to_owned(),
                rows: Vec::new(),
                anchor: 0,
                reason: merging_summary(merging),
            },
        },
        _ => state_board(scene, &theme, automaton, step),
    };
    let inner = canvas.frame(area, &title, Some(Pane::Items));
    canvas.list(inner, &List::new(Pane::Items, rows.len(), anchor), |index| {
        std::mem::take(&mut rows[index])
    });
    let inner = canvas.frame(below, "Why", None);
    prose(canvas, inner, &reason, theme.strong);
}

fn log(canvas: &mut Canvas, area: Rect, scene: Scene, automaton: &Automaton) {
    let (theme, table) = (canvas.theme, scene.timeline.table());
    let inner = canvas.frame(area, "Construction", Some(Pane::Events));
    let mut known: Option<(StateId, Vec<ConstructionEvent>)> = None;
    canvas.list(
        inner,
        &List::new(Pane::Events, automaton.steps(), scene.session.study.build_step),
        |step| {
            if step >= automaton.events() {
                let Some((_, merge)) = merge_at(automaton, step) else {
                    return Row::plain(" from LR(1) to LALR(1)", theme.strong);
                };
                let members: Vec<String> =
                    merge.members.iter().take(20).map(StateId::to_string).collect();
                return Row::plain(
                    format!("   {} from {}", merge.into, members.join(" ")),
                    theme.plain,
                );
            }
            let (state, index) = locate(automaton, step);
            known.take_if(|it| it.0 != state);
            let event = known
                .get_or_insert_with(|| (state, automaton.construction.events(table, state)))
                .1[index];
            let (target, style) = match event {
                ConstructionEvent::Kernel => (Target::State(state), theme.strong),
                ConstructionEvent::Closure { item, .. } => (Target::Item(state, item), theme.plain),
                ConstructionEvent::Transition { to, .. } => (Target::State(to), theme.plain),
            };
            Row::of(target).with(format!(" {}", scene.names.event(state, event)), style)
        },
    );
}

fn state_board(scene: Scene, theme: &Theme, automaton: &Automaton, step: usize) -> Board {
    let (names, table, pointer) = (scene.names, scene.timeline.table(), scene.names.glyphs.pointer);
    let (state, index) = locate(automaton, step);
    let events = automaton.construction.events(table, state);
    let (event, mut rows, mut anchor) = (events[index], Vec::new(), 0);
    for shown in table.items(state).into_iter().take(table.kernel(state).len() + index) {
        let (sign, style) = match event {
            ConstructionEvent::Kernel => (pointer, theme.active),
            ConstructionEvent::Closure { item, .. } if item == shown.item => {
                (pointer, theme.active)
            }
            ConstructionEvent::Closure { because, .. } if because == shown.item => {
                (names.glyphs.bar, theme.strong)
            }
            ConstructionEvent::Transition { symbol, .. }
                if shown.item.next_symbol(names.grammar) == Some(symbol) =>
            {
                (names.glyphs.bar, theme.strong)
            }
            _ => (" ", theme.plain),
        };
        anchor = if sign == pointer && index > 0 { rows.len() } else { anchor };
        rows.push(
            Row::of(Target::Item(state, shown.item))
                .with(format!("{sign}{}", names.built_item(table, state, &shown)), style),
        );
    }
    if let ConstructionEvent::Transition { to, .. } = event {
        anchor = rows.len() + 1;
        rows.push(Row::plain(
            format!("{pointer}{}:", names.event(state, event).trim_start()),
            theme.active,
        ));
        for shown in table.items(to).into_iter().filter(|it| it.in_kernel) {
            let text = format!("   {}", names.built_item(table, to, &shown));
            rows.push(Row::of(Target::Item(to, shown.item)).with(text, theme.active));
        }
    }
    let is_new =
        |it: &&ConstructionEvent| matches!(it, ConstructionEvent::Transition { is_new: true, .. });
    let earlier = automaton
        .construction
        .finders
        .iter()
        .filter(|it| it.is_none_or(|from| from < state))
        .count();
    let found = count(earlier + events[..=index].iter().filter(is_new).count(), "state");
    let reason = names.event_reason(table, &automaton.construction, state, event);
    Board { title: format!("State {state}, of {found} so far"), rows, anchor, reason }
}

fn merge_board(scene: Scene, theme: &Theme, merging: &Merging, merge: &Merge) -> Board {
    let (kernels, mut rows) = (scene.names.merge_kernels(merging, merge), Vec::new());
    let (last, mut anchor) = (kernels.len() - 1, 0);
    for (index, (heading, items)) in kernels.into_iter().enumerate() {
        let style = if index == last { theme.active } else { theme.plain };
        anchor = rows.len();
        rows.push(Row::plain(format!(" {heading}"), style.patch(theme.strong)));
        rows.extend(items.into_iter().map(|item| Row::plain(format!("   {item}"), style)));
    }
    Board {
        title: "Merging".to_owned(),
        rows,
        anchor,
        reason: scene.names.merge_reason(merging, merge),
    }
}
