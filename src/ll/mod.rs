//! Builds the LL(k) table.
//!
//! A rule is predicted on its *directing set*: FIRST_k of its right side followed by a *context*,
//! the strings that can come after its left side. With FOLLOW_k as the context there is one row for
//! each nonterminal, which is the *strong* LL(k) table. For k = 1 no table does better. For a
//! larger k, FOLLOW_k mixes contexts that the parser could tell apart, so full LL(k) has a row for
//! each nonterminal in each of its contexts.
//!
//! ```text
//! S → a A a a | b A b a      A → b | ε      k = 2
//!
//! row         context     A → b       A → ε
//! strong A    a a, b a    b a, b b    a a, b a     a conflict on b a
//! A#1         a a         b a         a a
//! A#2         b a         b b         b a
//! ```
//!
//! Most rows of the full table would repeat each other. So a nonterminal is *split* into one row
//! for each context only if its strong row has a conflict, or if its context affects the context of
//! a nonterminal that is split.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::grammar::{
    FirstFollow, Grammar, InternedSets, Lookahead, LookaheadBudget, LookaheadSet, NonterminalId,
    RuleId, SetId, Symbol, TerminalId,
};
use crate::table::{
    Action, ActionLookaheads, ConflictCounts, Item, LlItem, LlRow, Method, StateBudget, StateId,
    StringRow, Table,
};
use crate::util::interner::Interner;
use crate::util::progress::{Progress, WorkError};

/// The memory that an LL item takes, measured in lookahead strings.
const ITEM_COST: usize = 2;

/// A row under construction: a nonterminal in one context.
struct Row {
    nonterminal: NonterminalId,
    context: SetId,
    /// The first item found that predicts the nonterminal in this context.
    predicted_by: Item,
    /// For each nonterminal on the right sides of this one's rules, the index of the row it reads.
    children: Vec<usize>,
}

pub fn build(
    grammar: &Arc<Grammar>,
    k: usize,
    max_states: usize,
    progress: &Progress,
) -> Result<Table, WorkError> {
    let lookahead_budget = LookaheadBudget::new(grammar, k, progress)?;
    let state_budget = StateBudget::new(grammar, Method::Ll, k, max_states, progress);
    let mut sets = InternedSets::new(grammar, &lookahead_budget)?;
    let rows = sort_rows(find_rows(grammar, &mut sets, &lookahead_budget, &state_budget)?);

    let mut string_rows = Vec::new();
    for row in &rows {
        let mut actions = Vec::new();
        for &rule in grammar.alternatives(row.nonterminal) {
            let directing_set = sets.first_of_rest_then(rule, 0, row.context)?;
            let strings = Arc::clone(sets.get(directing_set));
            actions.push(ActionLookaheads { action: Action::Predict(rule), strings });
        }
        string_rows.push(StringRow { actions, slot_lookaheads: Vec::new() });
    }
    let table = Table::from_string_rows(
        grammar,
        Method::Ll,
        Vec::new(),
        string_rows,
        &lookahead_budget,
        |terminal, actions| settle(grammar, terminal, actions),
    )?;
    let (ll_rows, ll_items) = number_items(grammar, &rows, &sets);
    Ok(table.with_ll_items(ll_rows, ll_items))
}

/// Finds every row that a parse can need, breadth first from the start symbol's.
fn find_rows(
    grammar: &Grammar,
    sets: &mut InternedSets,
    lookahead_budget: &LookaheadBudget,
    state_budget: &StateBudget,
) -> Result<Vec<Row>, WorkError> {
    let follow = sets.follow_sets()?;
    let is_split = if lookahead_budget.k > 1 {
        nonterminals_to_split(grammar, sets, &follow)?
    } else {
        vec![false; follow.len()]
    };
    // The row of the nonterminal after the dot of `item`, whose own rule has `outer_context`.
    let mut row_of = |nonterminal, item: Item, outer_context| -> Result<Row, WorkError> {
        let context = if is_split[nonterminal] {
            sets.first_of_rest_then(item.rule, item.dot + 1, outer_context)?
        } else {
            follow[nonterminal]
        };
        Ok(Row { nonterminal, context, predicted_by: item, children: Vec::new() })
    };

    let start: NonterminalId = grammar.start().nonterminal().expect("the start symbol has rules");
    let end_of_input = follow[grammar.rules[RuleId::START].lhs];
    let mut rows = vec![row_of(start, Item::first(RuleId::START), end_of_input)?];
    let mut indices = Interner::default();
    indices.intern((start, rows[0].context));
    let mut current = 0;
    while let Some(&Row { nonterminal, context, .. }) = rows.get(current) {
        state_budget.check_states(rows.len())?;
        for item in incomplete_items(grammar, nonterminal) {
            lookahead_budget.count_kept(ITEM_COST)?;
            let Some(Symbol::Nonterminal(next)) = item.next_symbol(grammar) else { continue };
            let child = row_of(next, item, context)?;
            let index = indices.intern((next, child.context)) as usize;
            if index == rows.len() {
                rows.push(child);
            }
            rows[current].children.push(index);
        }
        current += 1;
    }
    Ok(rows)
}

/// The items of a nonterminal's rules that have a symbol after the dot.
fn incomplete_items(grammar: &Grammar, lhs: NonterminalId) -> impl Iterator<Item = Item> {
    let items_of = |&rule: &RuleId| {
        (0..grammar.rules[rule].rhs.len() as u32).map(move |dot| Item { rule, dot })
    };
    grammar.alternatives(lhs).iter().flat_map(items_of)
}

