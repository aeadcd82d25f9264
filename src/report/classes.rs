//! `classify`: whether the grammar is in each class and, where it is not, the conflict to blame.

use std::io::{self, Write};

use serde::Serialize;

use super::check::item_calls_for;
use super::table::{action_code, column_key};
use super::why::builder::AnswerBuilder;
use super::why::{prediction, tree};
use super::{Answer, Glyphs, Names, json};
use crate::explain::classes::{ClassVerdict, Classification, GrammarClass};
use crate::explain::precedence;
use crate::explain::prediction::LlConflictExplanation;
use crate::grammar::Grammar;
use crate::table::{Conflict, Method, Table};
use crate::text::display::pad;

/// The most actions listed for one conflict.
const MAX_ACTIONS: usize = 4;

/// The name of a method's class: `LR(k)`, `LALR(1)`.
fn class_name(method: Method) -> String {
    if method.takes_k() { format!("{}(k)", method.name().to_uppercase()) } else { method.title(1) }
}

/// Says whether the grammar is in `class`. `most_k` is the greatest k that was tried.
fn verdict(class: &GrammarClass, most_k: usize) -> String {
    match (&class.verdict, class.method.takes_k()) {
        (ClassVerdict::Yes(k), true) => format!("yes, from k = {k}"),
        (ClassVerdict::Yes(_), false) => "yes".to_owned(),
        (ClassVerdict::No, true) => format!("no, up to k = {most_k}"),
        (ClassVerdict::Never, true) => "no, for any k".to_owned(),
        (ClassVerdict::No | ClassVerdict::Never, false) => "no".to_owned(),
        (ClassVerdict::Undecided(k @ 2.., _), _) => {
            format!("not below k = {k}; undecided from there")
        }
        (ClassVerdict::Undecided(..), _) => "undecided".to_owned(),
    }
}

/// Lists the classes, then gives the evidence for each "no". `ll_failure` explains the conflict of
/// the LL table, if that has one.
pub fn answer(
    grammar: &Grammar,
    classes: &Classification,
    ll_failure: Option<&LlConflictExplanation>,
    glyphs: &'static Glyphs,
) -> Answer {
    let mut builder = AnswerBuilder::new(Names { grammar, glyphs });
    for class in &classes.all {
        let sign = match class.verdict {
            ClassVerdict::Yes(_) => glyphs.yes,
            ClassVerdict::No | ClassVerdict::Never => glyphs.no,
            ClassVerdict::Undecided(..) => "?",
        };
        let label = format!("{sign} {}", pad(&class_name(class.method), 9));
        builder.line(&label, &verdict(class, classes.max_k));
    }
    if let Some((_, example)) = &classes.ambiguity {
        builder.heading("The grammar is ambiguous");
        builder.text("So it is in no class. This sentence has two trees:");
        for (index, parse) in example.parses.iter().enumerate() {
            if index == 0 {
                builder.line("", &builder.names.terminals(parse.sentence.iter().copied()));
                builder.heading("One tree");
            } else {
                builder.heading("The other");
            }
            tree::write(&mut builder, &parse.tree);
        }
    }
    for class in &classes.all {
        if let Some((parser, conflict)) = &class.failure {
            write_failure(&mut builder, &parser.table, conflict, ll_failure);
        }
        if let ClassVerdict::Undecided(k, refusal) = &class.verdict {
            builder.heading(format!("{} is undecided", class.method.title(*k)));
            builder.text(format!("The table was not built: {}.", refusal.brief()));
        }
    }
    builder.finish("The classes of the grammar".to_owned())
}

