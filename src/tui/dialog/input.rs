//! Typing an input. The text is parsed on each key, to say whether it is a sentence and to complete
//! its tokens.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::{Dialog, TextField};
use crate::debugger::{InputOrigin, Session};
use crate::engine::Timeline;
use crate::files::inline_input;
use crate::grammar::TerminalId;
use crate::repair::{RepairSettings, Strategy};
use crate::report::{Glyphs, Narrator};
use crate::tui::bindings::{Action, Group};
use crate::tui::context::{Context, Handled, Request};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::footer::{Hint, hints};
use crate::tui::widgets::layout::{MAX_PROSE_WIDTH, cut_bottom, cut_top};
use crate::tui::widgets::list::Row;

/// A longer text is not parsed again on each key, nor copied from a file into the field.
const MAX_LIVE_BYTES: usize = 1 << 16;

/// All that has been typed as input, so that none of it is lost.
#[derive(Debug, Default)]
pub struct InputHistory {
    /// The earlier inputs, oldest first.
    texts: Vec<String>,
    /// What the field held when it was closed without being parsed.
    pub draft: Option<String>,
}

impl InputHistory {
    fn add(&mut self, text: &str) {
        if !text.is_empty() && !self.texts.iter().any(|other| other == text) {
            self.texts.push(text.to_owned());
        }
    }

    /// The text `by` places after `text`. A text that is not in the history counts as the newest.
    fn neighbour(&self, text: &str, by: isize) -> Option<&str> {
        let index = self.texts.iter().position(|other| other == text).unwrap_or(self.texts.len());
        Some(self.texts.get(index.checked_add_signed(by)?)?)
    }
}

/// Whether the text in the field is a sentence, and a few words on it.
#[derive(Default)]
struct InputVerdict {
    is_sentence: bool,
    message: String,
}

impl InputVerdict {
    fn of(text: &str, session: &Session, glyphs: &'static Glyphs) -> Self {
        if text.len() > MAX_LIVE_BYTES {
            return Self { is_sentence: false, message: "Press Enter to parse this.".to_owned() };
        }
        let timeline = parse_to_first_error(text, session);
        let message = match timeline.errors().first() {
            None => format!("{} This is a sentence of the grammar.", glyphs.yes),
            Some(error) if timeline.tape().terminal(error.position) == TerminalId::END => {
                format!("{} Not a whole sentence yet.", glyphs.ellipsis)
            }
            Some(error) => {
                let wording = Narrator::new(&timeline, glyphs).wording;
                let found = wording.token(error.position);
                format!("{} Error at {found}: expected {}.", glyphs.no, wording.expected(error, 4))
            }
        };
        Self { is_sentence: timeline.errors().is_empty(), message }
    }
}

/// The words that could stand at the caret.
#[derive(Default)]
struct Completions {
    /// The words, the best first.
    words: Vec<String>,
    /// The index of the word that Tab put in last.
    inserted: Option<usize>,
    /// How many characters before the caret the next word replaces.
    replaced_chars: usize,
}

impl Completions {
    /// In the middle of a word, the completions are the words that start so. Between words, they
    /// are those that the parser can read next.
    fn of(field: &TextField, session: &Session) -> Self {
        let before = field.text_before_caret();
        if before.len() > MAX_LIVE_BYTES || field.is_selected() {
            return Self::default();
        }
        let whole_words = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let typed = &before[whole_words.len()..];
        let prefix = typed.to_lowercase();
        let expected = expected_after(whole_words, session);

        let mut words: Vec<&(String, TerminalId)> =
            session.parser().language.tokens.words.iter().collect();
        if prefix.is_empty() {
            words.retain(|(_, terminal)| expected.contains(terminal));
        } else {
            words.retain(|(word, _)| word.to_lowercase().starts_with(&prefix));
        }
        words.sort_by_key(|(word, terminal)| {
            (!expected.contains(terminal), word.to_lowercase() != prefix, *terminal)
        });
        words.dedup_by_key(|(_, terminal)| *terminal);
        let words = words.into_iter().map(|(word, _)| word.clone()).collect();
        Self { words, inserted: None, replaced_chars: typed.chars().count() }
    }

    /// Puts the next word into the field, in place of the one before.
    fn insert_next(&mut self, field: &mut TextField) {
        let next = self.inserted.map_or(0, |index| (index + 1) % self.words.len());
        let Some(word) = self.words.get(next) else { return };
        field.replace_before_caret(self.replaced_chars, &format!("{word} "));
        self.replaced_chars = word.chars().count() + 1;
        self.inserted = Some(next);
    }
}

fn parse_to_first_error(text: &str, session: &Session) -> Timeline {
    let settings = RepairSettings { strategy: Strategy::None, ..RepairSettings::default() };
    let input = session.parser().read(inline_input(text));
    let mut timeline = Timeline::new(Arc::clone(session.parser()), input, settings);
    timeline.extend_to(usize::MAX);
    timeline
}

