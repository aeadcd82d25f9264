//! A stepping debugger for parsers. `docs/architecture.md` maps the modules.
//!
//! Programs use `lrstep` through its command line and its JSON; the library exports only [`run`].

mod cli;
mod engine;
mod explain;
mod files;
mod grammar;
mod index;
mod lexer;
mod ll;
mod lr;
mod notation;
mod optimize;
mod partition;
mod progress;
mod repair;
mod report;
mod table;
#[cfg(test)]
mod testing;
mod text;
mod tui;

pub use cli::run;
