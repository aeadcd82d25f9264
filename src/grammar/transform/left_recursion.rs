//! Removes left recursion, by Paull's algorithm.
//!
//! The nonterminals of a cycle are taken in order. Where a rule starts with an earlier member of
//! the cycle, that member's rules are substituted for it. Only direct recursion is then left, and
//! A → A α | β becomes A → β A', A' → α A' | ε.
//!
//! ```text
//! given            after substitution         without direct recursion
//! A → B a | x      A → B a | x                A  → B a | x
//! B → A b | y      B → B a b | x b | y        B  → x b B' | y B'
//!                                             B' → a b B' | ε
//! ```
//!
//! The algorithm fails if the recursion is hidden behind a nullable symbol, or if α is nullable.
//! Textbooks therefore remove all empty rules first, which rewrites the whole grammar. Here only
//! the rules concerned are *exposed*: rewritten to start with a symbol that is not nullable. That
//! takes a new nonterminal N' for the non-empty strings of a nullable N.
//!
//! ```text
//! S → N S a | b      is exposed as      S  → N' S a | S a | b
//! N → n | ε                             N' → n
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{TooLarge, WorkingGrammar};
use crate::grammar::digraph::{self, Relation};
use crate::grammar::{NonterminalId, Rule, Symbol, recursion};

pub fn remove(grammar: &mut WorkingGrammar) -> Result<(), TooLarge> {
    let mut remover = RecursionRemover {
        nullable: grammar.nullable(),
        grammar,
        non_empty_versions: FxHashMap::default(),
        undefined_versions: Vec::new(),
    };
    // Exposing a cycle leaves its recursion in place or moves it to new nonterminals. The next pass
    // finds it again.
    loop {
        let cycles = remover.cycles();
        if cycles.is_empty() {
            return Ok(());
        }
        for cycle in cycles {
            if remover.needs_exposing(&cycle) {
                for member in cycle {
                    remover.expose(member)?;
                }
            } else {
                remover.remove_cycle(&cycle)?;
            }
        }
    }
}

/// The grammar under transformation, with what is known of its nullable nonterminals.
struct RecursionRemover<'a, 'b> {
    grammar: &'a mut WorkingGrammar<'b>,
    /// Whether each nonterminal is nullable, the new ones included.
    nullable: Vec<bool>,
    /// For a nullable nonterminal N, the nonterminal N' that derives the non-empty strings of N.
    non_empty_versions: FxHashMap<NonterminalId, NonterminalId>,
    /// Each N whose N' has no rules yet.
    undefined_versions: Vec<NonterminalId>,
}

