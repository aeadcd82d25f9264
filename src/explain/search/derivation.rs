//! Derivations, written as the moves of a bottom-up parser, and the shortest ones of each kind.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::shortest::ShortestStrings;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// The longest derivation that is written out. The shortest can be exponentially long.
pub const MAX_MOVES: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LrMove {
    /// A shift, or a whole nonterminal whose own derivation does not matter.
    Push(Symbol),
    Reduce(RuleId),
}

pub fn pushes(symbols: &[Symbol]) -> impl Iterator<Item = LrMove> {
    symbols.iter().map(|&symbol| LrMove::Push(symbol))
}

pub fn shifted(moves: &[LrMove]) -> impl Iterator<Item = TerminalId> {
    moves.iter().filter_map(|&made| match made {
        LrMove::Push(Symbol::Terminal(terminal)) => Some(terminal),
        _ => None,
    })
}

/// The terminals that `moves` shift, without `$`.
pub fn sentence(moves: &[LrMove]) -> Vec<TerminalId> {
    shifted(moves).filter(|&terminal| terminal != TerminalId::END).collect()
}

/// A place in a rule with only nullable symbols before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct LeftCorner {
    /// Of what follows it; in [`Leads`], of the whole rule.
    cost: u64,
    rule: RuleId,
    index: usize,
}

/// For one terminal: the cheapest way for each nonterminal to start with it.
type CheapestCorners = FxHashMap<NonterminalId, LeftCorner>;

pub struct Derivations<'a> {
    grammar: &'a Grammar,
    pub shortest: ShortestStrings<'a>,
    corners: OnceCell<FxHashMap<Symbol, Vec<LeftCorner>>>,
    leads: Vec<OnceCell<CheapestCorners>>,
}

impl<'a> Derivations<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let leads = vec![OnceCell::new(); grammar.terminals.len()];
        Self { grammar, shortest: ShortestStrings::new(grammar), corners: OnceCell::new(), leads }
    }

    /// The cost of the shortest string of `symbols`.
    pub fn cost(&self, symbols: &[Symbol]) -> u64 {
        self.shortest.cost(symbols).unwrap_or(u64::MAX)
    }

    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.grammar.is_nullable(symbol))
    }

    /// `moves` with each pushed nonterminal derived in its shortest way.
    pub fn expand(&self, moves: &[LrMove]) -> Option<Vec<LrMove>> {
        let mut pending: Vec<LrMove> = moves.iter().rev().copied().collect();
        let mut expanded = Vec::new();
        while let Some(made) = pending.pop() {
            match made {
                LrMove::Push(symbol @ Symbol::Nonterminal(_)) => {
                    let rule = self.shortest.rule(symbol)?;
                    pending.push(LrMove::Reduce(rule));
                    let rhs = self.grammar.rules[rule].rhs.iter();
                    pending.extend(rhs.rev().map(|&symbol| LrMove::Push(symbol)));
                }
                _ => expanded.push(made),
            }
            if expanded.len() + pending.len() > MAX_MOVES {
                return None;
            }
        }
        Some(expanded)
    }

    /// If `symbols` derive a string that starts with `first`: the least cost of one, and which of
    /// the symbols then starts it.
    pub fn lead(&self, symbols: &[Symbol], first: TerminalId) -> Option<(u64, usize)> {
        let cost = |symbol: Symbol| match symbol {
            Symbol::Terminal(terminal) => (terminal == first).then(|| self.cost(&[symbol])),
            Symbol::Nonterminal(it) => self.leads(first).get(&it).map(|corner| corner.cost),
        };
        let offers = self.corners_of(symbols).filter_map(|(index, after)| {
            Some((cost(symbols[index])?.saturating_add(after), index))
        });
        offers.min()
    }

    /// The moves of that string, with all that it does not need left whole.
    pub fn moves_starting_with(
        &self,
        symbols: &[Symbol],
        first: TerminalId,
    ) -> Option<Vec<LrMove>> {
        let (_, index) = self.lead(symbols, first)?;
        let mut moves: Vec<LrMove> = pushes(&symbols[..index]).collect();
        let (mut symbol, mut spine) = (symbols[index], Vec::new());
        while let Symbol::Nonterminal(nonterminal) = symbol {
            let corner = self.leads(first)[&nonterminal];
            let rhs = &self.grammar.rules[corner.rule].rhs;
            moves.extend(pushes(&rhs[..corner.index]));
            spine.push(corner);
            symbol = rhs[corner.index];
        }
        moves.push(LrMove::Push(symbol));
        for corner in spine.into_iter().rev() {
            moves.extend(pushes(&self.grammar.rules[corner.rule].rhs[corner.index + 1..]));
            moves.push(LrMove::Reduce(corner.rule));
        }
        moves.extend(pushes(&symbols[index + 1..]));
        Some(moves)
    }

    /// The places in `symbols` with only nullable ones before them, and the cost of what follows.
    /// Those before cost nothing, so that is the same for all but the last.
    fn corners_of(&self, symbols: &[Symbol]) -> impl Iterator<Item = (usize, u64)> {
        let nullable = symbols.iter().take_while(|&&it| self.grammar.is_nullable(it)).count();
        let whole = if nullable > 0 { self.cost(symbols) } else { 0 };
        let last = symbols.get(nullable + 1..).map(|after| (nullable, self.cost(after)));
        (0..nullable).map(move |index| (index, whole)).chain(last)
    }

    fn corners(&self) -> &FxHashMap<Symbol, Vec<LeftCorner>> {
        self.corners.get_or_init(|| {
            let mut corners: FxHashMap<Symbol, Vec<LeftCorner>> = FxHashMap::default();
            for rule in self.grammar.rule_ids().filter(|&rule| self.grammar.is_useful(rule)) {
                let rhs = &self.grammar.rules[rule].rhs;
                for (index, cost) in self.corners_of(rhs) {
                    corners.entry(rhs[index]).or_default().push(LeftCorner { cost, rule, index });
                }
            }
            corners
        })
    }

    /// Dijkstra's algorithm, from the terminal up through the corners.
    fn leads(&self, first: TerminalId) -> &CheapestCorners {
        self.leads[first].get_or_init(|| {
            let above = |symbol: Symbol, cost: u64| {
                let corners = self.corners().get(&symbol).into_iter().flatten();
                corners.map(move |&it| {
                    Reverse(LeftCorner { cost: it.cost.saturating_add(cost), ..it })
                })
            };
            let first = Symbol::Terminal(first);
            let mut queue: BinaryHeap<_> = above(first, self.cost(&[first])).collect();
            let mut leads = CheapestCorners::default();
            while let Some(Reverse(corner)) = queue.pop() {
                let lhs = self.grammar.rules[corner.rule].lhs;
                leads.entry(lhs).or_insert_with(|| {
                    queue.extend(above(Symbol::Nonterminal(lhs), corner.cost));
                    corner
                });
            }
            leads
        })
    }
}
