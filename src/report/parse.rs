//! `parse`: the errors of an input, with their repairs.

use std::io::{self, Write};

use serde::Serialize;

use super::doubts::DoubtJson;
use super::error_json::{self, ErrorJson};
use super::errors::ErrorIndex;
use super::replay::{ReplayJson, ReplayWording};
use super::rule_code::AcceptingActionJson;
use super::why::ambiguity::{self, AmbiguityJson};
use super::why::lost::{self, LostJson};
use super::why::rejection;
use super::why::rejection_json::RejectionJson;
use super::{Answer, Glyphs, OutputStyle, ParseWording, json, verdict};
use crate::engine::{Outcome, Replay};
use crate::explain::ParseReport;
use crate::explain::lost::Membership;
use crate::notation::{Document, Notation};
use crate::text::display::{count, series, visible};

/// The width to which explanations are wrapped, with their indentation.
const COLUMNS: usize = 100;
/// The most lexers that the note about token names lists.
const MAX_NAMED_LEXERS: usize = 4;

pub(super) fn write_indented(
    out: &mut dyn Write,
    answer: &Answer,
    style: OutputStyle,
) -> io::Result<()> {
    for (is_heading, line) in answer.lines(COLUMNS - 2) {
        if line.is_empty() {
            writeln!(out)?;
        } else if is_heading && style.colour {
            writeln!(out, "  \x1b[1m{line}\x1b[0m")?;
        } else {
            writeln!(out, "  {line}")?;
        }
    }
    Ok(())
}

/// Writes each error with its repair and its explanation, then a summary and any notes.
pub fn text(
    out: &mut dyn Write,
    document: &Document,
    report: &ParseReport,
    style: OutputStyle,
) -> io::Result<()> {
    let machine = report.machine;
    let input = &machine.tape.input;
    let wording = ParseWording::of(machine, style.glyphs);
    let replay = ReplayWording::of(machine, style.glyphs);
    if machine.errors.is_empty() && input.lexical_errors.is_empty() && replay.is_none() {
        return verdict::write_accepted(out, report, style);
    }
    for (error, mut diagnostic) in wording.diagnostics(&machine.errors) {
        if let (Some(replay), ErrorIndex::AtToken(index)) = (replay, error) {
            diagnostic = diagnostic.note(replay.error_in_log(index));
        }
        writeln!(out, "{}\n", diagnostic.render(style.colour))?;
        if let ErrorIndex::AtToken(index) = error
            && let Some(rejection) = report.rejections.get(index)
            && let Some(membership) = &report.membership
        {
            let answer =
                rejection::answer(&report.replay, index, rejection, membership, style.glyphs);
            writeln!(out, "{}", answer.title)?;
            write_indented(out, &answer, style)?;
            writeln!(out)?;
        }
    }
    match replay {
        Some(replay) => replay.write_summary(out, style.colour)?,
        None => verdict::write_rejected(out, report, style)?,
    }
    if let Some(unread) = wording.unread_rest(machine.accepting_action()) {
        writeln!(out, "note: {}", visible(&unread))?;
    }
    write_notes(out, document, report, style)
}

