//! What opens over a view: pages to read, lists to choose from, and fields to type in.

mod field;
mod input;
pub mod pages;
mod prompt;
pub mod repair;
mod search;

use crossterm::event::KeyCode;

use super::app::App;
use super::bindings::{Action, Group};
use super::commands::questions::Sample;
use super::commands::saving::Output;
use super::key::Key;
use super::selection::{Pane, Selection};
use crate::engine::{Detour, NodeId};
use crate::files::examples;
use crate::grammar::{MAX_K, Transformation};
use crate::report::Answer;
use crate::table::Method;

pub use field::Field;
pub use input::{Drafts, InputEditor};
pub use prompt::{Prompt, Question};
pub use search::Search;

pub struct Dialog {
    pub kind: Kind,
    pub selection: Selection,
}

pub enum Kind {
    Page(Page),
    Examples,
    Exports,
    /// With the k that is to be used.
    Methods {
        k: usize,
    },
    Transformations,
    Repair,
    Breakpoints,
    /// The session's two parses, which part at this moment and meet again in these nodes.
    Comparison {
        parting: usize,
        nodes: Option<(NodeId, NodeId)>,
    },
    Input(Box<InputEditor>),
    Prompt(Box<Prompt>),
    Search(Box<Search>),
}

pub struct Page {
    pub answer: Answer,
    pub offer: Option<Offer>,
}

/// What more a page can do.
pub enum Offer {
    /// Enter loads it.
    Example(Sample),
    /// Enter goes to where it would be taken.
    Conflict(Detour),
    /// The grammar is not LL(1), and may become so.
    Transformations,
    /// The page lists V of this length, which can be changed.
    Length(usize),
}

impl Dialog {
    pub fn new(kind: Kind) -> Self {
        Self { kind, selection: Selection::at(Pane::Dialog, 0) }
    }
}

impl Kind {
    /// The bindings of its own.
    pub fn group(&self) -> Option<Group> {
        match self {
            Kind::Input(_) | Kind::Prompt(_) | Kind::Search(_) => Some(Group::Typing),
            Kind::Repair | Kind::Breakpoints => Some(Group::Lists),
            Kind::Page(Page { offer: Some(Offer::Length(_)), .. }) | Kind::Methods { .. } => {
                Some(Group::Lengths)
            }
            _ => None,
        }
    }

    pub fn outlives_parser(&self) -> bool {
        !matches!(self, Kind::Page(_) | Kind::Comparison { .. })
    }

    fn field(&mut self) -> Option<&mut Field> {
        match self {
            Kind::Input(editor) => Some(&mut editor.field),
            Kind::Prompt(prompt) => Some(&mut prompt.field),
            Kind::Search(search) => Some(&mut search.field),
            _ => None,
        }
    }
}

impl App {
    fn edit_field(&mut self, edit: impl FnOnce(&mut Field)) {
        if let Some(field) = self.dialogs.last_mut().and_then(|dialog| dialog.kind.field()) {
            edit(field);
            self.refresh_dialog();
        }
    }

    pub fn type_key(&mut self, key: Key) {
        let in_search = matches!(self.dialogs.last(), Some(Dialog { kind: Kind::Search(_), .. }));
        match key.code {
            KeyCode::Down if in_search => self.move_rows(1),
            KeyCode::Up if in_search => self.move_rows(-1),
            _ => self.edit_field(|field| field.press(key)),
        }
    }

    /// Pasted text is never keys. Outside a field it is taken for a new input, to be confirmed.
    pub fn paste(&mut self, text: &str) {
        if self.dialogs.is_empty() {
            self.open_input();
        }
        self.edit_field(|field| field.insert(text));
    }

    /// Works out again what the top dialog shows about its text.
    pub fn refresh_dialog(&mut self) {
        let Some((session, dialog)) = self.session.as_ref().zip(self.dialogs.last_mut()) else {
            return;
        };
        match &mut dialog.kind {
            Kind::Input(editor) => editor.refresh(session, self.look.glyphs),
            Kind::Prompt(prompt) => {
                prompt.fault = None;
                // Leave to replace a file is for one name only.
                if let Question::File { may_replace, .. } = &mut prompt.question {
                    *may_replace = false;
                }
            }
            Kind::Search(search) => {
                search.refresh(session, self.look.glyphs);
                dialog.selection = Selection::at(Pane::Dialog, 0);
            }
            _ => {}
        }
    }

