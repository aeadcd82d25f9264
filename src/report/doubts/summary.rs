//! The doubts of a whole input in a few lines. Those that say the same are counted, not repeated.

use std::hash::Hash;
use std::io::{self, Write};

use indexmap::IndexMap;

use super::{AnyDoubt, DoubtWording, REPLAY_HINT};
use crate::text::display::{count, thousands};

/// The most lines for the suppositions, and for the other doubts, unless all are asked for.
const MAX_SUPPOSITION_LINES: usize = 10;
const MAX_DOUBT_LINES: usize = 3;

impl DoubtWording<'_> {
    /// One line for each different supposition, up to `limit` lines.
    pub fn supposition_lines(&self, doubts: &[AnyDoubt], limit: usize) -> Vec<String> {
        let suppositions = doubts.iter().filter(|doubt| doubt.is_supposition());
        self.lines(suppositions, |doubt| self.claim(doubt), limit)
    }

    /// One line for each piece of code that the other doubts are due to, up to `limit` lines.
    pub fn other_lines(&self, doubts: &[AnyDoubt], limit: usize) -> Vec<String> {
        let others = doubts.iter().filter(|doubt| !doubt.is_supposition());
        self.lines(others, |doubt| (doubt.place().source.name(), doubt.place().span), limit)
    }

    /// A line for the first of the `doubts` that have one `key`, with the number of the others.
    fn lines<'d, Key: Eq + Hash>(
        &self,
        doubts: impl Iterator<Item = &'d AnyDoubt<'d>>,
        key: impl Fn(&'d AnyDoubt) -> Key,
        limit: usize,
    ) -> Vec<String> {
        let mut groups: IndexMap<Key, (&AnyDoubt, usize), rustc_hash::FxBuildHasher> =
            IndexMap::default();
        for doubt in doubts {
            groups.entry(key(doubt)).or_insert((doubt, 0)).1 += 1;
        }
        let mut lines = Vec::new();
        for &(first, size) in groups.values().take(limit) {
            let mut line = self.line(first);
            if size > 1 {
                line += &format!(", and {} like it", thousands(size - 1));
            }
            lines.push(line);
        }
        let left_out: usize = groups.values().skip(limit).map(|&(_, size)| size).sum();
        if left_out > 0 {
            lines.push(format!("and {} more, which `parse --explain` lists", thousands(left_out)));
        }
        lines
    }

    /// Writes the suppositions and the other doubts after a listing, such as a trace.
    pub fn write_after_listing(&self, out: &mut dyn Write, doubts: &[AnyDoubt]) -> io::Result<()> {
        if doubts.iter().any(AnyDoubt::is_supposition) {
            writeln!(out, "note: this supposes that")?;
        }
        self.write_suppositions(out, doubts, false)?;
        self.write_others(out, doubts, false)
    }

    /// Writes the suppositions under the verdict, whose line must end in [`supposing`].
    pub fn write_suppositions(
        &self,
        out: &mut dyn Write,
        doubts: &[AnyDoubt],
        lists_all: bool,
    ) -> io::Result<()> {
        let limit = if lists_all { usize::MAX } else { MAX_SUPPOSITION_LINES };
        for line in self.supposition_lines(doubts, limit) {
            writeln!(out, "  {line}")?;
        }
        Ok(())
    }

    /// Writes the doubts that are no suppositions, and how to be rid of all of them.
    pub fn write_others(
        &self,
        out: &mut dyn Write,
        doubts: &[AnyDoubt],
        lists_all: bool,
    ) -> io::Result<()> {
        let others = doubts.iter().filter(|doubt| !doubt.is_supposition()).count();
        if others > 0 {
            let noun = if others < doubts.len() { "other doubt" } else { "doubt" };
            writeln!(out, "note: {}, where C code was not followed:", count(others, noun))?;
        }
        for line in self.other_lines(doubts, if lists_all { usize::MAX } else { MAX_DOUBT_LINES }) {
            writeln!(out, "  {line}")?;
        }
        if !doubts.is_empty() {
            writeln!(out, "help: {REPLAY_HINT}")?;
        }
        Ok(())
    }
}

/// The end of a verdict's line: `, supposing that` if there are suppositions to follow.
pub fn supposing(doubts: &[AnyDoubt]) -> &'static str {
    if doubts.iter().any(AnyDoubt::is_supposition) { ", supposing that" } else { "" }
}
