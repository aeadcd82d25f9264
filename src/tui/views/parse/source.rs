//! The source pane: the input as written, with the lookahead and the marks of repairs.
//!
//! A repair is shown in place: `[+;]` was inserted, `[-x]` deleted, and `[~x]` skipped by a
//! recovery. `x[=T]` is supposed to be a `T`. The columns of the pane's rows are the indices of the
//! tokens.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::engine::{Breakpoint, Change, Input, LexicalError, Origin, Position, Step};
use crate::grammar::TerminalId;
use crate::lexer::Doubt;
use crate::repair::ranked::Padding;
use crate::text::Span;
use crate::text::display::{clip_left, expand_tabs, head, tail, width};
use crate::tui::selection::{DrawnColumns, Pane, Target};
use crate::tui::widgets::Scene;
use crate::tui::widgets::canvas::{Canvas, pointer_if};
use crate::tui::widgets::layout::digits;
use crate::tui::widgets::list::{List, Row};
use crate::tui::widgets::theme::Theme;

/// The most suppositions that are marked on each side of a token.
const MAX_SUPPOSITIONS: usize = 2;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let Canvas { theme, glyphs, .. } = *canvas;
    let input = scene.session.input();
    let source = &input.source;
    let inner = canvas.frame(area, "Source", Some(Pane::Source));
    let lookahead = scene.timeline.tape().token(scene.timeline.position(scene.moment)).span.start;
    let has_focus = canvas.has_focus(Pane::Source);
    let selected = selected_token(canvas, input, lookahead);
    if has_focus || !canvas.selection.is_made() {
        canvas.drawn.columns = Some(DrawnColumns { selected, last: input.tokens.len() - 1 });
    }
    let kept_in_sight = match previewed_changes(scene).first() {
        _ if has_focus => input.tokens[selected].span.start,
        Some(change) => change.span.start,
        None => lookahead,
    };

    let digits = digits(source.line_count());
    let list = List::new(Pane::Source, source.line_count(), source.line(kept_in_sight) - 1);
    canvas.list(inner, &list.with_column(selected), |index| {
        let number = index + 1;
        let line = source.line_span(number);
        let is_current = number == source.line(lookahead);
        let has_breakpoint = scene.session.breakpoints.contains(&Breakpoint::Line(number));
        let row = Row::of(Target::Source(Position::new(input.first_token_from(line.start))))
            .with(if has_breakpoint { "*" } else { " " }, theme.conflict)
            .with(format!("{number:>digits$}"), if is_current { theme.active } else { theme.faint })
            .with(pointer_if(is_current, glyphs), theme.active)
            .with(" ", theme.plain);
        let margin = row.width();
        let mut writer = LineWriter { scene, theme, row, margin, has_focus, corrections: &[] };
        writer.write_line(line, kept_in_sight, usize::from(inner.width).saturating_sub(margin));
        writer.row
    });
}

/// The selected token, or else the first of the selected line. On the line of the lookahead, which
/// starts at the offset `lookahead`, it is the lookahead.
fn selected_token(canvas: &Canvas, input: &Input, lookahead: u32) -> usize {
    let source = &input.source;
    if canvas.has_focus(Pane::Source)
        && let Some(token) = canvas.selection.column
    {
        return token.min(input.tokens.len() - 1);
    }
    match canvas.selected_row(Pane::Source).map(|row| (row + 1).min(source.line_count())) {
        Some(line) if line != source.line(lookahead) => {
            input.first_token_from(source.line_span(line).start)
        }
        _ => input.first_token_from(lookahead),
    }
}

/// The changes of the ranked candidate that the next step weighs, which are shown as if made.
fn previewed_changes(scene: Scene<'_>) -> &[Change] {
    let Some(Step::ShowRanked { rank }) = scene.next else { return &[] };
    scene
        .narrator
        .ranked_candidate(scene.moment, rank)
        .map_or(&[], |(candidate, _)| &candidate.changes)
}

/// Writes one line of the source into a row, from left to right.
struct LineWriter<'a> {
    scene: Scene<'a>,
    theme: Theme,
    row: Row,
    /// The width of what stands in the row before the source's text.
    margin: usize,
    /// Whether the user is selecting here. The lookahead is then not reversed, as the selection is.
    has_focus: bool,
    /// The visible lexical corrections that are still to be marked.
    corrections: &'a [LexicalError],
}

