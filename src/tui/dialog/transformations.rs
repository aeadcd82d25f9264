//! Turning transformations of the grammar on and off.

use ratatui::layout::Rect;

use super::Dialog;
use crate::grammar::Transformation;
use crate::table::Method;
use crate::text::display::{count, pad};
use crate::tui::bindings::Action;
use crate::tui::commands::reloading;
use crate::tui::context::{Context, Handled};
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_top};
use crate::tui::widgets::list::Row;

/// The list of transformations, with a last row that switches a bottom-up parser to LL(1). It stays
/// open after a choice, and shows the effect on the conflicts.
pub struct TransformationsDialog;

fn describe(transformation: Transformation) -> &'static str {
    match transformation {
        Transformation::RemoveUseless => "unproductive and unreachable symbols",
        Transformation::RemoveLeftRecursion => "direct, indirect or hidden; LL needs this",
        Transformation::RemoveEpsilon => "empty rules, but for the empty sentence",
        Transformation::RemoveUnits => "rules with one nonterminal on the right",
        Transformation::LeftFactor => "prefixes that rules share; LL(1) needs this",
    }
}

impl Dialog for TransformationsDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, scene: Scene) {
        let theme = canvas.theme;
        let table = scene.timeline.table();
        let mut rows = Vec::new();
        for transformation in Transformation::ALL {
            let is_applied = scene.session.transformations().contains(&transformation);
            let tick = if is_applied { "x" } else { " " };
            let flag = format!(" [{tick}] --{}", pad(transformation.name(), 23));
            rows.push(Row::plain(flag, theme.strong).with(describe(transformation), theme.plain));
        }
        if !table.is_top_down() {
            rows.push(Row::plain("     Parse top-down, under LL(1)", theme.strong));
        }
        let title = "Transform the grammar, keeping its language";
        let mut inner = canvas.window(body, title, 76, rows.len() + 3);
        let mut below = cut_bottom(&mut inner, 2);
        cut_bottom(&mut inner, 1);
        canvas.rows(inner, Pane::Dialog, rows, 0);

        let (conflicts, style) = match table.conflict_counts().total() {
            0 => ("no conflict".to_owned(), theme.good),
            total => (count(total, "conflict"), theme.bad),
        };
        // The rule that augments the grammar is not counted.
        let rules = count(table.grammar.rules.len() - 1, "rule");
        let summary = format!(" Now {rules}, with {conflicts} under {}.", table.title());
        canvas.text(cut_top(&mut below, 1), &summary, style);
        let tip = " `lrstep transform`, with these flags, prints the result.";
        canvas.text(below, tip, theme.faint);
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "on or off", Rows(1), Cancel]
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        if action != Action::Open {
            return Handled::No;
        }
        match Transformation::ALL.get(cx.selected_row()) {
            Some(&transformation) => reloading::toggle_transformation(transformation, cx),
            None => reloading::switch_method(Method::Ll, 1, cx),
        }
        Handled::Yes
    }
}
