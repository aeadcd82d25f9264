//! Scanning an input, with lexical correction, and the scanner's steps.
//!
//! The tokens are made before the parse, and no step is kept. To step through a token, the same
//! scanner runs again with an observer.

pub(crate) mod corrected_text;
pub(crate) mod correction;
mod log;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::engine::Language;
use crate::grammar::TerminalId;
use crate::lexer::{Scanner, Token};
use crate::text::Source;
use corrected_text::CorrectedText;
use correction::Corrector;
use log::{Log, Observer};

use super::scanned::Input;
pub use corrected_text::TextEdit;
pub use correction::LexicalError;
pub use log::{Head, ScanEvent, ScanStep};

impl Language {
    pub fn scan(&self, source: Arc<Source>) -> Arc<Input> {
        let tokens = self.lexer.scan(source.text());
        let is_unknown = |token: &Token| token.terminal == TerminalId::UNKNOWN;
        if self.settings.scan_models.is_empty() || !tokens.iter().any(is_unknown) {
            return Arc::new(Input::new(source, tokens));
        }
        let (tokens, errors, text) = self.run(source.text(), &mut ());
        if errors.is_empty() {
            return Arc::new(Input::new(source, tokens));
        }
        let corrected = Input::new(Source::new(source.name(), text), tokens);
        Arc::new(Input::of_corrected(source, corrected, errors))
    }

    /// The steps that make each of these tokens of an input that was scanned.
    pub fn scan_steps(&self, input: &Input, tokens: Range<usize>) -> Vec<Vec<ScanStep>> {
        let mut log = Log::new(&self.lexer.dfa, tokens.clone());
        self.run(input.source.text(), &mut log);
        let mut steps = log.finish();
        steps.truncate(tokens.len());
        steps
    }

    /// A token's text, less the characters that its pattern drops.
    pub fn kept<'a>(&self, input: &'a Input, token: Token) -> Cow<'a, str> {
        let text = input.text(token);
        if token.terminal == TerminalId::UNKNOWN { text.into() } else { self.lexer.kept(text) }
    }

    /// The tokens of the corrected text, the errors, and that text.
    fn run<'a>(
        &self,
        source: &'a str,
        observer: &mut impl Observer,
    ) -> (Vec<Token>, Vec<LexicalError>, Cow<'a, str>) {
        let (definitions, models) = (&self.tokens, &self.settings.scan_models);
        let mut corrector = Corrector::new(&self.lexer, definitions, models, source.len());
        let (mut scanner, mut draft) =
            (Scanner::new(&self.lexer, source.len()), CorrectedText::new(source));
        let mut start = 0;
        while !scanner.is_stopped()
            && observer.wants_more()
            && (start < draft.text.len() || !draft.is_whole())
        {
            let found = scanner.find(&draft.text, start, observer);
            if scanner.has_seen_end() && !draft.is_whole() {
                observer.retract();
                corrector.charge(draft.load());
                scanner.forget();
                continue;
            }
            // What no model corrects is one unknown token, however long.
            let is_unknown =
                |it: &Token| it.terminal == TerminalId::UNKNOWN && it.span.end as usize == start;
            if !scanner.tokens().last().is_some_and(is_unknown)
                && scanner.is_fault(&draft.text, start, found)
                && corrector.correct(&mut draft, &scanner, start, observer)
            {
                scanner.forget();
                continue;
            }
            start = scanner.take(&draft.text, start, found, observer);
        }
        let text = draft.finish();
        (scanner.finish(&text, observer), corrector.errors, text)
    }
}
