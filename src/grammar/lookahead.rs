//! Strings of up to k terminals, sets of them, and the limit on how many a construction may make.
//!
//! A string is *full* if it has k terminals or ends in `$`. Appending to a full string changes
//! nothing. With k = 2:
//!
//! ```text
//! {ε, a, b c} followed by {x y, $}   is   {x y, $, a x, a $, b c}
//! ```

use std::cell::Cell;

use super::{Grammar, TerminalId};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Progress, WorkError};

/// The longest lookahead. A string of this length fills a `u128`.
pub const MAX_K: usize = 8;

/// The width of one terminal's code.
const BITS: usize = 16;
/// The code of `$`, which sorts last, as it does among a table's columns. Any other terminal's code
/// is its number, and the code 0 pads a short string.
const END_CODE: u16 = u16::MAX;

/// A string of at most [`MAX_K`] terminals, in which nothing follows a `$`. The codes are packed
/// from the most significant end, so that numeric order is dictionary order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lookahead(u128);

impl Lookahead {
    pub const EMPTY: Self = Self(0);

    /// The string of the first `k` of `terminals`. A `$` ends it early.
    pub fn of(terminals: impl IntoIterator<Item = TerminalId>, k: usize) -> Self {
        terminals.into_iter().take(k).fold(Self::EMPTY, Self::followed_by)
    }

    pub fn single(terminal: TerminalId) -> Self {
        let code = if terminal == TerminalId::END { END_CODE } else { terminal.0 as u16 };
        Self(u128::from(code) << (BITS * (MAX_K - 1)))
    }

    /// This string with `terminal` appended, if there is room.
    pub fn followed_by(self, terminal: TerminalId) -> Self {
        self.concat(Self::single(terminal))
    }

    /// This string followed by `other`, cut to [`MAX_K`] terminals.
    pub fn concat(self, other: Self) -> Self {
        if self.is_full(MAX_K) { self } else { Self(self.0 | (other.0 >> (BITS * self.len()))) }
    }

    pub fn len(self) -> usize {
        MAX_K - self.0.trailing_zeros() as usize / BITS
    }

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    fn get(self, index: usize) -> TerminalId {
        match (self.0 >> (BITS * (MAX_K - 1 - index))) as u16 {
            END_CODE => TerminalId::END,
            code => TerminalId(u32::from(code)),
        }
    }

    pub fn terminals(self) -> impl DoubleEndedIterator<Item = TerminalId> {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub fn split_first(self) -> Option<(TerminalId, Self)> {
        (!self.is_empty()).then(|| (self.get(0), Self(self.0 << BITS)))
    }

    /// The first `length` terminals, or the whole string if it is shorter.
    pub fn prefix(self, length: usize) -> Self {
        // With `length` at `MAX_K` the shift overflows, and no bits are dropped.
        let dropped_bits = u128::MAX.checked_shr((BITS * length) as u32).unwrap_or(0);
        Self(self.0 & !dropped_bits)
    }

    /// Whether the string has `k` terminals or ends in `$`, so that it cannot grow.
    pub fn is_full(self, k: usize) -> bool {
        self.len() >= k || self.terminals().next_back() == Some(TerminalId::END)
    }

    pub fn common_prefix_len(self, other: Self) -> usize {
        ((self.0 ^ other.0).leading_zeros() as usize / BITS).min(self.len())
    }
}

/// A set of lookahead strings, kept as a sorted vector.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct LookaheadSet(Vec<Lookahead>);

impl LookaheadSet {
    /// The set that holds just `string`.
    pub fn only(string: Lookahead) -> Self {
        Self(vec![string])
    }

    pub fn strings(&self) -> &[Lookahead] {
        &self.0
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, string: Lookahead) -> bool {
        self.0.binary_search(&string).is_ok()
    }

    /// Whether every string of the set is full.
    pub fn is_full(&self, k: usize) -> bool {
        self.0.iter().all(|string| string.is_full(k))
    }

    pub fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).copied().collect()
    }

    /// The non-empty strings, grouped by their first terminal.
    pub fn by_first(&self) -> impl Iterator<Item = (TerminalId, &[Lookahead])> {
        let mut rest = self.0.strip_prefix(&[Lookahead::EMPTY]).unwrap_or(&self.0);
        std::iter::from_fn(move || {
            let first = rest.first()?.prefix(1);
            let group_len = rest.partition_point(|string| string.prefix(1) == first);
            let (group, later) = rest.split_at(group_len);
            rest = later;
            Some((first.get(0), group))
        })
    }
}

impl FromIterator<Lookahead> for LookaheadSet {
    fn from_iter<I: IntoIterator<Item = Lookahead>>(strings: I) -> Self {
        let mut strings = Vec::from_iter(strings);
        // The strings come in long sorted runs, which the stable sort merges quickly.
        strings.sort();
        strings.dedup();
        strings.shrink_to_fit();
        Self(strings)
    }
}