impl RecursionRemover<'_, '_> {
    fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|it| self.nullable[it])
    }

    fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&it| self.is_nullable(it))
    }

    fn left_corners<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        recursion::left_corners(symbols, |symbol| self.is_nullable(symbol))
    }

    /// The groups of mutually left-recursive nonterminals. Each group is in the grammar's order.
    fn cycles(&self) -> Vec<Vec<NonterminalId>> {
        let mut starts_with = Relation::new(self.grammar.nonterminal_count());
        for rule in self.grammar.rules() {
            for corner in self.left_corners(&rule.rhs).iter().filter_map(|it| it.nonterminal()) {
                starts_with.add(rule.lhs.index(), corner.index());
            }
        }
        let cycles = digraph::cycles(&starts_with).into_iter();
        cycles.map(|cycle| cycle.into_iter().map(NonterminalId).collect()).collect()
    }

    /// Whether Paull's algorithm would fail on `cycle`: one of its rules has a member behind a
    /// nullable symbol, or has a member in a right side that is nullable as a whole.
    fn needs_exposing(&self, cycle: &[NonterminalId]) -> bool {
        let members: FxHashSet<Symbol> = cycle.iter().copied().map(Symbol::Nonterminal).collect();
        cycle.iter().flat_map(|&id| &self.grammar[id]).any(|rule| {
            let corners = self.left_corners(&rule.rhs);
            let hidden = if self.all_nullable(&rule.rhs) { corners } else { &corners[1..] };
            hidden.iter().any(|it| members.contains(it))
        })
    }

    fn fresh_nonterminal(
        &mut self,
        named_after: NonterminalId,
        is_nullable: bool,
    ) -> NonterminalId {
        self.nullable.push(is_nullable);
        self.grammar.fresh_nonterminal(named_after)
    }

    /// The symbol that derives the non-empty strings of `symbol`. If that is a new nonterminal, it
    /// has no rules until [`Self::define_non_empty_versions`] is called.
    fn non_empty_version(&mut self, symbol: Symbol) -> Symbol {
        let original = match symbol {
            Symbol::Nonterminal(nonterminal) if self.nullable[nonterminal] => nonterminal,
            _ => return symbol,
        };
        if !self.non_empty_versions.contains_key(&original) {
            let version = self.fresh_nonterminal(original, false);
            self.non_empty_versions.insert(original, version);
            self.undefined_versions.push(original);
        }
        Symbol::Nonterminal(self.non_empty_versions[&original])
    }

    /// Gives rules to every non-empty version that has none. Those rules may call for further
    /// versions, which are defined too.
    fn define_non_empty_versions(&mut self) -> Result<(), TooLarge> {
        while let Some(original) = self.undefined_versions.pop() {
            let rules = self.exposed_rules(&self.grammar[original].clone())?;
            self.grammar.set_rules(self.non_empty_versions[&original], rules);
        }
        Ok(())
    }

    /// Rules that derive the non-empty strings of `rules`, and that do not start with a nullable
    /// symbol. There is one for each left corner, in which that corner gives the first token.
    fn exposed_rules(&mut self, rules: &[Rule]) -> Result<Vec<Rule>, TooLarge> {
        let mut exposed = Vec::new();
        for rule in rules {
            for (position, &corner) in self.left_corners(&rule.rhs).iter().enumerate() {
                let first = self.non_empty_version(corner);
                exposed.push(self.grammar.new_rule(rule, &[&[first], &rule.rhs[position + 1..]])?);
            }
        }
        Ok(exposed)
    }

    /// Rewrites the rules of `lhs` so that none starts with a nullable symbol. A nullable A becomes
    /// A → A' | ε, where A' is its non-empty version.
    fn expose(&mut self, lhs: NonterminalId) -> Result<(), TooLarge> {
        let old_rules = self.grammar[lhs].clone();
        let new_rules = if self.nullable[lhs] {
            let version = self.non_empty_version(Symbol::Nonterminal(lhs));
            let origin = &old_rules[0];
            vec![self.grammar.new_rule(origin, &[&[version]])?, self.grammar.new_rule(origin, &[])?]
        } else {
            self.exposed_rules(&old_rules)?
        };
        // The version of `lhs` is made from the old rules, so those are replaced last.
        self.define_non_empty_versions()?;
        self.grammar.set_rules(lhs, new_rules);
        Ok(())
    }

    /// Runs Paull's algorithm on one cycle.
    fn remove_cycle(&mut self, cycle: &[NonterminalId]) -> Result<(), TooLarge> {
        for (index, &lhs) in cycle.iter().enumerate() {
            let earlier_members = &cycle[..index];
            // The α of each A → A α, and each A → β.
            let mut tails = Vec::new();
            let mut bases = Vec::new();
            let mut pending: Vec<Rule> = self.grammar[lhs].iter().rev().cloned().collect();
            while let Some(rule) = pending.pop() {
                match &rule.rhs[..] {
                    [Symbol::Nonterminal(first), rest @ ..] if *first == lhs => {
                        tails.push(self.grammar.new_rule(&rule, &[rest])?);
                    }
                    [Symbol::Nonterminal(first), rest @ ..]
                        if earlier_members.binary_search(first).is_ok() =>
                    {
                        for substitute in self.grammar[*first].clone().iter().rev() {
                            pending.push(self.grammar.new_rule(&rule, &[&substitute.rhs, rest])?);
                        }
                    }
                    _ => bases.push(rule),
                }
            }
            self.remove_direct_recursion(lhs, bases, tails)?;
        }
        Ok(())
    }

    /// Writes A → β A' for each β of `bases`, and A' → α A' | ε for the α of `tails`.
    fn remove_direct_recursion(
        &mut self,
        lhs: NonterminalId,
        bases: Vec<Rule>,
        tails: Vec<Rule>,
    ) -> Result<(), TooLarge> {
        // With a nullable α, A' → α A' would be left-recursive. Its non-empty strings are enough.
        let mut non_empty_tails = Vec::new();
        for tail in tails {
            if self.all_nullable(&tail.rhs) {
                non_empty_tails.extend(self.exposed_rules(&[tail])?);
            } else {
                non_empty_tails.push(tail);
            }
        }
        self.define_non_empty_versions()?;
        if non_empty_tails.is_empty() {
            self.grammar.set_rules(lhs, bases);
            return Ok(());
        }

        let helper = self.fresh_nonterminal(lhs, true);
        let lhs_rules = self.followed_by(&bases, helper)?;
        let mut helper_rules = self.followed_by(&non_empty_tails, helper)?;
        helper_rules.push(self.grammar.new_rule(&non_empty_tails[0], &[])?);
        self.grammar.set_rules(lhs, lhs_rules);
        self.grammar.set_rules(helper, helper_rules);
        Ok(())
    }

    /// Copies of `rules` with `last` appended to each.
    fn followed_by(&mut self, rules: &[Rule], last: NonterminalId) -> Result<Vec<Rule>, TooLarge> {
        let last = [Symbol::Nonterminal(last)];
        rules.iter().map(|rule| self.grammar.new_rule(rule, &[&rule.rhs, &last])).collect()
    }
}
