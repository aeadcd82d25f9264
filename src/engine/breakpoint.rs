//! Breakpoints: reading them, testing them at a moment, and carrying them over to another parser.

use super::{Parser, Step, Timeline};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::notation::read_terminals;
use crate::table::{Item, StateId};
use crate::text::{Diagnostic, Place, closest};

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

const FORMS: &str = "write `rule 3`, `rule NONTERMINAL`, `state 7`, `token NAME`, `line 12`, `step 5`, \
                     `conflict`, `precedence` or `error`";

impl Breakpoint {
    /// Reads `rule 3`, `rule:3` or `rule=3`. A nonterminal stands for all its rules.
    pub fn parse(place: &Place, parser: &Parser) -> Result<Vec<Self>, Diagnostic> {
        let (grammar, text) = (parser.grammar(), place.text().trim());
        let (kind, value) = text.split_once([' ', ':', '=']).unwrap_or((text, &text[text.len()..]));
        let value = place.of(value).trim();
        let number = |first: usize, end: usize| {
            value.text().parse().ok().filter(|number| (first..end).contains(number)).ok_or_else(
                || {
                    let hint = match end {
                        usize::MAX => format!("{kind}s count from {first}"),
                        _ => format!("the {kind}s are {first} to {}", end - 1),
                    };
                    let message = format!("there is no {kind} `{}`", value.text());
                    Diagnostic::error(message).at(value.clone()).hint(hint)
                },
            )
        };
        Ok(match (kind, value.text()) {
            ("conflict", "") => vec![Self::Conflict],
            ("precedence", "") => vec![Self::Precedence],
            ("error", "") => vec![Self::Error],
            ("rule", name) if name.starts_with(|c: char| !c.is_ascii_digit()) => {
                rules_of(grammar, &value)?.into_iter().map(Self::Rule).collect()
            }
            ("rule", _) => vec![Self::Rule(RuleId::new(number(1, grammar.rules.len())?))],
            ("state", _) => vec![Self::State(StateId::new(number(0, parser.table.state_count())?))],
            ("step", _) => vec![Self::Step(number(1, usize::MAX)?)],
            ("line", _) => vec![Self::Line(number(1, usize::MAX)?)],
            ("token", name) if !name.is_empty() => {
                let terminals = read_terminals(grammar, &parser.language.document.tokens, &value)?;
                terminals.into_iter().map(Self::Token).collect()
            }
            _ => {
                let error = Diagnostic::error(format!("`{text}` is not a breakpoint"));
                return Err(error.at(place.clone()).hint(FORMS));
            }
        })
    }

    /// Reads the values of `--break`.
    pub fn parse_all(places: &[Place], parser: &Parser) -> Result<Vec<Self>, Diagnostic> {
        Ok(places.iter().map(|it| Self::parse(it, parser)).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// The breakpoint as [`parse`](Self::parse) reads it.
    pub fn text(self, grammar: &Grammar) -> String {
        match self {
            Self::Rule(rule) => format!("rule {rule}"),
            Self::State(state) => format!("state {state}"),
            Self::Token(terminal) => format!("token {}", grammar.terminal_name(terminal)),
            Self::Line(line) => format!("line {line}"),
            Self::Step(step) => format!("step {step}"),
            Self::Conflict => "conflict".to_owned(),
            Self::Precedence => "precedence".to_owned(),
            Self::Error => "error".to_owned(),
        }
    }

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

fn rules_of(grammar: &Grammar, name: &Place) -> Result<Vec<RuleId>, Diagnostic> {
    let named = |&rule: &RuleId| {
        let lhs = &grammar.nonterminals[grammar.rules[rule].lhs];
        lhs.name == name.text() || lhs.label == name.text()
    };
    let rules: Vec<RuleId> = grammar.rule_ids().skip(1).filter(named).collect();
    if !rules.is_empty() {
        return Ok(rules);
    }
    let near = closest(name.text(), grammar.nonterminals.iter().skip(1).map(|it| it.name.as_str()));
    let hint = near.map_or_else(|| FORMS.to_owned(), |near| format!("did you mean `{near}`?"));
    Err(Diagnostic::error(format!("there is no rule for `{}`", name.text()))
        .at(name.clone())
        .hint(hint))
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
