//! Breakpoints as text, in `--break`, in a lesson and at the debugger's prompt.

use super::read_terminals;
use crate::engine::{Breakpoint, Parser};
use crate::grammar::{Grammar, RuleId};
use crate::table::StateId;
use crate::text::{Diagnostic, Place, closest};

const FORMS: &str = "write `rule 3`, `rule NONTERMINAL`, `state 7`, `token NAME`, `line 12`, `step 5`, \
                     `conflict`, `precedence` or `error`";

/// Reads `rule 3`, `rule:3` or `rule=3`. A nonterminal stands for all its rules.
pub fn read(place: &Place, parser: &Parser) -> Result<Vec<Breakpoint>, Diagnostic> {
    let (grammar, text) = (parser.grammar(), place.text().trim());
    let (kind, value) = text.split_once([' ', ':', '=']).unwrap_or((text, &text[text.len()..]));
    let value = place.of(value).trim();
    let number = |first: usize, end: usize| {
        value.text().parse().ok().filter(|number| (first..end).contains(number)).ok_or_else(|| {
            let hint = match end {
                usize::MAX => format!("{kind}s count from {first}"),
                _ => format!("the {kind}s are {first} to {}", end - 1),
            };
            let message = format!("there is no {kind} `{}`", value.text());
            Diagnostic::error(message).at(value.clone()).hint(hint)
        })
    };
    Ok(match (kind, value.text()) {
        ("conflict", "") => vec![Breakpoint::Conflict],
        ("precedence", "") => vec![Breakpoint::Precedence],
        ("error", "") => vec![Breakpoint::Error],
        ("rule", name) if name.starts_with(|c: char| !c.is_ascii_digit()) => {
            rules_of(grammar, &value)?.into_iter().map(Breakpoint::Rule).collect()
        }
        ("rule", _) => vec![Breakpoint::Rule(RuleId::new(number(1, grammar.rules.len())?))],
        ("state", _) => {
            vec![Breakpoint::State(StateId::new(number(0, parser.table.state_count())?))]
        }
        ("step", _) => vec![Breakpoint::Step(number(1, usize::MAX)?)],
        ("line", _) => vec![Breakpoint::Line(number(1, usize::MAX)?)],
        ("token", name) if !name.is_empty() => {
            let terminals = read_terminals(grammar, &parser.language.tokens, &value)?;
            terminals.into_iter().map(Breakpoint::Token).collect()
        }
        _ => {
            let error = Diagnostic::error(format!("`{text}` is not a breakpoint"));
            return Err(error.at(place.clone()).hint(FORMS));
        }
    })
}

/// Reads the values of `--break`.
pub fn read_all(places: &[Place], parser: &Parser) -> Result<Vec<Breakpoint>, Diagnostic> {
    Ok(places.iter().map(|it| read(it, parser)).collect::<Result<Vec<_>, _>>()?.concat())
}

/// The breakpoint as [`read`] reads it.
pub fn write(breakpoint: Breakpoint, grammar: &Grammar) -> String {
    match breakpoint {
        Breakpoint::Rule(rule) => format!("rule {rule}"),
        Breakpoint::State(state) => format!("state {state}"),
        Breakpoint::Token(terminal) => format!("token {}", grammar.terminal_name(terminal)),
        Breakpoint::Line(line) => format!("line {line}"),
        Breakpoint::Step(step) => format!("step {step}"),
        Breakpoint::Conflict => "conflict".to_owned(),
        Breakpoint::Precedence => "precedence".to_owned(),
        Breakpoint::Error => "error".to_owned(),
    }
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
