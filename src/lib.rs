//! A stepping debugger for parsers. `docs/architecture.md` maps the modules.

mod engine;
mod grammar;
mod index;
mod lexer;
mod lr;
mod notation;
mod progress;
mod repair;
#[cfg(test)]
mod testing;
mod text;
