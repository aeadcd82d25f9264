//! The lexer files of grmtools: on each line a regular expression, then a token's name or `;`.
//!
//! Its rules are matched by Rust's `regex` crate, so each offers the first match that a backtracking
//! matcher would find, and lazy repetitions such as `/\*.*?\*/` are common.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, HirKind, Look};

use super::conditions::Conditions;
use super::defaults::built_in_pattern;
use super::file::{Doubt, DoubtCause, FileRule, LexerFile};
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::{Code, Effect, Pattern, TokenRule, Trailing, parse_regex};
use crate::text::{Diagnostic, Place};

/// Whether more rules end in a quoted name than in anything but `;`, which both formats have.
pub fn recognises(text: &str) -> bool {
    let rules = text.lines().skip_while(|line| !line.trim_start().starts_with("%%")).skip(1);
    let (mut named, mut others) = (0, 0);
    for line in rules.take_while(|line| !line.starts_with("%%")).map(str::trim) {
        match split_rule(line).map(|(_, _, name)| name) {
            Some(";") => {}
            Some(name) if quoted(name).is_some() => named += 1,
            _ => others += usize::from(!line.is_empty() && !line.starts_with("//")),
        }
    }
    named > others || text.trim_start().starts_with("%grmtools")
}

/// The pattern, the change of start condition without its `<>`, and the name.
fn split_rule(line: &str) -> Option<(&str, Option<&str>, &str)> {
    let (pattern, last) = line.rsplit_once([' ', '\t'])?;
    let trimmed = pattern.trim_end();
    let is_escaped = (trimmed.len() - trimmed.trim_end_matches('\\').len()) % 2 == 1;
    let pattern = pattern.get(..trimmed.len() + usize::from(is_escaped)).unwrap_or(trimmed);
    Some(match last.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
        Some((change, name)) => (pattern, Some(change), name),
        None => (pattern, None, last),
    })
}

fn quoted(word: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote))
}

/// The one text that a pattern matches, if that is plain to see. Most rules are keywords and signs,
/// and a whole regex parser for each is a good part of a short run.
fn plain_text(pattern: &str) -> Option<String> {
    let (mut text, mut chars) = (String::new(), pattern.chars());
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => chars.next().filter(|&it| regex_syntax::is_meta_character(it))?,
            '-' | '&' | '~' | '#' => c,
            _ if regex_syntax::is_meta_character(c) => return None,
            _ => c,
        });
    }
    Some(text).filter(|text| !text.is_empty())
}

struct GrmtoolsReader<'a> {
    file: &'a Place,
    names: &'a TerminalNames<'a>,
    conditions: Conditions,
    options: ParserBuilder,
    has_flags: bool,
    posix_escapes: bool,
    comments: bool,
}

pub fn read(file: &Place, names: &TerminalNames) -> Result<LexerFile, Diagnostic> {
    let mut options = ParserBuilder::new();
    options.dot_matches_new_line(true).multi_line(true).octal(true);
    let conditions = Conditions::default();
    let mut reader = GrmtoolsReader {
        file,
        names,
        conditions,
        options,
        has_flags: false,
        posix_escapes: false,
        comments: false,
    };
    let text = reader.header(file.text().trim_start())?;
    let comments = reader.comments;
    let is_read = |line: &&str| !(line.is_empty() || comments && line.starts_with("//"));
    let mut lines = text.lines().map(str::trim).filter(is_read);
    for line in lines.by_ref().take_while(|line| !line.starts_with("%%")) {
        let mut words = line.split_whitespace();
        if !reader.conditions.declare(words.next().unwrap_or(line), words) {
            let error = Diagnostic::error("this is not a declaration").at(file.of(line));
            return Err(error.hint("only `%s` and `%x` come before the `%%` of a grmtools lexer"));
        }
    }
    let rules = lines.take_while(|&line| line != "%%").map(|line| reader.rule(line));
    let rules = rules.collect::<Result<_, _>>()?;
    Ok(LexerFile { rules, conditions: reader.conditions.list, ..LexerFile::default() })
}

