//! Removing empty rules.
//!
//! Each rule is written with every choice of its nullable symbols left out. That is exponential in their
//! number, so a rule that has many is first cut in pieces. If the language has the empty sentence, one
//! empty rule stays, for a start symbol that no right side holds.

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::{NonterminalId, Rule, Symbol};

const MOST_NULLABLE: usize = 6;

pub fn remove(rules: &mut WorkingGrammar) -> Result<(), TooLarge> {
    cut_long_rules(rules)?;
    let nullable = rules.nullable();
    let origin = rules[rules.start][0].clone();
    for lhs in rules.nonterminal_ids() {
        let mut written = Vec::new();
        for rule in std::mem::take(&mut rules[lhs]) {
            let optional: Vec<usize> = nullable_places(&rule, &nullable).collect();
            for choice in 0..1u32 << optional.len() {
                let left_out = |place: &usize| {
                    optional
                        .iter()
                        .rev()
                        .position(|it| it == place)
                        .is_some_and(|bit| choice >> bit & 1 == 1)
                };
                let rhs: Vec<Symbol> =
                    (0..rule.rhs.len()).filter(|it| !left_out(it)).map(|it| rule.rhs[it]).collect();
                if !rhs.is_empty() && rhs != [Symbol::Nonterminal(lhs)] {
                    written.push(rules.new_rule(&rule, &[&rhs])?);
                }
            }
        }
        rules.set_rules(lhs, written);
    }
    if nullable[rules.start] {
        keep_empty_sentence(rules, &origin)?;
    }
    Ok(())
}

fn nullable_places(rule: &Rule, nullable: &[bool]) -> impl Iterator<Item = usize> {
    (0..rule.rhs.len())
        .filter(|&place| rule.rhs[place].nonterminal().is_some_and(|it| nullable[it.index()]))
}

fn cut_long_rules(rules: &mut WorkingGrammar) -> Result<(), TooLarge> {
    let nullable = rules.nullable();
    for lhs in rules.nonterminal_ids() {
        for index in 0..rules[lhs].len() {
            let places: Vec<usize> = nullable_places(&rules[lhs][index], &nullable).collect();
            if places.len() <= MOST_NULLABLE {
                continue;
            }
            let (rule, mut tail) = (rules[lhs][index].clone(), Vec::new());
            let mut end = rule.rhs.len();
            for &cut in places.iter().step_by(MOST_NULLABLE / 2).skip(1).rev() {
                let (helper, piece) = (
                    rules.fresh_nonterminal(lhs),
                    rules.new_rule(&rule, &[&rule.rhs[cut..end], &tail])?,
                );
                rules.set_rules(helper, vec![piece]);
                (tail, end) = (vec![Symbol::Nonterminal(helper)], cut);
            }
            rules[lhs][index] = rules.new_rule(&rule, &[&rule.rhs[..end], &tail])?;
        }
    }
    Ok(())
}

fn keep_empty_sentence(rules: &mut WorkingGrammar, origin: &Rule) -> Result<(), TooLarge> {
    rules.remove_useless();
    let old = rules.start;
    let uses_start =
        |id: NonterminalId| rules[id].iter().flat_map(Rule::nonterminals).any(|it| it == old);
    let mut written = if rules.nonterminal_ids().any(uses_start) {
        rules.start = rules.fresh_nonterminal(old);
        vec![rules.new_rule(origin, &[&[Symbol::Nonterminal(old)]])?]
    } else {
        std::mem::take(&mut rules[old])
    };
    written.push(rules.new_rule(origin, &[])?);
    rules.set_rules(rules.start, written);
    Ok(())
}
