//! The three sections of a flex file, cut into definitions, rules and pieces of C.

use super::patterns::{self, PatternContext, RulePattern, name_length};
use crate::lexer::{MAX_NESTING, Scope};
use crate::notation::c::{self, PieceKind};
use crate::notation::lexer::conditions::Conditions;
use crate::text::{Diagnostic, Place};

pub struct FlexRule {
    pub scope: Option<Scope>,
    /// `None` for `<<EOF>>`.
    pub expression: Option<RulePattern>,
    pub place: Place,
    /// An index in [`Layout::actions`]; rules joined by `|` share one.
    pub action: usize,
}

#[derive(Default)]
pub struct Sections<'a> {
    pub conditions: Conditions,
    /// Whether text that no rule matches is a fault, and not just copied to the output.
    pub no_default: bool,
    pub prologue: Vec<&'a str>,
    /// The code before the first rule, which runs each time a token is asked for.
    pub entry: Vec<&'a str>,
    pub rules: Vec<FlexRule>,
    pub actions: Vec<&'a str>,
    pub epilogue: &'a str,
}

struct SectionReader<'a> {
    file: &'a Place,
    rest: &'a str,
    context: PatternContext<'a>,
    sections: Sections<'a>,
}

pub fn read(file: &Place) -> Result<Sections<'_>, Diagnostic> {
    let (context, sections) = (PatternContext::default(), Sections::default());
    let mut reader = SectionReader { file, rest: file.text(), context, sections };
    reader.definitions()?;
    reader.rules()?;
    Ok(reader.sections)
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or(text)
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
    /// The rest of the line, which is passed.
    fn line(&mut self) -> &'a str {
        let line = first_line(self.rest);
        self.rest = &self.rest[(line.len() + 1).min(self.rest.len())..];
        line
    }

    fn error(&self, at: &str, message: impl Into<String>, hint: &str) -> Diagnostic {
        Diagnostic::error(message).at(self.file.of(at)).hint(hint)
    }

    fn unclosed(&self, opener: &str, closer: &str) -> Diagnostic {
        let hint = format!("end it with `{closer}`");
        self.error(opener, format!("this `{opener}` is not closed"), &hint)
    }

    /// Code between `%{` and a `%}` that starts a line, or failing that, any.
    fn code_block(&mut self) -> Result<&'a str, Diagnostic> {
        let ends = || self.rest.match_indices("%}").map(|(at, _)| at).filter(|&at| at >= 2);
        let is_plain = |&at: &usize| {
            let before = self.rest[..at].trim_end_matches([' ', '\t']);
            before.ends_with('\n') || without_indent(&self.rest[at + 2..]).starts_with('\n')
        };
        let code = match ends().find(is_plain) {
            Some(end) => {
                let code = &self.rest[2..end];
                self.rest = &self.rest[end..];
                code
            }
            None => {
                let (opener, inside) = self.rest.split_at(2);
                let (code, rest) =
                    inside.split_once("%}").ok_or_else(|| self.unclosed(opener, "%}"))?;
                self.rest = rest;
                code
            }
        };
        self.line();
        Ok(code)
    }

    /// Code up to the end of the line on which its braces are closed.
    fn code(&mut self) -> Result<&'a str, Diagnostic> {
        let Some(length) = code_length(self.rest) else {
            let hint = "a `{` or a `/*` in it has no end";
            return Err(self.error(first_line(self.rest), "this code is not closed", hint));
        };
        let code;
        (code, self.rest) = self.rest.split_at(length);
        Ok(code)
    }

    fn definitions(&mut self) -> Result<(), Diagnostic> {
        let mut indented: Option<&str> = None;
        while !self.rest.starts_with("%%") {
            let (from, text) = (self.rest, without_indent(self.rest));
            // Indented lines are kept together, for a comment or a macro may span them.
            let run = indented.take();
            if from.is_empty() {
                let hint = "a lexer file has definitions, a line with `%%`, then the rules";
                return Err(self.error(first_line(self.file.text()), "there is no `%%`", hint));
            } else if text.starts_with("/*") && (run.is_none() || text.len() == from.len()) {
                let comment = c::piece_outside_code(text, 0);
                if !comment.is_closed {
                    return Err(self.unclosed(&text[..2], "*/"));
                }
                self.rest = &text[comment.end()..];
            } else if text.len() < from.len() {
                self.line();
                let start = run.inspect(|_| _ = self.sections.prologue.pop()).unwrap_or(from);
                self.sections.prologue.push(&start[..start.len() - self.rest.len()]);
                indented = Some(start);
            } else if from.starts_with("%{") {
                let code = self.code_block()?;
                self.sections.prologue.push(code);
            } else if let Some(top) = from.strip_prefix("%top") {
                self.rest = top.trim_start();
                let code = self.code()?.trim_end();
                self.sections.prologue.push(code.trim_start_matches('{').trim_end_matches('}'));
            } else {
                let line = self.line().trim_end();
                self.declaration(line)?;
            }
        }
        self.line();
        Ok(())
    }

    fn declaration(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        if line.is_empty() || line.starts_with("#line") || line.starts_with("//") {
            return Ok(());
        }
        if !line.starts_with('%') {
            let (name, pattern) = line.split_at(name_length(line));
            if name.is_empty() || pattern.is_empty() {
                let hint =
                    "a definition is a name and a pattern; C code goes between `%{` and `%}`";
                return Err(self.error(line, "this is not a definition", hint));
            }
            self.context.definitions.entry(name).or_insert(pattern.trim_start());
            return Ok(());
        }
        let mut words = line.split("/*").next().unwrap_or(line).split_whitespace();
        let directive = words.next().unwrap_or(line);
        match directive[1..].to_ascii_lowercase().as_str() {
            "option" | "options" => words.for_each(|option| self.option(option)),
            "pointer" | "array" | "a" | "e" | "k" | "n" | "o" | "p" => {}
            _ if self.sections.conditions.declare(directive, words) => {}
            _ => {
                let message = format!("flex has no `{directive}`");
                return Err(self.error(directive, message, "it has `%option`, `%s` and `%x`"));
            }
        }
        Ok(())
    }

    fn option(&mut self, option: &str) {
        let (name, on) = option.strip_prefix("no").map_or((option, true), |name| (name, false));
        match name {
            "case-insensitive" | "caseless" => self.context.ignore_case = on,
            "case-sensitive" | "caseful" => self.context.ignore_case = !on,
            "lex-compat" | "posix-compat" | "posix" => self.context.posix_counts = on,
            "default" => self.sections.no_default = !on,
            _ => {}
        }
    }

    fn rules(&mut self) -> Result<(), Diagnostic> {
        // Each open `<A,B>{`, with the conditions of those around it.
        let mut scopes: Vec<(&str, Scope)> = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with("%%") {
            let from = self.rest;
            self.rest = without_indent(from);
            let is_entry = self.sections.rules.is_empty() && scopes.is_empty();
            let is_indented = self.rest.len() < from.len();
            if self.rest.starts_with("%{") {
                let code = self.code_block()?;
                self.sections.entry.extend(is_entry.then_some(code));
            } else if self.rest.starts_with("/*") || self.rest.starts_with("//") {
                self.code()?;
            } else if self.rest.is_empty() || self.rest.starts_with('\n') || is_indented && is_entry
            {
                let code = self.line();
                self.sections.entry.extend(is_entry.then_some(code));
            } else if self.rest.starts_with('}') && scopes.pop().is_some() {
                self.rest = &self.rest[1..];
            } else {
                self.rule_or_scope(&mut scopes)?;
            }
        }
        if let Some((open, _)) = scopes.last() {
            return Err(self.error(open, "this scope is not closed", "end it with `}`"));
        }
        if let Some(rule) =
            self.sections.rules.last().filter(|it| it.action == self.sections.actions.len())
        {
            let error = Diagnostic::error("the last rule's action is `|`").at(rule.place.clone());
            return Err(error.hint("`|` means the action of the next rule, and there is none"));
        }
        self.line();
        self.sections.epilogue = self.rest;
        Ok(())
    }

    fn rule_or_scope(&mut self, scopes: &mut Vec<(&'a str, Scope)>) -> Result<(), Diagnostic> {
        let from = self.rest;
        let mut scope = scopes.last().map(|(_, scope)| scope.clone());
        if from.starts_with('<') && !from.starts_with("<<EOF>>") {
            let named;
            (named, self.rest) = self.sections.conditions.scope(self.file, from)?;
            let named = scope.map_or(named.clone(), |outer| outer.union(named));
            self.rest = self.rest.trim_start();
            if let Some(inside) = self.rest.strip_prefix('{').filter(|it| name_length(it) == 0) {
                self.rest = inside;
                scopes.push((first_line(&from[..from.len() - inside.len()]), named));
                if scopes.len() > MAX_NESTING as usize {
                    let message = format!("scopes are nested over {MAX_NESTING} deep");
                    return Err(self.error(&from[..1], message, "end each with `}`"));
                }
                return Ok(());
            }
            scope = Some(named);
        }
        let start = self.rest;
        let expression;
        (expression, self.rest) = match start.strip_prefix("<<EOF>>") {
            Some(rest) => (None, rest),
            None => {
                patterns::read(self.file, start, &mut self.context).map(|it| (Some(it.0), it.1))?
            }
        };
        let place = self.file.of(&start[..start.len() - self.rest.len()]);
        self.sections.rules.push(FlexRule {
            scope,
            expression,
            place,
            action: self.sections.actions.len(),
        });
        self.rest = without_indent(self.rest);
        let action = if self.rest.starts_with("%{") { self.code_block()? } else { self.code()? };
        if !action.starts_with('|') {
            self.sections.actions.push(action);
        }
        Ok(())
    }
}
