//! Choosing the method, and its k.

use ratatui::layout::Rect;

use super::Dialog;
use crate::grammar::MAX_K;
use crate::table::Method;
use crate::text::display::pad;
use crate::tui::bindings::{Action, Group};
use crate::tui::commands::reloading;
use crate::tui::context::{Context, Handled, Request};
use crate::tui::selection::Pane;
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::list::{List, Row};

/// The list of methods.
pub struct MethodsDialog {
    /// The k to use if the chosen method takes one.
    k: usize,
}

impl MethodsDialog {
    /// Opens the list on the method and the k in use.
    pub fn open(cx: &mut Context) {
        let table = cx.session.timeline.table();
        let row = Method::ALL.iter().position(|&method| method == table.method);
        cx.open_dialog(Self { k: table.k });
        cx.select_row(row);
    }
}

fn describe(method: Method) -> &'static str {
    match method {
        Method::Lr0 => "reduces whatever comes next",
        Method::Slr => "reduces on the FOLLOW set of the left side",
        Method::Lalr => "reduces on what can follow in that state, as Yacc does",
        Method::Ielr => "splits a state only where merging would change a parse",
        Method::Lr => "Knuth's canonical automaton, which merges nothing",
        Method::Ll => "top-down: predicts each rule before reading it",
    }
}

impl Dialog for MethodsDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, scene: Scene) {
        let Canvas { theme, glyphs, .. } = *canvas;
        let title = format!("Method, with k = {} where it takes one", self.k);
        let inner = canvas.window(body, &title, 70, Method::ALL.len());
        canvas.list(inner, &List::new(Pane::Dialog, Method::ALL.len(), 0), |index| {
            let method = Method::ALL[index];
            let sign = pointer_if(method == scene.timeline.table().method, glyphs);
            Row::plain(format!("{sign} {}", pad(&method.title(self.k), 10)), theme.strong)
                .with(describe(method), theme.plain)
        });
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "choose", Rows(1), Lengthen(1) => "k", Cancel]
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Lengths)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Lengthen(by) => self.k = self.k.saturating_add_signed(by).clamp(1, MAX_K),
            Action::Open => {
                cx.request(Request::CloseDialog);
                reloading::switch_method(Method::ALL[cx.selected_row()], self.k, cx);
            }
            _ => return Handled::No,
        }
        Handled::Yes
    }
}
