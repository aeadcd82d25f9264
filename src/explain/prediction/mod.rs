//! Why two rules compete for a cell of a top-down table, with a sentence for each rule.
//!
//! This file names the cause. `example` finds the sentences, with the help of the table in `cover`.
//!
//! ```text
//! grammar                         cell   cause
//! S → S a | b                     S, b   LeftRecursion
//! S → a b c | a b d               S, a   CommonPrefix(2)
//! S → A b | a c,  A → a           S, a   FirstFirst
//! S → A a,  A → a | ε             A, a   FirstFollow(A → ε)
//! S → A | B,  A → ε,  B → ε       S, $   FollowFollow
//! ```

mod cover;
mod example;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::cover::CoverTable;
use self::example::ExampleSearch;
use crate::engine::Detour;
use crate::grammar::{FirstFollow, RuleId, TerminalId};
use crate::table::{Conflict, LlItem, Table};

/// The bound on the work for all the conflicts of one table, counted in symbols examined.
const MAX_WORK: usize = 4_000_000;

/// Why two rules are both predicted on the lookahead string of a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LlConflictCause {
    /// These rules lead back to the left side without reading a token.
    LeftRecursion(Vec<RuleId>),
    /// Both right sides start with the same symbols, and this is how many.
    CommonPrefix(usize),
    /// Both right sides can start with the string.
    FirstFirst,
    /// This rule gets the string, or the end of it, from what follows the nonterminal. The other
    /// rule can start with the string.
    FirstFollow(RuleId),
    /// Both rules get the string, or the end of it, from what follows the nonterminal.
    FollowFollow,
}

/// A sentence whose parse predicts one of the two rules at the conflict.
#[derive(Clone, Debug)]
pub struct LlExampleParse {
    pub sentence: Vec<TerminalId>,
    /// The detours with which the parser accepts the sentence.
    pub detours: Vec<Detour>,
}

/// Two parses that are the same up to the conflict.
#[derive(Clone, Debug)]
pub struct LlExample {
    /// One parse for each rule. If their sentences are equal, the grammar is ambiguous.
    pub parses: [LlExampleParse; 2],
    /// The number of tokens read before the conflict.
    pub position: usize,
    /// The number of steps made before the conflict.
    pub moment: usize,
}

/// The explanation of one conflict of a top-down table.
#[derive(Clone, Debug)]
pub struct LlConflictExplanation {
    pub conflict: Conflict,
    /// The rule that wins, and then the loser that is explained.
    pub rules: [RuleId; 2],
    pub cause: LlConflictCause,
    /// The example, or `None` if it would be too long or the bound on the work is reached.
    pub example: Option<LlExample>,
}

impl LlConflictExplanation {
    /// Whether the example shows one sentence with two parses.
    pub fn is_ambiguous(&self) -> bool {
        self.example.as_ref().is_some_and(|LlExample { parses: [first, second], .. }| {
            first.sentence == second.sentence
        })
    }
}

/// Explains the conflicts of one top-down table, within one bound on the work.
pub struct LlConflictExplainer<'a> {
    table: &'a Table,
    /// For each row of the table, the items that read it to expand the nonterminal after their dot.
    parents: Vec<Vec<LlItem>>,
    /// The cover table of each lookahead string that has been needed.
    covers: FxHashMap<Vec<TerminalId>, CoverTable>,
    /// The cached results of [`left_recursion`](Self::left_recursion).
    left_recursions: FxHashMap<RuleId, Option<Vec<RuleId>>>,
    work: usize,
}

impl<'a> LlConflictExplainer<'a> {
    pub fn new(table: &'a Table) -> Self {
        let mut parents = vec![Vec::new(); table.state_count()];
        for item in table.ll_item_ids().map(|state| table.ll_item(state)) {
            if let Some(row) = item.row {
                parents[row].push(item);
            }
        }
        Self {
            table,
            parents,
            covers: FxHashMap::default(),
            left_recursions: FxHashMap::default(),
            work: 0,
        }
    }

