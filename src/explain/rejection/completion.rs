//! A shortest way to finish a sentence, as the parser reads it.
//!
//! The grammar's shortest way nearly always does. Where a settled conflict rejects it, an A* search
//! runs the table on every terminal, guided by the grammar's cost, which is never too high.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::engine::{LoopGuard, Stack};
use crate::explain::search::completion_costs::{CompletionCosts, OpenItem, StackId};
use crate::explain::search::shortest::ShortestStrings;
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::repair::Trial;
use crate::table::{Action, StateId};

pub const MAX_COMPLETION: usize = 4_000_000;
const SEARCH_WORK: usize = 300_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Completion {
    /// Without `$`. The parser has accepted it.
    Found(Vec<TerminalId>),
    /// The parser accepts nothing from here on.
    Impossible,
    /// Any has over [`MAX_COMPLETION`] tokens.
    TooLong,
    /// The search reached its bound.
    Unknown,
}

/// `parser` has `stack`, and `stages` are its cheapest.
pub fn find(
    stacks: &mut CompletionCosts,
    stack: StackId,
    stages: &[OpenItem],
    parser: &impl Trial,
) -> Completion {
    let grammar = &*stacks.table.grammar;
    let rest: Vec<Symbol> = stages.iter().flat_map(|it| it.item.rest(grammar)).copied().collect();
    match shortest(stacks.shortest, grammar, &rest, parser, &mut stacks.work) {
        Completion::Unknown if stacks.table.lookahead_len() == 1 => match search(stacks, stack) {
            Completion::Found(string) if !accepts(grammar, parser, &string) => Completion::Unknown,
            completion => completion,
        },
        completion => completion,
    }
}

fn accepts(grammar: &Grammar, parser: &impl Trial, string: &[TerminalId]) -> bool {
    let mut parser = parser.clone();
    let mut ended = string.iter().chain([&TerminalId::END]);
    ended.all(|&it| Some(it) != grammar.error_token() && parser.feed(it))
}

/// The shortest string of `rest`, if the parser accepts it.
pub fn shortest(
    lengths: &ShortestStrings,
    grammar: &Grammar,
    rest: &[Symbol],
    parser: &impl Trial,
    work: &mut usize,
) -> Completion {
    let Some(mut string) = lengths.expand(rest, MAX_COMPLETION) else { return Completion::TooLong };
    *work += string.len();
    string.retain(|&terminal| terminal != TerminalId::END);
    if accepts(grammar, parser, &string) { Completion::Found(string) } else { Completion::Unknown }
}

fn search(stacks: &mut CompletionCosts, start: StackId) -> Completion {
    let (grammar, limit) = (&*stacks.table.grammar, stacks.work + SEARCH_WORK);
    // Each stack reached, with its last terminal and the index of the stack before it.
    let mut reached = vec![(start, TerminalId::END, 0)];
    // Among equal estimates the longest string comes first, as it is nearest to its end.
    let mut agenda = BinaryHeap::from([(Reverse(0), 0u64, Reverse(0))]);
    let mut expanded = FxHashSet::default();
    while let Some((_, length, Reverse(index))) = agenda.pop() {
        let stack = reached[index].0;
        if !expanded.insert(stack) {
            continue;
        }
        if feed(stacks, stack, TerminalId::END).is_some() {
            let chain = std::iter::successors(Some(index), |&it| Some(reached[it].2));
            let mut string: Vec<_> = chain.take(length as usize).map(|it| reached[it].1).collect();
            string.reverse();
            return Completion::Found(string);
        }
        for terminal in grammar.input_terminals() {
            if stacks.work > limit {
                return Completion::Unknown;
            }
            if let Some(next) = feed(stacks, stack, terminal) {
                let estimate = stacks.cost(next).saturating_add(length + 1);
                agenda.push((Reverse(estimate), length + 1, Reverse(reached.len())));
                reached.push((next, terminal, index));
            }
        }
    }
    Completion::Impossible
}

/// The stack once `terminal` is shifted or accepted, if it is.
fn feed(stacks: &mut CompletionCosts, stack: StackId, terminal: TerminalId) -> Option<StackId> {
    stacks.work += 1;
    let (table, mut guard) = (stacks.table, LoopGuard::default());
    let mut cursor = Cursor { stacks, stack };
    loop {
        let action = table.action(cursor.top(), terminal);
        let pair = cursor.make(table, action);
        if action == Action::Accept || action.reads() && terminal != TerminalId::END {
            return Some(cursor.stack);
        }
        if action == Action::Error || guard.after_move(pair, cursor.depth()).is_some() {
            return None;
        }
    }
}

struct Cursor<'a, 'b> {
    stacks: &'a mut CompletionCosts<'b>,
    stack: StackId,
}

impl Stack for Cursor<'_, '_> {
    fn top(&self) -> StateId {
        self.stacks.top(self.stack)
    }

    fn depth(&self) -> usize {
        self.stacks.depth(self.stack)
    }

    fn push(&mut self, state: StateId) {
        self.stack = self.stacks.pushed(self.stack, state);
    }

    fn pop(&mut self, count: usize) {
        self.stack = self.stacks.popped(self.stack, count);
    }
}
