//! A syntax error and its repair, in words and as a diagnostic.

use super::ParseWording;
use super::doubts::file_and_line;
use super::names::shown_of;
use super::splice::Splice;
use crate::engine::{Input, Repair, SyntaxError};
use crate::grammar::TerminalId;
use crate::text::display::{count, series, thousands};
use crate::text::{Diagnostic, ShownEdit, Span};

/// The most expected tokens that a diagnostic or a trace lists.
pub const MAX_EXPECTED: usize = 10;

/// Identifies one of the errors of an input.
#[derive(Clone, Copy)]
pub enum ErrorIndex {
    /// An index into the input's lexical errors.
    Lexical(usize),
    /// An index into the syntax errors of a parse or, where nothing is parsed, into the tokens.
    AtToken(usize),
}

/// Merges the lexical errors of `input` with errors at tokens, in the order of the source. Each of
/// `at_tokens` is the offset of a token, and the index to report for it.
pub fn in_source_order(
    input: &Input,
    at_tokens: impl Iterator<Item = (u32, usize)>,
) -> impl Iterator<Item = ErrorIndex> {
    let start = |token: usize| input.tokens[token.min(input.tokens.len() - 1)].span.start;
    let mut lexical = input.lexical_errors.iter().enumerate().peekable();
    let mut at_tokens = at_tokens.peekable();
    std::iter::from_fn(move || {
        let limit = at_tokens.peek().map_or(u32::MAX, |&(offset, _)| offset);
        match lexical.next_if(|(_, error)| start(error.token) <= limit) {
            Some((index, _)) => Some(ErrorIndex::Lexical(index)),
            None => at_tokens.next().map(|(_, index)| ErrorIndex::AtToken(index)),
        }
    })
}

/// The message for a token of `input` that is none of the grammar's, and whose `text` is quoted.
pub(super) fn unknown_token_message(input: &Input, span: Span, text: &str) -> String {
    if let Some(report) = input.notes.report_in(span) {
        let rule = file_and_line(&report.place);
        match &report.message.text {
            Some(message) => format!("the lexer reports \"{message}\" for {text} ({rule})"),
            None => format!("the lexer reports an error for {text} ({rule})"),
        }
    } else if input.replay.is_some() {
        format!("the lexer returns {text}, which is no token of the grammar")
    } else {
        format!("no token matches {text}")
    }
}

impl<'a> ParseWording<'a> {
    /// Lists about `limit` of the tokens that an error expected, and counts the rest.
    pub fn expected(&self, error: &SyntaxError, limit: usize) -> String {
        let size = error.expected.count_ones(..);
        let shown = shown_of(size, limit);
        let members = self.names.grammar.members(&error.expected).take(shown);
        let mut words: Vec<String> = members.map(|terminal| self.terminal(terminal)).collect();
        if shown < size {
            words.push(format!("{} others", thousands(size - shown)));
        }
        if words.is_empty() { "nothing".to_owned() } else { series(&words, "or") }
    }

    /// If the error is an endless loop of the table, describes it: `reduce for ever, by rule …`.
    pub fn looping(&self, error: &SyntaxError) -> Option<String> {
        let rule = |&rule| format!("{rule} ({})", self.names.rule(rule));
        let rules: Vec<String> = error.loop_rules.iter().map(rule).collect();
        let noun = if rules.len() == 1 { "rule" } else { "rules" };
        let verb = if self.is_top_down { "predict" } else { "reduce" };
        (!rules.is_empty()).then(|| format!("{verb} for ever, by {noun} {}", series(&rules, "and")))
    }

    /// Describes what a recovery dropped. Global recovery also names the `assumed` nonterminal.
    fn recovery(
        &self,
        error: &SyntaxError,
        popped: u32,
        skipped: u32,
        assumed: Option<&str>,
    ) -> (String, Option<ShownEdit>) {
        let after = |count: u32| (0..count).fold(error.position, |it, _| self.tape.next(it));
        let restart = after(skipped);
        let mut dropped = Vec::new();
        let mut edit = None;
        if popped > 0 {
            let noun = match (self.is_top_down, assumed) {
                (false, _) => "popped symbol",
                (true, Some(_)) => "open rule",
                (true, None) => "predicted symbol",
            };
            dropped.push(count(popped as usize, noun));
        }
        if skipped > 0 {
            dropped.push(count(skipped as usize, "skipped token"));
            let first = self.tape.token(error.position);
            let last = self.tape.token(after(skipped - 1));
            edit = Some(ShownEdit::Skip(first.span.to(last.span)));
        }
        let dropped = dropped.join(" and ");
        let repair = match assumed {
            Some(name) if dropped.is_empty() => format!("assume a missing {name}"),
            Some(name) => format!("take {dropped} for {name}"),
            None => format!("drop {dropped}"),
        };
        (format!("{repair}; go on at {}", self.short_token(restart)), edit)
    }

