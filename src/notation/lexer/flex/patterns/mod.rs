//! A recursive-descent parser for flex's regular expressions.
//!
//! Flex's expressions differ from the usual ones in their quotes, `{names}`, trailing context and
//! class operators, and in matching bytes: `.` is one byte, and `é` is those that the file has for
//! it. The first blank outside quotes and classes ends the pattern.
//!
//! ```text
//! D  a|b
//! %%
//! ^{D}{2}"*"/c      at the start of a line, (a|b)(a|b) and a star, if a c follows
//! ```

mod classes;
mod definitions;
mod sequences;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lexer::{MAX_NESTING, Pattern, raw_byte};
use crate::notation::c::{escape, piece_outside_code};
use crate::text::display::thousands;
use crate::text::{Diagnostic, Place, legacy_byte};
use definitions::OpenDefinition;

pub use definitions::{leading_name, name_length};

/// The bound on the size of one file's patterns, roughly in characters. Each level of definitions
/// can double a pattern.
const MAX_PARTS: usize = 2_000_000;

/// What all the patterns of one file share: its definitions and options, and their total size.
#[derive(Default)]
pub struct PatternContext<'a> {
    /// The text of each `{name}`.
    pub definitions: FxHashMap<&'a str, &'a str>,
    pub ignore_case: bool,
    /// Whether `ab{2}` repeats `ab`, as in POSIX, and not just `b`.
    pub posix_counts: bool,
    /// Whether no definition gets brackets round it, as in Lex.
    pub has_bare_definitions: bool,
    pub warnings: Vec<Diagnostic>,
    /// The offset of each warning in the file.
    warned_offsets: FxHashSet<u32>,
    /// The size of the patterns read so far, for [`MAX_PARTS`].
    parts: usize,
}

/// All that stands between a rule's start conditions and its action.
pub struct RulePattern {
    pub pattern: Pattern,
    /// Whether the pattern starts with `^`.
    pub at_line_start: bool,
    /// What must follow a match: the pattern after `/`, or a line end for `$`.
    pub trailing: Option<Pattern>,
}

/// What holds within a group, from the options of `(?isx: … )` and from the groups around it.
#[derive(Clone, Copy, Default)]
struct GroupFlags {
    /// The option `i`.
    ignore_case: bool,
    /// The option `s`: `.` also matches a line end.
    dot_all: bool,
    /// The option `x`: white space and C's comments are ignored.
    free_spacing: bool,
    /// How many groups and definitions are open.
    depth: u32,
    /// Whether any brackets are open. Within them, `$` is an ordinary character.
    in_group: bool,
}

/// A position in one rule's pattern, or in a definition that the pattern uses.
struct PatternReader<'a, 'c> {
    file: &'c Place,
    context: &'c mut PatternContext<'a>,
    rest: &'a str,
    open_definitions: Vec<OpenDefinition<'a>>,
    /// Whether no atom has been read yet, so that a `^` is an anchor.
    is_at_start: bool,
    has_start_anchor: bool,
    has_end_anchor: bool,
    /// Whether the `/` of a trailing context has been read.
    is_in_context: bool,
}

/// Reads the pattern that `text`, a part of `file`, starts with. Also returns the text after it.
pub fn read<'a>(
    file: &Place,
    text: &'a str,
    context: &mut PatternContext<'a>,
) -> Result<(RulePattern, &'a str), Diagnostic> {
    let flags = GroupFlags { ignore_case: context.ignore_case, ..GroupFlags::default() };
    let mut reader = PatternReader {
        file,
        context,
        rest: text,
        open_definitions: Vec::new(),
        is_at_start: true,
        has_start_anchor: false,
        has_end_anchor: false,
        is_in_context: false,
    };
    let pattern = reader.choice(flags)?;
    reader.is_in_context = reader.eat("/");
    let mut trailing = if reader.is_in_context { Some(reader.choice(flags)?) } else { None };
    if reader.rest.starts_with('/') || (reader.has_end_anchor && trailing.is_some()) {
        let hint = "to match `/` itself, write `\\/` or `\"/\"`";
        return Err(reader.error(text, "this rule has two trailing contexts").hint(hint));
    }
    reader.expect_end()?;
    if reader.has_end_anchor {
        trailing = Some(Pattern::literal("\n"));
    }
    Ok((RulePattern { pattern, at_line_start: reader.has_start_anchor, trailing }, reader.rest))
}

