//! `trace --derivation`: the sentential forms, from the start symbol to the sentence.

use std::io::{self, Write};

use serde::Serialize;

use super::{Names, Narrator, json};
use crate::engine::{SententialForm, Timeline};

use crate::text::display::{clip, clip_left, pad, width};

/// The most symbols kept on each side of the marked ones. Whole forms would make a long derivation
/// quadratic.
const MAX_SYMBOLS_PER_SIDE: usize = 60;
/// The width to which a form is cut.
const COLUMNS: usize = 120;
/// The number of forms that are measured to place the column of rules.
const MAX_MEASURED_FORMS: usize = 2000;

pub fn title(timeline: &Timeline) -> &'static str {
    if timeline.table().is_top_down() { "Leftmost derivation" } else { "Rightmost derivation" }
}

/// The `max_forms` forms found last by `moment`, in the order of the derivation. Each has at most
/// `per_side` symbols on either side of its marked ones.
pub fn forms(
    timeline: &Timeline,
    moment: usize,
    per_side: usize,
    max_forms: usize,
) -> Vec<SententialForm> {
    let mut forms: Vec<SententialForm> =
        timeline.derivation(moment, per_side).take(max_forms).collect();
    // The latest form comes first. A bottom-up parse finds the derivation backwards, so there that
    // is already the right order.
    if timeline.table().is_top_down() {
        forms.reverse();
    }
    forms
}

impl Names<'_> {
    /// Writes a form in three parts: before, in and after the brackets. The parts include the
    /// spaces between them, and the form is cut at both ends to fit `columns`.
    pub fn form(&self, form: &SententialForm, columns: usize) -> [String; 3] {
        let [open, close] = self.glyphs.brackets;
        let ellipsis = self.glyphs.ellipsis;
        let marked = match (form.rule, self.symbols(&form.marked)) {
            (None, _) => String::new(),
            (Some(_), text) if text.is_empty() => format!("{open}{}{close}", self.glyphs.epsilon),
            (Some(_), text) => {
                format!("{open}{}{close}", clip(&text, columns.saturating_sub(2), ellipsis))
            }
        };
        let (mut before, mut after) = (self.symbols(&form.before), self.symbols(&form.after));
        if !before.is_empty() && marked.len() + after.len() > 0 {
            before.push(' ');
        }
        if !marked.is_empty() && !after.is_empty() {
            after.insert(0, ' ');
        }
        if form.rule.is_none() && before.is_empty() && after.is_empty() {
            after = self.glyphs.epsilon.to_owned();
        }
        // Each side may take half of the room, and whatever the other side leaves.
        let room = columns.saturating_sub(width(&marked));
        let before = clip_left(&before, room.saturating_sub(width(&after)).max(room / 2), ellipsis);
        let after = clip(&after, room.saturating_sub(width(&before)), ellipsis);
        [before, marked, after]
    }
}

/// Writes each form on a line, beside the rule that applies to its marked symbols.
pub fn text(out: &mut dyn Write, Narrator { timeline, names, .. }: Narrator) -> io::Result<()> {
    let forms = forms(timeline, timeline.step_count(), MAX_SYMBOLS_PER_SIDE + 1, usize::MAX);
    let line = |form: &SententialForm| names.form(form, COLUMNS).concat();
    let widest =
        forms.iter().take(MAX_MEASURED_FORMS).map(|it| width(&line(it))).max().unwrap_or(0);
    let marks = if timeline.table().is_top_down() {
        "the nonterminal that is rewritten"
    } else {
        "the handle"
    };
    writeln!(out, "{}, with {marks} marked", title(timeline))?;
    for (index, form) in forms.iter().enumerate() {
        let arrow =
            pad(if index == 0 { "" } else { names.glyphs.derives }, width(names.glyphs.derives));
        let rule =
            form.rule.map(|rule| format!("rule {rule}: {}", names.rule(rule))).unwrap_or_default();
        writeln!(out, "{}", format!("{arrow} {}  {rule}", pad(&line(form), widest)).trim_end())?;
    }
    Ok(())
}

#[derive(Serialize)]
struct FormJson<'a> {
    /// The step that applies `rule`. A form that no step rewrites has neither.
    step: Option<usize>,
    rule: Option<u32>,
    before: Vec<&'a str>,
    marked: Vec<&'a str>,
    after: Vec<&'a str>,
}

/// The value of the field `derivation` in the JSON of a trace.
pub fn json(timeline: &Timeline) -> impl Serialize {
    let grammar = timeline.grammar();
    let forms = forms(timeline, timeline.step_count(), MAX_SYMBOLS_PER_SIDE, usize::MAX);
    json::lazy_array(forms.into_iter().map(move |form| FormJson {
        step: form.rule.map(|_| form.moment + 1),
        rule: form.rule.map(|rule| rule.0),
        before: json::symbols(grammar, &form.before),
        marked: json::symbols(grammar, &form.marked),
        after: json::symbols(grammar, &form.after),
    }))
}
