//! Character classes: the characters that no pattern tells apart share one column of the DFA.

use rustc_hash::FxHashMap;

use super::pattern::CharSet;
use crate::util::index::index_type;

index_type!(
    /// A character class.
    ClassId
);

#[derive(Debug)]
pub struct Classes {
    /// The first code point of each interval; the intervals cover Unicode.
    starts: Vec<u32>,
    of_interval: Vec<ClassId>,
    of_byte: [ClassId; 256],
    /// Whether each byte of the text is read as a character of its own.
    pub reads_bytes: bool,
    count: usize,
}

impl Classes {
    /// Starts with one class, and lets each set split the classes that it overlaps.
    pub fn new(sets: &[&CharSet], reads_bytes: bool) -> Self {
        let bounds = sets
            .iter()
            .copied()
            .flatten()
            .flat_map(|&(first, last)| [first as u32, last as u32 + 1]);
        let mut starts: Vec<u32> = bounds.chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();

        let mut labels = vec![0usize; starts.len()];
        let mut fresh = 0;
        for set in sets {
            let mut inside: FxHashMap<usize, usize> = FxHashMap::default();
            for interval in intervals(&starts, set) {
                labels[interval] = *inside.entry(labels[interval]).or_insert_with(|| {
                    fresh += 1;
                    fresh
                });
            }
        }
        let mut numbers: FxHashMap<usize, ClassId> = FxHashMap::default();
        let number = |label: usize| {
            let next = ClassId::new(numbers.len());
            *numbers.entry(label).or_insert(next)
        };
        let of_interval = labels.into_iter().map(number).collect();
        let mut classes = Self {
            starts,
            of_interval,
            of_byte: [ClassId(0); 256],
            reads_bytes,
            count: numbers.len(),
        };
        classes.of_byte = std::array::from_fn(|code| classes.of(char::from(code as u8)));
        classes
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn of(&self, c: char) -> ClassId {
        self.of_interval[self.starts.partition_point(|&start| start <= c as u32) - 1]
    }

    /// The class and the length of the character at `offset`, if the text goes on there.
    #[inline]
    pub fn at(&self, text: &str, offset: usize) -> Option<(ClassId, usize)> {
        match *text.as_bytes().get(offset)? {
            byte if byte < 0x80 || self.reads_bytes => Some((self.of_byte[usize::from(byte)], 1)),
            _ => text[offset..].chars().next().map(|c| (self.of(c), c.len_utf8())),
        }
    }

    /// The characters of each class. A class of surrogates alone has none.
    pub fn members(&self) -> Vec<CharSet> {
        let mut members = vec![CharSet::new(); self.count];
        let limit = if self.reads_bytes { 0x100 } else { char::MAX as u32 + 1 };
        for (index, &start) in self.starts.iter().enumerate() {
            let end = self.starts.get(index + 1).map_or(limit, |&next| next.min(limit));
            let mut valid = (start..end).filter_map(char::from_u32);
            if let Some(first) = valid.next() {
                members[self.of_interval[index]].push((first, valid.next_back().unwrap_or(first)));
            }
        }
        members
    }

    /// The classes that make up one of the sets given to [`Classes::new`].
    pub fn within(&self, set: &CharSet) -> Vec<ClassId> {
        let mut classes: Vec<ClassId> =
            intervals(&self.starts, set).map(|interval| self.of_interval[interval]).collect();
        classes.sort_unstable();
        classes.dedup();
        classes
    }
}

fn intervals(starts: &[u32], set: &CharSet) -> impl Iterator<Item = usize> {
    let index = |code: u32| starts.partition_point(|&start| start < code);
    set.iter().flat_map(move |&(first, last)| index(first as u32)..index(last as u32 + 1))
}
