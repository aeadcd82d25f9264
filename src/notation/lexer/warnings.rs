//! The warnings about token definitions: doubtful rules, terminals without a rule, empty matches.

use super::doubt::DoubtCause;
use super::file::{FileRule, LexerFile};
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::{Effect, TokenRule};
use crate::text::display::{clip, count, series};
use crate::text::{Diagnostic, Place};

/// Up to this many doubtful rules get a warning each. More than that share one warning.
const MAX_SEPARATE_WARNINGS: usize = 3;
/// How many rules a warning lists before it only counts the rest.
const MAX_LISTED_RULES: usize = 30;
/// How many names a warning lists before it only counts the rest.
const MAX_LISTED_NAMES: usize = 6;
/// How many columns of a rule's pattern a warning quotes.
const MAX_EXCERPT_WIDTH: usize = 40;

const TOKEN_HINT: &str = "to say what a terminal matches, add `--token NAME=REGEX`";
pub const START_HINT: &str = "to say where scanning starts, add `--start-condition NAME`";

/// The warning for a rule of the user's whose pattern matches the empty text.
pub fn empty_match(rule: &TokenRule) -> Option<Diagnostic> {
    if !rule.pattern.matches_empty() {
        return None;
    }
    let warning = Diagnostic::warning("this pattern also matches the empty text");
    Some(
        warning.at(rule.place.clone()?).hint("a token is never empty; `+` in place of `*` says so"),
    )
}

/// A doubt, ready to be put into a warning.
struct DescribedDoubt<'a> {
    place: &'a Place,
    cause: &'a DoubtCause,
    /// What the code does and what is done instead, as a phrase to follow "it".
    description: String,
}

impl DescribedDoubt<'_> {
    fn line(&self) -> usize {
        self.place.source.line(self.place.span.start)
    }

    /// The start of the doubtful rule or code.
    fn excerpt(&self) -> String {
        let first_line = self.place.text().lines().next().unwrap_or_default();
        clip(first_line, MAX_EXCERPT_WIDTH, "...")
    }

    fn warning(&self) -> Diagnostic {
        let message = format!("`{}` is not understood: it {}", self.excerpt(), self.description);
        let hint = if *self.cause == DoubtCause::SwitchesAtEntry { START_HINT } else { TOKEN_HINT };
        Diagnostic::warning(message).at(self.place.clone()).hint(hint)
    }
}

/// The warnings for the code of `file` that is not understood, in the order of the file.
pub fn doubts(file: &LexerFile, names: &TerminalNames) -> Vec<Diagnostic> {
    let mut doubts = Vec::new();
    for rule in &file.rules {
        // A rule that the scanner never reaches cannot be wrong, unless it was disabled by a guess.
        if let (Some(doubt), Some(place)) = (&rule.doubt, &rule.token.place)
            && (rule.is_disabled() || file.can_reach(&rule.token.scope))
        {
            let cause = &doubt.cause;
            let description =
                format!("{}; {}", cause.describe(), describe_guess(rule, cause, names));
            doubts.push(DescribedDoubt { place, cause, description });
        }
    }
    for (cause, place) in &file.other_doubts {
        doubts.push(DescribedDoubt { place, cause, description: cause.describe() });
    }
    doubts.sort_by_key(|doubt| doubt.place.span.start);

    if doubts.len() <= MAX_SEPARATE_WARNINGS {
        doubts.iter().map(DescribedDoubt::warning).collect()
    } else {
        vec![combined_warning(&doubts)]
    }
}

/// One warning for many `doubts`, with a note for each that it lists.
fn combined_warning(doubts: &[DescribedDoubt]) -> Diagnostic {
    let (listed, unlisted) = doubts.split_at(doubts.len().min(MAX_LISTED_RULES));
    let mut lines: Vec<String> = listed.iter().map(|doubt| doubt.line().to_string()).collect();
    if !unlisted.is_empty() {
        lines.push(format!("{} more", unlisted.len()));
    }
    let rules = count(doubts.len(), "rule");
    let message = format!("{rules} are not understood, on lines {}", series(&lines, "and"));
    let mut warning = Diagnostic::warning(message).at(doubts[0].place.clone()).hint(TOKEN_HINT);
    for doubt in listed {
        let note = format!("line {}: `{}` {}", doubt.line(), doubt.excerpt(), doubt.description);
        warning = warning.note(note);
    }
    warning
}

/// Says what the lexer does with the text that a doubtful rule matches.
fn describe_guess(rule: &FileRule, cause: &DoubtCause, names: &TerminalNames) -> String {
    let terminals = rule.terminals(names);
    let listed = list_terminals(&terminals, names);
    match (cause, rule.token.effect) {
        (DoubtCause::ReadsComment, _) => "it is taken to skip a comment as in C".to_owned(),
        (DoubtCause::ReadsString, _) => {
            format!("it is taken to read a string as in C, as {listed}")
        }
        _ if rule.is_disabled() => "it is left out".to_owned(),
        _ if !terminals.is_empty() => format!("its text is read as {listed}"),
        (_, Effect::Emit(TerminalId::END)) => "its text ends the input".to_owned(),
        (_, Effect::Emit(_)) => "its text is an unknown token".to_owned(),
        (_, Effect::Skip) => "its text is skipped".to_owned(),
    }
}

/// The warning for the `missing` terminals, in ascending order, which the lexer file never gives.
/// `keywords` are the words that have been guessed for some of them.
pub fn missing_terminals(
    file: &LexerFile,
    missing: &[TerminalId],
    keywords: &[String],
    names: &TerminalNames,
) -> Option<Diagnostic> {
    let first = *missing.first()?;
    // A rule that gives a missing terminal must be in a condition that is never entered.
    let mut given = file.rules.iter().flat_map(|rule| rule.terminals(names));
    let has_unreachable_rule = given.any(|terminal| missing.binary_search(&terminal).is_ok());
    let rule = if has_unreachable_rule { "rule in force" } else { "rule" };
    let mut message = format!("the lexer has no {rule} for {}", list_terminals(missing, names));
    if !keywords.is_empty() {
        let words = list_names(keywords.iter().map(String::as_str), "and");
        message += &format!(", so {words} are read as keywords, in any case");
    }
    let place = names.parsed.grammar.place(names.parsed.written_terminal(first).span);
    let hint = "in the input, write such a terminal's name or alias, or add `--token NAME=REGEX`";
    Some(Diagnostic::warning(message).at(place).hint(hint))
}

fn list_terminals(terminals: &[TerminalId], names: &TerminalNames) -> String {
    list_names(terminals.iter().map(|&it| names.parsed.grammar.terminal_name(it)), "or")
}

/// Lists `names` in backquotes. A long list is cut short, and ends as in "or 5 others".
pub fn list_names<'a>(names: impl Iterator<Item = &'a str>, conjunction: &str) -> String {
    let quoted: Vec<String> = names.map(|name| format!("`{name}`")).collect();
    if quoted.len() <= MAX_LISTED_NAMES {
        return series(&quoted, conjunction);
    }
    let (shown, others) = quoted.split_at(MAX_LISTED_NAMES - 2);
    format!("{} {conjunction} {}", shown.join(", "), count(others.len(), "other"))
}
