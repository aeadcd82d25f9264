//! What every LR construction produces: states with their items, transitions and reductions.

use std::sync::Arc;

use super::Action;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::util::index::index_type;

index_type!(
    /// A state of an LR automaton or, top-down, a row or a place.
    StateId
);

impl StateId {
    pub const START: Self = Self(0);
}

/// A rule with a dot before its symbol number `dot`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub rule: RuleId,
    pub dot: u32,
}

impl Item {
    pub fn first(rule: RuleId) -> Self {
        Self { rule, dot: 0 }
    }

    /// The symbols after the dot.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.rules[self.rule].rhs[self.dot as usize..]
    }

    pub fn next_symbol(self, grammar: &Grammar) -> Option<Symbol> {
        self.rest(grammar).first().copied()
    }

    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// Shared, because most states of a canonical automaton repeat a few sets.
pub type Lookaheads = Arc<TerminalSet>;

#[derive(Clone, Debug)]
pub struct Reduction {
    pub rule: RuleId,
    pub lookaheads: Lookaheads,
}

impl Reduction {
    pub fn action(&self) -> Action {
        if self.rule == RuleId::START { Action::Accept } else { Action::Reduce(self.rule) }
    }
}

#[derive(Clone, Debug)]
pub struct State {
    /// As textbooks list them, in the order in which they were met; or, like Bison, by rule.
    pub kernel: Arc<[Item]>,
    /// One set for each kernel item under canonical LR(1); empty under the other methods.
    pub kernel_lookaheads: Vec<Lookaheads>,
    /// In the order that numbered the states.
    pub transitions: Vec<(Symbol, StateId)>,
    /// By rule number. Reducing by rule 0 is accepting.
    pub reductions: Vec<Reduction>,
}

impl State {
    pub fn shifts(&self) -> impl Iterator<Item = (TerminalId, StateId)> {
        self.transitions.iter().filter_map(|&(symbol, to)| match symbol {
            Symbol::Terminal(terminal) => Some((terminal, to)),
            Symbol::Nonterminal(_) => None,
        })
    }

    /// A state with the same core, whose transitions lead to `targets`.
    pub fn with_targets(&self, targets: &[StateId]) -> State {
        let symbols = self.transitions.iter().map(|&(symbol, _)| symbol);
        State {
            kernel: Arc::clone(&self.kernel),
            kernel_lookaheads: Vec::new(),
            transitions: symbols.zip(targets.iter().copied()).collect(),
            reductions: self.reductions.clone(),
        }
    }
}
