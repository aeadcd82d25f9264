//! `parse`: the errors of an input, with their repairs.

use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};

use super::errors::Wording;
use super::tokens::ErrorIndex;
use super::why::{lost, rejection, rejection_json};
use super::{Answer, Glyphs, OutputStyle, json};
use crate::engine::{Machine, Outcome, Timeline};
use crate::explain::lost::{Membership, search_around};
use crate::explain::rejection::explain_first_errors;
use crate::notation::{Document, Notation};
use crate::repair::Strategy;
use crate::text::Source;
use crate::text::display::{count, visible};

const COLUMNS: usize = 100;

/// Nothing if the input was accepted.
fn membership(machine: &Machine) -> Option<Membership> {
    Some(search_around(&machine.parser, &machine.tape.input, machine.errors.first()?.position))
}

/// The same parse from its start, for the stacks that the machine did not keep.
fn replay(machine: &Machine) -> Timeline {
    let (parser, input) = (Arc::clone(&machine.parser), Arc::clone(&machine.tape.input));
    Timeline::new(parser, input, machine.settings.clone())
}

fn write_lines(out: &mut dyn Write, answer: &Answer, style: OutputStyle) -> io::Result<()> {
    answer.lines(COLUMNS - 2).iter().try_for_each(|(is_heading, line)| match is_heading {
        _ if line.is_empty() => writeln!(out),
        true if style.colour => writeln!(out, "  \x1b[1m{line}\x1b[0m"),
        _ => writeln!(out, "  {line}"),
    })
}

pub fn accepted(out: &mut dyn Write, source: &Source, tokens: usize) -> io::Result<()> {
    writeln!(out, "{}: accepted, {}", visible(source.name()), count(tokens, "token"))
}

/// Reports on a machine that has run to its end.
pub fn text(
    out: &mut dyn Write,
    document: &Document,
    machine: &Machine,
    explain: bool,
    style: OutputStyle,
) -> io::Result<()> {
    let (wording, input) = (Wording::of(machine, style.glyphs), &machine.tape.input);
    let (membership, mut timeline) = (membership(machine), replay(machine));
    let wanted = if explain { machine.errors.len() } else { 0 };
    let rejections = explain_first_errors(&mut timeline, wanted);
    for (fault, diagnostic) in wording.diagnostics(&machine.errors) {
        writeln!(out, "{}\n", diagnostic.render(style.colour))?;
        let ErrorIndex::AtToken(index) = fault else { continue };
        if let Some((rejection, membership)) = rejections.get(index).zip(membership.as_ref()) {
            let answer = rejection::tell(&timeline, index, rejection, membership, style.glyphs);
            writeln!(out, "{}", answer.title)?;
            write_lines(out, &answer, style)?;
            writeln!(out)?;
        }
    }
    let counts =
        [(input.lexical_errors.len(), "lexical error"), (machine.errors.len(), "syntax error")];
    let counts: Vec<String> =
        counts.iter().filter(|it| it.0 > 0).map(|it| count(it.0, it.1)).collect();
    let (name, errors) = (visible(input.source.name()), counts.join(" and "));
    match machine.errors.last().map(|error| &error.repair) {
        None if counts.is_empty() => return accepted(out, &input.source, input.tokens.len() - 1),
        None | Some(Some(_)) => writeln!(out, "{name}: {errors}, repaired")?,
        Some(None) if machine.settings.strategy == Strategy::Yacc => {
            writeln!(out, "{name}: {errors}; no `error` rule recovers from the last")?;
        }
        Some(None) if machine.settings.strategy.makes_trials() => {
            writeln!(
                out,
                "{name}: {errors}; the input ends before the parse recovers from the last"
            )?;
        }
        Some(None) => writeln!(out, "{name}: rejected at its first syntax error")?,
    }
    if document.notation == Notation::Yacc && document.tokens.final_dollar {
        writeln!(
            out,
            "note: the input was read as token names; to read source text, give `--lexer FILE`"
        )?;
    }
    if rejections.len() < wanted {
        let left = count(wanted - rejections.len(), "error");
        writeln!(out, "note: explanations stop at their bound, which leaves out the last {left}")?;
    }
    match &membership {
        Some(Membership::Lost(found)) => {
            writeln!(out, "note: {}", lost::headline(&machine.parser, wording, found))?;
            if !rejections.is_empty() {
                return Ok(());
            }
            let paragraphs = lost::paragraphs(&machine.parser, wording, found);
            write_lines(out, &Answer { paragraphs, ..Answer::default() }, style)
        }
        Some(Membership::Unknown) => writeln!(out, "note: {}", lost::UNKNOWN),
        Some(Membership::NotASentence) | None => Ok(()),
    }
}

