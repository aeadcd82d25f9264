//! The LL(k) table.
//!
//! A rule's *directing set* is FIRST of its right side, followed by what can come after its left side.
//! With FOLLOW for that, there is one row for each nonterminal: the strong LL(k) table. For k = 1 nothing
//! does better. For more, FOLLOW mixes contexts that the parser could tell apart, and full LL(k) has a row
//! for each nonterminal in each of its contexts. Most of those rows would say the same, so here only the
//! nonterminals that need it are *split*: those whose strong row has a conflict, and those whose own context
//! shows in that of a split one.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{
    Grammar, InternedSets, Lookahead, LookaheadBudget, LookaheadSet, NonterminalId, RuleId, SetId,
    Sets, Symbol, TerminalId,
};
use crate::table::{
    Action, ActionLookaheads, ConflictCounts, Item, LlItem, LlRow, Method, StateBudget, StateId,
    StringRow, Table,
};
use crate::util::progress::{Progress, WorkError};

/// A nonterminal in a context, with the first item that predicts it there.
type Row = (NonterminalId, SetId, Item);

pub fn build(
    grammar: &Arc<Grammar>,
    k: usize,
    max_states: usize,
    progress: &Progress,
) -> Result<Table, WorkError> {
    let (allowance, budget) = (
        &LookaheadBudget::new(grammar, k, progress)?,
        StateBudget::new(grammar, (Method::Ll, k), max_states, progress),
    );
    let mut pool = InternedSets::new(grammar, allowance)?;
    let follow = pool.follow_sets()?;
    let is_split = if k > 1 {
        split_nonterminals(grammar, &mut pool, &follow)?
    } else {
        vec![false; follow.len()]
    };
    let mut context =
        |(nonterminal, tail): (NonterminalId, SetId), item: Item| match is_split[nonterminal] {
            true => pool.first_of_rest_then(item.rule, item.dot + 1, tail),
            false => Ok(follow[nonterminal]),
        };

    // The rows as they are met, and the row that each nonterminal of their rules reads.
    let (root, first) = (grammar.rules[RuleId::START].lhs, Item::first(RuleId::START));
    let start = grammar.start().nonterminal().unwrap_or_default();
    let mut rows: Vec<Row> = vec![(start, context((start, follow[root]), first)?, first)];
    let mut numbers = FxHashMap::from_iter([((start, rows[0].1), 0)]);
    let mut reads: Vec<Vec<usize>> = Vec::new();
    while let Some(&(lhs, tail, _)) = rows.get(reads.len()) {
        budget.check_states(rows.len())?;
        let mut read = Vec::new();
        for item in items(grammar, lhs) {
            allowance.count_kept(2)?;
            if let Some(Symbol::Nonterminal(next)) = item.next_symbol(grammar) {
                let key = (next, context((next, tail), item)?);
                read.push(*numbers.entry(key).or_insert_with(|| {
                    rows.push((next, key.1, item));
                    rows.len() - 1
                }));
            }
        }
        reads.push(read);
    }

    let (predictions, places, order) = lay_out(grammar, &rows, &reads, &pool);
    let mut claimed = Vec::new();
    for (lhs, tail, _) in order.into_iter().map(|index| rows[index]) {
        let mut claims = Vec::new();
        for &rule in grammar.alternatives(lhs) {
            let strings = pool.first_of_rest_then(rule, 0, tail)?;
            claims.push(ActionLookaheads {
                action: Action::Predict(rule),
                strings: Arc::clone(pool.get(strings)),
            });
        }
        claimed.push(StringRow { actions: claims, slot_lookaheads: Vec::new() });
    }
    let table = Table::from_string_rows(
        grammar,
        Method::Ll,
        (Vec::new(), claimed),
        allowance,
        |terminal, actions| settle(grammar, terminal, actions),
    )?;
    Ok(table.with_ll_items(predictions, places))
}

/// The items of a nonterminal's rules that have a symbol after the dot.
fn items(grammar: &Grammar, lhs: NonterminalId) -> impl Iterator<Item = Item> {
    let dots = |&rule: &RuleId| {
        (0..grammar.rules[rule].rhs.len() as u32).map(move |dot| Item { rule, dot })
    };
    grammar.alternatives(lhs).iter().flat_map(dots)
}

