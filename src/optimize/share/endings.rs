//! Drops the last production of a sequence that can fall through into another.
//!
//! Many sequences test the same terminals, do different things on them, and end in the same way.
//! One of them can then fall through into another: a token that fails its own tests fails the
//! other's too, and reaches the common ending. The other may also test just some of the terminals.
//!
//! ```text
//! S → a x | a y | b x | b y
//!
//! E3:  x  reduce 1                      E4:  x  reduce 3
//!      y  reduce 2                           y  reduce 4
//!         error           becomes       E3:  x  reduce 1
//! E4:  x  reduce 3                           y  reduce 2
//!      y  reduce 4                              error
//!         error
//! ```

use super::MAX_CHAIN_LEN;
use crate::grammar::TerminalId;
use crate::optimize::nest::largest_subsets;
use crate::optimize::program::{Instruction, Production, Program, SequenceId};

/// What one production adds to the *signature* of its sequence. The signature decides which tokens
/// reach the end of the sequence, and what happens to them there.
#[derive(PartialEq, Eq, Hash)]
enum SignaturePart {
    /// The terminal that a production tests. What the production then does is of no concern.
    Test(TerminalId),
    /// A production without a test: a call, or the last production.
    Untested(Production),
}

/// Sequences that are listed one above another, each falling through into the next.
#[derive(Clone, Copy)]
struct Chain {
    top: SequenceId,
    len: usize,
}

pub fn share_endings(program: &mut Program) {
    let signatures: Vec<Vec<SignaturePart>> =
        program.ids().map(|id| signature(program, id)).collect();
    let subsets = largest_subsets(&signatures.iter().map(Vec::as_slice).collect::<Vec<_>>());

    // Only one sequence can fall through into each, and a sequence's tail is taken already.
    let mut has_fall_through = vec![false; signatures.len()];
    for id in program.ids().filter(|&id| !signatures[id].is_empty()) {
        if let Some(tail) = program.tail(id) {
            has_fall_through[program.resolve_alias(tail)] = true;
        }
    }

    // The first sequence with each signature holds the chain that the next such sequence can join.
    let mut chains: Vec<Chain> = program.ids().map(|top| Chain { top, len: 1 }).collect();
    // Shorter signatures go first, so that a subset has its chain before a superset joins it.
    let mut order: Vec<SequenceId> = program.ids().filter(|&id| signatures[id].len() > 1).collect();
    order.sort_by_key(|&id| signatures[id].len());
    for id in order {
        let Some(subset) = subsets[id] else { continue };
        let below = chains[subset];
        let mut chain = Chain { top: id, len: 1 };
        if below.len < MAX_CHAIN_LEN && !has_fall_through[below.top] {
            has_fall_through[below.top] = true;
            // The listing leaves this jump out, since it puts the sequence just above its target.
            let last = program.sequences[id].productions.last_mut();
            *last.expect("the signature is not empty") = Instruction::Jump(below.top).into();
            chain.len += below.len;
        }
        let is_equal = signatures[subset].len() == signatures[id].len();
        let first_with_signature = if is_equal { subset } else { id.index() };
        chains[first_with_signature] = chain;
    }
}

/// The signature of a sequence. An alias or a removed sequence has an empty one.
fn signature(program: &Program, id: SequenceId) -> Vec<SignaturePart> {
    if program.resolve_alias(id) != id {
        return Vec::new();
    }
    let part = |&production: &Production| match production.test {
        Some(terminal) => SignaturePart::Test(terminal),
        None => SignaturePart::Untested(production),
    };
    program.sequences[id].productions.iter().map(part).collect()
}
