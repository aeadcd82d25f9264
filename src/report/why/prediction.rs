//! Says why a top-down table predicts a rule, and why two rules compete for a cell.

use std::io::{self, Write};

use super::builder::{AnswerBuilder, capitalised};
use crate::explain::prediction::{LlConflictCause, LlConflictExplanation};
use crate::grammar::{FirstFollow, Lookahead, MAX_K, TerminalId};
use crate::report::{Answer, Glyphs, Names};
use crate::table::{Column, StateId, Table};
use crate::text::display::{count, series};

/// The most rules in one list, and the most strings shown of one set.
const MAX_RULES: usize = 12;
const MAX_STRINGS: usize = 24;

/// Explains a cell of a top-down table. `state` is a row, or a dotted rule on the parser's stack.
pub fn cell(table: &Table, state: StateId, column: Column, glyphs: &'static Glyphs) -> Answer {
    let names = Names { grammar: &table.grammar, glyphs };
    let mut builder = AnswerBuilder::new(names);
    let Some(row) = table.row(state) else {
        // A dotted rule has no row if a terminal comes next, or `$` once nothing is predicted.
        let predicted = table.predicted_symbols(state).first().and_then(|it| it.terminal());
        builder.text(format!(
            "The stack has {} on top. A terminal needs no table: the next token must be that very \
             one. It comes from:",
            builder.token(predicted.unwrap_or(TerminalId::END))
        ));
        builder.item("", table.ll_item(state).item);
        return builder.finish("A terminal is predicted".to_owned());
    };
    write_predictions(&mut builder, table, row, column);
    write_directing_sets(&mut builder, table, row);
    let title = format!("{} on {}", capitalised(&names.state(table, row)), builder.column(column));
    builder.finish(title)
}

/// Says, for each rule whose directing set holds the string of `column`, how the string got there.
fn write_predictions(builder: &mut AnswerBuilder, table: &Table, row: StateId, column: Column) {
    let terminal = column.symbol.terminal().unwrap_or_default();
    let string = Lookahead::single(terminal).concat(column.rest);
    let token = builder.column(column);
    let lhs = builder.names.nonterminal(table.ll_row(row).nonterminal);
    let claims = table.action_lookaheads(row).iter().filter(|claim| claim.strings.contains(string));
    let rules: Vec<_> = claims.filter_map(|claim| claim.action.rule()).take(MAX_RULES).collect();
    if rules.is_empty() {
        builder.heading("Error");
        builder.text(format!("No rule of {lhs} has {token} in its directing set."));
    }
    for rule in rules {
        let rhs = &table.grammar.rules[rule].rhs;
        let can_start = FirstFollow::new(&table.grammar).can_start(rhs, terminal);
        let reason = if can_start && table.k == 1 {
            format!("can start with {token}")
        } else if can_start {
            format!("can start with {token}, with what can follow {lhs} if it is shorter")
        } else if rhs.is_empty() {
            format!("is empty, and {token} can follow {lhs}")
        } else {
            format!("can derive nothing at all, and {token} can follow {lhs}")
        };
        builder.heading(format!("Predict {rule}"));
        builder.text(format!("The right side of {} {reason}.", builder.rule(rule)));
    }
}

/// Lists the directing set of each rule of `row`, and what can follow the row's nonterminal.
fn write_directing_sets(builder: &mut AnswerBuilder, table: &Table, row: StateId) {
    let names = builder.names;
    let claims = table.action_lookaheads(row);
    builder.heading(format!("The directing sets of {}", names.row(table, row)));
    for claim in claims.iter().take(MAX_RULES) {
        let label = format!("rule {}: ", claim.action.rule().unwrap_or_default());
        builder.line(&label, &names.strings(claim.strings.strings(), table.k, MAX_STRINGS));
    }
    if claims.len() > MAX_RULES {
        builder.line("", &format!("and {}", count(claims.len() - MAX_RULES, "more rule")));
    }
    let prediction = table.ll_row(row);
    let lhs = names.nonterminal(prediction.nonterminal);
    builder.text(if prediction.context_number.is_some() {
        format!("{lhs} has a row for each of its contexts. In this one it is followed by:")
    } else {
        format!("FOLLOW({lhs}) is:")
    });
    builder.line("", &names.strings(prediction.context.strings(), table.k, MAX_STRINGS));
}

