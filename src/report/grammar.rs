//! `transform`: a grammar as JSON.

use std::io::{self, Write};

use serde::Serialize;

use super::json;
use crate::grammar::Grammar;

#[derive(Serialize)]
struct GrammarJson<'a> {
    start: &'a str,
    /// The rules, without rule 0.
    rules: Vec<RuleJson<'a>>,
    grammar: &'a str,
}

#[derive(Serialize)]
struct RuleJson<'a> {
    lhs: &'a str,
    rhs: Vec<&'a str>,
}

/// Writes the rules of `grammar` together with `text`, which is the grammar as it is printed.
pub fn json(out: &mut dyn Write, grammar: &Grammar, text: &str) -> io::Result<()> {
    let rules = grammar.rules[1..].iter().map(|rule| RuleJson {
        lhs: json::nonterminal(grammar, rule.lhs),
        rhs: json::symbols(grammar, &rule.rhs),
    });
    let start = grammar.name(grammar.start());
    json::write(out, &GrammarJson { start, rules: rules.collect(), grammar: text })
}
