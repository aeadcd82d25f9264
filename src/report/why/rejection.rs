//! Why a token was rejected, in words.

use super::builder::capitalised;
use super::lost;
use crate::engine::{Position, SyntaxError, Timeline};
use crate::explain::lost::Membership;
use crate::explain::rejection::{
    Completion, Construct, MAX_COMPLETION, Misreading, MisreadingKind, Reach, Rejection, Want,
    is_bracket,
};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::lexer::Token;
use crate::report::{Answer, Glyphs, Names, Narrator, Paragraph, Wording};
use crate::table::Item;
use crate::text::display::{count, fill, pad, thousands, visible, width};

/// What the text lists: constructs, rules that want a token, and tokens of a completion.
const OPEN_SHOWN: usize = 8;
const WANTS_SHOWN: usize = 10;
const COMPLETION_SHOWN: usize = 24;
/// With more rules than this, those that have read the same share a row.
const WANTS_APART: usize = 6;
/// The columns for the tokens that one rule wants, and for an item.
const TOKEN_COLUMNS: usize = 26;
const ITEM_COLUMNS: usize = 64;

// SHIM
pub fn answer(
    timeline: &Timeline,
    error: usize,
    membership: &Membership,
    glyphs: &'static Glyphs,
) -> Answer {
    let rejection = crate::explain::rejection::Explainer::new(timeline).explain(error);
    rejection_answer(timeline, error, &rejection, membership, glyphs)
}

/// Puts an explanation in words: its cause first, if there is one beyond the input itself.
pub fn rejection_answer(
    timeline: &Timeline,
    index: usize,
    rejection: &Rejection,
    membership: &Membership,
    glyphs: &'static Glyphs,
) -> Answer {
    let (wording, error) = (Narrator::new(timeline, glyphs).wording, &timeline.errors()[index]);
    let mut teller = Teller { wording, names: wording.names, error, paragraphs: Vec::new() };
    if let Membership::Lost(lost) = membership {
        teller.heading("The input is not at fault");
        teller.sentence(&lost::headline(timeline.parser(), wording, lost));
        teller.paragraphs.extend(lost::paragraphs(timeline.parser(), wording, lost));
    }
    if let Some(looping) = wording.looping(error) {
        teller.heading("A loop");
        teller.sentence(&format!("a conflict is settled so that the parser would {looping}"));
    }
    teller.lexer(rejection.misreading.as_ref());
    teller.open(rejection);
    teller.expected(&rejection.expected);
    teller.completion(&rejection.completion);
    // The verdict is on the whole input, and without a conflict it goes without saying.
    if index == 0 && !timeline.table().conflicts().is_empty() {
        let verdict = match membership {
            Membership::Lost(_) => None,
            Membership::NotASentence => Some("no other choice at a conflict accepts these tokens"),
            Membership::Unknown => Some(lost::UNKNOWN),
        };
        if let Some(verdict) = verdict {
            teller.heading("Is a conflict to blame?");
            teller.sentence(verdict);
        }
    }
    let (found, place) = (wording.token(error.position), teller.place(error.position));
    Answer { title: format!("Why {found} is rejected at {place}"), paragraphs: teller.paragraphs }
}

struct Teller<'a> {
    wording: Wording<'a>,
    names: Names<'a>,
    error: &'a SyntaxError,
    paragraphs: Vec<Paragraph>,
}

