//! Breakpoints: testing them at a moment, and translating them for another parser.

use super::Timeline;
use crate::engine::{Parser, Step};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::table::{Item, StateId};

/// A kind of moment at which the user wants a run to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breakpoint {
    /// Before a reduction or a prediction by this rule.
    Rule(RuleId),
    /// On entering this state or, top-down, an item that reads this row.
    State(StateId),
    /// Before this terminal is shifted.
    Token(TerminalId),
    /// When the current token first lies on this line of the input, or after it.
    Line(usize),
    /// Before the step with this number, counted from 1.
    Step(usize),
    /// Before the action of a conflict that precedence does not resolve.
    Conflict,
    /// Before an action that precedence chose.
    Precedence,
    /// Before a syntax error is reported, and at a token that had a lexical error.
    Error,
}

impl Breakpoint {
    /// Whether a run stops at `moment` for this breakpoint. None holds at the last moment.
    pub fn holds(self, timeline: &Timeline, moment: usize) -> bool {
        let Some(step) = timeline.step(moment) else { return false };
        match self {
            Self::Rule(rule) => step.rule() == Some(rule),
            Self::State(state) => {
                timeline.table().row(timeline.state(moment)) == Some(state)
                    && timeline.top(moment).index() == moment
            }
            Self::Token(terminal) => step == Step::Shift && timeline.lookahead(moment) == terminal,
            Self::Line(line) => reaches_line(timeline, moment, line),
            Self::Step(number) => moment + 1 == number,
            Self::Conflict => timeline.conflict(moment).is_some_and(|it| !it.is_settled()),
            Self::Precedence => timeline.conflict(moment).is_some_and(|it| it.is_settled()),
            Self::Error => {
                matches!(step, Step::Detect { quiet: false } | Step::Raise { quiet: false, .. })
                    || !timeline.lexical_errors_at(moment).is_empty()
            }
        }
    }

    /// The breakpoint of `new` that corresponds to this breakpoint of `old`, if there is one. A
    /// change of method, or an edit of the grammar, renumbers the states, rules and terminals.
    pub fn translated(self, old: &Parser, new: &Parser) -> Option<Self> {
        match self {
            Self::Rule(rule) => matching_rule(rule, old.grammar(), new.grammar()).map(Self::Rule),
            Self::Token(terminal) => {
                let name = old.grammar().terminal_name(terminal);
                new.grammar().terminal_named(name).map(Self::Token)
            }
            Self::State(_) if old.table.is_top_down() != new.table.is_top_down() => None,
            Self::State(row) if old.table.is_top_down() => {
                matching_ll_row(row, old, new).map(Self::State)
            }
            Self::State(state) => matching_lr_state(state, old, new).map(Self::State),
            Self::Line(_) | Self::Step(_) | Self::Conflict | Self::Precedence | Self::Error => {
                Some(self)
            }
        }
    }
}

/// Whether the step into `moment` takes the input to `line` or beyond. A line without a token thus
/// stands for the next line that has one.
fn reaches_line(timeline: &Timeline, moment: usize, line: usize) -> bool {
    let source = &timeline.tape().input.source;
    if line > source.line_count() {
        return false;
    }
    let line_start = source.line_span(line).start;
    let has_reached =
        |moment: usize| timeline.tape().token(timeline.position(moment)).span.start >= line_start;
    has_reached(moment) && (moment == 0 || !has_reached(moment - 1))
}

/// The first row of `new` whose nonterminal has the same name as that of `row` in `old`.
fn matching_ll_row(row: StateId, old: &Parser, new: &Parser) -> Option<StateId> {
    fn nonterminal_name(parser: &Parser, row: StateId) -> &str {
        &parser.grammar().nonterminals[parser.table.ll_row(row).nonterminal].name
    }
    let name = nonterminal_name(old, row);
    new.table.state_ids().find(|&it| nonterminal_name(new, it) == name)
}

/// The state of `new` with the smallest kernel that holds all the surviving items of `state` in
/// `old`. Among several, one that keeps the number `state` is preferred.
fn matching_lr_state(state: StateId, old: &Parser, new: &Parser) -> Option<StateId> {
    let translate = |item: &Item| {
        Some(Item { rule: matching_rule(item.rule, old.grammar(), new.grammar())?, ..*item })
    };
    let items: Vec<Item> = old.table.kernel(state).iter().filter_map(translate).collect();
    if items.is_empty() {
        return None;
    }
    let has_items = |&other: &StateId| items.iter().all(|it| new.table.kernel(other).contains(it));
    let candidates = new.table.state_ids().filter(has_items);
    candidates.min_by_key(|&other| (new.table.kernel(other).len(), other != state))
}

/// The rule of `new` with the same text as `rule` has in `old`. If there is none because that very
/// rule was edited, the result is the new rule in its place among the alternatives.
fn matching_rule(rule: RuleId, old: &Grammar, new: &Grammar) -> Option<RuleId> {
    let lhs = old.name(Symbol::Nonterminal(old.rules[rule].lhs));
    let old_alternatives = alternatives(old, lhs);
    let new_alternatives = alternatives(new, lhs);
    let is_same =
        |old_rule: RuleId, new_rule: RuleId| rhs_names(old, old_rule).eq(rhs_names(new, new_rule));
    if let Some(&unchanged) = new_alternatives.iter().find(|&&it| is_same(rule, it)) {
        return Some(unchanged);
    }

    let index = old_alternatives.iter().position(|&it| it == rule)?;
    let in_its_place = *new_alternatives.get(index)?;
    // If the rule in its place is an old one that has moved up, `rule` was deleted.
    let is_new = !old_alternatives.iter().any(|&it| is_same(it, in_its_place));
    is_new.then_some(in_its_place)
}

/// The rules of the nonterminal named `lhs`.
fn alternatives(grammar: &Grammar, lhs: &str) -> Vec<RuleId> {
    let has_lhs =
        |&rule: &RuleId| grammar.name(Symbol::Nonterminal(grammar.rules[rule].lhs)) == lhs;
    grammar.rule_ids().filter(has_lhs).collect()
}

fn rhs_names(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = &str> {
    grammar.rules[rule].rhs.iter().map(|&symbol| grammar.name(symbol))
}
