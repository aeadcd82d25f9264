//! Reads the `%` lines of the textbook, EBNF and SYNTAX notations.
//!
//! ```text
//! %token num /[0-9]+/         a terminal with a pattern
//! %token LE "<=" GE           terminals, each with an optional alias
//! %skip /#.*/                 text to drop between tokens
//! %left + -                   a precedence level; later lines bind tighter
//! %method slr                 a setting, whose value `settings` reads later
//! ```

use std::ops::Range;

use crate::grammar::{Associativity, Precedence};
use crate::lexer::Pattern;
use crate::notation::settings;
use crate::notation::word::{Shape, Word, split_symbols};
use crate::text::{Diagnostic, Place, closest_spelling};

const PRECEDENCE_DIRECTIVES: [(&str, Associativity); 4] = [
    ("left", Associativity::Left),
    ("right", Associativity::Right),
    ("nonassoc", Associativity::Nonassoc),
    ("precedence", Associativity::Unspecified),
];

/// What a file's directives declare. Each list is in file order.
#[derive(Default)]
pub struct Directives {
    /// Each terminal that `%token` declares, with its alias.
    pub tokens: Vec<(Word, Option<String>)>,
    pub patterns: Vec<DeclaredPattern>,
    pub precedences: Vec<(Word, Precedence)>,
    /// The name and the value of each directive that gives a setting.
    pub settings: Vec<(&'static str, Place)>,
}

/// The pattern of a `%token` or a `%skip`.
pub struct DeclaredPattern {
    /// The terminal that the pattern defines, or `None` for `%skip`.
    pub token: Option<Word>,
    pub pattern: Pattern,
    /// The pattern's text, without its slashes.
    pub place: Place,
}

/// Reads one symbol as a notation writes it.
type WordReader = fn(&Place) -> Word;

impl Directives {
    /// The terminals that `%token` and the precedence directives name.
    pub fn declared_terminals(&self) -> impl Iterator<Item = &Word> {
        let tokens = self.tokens.iter().map(|(word, _)| word);
        tokens.chain(self.precedences.iter().map(|(word, _)| word))
    }

    /// Reads `line` if it is a directive, and returns whether it is one.
    pub fn read(&mut self, line: &Place, read_word: WordReader) -> Result<bool, Diagnostic> {
        let Some((name, arguments)) = split_name(line.text()) else { return Ok(false) };
        let directive = line.of(name);
        let arguments = line.of(arguments);
        if name == "skip" {
            self.read_pattern(None, &arguments.trim())?;
        } else if name == "token" {
            self.read_tokens(&directive, &arguments, read_word)?;
        } else if let Some(associativity) = associativity_named(name) {
            let level = self.precedences.last().map_or(1, |(_, last)| last.level + 1);
            for symbol in symbol_list(&directive, &arguments)? {
                self.precedences.push((read_word(&symbol), Precedence { level, associativity }));
            }
        } else if let Some(setting) = setting_named(name) {
            self.settings.push((setting, without_comment(&arguments)));
        } else {
            return Err(unknown_directive(&directive));
        }
        Ok(true)
    }

    /// Reads the arguments of `%token`: one name and its pattern, or a list of terminals.
    fn read_tokens(
        &mut self,
        directive: &Place,
        arguments: &Place,
        read_word: WordReader,
    ) -> Result<(), Diagnostic> {
        let symbols = symbol_list(directive, arguments)?;
        let is_name = |symbol: &Place| symbol.text().contains(char::is_alphanumeric);

        // A pattern follows a name, perhaps after `=` or `:`. In `%token * /`, `/` is a terminal.
        let first = &symbols[0];
        let after_first = &arguments.text()[(first.span.end - arguments.span.start) as usize..];
        let after_first = after_first.trim_start().trim_start_matches(['=', ':']).trim();
        if symbols.len() > 1 && is_name(first) && after_first.starts_with('/') {
            let token = read_word(first);
            self.tokens.push((token.clone(), None));
            return self.read_pattern(Some(token), &arguments.of(after_first));
        }

        // In a list, a quoted text that directly follows a name is that name's alias.
        let mut follows_name = false;
        for symbol in &symbols {
            let word = read_word(symbol);
            let looks_like_pattern = word.shape == Shape::Bare
                && is_name(symbol)
                && word.text.contains(['[', '\\', '+', '*', '|', '/']);
            if looks_like_pattern {
                let hint =
                    "a pattern stands between slashes, after the name: `%token num /[0-9]+/`";
                let error = Diagnostic::error(format!("`{}` is not a token's name", word.text));
                return Err(error.at(symbol.clone()).hint(hint));
            }
            let is_quoted = word.shape == Shape::Quoted;
            match self.tokens.last_mut() {
                Some((_, alias)) if follows_name && is_quoted => *alias = Some(word.text),
                _ => self.tokens.push((word, None)),
            }
            follows_name = !is_quoted && is_name(symbol);
        }
        Ok(())
    }