/// The terminals that can follow `text`. There are none if it has an error of its own.
fn expected_after(text: &str, session: &Session) -> Vec<TerminalId> {
    let timeline = parse_to_first_error(text, session);
    let terminals = timeline.grammar().terminals.len();
    match (0..timeline.step_count()).find(|&moment| timeline.lookahead(moment) == TerminalId::END) {
        Some(end) => timeline.continuations(end, 1, terminals).strings.concat(),
        None => Vec::new(),
    }
}

/// The session's input as the field shows it.
fn current_text(session: &Session) -> &str {
    session.input().source.text().trim_end_matches('\n')
}

/// The field for a new input.
pub struct InputDialog {
    field: TextField,
    verdict: InputVerdict,
    completions: Completions,
}

impl InputDialog {
    /// Opens on the draft that was left, or else on the session's input, selected.
    pub fn open(cx: &mut Context) {
        let current = current_text(cx.session);
        let is_too_long = cx.session.input().source.text().len() > MAX_LIVE_BYTES;
        let field = match cx.shared.input_history.draft.take() {
            Some(draft) => TextField::multiline(&draft),
            None if current.is_empty() || is_too_long => TextField::multiline(""),
            None => {
                let mut field = TextField::multiline(current);
                field.select_all();
                field
            }
        };
        let mut dialog =
            Self { field, verdict: InputVerdict::default(), completions: Completions::default() };
        dialog.refresh(cx);
        cx.open_dialog(dialog);
    }

    pub fn text(&self) -> String {
        self.field.text()
    }

    /// Whether a text that was typed and not parsed holds anything that the session lacks.
    pub fn is_worth_keeping(text: &str, session: &Session) -> bool {
        !text.is_empty() && text != current_text(session)
    }

    fn submit(&self, cx: &mut Context) {
        let text = self.text();
        if cx.session.origin == InputOrigin::Text {
            cx.shared.input_history.add(cx.session.input().source.text());
        }
        cx.shared.input_history.add(&text);
        let input = cx.session.parser().read(inline_input(&text));
        cx.request(Request::CloseAllDialogs);
        cx.request(Request::ParseTypedInput(input));
    }

    fn recall(&mut self, by: isize, cx: &mut Context) {
        let text = self.text();
        cx.shared.input_history.add(&text);
        if let Some(recalled) = cx.shared.input_history.neighbour(&text, by) {
            self.field = TextField::multiline(recalled);
            self.refresh(cx);
        }
    }

    fn draw_completions(&self, canvas: &mut Canvas, area: Rect) {
        let theme = canvas.theme;
        let Completions { words, inserted, .. } = &self.completions;
        if words.is_empty() {
            if self.field.is_selected() {
                canvas.text(
                    area,
                    " Typing replaces this text; an arrow key keeps it.",
                    theme.faint,
                );
            }
            return;
        }
        let mut row = Row::plain(" Tab:", theme.faint);
        let first = inserted.map_or(0, |index| index.saturating_sub(2));
        for (index, word) in words.iter().enumerate().skip(first).take(usize::from(area.width) / 2)
        {
            row.push("  ", theme.plain);
            row.push(word, if *inserted == Some(index) { theme.selected } else { theme.active });
        }
        canvas.row(area, &row);
    }
}

impl Dialog for InputDialog {
    fn draw(&self, canvas: &mut Canvas, body: Rect, _scene: Scene) {
        let rows = self.field.lines().len().max(2) + 2;
        let mut inner = canvas.window(body, "Input", MAX_PROSE_WIDTH, rows);
        let mut below = cut_bottom(&mut inner, 2);
        self.field.draw(canvas, inner);
        let style = if self.verdict.is_sentence { canvas.theme.good } else { canvas.theme.plain };
        canvas.text(cut_top(&mut below, 1), &format!(" {}", self.verdict.message), style);
        self.draw_completions(canvas, below);
    }

    fn hints(&self) -> Vec<Hint> {
        hints![Open => "parse", Complete, NewLine, Cancel, Recall(-1), Clear]
    }

    fn own_keys(&self) -> Option<Group> {
        Some(Group::Typing)
    }

    fn handle(&mut self, action: Action, cx: &mut Context) -> Handled {
        match action {
            Action::Open => self.submit(cx),
            Action::Cancel => {
                if Self::is_worth_keeping(&self.text(), cx.session) {
                    cx.shared.input_history.draft = Some(self.text());
                }
                cx.request(Request::CloseDialog);
            }
            Action::NewLine => {
                self.field.insert("\n");
                self.refresh(cx);
            }
            Action::Complete => {
                // The completions stay as they are, so that Tab again offers the next.
                self.completions.insert_next(&mut self.field);
                self.verdict = InputVerdict::of(&self.text(), cx.session, cx.glyphs());
            }
            Action::Recall(by) => self.recall(by, cx),
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn field_mut(&mut self) -> Option<&mut TextField> {
        Some(&mut self.field)
    }

    fn refresh(&mut self, cx: &mut Context) {
        self.verdict = InputVerdict::of(&self.text(), cx.session, cx.glyphs());
        self.completions = Completions::of(&self.field, cx.session);
    }
}
