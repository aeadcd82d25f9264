//! Character classes: the characters that no pattern tells apart share one column of the DFA.
//!
//! A column for each of Unicode's million code points is out of the question. So the code points
//! are first cut into *intervals*, wherever a range of some set begins or ends. Intervals that
//! belong to exactly the same sets then form one class. With the sets `[a-z]` and `[0-9a-f]`:
//!
//! ```text
//! interval      below 0   0-9   between   a-f   g-z   above z
//! in [a-z]                                yes   yes
//! in [0-9a-f]             yes             yes
//! class         0         1     0         2     3     0
//! ```

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::pattern::CharSet;
use crate::text::legacy_byte;
use crate::util::index::index_type;

index_type!(
    /// A character class.
    ClassId
);

/// A partition of all characters into classes.
#[derive(Debug)]
pub struct Classes {
    /// The first code point of each interval, in order. The intervals cover all of Unicode.
    interval_starts: Vec<u32>,
    /// The class of each interval.
    interval_classes: Vec<ClassId>,
    /// The class of each of the first 256 code points, to save searching the intervals.
    byte_classes: [ClassId; 256],
    /// Whether each byte of a text is read as a character of its own. See `bytes.rs`.
    pub reads_bytes: bool,
    /// Whether those bytes are the text's in a legacy encoding, one for each character.
    pub has_single_bytes: bool,
    count: usize,
}

impl Classes {
    /// The fewest classes such that each of `sets` is a union of classes.
    pub fn new(sets: &[&CharSet], reads_bytes: bool) -> Self {
        let mut interval_starts = vec![0];
        for &(first, last) in sets.iter().copied().flatten() {
            interval_starts.extend([first as u32, last as u32 + 1]);
        }
        interval_starts.sort_unstable();
        interval_starts.dedup();
        if reads_bytes {
            interval_starts.retain(|&start| start <= u32::from(u8::MAX));
        }

        // All intervals start with one label. Each set then splits every group that it overlaps, by
        // giving the part inside the set a new label.
        let mut labels = vec![0usize; interval_starts.len()];
        let mut last_label = 0;
        for set in sets {
            let mut new_labels: FxHashMap<usize, usize> = FxHashMap::default();
            for interval in intervals_of(set, &interval_starts) {
                labels[interval] = *new_labels.entry(labels[interval]).or_insert_with(|| {
                    last_label += 1;
                    last_label
                });
            }
        }

        // The labels that are left become the classes, numbered in the order of their characters.
        let mut class_of_label: FxHashMap<usize, ClassId> = FxHashMap::default();
        let mut interval_classes = Vec::with_capacity(labels.len());
        for label in labels {
            let unused = ClassId::new(class_of_label.len());
            interval_classes.push(*class_of_label.entry(label).or_insert(unused));
        }

        let mut classes = Self {
            interval_starts,
            interval_classes,
            byte_classes: [ClassId(0); 256],
            reads_bytes,
            has_single_bytes: false,
            count: class_of_label.len(),
        };
        classes.byte_classes = std::array::from_fn(|code| classes.of(char::from(code as u8)));
        classes
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The class of the character `c`.
    pub fn of(&self, c: char) -> ClassId {
        self.interval_classes[self.interval_starts.partition_point(|&start| start <= c as u32) - 1]
    }

    /// The class of the character at `offset` and its length in bytes, or `None` at the text's end.
    #[inline]
    pub fn at(&self, text: &str, offset: usize) -> Option<(ClassId, usize)> {
        let byte = *text.as_bytes().get(offset)?;
        if byte.is_ascii() || self.splits_characters() {
            Some((self.byte_classes[usize::from(byte)], 1))
        } else {
            text[offset..].chars().next().map(|c| (self.of_whole(c), c.len_utf8()))
        }
    }

    /// Whether a character outside ASCII takes several steps of the DFA.
    #[inline]
    pub fn splits_characters(&self) -> bool {
        self.reads_bytes && !self.has_single_bytes
    }

    /// The bytes that actions see of `text`.
    pub fn bytes_of<'a>(&self, text: &'a str) -> Cow<'a, [u8]> {
        if self.has_single_bytes {
            text.chars().map(legacy_byte).collect()
        } else {
            text.as_bytes().into()
        }
    }

    /// The class of a character of a text, if the DFA does not split it.
    pub fn of_whole(&self, c: char) -> ClassId {
        if self.has_single_bytes {
            self.byte_classes[usize::from(legacy_byte(c))]
        } else {
            self.of(c)
        }
    }

    /// The characters of each class. A class that holds only surrogate code points has none.
    pub fn members(&self) -> Vec<CharSet> {
        let mut members = vec![CharSet::new(); self.count];
        let limit = if self.reads_bytes { 0x100 } else { char::MAX as u32 + 1 };
        for (interval, &start) in self.interval_starts.iter().enumerate() {
            let end = self.interval_starts.get(interval + 1).map_or(limit, |&next| next.min(limit));
            let mut characters = (start..end).filter_map(char::from_u32);
            if let Some(first) = characters.next() {
                let last = characters.next_back().unwrap_or(first);
                members[self.interval_classes[interval]].push((first, last));
            }
        }
        members
    }

    /// The classes that make up `set`, which must be one of those given to [`Classes::new`].
    pub fn within(&self, set: &CharSet) -> Vec<ClassId> {
        let intervals = intervals_of(set, &self.interval_starts);
        let mut classes: Vec<ClassId> = intervals.map(|it| self.interval_classes[it]).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }
}

/// The indices of the intervals that make up `set`.
fn intervals_of(set: &CharSet, interval_starts: &[u32]) -> impl Iterator<Item = usize> {
    let index = |code: u32| interval_starts.partition_point(|&start| start < code);
    set.iter().flat_map(move |&(first, last)| index(first as u32)..index(last as u32 + 1))
}