    pub fn explain(&mut self, conflict: &Conflict) -> LlConflictExplanation {
        let rules = self.competing_rules(conflict);
        let cause = self.cause(conflict);
        let example = self.example(conflict, rules);
        LlConflictExplanation { conflict: conflict.clone(), rules, cause, example }
    }

    /// The cause of `conflict`, which is cheaper to find than its example.
    pub fn cause(&mut self, conflict: &Conflict) -> LlConflictCause {
        let rules = self.competing_rules(conflict);
        if let Some(cycle) = rules.into_iter().find_map(|rule| self.left_recursion(rule)) {
            return LlConflictCause::LeftRecursion(cycle);
        }
        let starts_with_lookahead = self.can_start_with_lookahead(conflict, rules);

        // A common prefix is the cause only if the lookahead can come from it.
        let grammar = &*self.table.grammar;
        let [first, second] = rules.map(|rule| &grammar.rules[rule].rhs);
        let common = first.iter().zip(second).take_while(|(a, b)| a == b).count();
        if common > 0 && FirstFollow::new(grammar).can_start(&first[..common], conflict.terminal) {
            return LlConflictCause::CommonPrefix(common);
        }
        match starts_with_lookahead {
            [true, true] => LlConflictCause::FirstFirst,
            [true, false] => LlConflictCause::FirstFollow(rules[1]),
            [false, true] => LlConflictCause::FirstFollow(rules[0]),
            [false, false] => LlConflictCause::FollowFollow,
        }
    }

    /// The rule that wins the cell, and the loser that explains the conflict best: one that is left
    /// recursive, or else one that starts with the same symbol as the winner.
    fn competing_rules(&mut self, conflict: &Conflict) -> [RuleId; 2] {
        let rules = &self.table.grammar.rules;
        let winner = conflict.chosen.rule().expect("a top-down conflict is between predictions");
        let losers = conflict.losers.iter().filter_map(|action| action.rule());
        let loser = losers.min_by_key(|&loser| {
            let is_left_recursive = self.left_recursion(loser).is_some();
            let starts_alike = rules[loser].rhs.first() == rules[winner].rhs.first();
            (!is_left_recursive, !starts_alike)
        });
        [winner, loser.expect("a conflict has a loser")]
    }

    /// The rules that lead from `rule` back to its left side without reading a token, if any do.
    fn left_recursion(&mut self, rule: RuleId) -> Option<Vec<RuleId>> {
        let find = || self.table.grammar.left_recursion(rule);
        self.left_recursions.entry(rule).or_insert_with(find).clone()
    }

    /// For each of `rules`, whether its right side can start with the conflict's lookahead string.
    /// Once the bound on the work is reached, only the first token is tested.
    fn can_start_with_lookahead(&mut self, conflict: &Conflict, rules: [RuleId; 2]) -> [bool; 2] {
        let grammar = &*self.table.grammar;
        let right_sides = rules.map(|rule| &grammar.rules[rule].rhs);
        let string: Vec<TerminalId> = conflict.string().collect();
        if self.table.k > 1 && self.prepare_cover_table(&string) {
            right_sides.map(|rhs| self.covers[&string].can_start_with_string(rhs))
        } else {
            right_sides.map(|rhs| FirstFollow::new(grammar).can_start(rhs, conflict.terminal))
        }
    }

    fn example(&mut self, conflict: &Conflict, rules: [RuleId; 2]) -> Option<LlExample> {
        let string: Vec<TerminalId> = conflict.string().collect();
        if !self.prepare_cover_table(&string) {
            return None;
        }
        let covers = &self.covers[&string];
        let search = ExampleSearch { table: self.table, parents: &self.parents, covers, rules };
        search.run(conflict.state, &mut self.work)
    }

    /// Makes sure that `covers` holds the table of `string`. Returns false if the bound on the work
    /// is reached, in which case that table is missing or may be unfinished.
    fn prepare_cover_table(&mut self, string: &[TerminalId]) -> bool {
        if self.work < MAX_WORK && !self.covers.contains_key(string) {
            let covers = CoverTable::new(&self.table.grammar, string.to_vec(), &mut self.work);
            self.covers.insert(string.to_vec(), covers);
        }
        self.work < MAX_WORK
    }
}
