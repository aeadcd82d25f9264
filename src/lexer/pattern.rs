//! Token patterns, and the questions about them that need no automaton.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::bytes::FIRST_RAW_BYTE;
use super::case::cases;

/// The deepest nesting that the readers allow, so that recursion cannot overflow the stack.
pub const MAX_NESTING: u32 = 250;

/// A pattern with more texts than this counts as a general token, not as a list of spellings.
const MAX_LISTED_TEXTS: usize = 8;
/// A set is *small* if it has at most this many characters, which allows for two cases of each.
const MAX_SMALL_SET: usize = 2 * MAX_LISTED_TEXTS;

/// A set of characters, as sorted, disjoint, inclusive ranges.
pub type CharSet = Vec<(char, char)>;

/// A character class that a `.scan` file defines.
#[derive(Debug, PartialEq, Eq)]
pub struct NamedClass {
    pub name: String,
    pub set: CharSet,
}

/// A regular expression, in the one form to which every notation is translated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// One character of the set.
    Set(CharSet),
    /// One character of a `.scan` class. If it `is_dropped`, it is left out of the token's text.
    Class { class: Arc<NamedClass>, is_dropped: bool },
    /// The priority dot of a `.scan` file. It matches the empty text, and a marker that reaches it
    /// drops the other items of its state.
    PriorityDot,
    /// Each of the parts in turn. With no parts, it matches the empty text.
    Sequence(Vec<Pattern>),
    /// Any one of the parts.
    Choice(Vec<Pattern>),
    /// From `min` to `max` matches of `inner`. A `lazy` repetition prefers fewer.
    Repeat { inner: Box<Pattern>, min: u32, max: Option<u32>, lazy: bool },
}

impl Pattern {
    /// The pattern that matches exactly `text`.
    pub fn literal(text: &str) -> Self {
        Pattern::Sequence(text.chars().map(|c| Pattern::Set(vec![(c, c)])).collect())
    }

    /// The pattern that matches one character of a class from `regex_syntax`.
    pub fn class(class: &ClassUnicode) -> Self {
        Pattern::Set(ranges_of(class))
    }

    /// A copy of the pattern in which the letters of each small set match in either case.
    pub fn in_any_case(&self) -> Self {
        let convert_all = |parts: &[Pattern]| parts.iter().map(Self::in_any_case).collect();
        match self {
            Pattern::Set(set) => Pattern::Set(with_both_cases(set)),
            Pattern::Class { class, is_dropped } => {
                let set = with_both_cases(&class.set);
                if set == class.set {
                    return self.clone();
                }
                let class = Arc::new(NamedClass { name: class.name.clone(), set });
                Pattern::Class { class, is_dropped: *is_dropped }
            }
            Pattern::PriorityDot => Pattern::PriorityDot,
            Pattern::Sequence(parts) => Pattern::Sequence(convert_all(parts)),
            Pattern::Choice(parts) => Pattern::Choice(convert_all(parts)),
            &Pattern::Repeat { ref inner, min, max, lazy } => {
                Pattern::Repeat { inner: Box::new(inner.in_any_case()), min, max, lazy }
            }
        }
    }

    /// All the texts that the pattern matches, if there are only a few: `<=?` gives `<=` and `<`. A
    /// letter that may be in either case counts once, in lower case.
    pub fn texts(&self) -> Option<Vec<String>> {
        let if_few = |texts: Vec<String>| (texts.len() <= MAX_LISTED_TEXTS).then_some(texts);
        let of_set = |set| if_few(distinct_letters(set)?.into_iter().map(String::from).collect());
        match self {
            Pattern::Set(set) => of_set(set),
            Pattern::Class { class, .. } => of_set(&class.set),
            Pattern::PriorityDot => Some(vec![String::new()]),
            Pattern::Sequence(parts) => {
                let mut texts = vec![String::new()];
                for part in parts {
                    texts = if_few(concatenations(texts, &part.texts()?))?;
                }
                Some(texts)
            }
            Pattern::Choice(parts) => {
                let mut texts = Vec::new();
                for part in parts {
                    texts = if_few([texts, part.texts()?].concat())?;
                }
                Some(texts)
            }
            Pattern::Repeat { inner, min: 0, max: Some(1), .. } => {
                if_few([inner.texts()?, vec![String::new()]].concat())
            }
            Pattern::Repeat { .. } => None,
        }
    }

    /// The text that the pattern matches, if there is just one, apart from differences of case.
    pub fn fixed_text(&self) -> Option<String> {
        let [text] = self.texts()?.try_into().ok()?;
        Some(text)
    }

    /// The number of characters in the shortest match.
    pub fn min_length(&self) -> usize {
        match self {
            Pattern::Set(_) | Pattern::Class { .. } => 1,
            Pattern::PriorityDot => 0,
            Pattern::Sequence(parts) => {
                parts.iter().map(Self::min_length).fold(0, usize::saturating_add)
            }
            Pattern::Choice(parts) => parts.iter().map(Self::min_length).min().unwrap_or(0),
            Pattern::Repeat { inner, min, .. } => inner.min_length().saturating_mul(*min as usize),
        }
    }

