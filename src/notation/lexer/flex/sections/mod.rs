//! Cutting the three sections of a flex file into definitions, rules and pieces of C.
//!
//! ```text
//! %{ int depth; %}              prologue
//! %x COMMENT                    a start condition
//! DIGIT [0-9]                   a definition
//! %%
//!     depth = 0;                entry code
//! {DIGIT}+   return NUM;        a rule and its action
//! <COMMENT>{                    a scope, which gives its conditions to the rules within
//!   <<EOF>>  yyterminate();     a rule without a pattern
//! }
//! %%
//! int yywrap() { return 1; }    epilogue
//! ```

mod definitions;
mod options;
mod rules;
#[cfg(test)]
mod tests;

use super::patterns::{PatternContext, RulePattern};
use crate::lexer::Scope;
use crate::notation::c::{self, PieceKind};
use crate::notation::lexer::conditions::Conditions;
use crate::text::{Diagnostic, Place};
use rules::OpenScope;

pub use options::Options;

/// A rule of a flex file, before its action is translated.
pub struct FlexRule {
    /// The start conditions that the rule or a scope around it names, if any.
    pub scope: Option<Scope>,
    /// The pattern, or `None` for `<<EOF>>`.
    pub pattern: Option<RulePattern>,
    /// The place of the pattern.
    pub place: Place,
    /// An index in [`Sections::actions`]. Rules joined by `|` share one action.
    pub action: usize,
}

/// The contents of a flex file, with its C code still as text.
#[derive(Default)]
pub struct Sections<'a> {
    pub conditions: Conditions,
    pub options: Options<'a>,
    /// The code before the first `%%`.
    pub prologue: Vec<&'a str>,
    /// The code between that `%%` and the first rule, which runs each time a token is asked for.
    pub entry_code: Vec<&'a str>,
    pub rules: Vec<FlexRule>,
    pub actions: Vec<&'a str>,
    /// Each `%{ … %}` after the first rule, with the index of the action that follows it. Such
    /// code is never run, but its macros hold for the later actions.
    pub code_among_rules: Vec<(usize, &'a str)>,
    /// The code after the second `%%`.
    pub epilogue: &'a str,
    pub warnings: Vec<Diagnostic>,
}

/// A position in a flex file, and what has been read up to there.
struct SectionReader<'a> {
    file: &'a Place,
    rest: &'a str,
    pattern_context: PatternContext<'a>,
    open_scopes: Vec<OpenScope<'a>>,
    sections: Sections<'a>,
}

pub fn read(file: &Place) -> Result<Sections<'_>, Diagnostic> {
    let mut reader = SectionReader {
        file,
        rest: file.text(),
        pattern_context: PatternContext::default(),
        open_scopes: Vec::new(),
        sections: Sections::default(),
    };
    reader.read_definitions()?;
    let options = &reader.sections.options;
    reader.pattern_context.ignore_case = options.ignores_case;
    reader.pattern_context.posix_counts = options.is_lex_compatible || options.is_posix_compatible;
    reader.pattern_context.has_bare_definitions = options.is_lex_compatible;
    reader.read_entry_code()?;
    reader.read_rules()?;
    reader.sections.warnings.append(&mut reader.pattern_context.warnings);
    reader.sections.epilogue = reader.rest;
    Ok(reader.sections)
}

fn first_line(text: &str) -> &str {
    text.split_once('\n').map_or(text, |(line, _)| line)
}

fn without_indent(text: &str) -> &str {
    text.trim_start_matches([' ', '\t', '\x0C'])
}

/// Whether a `%}` between these texts ends a block before the first rule. For flex it must start
/// a line, but a block that is all on one line has only one meaning too.
fn closes_declarations(before: &str, after: &str) -> bool {
    let before = before.trim_end_matches([' ', '\t']);
    let ends_first_line = without_indent(after).starts_with('\n') && !before.contains('\n');
    before.ends_with('\n') || ends_first_line
}

/// Whether a `%}` between these texts ends an action, or a block among the rules.
fn closes_action(before: &str, after: &str) -> bool {
    let after = without_indent(after);
    before.trim_end_matches([' ', '\t']).ends_with('\n')
        || ["\n", "/*", "//"].iter().any(|it| after.starts_with(it))
}

