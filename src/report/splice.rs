//! The text that a repair writes into the source.
//!
//! A [`Splicer`] makes splices for the text as lexical correction left it. [`in_source`] then
//! carries them over to the source as it was written.

use std::borrow::Cow;
use std::ops::Range;

use super::ParseWording;
use crate::engine::{Change, Correction, Input, Origin, Position, TextEdit};
use crate::grammar::Symbol;
use crate::repair::ranked::Padding;
use crate::repair::splice::{Spacing, Splicer, text_between};
use crate::text::Span;

pub use crate::repair::splice::Splice;

/// Turns `splices` of the corrected text, which must be in order, into splices of the source. The
/// result also makes the lexical corrections whose indices are in `errors`. Changes that touch
/// become one splice.
pub fn in_source(input: &Input, splices: &[Splice], errors: Range<usize>) -> Vec<Splice> {
    let corrected = &input.corrected().source;
    // The latest lexical edit maps the offsets after it back to the source.
    let mut last_edit = TextEdit::last_of(&input.lexical_errors[..errors.start]);
    let mut edits = input.lexical_errors[errors].iter().map(|error| error.edit).peekable();
    let mut splices = splices.iter().peekable();
    let mut result = Vec::new();
    loop {
        let next = [splices.peek().map(|it| it.span), edits.peek().map(|it| it.added)];
        let Some(start) = next.iter().flatten().map(|span| span.start).min() else { return result };
        let source_start = last_edit.source_offset(start);

        // Grow the stretch `start..end` of the corrected text over every change that touches it.
        let mut end = start;
        let mut copied_to = start;
        let mut text = String::new();
        loop {
            if let Some(edit) = edits.next_if(|edit| edit.added.start <= end) {
                last_edit = edit;
                end = end.max(edit.added.end);
            } else if let Some(splice) = splices.next_if(|splice| splice.span.start <= end) {
                text += text_between(corrected, copied_to, splice.span.start);
                text += &splice.text;
                copied_to = copied_to.max(splice.span.end);
                end = end.max(copied_to);
            } else {
                break;
            }
        }
        text += text_between(corrected, copied_to, end);
        let span = Span { start: source_start, end: last_edit.source_offset(end) };
        result.push(Splice { span, text });
    }
}

impl<'a> ParseWording<'a> {
    fn corrected(&self) -> &'a Input {
        self.tape.input.corrected()
    }

    /// The splicer for a repair whose text has not been scanned.
    pub fn splicer(&self) -> Splicer<'a> {
        let Input { source, tokens, .. } = self.corrected();
        Splicer { source, tokens, lexer: &self.language.lexer, spacing: Spacing::Apart }
    }

    /// The text of a token in a repaired source.
    pub fn repaired_text(&self, position: Position) -> Cow<'a, str> {
        if self.tape.origin(position) != Origin::Inserted {
            return self.tape.text(position).into();
        }
        let terminal = self.tape.terminal(position);
        if let Some(spelling) = self.tape.spelling(position).or(self.fixed_spelling(terminal)) {
            return spelling.into();
        }
        match self.language.signs(terminal).next() {
            Some(sign) => sign.into(),
            None => self.language.placeholder(Symbol::Terminal(terminal)).into(),
        }
    }

    /// The splice for one change as a diagnostic shows it, which neither adds nor removes a line.
    fn change_splice(&self, change: &Change) -> Splice {
        if let Some(rescan) = &change.rescan
            && !rescan.splice.text.contains('\n')
            && !self.corrected().source.slice(rescan.splice.span).contains('\n')
        {
            return rescan.splice.clone();
        }
        let removed: Vec<Span> =
            change.removed.iter().map(|&it| self.tape.corrected_span(it)).collect();
        let added: Vec<Cow<str>> = change.added.iter().map(|&it| self.repaired_text(it)).collect();
        let padding = match self.tape.padding(change.start()) {
            Padding::Line(_) => Padding::Space,
            padding => padding,
        };
        let mut offset = self.tape.input.corrected_offset(change.span.start);
        if self.tape.token(change.following).span.start == change.span.start {
            offset = offset.min(self.tape.corrected_span(change.following).start);
        }
        let mut splice = self.splicer().splice(&removed, &added, offset, padding);
        // An excerpt shows one line, so that line stays even if it is left blank.
        if let (Some(first), Some(&last)) = (removed.first(), removed.last())
            && self.corrected().source.slice(splice.span).ends_with('\n')
        {
            splice.span = first.to(last);
        }
        splice
    }

    /// All the changes of a correction as one splice of the source, for a diagnostic's excerpt.
    pub fn correction_splice(&self, correction: &Correction) -> Option<Splice> {
        let mut splices = correction.changes.iter().map(|change| self.change_splice(change));
        let mut whole = splices.next()?;
        for next in splices {
            whole.text += text_between(&self.corrected().source, whole.span.end, next.span.start);
            whole.text += &next.text;
            whole.span.end = whole.span.end.max(next.span.end);
        }
        // The lexical corrections that touch the splice become part of it.
        let errors = &self.tape.input.lexical_errors;
        let first = errors.partition_point(|error| error.edit.added.end < whole.span.start);
        let end = errors.partition_point(|error| error.edit.added.start <= whole.span.end);
        in_source(&self.tape.input, &[whole], first..end).pop()
    }
}
