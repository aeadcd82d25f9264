//! What becomes of the way in which an input's file was saved.
//!
//! A [`Source`] is clean: UTF-8 with LF line ends and no byte-order mark. A compiled scanner sees
//! the bytes of the file instead. So such a file is scanned both ways, and if the tokens differ,
//! the lexer decides which [`ScannedText`] holds:
//!
//! ```text
//! file                rules                       reading
//! a CR LF             [a-z]+   \r\n               as saved, since a rule asks for CR
//! a CR LF             [a-z]+   \n   .             clean, with a warning that . would take the CR
//! café in Latin-1     [a-z\300-\377]+             as saved, where é is the one byte \351
//! café in Latin-1     "café" in a UTF-8 file      clean, with a warning
//! ```

use std::sync::Arc;

use crate::engine::Language;
use crate::grammar::TerminalId;
use crate::lexer::{CharSet, Pattern, Token, TokenRule};
use crate::text::{Diagnostic, FileFormat, Source, Span};

/// The form in which the scanner gets an input.
pub struct ScannedText {
    /// The clean source, or one that has the file's CRs.
    pub source: Arc<Source>,
    /// Whether a lexer that reads bytes gets one for each character, as in Latin-1.
    pub has_single_bytes: bool,
    /// A warning for each way in which the compiled scanner would read the file otherwise.
    pub warnings: Vec<Diagnostic>,
}

impl Language {
    /// Whether [`reading_of`](Self::reading_of) is sure to give `source` as it is, with no warning.
    pub fn reads_plainly(&self, source: &Source) -> bool {
        let format = source.file_format();
        if format.has_cr() && (self.tokens.is_compiled || self.asks_for_cr()) {
            return false;
        }
        if self.tokens.is_compiled && (format.has_bom || format.is_utf16()) {
            return false;
        }
        let minds_encoding = self.tokens.is_seven_bit || self.may_read_single_bytes(source);
        !minds_encoding || source.text().is_ascii()
    }

    /// Chooses the reading of `source`.
    pub fn reading_of(&self, source: &Arc<Source>) -> ScannedText {
        let mut reading =
            ScannedText { source: source.clean(), has_single_bytes: false, warnings: Vec::new() };
        if self.reads_plainly(&reading.source) {
            return reading;
        }
        self.choose_bytes(&mut reading);
        let language = self.for_bytes(reading.has_single_bytes);
        language.choose_line_ends(&mut reading);
        if self.tokens.is_compiled {
            reading.warnings.extend(language.warning_of_mark(&reading.source));
            reading.warnings.extend(self.warning_of_eighth_bit(&reading.source));
        } else {
            // There is no compiled scanner to differ from.
            reading.warnings.clear();
        }
        reading
    }

    /// Whether the lexer reads bytes, and `source` or the lexer's own file is in a legacy encoding.
    fn may_read_single_bytes(&self, source: &Source) -> bool {
        let is_legacy = |source: &Source| source.file_format().is_encoding_assumed();
        let mut places = self.tokens.rules.iter().filter_map(|rule| rule.place.as_ref());
        self.lexer.dfa.classes.reads_bytes
            && (is_legacy(source) || places.any(|place| is_legacy(&place.source)))
    }

    fn asks_for_cr(&self) -> bool {
        let asks = |rule: &TokenRule| {
            names_cr(&rule.pattern)
                || rule.trailing.as_ref().is_some_and(|it| names_cr(&it.pattern))
        };
        self.tokens.rules.iter().any(asks)
            || self.tokens.actions.characters().any(|character| character == '\r')
    }

    /// Gives the characters outside ASCII the bytes that they have in the file, unless the lexer
    /// puts more of them in tokens in the other of the two encodings, UTF-8 and Latin-1.
    fn choose_bytes(&self, reading: &mut ScannedText) {
        let source = Arc::clone(&reading.source);
        let text = source.text();
        let is_legacy = source.file_format().is_encoding_assumed();
        if !self.may_read_single_bytes(&source) || text.is_ascii() || !FileFormat::fits_legacy(text)
        {
            return;
        }
        let in_utf8 = left_out_characters(text, &self.lexer.scan(text));
        let in_legacy = left_out_characters(text, &self.for_bytes(true).lexer.scan(text));
        let (as_saved, other) = if is_legacy { (in_legacy, in_utf8) } else { (in_utf8, in_legacy) };
        reading.has_single_bytes = is_legacy;
        if other.len() >= as_saved.len() {
            return;
        }

        reading.has_single_bytes = !is_legacy;
        let (saved, read) = if is_legacy { ("Latin-1", "UTF-8") } else { ("UTF-8", "Latin-1") };
        let is_lost =
            |span: &&Span| other.binary_search_by_key(&span.start, |it| it.start).is_err();
        let span = *as_saved.iter().find(is_lost).expect("the other list is shorter");
        let warning = difference(&format!("this file is {saved}"), &format!("were {read}"));
        reading.warnings.push(warning.at(source.place(span)).hint(format!("save it as {read}")));
    }

