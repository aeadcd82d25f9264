//! A teacher's remarks, each tied to a step or to a view: `step 3: text`.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::notation::settings;
use crate::optimize::Stage;
use crate::table::Method;
use crate::text::{Diagnostic, Place};

/// The views that can have a remark of their own.
pub const VIEWS: [&str; 9] =
    ["tree", "table", "states", "build", "sets", "lexer", "grammar", "conflicts", "repairs"];

/// Steps and tokens count from 1, as on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// While that step is the next.
    Step(usize),
    End,
    /// Inside a token.
    Scan {
        token: usize,
        step: usize,
    },
    View(&'static str),
    /// In the Optimiser view.
    Stage(Stage),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub anchor: Anchor,
    /// The method and the k under which alone it holds. Without them, one on a step holds under the
    /// lesson's own.
    pub method: Option<(Method, usize)>,
    /// One line.
    pub text: String,
}

impl Remark {
    pub fn is_on(&self, anchor: Anchor, method: (Method, usize)) -> bool {
        self.anchor == anchor && self.method.is_none_or(|it| it == method)
    }

    /// What stands before its colon.
    pub fn head(&self) -> String {
        let method = self.method.map(|(method, k)| format!("under {}, ", method.title(k)));
        method.unwrap_or_default()
            + &match self.anchor {
                Anchor::Step(step) => format!("step {step}"),
                Anchor::End => "end".to_owned(),
                Anchor::Scan { token, step } => format!("token {token} step {step}"),
                Anchor::View(name) => format!("view {name}"),
                Anchor::Stage(stage) => format!("stage {}", stage.name()),
            }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.head(), self.text)
    }
}

fn malformed(place: Place) -> Diagnostic {
    Diagnostic::error("expected a remark, like `step 3: text`").at(place).hint(
        "a remark starts with `step N`, `end`, `token N step N`, `view NAME` or `stage NAME`, perhaps after \
         `under METHOD,`; indent the lines that continue it",
    )
}

/// Adds to `remarks`. Two on the same thing become one.
pub fn read(lines: &[Place], remarks: &mut Vec<Remark>) -> Result<(), Diagnostic> {
    let (mut open, mut indices) = (None, FxHashMap::default());
    indices.extend(remarks.iter().map(Remark::head).zip(0..));
    for line in
        lines.iter().filter(|it| !it.text().trim().is_empty() && !it.text().starts_with('#'))
    {
        let (index, text) = match (open, line.text().split_once(':')) {
            (Some(index), _) if line.text().starts_with(char::is_whitespace) => {
                (index, line.text())
            }
            (_, Some((head, text))) => {
                let new = remark(&line.of(head).trim())?;
                let index = *indices.entry(new.head()).or_insert(remarks.len());
                remarks.extend((index == remarks.len()).then_some(new));
                (index, text)
            }
            (_, None) => return Err(malformed(line.trim())),
        };
        let (whole, text) = (&mut remarks[index].text, text.trim());
        whole.extend([if whole.is_empty() || text.is_empty() { "" } else { " " }, text]);
        open = Some(index);
    }
    Ok(())
}

fn remark(head: &Place) -> Result<Remark, Diagnostic> {
    let (method, rest) = match head.text().strip_prefix("under ").and_then(|it| it.split_once(','))
    {
        Some((name, rest)) => (Some(settings::method(&head.of(name).trim())?), head.of(rest)),
        None => (None, head.clone()),
    };
    let words: Vec<Place> = rest.words().collect();
    let number = |index: usize| settings::number(&words[index], "the number", 1, u32::MAX as usize);
    let anchor = match words.iter().map(Place::text).collect::<Vec<_>>()[..] {
        ["step", _] => Anchor::Step(number(1)?),
        ["end"] => Anchor::End,
        ["token", _, "step", _] => Anchor::Scan { token: number(1)?, step: number(3)? },
        ["view", _] => {
            Anchor::View(settings::choose(&words[1], "view", &VIEWS.map(|it| (it, it)))?)
        }
        ["stage", _] => Anchor::Stage(settings::choose(
            &words[1],
            "stage",
            &Stage::ALL.map(|it| (it.name(), it)),
        )?),
        _ => return Err(malformed(head.clone())),
    };
    Ok(Remark {
        anchor,
        method: method.map(|(method, k)| (method, k.unwrap_or(1))),
        text: String::new(),
    })
}
