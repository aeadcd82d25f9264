//! The examples of conflicts as JSON, for `check --explain`.

use serde::Serialize;

use super::builder::AnswerBuilder;
use super::conflict::parses_with_distinct_sentences;
use super::{prediction, remedy};
use crate::explain::Examples;
use crate::explain::conflict::{ConflictKind, LrConflictExplanation};
use crate::explain::prediction::{LlConflictCause, LlConflictExplanation};
use crate::report::table::column_key;
use crate::report::{Glyphs, Names, json};
use crate::table::Table;

#[derive(Serialize)]
#[serde(untagged)]
pub enum ExamplesJson<'a> {
    BottomUp(Vec<LrExampleJson<'a>>),
    TopDown(Vec<LlExampleJson<'a>>),
}

/// A conflict of an LR table.
#[derive(Serialize)]
pub struct LrExampleJson<'a> {
    state: u32,
    lookahead: String,
    ambiguous: bool,
    /// One sentence for an ambiguity, or else one for each action.
    sentences: Vec<Vec<&'a str>>,
    kind: &'static str,
    /// A method whose table does not have this conflict.
    removed_by: Option<&'static str>,
    parses: Vec<ExampleParseJson>,
    remedy: Option<String>,
}

#[derive(Serialize)]
struct ExampleParseJson {
    action: String,
    /// The number of tokens read when the parse comes to the conflict.
    index: usize,
    reductions: Vec<u32>,
    /// Whether the table's own actions lead to the conflict.
    reached: bool,
}

/// A conflict of an LL table.
#[derive(Serialize)]
pub struct LlExampleJson<'a> {
    state: u32,
    nonterminal: &'a str,
    lookahead: String,
    ambiguous: bool,
    /// One sentence for an ambiguity, or else one for each rule.
    sentences: Vec<Vec<&'a str>>,
    kind: &'static str,
    /// The rule that wins, then the rule that loses.
    rules: [u32; 2],
    remedy: String,
}

impl<'a> ExamplesJson<'a> {
    pub fn new(table: &'a Table, examples: &Examples) -> Self {
        match examples {
            Examples::BottomUp(examples) => {
                Self::BottomUp(examples.iter().map(|it| LrExampleJson::new(table, it)).collect())
            }
            Examples::TopDown(findings) => {
                Self::TopDown(findings.iter().map(|it| LlExampleJson::new(table, it)).collect())
            }
        }
    }
}

impl<'a> LrExampleJson<'a> {
    pub fn new(table: &'a Table, example: &LrConflictExplanation) -> Self {
        let grammar = &*table.grammar;
        let builder = AnswerBuilder::new(Names { grammar, glyphs: &Glyphs::ASCII });
        let sentences = parses_with_distinct_sentences(example)
            .map(|parse| json::terminals(grammar, &parse.sentence));
        let parses = example.parses.iter().map(|parse| ExampleParseJson {
            action: builder.names.action(parse.action),
            index: parse.position,
            reductions: json::rule_numbers(&parse.reductions),
            reached: parse.is_reached(),
        });
        let (kind, removed_by) = match example.kind {
            ConflictKind::Ambiguity => ("ambiguity", None),
            ConflictKind::CoarseLookaheads(method) => ("coarse_lookaheads", Some(method.name())),
            ConflictKind::MergedStates(method) => ("merged_states", Some(method.name())),
            ConflictKind::Lookahead => ("lookahead", None),
            ConflictKind::Unknown => ("unknown", None),
        };
        Self {
            state: example.state.0,
            lookahead: column_key(grammar, example.column()),
            ambiguous: example.kind == ConflictKind::Ambiguity,
            sentences: sentences.collect(),
            kind,
            removed_by,
            parses: parses.collect(),
            remedy: example.remedy.map(|it| remedy::describe(&builder, it, example.terminal)),
        }
    }
}

impl<'a> LlExampleJson<'a> {
    fn new(table: &'a Table, finding: &LlConflictExplanation) -> Self {
        let grammar = &*table.grammar;
        let builder = AnswerBuilder::new(Names { grammar, glyphs: &Glyphs::ASCII });
        let conflict = &finding.conflict;
        let mut sentences = Vec::new();
        if let Some(example) = &finding.example {
            let distinct = if finding.is_ambiguous() { 1 } else { 2 };
            for parse in &example.parses[..distinct] {
                sentences.push(json::terminals(grammar, &parse.sentence));
            }
        }
        Self {
            state: conflict.state.0,
            nonterminal: json::nonterminal(grammar, table.ll_row(conflict.state).nonterminal),
            lookahead: column_key(grammar, conflict.column()),
            ambiguous: finding.is_ambiguous(),
            sentences,
            kind: match finding.cause {
                LlConflictCause::LeftRecursion(_) => "left_recursion",
                LlConflictCause::CommonPrefix(_) => "common_prefix",
                LlConflictCause::FirstFirst => "first_first",
                LlConflictCause::FirstFollow(_) => "first_follow",
                LlConflictCause::FollowFollow => "follow_follow",
            },
            rules: finding.rules.map(|rule| rule.0),
            remedy: prediction::remedy(&builder, table, finding),
        }
    }
}
