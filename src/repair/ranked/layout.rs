//! The white space between two tokens, which is called a gap.

use std::cmp::Ordering;

use super::indent::indentation;

/// The number of kinds of surplus space that [`Gap::surplus`] tells apart.
pub const SURPLUS_KINDS: usize = 4;

/// How a token is set off from the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spacing {
    /// The tokens touch.
    Joined,
    /// The tokens are apart, on the same line.
    Space,
    /// The token starts a line that is indented more than the line before.
    Deeper,
    /// The token starts a line that is indented as much as the line before.
    #[default]
    Level,
    /// The token starts a line that is indented less than the line before.
    Shallower,
}

impl Spacing {
    pub const COUNT: usize = 5;

    pub fn starts_line(self) -> bool {
        matches!(self, Spacing::Deeper | Spacing::Level | Spacing::Shallower)
    }

    fn between_lines(previous_indent: u16, indent: u16) -> Self {
        match indent.cmp(&previous_indent) {
            Ordering::Less => Spacing::Shallower,
            Ordering::Equal => Spacing::Level,
            Ordering::Greater => Spacing::Deeper,
        }
    }
}

/// A summary of the white space and comments before a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gap {
    pub spacing: Spacing,
    /// Whether the gap has spaces that serve no purpose, such as a lost token leaves behind. The
    /// kinds are, in order: spaces at the end of a line, a line of nothing but spaces, one space
    /// too many in an indentation, and more than one space within a line.
    pub surplus: [bool; SURPLUS_KINDS],
    /// The indentation of the token's line, in columns.
    pub indent: u16,
}

impl Gap {
    /// The gap that consists of `text`, which starts on a line with the indentation `line_indent`.
    /// The file indents each block by `indent_step` columns.
    pub fn of(text: &str, line_indent: u16, indent_step: u16) -> Self {
        let Some((first_line, rest)) = text.split_once('\n') else {
            let spacing = if text.is_empty() { Spacing::Joined } else { Spacing::Space };
            let is_wide = text.len() > 1 && text.trim().is_empty();
            return Self { spacing, surplus: [false, false, false, is_wide], indent: line_indent };
        };
        let (middle_lines, last_line) = rest.rsplit_once('\n').unwrap_or(("", rest));
        let is_only_spaces = |line: &str| !line.is_empty() && line.trim_start().is_empty();
        let has_trailing_space = is_only_spaces(first_line);
        let has_line_of_spaces = middle_lines.split('\n').any(is_only_spaces);

        // One column past a multiple of the step is taken for a surplus space, not for indentation.
        let columns = indentation(last_line);
        let is_off_by_one = indent_step > 1 && columns % indent_step == 1;
        let indent = if is_off_by_one { columns - 1 } else { columns };
        let surplus = [has_trailing_space, has_line_of_spaces, is_off_by_one, false];
        Self { surplus, ..Self::new_line(line_indent, indent) }
    }

    /// A gap with no surplus space, before a token on a line with the indentation `indent`.
    pub fn new(spacing: Spacing, indent: u16) -> Self {
        Self { spacing, surplus: [false; SURPLUS_KINDS], indent }
    }

    /// A gap with no surplus space, from the end of one line to the first token of the next.
    pub fn new_line(previous_indent: u16, indent: u16) -> Self {
        Self::new(Spacing::between_lines(previous_indent, indent), indent)
    }

    pub fn has_surplus(self) -> bool {
        self.surplus.contains(&true)
    }

    /// What this gap becomes if the token before it is on a line with the indentation `indent`.
    pub fn after_line(self, indent: u16) -> Self {
        if self.spacing.starts_line() {
            Self { surplus: self.surplus, ..Self::new_line(indent, self.indent) }
        } else {
            Self { indent, ..self }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_records_each_kind_of_surplus_space() {
        assert_eq!(Gap::of("  ", 8, 4).surplus, [false, false, false, true]);
        assert_eq!(Gap::of(" -- note\n\n\t  ", 2, 2), Gap::new(Spacing::Deeper, 6));
        assert_eq!(Gap::of(" \n", 0, 4).surplus, [true, false, false, false]);
        assert_eq!(Gap::of("\n    \n", 4, 4).surplus, [false, true, false, false]);
        let off_by_one = Gap::of("\n     ", 4, 4);
        assert_eq!(
            (off_by_one.spacing, off_by_one.indent, off_by_one.surplus),
            (Spacing::Level, 4, [false, false, true, false])
        );
    }
}
