//! The commands that need every step: `trace`, and `parse` when it prints the tree.

use std::io::Write;
use std::path::Path;

use super::{Failure, Job, Verdict, complain};
use crate::engine::{Breakpoint, Timeline};
use crate::notation::breakpoints;
use crate::report::export::{self, Markup, Tree};
use crate::report::{self, Narrator};
use crate::text::Diagnostic;
use crate::util::progress::Progress;

impl<W: Write> Job<'_, W> {
    fn timeline(
        &self,
        grammar: &Path,
        input: Option<&Path>,
    ) -> Result<(Timeline, Vec<Breakpoint>), Failure> {
        let (document, parser) = self.parser(grammar, true)?;
        let input = parser.language.scan(self.input(&document, grammar, input)?);
        let settings = parser.language.settings.repair.clone();
        let breakpoints = breakpoints::read_all(&self.options.breakpoints(), &parser)?;
        let stage = parser.asked_stage()?;
        let mut timeline = Timeline::new(parser, input, settings).on(stage);
        timeline.complete(&Progress::default())?;
        Ok((timeline, breakpoints))
    }

    pub(super) fn trace(&mut self, grammar: &Path, input: Option<&Path>) -> Verdict {
        let ((timeline, breakpoints), options) = (self.timeline(grammar, input)?, self.options);
        let (out, narrator) = (&mut self.out, Narrator::new(&timeline, self.look.glyphs));
        match (options.markup(), options.is_json(), options.derivation) {
            (Some(markup), ..) => export::trace(out, markup, narrator, &breakpoints)?,
            (None, false, true) => report::derivation::text(out, narrator)?,
            (None, true, derives) => report::trace::json(out, narrator, &breakpoints, derives)?,
            (None, false, false) => report::trace::text(
                out,
                narrator,
                &breakpoints,
                options.continuations.map(usize::from),
            )?,
        }
        Ok(timeline.error_count() == 0)
    }

    pub(super) fn tree(&mut self, grammar: &Path, input: Option<&Path>) -> Verdict {
        let (timeline, _) = self.timeline(grammar, input)?;
        let narrator = Narrator::new(&timeline, self.look.glyphs);
        if let Some(outcome) = narrator.outcome().filter(|_| timeline.error_count() > 0) {
            let warning =
                Diagnostic::warning(format!("this is what the parse built, with {outcome}"));
            complain(&warning.hint("`parse` without `--format` shows the errors"));
        }
        let tree = Tree::new(narrator, timeline.made());
        match self.options.markup() {
            Some(Markup::Latex { standalone }) => {
                tree.picture()?.latex(&mut self.out, standalone)?
            }
            _ => tree.dot(&mut self.out)?,
        }
        Ok(timeline.error_count() == 0)
    }
}
