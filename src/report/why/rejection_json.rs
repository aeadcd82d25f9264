//! Why a token was rejected, as JSON.

use serde_json::{Value, json};

use crate::engine::{Position, Timeline};
use crate::explain::rejection::{
    Completion, Construct, Misreading, MisreadingKind, Reach, Rejection,
};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::Token;
use crate::report::{Glyphs, Narrator, Wording};

/// For the error with this index. The positions in `rejection` are those of the timeline's own tape.
pub fn json(timeline: &Timeline, index: usize, rejection: &Rejection) -> Value {
    let (wording, error) =
        (Narrator::new(timeline, &Glyphs::UNICODE).wording, &timeline.errors()[index]);
    let (names, grammar) = (wording.names, wording.names.grammar);
    let open = |&Construct { item, start, opener, needs }: &Construct| {
        json!({
            "nonterminal": grammar.name(Symbol::Nonterminal(grammar.rules[item.rule].lhs)),
            "rule": item.rule.0,
            "dot": item.dot,
            "item": names.item(item),
            "start": token(wording, start),
            "opener": opener.map(|opener| token(wording, opener)),
            "needs": needs.map(|symbol| grammar.name(symbol)),
        })
    };
    let expected = rejection.expected.iter().flat_map(|want| {
        let item = names.item(want.item);
        want.tokens.iter().map(move |&(terminal, holder)| {
            json!({
                "token": grammar.terminal_name(terminal),
                "rule": want.item.rule.0,
                "dot": want.item.dot,
                "item": item,
                "shifted_by": holder.0,
            })
        })
    });
    let (status, completion) = match &rejection.completion {
        Completion::Found(string) => {
            ("found", string.iter().map(|&it| grammar.terminal_name(it)).collect())
        }
        Completion::Impossible => ("impossible", Value::Null),
        Completion::TooLong => ("too_long", Value::Null),
        Completion::Unknown => ("unknown", Value::Null),
    };
    let lexer = match &rejection.misreading {
        Some(misreading) => lexer(wording, misreading),
        None if wording.tape.terminal(error.position) == TerminalId::UNKNOWN => {
            json!({"kind": "unknown_text", "token": token(wording, error.position)})
        }
        None => Value::Null,
    };
    json!({
        "open": rejection.open.iter().map(open).collect::<Vec<_>>(),
        "open_count": rejection.open_count,
        "expected": expected.collect::<Vec<_>>(),
        "completion": completion,
        "completion_status": status,
        "lexer": lexer,
    })
}

fn token(wording: Wording, position: Position) -> Value {
    let (tape, token) = (wording.tape, wording.tape.token(position));
    let (line, column) = tape.input.source.line_column(token.span.start);
    let kind = wording.names.grammar.terminal_name(token.terminal);
    json!({"kind": kind, "line": line, "column": column})
}

fn lexer(wording: Wording, Misreading { kind, culprit, tokens, reach }: &Misreading) -> Value {
    let piece = |token: &Token| {
        json!({
            "kind": wording.names.grammar.terminal_name(token.terminal),
            "text": wording.tape.input.source.slice(token.span),
        })
    };
    json!({
        "kind": match kind {
            MisreadingKind::Shadowed => "shadowed",
            MisreadingKind::Case => "case",
            MisreadingKind::Joined => "joined",
        },
        "token": token(wording, *culprit),
        "reading": tokens.iter().map(piece).collect::<Vec<_>>(),
        "accepted": *reach == Reach::Accepted,
    })
}
