//! The Lexer view: the DFA's states, one state's items and transitions, the classes and the keywords.

use ratatui::layout::Rect;

use super::Scene;
use crate::lexer::{ClassId, DfaState};
use crate::report::lexer::{LexerInfo, automaton};
use crate::text::display::{clip, clip_left, pad, pad_left, width, wrap};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row, cells, cut_bottom, cut_left, cut_top, share};

const LABEL_COLUMNS: usize = 12;

pub fn draw(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let Some(atlas) = &scene.session.study.atlas else {
        canvas.frame(area, "Lexer", None);
        return;
    };
    let dfa = atlas.dfa();
    canvas.text(cut_top(&mut area, 1), &format!(" {}", atlas.sizes()), canvas.theme.strong);
    let number = canvas.selected_row(Pane::LexerStates).unwrap_or(scene.session.study.lexer_state);
    let state =
        dfa.state_count().checked_sub(1).map_or(DfaState::DEAD, |last| dfa.state(number.min(last)));
    let columns = share(area.width, 38).min(52);
    let mut left = cut_left(&mut area, columns);
    let (classes_rows, items_rows) = (share(area.height, 40), share(area.height, 42));
    let keyword_rows = share(area.height, 30).min(cells(atlas.keywords().len().max(1) + 2));
    let (lower_left, lower_right) =
        (cut_bottom(&mut left, classes_rows), cut_bottom(&mut area, keyword_rows));
    states(canvas, left, atlas, number);
    items(canvas, cut_top(&mut area, items_rows), atlas, state, None);
    transitions(canvas, area, atlas, state, None);
    classes(canvas, lower_left, atlas);
    keywords(canvas, lower_right, atlas, None);
}

fn states(canvas: &mut Canvas, area: Rect, atlas: &LexerInfo, anchor: usize) {
    let (theme, dfa, glyphs) = (canvas.theme, atlas.dfa(), atlas.glyphs);
    let inner = canvas.frame(area, "States", Some(Pane::LexerStates));
    let digits = dfa.state_count().saturating_sub(1).to_string().len();
    let columns = (usize::from(inner.width) * 2 / 5).saturating_sub(digits).max(5);
    canvas.list(inner, &List::new(Pane::LexerStates, dfa.state_count(), anchor), |number| {
        let state = dfa.state(number);
        let accepts = atlas.accepted_label(state).map(|label| format!("{} {label} ", glyphs.yes));
        let origin = match atlas.origin(state) {
            origin if origin.starts_with(['"', '\'']) => {
                clip_left(&origin, columns, glyphs.ellipsis)
            }
            origin => origin,
        };
        Row::of(Target::LexerState(number))
            .with(format!(" {} ", pad_left(&number.to_string(), digits)), theme.strong)
            .with(format!("{} ", pad(&origin, columns)), theme.plain)
            .with(accepts.unwrap_or_default(), theme.good)
            .with(
                atlas.merged_with(state).map_or(String::new(), |it| format!("= {it}")),
                theme.conflict,
            )
    });
}

/// With a pointer at `winner`, if there is one.
pub fn items(
    canvas: &mut Canvas,
    area: Rect,
    atlas: &LexerInfo,
    state: DfaState,
    winner: Option<usize>,
) {
    let (theme, dfa, glyphs) = (canvas.theme, atlas.dfa(), atlas.glyphs);
    let title = if state == DfaState::DEAD {
        "Items".to_owned()
    } else {
        format!("Items of state {}", dfa.number(state))
    };
    let inner = canvas.frame(area, &title, Some(Pane::Items));
    let items = atlas.items(state);
    let labels: Vec<String> = items
        .iter()
        .map(|it| clip(&atlas.rule_label(it.0), LABEL_COLUMNS, glyphs.ellipsis))
        .collect();
    let columns = labels.iter().map(|it| width(it)).max().unwrap_or(0);
    let room = usize::from(inner.width).saturating_sub(columns + 3);
    let marker = atlas.patterns.marker();
    let mut lines = Vec::new();
    for (index, (_, text)) in items.iter().enumerate() {
        let most = (usize::from(inner.height) / items.len()).max(1);
        // A long pattern gives up its start, so that its first marker stays in sight.
        let (before, after) = text.split_at(text.find(marker).unwrap_or(0));
        let spare = (most * room).saturating_sub(width(after) + 8 * (most - 1)).max(room / 3);
        let text = clip_left(before, spare, glyphs.ellipsis) + after;
        let mut parts = if most > 1 { wrap(&text, room.max(1)) } else { vec![text] };
        let rest = parts.split_off((most - 1).min(parts.len().saturating_sub(1))).join(" ");
        lines.extend(
            parts.into_iter().chain([rest]).enumerate().map(|(at, it)| (index, at == 0, it)),
        );
    }
    let anchor = lines.iter().position(|it| Some(items[it.0].0) == winner).unwrap_or(0);
    canvas.list(inner, &List::new(Pane::Items, lines.len(), anchor), |line| {
        let (index, is_first, text) = &lines[line];
        let rule = items[*index].0;
        let (sign, style) = match (winner == Some(rule), dfa.accepted_rule(state) == Some(rule)) {
            (true, _) => (glyphs.pointer, theme.active),
            (false, true) => (glyphs.yes, theme.good),
            (false, false) => (" ", theme.faint),
        };
        let label = if *is_first { format!("{sign}{}", labels[*index]) } else { String::new() };
        let mut pieces = text.split(marker);
        let row = Row::of(Target::TokenRule(rule))
            .with(pad(&label, columns + 3), style)
            .with(pieces.next().unwrap_or_default(), theme.plain);
        pieces.fold(row, |row, piece| row.with(marker, theme.active).with(piece, theme.plain))
    });
}

