//! Says why an LR table has a conflict: its kind, an example with its trees, and a remedy.

#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::{AnswerBuilder, capitalised};
use super::{remedy, tree};
use crate::engine::Parser;
use crate::explain::conflict::{ConflictKind, LrConflictExplanation, LrExampleParse};
use crate::report::answer::PRINTED_COLUMNS;
use crate::report::{Answer, Glyphs, Names};
use crate::table::{Action, Method, Table};
use crate::text::display::{count, series, thousands, wrap};

/// The most other actions of a cell that a note names.
const MAX_OTHER_ACTIONS: usize = 6;

/// Explains the conflict of one cell by its example.
pub fn answer(
    parser: &Arc<Parser>,
    example: &LrConflictExplanation,
    glyphs: &'static Glyphs,
) -> Answer {
    let mut builder = AnswerBuilder::new(Names { grammar: parser.grammar(), glyphs });
    write_example(&mut builder, &parser.table, example);
    let title = title(&builder, example);
    builder.finish(title)
}

fn title(builder: &AnswerBuilder, example: &LrConflictExplanation) -> String {
    format!("The conflict in state {} on {}", example.state, builder.column(example.column()))
}

fn write_example(builder: &mut AnswerBuilder, table: &Table, example: &LrConflictExplanation) {
    builder.text(diagnosis(builder, table, example));
    if example.parses.is_empty() {
        builder.text("No example is short enough to show.");
    } else if example.kind == ConflictKind::Ambiguity {
        // Both parses are of one sentence, so it is shown once.
        builder.sentence("", &example.parses[0].sentence, example.parses[0].position);
    }
    for parse in &example.parses {
        write_parse(builder, table, example, parse);
    }
    let notes = notes(builder, table, example);
    if !notes.is_empty() {
        builder.heading("Note");
        builder.text(notes.join(" "));
    }
    if let Some(remedy) = example.remedy {
        builder.heading("Remedy");
        builder.text(remedy::describe(builder, remedy, example.terminal));
    }
}

/// Writes one of the competing actions, with an input and a tree in which it is right.
fn write_parse(
    builder: &mut AnswerBuilder,
    table: &Table,
    example: &LrConflictExplanation,
    parse: &LrExampleParse,
) {
    let mut heading = capitalised(&builder.names.action(parse.action));
    if let Some(conflict) = table.conflict_in_cell(example.state, example.column())
        && conflict.chosen == parse.action
    {
        heading += &format!(", chosen {}", builder.names.settlement(conflict));
    }
    builder.heading(heading);
    if !parse.has_lookahead(example.column()) {
        let opening = if parse.lookahead() == example.terminal {
            "No sentence was found in which it is"
        } else {
            "It is never"
        };
        let wanted = builder.column(example.column());
        let found = builder.column(parse.column(table.k));
        builder.text(format!("{opening} right before {wanted}. Here it is, before {found}:"));
    }
    if example.kind != ConflictKind::Ambiguity {
        builder.sentence("input: ", &parse.sentence, parse.position);
    }
    tree::write(builder, &parse.tree);
}

/// Says what kind of conflict the example shows, and which method removes it, if any.
fn diagnosis(builder: &AnswerBuilder, table: &Table, example: &LrConflictExplanation) -> String {
    let token = builder.column(example.column());
    let method = table.title();
    let k = table.k;
    let tokens = if k == 1 {
        "one token of lookahead is".to_owned()
    } else {
        format!("{k} tokens of lookahead are")
    };
    match example.kind {
        ConflictKind::Ambiguity if example.parses.is_empty() => "An ambiguity.".to_owned(),
        ConflictKind::Ambiguity => "An ambiguity: this sentence has two trees.".to_owned(),
        ConflictKind::CoarseLookaheads(better) => {
            let cause = match table.method {
                Method::Lr0 => "reduces whatever token comes next",
                _ if k > 1 => "reduces before any tokens that can follow the left side anywhere",
                _ => {
                    "reduces before any token that can follow the left side anywhere in the grammar"
                }
            };
            format!(
                "An effect of the method, not an ambiguity: {method} {cause}. {} has no conflict \
                 here.",
                better.title(k)
            )
        }
        ConflictKind::MergedStates(better) => format!(
            "An effect of merging states, not an ambiguity: which reduction is right before \
             {token} depends on how the parser came here, and {method} has one state for all the \
             ways. {} keeps them apart, and has no conflict here.",
            better.title(k)
        ),
        ConflictKind::Lookahead => format!(
            "Not an ambiguity, but {tokens} too few: both actions can be right \
             before {token}, and only what comes later decides. LR({k}) has this conflict too."
        ),
        ConflictKind::Unknown if !differ_only_after_lookahead(example) => {
            "No ambiguity was found within the bound of the search.".to_owned()
        }
        ConflictKind::Unknown => format!(
            "No ambiguity was found within the bound of the search. Both actions can be right \
             before {token}, and in these sentences what comes later decides. LR({k}) has this \
             conflict too."
        ),
    }
}

/// Whether the two sentences agree up to the conflict, and both go on with the cell's lookahead.
fn differ_only_after_lookahead(example: &LrConflictExplanation) -> bool {
    let [first, second] = &example.parses[..] else { return false };
    first.sentence[..first.position] == second.sentence[..second.position]
        && example.parses.iter().all(|it| it.has_lookahead(example.column()))
}

