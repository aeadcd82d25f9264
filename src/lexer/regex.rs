//! Reading patterns that are written in the syntax of Rust's `regex` crate.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::pattern::{MAX_NESTING, Pattern};
use crate::text::{Diagnostic, Place};

/// Parses the regular expression `text` into the syntax tree of `regex_syntax`, which is called a
/// `Hir`. The text is either what stands at `place`, or a translation of that.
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
        // Offsets in a translation mean nothing to the user, who is then shown the whole pattern.
        let at = match span {
            Some(span) if text == place.text() => place.part(span.start.offset..span.end.offset),
            _ => place.clone(),
        };
        Diagnostic::error(format!("bad pattern: {cause}"))
            .at(at)
            .hint("to match a character such as `(`, `[` or `*` itself, put `\\` before it")
    })
}

impl Pattern {
    /// Reads the regular expression at `place`, for a rule that takes its longest match.
    pub fn from_regex(place: &Place, ignore_case: bool) -> Result<Self, Diagnostic> {
        let mut options = ParserBuilder::new();
        let hir = parse_regex(place.text(), place, options.case_insensitive(ignore_case))?;
        let pattern = Self::from_hir(&hir).map_err(|error| error.at(place.clone()))?;
        if pattern.has_lazy_repetition() {
            let hint = concat!(
                "the longest match always wins, so say what may be inside: ",
                r#"`"[^"]*"`, or `/\*([^*]|\*+[^*/])*\*+/`"#
            );
            let error = Diagnostic::error("a token pattern cannot be lazy, like `*?`");
            return Err(error.at(place.clone()).hint(hint));
        }
        Ok(pattern)
    }

    /// Converts a syntax tree from [`parse_regex`]. Assertions such as `^` and `\b` are refused.
    pub fn from_hir(hir: &Hir) -> Result<Self, Diagnostic> {
        let convert_all =
            |parts: &[Hir]| parts.iter().map(Self::from_hir).collect::<Result<_, _>>();
        Ok(match hir.kind() {
            HirKind::Empty => Pattern::Sequence(Vec::new()),
            HirKind::Literal(literal) => Self::literal(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(Class::Unicode(class)) => Self::class(class),
            HirKind::Class(Class::Bytes(class)) => {
                Pattern::Set(class.iter().map(|it| (it.start().into(), it.end().into())).collect())
            }
            HirKind::Capture(group) => Self::from_hir(&group.sub)?,
            HirKind::Concat(parts) => Pattern::Sequence(convert_all(parts)?),
            HirKind::Alternation(parts) => Pattern::Choice(convert_all(parts)?),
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

    fn has_lazy_repetition(&self) -> bool {
        match self {
            Pattern::Set(_) | Pattern::Class { .. } | Pattern::PriorityDot => false,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().any(Self::has_lazy_repetition)
            }
            Pattern::Repeat { inner, lazy, .. } => *lazy || inner.has_lazy_repetition(),
        }
    }
}
