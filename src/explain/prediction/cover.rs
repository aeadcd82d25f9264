//! The shortest derivations that agree with one lookahead string.
//!
//! An example must go on with the whole lookahead string of its cell. FIRST sets say whether some
//! symbols can do that, but not by which derivation, and the string may be spread over several
//! symbols. A derivation *covers* the tokens of the string that it reads. Once the whole string is
//! covered, any tokens may follow.
//!
//! For each nonterminal, and each number of tokens covered before it and after it, the table holds
//! the derivation with the fewest moves. It is filled by iterating to a fixed point. For the string
//! `a b`, with `A → a | a b c | ε`:
//!
//! ```text
//! covered before   0 after   1 after   2 after
//! 0                A → ε     A → a     A → a b c
//! 1                          A → ε     none, as A cannot start with b
//! 2                                    A → ε
//! ```

use super::MAX_WORK;
use crate::grammar::{Grammar, MAX_K, RuleId, Symbol, TerminalId};

/// A derivation is kept only if it has fewer moves than this.
const MAX_MOVES: usize = 400;

/// One move of a top-down parse.
#[derive(Clone, Copy)]
pub enum LlMove {
    Match(TerminalId),
    Predict(RuleId),
}

/// The shortest derivations of some symbols, indexed by how many tokens of the lookahead string are
/// covered at their end.
pub type ByCovered = [Option<Vec<LlMove>>; MAX_K + 1];

/// The derivations of every nonterminal that agree with one lookahead string.
pub struct CoverTable {
    pub string: Vec<TerminalId>,
    /// Indexed by the nonterminal, and then by the number of tokens covered before it.
    derivations: Vec<Vec<ByCovered>>,
}

impl CoverTable {
    /// Fills the table, and adds to `work`. The table is left unfinished if `work` reaches its
    /// bound.
    pub fn new(grammar: &Grammar, string: Vec<TerminalId>, work: &mut usize) -> Self {
        let length = string.len();
        let derivations = vec![vec![ByCovered::default(); length + 1]; grammar.nonterminals.len()];
        let mut table = Self { string, derivations };
        let rules: Vec<_> =
            grammar.rule_ids().skip(1).filter(|&rule| grammar.is_useful(rule)).collect();

        let mut has_changed = true;
        while has_changed && *work < MAX_WORK {
            has_changed = false;
            // Nonterminals are mostly defined after their uses, so this order needs fewer rounds.
            for &rule in rules.iter().rev() {
                for covered in 0..=length {
                    *work += grammar.rules[rule].rhs.len() + 1;
                    has_changed |= table.improve_with_rule(grammar, rule, covered);
                }
            }
        }
        table
    }

    /// Derives the left side of `rule` by that rule, with `covered` tokens covered before it.
    /// Returns whether that shortened any entry of the table.
    fn improve_with_rule(&mut self, grammar: &Grammar, rule: RuleId, covered: usize) -> bool {
        let found = self.derive(covered, &grammar.rules[rule].rhs);
        let known = &mut self.derivations[grammar.rules[rule].lhs][covered];
        let mut has_changed = false;
        for (known, found) in known.iter_mut().zip(found) {
            if let Some(moves) = found {
                has_changed |= keep_if_shorter(known, &[LlMove::Predict(rule)], &moves);
            }
        }
        has_changed
    }

    /// Whether `symbols` derive a string that starts with the whole lookahead string.
    pub fn can_start_with_string(&self, symbols: &[Symbol]) -> bool {
        self.derive(0, symbols)[self.string.len()].is_some()
    }

    /// The shortest derivation of `symbols` where the lookahead string puts no condition on them.
    pub fn derive_freely(&self, symbols: &[Symbol]) -> Option<Vec<LlMove>> {
        let whole = self.string.len();
        self.derive(whole, symbols)[whole].take()
    }

    /// The shortest derivations of `symbols`, with `covered` tokens covered before them.
    pub fn derive(&self, covered: usize, symbols: &[Symbol]) -> ByCovered {
        let mut empty = ByCovered::default();
        empty[covered] = Some(Vec::new());
        self.extend(empty, symbols)
    }

    /// Extends each of `derivations` by a derivation of `symbols`.
    pub fn extend(&self, derivations: ByCovered, symbols: &[Symbol]) -> ByCovered {
        symbols.iter().fold(derivations, |so_far, &symbol| self.extend_by_symbol(&so_far, symbol))
    }

    fn extend_by_symbol(&self, derivations: &ByCovered, symbol: Symbol) -> ByCovered {
        let mut extended = ByCovered::default();
        for (covered, moves) in derivations.iter().enumerate() {
            let Some(moves) = moves else { continue };
            match symbol {
                Symbol::Terminal(terminal) => {
                    if self.string.get(covered).is_none_or(|&wanted| wanted == terminal) {
                        let covered_after = self.string.len().min(covered + 1);
                        let step = [LlMove::Match(terminal)];
                        keep_if_shorter(&mut extended[covered_after], moves, &step);
                    }
                }
                Symbol::Nonterminal(nonterminal) => {
                    let of_symbol = &self.derivations[nonterminal][covered];
                    for (known, added) in extended.iter_mut().zip(of_symbol) {
                        if let Some(added) = added {
                            keep_if_shorter(known, moves, added);
                        }
                    }
                }
            }
        }
        extended
    }
}

/// Replaces `known` by the moves `first` and then `second`, if those are fewer. Returns whether it
/// did.
fn keep_if_shorter(known: &mut Option<Vec<LlMove>>, first: &[LlMove], second: &[LlMove]) -> bool {
    let is_shorter = first.len() + second.len() < known.as_ref().map_or(MAX_MOVES, Vec::len);
    if is_shorter {
        *known = Some([first, second].concat());
    }
    is_shorter
}
