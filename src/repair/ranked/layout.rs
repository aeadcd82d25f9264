//! The white space between tokens, and the indentation of lines.

use super::Shifted;
use super::roles::Role;

const TAB: u16 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spacing {
    Joined,
    Space,
    /// A new line, indented more than the last one, as much, or less.
    Deeper,
    #[default]
    Level,
    Shallower,
}

impl Spacing {
    pub const COUNT: usize = 5;

    pub fn starts_line(self) -> bool {
        matches!(self, Spacing::Deeper | Spacing::Level | Spacing::Shallower)
    }

    fn between_lines(before: u16, after: u16) -> Self {
        match after.cmp(&before) {
            std::cmp::Ordering::Less => Spacing::Shallower,
            std::cmp::Ordering::Equal => Spacing::Level,
            std::cmp::Ordering::Greater => Spacing::Deeper,
        }
    }
}

/// What comes before a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gap {
    pub spacing: Spacing,
    /// It has spaces that serve nothing, as a lost token leaves: at the end of a line, on a line of
    /// their own, one too many in an indentation, or more than one within a line.
    pub ragged: [bool; 4],
    /// The indentation of the token's line.
    pub indent: u16,
}

impl Gap {
    /// `indent` is that of the line on which `text` starts, and `unit` the file's step of indentation.
    pub fn of(text: &str, indent: u16, unit: u16) -> Self {
        let Some((first, rest)) = text.split_once('\n') else {
            let spacing = if text.is_empty() { Spacing::Joined } else { Spacing::Space };
            let ragged = [false, false, false, text.len() > 1 && text.trim().is_empty()];
            return Self { spacing, ragged, indent };
        };
        let (middle, last) = rest.rsplit_once('\n').unwrap_or(("", rest));
        let is_blank = |line: &str| !line.is_empty() && line.trim_start().is_empty();
        let columns = indentation(last);
        let is_off = unit > 1 && columns % unit == 1;
        let ragged = [is_blank(first), middle.split('\n').any(is_blank), is_off, false];
        Self { ragged, ..Self::line(indent, columns - u16::from(is_off)) }
    }

    pub fn is_ragged(self) -> bool {
        self.ragged.contains(&true)
    }

    pub fn inline(spacing: Spacing, indent: u16) -> Self {
        Self { spacing, ragged: [false; 4], indent }
    }

    pub fn line(before: u16, indent: u16) -> Self {
        Self::inline(Spacing::between_lines(before, indent), indent)
    }

    /// The same, after a line of this indentation.
    pub fn after(self, indent: u16) -> Self {
        match self.spacing.starts_line() {
            true => Self { ragged: self.ragged, ..Self::line(indent, self.indent) },
            false => Self { indent, ..self },
        }
    }
}

/// The columns of white space that `line` starts with.
pub fn indentation(line: &str) -> u16 {
    let blanks = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).take(1000);
    blanks.fold(
        0,
        |column, byte| if byte == b'\t' { column + TAB - column % TAB } else { column + 1 },
    )
}

/// The commonest rise in indentation from a line to the next.
pub fn unit(text: &str) -> u16 {
    let (mut rises, mut last) = ([0u32; 9], 0);
    for line in text.lines().filter(|line| !line.trim().is_empty()).take(10_000) {
        let indent = indentation(line);
        if let Some(count) = rises.get_mut(usize::from(indent.saturating_sub(last))) {
            *count += 1;
        }
        last = indent;
    }
    (1..9).max_by_key(|&rise| (rises[usize::from(rise)], rise == TAB)).unwrap_or(TAB)
}

/// The indentation of the innermost construct that is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// None is.
    Margin,
    Line(u16),
    /// It was opened before the tokens that are being looked at.
    Unknown,
}

/// How a line's indentation can disagree with the construct that the parser puts it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndentFault {
    /// Left of the construct's own line.
    Outdented,
    /// An item of the construct, level with it.
    NotIndented,
    /// An item, more than one step in.
    OverIndented,
    /// A word or a bracket that goes on with the construct or ends it, but is not level with it.
    Misaligned,
    /// Indented, though nothing is open.
    IndentedAtTopLevel,
}

impl IndentFault {
    pub const COUNT: usize = 5;

    /// For the first token of a line.
    pub fn of(indent: u16, role: Role, shifted: Shifted, unit: u16) -> Option<Self> {
        let anchor = match shifted.anchor {
            Anchor::Unknown => return None,
            Anchor::Margin => {
                return (shifted.begins && indent > 0).then_some(IndentFault::IndentedAtTopLevel);
            }
            Anchor::Line(anchor) => anchor,
        };
        let opens = role.bracket.is_some_and(|(_, depth)| depth > 0);
        match (indent.checked_sub(anchor), shifted.begins) {
            (None, _) => Some(IndentFault::Outdented),
            (Some(0), true) if !opens => Some(IndentFault::NotIndented),
            (Some(rise), true) if rise > unit => Some(IndentFault::OverIndented),
            (Some(1..), false) if role.may_stand_alone() => Some(IndentFault::Misaligned),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_knows_the_trace_of_a_lost_token() {
        assert_eq!(Gap::of("  ", 8, 4).ragged, [false, false, false, true]);
        assert_eq!(Gap::of(" -- note\n\n\t  ", 2, 2), Gap::inline(Spacing::Deeper, 6));
        assert_eq!(Gap::of(" \n", 0, 4).ragged, [true, false, false, false]);
        assert_eq!(Gap::of("\n    \n", 4, 4).ragged, [false, true, false, false]);
        let off = Gap::of("\n     ", 4, 4);
        assert_eq!(
            (off.spacing, off.indent, off.ragged),
            (Spacing::Level, 4, [false, false, true, false])
        );
    }

    #[test]
    fn the_unit_is_the_commonest_rise() {
        assert_eq!(unit("a\n   b\n      c\n\nd\n  e"), 3);
        assert_eq!(unit("a b c"), TAB);
    }
}
