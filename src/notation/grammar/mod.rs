//! The readers of grammars, one for each notation, and the writer of the textbook notation.

pub mod directives;
pub mod markup;
mod raw;
mod symbols;
pub mod syntax;
pub mod textbook;
pub mod writer;
pub mod yacc;
