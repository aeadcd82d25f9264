//! Nullable, productive, FIRST and FOLLOW.

use fixedbitset::FixedBitSet;

use super::digraph::{self, Relation};
use super::{Grammar, NonterminalId, Rule, RuleId, Symbol, TerminalId};

/// Terminals, one bit for each [`TerminalId`].
pub type TerminalSet = FixedBitSet;

impl Grammar {
    pub fn empty_set(&self) -> TerminalSet {
        TerminalSet::with_capacity(self.terminals.len())
    }

    pub fn only(&self, terminal: TerminalId) -> TerminalSet {
        let mut set = self.empty_set();
        set.insert(terminal.index());
        set
    }

    /// The members of `set` in the order of the table's columns, so with `$` last.
    pub fn members<'a>(&self, set: &'a TerminalSet) -> impl Iterator<Item = TerminalId> + use<'a> {
        let end = set.contains(TerminalId::END.index()).then_some(TerminalId::END);
        set.ones().map(TerminalId::new).filter(|&member| member != TerminalId::END).chain(end)
    }
}

pub fn nullable(grammar: &Grammar) -> Vec<bool> {
    deriving(&grammar.rules.iter().collect::<Vec<_>>(), grammar.nonterminals.len(), false)
}

pub fn productive(grammar: &Grammar) -> Vec<bool> {
    deriving(&grammar.rules.iter().collect::<Vec<_>>(), grammar.nonterminals.len(), true)
}

/// The nonterminals that derive a string of terminals or, if those do not count, the empty string.
/// Each rule counts the symbols that it still waits for, which makes the fixed point linear.
pub fn deriving(rules: &[&Rule], nonterminals: usize, terminals_count: bool) -> Vec<bool> {
    let mut waiting = vec![0usize; rules.len()];
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); nonterminals];
    for (index, rule) in rules.iter().enumerate() {
        rule.nonterminals().for_each(|nonterminal| users[nonterminal].push(index));
        waiting[index] = if terminals_count { rule.nonterminals().count() } else { rule.rhs.len() };
    }
    let mut derives = vec![false; nonterminals];
    let mut ready: Vec<usize> = (0..rules.len()).filter(|&rule| waiting[rule] == 0).collect();
    while let Some(rule) = ready.pop() {
        let lhs = rules[rule].lhs;
        if std::mem::replace(&mut derives[lhs], true) {
            continue;
        }
        for &user in &users[lhs] {
            waiting[user] -= 1;
            if waiting[user] == 0 {
                ready.push(user);
            }
        }
    }
    derives
}

fn first(grammar: &Grammar) -> Vec<TerminalSet> {
    let mut first = vec![grammar.empty_set(); grammar.nonterminals.len()];
    let mut starts_with = Relation::new(grammar.nonterminals.len());
    for rule in grammar.useful_rules() {
        for &symbol in &rule.rhs {
            match symbol {
                Symbol::Terminal(terminal) => first[rule.lhs].insert(terminal.index()),
                Symbol::Nonterminal(nonterminal) => {
                    starts_with.add(rule.lhs.index(), nonterminal.index())
                }
            }
            if !grammar.is_nullable(symbol) {
                break;
            }
        }
    }
    digraph::close(&starts_with, &mut first);
    first
}

/// FIRST and FOLLOW for one token of lookahead, over the useful rules.
#[derive(Debug)]
pub struct Sets<'a> {
    grammar: &'a Grammar,
    first: &'a Vec<TerminalSet>,
}

impl<'a> Sets<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, first: grammar.first.get_or_init(|| first(grammar)) }
    }

    /// Adds FIRST of `symbols` to `set`, and tells whether they derive the empty string.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut TerminalSet) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal.index()),
                Symbol::Nonterminal(nonterminal) => set.union_with(&self.first[nonterminal]),
            }
            self.grammar.is_nullable(symbol)
        })
    }

    /// Whether `terminal` is in FIRST of `symbols`.
    pub fn can_start(&self, symbols: &[Symbol], terminal: TerminalId) -> bool {
        self.grammar.corners(symbols).iter().any(|&symbol| match symbol {
            Symbol::Terminal(other) => other == terminal,
            Symbol::Nonterminal(nonterminal) => self.first[nonterminal].contains(terminal.index()),
        })
    }

    pub fn follow(&self) -> Vec<TerminalSet> {
        let grammar = self.grammar;
        let mut follow = vec![grammar.empty_set(); grammar.nonterminals.len()];
        let mut ends = Relation::new(grammar.nonterminals.len());
        let start: NonterminalId = grammar.rules[RuleId::START].lhs;
        follow[start].insert(TerminalId::END.index());
        for rule in grammar.useful_rules() {
            for (index, &symbol) in rule.rhs.iter().enumerate() {
                if let Symbol::Nonterminal(nonterminal) = symbol
                    && self.add_first(&rule.rhs[index + 1..], &mut follow[nonterminal])
                {
                    ends.add(nonterminal.index(), rule.lhs.index());
                }
            }
        }
        digraph::close(&ends, &mut follow);
        follow
    }
}
