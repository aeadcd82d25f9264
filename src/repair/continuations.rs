//! Listing continuations: the expected tokens, and the paper's sets V and W.

use super::Trial;
use crate::grammar::{Grammar, TerminalId, TerminalSet};

fn candidates(grammar: &Grammar) -> impl Iterator<Item = TerminalId> + use<> {
    grammar.input_terminals().chain([TerminalId::END])
}

/// Exactly the terminals that can come next. A table's row may hold more, since SLR and LALR reduce
/// on terminals that then turn out not to fit.
pub fn expected(grammar: &Grammar, stack: &impl Trial) -> TerminalSet {
    let mut set = grammar.empty_set();
    set.extend(candidates(grammar).filter(|&it| stack.clone().feed(it)).map(TerminalId::index));
    set
}

#[derive(Debug, Default)]
pub struct Continuations {
    /// In terminal order. A string that reaches `$` ends there.
    pub strings: Vec<Vec<TerminalId>>,
    /// Whether the listing stopped at its limit.
    pub truncated: bool,
}

/// The continuations of `length` terminals, as far as the first `limit` of them.
pub fn continuations(
    grammar: &Grammar,
    stack: &impl Trial,
    length: usize,
    limit: usize,
) -> Continuations {
    let mut found = Continuations::default();
    // Settled conflicts can leave prefixes that lead nowhere, so visits are bounded as well.
    let mut visits = limit * (length + 1);
    let mut open = vec![(stack.clone(), candidates(grammar))];
    let mut string = Vec::new();
    while let Some((stack, terminals)) = open.last_mut() {
        let Some(terminal) = terminals.next() else {
            open.pop();
            string.pop();
            continue;
        };
        let mut fork = stack.clone();
        if !fork.feed(terminal) {
            continue;
        }
        if found.strings.len() == limit || visits == 0 {
            found.truncated = true;
            break;
        }
        visits -= 1;
        string.push(terminal);
        if string.len() >= length || terminal == TerminalId::END {
            found.strings.push(string.clone());
            string.pop();
        } else {
            open.push((fork, candidates(grammar)));
        }
    }
    found
}
