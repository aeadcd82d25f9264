//! The readers of grammars, one for each notation, and the writer of the textbook notation.
//!
//! ```text
//!          ┌─ yacc ─────────────────────────────────────────────┐
//! text ────┤            ┌─ textbook ─┐                          ├── ParsedGrammar
//!          └─ markup ───┤            ├── RawGrammar ── symbols ─┘
//!                       └─ syntax ───┘
//! ```
//!
//! Every reader hands the `%` lines that it does not know to `directives`.

pub mod directives;
pub mod markup;
mod raw;
mod symbols;
pub mod syntax;
pub mod textbook;
pub mod writer;
pub mod yacc;
