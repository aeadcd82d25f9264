//! The commands that need no parsing table: `tokens` and `lexer`.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::arguments::{Format, GrammarAndInput};
use super::{Invocation, Status};
use crate::engine::{Input, Language};
use crate::report::lexer::steps::{self, ScanNarrator};
use crate::report::lexer::{LexerInfo, automaton};
use crate::report::tokens;
use crate::text::Diagnostic;

/// The limit of `tokens --steps`: each character makes several steps, and all are kept until they
/// are printed.
const MAX_STEPPED_BYTES: usize = 1 << 20;

pub fn tokens(run: &mut Invocation, files: &GrammarAndInput) -> Result<Status> {
    let (document, language) = run.loader.language(&files.grammar)?;
    let input = language.scan(run.loader.input(&document, files)?);
    if run.options.steps {
        print_scanner_steps(run, &language, &input)?;
    } else if run.options.is_json() {
        tokens::json(&mut run.out, &language, &input, None::<std::iter::Empty<_>>)?;
    } else {
        tokens::text(&mut run.out, &language, &input, run.style)?;
    }
    Ok(Status::from_error_count(tokens::error_indices(&input).count()))
}

fn print_scanner_steps(
    run: &mut Invocation,
    language: &Arc<Language>,
    input: &Arc<Input>,
) -> Result<()> {
    if input.source.text().len() > MAX_STEPPED_BYTES {
        let error = Diagnostic::error("the input is past the limit of 1 MiB for `--steps`");
        return Err(error.hint("the debugger has no such limit: press `x` on a token").into());
    }
    let info = LexerInfo::new(language, run.style.glyphs);
    let narrator = ScanNarrator { info: &info, input };
    let all_steps = language.scan_steps(input, 0..input.tokens.len());
    if run.options.is_json() {
        tokens::json(&mut run.out, language, input, Some(steps::json(narrator, &all_steps)))?;
    } else {
        steps::text(&mut run.out, narrator, &all_steps)?;
        tokens::write_errors(&mut run.out, language, input, run.style)?;
    }
    Ok(())
}

pub fn lexer(run: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (_, language) = run.loader.language(grammar)?;
    let info = LexerInfo::new(&language, run.style.glyphs);
    match run.options.format {
        Format::Json => automaton::json(&mut run.out, &info)?,
        Format::Dot => automaton::dot(&mut run.out, &info)?,
        _ => automaton::text(&mut run.out, &info)?,
    }
    Ok(Status::Fine)
}