    pub fn matches_empty(&self) -> bool {
        self.min_length() == 0
    }

    /// The ASCII characters that a match can start with, as one bit for each.
    pub fn first_ascii(&self) -> u128 {
        self.first_set().ascii
    }

    fn first_set(&self) -> FirstSet {
        match self {
            Pattern::Set(set) => FirstSet::of(set),
            Pattern::Class { class, .. } => FirstSet::of(&class.set),
            Pattern::PriorityDot => FirstSet { ascii: 0, is_nullable: true },
            Pattern::Sequence(parts) => {
                let mut ascii = 0;
                for part in parts.iter().map(Self::first_set) {
                    ascii |= part.ascii;
                    if !part.is_nullable {
                        return FirstSet { ascii, is_nullable: false };
                    }
                }
                FirstSet { ascii, is_nullable: true }
            }
            Pattern::Choice(parts) => {
                let mut first = FirstSet { ascii: 0, is_nullable: false };
                for part in parts.iter().map(Self::first_set) {
                    first.ascii |= part.ascii;
                    first.is_nullable |= part.is_nullable;
                }
                first
            }
            Pattern::Repeat { inner, min, .. } => {
                let mut first = inner.first_set();
                first.is_nullable |= *min == 0;
                first
            }
        }
    }
}

/// How the matches of a pattern can start, like FIRST for a nonterminal.
struct FirstSet {
    /// One bit for each ASCII character that can come first.
    ascii: u128,
    /// Whether the pattern matches the empty text.
    is_nullable: bool,
}

impl FirstSet {
    fn of(set: &CharSet) -> Self {
        let ascii_members = set.iter().flat_map(|&(first, last)| first..=last.min('\x7F'));
        Self { ascii: ascii_members.fold(0, |bits, c| bits | 1 << c as u32), is_nullable: false }
    }
}

/// Each of `prefixes` followed by each of `suffixes`.
fn concatenations(mut prefixes: Vec<String>, suffixes: &[String]) -> Vec<String> {
    // Appending in place keeps a long literal from taking quadratic time.
    if let [suffix] = suffixes {
        for prefix in &mut prefixes {
            prefix.push_str(suffix);
        }
        return prefixes;
    }
    let extensions = |prefix| suffixes.iter().map(move |suffix| format!("{prefix}{suffix}"));
    prefixes.iter().flat_map(extensions).collect()
}

/// The set of `characters`, which may be in any order.
pub fn set_of(characters: impl IntoIterator<Item = char>) -> CharSet {
    ranges_of(&ClassUnicode::new(characters.into_iter().map(|c| ClassUnicodeRange::new(c, c))))
}

fn ranges_of(class: &ClassUnicode) -> CharSet {
    class.iter().map(|range| (range.start(), range.end())).collect()
}

fn members(set: &CharSet) -> impl Iterator<Item = char> {
    set.iter().flat_map(|&(first, last)| first..=last)
}

/// A character to show as an example of `set`. In order of preference, that is a lower case ASCII
/// letter, another letter or a digit, another visible ASCII character, a space, or the first
/// member.
pub fn sample(set: &CharSet) -> Option<char> {
    let preferences: [fn(&char) -> bool; 5] = [
        char::is_ascii_lowercase,
        char::is_ascii_alphanumeric,
        char::is_ascii_graphic,
        |&c| c == ' ',
        |_| true,
    ];
    // The ASCII members are among the first 128.
    preferences.iter().find_map(|is_preferred| members(set).take(128).find(is_preferred))
}

/// `set` with the other case of each letter added, if it is small. A larger set is left as it is.
fn with_both_cases(set: &CharSet) -> CharSet {
    match small_set_members(set) {
        Some(characters) => set_of(characters.into_iter().flat_map(cases)),
        None => set.clone(),
    }
}

/// The members of `set`, if it is small and holds no raw byte.
fn small_set_members(set: &CharSet) -> Option<Vec<char>> {
    let characters: Vec<char> = members(set).take(MAX_SMALL_SET + 1).collect();
    let has_raw_byte = characters.last().is_some_and(|&last| last >= FIRST_RAW_BYTE);
    (characters.len() <= MAX_SMALL_SET && !has_raw_byte).then_some(characters)
}

/// The members of `set`, if it is small. A letter that it has in several cases is listed once, in
/// lower case.
fn distinct_letters(set: &CharSet) -> Option<Vec<char>> {
    // Folding by way of upper case makes the long s equal to s, and the final sigma to sigma.
    let folded = |c: char| c.to_uppercase().flat_map(char::to_lowercase);
    let mut letters: Vec<char> = Vec::new();
    for c in small_set_members(set)? {
        match letters.iter_mut().find(|letter| folded(**letter).eq(folded(c))) {
            Some(letter) if !letter.is_lowercase() => *letter = c,
            Some(_) => {}
            None => letters.push(c),
        }
    }
    Some(letters)
}
