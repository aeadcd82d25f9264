//! `transform`: a grammar as JSON.

use std::io::{self, Write};

use serde_json::json;

use super::json;
use crate::grammar::{Grammar, Rule, Symbol};

/// `text` is the grammar as it is printed.
pub fn json(out: &mut dyn Write, grammar: &Grammar, text: &str) -> io::Result<()> {
    let rule = |rule: &Rule| {
        let rhs: Vec<&str> = rule.rhs.iter().map(|&it| grammar.name(it)).collect();
        json!({"lhs": grammar.name(Symbol::Nonterminal(rule.lhs)), "rhs": rhs})
    };
    let rules: Vec<_> = grammar.rules[1..].iter().map(rule).collect();
    json::write(
        out,
        &json!({"start": grammar.name(grammar.start()), "rules": rules, "grammar": text}),
    )
}
