//! An answer in the making, with its items and sentences fitted to 80 columns.

use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::report::{Answer, Names, Paragraph};
use crate::table::{Column, Item};
use crate::text::display::{clip, fill, width};

/// What is left of 80 columns by a frame and the indent of a line.
pub const COLUMNS: usize = 74;
/// The symbols shown on each side of a dot.
const REACH: usize = 40;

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

    pub fn text(&mut self, text: impl Into<String>) {
        self.paragraphs.push(Paragraph::Text(text.into()));
    }

    /// Writes `words` after `label`, and what does not fit after `indent`.
    pub fn hanging_line(&mut self, label: &str, indent: &str, words: &str) {
        let columns = COLUMNS.saturating_sub(width(label).max(width(indent))).max(COLUMNS / 3);
        for (index, line) in fill(words.split(' '), " ", columns).into_iter().enumerate() {
            let margin = if index == 0 { label } else { indent };
            self.paragraphs.push(Paragraph::Line(format!("{margin}{line}")));
        }
    }

    pub fn line(&mut self, label: &str, words: &str) {
        self.hanging_line(label, &" ".repeat(width(label) + 2), words);
    }

    pub fn item(&mut self, label: &str, item: Item) {
        let rule = &self.names.grammar.rules[item.rule];
        let (lhs, arrow) = (self.names.nonterminal(rule.lhs), self.names.glyphs.arrow);
        self.line(label, &format!("{lhs} {arrow} {}", self.dotted(&rule.rhs, item.dot as usize)));
    }

    pub fn sentence(&mut self, label: &str, terminals: &[TerminalId], dot: usize) {
        let symbols: Vec<Symbol> = terminals.iter().map(|&it| Symbol::Terminal(it)).collect();
        self.line(label, &self.dotted(&symbols, dot));
    }

    /// Symbols with a dot among them. Those far from it are left out.
    pub fn dotted(&self, symbols: &[Symbol], dot: usize) -> String {
        let (from, to) = (dot.saturating_sub(REACH), symbols.len().min(dot + REACH));
        let more = |is_cut: bool| if is_cut { self.names.glyphs.ellipsis } else { "" };
        let [before, after] = [from..dot, dot..to].map(|it| self.names.symbols(&symbols[it]));
        let parts =
            [more(from > 0), &before, self.names.glyphs.dot, &after, more(to < symbols.len())];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// A terminal as it stands in prose.
    pub fn token(&self, terminal: TerminalId) -> String {
        match terminal {
            TerminalId::END => "$".to_owned(),
            _ => self.names.quoted(&self.names.terminal(terminal)),
        }
    }

    /// A column as it stands in prose.
    pub fn column(&self, column: Column) -> String {
        match column.symbol {
            Symbol::Terminal(terminal) if column.further.is_empty() => self.token(terminal),
            Symbol::Terminal(_) => self.names.quoted(&self.names.column(column)),
            Symbol::Nonterminal(_) => self.names.column(column),
        }
    }

    /// A rule as it stands in prose.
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
