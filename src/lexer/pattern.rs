//! Token patterns, and what can be told from them without an automaton.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::bytes::FIRST_RAW;
use super::case::cases;

pub const MAX_NESTING: u32 = 250;

/// A pattern with more texts than this is a kind of token, and no longer a list of keywords.
const FEW_TEXTS: usize = 8;

/// Sorted, disjoint, inclusive ranges.
pub type CharSet = Vec<(char, char)>;

/// A class of a `.scan` file.
#[derive(Debug, PartialEq, Eq)]
pub struct NamedClass {
    pub name: String,
    pub set: CharSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Set(CharSet),
    /// A dropped character is matched, and left out of the token's text.
    Class {
        class: Arc<NamedClass>,
        is_dropped: bool,
    },
    /// The priority dot: a marker that reaches it drops the other items of its state.
    Dot,
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        inner: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        lazy: bool,
    },
}

impl Pattern {
    pub fn literal(text: &str) -> Self {
        Pattern::Sequence(text.chars().map(|c| Pattern::Set(vec![(c, c)])).collect())
    }

    /// The same, with each letter of a small set in either case.
    pub fn in_any_case(&self) -> Self {
        let all = |parts: &[Pattern]| parts.iter().map(Self::in_any_case).collect();
        match self {
            Pattern::Set(set) if letters(set).is_some() => {
                Pattern::Set(set_of(set.iter().flat_map(|&(a, b)| a..=b).flat_map(cases)))
            }
            Pattern::Class { class, is_dropped } => {
                match Self::Set(class.set.clone()).in_any_case() {
                    Pattern::Set(set) if set != class.set => {
                        let class = Arc::new(NamedClass { name: class.name.clone(), set });
                        Pattern::Class { class, is_dropped: *is_dropped }
                    }
                    _ => self.clone(),
                }
            }
            Pattern::Sequence(parts) => Pattern::Sequence(all(parts)),
            Pattern::Choice(parts) => Pattern::Choice(all(parts)),
            &Pattern::Repeat { ref inner, min, max, lazy } => {
                Pattern::Repeat { inner: Box::new(inner.in_any_case()), min, max, lazy }
            }
            Pattern::Set(_) | Pattern::Dot => self.clone(),
        }
    }

    pub fn class(class: &ClassUnicode) -> Self {
        Pattern::Set(class.iter().map(|range| (range.start(), range.end())).collect())
    }

    pub fn any_character() -> Self {
        Pattern::Set(vec![('\0', char::MAX)])
    }

    /// All the texts that the pattern matches, if they are few. A letter that may be in either case
    /// counts once, in lower case.
    pub fn texts(&self) -> Option<Vec<String>> {
        let few = |texts: Vec<String>| (texts.len() <= FEW_TEXTS).then_some(texts);
        let of_set = |set| few(letters(set)?.into_iter().map(String::from).collect());
        match self {
            Pattern::Set(set) => of_set(set),
            Pattern::Class { class, .. } => of_set(&class.set),
            Pattern::Dot => Some(vec![String::new()]),
            Pattern::Sequence(parts) => {
                parts.iter().try_fold(vec![String::new()], |mut all, part| {
                    match &part.texts()?[..] {
                        [only] => all.iter_mut().for_each(|text| text.push_str(only)),
                        ends => {
                            let ended = |text| ends.iter().map(move |end| format!("{text}{end}"));
                            all = all.iter().flat_map(ended).collect();
                        }
                    }
                    few(all)
                })
            }
            Pattern::Choice(parts) => {
                parts.iter().try_fold(Vec::new(), |all, part| few([all, part.texts()?].concat()))
            }
            Pattern::Repeat { inner, min: 0, max: Some(1), .. } => {
                few([inner.texts()?, vec![String::new()]].concat())
            }
            Pattern::Repeat { .. } => None,
        }
    }

    /// The only text that the pattern matches, case apart, if there is just one.
    pub fn fixed_text(&self) -> Option<String> {
        <[String; 1]>::try_from(self.texts()?).ok().map(|[text]| text)
    }

    /// The number of characters in the shortest match.
    pub fn min_length(&self) -> usize {
        match self {
            Pattern::Set(_) | Pattern::Class { .. } => 1,
            Pattern::Dot => 0,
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

    /// The ASCII characters that a match can start with, one bit for each.
    pub fn first_ascii(&self) -> u128 {
        self.first_and_empty().0
    }

    fn first_and_empty(&self) -> (u128, bool) {
        let of_set = |set: &CharSet| {
            let members = set.iter().flat_map(|&(first, last)| first..=last.min('\x7F'));
            (members.fold(0, |bits, c| bits | 1 << c as u32), false)
        };
        match self {
            Pattern::Set(set) => of_set(set),
            Pattern::Class { class, .. } => of_set(&class.set),
            Pattern::Dot => (0, true),
            Pattern::Sequence(parts) => parts.iter().fold((0, true), |(bits, empty), part| {
                let (more, also_empty) = if empty { part.first_and_empty() } else { (0, false) };
                (bits | more, also_empty)
            }),
            Pattern::Choice(parts) => (parts.iter().map(Self::first_and_empty))
                .fold((0, false), |(bits, empty), part| (bits | part.0, empty || part.1)),
            Pattern::Repeat { inner, min, .. } => {
                let (bits, empty) = inner.first_and_empty();
                (bits, empty || *min == 0)
            }
        }
    }
}

pub fn set_of(characters: impl IntoIterator<Item = char>) -> CharSet {
    let class = ClassUnicode::new(characters.into_iter().map(|c| ClassUnicodeRange::new(c, c)));
    class.iter().map(|range| (range.start(), range.end())).collect()
}

/// A member that stands well for a set: a letter or a digit, or else one that can be seen.
pub fn sample(set: &CharSet) -> Option<char> {
    let members = || set.iter().flat_map(|&(first, last)| first..=last).take(128);
    let ranks = [char::is_ascii_lowercase, char::is_ascii_alphanumeric, char::is_ascii_graphic];
    ranks
        .iter()
        .find_map(|is| members().find(is))
        .or(members().find(|&c| c == ' '))
        .or(members().next())
}

/// The members of a small set, with the cases of a letter as one.
fn letters(set: &CharSet) -> Option<Vec<char>> {
    let members: Vec<char> =
        set.iter().flat_map(|&(first, last)| first..=last).take(2 * FEW_TEXTS + 1).collect();
    if members.len() > 2 * FEW_TEXTS || members.last().is_some_and(|&last| last >= FIRST_RAW) {
        return None;
    }
    // Through upper case, so that the long s and the final sigma join their letters.
    let folded = |c: char| c.to_uppercase().flat_map(char::to_lowercase);
    let mut letters: Vec<char> = Vec::new();
    for c in members {
        match letters.iter_mut().find(|letter| folded(**letter).eq(folded(c))) {
            Some(letter) if !letter.is_lowercase() => *letter = c,
            Some(_) => {}
            None => letters.push(c),
        }
    }
    Some(letters)
}