fn write_notes(
    out: &mut dyn Write,
    document: &Document,
    report: &ParseReport,
    style: OutputStyle,
) -> io::Result<()> {
    let is_scanned = report.machine.replay().is_none();
    if is_scanned && document.notation == Notation::Yacc && document.tokens.final_dollar {
        writeln!(
            out,
            "note: the input was read as token names; to read source text, give `--lexer FILE`{}",
            lexer_suggestions(&document.overrides.unused_lexers)
        )?;
    }
    if report.omitted_explanations() > 0 {
        let left = count(report.omitted_explanations(), "error");
        writeln!(out, "note: explanations stop at their bound, which leaves out the last {left}")?;
    }
    match &report.membership {
        Some(Membership::Lost(sentence)) => {
            let parser = &report.machine.parser;
            let wording = ParseWording::of(report.machine, style.glyphs);
            writeln!(out, "note: {}", lost::headline(parser, wording, sentence))?;
            // The explanation of an error already holds these paragraphs.
            if report.rejections.is_empty() {
                let paragraphs = lost::paragraphs(parser, wording, sentence);
                write_indented(out, &Answer { paragraphs, ..Answer::default() }, style)?;
            }
            Ok(())
        }
        // The error's own message has said so.
        Some(Membership::Unknown) if report.machine.errors.iter().any(|it| it.is_uncertain()) => {
            Ok(())
        }
        Some(Membership::Unknown) => writeln!(out, "note: {}", lost::UNKNOWN),
        Some(Membership::NotASentence | Membership::NotSought | Membership::RejectedByAction)
        | None => Ok(()),
    }
}

/// The end of the note about token names, which lists the first few `lexers` beside the grammar.
fn lexer_suggestions(lexers: &[String]) -> String {
    if lexers.is_empty() {
        return String::new();
    }
    let mut names: Vec<_> = lexers.iter().take(MAX_NAMED_LEXERS).map(|it| visible(it)).collect();
    if lexers.len() > MAX_NAMED_LEXERS {
        names.push(format!("{} more", lexers.len() - MAX_NAMED_LEXERS).into());
    }
    let verb = if lexers.len() == 1 { "is" } else { "are" };
    format!("\n      beside the grammar {verb} {}", series(&names, "and"))
}

#[derive(Serialize)]
struct ParseJson<'a, Tokens, Reductions, Errors> {
    /// Whether the input had no error.
    accepted: bool,
    /// The symbols of the input after repair, without `$`.
    tokens: Tokens,
    reductions: Reductions,
    /// The predicted rules, for a top-down parse only.
    #[serde(skip_serializing_if = "Option::is_none")]
    predictions: Option<Vec<u32>>,
    errors: Errors,
    doubts: Vec<DoubtJson>,
    /// Under `--glr`, whether the input has two trees. It is null if the search cannot tell.
    #[serde(skip_serializing_if = "Option::is_none")]
    ambiguous: Option<Option<bool>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ambiguity: Option<AmbiguityJson<'a>>,
    /// The action that ended the parse, as by `YYACCEPT`.
    #[serde(skip_serializing_if = "Option::is_none")]
    accepted_by: Option<AcceptingActionJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    membership: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lost: Option<LostJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replay: Option<ReplayJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixed: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<String>,
}

#[derive(Serialize)]
struct ExplainedErrorJson<'a> {
    #[serde(flatten)]
    error: ErrorJson<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<ExplanationJson<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ExplanationJson<'a> {
    Given(Box<RejectionJson<'a>>),
    /// The error lies beyond the bound on the work for explanations.
    Omitted {
        omitted: bool,
    },
}

/// The explanation of `error`, if it is a syntax error and explanations were asked for.
fn explanation<'a>(report: &'a ParseReport, error: ErrorIndex) -> Option<ExplanationJson<'a>> {
    let ErrorIndex::AtToken(index) = error else { return None };
    if report.machine.errors[index].raised.is_some() {
        None
    } else if let Some(rejection) = report.rejections.get(index) {
        Some(ExplanationJson::Given(Box::new(RejectionJson::new(&report.replay, index, rejection))))
    } else if report.explains_errors {
        Some(ExplanationJson::Omitted { omitted: true })
    } else {
        None
    }
}

