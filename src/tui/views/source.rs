//! The source pane: the input as written, with the lookahead and the marks of repairs.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::Scene;
use crate::engine::{Breakpoint, Change, LexicalError, Origin, Position, Step};
use crate::grammar::TerminalId;
use crate::repair::ranked::Padding;
use crate::text::Span;
use crate::text::display::{clip_left, expand_tabs, head, tail};
use crate::tui::selection::{Pane, Target};
use crate::tui::widgets::canvas::{Canvas, List, Row};
use crate::tui::widgets::theme::Theme;

/// The changes of the ranked candidate that the next step weighs, which are shown as if they were made.
fn preview<'a>(scene: Scene<'a>) -> &'a [Change] {
    let Some(Step::Weigh { rank }) = scene.next else { return &[] };
    scene.narrator.weighed(scene.moment, rank).map_or(&[], |(candidate, _)| &candidate.changes)
}

pub fn draw(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let (tape, input) = (scene.timeline.tape(), scene.session.input());
    let (source, tokens) = (&input.source, &input.tokens);
    let inner = canvas.frame(area, "Source", Some(Pane::Source));
    let lookahead = tape.token(scene.timeline.position(scene.moment)).span.start;
    let from =
        |offset: u32| tokens.partition_point(|it| it.span.start < offset).min(tokens.len() - 1);
    let has_focus = canvas.has_focus(Pane::Source);
    let line = canvas.selected_row(Pane::Source).map(|row| row.min(source.line_count() - 1) + 1);
    let selected = match (canvas.selection.column.filter(|_| has_focus), line) {
        (Some(token), _) => token.min(tokens.len() - 1),
        (None, Some(line)) if line != source.line(lookahead) => from(source.line_span(line).start),
        _ => from(lookahead),
    };
    if has_focus || !canvas.selection.is_made() {
        canvas.drawn.columns = Some((selected, tokens.len() - 1));
    }
    let previewed = preview(scene).first().map(|change| change.span.start);
    let focus =
        if has_focus { tokens[selected].span.start } else { previewed.unwrap_or(lookahead) };
    let list = List {
        column: Some(selected),
        ..List::new(Pane::Source, source.line_count(), source.line(focus) - 1)
    };
    let digits = source.line_count().to_string().len();
    let (theme, pointer) = (canvas.theme, canvas.glyphs.pointer);
    canvas.list(inner, &list, |index| {
        let span = source.line_span(index + 1);
        let is_current = index + 1 == source.line(lookahead);
        let has_breakpoint = scene.session.breakpoints.contains(&Breakpoint::Line(index + 1));
        let row = Row::of(Target::Source(Position::new(from(span.start))))
            .with(if has_breakpoint { "*" } else { " " }, theme.conflict)
            .with(
                format!("{:>digits$}", index + 1),
                if is_current { theme.active } else { theme.faint },
            )
            .with(if is_current { pointer } else { " " }, theme.active)
            .with(" ", theme.plain);
        let columns = usize::from(inner.width).saturating_sub(row.width());
        let focus = Some(focus).filter(|focus| (span.start..=span.end).contains(focus));
        let mut line = Line {
            scene,
            theme,
            margin: row.width(),
            row,
            shows_lookahead: !has_focus,
            corrections: &[],
        };
        line.write(span, focus, columns);
        line.row
    });
}

struct Line<'a> {
    scene: Scene<'a>,
    theme: Theme,
    row: Row,
    margin: usize,
    /// Off while the user selects, since both are drawn in reverse.
    shows_lookahead: bool,
    /// The lexical corrections in sight that are still to be marked.
    corrections: &'a [LexicalError],
}

impl<'a> Line<'a> {
    fn put(&mut self, text: &str, style: Style, token: Option<usize>) {
        let text = expand_tabs(text, self.row.width() - self.margin);
        let row = std::mem::take(&mut self.row);
        self.row = match token {
            Some(index) => row.with_cell(text, style, index, Target::Source(Position::new(index))),
            None => row.with(text, style),
        };
    }

    /// Writes a stretch of the source, with the marks of the lexical corrections in it.
    fn put_corrected(&mut self, mut span: Span, style: Style, token: Option<usize>) {
        let input = self.scene.session.input();
        // An insertion between two tokens belongs to the one that it was made for.
        let is_own = |it: &LexicalError| it.amendment.removed.is_empty() && token == Some(it.token);
        while let Some((error, rest)) = self.corrections.split_first()
            && let removed = error.amendment.removed
            && (removed.start < span.end || removed.start == span.end && is_own(error))
        {
            self.put(
                input.source.slice(Span::empty(span.start).to(Span::empty(removed.start))),
                style,
                token,
            );
            self.mark_correction(error, token);
            (span.start, self.corrections) = (removed.end.clamp(span.start, span.end), rest);
        }
        self.put(input.source.slice(span), style, token);
    }

    fn mark_correction(&mut self, error: &LexicalError, token: Option<usize>) {
        let (input, theme) = (self.scene.session.input(), self.theme);
        let removed = input.source.slice(error.amendment.removed);
        for (sign, text, style) in
            [('-', removed, theme.bad), ('+', input.added(error), theme.good)]
        {
            if !text.is_empty() {
                self.put(&format!("[{sign}{text}]"), style, token);
            }
        }
    }

