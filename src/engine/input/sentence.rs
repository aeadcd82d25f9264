//! An input made from terminals, for the examples that explanations give.

use std::sync::Arc;

use super::Input;
use crate::engine::Language;
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::text::{Source, Span};

impl Language {
    /// The input whose tokens are exactly `terminals`, and then `$`. Its text is only for display:
    /// the lexer might read that text as other tokens.
    pub fn input_of(&self, terminals: &[TerminalId]) -> Arc<Input> {
        let mut text = String::new();
        let mut tokens = Vec::with_capacity(terminals.len() + 1);
        for &terminal in terminals {
            if !text.is_empty() {
                text.push(' ');
            }
            let start = text.len();
            text += self.display_text(terminal);
            tokens.push(Token { terminal, span: Span::new(start, text.len()) });
        }
        tokens.push(Token { terminal: TerminalId::END, span: Span::new(text.len(), text.len()) });
        let mut input = Input::new(Source::new("<example>", text), tokens);
        input.is_generated = true;
        Arc::new(input)
    }

    /// The text that shows `terminal`: its spelling, or its name if it has no visible spelling.
    pub fn display_text(&self, terminal: TerminalId) -> &str {
        match self.tokens.spellings[terminal].as_deref() {
            Some(spelling) if !spelling.trim().is_empty() => spelling,
            _ => self.grammar().terminal_name(terminal),
        }
    }
}
