//! What Bison refuses or ignores in a file that lrstep can read all the same.
//!
//! Each such fault gets a warning, so that nobody takes the file for one that Bison would build.

use super::YaccReader;
use super::symbols::Spelling;
use crate::text::{Diagnostic, Span};

impl YaccReader<'_> {
    /// Reports a fault that Bison refuses: as an error if it `is_fatal`, and else as a warning.
    pub(super) fn refuse(
        &mut self,
        is_fatal: bool,
        message: String,
        span: Span,
        hint: &str,
    ) -> Result<(), Diagnostic> {
        if is_fatal {
            return Err(self.scanner.error(span, message).hint(hint));
        }
        self.warn_of_refusal(message, span, hint);
        Ok(())
    }

    pub(super) fn warn_of_refusal(&mut self, message: String, span: Span, hint: &str) {
        let warning = Diagnostic::warning(message).at(self.scanner.source.place(span));
        self.messages.warnings.push(warning.note("Bison refuses this").hint(hint));
    }

    /// Checks the declarations that depend on each other, and drops those that have no effect.
    pub(super) fn check_declarations(&mut self) {
        let is_glr = self.directives.settings.iter().any(|&(name, _)| name == "glr");
        if !is_glr && let Some(span) = self.expect_rr {
            self.directives.settings.retain(|&(name, _)| name != "expect-rr");
            let warning = Diagnostic::warning("`%expect-rr` applies only to GLR parsers")
                .at(self.scanner.source.place(span))
                .hint("Bison ignores it; resolve the conflicts, or add `%glr-parser`");
            self.messages.warnings.push(warning);
        }
        if is_glr && let Some(value) = self.defines.remove("parse.lac") {
            let message = "a GLR parser has no `parse.lac`".to_owned();
            self.warn_of_refusal(message, value.span, "remove this line");
        }
        let mut entries = self.symbols.entries.iter();
        if self.is_defined_true("api.token.raw")
            && let Some(entry) = entries.find(|it| matches!(it.spelling, Spelling::Character(_)))
        {
            let message = "with `api.token.raw`, no token can be a character".to_owned();
            self.warn_of_refusal(message, entry.span, "declare a name for it with `%token`");
        }
    }
}