    /// Describes the repair of an error in the imperative, and gives its effect on the source.
    pub fn repair(&self, error: &SyntaxError) -> Option<(String, Option<ShownEdit>)> {
        Some(match error.repair {
            None => return None,
            Some(Repair::Local(ref correction)) => (
                format!("{}, {}", self.correction(correction), Self::basis(correction)),
                self.correction_splice(correction)
                    .map(|Splice { span, text }| ShownEdit::Replace(span, text)),
            ),
            Some(Repair::Global { nonterminal, popped, skipped }) => {
                self.recovery(error, popped, skipped, Some(&self.names.nonterminal(nonterminal)))
            }
            Some(Repair::Panic { popped, skipped }) => self.recovery(error, popped, skipped, None),
            Some(Repair::Yacc { popped, skipped }) => {
                let popped = count(popped as usize, "symbol");
                let skipped = count(skipped as usize, "token");
                (format!("pop {popped}, shift `error` and discard {skipped}"), None)
            }
        })
    }

    /// For an error at the end of input, describes a start condition that the lexer never left.
    pub fn unclosed_condition(&self, error: &SyntaxError) -> Option<String> {
        if self.tape.terminal(error.position) != TerminalId::END {
            return None;
        }
        let input = &self.tape.input;
        let (condition, offset) = self
            .language
            .lexer
            .unclosed_condition(input.corrected().source.text(), &input.script)?;
        let offset =
            input.text_after_corrections(input.lexical_errors.len()).source_offset(offset as u32);
        let (line, column) = input.source.line_column(offset);
        let name = &self.language.tokens.conditions[condition].name;
        Some(format!(
            "the lexer enters the start condition `{name}` at line {line}, column {column}, and \
             gives no token from there to the end"
        ))
    }

    /// The whole message for an error, with its place, its cause and its repair.
    pub fn diagnostic(&self, error: &SyntaxError) -> Diagnostic {
        if let Some(cause) = &error.uncertainty {
            return self.uncertain_diagnostic(error, cause);
        }
        let mut diagnostic = match error.raised {
            Some(raised) => self.raised_diagnostic(raised),
            None => self.syntax_diagnostic(error),
        };
        if let Some(note) = self.names.answer_to(error) {
            diagnostic = diagnostic.note(note);
        }
        if let Some((title, edit)) = self.repair(error) {
            diagnostic = diagnostic.repair(title, edit);
        }
        diagnostic
    }

    /// The message for a token that the parser cannot go on with.
    fn syntax_diagnostic(&self, error: &SyntaxError) -> Diagnostic {
        let source = &self.tape.input.source;
        let token = self.tape.token(error.position);
        let found = self.token(error.position);
        let message = match (self.looping(error), token.terminal) {
            (Some(looping), _) => format!("on {found} the parser would {looping}"),
            (None, TerminalId::UNKNOWN) => unknown_token_message(
                &self.tape.input,
                token.span,
                &self.short_token(error.position),
            ),
            (None, TerminalId::END) => "unexpected end of input".to_owned(),
            (None, _) => format!("unexpected {found}"),
        };
        let label = format!("expected {}", self.expected(error, MAX_EXPECTED));
        let mut diagnostic = Diagnostic::error(message).at(source.place(token.span)).label(label);
        let reads_terminal_names =
            self.language.tokens.final_dollar && self.tape.input.replay.is_none();
        if token.terminal == TerminalId::UNKNOWN && reads_terminal_names {
            diagnostic = diagnostic.hint(
                "the input is read as names of terminals; `--token` or `--lexer` gives them \
                 patterns",
            );
        }
        if let Some((position, rule)) = error.cleared_token {
            diagnostic = diagnostic.note(format!(
                "yyclearin at {} has discarded {} (line {})",
                self.names.action_place(rule),
                self.short_token(position),
                self.line(position)
            ));
        }
        if let Some(note) = self.unclosed_condition(error) {
            diagnostic = diagnostic.note(note);
        }
        diagnostic
    }

    /// The messages for the input's lexical errors and for `errors`, in the order of the source.
    pub fn diagnostics(
        self,
        errors: &'a [SyntaxError],
    ) -> impl Iterator<Item = (ErrorIndex, Diagnostic)> {
        let lexical = self.lexical();
        self.error_order(errors).map(move |error| match error {
            ErrorIndex::Lexical(index) => (error, lexical.diagnostic(index)),
            ErrorIndex::AtToken(index) => (error, self.diagnostic(&errors[index])),
        })
    }

    /// The input's lexical errors and `errors`, in the order of the source.
    pub(super) fn error_order(self, errors: &'a [SyntaxError]) -> impl Iterator<Item = ErrorIndex> {
        let offsets = errors.iter().map(move |error| self.tape.token(error.position).span.start);
        in_source_order(&self.tape.input, offsets.zip(0..))
    }
}
