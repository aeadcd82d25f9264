//! A message with its place, and its rendering in the style of a compiler.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::display::{expand_tabs, head, tail, visible, width};
use super::{Place, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// An error or a warning, with its place in a file and what the user can do about it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub place: Option<Place>,
    /// The rarely used parts, boxed to keep `Result<_, Diagnostic>` small.
    details: Box<Details>,
}

#[derive(Clone, Debug, Default)]
struct Details {
    label: Option<String>,
    notes: Vec<String>,
    hint: Option<String>,
    repair: Option<ShownRepair>,
}

/// The repair of a syntax error, shown under the error as a second excerpt.
#[derive(Clone, Debug)]
struct ShownRepair {
    title: String,
    edit: Option<ShownEdit>,
}

/// What a repair does to a part of the diagnostic's source, to be shown in its line.
#[derive(Clone, Debug)]
pub enum ShownEdit {
    Replace(Span, String),
    Skip(Span),
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            place: None,
            details: Box::default(),
        }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    /// Sets the words that stand beside the underlined text.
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

    pub fn repair(mut self, title: String, edit: Option<ShownEdit>) -> Self {
        self.details.repair = Some(ShownRepair { title, edit });
        self
    }

    /// The message and the hint as one sentence, for places with no room for an excerpt.
    pub fn brief(&self) -> String {
        match &self.details.hint {
            Some(hint) => format!("{}; {hint}", self.message),
            None => self.message.clone(),
        }
    }

    /// One line for other programs: `file:line:column:`, then the [`brief`](Self::brief) message.
    pub fn located(&self) -> String {
        let Some(place) = &self.place else { return self.brief() };
        let (line, column) = place.source.line_column(place.span.start);
        format!("{}:{line}:{column}: {}", place.source.name(), self.brief())
    }

    /// The whole message with its excerpt, as a compiler prints it.
    pub fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let details = &*self.details;
        let mut main = Group::with_title(level.primary_title(visible(&self.message)));
        let mut repair = None;
        if let Some(place) = &self.place {
            let label = details.label.as_deref().map(visible);
            let snippet = underlined(place, AnnotationKind::Primary, label);
            main = main.element(snippet.path(visible(place.source.name())));
            repair = details.repair.as_ref().map(|repair| repair.group(place));
        }
        let notes = details.notes.iter().map(|note| Level::NOTE.message(visible(note)));
        let hint = details.hint.iter().map(|hint| Level::HELP.message(visible(hint)));
        let groups: Vec<Group> =
            [main.elements(notes.chain(hint))].into_iter().chain(repair).collect();
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.render(&groups);
        let Some(place) = &self.place else { return text };
        // The renderer counts the column in the excerpt, which has its tabs expanded and may be
        // clipped. Put the true column in the location line.
        let column = place.source.line_column(place.span.start).1;
        let mut lines: Vec<Cow<str>> = text.lines().map(Cow::from).collect();
        if let Some((location, _)) = text.lines().nth(1).and_then(|line| line.rsplit_once(':')) {
            lines[1] = format!("{location}:{column}").into();
        }
        lines.join("\n")
    }
}

impl ShownRepair {
    /// The title of the repair, with an excerpt if its edit fits on one line.
    fn group(&self, error: &Place) -> Group<'_> {
        let source = &error.source;
        let title =
            Group::with_title(Level::HELP.with_name("repair").primary_title(visible(&self.title)));
        match &self.edit {
            None => title,
            Some(ShownEdit::Replace(span, replacement)) => {
                let (text, range) = excerpt(&source.place(*span));
                let patch = Patch::new(range, visible(replacement));
                let line = source.line(span.start);
                if span.end > source.line_span(line).end || span.range().len() > CONTEXT_BYTES {
                    return title;
                }
                title.element(Snippet::source(text).line_start(line).patch(patch))
            }
            Some(ShownEdit::Skip(span)) => {
                let label = match source.line(span.end) {
                    last if last > source.line(span.start) => format!("skipped, up to line {last}"),
                    _ => "skipped".to_owned(),
                };
                let place = source.place(*span);
                title.element(underlined(&place, AnnotationKind::Context, Some(label.into())))
            }
        }
    }
}

/// The excerpt of `place`, with the place underlined.
fn underlined<'a>(
    place: &Place,
    kind: AnnotationKind,
    label: Option<Cow<'a, str>>,
) -> Snippet<'a, Annotation<'a>> {
    let (text, range) = excerpt(place);
    let snippet = Snippet::source(text).line_start(place.source.line(place.span.start));
    snippet.fold(false).annotation(kind.span(range).label(label))
}

/// The most bytes of a line that are shown on each side of a span. Without a bound, many errors on
/// one long line would take quadratic time.
const CONTEXT_BYTES: usize = 100;

/// The first line of a place, made visible, and where the place lies in it.
fn excerpt(place: &Place) -> (String, Range<usize>) {
    let source = &place.source;
    let span = place.span;
    let line = source.line_span(source.line(span.start));
    let before = source.slice(Span { start: line.start, end: span.start });
    let rest = source.slice(Span { start: span.start, end: line.end });
    let inside = head(rest, span.range().len().min(CONTEXT_BYTES));
    let after = &rest[inside.len()..];

    let ellipsis = |text: &str| if text.len() > CONTEXT_BYTES { "..." } else { "" };
    let mut text = format!("{}{}", ellipsis(before), expand_tabs(tail(before, CONTEXT_BYTES), 0));
    let start = text.len();
    text += &expand_tabs(inside, width(&text));
    let end = text.len();
    text += &expand_tabs(head(after, CONTEXT_BYTES), width(&text));
    text += ellipsis(after);
    (text, start..end)
}

/// The candidate that `word` most likely misspells, within one edit for every three characters.
pub fn closest_spelling<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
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
