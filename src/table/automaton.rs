//! What every LR construction produces: states with their items, transitions and reductions.

use std::sync::Arc;

use super::Action;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::util::index::index_type;

index_type!(
    /// A state of an LR automaton. In a top-down table, a row or an LL item.
    StateId
);

impl StateId {
    pub const START: Self = Self(0);
}

/// An LR(0) item: a rule with a dot after the first `dot` symbols of its right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub rule: RuleId,
    pub dot: u32,
}

impl Item {
    /// The item A → • α of a rule.
    pub fn first(rule: RuleId) -> Self {
        Self { rule, dot: 0 }
    }

    /// The item A → α • of a rule.
    pub fn complete(grammar: &Grammar, rule: RuleId) -> Self {
        Self { rule, dot: grammar.rules[rule].rhs.len() as u32 }
    }

    /// The symbols after the dot.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.rules[self.rule].rhs[self.dot as usize..]
    }

    /// The symbol just after the dot. A complete item has none.
    pub fn next_symbol(self, grammar: &Grammar) -> Option<Symbol> {
        self.rest(grammar).first().copied()
    }

    /// The item with its dot one symbol further right.
    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }

    /// The item with its dot one symbol further left.
    pub fn retreated(self) -> Self {
        Self { dot: self.dot - 1, ..self }
    }
}

/// A set of lookahead terminals. It is shared, because the states of a canonical automaton repeat
/// a few sets.
pub type Lookaheads = Arc<TerminalSet>;

/// A complete item of a state, with the terminals on which it is reduced.
#[derive(Clone, Debug)]
pub struct Reduction {
    pub rule: RuleId,
    pub lookaheads: Lookaheads,
}

impl Reduction {
    /// The action of this reduction. Reducing by rule 0 is accepting.
    pub fn action(&self) -> Action {
        if self.rule == RuleId::START { Action::Accept } else { Action::Reduce(self.rule) }
    }
}

/// A state of an LR automaton, before its conflicts are settled. The closure is not kept.
///
/// The *core* of a state is its items without their lookaheads, that is, its LR(0) state.
#[derive(Clone, Debug)]
pub struct State {
    /// The kernel items. They are in the order in which they were met, as in a textbook, or for a
    /// Yacc file in the order of their rules, as in Bison.
    pub kernel: Arc<[Item]>,
    /// The lookaheads of each kernel item under canonical LR. Empty under the other methods.
    pub kernel_lookaheads: Vec<Lookaheads>,
    /// The shifts and the gotos, in the order in which the construction followed them.
    pub transitions: Vec<(Symbol, StateId)>,
    /// The reductions, sorted by rule.
    pub reductions: Vec<Reduction>,
}

impl State {
    /// The transitions on terminals.
    pub fn shifts(&self) -> impl Iterator<Item = (TerminalId, StateId)> {
        self.transitions.iter().filter_map(|&(symbol, to)| Some((symbol.terminal()?, to)))
    }

    /// Whether the state holds the complete item of rule 0.
    pub fn accepts(&self) -> bool {
        self.reductions.first().is_some_and(|reduction| reduction.rule == RuleId::START)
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
