//! The nullable and productive nonterminals, and FIRST and FOLLOW for one token of lookahead.
//!
//! FIRST and FOLLOW are each found in one pass over the rules, which gives every nonterminal the
//! terminals that it gets directly and relates it to the nonterminals whose sets it includes.
//! [`digraph::close`] does the rest. For longer lookaheads, and for display, see `rounds`.
//!
//! ```text
//! S → A B c | d A       A → a       B → b | ε
//!
//!              directly    includes     result
//! FIRST(S)     d           FIRST(A)     d a
//! FOLLOW(S)    $                        $
//! FOLLOW(A)    b c         FOLLOW(S)    b c $
//! FOLLOW(B)    c                        c
//! ```

use fixedbitset::FixedBitSet;

use super::digraph::{self, Relation};
use super::{Grammar, Rule, RuleId, Symbol, TerminalId};

/// A set of terminals, with one bit for each [`TerminalId`].
pub type TerminalSet = FixedBitSet;

impl Grammar {
    /// An empty set with room for all the grammar's terminals.
    pub fn empty_set(&self) -> TerminalSet {
        TerminalSet::with_capacity(self.terminals.len())
    }

    /// The set that holds just `terminal`.
    pub fn singleton_set(&self, terminal: TerminalId) -> TerminalSet {
        let mut set = self.empty_set();
        set.insert(terminal.index());
        set
    }

    /// For each terminal, the terminals that can come right after it: its FOLLOW set.
    pub fn terminal_followers(&self) -> Vec<TerminalSet> {
        let mut followers = vec![self.empty_set(); self.terminals.len()];
        let sets = FirstFollow::new(self);
        let follow = sets.follow();
        for rule in self.useful_rules() {
            for (index, symbol) in rule.rhs.iter().enumerate() {
                let Some(terminal) = symbol.terminal() else { continue };
                let is_rest_nullable =
                    sets.add_first(&rule.rhs[index + 1..], &mut followers[terminal]);
                if is_rest_nullable {
                    followers[terminal].union_with(&follow[rule.lhs]);
                }
            }
        }
        followers
    }

    /// The members of `set` in the order of the table's columns, so with `$` last.
    pub fn members<'a>(&self, set: &'a TerminalSet) -> impl Iterator<Item = TerminalId> + use<'a> {
        let end = if set.contains(TerminalId::END.index()) { Some(TerminalId::END) } else { None };
        set.ones().map(TerminalId::new).filter(|&member| member != TerminalId::END).chain(end)
    }
}

/// What a nonterminal can be asked to derive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Derivable {
    /// A nonterminal that derives the empty string is *nullable*.
    EmptyString,
    /// A nonterminal that derives any string of terminals is *productive*.
    TerminalString,
}

/// Whether each nonterminal derives the empty string.
pub fn nullable(grammar: &Grammar) -> Vec<bool> {
    let rules: Vec<&Rule> = grammar.rules.iter().collect();
    nonterminals_deriving(Derivable::EmptyString, &rules, grammar.nonterminals.len())
}

/// Whether each nonterminal derives some string of terminals.
pub fn productive(grammar: &Grammar) -> Vec<bool> {
    let rules: Vec<&Rule> = grammar.rules.iter().collect();
    nonterminals_deriving(Derivable::TerminalString, &rules, grammar.nonterminals.len())
}

/// Whether each nonterminal derives a `wanted` string by `rules`.
///
/// Each rule counts the symbols of its right side that are not yet known to derive such a string.
/// When the count falls to 0, the left side derives one. That takes linear time.
pub fn nonterminals_deriving(
    wanted: Derivable,
    rules: &[&Rule],
    nonterminal_count: usize,
) -> Vec<bool> {
    let mut unresolved = Vec::with_capacity(rules.len());
    let mut rules_using: Vec<Vec<usize>> = vec![Vec::new(); nonterminal_count];
    for (index, rule) in rules.iter().enumerate() {
        for nonterminal in rule.nonterminals() {
            rules_using[nonterminal].push(index);
        }
        unresolved.push(match wanted {
            // A terminal is never counted down, so a rule that has one is never ready.
            Derivable::EmptyString => rule.rhs.len(),
            Derivable::TerminalString => rule.nonterminals().count(),
        });
    }

    let mut derives = vec![false; nonterminal_count];
    let mut ready: Vec<usize> = (0..rules.len()).filter(|&rule| unresolved[rule] == 0).collect();
    while let Some(rule) = ready.pop() {
        let lhs = rules[rule].lhs;
        if derives[lhs] {
            continue;
        }
        derives[lhs] = true;
        for &user in &rules_using[lhs] {
            unresolved[user] -= 1;
            if unresolved[user] == 0 {
                ready.push(user);
            }
        }
    }
    derives
}

/// FIRST of each nonterminal, without ε.
fn first_sets(grammar: &Grammar) -> Vec<TerminalSet> {
    let mut first = vec![grammar.empty_set(); grammar.nonterminals.len()];
    let mut starts_with = Relation::new(grammar.nonterminals.len());
    for rule in grammar.useful_rules() {
        for &symbol in grammar.left_corners(&rule.rhs) {
            match symbol {
                Symbol::Terminal(terminal) => first[rule.lhs].insert(terminal.index()),
                Symbol::Nonterminal(nonterminal) => {
                    starts_with.add(rule.lhs.index(), nonterminal.index())
                }
            }
        }
    }
    digraph::close(&starts_with, &mut first);
    first
}

/// FIRST and FOLLOW for one token of lookahead, over the useful rules. The grammar caches FIRST, so
/// this is cheap to make.
#[derive(Debug)]
pub struct FirstFollow<'a> {
    grammar: &'a Grammar,
    first: &'a Vec<TerminalSet>,
}

impl<'a> FirstFollow<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, first: grammar.first.get_or_init(|| first_sets(grammar)) }
    }

    /// Adds FIRST of `symbols` to `set`, and returns whether `symbols` derive the empty string.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut TerminalSet) -> bool {
        for &symbol in symbols {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal.index()),
                Symbol::Nonterminal(nonterminal) => set.union_with(&self.first[nonterminal]),
            }
            if !self.grammar.is_nullable(symbol) {
                return false;
            }
        }
        true
    }

    /// Whether `terminal` is in FIRST of `symbols`.
    pub fn can_start(&self, symbols: &[Symbol], terminal: TerminalId) -> bool {
        self.grammar.left_corners(symbols).iter().any(|&symbol| match symbol {
            Symbol::Terminal(other) => other == terminal,
            Symbol::Nonterminal(nonterminal) => self.first[nonterminal].contains(terminal.index()),
        })
    }

    /// Computes FOLLOW of each nonterminal.
    pub fn follow(&self) -> Vec<TerminalSet> {
        let grammar = self.grammar;
        let mut follow = vec![grammar.empty_set(); grammar.nonterminals.len()];
        follow[grammar.rules[RuleId::START].lhs].insert(TerminalId::END.index());
        // B is related to A if A → α B β with β nullable. FOLLOW(B) then includes FOLLOW(A).
        let mut can_end = Relation::new(grammar.nonterminals.len());
        for rule in grammar.useful_rules() {
            for (position, &symbol) in rule.rhs.iter().enumerate() {
                let Symbol::Nonterminal(nonterminal) = symbol else { continue };
                let rest = &rule.rhs[position + 1..];
                let rest_is_nullable = self.add_first(rest, &mut follow[nonterminal]);
                if rest_is_nullable {
                    can_end.add(nonterminal.index(), rule.lhs.index());
                }
            }
        }
        digraph::close(&can_end, &mut follow);
        follow
    }
}
