//! Characters, sets of them and the DFA's classes, as people read them.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::engine::Language;
use crate::lexer::{CharSet, ClassId};
use crate::report::Glyphs;
use crate::text::display::clip;

/// A set lists so many of its ranges outside ASCII.
const FOREIGN_RANGES: usize = 3;
const LABEL_COLUMNS: usize = 16;

#[derive(Clone, Copy)]
pub struct CharFormat {
    pub glyphs: &'static Glyphs,
    pub reads_bytes: bool,
}

impl CharFormat {
    /// With a backslash before it, if it is one of `special`.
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

    /// In brackets, unless it is one character that can be seen.
    pub fn set(&self, set: &[(char, char)], special: &str) -> String {
        let ranges = set.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last));
        let mut class = ClassUnicode::new(ranges);
        let top = if self.reads_bytes { '\u{FF}' } else { char::MAX };
        let is_negated = set.iter().any(|range| range.1 == top);
        if is_negated {
            class.negate();
            class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', top)]));
        }
        match class.ranges() {
            [] if is_negated => return "[any]".to_owned(),
            [only] if !is_negated && only.len() == 1 && only.start() != ' ' => {
                return self.character(only.start(), special);
            }
            _ => {}
        }
        let shown = class.iter().filter(|range| range.start().is_ascii()).count() + FOREIGN_RANGES;
        let mut text = if is_negated { "[^" } else { "[" }.to_owned();
        for range in class.iter().take(shown) {
            text += &self.character(range.start(), r"\]^-");
            text += if range.len() > 2 { "-" } else { "" };
            text.extend((range.len() > 1).then(|| self.character(range.end(), r"\]^-")));
        }
        text + if class.ranges().len() > shown { self.glyphs.ellipsis } else { "" } + "]"
    }
}

fn is_legible(c: char) -> bool {
    use unicode_width::UnicodeWidthChar;
    let is_mark = c.width().is_none_or(|width| width == 0) || crate::text::display::is_invisible(c);
    !is_mark && !c.is_whitespace() && (c.is_alphanumeric() || c < '\u{3000}')
}

pub struct ClassNames {
    pub char_format: CharFormat,
    pub members: Vec<CharSet>,
    pub labels: Vec<String>,
    /// Whether the classes are those of a `.scan` file, which names them.
    are_named: bool,
}

impl ClassNames {
    pub fn new(language: &Language, glyphs: &'static Glyphs) -> Self {
        let (dfa, definitions) = (&language.lexer.dfa, &language.tokens);
        let char_format = CharFormat { glyphs, reads_bytes: dfa.classes.reads_bytes };
        let members = dfa.classes.members();
        let spelt = |set: &CharSet| match set
            .iter()
            .flat_map(|&(first, last)| first..=last)
            .all(char::is_whitespace)
        {
            true if set.iter().any(|it| it.0 == ' ') => "space".to_owned(),
            _ => clip(&char_format.set(set, ""), LABEL_COLUMNS, glyphs.ellipsis),
        };
        let mut labels: Vec<String> = members.iter().map(spelt).collect();
        // A simple class is split where a fixed terminal's own rule names one of its characters.
        for simple in
            definitions.classes.iter().filter(|it| !is_one(&it.set) || it.name.chars().count() > 1)
        {
            let parts = dfa.classes.within(&simple.set);
            let wide: Vec<ClassId> =
                parts.iter().copied().filter(|&it| !is_one(&members[it])).collect();
            match (&parts[..], &wide[..]) {
                (&[whole], _) => labels[whole].clone_from(&simple.name),
                (_, &[rest]) => labels[rest] = format!("other {}", simple.name),
                _ => {}
            }
        }
        let are_named = definitions.are_of_classes();
        let rest = dfa.classes.of(if char_format.reads_bytes { '\u{FF}' } else { char::MAX });
        let is_read = dfa.rows().any(|state| dfa.next(state, rest) != crate::lexer::DfaState::DEAD);
        labels[rest] = if are_named && !is_read { "forbidden" } else { "other" }.to_owned();
        Self { char_format, members, labels, are_named }
    }

    pub fn ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.members.len()).map(ClassId::new)
    }

    pub fn characters(&self, class: ClassId) -> String {
        self.char_format.set(&self.members[class], "")
    }

    pub fn is_forbidden(&self, class: ClassId) -> bool {
        self.are_named
            && self.members[class].last().is_some_and(|it| it.1 == char::MAX)
            && self.labels[class] == "forbidden"
    }

    /// Several classes: their names or, where they have none, all their characters as one set.
    pub fn union(&self, classes: &[ClassId]) -> String {
        if self.are_named {
            let label = |it: ClassId| self.labels[it].as_str();
            let is_absent =
                |it: &ClassId| classes.binary_search(it).is_err() && !self.is_forbidden(*it);
            let absent: Vec<&str> = self.ids().filter(is_absent).map(label).collect();
            return match absent.len() * 3 < classes.len()
                && !classes.iter().any(|&it| label(it) == "other")
            {
                true => [&["ANY"], &absent[..]].concat().join(" - "),
                false => classes.iter().copied().map(label).collect::<Vec<_>>().join(" "),
            };
        }
        let ranges: CharSet = classes.iter().flat_map(|&it| &self.members[it]).copied().collect();
        self.char_format.set(&ranges, "")
    }

    /// The character that best stands for a class.
    pub fn sample(&self, class: ClassId) -> char {
        crate::lexer::sample(&self.members[class]).unwrap_or(char::REPLACEMENT_CHARACTER)
    }
}

fn is_one(set: &CharSet) -> bool {
    matches!(set[..], [(first, last)] if first == last)
}
