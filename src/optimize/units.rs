//! Stage 4 (Boullier, section 6.3): bypasses reductions by unit rules, and merges equal columns of
//! Reduc.
//!
//! If the goto on B leads to a label that can only reduce by A → B, it may as well lead where the
//! goto on A does. The columns of A and B then often agree, and become one. Here E3 only reduces by
//! E → T:
//!
//! ```text
//!       E        T                       E        T                      E/T
//! S1    S0,E2    S0,E3                   S0,E2    S0,E2                  S0,E2
//! S2    S0,E6    S0,E3      bypassed     S0,E6    S0,E6      merged      S0,E6
//! S3             S0,E9                            S0,E9                  S0,E9
//! ```
//!
//! A unit rule whose label has other cells too is not bypassed, because that would take new labels.
//! Nor is a rule that has a semantic action.

use rustc_hash::FxHashMap;

use super::matrices::{Gotos, Label, LabelTarget, Matrices, StackStateId};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};

pub fn unit_rules(matrices: &Matrices, grammar: &Grammar) -> Matrices {
    let bypassable = bypassable_rules(matrices, grammar);
    let mut result = matrices.clone();
    for gotos in result.states.iter_mut().flatten() {
        bypass_in_row(gotos, &bypassable, grammar);
    }
    for (image, bypassed) in result.images.iter_mut().zip(&mut result.bypassed) {
        *bypassed = image.and_then(|target| bypassable[target.label]);
        if bypassed.is_some() {
            *image = None;
        }
    }
    result.prune();

    let sides = |&rule: &RuleId| {
        let rule = &grammar.rules[rule];
        (rule.lhs, rule.rhs[0].nonterminal().expect("the rule is a unit rule"))
    };
    merge_columns(&mut result, bypassable.iter().flatten().map(sides));
    result
}

/// The rule by which `label` reduces, if the label does nothing else and the rule is a unit rule
/// without a semantic action.
fn sole_unit_rule(label: &Label, grammar: &Grammar) -> Option<RuleId> {
    let id = label.default?;
    let rule = &grammar.rules[id];
    let is_unit = matches!(rule.rhs[..], [Symbol::Nonterminal(_)]);
    (label.cells.is_empty() && is_unit && rule.code.is_none()).then_some(id)
}

/// For each label, the unit rule to bypass. A label is left out if a chain of bypasses through it
/// would go round for ever, or would need a goto that some state lacks.
fn bypassable_rules(matrices: &Matrices, grammar: &Grammar) -> Vec<Option<RuleId>> {
    let mut rules: Vec<Option<RuleId>> =
        matrices.labels.iter().map(|label| sole_unit_rule(label.as_ref()?, grammar)).collect();
    // For each label, the latest chain of the current state that passed through it.
    let mut visited_by = FxHashMap::default();
    for (state, gotos) in matrices.states() {
        visited_by.clear();
        for (chain, &(_, mut target)) in gotos.iter().enumerate() {
            while let Some(rule) = rules[target.label] {
                let visitor = visited_by.insert(target.label, chain);
                let next = matrices.goto(Some(state), grammar.rules[rule].lhs);
                match (visitor, next) {
                    (None, Some(next)) => target = next,
                    // An earlier chain has checked the rest of this one.
                    (Some(earlier), _) if earlier < chain => break,
                    // The chain has come back to this label, or the goto is missing.
                    _ => rules[target.label] = None,
                }
            }
        }
    }
    rules
}

/// Points each goto of one state at the end of its chain of bypassed rules.
fn bypass_in_row(gotos: &mut Gotos, bypassable: &[Option<RuleId>], grammar: &Grammar) {
    for first in 0..gotos.len() {
        let next_in_chain = |&index: &usize| {
            let (_, target) = gotos[index];
            let lhs = grammar.rules[bypassable[target.label.index()]?].lhs;
            gotos.binary_search_by_key(&lhs, |&(column, _)| column).ok()
        };
        let chain: Vec<usize> = std::iter::successors(Some(first), next_in_chain).collect();
        let (_, end) = gotos[chain[chain.len() - 1]];
        // Updating the whole chain spares its other members the same walk.
        for index in chain {
            gotos[index].1 = end;
        }
    }
}

/// Merges each of these pairs of columns if the two agree wherever both have a cell. An empty cell
/// is never read, so it may take the other column's value.
fn merge_columns(
    matrices: &mut Matrices,
    pairs: impl Iterator<Item = (NonterminalId, NonterminalId)>,
) {
    let mut cells_by_column: Vec<FxHashMap<StackStateId, LabelTarget>> =
        vec![FxHashMap::default(); matrices.columns.len()];
    for (state, gotos) in matrices.states() {
        for &(column, target) in gotos {
            cells_by_column[column].insert(state, target);
        }
    }

    // `parents` is a union-find forest, in which a merged column points at a lower one.
    let mut parents = std::mem::take(&mut matrices.columns);
    for (a, b) in pairs {
        let a = find_root(&mut parents, a);
        let b = find_root(&mut parents, b);
        let kept = a.min(b);
        let removed = a.max(b);
        let agrees = |(state, target): (&StackStateId, &LabelTarget)| {
            cells_by_column[kept].get(state).is_none_or(|other| other == target)
        };
        if kept != removed && cells_by_column[removed].iter().all(agrees) {
            let moved = std::mem::take(&mut cells_by_column[removed]);
            cells_by_column[kept].extend(moved);
            parents[removed] = kept;
        }
    }

    let nonterminals = (0..parents.len()).map(NonterminalId::new);
    matrices.columns = nonterminals.map(|column| find_root(&mut parents, column)).collect();
    for gotos in matrices.states.iter_mut().flatten() {
        for (column, _) in gotos.iter_mut() {
            *column = matrices.columns[*column];
        }
        gotos.sort_by_key(|&(column, _)| column);
        gotos.dedup();
    }
}

/// The root of `column` in a union-find forest. The path to it is halved on the way.
fn find_root(parents: &mut [NonterminalId], mut column: NonterminalId) -> NonterminalId {
    while parents[column.index()] != column {
        let grandparent = parents[parents[column.index()].index()];
        parents[column.index()] = grandparent;
        column = grandparent;
    }
    column
}
