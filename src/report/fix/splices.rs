//! Finds the splices that turn a source into the sentence that the parser repaired it to.
//!
//! The tokens that the parse kept as they were written are fixed points. Between each two of them,
//! the scanned tokens were removed and the symbols of the sentence were added:
//!
//! ```text
//! scanned    x  :=  1      whiel  x
//! sentence   x  :=  1  ;   while  x
//! ```
//!
//! Here the gap between `1` and `x` gives two splices: `;` is inserted at the spot that the repair
//! chose, and `while` replaces `whiel`.
//!
//! If the lexer has a state, a correction has been tested with one particular text, and that text
//! is used.

use std::borrow::Cow;
use std::iter::Peekable;
use std::ops::Range;

use crate::engine::{Change, Input, Origin, Outcome, Position, SyntaxError, Tape};
use crate::lexer::Token;
use crate::repair::ranked::Padding;
use crate::report::ParseWording;
use crate::report::splice::{Splice, in_source};
use crate::text::Span;

/// A symbol of the repaired sentence that is not a token in its original place.
struct AddedSymbol<'a> {
    /// The token, or `None` for a symbol that a recovery assumed.
    position: Option<Position>,
    text: Cow<'a, str>,
}

/// The splices of the source for all repairs and all lexical corrections, in order.
pub fn source_splices(
    wording: ParseWording,
    errors: &[SyntaxError],
    outcome: &Outcome,
) -> Vec<Splice> {
    let input = &wording.tape.input;
    let mut splices = repair_splices(wording, errors, outcome);
    splices.extend(separating_spaces(wording, &splices));
    splices.sort_by_key(|splice| splice.span.start);
    in_source(input, &splices, 0..input.lexical_errors.len())
}

/// The splices of the corrected text for the parser's repairs, in order.
fn repair_splices(wording: ParseWording, errors: &[SyntaxError], outcome: &Outcome) -> Vec<Splice> {
    let tape = wording.tape;
    let changes = || errors.iter().flat_map(SyntaxError::changes);
    let tokens = &scanned_tokens(tape, changes())[..];
    let mut changes = changes().peekable();
    let mut splices = Vec::new();
    let mut added = Vec::new();
    // The index of the scanned token after the last one that was kept.
    let mut next = 0;
    let mut keep = |kept: Position, added: &[AddedSymbol]| {
        let kept = tape.corrected_token(kept);
        let removed = tokens[next..].iter().take_while(|&&token| token != kept).count();
        if removed > 0 || !added.is_empty() {
            let gap = Gap::new(wording, tokens, next..next + removed, added);
            match gap.tested_splices(&mut changes) {
                Some(tested) => splices.extend(tested),
                None => splice_gap(wording, &gap, &mut splices),
            }
        }
        next += removed + 1;
    };
    for (&symbol, &position) in outcome.sentence.iter().zip(&outcome.positions) {
        match position {
            Some(kept) if tape.origin(kept) == Origin::Written => {
                keep(kept, &added);
                added.clear();
            }
            Some(token) => added.push(AddedSymbol { position, text: wording.repaired_text(token) }),
            None => added
                .push(AddedSymbol { position, text: wording.language.placeholder(symbol).into() }),
        }
    }
    // The end of input closes the last gap.
    keep(Position::new(tape.input.tokens.len() - 1), &added);
    splices
}

/// The tokens of the corrected text as they were last scanned, before any was removed.
fn scanned_tokens<'a>(
    tape: &'a Tape,
    changes: impl Iterator<Item = &'a Change>,
) -> Cow<'a, [Token]> {
    let first_scan = &tape.input.corrected().tokens;
    let mut readings = changes.filter_map(Change::new_reading).peekable();
    if readings.peek().is_none() {
        return first_scan.into();
    }
    let mut tokens = Vec::new();
    // The tokens still to come, the next one last.
    let mut rest: Vec<Token> = first_scan.iter().rev().copied().collect();
    for reading in readings {
        let followed = tape.corrected_token(reading.followed);
        while let Some(token) = rest.pop_if(|token| *token != followed) {
            tokens.push(token);
        }
        rest.truncate(rest.len().saturating_sub(reading.replaced));
        rest.extend(reading.tokens.iter().rev().map(|&it| tape.corrected_token(it)));
    }
    tokens.extend(rest.into_iter().rev());
    tokens.into()
}

/// What lies between two kept tokens.
struct Gap<'a> {
    span: Span,
    /// Where the second of those tokens starts. For `$` that may be before the gap's end.
    kept_start: u32,
    removed: Vec<Span>,
    added: &'a [AddedSymbol<'a>],
}

