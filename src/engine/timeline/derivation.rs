//! The derivation that a parse stands for, as far as some moment.
//!
//! Bottom-up, the stack followed by the remaining input is a right sentential form, and each
//! reduction undoes one step of a rightmost derivation. Top-down, what has been read followed by
//! the stack is a left sentential form, and each prediction is one step of a leftmost derivation.
//!
//! ```text
//! the forms of a + a, bottom-up and latest first, with each handle in brackets
//!
//! E
//! [E + T]      E → E + T •
//! E + [a]      T → a •
//! [T] + a      E → T •
//! [a] + a      T → a •
//! ```
//!
//! The forms are found by following the links between the records backwards. So the moves that were
//! undone, and those that a recovery abandoned, are left out.

use std::collections::VecDeque;

use super::{NodeId, Timeline};
use crate::engine::Step;
use crate::grammar::{RuleId, Symbol, TerminalId};

/// The most steps that are searched for the next reduction, or for the tokens that were read.
const MAX_SEARCHED_STEPS: usize = 10_000;

const END: Symbol = Symbol::Terminal(TerminalId::END);

/// The part of a sentential form around the symbols that one step rewrites.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SententialForm {
    /// The moment at which the parser holds this form.
    pub moment: usize,
    /// The rule of the step that leaves that moment. Only the latest form may have none.
    pub rule: Option<RuleId>,
    /// The symbols just before `marked`, up to the width that was asked for.
    pub before: Vec<Symbol>,
    /// The handle or, top-down, the leftmost nonterminal. Empty if there is no `rule`.
    pub marked: Vec<Symbol>,
    /// The symbols just after `marked`, up to the width that was asked for.
    pub after: Vec<Symbol>,
}

impl Timeline {
    /// The sentential form at `moment`, and then the earlier ones. Each has at most `width` symbols
    /// on either side of those that are marked.
    pub fn derivation(&self, moment: usize, width: usize) -> impl Iterator<Item = SententialForm> {
        // Shifts do not change the form, so the first one is marked for the rule that follows them.
        let mut later = (moment..).take(MAX_SEARCHED_STEPS);
        let latest = match later.find(|&it| self.step(it) != Some(Step::Shift)) {
            Some(next) if self.rule_leaving(next).is_some() => next,
            _ => moment,
        };
        let forms: Box<dyn Iterator<Item = SententialForm>> = if self.table().is_top_down() {
            Box::new(self.leftmost_forms(latest, width))
        } else {
            Box::new(self.rightmost_forms(latest, width))
        };
        forms
    }

    /// The rule by which the step that leaves `moment` reduces or predicts.
    fn rule_leaving(&self, moment: usize) -> Option<RuleId> {
        self.step(moment)?.rule()
    }

    /// The right sentential forms at the moment `latest`, and before each earlier reduction.
    fn rightmost_forms(&self, latest: usize, width: usize) -> impl Iterator<Item = SententialForm> {
        let positions = self.tape().remaining(self.position(latest));
        let unread = positions.map(|it| Symbol::Terminal(self.tape().terminal(it)));
        let mut after: VecDeque<Symbol> = unread.filter(|&it| it != END).take(width).collect();
        let mut next_moment = Some(latest);
        std::iter::from_fn(move || {
            let moment = next_moment.take()?;
            let form = self.right_form(moment, width, after.iter().copied().collect());

            // Go back to the previous reduction. The symbols above its node on the stack were
            // pushed since, so in its form they come after the handle.
            for node in self.stack(moment) {
                if let Some(Step::Reduce(_)) = self.step_pushing(node) {
                    next_moment = Some(node.moment_before());
                    break;
                }
                if let Some(symbol) = self.symbol(node)
                    && symbol != END
                {
                    after.push_front(symbol);
                    after.truncate(width);
                }
            }
            Some(form)
        })
    }

    /// The right sentential form that is the stack at `moment`, followed by `after`.
    fn right_form(&self, moment: usize, width: usize, after: Vec<Symbol>) -> SententialForm {
        let rule = self.rule_leaving(moment);
        let handle_len = rule.map_or(0, |it| self.grammar().rules[it].rhs.len());
        let symbols = self.stack(moment).filter_map(|it| self.symbol(it)).filter(|&it| it != END);
        let mut before: Vec<Symbol> = symbols.take(handle_len + width).collect();
        before.reverse();
        // A handle that holds `$` has fewer symbols here than its rule has.
        let marked = before.split_off(before.len().saturating_sub(handle_len));
        SententialForm { moment, rule, before, marked, after }
    }

    /// The left sentential forms at the moment `latest`, and before each earlier prediction.
    fn leftmost_forms(&self, latest: usize, width: usize) -> impl Iterator<Item = SententialForm> {
        let earlier = self.nodes_latest_first(latest).map(NodeId::moment_before);
        let predictions = earlier.filter(|&it| self.rule_leaving(it).is_some());
        std::iter::once(latest).chain(predictions).map(move |moment| self.left_form(moment, width))
    }

    /// The left sentential form at `moment`: what has been read, followed by the stack.
    fn left_form(&self, moment: usize, width: usize) -> SententialForm {
        let is_read = |&node: &NodeId| {
            matches!(self.step_pushing(node), Some(Step::Shift | Step::Recover { .. }))
        };
        let read = self.nodes_latest_first(moment).take(MAX_SEARCHED_STEPS).filter(is_read);
        let mut before: Vec<Symbol> = read.filter_map(|it| self.symbol(it)).take(width).collect();
        before.reverse();

        let rule = self.rule_leaving(moment);
        let mut stack =
            self.predicted(moment).map(|(symbol, _)| symbol).take_while(|&it| it != END);
        let marked = if rule.is_some() { Vec::from_iter(stack.next()) } else { Vec::new() };
        SententialForm { moment, rule, before, marked, after: stack.take(width).collect() }
    }

    /// The nodes of the top-down tree at `moment`, in the reverse of the order of their making.
    fn nodes_latest_first(&self, moment: usize) -> impl Iterator<Item = NodeId> {
        let latest_node = |moment: usize| Some(self.top(moment)).filter(|&it| it != NodeId::BOTTOM);
        std::iter::successors(latest_node(moment), move |&it| latest_node(self.subtree_start(it)))
    }
}
