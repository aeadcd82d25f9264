//! Removes unit rules, which are the rules A → B.
//!
//! A unit rule is replaced by the other rules of every nonterminal that it leads to through unit
//! rules alone.
//!
//! ```text
//! S → A | s
//! A → B | a      becomes      S → b | a | s      and A and B are no longer reachable
//! B → S | b
//! ```

use rustc_hash::FxHashSet;

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::{NonterminalId, Rule, Symbol};

pub fn remove(grammar: &mut WorkingGrammar) -> Result<(), TooLarge> {
    let ids = (0..grammar.nonterminal_count()).map(NonterminalId::new);
    let original: Vec<Vec<Rule>> = ids.map(|id| grammar[id].clone()).collect();
    // Only the nonterminals that stay reachable are rewritten. Rewriting every link of a long chain
    // of unit rules would take quadratic time.
    let mut pending = vec![grammar.start];
    let mut reached = FxHashSet::from_iter([grammar.start]);
    while let Some(lhs) = pending.pop() {
        let rules = expand_unit_rules(grammar, &original, lhs)?;
        for nonterminal in rules.iter().flat_map(Rule::nonterminals) {
            if reached.insert(nonterminal) {
                pending.push(nonterminal);
            }
        }
        grammar.set_rules(lhs, rules);
    }
    Ok(())
}

/// The `original` rules of `lhs`, with each unit rule replaced, depth first, by its target's rules.
fn expand_unit_rules(
    grammar: &mut WorkingGrammar,
    original: &[Vec<Rule>],
    lhs: NonterminalId,
) -> Result<Vec<Rule>, TooLarge> {
    let mut rules = Vec::new();
    let mut expanded = FxHashSet::from_iter([lhs]);
    let mut pending: Vec<&Rule> = original[lhs.index()].iter().rev().collect();
    while let Some(rule) = pending.pop() {
        // A unit rule is copied too, so that following it counts towards the limit.
        let copy = grammar.new_rule(rule, &[&rule.rhs])?;
        if let [Symbol::Nonterminal(target)] = rule.rhs[..] {
            if expanded.insert(target) {
                pending.extend(original[target.index()].iter().rev());
            }
        } else {
            rules.push(copy);
        }
    }
    Ok(rules)
}