impl<'a> LineWriter<'a> {
    /// Writes as much of `line` as fits in `columns`, scrolled to the offset `kept_in_sight`.
    fn write_line(&mut self, line: Span, kept_in_sight: u32, columns: usize) {
        let input = self.scene.session.input();
        let shown = self.shown_part(line, kept_in_sight, columns);
        if shown.start > line.start {
            self.push(self.scene.names.glyphs.ellipsis, self.theme.faint, None);
        }
        self.corrections = input.lexical_errors_in(shown);
        let changes = self.changes_in(shown);

        // The tokens that a change adds are written after the text that it removes.
        let mut unwritten = changes.iter().filter(|it| it.span.end <= shown.end).peekable();
        let mut offset = shown.start;
        let is_before = |span: Span| span.start < shown.start && span.end <= shown.start;
        let first = input.tokens.partition_point(|token| is_before(token.span));
        for (index, token) in input.tokens.iter().enumerate().skip(first) {
            if token.span.start > shown.end {
                break;
            }
            let span =
                Span { start: token.span.start.max(offset), end: token.span.end.min(shown.end) };
            while let Some(change) = unwritten.next_if(|it| it.span.end <= span.start) {
                offset = self.write_gap(offset, change.span.end);
                self.write_added_tokens(change);
            }
            offset = self.write_gap(offset, span.start).max(span.end);
            let covers_token = |change: &&Change| {
                change.span.start <= token.span.start && token.span.end <= change.span.end
            };
            self.write_token(index, span, changes.iter().any(covers_token));
        }
        for change in unwritten {
            offset = self.write_gap(offset, change.span.end);
            self.write_added_tokens(change);
        }
        self.write_gap(offset, shown.end);
        for correction in std::mem::take(&mut self.corrections) {
            self.write_correction(correction, None);
        }
    }

    /// The part of a line to write: its start, or else the text around `kept_in_sight`. A character
    /// may take four bytes, so the part is that many times as long as `columns`.
    fn shown_part(&self, line: Span, kept_in_sight: u32, columns: usize) -> Span {
        let source = &self.scene.session.input().source;
        let mut start = line.start;
        if (line.start..=line.end).contains(&kept_in_sight) {
            let before = tail(source.slice(Span { end: kept_in_sight, ..line }), 4 * columns);
            let before_span =
                Span { start: kept_in_sight - before.len() as u32, end: kept_in_sight };
            // A tab is reckoned as four columns, a repair's mark as eight, a supposition's as 16.
            let tabs = before.matches('\t').count();
            let marks = self.changes_in(before_span).len() + 2 * self.suppositions_in(before_span);
            let before = before.replace('\t', " ");
            if width(&before) + 3 * tabs + 8 * marks > columns * 3 / 4 {
                let kept = clip_left(&before, columns / (2 + marks.min(4)), "");
                start = kept_in_sight - kept.len() as u32;
            }
        }
        let text = head(source.slice(Span { start, ..line }), 4 * columns + 4);
        Span { start, end: start + text.len() as u32 }
    }

    fn suppositions_in(&self, span: Span) -> usize {
        let doubts = &self.scene.session.input().notes.doubts;
        let later = &doubts[doubts.partition_point(|doubt| doubt.span.end < span.start)..];
        let inside = later.iter().take_while(|doubt| doubt.span.end <= span.end);
        inside.filter(|doubt| doubt.is_supposition()).count()
    }

