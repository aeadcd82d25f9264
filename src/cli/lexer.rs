//! The commands that need no parser: `tokens` and `lexer`.

use std::io::Write;
use std::path::Path;

use super::arguments::Format;
use super::{Job, Verdict};
use crate::report::lexer::steps::{self, ScanNarrator};
use crate::report::lexer::{LexerInfo, automaton};
use crate::report::tokens;
use crate::text::Diagnostic;

/// There are several steps for each character, and all are kept until they are printed.
const MAX_STEPPED_BYTES: usize = 1 << 20;

impl<W: Write> Job<'_, W> {
    pub(super) fn tokens(&mut self, grammar: &Path, input: Option<&Path>) -> Verdict {
        let (document, language) = self.language(grammar)?;
        let input = language.scan(self.input(&document, grammar, input)?);
        if self.options.steps && input.source.text().len() > MAX_STEPPED_BYTES {
            let error = Diagnostic::error("the input is past the limit of 1 MiB for `--steps`");
            return Err(error.hint("the debugger has no such limit: press `x` on a token").into());
        }
        let atlas = self.options.steps.then(|| LexerInfo::new(&language, self.look.glyphs));
        let made = atlas.as_ref().map(|atlas| {
            (
                ScanNarrator { atlas, input: &input },
                language.scan_steps(&input, 0..input.tokens.len()),
            )
        });
        match (self.options.format, &made) {
            (Format::Json, _) => {
                let steps = made.as_ref().map(|(narrator, all)| steps::json(*narrator, all));
                tokens::json(&mut self.out, &language, &input, steps)?
            }
            (_, Some((narrator, all))) => {
                steps::text(&mut self.out, *narrator, all)?;
                tokens::errors(&mut self.out, &language, &input, self.look)?
            }
            (_, None) => tokens::text(&mut self.out, &language, &input, self.look)?,
        }
        Ok(tokens::faults(&input).next().is_none())
    }

    pub(super) fn lexer(&mut self, grammar: &Path) -> Verdict {
        let (_, language) = self.language(grammar)?;
        let atlas = LexerInfo::new(&language, self.look.glyphs);
        match self.options.format {
            Format::Json => automaton::json(&mut self.out, &atlas)?,
            Format::Dot => automaton::dot(&mut self.out, &atlas)?,
            _ => automaton::text(&mut self.out, &atlas)?,
        }
        Ok(true)
    }
}
