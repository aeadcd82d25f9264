//! Flex's regular expressions.
//!
//! They differ from the usual ones in their quotes, `{names}`, trailing context and class operators,
//! and in being about bytes. A character outside ASCII that is written as itself means that character.

mod classes;

use rustc_hash::FxHashMap;

use crate::lexer::{MAX_NESTING, Pattern, raw_byte};
use crate::notation::c::{escape, piece_outside_code};
use crate::text::display::thousands;
use crate::text::{Diagnostic, Place, closest};

/// Definitions can double a pattern at each level, so the parts made for one file are bounded.
const MAX_PARTS: usize = 2_000_000;

/// `a*?` is a repetition of a repetition, and each adds a level to the pattern's tree.
const MAX_STACKED_REPEATS: u32 = 4;

/// What the first section says about patterns.
#[derive(Default)]
pub struct PatternContext<'a> {
    pub definitions: FxHashMap<&'a str, &'a str>,
    pub ignore_case: bool,
    /// Whether `ab{2}` repeats `ab`, as in POSIX.
    pub posix_counts: bool,
    parts: usize,
}

pub struct RulePattern {
    pub pattern: Pattern,
    pub at_line_start: bool,
    pub trailing: Option<Pattern>,
}

#[derive(Clone, Copy, Default)]
struct GroupFlags {
    ignore_case: bool,
    dot_all: bool,
    free_spacing: bool,
    depth: u32,
    in_group: bool,
}

struct PatternReader<'a, 'd> {
    file: &'d Place,
    context: &'d mut PatternContext<'a>,
    rest: &'a str,
    /// What follows each `{name}` that is being read.
    outer: Vec<(&'a str, &'a str)>,
    is_at_start: bool,
    at_line_start: bool,
    at_line_end: bool,
}

/// Reads the pattern that `text`, a part of `file`, starts with, and returns what follows it too.
pub fn read<'a>(
    file: &Place,
    text: &'a str,
    context: &mut PatternContext<'a>,
) -> Result<(RulePattern, &'a str), Diagnostic> {
    let flags = GroupFlags { ignore_case: context.ignore_case, ..GroupFlags::default() };
    let (outer, at_line_start, at_line_end) = (Vec::new(), false, false);
    let mut reader = PatternReader {
        file,
        context,
        rest: text,
        outer,
        is_at_start: true,
        at_line_start,
        at_line_end,
    };
    let pattern = reader.choice(flags)?;
    let mut trailing = if reader.eat("/") { Some(reader.choice(flags)?) } else { None };
    if reader.rest.starts_with('/') || reader.at_line_end && trailing.is_some() {
        let hint = "to match `/` itself, write `\\/` or `\"/\"`";
        return Err(reader.error(text, "this rule has two trailing contexts").hint(hint));
    }
    reader.expect_end()?;
    if reader.at_line_end {
        trailing = Some(Pattern::literal("\n"));
    }
    Ok((RulePattern { pattern, at_line_start: reader.at_line_start, trailing }, reader.rest))
}

fn is_end(text: &str) -> bool {
    text.is_empty() || text.starts_with([' ', '\t', '\n'])
}

/// The length of the name of a definition that `text` starts with.
pub fn name_length(text: &str) -> usize {
    let is_inside = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if is_name { text.find(|c| !is_inside(c)).unwrap_or(text.len()) } else { 0 }
}

