//! The commands about the lexer: `tokens` and `lexer`.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::arguments::{Format, GrammarAndInput};
use super::{Invocation, Status, print_notes};
use crate::engine::{Input, Language, Parser, Timeline};
use crate::report::doubts::DoubtWording;
use crate::report::lexer::steps::{self, ScanNarrator};
use crate::report::lexer::{LexerInfo, automaton};
use crate::report::{Names, Narrator, tokens};
use crate::text::Diagnostic;
use crate::util::progress::Progress;

/// The limit of `tokens --steps`: each character makes several steps, and all are kept until they
/// are printed.
const MAX_STEPPED_BYTES: usize = 1 << 20;

pub fn tokens(invocation: &mut Invocation, files: &GrammarAndInput) -> Result<Status> {
    if invocation.options.replay.is_some() {
        return replayed_tokens(invocation, files);
    }
    let (document, language) = invocation.loader.language(&files.grammar)?;
    let source = invocation.loader.input(&document, files)?;
    let mut input = language.scan(Arc::clone(&source));
    // Only the parser can say which tokens doubtful code must give, and when it steers the scanner.
    if !input.notes.doubts.is_empty() || !language.lexer.actions.parser_actions.is_empty() {
        let method = (language.settings.method, language.settings.k);
        let max_states = invocation.options.max_states;
        input = Parser::new(Arc::clone(&language), method, max_states, &Progress::default())?
            .read(source);
    }
    invocation.loader.print_warnings(&input.warnings);
    if invocation.options.steps {
        print_scanner_steps(invocation, &language, &input)?;
    } else if invocation.options.is_json() {
        tokens::json(&mut invocation.out, &language, &input, None::<std::iter::Empty<_>>, None)?;
    } else {
        tokens::text(&mut invocation.out, &language, &input, invocation.style)?;
        invocation.out.flush()?;
        let names = Names { grammar: language.grammar(), glyphs: invocation.style.glyphs };
        let doubts = DoubtWording { names, language: &language, input: &input };
        // A closed standard error must not change the result.
        let _ = doubts.write_after_listing(&mut io::stderr(), &doubts.of_lexer());
    }
    Ok(Status::from_error_count(tokens::error_indices(&input).count()))
}

/// `tokens --replay`, which needs the table in order to choose a parse and to check it.
fn replayed_tokens(invocation: &mut Invocation, files: &GrammarAndInput) -> Result<Status> {
    let (document, parser) = invocation.loader.parser(&files.grammar)?;
    let input = invocation.loader.tokens(&document, &parser, files)?;
    let timeline = Timeline::new(parser, Arc::clone(&input), document.settings.repair.clone());
    let narrator = Narrator::new(&timeline, invocation.style.glyphs);
    let language = &timeline.parser().language;
    let replay = narrator.replay();
    if invocation.options.is_json() {
        let replay = replay.map(|it| it.json());
        tokens::json(&mut invocation.out, language, &input, None::<std::iter::Empty<_>>, replay)?;
    } else {
        tokens::text(&mut invocation.out, language, &input, invocation.style)?;
        print_notes(invocation, narrator)?;
    }
    let disagrees = replay.is_some_and(|it| it.replay.disagreement.is_some());
    Ok(Status::from_error_count(tokens::error_indices(&input).count() + usize::from(disagrees)))
}

fn print_scanner_steps(
    invocation: &mut Invocation,
    language: &Arc<Language>,
    input: &Arc<Input>,
) -> Result<()> {
    if input.source.text().len() > MAX_STEPPED_BYTES {
        let error = Diagnostic::error("the input is past the limit of 1 MiB for `--steps`");
        return Err(error.hint("the debugger has no such limit: press `x` on a token").into());
    }
    let info = LexerInfo::new(language, invocation.style.glyphs);
    let narrator = ScanNarrator { info: &info, input };
    let all_steps = language.scan_steps(input, 0..input.tokens.len());
    if invocation.options.is_json() {
        tokens::json(
            &mut invocation.out,
            language,
            input,
            Some(steps::json(narrator, &all_steps)),
            None,
        )?;
    } else {
        steps::text(&mut invocation.out, narrator, &all_steps)?;
        tokens::write_errors(&mut invocation.out, language, input, invocation.style)?;
    }
    Ok(())
}

pub fn lexer(invocation: &mut Invocation, grammar: &Path) -> Result<Status> {
    let (_, language) = invocation.loader.language(grammar)?;
    let info = LexerInfo::new(&language, invocation.style.glyphs);
    match invocation.options.format {
        Format::Json => automaton::json(&mut invocation.out, &info)?,
        Format::Dot => automaton::dot(&mut invocation.out, &info)?,
        _ => automaton::text(&mut invocation.out, &info)?,
    }
    Ok(Status::Fine)
}
