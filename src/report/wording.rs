//! The tokens of one parse, and the corrections made to them, in words.

use super::lexer::LexicalWording;
use super::{Glyphs, Names};
use crate::engine::{Change, Correction, FoundBy, Language, Machine, Origin, Position, Tape};
use crate::grammar::TerminalId;
use crate::repair::ranked::EditKind;
use crate::text::display::{count, series};

/// Of the tokens that a new scan finds, more than this many are only counted.
const MAX_NAMED_TOKENS: usize = 3;

/// Describes the tokens, errors and repairs of one parse. The methods for errors are in `errors`,
/// and those that write tokens into the source are in `splice`.
#[derive(Clone, Copy)]
pub struct ParseWording<'a> {
    pub names: Names<'a>,
    pub language: &'a Language,
    pub tape: &'a Tape,
    pub is_top_down: bool,
}

impl<'a> ParseWording<'a> {
    pub fn of(machine: &'a Machine, glyphs: &'static Glyphs) -> Self {
        let names = Names { grammar: machine.parser.grammar(), glyphs };
        Self {
            names,
            language: &machine.parser.language,
            tape: &machine.tape,
            is_top_down: machine.parser.table.is_top_down(),
        }
    }

    /// The line on which a token starts.
    pub fn line(&self, position: Position) -> usize {
        self.line_column(position).0
    }

    /// The line and the column at which a token starts.
    pub fn line_column(&self, position: Position) -> (usize, usize) {
        let input = &self.tape.input;
        let in_source = || input.source.line_column(self.tape.token(position).span.start);
        input.traced_location(position.index()).unwrap_or_else(in_source)
    }

