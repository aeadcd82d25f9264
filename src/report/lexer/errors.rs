//! A lexical error and its correction, in words, as a diagnostic and as JSON.

use serde_json::{Value, json};

use super::classes::ClassNames;
use super::quoted;
use crate::engine::{Input, Language, LexicalError};
use crate::lexer::ClassId;
use crate::repair::Model;
use crate::report::Glyphs;
use crate::text::display::{clip, series};
use crate::text::{Diagnostic, Edit, Span};

pub struct LexicalWording<'a> {
    language: &'a Language,
    input: &'a Input,
    glyphs: &'static Glyphs,
    classes: std::cell::OnceCell<ClassNames>,
}

impl<'a> LexicalWording<'a> {
    pub fn new(language: &'a Language, input: &'a Input, glyphs: &'static Glyphs) -> Self {
        Self { language, input, glyphs, classes: Default::default() }
    }

    fn classes(&self) -> &ClassNames {
        self.classes.get_or_init(|| ClassNames::new(self.language, self.glyphs))
    }

    fn model(&self, error: &LexicalError) -> &Model {
        &self.language.settings.scan_models[error.model]
    }

    /// The character in error, which is empty at the end of the text.
    fn span(&self, error: &LexicalError) -> Span {
        let found = self.input.source.text()[error.offset as usize..].chars().next();
        Span { start: error.offset, end: error.offset + found.map_or(0, char::len_utf8) as u32 }
    }

    fn expected(&self, error: &LexicalError) -> Vec<ClassId> {
        self.language.lexer.dfa.transitions(error.state).map(|(class, _)| class).collect()
    }

    /// What a correction does, as an order: `replace "-" by "="`.
    pub fn correction(&self, error: &LexicalError) -> String {
        let (removed, added) =
            (self.input.source.slice(error.amendment.removed), self.input.added(error));
        let (old, new) = (quoted(removed, self.glyphs), quoted(added, self.glyphs));
        let order = match (removed, added) {
            ("", "") => "change nothing".to_owned(),
            ("", _) => format!("insert {new}"),
            (_, "") => format!("delete {old}"),
            _ => format!("replace {old} by {new}"),
        };
        match self.model(error) {
            model if model.is_forced() => format!("{order}, as nothing else can come"),
            model => format!("{order}, by model {model}"),
        }
    }

    /// For the error with this index.
    pub fn diagnostic(&self, index: usize) -> Diagnostic {
        let (error, source) = (&self.input.lexical_errors[index], &self.input.source);
        let (span, amendment) = (self.span(error), error.amendment);
        let at = (amendment.added.start + error.offset).saturating_sub(amendment.removed.start);
        let prefix = self.input.after(index).slice(error.start, at.min(error.start + 256));
        let (begun, found) =
            (quoted(&prefix, self.glyphs), quoted(source.slice(span), self.glyphs));
        let class =
            source.slice(span).chars().next().map(|c| self.language.lexer.dfa.classes.of(c));
        let message = match class {
            None => format!("the input ends within the token {begun}"),
            Some(class) if self.classes().is_forbidden(class) => {
                format!("{found} is forbidden: it is in no class")
            }
            Some(_) if prefix.is_empty() => format!("no token starts with {found}"),
            Some(_) => format!("no token goes on from {begun} with {found}"),
        };
        let mut diagnostic = Diagnostic::error(message).at(source.place(span));
        if !prefix.is_empty() {
            let expected = self.expected(error);
            let each: Vec<String> =
                expected.iter().map(|&it| self.classes().labels[it].clone()).collect();
            let all =
                if each.len() <= 4 { series(&each, "or") } else { self.classes().union(&expected) };
            if !all.is_empty() {
                diagnostic =
                    diagnostic.label(format!("expected {}", clip(&all, 60, self.glyphs.ellipsis)));
            }
        }
        let edit = Edit::Replace(amendment.removed, self.input.added(error).to_owned());
        diagnostic.repair(self.correction(error), Some(edit))
    }

    pub fn json(&self, error: &LexicalError) -> Value {
        let (source, span) = (&self.input.source, self.span(error));
        let (line, column) = source.line_column(span.start);
        let expected =
            self.expected(error).into_iter().map(|it| self.classes().labels[it].as_str());
        json!({
            "index": error.token,
            "line": line,
            "column": column,
            "kind": "lexical",
            "found": if span.is_empty() { "$" } else { source.slice(span) },
            "text": source.slice(span),
            "expected": expected.collect::<Value>(),
            "repair": {
                "kind": "lexical",
                "model": self.model(error).to_string(),
                "result": error.result.chars().map(String::from).collect::<Value>(),
                "removed": source.slice(error.amendment.removed),
                "added": self.input.added(error),
                "description": self.correction(error),
            },
        })
    }
}
