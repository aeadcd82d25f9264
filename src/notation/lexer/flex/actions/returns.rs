//! The token that a `return` gives.

use super::{StepList, Translator};
use crate::grammar::TerminalId;
use crate::lexer::Code;
use crate::notation::c::{AstKind, AstNode, last_word};
use crate::notation::lexer::defaults::{CommonToken, common_token};
use crate::notation::lexer::file::DoubtCause;
use crate::notation::lexer::names::is_ordinary;

/// The types of Bison's parsers that are made from a token number.
const WRAPPERS: [&str; 6] =
    ["symbol_type", "token_type", "token_kind_type", "yytokentype", "yytoken_kind_t", "int"];

impl Translator<'_> {
    pub(super) fn return_value(&mut self, node: &AstNode, out: &mut StepList) {
        if !self.enter() {
            return;
        }
        match (&node.kind, &node.children[..]) {
            (AstKind::If, children) => self.if_else(children, out, Self::return_value),
            (AstKind::Block, [before @ .., last]) => {
                before.iter().for_each(|part| self.statement(part, out));
                self.return_value(last, out);
            }
            (AstKind::Call(name), _) => self.return_call(node, last_word(name), out),
            _ => self.return_plain(node, out),
        }
        self.depth -= 1;
    }

    fn return_call(&mut self, call: &AstNode, name: &str, out: &mut StepList) {
        let (cause, known) =
            (DoubtCause::ComputedBy(name.to_owned()), self.findings.mentioned.len());
        if let Some(terminal) = name.strip_prefix("make_").and_then(|token| self.mention(token)) {
            call.children.iter().for_each(|argument| self.inspect(argument));
            self.return_token(Code::token(terminal), out);
        } else if let Some(token) = call.children.first().filter(|_| WRAPPERS.contains(&name)) {
            self.return_value(token, out);
        } else if !self.inline(call, out, true) {
            self.inspect(call);
            // In `token('+')` and `token(*yytext)`, the character is most likely the token.
            let is_character = |node: &&AstNode| {
                matches!(node.kind, AstKind::Character(_) | AstKind::Index | AstKind::Unary("*"))
            };
            let given = call.children.first().filter(is_character).and_then(|it| self.value(it));
            match given.filter(|_| self.findings.mentioned.len() == known) {
                Some(token) => {
                    self.add_doubt(cause);
                    self.return_token(token, out);
                }
                None => self.guess(cause, known, out),
            }
        } else if !out.ends {
            self.guess(cause, known, out);
        }
    }

    fn return_plain(&mut self, node: &AstNode, out: &mut StepList) {
        let names = self.context.names;
        let name = match (self.value_or_inspect(node), &node.kind) {
            (_, &AstKind::Number(number @ 1..)) if names.character(number).is_none() => {
                number.to_string()
            }
            (Some(token), _) => return self.return_token(token, out),
            // Bison's `api.prefix` goes in place of the `YY`.
            (None, AstKind::Name(name)) if name.ends_with("error") || name.ends_with("UNDEF") => {
                return self.return_token(Code::token(TerminalId::UNKNOWN), out);
            }
            (None, AstKind::Name(name)) if last_word(name).starts_with(char::is_uppercase) => {
                last_word(name).to_owned()
            }
            (None, _) => return self.guess(DoubtCause::Computed, 0, out),
        };
        self.add_doubt(DoubtCause::NoSuchTerminal(name));
        self.return_token(Code::token(TerminalId::UNKNOWN), out);
    }

    /// Returns the likeliest of the terminals that the action has named: those after the first
    /// `known` if there are any, and an identifier before others.
    pub(super) fn guess(&mut self, cause: DoubtCause, known: usize, out: &mut StepList) {
        let (before, since) = self.findings.mentioned.split_at(known);
        let named = if since.is_empty() { before } else { since };
        let parsed = self.context.names.parsed;
        let identifier =
            named.iter().find(|&&it| common_token(parsed, it) == Some(CommonToken::Identifier));
        let terminal = identifier.or(named.first()).copied().unwrap_or(TerminalId::UNKNOWN);
        self.charge(named.len());
        self.add_doubt(cause);
        self.return_token(Code::token(terminal), out);
    }

    pub(super) fn return_token(&mut self, token: Code, out: &mut StepList) {
        let token = match token {
            Code::Number(..=0) => Code::token(TerminalId::END),
            Code::Number(code) if token.terminal().is_none() => {
                let terminal = self.context.names.character(code);
                self.findings.mentioned.extend(terminal);
                Code::token(terminal.unwrap_or(TerminalId::UNKNOWN))
            }
            token => token,
        };
        if token.terminal().is_some_and(is_ordinary) {
            self.charge(out.steps.len());
            out.steps.retain(|step| *step != Code::Complain);
        }
        out.steps.push(Code::Return(token.into()));
        out.ends = true;
    }
}
