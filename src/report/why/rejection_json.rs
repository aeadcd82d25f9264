//! The explanation of a rejected token as JSON, for `parse --explain`.

use serde::Serialize;

use crate::engine::{Position, Timeline};
use crate::explain::rejection::{
    Completion, Misreading, MisreadingKind, OpenConstruct, ParseExtent, Rejection,
};
use crate::grammar::TerminalId;
use crate::report::{Glyphs, Narrator, ParseWording, json};

#[derive(Serialize)]
pub struct RejectionJson<'a> {
    /// The innermost of the `open_count` constructs that are still open.
    open: Vec<ConstructJson<'a>>,
    open_count: usize,
    expected: Vec<ExpectedJson<'a>>,
    completion: Option<Vec<&'a str>>,
    completion_status: &'static str,
    lexer: Option<LexicalCauseJson<'a>>,
}

#[derive(Serialize)]
struct ConstructJson<'a> {
    nonterminal: &'a str,
    rule: u32,
    dot: u32,
    item: String,
    start: TokenPlaceJson<'a>,
    opener: Option<TokenPlaceJson<'a>>,
    needs: Option<&'a str>,
}

/// An expected token, with the item that expects it.
#[derive(Serialize)]
struct ExpectedJson<'a> {
    token: &'a str,
    rule: u32,
    dot: u32,
    item: String,
    /// The rule that holds the token: the item's own, or one that starts the item's next symbol.
    shifted_by: u32,
}

#[derive(Serialize)]
#[serde(untagged)]
enum LexicalCauseJson<'a> {
    Misreading {
        kind: &'static str,
        token: TokenPlaceJson<'a>,
        /// The tokens that the lexer could have made instead.
        reading: Vec<TokenTextJson<'a>>,
        /// Whether the rest of the input is then accepted.
        accepted: bool,
    },
    UnknownText {
        kind: &'static str,
        token: TokenPlaceJson<'a>,
    },
}

#[derive(Serialize)]
struct TokenPlaceJson<'a> {
    kind: &'a str,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct TokenTextJson<'a> {
    kind: &'a str,
    text: &'a str,
}

impl<'a> RejectionJson<'a> {
    /// Converts the explanation of the error with this `index`. The positions in `rejection` must
    /// refer to the tape of `timeline`.
    pub fn new(timeline: &'a Timeline, index: usize, rejection: &Rejection) -> Self {
        let Narrator { wording, names, .. } = Narrator::new(timeline, &Glyphs::UNICODE);
        let mut expected = Vec::new();
        for want in &rejection.expected {
            let item = names.item(want.item);
            expected.extend(want.tokens.iter().map(|&(terminal, holder)| ExpectedJson {
                token: names.grammar.terminal_name(terminal),
                rule: want.item.rule.0,
                dot: want.item.dot,
                item: item.clone(),
                shifted_by: holder.0,
            }));
        }
        let (completion_status, completion) = match &rejection.completion {
            Completion::Found(string) => ("found", Some(json::terminals(names.grammar, string))),
            Completion::Impossible => ("impossible", None),
            Completion::TooLong => ("too_long", None),
            Completion::Unknown => ("unknown", None),
        };
        let position = timeline.errors()[index].position;
        let lexer = match &rejection.misreading {
            Some(misreading) => Some(LexicalCauseJson::misreading(wording, misreading)),
            None if wording.tape.terminal(position) == TerminalId::UNKNOWN => {
                let token = TokenPlaceJson::new(wording, position);
                Some(LexicalCauseJson::UnknownText { kind: "unknown_text", token })
            }
            None => None,
        };
        Self {
            open: rejection.open.iter().map(|it| ConstructJson::new(wording, it)).collect(),
            open_count: rejection.open_count,
            expected,
            completion,
            completion_status,
            lexer,
        }
    }
}

impl<'a> ConstructJson<'a> {
    fn new(wording: ParseWording<'a>, construct: &OpenConstruct) -> Self {
        let grammar = wording.names.grammar;
        let item = construct.item;
        Self {
            nonterminal: json::nonterminal(grammar, grammar.rules[item.rule].lhs),
            rule: item.rule.0,
            dot: item.dot,
            item: wording.names.item(item),
            start: TokenPlaceJson::new(wording, construct.start),
            opener: construct.opener.map(|opener| TokenPlaceJson::new(wording, opener)),
            needs: construct.needs.map(|symbol| grammar.name(symbol)),
        }
    }
}

impl<'a> LexicalCauseJson<'a> {
    fn misreading(wording: ParseWording<'a>, misreading: &Misreading) -> Self {
        let reading = misreading.tokens.iter().map(|token| TokenTextJson {
            kind: wording.names.grammar.terminal_name(token.terminal),
            text: wording.tape.input.source.slice(token.span),
        });
        Self::Misreading {
            kind: match misreading.kind {
                MisreadingKind::Shadowed => "shadowed",
                MisreadingKind::Case => "case",
                MisreadingKind::Joined => "joined",
            },
            token: TokenPlaceJson::new(wording, misreading.position),
            reading: reading.collect(),
            accepted: misreading.extent == ParseExtent::Accepted,
        }
    }
}

impl<'a> TokenPlaceJson<'a> {
    fn new(wording: ParseWording<'a>, position: Position) -> Self {
        let kind = wording.names.grammar.terminal_name(wording.tape.token(position).terminal);
        let (line, column) = wording.line_column(position);
        Self { kind, line, column }
    }
}