    /// Puts the file's CRs back, if they change the tokens and the lexer asks for them.
    fn choose_line_ends(&self, reading: &mut ScannedText) {
        let clean = Arc::clone(&reading.source);
        if !clean.file_format().has_cr() {
            return;
        }
        let saved = clean.with_saved_line_ends();
        let Some(span) = self.first_difference(clean.text(), saved.text()) else { return };
        if self.asks_for_cr() {
            reading.source = saved;
        } else {
            let warning = difference("lines of this file end in CR or CRLF", "had LF line ends");
            reading.warnings.push(warning.at(clean.place(span)).hint("save it with LF line ends"));
        }
    }

    /// The warning about a file that is UTF-16, or whose byte-order mark would change the tokens.
    fn warning_of_mark(&self, source: &Arc<Source>) -> Option<Diagnostic> {
        let format = source.file_format();
        let (warning, hint) = if format.is_utf16() {
            (difference("this file is UTF-16", "were UTF-8"), "save it as UTF-8")
        } else if format.has_bom {
            let saved = source.clean().with_saved_line_ends();
            self.first_difference(saved.text(), &format!("\u{FEFF}{}", saved.text()))?;
            (
                difference("this file starts with a byte-order mark", "had none"),
                "save it without one",
            )
        } else {
            return None;
        };
        Some(warning.at(source.place(Span::empty(0))).hint(hint))
    }

    /// The warning about the first character that a scanner of seven bits cannot take.
    fn warning_of_eighth_bit(&self, source: &Arc<Source>) -> Option<Diagnostic> {
        if !self.tokens.is_seven_bit {
            return None;
        }
        let character = source.text().matches(|c: char| !c.is_ascii()).next()?;
        let warning = Diagnostic::warning("the compiled scanner is for ASCII, and may crash here");
        let hint = "give the lexer `%option 8bit`; `7bit`, `full` and `fast` turn that off";
        Some(warning.at(source.whole().of(character)).hint(hint))
    }

    /// The span of the first token of `text` that has another terminal in `other`.
    fn first_difference(&self, text: &str, other: &str) -> Option<Span> {
        // Each list ends with the only `$`, so lists of different lengths differ within both.
        let mut pairs = self.lexer.scan(text).into_iter().zip(self.lexer.scan(other));
        Some(pairs.find(|(token, other)| token.terminal != other.terminal)?.0.span)
    }
}

/// The warning that `fact` would give the compiled scanner other tokens. `as_if` completes "it is
/// read as if it …".
fn difference(fact: &str, as_if: &str) -> Diagnostic {
    Diagnostic::warning(format!("{fact}, so the compiled scanner would give other tokens"))
        .note(format!("it is read as if it {as_if}"))
}

/// Whether `pattern` has a set that was written to hold CR. A set of all white space was not, and
/// nor was one that goes on past CR, as `.`, `[^a]` and `[\0-\37]` do.
fn names_cr(pattern: &Pattern) -> bool {
    let in_set = |set: &CharSet| set.iter().any(|&(first, last)| last == '\r' && first > '\n');
    match pattern {
        Pattern::Set(set) => in_set(set),
        Pattern::Class { class, .. } => in_set(&class.set),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().any(names_cr),
        Pattern::Repeat { inner, .. } => names_cr(inner),
        Pattern::PriorityDot => false,
    }
}

/// The characters of `text` outside ASCII that lie in none of the known `tokens`.
fn left_out_characters(text: &str, tokens: &[Token]) -> Vec<Span> {
    let is_in_token = |span: &Span| {
        let earlier = &tokens[..tokens.partition_point(|token| token.span.start <= span.start)];
        let holds =
            |token: &Token| token.terminal != TerminalId::UNKNOWN && span.end <= token.span.end;
        earlier.last().is_some_and(holds)
    };
    let characters = text.char_indices().filter(|(_, c)| !c.is_ascii());
    let spans = characters.map(|(at, c)| Span::new(at, at + c.len_utf8()));
    spans.filter(|span| !is_in_token(span)).collect()
}