impl<'a> Gap<'a> {
    /// The gap in which `added` takes the place of the `tokens` whose indices are `removed`.
    fn new(
        wording: ParseWording,
        tokens: &[Token],
        removed: Range<usize>,
        added: &'a [AddedSymbol<'a>],
    ) -> Self {
        let text_end = wording.tape.input.corrected().source.text().len() as u32;
        let start = tokens[..removed.start].last().map_or(0, |token| token.span.end);
        let kept_start = tokens[removed.end].span.start.max(start);
        let end = if removed.end == tokens.len() - 1 { text_end } else { kept_start };
        let removed = tokens[removed].iter().map(|token| token.span).collect();
        Self { span: Span { start, end }, kept_start, removed, added }
    }

    /// Takes the gap's changes from `changes`. Returns the splices with which they were tested, if
    /// each has one and no recovery has had a part in the gap.
    fn tested_splices<'c>(
        &self,
        changes: &mut Peekable<impl Iterator<Item = &'c Change>>,
    ) -> Option<Vec<Splice>> {
        let start_of = |change: &Change| change.rescan.as_ref().map(|it| it.splice.span.start);
        let mut splices = Vec::new();
        let mut counts = [0, 0];
        let wanted = [self.removed.len(), self.added.len()];
        while counts != wanted {
            let change = changes.next_if(|it| start_of(it).is_none_or(|it| it <= self.span.end))?;
            if let Some(rescan) = &change.rescan
                && rescan.splice.span.start >= self.span.start
            {
                counts = [counts[0] + change.removed.len(), counts[1] + change.added.len()];
                splices.push(rescan.splice.clone());
            }
        }
        self.added.iter().all(|symbol| symbol.position.is_some()).then_some(splices)
    }
}

/// Appends the splices that put a gap's symbols in place of its removed tokens.
fn splice_gap(wording: ParseWording, gap: &Gap, splices: &mut Vec<Splice>) {
    let tape = wording.tape;
    let Gap { removed, added, .. } = gap;

    // An inserted token has its own spot in the gap. Any other symbol goes before the kept token.
    let spot = |symbol: &AddedSymbol| match symbol.position {
        Some(position) if tape.origin(position) == Origin::Inserted => {
            let offset = tape.input.corrected_offset(tape.token(position).span.start);
            (offset.min(gap.span.end).max(gap.span.start), tape.padding(position))
        }
        _ => (gap.kept_start, Padding::Space),
    };
    let share_splice = |left: &AddedSymbol, right: &AddedSymbol| {
        let (offset, padding) = spot(right);
        spot(left).0 == offset && !matches!(padding, Padding::Line(_))
    };

    // The symbols whose spots lie before the first removed token are plain insertions, and the
    // others replace the removed tokens. If that leaves no replacement, they all replace.
    let insertions = match removed.first() {
        Some(span) => added.iter().position(|symbol| spot(symbol).0 >= span.start).unwrap_or(0),
        None => added.len(),
    };
    let (inserted, replacing) = added.split_at(insertions);
    for group in inserted.chunk_by(share_splice) {
        let (offset, padding) = spot(&group[0]);
        splices.push(wording.splicer().splice(&[], &texts(group), offset, padding));
    }
    if let Some(span) = removed.first() {
        splices.push(wording.splicer().splice(
            removed,
            &texts(replacing),
            span.start,
            Padding::None,
        ));
    }
}

fn texts<'a>(symbols: &[AddedSymbol<'a>]) -> Vec<Cow<'a, str>> {
    symbols.iter().map(|symbol| symbol.text.clone()).collect()
}

/// Spaces for the places where lexical correction deleted all that kept two tokens apart, unless
/// one of `repairs` rewrites that place anyway.
fn separating_spaces(wording: ParseWording, repairs: &[Splice]) -> Vec<Splice> {
    let input = &wording.tape.input;
    let Input { source, tokens, .. } = input.corrected();
    let is_repaired = |offset: u32| {
        let begun = &repairs[..repairs.partition_point(|repair| repair.span.start <= offset)];
        begun.last().is_some_and(|repair| offset <= repair.span.end)
    };
    let mut spaces = Vec::new();
    for errors in input.lexical_errors.chunk_by(|a, b| a.token == b.token) {
        let token = errors[0].token;
        if token > 0
            && let Some([before, after]) = tokens.get(token - 1..=token)
            && before.span.end == after.span.start
            && !after.span.is_empty()
            && !is_repaired(after.span.start)
            && wording
                .language
                .lexer
                .would_merge(source.slice(before.span), source.slice(after.span))
        {
            spaces.push(Splice { span: Span::empty(after.span.start), text: " ".to_owned() });
        }
    }
    spaces
}
