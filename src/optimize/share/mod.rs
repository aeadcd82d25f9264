//! Stage 9 (Boullier, section 6.8): writes once what several sequences have in common, and what
//! several rows of the branch table have in common.
//!
//! Boullier does not give his heuristics, so these three are lrstep's own:
//!
//! 1. [`rows`] shares entries of the branch table.
//! 2. [`parts`] moves productions that several sequences hold into a new sequence.
//! 3. [`endings`] drops the last production of a sequence that can fall through into another.

mod endings;
mod parts;
mod rows;

use super::program::Program;

/// The most sequences or rows that may fall through one into the next. A search may have to pass
/// through them all, so this bounds what sharing costs at run time.
const MAX_CHAIN_LEN: usize = 16;

pub fn share(program: &Program) -> Program {
    let mut result = program.clone();
    // Rows come first, because merging two states makes the productions that stack them equal.
    rows::share_rows(&mut result);
    parts::share_parts(&mut result);
    endings::share_endings(&mut result);
    result
}