    /// The changes, made or previewed, that reach into `span` or start at its end.
    fn changes_in(&self, span: Span) -> Vec<&'a Change> {
        let Scene { timeline, moment, .. } = self.scene;
        let is_before = |other: Span| other.start < span.start && other.end <= span.start;
        let marks = timeline.marks(moment);
        let first = marks.partition_point(|mark| is_before(mark.span));
        let made = marks[first..].iter().filter_map(|mark| timeline.change(mark));
        let previewed = previewed_changes(self.scene).iter().filter(|it| !is_before(it.span));
        made.chain(previewed).take_while(|change| change.span.start <= span.end).collect()
    }

    /// Writes `span`, the visible part of the token with this index.
    fn write_token(&mut self, index: usize, span: Span, is_deleted: bool) {
        let theme = self.theme;
        let Scene { timeline, moment, session, .. } = self.scene;
        let token = session.input().tokens[index];
        let text = session.input().source.slice(span);
        let lookahead = timeline.position(moment);
        let is_lookahead = timeline.tape().written_index(lookahead) == index
            && timeline.tape().origin(lookahead) == Origin::Written;
        if span.start == token.span.start {
            self.write_suppositions(index, |doubt| doubt.span.end <= token.span.start);
        }

        if token.terminal == TerminalId::END && text.is_empty() {
            // The end of the input is shown only while it is the lookahead or can be selected.
            // A trace that stops early does not show where the input ends.
            if (is_lookahead || self.has_focus) && !session.input().is_partial() {
                self.push(" ", theme.plain, None);
                self.push("$", self.highlight_if(is_lookahead, theme.plain), Some(index));
            }
        } else if is_deleted || timeline.is_discarded(index, moment) {
            let sign = if is_deleted { '-' } else { '~' };
            let style = self.highlight_if(is_lookahead, theme.bad);
            self.push(&format!("[{sign}{text}]"), style, Some(index));
            // The corrections inside a token that is dropped are not marked.
            let inside = self.corrections.partition_point(|it| it.edit.removed.start < span.end);
            self.corrections = &self.corrections[inside..];
        } else {
            let style = if token.terminal == TerminalId::UNKNOWN {
                theme.bad
            } else if session.input().doubt_about(token).is_some_and(|it| it.readings.len() > 1) {
                theme.doubtful
            } else {
                theme.plain
            };
            self.write_text(span, self.highlight_if(is_lookahead, style), Some(index));
        }
        if span.end == token.span.end {
            self.write_suppositions(index, |doubt| doubt.span.end > token.span.start);
        }
    }

    /// Marks those suppositions at the token with this index that are `wanted`.
    fn write_suppositions(&mut self, index: usize, wanted: impl Fn(&Doubt) -> bool) {
        let wording = self.scene.narrator.wording.doubts();
        let doubts = self.scene.session.input().doubts_at(index).iter();
        for doubt in doubts.filter(|it| it.is_supposition() && wanted(it)).take(MAX_SUPPOSITIONS) {
            let reading = wording.reading(doubt, doubt.reading());
            self.push(&format!("[={reading}]"), self.theme.conflict, Some(index));
        }
    }

    /// Writes the spaces and comments between two offsets, and returns where that leaves off.
    fn write_gap(&mut self, start: u32, end: u32) -> u32 {
        let end = end.max(start);
        self.write_text(Span { start, end }, self.theme.faint, None);
        end
    }

    fn write_added_tokens(&mut self, change: &Change) {
        let Scene { timeline, moment, narrator, .. } = self.scene;
        for &position in &change.added {
            if matches!(timeline.tape().padding(position), Padding::Line(_)) {
                self.push(" ", self.theme.plain, None);
            }
            let style = self.highlight_if(position == timeline.position(moment), self.theme.good);
            self.push(&format!("[+{}]", head(narrator.wording.text(position), 200)), style, None);
        }
    }

    /// Writes a stretch of the source, with the marks of the lexical corrections in it.
    fn write_text(&mut self, mut span: Span, style: Style, token: Option<usize>) {
        let source = &self.scene.session.input().source;
        while let Some((correction, later)) = self.corrections.split_first() {
            let removed = correction.edit.removed;
            // An insertion between two tokens belongs to the one that it was made for.
            let is_appended =
                removed.start == span.end && removed.is_empty() && token == Some(correction.token);
            if removed.start >= span.end && !is_appended {
                break;
            }
            let before = Span::empty(span.start).to(Span::empty(removed.start));
            self.push(source.slice(before), style, token);
            self.write_correction(correction, token);
            span.start = removed.end.clamp(span.start, span.end);
            self.corrections = later;
        }
        self.push(source.slice(span), style, token);
    }

    fn write_correction(&mut self, correction: &LexicalError, token: Option<usize>) {
        let input = self.scene.session.input();
        let removed = input.source.slice(correction.edit.removed);
        if !removed.is_empty() {
            self.push(&format!("[-{removed}]"), self.theme.bad, token);
        }
        let added = input.added_text(correction);
        if !added.is_empty() {
            self.push(&format!("[+{added}]"), self.theme.good, token);
        }
    }

    /// Adds text to the row. If it is part of the token with an index, it can be selected.
    fn push(&mut self, text: &str, style: Style, token: Option<usize>) {
        let text = expand_tabs(text, self.row.width() - self.margin);
        match token {
            Some(index) => {
                self.row.push_cell(text, style, index, Target::Source(Position::new(index)))
            }
            None => self.row.push(text, style),
        }
    }

    fn highlight_if(&self, is_lookahead: bool, style: Style) -> Style {
        if !is_lookahead {
            return style;
        }
        let style = self.theme.active.patch(style);
        if self.has_focus { style } else { style.patch(self.theme.selected) }
    }
}
