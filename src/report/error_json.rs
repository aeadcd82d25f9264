//! An error and its repair as JSON, as `parse`, `trace`, `compare` and `tokens` all write it.

use std::borrow::Cow;

use serde::Serialize;

use super::errors::ErrorIndex;
use super::lexer::LexicalWording;
use super::ranking::ScoreJson;
use super::rule_code::ActionJson;
use super::{ParseWording, json};
use crate::engine::{Change, Correction, FoundBy, LexicalError, Position, Repair, SyntaxError};

/// A syntax error, a lexical error or an unknown token.
#[derive(Serialize)]
pub struct ErrorJson<'a> {
    /// The place of the token in the input as it was written.
    index: usize,
    line: usize,
    column: usize,
    /// `lexical`, `action`, `uncertain` or an unknown token's terminal. A syntax error has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'a str>,
    found: &'a str,
    text: Cow<'a, str>,
    expected: Vec<Cow<'a, str>>,
    repair: Option<RepairJson<'a>>,
    /// The rules by which the parser would reduce for ever.
    #[serde(rename = "loop", skip_serializing_if = "Vec::is_empty")]
    looping: Vec<u32>,
    /// The rule whose action raises the error.
    #[serde(skip_serializing_if = "Option::is_none")]
    raised_by: Option<ActionJson<'a>>,
    /// The rule by which the compiled parser answers the error.
    #[serde(skip_serializing_if = "Option::is_none")]
    answered_by: Option<ActionJson<'a>>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum RepairJson<'a> {
    Local {
        model: String,
        result: Vec<&'a str>,
        description: String,
        edits: Vec<EditJson<'a>>,
    },
    Ranked {
        score: ScoreJson,
        result: Vec<&'a str>,
        description: String,
        edits: Vec<EditJson<'a>>,
    },
    Global {
        nonterminal: &'a str,
        skipped: u32,
        popped: u32,
    },
    Panic {
        skipped: u32,
        popped: u32,
    },
    Yacc {
        skipped: u32,
        popped: u32,
    },
    Lexical {
        model: String,
        result: Vec<char>,
        removed: &'a str,
        added: &'a str,
        description: String,
    },
}

/// One change of a correction, with its tokens given by their terminals.
#[derive(Serialize)]
pub struct EditJson<'a> {
    line: usize,
    column: usize,
    removed: Vec<&'a str>,
    added: Vec<&'a str>,
}

/// The input's lexical errors and `errors`, in the order of the source.
pub fn all_errors<'a>(
    wording: ParseWording<'a>,
    errors: &'a [SyntaxError],
) -> impl Iterator<Item = (ErrorIndex, ErrorJson<'a>)> {
    let lexical = wording.lexical();
    wording.error_order(errors).map(move |error| {
        let json = match error {
            ErrorIndex::Lexical(index) => {
                ErrorJson::lexical(&lexical, &wording.tape.input.lexical_errors[index])
            }
            ErrorIndex::AtToken(index) => ErrorJson::syntax(wording, &errors[index]),
        };
        (error, json)
    })
}

impl<'a> ErrorJson<'a> {
    fn syntax(wording: ParseWording<'a>, error: &SyntaxError) -> Self {
        let grammar = wording.names.grammar;
        let position = error.first_token();
        let (line, column) = wording.line_column(position);
        let expected = grammar.members(&error.expected).map(|it| grammar.terminal_name(it).into());
        Self {
            index: wording.tape.written_index(position),
            line,
            column,
            kind: if error.is_uncertain() {
                Some("uncertain")
            } else {
                error.raised.map(|_| "action")
            },
            found: grammar.terminal_name(wording.tape.token(position).terminal),
            text: wording.tape.text(position).into(),
            expected: expected.collect(),
            repair: error.repair.as_ref().map(|repair| RepairJson::new(wording, repair)),
            looping: json::rule_numbers(&error.loop_rules),
            raised_by: error.raised.map(|raised| ActionJson::new(grammar, raised.rule)),
            answered_by: error.answering_rule.map(|rule| ActionJson::new(grammar, rule)),
        }
    }

    pub fn lexical(wording: &LexicalWording<'a>, error: &'a LexicalError) -> Self {
        let input = wording.input;
        let span = wording.span(error);
        let (line, column) = input.source.line_column(span.start);
        let text = input.source.slice(span);
        let repair = RepairJson::Lexical {
            model: wording.model(error).to_string(),
            result: error.result.chars().collect(),
            removed: input.source.slice(error.edit.removed),
            added: input.added_text(error),
            description: wording.correction(error),
        };
        Self {
            index: error.token,
            line,
            column,
            kind: Some("lexical"),
            found: if text.is_empty() { "$" } else { text },
            text: text.into(),
            expected: wording.expected_labels(error).into_iter().map(Cow::from).collect(),
            repair: Some(repair),
            looping: Vec::new(),
            raised_by: None,
            answered_by: None,
        }
    }

    /// The error that `tokens` reports for a text that no rule of the lexer matches.
    pub fn unknown_token(
        index: usize,
        (line, column): (usize, usize),
        terminal: &'a str,
        text: Cow<'a, str>,
    ) -> Self {
        Self {
            index,
            line,
            column,
            kind: Some(terminal),
            found: terminal,
            text,
            expected: Vec::new(),
            repair: None,
            looping: Vec::new(),
            raised_by: None,
            answered_by: None,
        }
    }
}

impl<'a> RepairJson<'a> {
    fn new(wording: ParseWording<'a>, repair: &Repair) -> Self {
        match *repair {
            Repair::Local(ref correction) => Self::correction(wording, correction),
            Repair::Global { nonterminal, popped, skipped } => {
                let nonterminal = json::nonterminal(wording.names.grammar, nonterminal);
                Self::Global { nonterminal, skipped, popped }
            }
            Repair::Panic { popped, skipped } => Self::Panic { skipped, popped },
            Repair::Yacc { popped, skipped } => Self::Yacc { skipped, popped },
        }
    }

    pub fn correction(wording: ParseWording<'a>, correction: &Correction) -> Self {
        let grammar = wording.names.grammar;
        let terminals = |positions: &[Position]| {
            positions.iter().map(|&it| grammar.terminal_name(wording.tape.terminal(it))).collect()
        };
        let edit = |change: &Change| {
            let (line, column) = wording.tape.input.source.line_column(change.span.start);
            EditJson {
                line,
                column,
                removed: terminals(&change.removed),
                added: terminals(&change.added),
            }
        };
        let result = json::terminals(grammar, &correction.result);
        let description = wording.correction(correction);
        let edits = correction.changes.iter().map(edit).collect();
        match &correction.found_by {
            FoundBy::Model(model) => {
                Self::Local { model: model.to_string(), result, description, edits }
            }
            FoundBy::Ranking(score) => {
                Self::Ranked { score: ScoreJson::new(score), result, description, edits }
            }
        }
    }
}