/// The length of the code that `text` starts with, which runs to the first line end outside
/// braces. Returns `None` if a brace or a comment is never closed.
fn code_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for piece in c::pieces(text, 0) {
        match piece.kind {
            // Flex counts only real braces, not the digraphs `<%` and `%>`.
            PieceKind::Punctuation if piece.text == "{" => depth += 1,
            PieceKind::Punctuation if piece.text == "}" => depth -= 1,
            // Flex ends the action with its line even if C would go on, so the rule on the line
            // after `// a backslash: \` is still a rule.
            PieceKind::LineEnd | PieceKind::LineComment | PieceKind::TextBlock if depth <= 0 => {
                return Some(piece.start + first_line(piece.text).len());
            }
            PieceKind::BlockComment if !piece.is_closed => return None,
            _ => {}
        }
    }
    (depth <= 0).then_some(text.len())
}

impl<'a> SectionReader<'a> {
    /// Takes the rest of the line, and passes its line end.
    fn take_line(&mut self) -> &'a str {
        let line = first_line(self.rest);
        self.rest = &self.rest[(line.len() + 1).min(self.rest.len())..];
        line
    }

    /// The text that has been passed since `self.rest` was `start`.
    fn text_since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }

    /// An error about `text`, which is a part of the file.
    fn error(&self, text: &str, message: impl Into<String>, hint: &str) -> Diagnostic {
        Diagnostic::error(message).at(self.file.of(text)).hint(hint)
    }

    fn unclosed(&self, opener: &str, closer: &str) -> Diagnostic {
        let hint = format!("end it with `{closer}`");
        self.error(opener, format!("this `{opener}` is not closed"), &hint)
    }

    /// Takes `%{ … %}` and the rest of its last line, and returns the code inside.
    ///
    /// The code may hold a `%}` in a string or a comment. So the block ends at the first `%}`
    /// that `is_closer` accepts, given the code before it and the text after it, and only failing
    /// that at the first of all.
    fn take_code_block(
        &mut self,
        is_closer: fn(&str, &str) -> bool,
    ) -> Result<&'a str, Diagnostic> {
        let (opener, inside) = self.rest.split_at("%{".len());
        let closers = || inside.match_indices("%}").map(|(at, _)| at);
        let accepted = closers().find(|&at| is_closer(&inside[..at], &inside[at + "%}".len()..]));
        let Some(end) = accepted.or_else(|| closers().next()) else {
            return Err(self.unclosed(opener, "%}"));
        };
        self.rest = &inside[end..];
        self.take_line();
        Ok(&inside[..end])
    }

    /// Takes code up to the end of the line on which its braces are closed.
    fn take_code(&mut self) -> Result<&'a str, Diagnostic> {
        let Some(length) = code_length(self.rest) else {
            let hint = "a `{` or a `/*` in it has no end";
            return Err(self.error(first_line(self.rest), "this code is not closed", hint));
        };
        let (code, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(code)
    }

    fn is_indented(&self) -> bool {
        without_indent(self.rest).len() < self.rest.len()
    }

    /// Takes the indented and empty lines that come next, up to any `%{`. They are code, and are
    /// kept together, for a comment or a macro may span them. A comment that starts a line is
    /// taken whole, even if its later lines are not indented.
    fn take_indented_code(&mut self) -> Result<&'a str, Diagnostic> {
        let start = self.rest;
        while self.is_indented() || self.rest.starts_with('\n') {
            if without_indent(self.rest).starts_with("%{") && self.rest.len() < start.len() {
                break;
            }
            self.skip_comment()?;
            self.take_line();
        }
        Ok(self.text_since(start))
    }

    /// Passes any indent, and then a `/* … */` if one is next.
    fn skip_comment(&mut self) -> Result<(), Diagnostic> {
        self.rest = without_indent(self.rest);
        if self.rest.starts_with("/*") {
            let comment = c::piece_outside_code(self.rest, 0);
            if !comment.is_closed {
                return Err(self.unclosed(&self.rest[..2], "*/"));
            }
            self.rest = &self.rest[comment.end()..];
        }
        Ok(())
    }
}
