//! Working out which token a `return` gives.

use super::calls::CallUse;
use super::{CodeList, Translator};
use crate::grammar::TerminalId;
use crate::lexer::ActionCode;
use crate::notation::c::{AstKind, AstNode, unqualified};
use crate::notation::lexer::defaults::{CommonToken, common_token};
use crate::notation::lexer::doubt::DoubtCause;
use crate::notation::lexer::names::is_ordinary;

/// The types of Bison's parsers whose constructor takes a token as its first argument.
const TOKEN_TYPES: [&str; 6] =
    ["symbol_type", "token_type", "token_kind_type", "yytokentype", "yytoken_kind_t", "int"];

impl Translator<'_> {
    /// Adds the steps for `return node;` to `out`.
    pub(super) fn return_value(&mut self, node: &AstNode, out: &mut CodeList) {
        self.nested(|this| match (&node.kind, &node.children[..]) {
            (AstKind::If, _) => this.if_else(node, out, Self::return_value),
            // `return a, b;`
            (AstKind::Block, [earlier @ .., last]) => {
                for expression in earlier {
                    this.statement(expression, out);
                }
                this.return_value(last, out);
            }
            (AstKind::Call(name), _) => this.return_call(node, unqualified(name), out),
            _ => this.return_expression(node, out),
        });
    }

    /// Adds the steps for returning `call`, which is a call to `name`.
    fn return_call(&mut self, call: &AstNode, name: &str, out: &mut CodeList) {
        let cause = DoubtCause::ComputedBy(name.to_owned());
        let earlier_mentions = self.findings.mentioned.len();

        // Bison's C++ parsers have a function `make_NUM` for each token `NUM`.
        if let Some(token) = name.strip_prefix("make_")
            && let Some(terminal) = self.record_mention(token)
        {
            for argument in &call.children {
                self.inspect(argument);
            }
            return self.return_token(ActionCode::token(terminal), out);
        }

        if TOKEN_TYPES.contains(&name)
            && let Some(token) = call.children.first()
        {
            return self.return_value(token, out);
        }

        if self.try_inline(call, CallUse::Returned, out) {
            if !out.has_exited {
                self.return_guess(cause, earlier_mentions, out);
            }
            return;
        }

        // The function is not followed. In `token('+')` and `token(*yytext)` the character is most
        // likely the token, unless the call also names a terminal.
        self.inspect(call);
        if let Some(argument) = call.children.first()
            && matches!(argument.kind, AstKind::Character(_) | AstKind::Index | AstKind::Unary("*"))
            && let Some(character) = self.value(argument)
            && self.findings.mentioned.len() == earlier_mentions
        {
            self.add_doubt(cause);
            self.return_token(character, out);
        } else {
            self.return_guess(cause, earlier_mentions, out);
        }
    }

    /// Adds the steps for returning an expression that is not a call or a choice.
    fn return_expression(&mut self, node: &AstNode, out: &mut CodeList) {
        let names = self.context.names;
        match (self.value_or_inspect(node), &node.kind) {
            (_, &AstKind::Number(number @ 1..)) if names.by_character(number).is_none() => {
                self.return_undeclared(number.to_string(), out);
            }
            (Some(token), _) => self.return_token(token, out),
            // These are `YYerror` and `YYUNDEF`, with Bison's `api.prefix` in place of the `YY`.
            (None, AstKind::Name(name)) if name.ends_with("error") || name.ends_with("UNDEF") => {
                self.return_token(ActionCode::token(TerminalId::UNKNOWN), out);
            }
            // A name with a capital is more likely a token than a variable.
            (None, AstKind::Name(name)) if unqualified(name).starts_with(char::is_uppercase) => {
                self.return_undeclared(unqualified(name).to_owned(), out);
            }
            (None, _) => self.return_guess(DoubtCause::Computed, 0, out),
        }
    }

    /// Returns an unknown token in place of `token`, which the grammar does not have.
    fn return_undeclared(&mut self, token: String, out: &mut CodeList) {
        self.add_doubt(DoubtCause::NoSuchTerminal(token));
        self.return_token(ActionCode::token(TerminalId::UNKNOWN), out);
    }

    /// Doubts the action, and returns the likeliest of the terminals that it has named.
    ///
    /// The first `earlier_mentions` of those were named before the returned expression, and count
    /// only if it names none. An identifier is preferred, and then the terminal named first.
    pub(super) fn return_guess(
        &mut self,
        cause: DoubtCause,
        earlier_mentions: usize,
        out: &mut CodeList,
    ) {
        let (earlier, later) = self.findings.mentioned.split_at(earlier_mentions);
        let candidates = if later.is_empty() { earlier } else { later };
        let parsed = self.context.names.parsed;
        let is_identifier = |&&terminal: &&TerminalId| {
            common_token(parsed, terminal) == Some(CommonToken::Identifier)
        };
        let likeliest = candidates.iter().find(is_identifier).or(candidates.first());
        let terminal = likeliest.copied().unwrap_or(TerminalId::UNKNOWN);
        self.charge(candidates.len());
        self.add_doubt(cause);
        self.return_token(ActionCode::token(terminal), out);
    }

    /// Ends `out` by returning `token`. As in Yacc, a number up to 0 is the end of the input, and
    /// any other plain number is the code of a character.
    pub(super) fn return_token(&mut self, token: ActionCode, out: &mut CodeList) {
        let token = match token {
            ActionCode::Number(..=0) => ActionCode::token(TerminalId::END),
            ActionCode::Number(code) if token.terminal().is_none() => {
                let terminal = self.context.names.by_character(code);
                self.findings.mentioned.extend(terminal);
                ActionCode::token(terminal.unwrap_or(TerminalId::UNKNOWN))
            }
            token => token,
        };
        // The parser gets a proper token, so an error that the action reported does not stop it.
        if token.terminal().is_some_and(is_ordinary) {
            self.charge(out.steps.len());
            out.steps.retain(|step| *step != ActionCode::ReportError);
        }
        out.steps.push(ActionCode::Return(token.into()));
        out.has_exited = true;
    }
}