impl Teller<'_> {
    fn heading(&mut self, text: &str) {
        self.paragraphs.push(Paragraph::Heading(text.to_owned()));
    }

    /// `text` must start with a word of ours.
    fn sentence(&mut self, text: &str) {
        self.paragraphs.push(Paragraph::Text(capitalised(text) + "."));
    }

    fn rows<const N: usize>(&mut self, rows: &[[String; N]]) {
        let widths: [usize; N] = std::array::from_fn(|column| {
            rows.iter().map(|row| width(&row[column])).max().unwrap_or(0)
        });
        for row in rows {
            let cells = row.iter().zip(widths).filter(|&(_, columns)| columns > 0);
            let line: Vec<String> = cells.map(|(cell, columns)| pad(cell, columns)).collect();
            self.paragraphs.push(Paragraph::Line(line.join("  ").trim_end().to_owned()));
        }
    }

    fn line_column(&self, position: Position) -> (usize, usize) {
        let tape = self.wording.tape;
        tape.input.source.line_column(tape.token(position).span.start)
    }

    fn place(&self, position: Position) -> String {
        let (line, column) = self.line_column(position);
        format!("line {line}, column {column}")
    }

    /// An item, without the far ends of a long rule; or only as far as its dot.
    fn item(&self, item: Item, to_dot: bool) -> String {
        let (names, glyphs) = (self.names, self.names.glyphs);
        let rule = &names.grammar.rules[item.rule];
        let (read, rest) = rule.rhs.split_at(item.dot as usize);
        let gap = |is_cut: bool| if is_cut { glyphs.ellipsis } else { "" };
        let within = |reach: usize| {
            let before = &read[read.len().saturating_sub(reach)..];
            let after = &rest[..if to_dot { 0 } else { rest.len().min(reach) }];
            let parts = [
                &*names.nonterminal(rule.lhs),
                glyphs.arrow,
                gap(before.len() < read.len()),
                &names.symbols(before),
                glyphs.dot,
                &names.symbols(after),
                gap(after.len() < rest.len()),
            ];
            parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
        };
        let longest = rule.rhs.len().min(ITEM_COLUMNS / 2);
        let fitting = (2..=longest).rev().map(within).find(|text| width(text) <= ITEM_COLUMNS);
        fitting.unwrap_or_else(|| within(1))
    }

    /// A terminal in a list: as it is written.
    fn word(&self, terminal: TerminalId) -> String {
        match terminal {
            TerminalId::END => "end of input".to_owned(),
            _ => visible(self.wording.language.written(terminal)).into_owned(),
        }
    }

    fn lexer(&mut self, misreading: Option<&Misreading>) {
        let wording = self.wording;
        let Some(Misreading { kind, culprit, tokens, reach }) = misreading else {
            if wording.tape.terminal(self.error.position) == TerminalId::UNKNOWN {
                let text = wording.short_token(self.error.position);
                self.heading("The lexer is the cause");
                let written = wording.tape.text(self.error.position);
                self.sentence(&match wording.language.lexer.matches(written) {
                    true => format!(
                        "the rule that matches {text} gives none of the grammar's terminals"
                    ),
                    false => format!("no pattern matches {text}, so no rule can take it"),
                });
            } else if let Some(unclosed) = wording.unclosed(self.error) {
                self.heading("The lexer may be the cause");
                self.sentence(&unclosed);
            }
            return;
        };
        let (found, other) = (wording.tape.terminal(*culprit), tokens[0].terminal);
        let is_spelt = |terminal: TerminalId| wording.language.tokens.spellings[terminal].is_some();
        let text = format!("{} at {}", wording.short_token(*culprit), self.place(*culprit));
        let (found_name, other_name) = (self.names.terminal(found), wording.terminal(other));
        let cause = match kind {
            MisreadingKind::Joined => format!("the longest match makes one token of {text}"),
            MisreadingKind::Case if found == TerminalId::UNKNOWN => {
                format!("the unknown text {text} differs from {other_name} only in case")
            }
            MisreadingKind::Case => {
                format!(
                    "the word {text} is read as {found_name}, but differs from {other_name} only in case"
                )
            }
            MisreadingKind::Shadowed if is_spelt(found) && !is_spelt(other) => {
                format!(
                    "the word {text} is reserved: it matches {other_name} too, but the keyword wins"
                )
            }
            MisreadingKind::Shadowed => format!(
                "the text {text} matches both {found_name} and {}, and the rule for {found_name} comes first",
                self.names.terminal(other)
            ),
        };
        let piece = |token: &Token| self.names.quoted(wording.tape.input.source.slice(token.span));
        let reading = match kind {
            MisreadingKind::Joined => tokens.iter().map(piece).collect::<Vec<_>>().join(" "),
            MisreadingKind::Case | MisreadingKind::Shadowed => other_name,
        };
        let outcome = match *reach {
            Reach::Accepted => "the rest of the input is accepted".to_owned(),
            Reach::Token(position) => format!("the parse goes on to {}", self.place(position)),
        };
        // A keyword with something missing after it often passes for a name.
        let is_doubtful = *kind == MisreadingKind::Shadowed && is_spelt(found);
        self.heading(if is_doubtful {
            "The lexer may be the cause"
        } else {
            "The lexer is the cause"
        });
        self.sentence(&format!("{cause}. Read as {reading}, {outcome}"));
    }

    fn open(&mut self, Rejection { open, open_count, .. }: &Rejection) {
        if open.is_empty() {
            return;
        }
        self.heading("Still open, innermost first");
        // Farther out than the innermost construct, only a bracket is likely to have been forgotten.
        let index = open.iter().position(|it| matches!(it.needs, Some(Symbol::Terminal(_))));
        if let Some(index) = index
            && let Construct { opener: Some(opener), needs: Some(Symbol::Terminal(needs)), .. } =
                open[index]
            && (index == 0 || is_bracket(self.wording.text(opener)))
        {
            let (token, place) = (self.wording.short_token(opener), self.place(opener));
            let needs = self.wording.terminal(needs);
            self.sentence(&format!("the {token} at {place} is still open: it needs {needs}"));
        }
        let shown = if *open_count > OPEN_SHOWN + 1 { OPEN_SHOWN } else { *open_count };
        let row = |construct: &Construct| {
            let (line, column) = self.line_column(construct.start);
            let first = self.names.excerpt(self.wording.text(construct.start), 12);
            [format!("{line}:{column}"), first, self.item(construct.item, false)]
        };
        self.rows(&open[..shown].iter().map(row).collect::<Vec<_>>());
        if shown < *open_count {
            let more = thousands(open_count - shown);
            self.paragraphs.push(Paragraph::Line(format!("and {more} more around these")));
        }
    }

    /// At most `limit` lines of terminals, the last of which counts those left out.
    fn listed(&self, terminals: &[TerminalId], limit: usize) -> Vec<String> {
        let lines = |shown: usize| {
            let mut words: Vec<String> =
                terminals[..shown].iter().map(|&it| self.word(it)).collect();
            let left = terminals.len() - shown;
            words.extend((left > 0).then(|| format!("(+{} more)", thousands(left))));
            fill(words.iter().map(String::as_str), " ", TOKEN_COLUMNS)
        };
        let most = terminals.len().min(limit * TOKEN_COLUMNS / 2);
        (2..=most).rev().map(lines).find(|it| it.len() <= limit).unwrap_or_else(|| lines(1))
    }

    fn expected(&mut self, wants: &[Want]) {
        let total = self.error.expected.count_ones(..);
        if total == 0 {
            self.heading("Expected");
            return self.sentence("no token can come here");
        }
        self.heading(&format!("Expected: {}, by rule", count(total, "token")));
        let grammar = self.names.grammar;
        let read = |Item { rule, dot }| {
            (grammar.rules[rule].lhs, &grammar.rules[rule].rhs[..dot as usize])
        };
        let mut groups: Vec<(Item, bool, Vec<TerminalId>)> = Vec::new();
        let mut others = Vec::new();
        for want in wants {
            let terminals = want.tokens.iter().map(|&(terminal, _)| terminal);
            match groups.iter().position(|it| read(it.0) == read(want.item)) {
                Some(index) if wants.len() > WANTS_APART => {
                    groups[index].1 = true;
                    groups[index].2.extend(terminals);
                }
                _ if groups.len() == WANTS_SHOWN => others.extend(terminals),
                _ => groups.push((want.item, false, terminals.collect())),
            }
        }
        let reason = |item: Item, to_dot| match (item.rule, self.names.symbol(grammar.start())) {
            (RuleId::START, start) if item.dot == 0 => format!("to begin {start}"),
            (RuleId::START, start) => format!("after a whole {start}"),
            _ => self.item(item, to_dot),
        };
        let height = (WANTS_SHOWN / groups.len().max(1)).clamp(1, 4);
        let told = groups.iter().map(|(item, to_dot, it)| (it, reason(*item, *to_dot), height));
        let rest = (!others.is_empty()).then(|| (&others, "by other rules".to_owned(), 3));
        let mut rows = Vec::new();
        for (terminals, mut reason, height) in told.chain(rest) {
            let lines = self.listed(terminals, height).into_iter();
            rows.extend(lines.map(|line| [line, std::mem::take(&mut reason)]));
        }
        self.rows(&rows);
    }

    fn completion(&mut self, completion: &Completion) {
        self.heading("A shortest way to finish");
        let string = match completion {
            Completion::Found(string) if !string.is_empty() => string,
            Completion::Found(_) => return self.sentence("the input could end here"),
            Completion::Impossible => {
                return self.sentence("there is none: from here on the table accepts nothing");
            }
            Completion::TooLong => {
                return self
                    .sentence(&format!("any takes over {} tokens", thousands(MAX_COMPLETION)));
            }
            Completion::Unknown => {
                return self
                    .sentence("the search found none that the table accepts, within its bound");
            }
        };
        let shown = &string[..string.len().min(COMPLETION_SHOWN)];
        let mut words: Vec<String> = shown.iter().map(|&it| self.word(it)).collect();
        if shown.len() < string.len() {
            words.push(format!(
                "{} ({})",
                self.names.glyphs.ellipsis,
                count(string.len(), "token")
            ));
        }
        let lines = fill(words.iter().map(String::as_str), " ", 70);
        self.paragraphs.extend(lines.into_iter().map(Paragraph::Line));
    }
}