/// Writes the conflict that keeps the grammar out of the class of `table`.
fn write_failure(
    builder: &mut AnswerBuilder,
    table: &Table,
    conflict: &Conflict,
    ll_failure: Option<&LlConflictExplanation>,
) {
    let names = builder.names;
    builder.heading(format!(
        "Not {}: a conflict in {} on {}",
        table.title(),
        names.state(table, conflict.state),
        builder.column(conflict.column())
    ));
    let mut items = Vec::new();
    if !table.is_top_down() {
        items = table.items(conflict.state);
    } else if let Some(finding) = ll_failure {
        builder.text(prediction::cause(builder, finding));
    }
    for action in precedence::competing_actions(conflict).into_iter().take(MAX_ACTIONS) {
        let label = pad(&names.action(action), 11) + " ";
        match items
            .iter()
            .find(|shown| item_calls_for(table, shown.item, action, conflict.terminal))
        {
            Some(shown) => builder.item(&label, shown.item),
            None => {
                let rule = action.rule().map(|rule| names.rule(rule));
                builder.line(&label, &rule.unwrap_or_default());
            }
        }
    }
    if conflict.is_settled() {
        builder.text("Precedence settles it, but a class is a matter of the rules alone.");
    }
}

/// Prints the answer of [`answer`].
pub fn text(
    out: &mut dyn Write,
    grammar: &Grammar,
    classes: &Classification,
    ll_failure: Option<&LlConflictExplanation>,
    glyphs: &'static Glyphs,
) -> io::Result<()> {
    answer(grammar, classes, ll_failure, glyphs).write_body(out)
}

/// The answer for a class is `null` if it is undecided. For `slr`, `lr` and `ll` it is the least k,
/// or `null` if there is none up to `k`.
#[derive(Serialize)]
struct ClassesJson<'a, Conflicts, Undecided> {
    lr0: Option<bool>,
    slr: Option<usize>,
    lalr: Option<bool>,
    lr: Option<usize>,
    ll: Option<usize>,
    k: usize,
    /// A [`FailureJson`] for each class that the grammar is not in, by the method's name.
    conflicts: Conflicts,
    /// An [`UndecidedJson`] for each class whose table was refused, by the method's name.
    undecided: Undecided,
    ambiguous_sentence: Option<Vec<&'a str>>,
}

#[derive(Serialize)]
struct FailureJson {
    k: usize,
    state: u32,
    lookahead: String,
    actions: Vec<String>,
}

#[derive(Serialize)]
struct UndecidedJson {
    k: usize,
    limit: String,
}

fn is_member(class: &GrammarClass) -> Option<bool> {
    match class.verdict {
        ClassVerdict::Yes(_) => Some(true),
        ClassVerdict::No | ClassVerdict::Never => Some(false),
        ClassVerdict::Undecided(..) => None,
    }
}

fn least_k(class: &GrammarClass) -> Option<usize> {
    if let ClassVerdict::Yes(k) = class.verdict { Some(k) } else { None }
}

pub fn json(out: &mut dyn Write, grammar: &Grammar, classes: &Classification) -> io::Result<()> {
    let conflicts = classes.all.iter().filter_map(|class| {
        let (parser, conflict) = class.failure.as_ref()?;
        let failure = FailureJson {
            k: parser.table.k,
            state: conflict.state.0,
            lookahead: column_key(grammar, conflict.column()),
            actions: precedence::competing_actions(conflict).into_iter().map(action_code).collect(),
        };
        Some((class.method.name(), failure))
    });
    let undecided = classes.all.iter().filter_map(|class| {
        let ClassVerdict::Undecided(k, refusal) = &class.verdict else { return None };
        Some((class.method.name(), UndecidedJson { k: *k, limit: refusal.brief() }))
    });
    let ambiguous_parse =
        classes.ambiguity.as_ref().and_then(|(_, example)| example.parses.first());
    let [lr0, slr, lalr, lr, ll] = &classes.all;
    let report = ClassesJson {
        lr0: is_member(lr0),
        slr: least_k(slr),
        lalr: is_member(lalr),
        lr: least_k(lr),
        ll: least_k(ll),
        k: classes.max_k,
        conflicts: json::lazy_object(conflicts),
        undecided: json::lazy_object(undecided),
        ambiguous_sentence: ambiguous_parse.map(|parse| json::terminals(grammar, &parse.sentence)),
    };
    json::write(out, &report)
}
