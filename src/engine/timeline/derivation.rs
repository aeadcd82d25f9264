//! The derivation that a parse stands for, as far as some moment.
//!
//! Bottom-up, the stack followed by the remaining input is a right sentential form, and each reduction
//! undoes one step of a rightmost derivation. Top-down, what has been read followed by the stack is a left
//! sentential form, and each prediction is one step of a leftmost derivation. Either way the forms are
//! read off the records, latest first, so what was undone or given up is left out.

use std::collections::VecDeque;

use crate::engine::{NodeId, Step, Timeline};
use crate::grammar::{RuleId, Symbol, TerminalId};

/// How many steps are searched for the next reduction, or for one more token that was read.
const SEARCHED: usize = 10_000;

/// A sentential form around the symbols that one step rewrites. Each side has at most the width asked for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SententialForm {
    /// When that step is made, and its rule. The latest form may have neither.
    pub moment: usize,
    pub rule: Option<RuleId>,
    pub before: Vec<Symbol>,
    /// The handle, or the leftmost nonterminal.
    pub marked: Vec<Symbol>,
    pub after: Vec<Symbol>,
}

impl Timeline {
    /// The form at `moment`, then the earlier ones.
    pub fn derivation(&self, moment: usize, width: usize) -> impl Iterator<Item = SententialForm> {
        let is_shift = |it: &usize| self.step(*it) == Some(Step::Shift);
        let next = (moment..).take(SEARCHED).find(|it| !is_shift(it)).unwrap_or(moment);
        let rule = self.step(next).and_then(Step::rule);
        let latest = (if rule.is_some() { next } else { moment }, rule);
        let (down, up) = match self.table().is_top_down() {
            true => (Some(self.leftmost(latest, width)), None),
            false => (None, Some(self.rightmost(latest, width))),
        };
        down.into_iter().flatten().chain(up.into_iter().flatten())
    }

    fn rightmost(
        &self,
        latest: (usize, Option<RuleId>),
        width: usize,
    ) -> impl Iterator<Item = SententialForm> {
        let is_written = |symbol: &Symbol| *symbol != Symbol::Terminal(TerminalId::END);
        let input = self.tape().remaining(self.position(latest.0));
        let input = input.map(|it| Symbol::Terminal(self.tape().terminal(it)));
        let mut after: VecDeque<Symbol> = input.filter(is_written).take(width).collect();
        let mut next = Some(latest);
        std::iter::from_fn(move || {
            let (moment, rule) = next?;
            let length = rule.map_or(0, |rule| self.grammar().rules[rule].rhs.len());
            let symbols =
                self.stack(moment).filter_map(|node| self.symbol(node)).filter(is_written);
            let mut before: Vec<Symbol> = symbols.take(length + width).collect();
            before.reverse();
            let marked = before.split_off(before.len().saturating_sub(length));
            let form = SententialForm {
                moment,
                rule,
                before,
                marked,
                after: after.iter().copied().collect(),
            };
            next = self.stack(moment).find_map(|node| {
                let rule = self.step_pushing(node)?.rule();
                if let Some(symbol) =
                    self.symbol(node).filter(|it| rule.is_none() && is_written(it))
                {
                    after.push_front(symbol);
                    after.truncate(width);
                }
                rule.map(|rule| (node.index() - 1, Some(rule)))
            });
            Some(form)
        })
    }

    /// The nodes of a top-down tree in the reverse of the order in which they were made.
    fn made_before(&self, moment: usize) -> impl Iterator<Item = NodeId> {
        let made = |moment: usize| Some(self.top(moment)).filter(|node| node.0 > 0);
        std::iter::successors(made(moment), move |&node| made(self.opening(node)))
    }

    fn leftmost(
        &self,
        latest: (usize, Option<RuleId>),
        width: usize,
    ) -> impl Iterator<Item = SententialForm> {
        let prediction =
            |node: NodeId| Some((node.index() - 1, Some(self.step_pushing(node)?.rule()?)));
        let steps = [latest].into_iter().chain(self.made_before(latest.0).filter_map(prediction));
        steps.map(move |(moment, rule)| {
            let is_read = |&node: &NodeId| {
                matches!(self.step_pushing(node), Some(Step::Shift | Step::Recover { .. }))
            };
            let read = self.made_before(moment).take(SEARCHED).filter(is_read);
            let mut before: Vec<Symbol> =
                read.filter_map(|node| self.symbol(node)).take(width).collect();
            before.reverse();
            let symbols = self.predicted(moment).map(|(symbol, _)| symbol);
            let mut symbols = symbols.take_while(|&it| it != Symbol::Terminal(TerminalId::END));
            let marked = symbols.by_ref().take(usize::from(rule.is_some())).collect();
            SententialForm { moment, rule, before, marked, after: symbols.take(width).collect() }
        })
    }
}
