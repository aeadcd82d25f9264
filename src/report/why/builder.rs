//! Builds an [`Answer`] paragraph by paragraph, fitting its items and sentences to 80 columns.

use std::ops::Range;

use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::report::names::join_non_empty;
use crate::report::{Answer, Names, Paragraph};
use crate::table::{Column, Item};
use crate::text::display::{clip, fill, width};

/// The columns that remain of 80 inside a dialog's frame, after the indentation of a line.
pub const COLUMNS: usize = 74;
/// The most symbols shown on each side of a dot.
const MAX_SYMBOLS_PER_SIDE: usize = 40;

/// The paragraphs of an answer so far.
pub struct AnswerBuilder<'a> {
    pub names: Names<'a>,
    paragraphs: Vec<Paragraph>,
}

impl<'a> AnswerBuilder<'a> {
    pub fn new(names: Names<'a>) -> Self {
        Self { names, paragraphs: Vec::new() }
    }

    pub fn finish(self, title: String) -> Answer {
        Answer { title, paragraphs: self.paragraphs }
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.paragraphs.push(Paragraph::Heading(text.into()));
    }

    /// Adds a paragraph of prose, which is wrapped when it is shown.
    pub fn text(&mut self, text: impl Into<String>) {
        self.paragraphs.push(Paragraph::Text(text.into()));
    }

    pub fn extend(&mut self, paragraphs: impl IntoIterator<Item = Paragraph>) {
        self.paragraphs.extend(paragraphs);
    }

    /// Adds `words` after `label`. Words that do not fit go on further lines, after `indent`.
    pub fn hanging_line(&mut self, label: &str, indent: &str, words: &str) {
        let columns = COLUMNS.saturating_sub(width(label).max(width(indent))).max(COLUMNS / 3);
        for (index, line) in fill(words.split(' '), " ", columns).into_iter().enumerate() {
            let margin = if index == 0 { label } else { indent };
            self.paragraphs.push(Paragraph::Line(format!("{margin}{line}")));
        }
    }

    /// Adds `words` after `label`. Further lines start two columns to the right of the first word.
    pub fn line(&mut self, label: &str, words: &str) {
        self.hanging_line(label, &" ".repeat(width(label) + 2), words);
    }

    /// Adds a line with an item.
    pub fn item(&mut self, label: &str, item: Item) {
        let rule = &self.names.grammar.rules[item.rule];
        let lhs = self.names.nonterminal(rule.lhs);
        let arrow = self.names.glyphs.arrow;
        self.line(label, &format!("{lhs} {arrow} {}", self.dotted(&rule.rhs, item.dot as usize)));
    }

    /// Adds a line with a sentence, and a dot before the terminal at index `dot`.
    pub fn sentence(&mut self, label: &str, terminals: &[TerminalId], dot: usize) {
        let symbols: Vec<Symbol> = terminals.iter().map(|&it| Symbol::Terminal(it)).collect();
        self.line(label, &self.dotted(&symbols, dot));
    }

    /// Writes `symbols` with a dot before the one at index `dot`, and omits any far from the dot.
    pub fn dotted(&self, symbols: &[Symbol], dot: usize) -> String {
        let start = dot.saturating_sub(MAX_SYMBOLS_PER_SIDE);
        let end = symbols.len().min(dot + MAX_SYMBOLS_PER_SIDE);
        dotted_range(self.names, symbols, start..end, dot)
    }

    /// Names a terminal in prose: in quotes, or `$` for the end of input.
    pub fn token(&self, terminal: TerminalId) -> String {
        match terminal {
            TerminalId::END => "$".to_owned(),
            _ => self.names.quoted(&self.names.terminal(terminal)),
        }
    }

    /// Names a table column in prose. A string of terminals is quoted as a whole.
    pub fn column(&self, column: Column) -> String {
        match column.symbol {
            Symbol::Terminal(terminal) if column.rest.is_empty() => self.token(terminal),
            Symbol::Terminal(_) => self.names.quoted(&self.names.column(column)),
            Symbol::Nonterminal(_) => self.names.column(column),
        }
    }

    /// Names a rule in prose: `rule 2 (E → T)`.
    pub fn rule(&self, rule: RuleId) -> String {
        format!("rule {rule} ({})", clip(&self.names.rule(rule), 120, self.names.glyphs.ellipsis))
    }
}

pub fn capitalised(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

/// Writes the `shown` part of `symbols` with a dot in it, and an ellipsis for each end that is cut.
pub fn dotted_range(names: Names, symbols: &[Symbol], shown: Range<usize>, dot: usize) -> String {
    let ellipsis_if = |is_cut: bool| if is_cut { names.glyphs.ellipsis } else { "" };
    join_non_empty(&[
        ellipsis_if(shown.start > 0),
        &names.symbols(&symbols[shown.start..dot]),
        names.glyphs.dot,
        &names.symbols(&symbols[dot..shown.end]),
        ellipsis_if(shown.end < symbols.len()),
    ])
}
