//! The messages of one reduction, and the rule that they name.
//!
//! ```text
//! Reducing stack by rule 5 (line 9):
//!    $1 = nterm e ()
//!    $2 = token '+' ()                   the action runs here
//! -> $$ = nterm e ()                     missing if the action leaves by a macro
//! ```
//!
//! A rule is recognised by its symbols as well as by its number, since an edit of the grammar
//! shifts the numbers.

use crate::engine::TracedAction;
use crate::grammar::{Grammar, Rule, RuleId, Symbol};

/// A reduction whose action has started.
pub struct OpenReduction {
    /// The offset of the first message.
    pub offset: u32,
    /// `None` if the first message is lost.
    number: Option<u32>,
    /// The stack of a GLR parser, which is `None` if the action was deferred.
    pub stack: Option<u32>,
    /// Each printed symbol with its index, from 1. It is `None` if the grammar lacks it.
    right_side: Vec<(u32, Option<Symbol>)>,
}

impl OpenReduction {
    pub fn new(number: Option<u32>, stack: Option<u32>, offset: u32) -> Self {
        Self { offset, number, stack, right_side: Vec::new() }
    }

    pub fn add(&mut self, index: u32, symbol: Option<Symbol>) {
        self.right_side.push((index, symbol));
    }

    /// The move, for an action that has not come to its end and so has no printed left side.
    pub fn action(&self, grammar: &Grammar) -> TracedAction {
        let fits = |rule: &RuleId| self.has_right_side(&grammar.rules[*rule]);
        match self.number.and_then(|number| numbered_rule(grammar, number)).filter(fits) {
            Some(rule) => TracedAction::Reduce { rule, number: rule.0 },
            None => self.only_rule(grammar.rule_ids().skip(1).filter(fits)),
        }
    }

    /// The move, for an action that has made `left_side`.
    pub fn completed_action(&self, grammar: &Grammar, left_side: Option<Symbol>) -> TracedAction {
        let candidates = match left_side {
            Some(Symbol::Nonterminal(nonterminal)) => grammar.alternatives(nonterminal),
            _ => &[],
        };
        let find = |fits: &dyn Fn(&Rule) -> bool| {
            let fits = |id: &RuleId| fits(&grammar.rules[*id]);
            match self
                .number
                .map(RuleId)
                .filter(|it| candidates.binary_search(it).is_ok() && fits(it))
            {
                Some(rule) => TracedAction::Reduce { rule, number: rule.0 },
                None => self.only_rule(candidates.iter().copied().filter(fits)),
            }
        };
        // Bison 2.1 prints no right side, and a damaged log may lack a part of it.
        let length = self.right_side.last().map_or(0, |&(index, _)| index as usize);
        match find(&|rule| rule.rhs.len() == length && self.has_right_side(rule)) {
            found @ TracedAction::Reduce { rule, number } if rule.0 == number => found,
            found if length > 0 => found,
            _ => find(&|_| true),
        }
    }

    /// Whether all of the right side of `rule` has been printed, so that its action has begun.
    pub fn is_whole(&self, rule: &Rule) -> bool {
        self.right_side.len() == rule.rhs.len()
    }

    fn has_right_side(&self, rule: &Rule) -> bool {
        self.right_side.iter().all(|&(index, printed)| {
            let symbol = (index as usize).checked_sub(1).and_then(|it| rule.rhs.get(it));
            symbol.is_some_and(|&symbol| printed == Some(symbol))
        })
    }

    /// The reduction by the one rule that is `fitting`, if there is just one.
    fn only_rule(&self, mut fitting: impl Iterator<Item = RuleId>) -> TracedAction {
        match (fitting.next(), fitting.next()) {
            (Some(rule), None) => {
                TracedAction::Reduce { rule, number: self.number.unwrap_or(rule.0) }
            }
            _ => TracedAction::UnknownRule,
        }
    }
}

/// The rule with this number. No trace reduces by rule 0.
pub fn numbered_rule(grammar: &Grammar, number: u32) -> Option<RuleId> {
    (1..grammar.rules.len()).contains(&(number as usize)).then_some(RuleId(number))
}
