//! The examples of conflicts as JSON.

use serde_json::{Value, json};

use super::builder::AnswerBuilder;
use super::remedy;
use crate::explain::conflict::{ConflictKind, Example, ExampleParse};
use crate::report::table::key;
use crate::report::{Glyphs, Names};
use crate::table::Table;

pub fn example(table: &Table, example: &Example) -> Value {
    let grammar = &*table.grammar;
    let builder = AnswerBuilder::new(Names { grammar, glyphs: &Glyphs::ASCII });
    let is_ambiguous = example.kind == ConflictKind::Ambiguity;
    let sentence = |parse: &ExampleParse| -> Vec<&str> {
        parse.sentence.iter().map(|&it| grammar.terminal_name(it)).collect()
    };
    let sentences = example.parses.iter().take(if is_ambiguous { 1 } else { 2 }).map(sentence);
    let parses = example.parses.iter().map(|parse| {
        json!({
            "action": builder.names.action(parse.action),
            "index": parse.position,
            "reductions": parse.reductions.iter().map(|rule| rule.0).collect::<Vec<_>>(),
            "reached": parse.is_reached(),
        })
    });
    let (kind, method) = match example.kind {
        ConflictKind::Ambiguity => ("ambiguity", None),
        ConflictKind::CoarseLookaheads(method) => ("coarse_lookaheads", Some(method.name())),
        ConflictKind::MergedStates(method) => ("merged_states", Some(method.name())),
        ConflictKind::Lookahead => ("lookahead", None),
        ConflictKind::Unknown => ("unknown", None),
    };
    json!({
        "state": example.state.0,
        "lookahead": key(grammar, example.column()),
        "ambiguous": is_ambiguous,
        "sentences": sentences.collect::<Vec<_>>(),
        "kind": kind,
        "removed_by": method,
        "parses": parses.collect::<Vec<_>>(),
        "remedy": example.remedy.map(|it| remedy::words(&builder, it, example.terminal)),
    })
}
