//! The warnings about token definitions: doubtful rules, terminals without a rule, empty matches.

use super::file::LexerFile;
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::TokenRule;
use crate::notation::parsed::{LexerGaps, ReaderMessages};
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

const DOUBT_HINT: &str =
    "`parse` says where this bears on an input; `--token NAME=REGEX` says what a terminal matches";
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

/// The terminals that the lexer file never gives, in ascending order, and the words that have been
/// guessed for some of them.
pub struct Gaps<'a> {
    pub missing: &'a [TerminalId],
    pub keywords: &'a [String],
}

/// A doubt, ready to be put into a warning.
struct DescribedDoubt<'a> {
    place: &'a Place,
    /// What the code does and what may come of it, as a phrase to follow "it".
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
        let message = format!("`{}` is not followed: it {}", self.excerpt(), self.description);
        Diagnostic::warning(message).at(self.place.clone()).hint(DOUBT_HINT)
    }
}

/// Adds the warnings about the code of `file` that is not followed, and about its `gaps`.
pub fn add_unfollowed(
    file: &LexerFile,
    gaps: Gaps,
    names: &TerminalNames,
    messages: &mut ReaderMessages,
) {
    let doubts = described_doubts(file, names);
    let mut facts = Vec::new();
    if !doubts.is_empty() {
        facts.push(format!("C code that is not followed in {}", count(doubts.len(), "place")));
    }
    if !gaps.missing.is_empty() {
        facts.push(format!("no rule for {}", list_terminals(gaps.missing, names)));
    }
    let mut warnings = if doubts.len() <= MAX_SEPARATE_WARNINGS {
        doubts.iter().map(DescribedDoubt::warning).collect()
    } else {
        vec![combined_warning(&doubts)]
    };
    warnings.extend(missing_terminals(file, gaps, names));
    if file.is_compiled && !facts.is_empty() {
        let summary = format!("the lexer has {}", facts.join(", and "));
        messages.lexer_gaps = Some(LexerGaps { summary, warning_count: warnings.len() });
    }
    messages.warnings.extend(warnings);
}

/// The doubts about the code of `file`, in the order of the file.
fn described_doubts<'a>(file: &'a LexerFile, names: &TerminalNames) -> Vec<DescribedDoubt<'a>> {
    let mut doubts = Vec::new();
    for rule in file.rules.iter().filter(|rule| file.can_reach(&rule.token.scope)) {
        if let (Some(cause), Some(place)) = (&rule.doubt, &rule.token.place) {
            let mut description = cause.describe();
            let terminals = rule.terminals(names);
            if !terminals.is_empty() {
                description += &format!("; its text may be {}", list_terminals(&terminals, names));
            }
            doubts.push(DescribedDoubt { place, description });
        }
    }
    for (cause, place) in &file.other_doubts {
        doubts.push(DescribedDoubt { place, description: cause.describe() });
    }
    doubts.sort_by_key(|doubt| doubt.place.span.start);
    doubts
}

/// One warning for many `doubts`, with a note for each that it lists.
fn combined_warning(doubts: &[DescribedDoubt]) -> Diagnostic {
    let (listed, unlisted) = doubts.split_at(doubts.len().min(MAX_LISTED_RULES));
    let mut lines: Vec<String> = listed.iter().map(|doubt| doubt.line().to_string()).collect();
    if !unlisted.is_empty() {
        lines.push(format!("{} more", unlisted.len()));
    }
    let rules = count(doubts.len(), "rule");
    let message = format!("{rules} are not followed, on lines {}", series(&lines, "and"));
    let mut warning = Diagnostic::warning(message).at(doubts[0].place.clone()).hint(DOUBT_HINT);
    for doubt in listed {
        let note = format!("line {}: `{}` {}", doubt.line(), doubt.excerpt(), doubt.description);
        warning = warning.note(note);
    }
    warning
}

/// The warning for the terminals that the lexer file never gives.
fn missing_terminals(
    file: &LexerFile,
    Gaps { missing, keywords }: Gaps,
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
    let hint = "in the input, write such a terminal's name, or add `--token NAME=REGEX`";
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
