//! Why a top-down parser rejected a token.
//!
//! No search is needed here, because an LL parser's stack says outright which rules are open and
//! which symbols must come. With `S → ( A B )`, `A → a | ε` and `B → b`, after the input `(`:
//!
//! ```text
//! predicted   its item         expects   held by
//! A           S → ( • A B )    a         A → a
//! B           S → ( A • B )    b         B → b     since A is nullable
//! )           S → ( A B • )    nothing             since B is not
//! ```
//!
//! The shortest completion is the shortest string of `A B )`, which is `b )`.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::expected::{Expectation, group_by_item};
use super::open::{MAX_OPEN, find_opener};
use super::{ExpectedTokens, MAX_STACKS, OpenConstruct, Rejection, RejectionExplainer, completion};
use crate::engine::{Fork, NodeId, Timeline, TreeNode};
use crate::grammar::{FirstFollow, Grammar, RuleId, Symbol, TerminalId, TerminalSet};
use crate::table::{Item, Table};

/// The textbook's view of an LL parser's stack: the symbols that must come, from the top down.
struct PredictedSymbols {
    symbols: Vec<Symbol>,
    /// For each symbol, the item whose dot is before it, and the depth of that item's stack entry.
    items: Vec<(Item, usize)>,
}

impl PredictedSymbols {
    fn of(table: &Table, parser: &Fork) -> Self {
        let states = parser.states();
        let mut predicted = Self { symbols: Vec::new(), items: Vec::new() };
        for (depth, &state) in states.iter().enumerate().rev() {
            let item = table.ll_item(state).item;
            // Under the top, the symbol after an entry's dot is being read by the entries above.
            let in_progress = if depth + 1 < states.len() { 1 } else { 0 };
            for (offset, &symbol) in
                table.predicted_symbols(state).iter().enumerate().skip(in_progress)
            {
                predicted.symbols.push(symbol);
                predicted.items.push((Item { dot: item.dot + offset as u32, ..item }, depth));
            }
        }
        predicted
    }
}

impl RejectionExplainer<'_> {
    /// Explains an LL parser's error, apart from the lexer's share in it. `parser` is a fork of the
    /// parser at `moment`, just after its last match.
    pub(super) fn explain_top_down(
        &mut self,
        moment: usize,
        parser: &Fork,
        expected: &TerminalSet,
    ) -> Rejection {
        let table = self.timeline.table();
        let grammar = self.timeline.grammar();
        let stacks: Vec<PredictedSymbols> = parser
            .after_pending_tokens()
            .take(MAX_STACKS)
            .map(|fork| PredictedSymbols::of(table, &fork))
            .collect();
        self.work += stacks.iter().map(|stack| stack.symbols.len()).sum::<usize>();

        let expected = expected_by_item(grammar, &stacks, expected);
        let cheapest = stacks.iter().min_by_key(|stack| self.shortest.cost(&stack.symbols));
        let symbols = cheapest.map_or(&[][..], |stack| &stack.symbols);
        let completion =
            completion::from_symbols(&self.shortest, grammar, symbols, parser, &mut self.work);
        let (open, open_count) = open_constructs(self.timeline, moment);
        Rejection { open, open_count, expected, completion, misreading: None }
    }
}

/// Credits each `expected` token to the topmost predicted symbol that can start with it.
fn expected_by_item(
    grammar: &Grammar,
    stacks: &[PredictedSymbols],
    expected: &TerminalSet,
) -> Vec<ExpectedTokens> {
    // A symbol can read the next token only if all the symbols above it are nullable.
    let mut seen = FxHashSet::default();
    let mut candidates = Vec::new();
    for stack in stacks {
        for &(item, depth) in &stack.items[..grammar.left_corners(&stack.symbols).len()] {
            if seen.insert(item) {
                candidates.push((item, depth));
            }
        }
    }
    group_by_item(grammar, expected, |terminal| {
        candidates.iter().find_map(|&(item, depth)| {
            Some(Expectation { item, depth, holding_rule: holding_rule(grammar, item, terminal)? })
        })
    })
}

/// If the symbol after the dot of `item` can start with `terminal`: the nearest rule on the way
/// down whose right side holds that terminal.
fn holding_rule(grammar: &Grammar, item: Item, terminal: TerminalId) -> Option<RuleId> {
    let sets = FirstFollow::new(grammar);
    let mut seen = FxHashSet::default();
    let mut queue = VecDeque::from([(item.rule, item.next_symbol(grammar)?)]);
    while let Some((rule, symbol)) = queue.pop_front() {
        if !sets.can_start(&[symbol], terminal) || !seen.insert(symbol) {
            continue;
        }
        let Symbol::Nonterminal(nonterminal) = symbol else { return Some(rule) };
        for &alternative in grammar.alternatives(nonterminal) {
            let corners = grammar.left_corners(&grammar.rules[alternative].rhs);
            queue.extend(corners.iter().map(|&corner| (alternative, corner)));
        }
    }
    None
}

/// The innermost rules that still need a token at `moment`, and how many there are in all.
fn open_constructs(timeline: &Timeline, moment: usize) -> (Vec<OpenConstruct>, usize) {
    let grammar = timeline.grammar();
    let top = timeline.top(moment);
    let mut constructs = Vec::new();
    let mut count = 0;
    for entry in timeline.stack(moment) {
        // Rule 0 was never predicted, and is not reported.
        let Some(prediction) = timeline.prediction_of(entry) else { continue };
        let item = timeline.table().ll_item(timeline.state(entry.index())).item;
        let in_progress = if entry == top { 0 } else { 1 };
        let mut to_come = item.rest(grammar).iter().copied().skip(in_progress);
        let Some(needs) = to_come.find(|&symbol| !grammar.is_nullable(symbol)) else { continue };
        if count < MAX_OPEN {
            let start = timeline.position(prediction.index());
            let opener = find_opener(timeline, children_so_far(timeline, prediction, moment));
            constructs.push(OpenConstruct { item, start, opener, needs: Some(needs) });
        }
        count += 1;
    }
    (constructs, count)
}

/// The children of `node` that the parser has made by `moment`, first to last.
fn children_so_far(
    timeline: &Timeline,
    node: NodeId,
    moment: usize,
) -> impl Iterator<Item = NodeId> {
    let last_first = timeline.children(node, moment).filter_map(|child| match child {
        TreeNode::Entry(entry) => Some(entry),
        _ => None,
    });
    last_first.collect::<Vec<_>>().into_iter().rev()
}
