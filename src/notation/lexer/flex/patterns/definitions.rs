//! The uses of definitions, `{name}`, in a pattern.
//!
//! Flex puts the text of the definition in the place of the name, usually in brackets. It leaves
//! them out if the text starts with `^` or ends with `$`, if the name ends a trailing context, and
//! always under `%option lex-compat`. Such a definition is *bare*:
//!
//! ```text
//! X  a|b        c{X}   is   c(a|b)
//! Y  a|\$       c{Y}   is   ca|\$
//! ```

use super::{GroupFlags, PatternReader, ends_pattern};
use crate::lexer::{MAX_NESTING, Pattern};
use crate::text::{Diagnostic, closest_spelling};

/// A `{name}` whose definition is being read.
pub struct OpenDefinition<'a> {
    name: &'a str,
    /// The text after the `{name}`, where reading goes on when the definition ends.
    after: &'a str,
    is_bare: bool,
}

/// The length of the name of a definition that `text` starts with, or 0 if it starts with none.
pub fn name_length(text: &str) -> usize {
    let is_inside = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if !is_name {
        return 0;
    }
    text.find(|c| !is_inside(c)).unwrap_or(text.len())
}

/// The name in the `{name}` that `text` starts with, and the text after its `}`.
pub fn leading_name(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('{')?;
    let (name, rest) = inside.split_at(name_length(inside));
    if name.is_empty() { None } else { Some((name, rest.strip_prefix('}')?)) }
}

impl<'a> PatternReader<'a, '_> {
    /// `text`, the rest of what is being read. If a bare definition ends there, the result is the
    /// text with which reading will go on.
    pub(super) fn text_or_next(&self, mut text: &'a str) -> &'a str {
        for open in self.open_definitions.iter().rev() {
            if !text.is_empty() {
                break;
            }
            text = if open.is_bare { open.after } else { ")" };
        }
        text
    }

    /// Goes into a bare definition if its name is next, and returns whether it did.
    pub(super) fn enter_bare_definition(&mut self, flags: GroupFlags) -> Result<bool, Diagnostic> {
        let Some((name, after)) = leading_name(self.rest) else { return Ok(false) };
        let Some(text) = self.context.definitions.get(name) else { return Ok(false) };
        let ends_context =
            self.is_in_context && !flags.free_spacing && ends_pattern(self.text_or_next(after));
        let is_anchored = text.starts_with('^') || text.ends_with('$');
        let is_bare = self.context.has_bare_definitions || is_anchored || ends_context;
        if is_bare {
            self.enter_definition(true)?;
        }
        Ok(is_bare)
    }

    /// Goes back to the text after a bare definition if that has ended, and returns whether it did.
    pub(super) fn leave_bare_definition(&mut self) -> bool {
        let has_ended = |open: &mut OpenDefinition| open.is_bare && self.rest.is_empty();
        let Some(open) = self.open_definitions.pop_if(has_ended) else { return false };
        self.rest = open.after;
        true
    }

    /// Reads a `{name}` whose definition is not bare.
    pub(super) fn bracketed_definition(
        &mut self,
        flags: GroupFlags,
    ) -> Result<Pattern, Diagnostic> {
        self.enter_definition(false)?;
        let pattern =
            self.choice(GroupFlags { depth: flags.depth + 1, in_group: true, ..flags })?;
        self.expect_end()?;
        self.rest = self.open_definitions.pop().expect("the definition is still open").after;
        Ok(pattern)
    }

    /// Passes the `{name}` that is next, and moves to the start of its definition.
    fn enter_definition(&mut self, is_bare: bool) -> Result<(), Diagnostic> {
        let from = self.rest;
        let Some((name, after)) = leading_name(from) else {
            self.rest = &from[1 + name_length(&from[1..])..];
            return Err(self.error(from, "`{` starts neither a name nor a count"));
        };
        self.rest = after;
        let Some(&text) = self.context.definitions.get(name) else {
            return Err(self.undefined_name(from, name));
        };
        if self.open_definitions.iter().any(|open| open.name == name) {
            let error = self.error(from, &format!("`{name}` is defined by itself"));
            return Err(error.hint("use `*` or `+` to repeat"));
        }
        if self.open_definitions.len() > MAX_NESTING as usize {
            return Err(self.too_deep(from));
        }

        // The text is charged as well as its atoms, since it may be mostly comments.
        self.charge(from, 1 + text.len() / 16)?;
        self.open_definitions.push(OpenDefinition { name, after, is_bare });
        self.rest = text;
        Ok(())
    }

    fn undefined_name(&self, from: &str, name: &str) -> Diagnostic {
        // Sorting keeps the order of the hash map from deciding between equally close names.
        let mut known: Vec<&str> = self.context.definitions.keys().copied().collect();
        known.sort_unstable();
        let hint = match closest_spelling(name, known) {
            Some(near) => format!("did you mean `{{{near}}}`?"),
            None => "define it before the first `%%`: its name, then its pattern".to_owned(),
        };
        self.error(from, &format!("`{name}` is not defined")).hint(hint)
    }
}
