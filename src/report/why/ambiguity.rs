//! Says what a generalised parse of a valid input has found: a text with two trees, and what
//! Bison's parser does about it.

use serde::Serialize;

use super::builder::AnswerBuilder;
use super::tree;
use crate::engine::{CompiledParser, Glr, Machine, Resolution};
use crate::explain::ambiguity::TwoTrees;
use crate::grammar::{Grammar, Symbol};
use crate::report::{Answer, Names};
use crate::table::Losers;
use crate::text::Diagnostic;
use crate::text::display::{count, visible};

/// The clause that follows "accepted" if the input is or may be ambiguous.
pub fn qualification(glr: Option<&Glr>) -> &'static str {
    match is_ambiguous(glr) {
        Some(true) => ", ambiguous",
        Some(false) => "",
        None => ", perhaps ambiguous",
    }
}

/// Whether a valid input has two trees that `%dprec` does not choose between, if that is known.
fn is_ambiguous(glr: Option<&Glr>) -> Option<bool> {
    match glr {
        Some(glr) if glr.ambiguities.is_ambiguous() => Some(true),
        Some(glr) if glr.has_reached_bound() => None,
        _ => Some(false),
    }
}

/// Whether the input of a finished parse is ambiguous, if that is known. A rejected one is not.
pub fn verdict(machine: &Machine) -> Option<bool> {
    match machine.errors.first() {
        None => is_ambiguous(machine.glr.as_ref()),
        Some(error) if error.is_uncertain() => None,
        Some(_) => Some(false),
    }
}

/// The message for the text that has two trees.
pub fn diagnostic(machine: &Machine, names: Names, two: &TwoTrees) -> Diagnostic {
    let [first, second] = two.rules.map(|rule| &names.grammar.rules[rule]);
    let name = names.nonterminal(first.lhs);
    let label = match two.rules {
        [first, second] if first == second => format!("both by rule {first}"),
        [first, second] => format!("by rule {first} and by rule {second}"),
    };
    let message = match (two.resolution, &first.glr.merge) {
        (Resolution::Dprec, _) => format!(
            "this {name} has two trees, and `%dprec {}` beats `%dprec {}`",
            first.glr.dprec, second.glr.dprec
        ),
        (Resolution::Merge, Some(function)) => {
            format!("this {name} has two trees, which `{}` merges", visible(function))
        }
        _ => format!("the input is ambiguous: this {name} has two trees"),
    };
    let place = machine.tape.input.source.place(two.span);
    let diagnostic = Diagnostic::warning(message).at(place).label(label);
    match compiled_parser_note(names.grammar, two.compiled) {
        Some(note) => diagnostic.note(note),
        None => diagnostic,
    }
}

/// Warns that the parser which Bison makes of the grammar does not accept the input, or may not.
pub fn compiled_parser_note(grammar: &Grammar, compiled: CompiledParser) -> Option<String> {
    if !grammar.shifts_end() {
        return None;
    }
    let has_predicate = grammar.rules.iter().any(|rule| rule.glr.has_predicate);
    let fate = match compiled {
        CompiledParser::GoesOn => return None,
        CompiledParser::Unknown => "may fail or never end, since a nonterminal derives itself",
        CompiledParser::MayStop => {
            "may stop with \"syntax is ambiguous\", depending on the order of its stacks"
        }
        CompiledParser::Stops if has_predicate => {
            "stops with \"syntax is ambiguous\", unless a predicate rules a tree out"
        }
        CompiledParser::Stops => "stops with \"syntax is ambiguous\"",
    };
    Some(format!("Bison's GLR parser {fate}"))
}

/// The two trees, each under its rule.
pub fn trees(names: Names, two: &TwoTrees) -> Answer {
    let mut builder = AnswerBuilder::new(names);
    for (index, title) in ["The parse takes", "The other tree takes"].into_iter().enumerate() {
        builder.heading(format!("{title} {}", builder.rule(two.rules[index])));
        tree::write(&mut builder, &two.trees[index]);
    }
    builder.finish(String::new())
}

/// The notes after the verdict on a valid input. `shown` is how the ambiguity on show is resolved.
pub fn notes(grammar: &Grammar, glr: &Glr, shown: Option<Resolution>) -> Vec<String> {
    let mut notes = Vec::new();
    let outcomes = [
        (Resolution::Unresolved, "nothing chooses between the trees"),
        (Resolution::Merge, "`%merge` merges the trees"),
        (Resolution::Dprec, "`%dprec` chooses the tree"),
    ];
    for (resolution, outcome) in outcomes {
        let is_shown = shown == Some(resolution);
        let places = glr.ambiguities.count(resolution) - usize::from(is_shown);
        if places > 0 {
            let noun = if is_shown { "more place" } else { "place" };
            notes.push(format!("{outcome} in {}", count(places, noun)));
        }
    }
    if glr.losers == Losers::All {
        notes.push("precedence allows no parse of this input, so it was set aside".to_owned());
    }
    if glr.has_reached_bound() {
        notes.push("the search for other trees stopped at its bound".to_owned());
    }
    if grammar.rules.iter().any(|rule| rule.glr.has_predicate) {
        notes.push("no predicate is run: each is taken to hold".to_owned());
    }
    notes
}

#[derive(Serialize)]
pub struct AmbiguityJson<'a> {
    line: usize,
    column: usize,
    text: &'a str,
    nonterminal: &'a str,
    /// The rule at the root of each tree. The parse has taken the first.
    rules: [u32; 2],
    resolved_by: Option<&'static str>,
    /// What Bison's parser does with the whole input, for a Yacc file.
    #[serde(skip_serializing_if = "Option::is_none")]
    bison: Option<&'static str>,
}

impl<'a> AmbiguityJson<'a> {
    pub fn new(machine: &'a Machine, two: &TwoTrees) -> Self {
        let grammar = machine.parser.grammar();
        let source = &machine.tape.input.source;
        let (line, column) = source.line_column(two.span.start);
        let bison = match two.compiled {
            CompiledParser::GoesOn => "goes_on",
            CompiledParser::MayStop => "may_stop",
            CompiledParser::Stops => "stops",
            CompiledParser::Unknown => "unknown",
        };
        Self {
            line,
            column,
            text: source.slice(two.span),
            nonterminal: grammar.name(Symbol::Nonterminal(grammar.rules[two.rules[0]].lhs)),
            rules: two.rules.map(|rule| rule.0),
            resolved_by: match two.resolution {
                Resolution::Dprec => Some("dprec"),
                Resolution::Merge => Some("merge"),
                Resolution::Unresolved => None,
            },
            bison: grammar.shifts_end().then_some(bison),
        }
    }
}
