//! Scanning an input, with lexical correction, and listing the scanner's steps.
//!
//! The tokens are made before the parse, and no step is kept. To step through a token, the same
//! scanner runs again with an observer.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | The scanning loop |
//! | `correction` | Correction models, applied to characters |
//! | `corrected_text` | The text that the scanner reads while corrections change it |
//! | `log` | The observer that records the steps |

mod corrected_text;
mod correction;
mod log;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::Input;
use super::saved::ScannedText;
use crate::engine::Language;
use crate::grammar::TerminalId;
use crate::lexer::{Scan, Scanner, Script, ScriptEntry, Token};
use crate::text::display::{count, head};
use crate::text::{Diagnostic, Source};
use corrected_text::CorrectedText;
use correction::Corrector;
use log::{CorrectionObserver, ScanLog};

pub use corrected_text::TextEdit;
pub use correction::LexicalError;
pub use log::{ScanConfiguration, ScanEvent, ScanStep};

/// The result of a scan with lexical correction.
struct CorrectedScan<'a> {
    text: Cow<'a, str>,
    /// The tokens, with their spans in `text`.
    tokens: Vec<Token>,
    errors: Vec<LexicalError>,
}

impl Language {
    /// Makes the tokens of `source`, correcting its lexical errors if the settings have models.
    /// Each doubt gets its likeliest reading.
    pub fn scan(&self, source: Arc<Source>) -> Arc<Input> {
        Arc::new(self.scan_with_script(source, Script::new()))
    }

    /// Makes the tokens of `source`, with the readings that `script` chooses.
    pub(in crate::engine) fn scan_with_script(&self, source: Arc<Source>, script: Script) -> Input {
        let ScannedText { source, has_single_bytes, warnings } = self.reading_of(&source);
        let mut input = self.for_bytes(has_single_bytes).scan_as_it_is(source, &script);
        input.has_single_bytes = has_single_bytes;
        input.warnings = warnings;
        input.warnings.extend(echo_warning(&input));
        input.script = script;
        input
    }

    fn scan_as_it_is(&self, source: Arc<Source>, script: &[ScriptEntry]) -> Input {
        // The plain scanner is faster, so it goes first. Most inputs need nothing else.
        let Scan { tokens, mut notes } = self.lexer.scan_with_script(source.text(), script);
        let is_unknown = |token: &Token| token.terminal == TerminalId::UNKNOWN;
        let needs_correction = !self.settings.scan_models.is_empty()
            && (!notes.echoed.is_empty() || tokens.iter().any(is_unknown));
        let mut input = Input::new(Arc::clone(&source), tokens);
        if needs_correction {
            let CorrectedScan { text, tokens, errors } =
                self.scan_correcting(source.text(), script, &mut ());
            if !errors.is_empty() {
                let corrected = Input::new(Source::new(source.name(), text), tokens);
                input = Input::with_corrections(source, corrected, errors);
                notes.echoed.clear();
            }
        }
        input.notes = notes;
        input
    }

    /// For each token of a scanned `input` whose index is in `tokens`, the steps that make it.
    pub fn scan_steps(&self, input: &Input, tokens: Range<usize>) -> Vec<Vec<ScanStep>> {
        let mut log = ScanLog::new(&self.lexer.dfa, tokens.clone());
        self.for_bytes(input.has_single_bytes).scan_correcting(
            input.source.text(),
            &input.script,
            &mut log,
        );
        let mut steps = log.finish();
        steps.truncate(tokens.len());
        steps
    }

    /// The text of `token`, without the characters that its pattern drops.
    pub fn kept_text<'a>(&self, input: &'a Input, token: Token) -> Cow<'a, str> {
        let text = input.text(token);
        if token.terminal == TerminalId::UNKNOWN {
            text.into()
        } else {
            self.lexer.token_text(text)
        }
    }

    /// Scans `source` one match at a time, and tries the models wherever no token matches.
    fn scan_correcting<'a>(
        &self,
        source: &'a str,
        script: &[ScriptEntry],
        observer: &mut impl CorrectionObserver,
    ) -> CorrectedScan<'a> {
        let models = &self.settings.scan_models;
        let mut corrector = Corrector::new(&self.lexer, &self.tokens, models, source.len());
        let mut scanner = Scanner::new(&self.lexer, source.len(), script);
        let mut text = CorrectedText::new(source);
        while !scanner.is_finished() && observer.wants_more() {
            let start = scanner.offset();
            if !scanner.is_before_match() || start >= text.loaded().len() && text.is_fully_loaded()
            {
                scanner.advance(text.loaded(), observer);
                continue;
            }
            let found = scanner.find_match(text.loaded(), observer);

            // A match that ran into the end of what is loaded must be made again on more text.
            if scanner.has_seen_end() && !text.is_fully_loaded() {
                observer.discard_match();
                corrector.charge(text.load_more());
                scanner.reset_matcher();
                continue;
            }

            // Text that no model corrects is one unknown token, however long. So no correction is
            // tried in the middle of it. After a correction, the match is made again.
            let extends_unknown_token = scanner.tokens().last().is_some_and(|last| {
                last.terminal == TerminalId::UNKNOWN && last.span.end as usize == start
            });
            if !extends_unknown_token
                && scanner.would_yield_unknown(text.loaded(), found)
                && corrector.correct(&mut text, &scanner, start, observer)
            {
                scanner.reset_matcher();
                continue;
            }

            scanner.apply_match(text.loaded(), found, observer);
        }
        CorrectedScan {
            text: text.finish(),
            tokens: scanner.into_scan().tokens,
            errors: corrector.errors,
        }
    }
}

/// The warning for the text of `input` that only flex's default rule matches, if there is any.
fn echo_warning(input: &Input) -> Option<Diagnostic> {
    const MAX_QUOTED_BYTES: usize = 40;
    let (&first, others) = input.notes.echoed.split_first()?;
    let text = head(input.source.slice(first), MAX_QUOTED_BYTES);
    let message =
        format!("no rule matches \"{text}\", so flex's default rule echoes it and goes on");
    let mut warning = Diagnostic::warning(message).at(input.source.place(first));
    if !others.is_empty() {
        warning = warning.note(format!("so it does in {}", count(others.len(), "more place")));
    }
    Some(warning.hint("the parser never sees this text; `%option nodefault` makes it an error"))
}