    /// Tells whether the top dialog had a use for the action.
    pub fn act_in_dialog(&mut self, action: Action) -> bool {
        let Some(dialog) = self.dialogs.last() else { return false };
        let row = dialog.selection.row.unwrap_or(0);
        // The list may have shrunk, and then its last row is the one that is marked.
        let row = self.drawn.list(Pane::Dialog).map_or(row, |list| row.min(list.last_row));
        let is_typed = |anchor, text: String| {
            self.session.as_ref().is_some_and(|it| it.replaced_text(anchor) != text)
        };
        match (&dialog.kind, action) {
            (_, Action::Clear) => self.edit_field(Field::clear),
            (_, Action::Undo) => self.edit_field(Field::undo),
            (Kind::Input(_), _) => self.act_in_input(action),
            (Kind::Prompt(prompt), Action::Cancel) if matches!(prompt.question, Question::Remark(anchor) if is_typed(anchor, prompt.field.text())) => {
                self.submit_prompt()
            }
            (Kind::Examples, Action::Cancel) if self.session.is_none() => {}
            (_, Action::Cancel) => drop(self.dialogs.pop()),
            (Kind::Prompt(_), Action::Open) => self.submit_prompt(),
            (Kind::Search(search), Action::Open) => {
                if let Some(&(_, target)) = search.results.get(row) {
                    self.dialogs.clear();
                    self.open(target);
                }
            }
            (Kind::Search(_), Action::Recall(by)) => self.move_pages(by),
            (Kind::Prompt(_) | Kind::Search(_), _) => {}
            (
                Kind::Repair,
                Action::Open | Action::Add | Action::Remove | Action::Move(_) | Action::Reset,
            ) => {
                self.act_in_repair(action, row);
            }
            (Kind::Breakpoints, Action::Add | Action::Open) => self.ask(Question::Breakpoint, ""),
            (Kind::Breakpoints, Action::Remove) => {
                if let Some(session) = self.session.as_mut().filter(|it| !it.breakpoints.is_empty())
                {
                    session.breakpoints.remove(row.min(session.breakpoints.len() - 1));
                }
            }
            (Kind::Breakpoints, Action::Move(_) | Action::Reset) => {}
            (Kind::Examples, Action::Open) => self.open_entry(&examples::menu()[row]),
            (Kind::Exports, Action::Open) => self.ask_for_file(Output::HANDOUTS[row]),
            (&Kind::Methods { k }, Action::Open) => {
                self.dialogs.clear();
                self.switch_method(Method::ALL[row], k);
            }
            (&Kind::Methods { k }, Action::Lengthen(by)) => {
                let kind = Kind::Methods { k: k.saturating_add_signed(by).clamp(1, MAX_K) };
                self.dialogs = vec![Dialog { kind, selection: dialog.selection }];
            }
            (Kind::Transformations, Action::Open) => match Transformation::ALL.get(row) {
                Some(&transformation) => self.toggle_transformation(transformation),
                None => self.switch_method(Method::Ll, 1),
            },
            (
                &Kind::Page(Page { offer: Some(Offer::Length(length)), .. }),
                Action::Lengthen(by),
            ) => {
                let Some(session) = &self.session else { return true };
                let page = pages::continuations(
                    session,
                    Some(length.saturating_add_signed(by)),
                    self.look.glyphs,
                );
                self.dialogs = vec![Dialog::new(Kind::Page(page))];
            }
            (_, Action::Open) => match self.dialogs.pop().map(|dialog| dialog.kind) {
                Some(Kind::Page(Page { offer: Some(Offer::Example(example)), .. })) => {
                    self.load_example(example)
                }
                Some(Kind::Page(Page { offer: Some(Offer::Conflict(detour)), .. })) => {
                    self.go_to_conflict(detour)
                }
                _ => {}
            },
            _ => return false,
        }
        true
    }
}
