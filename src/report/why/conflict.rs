//! Why this conflict: its kind, its example and its remedy.

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::{AnswerBuilder, capitalised};
use super::{remedy, tree};
use crate::engine::Parser;
use crate::explain::conflict::{ConflictKind, Example, ExampleParse};
use crate::report::{Answer, Glyphs, Names};
use crate::table::{Action, Method, Table};
use crate::text::display::{count, series, thousands, wrap};

pub fn answer(parser: &Arc<Parser>, example: &Example, glyphs: &'static Glyphs) -> Answer {
    let mut builder = AnswerBuilder::new(Names { grammar: parser.grammar(), glyphs });
    write(&mut builder, &parser.table, example);
    let title = title(&builder, example);
    builder.finish(title)
}

fn title(builder: &AnswerBuilder, example: &Example) -> String {
    format!("The conflict in state {} on {}", example.state, builder.column(example.column()))
}

fn write(builder: &mut AnswerBuilder, table: &Table, example: &Example) {
    builder.text(verdict(builder, table, example));
    let is_ambiguous = example.kind == ConflictKind::Ambiguity;
    match example.parses.first() {
        None => builder.text("No example is short enough to show."),
        Some(parse) if is_ambiguous => builder.sentence("", &parse.sentence, parse.position),
        Some(_) => {}
    }
    let conflict = table.conflict_in(example.state, example.column());
    for parse in &example.parses {
        let mut heading = capitalised(&builder.names.action(parse.action));
        if let Some(conflict) = conflict.filter(|it| it.chosen == parse.action) {
            heading += &format!(", chosen {}", builder.names.settlement(conflict));
        }
        builder.heading(heading);
        if !parse.goes_on_with(example.column()) {
            let lack = match parse.lookahead() == example.terminal {
                true => "No sentence was found in which it is",
                false => "It is never",
            };
            let [wanted, found] =
                [example.column(), parse.column(table.k)].map(|it| builder.column(it));
            builder.text(format!("{lack} right before {wanted}. Here it is, before {found}:"));
        }
        if !is_ambiguous {
            builder.sentence("input: ", &parse.sentence, parse.position);
        }
        tree::write(builder, &parse.tree);
    }
    let notes = notes(builder, table, example);
    if !notes.is_empty() {
        builder.heading("Note");
        builder.text(notes.join(" "));
    }
    if let Some(found) = example.remedy {
        builder.heading("Remedy");
        builder.text(remedy::words(builder, found, example.terminal));
    }
}

fn verdict(builder: &AnswerBuilder, table: &Table, example: &Example) -> String {
    let (token, method, k) = (builder.column(example.column()), table.title(), table.k);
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
            "An effect of merging states, not an ambiguity: which reduction is right before {token} \
             depends on how the parser came here, and {method} has one state for all the ways. {} \
             keeps them apart, and has no conflict here.",
            better.title(k)
        ),
        ConflictKind::Lookahead => format!(
            "Not an ambiguity, but {tokens} too few: both actions can be right \
             before {token}, and only what comes later decides. LR({k}) has this conflict too."
        ),
        ConflictKind::Unknown if !share_prefix(example) => {
            "No ambiguity was found within the bound of the search.".to_owned()
        }
        ConflictKind::Unknown => format!(
            "No ambiguity was found within the bound of the search. Both actions can be right \
             before {token}, and in these sentences what comes later decides. LR({k}) has this \
             conflict too."
        ),
    }
}

fn share_prefix(example: &Example) -> bool {
    let [first, second] = &example.parses[..] else { return false };
    first.sentence[..first.position] == second.sentence[..second.position]
        && example.parses.iter().all(|it| it.goes_on_with(example.column()))
}

