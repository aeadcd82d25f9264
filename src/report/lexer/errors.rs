//! A lexical error and its correction, in words and as a diagnostic.

use std::cell::OnceCell;

use super::classes::ClassNames;
use super::quoted;
use crate::engine::{Input, Language, LexicalError};
use crate::lexer::ClassId;
use crate::repair::Model;
use crate::report::Glyphs;
use crate::text::display::{clip, series};
use crate::text::{Diagnostic, ShownEdit, Span};

/// Describes the lexical errors of one input.
pub struct LexicalWording<'a> {
    language: &'a Language,
    pub input: &'a Input,
    glyphs: &'static Glyphs,
    /// The names of the character classes, which are worked out only if there is an error.
    classes: OnceCell<ClassNames>,
}

impl<'a> LexicalWording<'a> {
    pub fn new(language: &'a Language, input: &'a Input, glyphs: &'static Glyphs) -> Self {
        Self { language, input, glyphs, classes: OnceCell::new() }
    }

    fn classes(&self) -> &ClassNames {
        self.classes.get_or_init(|| ClassNames::new(self.language, self.glyphs))
    }

    /// The model that corrected `error`.
    pub fn model(&self, error: &LexicalError) -> &Model {
        &self.language.settings.scan_models[error.model]
    }

    /// The span of the character in error, which is empty at the end of the text.
    pub fn span(&self, error: &LexicalError) -> Span {
        let found = self.input.source.text()[error.offset as usize..].chars().next();
        Span { start: error.offset, end: error.offset + found.map_or(0, char::len_utf8) as u32 }
    }

    /// The classes on which the scanner could have gone on.
    fn expected(&self, error: &LexicalError) -> Vec<ClassId> {
        self.language.lexer.dfa.transitions(error.state).map(|(class, _)| class).collect()
    }

    /// Describes a correction in the imperative, with its model: `delete "?", by model …`.
    pub fn correction(&self, error: &LexicalError) -> String {
        let (removed, added) =
            (self.input.source.slice(error.edit.removed), self.input.added_text(error));
        let (old, new) = (quoted(removed, self.glyphs), quoted(added, self.glyphs));
        let action = match (removed, added) {
            ("", "") => "change nothing".to_owned(),
            ("", _) => format!("insert {new}"),
            (_, "") => format!("delete {old}"),
            _ => format!("replace {old} by {new}"),
        };
        match self.model(error) {
            model if model.is_forced() => format!("{action}, as nothing else can come"),
            model => format!("{action}, by model {model}"),
        }
    }

    /// The whole message for the lexical error with this index.
    pub fn diagnostic(&self, index: usize) -> Diagnostic {
        let error = &self.input.lexical_errors[index];
        let source = &self.input.source;
        let span = self.span(error);
        let edit = error.edit;
        // The token so far runs from the start of the match to the error, in the corrected text.
        let at = (edit.added.start + error.offset).saturating_sub(edit.removed.start);
        let prefix =
            self.input.text_after_corrections(index).slice(error.start, at.min(error.start + 256));
        let token_so_far = quoted(&prefix, self.glyphs);
        let found = quoted(source.slice(span), self.glyphs);
        let class =
            source.slice(span).chars().next().map(|c| self.language.lexer.dfa.classes.of(c));
        let message = match class {
            None => format!("the input ends within the token {token_so_far}"),
            Some(class) if self.classes().is_forbidden(class) => {
                format!("{found} is forbidden: it is in no class")
            }
            Some(_) if prefix.is_empty() => format!("no token starts with {found}"),
            Some(_) => format!("no token goes on from {token_so_far} with {found}"),
        };
        let mut diagnostic = Diagnostic::error(message).at(source.place(span));
        if !prefix.is_empty() {
            let labels = self.expected_labels(error);
            let expected = if labels.len() <= 4 {
                series(&labels, "or")
            } else {
                self.classes().union(&self.expected(error))
            };
            if !expected.is_empty() {
                diagnostic = diagnostic
                    .label(format!("expected {}", clip(&expected, 60, self.glyphs.ellipsis)));
            }
        }
        let edit = ShownEdit::Replace(edit.removed, self.input.added_text(error).to_owned());
        diagnostic.repair(self.correction(error), Some(edit))
    }

    pub fn expected_labels(&self, error: &LexicalError) -> Vec<String> {
        self.expected(error).into_iter().map(|class| self.classes().labels[class].clone()).collect()
    }
}
