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

use std::borrow::Cow;

use crate::engine::{Input, Origin, Outcome, Position};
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
pub fn source_splices(wording: ParseWording, outcome: &Outcome) -> Vec<Splice> {
    let input = &wording.tape.input;
    let mut splices = repair_splices(wording, outcome);
    splices.extend(separating_spaces(wording, &splices));
    splices.sort_by_key(|splice| splice.span.start);
    in_source(input, &splices, 0..input.lexical_errors.len())
}

/// The splices of the corrected text for the parser's repairs, in order.
fn repair_splices(wording: ParseWording, outcome: &Outcome) -> Vec<Splice> {
    let tape = wording.tape;
    let tokens = &tape.input.tokens;
    let mut splices = Vec::new();
    let mut added = Vec::new();
    // The index of the scanned token after the last one that was kept.
    let mut next = 0;
    let mut keep = |kept: Position, added: &[AddedSymbol]| {
        let removed = tokens[next..].iter().take_while(|&&token| token != tape.token(kept)).count();
        if removed > 0 || !added.is_empty() {
            splice_gap(wording, next, next + removed, added, &mut splices);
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
            None => added.push(AddedSymbol { position, text: wording.placeholder(symbol).into() }),
        }
    }
    // The end of input closes the last gap.
    keep(Position::new(tokens.len() - 1), &added);
    splices
}

/// Appends the splices that put `added` in place of the scanned tokens `first..kept`.
fn splice_gap(
    wording: ParseWording,
    first: usize,
    kept: usize,
    added: &[AddedSymbol],
    splices: &mut Vec<Splice>,
) {
    let tape = wording.tape;
    let Input { source, tokens, .. } = tape.input.corrected();
    let removed: Vec<Span> = tokens[first..kept].iter().map(|token| token.span).collect();
    let kept_start = tokens[kept].span.start;
    let gap_start = tokens[..first].last().map_or(0, |token| token.span.end);
    let gap_end = if kept == tokens.len() - 1 { source.text().len() as u32 } else { kept_start };

    // An inserted token has its own spot in the gap. Any other symbol goes before the kept token.
    let spot = |symbol: &AddedSymbol| match symbol.position {
        Some(position) if tape.origin(position) == Origin::Inserted => {
            let offset = tape.input.corrected_offset(tape.token(position).span.start);
            (offset.min(gap_end).max(gap_start), tape.padding(position))
        }
        _ => (kept_start, Padding::Space),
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
        splices.push(wording.splice(&[], &texts(group), offset, padding));
    }
    if let Some(span) = removed.first() {
        splices.push(wording.splice(&removed, &texts(replacing), span.start, Padding::None));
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
            && wording.language.would_merge(source.slice(before.span), source.slice(after.span))
        {
            spaces.push(Splice { span: Span::empty(after.span.start), text: " ".to_owned() });
        }
    }
    spaces
}
