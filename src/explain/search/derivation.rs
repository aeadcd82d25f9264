//! Shortest derivations, written as the moves of a bottom-up parser.
//!
//! An example of a conflict often needs the shortest string of some symbols *that starts with a
//! given terminal*, namely the conflict's lookahead. FIRST sets say only whether there is one, and
//! the plain shortest string may start with another terminal.
//!
//! A *left corner* of a rule is a symbol with only nullable symbols before it. A derivation that
//! starts with the terminal is a chain of left corners, from the terminal up to a nonterminal, in
//! which every other symbol takes its shortest string. Dijkstra's algorithm finds the cheapest
//! chain for all nonterminals at once. With `E → E + T | T` and `T → ( E ) | n`, and `(` first:
//!
//! ```text
//! left corner     cost   string
//! T → • ( E )     3      ( n )
//! E → • T         3      ( n )
//! E → • E + T     5      not taken, since E already has a cheaper chain
//! ```
//!
//! The moves for `E` are then: push `(`, push `E`, push `)`, reduce to `T`, reduce to `E`.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::shortest::ShortestStrings;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// The most moves that a derivation is expanded to. Even the shortest can be exponentially long.
const MAX_MOVES: usize = 200_000;

/// One move of a bottom-up parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LrMove {
    /// Shifts a terminal, or pushes a whole nonterminal whose own derivation does not matter.
    Push(Symbol),
    Reduce(RuleId),
}

/// The moves that push `symbols` without deriving them.
pub fn pushes(symbols: &[Symbol]) -> impl Iterator<Item = LrMove> {
    symbols.iter().map(|&symbol| LrMove::Push(symbol))
}

/// The terminals that `moves` shift, including any `$`.
pub fn shifted_terminals(moves: &[LrMove]) -> impl Iterator<Item = TerminalId> {
    moves.iter().filter_map(|&step| match step {
        LrMove::Push(Symbol::Terminal(terminal)) => Some(terminal),
        _ => None,
    })
}

/// The terminals that `moves` shift, without `$`.
pub fn sentence(moves: &[LrMove]) -> Vec<TerminalId> {
    shifted_terminals(moves).filter(|&terminal| terminal != TerminalId::END).collect()
}

/// A symbol of a rule's right side that has only nullable symbols before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct LeftCorner {
    /// The cost of the symbols after the corner. In [`CheapestCorners`], the cost also includes the
    /// corner's own string. This field comes first so that corners are ordered by it.
    cost: u64,
    rule: RuleId,
    /// The index of the symbol in the right side.
    index: usize,
}

/// For one terminal: each nonterminal that can start with it, and the corner through which that is
/// cheapest.
type CheapestCorners = FxHashMap<NonterminalId, LeftCorner>;

/// The shortest derivations of a grammar. The tables of left corners are made on first use.
pub struct Derivations<'a> {
    grammar: &'a Grammar,
    pub shortest: ShortestStrings<'a>,
    corners_by_symbol: OnceCell<FxHashMap<Symbol, Vec<LeftCorner>>>,
    cheapest_by_terminal: Vec<OnceCell<CheapestCorners>>,
}

