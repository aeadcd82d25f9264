//! An input made from terminals, for the examples that explanations give.

use std::sync::Arc;

use crate::engine::{Input, Language};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::text::{Source, Span};

impl Language {
    /// The input with exactly these tokens, then `$`. Its text only shows them: a lexer might
    /// read it otherwise.
    pub fn input_of(&self, terminals: &[TerminalId]) -> Arc<Input> {
        let (mut text, mut tokens) = (String::new(), Vec::with_capacity(terminals.len() + 1));
        for &terminal in terminals {
            if !text.is_empty() {
                text.push(' ');
            }
            let start = text.len();
            text += self.written(terminal);
            tokens.push(Token { terminal, span: Span::new(start, text.len()) });
        }
        tokens.push(Token { terminal: TerminalId::END, span: Span::new(text.len(), text.len()) });
        let mut input = Input::new(Source::new("<example>", text), tokens);
        input.is_made_up = true;
        Arc::new(input)
    }

    /// A terminal's spelling, or its name if it has none that can be seen.
    pub fn written(&self, terminal: TerminalId) -> &str {
        let spelling = self.tokens.spellings[terminal].as_deref();
        let visible = spelling.filter(|text| !text.trim().is_empty());
        visible.unwrap_or_else(|| self.grammar().terminal_name(terminal))
    }
}
