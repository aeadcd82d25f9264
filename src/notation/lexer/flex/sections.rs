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

use super::patterns::{self, PatternContext, RulePattern, name_length};
use crate::lexer::{MAX_NESTING, Scope};
use crate::notation::c::{self, PieceKind};
use crate::notation::lexer::conditions::Conditions;
use crate::text::{Diagnostic, Place};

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
    /// `%option nodefault`: text that no rule matches is an error, and is not copied to the output.
    pub no_default_rule: bool,
    /// The code before the first `%%`.
    pub prologue: Vec<&'a str>,
    /// The code between that `%%` and the first rule, which runs each time a token is asked for.
    pub entry_code: Vec<&'a str>,
    pub rules: Vec<FlexRule>,
    pub actions: Vec<&'a str>,
    /// The code after the second `%%`.
    pub epilogue: &'a str,
}

/// A `<A,B>{` whose `}` has not been reached.
struct OpenScope<'a> {
    /// The text that opens the scope.
    opener: &'a str,
    /// The conditions that it names, with those of the scopes around it.
    conditions: Scope,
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
    reader.read_rules()?;
    reader.sections.epilogue = reader.rest;
    Ok(reader.sections)
}

fn first_line(text: &str) -> &str {
    text.split_once('\n').map_or(text, |(line, _)| line)
}

fn without_indent(text: &str) -> &str {
    text.trim_start_matches([' ', '\t', '\x0C'])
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
    /// The code may hold a `%}` in a string. So the block ends at the first `%}` that starts or
    /// ends a line, and only failing that at the first of all.
    fn take_code_block(&mut self) -> Result<&'a str, Diagnostic> {
        let (opener, inside) = self.rest.split_at("%{".len());
        let closers = || inside.match_indices("%}").map(|(at, _)| at);
        let is_at_edge_of_line = |&at: &usize| {
            inside[..at].trim_end_matches([' ', '\t']).ends_with('\n')
                || without_indent(&inside[at + 2..]).starts_with('\n')
        };
        let Some(end) = closers().find(is_at_edge_of_line).or_else(|| closers().next()) else {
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

    /// Reads the first section, up to and including its `%%`.
    fn read_definitions(&mut self) -> Result<(), Diagnostic> {
        while !self.rest.starts_with("%%") {
            let unindented = without_indent(self.rest);
            if self.rest.is_empty() {
                let hint = "a lexer file has definitions, a line with `%%`, then the rules";
                return Err(self.error(first_line(self.file.text()), "there is no `%%`", hint));
            } else if unindented.starts_with("/*") {
                let comment = c::piece_outside_code(unindented, 0);
                if !comment.is_closed {
                    return Err(self.unclosed(&unindented[..2], "*/"));
                }
                self.rest = &unindented[comment.end()..];
            } else if self.is_indented() {
                // Indented lines are code. They are kept together, for a comment or a macro may
                // span them.
                let start = self.rest;
                while self.is_indented() {
                    self.take_line();
                }
                self.sections.prologue.push(self.text_since(start));
            } else if self.rest.starts_with("%{") {
                let code = self.take_code_block()?;
                self.sections.prologue.push(code);
            } else if let Some(after) = self.rest.strip_prefix("%top") {
                self.rest = after.trim_start();
                let code = self.take_code()?.trim_end();
                self.sections.prologue.push(code.trim_start_matches('{').trim_end_matches('}'));
            } else {
                let line = self.take_line().trim_end();
                self.read_declaration(line)?;
            }
        }
        self.take_line();
        Ok(())
    }

    fn is_indented(&self) -> bool {
        without_indent(self.rest).len() < self.rest.len()
    }

    /// Reads a line of the first section that is not code: a definition or a `%` directive.
    fn read_declaration(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        if line.is_empty() || line.starts_with("#line") || line.starts_with("//") {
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
        self.pattern_context.definitions.entry(name).or_insert(pattern.trim_start());
        Ok(())
    }

    fn read_directive(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let before_comment = line.split_once("/*").map_or(line, |(before, _)| before);
        let mut words = before_comment.split_whitespace();
        let directive = words.next().expect("the line starts with `%`");
        match directive[1..].to_ascii_lowercase().as_str() {
            "option" | "options" => {
                for option in words {
                    self.set_option(option);
                }
            }
            // These set the type of `yytext` and the sizes of Lex's tables.
            "pointer" | "array" | "a" | "e" | "k" | "n" | "o" | "p" => {}
            _ => {
                if !self.sections.conditions.try_declare(directive, words) {
                    let message = format!("flex has no `{directive}`");
                    return Err(self.error(directive, message, "it has `%option`, `%s` and `%x`"));
                }
            }
        }
        Ok(())
    }

    /// Applies one word of `%option`. Only the options that change what is matched have an effect.
    fn set_option(&mut self, option: &str) {
        let is_on = !option.starts_with("no");
        match option.strip_prefix("no").unwrap_or(option) {
            "case-insensitive" | "caseless" => self.pattern_context.ignore_case = is_on,
            "case-sensitive" | "caseful" => self.pattern_context.ignore_case = !is_on,
            "lex-compat" | "posix-compat" | "posix" => self.pattern_context.posix_counts = is_on,
            "default" => self.sections.no_default_rule = !is_on,
            _ => {}
        }
    }

    /// Reads the second section, up to and including any `%%`.
    fn read_rules(&mut self) -> Result<(), Diagnostic> {
        while !self.rest.is_empty() && !self.rest.starts_with("%%") {
            // Code counts only before the first rule. After that, an indented line is a rule.
            let is_at_entry = self.sections.rules.is_empty() && self.open_scopes.is_empty();
            let is_indented = self.is_indented();
            self.rest = without_indent(self.rest);
            let is_blank = self.rest.is_empty() || self.rest.starts_with('\n');
            if self.rest.starts_with("%{") {
                let code = self.take_code_block()?;
                if is_at_entry {
                    self.sections.entry_code.push(code);
                }
            } else if self.rest.starts_with("/*") || self.rest.starts_with("//") {
                self.take_code()?;
            } else if is_at_entry && (is_indented || is_blank) {
                let code = self.take_line();
                self.sections.entry_code.push(code);
            } else if is_blank {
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

    /// Reads a rule, or the `<A,B>{` that opens a scope.
    fn read_rule_or_scope(&mut self) -> Result<(), Diagnostic> {
        let start = self.rest;
        let outer = self.open_scopes.last().map(|scope| scope.conditions.clone());
        if !start.starts_with('<') || start.starts_with("<<EOF>>") {
            return self.read_rule(outer);
        }

        let (named, rest) = self.sections.conditions.read_scope(self.file, start)?;
        let conditions = match outer {
            Some(outer) => outer.union(named),
            None => named,
        };
        self.rest = rest.trim_start();
        // In `<A>{DIGIT}`, the brace starts a pattern and not a scope.
        let Some(inside) = self.rest.strip_prefix('{').filter(|it| name_length(it) == 0) else {
            return self.read_rule(Some(conditions));
        };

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
        let pattern = if let Some(rest) = start.strip_prefix("<<EOF>>") {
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
        let code =
            if self.rest.starts_with("%{") { self.take_code_block()? } else { self.take_code()? };
        // After `|` no action is added, so the rule's index is that of the next rule's action.
        if !code.starts_with('|') {
            self.sections.actions.push(code);
        }
        Ok(())
    }
}
