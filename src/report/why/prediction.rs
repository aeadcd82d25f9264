//! Why a top-down table predicts a rule, and why two rules compete.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::builder::{AnswerBuilder, capitalised};
use crate::explain::prediction::{Cause, Finding};
use crate::grammar::{Lookahead, RuleId, Sets, Symbol, TerminalId};
use crate::report::table::key;
use crate::report::{Answer, Glyphs, Names};
use crate::table::{Column, StateId, Table};
use crate::text::display::{count, series};

const MAX_RULES: usize = 12;
const MAX_STRINGS: usize = 24;

/// `state` is a row, or a place.
pub fn cell(table: &Table, state: StateId, column: Column, glyphs: &'static Glyphs) -> Answer {
    let names = Names { grammar: &table.grammar, glyphs };
    let (mut builder, terminal) =
        (AnswerBuilder::new(names), column.symbol.terminal().unwrap_or_default());
    let Some(row) = table.row(state) else {
        let predicted = table.predicted(state).first().and_then(|it| it.terminal());
        builder.text(format!(
            "The stack has {} on top. A terminal needs no table: the next token must be that very one. It \
             comes from:",
            builder.token(predicted.unwrap_or(TerminalId::END))
        ));
        builder.item("", table.place(state).item);
        return builder.finish("A terminal is predicted".to_owned());
    };
    let (string, token) =
        (Lookahead::single(terminal).then(column.further), builder.column(column));
    let (prediction, claims) = (table.prediction(row), table.claims(row));
    let lhs = names.nonterminal(prediction.nonterminal);
    let mut wanting = claims
        .iter()
        .filter(|it| it.strings.contains(string))
        .filter_map(|it| it.action.rule())
        .peekable();
    if wanting.peek().is_none() {
        builder.heading("Error");
        builder.text(format!("No rule of {lhs} has {token} in its directing set."));
    }
    for rule in wanting.take(MAX_RULES) {
        let rhs = &table.grammar.rules[rule].rhs;
        let reason = match Sets::new(&table.grammar).can_start(rhs, terminal) {
            true if table.k == 1 => format!("can start with {token}"),
            true => format!("can start with {token}, with what can follow {lhs} if it is shorter"),
            false if rhs.is_empty() => format!("is empty, and {token} can follow {lhs}"),
            false => format!("can derive nothing at all, and {token} can follow {lhs}"),
        };
        builder.heading(format!("Predict {rule}"));
        builder.text(format!("The right side of {} {reason}.", builder.rule(rule)));
    }
    builder.heading(format!("The directing sets of {}", names.row(table, row)));
    for claim in claims.iter().take(MAX_RULES) {
        let label = format!("rule {}: ", claim.action.rule().unwrap_or_default());
        builder.line(&label, &names.strings(claim.strings.strings(), table.k, MAX_STRINGS));
    }
    if claims.len() > MAX_RULES {
        builder.line("", &format!("and {}", count(claims.len() - MAX_RULES, "more rule")));
    }
    builder.text(match prediction.copy {
        Some(_) => {
            format!("{lhs} has a row for each of its contexts. In this one it is followed by:")
        }
        None => format!("FOLLOW({lhs}) is:"),
    });
    builder.line("", &names.strings(prediction.context.strings(), table.k, MAX_STRINGS));
    builder.finish(format!("{} on {token}", capitalised(&names.state(table, row))))
}

pub fn answer(table: &Table, finding: &Finding, glyphs: &'static Glyphs) -> Answer {
    let (mut builder, conflict) =
        (AnswerBuilder::new(Names { grammar: &table.grammar, glyphs }), &finding.conflict);
    builder.text(cause(&builder, finding));
    if finding.is_ambiguous() {
        builder.text("It is also an ambiguity: one sentence has a tree with each.");
    }
    for (index, &rule) in finding.rules.iter().enumerate() {
        let chosen = if index == 0 {
            format!(", chosen {}", builder.names.settlement(conflict))
        } else {
            String::new()
        };
        builder.heading(format!("Predict {rule}{chosen}"));
        builder.line("rule:  ", &builder.names.rule(rule));
        if let Some(example) = &finding.example {
            builder.sentence("input: ", &example.parses[index].sentence, example.position);
        }
    }
    builder.heading("Remedy");
    builder.text(remedy(&builder, table, finding));
    let title = format!(
        "The conflict in {} on {}",
        builder.names.state(table, conflict.state),
        builder.column(conflict.column())
    );
    builder.finish(title)
}

