//! Characters, sets of them and the DFA's classes, as people read them.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use unicode_width::UnicodeWidthChar;

use crate::engine::Language;
use crate::lexer::{CharSet, ClassId, DfaState};
use crate::report::Glyphs;
use crate::text::display::{clip, is_invisible};

/// The most ranges outside ASCII that a set lists.
const MAX_NON_ASCII_RANGES: usize = 3;
/// The width to which the label of an unnamed class is clipped.
const LABEL_COLUMNS: usize = 16;

/// Writes characters and sets of them as a regular expression would.
#[derive(Clone, Copy)]
pub struct CharFormat {
    pub glyphs: &'static Glyphs,
    /// Whether the lexer reads bytes, so that a code above 127 is not a Unicode character.
    pub reads_bytes: bool,
}

impl CharFormat {
    /// Writes `c`, as an escape if it is one of `special` or cannot be shown as it is.
    pub fn character(&self, c: char, special: &str) -> String {
        match c {
            '\n' => r"\n".to_owned(),
            '\t' => r"\t".to_owned(),
            '\r' => r"\r".to_owned(),
            c if special.contains(c) => format!("\\{c}"),
            ' '..='~' => c.to_string(),
            c if c.is_ascii() || self.reads_bytes => format!("\\x{:02X}", c as u32),
            c if !self.glyphs.is_ascii && is_legible(c) => c.to_string(),
            c => format!("\\u{{{:X}}}", c as u32),
        }
    }

    /// Writes a set in brackets, unless it is one visible character. A set that holds the greatest
    /// character and the [unnamed](Self::unnamed_char) one is written as a negation.
    pub fn set(&self, set: &[(char, char)], special: &str) -> String {
        let ranges = set.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last));
        let mut class = ClassUnicode::new(ranges);
        let max_char = self.max_char();
        let is_negated =
            set.iter().any(|&(first, last)| (first..=last).contains(&self.unnamed_char()))
                && set.iter().any(|range| range.1 == max_char);
        if is_negated {
            class.negate();
            class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', max_char)]));
        }
        match class.ranges() {
            [] if is_negated => return "[any]".to_owned(),
            [only] if !is_negated && only.len() == 1 && only.start() != ' ' => {
                return self.character(only.start(), special);
            }
            _ => {}
        }
        let shown =
            class.iter().filter(|range| range.start().is_ascii()).count() + MAX_NON_ASCII_RANGES;
        let mut text = if is_negated { "[^" } else { "[" }.to_owned();
        for range in class.iter().take(shown) {
            text += &self.character(range.start(), r"\]^-");
            if range.len() > 2 {
                text.push('-');
            }
            if range.len() > 1 {
                text += &self.character(range.end(), r"\]^-");
            }
        }
        if class.ranges().len() > shown {
            text += self.glyphs.ellipsis;
        }
        text + "]"
    }

    /// A character that only a negation is likely to hold. Among bytes that is not the greatest,
    /// since patterns do name `\xFF`.
    fn unnamed_char(&self) -> char {
        if self.reads_bytes { '\x01' } else { char::MAX }
    }

    fn max_char(&self) -> char {
        if self.reads_bytes { '\u{FF}' } else { char::MAX }
    }
}

/// Whether a character outside ASCII can be recognised when it is printed on its own.
fn is_legible(c: char) -> bool {
    let is_mark = c.width().is_none_or(|width| width == 0) || is_invisible(c);
    !is_mark && !c.is_whitespace() && (c.is_alphanumeric() || c < '\u{3000}')
}

/// The members and the label of each class of characters that the DFA tells apart.
pub struct ClassNames {
    pub char_format: CharFormat,
    pub members: Vec<CharSet>,
    pub labels: Vec<String>,
    /// Whether the classes are those of a `.scan` file, which names them.
    are_named: bool,
}

impl ClassNames {
    pub fn new(language: &Language, glyphs: &'static Glyphs) -> Self {
        let dfa = &language.lexer.dfa;
        let char_format = CharFormat { glyphs, reads_bytes: dfa.classes.reads_bytes };
        let members = dfa.classes.members();
        let default_label = |set: &CharSet| {
            let mut characters = set.iter().flat_map(|&(first, last)| first..=last);
            if characters.all(char::is_whitespace) && set.iter().any(|range| range.0 == ' ') {
                "space".to_owned()
            } else {
                clip(&char_format.set(set, ""), LABEL_COLUMNS, glyphs.ellipsis)
            }
        };
        let mut labels: Vec<String> = members.iter().map(default_label).collect();

        // Use the names that a `.scan` file gives. The DFA splits a named class where the rule of a
        // fixed terminal uses one of its characters; the remainder is then "other NAME".
        for named in &language.tokens.classes {
            if is_single_character(&named.set) && named.name.chars().count() <= 1 {
                continue;
            }
            let parts = dfa.classes.within(&named.set);
            let wide_parts: Vec<ClassId> = parts
                .iter()
                .copied()
                .filter(|&part| !is_single_character(&members[part]))
                .collect();
            match (&parts[..], &wide_parts[..]) {
                (&[whole], _) => labels[whole].clone_from(&named.name),
                (_, &[remainder]) => labels[remainder] = format!("other {}", named.name),
                _ => {}
            }
        }

        // One class holds all those that no pattern names.
        let are_named = language.tokens.is_from_scan_file();
        let rest = dfa.classes.of(char_format.unnamed_char());
        let is_read = dfa.all_states().any(|state| dfa.next(state, rest) != DfaState::DEAD);
        labels[rest] = if are_named && !is_read { "forbidden" } else { "other" }.to_owned();
        Self { char_format, members, labels, are_named }
    }

    pub fn ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.members.len()).map(ClassId::new)
    }

    /// The members of a class, written as a set.
    pub fn characters(&self, class: ClassId) -> String {
        self.char_format.set(&self.members[class], "")
    }

    /// Whether `class` holds the characters that a `.scan` file puts in no class and never reads.
    pub fn is_forbidden(&self, class: ClassId) -> bool {
        self.are_named
            && self.members[class].last().is_some_and(|it| it.1 == char::MAX)
            && self.labels[class] == "forbidden"
    }

    /// Writes a sorted list of classes: by their names or, if they have none, as one set.
    pub fn union(&self, classes: &[ClassId]) -> String {
        if !self.are_named {
            let ranges: CharSet =
                classes.iter().flat_map(|&it| &self.members[it]).copied().collect();
            return self.char_format.set(&ranges, "");
        }
        let label = |class: ClassId| self.labels[class].as_str();
        let is_absent =
            |class: &ClassId| classes.binary_search(class).is_err() && !self.is_forbidden(*class);
        let absent: Vec<&str> = self.ids().filter(is_absent).map(label).collect();
        // A list of nearly all classes is shorter as `ANY - a - b`.
        if absent.len() * 3 < classes.len() && !classes.iter().any(|&it| label(it) == "other") {
            [&["ANY"], &absent[..]].concat().join(" - ")
        } else {
            classes.iter().copied().map(label).collect::<Vec<_>>().join(" ")
        }
    }

    /// The character that best stands for a class.
    pub fn sample(&self, class: ClassId) -> char {
        crate::lexer::sample(&self.members[class]).unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}

fn is_single_character(set: &CharSet) -> bool {
    matches!(set[..], [(first, last)] if first == last)
}
