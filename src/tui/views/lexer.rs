//! The Lexer view: the DFA's states, one state's items and transitions, the classes of characters
//! and the keywords.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{ViewComponent, ViewInfo, common_hints};
use crate::debugger::Session;
use crate::lexer::{ClassId, DfaState};
use crate::report::lexer::{LexerInfo, automaton};
use crate::text::Place;
use crate::text::display::{clip_left, pad};
use crate::tui::bindings::Action;
use crate::tui::context::{Context, Handled};
use crate::tui::dialog::Page;
use crate::tui::job::SessionResult;
use crate::tui::selection::{Drawn, Pane, Selection, Target, View};
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{cut_bottom, cut_left, cut_top, percent_of, screen_length};
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::{Scene, dfa};

/// The Lexer view. Its subject is a state of the DFA.
#[derive(Default)]
pub struct LexerView {
    /// The number of the state on show, which stays when the selection leaves the list of states.
    state_number: usize,
}

impl LexerView {
    fn explain_state(&self, cx: &mut Context) {
        let Some(lexer) = &cx.session.lexer_info else { return };
        let state = lexer.states().nth(self.state_number);
        if let Some(state) = state {
            cx.open_dialog(Page::new(automaton::answer(lexer, state)));
        }
    }
}

impl ViewComponent for LexerView {
    fn info(&self) -> ViewInfo {
        ViewInfo { is_made_by_job: true, ..ViewInfo::new(View::Lexer, Pane::LexerStates) }
    }

    fn draw(&self, canvas: &mut Canvas, mut area: Rect, scene: Scene) {
        let Some(lexer) = &scene.session.lexer_info else {
            canvas.frame(area, "Lexer", None);
            return;
        };
        canvas.text(cut_top(&mut area, 1), &format!(" {}", lexer.sizes()), canvas.theme.strong);
        let number = canvas.selected_row(Pane::LexerStates).unwrap_or(self.state_number);
        let state = match lexer.dfa().state_count() {
            0 => DfaState::DEAD,
            count => lexer.dfa().state(number.min(count - 1)),
        };

        let Rect { width, height, .. } = area;
        let mut left = cut_left(&mut area, percent_of(width, 38).min(52));
        let classes_area = cut_bottom(&mut left, percent_of(height, 40));
        let keyword_rows = screen_length(lexer.keywords().len().max(1) + 2);
        let keywords_area = cut_bottom(&mut area, keyword_rows.min(percent_of(height, 30)));
        draw_states(canvas, left, lexer, number);
        dfa::draw_items(canvas, cut_top(&mut area, percent_of(height, 42)), lexer, state, None);
        dfa::draw_transitions(canvas, area, lexer, state, None);
        draw_classes(canvas, classes_area, lexer);
        dfa::draw_keywords(canvas, keywords_area, lexer, None);
    }

    fn hints(&self, scene: Scene, selection: Selection) -> Vec<Hint> {
        let mut own = hints![Rows(1), NextPane, Open, Why, NextView, IntoToken, Edit];
        if selection.pane == Pane::LexerStates {
            own[0] = Hint::new(Action::Rows(1), "state");
        }
        common_hints::without_stepping(scene, own)
    }

    fn after_draw(&mut self, drawn: &Drawn) {
        if let Some(list) = drawn.list(Pane::LexerStates) {
            self.state_number = list.row;
        }
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Why => self.explain_state(cx),
            Action::ToggleBreakpoint => return refuse_breakpoint(cx),
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn open(&mut self, target: Target, cx: &mut Context) -> Handled {
        let Target::TokenRule(_) = target else { return Handled::No };
        self.explain_state(cx);
        Handled::Yes
    }

    fn place_to_edit(&self, cx: &Context) -> Option<Place> {
        place_of_token_rule(cx)
    }

    fn needs_data(&self, session: &Session) -> bool {
        session.lexer_info.is_none()
    }

    fn request_data(&mut self, cx: &mut Context) {
        start_describing_lexer(cx);
    }

    fn reset(&mut self, _session: &Session) {
        *self = Self::default();
    }

    fn set_subject(&mut self, subject: Target, _session: &Session) {
        if let Target::LexerState(number) = subject {
            self.state_number = number;
        }
    }

    fn subject_to_restore(&self) -> Option<Target> {
        Some(Target::LexerState(self.state_number))
    }
}

/// Starts the job that fills the session's `lexer_info`.
pub fn start_describing_lexer(cx: &mut Context) {
    let language = Arc::clone(&cx.session.parser().language);
    let glyphs = cx.glyphs();
    cx.start_job("Minimising the lexer", move |_| {
        Ok(SessionResult::LexerInfo(Box::new(LexerInfo::new(&language, glyphs))))
    });
}

/// In the lexer's panes only a keyword can take a breakpoint, because it is a terminal too.
pub fn refuse_breakpoint(cx: &mut Context) -> Handled {
    if let Some(Target::Terminal(_)) = cx.target {
        return Handled::No;
    }
    cx.notify("Breakpoints belong to the parser. In a token, c runs to a lexical error.");
    Handled::Yes
}

/// Where the selected rule of the lexer is written, or else its first pattern that a file defines.
pub fn place_of_token_rule(cx: &Context) -> Option<Place> {
    let lexer = cx.session.lexer_info.as_ref()?;
    if let Some(Target::TokenRule(rule)) = cx.target {
        return lexer.rule(rule).place.clone();
    }
    let mut patterns = lexer.language.tokens.rules.iter().filter(|rule| rule.word.is_none());
    patterns.find_map(|rule| rule.place.clone())
}

/// Draws each state with a text that leads to it, what it accepts, and the state it merges with.
fn draw_states(canvas: &mut Canvas, area: Rect, lexer: &LexerInfo, anchor: usize) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let inner = canvas.frame(area, "States", Some(Pane::LexerStates));
    let digits = dfa::state_digits(lexer);
    let origin_width = (usize::from(inner.width) * 2 / 5).saturating_sub(digits).max(5);
    let list = List::new(Pane::LexerStates, lexer.dfa().state_count(), anchor);
    canvas.list(inner, &list, |number| {
        let state = lexer.dfa().state(number);
        let mut origin = lexer.origin(state);
        if origin.starts_with(['"', '\'']) {
            origin = clip_left(&origin, origin_width, glyphs.ellipsis);
        }
        let mut row = Row::of(Target::LexerState(number))
            .with(format!(" {number:>digits$} "), theme.strong)
            .with(format!("{} ", pad(&origin, origin_width)), theme.plain);
        if let Some(label) = lexer.accepted_label(state) {
            row.push(format!("{} {label} ", glyphs.yes), theme.good);
        }
        if let Some(other) = lexer.merged_with(state) {
            row.push(format!("= {other}"), theme.conflict);
        }
        row
    });
}

fn draw_classes(canvas: &mut Canvas, area: Rect, lexer: &LexerInfo) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let classes = &lexer.classes;
    let inner = canvas.frame(area, "Classes", Some(Pane::Classes));
    canvas.list(inner, &List::new(Pane::Classes, classes.labels.len(), 0), |index| {
        let label = &classes.labels[index];
        let characters = classes.characters(ClassId::new(index));
        // A label that is only the start of the class's characters is not repeated.
        if characters.starts_with(label.trim_end_matches(glyphs.ellipsis)) {
            Row::plain(format!(" {characters}"), theme.plain)
        } else {
            Row::plain(format!(" {} ", pad(label, 9)), theme.plain).with(characters, theme.faint)
        }
    });
}
