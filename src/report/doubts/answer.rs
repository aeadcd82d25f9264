//! The answers to "why?" about a doubt, and about all that a verdict rests on.

use super::{AnyDoubt, DoubtWording, REPLAY_HINT, file_and_line};
use crate::lexer::Doubt;
use crate::report::{Answer, Paragraph};
use crate::text::display::{clip, expand_tabs, visible};

/// The most lines of code that an answer quotes, and the most columns of each.
const MAX_CODE_LINES: usize = 6;
const MAX_CODE_COLUMNS: usize = 200;

/// The most lines of each list in the answer about a verdict.
const MAX_LISTED: usize = 100;

impl DoubtWording<'_> {
    /// Says which readings `doubt` has, which one is taken and why, and shows the code.
    pub fn answer(&self, doubt: &Doubt) -> Answer {
        let reason = self.reason(&AnyDoubt::Lexer(doubt));
        let why = if self.input.is_users_choice(doubt) {
            "This reading is your choice."
        } else if doubt.is_supposition() {
            "This reading is a supposition: the parse needs it, and makes as few as it can."
        } else {
            "The likeliest reading is taken."
        };
        let mut paragraphs =
            vec![Paragraph::Text(format!("{reason}, and lrstep runs no C. {why}"))];
        if doubt.readings.len() > 1 {
            paragraphs.push(Paragraph::Heading("The readings, the likeliest first".to_owned()));
            for (index, &reading) in doubt.readings.iter().enumerate() {
                let mark = if index == doubt.chosen { self.names.glyphs.yes } else { " " };
                paragraphs
                    .push(Paragraph::Line(format!("{mark} {}", self.reading(doubt, reading))));
            }
        }

        paragraphs.push(Paragraph::Heading(file_and_line(&doubt.place)));
        let source = &doubt.place.source;
        let first_line = source.line_span(source.line(doubt.place.span.start));
        let mut lines = source.text()[first_line.start as usize..].lines();
        let first = lines.next();
        // The rest of a rule's action is indented.
        let code = first.into_iter().chain(lines.take_while(|it| it.starts_with([' ', '\t', '}'])));
        for line in code.take(MAX_CODE_LINES) {
            let line = expand_tabs(line, 0);
            paragraphs.push(Paragraph::Line(clip(
                &visible(&line),
                MAX_CODE_COLUMNS,
                self.names.glyphs.ellipsis,
            )));
        }
        paragraphs.push(Paragraph::Heading("To be sure".to_owned()));
        paragraphs.push(replay_hint());
        Answer { title: format!("Why {}", self.statement(doubt)), paragraphs }
    }

    /// Lists the `doubts` on which an input is accepted.
    pub fn verdict_answer(&self, doubts: &[AnyDoubt]) -> Answer {
        let mut paragraphs = Vec::new();
        let suppositions = self.supposition_lines(doubts, MAX_LISTED);
        let others = self.other_lines(doubts, MAX_LISTED);
        for (heading, lines) in [("Supposed", suppositions), ("In doubt", others)] {
            if !lines.is_empty() {
                paragraphs.push(Paragraph::Heading(heading.to_owned()));
                paragraphs.extend(lines.into_iter().map(Paragraph::Text));
            }
        }
        paragraphs.push(Paragraph::Heading("To be sure".to_owned()));
        paragraphs.push(replay_hint());
        Answer { title: "What the verdict rests on".to_owned(), paragraphs }
    }
}

fn replay_hint() -> Paragraph {
    let (first, rest) = REPLAY_HINT.split_at(1);
    Paragraph::Text(format!("{}{rest}.", first.to_uppercase()))
}