fn split_nonterminals(
    grammar: &Grammar,
    pool: &mut InternedSets,
    follow: &[SetId],
) -> Result<Vec<bool>, WorkError> {
    let mut heirs: Vec<Vec<NonterminalId>> = vec![Vec::new(); follow.len()];
    let mut due = Vec::new();
    for lhs in grammar.nonterminal_ids() {
        let (mut strings, mut depends) = (Vec::<Lookahead>::new(), false);
        for &rule in grammar.alternatives(lhs) {
            let (own, directing) = (
                pool.first_of_rest(rule, 0)?,
                pool.first_of_rest_then(rule, 0, follow[lhs.index()])?,
            );
            depends |= !pool.is_full(own);
            strings.extend(pool.get(directing).strings());
        }
        let count = strings.len();
        due.extend((depends && LookaheadSet::from_iter(strings).len() < count).then_some(lhs));
        for item in items(grammar, lhs) {
            if let Some(Symbol::Nonterminal(next)) = item.next_symbol(grammar) {
                let after = pool.first_of_rest(item.rule, item.dot + 1)?;
                heirs[next].extend((!pool.is_full(after)).then_some(lhs));
            }
        }
    }
    let mut is_split = vec![false; follow.len()];
    while let Some(nonterminal) = due.pop() {
        is_split[nonterminal] = true;
        due.append(&mut heirs[nonterminal]);
    }
    Ok(is_split)
}

/// Numbers the rows, the start symbol's first and then in the grammar's order, and their places after them.
/// Also gives the index that each row had.
fn lay_out(
    grammar: &Grammar,
    rows: &[Row],
    reads: &[Vec<usize>],
    pool: &InternedSets,
) -> (Vec<LlRow>, Vec<LlItem>, Vec<usize>) {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|&index| (rows[index].0 != rows[0].0, rows[index].0));
    let mut numbers = vec![StateId::START; rows.len()];
    order.iter().enumerate().for_each(|(number, &index)| numbers[index] = StateId::new(number));

    let of_row =
        |&index: &usize| LlItem { item: rows[index].2, row: Some(numbers[index]), owner: None };
    let mut places: Vec<LlItem> = order.iter().map(of_row).collect();
    places.push(LlItem { item: Item::first(RuleId::START).advanced(), row: None, owner: None });
    let mut predictions = Vec::new();
    for copies in order.chunk_by(|&a, &b| rows[a].0 == rows[b].0) {
        for (copy, &index) in copies.iter().enumerate() {
            let ((nonterminal, context, _), mut read) = (rows[index], reads[index].iter());
            let mut starts = Vec::new();
            for item in items(grammar, nonterminal) {
                starts.extend((item.dot == 0).then_some((item.rule, StateId::new(places.len()))));
                let row = item.rest(grammar)[0].nonterminal().and_then(|_| read.next());
                places.push(LlItem {
                    item,
                    row: row.map(|&it| numbers[it]),
                    owner: Some(numbers[index]),
                });
            }
            let (context, copy) =
                (Arc::clone(pool.get(context)), (copies.len() > 1).then_some(copy + 1));
            predictions.push(LlRow { nonterminal, context, copy, first_items: starts });
        }
    }
    (predictions, places, order)
}

/// A rule that can read the token wins over one that leaves it to what follows, as a shift wins over a
/// reduction: that gives an `else` to the nearest `if`. Then the earlier rule wins.
fn settle(grammar: &Grammar, terminal: TerminalId, actions: &[Action]) -> (Action, ConflictCounts) {
    let reads = |action: &&Action| {
        action
            .rule()
            .is_some_and(|rule| Sets::new(grammar).can_start(&grammar.rules[rule].rhs, terminal))
    };
    let chosen = actions.iter().find(reads).unwrap_or(&actions[0]);
    (*chosen, ConflictCounts { shift_reduce: 0, reduce_reduce: actions.len() - 1 })
}
