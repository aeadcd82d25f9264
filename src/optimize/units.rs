//! Stage 4 (section 6.3): reductions by unit rules are bypassed, and equal goto columns merged.
//!
//! If the goto on B leads to a label that can only reduce by A → B, it may as well be the goto on A.
//! Bypassing such a rule where its label has other cells would take new labels, so that is not done.

use rustc_hash::FxHashMap;

use super::matrices::{Gotos, Matrices, StackStateId, Target};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};

/// For each label, the unit rule without an action that is all it does. Those from which reductions
/// could go round for ever are left out.
fn bypassable(matrices: &Matrices, grammar: &Grammar) -> Vec<Option<RuleId>> {
    let is_unit = |&rule: &RuleId| {
        matches!(grammar.rules[rule].rhs[..], [Symbol::Nonterminal(_)])
            && grammar.rules[rule].code.is_none()
    };
    let only =
        |label: &Option<super::Label>| label.as_ref().filter(|it| it.cells.is_empty())?.default;
    let mut rules: Vec<Option<RuleId>> =
        matrices.labels.iter().map(|it| only(it).filter(is_unit)).collect();
    let mut seen = FxHashMap::default();
    for (state, gotos) in matrices.states() {
        seen.clear();
        for (walk, &(_, mut target)) in gotos.iter().enumerate() {
            while let Some(rule) = rules[target.label] {
                let earlier = seen.insert(target.label, walk);
                let next = matrices.goto(Some(state), grammar.rules[rule].lhs);
                match (earlier, next) {
                    (None, Some(next)) => target = next,
                    (Some(earlier), _) if earlier < walk => break,
                    _ => rules[target.label] = None,
                }
            }
        }
    }
    rules
}

pub fn unit_rules(matrices: &Matrices, grammar: &Grammar) -> Matrices {
    let (rules, mut result) = (bypassable(matrices, grammar), matrices.clone());
    for gotos in result.states.iter_mut().flatten() {
        let index = |gotos: &Gotos, rule: RuleId| {
            gotos.binary_search_by_key(&grammar.rules[rule].lhs, |it| it.0).ok()
        };
        for first in 0..gotos.len() {
            let next = |&at: &usize| index(gotos, rules[gotos[at].1.label]?);
            let chain: Vec<usize> = std::iter::successors(Some(first), next).collect();
            let target = gotos[chain[chain.len() - 1]].1;
            chain.into_iter().for_each(|at| gotos[at].1 = target);
        }
    }
    for (image, bypassed) in result.images.iter_mut().zip(&mut result.bypassed) {
        *bypassed = image.and_then(|target| rules[target.label]);
        *image = image.filter(|_| bypassed.is_none());
    }
    result.prune();
    merge_columns(
        &mut result,
        rules
            .into_iter()
            .flatten()
            .map(|rule| &grammar.rules[rule])
            .filter_map(|it| Some((it.lhs, it.nonterminals().next()?))),
    );
    result
}

/// Merges each pair of columns that agree wherever both have a cell: the others are never read.
fn merge_columns(
    matrices: &mut Matrices,
    pairs: impl Iterator<Item = (NonterminalId, NonterminalId)>,
) {
    let mut cells: Vec<FxHashMap<StackStateId, Target>> =
        vec![FxHashMap::default(); matrices.columns.len()];
    for (state, gotos) in matrices.states() {
        gotos.iter().for_each(|&(column, target)| _ = cells[column].insert(state, target));
    }
    let columns = &mut matrices.columns;
    let root = |columns: &mut Vec<NonterminalId>, mut at: NonterminalId| {
        while columns[at] != at {
            columns[at] = columns[columns[at]];
            at = columns[at];
        }
        at
    };
    for (a, b) in pairs {
        let (a, b) = (root(columns, a), root(columns, b));
        let (kept, gone) = (a.min(b), a.max(b));
        let agrees =
            |(state, target)| cells[kept].get(state).is_none_or(|own: &Target| own == target);
        if kept != gone && cells[gone].iter().all(agrees) {
            let moved = std::mem::take(&mut cells[gone]);
            cells[kept].extend(moved);
            columns[gone] = kept;
        }
    }
    *columns = (0..columns.len()).map(|it| root(columns, NonterminalId::new(it))).collect();
    for gotos in matrices.states.iter_mut().flatten() {
        gotos.iter_mut().for_each(|(column, _)| *column = columns[*column]);
        gotos.sort_by_key(|&(column, _)| column);
        gotos.dedup();
    }
}
