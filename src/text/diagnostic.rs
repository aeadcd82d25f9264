//! A message with its place, and its rendering in the style of a compiler.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};

use super::display::{expand_tabs, head, tail, visible, width};
use super::{Place, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub place: Option<Place>,
    /// Boxed to keep `Result<_, Diagnostic>` small.
    details: Box<Details>,
}

#[derive(Clone, Debug, Default)]
struct Details {
    label: Option<String>,
    notes: Vec<String>,
    hint: Option<String>,
    edit: Option<Edit>,
}

/// A change to the diagnostic's source, shown in its line.
#[derive(Clone, Debug)]
struct Edit {
    title: String,
    span: Span,
    replacement: String,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self { severity, message, place: None, details: Box::default() }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    /// Words to stand beside the underlined text.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.details.label = Some(label.into());
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.details.notes.push(note.into());
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.details.hint = Some(hint.into());
        self
    }

    pub fn edit(mut self, title: String, span: Span, replacement: String) -> Self {
        self.details.edit = Some(Edit { title, span, replacement });
        self
    }

    /// The message and the hint as one sentence, for places with no room for an excerpt.
    pub fn brief(&self) -> String {
        match &self.details.hint {
            Some(hint) => format!("{}; {hint}", self.message),
            None => self.message.clone(),
        }
    }

    /// [`brief`](Self::brief), after `file:line:column:`.
    pub fn located(&self) -> String {
        let Some(place) = &self.place else { return self.brief() };
        let (line, column) = place.source.line_column(place.span.start);
        format!("{}:{line}:{column}: {}", place.source.name(), self.brief())
    }

    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let details = &*self.details;
        let mut main = Group::with_title(level.primary_title(visible(&self.message)));
        let mut edit = None;
        if let Some(place) = &self.place {
            let (line, column) = place.source.line_column(place.span.start);
            let origin = Origin::path(visible(place.source.name())).line(line).char_column(column);
            let (text, range) = excerpt(place);
            let label = details.label.as_deref().map(visible);
            let mark = AnnotationKind::Primary.span(range).label(label);
            let snippet = Snippet::source(text).line_start(line).fold(false).annotation(mark);
            main = main.element(origin).element(snippet);
            edit = details.edit.as_ref().map(|edit| edit.group(place));
        }
        let notes = details.notes.iter().map(|note| Level::NOTE.message(visible(note)));
        let hint = details.hint.iter().map(|hint| Level::HELP.message(visible(hint)));
        let groups: Vec<Group> =
            [main.elements(notes.chain(hint))].into_iter().chain(edit).collect();
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&groups)
    }
}

impl Edit {
    fn group(&self, beside: &Place) -> Group<'_> {
        let source = &beside.source;
        let title =
            Group::with_title(Level::HELP.with_name("repair").primary_title(visible(&self.title)));
        let line = source.line(self.span.start);
        let whole_line = self.span.end <= source.line_span(line).end;
        if !whole_line || self.span.range().len() > CONTEXT {
            return title;
        }
        let (text, range) = excerpt(&source.place(self.span));
        let patch = Patch::new(range, visible(&self.replacement));
        title.element(Snippet::source(text).line_start(line).patch(patch))
    }
}

/// Bytes of a line shown on each side of a span. Without a bound, many errors on one long line
/// would take quadratic time.
const CONTEXT: usize = 100;

/// The first line of a place, made visible, and where the place lies in it.
fn excerpt(place: &Place) -> (String, Range<usize>) {
    let (source, span) = (&place.source, place.span);
    let line = source.line_span(source.line(span.start));
    let before = source.slice(Span { start: line.start, end: span.start });
    let rest = source.slice(Span { start: span.start, end: line.end });
    let inside = head(rest, span.range().len().min(CONTEXT));
    let after = &rest[inside.len()..];

    let cut = |text: &str| if text.len() > CONTEXT { "..." } else { "" };
    let mut text = format!("{}{}", cut(before), expand_tabs(tail(before, CONTEXT), 0));
    let start = text.len();
    text += &expand_tabs(inside, width(&text));
    let end = text.len();
    text += &expand_tabs(head(after, CONTEXT), width(&text));
    text += cut(after);
    (text, start..end)
}

/// The candidate that `word` most likely misspells.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = head(word, 64).to_lowercase();
    let tolerance = word.chars().count() / 3;
    candidates
        .into_iter()
        .map(|candidate| {
            (strsim::osa_distance(&word, &head(candidate, 64).to_lowercase()), candidate)
        })
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Source;

    #[test]
    fn the_column_is_true_on_a_clipped_line() {
        let source = Source::new("in", format!("{}\x1Bbad{}", "é".repeat(500), "x".repeat(500)));
        let text = Diagnostic::error("no").at(source.place(Span::new(1000, 1004))).render(false);
        assert!(text.contains("in:1:501") && text.contains("␛bad"), "{text}");
        assert!(text.contains(" ^^^^") && text.len() < 600, "{text}");
    }
}
