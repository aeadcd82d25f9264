//! A recursive-descent parser for the regular expressions of a `.scan` file.
//!
//! ```text
//! $x         x, zero times or more
//! %x         x, once or more
//! -x         x, which is dropped from the token's text
//! (x | y)    x or y; either may be empty
//! .          ends the token here, even if a longer match is possible
//! ```
//!
//! So `a $ANY b` matches all of `acbcb`, and `a $ANY b .` only `acb`.

use std::sync::Arc;

use super::classes::singleton_class;
use super::name_table::{Definition, NameTable};
use super::statements::{ScanWord, Statement, WordKind};
use crate::lexer::{MAX_NESTING, Pattern};
use crate::text::Diagnostic;
use crate::text::display::thousands;

/// The bound on the size of one file's patterns. Abbreviations are written out in full, so each
/// line can double a pattern.
const MAX_PARTS: usize = 1_000_000;

/// Reads the body of `statement` as a pattern, and adds its size to `total_parts`.
pub fn read(
    statement: &Statement,
    table: &NameTable,
    total_parts: &mut usize,
) -> Result<Pattern, Diagnostic> {
    let mut reader = ScanPatternReader { table, statement, rest: &statement.body, total_parts };
    let pattern = reader.choice(Nesting::default())?;
    // A choice stops only at the end, or at a `)`.
    if let Some(word) = reader.rest.first() {
        let error = Diagnostic::error("this `)` closes nothing").at(word.place.clone());
        return Err(error.hint("the character is written `#)`"));
    }
    Ok(pattern)
}

/// What surrounds a part of a pattern.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: u32,
    /// Whether the part is within the operand of a `-`.
    is_dropped: bool,
}

/// A position in the words of one definition.
struct ScanPatternReader<'a> {
    table: &'a NameTable,
    statement: &'a Statement,
    rest: &'a [ScanWord],
    total_parts: &'a mut usize,
}

fn repeat(inner: Pattern, min: u32) -> Pattern {
    Pattern::Repeat { inner: Box::new(inner), min, max: None, lazy: false }
}

impl ScanPatternReader<'_> {
    fn next_is(&self, operator: char) -> bool {
        self.rest.first().is_some_and(|word| word.kind == WordKind::Operator(operator))
    }

    /// Passes `operator` if it is next.
    fn eat(&mut self, operator: char) -> bool {
        let is_next = self.next_is(operator);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    /// Counts one more part, and returns the nesting within it. Fails past either limit.
    fn descend(&mut self, nesting: Nesting) -> Result<Nesting, Diagnostic> {
        *self.total_parts += 1;
        let message = if nesting.depth >= MAX_NESTING {
            format!("this pattern is nested over {MAX_NESTING} deep")
        } else if *self.total_parts > MAX_PARTS {
            format!("the patterns have over {} parts", thousands(MAX_PARTS))
        } else {
            return Ok(Nesting { depth: nesting.depth + 1, ..nesting });
        };
        let error = Diagnostic::error(message).at(self.statement.place.clone());
        Err(error.hint("each use of an abbreviation counts in full"))
    }

    fn choice(&mut self, nesting: Nesting) -> Result<Pattern, Diagnostic> {
        let mut branches = vec![self.sequence(nesting)?];
        while self.eat('|') {
            branches.push(self.sequence(nesting)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) })
    }

    fn sequence(&mut self, nesting: Nesting) -> Result<Pattern, Diagnostic> {
        let mut parts = Vec::new();
        while let Some(part) = self.part(nesting)? {
            parts.push(part);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) })
    }

    /// Reads one part of a sequence, with its prefix operators. Returns `None` at the end of the
    /// sequence.
    fn part(&mut self, nesting: Nesting) -> Result<Option<Pattern>, Diagnostic> {
        if self.next_is('|') || self.next_is(')') {
            return Ok(None);
        }
        let Some(word) = self.rest.split_off_first() else { return Ok(None) };
        let inside = self.descend(nesting)?;
        let is_dropped = nesting.is_dropped;
        Ok(Some(match word.kind {
            WordKind::Operator('.') => Pattern::PriorityDot,
            WordKind::Operator('(') => self.group(word, inside)?,
            WordKind::Operator('-') => {
                self.operand(word, Nesting { is_dropped: true, ..inside })?
            }
            WordKind::Operator('%') => repeat(self.operand(word, inside)?, 1),
            // The only operator left is `$`.
            WordKind::Operator(_) => repeat(self.operand(word, inside)?, 0),
            WordKind::Character(c) => Pattern::Class { class: singleton_class(c), is_dropped },
            WordKind::Name | WordKind::Members => match self.table.look_up(&word.place)? {
                Definition::Class(class) => Pattern::Class { class: Arc::clone(class), is_dropped },
                Definition::Abbreviation(pattern) => self.expand(pattern, nesting)?,
            },
        }))
    }

    /// Reads the rest of the group that the bracket `opener` starts.
    fn group(&mut self, opener: &ScanWord, nesting: Nesting) -> Result<Pattern, Diagnostic> {
        let pattern = self.choice(nesting)?;
        if !self.eat(')') {
            let error = Diagnostic::error("this `(` is never closed").at(opener.place.clone());
            return Err(error.hint("the characters are written `#(` and `#;`"));
        }
        Ok(pattern)
    }

    /// Reads the operand of a prefix `operator`.
    fn operand(&mut self, operator: &ScanWord, nesting: Nesting) -> Result<Pattern, Diagnostic> {
        if let Some(operand) = self.part(nesting)?
            && operand != Pattern::PriorityDot
        {
            return Ok(operand);
        }
        let sign = operator.place.text();
        let hint = format!(
            "it stands before its operand, as in `{sign}letter`; the character is written `#{sign}`"
        );
        let error = Diagnostic::error(format!("`{sign}` applies to nothing"));
        Err(error.at(operator.place.clone()).hint(hint))
    }

    /// Copies the `pattern` of an abbreviation for one use of it. The copy counts towards the
    /// limits, and all its classes are dropped if the use is.
    fn expand(&mut self, pattern: &Pattern, nesting: Nesting) -> Result<Pattern, Diagnostic> {
        let inside = self.descend(nesting)?;
        let mut expand_all = |parts: &[Pattern]| -> Result<Vec<Pattern>, Diagnostic> {
            parts.iter().map(|part| self.expand(part, inside)).collect()
        };
        Ok(match pattern {
            Pattern::Class { class, is_dropped } => Pattern::Class {
                class: Arc::clone(class),
                is_dropped: *is_dropped || nesting.is_dropped,
            },
            Pattern::Sequence(parts) => Pattern::Sequence(expand_all(parts)?),
            Pattern::Choice(parts) => Pattern::Choice(expand_all(parts)?),
            Pattern::Repeat { inner, min, .. } => repeat(self.expand(inner, inside)?, *min),
            Pattern::Set(_) | Pattern::PriorityDot => pattern.clone(),
        })
    }
}
