//! Asking for one line: a model, the key terminals, a breakpoint, a remark, a file's name.

use super::{Field, Kind};
use crate::notation::breakpoints;
use crate::notation::lesson::Anchor;
use crate::notation::read_terminals;
use crate::repair::{MAX_VALIDATE, Model};
use crate::text::{Diagnostic, Source};
use crate::tui::app::App;
use crate::tui::commands::saving::Output;
use crate::tui::session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Models to put at this index, in place of this many.
    Models {
        index: usize,
        replaced: usize,
    },
    Keys,
    Validate,
    ScanModels,
    Breakpoint,
    Remark(Anchor),
    File {
        output: Output,
        may_replace: bool,
    },
}

pub struct Prompt {
    pub question: Question,
    pub field: Field,
    /// Why the last answer was refused, or a warning before the first.
    pub fault: Option<String>,
}

impl Question {
    /// The title, and a line on what to write.
    pub fn wording(self) -> (&'static str, &'static str) {
        match self {
            Question::Models { .. } => (
                "Model",
                "0 is the token in error, 1 the next; X is any terminal, S a respelt keyword; \
                 a leading < starts one token earlier. X 0 1 inserts, 1 2 deletes, and \
                 forced inserts a terminal that is the only one to fit.",
            ),
            Question::Keys => (
                "Key terminals",
                "A recovery restarts only on these. Put spaces between them; none means any.",
            ),
            Question::Validate => {
                ("Validation", "How many tokens must continue after a global recovery.")
            }
            Question::ScanModels => (
                "Lexical correction",
                "Models for characters, with commas between: 0 is the character in error, and X is any. \
                 With none, text that fits no pattern is an unknown token.",
            ),
            Question::Remark(_) => (
                "Remark",
                "It is shown whenever a student is here. An empty one is removed. Press S afterwards, to save \
                 the lesson.",
            ),
            Question::File { output: Output::Lesson, .. } => (
                "Save as a lesson",
                "One text file, with the grammar, the lexer, the input, the settings and the remarks. \
                 lrstep FILE opens it.",
            ),
            Question::File { .. } => ("Export", "The name of the file to write."),
            Question::Breakpoint => (
                "Breakpoint",
                "rule 3, rule NONTERMINAL, state 7, token NAME, line 12, step 5, conflict, precedence or error",
            ),
        }
    }

    fn answer(self, text: &str, session: &mut Session) -> Result<(), Diagnostic> {
        let place = Source::new("", text).whole().trim();
        let mut settings = session.timeline.settings().clone();
        match self {
            Question::Models { index, replaced } => {
                let end = (index + replaced).min(settings.models.len());
                settings.models.splice(index.min(end)..end, Model::parse_list(&place)?);
                session.set_models(settings.models);
            }
            Question::Keys => {
                let tokens = &session.parser().language.tokens;
                settings.keys = read_terminals(session.timeline.grammar(), tokens, &place)?;
                session.set_repair(settings, "keys", place.text().to_owned());
            }
            Question::Validate => {
                let number = place.text().parse().ok().filter(|it| (1..=MAX_VALIDATE).contains(it));
                let refusal =
                    || Diagnostic::error(format!("give a number from 1 to {MAX_VALIDATE}"));
                settings.validate = number.ok_or_else(refusal)?;
                session.set_repair(settings, "validate", place.text().to_owned());
            }
            Question::Remark(anchor) => {
                session.set_remark(anchor, &place.text().replace('\n', " "))
            }
            Question::File { .. } if place.span.is_empty() => {
                return Err(Diagnostic::error("give the file a name"));
            }
            Question::File { .. } => {}
            Question::ScanModels => drop(Model::parse_scan_list(&place)?),
            Question::Breakpoint => {
                session.add_breakpoints(breakpoints::read(&place, session.parser())?)
            }
        }
        Ok(())
    }
}

impl App {
    pub fn ask(&mut self, question: Question, text: &str) {
        let is_of_lesson =
            matches!(question, Question::Remark(_) | Question::File { output: Output::Lesson, .. });
        let fault =
            self.session.as_ref().filter(|_| is_of_lesson).and_then(Session::doubt_about_remarks);
        let prompt = Prompt { question, field: Field::new(text, false), fault };
        self.open_dialog(Kind::Prompt(Box::new(prompt)));
    }

    /// A faulty answer stays in its field, to be mended.
    pub(super) fn submit_prompt(&mut self) {
        let Some((session, dialog)) = self.session.as_mut().zip(self.dialogs.last_mut()) else {
            return;
        };
        let Kind::Prompt(prompt) = &mut dialog.kind else { return };
        let (question, text) = (prompt.question, prompt.field.text());
        if let Err(error) = question.answer(&text, session) {
            prompt.fault = Some(error.brief());
            return;
        }
        if let Question::File { output, may_replace } = question {
            return self.save(output, text.trim(), may_replace);
        }
        self.dialogs.pop();
        match question {
            Question::Models { index, .. } => {
                self.selection_mut().row = Some(super::repair::FIRST_MODEL + index)
            }
            // The input must be scanned again, which may take a while.
            Question::ScanModels => self.set_scan_models(text),
            _ => {}
        }
    }
}
