//! The first section of a flex file: definitions, `%` directives and the prologue.

use super::super::patterns::name_length;
use super::{SectionReader, closes_declarations, first_line};
use crate::text::Diagnostic;

/// The letters of Lex's directives for the sizes of its tables, as in `%e 1000`, and for its
/// output language. Flex ignores them all.
const LEX_DIRECTIVES: [char; 8] = ['a', 'c', 'e', 'k', 'n', 'o', 'p', 'r'];

/// `text` without `prefix`, which it may have in any case.
fn strip_keyword<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Whether `line` is a `#line`, as a generator of lexers writes.
fn is_line_directive(line: &str) -> bool {
    line.strip_prefix('#').is_some_and(|rest| strip_keyword(rest.trim_start(), "line").is_some())
}

/// Whether `directive` only sets the type of `yytext`, or is one of the [`LEX_DIRECTIVES`].
fn is_idle(directive: &str) -> bool {
    let name = directive[1..].to_ascii_lowercase();
    let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    name.starts_with("pointer")
        || name.starts_with("array")
        || name.strip_prefix(LEX_DIRECTIVES).is_some_and(is_number)
}

impl<'a> SectionReader<'a> {
    /// Reads the first section, up to and including its `%%`.
    pub(super) fn read_definitions(&mut self) -> Result<(), Diagnostic> {
        while !self.rest.starts_with("%%") {
            if self.rest.is_empty() {
                let hint = "a lexer file has definitions, a line with `%%`, then the rules";
                return Err(self.error(first_line(self.file.text()), "there is no `%%`", hint));
            } else if self.is_indented() {
                let code = self.take_indented_code()?;
                self.sections.prologue.push(code);
            } else if self.rest.starts_with("/*") {
                self.skip_comment()?;
            } else if self.rest.starts_with("%{") {
                let code = self.take_code_block(closes_declarations)?;
                self.sections.prologue.push(code);
            } else if let Some(after) = strip_keyword(self.rest, "%top") {
                self.rest = after.trim_start();
                let code = self.take_code()?.trim_end();
                let code = code.strip_prefix('{').unwrap_or(code);
                self.sections.prologue.push(code.strip_suffix('}').unwrap_or(code));
            } else {
                let line = self.take_line().trim_end_matches([' ', '\t', '\x0C']);
                self.read_declaration(line)?;
            }
        }
        self.take_line();
        Ok(())
    }

    /// Reads a line of the first section that is not code: a definition or a `%` directive.
    fn read_declaration(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        if line.trim().is_empty() || is_line_directive(line) || line.starts_with("//") {
            return Ok(());
        }
        if line.starts_with('%') {
            return self.read_directive(line);
        }
        let (name, pattern) = line.split_at(name_length(line));
        if name.is_empty() || pattern.is_empty() {
            let hint = "a definition is a name and a pattern; C code goes between `%{` and `%}`";
            return Err(self.error(line, "this is not a definition", hint));
        }
        let pattern = pattern.trim_start_matches([' ', '\t']);
        self.pattern_context.definitions.entry(name).or_insert(pattern);
        Ok(())
    }

    fn read_directive(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let options = strip_keyword(line, "%options ").or_else(|| strip_keyword(line, "%option"));
        if let Some(options) = options {
            let warnings = self.sections.options.read(self.file, options);
            self.sections.warnings.extend(warnings);
            return Ok(());
        }
        let before_comment = line.split_once('/').map_or(line, |(before, _)| before);
        let mut words = before_comment.split_whitespace();
        let directive = words.next().expect("the line starts with `%`");
        if is_idle(directive) || self.sections.conditions.try_declare(directive, words) {
            return Ok(());
        }
        let message = format!("flex has no `{directive}`");
        Err(self.error(directive, message, "it has `%option`, `%s` and `%x`"))
    }
}
