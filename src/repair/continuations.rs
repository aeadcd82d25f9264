//! Listing the strings that the parser can shift next, which are called continuations.
//!
//! Those of length one are the expected tokens of an error message. Longer ones are listed only on
//! request. Boullier (section 7) calls them the set V at an error, and W once global recovery has
//! assumed a nonterminal. With `grammars/blocks.grammar`:
//!
//! ```text
//! after BEGIN INTEGER ID
//! length 1    ";"   ","
//! length 2    "; BEGIN"   "; END"   "; ;"   "; ID"   ", ID"
//! ```

use super::TrialParse;
use crate::grammar::{Grammar, TerminalId, TerminalSet};

/// Every terminal that an input can hold, and then `$`.
fn terminals_and_end(grammar: &Grammar) -> impl Iterator<Item = TerminalId> + use<> {
    grammar.input_terminals().chain([TerminalId::END])
}

/// Exactly the terminals that can come next. The table's row may hold more, because SLR and LALR
/// reduce on terminals that then turn out not to fit.
pub fn expected(grammar: &Grammar, stack: &impl TrialParse) -> TerminalSet {
    let mut set = grammar.empty_set();
    for terminal in terminals_and_end(grammar) {
        if stack.clone().feed(terminal) {
            set.insert(terminal.index());
        }
    }
    set
}

/// The result of [`continuations`].
#[derive(Debug, Default)]
pub struct Continuations {
    /// The strings, in the order of their terminals. One that reaches `$` ends there.
    pub strings: Vec<Vec<TerminalId>>,
    /// Whether the listing stopped at its limit.
    pub truncated: bool,
}

/// Lists the first `limit` continuations of `length` terminals, by a depth-first search.
pub fn continuations(
    grammar: &Grammar,
    stack: &impl TrialParse,
    length: usize,
    limit: usize,
) -> Continuations {
    let mut found = Continuations::default();
    // A settled conflict can leave prefixes that lead to no string, so the work is bounded too.
    let mut visits_left = limit * (length + 1);
    let mut prefix = Vec::new();
    // For the empty string and each longer part of `prefix`: the stack after it, and the terminals
    // that are still to be tried there.
    let mut path = vec![(stack.clone(), terminals_and_end(grammar))];

    while let Some((stack, untried)) = path.last_mut() {
        let Some(terminal) = untried.next() else {
            path.pop();
            prefix.pop();
            continue;
        };
        let mut fork = stack.clone();
        if !fork.feed(terminal) {
            continue;
        }
        if found.strings.len() == limit || visits_left == 0 {
            found.truncated = true;
            break;
        }
        visits_left -= 1;
        prefix.push(terminal);
        if prefix.len() >= length || terminal == TerminalId::END {
            found.strings.push(prefix.clone());
            prefix.pop();
        } else {
            path.push((fork, terminals_and_end(grammar)));
        }
    }
    found
}
