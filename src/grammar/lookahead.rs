//! Strings of up to k terminals, sets of them, and the bound on how many there may be.

use std::cell::Cell;

use super::{Grammar, TerminalId};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Progress, WorkError};

pub const MAX_K: usize = 8;

const BITS: usize = 16;
/// The code of `$`, which sorts last, as it does among a table's columns.
const END: u16 = u16::MAX;

/// At most [`MAX_K`] terminals, packed from the left so that numeric order is dictionary order.
/// Nothing follows a `$`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lookahead(u128);

impl Lookahead {
    pub const EMPTY: Self = Self(0);

    /// The first `k` terminals, or as far as `$`.
    pub fn of(terminals: impl IntoIterator<Item = TerminalId>, k: usize) -> Self {
        terminals.into_iter().take(k).fold(Self::EMPTY, Self::and)
    }

    pub fn single(terminal: TerminalId) -> Self {
        let code = if terminal == TerminalId::END { END } else { terminal.0 as u16 };
        Self(u128::from(code) << (BITS * (MAX_K - 1)))
    }

    pub fn and(self, terminal: TerminalId) -> Self {
        self.then(Self::single(terminal))
    }

    /// The two in a row, as far as they fit.
    pub fn then(self, other: Self) -> Self {
        if self.is_full(MAX_K) { self } else { Self(self.0 | other.0 >> (BITS * self.len())) }
    }

    pub fn len(self) -> usize {
        MAX_K - self.0.trailing_zeros() as usize / BITS
    }

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    fn get(self, index: usize) -> TerminalId {
        match (self.0 >> (BITS * (MAX_K - 1 - index))) as u16 {
            END => TerminalId::END,
            code => TerminalId(u32::from(code)),
        }
    }

    pub fn terminals(self) -> impl DoubleEndedIterator<Item = TerminalId> {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub fn split_first(self) -> Option<(TerminalId, Self)> {
        (!self.is_empty()).then(|| (self.get(0), Self(self.0 << BITS)))
    }

    pub fn prefix(self, length: usize) -> Self {
        Self(self.0 & !u128::MAX.checked_shr((BITS * length) as u32).unwrap_or(0))
    }

    /// Whether nothing more can be seen with `k` tokens of lookahead.
    pub fn is_full(self, k: usize) -> bool {
        self.len() >= k || self.terminals().next_back() == Some(TerminalId::END)
    }

    /// The length of the prefix that the two share.
    pub fn common_prefix_len(self, other: Self) -> usize {
        ((self.0 ^ other.0).leading_zeros() as usize / BITS).min(self.len())
    }
}

/// Sorted, and without repeats.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct LookaheadSet(Vec<Lookahead>);

impl LookaheadSet {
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

    pub fn is_full(&self, k: usize) -> bool {
        self.0.iter().all(|string| string.is_full(k))
    }

    pub fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).copied().collect()
    }

    /// The strings but the empty one, by their first terminal.
    pub fn by_first(&self) -> impl Iterator<Item = (TerminalId, &[Lookahead])> {
        let mut rest = &self.0[usize::from(self.contains(Lookahead::EMPTY))..];
        std::iter::from_fn(move || {
            let first = rest.first()?.prefix(1);
            let strings = rest.split_off(..rest.partition_point(|it| it.prefix(1) == first))?;
            Some((first.get(0), strings))
        })
    }
}

impl FromIterator<Lookahead> for LookaheadSet {
    fn from_iter<I: IntoIterator<Item = Lookahead>>(strings: I) -> Self {
        let mut strings = Vec::from_iter(strings);
        // They come in long sorted runs, which the stable sort merges.
        strings.sort();
        strings.dedup();
        strings.shrink_to_fit();
        Self(strings)
    }
}

/// Sets grow as the number of terminals to the power k. These bound what one construction keeps, and
/// what it makes on the way.
const MAX_KEPT: usize = 10_000_000;
const MAX_MADE: usize = 100_000_000;

/// The value of k, with a count of the strings made under it.
pub struct LookaheadBudget<'a> {
    pub k: usize,
    kept: Cell<usize>,
    made: Cell<usize>,
    progress: &'a Progress,
}

impl<'a> LookaheadBudget<'a> {
    pub fn new(grammar: &Grammar, k: usize, progress: &'a Progress) -> Result<Self, WorkError> {
        if grammar.terminals.len() > usize::from(END) {
            let limit = thousands(usize::from(END) - 2);
            return Err(Diagnostic::error(format!(
                "sets of lookahead strings are limited to grammars of {limit} terminals"
            ))
            .into());
        }
        Ok(Self { k, kept: Cell::new(0), made: Cell::new(0), progress })
    }

    pub fn count_kept(&self, strings: usize) -> Result<(), WorkError> {
        self.count(&self.kept, strings, MAX_KEPT, "in all")
    }

    pub fn count_work(&self, strings: usize) -> Result<(), WorkError> {
        self.count(&self.made, strings, MAX_MADE, "of work")
    }

    fn count(
        &self,
        total: &Cell<usize>,
        more: usize,
        limit: usize,
        what: &str,
    ) -> Result<(), WorkError> {
        total.set(total.get().saturating_add(more));
        if total.get() <= limit {
            return Ok(self.progress.poll()?);
        }
        let (k, limit) = (self.k, thousands(limit));
        let error = Diagnostic::error(format!(
            "the lookahead sets for k = {k} are past the limit of {limit} strings {what}"
        ));
        Err(if k > 1 { error.hint("use a smaller `-k`").into() } else { error.into() })
    }

    /// Each string of `left` followed by each of `right`, cut to k terminals. Those of `left` that are
    /// full stay, even while `right` is empty.
    pub fn concat(
        &self,
        left: &LookaheadSet,
        right: &LookaheadSet,
    ) -> Result<LookaheadSet, WorkError> {
        let mut cuts: [Option<Vec<Lookahead>>; MAX_K] = Default::default();
        let mut size = left.len();
        for length in left.0.iter().filter(|it| !it.is_full(self.k)).map(|it| it.len()) {
            let cut = cuts[length].get_or_insert_with(|| {
                let mut cut: Vec<_> = right.0.iter().map(|it| it.prefix(self.k - length)).collect();
                size += cut.len();
                cut.dedup();
                cut
            });
            size += cut.len();
        }
        self.count_work(size)?;
        if size > MAX_KEPT {
            self.count_kept(size)?;
        }
        let endings = |string: Lookahead| match string.is_full(self.k) {
            true => &[Lookahead::EMPTY][..],
            false => cuts[string.len()].as_deref().unwrap_or_default(),
        };
        Ok(left.0.iter().flat_map(|&it| endings(it).iter().map(move |&end| it.then(end))).collect())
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
    fn a_string_stops_at_the_end_of_input_and_at_eight_terminals() {
        assert_eq!(string(&[2, 0, 3]), string(&[2, 0]));
        let long = string(&[2, 3, 4, 5, 6, 7, 8]).then(string(&[9, 10]));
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
