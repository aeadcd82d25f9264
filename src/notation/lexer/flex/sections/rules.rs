//! The second section of a flex file: the entry code, the rules and their scopes.

use super::super::patterns::{self, leading_name};
use super::{
    FlexRule, SectionReader, closes_action, closes_declarations, first_line, without_indent,
};
use crate::lexer::{MAX_NESTING, Scope};
use crate::text::Diagnostic;

/// A `<A,B>{` whose `}` has not been reached.
pub struct OpenScope<'a> {
    /// The text that opens the scope.
    opener: &'a str,
    /// The conditions that it names, with those of the scopes around it, if any does.
    conditions: Option<Scope>,
}

/// The text after the `<<EOF>>`, in any case, that `text` starts with.
fn strip_end_pattern(text: &str) -> Option<&str> {
    let (start, rest) = text.split_at_checked("<<EOF>>".len())?;
    start.eq_ignore_ascii_case("<<EOF>>").then_some(rest)
}

impl SectionReader<'_> {
    /// Reads what comes before the first rule. Only there is an indented line code, and not a rule.
    pub(super) fn read_entry_code(&mut self) -> Result<(), Diagnostic> {
        loop {
            let code = if without_indent(self.rest).starts_with("%{") {
                self.rest = without_indent(self.rest);
                self.take_code_block(closes_declarations)?
            } else if self.is_indented() || self.rest.starts_with('\n') {
                self.take_indented_code()?
            } else if self.rest.starts_with("/*") || self.rest.starts_with("//") {
                self.take_code()?
            } else {
                return Ok(());
            };
            self.sections.entry_code.push(code);
        }
    }

    /// Reads the rules, up to and including any `%%`.
    pub(super) fn read_rules(&mut self) -> Result<(), Diagnostic> {
        while !self.rest.is_empty() && !self.rest.starts_with("%%") {
            self.rest = without_indent(self.rest);
            if self.rest.starts_with("%{") {
                let code = self.take_code_block(closes_action)?;
                self.sections.code_among_rules.push((self.sections.actions.len(), code));
            } else if self.rest.starts_with("/*") || self.rest.starts_with("//") {
                self.take_code()?;
            } else if self.rest.is_empty() || self.rest.starts_with('\n') {
                self.take_line();
            } else if self.rest.starts_with('}') && !self.open_scopes.is_empty() {
                self.open_scopes.pop();
                self.rest = &self.rest[1..];
            } else {
                self.read_rule_or_scope()?;
            }
        }

        if let Some(scope) = self.open_scopes.last() {
            return Err(self.error(scope.opener, "this scope is not closed", "end it with `}`"));
        }
        if let Some(rule) = self.sections.rules.last()
            && rule.action == self.sections.actions.len()
        {
            let error = Diagnostic::error("the last rule's action is `|`").at(rule.place.clone());
            return Err(error.hint("`|` means the action of the next rule, and there is none"));
        }
        self.take_line();
        Ok(())
    }

    /// Reads a rule, or the `<A,B>{` or plain `{` that opens a scope.
    fn read_rule_or_scope(&mut self) -> Result<(), Diagnostic> {
        let start = self.rest;
        let mut conditions = self.open_scopes.last().and_then(|scope| scope.conditions.clone());
        let names_conditions = start.starts_with('<') && strip_end_pattern(start).is_none();
        if names_conditions {
            let (named, rest) = self.sections.conditions.read_scope(self.file, start)?;
            conditions = Some(match conditions {
                Some(outer) => outer.union(named),
                None => named,
            });
            self.rest = rest;
            self.skip_comment()?;
            self.rest = self.rest.trim_start();
        }

        // In `<A>{DIGIT}`, the brace starts a pattern and not a scope.
        let opens_scope = |inside: &&str| {
            let rest_of_line = first_line(inside).trim();
            let is_alone = rest_of_line.is_empty() || rest_of_line.starts_with("/*");
            is_alone || (names_conditions && leading_name(self.rest).is_none())
        };
        let Some(inside) = self.rest.strip_prefix('{').filter(opens_scope) else {
            return self.read_rule(conditions);
        };
        if !names_conditions && self.sections.actions.last().is_some_and(|it| it.is_empty()) {
            let message = "for flex, this `{` starts more rules, and not an action";
            let warning = Diagnostic::warning(message).at(self.file.of(&start[..1]));
            self.sections.warnings.push(warning.hint("start an action on its pattern's line"));
        }

        self.rest = inside;
        self.open_scopes.push(OpenScope { opener: first_line(self.text_since(start)), conditions });
        if self.open_scopes.len() > MAX_NESTING as usize {
            let message = format!("scopes are nested over {MAX_NESTING} deep");
            return Err(self.error(&start[..1], message, "end each with `}`"));
        }
        Ok(())
    }

    /// Reads a pattern and its action.
    fn read_rule(&mut self, scope: Option<Scope>) -> Result<(), Diagnostic> {
        let start = self.rest;
        let pattern = if let Some(rest) = strip_end_pattern(start) {
            self.rest = rest;
            None
        } else {
            let (pattern, rest) = patterns::read(self.file, start, &mut self.pattern_context)?;
            self.rest = rest;
            Some(pattern)
        };
        let place = self.file.of(self.text_since(start));
        let action = self.sections.actions.len();
        self.sections.rules.push(FlexRule { scope, pattern, place, action });

        self.rest = without_indent(self.rest);
        // After `|` no action is added, so the rule's index is that of the next rule's action.
        if self.rest.starts_with('|') {
            self.rest = &self.rest[1..];
            self.skip_comment()?;
            self.take_line();
            return Ok(());
        }
        let code = if self.rest.starts_with("%{") {
            self.take_code_block(closes_action)?
        } else {
            self.take_code()?
        };
        self.sections.actions.push(code);
        Ok(())
    }
}