/// Whether a pattern ends where `text` starts.
fn ends_pattern(text: &str) -> bool {
    text.is_empty() || text.starts_with([' ', '\t', '\n'])
}

/// The bytes of `c`, which is a raw byte or a character of a UTF-8 file.
fn bytes_of(c: char) -> Vec<u8> {
    if c >= raw_byte(0x80) { vec![c as u8] } else { c.to_string().into_bytes() }
}

impl<'a> PatternReader<'a, '_> {
    /// Passes `prefix` if it is next.
    fn eat(&mut self, prefix: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(prefix) else { return false };
        self.rest = rest;
        true
    }

    /// An error about the text that has been read since `self.rest` was `from`. If there is none,
    /// the error is about the next character.
    fn error(&self, from: &str, cause: &str) -> Diagnostic {
        let next = from.chars().next().filter(|&c| c != '\n').map_or(0, char::len_utf8);
        // A definition may have begun or ended since, and then `self.rest` is no part of `from`.
        let has_same_end =
            from.as_bytes().as_ptr_range().end == self.rest.as_bytes().as_ptr_range().end;
        let read = if has_same_end { from.len().saturating_sub(self.rest.len()) } else { 0 };
        let place = self.file.of(&from[..read.max(next)]);
        let hint = "to match a character such as `(`, `[`, `{` or `/` itself, put it in quotes";
        Diagnostic::error(format!("bad pattern: {cause}")).at(place).hint(hint)
    }

    /// Checks that the pattern, or the definition that is being read, has been read to its end.
    fn expect_end(&self) -> Result<(), Diagnostic> {
        match self.rest.chars().next() {
            Some(')') => Err(self.error(self.rest, "this `)` closes nothing")),
            Some('/') => Err(self.error(self.rest, "trailing context cannot be in a definition")),
            Some(_) if !self.open_definitions.is_empty() => {
                let hint = "a definition runs to the end of its line; put a space in quotes";
                Err(self.error(self.rest, "there is a space in this definition").hint(hint))
            }
            _ => Ok(()),
        }
    }

    /// Reads sequences with `|` between them.
    fn choice(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        if flags.depth > MAX_NESTING {
            return Err(self.too_deep(self.rest));
        }
        let mut branches = vec![self.sequence(flags)?];
        while self.eat("|") {
            branches.push(self.sequence(flags)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) })
    }

    /// Moves to the next operand or operator. That passes `(?# … )`, and with free spacing also
    /// white space and `/* … */`. It also goes into and out of definitions that get no brackets.
    fn skip_to_next(&mut self, flags: GroupFlags) -> Result<(), Diagnostic> {
        loop {
            if flags.free_spacing {
                self.rest = self.rest.trim_start();
            }
            if self.leave_bare_definition() || self.enter_bare_definition(flags)? {
                continue;
            }
            // A comment that is never closed takes the rest of the text.
            let length = match self.rest.as_bytes() {
                [b'(', b'?', b'#', ..] => self.rest.find(')').map_or(self.rest.len(), |at| at + 1),
                [b'/', b'*', ..] if flags.free_spacing => piece_outside_code(self.rest, 0).end(),
                _ => return Ok(()),
            };
            self.rest = &self.rest[length..];
        }
    }

    /// Reads one operand of a sequence. An anchor is recorded, and gives an empty pattern.
    fn atom(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        // A definition leaves `is_at_start` as it is, since it may start with the anchor itself.
        if from.starts_with('{') {
            return self.bracketed_definition(flags);
        }
        let is_at_start = std::mem::take(&mut self.is_at_start);
        let pattern = match from.as_bytes()[0] {
            b'^' if is_at_start => {
                self.eat("^");
                self.has_start_anchor = true;
                Pattern::Sequence(Vec::new())
            }
            b'$' if !flags.in_group && ends_pattern(self.text_or_next(&from[1..])) => {
                self.eat("$");
                self.has_end_anchor = true;
                Pattern::Sequence(Vec::new())
            }
            b'(' => return self.group(flags),
            b'"' => self.quoted(flags)?,
            b'[' => return self.class_expression(flags),
            b'.' => {
                self.eat(".");
                Pattern::of_bytes((0..=u8::MAX).filter(|&byte| flags.dot_all || byte != b'\n'))
            }
            _ => self.single_character(from, "`\\` ends the line", flags)?,
        };
        self.charge(from, from.len() - self.rest.len())?;
        Ok(pattern)
    }

    /// Counts `parts`, read since `from`, towards [`MAX_PARTS`].
    fn charge(&mut self, from: &str, parts: usize) -> Result<(), Diagnostic> {
        self.context.parts += parts;
        if self.context.parts > MAX_PARTS {
            let message = format!("the patterns have over {} parts", thousands(MAX_PARTS));
            return Err(self.error(from, &message).hint("use fewer copies of large definitions"));
        }
        Ok(())
    }

    fn too_deep(&self, from: &str) -> Diagnostic {
        let error = self.error(from, &format!("it is nested over {MAX_NESTING} deep"));
        error.hint("leave out the brackets that change nothing")
    }

    /// Reads `( … )`, or a group with options such as `(?i-s: … )`.
    fn group(&mut self, outside: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        let mut flags = GroupFlags { depth: outside.depth + 1, in_group: true, ..outside };
        self.eat("(");
        if self.eat("?") {
            let mut is_on = true;
            while !self.eat(":") {
                match self.character(from, "this `(` is not closed")?.to_ascii_lowercase() {
                    'i' => flags.ignore_case = is_on,
                    's' => flags.dot_all = is_on,
                    'x' => flags.free_spacing = is_on,
                    '-' => is_on = false,
                    _ => return Err(self.error(from, "the options are `i`, `s` and `x`, then `:`")),
                }
            }
        }
        let pattern = self.choice(flags)?;
        if self.eat(")") {
            Ok(pattern)
        } else if self.rest.starts_with('/') {
            Err(self.error(self.rest, "trailing context cannot be in brackets"))
        } else {
            Err(self.error(from, "this `(` is not closed"))
        }
    }

    /// Reads `"…"`, in which only a backslash is special.
    fn quoted(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        self.eat("\"");
        let mut parts = Vec::new();
        while !self.eat("\"") {
            parts.push(self.single_character(from, "this quote is not closed", flags)?);
        }
        Ok(Pattern::Sequence(parts))
    }

    /// Reads one character or escape. If the line ends first, the error is `cause`, about the
    /// construct that began at `from`.
    fn character(&mut self, from: &str, cause: &str) -> Result<char, Diagnostic> {
        let is_escaped = self.eat("\\");
        let Some(first) = self.rest.chars().next().filter(|&c| c != '\n') else {
            return Err(self.error(from, cause));
        };
        if is_escaped
            && first.is_ascii()
            && let Some((code, length)) = escape(self.rest)
        {
            // An escape stands for a byte, so `\777` loses its ninth bit.
            self.rest = &self.rest[length..];
            return Ok(raw_byte(code as u8));
        }
        self.rest = &self.rest[first.len_utf8()..];
        if self.file.source.file_format().is_encoding_assumed() {
            return Ok(raw_byte(legacy_byte(first)));
        }
        // A character of a UTF-8 file is not cut into bytes yet, so that its token has a spelling.
        Ok(first)
    }

    /// Reads one [`character`](Self::character), as a pattern. Flex ignores case only in ASCII.
    fn single_character(
        &mut self,
        from: &str,
        cause: &str,
        flags: GroupFlags,
    ) -> Result<Pattern, Diagnostic> {
        let c = self.character(from, cause)?;
        let exact = Pattern::Set(vec![(c, c)]);
        Ok(if flags.ignore_case && c.is_ascii() { exact.in_any_case() } else { exact })
    }
}
