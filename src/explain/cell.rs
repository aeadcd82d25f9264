//! Gathers the whole explanation of one cell, or one item, of an LR table from the searches in
//! `action`.
//!
//! With `E → E + T | T`, `T → T * F | F` and `F → ( E ) | id`, the cell of state 5 on `)` has:
//!
//! ```text
//! reason   Reduce, by the item F → id •
//! origin   Chain: T → • F, then E → • T, then F → ( • E ), where `)` comes after E
//! route    the input `id`, with `)` ahead
//! ```

use super::action::{self, LookaheadSource, ReachingInput};
use super::precedence;
use super::search::graph::StateGraph;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::table::{Action, Column, Item, Method, StateId, Table};

/// The most actions of one conflict that are explained.
const MAX_ACTIONS: usize = 6;
/// An item with at most this many lookaheads has each explained; any other has only its first.
const FEW_LOOKAHEADS: usize = 3;

/// Why a cell of an LR table holds what it does.
pub struct CellExplanation {
    pub state: StateId,
    pub column: Column,
    /// One reason for each action that competes for the cell, the chosen action first. With k > 1,
    /// an empty cell has no reason unless its first token is the one that fails.
    pub reasons: Vec<ActionReason>,
    /// The number of competing actions beyond those in `reasons`.
    pub omitted_actions: usize,
    /// A shortest input that reaches the cell, or `None` if it is too long.
    pub route: Option<ReachingInput>,
}

/// An action or a goto, with the items that call for it.
pub enum ActionReason {
    Shift {
        to: StateId,
        items: AdvancingItems,
    },
    Reduce {
        item: Item,
        lookahead: LookaheadReason,
    },
    Accept {
        item: Item,
    },
    /// No item shifts the terminal, and it is a lookahead of none of the state's `complete_rules`.
    Error {
        terminal: TerminalId,
        complete_rules: Vec<RuleId>,
    },
    Goto {
        to: StateId,
        items: AdvancingItems,
    },
    NoGoto,
}

/// The items of a state that have their dot before `symbol`.
pub struct AdvancingItems {
    pub symbol: Symbol,
    pub items: Vec<Item>,
    /// The items through which the closure adds the first of `items`; empty for a kernel item.
    pub closure_chain: Vec<Item>,
}

/// Why `terminal` is a lookahead of an item.
pub struct LookaheadReason {
    pub terminal: TerminalId,
    pub origin: LookaheadOrigin,
    /// Whether only the method's coarseness gives this lookahead: no stack lets it follow the item.
    pub is_spurious: bool,
}

/// Where a lookahead comes from. Each item of a chain has its dot before the left side of the
/// previous item.
pub enum LookaheadOrigin {
    /// LR(0) reduces on every terminal.
    AnyTerminal,
    /// SLR reduces on FOLLOW of the left side, which gets the terminal through this chain.
    Follow(Vec<Item>),
    /// The terminal follows the item through this chain, whose states lie on one stack.
    Chain(Vec<(StateId, Item)>),
    /// The search found no chain.
    NotFound,
}

/// Why a state of an LR automaton has an item, and why the item has its lookaheads.
pub struct ItemExplanation {
    pub state: StateId,
    pub item: Item,
    pub origin: ItemOrigin,
    /// The reasons for the item's first lookaheads.
    pub lookaheads: Vec<LookaheadReason>,
    /// A shortest input that reaches the state, or `None` if it is too long.
    pub route: Option<ReachingInput>,
}

/// How an item came into its state.
pub enum ItemOrigin {
    StartRule,
    /// The closure added the item through this chain, which starts at a kernel item.
    Closure(Vec<Item>),
    /// The dot moved over `symbol`. The predecessors are sorted, and omit states that are cut off.
    Kernel {
        symbol: Symbol,
        predecessors: Vec<StateId>,
    },
}

impl CellExplanation {
    /// Explains a cell of `table`, which must be bottom-up.
    pub fn new(table: &Table, state: StateId, column: Column) -> Self {
        let graph = StateGraph::new(table);
        let mut reasons = Vec::new();
        let mut omitted_actions = 0;
        if let Symbol::Terminal(terminal) = column.symbol {
            let actions = actions_to_explain(table, state, column, terminal);
            for &action in actions.iter().take(MAX_ACTIONS) {
                reasons.push(ActionReason::new(&graph, state, action, terminal));
            }
            omitted_actions = actions.len() - reasons.len();
        } else if let Some(to) = table.transition_target(state, column.symbol) {
            let items = AdvancingItems::new(&graph, state, column.symbol);
            reasons.push(ActionReason::Goto { to, items });
        } else {
            reasons.push(ActionReason::NoGoto);
        }
        let route = action::reaching_input(&graph, state, column.symbol.terminal());
        Self { state, column, reasons, omitted_actions, route }
    }
}

