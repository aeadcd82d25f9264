//! The `%` lines of the textbook, EBNF and SYNTAX notations.

use std::ops::Range;

use crate::grammar::{Associativity, Precedence};
use crate::lexer::Pattern;
use crate::notation::settings;
use crate::notation::word::{Shape, Word, split_symbols};
use crate::text::{Diagnostic, Place, closest};

const LEVELS: [(&str, Associativity); 4] = [
    ("left", Associativity::Left),
    ("right", Associativity::Right),
    ("nonassoc", Associativity::Nonassoc),
    ("precedence", Associativity::Unspecified),
];

#[derive(Default)]
pub struct Directives {
    /// Each name that `%token` declares, with its alias.
    pub tokens: Vec<(Word, Option<String>)>,
    pub patterns: Vec<DeclaredPattern>,
    pub precedences: Vec<(Word, Precedence)>,
    pub settings: Vec<(&'static str, Place)>,
}

pub struct DeclaredPattern {
    /// `None` for `%skip`.
    pub token: Option<Word>,
    pub pattern: Pattern,
    pub place: Place,
}

/// The name of the directive that `line` starts with, known or not, and the rest of the line.
pub fn split(line: &str) -> Option<(&str, &str)> {
    let text =
        line.trim_start().strip_prefix('%').filter(|it| it.starts_with(char::is_alphabetic))?;
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '-' && c != '_');
    Some(text.split_at(end.unwrap_or(text.len())))
        .filter(|(name, _)| !matches!(*name, "empty" | "prec"))
}

/// The part of a line that is a pattern, where every character must be kept as it is.
pub fn pattern_range(line: &str) -> Option<Range<usize>> {
    split(line).filter(|(name, _)| matches!(*name, "token" | "skip"))?;
    let start = line.find('/')? + 1;
    Some(start..start + pattern_end(&line[start..])?.0)
}

/// The closing slash, and whether `i` follows it. Slashes inside need no escape.
fn pattern_end(text: &str) -> Option<(usize, bool)> {
    let mut escaped = false;
    text.char_indices().find_map(|(index, c)| {
        let is_slash = c == '/' && !escaped;
        escaped = c == '\\' && !escaped;
        let after = text.get(index + 1..).filter(|_| is_slash)?;
        let rest = after.strip_prefix('i').unwrap_or(after);
        let comment = rest.starts_with(char::is_whitespace) && opens_comment(rest.trim_start());
        (comment || rest.trim_start().trim_start_matches(';').trim_start().is_empty())
            .then_some((index, rest.len() < after.len()))
    })
}

fn opens_comment(text: &str) -> bool {
    ["//", "/*", "(*", "# "].iter().any(|mark| text.starts_with(mark))
}

/// In `%left * / //` the last word is an operator: a comment has something to say.
pub fn without_comment(value: &Place) -> Place {
    let text = value.text();
    let last_letter = text.rfind(char::is_alphabetic).unwrap_or(0);
    let comment = text[..last_letter]
        .match_indices(char::is_whitespace)
        .find(|(index, space)| opens_comment(&text[index + space.len()..]));
    value.part(0..comment.map_or(text.len(), |(index, _)| index)).trim()
}

impl Directives {
    /// The terminals that are declared.
    pub fn declared_terminals(&self) -> impl Iterator<Item = &Word> {
        let tokens = self.tokens.iter().map(|(word, _)| word);
        tokens.chain(self.precedences.iter().map(|(word, _)| word))
    }

