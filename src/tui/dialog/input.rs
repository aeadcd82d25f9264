//! Typing an input, with its verdict as it grows and completion of its tokens.

use std::sync::Arc;

use super::{Field, Kind};
use crate::engine::{StopCondition, Timeline};
use crate::files::inline_input;
use crate::grammar::TerminalId;
use crate::repair::{RepairSettings, Strategy};
use crate::report::{Glyphs, Narrator};
use crate::tui::app::App;
use crate::tui::bindings::Action;
use crate::tui::session::{InputOrigin, Session};

/// A longer text is not parsed again on each key, nor copied from a file into the field.
const LIVE_BYTES: usize = 1 << 16;

/// All that has been typed as input, so that none of it is lost.
#[derive(Debug, Default)]
pub struct Drafts {
    /// Oldest first.
    earlier: Vec<String>,
    /// What the field held when it was closed without being run.
    unsent: Option<String>,
}

impl Drafts {
    fn keep(&mut self, text: &str) {
        if !text.is_empty() && !self.earlier.iter().any(|other| other == text) {
            self.earlier.push(text.to_owned());
        }
    }
}

pub struct InputEditor {
    pub field: Field,
    /// Whether the text is a sentence, and a few words on it.
    pub verdict: (bool, String),
    /// The words that could stand at the caret, the best first.
    pub completions: Vec<String>,
    /// The one that Tab put in last.
    pub completed: Option<usize>,
    /// How many characters before the caret a completion replaces.
    stem: usize,
}

/// The parse of `text`, up to its first error.
fn trial(session: &Session, text: &str) -> Timeline {
    let settings = RepairSettings { strategy: Strategy::None, ..RepairSettings::default() };
    let input = session.parser().language.scan(inline_input(text));
    let mut timeline = Timeline::new(Arc::clone(session.parser()), input, settings);
    timeline.make(usize::MAX);
    timeline
}

/// The terminals that can follow `text`, or `None` if it has an error of its own.
fn expected_after(session: &Session, text: &str) -> Option<Vec<TerminalId>> {
    let timeline = trial(session, text);
    let end = (0..timeline.made()).find(|&moment| timeline.lookahead(moment) == TerminalId::END)?;
    Some(timeline.continuations(end, 1, timeline.grammar().terminals.len()).strings.concat())
}

impl InputEditor {
    fn new(field: Field) -> Box<Self> {
        let verdict = (false, String::new());
        Box::new(Self { field, verdict, completions: Vec::new(), completed: None, stem: 0 })
    }

    pub fn refresh(&mut self, session: &Session, glyphs: &'static Glyphs) {
        self.judge(session, glyphs);
        (self.completions, self.completed) = (Vec::new(), None);
        let (line, offset) = self.field.caret();
        let mut before =
            self.field.lines()[..line].iter().fold(String::new(), |all, it| all + it + "\n");
        before += &self.field.lines()[line][..offset];
        if before.len() > LIVE_BYTES || self.field.is_selected() {
            return;
        }
        let (text, stem) = before
            .split_at(before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len());
        self.stem = stem.chars().count();
        let (expected, stem) = (expected_after(session, text), stem.to_lowercase());
        let mut words: Vec<&(String, TerminalId)> =
            session.parser().language.tokens.words.iter().collect();
        let fits =
            |terminal: &TerminalId| expected.as_ref().is_some_and(|it| it.contains(terminal));
        words.retain(|(word, terminal)| match stem.is_empty() {
            true => fits(terminal),
            false => word.to_lowercase().starts_with(&stem),
        });
        words.sort_by_key(|(word, terminal)| {
            (!fits(terminal), word.to_lowercase() != stem, *terminal)
        });
        words.dedup_by_key(|(_, terminal)| *terminal);
        self.completions = words.into_iter().map(|(word, _)| word.clone()).collect();
    }

    fn judge(&mut self, session: &Session, glyphs: &'static Glyphs) {
        let text = self.field.text();
        if text.len() > LIVE_BYTES {
            self.verdict = (false, "Press Enter to parse this.".to_owned());
            return;
        }
        let timeline = trial(session, &text);
        let wording = Narrator::new(&timeline, glyphs).wording;
        self.verdict = match timeline.errors().first() {
            None => (true, format!("{} This is a sentence of the grammar.", glyphs.yes)),
            Some(error) if timeline.tape().terminal(error.position) == TerminalId::END => {
                (false, format!("{} Not a whole sentence yet.", glyphs.ellipsis))
            }
            Some(error) => {
                let (found, expected) = (wording.token(error.position), wording.expected(error, 4));
                (false, format!("{} Error at {found}: expected {expected}.", glyphs.no))
            }
        };
    }

    fn complete(&mut self) {
        let next = self.completed.map_or(0, |index| (index + 1) % self.completions.len());
        let Some(word) = self.completions.get(next) else { return };
        self.field.replace_last(self.stem, &format!("{word} "));
        (self.stem, self.completed) = (word.chars().count() + 1, Some(next));
    }
}

impl App {
    pub fn open_input(&mut self) {
        let Some(session) = &self.session else { return };
        let current = Some(session.input().source.text()).filter(|text| text.len() <= LIVE_BYTES);
        let field =
            match (self.drafts.unsent.take(), current.map(|text| text.trim_end_matches('\n'))) {
                (Some(draft), _) => Field::new(&draft, true),
                (None, Some(text)) if !text.is_empty() => Field::new(text, true).selected(),
                (None, _) => Field::new("", true),
            };
        self.open_dialog(Kind::Input(InputEditor::new(field)));
        self.refresh_dialog();
    }

    /// What has been typed as input and never run.
    pub fn unsent_input(&self) -> Option<String> {
        let typing = self.dialogs.iter().find_map(|dialog| match &dialog.kind {
            Kind::Input(editor) => Some(editor.field.text()),
            _ => None,
        });
        let current = self.session.as_ref()?.input().source.text().trim_end_matches('\n');
        typing
            .or_else(|| self.drafts.unsent.clone())
            .filter(|text| !text.is_empty() && text != current)
    }

    pub(super) fn act_in_input(&mut self, action: Action) {
        let unsent = self.unsent_input();
        let Some((session, dialog)) = self.session.as_mut().zip(self.dialogs.last_mut()) else {
            return;
        };
        let Kind::Input(editor) = &mut dialog.kind else { return };
        let text = editor.field.text();
        match action {
            Action::Open => {
                if session.origin == InputOrigin::Text {
                    self.drafts.keep(session.input().source.text());
                }
                self.drafts.keep(&text);
                let input = session.parser().language.scan(inline_input(&text));
                self.dialogs.clear();
                self.jump(StopCondition::Moment(0));
                let Some(session) = &mut self.session else { return };
                session.set_input(InputOrigin::Text, input);
                session.is_changed = true;
                self.keep_view_if_offered();
            }
            Action::Cancel => {
                self.drafts.unsent = unsent;
                self.dialogs.pop();
            }
            Action::NewLine => self.edit_field(|field| field.insert("\n")),
            Action::Complete => {
                editor.complete();
                editor.judge(session, self.look.glyphs);
            }
            Action::Recall(by) => {
                self.drafts.keep(&text);
                let earlier = &self.drafts.earlier;
                let index =
                    earlier.iter().position(|other| *other == text).unwrap_or(earlier.len());
                if let Some(recalled) =
                    index.checked_add_signed(by).and_then(|index| earlier.get(index))
                {
                    editor.field = Field::new(recalled, true);
                    editor.refresh(session, self.look.glyphs);
                }
            }
            _ => {}
        }
    }
}