/// Whether each nonterminal needs a row for each of its contexts.
fn nonterminals_to_split(
    grammar: &Grammar,
    sets: &mut InternedSets,
    follow: &[SetId],
) -> Result<Vec<bool>, WorkError> {
    // For each B, each A with a rule A → α B β whose β can be shorter than k tokens. The context of
    // B then depends on the context of A.
    let mut context_sources: Vec<Vec<NonterminalId>> = vec![Vec::new(); follow.len()];
    let mut pending = Vec::new();
    for lhs in grammar.nonterminal_ids() {
        if context_could_settle_conflict(grammar, sets, lhs, follow[lhs.index()])? {
            pending.push(lhs);
        }
        for item in incomplete_items(grammar, lhs) {
            if let Some(Symbol::Nonterminal(next)) = item.next_symbol(grammar) {
                let after = sets.first_of_rest(item.rule, item.dot + 1)?;
                if !sets.is_full(after) {
                    context_sources[next].push(lhs);
                }
            }
        }
    }

    let mut is_split = vec![false; follow.len()];
    while let Some(nonterminal) = pending.pop() {
        is_split[nonterminal] = true;
        // Appending empties the list, so each is followed only once.
        pending.append(&mut context_sources[nonterminal]);
    }
    Ok(is_split)
}

/// Whether the strong row of `lhs` has a conflict, and some directing set depends on the context.
fn context_could_settle_conflict(
    grammar: &Grammar,
    sets: &mut InternedSets,
    lhs: NonterminalId,
    follow: SetId,
) -> Result<bool, WorkError> {
    let mut strings: Vec<Lookahead> = Vec::new();
    let mut depends_on_context = false;
    for &rule in grammar.alternatives(lhs) {
        let first = sets.first_of_rest(rule, 0)?;
        depends_on_context |= !sets.is_full(first);
        let directing_set = sets.first_of_rest_then(rule, 0, follow)?;
        strings.extend(sets.get(directing_set).strings());
    }
    // Two directing sets overlap if their union is smaller than the sum of their sizes.
    let total = strings.len();
    Ok(depends_on_context && LookaheadSet::from_iter(strings).len() < total)
}

/// Puts the rows in their final order: the start symbol's, then the others in the grammar's order.
fn sort_rows(rows: Vec<Row>) -> Vec<Row> {
    let start = rows[0].nonterminal;
    let mut sorted: Vec<(usize, Row)> = rows.into_iter().enumerate().collect();
    sorted.sort_by_key(|(_, row)| (row.nonterminal != start, row.nonterminal));
    let mut new_indices = vec![0; sorted.len()];
    for (new_index, &(old_index, _)) in sorted.iter().enumerate() {
        new_indices[old_index] = new_index;
    }
    let mut rows: Vec<Row> = sorted.into_iter().map(|(_, row)| row).collect();
    for child in rows.iter_mut().flat_map(|row| &mut row.children) {
        *child = new_indices[*child];
    }
    rows
}

/// Numbers the states of the table in the order that `table::ll_items` describes: the rows, then
/// `S' → S •`, then the items of each row's rules.
fn number_items(grammar: &Grammar, rows: &[Row], sets: &InternedSets) -> (Vec<LlRow>, Vec<LlItem>) {
    let mut ll_items = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        ll_items.push(LlItem {
            item: row.predicted_by,
            row: Some(StateId::new(index)),
            owner: None,
        });
    }
    ll_items.push(LlItem { item: Item::first(RuleId::START).advanced(), row: None, owner: None });

    let mut ll_rows = Vec::new();
    for siblings in rows.chunk_by(|a, b| a.nonterminal == b.nonterminal) {
        for (index, row) in siblings.iter().enumerate() {
            let owner = Some(StateId::new(ll_rows.len()));
            let mut children = row.children.iter().copied().map(StateId::new);
            let mut first_items = Vec::new();
            for item in incomplete_items(grammar, row.nonterminal) {
                if item.dot == 0 {
                    first_items.push((item.rule, StateId::new(ll_items.len())));
                }
                let child = match item.next_symbol(grammar) {
                    Some(Symbol::Nonterminal(_)) => children.next(),
                    _ => None,
                };
                ll_items.push(LlItem { item, row: child, owner });
            }
            ll_rows.push(LlRow {
                nonterminal: row.nonterminal,
                context: Arc::clone(sets.get(row.context)),
                context_number: if siblings.len() > 1 { Some(index + 1) } else { None },
                first_items,
            });
        }
    }
    (ll_rows, ll_items)
}

/// Chooses among the predictions of one cell. A rule that can read the token wins over a rule that
/// leaves it to what follows, just as a shift wins over a reduction. That gives an `else` to the
/// nearest `if`. Otherwise the earlier rule wins.
fn settle(grammar: &Grammar, terminal: TerminalId, actions: &[Action]) -> (Action, ConflictCounts) {
    let sets = FirstFollow::new(grammar);
    let reads_token = |action: &Action| {
        action.rule().is_some_and(|rule| sets.can_start(&grammar.rules[rule].rhs, terminal))
    };
    let chosen = actions.iter().copied().find(reads_token).unwrap_or(actions[0]);
    (chosen, ConflictCounts { shift_reduce: 0, reduce_reduce: actions.len() - 1 })
}