    /// The wording for the lexical errors of the same input.
    pub fn lexical(&self) -> LexicalWording<'a> {
        LexicalWording::new(self.language, &self.tape.input, self.names.glyphs)
    }

    /// The one text that a terminal can have, as a keyword or a sign does.
    pub(super) fn fixed_spelling(&self, terminal: TerminalId) -> Option<&'a str> {
        let spelling = self.language.tokens.spellings[terminal].as_deref()?;
        // A replay has no lexer, and there a terminal without an alias is spelt as its name.
        let is_name = self.tape.input.replay.is_some()
            && spelling.len() > 1
            && spelling.starts_with(char::is_alphabetic)
            && spelling == self.names.grammar.terminal_name(terminal);
        if is_name { None } else { Some(spelling) }
    }

    /// Names a terminal in a sentence: by its fixed spelling if it has one, or else by its name.
    pub fn terminal(&self, terminal: TerminalId) -> String {
        match (terminal, self.fixed_spelling(terminal)) {
            (TerminalId::END, _) => "the end of input".to_owned(),
            (_, Some(spelling)) => self.names.quoted(spelling),
            (_, None) => self.names.terminal(terminal).into_owned(),
        }
    }

    /// The text of a token. An inserted token with no known text has the name of its terminal.
    pub fn text(&self, position: Position) -> &str {
        let terminal = self.tape.terminal(position);
        match self.tape.origin(position) {
            Origin::Written | Origin::Moved => self.tape.text(position),
            Origin::Inserted => {
                let spelling = self.tape.spelling(position).or(self.fixed_spelling(terminal));
                spelling.unwrap_or(self.names.grammar.terminal_name(terminal))
            }
        }
    }

    /// Names a token by its text alone: `"x"`.
    pub fn short_token(&self, position: Position) -> String {
        let terminal = self.tape.terminal(position);
        let has_no_text = self.tape.origin(position) == Origin::Inserted
            && self.tape.spelling(position).is_none();
        if terminal == TerminalId::END || has_no_text {
            return self.terminal(terminal);
        }
        self.names.quoted(self.text(position))
    }

    /// Names a token by its text, after its terminal unless the text shows that: `ID "x"`.
    pub fn token(&self, position: Position) -> String {
        let terminal = self.tape.terminal(position);
        let short = self.short_token(position);
        let is_own_name = self.tape.text(position) == self.names.grammar.terminal_name(terminal);
        // In a replay, an alias counts as a spelling though its tokens may have other texts.
        let is_spelt = self.fixed_spelling(terminal).is_some_and(|spelling| {
            self.tape.input.replay.is_none() || spelling == self.tape.text(position)
        });
        match terminal {
            TerminalId::END => short,
            TerminalId::UNKNOWN => format!("the unknown text {short}"),
            _ if self.tape.origin(position) == Origin::Inserted => format!("the inserted {short}"),
            _ if is_own_name || is_spelt => short,
            _ => format!("{} {short}", self.names.terminal(terminal)),
        }
    }

    fn short_tokens(&self, positions: &[Position]) -> String {
        positions.iter().map(|&position| self.short_token(position)).collect::<Vec<_>>().join(" ")
    }

    /// Describes one change of a correction, in the imperative.
    fn change(&self, change: &Change) -> String {
        let Change { kind, removed, added, following, span, .. } = change;
        let (old, new) = (self.short_tokens(removed), self.short_tokens(added));
        let is_moved = |&position: &Position| self.tape.origin(position) == Origin::Moved;
        match (&removed[..], &added[..], kind) {
            ([], ..) if self.tape.terminal(*following) == TerminalId::END => {
                format!("insert {new} at the end")
            }
            ([], ..) => format!("insert {new} before {}", self.short_token(*following)),
            (_, [], _) => format!("delete {old}"),
            (&[first, second], [_, _], _) if added.iter().all(is_moved) => {
                format!("swap {} and {}", self.short_token(first), self.short_token(second))
            }
            ([_], [_], EditKind::Respell) => format!("respell {old} as {new}"),
            (_, _, EditKind::Join) => format!("join {old} into {new}"),
            (_, _, EditKind::Split) => format!("split {old} into {new}"),
            (_, _, EditKind::CloseQuote) => {
                format!(
                    "close the quote in {}",
                    self.names.quoted(self.tape.input.source.slice(*span))
                )
            }
            _ => format!("replace {old} by {new}"),
        }
    }

    /// Describes a correction in the imperative: `insert ";" before "I"`. Insertions that follow
    /// each other are described as one.
    pub fn correction(&self, correction: &Correction) -> String {
        let are_adjacent_insertions = |first: &Change, second: &Change| {
            first.following == second.start()
                && first.removed.is_empty()
                && second.removed.is_empty()
        };
        let mut parts = Vec::new();
        for run in correction.changes.chunk_by(are_adjacent_insertions) {
            let added = run.iter().flat_map(|change| change.added.clone()).collect();
            parts.push(self.change(&Change { added, ..run[run.len() - 1].clone() }));
        }
        let edits = series(&parts, "and");
        let readings: Vec<String> =
            correction.changes.iter().filter_map(|change| self.new_reading(change)).collect();
        if readings.is_empty() {
            edits
        } else {
            format!("{edits}, then {}", series(&readings, "and"))
        }
    }

    /// Describes how the text after `change` is scanned again, if that gives other tokens.
    fn new_reading(&self, change: &Change) -> Option<String> {
        let reading = change.new_reading()?;
        let old = self.tape.positions_from(reading.followed).take(reading.replaced);
        let read: Vec<Position> = match &reading.tokens[..] {
            [] => old.collect(),
            new => new.to_vec(),
        };
        let span = self.tape.token(read[0]).span.to(self.tape.token(read[read.len() - 1]).span);
        let text = self.names.quoted(self.tape.input.source.slice(span));
        let terminals = reading.tokens.iter().map(|&it| self.tape.terminal(it));
        let kinds = match reading.tokens.len() {
            0 => "no token".to_owned(),
            1..=MAX_NAMED_TOKENS => self.names.terminals(terminals),
            many => count(many, "token"),
        };
        Some(format!("scan {text} again as {kinds}"))
    }

    /// The line of the first token that the description of a correction names.
    pub fn correction_line(&self, correction: &Correction) -> usize {
        let first = &correction.changes[0];
        self.line(*first.removed.first().unwrap_or(&first.following))
    }

    /// Says how a correction was found: by which model, or at which rank.
    pub fn basis(correction: &Correction) -> String {
        match &correction.found_by {
            FoundBy::Model(model) if model.is_forced() => "as nothing else can come".to_owned(),
            FoundBy::Model(model) => format!("by model {model}"),
            FoundBy::Ranking(score) if score.rank == 0 => {
                format!("ranked first ({}%)", score.percent)
            }
            FoundBy::Ranking(score) => format!("candidate {} ({}%)", score.rank + 1, score.percent),
        }
    }
}
