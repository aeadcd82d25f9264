//! A shortest input that leaves the parser with a given top of stack.
//!
//! The shortest path in the automaton will not always do: where precedence or a conflict took an
//! action out of the table, the parser may read that input in another way. So the parser is run
//! backwards, by A*. A terminal on top is unshifted and becomes the lookahead; a nonterminal is
//! unreduced by any rule that the table would reduce on the lookahead.

use super::derivation::{LrMove, pushes};
use super::graph::{Graph, walk};
use super::replay::detours;
use crate::grammar::{Symbol, TerminalId};
use crate::table::{Action, StateId};
use crate::util::best_first::{Agenda, Visit};
use crate::util::interner::Interner;

/// The lookaheads with which the shortest path is tried before any search.
const FIRST_TRIES: usize = 16;
/// The cost of a token. A rule that is not the shortest costs 1, which ends cycles of empty rules.
const TOKEN: u64 = 64;

/// The beginning of a parse.
#[derive(Clone, Debug)]
pub struct Prefix {
    pub stack: Vec<Symbol>,
    /// They push only terminals.
    pub moves: Vec<LrMove>,
    /// Whether the table makes these very moves. If not, no input was found on which it does.
    pub follows_table: bool,
}

/// Finds a stack that ends with one of `bases` and then `symbols`, with one of `lookaheads` next.
/// It gives nothing if the input is too long to write out.
pub fn shortest_prefix(
    graph: &Graph,
    bases: &[StateId],
    symbols: &[Symbol],
    lookaheads: &[TerminalId],
    work: usize,
) -> Option<Prefix> {
    let base = bases.iter().copied().min_by_key(|&base| graph.distance(base))?;
    let stack = [&graph.path(base), symbols].concat();
    let moves = graph.derivations.expand(&pushes(&stack).collect::<Vec<_>>())?;
    let fits =
        |&next: &TerminalId| detours(graph.table, &moves, next).is_some_and(|it| it.is_empty());
    let follows_table = lookaheads.iter().take(FIRST_TRIES).any(fits);
    let mut search =
        BackwardSearch { graph, entries: Interner::default(), agenda: Agenda::new(work) };
    let other = if follows_table { None } else { search.run(bases, symbols, lookaheads) };
    other.or(Some(Prefix { stack, moves, follows_table }))
}

/// The top of a stack. What lies under an entry without `below` is yet to be chosen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StackEntry {
    state: StateId,
    below: Option<u32>,
    /// The least cost of an input for the stack up to here.
    estimate: u64,
}

type Key = (u32, TerminalId);

#[derive(Clone, Copy)]
enum Label {
    Undo(LrMove),
    /// Chooses the state under the bottom entry, which has this symbol.
    Deepen(Symbol),
}

struct BackwardSearch<'a> {
    graph: &'a Graph<'a>,
    entries: Interner<StackEntry>,
    agenda: Agenda<Key, Label>,
}

impl BackwardSearch<'_> {
    fn run(
        &mut self,
        bases: &[StateId],
        symbols: &[Symbol],
        lookaheads: &[TerminalId],
    ) -> Option<Prefix> {
        for &base in bases.iter().rev() {
            let bottom = self.bottom(base);
            let top = self.push(bottom, symbols)?;
            for &lookahead in lookaheads.iter().rev() {
                self.agenda.start((top, lookahead), 0, self.entries.get(top).estimate);
            }
        }
        while let Some(visit) = self.agenda.pop() {
            let entry = *self.entries.get(visit.key.0);
            let Some(symbol) = self.graph.table.accessing_symbol(entry.state) else {
                return Some(self.prefix(visit, symbols));
            };
            match entry.below {
                Some(below) => self.undo(visit, symbol, below)?,
                None => {
                    for &before in self.graph.predecessors(entry.state).iter().rev() {
                        let bottom = self.bottom(before);
                        let top = self.push(bottom, &[symbol])?;
                        self.offer(visit, Label::Deepen(symbol), (top, visit.key.1), 0);
                    }
                }
            }
        }
        None
    }

    /// Offers each move of the table that can have put `symbol` on the entry `below`.
    fn undo(&mut self, visit: Visit<Key>, symbol: Symbol, below: u32) -> Option<()> {
        let Graph { table, grammar, derivations, .. } = self.graph;
        let state = self.entries.get(below).state;
        let nonterminal = match symbol {
            Symbol::Nonterminal(nonterminal) => nonterminal,
            Symbol::Terminal(terminal) => {
                if table.successor(state, symbol).is_some() {
                    let cost = derivations.cost(&[symbol]).saturating_mul(TOKEN);
                    self.offer(visit, Label::Undo(LrMove::Push(symbol)), (below, terminal), cost);
                }
                return Some(());
            }
        };
        for &rule in grammar.alternatives(nonterminal) {
            let (rhs, lookahead) = (&grammar.rules[rule].rhs, visit.key.1);
            self.agenda.count_work(rhs.len() / 8);
            if table.action(*walk(table, state, rhs)?.last()?, lookahead) == Action::Reduce(rule) {
                let top = self.push(below, rhs)?;
                let cost = u64::from(derivations.shortest.rule(symbol) != Some(rule));
                self.offer(visit, Label::Undo(LrMove::Reduce(rule)), (top, lookahead), cost);
            } else {
                self.agenda.count_work(1);
            }
        }
        Some(())
    }

    fn offer(&mut self, from: Visit<Key>, label: Label, key: Key, cost: u64) {
        self.agenda.offer(from, label, key, cost, self.entries.get(key.0).estimate);
    }

    fn bottom(&mut self, state: StateId) -> u32 {
        let estimate = self.graph.distance(state).saturating_mul(TOKEN);
        self.entries.intern(StackEntry { state, below: None, estimate })
    }

    fn push(&mut self, mut top: u32, symbols: &[Symbol]) -> Option<u32> {
        for &symbol in symbols {
            let below = *self.entries.get(top);
            let state = self.graph.table.edge(below.state, symbol)?;
            let cost = self.graph.derivations.cost(&[symbol]).saturating_mul(TOKEN);
            let estimate = below.estimate.saturating_add(cost);
            top = self.entries.intern(StackEntry { state, below: Some(top), estimate });
        }
        Some(top)
    }

    fn prefix(&self, start: Visit<Key>, symbols: &[Symbol]) -> Prefix {
        let mut prefix = Prefix { stack: Vec::new(), moves: Vec::new(), follows_table: true };
        for label in self.agenda.path(start).1 {
            match label {
                Label::Undo(made) => prefix.moves.push(made),
                Label::Deepen(symbol) => prefix.stack.push(symbol),
            }
        }
        prefix.stack.extend(symbols);
        prefix
    }
}
