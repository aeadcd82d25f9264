//! A syntax error and its repair, in words, as a diagnostic and as JSON.

use serde_json::{Value, json};

use super::lexer::LexicalWording;
use super::splice::Splice;
use super::tokens::{ErrorIndex, in_order};
use super::{Glyphs, Names, ranking};
use crate::engine::{
    Basis, Change, Correction, Language, Machine, Origin, Position, Repair, SyntaxError, Tape,
};
use crate::grammar::{Symbol, TerminalId};
use crate::repair::ranked::EditKind;
use crate::text::display::{count, series, thousands};
use crate::text::{Diagnostic, Edit};

/// Says things about the tokens of one parse.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub names: Names<'a>,
    pub language: &'a Language,
    pub tape: &'a Tape,
    pub is_top_down: bool,
}

impl<'a> Wording<'a> {
    pub fn of(machine: &'a Machine, glyphs: &'static Glyphs) -> Self {
        let names = Names { grammar: machine.parser.grammar(), glyphs };
        Self {
            names,
            language: &machine.parser.language,
            tape: &machine.tape,
            is_top_down: machine.parser.table.is_top_down(),
        }
    }

    pub fn line(&self, position: Position) -> usize {
        self.tape.input.source.line(self.tape.token(position).span.start)
    }

    fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        self.language.tokens.spellings[terminal].as_deref()
    }

    /// A terminal in a sentence: its spelling if it has one, or else its name.
    pub fn terminal(&self, terminal: TerminalId) -> String {
        match (terminal, self.spelling(terminal)) {
            (TerminalId::END, _) => "the end of input".to_owned(),
            (_, Some(spelling)) => self.names.quoted(spelling),
            (_, None) => self.names.terminal(terminal).into_owned(),
        }
    }

    /// The text that a token has, or would have if it were written.
    pub fn text(&self, position: Position) -> &str {
        let terminal = self.tape.terminal(position);
        match self.tape.origin(position) {
            Origin::Written | Origin::Moved => self.tape.text(position),
            Origin::Inserted => {
                let spelling = self.tape.spelling(position).or(self.spelling(terminal));
                spelling.unwrap_or(self.names.grammar.terminal_name(terminal))
            }
        }
    }

    /// A token by its text alone.
    pub fn short_token(&self, position: Position) -> String {
        let terminal = self.tape.terminal(position);
        let is_invented = self.tape.origin(position) == Origin::Inserted
            && self.tape.spelling(position).is_none();
        if terminal == TerminalId::END || is_invented {
            return self.terminal(terminal);
        }
        self.names.quoted(self.text(position))
    }

    /// A token by its text, after its kind if the text does not tell it.
    pub fn token(&self, position: Position) -> String {
        let (terminal, short) = (self.tape.terminal(position), self.short_token(position));
        let named = self.tape.text(position) == self.names.grammar.terminal_name(terminal);
        match terminal {
            TerminalId::END => short,
            TerminalId::UNKNOWN => format!("the unknown text {short}"),
            _ if self.tape.origin(position) == Origin::Inserted => format!("the inserted {short}"),
            _ if named || self.spelling(terminal).is_some() => short,
            _ => format!("{} {short}", self.names.terminal(terminal)),
        }
    }

    fn tokens(&self, positions: &[Position]) -> String {
        positions.iter().map(|&position| self.short_token(position)).collect::<Vec<_>>().join(" ")
    }

    /// The expected tokens: at most `limit` of them, then how many more there are.
    pub fn expected(&self, error: &SyntaxError, limit: usize) -> String {
        let size = error.expected.count_ones(..);
        let shown = if size > limit + 1 { limit } else { size };
        let members = self.names.grammar.members(&error.expected).take(shown);
        let mut words: Vec<String> = members.map(|terminal| self.terminal(terminal)).collect();
        words.extend((shown < size).then(|| format!("{} others", thousands(size - shown))));
        if words.is_empty() { "nothing".to_owned() } else { series(&words, "or") }
    }

    pub fn looping(&self, error: &SyntaxError) -> Option<String> {
        let rule = |&rule| format!("{rule} ({})", self.names.rule(rule));
        let rules: Vec<String> = error.looping.iter().map(rule).collect();
        let noun = if rules.len() == 1 { "rule" } else { "rules" };
        let verb = if self.is_top_down { "predict" } else { "reduce" };
        (!rules.is_empty()).then(|| format!("{verb} for ever, by {noun} {}", series(&rules, "and")))
    }

    fn change(&self, change: &Change) -> String {
        let Change { kind, removed, added, following, span } = change;
        let (old, new) = (self.tokens(removed), self.tokens(added));
        let moved = |&position: &Position| self.tape.origin(position) == Origin::Moved;
        match (&removed[..], &added[..], kind) {
            ([], ..) if self.tape.terminal(*following) == TerminalId::END => {
                format!("insert {new} at the end")
            }
            ([], ..) => format!("insert {new} before {}", self.short_token(*following)),
            (_, [], _) => format!("delete {old}"),
            (&[first, second], [_, _], _) if added.iter().all(moved) => {
                format!("swap {} and {}", self.short_token(first), self.short_token(second))
            }
            ([_], [_], EditKind::Respell) => format!("respell {old} as {new}"),
            (_, _, EditKind::Join) => format!("join {old} into {new}"),
            (_, _, EditKind::Split) => format!("split {old} into {new}"),
            (_, _, EditKind::Close) => {
                format!(
                    "close the quote in {}",
                    self.names.quoted(self.tape.input.source.slice(*span))
                )
            }
            _ => format!("replace {old} by {new}"),
        }
    }

    /// What a correction does, as an order: `insert ";" before "I"`.
    pub fn correction(&self, correction: &Correction) -> String {
        let touch = |a: &Change, b: &Change| {
            a.following == b.start() && a.removed.is_empty() && b.removed.is_empty()
        };
        let words = |run: &[Change]| {
            let added = run.iter().flat_map(|change| change.added.clone()).collect();
            self.change(&Change { added, ..run[run.len() - 1].clone() })
        };
        series(&correction.changes.chunk_by(touch).map(words).collect::<Vec<_>>(), "and")
    }

    /// The line of the first token that a correction's words name.
    pub fn correction_line(&self, correction: &Correction) -> usize {
        let first = &correction.changes[0];
        self.line(*first.removed.first().unwrap_or(&first.following))
    }

    /// What a correction was found by.
    pub fn basis(correction: &Correction) -> String {
        match &correction.basis {
            Basis::Model(model) if model.is_forced() => "as nothing else can come".to_owned(),
            Basis::Model(model) => format!("by model {model}"),
            Basis::Ranking(score) if score.rank == 0 => {
                format!("ranked first ({}%)", score.percent)
            }
            Basis::Ranking(score) => format!("candidate {} ({}%)", score.rank + 1, score.percent),
        }
    }

    /// What a recovery dropped, and what it took that for, if anything.
    fn recovery(
        &self,
        error: &SyntaxError,
        popped: u32,
        skipped: u32,
        name: Option<&str>,
    ) -> (String, Option<Edit>) {
        let (first, restart) = (error.position, Position(error.position.0 + skipped));
        let noun = match (self.is_top_down, name) {
            (false, _) => "popped symbol",
            (true, Some(_)) => "open rule",
            (true, None) => "predicted symbol",
        };
        let popped = (popped > 0).then(|| count(popped as usize, noun));
        let tokens = (skipped > 0).then(|| count(skipped as usize, "skipped token"));
        let parts: Vec<String> = popped.into_iter().chain(tokens).collect();
        let repair = match (name, parts.join(" and ")) {
            (Some(name), parts) if parts.is_empty() => format!("assume a missing {name}"),
            (Some(name), parts) => format!("take {parts} for {name}"),
            (None, parts) => format!("drop {parts}"),
        };
        let span = |position: Position| self.tape.token(position).span;
        let edit = (skipped > 0).then(|| Edit::Skip(span(first).to(span(Position(restart.0 - 1)))));
        (format!("{repair}; go on at {}", self.short_token(restart)), edit)
    }

    /// A repair as an order, and what it does to the source.
    pub fn repair(&self, error: &SyntaxError) -> Option<(String, Option<Edit>)> {
        Some(match error.repair {
            None => return None,
            Some(Repair::Local(ref correction)) => (
                format!("{}, {}", self.correction(correction), Self::basis(correction)),
                self.correction_splice(correction)
                    .map(|Splice { span, text }| Edit::Replace(span, text)),
            ),
            Some(Repair::Global { nonterminal, popped, skipped }) => {
                self.recovery(error, popped, skipped, Some(&self.names.nonterminal(nonterminal)))
            }
            Some(Repair::Panic { popped, skipped }) => self.recovery(error, popped, skipped, None),
            Some(Repair::Yacc { popped, skipped }) => {
                let (popped, skipped) =
                    (count(popped as usize, "symbol"), count(skipped as usize, "token"));
                (format!("pop {popped}, shift `error` and discard {skipped}"), None)
            }
        })
    }

    /// For an error at the end of input, what the lexer began and never finished.
    pub fn unclosed(&self, error: &SyntaxError) -> Option<String> {
        if self.tape.terminal(error.position) != TerminalId::END {
            return None;
        }
        let input = &self.tape.input;
        let (condition, offset) = self.language.lexer.unclosed(input.corrected().source.text())?;
        let offset = input.after(input.lexical_errors.len()).source_offset(offset as u32);
        let (line, column) = input.source.line_column(offset);
        let name = &self.language.tokens.conditions[condition].name;
        Some(format!(
            "the lexer enters the start condition `{name}` at line {line}, column {column}, and gives no token from there to the end"
        ))
    }

    pub fn diagnostic(&self, error: &SyntaxError) -> Diagnostic {
        let (source, token) = (&self.tape.input.source, self.tape.token(error.position));
        let found = self.token(error.position);
        let message = match (self.looping(error), token.terminal) {
            (Some(looping), _) => format!("on {found} the parser would {looping}"),
            (None, TerminalId::UNKNOWN) => {
                format!("no token matches {}", self.short_token(error.position))
            }
            (None, TerminalId::END) => "unexpected end of input".to_owned(),
            (None, _) => format!("unexpected {found}"),
        };
        let label = format!("expected {}", self.expected(error, 10));
        let mut diagnostic = Diagnostic::error(message).at(source.place(token.span)).label(label);
        let is_by_names = self.language.tokens.final_dollar;
        if token.terminal == TerminalId::UNKNOWN && is_by_names {
            diagnostic = diagnostic.hint("the input is read as names of terminals; `--token` or `--lexer` gives them patterns");
        }
        diagnostic = self.unclosed(error).into_iter().fold(diagnostic, Diagnostic::note);
        let Some((title, edit)) = self.repair(error) else { return diagnostic };
        diagnostic.repair(title, edit)
    }

    pub fn correction_json(&self, correction: &Correction) -> Value {
        let (grammar, source) = (self.names.grammar, &self.tape.input.source);
        let kinds = |positions: &[Position]| -> Value {
            positions.iter().map(|&it| grammar.terminal_name(self.tape.terminal(it))).collect()
        };
        let edit = |change: &Change| {
            let (line, column) = source.line_column(change.span.start);
            json!({"line": line, "column": column, "removed": kinds(&change.removed), "added": kinds(&change.added)})
        };
        let mut value = match &correction.basis {
            Basis::Model(model) => json!({"kind": "local", "model": model.to_string()}),
            Basis::Ranking(score) => json!({"kind": "ranked", "score": ranking::json(score)}),
        };
        value["result"] = correction.result.iter().map(|&it| grammar.terminal_name(it)).collect();
        value["description"] = self.correction(correction).into();
        value["edits"] = correction.changes.iter().map(edit).collect();
        value
    }

    pub fn lexical(&self) -> LexicalWording<'a> {
        LexicalWording::new(self.language, &self.tape.input, self.names.glyphs)
    }

    /// Each fault with its message, in the order of the source.
    pub fn diagnostics(
        self,
        errors: &'a [SyntaxError],
    ) -> impl Iterator<Item = (ErrorIndex<usize>, Diagnostic)> {
        let lexical = self.lexical();
        self.faults(errors).map(move |fault| match fault {
            ErrorIndex::Lexical(index) => (fault, lexical.diagnostic(index)),
            ErrorIndex::AtToken(index) => (fault, self.diagnostic(&errors[index])),
        })
    }

    /// The lexical errors and the indices of `errors`, in the order of the source.
    fn faults(self, errors: &'a [SyntaxError]) -> impl Iterator<Item = ErrorIndex<usize>> {
        let offsets = errors.iter().map(move |error| self.tape.token(error.position).span.start);
        in_order(&self.tape.input, offsets.zip(0..))
    }

    /// All those errors. `extend` may add to a syntax error, given its index.
    pub fn all_json(
        self,
        errors: &'a [SyntaxError],
        extend: impl Fn(usize, &mut Value),
    ) -> impl Iterator<Item = Value> {
        let lexical = self.lexical();
        self.faults(errors).map(move |fault| match fault {
            ErrorIndex::Lexical(index) => lexical.json(&self.tape.input.lexical_errors[index]),
            ErrorIndex::AtToken(index) => {
                let mut value = self.json(&errors[index]);
                extend(index, &mut value);
                value
            }
        })
    }

    pub fn json(&self, error: &SyntaxError) -> Value {
        let (grammar, token) = (self.names.grammar, self.tape.token(error.position));
        let (line, column) = self.tape.input.source.line_column(token.span.start);
        let name = |terminal: TerminalId| grammar.terminal_name(terminal);
        let repair = error.repair.as_ref().map(|repair| match *repair {
            Repair::Local(ref correction) => self.correction_json(correction),
            Repair::Panic { popped, skipped } => {
                json!({"kind": "panic", "skipped": skipped, "popped": popped})
            }
            Repair::Global { nonterminal, popped, skipped } => json!({
                "kind": "global",
                "nonterminal": grammar.name(Symbol::Nonterminal(nonterminal)),
                "skipped": skipped,
                "popped": popped,
            }),
            Repair::Yacc { popped, skipped } => {
                json!({"kind": "yacc", "skipped": skipped, "popped": popped})
            }
        });
        let mut value = json!({
            "index": error.position.0,
            "line": line,
            "column": column,
            "found": name(token.terminal),
            "text": self.tape.text(error.position),
            "expected": grammar.members(&error.expected).map(name).collect::<Vec<_>>(),
            "repair": repair,
        });
        if !error.looping.is_empty() {
            value["loop"] = error.looping.iter().map(|rule| rule.0).collect();
        }
        value
    }
}