    /// Reads `/regex/` or `/regex/i` as the pattern of `token`, or of `%skip` if that is `None`.
    fn read_pattern(&mut self, token: Option<Word>, written: &Place) -> Result<(), Diagnostic> {
        let Some(end) = written.text().strip_prefix('/').and_then(pattern_end) else {
            let example = if token.is_some() { "%token num /[0-9]+/" } else { "%skip /#.*/" };
            return Err(Diagnostic::error("expected a pattern between slashes")
                .at(written.clone())
                .hint(format!("write it like `{example}`; a final `i` ignores case")));
        };
        let place = written.part(1..1 + end.offset);
        let pattern = Pattern::from_regex(&place, end.ignores_case)?;
        self.patterns.push(DeclaredPattern { token, pattern, place });
        Ok(())
    }
}

/// Splits a directive line into the directive's name, known or not, and the rest. Returns `None`
/// for any other line. `%empty` and `%prec` belong to rules, so they start no directive.
pub fn split_name(line: &str) -> Option<(&str, &str)> {
    let text = line.trim_start().strip_prefix('%')?;
    if !text.starts_with(char::is_alphabetic) {
        return None;
    }
    let name_end = text.find(|c: char| !c.is_alphanumeric() && c != '-' && c != '_');
    match text.split_at(name_end.unwrap_or(text.len())) {
        ("empty" | "prec", _) => None,
        parts => Some(parts),
    }
}

fn associativity_named(name: &str) -> Option<Associativity> {
    let found = PRECEDENCE_DIRECTIVES.into_iter().find(|&(directive, _)| directive == name);
    found.map(|(_, associativity)| associativity)
}

/// The setting that a directive gives. As in Bison, `_` may stand for `-`.
fn setting_named(name: &str) -> Option<&'static str> {
    let name = name.replace('_', "-");
    settings::NAMES.into_iter().find(|&setting| setting == name)
}

/// The bytes between the slashes of a `%token` or `%skip` line, if it has a pattern.
pub fn pattern_range(line: &str) -> Option<Range<usize>> {
    let ("token" | "skip", _) = split_name(line)? else { return None };
    let start = line.find('/')? + 1;
    Some(start..start + pattern_end(&line[start..])?.offset)
}

/// The closing slash of a pattern.
struct PatternEnd {
    offset: usize,
    /// Whether an `i` follows the slash.
    ignores_case: bool,
}

/// Finds the closing slash in `text`, the rest of a line after an opening slash. That is the first
/// unescaped slash with at most an `i` and then a `;` or a comment after it, so a slash inside the
/// pattern needs no escape.
fn pattern_end(text: &str) -> Option<PatternEnd> {
    let mut is_escaped = false;
    for (offset, c) in text.char_indices() {
        if c == '/' && !is_escaped {
            let after_slash = &text[offset + 1..];
            let rest = after_slash.strip_prefix('i').unwrap_or(after_slash);
            let is_before_comment =
                rest.starts_with(char::is_whitespace) && starts_comment(rest.trim_start());
            let ends_line = rest.trim_start().trim_start_matches(';').trim_start().is_empty();
            if is_before_comment || ends_line {
                return Some(PatternEnd { offset, ignores_case: after_slash.starts_with('i') });
            }
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

fn starts_comment(text: &str) -> bool {
    ["//", "/*", "(*", "# "].iter().any(|marker| text.starts_with(marker))
}

/// The arguments of a directive, trimmed and without a final comment. A comment must contain a
/// letter, so the last word of `%left * / //` is an operator.
pub fn without_comment(arguments: &Place) -> Place {
    let text = arguments.text();
    let last_letter = text.rfind(char::is_alphabetic).unwrap_or(0);
    let space_before_comment = text[..last_letter]
        .match_indices(char::is_whitespace)
        .find(|(offset, space)| starts_comment(&text[offset + space.len()..]));
    let end = space_before_comment.map_or(text.len(), |(offset, _)| offset);
    arguments.part(0..end).trim()
}

/// The symbols that a directive lists. It is an error if there are none.
fn symbol_list(directive: &Place, arguments: &Place) -> Result<Vec<Place>, Diagnostic> {
    let mut symbols = split_symbols(&without_comment(arguments));
    let Some((_, all_but_last)) = symbols.split_last_mut() else {
        return Err(Diagnostic::error(format!("`%{}` names no terminal", directive.text()))
            .at(directive.clone())
            .hint("list its terminals on the same line"));
    };
    // In `%left +, -` the commas only separate the symbols.
    let ends_with_comma = |symbol: &Place| symbol.text().len() > 1 && symbol.text().ends_with(',');
    if all_but_last.iter().all(ends_with_comma) {
        for symbol in all_but_last {
            symbol.span.end -= 1;
        }
    }
    Ok(symbols)
}

fn unknown_directive(directive: &Place) -> Diagnostic {
    let mut names = vec!["token", "skip"];
    names.extend(PRECEDENCE_DIRECTIVES.map(|(name, _)| name));
    names.extend(settings::NAMES);
    let hint = match closest_spelling(directive.text(), names.iter().copied()) {
        Some(name) => format!("did you mean `%{name}`?"),
        None => format!(
            "the directives are %{}; a Yacc file needs `%%` before its rules",
            names.join(", %")
        ),
    };
    Diagnostic::error(format!("unknown directive `%{}`", directive.text()))
        .at(directive.clone())
        .hint(hint)
}
