//! Removes empty rules.
//!
//! Each rule is replaced by its variants, one for each choice of nullable symbols to leave out. If
//! the language has the empty sentence, one empty rule stays, for a start symbol that is on no
//! right side.
//!
//! ```text
//! S → A b B | ε                   S → A b B | A b | b B | b | ε
//! A → a | ε          becomes      A → a
//! B → c | ε                       B → c
//! ```
//!
//! A rule with n nullable symbols has 2ⁿ variants, so a rule that has many is first cut into a
//! chain of shorter rules.

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::{Rule, Symbol};

/// A rule with more nullable symbols than this is cut into pieces.
const MAX_NULLABLE: usize = 6;
/// How many of the rule's nullable symbols each piece takes.
const NULLABLE_PER_PIECE: usize = MAX_NULLABLE / 2;

pub fn remove(grammar: &mut WorkingGrammar) -> Result<(), TooLarge> {
    cut_long_rules(grammar)?;
    let nullable = grammar.nullable();
    let first_rule = grammar[grammar.start][0].clone();
    for lhs in grammar.nonterminal_ids() {
        let mut variants = Vec::new();
        for rule in std::mem::take(&mut grammar[lhs]) {
            let optional = nullable_positions(&rule, &nullable);
            for omitted in 0..1u32 << optional.len() {
                let rhs = variant(&rule.rhs, &optional, omitted);
                // A → ε is what is being removed, and A → A would add nothing.
                if !rhs.is_empty() && rhs != [Symbol::Nonterminal(lhs)] {
                    variants.push(grammar.new_rule(&rule, &[&rhs])?);
                }
            }
        }
        grammar.set_rules(lhs, variants);
    }
    if nullable[grammar.start] {
        restore_empty_sentence(grammar, &first_rule)?;
    }
    Ok(())
}

/// The indices of the nullable symbols on a rule's right side.
fn nullable_positions(rule: &Rule, nullable: &[bool]) -> Vec<usize> {
    let is_nullable = |symbol: Symbol| symbol.nonterminal().is_some_and(|it| nullable[it.index()]);
    (0..rule.rhs.len()).filter(|&position| is_nullable(rule.rhs[position])).collect()
}

/// `rhs` without some of the symbols at the `optional` positions. Each bit of `omitted` stands for
/// one of those positions, and bit 0 for the last.
fn variant(rhs: &[Symbol], optional: &[usize], omitted: u32) -> Vec<Symbol> {
    let mut symbols = rhs.to_vec();
    for (bit, &position) in optional.iter().rev().enumerate() {
        if omitted & (1 << bit) != 0 {
            symbols.remove(position);
        }
    }
    symbols
}

/// Replaces each rule that has too many nullable symbols, A → α β γ, by a chain such as
/// A → α A'', A'' → β A', A' → γ.
fn cut_long_rules(grammar: &mut WorkingGrammar) -> Result<(), TooLarge> {
    let nullable = grammar.nullable();
    for lhs in grammar.nonterminal_ids() {
        for index in 0..grammar[lhs].len() {
            let positions = nullable_positions(&grammar[lhs][index], &nullable);
            if positions.len() <= MAX_NULLABLE {
                continue;
            }
            // The pieces are cut from the right. `tail` derives the symbols from `end` on.
            let rule = grammar[lhs][index].clone();
            let mut end = rule.rhs.len();
            let mut tail = Vec::new();
            for &start in positions.iter().step_by(NULLABLE_PER_PIECE).skip(1).rev() {
                let helper = grammar.fresh_nonterminal(lhs);
                let piece = grammar.new_rule(&rule, &[&rule.rhs[start..end], &tail])?;
                grammar.set_rules(helper, vec![piece]);
                tail = vec![Symbol::Nonterminal(helper)];
                end = start;
            }
            grammar[lhs][index] = grammar.new_rule(&rule, &[&rule.rhs[..end], &tail])?;
        }
    }
    Ok(())
}

/// Adds S → ε. If some right side holds S, adds a new start symbol with S' → S | ε instead. The new
/// rules take the source location of `origin`.
fn restore_empty_sentence(grammar: &mut WorkingGrammar, origin: &Rule) -> Result<(), TooLarge> {
    grammar.remove_useless();
    let old_start = grammar.start;
    let is_used = grammar.rules().flat_map(Rule::nonterminals).any(|it| it == old_start);
    let mut start_rules = if is_used {
        grammar.start = grammar.fresh_nonterminal(old_start);
        vec![grammar.new_rule(origin, &[&[Symbol::Nonterminal(old_start)]])?]
    } else {
        std::mem::take(&mut grammar[old_start])
    };
    start_rules.push(grammar.new_rule(origin, &[])?);
    grammar.set_rules(grammar.start, start_rules);
    Ok(())
}
