//! A teacher's remarks, each tied to a step or to a view.
//!
//! ```text
//! step 3: The handle is on top of the stack.
//! under LR(0), view table: This cell has a conflict.
//!   An indented line continues the remark above it.
//! ```

use std::fmt;

use rustc_hash::FxHashMap;

use super::is_blank_or_comment;
use crate::notation::settings;
use crate::optimize::Stage;
use crate::table::Method;
use crate::text::{Diagnostic, Place};

/// The names of the views that can have a remark of their own.
pub const VIEW_NAMES: [&str; 9] =
    ["tree", "table", "states", "build", "sets", "lexer", "grammar", "conflicts", "repairs"];

/// Where in the debugger a remark is shown. Steps and tokens count from 1, as on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemarkAnchor {
    /// While the parser's step of this number is the next one.
    Step(usize),
    /// After the parser's last step.
    End,
    /// At one of the scanner's steps inside a token.
    Scan { token: usize, step: usize },
    /// In the view of this name.
    View(&'static str),
    /// At this stage of the Optimiser view.
    Stage(Stage),
}

/// A teacher's text, with the place where it is shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub anchor: RemarkAnchor,
    /// The method and the k that the remark is restricted to. Without them, a remark on a step
    /// holds under the lesson's own method.
    pub method: Option<(Method, usize)>,
    /// The text, joined into one line.
    pub text: String,
}

impl Remark {
    /// Whether the remark has this anchor, and is not restricted to another method or k.
    pub fn applies_to(&self, anchor: RemarkAnchor, method: (Method, usize)) -> bool {
        self.anchor == anchor && self.method.is_none_or(|own| own == method)
    }

    /// The part of the remark before its colon, such as `under LR(0), step 3`.
    pub fn label(&self) -> String {
        let anchor = match self.anchor {
            RemarkAnchor::Step(step) => format!("step {step}"),
            RemarkAnchor::End => "end".to_owned(),
            RemarkAnchor::Scan { token, step } => format!("token {token} step {step}"),
            RemarkAnchor::View(name) => format!("view {name}"),
            RemarkAnchor::Stage(stage) => format!("stage {}", stage.name()),
        };
        match self.method {
            Some((method, k)) => format!("under {}, {anchor}", method.title(k)),
            None => anchor,
        }
    }

    fn append(&mut self, text: &str) {
        let text = text.trim();
        if !self.text.is_empty() && !text.is_empty() {
            self.text.push(' ');
        }
        self.text += text;
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.label(), self.text)
    }
}

/// Reads the lines of a remarks section and adds them to `remarks`. Two remarks with the same
/// anchor and method are joined into one.
pub fn read(lines: &[Place], remarks: &mut Vec<Remark>) -> Result<(), Diagnostic> {
    let mut index_by_label: FxHashMap<String, usize> =
        remarks.iter().map(Remark::label).zip(0..).collect();
    // The index of the remark that an indented line continues.
    let mut current: Option<usize> = None;
    for line in lines.iter().filter(|line| !is_blank_or_comment(line)) {
        if let Some(index) = current
            && line.text().starts_with(char::is_whitespace)
        {
            remarks[index].append(line.text());
            continue;
        }
        let Some((label, text)) = line.text().split_once(':') else {
            return Err(malformed_remark(line.trim()));
        };
        let remark = read_label(&line.of(label).trim())?;
        let index = *index_by_label.entry(remark.label()).or_insert_with(|| {
            remarks.push(remark);
            remarks.len() - 1
        });
        remarks[index].append(text);
        current = Some(index);
    }
    Ok(())
}

/// Reads the part of a remark before its colon, and returns the remark with no text yet.
fn read_label(label: &Place) -> Result<Remark, Diagnostic> {
    let mut method = None;
    let mut anchor_text = label.text();
    if let Some(after_under) = label.text().strip_prefix("under ")
        && let Some((name, rest)) = after_under.split_once(',')
    {
        let named = settings::read_method(&label.of(name).trim())?;
        method = Some((named.method, named.k.unwrap_or(1)));
        anchor_text = rest;
    }

    let number = |word| settings::read_number(&label.of(word), "the number", 1..=u32::MAX as usize);
    let words: Vec<&str> = anchor_text.split_whitespace().collect();
    let anchor = match words[..] {
        ["step", step] => RemarkAnchor::Step(number(step)?),
        ["end"] => RemarkAnchor::End,
        ["token", token, "step", step] => {
            RemarkAnchor::Scan { token: number(token)?, step: number(step)? }
        }
        ["view", name] => {
            let views = VIEW_NAMES.map(|view| (view, view));
            RemarkAnchor::View(settings::read_choice(&label.of(name), "view", &views)?)
        }
        ["stage", name] => {
            let stages = Stage::ALL.map(|it| (it.name(), it));
            RemarkAnchor::Stage(settings::read_choice(&label.of(name), "stage", &stages)?)
        }
        _ => return Err(malformed_remark(label.clone())),
    };
    Ok(Remark { anchor, method, text: String::new() })
}

fn malformed_remark(place: Place) -> Diagnostic {
    Diagnostic::error("expected a remark, like `step 3: text`").at(place).hint(
        "a remark starts with `step N`, `end`, `token N step N`, `view NAME` or `stage NAME`, \
         perhaps after `under METHOD,`; indent the lines that continue it",
    )
}
