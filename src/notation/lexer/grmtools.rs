//! The reader of grmtools' lexer files: on each line a regular expression, then a token or `;`.
//!
//! ```text
//! %grmtools{case_insensitive}
//! %x C
//! %%
//! if            "IF"
//! <INITIAL,C>\( <+C>;       skips a bracket, and pushes the start condition C
//! <C>\)         <-C>;       skips a bracket, and pops it
//! ```
//!
//! Grmtools matches each rule with Rust's `regex` crate. So a rule offers the first match that a
//! backtracking matcher would find, and lazy repetitions such as `/\*.*?\*/` are common.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, HirKind, Look};

use super::conditions::Conditions;
use super::defaults::built_in_pattern;
use super::file::{FileRule, LexerFile};
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::{
    ActionCode, DoubtCause, Effect, Expression, Instruction, Pattern, Scope, TokenRule,
    TrailingContext, parse_regex,
};
use crate::text::{Diagnostic, Place};

/// The letters that mean something to the `regex` crate after a backslash.
const ESCAPE_LETTERS: &str = "xuUafnrtvpPdDsSwWAbBz";

/// Whether `text` is for grmtools and not for flex: it has a `%grmtools` header, or most of its
/// rules end in a quoted name. Rules that end in `;` do not count, as both formats have them.
pub fn recognises(text: &str) -> bool {
    let rules = text.lines().skip_while(|line| !line.trim_start().starts_with("%%")).skip(1);
    let mut named_rules = 0;
    let mut other_lines = 0;
    for line in rules.take_while(|line| !line.starts_with("%%")).map(str::trim) {
        match RuleLine::split(line) {
            Some(RuleLine { token: Some(_), .. }) => named_rules += 1,
            Some(RuleLine { token: None, .. }) => {}
            None if line.is_empty() || line.starts_with("//") => {}
            None => other_lines += 1,
        }
    }
    named_rules > other_lines || text.trim_start().starts_with("%grmtools")
}

pub fn read(file: &Place, names: &TerminalNames) -> Result<LexerFile, Diagnostic> {
    let mut reader = GrmtoolsReader::new(file, names);
    let text = reader.read_header(file.text().trim_start())?;
    let allows_comments = reader.allows_comments;
    let is_ignored = |line: &str| line.is_empty() || (allows_comments && line.starts_with("//"));
    let mut lines = text.lines().map(str::trim).filter(|line| !is_ignored(line));
    for line in lines.by_ref().take_while(|line| !line.starts_with("%%")) {
        reader.read_declaration(line)?;
    }
    let rules = lines.take_while(|&line| line != "%%").map(|line| reader.read_rule(line));
    let rules = rules.collect::<Result<_, _>>()?;
    Ok(LexerFile { rules, conditions: reader.conditions.list, ..LexerFile::default() })
}

/// The parts of a rule's line.
struct RuleLine<'a> {
    /// The regular expression, with any `<A,B>` before it.
    pattern: &'a str,
    /// The change of start condition, without its `<` and `>`.
    transition: Option<&'a str>,
    /// The name of the token without its quotes, or `None` for `;`.
    token: Option<&'a str>,
}

impl<'a> RuleLine<'a> {
    /// Splits `line` at its last blank. Returns `None` unless it ends in a quoted name or `;`.
    fn split(line: &'a str) -> Option<Self> {
        let (before, last_word) = line.rsplit_once([' ', '\t'])?;
        let mut pattern = before.trim_end();
        // After an odd number of backslashes, the first blank belongs to the pattern.
        let backslashes = pattern.len() - pattern.trim_end_matches('\\').len();
        if backslashes % 2 == 1
            && let Some(with_blank) = before.get(..pattern.len() + 1)
        {
            pattern = with_blank;
        }
        let (transition, name) = match last_word.strip_prefix('<').and_then(|it| it.split_once('>'))
        {
            Some((transition, name)) => (Some(transition), name),
            None => (None, last_word),
        };
        let token = if name == ";" { None } else { Some(unquoted(name)?) };
        Some(Self { pattern, transition, token })
    }
}

/// The text inside `word`, if that is in single or double quotes.
fn unquoted(word: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| word.strip_prefix(quote)?.strip_suffix(quote))
}

