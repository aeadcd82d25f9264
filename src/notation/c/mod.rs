//! Just enough of C and C++ to skip a grammar's actions and to see what a lexer's actions do.
//!
//! The Yacc reader needs only the first of these stages, and the flex reader uses them all:
//!
//! 1. [`pieces()`] cuts the text into comments, literals, names and punctuation.
//! 2. `tokens` drops the comments and white space, and gathers the `#` lines.
//! 3. [`Preprocessor`] expands the macros that the file defines.
//! 4. [`parse`] builds a tree of an action's statements, and [`Globals`] collects the functions
//!    and variables outside the actions.
//!
//! No stage fails. Of code that cannot be parsed, the names are kept in an [`AstKind::Opaque`].

mod ast;
mod cursor;
mod expressions;
mod globals;
mod literals;
mod macros;
mod pieces;
mod reports;
mod statements;
#[cfg(test)]
mod tests;
mod tokens;

pub use ast::{AstKind, AstNode, unqualified};
pub use globals::{Function, Globals, element_name};
pub use literals::{escape, string_value};
pub use macros::Preprocessor;
pub use pieces::{Piece, PieceKind, piece_outside_code, pieces};
pub use reports::{Certainty, ErrorReport, error_report};
pub use statements::parse;
pub use tokens::{CToken, CTokenKind, tokens};
