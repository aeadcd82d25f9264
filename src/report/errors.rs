//! A syntax error and its repair, in words, as a diagnostic and as JSON.

use serde_json::{Value, json};

use super::Names;
use crate::engine::{Correction, Language, Origin, Position, Repair, SyntaxError, Tape};
use crate::grammar::{Symbol, TerminalId};
use crate::repair::Element;
use crate::text::display::{count, series, thousands};
use crate::text::{Diagnostic, Edit};

/// Says things about the tokens of one parse.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub names: Names<'a>,
    pub language: &'a Language,
    pub tape: &'a Tape,
}

impl Wording<'_> {
    fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        self.language.document.tokens.spellings[terminal].as_deref()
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
                self.spelling(terminal).unwrap_or(self.names.grammar.terminal_name(terminal))
            }
        }
    }

    /// A token by its text alone.
    pub fn short_token(&self, position: Position) -> String {
        let terminal = self.tape.terminal(position);
        if terminal == TerminalId::END || self.tape.origin(position) == Origin::Inserted {
            return self.terminal(terminal);
        }
        self.names.quoted(self.tape.text(position))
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
        (!rules.is_empty()).then(|| format!("reduce for ever, by {noun} {}", series(&rules, "and")))
    }

    /// What a correction does, as an order: `insert ";" before "I"`.
    pub fn correction(&self, correction: &Correction) -> String {
        let Correction { removed, added, following, .. } = correction;
        let (old, new) = (self.tokens(removed), self.tokens(added));
        let moved = |&position: &Position| self.tape.origin(position) == Origin::Moved;
        match (&removed[..], &added[..]) {
            ([], _) if self.tape.terminal(*following) == TerminalId::END => {
                format!("insert {new} at the end")
            }
            ([], _) => format!("insert {new} before {}", self.short_token(*following)),
            (_, []) => format!("delete {old}"),
            (&[first, second], [_, _]) if added.iter().all(moved) => {
                format!("swap {} and {}", self.short_token(first), self.short_token(second))
            }
            ([_], [_]) if correction.model.elements.contains(&Element::Spelling) => {
                format!("respell {old} as {new}")
            }
            _ => format!("replace {old} by {new}"),
        }
    }

    /// The text that a correction puts in place of its span, with the spaces that it needs.
    fn replacement(&self, correction: &Correction) -> String {
        let texts: Vec<&str> =
            correction.added.iter().map(|&position| self.text(position)).collect();
        let (text, whole) = (texts.join(" "), self.tape.input.source.text());
        let before = whole[..correction.span.start as usize].chars().next_back();
        let after = whole[correction.span.end as usize..].chars().next();
        let gap = |left: Option<char>, right: Option<char>| match left.zip(right) {
            Some((left, right)) if left.is_whitespace() || right.is_whitespace() => "",
            Some((left, right)) if left.is_alphanumeric() && right.is_alphanumeric() => " ",
            _ => "",
        };
        let spaced = correction.removed.is_empty() && before == Some(' ') && after.is_some();
        let trailing = if spaced { " " } else { gap(text.chars().next_back(), after) };
        format!("{}{text}{trailing}", gap(before, text.chars().next().or(after)))
    }

    /// What a recovery dropped, and what it took that for.
    fn recovery(
        &self,
        error: &SyntaxError,
        popped: u32,
        skipped: u32,
        name: &str,
    ) -> (String, Option<Edit>) {
        let (first, restart) = (error.position, Position(error.position.0 + skipped));
        let popped = (popped > 0).then(|| count(popped as usize, "popped symbol"));
        let tokens = (skipped > 0).then(|| count(skipped as usize, "skipped token"));
        let parts: Vec<String> = popped.into_iter().chain(tokens).collect();
        let repair = match parts.is_empty() {
            true => format!("assume a missing {name}"),
            false => format!("take {} for {name}", parts.join(" and ")),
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
                format!("{}, by model {}", self.correction(correction), correction.model),
                Some(Edit::Replace(correction.span, self.replacement(correction))),
            ),
            Some(Repair::Global { nonterminal, popped, skipped }) => {
                self.recovery(error, popped, skipped, &self.names.nonterminal(nonterminal))
            }
            Some(Repair::Yacc { popped, skipped }) => {
                let (popped, skipped) =
                    (count(popped as usize, "symbol"), count(skipped as usize, "token"));
                (format!("pop {popped}, shift `error` and discard {skipped}"), None)
            }
        })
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
        let is_by_names = self.language.document.tokens.final_dollar;
        if token.terminal == TerminalId::UNKNOWN && is_by_names {
            diagnostic = diagnostic.hint("the input is read as names of terminals; `--token` or `--lexer` gives them patterns");
        }
        let Some((title, edit)) = self.repair(error) else { return diagnostic };
        diagnostic.repair(title, edit)
    }

    pub fn json(&self, error: &SyntaxError) -> Value {
        let (grammar, token) = (self.names.grammar, self.tape.token(error.position));
        let (line, column) = self.tape.input.source.line_column(token.span.start);
        let name = |terminal: TerminalId| grammar.terminal_name(terminal);
        let repair = error.repair.as_ref().map(|repair| match *repair {
            Repair::Local(ref correction) => json!({
                "kind": "local",
                "model": correction.model.to_string(),
                "result": correction.result.iter().copied().map(name).collect::<Vec<_>>(),
                "description": self.correction(correction),
            }),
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
