//! The limits on the size of files, which the command line and the library share. Every other
//! limit stands beside the algorithm that it bounds.

pub const MIB: u64 = 1 << 20;

/// The largest grammar, lexer or lesson, in bytes.
pub const MAX_GRAMMAR: u64 = 16 * MIB;

/// The largest input, in bytes. It keeps every offset within a `u32`.
pub const MAX_INPUT: u64 = 256 * MIB;
