//! Removing unit rules: A → B gives way to the other rules of all that A derives by unit rules alone.

use rustc_hash::FxHashSet;

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::{Rule, Symbol};

pub fn remove(rules: &mut WorkingGrammar) -> Result<(), TooLarge> {
    let old: Vec<Vec<Rule>> = [Vec::new()]
        .into_iter()
        .chain(rules.nonterminal_ids().map(|it| rules[it].clone()))
        .collect();
    // Only what is still reachable is rewritten, or a long chain would be quadratic.
    let (mut due, mut is_due) = (vec![rules.start], FxHashSet::from_iter([rules.start]));
    while let Some(lhs) = due.pop() {
        let (mut seen, mut written) = (FxHashSet::from_iter([lhs]), Vec::new());
        let mut pending: Vec<&Rule> = old[lhs].iter().rev().collect();
        while let Some(rule) = pending.pop() {
            let copy = rules.new_rule(rule, &[&rule.rhs])?;
            match rule.rhs[..] {
                [Symbol::Nonterminal(only)] if seen.insert(only) => {
                    pending.extend(old[only].iter().rev())
                }
                [Symbol::Nonterminal(_)] => {}
                _ => written.push(copy),
            }
        }
        due.extend(written.iter().flat_map(Rule::nonterminals).filter(|&it| is_due.insert(it)));
        rules.set_rules(lhs, written);
    }
    Ok(())
}
