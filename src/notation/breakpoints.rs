//! Breakpoints as text: in `--break`, in a lesson and at the debugger's prompt.

use std::ops::Range;

use super::read_terminals;
use crate::engine::{Breakpoint, Parser};
use crate::grammar::{Grammar, RuleId};
use crate::table::StateId;
use crate::text::{Diagnostic, Place, closest_spelling};

const SYNTAX_HINT: &str = "write `rule 3`, `rule NONTERMINAL`, `state 7`, `token NAME`, \
                           `line 12`, `step 5`, `conflict`, `precedence` or `error`";

/// The valid numbers of steps and of lines, which have no upper limit.
const FROM_ONE: Range<usize> = 1..usize::MAX;

/// Reads a breakpoint such as `rule 3`, `rule:3` or `rule=3`. One text may give several:
/// `rule expr` stands for all the rules of `expr`, and `token` takes a list of terminals.
pub fn read(place: &Place, parser: &Parser) -> Result<Vec<Breakpoint>, Diagnostic> {
    let grammar = parser.grammar();
    let text = place.text().trim();
    let (kind, value) = match text.split_once([' ', ':', '=']) {
        Some(parts) => parts,
        // The empty value must be a slice of `text` to have a place.
        None => text.split_at(text.len()),
    };
    let value = place.of(value).trim();
    let number = |valid| read_number(&value, kind, valid);
    Ok(match (kind, value.text()) {
        ("conflict", "") => vec![Breakpoint::Conflict],
        ("precedence", "") => vec![Breakpoint::Precedence],
        ("error", "") => vec![Breakpoint::Error],
        ("rule", name) if name.starts_with(|c: char| !c.is_ascii_digit()) => {
            rules_of(grammar, &value)?.into_iter().map(Breakpoint::Rule).collect()
        }
        ("rule", _) => vec![Breakpoint::Rule(RuleId::new(number(1..grammar.rules.len())?))],
        ("state", _) => {
            vec![Breakpoint::State(StateId::new(number(0..parser.table.state_count())?))]
        }
        ("step", _) => vec![Breakpoint::Step(number(FROM_ONE)?)],
        ("line", _) => vec![Breakpoint::Line(number(FROM_ONE)?)],
        ("token", names) if !names.is_empty() => {
            let terminals = read_terminals(grammar, &parser.language.tokens, &value)?;
            terminals.into_iter().map(Breakpoint::Token).collect()
        }
        _ => {
            let error = Diagnostic::error(format!("`{text}` is not a breakpoint"));
            return Err(error.at(place.clone()).hint(SYNTAX_HINT));
        }
    })
}

/// Reads the values of all `--break` flags.
pub fn read_all(places: &[Place], parser: &Parser) -> Result<Vec<Breakpoint>, Diagnostic> {
    let mut breakpoints = Vec::new();
    for place in places {
        breakpoints.extend(read(place, parser)?);
    }
    Ok(breakpoints)
}

/// Writes a breakpoint in the form that [`read`] accepts.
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

/// Reads the number of a rule, a state, a step or a line. `kind` says which, for the error.
fn read_number(value: &Place, kind: &str, valid: Range<usize>) -> Result<usize, Diagnostic> {
    if let Ok(number) = value.text().parse()
        && valid.contains(&number)
    {
        return Ok(number);
    }
    let hint = if valid == FROM_ONE {
        format!("{kind}s count from 1")
    } else {
        format!("the {kind}s are {} to {}", valid.start, valid.end - 1)
    };
    let message = format!("there is no {kind} `{}`", value.text());
    Err(Diagnostic::error(message).at(value.clone()).hint(hint))
}

/// The rules of the nonterminal `name`, which may be written with or without its brackets. Rule 0
/// takes no breakpoint, so it and its left side are left out.
fn rules_of(grammar: &Grammar, name: &Place) -> Result<Vec<RuleId>, Diagnostic> {
    let has_named_lhs = |&rule: &RuleId| {
        let lhs = &grammar.nonterminals[grammar.rules[rule].lhs];
        lhs.name == name.text() || lhs.label == name.text()
    };
    let rules: Vec<RuleId> = grammar.rule_ids().skip(1).filter(has_named_lhs).collect();
    if !rules.is_empty() {
        return Ok(rules);
    }
    let names = grammar.nonterminals.iter().skip(1).map(|it| it.name.as_str());
    let hint = match closest_spelling(name.text(), names) {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => SYNTAX_HINT.to_owned(),
    };
    let message = format!("there is no rule for `{}`", name.text());
    Err(Diagnostic::error(message).at(name.clone()).hint(hint))
}