/// Explains a conflict of a top-down table: its cause, an input for each rule, and a remedy.
pub fn answer(table: &Table, finding: &LlConflictExplanation, glyphs: &'static Glyphs) -> Answer {
    let mut builder = AnswerBuilder::new(Names { grammar: &table.grammar, glyphs });
    let conflict = &finding.conflict;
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

/// Gives the cause of a conflict in one sentence.
pub(in crate::report) fn cause(builder: &AnswerBuilder, finding: &LlConflictExplanation) -> String {
    let names = builder.names;
    let conflict = &finding.conflict;
    let token = builder.column(conflict.column());
    let [first, second] = finding.rules;
    let rule = &names.grammar.rules[first];
    let lhs = names.nonterminal(rule.lhs);
    let both = format!("rules {} and {}", first.min(second), first.max(second));
    match finding.cause {
        LlConflictCause::LeftRecursion(ref cycle) => {
            let mut rules: Vec<String> =
                cycle.iter().take(MAX_RULES).map(|&it| builder.rule(it)).collect();
            if cycle.len() > MAX_RULES {
                rules.push(format!("{} more", cycle.len() - MAX_RULES));
            }
            format!(
                "Left recursion: by {}, {lhs} can start with {lhs} itself, so no lookahead tells \
                 how often to predict it.",
                series(&rules, "and")
            )
        }
        LlConflictCause::CommonPrefix(length) => {
            format!(
                "A common prefix: {both} both start with {}.",
                names.symbols(&rule.rhs[..length])
            )
        }
        LlConflictCause::FirstFirst => {
            format!("FIRST against FIRST: {both} can both start with {token}.")
        }
        LlConflictCause::FirstFollow(short) => format!(
            "FIRST against FOLLOW: rule {} can start with {token}, and rule {short} can leave {} \
             to what follows {lhs}.",
            if short == first { second } else { first },
            if conflict.rest.is_empty() { "it" } else { "all or part of it" }
        ),
        LlConflictCause::FollowFollow if conflict.rest.is_empty() => {
            format!(
                "Two ways to be empty: {both} can both derive nothing, and {token} can follow \
                 {lhs}."
            )
        }
        LlConflictCause::FollowFollow => {
            format!("FOLLOW against FOLLOW: {both} both give {token} with what follows {lhs}.")
        }
    }
}

/// The usual remedy for a conflict.
pub(super) fn remedy(
    builder: &AnswerBuilder,
    table: &Table,
    finding: &LlConflictExplanation,
) -> String {
    let lhs = builder.names.nonterminal(table.grammar.rules[finding.rules[0]].lhs);
    let or_more_lookahead =
        if table.k < MAX_K { format!(", or try `-k {}`", table.k + 1) } else { String::new() };
    match finding.cause {
        LlConflictCause::LeftRecursion(_) => {
            "Turn it into right recursion, with `--remove-left-recursion`.".to_owned()
        }
        LlConflictCause::CommonPrefix(_) => {
            "Put off the choice until after the prefix, with `--left-factor`.".to_owned()
        }
        _ if finding.is_ambiguous() => {
            "No lookahead helps. Remove one of the two derivations, unless the choice that the \
             parser makes is the one that is meant."
                .to_owned()
        }
        LlConflictCause::FirstFirst => format!(
            "Write out the nonterminals that they start with until the common prefix shows, and \
             factor it{or_more_lookahead}."
        ),
        LlConflictCause::FirstFollow(_) | LlConflictCause::FollowFollow => {
            format!("Move what follows {lhs} into its rules, and factor them{or_more_lookahead}.")
        }
    }
}

/// Prints every finding. Of the cells of a row in which the same two rules compete, only the first
/// is explained in full.
pub fn text(
    out: &mut dyn Write,
    table: &Table,
    findings: &[LlConflictExplanation],
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let names = Names { grammar: &table.grammar, glyphs };
    let row_and_rules = |finding: &&LlConflictExplanation| (finding.conflict.state, finding.rules);
    let mut sorted: Vec<&LlConflictExplanation> = findings.iter().collect();
    sorted.sort_by_key(row_and_rules);
    for group in sorted.chunk_by(|a, b| row_and_rules(a) == row_and_rules(b)) {
        let Answer { title, paragraphs } = answer(table, group[0], glyphs);
        let mut builder = AnswerBuilder::new(names);
        builder.extend(paragraphs);
        let others: Vec<_> =
            group[1..].iter().map(|it| Lookahead::of(it.conflict.string(), table.k)).collect();
        if !others.is_empty() {
            builder
                .heading(format!("The same rules compete in {}", count(others.len(), "more cell")));
            builder.line("on: ", &names.strings(&others, table.k, MAX_STRINGS));
        }
        builder.finish(title).write_section(out, glyphs)?;
    }
    writeln!(out, "\n{} in conflict.", count(findings.len(), "cell"))
}
