//! The parser behind `lrstep`, a stepping debugger for parsers, with its error repair.
//!
//! ```
//! let parser = lrstep::Parser::new("E -> E + T | T \n T -> ( E ) | num")?;
//! assert_eq!(parser.parse("1 + 2")?.reductions, [4, 2, 4, 1]);
//!
//! let parse = parser.parse("(1 + 2")?;
//! assert_eq!(parse.errors[0].place, Some((1, 7)));
//! assert_eq!(parse.repaired, "(1 + 2)");
//! # Ok::<(), lrstep::Error>(())
//! ```
//!
//! Tables, traces and explanations come from the command line, as JSON.
//!
//! The default feature `terminal` adds the `lrstep` program. With `default-features = false`, the
//! library is built without clap, ratatui and crossterm.

#![warn(missing_docs)]
// Much of the core serves only the program. The default build still finds code that nothing uses.
#![cfg_attr(not(feature = "terminal"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "terminal")]
mod cli;
#[cfg(feature = "terminal")]
mod debugger;
mod engine;
mod explain;
#[cfg(feature = "terminal")]
mod files;
#[cfg(test)]
mod fuzz;
mod grammar;
mod lexer;
mod ll;
mod lr;
mod notation;
mod optimize;
mod repair;
mod report;
mod table;
#[cfg(test)]
mod testing;
mod text;
#[cfg(feature = "fit")]
#[doc(hidden)]
pub mod training;
#[cfg(feature = "terminal")]
mod tui;
mod util;

pub use api::{Error, Parse, Parser};
#[cfg(feature = "terminal")]
pub use cli::run;
