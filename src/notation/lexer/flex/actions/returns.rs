//! The token that a `return` gives.

use super::{Block, Translator};
use crate::grammar::TerminalId;
use crate::lexer::Code;
use crate::notation::c::{Kind, Node, last_word};
use crate::notation::lexer::defaults::{Common, common_kind};
use crate::notation::lexer::file::Cause;
use crate::notation::lexer::names::is_real;

/// The types of Bison's parsers that are made from a token number.
const WRAPPERS: [&str; 6] =
    ["symbol_type", "token_type", "token_kind_type", "yytokentype", "yytoken_kind_t", "int"];

impl Translator<'_> {
    pub(super) fn return_value(&mut self, node: &Node, block: &mut Block) {
        if !self.enter() {
            return;
        }
        match (&node.kind, &node.parts[..]) {
            (Kind::If, parts) => self.if_else(parts, block, Self::return_value),
            (Kind::Block, [before @ .., last]) => {
                before.iter().for_each(|part| self.statement(part, block));
                self.return_value(last, block);
            }
            (Kind::Call(name), _) => self.return_call(node, last_word(name), block),
            _ => self.return_plain(node, block),
        }
        self.depth -= 1;
    }

    fn return_call(&mut self, call: &Node, name: &str, block: &mut Block) {
        let (cause, known) = (Cause::ComputedBy(name.to_owned()), self.findings.mentioned.len());
        if let Some(terminal) = name.strip_prefix("make_").and_then(|token| self.mention(token)) {
            call.parts.iter().for_each(|argument| self.skim(argument));
            self.finish(Code::token(terminal), block);
        } else if let Some(token) = call.parts.first().filter(|_| WRAPPERS.contains(&name)) {
            self.return_value(token, block);
        } else if !self.inline(call, block, true) {
            self.skim(call);
            // In `token('+')` and `token(*yytext)`, the character is most likely the token.
            let is_character = |node: &&Node| {
                matches!(node.kind, Kind::Character(_) | Kind::Index | Kind::Unary("*"))
            };
            let given = call.parts.first().filter(is_character).and_then(|it| self.value(it));
            match given.filter(|_| self.findings.mentioned.len() == known) {
                Some(token) => {
                    self.doubt(cause);
                    self.finish(token, block);
                }
                None => self.guess(cause, known, block),
            }
        } else if !block.ends {
            self.guess(cause, known, block);
        }
    }

    fn return_plain(&mut self, node: &Node, block: &mut Block) {
        let names = self.context.names;
        let name = match (self.value_or_skim(node), &node.kind) {
            (_, &Kind::Number(number @ 1..)) if names.character(number).is_none() => {
                number.to_string()
            }
            (Some(token), _) => return self.finish(token, block),
            // Bison's `api.prefix` goes in place of the `YY`.
            (None, Kind::Name(name)) if name.ends_with("error") || name.ends_with("UNDEF") => {
                return self.finish(Code::token(TerminalId::UNKNOWN), block);
            }
            (None, Kind::Name(name)) if last_word(name).starts_with(char::is_uppercase) => {
                last_word(name).to_owned()
            }
            (None, _) => return self.guess(Cause::Computed, 0, block),
        };
        self.doubt(Cause::NoSuchTerminal(name));
        self.finish(Code::token(TerminalId::UNKNOWN), block);
    }

    /// Returns the likeliest of the terminals that the action has named: those after the first
    /// `known` if there are any, and an identifier before others.
    pub(super) fn guess(&mut self, cause: Cause, known: usize, block: &mut Block) {
        let (before, since) = self.findings.mentioned.split_at(known);
        let named = if since.is_empty() { before } else { since };
        let reading = self.context.names.reading;
        let identifier =
            named.iter().find(|&&it| common_kind(reading, it) == Some(Common::Identifier));
        let terminal = identifier.or(named.first()).copied().unwrap_or(TerminalId::UNKNOWN);
        self.charge(named.len());
        self.doubt(cause);
        self.finish(Code::token(terminal), block);
    }

    pub(super) fn finish(&mut self, token: Code, block: &mut Block) {
        let token = match token {
            Code::Number(..=0) => Code::token(TerminalId::END),
            Code::Number(code) if token.terminal().is_none() => {
                let terminal = self.context.names.character(code);
                self.findings.mentioned.extend(terminal);
                Code::token(terminal.unwrap_or(TerminalId::UNKNOWN))
            }
            token => token,
        };
        if token.terminal().is_some_and(is_real) {
            self.charge(block.steps.len());
            block.steps.retain(|step| *step != Code::Complain);
        }
        block.steps.push(Code::Return(token.into()));
        block.ends = true;
    }
}