pub fn json(
    out: &mut dyn Write,
    machine: &Machine,
    outcome: &Outcome,
    explain: bool,
    fixed: Option<String>,
    diff: Option<String>,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Parse<T, R, E> {
        accepted: bool,
        tokens: T,
        reductions: R,
        #[serde(skip_serializing_if = "Option::is_none")]
        predictions: Option<Vec<u32>>,
        errors: E,
        #[serde(skip_serializing_if = "Option::is_none")]
        membership: Option<&'static str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        lost: Option<Value>,
        #[serde(skip_serializing_if = "Option::is_none")]
        fixed: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        diff: Option<String>,
    }
    let (grammar, wording) = (machine.parser.grammar(), Wording::of(machine, &Glyphs::UNICODE));
    let (membership, mut timeline) = (membership(machine), replay(machine));
    let wanted = if explain { machine.errors.len() } else { 0 };
    let rejections = explain_first_errors(&mut timeline, wanted);
    let errors = wording.all_json(&machine.errors, |index, value| match rejections.get(index) {
        Some(it) => value["explanation"] = rejection_json::json(&timeline, index, it),
        None if explain => value["explanation"] = json!({"omitted": true}),
        None => {}
    });
    let parse = Parse {
        accepted: machine.error_count() == 0,
        tokens: json::stream(outcome.sentence.iter().map(|&symbol| grammar.name(symbol))),
        reductions: json::stream(outcome.reductions.iter().map(|rule| rule.0)),
        predictions: machine
            .parser
            .table
            .is_top_down()
            .then(|| outcome.predictions.iter().map(|rule| rule.0).collect()),
        errors: json::stream(errors),
        membership: membership.as_ref().map(lost::name),
        lost: match &membership {
            Some(Membership::Lost(found)) => Some(lost::json(&machine.parser, wording, found)),
            _ => None,
        },
        fixed,
        diff,
    };
    json::write(out, &parse)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{document, machine, parser};

    const SUMS: &str = "%nonassoc <\n%left +\nE -> E < E | E + E | ( E ) | n";

    fn printed(grammar: &str, input: &str, explain: bool) -> String {
        let (mut machine, mut out) = (machine(&parser(grammar, &[]), input), Vec::new());
        machine.finish();
        text(
            &mut out,
            &document(grammar, &[]),
            &machine,
            explain,
            OutputStyle { glyphs: &Glyphs::ASCII, colour: false },
        )
        .unwrap();
        String::from_utf8(out).unwrap()
    }

    fn value(grammar: &str, input: &str) -> Value {
        let (mut machine, mut out) = (machine(&parser(grammar, &[]), input), Vec::new());
        let outcome = Outcome::of(&mut machine);
        json(&mut out, &machine, &outcome, true, None, None).unwrap();
        serde_json::from_slice(&out).unwrap()
    }

    #[test]
    fn only_a_lost_sentence_gets_a_note() {
        let text = printed(SUMS, "n < n < n", false);
        assert!(text.contains("loses it to %nonassoc\n  At step 6, in state"), "{text}");
        assert!(text.ends_with("reduce 1 (E -> E < E) leads to acceptance\n"), "{text}");
        assert!(!printed(SUMS, "n < < n", false).contains("note:"));
    }

    #[test]
    fn an_answer_follows_its_error() {
        let text = printed(SUMS, "n +\n( ( n )", true);
        assert!(text.is_ascii());
        for part in [
            "Why the end of input is rejected at line 2, column 8\n",
            "  The \"(\" at line 2, column 1 is still open: it needs \")\".\n    2:1  (  E -> ( E . )\n",
            "  A shortest way to finish\n    )\n",
        ] {
            assert!(text.contains(part), "{text}");
        }
    }

    #[test]
    fn every_error_is_explained_whatever_the_repairs_before_it() {
        for strategy in ["models", "ranked", "global", "panic"] {
            let parser = parser("E -> E + T | T\nT -> a | ( E )", &[("repair", strategy)]);
            for input in ["+ a a ) ( ( ) (", "( ( a a + ) ( + ( a", ") ( + + a ( ( ( a a"] {
                let (mut machine, mut out) = (machine(&parser, input), Vec::new());
                let outcome = Outcome::of(&mut machine);
                json(&mut out, &machine, &outcome, true, None, None).unwrap();
                let report: Value = serde_json::from_slice(&out).unwrap();
                for error in report["errors"].as_array().unwrap() {
                    let open = error["explanation"]["open"].as_array().unwrap();
                    let needs_bracket = open.iter().filter(|it| it["needs"] == ")");
                    needs_bracket.for_each(|it| assert_eq!(it["opener"]["kind"], "(", "{input}"));
                }
            }
        }
    }

    #[test]
    fn json_tells_the_detour_and_the_explanation() {
        let lost = value(SUMS, "n < n < n");
        let detour = &lost["lost"]["detours"][0];
        assert_eq!((&lost["membership"], &detour["step"]), (&json!("lost"), &json!(6)));
        assert_eq!((&detour["settled_by"], &detour["action"]), (&json!("nonassoc"), &json!("r1")));
        let explanation = &value(SUMS, "( n +")["errors"][0]["explanation"];
        assert_eq!(explanation["completion"], json!(["n", ")"]));
        assert_eq!(explanation["open"][1]["opener"], json!({"kind": "(", "line": 1, "column": 1}));
        assert_eq!(value(SUMS, "n").get("membership"), None);
    }
}
