//! A recursive-descent parser for flex's regular expressions.
//!
//! Flex's expressions differ from the usual ones in their quotes, `{names}`, trailing context and
//! class operators, and in matching bytes. A character outside ASCII that is written as itself
//! means that character. The first blank outside quotes and classes ends the pattern.
//!
//! ```text
//! D  a|b
//! %%
//! ^{D}{2}"*"/c      at the start of a line, (a|b)(a|b) and a star, if a c follows
//! ```

mod classes;
mod sequences;

use rustc_hash::FxHashMap;

use crate::lexer::{MAX_NESTING, Pattern, raw_byte};
use crate::notation::c::{escape, piece_outside_code};
use crate::text::display::thousands;
use crate::text::{Diagnostic, Place, closest_spelling};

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
    /// Whether any group is open. Within a group, `$` is an ordinary character.
    in_group: bool,
}

/// A `{name}` whose definition is being read.
struct OpenDefinition<'a> {
    name: &'a str,
    /// The text after the `{name}`, where reading goes on when the definition ends.
    after: &'a str,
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
    };
    let pattern = reader.choice(flags)?;
    let mut trailing = if reader.eat("/") { Some(reader.choice(flags)?) } else { None };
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

/// The length of the name of a definition that `text` starts with, or 0 if it starts with none.
pub fn name_length(text: &str) -> usize {
    let is_inside = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if !is_name {
        return 0;
    }
    text.find(|c| !is_inside(c)).unwrap_or(text.len())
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
        let place = self.file.of(&from[..(from.len() - self.rest.len()).max(next)]);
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
            let error = self.error(self.rest, &format!("it is nested over {MAX_NESTING} deep"));
            return Err(error.hint("leave out the brackets that change nothing"));
        }
        let mut branches = vec![self.sequence(flags)?];
        while self.eat("|") {
            branches.push(self.sequence(flags)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) })
    }

    /// Passes `(?# … )`, and with free spacing also white space and `/* … */`.
    fn skip_comments(&mut self, flags: GroupFlags) {
        loop {
            if flags.free_spacing {
                self.rest = self.rest.trim_start();
            }
            // A comment that is never closed takes the rest of the text.
            let length = match self.rest.as_bytes() {
                [b'(', b'?', b'#', ..] => self.rest.find(')').map_or(self.rest.len(), |at| at + 1),
                [b'/', b'*', ..] if flags.free_spacing => piece_outside_code(self.rest, 0).end(),
                _ => return,
            };
            self.rest = &self.rest[length..];
        }
    }

    /// Reads one operand of a sequence. An anchor is recorded, and gives an empty pattern.
    fn atom(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        // A definition leaves `is_at_start` as it is, since it may start with the anchor itself.
        if from.starts_with('{') {
            return self.definition(flags);
        }
        let is_at_start = std::mem::take(&mut self.is_at_start);
        let pattern = match from.as_bytes()[0] {
            b'^' if is_at_start => {
                self.eat("^");
                self.has_start_anchor = true;
                Pattern::Sequence(Vec::new())
            }
            b'$' if !flags.in_group && self.ends_whole_pattern(&from[1..]) => {
                self.eat("$");
                self.has_end_anchor = true;
                Pattern::Sequence(Vec::new())
            }
            b'(' => return self.group(flags),
            b'"' => self.quoted(flags)?,
            b'[' => Pattern::class(&self.class_expression(flags)?),
            b'.' => {
                self.eat(".");
                if flags.dot_all { Pattern::any_character() } else { any_but_line_end() }
            }
            _ => character_pattern(self.character(from, "`\\` ends the line")?, flags),
        };
        self.context.parts += from.len() - self.rest.len();
        if self.context.parts > MAX_PARTS {
            let message = format!("the patterns have over {} parts", thousands(MAX_PARTS));
            return Err(self.error(from, &message).hint("use fewer copies of large definitions"));
        }
        Ok(pattern)
    }

    /// Whether nothing of the rule's pattern is left at `rest`, even after the open definitions.
    fn ends_whole_pattern(&self, rest: &str) -> bool {
        ends_pattern(rest) && self.open_definitions.iter().all(|open| ends_pattern(open.after))
    }

    /// Reads `{name}`, by reading the text of the definition in its place.
    fn definition(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        self.eat("{");
        let (name, rest) = self.rest.split_at(name_length(self.rest));
        self.rest = rest;
        if name.is_empty() || !self.eat("}") {
            return Err(self.error(from, "`{` starts neither a name nor a count"));
        }
        let Some(&text) = self.context.definitions.get(name) else {
            return Err(self.undefined_name(from, name));
        };
        if self.open_definitions.iter().any(|open| open.name == name) {
            let error = self.error(from, &format!("`{name}` is defined by itself"));
            return Err(error.hint("use `*` or `+` to repeat"));
        }

        // The text is charged as well as its atoms, since it may be mostly comments.
        self.context.parts += 1 + text.len() / 16;
        let after = std::mem::replace(&mut self.rest, text);
        self.open_definitions.push(OpenDefinition { name, after });
        let pattern = self.choice(GroupFlags { depth: flags.depth + 1, ..flags })?;
        self.expect_end()?;
        self.open_definitions.pop();
        self.rest = after;
        Ok(pattern)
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

    /// Reads `( … )`, or a group with options such as `(?i-s: … )`.
    fn group(&mut self, outside: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        let mut flags = GroupFlags { depth: outside.depth + 1, in_group: true, ..outside };
        self.eat("(");
        if self.eat("?") {
            let mut is_on = true;
            while !self.eat(":") {
                match self.character(from, "this `(` is not closed")? {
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
            let c = self.character(from, "this quote is not closed")?;
            parts.push(character_pattern(c, flags));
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
        Ok(first)
    }
}

/// The pattern for `c`. Flex ignores case only for the letters of ASCII.
fn character_pattern(c: char, flags: GroupFlags) -> Pattern {
    let exact = Pattern::Set(vec![(c, c)]);
    if flags.ignore_case && c.is_ascii() { exact.in_any_case() } else { exact }
}

fn any_but_line_end() -> Pattern {
    Pattern::Set(vec![('\0', '\t'), ('\x0B', char::MAX)])
}
