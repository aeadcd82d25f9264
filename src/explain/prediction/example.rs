//! Finds a sentence for each of two rules that compete in a top-down table.
//!
//! Both rules must be right on the cell's lookahead string after one and the same prefix. The
//! shortest way to the cell's row need not do, because a rule may get the string from what follows
//! its nonterminal, and that depends on the way taken.
//!
//! So the search climbs breadth first from the row, through the items that predict it, up to rule
//! 0. The symbols before an item's dot go in front of the prefix. The symbols after its nonterminal
//! extend the derivations of both rules, and must agree with what is left of the string.
//!
//! With `S → x B a`, `B → A` and `A → a | ε`, the two rules of `A` compete on `a`:
//!
//! ```text
//! item climbed to   prefix   after A → a   after A → ε
//!                            a             nothing, so `a` is not yet covered
//! B → • A                    a             nothing
//! S → x • B a       x        a a           a
//! S' → • S          x        a a           a
//! ```
//!
//! The sentences are `x • a a` and `x • a`.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::cover::{ByCovered, CoverTable, LlMove};
use super::{LlExample, LlExampleParse};
use crate::explain::search::replay::top_down_detours;
use crate::grammar::{RuleId, TerminalId};
use crate::table::{LlItem, StateId, Table};

/// The search for the example of one conflict.
pub struct ExampleSearch<'a> {
    pub table: &'a Table,
    /// For each row of the table, the items that read it.
    pub parents: &'a [Vec<LlItem>],
    /// The cover table of the conflict's lookahead string.
    pub covers: &'a CoverTable,
    pub rules: [RuleId; 2],
}

/// Two derivations of the nonterminal of `row`, which part at the conflict.
struct PartialExample {
    row: StateId,
    /// The moves before the conflict.
    prefix: Vec<LlMove>,
    /// For each of the two rules, the possible moves after its prediction.
    suffixes: [ByCovered; 2],
}

impl ExampleSearch<'_> {
    /// Searches upwards from the conflict's `row`, and adds to `work`. Returns `None` if the
    /// example would be too long.
    pub fn run(&self, row: StateId, work: &mut usize) -> Option<LlExample> {
        let grammar = &*self.table.grammar;
        let suffixes = self.rules.map(|rule| self.covers.derive(0, &grammar.rules[rule].rhs));
        let mut queue = VecDeque::from([PartialExample { row, prefix: Vec::new(), suffixes }]);
        let mut seen = FxHashSet::default();
        while let Some(partial) = queue.pop_front() {
            for parent in &self.parents[partial.row.index()] {
                // Only the item of rule 0 lies in no row. The sentence ends after it.
                let Some(row) = parent.owner else {
                    if let Some(suffixes) = self.whole_suffixes(&partial) {
                        return self.example(&partial.prefix, suffixes);
                    }
                    continue;
                };

                let rule = parent.item.rule;
                let (before_dot, after_dot) =
                    grammar.rules[rule].rhs.split_at(parent.item.dot as usize);
                *work += before_dot.len() + 2 * after_dot.len();
                let suffixes = partial
                    .suffixes
                    .clone()
                    .map(|suffix| self.covers.extend(suffix, &after_dot[1..]));

                // What can happen higher up depends only on the row, and on which numbers of
                // tokens each rule can have covered. So each such combination is queued once.
                let coverage = suffixes.each_ref().map(|it| it.each_ref().map(Option::is_some));
                if let Some(moves_before) = self.covers.derive_freely(before_dot)
                    && coverage.iter().all(|possible| possible.contains(&true))
                    && seen.insert((row, coverage))
                {
                    let prefix =
                        [&[LlMove::Predict(rule)], &moves_before[..], &partial.prefix].concat();
                    queue.push_back(PartialExample { row, prefix, suffixes });
                }
            }
        }
        None
    }

    /// The suffix of each rule that covers the whole lookahead string, if both rules have one. A
    /// final `$` needs no covering, since the sentence ends here.
    fn whole_suffixes<'p>(&self, partial: &'p PartialExample) -> Option<[&'p [LlMove]; 2]> {
        let string = &self.covers.string;
        let covered = string.strip_suffix(&[TerminalId::END]).unwrap_or(string).len();
        let [first, second] = &partial.suffixes;
        Some([first[covered].as_deref()?, second[covered].as_deref()?])
    }

    fn example(&self, prefix: &[LlMove], suffixes: [&[LlMove]; 2]) -> Option<LlExample> {
        let parse = |side: usize| {
            self.replay(&[prefix, &[LlMove::Predict(self.rules[side])], suffixes[side]].concat())
        };
        Some(LlExample {
            parses: [parse(0)?, parse(1)?],
            position: prefix.iter().filter(|step| matches!(step, LlMove::Match(_))).count(),
            moment: prefix.len(),
        })
    }

    /// The sentence and the detours of a whole parse, if the table lets a parser make its `moves`.
    fn replay(&self, moves: &[LlMove]) -> Option<LlExampleParse> {
        let mut sentence = Vec::new();
        let mut predictions = Vec::new();
        for &step in moves {
            match step {
                LlMove::Match(terminal) => sentence.push(terminal),
                LlMove::Predict(rule) => predictions.push(rule),
            }
        }
        let with_cells = top_down_detours(self.table, &sentence, &predictions)?;
        let detours = with_cells.into_iter().map(|(detour, _)| detour).collect();
        Some(LlExampleParse { sentence, detours })
    }
}