/// With a pointer at the one on `class`, or a row that says that there is none.
pub fn transitions(
    canvas: &mut Canvas,
    area: Rect,
    atlas: &LexerInfo,
    state: DfaState,
    class: Option<ClassId>,
) {
    let (theme, dfa, glyphs) = (canvas.theme, atlas.dfa(), atlas.glyphs);
    let inner = canvas.frame(area, "Transitions", Some(Pane::Actions));
    let edges = atlas.edges(state);
    let active =
        class.map(|class| edges.iter().position(|it| it.0.contains(&class)).unwrap_or(edges.len()));
    let length = edges.len() + usize::from(active == Some(edges.len()));
    if length == 0 {
        canvas.text(inner, " none", theme.faint);
    }
    let digits = dfa.state_count().saturating_sub(1).to_string().len();
    canvas.list(inner, &List::new(Pane::Actions, length, active.unwrap_or(0)), |index| {
        let Some((on, next)) = edges.get(index) else {
            let label = class.map_or("", |class| &atlas.classes.labels[class]);
            return Row::plain(format!("{}none on {label}", glyphs.pointer), theme.bad);
        };
        let (sign, style) =
            if active == Some(index) { (glyphs.pointer, theme.active) } else { (" ", theme.plain) };
        let number = dfa.number(*next);
        Row::of(Target::LexerState(number))
            .with(format!("{sign}{} {number:>digits$}", glyphs.arrow), style.patch(theme.strong))
            .with(format!("  on {}", atlas.classes.union(on)), style)
    });
}

fn classes(canvas: &mut Canvas, area: Rect, atlas: &LexerInfo) {
    let (theme, classes) = (canvas.theme, &atlas.classes);
    let inner = canvas.frame(area, "Classes", Some(Pane::Classes));
    canvas.list(inner, &List::new(Pane::Classes, classes.labels.len(), 0), |index| {
        let (label, characters) = (&classes.labels[index], classes.characters(ClassId::new(index)));
        match characters.starts_with(label.trim_end_matches(atlas.glyphs.ellipsis)) {
            true => Row::plain(format!(" {characters}"), theme.plain),
            false => Row::plain(format!(" {} ", pad(label, 9)), theme.plain)
                .with(characters, theme.faint),
        }
    });
}

pub fn keywords(canvas: &mut Canvas, area: Rect, atlas: &LexerInfo, active: Option<usize>) {
    let (theme, all, pointer) = (canvas.theme, atlas.keywords(), atlas.glyphs.pointer);
    let inner = canvas.frame(area, "Keywords, by hash", Some(Pane::Keywords));
    if all.is_empty() {
        canvas.text(inner, " none", theme.faint);
    }
    canvas.list(inner, &List::new(Pane::Keywords, all.len(), active.unwrap_or(0)), |slot| {
        let (sign, style) =
            if active == Some(slot) { (pointer, theme.active) } else { (" ", theme.plain) };
        let (word, host) = automaton::keyword(atlas, slot);
        Row::of(Target::Terminal(all[slot].terminal))
            .with(format!("{sign}{} ", pad(&word, 11)), style)
            .with(host, theme.faint)
    });
}