    fn lit(&self, style: Style, is_lookahead: bool) -> Style {
        match (is_lookahead, self.shows_lookahead) {
            (true, true) => self.theme.active.patch(style).patch(self.theme.selected),
            (true, false) => self.theme.active.patch(style),
            (false, _) => style,
        }
    }

    /// The part of a line that fits: its start, or else the text around `focus`.
    fn in_sight(&self, line: Span, focus: Option<u32>, columns: usize) -> Span {
        let source = &self.scene.session.input().source;
        let mut start = line.start;
        if let Some(focus) = focus {
            let before =
                tail(source.slice(Span { end: focus, ..line }), 4 * columns).replace('\t', " ");
            let tabs =
                source.slice(Span { start: focus - before.len() as u32, end: focus }).matches('\t');
            let marks = self.changes(Span { start: focus - before.len() as u32, end: focus }).len();
            if crate::text::display::width(&before) + 3 * tabs.count() + 8 * marks > columns * 3 / 4
            {
                start = focus - clip_left(&before, columns / (2 + marks.min(4)), "").len() as u32;
            }
        }
        let text = head(source.slice(Span { start, ..line }), 4 * columns + 4);
        Span { start, end: start + text.len() as u32 }
    }

    /// The changes that start within `span`, its end included.
    fn changes(&self, span: Span) -> Vec<&'a Change> {
        let Scene { timeline, moment, .. } = self.scene;
        let is_before = |other: Span| other.start < span.start && other.end <= span.start;
        let marks = timeline.marks(moment);
        let made = marks[marks.partition_point(|mark| is_before(mark.span))..].iter();
        let changes = made.filter_map(|mark| timeline.change(mark));
        let previewed = preview(self.scene).iter().filter(|change| !is_before(change.span));
        changes.chain(previewed).take_while(|change| change.span.start <= span.end).collect()
    }

    fn write(&mut self, line: Span, focus: Option<u32>, columns: usize) {
        let (Scene { timeline, moment, session, names, .. }, theme) = (self.scene, self.theme);
        let (source, tokens) = (&session.input().source, &session.input().tokens);
        let (sight, lookahead) = (self.in_sight(line, focus, columns), timeline.position(moment));
        let changes = self.changes(sight);
        self.corrections = session.input().lexical_errors_in(sight);
        let mut additions = changes.iter().filter(|it| it.span.end <= sight.end).peekable();
        if sight.start > line.start {
            self.put(names.glyphs.ellipsis, theme.faint, None);
        }
        let mut offset = sight.start;
        let first =
            tokens.partition_point(|it| it.span.end <= sight.start && it.span.start < sight.start);
        let in_sight =
            tokens.iter().enumerate().skip(first).take_while(|(_, it)| it.span.start <= sight.end);
        for (index, token) in in_sight {
            let span =
                Span { start: token.span.start.max(offset), end: token.span.end.min(sight.end) };
            while let Some(change) = additions.next_if(|it| it.span.end <= span.start) {
                offset = self.gap(offset, change.span.end);
                self.additions(change);
            }
            offset = self.gap(offset, span.start).max(span.end);
            let is_lookahead = timeline.tape().token(lookahead) == *token
                && timeline.tape().origin(lookahead) == Origin::Written;
            let covers =
                |it: &&Change| it.span.start <= token.span.start && token.span.end <= it.span.end;
            let text = source.slice(span);
            let (opening, style) = match changes.iter().any(covers) {
                _ if token.terminal == TerminalId::END && text.is_empty() => {
                    if is_lookahead || !self.shows_lookahead {
                        self.put(" ", theme.plain, None);
                        self.put("$", self.lit(theme.plain, is_lookahead), Some(index));
                    }
                    continue;
                }
                true => (Some("[-"), theme.bad),
                false if timeline.is_skipped(index, moment) => (Some("[~"), theme.bad),
                false if token.terminal == TerminalId::UNKNOWN => (None, theme.bad),
                false => (None, theme.plain),
            };
            let style = self.lit(style, is_lookahead);
            let Some(opening) = opening else {
                self.put_corrected(span, style, Some(index));
                continue;
            };
            self.put(&format!("{opening}{text}]"), style, Some(index));
            let within =
                self.corrections.partition_point(|it| it.amendment.removed.start < span.end);
            self.corrections = &self.corrections[within..];
        }
        for change in additions {
            offset = self.gap(offset, change.span.end);
            self.additions(change);
        }
        self.gap(offset, sight.end);
        std::mem::take(&mut self.corrections).iter().for_each(|it| self.mark_correction(it, None));
    }

    /// Writes the spaces and comments between two offsets, and returns where that leaves off.
    fn gap(&mut self, start: u32, end: u32) -> u32 {
        self.put_corrected(Span { start, end: end.max(start) }, self.theme.faint, None);
        end.max(start)
    }

    fn additions(&mut self, change: &Change) {
        let Scene { timeline, moment, narrator, .. } = self.scene;
        for &position in &change.added {
            if matches!(timeline.tape().padding(position), Padding::Line(_)) {
                self.put(" ", self.theme.plain, None);
            }
            let style = self.lit(self.theme.good, position == timeline.position(moment));
            self.put(&format!("[+{}]", head(narrator.wording.text(position), 200)), style, None);
        }
    }
}