fn notes(builder: &AnswerBuilder, table: &Table, example: &Example) -> Vec<String> {
    let (mut notes, parses) = (Vec::new(), &example.parses);
    let Some(conflict) = table.conflict_in(example.state, example.column()) else { return notes };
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
        1..=6 => notes.push(format!("The cell also holds {}.", series(&others, "and"))),
        more => notes.push(format!("The cell holds {} more actions.", thousands(more))),
    }
    if !parses.iter().all(ExampleParse::is_reached) {
        notes.push(
            "To come here on this input, the parser must take the losing action of an earlier \
             conflict. No example was found without one."
                .into(),
        );
    }
    let error = table.grammar.error_token();
    if parses.iter().flat_map(|it| &it.sentence).any(|&it| Some(it) == error) {
        notes.push("No input holds `error`: it stands for a stretch that recovery skips.".into());
    }
    notes
}

/// Prints every example. Of the cells that share a cause, one is told in full.
pub fn text(
    out: &mut dyn Write,
    parser: &Parser,
    examples: &[Example],
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    let names = Names { grammar: parser.grammar(), glyphs };
    for group in groups(examples) {
        let mut builder = AnswerBuilder::new(names);
        write(&mut builder, &parser.table, group[0]);
        if group.len() > 1 {
            builder.heading(format!("The same cause in {}", count(group.len() - 1, "more cell")));
        }
        for example in &group[1..] {
            let label = format!("state {}: ", example.state);
            let sentences = if example.kind == ConflictKind::Ambiguity { 1 } else { 2 };
            let [first, ..] = &example.parses[..] else { continue };
            // Several tokens are hard to make out in a sentence.
            let is_plain = parser.table.k == 1 && first.lookahead() == example.terminal;
            if !is_plain {
                builder.line(&label, &format!("on {}", builder.column(example.column())));
            }
            for (index, parse) in example.parses.iter().take(sentences).enumerate() {
                let is_named = index == 0 && is_plain;
                let label = if is_named { label.clone() } else { " ".repeat(label.len()) };
                builder.sentence(&label, &parse.sentence, parse.position);
            }
        }
        let title = title(&builder, group[0]);
        writeln!(out, "\n{} {title}", glyphs.horizontal.repeat(3))?;
        for (_, line) in builder.finish(title).lines(80) {
            writeln!(out, "{line}")?;
        }
    }
    writeln!(out)?;
    wrap(&summary(examples, parser.table.k), 80).iter().try_for_each(|line| writeln!(out, "{line}"))
}

/// The examples with the same kind, reductions and remedy, in the order of their first cells.
fn groups(examples: &[Example]) -> Vec<Vec<&Example>> {
    let mut groups: Vec<Vec<&Example>> = Vec::new();
    let mut by_rules: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let cause = |it: &Example| (it.kind, it.remedy, it.parses.iter().all(ExampleParse::is_reached));
    for example in examples {
        let mut rules: Vec<_> = example.parses.iter().map(|it| it.action.rule()).collect();
        rules.sort_unstable();
        let peers = by_rules.entry(rules).or_default();
        match peers.iter().find(|&&peer| cause(groups[peer][0]) == cause(example)) {
            Some(&peer) => groups[peer].push(example),
            None => {
                peers.extend((!example.parses.is_empty()).then_some(groups.len()));
                groups.push(vec![example]);
            }
        }
    }
    groups
}

fn summary(examples: &[Example], k: usize) -> String {
    let label = |kind: ConflictKind| match kind {
        ConflictKind::Ambiguity => "ambiguous".to_owned(),
        ConflictKind::CoarseLookaheads(it) | ConflictKind::MergedStates(it) => {
            format!("gone under {}", it.title(k))
        }
        ConflictKind::Lookahead => "short of lookahead".to_owned(),
        ConflictKind::Unknown => "with no ambiguity found".to_owned(),
    };
    let mut kinds: Vec<(ConflictKind, usize)> = Vec::new();
    for example in examples {
        match kinds.iter_mut().find(|it| it.0 == example.kind) {
            Some((_, cells)) => *cells += 1,
            None => kinds.push((example.kind, 1)),
        }
    }
    let parts: Vec<_> =
        kinds.iter().map(|&(kind, n)| format!("{} {}", thousands(n), label(kind))).collect();
    format!("{} in conflict: {}.", count(examples.len(), "cell"), parts.join(", "))
}

#[cfg(test)]
mod tests;
