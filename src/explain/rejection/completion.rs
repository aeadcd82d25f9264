//! A shortest string of tokens with which the parser accepts the input read so far.
//!
//! The grammar's shortest completion nearly always serves, so it is tried first. But a conflict may
//! be settled in such a way that the table rejects it. Then an A* search runs the table on every
//! terminal. Its estimate is the cost of the grammar's shortest completion, which is never too
//! high. With `S → x A a a a | x B a`, `A → d` and `B → d`, after the input `x`:
//!
//! ```text
//! S → x • B a        d a        the grammar's shortest, but the table reduces d to A
//! S → x • A a a a    d a a a    the table's shortest, which the search finds
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::engine::{Fork, Stack, run_until_shift};
use crate::explain::search::completion_costs::{CompletionCosts, OpenItem, StackId};
use crate::explain::search::shortest::ShortestStrings;
use crate::grammar::{Grammar, Lookahead, Rule, Symbol, TerminalId};
use crate::repair::TrialParse;
use crate::table::StateId;

/// The most tokens in a completion.
pub const MAX_COMPLETION_TOKENS: usize = 4_000_000;
/// The bound on the work of the search through the table.
const MAX_SEARCH_WORK: usize = 300_000;

/// The result of looking for a shortest way to end the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Completion {
    /// The parser has accepted these tokens, which do not include `$`.
    Found(Vec<TerminalId>),
    /// The parser accepts nothing from here on.
    Impossible,
    /// Every completion has over [`MAX_COMPLETION_TOKENS`] tokens.
    TooLong,
    /// The table rejects the grammar's shortest completion, and no other was found.
    Unknown,
}

/// A shortest completion for an LR parser. `parser` has the stack `stack`, and `open_items` are the
/// items of the grammar's shortest completion of that stack.
pub fn bottom_up(
    costs: &mut CompletionCosts,
    stack: StackId,
    open_items: &[OpenItem],
    parser: &Fork,
) -> Completion {
    let grammar = &*costs.table.grammar;
    let symbols: Vec<Symbol> =
        open_items.iter().flat_map(|open| open.item.rest(grammar)).copied().collect();
    let by_grammar = from_symbols(costs.shortest, grammar, &symbols, parser, &mut costs.work);
    // The search feeds one token at a time, so it cannot run a table that looks further ahead.
    if by_grammar != Completion::Unknown || costs.table.lookahead_len() > 1 {
        return by_grammar;
    }
    match search_table(costs, stack) {
        Completion::Found(string) if !accepts(grammar, parser, parser, &string) => {
            Completion::Unknown
        }
        completion => completion,
    }
}

/// Like [`bottom_up`], but the grammar's completion may take losing actions, as `trial` does.
pub fn generalised(
    costs: &mut CompletionCosts,
    stack: StackId,
    open_items: &[OpenItem],
    parser: &Fork,
    trial: &impl TrialParse,
) -> Completion {
    let grammar = &*costs.table.grammar;
    let symbols: Vec<Symbol> =
        open_items.iter().flat_map(|open| open.item.rest(grammar)).copied().collect();
    if let Some(mut string) = costs.shortest.expand(&symbols, MAX_COMPLETION_TOKENS) {
        string.retain(|&terminal| terminal != TerminalId::END);
        costs.work += string.len();
        if accepts(grammar, parser, trial, &string) {
            return Completion::Found(string);
        }
    }
    match bottom_up(costs, stack, open_items, parser) {
        // The search that proves this follows only the table.
        Completion::Impossible => Completion::Unknown,
        completion => completion,
    }
}

/// The shortest string of `symbols`, if `parser` accepts it as the rest of the input.
pub fn from_symbols(
    shortest: &ShortestStrings,
    grammar: &Grammar,
    symbols: &[Symbol],
    parser: &Fork,
    work: &mut usize,
) -> Completion {
    let Some(mut string) = shortest.expand(symbols, MAX_COMPLETION_TOKENS) else {
        return Completion::TooLong;
    };
    *work += string.len();
    string.retain(|&terminal| terminal != TerminalId::END);
    if accepts(grammar, parser, parser, &string) {
        Completion::Found(string)
    } else {
        Completion::Unknown
    }
}