/// Remarks on what the example leaves out or takes for granted.
fn notes(builder: &AnswerBuilder, table: &Table, example: &LrConflictExplanation) -> Vec<String> {
    let mut notes = Vec::new();
    let parses = &example.parses;
    let Some(conflict) = table.conflict_in_cell(example.state, example.column()) else {
        return notes;
    };
    if conflict.chosen == Action::Error {
        notes.push("By `%nonassoc`, the parser takes neither action, and reports an error.".into());
    }
    let others: Vec<String> = std::iter::once(&conflict.chosen)
        .chain(&conflict.losers)
        .filter(|&&action| action != Action::Error && parses.iter().all(|it| it.action != action))
        .map(|&action| builder.names.action(action))
        .collect();
    match others.len() {
        0 => {}
        1..=MAX_OTHER_ACTIONS => {
            notes.push(format!("The cell also holds {}.", series(&others, "and")))
        }
        more => notes.push(format!("The cell holds {} more actions.", thousands(more))),
    }
    if !parses.iter().all(LrExampleParse::is_reached) {
        notes.push(
            "To come here on this input, the parser must take the losing action of an earlier \
             conflict. No example was found without one."
                .into(),
        );
    }
    if let Some(error) = table.grammar.error_token()
        && parses.iter().any(|parse| parse.sentence.contains(&error))
    {
        notes.push("No input holds `error`: it stands for a stretch that recovery skips.".into());
    }
    notes
}

/// Prints every example. Of the cells that share a cause, only the first is explained in full.
pub fn text(
    out: &mut dyn Write,
    parser: &Parser,
    examples: &[LrConflictExplanation],
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let names = Names { grammar: parser.grammar(), glyphs };
    for group in group_by_cause(examples) {
        let mut builder = AnswerBuilder::new(names);
        write_example(&mut builder, &parser.table, group[0]);
        if group.len() > 1 {
            builder.heading(format!("The same cause in {}", count(group.len() - 1, "more cell")));
        }
        for example in &group[1..] {
            write_briefly(&mut builder, example, parser.table.k);
        }
        let title = title(&builder, group[0]);
        builder.finish(title).write_section(out, glyphs)?;
    }
    writeln!(out, "\n{}", wrap(&summary(examples, parser.table.k), PRINTED_COLUMNS).join("\n"))
}

/// The parses of an example that have different sentences: both, or one for an ambiguity.
pub fn parses_with_distinct_sentences(
    example: &LrConflictExplanation,
) -> impl Iterator<Item = &LrExampleParse> {
    example.parses.iter().take(if example.kind == ConflictKind::Ambiguity { 1 } else { 2 })
}

/// Writes only the state and the sentences of an example.
fn write_briefly(builder: &mut AnswerBuilder, example: &LrConflictExplanation, k: usize) {
    let Some(first) = example.parses.first() else { return };
    let mut label = format!("state {}: ", example.state);
    let indent = " ".repeat(label.len());
    // The column is named unless it is simply the token after the dot.
    if k != 1 || first.lookahead() != example.terminal {
        builder.line(&label, &format!("on {}", builder.column(example.column())));
        label.clone_from(&indent);
    }
    for parse in parses_with_distinct_sentences(example) {
        builder.sentence(&label, &parse.sentence, parse.position);
        label.clone_from(&indent);
    }
}

/// Groups the examples that have the same kind, reductions and remedy, in the order of their first
/// cells. An example without parses forms a group of its own.
fn group_by_cause(examples: &[LrConflictExplanation]) -> Vec<Vec<&LrConflictExplanation>> {
    let mut groups: Vec<Vec<&LrConflictExplanation>> = Vec::new();
    let mut groups_by_rules: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let cause = |example: &LrConflictExplanation| {
        (example.kind, example.remedy, example.parses.iter().all(LrExampleParse::is_reached))
    };
    for example in examples {
        let mut rules: Vec<_> = example.parses.iter().map(|it| it.action.rule()).collect();
        rules.sort_unstable();
        let candidates = groups_by_rules.entry(rules).or_default();
        match candidates.iter().find(|&&group| cause(groups[group][0]) == cause(example)) {
            Some(&group) => groups[group].push(example),
            None => {
                if !example.parses.is_empty() {
                    candidates.push(groups.len());
                }
                groups.push(vec![example]);
            }
        }
    }
    groups
}

/// Counts the cells in conflict, by kind.
fn summary(examples: &[LrConflictExplanation], k: usize) -> String {
    let label = |kind: ConflictKind| match kind {
        ConflictKind::Ambiguity => "ambiguous".to_owned(),
        ConflictKind::CoarseLookaheads(method) | ConflictKind::MergedStates(method) => {
            format!("gone under {}", method.title(k))
        }
        ConflictKind::Lookahead => "short of lookahead".to_owned(),
        ConflictKind::Unknown => "with no ambiguity found".to_owned(),
    };
    let mut counts: Vec<(ConflictKind, usize)> = Vec::new();
    for example in examples {
        match counts.iter_mut().find(|it| it.0 == example.kind) {
            Some((_, cells)) => *cells += 1,
            None => counts.push((example.kind, 1)),
        }
    }
    let parts: Vec<_> =
        counts.iter().map(|&(kind, n)| format!("{} {}", thousands(n), label(kind))).collect();
    format!("{} in conflict: {}.", count(examples.len(), "cell"), parts.join(", "))
}
