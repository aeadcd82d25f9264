//! Left factoring: A → α β | α γ becomes A → α A', A' → β | γ, with α as long as possible.
//!
//! ```text
//! S → if c then S | if c then S else S | x      becomes      S  → if c then S S' | x
//!                                                            S' → else S | ε
//! ```
//!
//! Only prefixes that are written with the same symbols are factored. Expanding nonterminals in
//! search of a common prefix might never end.

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::{NonterminalId, Rule, Symbol};
use crate::util::interner::Interner;

pub fn factor(grammar: &mut WorkingGrammar) -> Result<(), TooLarge> {
    // New nonterminals join the end of the list, and are factored in their turn.
    let mut next = 1;
    while next < grammar.nonterminal_count() {
        let lhs = NonterminalId::new(next);
        let mut factored = Vec::new();
        for mut group in group_by_first_symbol(std::mem::take(&mut grammar[lhs])) {
            if group.len() == 1 {
                factored.append(&mut group);
            } else {
                factored.push(factor_group(grammar, lhs, &group)?);
            }
        }
        grammar.set_rules(lhs, factored);
        next += 1;
    }
    Ok(())
}

/// Makes a nonterminal A' for what the rules of `group` have after their common prefix α, and
/// returns the rule A → α A' that replaces them.
fn factor_group(
    grammar: &mut WorkingGrammar,
    lhs: NonterminalId,
    group: &[Rule],
) -> Result<Rule, TooLarge> {
    let first = &group[0];
    let all_agree_at = |&position: &usize| {
        group.iter().all(|rule| rule.rhs.get(position) == first.rhs.get(position))
    };
    let prefix_len = (0..first.rhs.len()).take_while(all_agree_at).count();

    let helper = grammar.fresh_nonterminal(lhs);
    let mut suffixes = Vec::new();
    for rule in group {
        suffixes.push(grammar.new_rule(rule, &[&rule.rhs[prefix_len..]])?);
    }
    // The empty alternative goes last, as textbooks write it.
    suffixes.sort_by_key(|rule| rule.rhs.is_empty());
    grammar.set_rules(helper, suffixes);
    grammar.new_rule(first, &[&first.rhs[..prefix_len], &[Symbol::Nonterminal(helper)]])
}

/// Groups rules that start with the same symbol. The groups are in the order of their first rules.
fn group_by_first_symbol(alternatives: Vec<Rule>) -> Vec<Vec<Rule>> {
    let mut first_symbols = Interner::default();
    let mut groups: Vec<Vec<Rule>> = Vec::new();
    for rule in alternatives {
        let group = first_symbols.intern(rule.rhs.first().copied());
        groups.resize_with(first_symbols.len(), Vec::new);
        groups[group as usize].push(rule);
    }
    groups
}