/// What the header and the declarations of a grmtools file have said.
struct GrmtoolsReader<'a> {
    file: &'a Place,
    names: &'a TerminalNames<'a>,
    conditions: Conditions,
    regex_options: ParserBuilder,
    /// Whether there is a `%grmtools` header, whose flags may change what a pattern means.
    has_header: bool,
    /// Whether `\b` is a backspace, and not a word boundary.
    posix_escapes: bool,
    /// Whether a line that starts with `//` is a comment, and not a rule.
    allows_comments: bool,
}

impl<'a> GrmtoolsReader<'a> {
    fn new(file: &'a Place, names: &'a TerminalNames<'a>) -> Self {
        let mut regex_options = ParserBuilder::new();
        regex_options.dot_matches_new_line(true).multi_line(true).octal(true);
        Self {
            file,
            names,
            conditions: Conditions::default(),
            regex_options,
            has_header: false,
            posix_escapes: false,
            allows_comments: false,
        }
    }

    /// Reads any `%grmtools { flag, !flag, limit: 1 }`, and returns the text after it.
    fn read_header<'t>(&mut self, text: &'t str) -> Result<&'t str, Diagnostic> {
        const KEYWORD: &str = "%grmtools";
        let Some(rest) = text.strip_prefix(KEYWORD) else { return Ok(text) };
        let braced = rest.trim_start().strip_prefix('{').and_then(|it| it.split_once('}'));
        let Some((flags, rest)) = braced else {
            let error = Diagnostic::error("`%grmtools` has no flags");
            let place = self.file.of(&text[..KEYWORD.len()]);
            return Err(error.at(place).hint("put them between `{` and `}`"));
        };
        self.has_header = true;
        for flag in flags.split(',').map(str::trim) {
            self.set_flag(flag);
        }
        Ok(rest)
    }

    /// Applies one flag of the header. The limits and any unknown flags have no effect.
    fn set_flag(&mut self, flag: &str) {
        let is_on = !flag.starts_with('!');
        let options = &mut self.regex_options;
        match flag.strip_prefix('!').unwrap_or(flag).to_ascii_lowercase().as_str() {
            "case_insensitive" => _ = options.case_insensitive(is_on),
            "dot_matches_new_line" => _ = options.dot_matches_new_line(is_on),
            "multi_line" => _ = options.multi_line(is_on),
            "octal" => _ = options.octal(is_on),
            "swap_greed" => _ = options.swap_greed(is_on),
            "ignore_whitespace" => _ = options.ignore_whitespace(is_on),
            "unicode" => _ = options.unicode(is_on),
            "posix_escapes" => self.posix_escapes = is_on,
            "allow_wholeline_comments" => self.allows_comments = is_on,
            _ => {}
        }
    }

    /// Reads a line before the `%%`, which is trimmed and not empty.
    fn read_declaration(&mut self, line: &str) -> Result<(), Diagnostic> {
        let mut words = line.split_whitespace();
        let directive = words.next().expect("the line is not blank");
        if !self.conditions.try_declare(directive, words) {
            let error = Diagnostic::error("this is not a declaration").at(self.file.of(line));
            return Err(error.hint("only `%s` and `%x` come before the `%%` of a grmtools lexer"));
        }
        Ok(())
    }

    fn read_rule(&mut self, line: &str) -> Result<FileRule, Diagnostic> {
        let Some(RuleLine { pattern, transition, token }) = RuleLine::split(line) else {
            let error = Diagnostic::error("this rule names no token").at(self.file.of(line));
            return Err(error.hint("end it with a space and a name in quotes, or `;` to skip"));
        };
        let (scope, regex) = if pattern.starts_with('<') {
            self.conditions.read_scope(self.file, pattern)?
        } else {
            (Scope::Inclusive, pattern)
        };

        let mut doubt = None;
        let effect = match token {
            None | Some("") => Effect::Skip,
            Some(name) => match self.names.by_grammar_name(name) {
                Some(terminal) => Effect::Emit(terminal),
                None => {
                    doubt = Some(DoubtCause::NoSuchTerminal(name.into()));
                    Effect::Emit(TerminalId::UNKNOWN)
                }
            },
        };

        let place = self.file.of(regex);
        let (pattern, trailing) = self.read_regex(&place)?;
        let action = match transition {
            Some(transition) => {
                let exit = match effect {
                    Effect::Emit(terminal) => Instruction::Return(Expression::Token(terminal)),
                    Effect::Skip => Instruction::Skip,
                };
                Some(ActionCode::straight(
                    self.transition_code(transition)?.into_iter().chain([exit]),
                ))
            }
            None => None,
        };
        let rule = TokenRule::new(pattern, effect, Some(place));
        let token = TokenRule { scope, trailing, action, first_match: true, ..rule };
        Ok(FileRule { token, doubt })
    }

    /// Parses the regular expression at `place` into a pattern and any trailing context.
    fn read_regex(
        &mut self,
        place: &Place,
    ) -> Result<(Pattern, Option<TrailingContext>), Diagnostic> {
        // Most rules are keywords and operators, and running the regex parser on each of them
        // would be a good part of a short run.
        if !self.has_header
            && let Some(text) = literal_text(place.text())
        {
            return Ok((Pattern::literal(&text), None));
        }
        let regex = self.translate_escapes(place.text());
        let hir = parse_regex(&regex, place, &mut self.regex_options)?;
        split_assertions(&hir).map_err(|error| error.at(place.clone()))
    }

    /// The code for a change of start condition: `+A` pushes, `-A` pops, and `A` replaces the
    /// whole stack.
    fn transition_code(&self, transition: &str) -> Result<Vec<Instruction>, Diagnostic> {
        let name = transition.strip_prefix(['+', '-']).unwrap_or(transition);
        let target = Expression::condition(self.conditions.resolve(self.file.of(name))?);
        Ok(match transition.as_bytes() {
            [b'+', ..] => vec![Instruction::Push(target)],
            [b'-', ..] => vec![Instruction::Pop],
            _ => vec![Instruction::ClearStack, Instruction::Begin(target)],
        })
    }

    /// Rewrites `text` for the `regex` crate, which refuses unknown escapes. As in Lex, a backslash
    /// that means nothing else leaves the next character as it is.
    fn translate_escapes(&self, text: &str) -> String {
        let is_known_escape = |c: char| {
            ESCAPE_LETTERS.contains(c)
                || c.is_ascii_digit()
                || regex_syntax::is_escapeable_character(c)
        };
        let mut regex = String::new();
        let mut characters = text.chars();
        while let Some(c) = characters.next() {
            if c != '\\' {
                regex.push(c);
                continue;
            }
            match characters.next() {
                Some('b') if self.posix_escapes => regex.push_str(r"\x08"),
                Some(escaped) if is_known_escape(escaped) => regex.extend(['\\', escaped]),
                Some(escaped) => regex.push(escaped),
                // The regex parser reports a backslash at the end.
                None => regex.push('\\'),
            }
        }
        regex
    }
}

