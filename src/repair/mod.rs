//! The searches that repair a syntax error.
//!
//! - [`local`] corrects a few tokens by a [`Model`], such as "insert one terminal" (Boullier,
//!   section 7).
//! - [`ranked`] gathers many small edits, and chooses the likeliest.
//! - [`global`] is the fallback of both. It takes the text around the error for a nonterminal.
//!
//! All three ask the parser the same question: is this string a *continuation*? A string of
//! terminals is a continuation if the parser shifts all of it, or accepts on its `$` (the end of
//! input). The parser starts from its stack as it was just after the last shift, because any later
//! reductions were made on the token in error, and may be wrong.
//!
//! This module only searches. The engine supplies the parser, through [`TrialParse`],
//! [`global::Restarts`] and [`ranked::Stacks`], and applies the repair that is found. [`splice`]
//! writes a repair into the text.

mod continuations;
pub mod global;
pub mod local;
mod model;
pub mod ranked;
mod settings;
pub mod splice;
mod vocabulary;

use crate::grammar::TerminalId;

pub use continuations::{Continuations, continuations, expected};
pub use model::{Element, Model};
pub use settings::{AvoidedTerminals, MAX_VALIDATE, RepairSettings, Strategy};
pub use vocabulary::Vocabulary;

/// A trial parse: a copy of the parser's stack, on which terminals can be tested without affecting
/// the real parse. Cloning it makes another independent copy, called a fork.
pub trait TrialParse: Clone {
    /// Makes the reductions that `terminal` calls for, and then shifts it. Returns whether it was
    /// shifted or, for `$`, whether the input was accepted.
    fn feed(&mut self, terminal: TerminalId) -> bool;

    /// Feeds the terminals of `string` in turn. Returns the index of the first that cannot be
    /// shifted, or `None` if the string is a continuation. Only `$` may follow `$`.
    fn feed_string(&mut self, string: &[TerminalId]) -> Option<usize> {
        let mut has_accepted = false;
        for (index, &terminal) in string.iter().enumerate() {
            let is_end = terminal == TerminalId::END;
            let fits = if has_accepted { is_end } else { self.feed(terminal) };
            if !fits {
                return Some(index);
            }
            has_accepted = is_end;
        }
        None
    }
}
