//! The commands that need no input: `check`, `table`, `sets`, `classify`, `optimize` and `transform`.

use std::io::Write;
use std::path::Path;

use super::arguments::Format;
use super::{Job, Verdict};
use crate::engine::Language;
use crate::explain::{self, classes};
use crate::grammar::{LookaheadBudget, Rounds};
use crate::lr::merging::Merging;
use crate::notation::breakpoints;
use crate::optimize::Optimisation;
use crate::report::sets::SetWords;
use crate::report::{Names, export};
use crate::text::Diagnostic;
use crate::util::progress::{Progress, WorkError};
use crate::{notation, report};

impl<W: Write> Job<'_, W> {
    pub(super) fn check(&mut self, grammar: &Path) -> Verdict {
        let (document, parser) = self.parser(grammar, !self.options.is_json())?;
        if let Some(lesson) = &document.lesson {
            breakpoints::read_all(&lesson.breakpoints, &parser)?;
        }
        let explain = || explain::examples(&parser, &Progress::default());
        let examples = self.options.explain.then(explain).transpose()?;
        let (out, examples) = (&mut self.out, examples.as_ref());
        match self.options.is_json() {
            false => report::check::text(out, &document, &parser, examples, self.look.glyphs)?,
            true => report::check::json(out, &document, &parser, examples)?,
        }
        Ok(report::check::is_as_expected(&parser))
    }

    pub(super) fn table(&mut self, grammar: &Path) -> Verdict {
        let (_, parser) = self.parser(grammar, true)?;
        let options = self.options;
        let (out, table, glyphs) = (&mut self.out, &parser.table, self.look.glyphs);
        if options.construction && table.is_top_down() {
            let error = Diagnostic::error("an LL table comes from no automaton");
            return Err(error.hint("`lrstep sets --rounds` shows how its sets are found").into());
        }
        let names = Names { grammar: &table.grammar, glyphs };
        if let Some(markup) = options.markup() {
            export::table(out, markup, names, table)?;
            return Ok(true);
        } else if options.format == Format::Dot {
            export::dot::check(table)?;
            export::dot::automaton(out, names, table)?;
            return Ok(true);
        }
        let merging = (options.construction && Merging::concerns(table)).then(|| {
            Merging::new(&table.grammar, options.max_states, &Progress::default())
                .map_err(WorkError::expect_refusal)
        });
        match (options.is_json(), options.construction) {
            (false, false) => report::table::text(out, table, glyphs)?,
            (false, true) => report::construction::text(out, table, merging.as_ref(), glyphs)?,
            (true, is_asked) => {
                let more = is_asked.then(|| report::construction::json(table, merging.as_ref()));
                report::table::json(out, table, more)?
            }
        }
        Ok(true)
    }

    pub(super) fn sets(&mut self, grammar: &Path) -> Verdict {
        let (document, progress) = (self.document(grammar, true)?, Progress::default());
        let (grammar, by_round) = (&document.grammar, self.options.rounds);
        let rounds =
            Rounds::new(grammar, &LookaheadBudget::new(grammar, document.settings.k, &progress)?)?;
        if let Some(markup) = self.options.markup() {
            let names = Names { grammar, glyphs: self.look.glyphs };
            export::sets(&mut self.out, markup, SetWords { names, rounds: &rounds })?;
            return Ok(true);
        }
        match self.options.is_json() {
            false => {
                report::sets::text(&mut self.out, grammar, &rounds, by_round, self.look.glyphs)?
            }
            true => report::sets::json(&mut self.out, grammar, &rounds, by_round)?,
        }
        Ok(true)
    }

    pub(super) fn classify(&mut self, grammar: &Path) -> Verdict {
        let (document, progress) = (self.document(grammar, true)?, Progress::default());
        let least = if self.options.lookahead.is_some() { 1 } else { classes::DEFAULT_MOST_K };
        let most_k = document.settings.k.max(least);
        let language = Language::new(document.definition(), &progress)?;
        let classes = classes::classify(&language, most_k, self.options.max_states, &progress)?;
        match self.options.is_json() {
            false => report::classes::text(
                &mut self.out,
                language.grammar(),
                &classes,
                self.look.glyphs,
            )?,
            true => report::classes::json(&mut self.out, language.grammar(), &classes)?,
        }
        Ok(true)
    }

    pub(super) fn optimize(&mut self, grammar: &Path) -> Verdict {
        let (_, parser) = self.parser(grammar, true)?;
        let all = Optimisation::new(&parser.table, &Progress::default())?;
        let names = Names { grammar: parser.grammar(), glyphs: self.look.glyphs };
        let (out, table, stage) = (&mut self.out, &parser.table, parser.language.settings.stage);
        match self.options.is_json() {
            false => report::optimize::text(out, names, table, &all, stage)?,
            true => report::optimize::json(out, names, table, &all, stage)?,
        }
        Ok(true)
    }

    pub(super) fn transform(&mut self, grammar: &Path) -> Verdict {
        let document = self.document(grammar, true)?;
        let text = notation::write(&document, self.look.glyphs.epsilon)?;
        match self.options.is_json() {
            false => self.out.write_all(text.as_bytes())?,
            true => report::grammar::json(&mut self.out, &document.grammar, &text)?,
        }
        Ok(true)
    }
}
