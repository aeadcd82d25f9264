//! The pages that are not answers to "why?": help, warnings, failures, V and W.

use super::{Offer, Page};
use crate::engine::Step;
use crate::report::{Answer, Glyphs, Listing, Narrator, Paragraph};
use crate::text::Diagnostic;
use crate::text::display::{fill, pad, visible};
use crate::tui::bindings::BINDINGS;
use crate::tui::session::Session;

const MOST_STRINGS: usize = 500;
const MOST_PARTS: usize = 12;
const MOST_SETS: usize = 100;
const LONGEST_STRING: usize = 12;

fn page(title: &str, paragraphs: Vec<Paragraph>) -> Page {
    Page { answer: Answer { title: title.to_owned(), paragraphs }, offer: None }
}

pub fn help(glyphs: &Glyphs) -> Page {
    let mut paragraphs = Vec::new();
    for &(group, bindings) in BINDINGS {
        paragraphs.push(Paragraph::Heading(group.title().to_owned()));
        paragraphs.extend(bindings.iter().map(|binding| {
            Paragraph::Line(format!(
                "{} {}",
                pad(&binding.key_names(glyphs).join("  "), 17),
                binding.help
            ))
        }));
    }
    let handle = glyphs.brackets.join("x");
    let marks = [
        (glyphs.pointer, "what the next step uses"),
        (glyphs.bar, "the entries that it pops, or the k tokens in sight"),
        ("A?", "a symbol that is predicted, and not yet read"),
        (&handle, "a handle, or what a step has just added"),
        ("[+x]  [-x]  [~x]", "a token or character inserted, deleted, or skipped by a recovery"),
        (glyphs.yes, "in the lexer, a state that accepts"),
        ("+  -", "a row that a stage of the optimiser changed, or removed"),
        ("= 3", "a lexer state that minimisation merges with state 3"),
        ("!", "a conflict, or a node that a recovery made"),
        ("*", "a breakpoint"),
    ];
    paragraphs.push(Paragraph::Heading("Marks".to_owned()));
    paragraphs.extend(
        marks.map(|(mark, meaning)| Paragraph::Line(format!("{} {meaning}", pad(mark, 17)))),
    );
    page("Help", paragraphs)
}

/// A diagnostic's first line is prose, which may need wrapping; the excerpt keeps its shape.
fn diagnostic(diagnostic: &Diagnostic) -> Vec<Paragraph> {
    let paragraph = |(index, line): (usize, &str)| match line.trim_start().strip_prefix("= ") {
        _ if index == 0 => Paragraph::Heading(line.to_owned()),
        Some(remark) => Paragraph::Text(remark.to_owned()),
        None => Paragraph::Line(line.to_owned()),
    };
    diagnostic.render(false).lines().enumerate().map(paragraph).collect()
}

pub fn failure(title: &str, error: &Diagnostic) -> Page {
    page(title, diagnostic(error))
}

pub fn warnings(session: &Session, fault: Option<&Diagnostic>) -> Page {
    let document = &session.document;
    let warnings = document.all_warnings(&session.parser().language);
    let mut paragraphs =
        vec![Paragraph::Text(format!("Read in the {} notation.", document.notation.name()))];
    paragraphs.extend(
        document.notes.iter().map(|note| Paragraph::Text(format!("Note: {}", visible(note)))),
    );
    paragraphs.extend(
        fault
            .into_iter()
            .chain(warnings.iter().copied())
            .chain(&session.parser().warnings)
            .take(MOST_STRINGS)
            .flat_map(diagnostic),
    );
    if fault.is_none() && warnings.is_empty() && session.parser().warnings.is_empty() {
        paragraphs.push(Paragraph::Text("There are no warnings.".to_owned()));
    }
    page("Warnings", paragraphs)
}

fn listing(listing: Listing, glyphs: &Glyphs) -> impl Iterator<Item = Paragraph> + use<> {
    let gap = format!("  {}  ", glyphs.vertical);
    let lines = fill(listing.strings.iter().map(String::as_str), &gap, 70);
    std::iter::once(Paragraph::Heading(listing.title)).chain(lines.into_iter().map(Paragraph::Line))
}

/// V and W for the stack as it was after the last shift. During a global recovery, W comes first.
pub fn continuations(session: &Session, length: Option<usize>, glyphs: &'static Glyphs) -> Page {
    let (timeline, narrator) = (&session.timeline, Narrator::new(&session.timeline, glyphs));
    let step = timeline.step(session.moment);
    let length = length.unwrap_or(match step {
        Some(Step::Try { model, .. }) => {
            timeline.settings().models[usize::from(model)].elements.len()
        }
        _ => 3,
    });
    let length = length.clamp(1, LONGEST_STRING);
    let moment = timeline.after_last_shift(session.moment);
    let about = "V is every string that the parser can read next: a model matches if its string is in V. \
                 W is the same once a nonterminal is assumed on a part of the stack.";
    let mut listings: Vec<Listing> = narrator.w(moment, (MOST_PARTS, MOST_SETS), MOST_STRINGS);
    let recovering = matches!(step, Some(Step::Probe(..) | Step::Skip | Step::Recover { .. }));
    listings.insert(
        if recovering { listings.len() } else { 0 },
        narrator.v(moment, length, MOST_STRINGS),
    );
    let mut paragraphs = vec![Paragraph::Text(about.to_owned())];
    paragraphs.extend(listings.into_iter().flat_map(|it| listing(it, glyphs)));
    Page { offer: Some(Offer::Length(length)), ..page("Continuations", paragraphs) }
}
