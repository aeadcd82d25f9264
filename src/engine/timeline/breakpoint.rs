//! Breakpoints: testing them at a moment, and carrying them over to another parser.

use crate::engine::{Parser, Step, Timeline};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::table::{Item, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breakpoint {
    /// Before a reduction or a prediction by the rule.
    Rule(RuleId),
    /// On entering the state or, top-down, a place that reads the row.
    State(StateId),
    /// Before the terminal is shifted.
    Token(TerminalId),
    /// When the lookahead comes to this line of the input.
    Line(usize),
    /// Before the step with this number, from 1.
    Step(usize),
    /// Before the action of a conflict that precedence does not settle.
    Conflict,
    /// Before an action that precedence chose.
    Precedence,
    Error,
}

impl Breakpoint {
    pub fn holds(self, timeline: &Timeline, moment: usize) -> bool {
        let Some(step) = timeline.step(moment) else { return false };
        let token = |moment: usize| timeline.tape().token(timeline.position(moment));
        match self {
            Self::Rule(rule) => step.rule() == Some(rule),
            Self::State(state) => {
                timeline.table().row(timeline.state(moment)) == Some(state)
                    && timeline.top(moment).index() == moment
            }
            Self::Token(terminal) => step == Step::Shift && token(moment).terminal == terminal,
            Self::Line(line) => {
                // A line without a token stands for the next one that has one.
                let source = &timeline.tape().input.source;
                let reached =
                    |moment: usize| token(moment).span.start >= source.line_span(line).start;
                line <= source.line_count()
                    && reached(moment)
                    && !(moment > 0 && reached(moment - 1))
            }
            Self::Step(step) => moment + 1 == step,
            Self::Conflict => timeline.conflict(moment).is_some_and(|it| !it.is_settled()),
            Self::Precedence => timeline.conflict(moment).is_some_and(|it| it.is_settled()),
            Self::Error => {
                step == Step::Detect { quiet: false }
                    || !timeline.lexical_errors_at(moment).is_empty()
            }
        }
    }

    /// The same breakpoint under another method or after an edit, where numbers have changed.
    pub fn carried(self, old: &Parser, new: &Parser) -> Option<Self> {
        let rule = |rule: RuleId| same_rule(rule, old.grammar(), new.grammar());
        match self {
            Self::Rule(id) => rule(id).map(Self::Rule),
            Self::Token(id) => {
                new.grammar().terminal_named(old.grammar().terminal_name(id)).map(Self::Token)
            }
            Self::State(_) if old.table.is_top_down() != new.table.is_top_down() => None,
            Self::State(row) if old.table.is_top_down() => {
                let is_alike = |&other: &StateId| predicted(new, other) == predicted(old, row);
                new.table.state_ids().find(is_alike).map(Self::State)
            }
            Self::State(state) => {
                let item = |item: &Item| Some(Item { rule: rule(item.rule)?, ..*item });
                let kernel: Vec<Item> = old.table.kernel(state).iter().filter_map(item).collect();
                let holds_it = |&other: &StateId| {
                    !kernel.is_empty()
                        && kernel.iter().all(|it| new.table.kernel(other).contains(it))
                };
                let closeness = |&other: &StateId| (new.table.kernel(other).len(), other != state);
                new.table.state_ids().filter(holds_it).min_by_key(closeness).map(Self::State)
            }
            Self::Line(_) | Self::Step(_) | Self::Conflict | Self::Precedence | Self::Error => {
                Some(self)
            }
        }
    }
}

fn predicted(parser: &Parser, row: StateId) -> &str {
    &parser.grammar().nonterminals[parser.table.prediction(row).nonterminal].name
}

/// The rule with the same text; or, if this very rule was edited, the new one in its place.
fn same_rule(rule: RuleId, old: &Grammar, new: &Grammar) -> Option<RuleId> {
    fn words(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = &str> {
        let rule = &grammar.rules[rule];
        let symbols =
            std::iter::once(Symbol::Nonterminal(rule.lhs)).chain(rule.rhs.iter().copied());
        symbols.map(|symbol| grammar.name(symbol))
    }
    let lhs = words(old, rule).next();
    let siblings = |grammar: &Grammar| -> Vec<RuleId> {
        grammar.rule_ids().filter(|&other| words(grammar, other).next() == lhs).collect()
    };
    let (before, after) = (siblings(old), siblings(new));
    let same = |a: RuleId, b: RuleId| words(old, a).eq(words(new, b));
    let edited = || {
        let in_place = *after.get(before.iter().position(|&other| other == rule)?)?;
        (!before.iter().any(|&other| same(other, in_place))).then_some(in_place)
    };
    after.iter().copied().find(|&other| same(rule, other)).or_else(edited)
}
