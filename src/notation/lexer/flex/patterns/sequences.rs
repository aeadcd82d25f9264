//! Sequences of atoms, and the repetition operators in them.

use super::{GroupFlags, PatternReader, bytes_of, ends_pattern};
use crate::lexer::Pattern;
use crate::text::Diagnostic;

/// The bound on repetitions of repetitions, such as `a*?`. Each adds a level to the pattern's
/// tree without any brackets, so the limit on nesting does not limit them.
const MAX_STACKED_REPEATS: u32 = 4;

/// How many copies a repetition operator asks for.
struct RepeatCount {
    min: u32,
    max: Option<u32>,
}

/// If the last of `parts` is one character, puts its bytes in its place. A repetition then takes
/// only the last byte, as it does in flex.
fn split_last_character(parts: &mut Vec<Pattern>) {
    if let Some(Pattern::Set(set)) = parts.last()
        && let [(first, last)] = set[..]
        && first == last
    {
        parts.pop();
        parts.extend(bytes_of(first).into_iter().map(|byte| Pattern::of_bytes([byte])));
    }
}

impl PatternReader<'_, '_> {
    /// Reads atoms and their repetition operators, up to a `|`, a `)`, a `/` or the end.
    pub(super) fn sequence(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let mut parts = Vec::new();
        let mut stacked_repeats = 0;
        // Whether the last part is a character with no brackets or quotes round it.
        let mut ends_with_character = false;
        loop {
            self.skip_to_next(flags)?;
            let from = self.rest;
            if ends_pattern(from) || from.starts_with(['|', ')', '/']) {
                break;
            }
            let Some(RepeatCount { min, max }) = self.repeat_count()? else {
                parts.push(self.atom(flags)?);
                ends_with_character = !from.starts_with(['(', '{', '[', '"']);
                // A POSIX count wraps all that is before it, so those stack up across atoms.
                if !self.context.posix_counts {
                    stacked_repeats = 0;
                }
                continue;
            };

            // The operator applies to the last part, which for a POSIX count is the whole sequence.
            let is_posix_count = self.context.posix_counts && from.starts_with('{');
            if is_posix_count && !parts.is_empty() {
                parts = vec![Pattern::Sequence(parts)];
            } else if ends_with_character {
                split_last_character(&mut parts);
            }
            let Some(inner) = parts.pop() else {
                return Err(self.error(from, "there is nothing to repeat"));
            };
            if is_posix_count || matches!(inner, Pattern::Repeat { .. }) {
                stacked_repeats += 1;
            }
            if stacked_repeats > MAX_STACKED_REPEATS {
                return Err(self.error(from, "there are too many repetitions in a row"));
            }
            parts.push(Pattern::Repeat { inner: Box::new(inner), min, max, lazy: false });
        }
        match parts.len() {
            0 => Err(self.error(self.rest, "something to match is missing here")),
            1 => Ok(parts.remove(0)),
            _ => Ok(Pattern::Sequence(parts)),
        }
    }

    /// Reads a repetition operator if one is next: `*`, `+`, `?`, `{2}`, `{2,}` or `{2,5}`.
    fn repeat_count(&mut self) -> Result<Option<RepeatCount>, Diagnostic> {
        let count = match self.rest.as_bytes() {
            [b'*', ..] => RepeatCount { min: 0, max: None },
            [b'+', ..] => RepeatCount { min: 1, max: None },
            [b'?', ..] => RepeatCount { min: 0, max: Some(1) },
            [b'{', b'0'..=b'9', ..] => return self.braced_count().map(Some),
            _ => return Ok(None),
        };
        self.rest = &self.rest[1..];
        Ok(Some(count))
    }

    fn braced_count(&mut self) -> Result<RepeatCount, Diagnostic> {
        let from = self.rest;
        let end = from.find('}').unwrap_or(from.len());
        let inside = &from[1..end];
        self.rest = &from[end..];
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let count = match (min.parse(), max.parse()) {
            (Ok(min), Ok(max)) if min <= max => Some(RepeatCount { min, max: Some(max) }),
            (Ok(min), _) if max.is_empty() => Some(RepeatCount { min, max: None }),
            _ => None,
        };
        if let Some(count) = count
            && self.eat("}")
        {
            return Ok(count);
        }
        Err(self.error(from, "a count is `{2}`, `{2,}` or `{2,5}`"))
    }
}
