//! Removing left recursion, by Paull's algorithm.
//!
//! The nonterminals of a cycle are taken in order. Each has the earlier ones at the start of its rules
//! replaced by their own rules; then A → A α | β becomes A → β A', A' → α A' | ε.
//!
//! That fails if recursion hides behind a nullable symbol, or if α is nullable. Textbooks therefore remove
//! all empty rules first, which rewrites the whole grammar. Here only the rules concerned are *exposed*:
//! made to start with a symbol that is not nullable, by way of nonterminals that stand for the non-empty
//! strings of others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::digraph::{self, Relation};
use crate::grammar::{NonterminalId, Rule, Symbol};

struct Remover<'a, 'b> {
    rules: &'a mut WorkingGrammar<'b>,
    nullable: Vec<bool>,
    /// For a nullable nonterminal, the one that derives the same but for the empty string.
    non_empty: FxHashMap<NonterminalId, NonterminalId>,
    /// Those of them that have no rules yet.
    unwritten: Vec<(NonterminalId, NonterminalId)>,
}

pub fn remove(rules: &mut WorkingGrammar) -> Result<(), TooLarge> {
    let nullable = rules.nullable();
    let mut remover =
        Remover { rules, nullable, non_empty: FxHashMap::default(), unwritten: Vec::new() };
    // Exposing a cycle moves its recursion to new nonterminals, which the next pass finds.
    loop {
        let cycles = remover.cycles();
        if cycles.is_empty() {
            return Ok(());
        }
        for cycle in cycles {
            match remover.is_hidden(&cycle) {
                true => cycle.into_iter().try_for_each(|it| remover.expose(it))?,
                false => remover.untie(&cycle)?,
            }
        }
    }
}

impl Remover<'_, '_> {
    fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|it| self.nullable[it])
    }

    /// The symbols that can come first, once the nullable ones before them are gone.
    fn corners<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        let solid = symbols.iter().position(|&it| !self.is_nullable(it));
        &symbols[..solid.map_or(symbols.len(), |it| it + 1)]
    }

    /// The groups of nonterminals that can each start the others, each in the grammar's order.
    fn cycles(&self) -> Vec<Vec<NonterminalId>> {
        let mut starts_with = Relation::new(self.rules.nonterminal_count());
        for rule in self.rules.nonterminal_ids().flat_map(|id| &self.rules[id]) {
            for corner in self.corners(&rule.rhs).iter().filter_map(|it| it.nonterminal()) {
                starts_with.add(rule.lhs.index(), corner.index());
            }
        }
        digraph::cycles(&starts_with)
            .into_iter()
            .map(|it| it.into_iter().map(NonterminalId).collect())
            .collect()
    }

    /// Whether a member stands behind a nullable symbol, or a nullable member derives one alone.
    fn is_hidden(&self, cycle: &[NonterminalId]) -> bool {
        let members: FxHashSet<Symbol> = cycle.iter().copied().map(Symbol::Nonterminal).collect();
        cycle.iter().flat_map(|&id| &self.rules[id]).any(|rule| {
            let vanishes = rule.rhs.iter().all(|&it| self.is_nullable(it));
            self.corners(&rule.rhs)
                .iter()
                .skip(usize::from(!vanishes))
                .any(|it| members.contains(it))
        })
    }

    fn fresh(&mut self, like: NonterminalId, is_nullable: bool) -> NonterminalId {
        self.nullable.push(is_nullable);
        self.rules.fresh_nonterminal(like)
    }

    fn non_empty(&mut self, symbol: Symbol) -> Symbol {
        let Some(old) = symbol.nonterminal().filter(|&it| self.nullable[it]) else { return symbol };
        if !self.non_empty.contains_key(&old) {
            let new = self.fresh(old, false);
            self.non_empty.insert(old, new);
            self.unwritten.push((old, new));
        }
        Symbol::Nonterminal(self.non_empty[&old])
    }

    /// Rules for the same strings but the empty one, none of which starts with a nullable symbol.
    fn exposed(&mut self, rules: &[Rule]) -> Result<Vec<Rule>, TooLarge> {
        let mut written = Vec::new();
        for rule in rules {
            for place in 0..self.corners(&rule.rhs).len() {
                let first = self.non_empty(rule.rhs[place]);
                written.push(self.rules.new_rule(rule, &[&[first], &rule.rhs[place + 1..]])?);
            }
        }
        Ok(written)
    }

    fn write_non_empty(&mut self) -> Result<(), TooLarge> {
        while let Some((old, new)) = self.unwritten.pop() {
            let written = self.exposed(&self.rules[old].clone())?;
            self.rules.set_rules(new, written);
        }
        Ok(())
    }

    fn expose(&mut self, lhs: NonterminalId) -> Result<(), TooLarge> {
        let old = self.rules[lhs].clone();
        let written = if self.nullable[lhs] {
            let rest = self.non_empty(Symbol::Nonterminal(lhs));
            vec![self.rules.new_rule(&old[0], &[&[rest]])?, self.rules.new_rule(&old[0], &[])?]
        } else {
            self.exposed(&old)?
        };
        self.write_non_empty()?;
        self.rules.set_rules(lhs, written);
        Ok(())
    }

    fn untie(&mut self, cycle: &[NonterminalId]) -> Result<(), TooLarge> {
        for (index, &lhs) in cycle.iter().enumerate() {
            let (mut endings, mut others) = (Vec::new(), Vec::new());
            let mut pending: Vec<Rule> = self.rules[lhs].iter().rev().cloned().collect();
            while let Some(rule) = pending.pop() {
                match rule.rhs.first().and_then(|it| it.nonterminal()) {
                    Some(first) if first == lhs => {
                        endings.push(self.rules.new_rule(&rule, &[&rule.rhs[1..]])?)
                    }
                    Some(first) if cycle[..index].binary_search(&first).is_ok() => {
                        for inner in self.rules[first].clone().iter().rev() {
                            pending
                                .push(self.rules.new_rule(&rule, &[&inner.rhs, &rule.rhs[1..]])?);
                        }
                    }
                    _ => others.push(rule),
                }
            }
            self.repeat(lhs, others, endings)?;
        }
        Ok(())
    }

    /// Gives `lhs` the strings of `starts`, each followed by any number of `endings`.
    fn repeat(
        &mut self,
        lhs: NonterminalId,
        starts: Vec<Rule>,
        endings: Vec<Rule>,
    ) -> Result<(), TooLarge> {
        let mut solid = Vec::new();
        for ending in endings {
            match ending.rhs.iter().all(|&it| self.is_nullable(it)) {
                true => solid.extend(self.exposed(&[ending])?),
                false => solid.push(ending),
            }
        }
        self.write_non_empty()?;
        if solid.is_empty() {
            self.rules.set_rules(lhs, starts);
            return Ok(());
        }
        let helper = self.fresh(lhs, true);
        let empty = self.rules.new_rule(&solid[0], &[])?;
        for (owner, rules) in [(lhs, starts), (helper, solid)] {
            let followed = |rule: &Rule| {
                self.rules.new_rule(rule, &[&rule.rhs, &[Symbol::Nonterminal(helper)]])
            };
            let mut written = rules.iter().map(followed).collect::<Result<Vec<_>, _>>()?;
            written.extend((owner == helper).then(|| empty.clone()));
            self.rules.set_rules(owner, written);
        }
        Ok(())
    }
}