impl<'a> Derivations<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self {
            grammar,
            shortest: ShortestStrings::new(grammar),
            corners_by_symbol: OnceCell::new(),
            cheapest_by_terminal: vec![OnceCell::new(); grammar.terminals.len()],
        }
    }

    /// The cost of the shortest string of `symbols`, or `u64::MAX` if they derive none.
    pub fn cost(&self, symbols: &[Symbol]) -> u64 {
        self.shortest.cost(symbols).unwrap_or(u64::MAX)
    }

    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.grammar.is_nullable(symbol))
    }

    /// Replaces each push of a nonterminal in `moves` by its shortest derivation. Returns `None` if
    /// a nonterminal has no derivation, or the result would have over [`MAX_MOVES`] moves.
    pub fn expand(&self, moves: &[LrMove]) -> Option<Vec<LrMove>> {
        let mut pending: Vec<LrMove> = moves.iter().rev().copied().collect();
        let mut expanded = Vec::new();
        while let Some(step) = pending.pop() {
            match step {
                LrMove::Push(symbol @ Symbol::Nonterminal(_)) => {
                    let rule = self.shortest.rule(symbol)?;
                    pending.push(LrMove::Reduce(rule));
                    let rhs = self.grammar.rules[rule].rhs.iter();
                    pending.extend(rhs.rev().map(|&symbol| LrMove::Push(symbol)));
                }
                _ => expanded.push(step),
            }
            if expanded.len() + pending.len() > MAX_MOVES {
                return None;
            }
        }
        Some(expanded)
    }

    /// Whether `symbols` derive a string that starts with `first`.
    pub fn can_start_with(&self, symbols: &[Symbol], first: TerminalId) -> bool {
        self.cheapest_start(symbols, first).is_some()
    }

    /// The cost of the shortest string of `symbols` that starts with `first`, if there is one.
    pub fn cost_starting_with(&self, symbols: &[Symbol], first: TerminalId) -> Option<u64> {
        self.cheapest_start(symbols, first).map(|(cost, _)| cost)
    }

    /// The moves of the shortest string of `symbols` that starts with `first`. Only the chain of
    /// left corners is derived; every other symbol is pushed whole.
    pub fn moves_starting_with(
        &self,
        symbols: &[Symbol],
        first: TerminalId,
    ) -> Option<Vec<LrMove>> {
        let (_, index) = self.cheapest_start(symbols, first)?;
        let mut moves: Vec<LrMove> = pushes(&symbols[..index]).collect();

        // Go down the chain to the terminal, pushing the nullable symbols before each corner.
        let mut chain = Vec::new();
        let mut symbol = symbols[index];
        while let Symbol::Nonterminal(nonterminal) = symbol {
            let corner = self.cheapest_corners(first)[&nonterminal];
            let rhs = &self.grammar.rules[corner.rule].rhs;
            moves.extend(pushes(&rhs[..corner.index]));
            chain.push(corner);
            symbol = rhs[corner.index];
        }
        moves.push(LrMove::Push(symbol));

        // Come back up, completing each rule.
        for corner in chain.into_iter().rev() {
            moves.extend(pushes(&self.grammar.rules[corner.rule].rhs[corner.index + 1..]));
            moves.push(LrMove::Reduce(corner.rule));
        }
        moves.extend(pushes(&symbols[index + 1..]));
        Some(moves)
    }

    /// The cost of the shortest string of `symbols` that starts with `first`, and the index of the
    /// symbol that derives that terminal.
    fn cheapest_start(&self, symbols: &[Symbol], first: TerminalId) -> Option<(u64, usize)> {
        let starts = self.left_corners(symbols).filter_map(|(index, cost_after)| {
            let own_cost = match symbols[index] {
                symbol @ Symbol::Terminal(terminal) if terminal == first => self.cost(&[symbol]),
                Symbol::Terminal(_) => return None,
                Symbol::Nonterminal(corner) => self.cheapest_corners(first).get(&corner)?.cost,
            };
            Some((own_cost.saturating_add(cost_after), index))
        });
        starts.min()
    }

    /// The index of each left corner of `symbols`, with the cost of the symbols after it.
    fn left_corners(&self, symbols: &[Symbol]) -> impl Iterator<Item = (usize, u64)> {
        let nullable_count = symbols.iter().take_while(|&&it| self.grammar.is_nullable(it)).count();
        // Nullable symbols cost nothing, so what follows a nullable corner costs as much as all the
        // symbols do. Summing once keeps a long nullable right side from taking quadratic time.
        let total = if nullable_count > 0 { self.cost(symbols) } else { 0 };
        let nullable_corners = (0..nullable_count).map(move |index| (index, total));
        let last_corner =
            symbols.get(nullable_count + 1..).map(|after| (nullable_count, self.cost(after)));
        nullable_corners.chain(last_corner)
    }

    /// The places in useful rules at which `symbol` is a left corner.
    fn corners_of(&self, symbol: Symbol) -> &[LeftCorner] {
        let by_symbol = self.corners_by_symbol.get_or_init(|| {
            let mut by_symbol: FxHashMap<Symbol, Vec<LeftCorner>> = FxHashMap::default();
            for rule in self.grammar.rule_ids().filter(|&rule| self.grammar.is_useful(rule)) {
                let rhs = &self.grammar.rules[rule].rhs;
                for (index, cost) in self.left_corners(rhs) {
                    by_symbol.entry(rhs[index]).or_default().push(LeftCorner { cost, rule, index });
                }
            }
            by_symbol
        });
        by_symbol.get(&symbol).map_or(&[], Vec::as_slice)
    }

    fn cheapest_corners(&self, first: TerminalId) -> &CheapestCorners {
        self.cheapest_by_terminal[first].get_or_init(|| self.find_cheapest_corners(first))
    }

    /// Runs Dijkstra's algorithm from the terminal `first` up through the left corners.
    fn find_cheapest_corners(&self, first: TerminalId) -> CheapestCorners {
        let priced_corners = |symbol: Symbol, symbol_cost: u64| {
            self.corners_of(symbol).iter().map(move |&corner| {
                Reverse(LeftCorner { cost: corner.cost.saturating_add(symbol_cost), ..corner })
            })
        };
        let first = Symbol::Terminal(first);
        let mut queue: BinaryHeap<_> = priced_corners(first, self.cost(&[first])).collect();
        let mut cheapest = CheapestCorners::default();
        while let Some(Reverse(corner)) = queue.pop() {
            let lhs = self.grammar.rules[corner.rule].lhs;
            if let Entry::Vacant(slot) = cheapest.entry(lhs) {
                slot.insert(corner);
                queue.extend(priced_corners(Symbol::Nonterminal(lhs), corner.cost));
            }
        }
        cheapest
    }
}