/// The most strings that one construction may keep, which bounds its memory.
const MAX_KEPT: usize = 10_000_000;
/// The most strings that one construction may handle on the way, which bounds its time.
const MAX_WORK: usize = 100_000_000;

/// The value of k for one construction, and the count of its strings against the limits. Limits are
/// needed because a set can grow as the number of terminals to the power k.
pub struct LookaheadBudget<'a> {
    pub k: usize,
    kept: Cell<usize>,
    work: Cell<usize>,
    progress: &'a Progress,
}

impl<'a> LookaheadBudget<'a> {
    /// Fails if the grammar has more terminals than a [`Lookahead`] has codes.
    pub fn new(grammar: &Grammar, k: usize, progress: &'a Progress) -> Result<Self, WorkError> {
        if grammar.terminals.len() > usize::from(END_CODE) {
            let limit = thousands(usize::from(END_CODE) - 2);
            return Err(Diagnostic::error(format!(
                "sets of lookahead strings are limited to grammars of {limit} terminals"
            ))
            .into());
        }
        Ok(Self { k, kept: Cell::new(0), work: Cell::new(0), progress })
    }

    /// Counts strings that stay in memory. Fails past the limit, or if the work was cancelled.
    pub fn count_kept(&self, strings: usize) -> Result<(), WorkError> {
        self.count(&self.kept, strings, MAX_KEPT, "in all")
    }

    /// Counts strings that are handled. Fails past the limit, or if the work was cancelled.
    pub fn count_work(&self, strings: usize) -> Result<(), WorkError> {
        self.count(&self.work, strings, MAX_WORK, "of work")
    }

    fn count(
        &self,
        total: &Cell<usize>,
        more: usize,
        limit: usize,
        limit_name: &str,
    ) -> Result<(), WorkError> {
        total.set(total.get().saturating_add(more));
        if total.get() <= limit {
            return Ok(self.progress.poll()?);
        }
        let k = self.k;
        let limit = thousands(limit);
        let error = Diagnostic::error(format!(
            "the lookahead sets for k = {k} are past the limit of {limit} strings {limit_name}"
        ));
        Err(if k > 1 { error.hint("use a smaller `-k`").into() } else { error.into() })
    }

    /// Each string of `left` followed by each string of `right`, cut to k terminals. The full
    /// strings of `left` are in the result even if `right` is empty.
    pub fn concat(
        &self,
        left: &LookaheadSet,
        right: &LookaheadSet,
    ) -> Result<LookaheadSet, WorkError> {
        // A string of n terminals has room for k - n more, so `right` is cut once for each n. That
        // also gives the size of the result, which is checked before the result is made.
        let mut suffixes_by_len: [Option<Vec<Lookahead>>; MAX_K] = Default::default();
        let mut size = left.len();
        for string in left.0.iter().filter(|it| !it.is_full(self.k)) {
            let length = string.len();
            let suffixes = suffixes_by_len[length].get_or_insert_with(|| {
                let mut cut: Vec<_> = right.0.iter().map(|it| it.prefix(self.k - length)).collect();
                size += cut.len();
                cut.dedup();
                cut
            });
            size += suffixes.len();
        }
        self.count_work(size)?;
        // The caller counts what it keeps, but a result too large to keep is refused at once.
        if size > MAX_KEPT {
            self.count_kept(size)?;
        }

        let mut strings = Vec::new();
        for &string in &left.0 {
            if string.is_full(self.k) {
                strings.push(string);
            } else {
                let suffixes =
                    suffixes_by_len[string.len()].as_ref().expect("cut in the first pass");
                strings.extend(suffixes.iter().map(|&suffix| string.concat(suffix)));
            }
        }
        Ok(LookaheadSet::from_iter(strings))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn string(terminals: &[u32]) -> Lookahead {
        Lookahead::of(terminals.iter().copied().map(TerminalId), MAX_K)
    }

    #[test]
    fn strings_sort_as_in_a_dictionary_with_the_end_last() {
        let strings = [&[][..], &[2], &[2, 2, 9], &[2, 3], &[2, 0], &[256], &[0]].map(string);
        assert!(strings.is_sorted());
        assert_eq!(strings.map(Lookahead::len), [0, 1, 3, 2, 2, 1, 1]);
    }

    #[test]
    fn a_string_ends_at_the_end_of_input_and_at_eight_terminals() {
        assert_eq!(string(&[2, 0, 3]), string(&[2, 0]));
        let long = string(&[2, 3, 4, 5, 6, 7, 8]).concat(string(&[9, 10]));
        assert!(long.terminals().map(|it| it.0).eq(2..10));
        assert_eq!(
            (long.prefix(8), long.prefix(2), long.prefix(0)),
            (long, string(&[2, 3]), string(&[]))
        );
        assert_eq!(
            (long.common_prefix_len(string(&[2, 3, 5])), long.common_prefix_len(long)),
            (2, 8)
        );
    }
}
