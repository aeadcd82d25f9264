//! A doubt as JSON.

use serde::Serialize;

use super::{AnyDoubt, DoubtWording};
use crate::engine::DoubtfulReduction;
use crate::lexer::{Doubt, Effect, Reading};
use crate::report::ParseWording;
use crate::text::display::head;

#[derive(Serialize)]
pub struct DoubtJson {
    line: usize,
    column: usize,
    /// The name of the lexer's or the grammar's file, and the line of the code there.
    source: String,
    source_line: usize,
    reason: String,
    /// The reading that is taken, if it is not the likeliest.
    supposed: Option<String>,
    text: String,
    /// The readings, the likeliest first. A doubt of the grammar's has none.
    kinds: Vec<String>,
}

impl ParseWording<'_> {
    /// The doubts of the input and those of the `reductions`, in the order of the text.
    pub fn doubts_json(&self, reductions: &[DoubtfulReduction]) -> Vec<DoubtJson> {
        self.all_doubts(reductions).iter().map(|doubt| self.doubts().json(doubt)).collect()
    }
}

impl DoubtWording<'_> {
    pub fn json(&self, doubt: &AnyDoubt) -> DoubtJson {
        // The text of a reduction can be most of the input.
        const MAX_TEXT_BYTES: usize = 200;
        let source = &self.input.source;
        let (line, column) = source.line_column(doubt.span().start);
        let place = doubt.place();
        let mut json = DoubtJson {
            line,
            column,
            source: place.source.name().to_owned(),
            source_line: place.source.line(place.span.start),
            reason: doubt.reason(),
            supposed: None,
            text: head(source.slice(doubt.span()), MAX_TEXT_BYTES).to_owned(),
            kinds: Vec::new(),
        };
        if let AnyDoubt::Lexer(doubt) = doubt {
            json.kinds = doubt.readings.iter().map(|&reading| self.kind(doubt, reading)).collect();
            if doubt.is_supposition() {
                json.supposed = Some(json.kinds[doubt.chosen].clone());
            }
        }
        json
    }

    /// The bare name of the terminal that `reading` gives or, if it gives none, its description.
    fn kind(&self, doubt: &Doubt, reading: Reading) -> String {
        match reading.effect {
            Effect::Emit(terminal) => self.names.grammar.terminal_name(terminal).to_owned(),
            Effect::Skip => self.reading(doubt, reading),
        }
    }
}