    /// Reads `line` if it is a directive. `word` is how the notation writes a symbol.
    pub fn read(&mut self, line: &Place, word: fn(&Place) -> Word) -> Result<bool, Diagnostic> {
        let Some((name, rest)) = split(line.text()) else { return Ok(false) };
        let (directive, rest) = (line.of(name), line.of(rest));
        if name == "skip" {
            self.pattern(None, &rest.trim())?;
        } else if name == "token" {
            self.token(&directive, &rest, word)?;
        } else if let Some(&(_, associativity)) = LEVELS.iter().find(|level| level.0 == name) {
            let level = self.precedences.last().map_or(1, |(_, last)| last.level + 1);
            let symbols = symbols(&directive, &rest)?;
            let precedence = Precedence { level, associativity };
            self.precedences.extend(symbols.iter().map(|symbol| (word(symbol), precedence)));
        } else if let Some(&setting) =
            settings::NAMES.iter().find(|&&it| it == name.replace('_', "-"))
        {
            self.settings.push((setting, without_comment(&rest)));
        } else {
            return Err(unknown(&directive));
        }
        Ok(true)
    }

    fn token(
        &mut self,
        directive: &Place,
        rest: &Place,
        word: fn(&Place) -> Word,
    ) -> Result<(), Diagnostic> {
        let symbols = symbols(directive, rest)?;
        let is_name = |symbol: &Place| symbol.text().contains(char::is_alphanumeric);
        let after_name = &rest.text()[(symbols[0].span.end - rest.span.start) as usize..];
        let after_name = after_name.trim_start().trim_start_matches(['=', ':']).trim();
        if after_name.starts_with('/') && symbols.len() > 1 && is_name(&symbols[0]) {
            self.tokens.push((word(&symbols[0]), None));
            return self.pattern(Some(word(&symbols[0])), &rest.of(after_name));
        }
        let mut takes_alias = false;
        for symbol in &symbols {
            let word = word(symbol);
            if word.shape == Shape::Bare
                && is_name(symbol)
                && word.text.contains(['[', '\\', '+', '*', '|', '/'])
            {
                return Err(Diagnostic::error(format!("`{}` is not a token's name", word.text))
                    .at(symbol.clone())
                    .hint(
                        "a pattern stands between slashes, after the name: `%token num /[0-9]+/`",
                    ));
            }
            let is_quoted = word.shape == Shape::Quoted;
            match self.tokens.last_mut() {
                Some((_, alias)) if takes_alias && is_quoted => *alias = Some(word.text),
                _ => self.tokens.push((word, None)),
            }
            takes_alias = !is_quoted && is_name(symbol);
        }
        Ok(())
    }

    fn pattern(&mut self, token: Option<Word>, written: &Place) -> Result<(), Diagnostic> {
        let Some((end, ignore_case)) = written.text().strip_prefix('/').and_then(pattern_end)
        else {
            let example = if token.is_some() { "%token num /[0-9]+/" } else { "%skip /#.*/" };
            return Err(Diagnostic::error("expected a pattern between slashes")
                .at(written.clone())
                .hint(format!("write it like `{example}`; a final `i` ignores case")));
        };
        let place = written.part(1..1 + end);
        let pattern = Pattern::from_regex(&place, ignore_case)?;
        self.patterns.push(DeclaredPattern { token, pattern, place });
        Ok(())
    }
}

fn symbols(directive: &Place, rest: &Place) -> Result<Vec<Place>, Diagnostic> {
    let mut symbols = split_symbols(&without_comment(rest));
    // In `%left +, -` the commas only part the symbols.
    if let Some((_, others)) = symbols.split_last_mut()
        && others.iter().all(|symbol| symbol.text().len() > 1 && symbol.text().ends_with(','))
    {
        others.iter_mut().for_each(|symbol| symbol.span.end -= 1);
    }
    if symbols.is_empty() {
        return Err(Diagnostic::error(format!("`%{}` names no terminal", directive.text()))
            .at(directive.clone())
            .hint("list its terminals on the same line"));
    }
    Ok(symbols)
}

fn unknown(directive: &Place) -> Diagnostic {
    let levels = LEVELS.iter().map(|level| level.0);
    let names: Vec<&str> =
        ["token", "skip"].into_iter().chain(levels).chain(settings::NAMES).collect();
    let hint = match closest(directive.text(), names.iter().copied()) {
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
