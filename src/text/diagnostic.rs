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
    repair: Option<Repair>,
}

#[derive(Clone, Debug)]
struct Repair {
    title: String,
    edit: Option<Edit>,
}

/// What a repair does to a part of the diagnostic's source, to be shown in its line.
#[derive(Clone, Debug)]
pub enum Edit {
    Replace(Span, String),
    Skip(Span),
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

    pub fn repair(mut self, title: String, edit: Option<Edit>) -> Self {
        self.details.repair = Some(Repair { title, edit });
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
        // The renderer counts the column in the excerpt, where tabs and long lines have changed it.
        let column = place.source.line_column(place.span.start).1;
        let mut lines: Vec<Cow<str>> = text.lines().map(Cow::from).collect();
        if let Some((location, _)) = text.lines().nth(1).and_then(|line| line.rsplit_once(':')) {
            lines[1] = format!("{location}:{column}").into();
        }
        lines.join("\n")
    }
}

impl Repair {
    fn group(&self, beside: &Place) -> Group<'_> {
        let source = &beside.source;
        let title =
            Group::with_title(Level::HELP.with_name("repair").primary_title(visible(&self.title)));
        match &self.edit {
            None => title,
            Some(Edit::Replace(span, replacement)) => {
                let (text, range) = excerpt(&source.place(*span));
                let patch = Patch::new(range, visible(replacement));
                let line = source.line(span.start);
                if span.end > source.line_span(line).end || span.range().len() > CONTEXT {
                    return title;
                }
                title.element(Snippet::source(text).line_start(line).patch(patch))
            }
            Some(Edit::Skip(span)) => {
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

fn underlined<'a>(
    place: &Place,
    kind: AnnotationKind,
    label: Option<Cow<'a, str>>,
) -> Snippet<'a, Annotation<'a>> {
    let (text, range) = excerpt(place);
    let snippet = Snippet::source(text).line_start(place.source.line(place.span.start));
    snippet.fold(false).annotation(kind.span(range).label(label))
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
