//! The readers, which turn the text of a grammar, a lexer or a lesson into a [`Document`].
//!
//! Start at [`read`], in `pipeline`, which calls the other modules in order.
//!
//! | Module | Job |
//! | --- | --- |
//! | `lesson` | Takes a lesson apart into a grammar, a lexer, an input, settings and remarks |
//! | `grammar` | Reads each notation into a `ParsedGrammar`, and writes the textbook notation |
//! | `lexer` | Reads token definitions, and supplies those that are missing |
//! | `c` | Reads the C code in Yacc and flex files |
//! | `settings` | Reads the values of directives and flags |
//! | `breakpoints` | Reads and writes breakpoints |
//! | `replay` | Reads the trace of a compiled Bison parser |

pub mod breakpoints;
mod c;
mod document;
mod grammar;
pub mod lesson;
mod lexer;
mod parsed;
mod pipeline;
pub mod replay;
mod settings;
#[cfg(test)]
mod tests;
mod word;

pub use document::{Document, Notation, Overrides};
pub use grammar::writer::write;
pub use parsed::LexerGaps;
pub use pipeline::read;
pub use settings::{SWITCHED_ON, SWITCHES};
pub use settings::{read_strategies, read_terminals};