/// Writes the parse as JSON. `fixed` and `diff` are the results of `--fix` and `--diff`.
pub fn json(
    out: &mut dyn Write,
    report: &ParseReport,
    outcome: &Outcome,
    fixed: Option<String>,
    diff: Option<String>,
) -> io::Result<()> {
    let machine = report.machine;
    let wording = ParseWording::of(machine, &Glyphs::UNICODE);
    let grammar = machine.parser.grammar();
    let errors = error_json::all_errors(wording, &machine.errors).map(|(index, error)| {
        ExplainedErrorJson { error, explanation: explanation(report, index) }
    });
    let parse = ParseJson {
        accepted: machine.replay().map_or(machine.error_count() == 0, Replay::is_accepted),
        tokens: json::lazy_array(outcome.sentence.iter().map(|&symbol| grammar.name(symbol))),
        reductions: json::lazy_array(outcome.reductions.iter().map(|rule| rule.0)),
        predictions: wording.is_top_down.then(|| json::rule_numbers(&outcome.predictions)),
        errors: json::lazy_array(errors),
        ambiguous: machine.is_glr().then(|| ambiguity::verdict(machine)),
        ambiguity: report.two_trees.as_ref().map(|two| AmbiguityJson::new(machine, two)),
        doubts: wording.doubts_json(machine.doubtful_reductions()),
        accepted_by: machine.accepting_action().map(|it| AcceptingActionJson::new(wording, it)),
        membership: match &report.membership {
            _ if machine.replay().is_some_and(|it| it.traced.verdict().is_none()) => {
                Some("unknown")
            }
            Some(Membership::NotSought) => None,
            membership => membership.as_ref().map(lost::membership_name),
        },
        replay: ReplayWording::of(machine, &Glyphs::UNICODE).map(|it| it.json()),
        lost: match &report.membership {
            Some(Membership::Lost(lost)) => Some(LostJson::new(&machine.parser, wording, lost)),
            _ => None,
        },
        fixed,
        diff,
    };
    json::write(out, &parse)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use serde_json::{Value, json};

    use super::*;
    use crate::engine::Parser;
    use crate::testing::{document, machine, parser};

    const SUMS: &str = "%nonassoc <\n%left +\nE -> E < E | E + E | ( E ) | n";

    fn printed(grammar: &str, input: &str, explain: bool) -> String {
        let mut machine = machine(&parser(grammar, &[]), input);
        machine.finish();
        let report = ParseReport::new(&machine, explain);
        let style = OutputStyle { glyphs: &Glyphs::ASCII, colour: false };
        let mut out = Vec::new();
        text(&mut out, &document(grammar, &[]), &report, style).unwrap();
        String::from_utf8(out).unwrap()
    }

    fn explained_json(parser: &Arc<Parser>, input: &str) -> Value {
        let mut machine = machine(parser, input);
        let outcome = Outcome::of(&mut machine);
        let mut out = Vec::new();
        json(&mut out, &ParseReport::new(&machine, true), &outcome, None, None).unwrap();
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
            "  The \"(\" at line 2, column 1 is still open: it needs \")\".\n    \
             2:1  (  E -> ( E . )\n",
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
                let report = explained_json(&parser, input);
                for error in report["errors"].as_array().unwrap() {
                    let open = error["explanation"]["open"].as_array().unwrap();
                    for construct in open.iter().filter(|it| it["needs"] == ")") {
                        assert_eq!(construct["opener"]["kind"], "(", "{input}");
                    }
                }
            }
        }
    }

    #[test]
    fn json_holds_the_detour_and_the_explanation() {
        let sums = parser(SUMS, &[]);
        let lost = explained_json(&sums, "n < n < n");
        let detour = &lost["lost"]["detours"][0];
        assert_eq!((&lost["membership"], &detour["step"]), (&json!("lost"), &json!(6)));
        assert_eq!((&detour["settled_by"], &detour["action"]), (&json!("nonassoc"), &json!("r1")));
        let explanation = &explained_json(&sums, "( n +")["errors"][0]["explanation"];
        assert_eq!(explanation["completion"], json!(["n", ")"]));
        assert_eq!(explanation["open"][1]["opener"], json!({"kind": "(", "line": 1, "column": 1}));
        assert_eq!(explained_json(&sums, "n").get("membership"), None);
    }
}
