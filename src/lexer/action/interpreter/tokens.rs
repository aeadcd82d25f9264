//! The tokens that an action returns, or gets from a function that is not followed.

use super::{Interpreter, Path};
use crate::grammar::TerminalId;
use crate::lexer::DoubtCause;
use crate::lexer::action::{ActionCode, Expression, Instruction, KeywordMatch, Value};

/// What a look-up returns for a word that it does not know, by one habit or the other.
const NOT_FOUND: [i64; 2] = [0, -1];

impl Interpreter<'_> {
    /// The number that a function which is not followed returns: a token, or one of [`NOT_FOUND`].
    pub(super) fn look_up(
        &mut self,
        arguments: &[Expression],
        code: &ActionCode,
        path: &mut Path,
    ) -> i64 {
        let values: Vec<Value> = arguments.iter().map(|it| self.evaluate(it, path)).collect();
        let mut kinds = self.kinds(&values, path);
        let matched = &self.memory.input[path.outcome.start..path.text_end];
        let place = if matched.trim_ascii().is_empty() { 0 } else { kinds.len() };
        let sentinels = self.sentinels(code).into_iter().map(|it| (it, KeywordMatch::None));
        kinds.splice(place..place, sentinels);

        let option = self.choose(kinds.len() + NOT_FOUND.len(), path);
        match kinds.get(option) {
            Some(&kind) => self.env.token_numbers[self.take_kind(kind, path)],
            None => {
                path.has_found_nothing = true;
                NOT_FOUND[option - kinds.len()]
            }
        }
    }

    /// The terminals that `code` tests for although no sentence holds them. Such a terminal means
    /// "no token", as in `if (token != NO_TOKEN) return token;`, and is likeliest for white space.
    fn sentinels(&self, code: &ActionCode) -> Vec<TerminalId> {
        let mut sentinels = Vec::new();
        for instruction in code.instructions() {
            let Instruction::Branch { test, .. } = instruction else { continue };
            test.walk(&mut |part| {
                if let Expression::Token(terminal) = part
                    && self.env.lookup.unused.contains(terminal)
                {
                    sentinels.push(*terminal);
                }
            });
        }
        sentinels
    }

    /// The terminal that `return token;` gives.
    pub(super) fn returned(&mut self, token: &Expression, path: &mut Path) -> Option<TerminalId> {
        if let Expression::Token(terminal) = *token {
            return Some(terminal);
        }
        let value = self.evaluate(token, path);
        if let Value::Number(number) = value {
            return (number > 0 || !path.has_found_nothing).then(|| self.env.terminal(number));
        }
        let kinds = match &self.guessed_kinds {
            Some(kinds) => kinds.iter().map(|&kind| (kind, KeywordMatch::None)).collect(),
            None => self.kinds(&[], path),
        };
        let kind = *kinds.get(self.choose(kinds.len(), path))?;
        Some(self.take_kind(kind, path))
    }

    /// The kinds that code which is not followed may give the match, when it is passed `arguments`.
    fn kinds(&self, arguments: &[Value], path: &Path) -> Vec<(TerminalId, KeywordMatch)> {
        let mut named = Vec::new();
        let mut word = None;
        for &argument in arguments {
            if let Value::Number(number @ 1..) = argument {
                named.extend(self.env.declared_terminal(number));
            }
            word = word.or(self.memory.string(argument));
        }
        // A function that is passed a token and no text most likely just returns that token.
        if word.is_none() && !named.is_empty() {
            return named.into_iter().map(|kind| (kind, KeywordMatch::None)).collect();
        }
        let matched = &self.memory.input[path.outcome.start..path.text_end];
        // A word that is gathered over several matches is looked up at the first that is no part of
        // it.
        let gathered = match self.construct_start {
            Some(start) if !matched.first().is_some_and(u8::is_ascii_alphanumeric) => {
                self.memory.input.get(start..path.outcome.start)
            }
            _ => None,
        };
        let text = word.or(gathered).unwrap_or(matched);
        let character = match *text {
            [byte] if !byte.is_ascii_alphanumeric() => self.env.declared_terminal(byte.into()),
            _ => None,
        };
        named.extend(character);
        self.env.lookup.kinds(text, named)
    }

    fn take_kind(
        &self,
        (kind, keyword): (TerminalId, KeywordMatch),
        path: &mut Path,
    ) -> TerminalId {
        path.outcome.keyword = keyword;
        path.outcome.add_doubt(DoubtCause::LookUp);
        kind
    }
}
