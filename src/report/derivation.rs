//! `trace --derivation`: the sentential forms, from the start symbol to the sentence.

use std::io::{self, Write};

use serde_json::json;

use super::{Names, Narrator, json};
use crate::engine::{SententialForm, Timeline};
use crate::grammar::Symbol;
use crate::text::display::{clip, clip_left, pad, width};

/// The symbols on each side of the marked ones. Whole forms would make a long derivation quadratic.
const REACH: usize = 60;
const COLUMNS: usize = 120;
/// The column of rules is set by this many forms.
const MEASURED: usize = 2000;

pub fn title(timeline: &Timeline) -> &'static str {
    if timeline.table().is_top_down() { "Leftmost derivation" } else { "Rightmost derivation" }
}

/// The latest `most` forms at `moment`, in the order of the derivation.
pub fn forms(timeline: &Timeline, moment: usize, reach: usize, most: usize) -> Vec<SententialForm> {
    let mut forms: Vec<SententialForm> = timeline.derivation(moment, reach).take(most).collect();
    if timeline.table().is_top_down() {
        forms.reverse();
    }
    forms
}

impl Names<'_> {
    /// A form in three parts, with the spaces between them, cut at both ends to fit.
    pub fn form(&self, form: &SententialForm, columns: usize) -> [String; 3] {
        let ([open, close], ellipsis) = (self.glyphs.brackets, self.glyphs.ellipsis);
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
        let room = columns.saturating_sub(width(&marked));
        let before = clip_left(&before, room.saturating_sub(width(&after)).max(room / 2), ellipsis);
        let after = clip(&after, room.saturating_sub(width(&before)), ellipsis);
        [before, marked, after]
    }
}

pub fn text(out: &mut dyn Write, Narrator { timeline, names, .. }: Narrator) -> io::Result<()> {
    let forms = forms(timeline, timeline.made(), REACH + 1, usize::MAX);
    let line = |form: &SententialForm| names.form(form, COLUMNS).concat();
    let widest = forms.iter().take(MEASURED).map(|it| width(&line(it))).max().unwrap_or(0);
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

pub fn json(timeline: &Timeline) -> impl serde::Serialize {
    let names = move |symbols: &[Symbol]| -> Vec<&str> {
        symbols.iter().map(|&it| timeline.grammar().name(it)).collect()
    };
    let forms = forms(timeline, timeline.made(), REACH, usize::MAX).into_iter().map(move |form| {
        json!({
            "step": form.rule.map(|_| form.moment + 1),
            "rule": form.rule.map(|it| it.0),
            "before": names(&form.before),
            "marked": names(&form.marked),
            "after": names(&form.after),
        })
    });
    json::stream(forms)
}
