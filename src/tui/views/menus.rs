//! The dialogs that offer a fixed list: lessons, exports, methods and transformations.

use ratatui::layout::Rect;

use super::Scene;
use super::dialog::{prose, window};
use crate::files::examples;
use crate::grammar::Transformation;
use crate::table::Method;
use crate::text::display::{count, pad};
use crate::tui::commands::saving::Output;
use crate::tui::selection::Pane;
use crate::tui::widgets::canvas::{Canvas, List, Row, cut_bottom, cut_top};

pub fn menu(canvas: &mut Canvas, area: Rect, mut rows: Vec<Row>) {
    canvas.list(area, &List::new(Pane::Dialog, rows.len(), 0), |index| {
        std::mem::take(&mut rows[index])
    });
}

pub fn examples(canvas: &mut Canvas, body: Rect) {
    let (theme, entries) = (canvas.theme, examples::menu());
    let mut inner = window(canvas, body, "Lessons, then examples", 78, entries.len() + 3);
    let (selected, pointer) =
        (canvas.selected_row(Pane::Dialog).unwrap_or(0), canvas.glyphs.pointer);
    prose(canvas, cut_bottom(&mut inner, 2), &entries[selected].about, theme.active);
    cut_bottom(&mut inner, 1);
    let rows = entries.iter().enumerate().map(|(index, entry)| {
        let sign = if index == selected { pointer } else { " " };
        let number = if entry.input.is_none() { (index + 1).to_string() } else { String::new() };
        let file = entry.file.path.to_string_lossy().replace(examples::PREFIX, "");
        Row::plain(format!("{sign}{number:>2} {}", pad(&entry.title, 48)), theme.plain)
            .with(file, theme.faint)
    });
    menu(canvas, inner, rows.collect());
}

pub fn exports(canvas: &mut Canvas, body: Rect) {
    let theme = canvas.theme;
    let inner = window(canvas, body, "Export", 40, Output::HANDOUTS.len());
    let row = |output: Output| {
        let (subject, format, _) = output.words();
        Row::plain(format!(" {}", pad(subject, 11)), theme.strong)
            .with(format!("as {format}"), theme.plain)
    };
    menu(canvas, inner, Output::HANDOUTS.map(row).into());
}

pub fn methods(canvas: &mut Canvas, body: Rect, scene: Scene, k: usize) {
    let theme = canvas.theme;
    let inner = window(
        canvas,
        body,
        &format!("Method, with k = {k} where it takes one"),
        70,
        Method::ALL.len(),
    );
    let row = |method: Method| {
        let about = match method {
            Method::Lr0 => "reduces whatever comes next",
            Method::Slr => "reduces on the FOLLOW set of the left side",
            Method::Lalr => "reduces on what can follow in that state, as Yacc does",
            Method::Ielr => "splits a state only where merging would change a parse",
            Method::Lr => "Knuth's canonical automaton, which merges nothing",
            Method::Ll => "top-down: predicts each rule before reading it",
        };
        let sign = canvas.pointer(method == scene.timeline.table().method);
        Row::plain(format!("{sign} {}", pad(&method.title(k), 10)), theme.strong)
            .with(about, theme.plain)
    };
    let rows = Method::ALL.map(row).into();
    menu(canvas, inner, rows);
}

pub fn transformations(canvas: &mut Canvas, body: Rect, scene: Scene) {
    let (theme, table) = (canvas.theme, scene.timeline.table());
    let row = |transformation: Transformation| {
        let about = match transformation {
            Transformation::RemoveUseless => "unproductive and unreachable symbols",
            Transformation::RemoveLeftRecursion => "direct, indirect or hidden; LL needs this",
            Transformation::RemoveEpsilon => "empty rules, but for the empty sentence",
            Transformation::RemoveUnits => "rules with one nonterminal on the right",
            Transformation::LeftFactor => "prefixes that rules share; LL(1) needs this",
        };
        let is_on = scene.session.transformations().contains(&transformation);
        let text =
            format!(" [{}] --{}", if is_on { "x" } else { " " }, pad(transformation.name(), 23));
        Row::plain(text, theme.strong).with(about, theme.plain)
    };
    let mut rows: Vec<Row> = Transformation::ALL.map(row).into();
    rows.extend(
        (!table.is_top_down())
            .then(|| Row::plain("     Parse top-down, under LL(1)", theme.strong)),
    );
    let mut inner =
        window(canvas, body, "Transform the grammar, keeping its language", 76, rows.len() + 3);
    let mut below = cut_bottom(&mut inner, 2);
    cut_bottom(&mut inner, 1);
    menu(canvas, inner, rows);
    let (conflicts, style) = match table.conflict_counts().total() {
        0 => ("no conflict".to_owned(), theme.good),
        total => (count(total, "conflict"), theme.bad),
    };
    let rules = count(table.grammar.rules.len() - 1, "rule");
    canvas.text(
        cut_top(&mut below, 1),
        &format!(" Now {rules}, with {conflicts} under {}.", table.title()),
        style,
    );
    canvas.text(below, " `lrstep transform`, with these flags, prints the result.", theme.faint);
}
