//! What a rule's action has decided, in words and as JSON.

use serde::Serialize;

use super::doubts::file_and_line;
use super::{Names, ParseWording};
use crate::engine::{AcceptingAction, RaisedError, Repair, SyntaxError};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::text::Diagnostic;
use crate::text::display::count;

/// A rule whose action bears on the verdict.
#[derive(Serialize)]
pub struct ActionJson<'a> {
    rule: u32,
    source: &'a str,
    source_line: usize,
    /// The author's own words.
    message: Option<&'a str>,
}

impl<'a> ActionJson<'a> {
    pub fn new(grammar: &'a Grammar, rule: RuleId) -> Self {
        Self {
            rule: rule.0,
            source: grammar.source.name(),
            source_line: line_of(grammar, rule),
            message: message_of(grammar, rule),
        }
    }
}

/// The end of a parse by an action, and the place in the input from which nothing was parsed.
#[derive(Serialize)]
pub struct AcceptingActionJson<'a> {
    #[serde(flatten)]
    action: ActionJson<'a>,
    line: usize,
    column: usize,
    unread: usize,
}

impl<'a> AcceptingActionJson<'a> {
    pub fn new(wording: ParseWording<'a>, accepting: AcceptingAction) -> Self {
        let (line, column) = wording.line_column(accepting.unread);
        let action = ActionJson::new(wording.names.grammar, accepting.rule);
        Self { action, line, column, unread: wording.unread_tokens(accepting) }
    }
}

/// The line of the statement that decides in the action of `rule`, or else of the rule.
fn line_of(grammar: &Grammar, rule: RuleId) -> usize {
    let rule = &grammar.rules[rule];
    let decision = rule.code.as_ref().and_then(|code| code.decision.as_ref());
    grammar.source.line(decision.map_or(rule.span, |statement| statement.span).start)
}

fn message_of(grammar: &Grammar, rule: RuleId) -> Option<&str> {
    grammar.rules[rule].code.as_ref()?.message()
}

impl Names<'_> {
    /// Names the statement that decides in the action of `rule`: `YYABORT at calc.y:12`.
    pub fn deciding_statement(&self, rule: RuleId) -> String {
        let grammar = self.grammar;
        let decision = grammar.rules[rule].code.as_ref().and_then(|code| code.decision.as_ref());
        let word = decision.map_or("the action", |it| grammar.source.slice(it.span));
        format!("{word} at {}", self.action_place(rule))
    }

    /// The file and the line of the action of `rule`.
    pub(super) fn action_place(&self, rule: RuleId) -> String {
        format!("{}:{}", self.grammar.source.name(), line_of(self.grammar, rule))
    }

    /// Numbers and shows the rule in which the action of `rule` is written. That is another rule if
    /// the action is a mid-rule one.
    pub fn written_rule(&self, rule: RuleId) -> String {
        let grammar = self.grammar;
        let lhs = Symbol::Nonterminal(grammar.rules[rule].lhs);
        let mut written = rule;
        if grammar.name(lhs).contains('@') {
            let holds_action = |&other: &RuleId| grammar.rules[other].rhs.contains(&lhs);
            written = grammar.rule_ids().find(holds_action).unwrap_or(rule);
        }
        format!("rule {written}, {}", self.rule(written))
    }

    /// What the action of `rule` does to reject: `reports "…"`, or `raises an error`.
    pub fn complaint(&self, rule: RuleId) -> String {
        match message_of(self.grammar, rule) {
            Some(message) => format!("reports \"{message}\""),
            None => "raises an error".to_owned(),
        }
    }

    /// Says by which rule the compiled parser answers `error`, and with which message.
    pub fn answer_to(&self, error: &SyntaxError) -> Option<String> {
        let id = error.answering_rule?;
        let rule = &self.grammar.rules[id];
        let is_recovery = matches!(error.repair, Some(Repair::Yacc { .. }))
            || self
                .grammar
                .error_token()
                .is_some_and(|it| rule.rhs.contains(&Symbol::Terminal(it)));
        let verb =
            if is_recovery { "the parser recovers" } else { "the compiled parser first reduces" };
        let mut answer = format!("{verb} by {} ({})", self.written_rule(id), self.action_place(id));
        if rule.rejects() || message_of(self.grammar, id).is_some() {
            answer += &format!(", whose action {}", self.complaint(id));
        }
        Some(answer)
    }
}

impl ParseWording<'_> {
    /// The message for an error that an action raises, which points at the text of its rule.
    pub(super) fn raised_diagnostic(&self, raised: RaisedError) -> Diagnostic {
        let RaisedError { rule, first, last } = raised;
        let names = self.names;
        let message = message_of(names.grammar, rule).unwrap_or("an action rejects this");
        let message = message.strip_prefix("error: ").unwrap_or(message);
        let span = self.tape.token(first).span.to(self.tape.token(last).span);
        Diagnostic::error(message)
            .at(self.tape.input.source.place(span))
            .label(format!("rejected by {}", names.deciding_statement(rule)))
            .note(format!(
                "this action of {}, {}raises an error",
                names.written_rule(rule),
                if names.grammar.rules[rule].rejects() { "always " } else { "" }
            ))
    }

    /// The number of tokens that were left when an action accepted.
    pub fn unread_tokens(&self, accepting: AcceptingAction) -> usize {
        let remaining = self.tape.remaining(accepting.unread);
        remaining.filter(|&it| self.tape.terminal(it) != TerminalId::END).count()
    }

    /// If an action of the grammar or the lexer ended the input early, says what it left unread.
    pub fn unread_rest(&self, accepting: Option<AcceptingAction>) -> Option<String> {
        let Some(accepting) = accepting else {
            let input = &self.tape.input;
            let unread = input.notes.unread.as_ref()?;
            let (line, column) = input.source.line_column(unread.span.start);
            let rule = file_and_line(&unread.place);
            return Some(format!(
                "{rule} ends the input, and leaves the rest unread from line {line}, column {column}"
            ));
        };
        let unread = self.unread_tokens(accepting);
        let (line, column) = self.line_column(accepting.unread);
        (unread > 0).then(|| {
            format!(
                "{} leaves the rest unread: {} from line {line}, column {column}",
                self.names.deciding_statement(accepting.rule),
                count(unread, "token")
            )
        })
    }
}
