//! The commands that need every step: `trace`, and `parse` when it prints the tree.

use anyhow::Result;

use super::arguments::GrammarAndInput;
use super::{Invocation, Status, print_diagnostic, print_notes};
use crate::engine::{Breakpoint, Timeline};
use crate::explain::continuations::TraceContinuations;
use crate::notation::breakpoints;
use crate::report::export::{self, ExportTree, Markup};
use crate::report::{self, Narrator};
use crate::text::Diagnostic;
use crate::util::progress::Progress;

pub fn trace(invocation: &mut Invocation, files: &GrammarAndInput) -> Result<Status> {
    let (timeline, breakpoints) = complete_timeline(invocation, files)?;
    let options = invocation.options;
    let narrator = Narrator::new(&timeline, invocation.style.glyphs);
    if let Some(markup) = options.markup() {
        export::trace(&mut invocation.out, markup, narrator, &breakpoints)?;
    } else if options.is_json() {
        report::trace::json(&mut invocation.out, narrator, &breakpoints, options.derivation)?;
    } else if options.derivation {
        report::derivation::text(&mut invocation.out, narrator)?;
    } else {
        let continuations = options
            .continuations
            .map(|length| TraceContinuations::new(&timeline, usize::from(length)));
        report::trace::text(&mut invocation.out, narrator, &breakpoints, continuations)?;
    }
    if !invocation.options.is_json() {
        print_notes(invocation, narrator)?;
    }
    Ok(Status::from_verdict(timeline.is_fine()))
}

/// `parse --format latex` and `parse --format dot`.
pub fn tree(invocation: &mut Invocation, files: &GrammarAndInput) -> Result<Status> {
    let (timeline, _) = complete_timeline(invocation, files)?;
    let narrator = Narrator::new(&timeline, invocation.style.glyphs);
    if timeline.error_count() > 0
        && let Some(outcome) = narrator.outcome()
    {
        let warning = Diagnostic::warning(format!("this is what the parse built, with {outcome}"));
        print_diagnostic(&warning.hint("`parse` without `--format` shows the errors"));
    }
    let tree = ExportTree::new(narrator, timeline.step_count());
    if let Some(Markup::Latex { standalone }) = invocation.options.markup() {
        tree.picture()?.latex(&mut invocation.out, standalone)?;
    } else {
        tree.dot(&mut invocation.out)?;
    }
    if !invocation.options.is_json() {
        print_notes(invocation, narrator)?;
    }
    Ok(Status::from_verdict(timeline.is_fine()))
}

/// Makes every step of the parse, and reads the values of `--break` against its table.
fn complete_timeline(
    invocation: &Invocation,
    files: &GrammarAndInput,
) -> Result<(Timeline, Vec<Breakpoint>)> {
    let (document, parser) = invocation.loader.parser(&files.grammar)?;
    let input = invocation.loader.tokens(&document, &parser, files)?;
    let breakpoints = breakpoints::read_all(&invocation.options.breakpoints(), &parser)?;
    let stage = parser.requested_stage()?;
    let mut timeline =
        Timeline::new(parser, input, document.settings.repair.clone()).with_stage(stage);
    timeline.run_to_end(&Progress::default())?;
    Ok((timeline, breakpoints))
}