/// The cause, as one sentence.
pub(in crate::report) fn cause(
    builder: &AnswerBuilder,
    Finding { conflict, rules, cause, .. }: &Finding,
) -> String {
    let (names, token, [first, second]) =
        (builder.names, builder.column(conflict.column()), *rules);
    let rule = &names.grammar.rules[first];
    let (lhs, both) = (
        names.nonterminal(rule.lhs),
        format!("rules {} and {}", first.min(second), first.max(second)),
    );
    match *cause {
        Cause::LeftRecursion(ref cycle) => {
            let mut rules: Vec<String> =
                cycle.iter().take(MAX_RULES).map(|&it| builder.rule(it)).collect();
            rules.extend(
                (cycle.len() > MAX_RULES).then(|| format!("{} more", cycle.len() - MAX_RULES)),
            );
            format!(
                "Left recursion: by {}, {lhs} can start with {lhs} itself, so no lookahead tells how often \
                 to predict it.",
                series(&rules, "and")
            )
        }
        Cause::CommonPrefix(length) => {
            format!(
                "A common prefix: {both} both start with {}.",
                names.symbols(&rule.rhs[..length])
            )
        }
        Cause::FirstFirst => format!("FIRST against FIRST: {both} can both start with {token}."),
        Cause::FirstFollow(short) => format!(
            "FIRST against FOLLOW: rule {} can start with {token}, and rule {short} can leave {} to what \
             follows {lhs}.",
            if short == first { second } else { first },
            if conflict.further.is_empty() { "it" } else { "all or part of it" }
        ),
        Cause::FollowFollow if conflict.further.is_empty() => {
            format!(
                "Two ways to be empty: {both} can both derive nothing, and {token} can follow {lhs}."
            )
        }
        Cause::FollowFollow => {
            format!("FOLLOW against FOLLOW: {both} both give {token} with what follows {lhs}.")
        }
    }
}

fn remedy(builder: &AnswerBuilder, table: &Table, finding: &Finding) -> String {
    let (lhs, more) =
        (builder.names.nonterminal(table.grammar.rules[finding.rules[0]].lhs), table.k + 1);
    let lookahead =
        if more > crate::grammar::MAX_K { String::new() } else { format!(", or try `-k {more}`") };
    match finding.cause {
        Cause::LeftRecursion(_) => {
            "Turn it into right recursion, with `--remove-left-recursion`.".to_owned()
        }
        Cause::CommonPrefix(_) => {
            "Put off the choice until after the prefix, with `--left-factor`.".to_owned()
        }
        _ if finding.is_ambiguous() => {
            "No lookahead helps. Remove one of the two derivations, unless the \
                                        choice that the parser makes is the one that is meant."
                .to_owned()
        }
        Cause::FirstFirst => format!(
            "Write out the nonterminals that they start with until the common prefix shows, and factor \
             it{lookahead}."
        ),
        Cause::FirstFollow(_) | Cause::FollowFollow => {
            format!("Move what follows {lhs} into its rules, and factor them{lookahead}.")
        }
    }
}

/// Prints every finding. Of the cells of a row in which the same two rules compete, one is told.
pub fn text(
    out: &mut dyn Write,
    table: &Table,
    findings: &[Finding],
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let names = Names { grammar: &table.grammar, glyphs };
    let mut sorted: Vec<&Finding> = findings.iter().collect();
    let rivalry = |it: &Finding| -> (StateId, [RuleId; 2]) { (it.conflict.state, it.rules) };
    sorted.sort_by_key(|it| rivalry(it));
    for group in sorted.chunk_by(|a, b| rivalry(a) == rivalry(b)) {
        let (mut answer, mut rest) = (answer(table, group[0], glyphs), AnswerBuilder::new(names));
        if group.len() > 1 {
            let strings: Vec<_> =
                group[1..].iter().map(|it| Lookahead::of(it.conflict.string(), table.k)).collect();
            rest.heading(format!(
                "The same rules compete in {}",
                count(strings.len(), "more cell")
            ));
            rest.line("on: ", &names.strings(&strings, table.k, MAX_STRINGS));
        }
        answer.paragraphs.extend(rest.finish(String::new()).paragraphs);
        writeln!(out, "\n{} {}", glyphs.horizontal.repeat(3), answer.title)?;
        answer.lines(80).iter().try_for_each(|(_, line)| writeln!(out, "{line}"))?;
    }
    writeln!(out, "\n{} in conflict.", count(findings.len(), "cell"))
}

pub fn json(table: &Table, finding: &Finding) -> Value {
    let (grammar, conflict) = (&*table.grammar, &finding.conflict);
    let builder = AnswerBuilder::new(Names { grammar, glyphs: &Glyphs::ASCII });
    let sentences = finding
        .example
        .iter()
        .flat_map(|it| &it.parses)
        .map(|it| &it.sentence)
        .take(if finding.is_ambiguous() { 1 } else { 2 });
    let sentences: Vec<Vec<&str>> =
        sentences.map(|it| it.iter().map(|&it| grammar.terminal_name(it)).collect()).collect();
    json!({
        "state": conflict.state.0,
        "nonterminal": grammar.name(Symbol::Nonterminal(table.prediction(conflict.state).nonterminal)),
        "lookahead": key(grammar, conflict.column()),
        "ambiguous": finding.is_ambiguous(),
        "sentences": sentences,
        "kind": match finding.cause {
            Cause::LeftRecursion(_) => "left_recursion",
            Cause::CommonPrefix(_) => "common_prefix",
            Cause::FirstFirst => "first_first",
            Cause::FirstFollow(_) => "first_follow",
            Cause::FollowFollow => "follow_follow",
        },
        "rules": finding.rules.map(|it| it.0),
        "remedy": remedy(&builder, table, finding),
    })
}
