//! Token patterns, and reading them from regular expressions.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::text::{Diagnostic, Place};

pub const MAX_NESTING: u32 = 250;

/// Sorted, disjoint, inclusive ranges.
pub type CharSet = Vec<(char, char)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Set(CharSet),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat { inner: Box<Pattern>, min: u32, max: Option<u32> },
}

impl Pattern {
    pub fn literal(text: &str) -> Self {
        Pattern::Sequence(text.chars().map(|c| Pattern::Set(vec![(c, c)])).collect())
    }

    /// Reads the regular expression at `place`, in the syntax of Rust's `regex` crate.
    pub fn from_regex(place: &Place, ignore_case: bool) -> Result<Self, Diagnostic> {
        let mut builder = ParserBuilder::new();
        builder.nest_limit(MAX_NESTING).case_insensitive(ignore_case);
        let hir = builder.build().parse(place.text()).map_err(|error| {
            let (cause, span) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
                regex_syntax::Error::Translate(error) => {
                    (error.kind().to_string(), Some(error.span()))
                }
                other => (other.to_string(), None),
            };
            let part = span.map(|span| place.part(span.start.offset..span.end.offset));
            Diagnostic::error(format!("bad pattern: {cause}"))
                .at(part.unwrap_or_else(|| place.clone()))
                .hint("to match a character such as `(`, `[` or `*` itself, put `\\` before it")
        })?;
        Self::from_hir(&hir).map_err(|error| error.at(place.clone()))
    }

    fn from_hir(hir: &Hir) -> Result<Self, Diagnostic> {
        let all = |parts: &[Hir]| parts.iter().map(Self::from_hir).collect::<Result<_, _>>();
        Ok(match hir.kind() {
            HirKind::Empty => Pattern::Sequence(Vec::new()),
            HirKind::Literal(literal) => Self::literal(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(Class::Unicode(class)) => {
                Pattern::Set(class.iter().map(|range| (range.start(), range.end())).collect())
            }
            HirKind::Class(Class::Bytes(class)) => {
                Pattern::Set(class.iter().map(|it| (it.start().into(), it.end().into())).collect())
            }
            HirKind::Capture(group) => Self::from_hir(&group.sub)?,
            HirKind::Concat(parts) => Pattern::Sequence(all(parts)?),
            HirKind::Alternation(parts) => Pattern::Choice(all(parts)?),
            HirKind::Repetition(repeat) if repeat.greedy => Pattern::Repeat {
                inner: Box::new(Self::from_hir(&repeat.sub)?),
                min: repeat.min,
                max: repeat.max,
            },
            HirKind::Repetition(_) => {
                let hint = r#"the longest match always wins, so say what may be inside: `"[^"]*"`, or `/\*([^*]|\*+[^*/])*\*+/`"#;
                return Err(
                    Diagnostic::error("a token pattern cannot be lazy, like `*?`").hint(hint)
                );
            }
            HirKind::Look(_) => {
                let hint = "a token starts where the last one ended, and the longest match wins";
                let message = r"a token pattern cannot hold `^`, `$` or `\b`";
                return Err(Diagnostic::error(message).hint(format!("leave it out: {hint}")));
            }
        })
    }

    /// The only text that the pattern matches, if there is just one.
    pub fn fixed_text(&self) -> Option<String> {
        match self {
            Pattern::Set(set) => match set[..] {
                [(first, last)] if first == last => Some(first.to_string()),
                _ => None,
            },
            Pattern::Sequence(parts) => parts.iter().map(Self::fixed_text).collect(),
            Pattern::Choice(_) | Pattern::Repeat { .. } => None,
        }
    }

    pub fn matches_empty(&self) -> bool {
        match self {
            Pattern::Set(_) => false,
            Pattern::Sequence(parts) => parts.iter().all(Self::matches_empty),
            Pattern::Choice(parts) => parts.iter().any(Self::matches_empty),
            Pattern::Repeat { inner, min, .. } => *min == 0 || inner.matches_empty(),
        }
    }
}
