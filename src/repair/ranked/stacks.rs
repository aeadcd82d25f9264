//! The interface through which ranked repair runs the parser. The engine implements it.

use super::Anchor;
use crate::grammar::TerminalId;
use crate::util::index::index_type;

index_type!(
    /// A parser stack that is held by [`Stacks`].
    StackId
);

/// A store of immutable, interned parser stacks. Two stacks are equal only if their ids are, so the
/// id can be the key of a cache. Each token on a stack also records the indentation of its line.
pub trait Stacks {
    /// Makes the reductions that `terminal` calls for on `stack`, and then shifts it, with `indent`
    /// as the indentation of its line. Returns `None` unless it is shifted or, for `$`, accepted.
    fn feed(&mut self, stack: StackId, terminal: TerminalId, indent: u16) -> Option<Shifted>;

    /// Copies the entries that `stack` has above `base`, which is a lower part of it, on to
    /// `new_base`. Returns `None` unless the two bases have the same state on top.
    fn rebase(&mut self, stack: StackId, base: StackId, new_base: StackId) -> Option<StackId>;
}

/// The result of feeding a terminal to a stack.
#[derive(Clone, Copy, Debug)]
pub struct Shifted {
    /// The stack with the token on top.
    pub stack: StackId,
    /// The stack after the reductions, just before the token was pushed.
    pub below: StackId,
    /// The number of entries in `below`.
    pub depth: u32,
    /// The reductions left at least this many entries at the bottom of the stack untouched.
    pub untouched_depth: u32,
    /// The indentation anchor of the nearest token below the shifted one.
    pub anchor: Anchor,
    /// Whether the token begins a construct, as `if` does, rather than continuing one, as `else`
    /// does. In LR terms, every kernel item of the new state has its dot after the first symbol.
    pub begins_construct: bool,
}
