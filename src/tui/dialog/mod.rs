//! What opens over a view: pages to read, lists to choose from, and fields to type in. Each dialog
//! has its own state, keys and drawing, behind [`Dialog`].

mod breakpoints;
mod comparison;
mod continuations;
pub mod examples;
mod exports;
mod field;
mod file;
pub mod help;
mod input;
mod methods;
mod page;
mod prompt;
mod repair;
mod search;
mod transformations;

use std::any::Any;

use ratatui::layout::Rect;

use super::bindings::{Action, Group};
use super::context::{Context, Handled};
use super::key::Key;
use super::selection::Selection;
use super::widgets::Scene;
use super::widgets::canvas::Canvas;
use super::widgets::footer::Hint;

pub use breakpoints::BreakpointsDialog;
pub use comparison::ComparisonDialog;
pub use continuations::ContinuationsDialog;
pub use examples::ExamplesDialog;
pub use exports::ExportsDialog;
pub use field::TextField;
pub use file::FileDialog;
pub use help::HelpDialog;
pub use input::{InputDialog, InputHistory};
pub use methods::MethodsDialog;
pub use page::{FollowUp, Page};
pub use prompt::Prompt;
pub use repair::RepairDialog;
pub use search::SearchDialog;
pub use transformations::TransformationsDialog;

/// A window over the view, which has the keys while it is on top.
pub trait Dialog: Any {
    /// Draws the dialog over `body`, where the view is.
    fn draw(&self, canvas: &mut Canvas, body: Rect, scene: Scene);

    /// The keys for the footer, the most useful first.
    fn hints(&self) -> Vec<Hint>;

    /// The bindings that hold in this dialog only.
    fn own_keys(&self) -> Option<Group> {
        None
    }

    /// Takes an action. If it is not handled, Enter and Esc close this dialog; the actions of the
    /// views close every dialog, and are then performed.
    fn handle(&mut self, _action: Action, _cx: &mut Context) -> Handled {
        Handled::No
    }

    /// Takes a key that has no binding. If it is not handled, it goes to the field.
    fn handle_key(&mut self, _key: Key, _cx: &mut Context) -> Handled {
        Handled::No
    }

    /// The field that typing and pasting go to.
    fn field_mut(&mut self) -> Option<&mut TextField> {
        None
    }

    /// Works out again what the dialog shows, after a change to its field or to the parser.
    fn refresh(&mut self, _cx: &mut Context) {}

    /// Whether the dialog shows something that a new parser or input would make false.
    fn is_tied_to_parser(&self) -> bool {
        false
    }
}

/// A dialog, and the user's place in it.
pub struct OpenDialog {
    pub dialog: Box<dyn Dialog>,
    pub selection: Selection,
}

/// The dialogs that are open, from the bottom to the top.
#[derive(Default)]
pub struct DialogStack(Vec<OpenDialog>);

impl DialogStack {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &OpenDialog> {
        self.0.iter()
    }

    pub fn top(&self) -> Option<&OpenDialog> {
        self.0.last()
    }

    pub fn top_mut(&mut self) -> Option<&mut OpenDialog> {
        self.0.last_mut()
    }

    /// The top dialog, if it is a `D`.
    pub fn top_as<D: Dialog>(&mut self) -> Option<&mut D> {
        let top: &mut dyn Any = &mut *self.top_mut()?.dialog;
        top.downcast_mut()
    }

    /// The lowest dialog that is a `D`.
    pub fn find<D: Dialog>(&self) -> Option<&D> {
        self.iter().find_map(|open| (&*open.dialog as &dyn Any).downcast_ref())
    }

    pub fn push(&mut self, dialog: Box<dyn Dialog>) {
        self.0.push(OpenDialog { dialog, selection: Selection::in_dialog() });
    }

    pub fn pop(&mut self) {
        self.0.pop();
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn close_those_tied_to_parser(&mut self) {
        self.0.retain(|open| !open.dialog.is_tied_to_parser());
    }
}
