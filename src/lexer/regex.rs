//! Patterns from regular expressions in the syntax of Rust's `regex` crate.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::pattern::{MAX_NESTING, Pattern};
use crate::text::{Diagnostic, Place};

/// Parses `text`, which is what stands at `place` or was made from it.
pub fn parse_regex(
    text: &str,
    place: &Place,
    options: &mut ParserBuilder,
) -> Result<Hir, Diagnostic> {
    options.nest_limit(MAX_NESTING).build().parse(text).map_err(|error| {
        let (cause, span) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            other => (other.to_string(), None),
        };
        let span = span.filter(|_| text == place.text());
        let part = span.map(|span| place.part(span.start.offset..span.end.offset));
        Diagnostic::error(format!("bad pattern: {cause}"))
            .at(part.unwrap_or_else(|| place.clone()))
            .hint("to match a character such as `(`, `[` or `*` itself, put `\\` before it")
    })
}

impl Pattern {
    /// Reads the regular expression at `place`, for a rule that takes its longest match.
    pub fn from_regex(place: &Place, ignore_case: bool) -> Result<Self, Diagnostic> {
        let mut options = ParserBuilder::new();
        let hir = parse_regex(place.text(), place, options.case_insensitive(ignore_case))?;
        let pattern = Self::from_hir(&hir).map_err(|error| error.at(place.clone()))?;
        if pattern.is_lazy() {
            let hint = r#"the longest match always wins, so say what may be inside: `"[^"]*"`, or `/\*([^*]|\*+[^*/])*\*+/`"#;
            let error = Diagnostic::error("a token pattern cannot be lazy, like `*?`");
            return Err(error.at(place.clone()).hint(hint));
        }
        Ok(pattern)
    }

    pub fn from_hir(hir: &Hir) -> Result<Self, Diagnostic> {
        let all = |parts: &[Hir]| parts.iter().map(Self::from_hir).collect::<Result<_, _>>();
        Ok(match hir.kind() {
            HirKind::Empty => Pattern::Sequence(Vec::new()),
            HirKind::Literal(literal) => Self::literal(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(Class::Unicode(class)) => Self::class(class),
            HirKind::Class(Class::Bytes(class)) => {
                Pattern::Set(class.iter().map(|it| (it.start().into(), it.end().into())).collect())
            }
            HirKind::Capture(group) => Self::from_hir(&group.sub)?,
            HirKind::Concat(parts) => Pattern::Sequence(all(parts)?),
            HirKind::Alternation(parts) => Pattern::Choice(all(parts)?),
            HirKind::Repetition(repeat) => Pattern::Repeat {
                inner: Box::new(Self::from_hir(&repeat.sub)?),
                min: repeat.min,
                max: repeat.max,
                lazy: !repeat.greedy,
            },
            HirKind::Look(_) => {
                let hint = "a token starts where the last one ended, and the longest match wins";
                let message = r"a token pattern cannot hold `^`, `$` or `\b`";
                return Err(Diagnostic::error(message).hint(format!("leave it out: {hint}")));
            }
        })
    }

    fn is_lazy(&self) -> bool {
        match self {
            Pattern::Set(_) | Pattern::Class { .. } | Pattern::Dot => false,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(Self::is_lazy),
            Pattern::Repeat { inner, lazy, .. } => *lazy || inner.is_lazy(),
        }
    }
}