impl GrmtoolsReader<'_> {
    /// Reads `%grmtools { flag, !flag, limit: 1 }`, and returns what follows.
    fn header<'t>(&mut self, text: &'t str) -> Result<&'t str, Diagnostic> {
        let Some(rest) = text.strip_prefix("%grmtools") else { return Ok(text) };
        let section = rest.trim_start().strip_prefix('{').and_then(|it| it.split_once('}'));
        let (flags, rest) = section.ok_or_else(|| {
            let place = self.file.of(&text[..text.len() - rest.len()]);
            Diagnostic::error("`%grmtools` has no flags")
                .at(place)
                .hint("put them between `{` and `}`")
        })?;
        self.has_flags = true;
        for flag in flags.split(',').map(str::trim) {
            let (name, on) = flag.strip_prefix('!').map_or((flag, true), |name| (name, false));
            match name.to_ascii_lowercase().as_str() {
                "case_insensitive" => _ = self.options.case_insensitive(on),
                "dot_matches_new_line" => _ = self.options.dot_matches_new_line(on),
                "multi_line" => _ = self.options.multi_line(on),
                "octal" => _ = self.options.octal(on),
                "swap_greed" => _ = self.options.swap_greed(on),
                "ignore_whitespace" => _ = self.options.ignore_whitespace(on),
                "unicode" => _ = self.options.unicode(on),
                "posix_escapes" => self.posix_escapes = on,
                "allow_wholeline_comments" => self.comments = on,
                _ => {}
            }
        }
        Ok(rest)
    }

    fn rule(&mut self, line: &str) -> Result<FileRule, Diagnostic> {
        let parts = split_rule(line).filter(|(_, _, name)| *name == ";" || quoted(name).is_some());
        let Some((mut text, change, name)) = parts else {
            let error = Diagnostic::error("this rule names no token").at(self.file.of(line));
            return Err(error.hint("end it with a space and a name in quotes, or `;` to skip"));
        };
        let mut scope = Default::default();
        if text.starts_with('<') {
            (scope, text) = self.conditions.scope(self.file, text)?;
        }
        let (effect, doubt) = match quoted(name).filter(|name| !name.is_empty()) {
            None => (Effect::Skip, None),
            Some(name) => match self.names.by_grammar_name(name) {
                Some(terminal) => (Effect::Emit(terminal), None),
                None => (
                    Effect::Emit(TerminalId::UNKNOWN),
                    Some(DoubtCause::NoSuchTerminal(name.into())),
                ),
            },
        };
        let place = self.file.of(text);
        let (pattern, trailing) = match plain_text(text).filter(|_| !self.has_flags) {
            Some(text) => (Pattern::literal(&text), None),
            None => {
                let hir = parse_regex(&self.unescaped(text), &place, &mut self.options)?;
                without_looks(&hir).map_err(|error| error.at(place.clone()))?
            }
        };
        let action = change.map(|change| self.change(change)).transpose()?;
        let rule = TokenRule::new(pattern, effect, Some(place));
        let token = TokenRule { scope, trailing, action, first_match: true, ..rule };
        Ok(FileRule { token, doubt: doubt.map(|cause| Doubt { cause, mentioned: Vec::new() }) })
    }

    /// `+A` pushes, `-A` pops, and `A` replaces the whole stack.
    fn change(&self, change: &str) -> Result<Code, Diagnostic> {
        let name = change.strip_prefix(['+', '-']).unwrap_or(change);
        let target = Code::condition(self.conditions.named(self.file.of(name))?).into();
        Ok(match change.as_bytes() {
            [b'+', ..] => Code::Push(target),
            [b'-', ..] => Code::Pop,
            _ => Code::Sequence(vec![Code::ClearStack, Code::Begin(target)]),
        })
    }

    /// As in Lex, a backslash that means nothing else leaves the next character as it is.
    fn unescaped(&self, text: &str) -> String {
        let mut regex = String::new();
        let mut characters = text.chars();
        while let Some(c) = characters.next() {
            match (c == '\\').then(|| characters.next()).flatten() {
                Some('b') if self.posix_escapes => regex.push_str(r"\x08"),
                Some(c) if "xuUafnrtvpPdDsSwWAbBz".contains(c) => regex.extend(['\\', c]),
                Some(c) if c.is_ascii_digit() || regex_syntax::is_escapeable_character(c) => {
                    regex.extend(['\\', c]);
                }
                escaped => regex.push(escaped.unwrap_or(c)),
            }
        }
        regex
    }
}

/// A rule sees only the text from the token on, so a `^` or `\b` in front holds anyway. At the end,
/// `$` and `\b` are trailing context.
fn without_looks(hir: &Hir) -> Result<(Pattern, Option<Trailing>), Diagnostic> {
    let HirKind::Concat(parts) = hir.kind() else { return Ok((Pattern::from_hir(hir)?, None)) };
    let look = |hir: &Hir| if let HirKind::Look(look) = hir.kind() { Some(*look) } else { None };
    let mut parts = &parts[..];
    if let Some(Look::Start | Look::StartLF | Look::WordAscii | Look::WordUnicode) = look(&parts[0])
    {
        parts = &parts[1..];
    }
    let following = match parts.last().and_then(look) {
        Some(Look::EndLF) => Some(r"\n"),
        Some(Look::WordAscii | Look::WordUnicode) => Some(r"\W"),
        _ => None,
    };
    let parts = &parts[..parts.len() - usize::from(following.is_some())];
    let pattern = Pattern::Sequence(parts.iter().map(Pattern::from_hir).collect::<Result<_, _>>()?);
    Ok((pattern, following.map(|it| Trailing { pattern: built_in_pattern(it), or_end: true })))
}
