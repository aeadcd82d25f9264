//! Left factoring: A → α β | α γ becomes A → α A', A' → β | γ, with α as long as it can be.
//!
//! Only prefixes that are written alike are factored. To look inside nonterminals for one may never end.

use rustc_hash::FxHashMap;

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::{NonterminalId, Rule, Symbol};

pub fn factor(rules: &mut WorkingGrammar) -> Result<(), TooLarge> {
    let mut next = 1;
    // The helpers join the end of the list, and are factored in their turn.
    while next < rules.nonterminal_count() {
        let lhs = NonterminalId::new(next);
        let mut written = Vec::new();
        for mut group in by_first_symbol(std::mem::take(&mut rules[lhs])) {
            if group.len() == 1 {
                written.append(&mut group);
                continue;
            }
            let (first, helper) = (&group[0], rules.fresh_nonterminal(lhs));
            let is_shared =
                |&place: &usize| group.iter().all(|it| it.rhs.get(place) == first.rhs.get(place));
            let shared = (0..first.rhs.len()).take_while(is_shared).count();
            written.push(
                rules.new_rule(first, &[&first.rhs[..shared], &[Symbol::Nonterminal(helper)]])?,
            );
            let ending = |rule: &Rule| rules.new_rule(rule, &[&rule.rhs[shared..]]);
            let mut endings = group.iter().map(ending).collect::<Result<Vec<_>, _>>()?;
            endings.sort_by_key(|rule| rule.rhs.is_empty());
            rules.set_rules(helper, endings);
        }
        rules.set_rules(lhs, written);
        next += 1;
    }
    Ok(())
}

fn by_first_symbol(alternatives: Vec<Rule>) -> Vec<Vec<Rule>> {
    let (mut groups, mut indices) = (Vec::<Vec<Rule>>::new(), FxHashMap::default());
    for rule in alternatives {
        let index = *indices.entry(rule.rhs.first().copied()).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(rule);
    }
    groups
}
