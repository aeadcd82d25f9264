//! Reading the log of a replay, and the input that goes with it.

use std::path::Path;
use std::sync::Arc;

use super::{inline_input, read_bytes, read_input, source_name};
use crate::debugger::{GrammarFile, KeptFile, ReplayFiles, ReplayedInput};
use crate::engine::{Input, Language, Parser};
use crate::notation::{Document, replay};
use crate::text::{self, Diagnostic, Source};
use crate::util::limits::MAX_INPUT;
use crate::util::progress::Progress;

impl KeptFile {
    fn read(
        &self,
        read: fn(&Path) -> Result<Arc<Source>, Diagnostic>,
    ) -> Result<Arc<Source>, Diagnostic> {
        if let Some(piped) = self.piped.get() {
            return Ok(Arc::clone(piped));
        }
        let source = read(&self.path)?;
        if !self.path.is_file() {
            self.piped.get_or_init(|| Arc::clone(&source));
        }
        Ok(source)
    }
}

impl ReplayFiles {
    /// The log, and the input if there is one.
    pub fn read(&self) -> Result<(Arc<Source>, Option<Arc<Source>>), Diagnostic> {
        let input = match &self.input {
            Some(ReplayedInput::File(file)) => Some(file.read(read_input)?),
            Some(ReplayedInput::Text(text)) => Some(inline_input(text)),
            None => None,
        };
        Ok((self.log.read(read_log)?, input))
    }
}

impl GrammarFile {
    /// The input that replays the log of `files` on `parser`, which is built from `document`.
    pub fn read_replay(
        &self,
        files: &ReplayFiles,
        document: &Document,
        parser: &Arc<Parser>,
    ) -> Result<Arc<Input>, Diagnostic> {
        let (log, input) = files.read()?;
        let scanned = input.as_ref().and_then(|it| self.scan_quietly(document, it));
        let request = replay::ReplayRequest { log, parse: files.parse, input, scanned };
        replay::read(document, parser, request)
    }

    /// What the grammar's lexer makes of `source`. A replay needs no lexer, so a fault in it is not
    /// reported.
    fn scan_quietly(&self, document: &Document, source: &Arc<Source>) -> Option<Arc<Input>> {
        let with_lexer = Self { replay: None, ..self.clone() }.read_from(&document.file).ok()?;
        let language = Language::new(with_lexer.definition(), &Progress::default()).ok()?;
        Some(language.scan(Arc::clone(source)))
    }
}

/// Reads a log. Other output may have put any bytes in it, so those that are no text are replaced.
/// The CRs are dropped in place, because a log may be large.
fn read_log(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let bytes = read_bytes(path, "log", MAX_INPUT)?;
    let is_utf16 = bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF");
    let mut text = if is_utf16 && let Ok((text, _)) = text::decode(bytes.clone()) {
        text
    } else {
        String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    };
    if !text.contains('\n') {
        text = text.replace('\r', "\n");
    } else if text.contains('\r') {
        text.retain(|c| c != '\r');
    }
    Ok(Source::new(source_name(path), text))
}
