//! Stage 9 (section 6.8): what sequences have in common is written once, and so is what the rows of the
//! branch table have. The paper leaves its heuristics untold, and these are our own.

mod endings;
mod parts;
mod rows;

use super::program::Program;

/// How many sequences or rows may stand in one chain, since a search may have to pass through them all.
const MAX_CHAIN_LEN: usize = 16;

pub fn share(program: &Program) -> Program {
    let mut result = program.clone();
    // Rows come first: states that become one make more productions equal.
    rows::share_rows(&mut result);
    parts::share_parts(&mut result);
    endings::share_endings(&mut result);
    result
}