/// Whether `trial` accepts `string` as the rest of the input. No input holds the `error` token, and
/// no action that `parser` comes to may reject the string.
fn accepts(
    grammar: &Grammar,
    parser: &Fork,
    trial: &impl TrialParse,
    string: &[TerminalId],
) -> bool {
    let mut trial = trial.clone();
    let tokens = || string.iter().copied().chain([TerminalId::END]);
    tokens().all(|terminal| Some(terminal) != grammar.error_token() && trial.feed(terminal))
        && !parser.leads_to_rejection(tokens(), [])
}

/// A stack that the search has reached.
struct ReachedStack {
    stack: StackId,
    /// The index of the stack before this one, and the terminal that was fed to it.
    parent: Option<(usize, TerminalId)>,
}

/// Searches by A* for the fewest tokens that take the table from `start` to acceptance.
fn search_table(costs: &mut CompletionCosts, start: StackId) -> Completion {
    let grammar = &*costs.table.grammar;
    let max_work = costs.work + MAX_SEARCH_WORK;
    let mut reached = vec![ReachedStack { stack: start, parent: None }];
    // The queue holds an estimate of the total length, the length so far, and an index in
    // `reached`. Among equal estimates the longest string comes first, as it is nearest to its end.
    let mut queue = BinaryHeap::from([(Reverse(0), 0u64, Reverse(0))]);
    let mut expanded = FxHashSet::default();
    while let Some((_, length, Reverse(index))) = queue.pop() {
        let stack = reached[index].stack;
        if !expanded.insert(stack) {
            continue;
        }
        if feed(costs, stack, TerminalId::END).is_some() {
            let steps =
                std::iter::successors(reached[index].parent, |&(parent, _)| reached[parent].parent);
            let mut string: Vec<_> = steps.map(|(_, terminal)| terminal).collect();
            string.reverse();
            return Completion::Found(string);
        }
        for terminal in grammar.input_terminals() {
            if costs.work > max_work {
                return Completion::Unknown;
            }
            if let Some(next) = feed(costs, stack, terminal) {
                let estimate = costs.cost(next).saturating_add(length + 1);
                queue.push((Reverse(estimate), length + 1, Reverse(reached.len())));
                reached.push(ReachedStack { stack: next, parent: Some((index, terminal)) });
            }
        }
    }
    Completion::Impossible
}

/// The stack after `terminal` is shifted or accepted, or `None` if the table or an action
/// rejects it.
fn feed(costs: &mut CompletionCosts, stack: StackId, terminal: TerminalId) -> Option<StackId> {
    costs.work += 1;
    let table = costs.table;
    let mut cursor = StackCursor { costs, stack, is_rejected: false };
    run_until_shift(&mut cursor, table, terminal, Lookahead::EMPTY, &()).ok()?;
    (!cursor.is_rejected).then_some(cursor.stack)
}

/// One stack of a [`CompletionCosts`], as a [`Stack`] that the table's moves can change.
struct StackCursor<'a, 'b> {
    costs: &'a mut CompletionCosts<'b>,
    stack: StackId,
    /// Whether a rule whose action rejects has been reduced.
    is_rejected: bool,
}

impl Stack for StackCursor<'_, '_> {
    fn note_reduction(&mut self, rule: &Rule) {
        self.is_rejected |= rule.rejects();
    }

    fn top(&self) -> StateId {
        self.costs.top(self.stack)
    }

    fn depth(&self) -> usize {
        self.costs.depth(self.stack)
    }

    fn push(&mut self, state: StateId) {
        self.stack = self.costs.pushed(self.stack, state);
    }

    fn pop(&mut self, count: usize) {
        self.stack = self.costs.popped(self.stack, count);
    }
}