impl<'a> PatternReader<'a, '_> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// An error about what was read since `from`, or else about the next character.
    fn error(&self, from: &str, cause: &str) -> Diagnostic {
        let next = from.chars().next().filter(|&c| c != '\n').map_or(0, char::len_utf8);
        let place = self.file.of(&from[..(from.len() - self.rest.len()).max(next)]);
        let hint = "to match a character such as `(`, `[`, `{` or `/` itself, put it in quotes";
        Diagnostic::error(format!("bad pattern: {cause}")).at(place).hint(hint)
    }

    fn expect_end(&self) -> Result<(), Diagnostic> {
        match self.rest.chars().next() {
            Some(')') => Err(self.error(self.rest, "this `)` closes nothing")),
            Some('/') => Err(self.error(self.rest, "trailing context cannot be in a definition")),
            Some(_) if !self.outer.is_empty() => {
                let hint = "a definition runs to the end of its line; put a space in quotes";
                Err(self.error(self.rest, "there is a space in this definition").hint(hint))
            }
            _ => Ok(()),
        }
    }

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

    fn sequence(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let mut parts = Vec::new();
        let mut repeats = 0;
        loop {
            self.skip_comments(flags);
            let from = self.rest;
            if is_end(from) || from.starts_with(['|', ')', '/']) {
                break;
            }
            let Some((min, max)) = self.count()? else {
                parts.push(self.atom(flags)?);
                repeats *= u32::from(self.context.posix_counts);
                continue;
            };
            let is_loose = self.context.posix_counts && from.starts_with('{');
            if is_loose && !parts.is_empty() {
                parts = vec![Pattern::Sequence(parts)];
            }
            let inner =
                parts.pop().ok_or_else(|| self.error(from, "there is nothing to repeat"))?;
            repeats += u32::from(is_loose || matches!(inner, Pattern::Repeat { .. }));
            if repeats > MAX_STACKED_REPEATS {
                return Err(self.error(from, "there are too many repetitions in a row"));
            }
            parts.push(Pattern::Repeat { inner: Box::new(inner), min, max, lazy: false });
        }
        match parts.len() {
            0 => Err(self.error(self.rest, "something to match is missing here")),
            1 => Ok(parts.remove(0)),
            _ => Ok(Pattern::Sequence(parts)),
        }
    }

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

    /// The least and the most copies that a repetition operator asks for.
    fn count(&mut self) -> Result<Option<(u32, Option<u32>)>, Diagnostic> {
        let from = self.rest;
        let count = match from.as_bytes() {
            [b'*', ..] => (0, None),
            [b'+', ..] => (1, None),
            [b'?', ..] => (0, Some(1)),
            [b'{', b'0'..=b'9', ..] => {
                let inside = from[1..].split('}').next().unwrap_or_default();
                let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
                self.rest = &from[inside.len() + 1..];
                match (min.parse(), max.parse()) {
                    (Ok(min), Ok(max)) if min <= max && !self.rest.is_empty() => (min, Some(max)),
                    (Ok(min), _) if max.is_empty() && !self.rest.is_empty() => (min, None),
                    _ => return Err(self.error(from, "a count is `{2}`, `{2,}` or `{2,5}`")),
                }
            }
            _ => return Ok(None),
        };
        self.rest = &self.rest[1..];
        Ok(Some(count))
    }

    fn atom(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        if self.eat("{") {
            return self.definition(from, flags);
        }
        let is_at_start = std::mem::take(&mut self.is_at_start);
        let is_at_end = |rest: &str| is_end(rest) && self.outer.iter().all(|it| is_end(it.1));
        let pattern = match from.as_bytes()[0] {
            b'^' if is_at_start => self.anchor(|reader| &mut reader.at_line_start),
            b'$' if !flags.in_group && is_at_end(&from[1..]) => {
                self.anchor(|reader| &mut reader.at_line_end)
            }
            b'(' => return self.group(flags),
            b'"' => self.quoted(flags)?,
            b'[' => Pattern::class(&self.classes(flags)?),
            b'.' => {
                self.eat(".");
                let but_line_end = Pattern::Set(vec![('\0', '\t'), ('\x0B', char::MAX)]);
                if flags.dot_all { Pattern::any_character() } else { but_line_end }
            }
            _ => single(self.character(from, "`\\` ends the line")?, flags),
        };
        self.context.parts += from.len() - self.rest.len();
        if self.context.parts > MAX_PARTS {
            let message = format!("the patterns have over {} parts", thousands(MAX_PARTS));
            return Err(self.error(from, &message).hint("use fewer copies of large definitions"));
        }
        Ok(pattern)
    }

    fn anchor(&mut self, flag: fn(&mut Self) -> &mut bool) -> Pattern {
        *flag(self) = true;
        self.rest = &self.rest[1..];
        Pattern::Sequence(Vec::new())
    }

    fn definition(&mut self, from: &'a str, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let name;
        (name, self.rest) = self.rest.split_at(name_length(self.rest));
        if name.is_empty() || !self.eat("}") {
            return Err(self.error(from, "`{` starts neither a name nor a count"));
        }
        let Some(&text) = self.context.definitions.get(name) else {
            let mut names: Vec<&str> = self.context.definitions.keys().copied().collect();
            names.sort_unstable();
            return Err(self.error(from, &format!("`{name}` is not defined")).hint(match closest(
                name, names,
            ) {
                Some(near) => format!("did you mean `{{{near}}}`?"),
                None => "define it before the first `%%`: its name, then its pattern".to_owned(),
            }));
        };
        if self.outer.iter().any(|&(open, _)| open == name) {
            let error = self.error(from, &format!("`{name}` is defined by itself"));
            return Err(error.hint("use `*` or `+` to repeat"));
        }
        self.context.parts += 1 + text.len() / 16;
        self.outer.push((name, std::mem::replace(&mut self.rest, text)));
        let pattern = self.choice(GroupFlags { depth: flags.depth + 1, ..flags })?;
        self.expect_end()?;
        self.rest = self.outer.pop().unwrap_or_default().1;
        Ok(pattern)
    }

    fn group(&mut self, outside: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        let mut flags = GroupFlags { depth: outside.depth + 1, in_group: true, ..outside };
        self.eat("(");
        if self.eat("?") {
            let mut on = true;
            while !self.eat(":") {
                match self.character(from, "this `(` is not closed")? {
                    'i' => flags.ignore_case = on,
                    's' => flags.dot_all = on,
                    'x' => flags.free_spacing = on,
                    '-' => on = false,
                    _ => return Err(self.error(from, "the options are `i`, `s` and `x`, then `:`")),
                }
            }
        }
        let pattern = self.choice(flags)?;
        match self.eat(")") {
            true => Ok(pattern),
            false if self.rest.starts_with('/') => {
                Err(self.error(self.rest, "trailing context cannot be in brackets"))
            }
            false => Err(self.error(from, "this `(` is not closed")),
        }
    }

    fn quoted(&mut self, flags: GroupFlags) -> Result<Pattern, Diagnostic> {
        let from = self.rest;
        self.eat("\"");
        let mut parts = Vec::new();
        while !self.eat("\"") {
            parts.push(single(self.character(from, "this quote is not closed")?, flags));
        }
        Ok(Pattern::Sequence(parts))
    }

    /// One character or escape. If the line ends first, what began at `from` has the fault `cause`.
    fn character(&mut self, from: &str, cause: &str) -> Result<char, Diagnostic> {
        let is_escaped = self.eat("\\");
        let first = self.rest.chars().next().filter(|&c| c != '\n');
        let first = first.ok_or_else(|| self.error(from, cause))?;
        let escaped = escape(self.rest).filter(|_| is_escaped && first.is_ascii());
        let (c, length) = escaped
            .map_or((first, first.len_utf8()), |(code, length)| (raw_byte(code as u8), length));
        self.rest = &self.rest[length..];
        Ok(c)
    }
}

fn single(c: char, flags: GroupFlags) -> Pattern {
    match flags.ignore_case {
        true if c.is_ascii() => Pattern::Set(vec![(c, c)]).in_any_case(),
        _ => Pattern::Set(vec![(c, c)]),
    }
}
