//! Checking the indentation of a line against the construct that the parser puts it in.
//!
//! A parser accepts a missing `end` in many places, but the indentation shows which was meant. Each
//! token on a trial stack records the indentation of its line. When a token starts a line, its own
//! indentation is compared with that of the nearest token below it on the stack, its [`Anchor`]:
//!
//! ```text
//! line         nearest token below   fault
//! if x then    none                  none
//!   f()        `then`, in column 0   none
//! g()          `then`, in column 0   NotIndented: the line is in the `if`, but level with it
//! ```
//!
//! Inserting `end` before `g` removes the fault, and inserting it after `g()` does not.

use std::ops::{Add, Index};

use super::Shifted;
use super::roles::Role;
use super::weights::Feature;

/// The distance between tab stops, in columns.
const TAB_WIDTH: u16 = 4;
/// The largest step of indentation that is recognised, in columns.
const MAX_STEP: u16 = 8;

/// The number of columns of white space that `line` starts with. At most 1000 characters count.
pub fn indentation(line: &str) -> u16 {
    let mut column = 0;
    for byte in line.bytes().take(1000) {
        match byte {
            b' ' => column += 1,
            b'\t' => column += TAB_WIDTH - column % TAB_WIDTH,
            _ => break,
        }
    }
    column
}

/// The commonest increase in indentation from one line of `text` to the next. A tie goes to the
/// width of a tab, or else to the larger step.
pub fn commonest_step(text: &str) -> u16 {
    let mut occurrences = [0u32; MAX_STEP as usize + 1];
    let mut previous = 0;
    for line in text.lines().filter(|line| !line.trim().is_empty()).take(10_000) {
        let indent = indentation(line);
        let step = indent.saturating_sub(previous);
        if step <= MAX_STEP {
            occurrences[usize::from(step)] += 1;
        }
        previous = indent;
    }
    (1..=MAX_STEP)
        .max_by_key(|&step| (occurrences[usize::from(step)], step == TAB_WIDTH))
        .expect("the range of steps is not empty")
}

/// The indentation of the innermost open construct, against which a new line is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// No construct is open, so a line belongs at the left margin.
    Margin,
    /// The construct's latest token is on a line with this indentation.
    Line(u16),
    /// The indentation was not recorded, as for a construct opened before the editable tokens.
    Unknown,
}

/// A way in which a line's indentation disagrees with the construct that the parser puts it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndentFault {
    /// The line is indented less than the construct.
    Outdented,
    /// The line begins an item inside the construct, but is level with the construct.
    NotIndented,
    /// The line begins an item inside the construct, but is indented by more than one step.
    OverIndented,
    /// The line starts with a keyword or bracket that continues or ends the construct, such as
    /// `else` or `}`, but is indented more than the construct.
    Misaligned,
    /// The line is indented, though no construct is open.
    IndentedAtTopLevel,
}

impl IndentFault {
    pub const ALL: [Self; 5] = [
        Self::Outdented,
        Self::NotIndented,
        Self::OverIndented,
        Self::Misaligned,
        Self::IndentedAtTopLevel,
    ];

    /// The fault of a line with the indentation `indent`, if it has one. `role` and `shifted`
    /// describe the line's first token, and the file indents each block by `indent_step` columns.
    pub fn of(indent: u16, role: Role, shifted: Shifted, indent_step: u16) -> Option<Self> {
        let anchor = match shifted.anchor {
            Anchor::Unknown => return None,
            Anchor::Margin if shifted.begins_construct && indent > 0 => {
                return Some(Self::IndentedAtTopLevel);
            }
            Anchor::Margin => return None,
            Anchor::Line(anchor) => anchor,
        };
        if indent < anchor {
            Some(Self::Outdented)
        } else if !shifted.begins_construct {
            (indent > anchor && role.may_stand_alone()).then_some(Self::Misaligned)
        } else if indent == anchor && !role.is_opening_bracket() {
            // An opening bracket is exempt, because many styles put `{` level with its `if`.
            Some(Self::NotIndented)
        } else if indent - anchor > indent_step {
            Some(Self::OverIndented)
        } else {
            None
        }
    }

    /// The feature that counts the lines with this fault.
    pub fn feature(self) -> Feature {
        match self {
            Self::Outdented => Feature::Outdented,
            Self::NotIndented => Feature::NotIndented,
            Self::OverIndented => Feature::OverIndented,
            Self::Misaligned => Feature::Misaligned,
            Self::IndentedAtTopLevel => Feature::IndentedAtTopLevel,
        }
    }
}

/// The number of lines with each [`IndentFault`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IndentFaults([u16; IndentFault::ALL.len()]);

impl IndentFaults {
    /// Counts one more line with `fault`.
    #[inline]
    pub fn record(&mut self, fault: IndentFault) {
        self.0[fault as usize] += 1;
    }

    /// The smaller of the two counts, for each fault.
    pub fn min_each(self, other: Self) -> Self {
        Self(std::array::from_fn(|fault| self.0[fault].min(other.0[fault])))
    }

    /// Whether there are more faults than in `earlier`, of a kind that suggests a block that begins
    /// or ends in the wrong place. Every kind but `OverIndented` does.
    pub fn suggest_misplaced_block(self, earlier: Self) -> bool {
        IndentFault::ALL
            .into_iter()
            .any(|fault| fault != IndentFault::OverIndented && self[fault] > earlier[fault])
    }
}

impl Index<IndentFault> for IndentFaults {
    type Output = u16;

    fn index(&self, fault: IndentFault) -> &u16 {
        &self.0[fault as usize]
    }
}

impl Add for IndentFaults {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|fault| self.0[fault].saturating_add(other.0[fault])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_is_the_commonest_increase_in_indentation() {
        assert_eq!(commonest_step("a\n   b\n      c\n\nd\n  e"), 3);
        assert_eq!(commonest_step("a b c"), TAB_WIDTH);
    }
}