/// The one text that `regex` matches, if it holds only plain characters and escaped operators.
fn literal_text(regex: &str) -> Option<String> {
    let mut text = String::new();
    let mut characters = regex.chars();
    while let Some(c) = characters.next() {
        text.push(match c {
            '\\' => characters.next().filter(|&it| regex_syntax::is_meta_character(it))?,
            // These are special only in a class, or under a flag.
            '-' | '&' | '~' | '#' => c,
            _ if regex_syntax::is_meta_character(c) => return None,
            _ => c,
        });
    }
    (!text.is_empty()).then_some(text)
}

/// Converts `hir` to a pattern, and an assertion at its end, `$` or `\b`, to trailing context.
///
/// A `^` or `\b` at the start is dropped. Grmtools shows a rule only the text from the token on, so
/// such an assertion holds anyway.
fn split_assertions(hir: &Hir) -> Result<(Pattern, Option<TrailingContext>), Diagnostic> {
    let HirKind::Concat(parts) = hir.kind() else { return Ok((Pattern::from_hir(hir)?, None)) };
    let mut parts = &parts[..];
    if let Some(HirKind::Look(Look::Start | Look::StartLF | Look::WordAscii | Look::WordUnicode)) =
        parts.first().map(Hir::kind)
    {
        parts = &parts[1..];
    }
    let next_character = match parts.last().map(Hir::kind) {
        Some(HirKind::Look(Look::EndLF)) => Some(r"\n"),
        Some(HirKind::Look(Look::WordAscii | Look::WordUnicode)) => Some(r"\W"),
        _ => None,
    };
    let mut trailing = None;
    if let Some(regex) = next_character {
        parts = &parts[..parts.len() - 1];
        trailing = Some(TrailingContext { pattern: built_in_pattern(regex), or_end: true });
    }
    let pattern = Pattern::Sequence(parts.iter().map(Pattern::from_hir).collect::<Result<_, _>>()?);
    Ok((pattern, trailing))
}
