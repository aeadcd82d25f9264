//! Opening the grammar, the lexer or the input in the user's editor.

use std::path::PathBuf;

use super::navigation::rule_of;
use crate::debugger::Session;
use crate::text::Place;
use crate::tui::context::Context;
use crate::tui::selection::{Pane, Target};
use crate::tui::shared::IoRequest;
use crate::tui::views::ViewComponent;

/// Opens the editor at the fault that keeps the files from loading, or else at the selection.
pub fn edit(view: &dyn ViewComponent, cx: &mut Context) {
    let fault = cx.files.load_error.as_ref().and_then(|error| error.place.clone());
    let Some(place) = fault.or_else(|| view.place_to_edit(cx)) else {
        return cx.notify("Select an item of a rule that a file defines.");
    };
    let mut paths = cx.session.file.paths().into_iter().chain(cx.files.input_path.clone());
    let holds_place =
        |path: &PathBuf| path.display().to_string() == place.source.name() && path.is_file();
    match paths.find(holds_place) {
        Some(path) => {
            let line = place.source.line(place.span.start);
            cx.shared.io_request = Some(IoRequest::Edit(path, line));
        }
        None => cx.notify("This does not come from a file, so it cannot be edited."),
    }
}

/// Where the selection is written: a token of the source pane in the input, and anything else as a
/// rule in the grammar.
pub fn place_of_selection(cx: &Context) -> Place {
    let session: &Session = cx.session;
    match cx.target.unwrap_or(Target::Moment(session.moment)) {
        Target::Source(position) if cx.selection.pane == Pane::Source => {
            session.input().source.place(session.timeline.tape().token(position).span)
        }
        target => {
            let grammar = session.timeline.grammar();
            grammar.place(grammar.rules[rule_of(target, session)].span)
        }
    }
}
