//! A rejection by a top-down parser, whose stack says outright what is open and what must come.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::open::{self, MAX_OPEN};
use super::{Construct, Explainer, MAX_READINGS, Rejection, completion, expected};
use crate::engine::{Fork, TreeNode};
use crate::grammar::{Grammar, RuleId, Sets, Symbol, TerminalId, TerminalSet};
use crate::table::{Item, Table};

/// The items before each predicted symbol, from the top down, with the depths of their entries.
fn predicted(table: &Table, parser: &Fork) -> Vec<(usize, Item)> {
    let states = parser.states();
    let items = states.iter().enumerate().rev().flat_map(|(depth, &state)| {
        let (item, under_way) = (table.place(state).item, usize::from(depth + 1 < states.len()));
        (under_way..table.predicted(state).len())
            .map(move |it| (depth, Item { dot: item.dot + it as u32, ..item }))
    });
    items.collect()
}

/// The nearest rule that has `terminal` itself, if the item's next symbol can start with it.
fn holder(grammar: &Grammar, item: Item, terminal: TerminalId) -> Option<RuleId> {
    let (sets, mut seen) = (Sets::new(grammar), FxHashSet::default());
    let mut open = VecDeque::from([(item.rule, item.next_symbol(grammar)?)]);
    while let Some((rule, symbol)) = open.pop_front() {
        match symbol {
            _ if !sets.can_start(&[symbol], terminal) || !seen.insert(symbol) => {}
            Symbol::Terminal(_) => return Some(rule),
            Symbol::Nonterminal(nonterminal) => {
                for &rule in grammar.alternatives(nonterminal) {
                    open.extend(
                        grammar.corners(&grammar.rules[rule].rhs).iter().map(|&it| (rule, it)),
                    );
                }
            }
        }
    }
    None
}

impl Explainer<'_> {
    pub(super) fn top_down(
        &mut self,
        moment: usize,
        parser: &Fork,
        expected: &TerminalSet,
    ) -> Rejection {
        let (table, grammar) = (self.timeline.table(), self.timeline.grammar());
        let readings: Vec<_> =
            parser.settled().take(MAX_READINGS).map(|it| predicted(table, &it)).collect();
        let symbols = |items: &Vec<(usize, Item)>| {
            Vec::from_iter(items.iter().map(|it| it.1.rest(grammar)[0]))
        };
        let stacks: Vec<Vec<Symbol>> = readings.iter().map(symbols).collect();
        self.work += stacks.iter().map(Vec::len).sum::<usize>();

        let fronts = readings
            .iter()
            .zip(&stacks)
            .map(|(items, stack)| &items[..grammar.corners(stack).len()]);
        let mut seen = FxHashSet::default();
        let fronts: Vec<_> = fronts.flatten().filter(|it| seen.insert(it.1)).collect();
        let expected = expected::gather(grammar, expected, |terminal| {
            fronts
                .iter()
                .find_map(|&&(depth, item)| Some((depth, item, holder(grammar, item, terminal)?)))
        });
        let rest =
            stacks.iter().min_by_key(|stack| self.shortest.cost(stack)).map_or(&[][..], |it| it);
        let completion =
            completion::shortest(&self.shortest, grammar, rest, parser, &mut self.work);
        let (open, open_count) = self.open_rules(moment);
        Rejection { open, open_count, expected, completion, misreading: None }
    }

    fn open_rules(&self, moment: usize) -> (Vec<Construct>, usize) {
        let (timeline, grammar, top) =
            (self.timeline, self.timeline.grammar(), self.timeline.top(moment));
        let unfinished = timeline.stack(moment).filter_map(|entry| {
            let item = timeline.table().place(timeline.state(entry.index())).item;
            let mut rest = item.rest(grammar).iter().skip(usize::from(entry != top));
            Some((timeline.opener(entry)?, item, *rest.find(|&&it| !grammar.is_nullable(it))?))
        });
        let unfinished: Vec<_> = unfinished.collect();
        let constructs = unfinished.iter().take(MAX_OPEN).map(|&(node, item, needs)| {
            let made = |child| if let TreeNode::Entry(node) = child { Some(node) } else { None };
            let own: Vec<_> = timeline.children(node, moment).filter_map(made).collect();
            let opener = open::opener(timeline, own.into_iter().rev());
            Construct { item, start: timeline.position(node.index()), opener, needs: Some(needs) }
        });
        (constructs.collect(), unfinished.len())
    }
}