/// The actions that get a reason, in the cell whose column starts with `terminal`.
fn actions_to_explain(
    table: &Table,
    state: StateId,
    column: Column,
    terminal: TerminalId,
) -> Vec<Action> {
    if let Some(conflict) = table.conflict_in_cell(state, column) {
        return precedence::competing_actions(conflict);
    }
    let action = table.cell(state, column);
    let fails_on_later_token =
        action == Action::Error && table.action(state, terminal) != Action::Error;
    if fails_on_later_token { Vec::new() } else { vec![action] }
}

impl ActionReason {
    fn new(graph: &StateGraph, state: StateId, action: Action, terminal: TerminalId) -> Self {
        let complete =
            |rule: RuleId| Item { rule, dot: graph.grammar.rules[rule].rhs.len() as u32 };
        match action {
            Action::Shift(to) => {
                let items = AdvancingItems::new(graph, state, Symbol::Terminal(terminal));
                Self::Shift { to, items }
            }
            Action::Reduce(rule) => {
                let item = complete(rule);
                Self::Reduce { item, lookahead: LookaheadReason::new(graph, state, item, terminal) }
            }
            Action::Accept => Self::Accept { item: complete(RuleId::START) },
            Action::Error => {
                let reductions = &graph.summary(state).reductions;
                let complete_rules = reductions.iter().map(|&(rule, _)| rule).collect();
                Self::Error { terminal, complete_rules }
            }
            Action::Predict(_) | Action::Match => unreachable!("the table is bottom-up"),
        }
    }
}

impl AdvancingItems {
    fn new(graph: &StateGraph, state: StateId, symbol: Symbol) -> Self {
        let closure = graph.table.items(state).into_iter().map(|shown| shown.item);
        let items: Vec<Item> =
            closure.filter(|item| item.next_symbol(graph.grammar) == Some(symbol)).collect();
        let closure_chain = match items.first() {
            Some(&first) => action::closure_chain(graph, state, first),
            None => Vec::new(),
        };
        Self { symbol, items, closure_chain }
    }
}

impl LookaheadReason {
    fn new(graph: &StateGraph, state: StateId, item: Item, terminal: TerminalId) -> Self {
        let source = action::lookahead_source(graph, state, item, terminal);
        let is_spurious = source == LookaheadSource::Nowhere;
        let origin = match (graph.table.method, source) {
            (Method::Lr0, _) => LookaheadOrigin::AnyTerminal,
            (Method::Slr, _) => {
                let lhs = graph.grammar.rules[item.rule].lhs;
                LookaheadOrigin::Follow(action::follow_chain(graph, lhs, terminal))
            }
            (_, LookaheadSource::Chain(links)) => {
                LookaheadOrigin::Chain(links.iter().map(|link| (link.state, link.item)).collect())
            }
            _ => LookaheadOrigin::NotFound,
        };
        Self { terminal, origin, is_spurious }
    }
}

impl ItemExplanation {
    /// Explains an item of a state of `table`, which must be bottom-up.
    pub fn new(table: &Table, state: StateId, item: Item) -> Self {
        let graph = StateGraph::new(table);
        let origin = ItemOrigin::new(&graph, state, item);
        let mut lookaheads = Vec::new();
        if item.rule != RuleId::START
            && let Some(shown) = table.items(state).into_iter().find(|shown| shown.item == item)
            && let Some(set) = shown.lookaheads
        {
            let explained = if set.count_ones(..) <= FEW_LOOKAHEADS { FEW_LOOKAHEADS } else { 1 };
            for terminal in graph.grammar.members(&set).take(explained) {
                lookaheads.push(LookaheadReason::new(&graph, state, item, terminal));
            }
        }
        Self { state, item, origin, lookaheads, route: action::reaching_input(&graph, state, None) }
    }
}

impl ItemOrigin {
    fn new(graph: &StateGraph, state: StateId, item: Item) -> Self {
        if item.dot > 0
            && let Some(symbol) = graph.table.accessing_symbol(state)
        {
            let mut predecessors = graph.predecessors(state).to_vec();
            predecessors.retain(|from| from.index() < graph.table.state_count());
            predecessors.sort_unstable();
            return Self::Kernel { symbol, predecessors };
        }
        let chain = action::closure_chain(graph, state, item);
        if chain.is_empty() { Self::StartRule } else { Self::Closure(chain) }
    }
}
