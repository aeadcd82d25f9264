//! Writes a grammar in the textbook notation, so that it reads back as the same grammar.
//!
//! The textbook reader guesses, so a plain text may be read in a way that was not meant: `aSb` as
//! three symbols, or a bare `(` as EBNF. The writer does not duplicate those heuristics. It tries
//! ever more explicit styles, reads each text back, and keeps the first that gives the same
//! grammar. For a grammar with the one terminal `aSb`:
//!
//! ```text
//! Plain       S -> aSb                read back as S → a S b, so it is rejected
//! Declared    %notation textbook
//!             %symbols words
//!             %token aSb
//!
//!             S -> aSb                read back rightly
//! ```

mod declarations;
mod names;

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Precedence, Rule, Symbol};
use crate::lexer::Effect;
use crate::notation::{self, Document, Overrides};
use crate::text::display::{pad, width};
use crate::text::{Diagnostic, Source};
use declarations::PrecedenceLevels;

const LINE_WIDTH: usize = 80;
/// The arrows are aligned after the widest left side that is no wider than this.
const MAX_ALIGNED_HEAD: usize = 16;

/// How much the text spells out. Each style adds to the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum WritingStyle {
    /// Symbols are bare wherever the original had them so.
    Plain,
    /// Directives declare the notation and the named terminals.
    Declared,
    /// Punctuation is quoted.
    QuotedPunctuation,
    /// Words are quoted too, and nonterminals are in brackets.
    FullyQuoted,
}

/// How a grammar that was written and read back compares with the original.
enum RoundTrip {
    Same,
    /// The rules are the same, but some terminal has another name.
    TerminalsRenamed,
    Different,
}

/// Writes the document's grammar with its directives. An empty alternative is written `epsilon`.
pub fn write(document: &Document, epsilon: &str) -> Result<String, Diagnostic> {
    use WritingStyle::{Declared, FullyQuoted, Plain, QuotedPunctuation};

    // A text that renames terminals is used only if no style keeps all the names.
    let mut fallback = None;
    for style in [Plain, Declared, QuotedPunctuation, FullyQuoted] {
        let writer = Writer::new(document, style);
        let text = writer.text(epsilon);
        let Ok(read_back) = notation::read(&Source::new("", &text), &Overrides::default()) else {
            continue;
        };
        match writer.compare(&read_back.grammar) {
            // A warning about a plain text may be a guess, which declarations would settle.
            RoundTrip::Same if style > Plain || read_back.warnings.is_empty() => return Ok(text),
            RoundTrip::TerminalsRenamed if fallback.is_none() => fallback = Some(text),
            _ => {}
        }
    }
    fallback.ok_or_else(|| {
        Diagnostic::error("the grammar has a symbol that the textbook notation cannot write")
            .hint("give it a plainer name")
    })
}

/// Writes one document in one style.
struct Writer<'a> {
    document: &'a Document,
    grammar: &'a Grammar,
    style: WritingStyle,
    /// The rules without rule 0, grouped by nonterminal. The start symbol's come first.
    rules: Vec<&'a Rule>,
    /// The text of each nonterminal.
    nonterminal_texts: Vec<String>,
    /// For each terminal, whether some rule uses it.
    is_used: Vec<bool>,
    /// For each terminal, whether `%token` or `--token` gives it a pattern.
    has_pattern: Vec<bool>,
}

impl<'a> Writer<'a> {
    fn new(document: &'a Document, style: WritingStyle) -> Self {
        let grammar = &*document.grammar;
        let mut rules: Vec<&Rule> = grammar.rules[1..].iter().collect();
        rules.sort_by_key(|rule| (Symbol::Nonterminal(rule.lhs) != grammar.start(), rule.lhs));

        let mut is_used = vec![false; grammar.terminals.len()];
        for terminal in rules.iter().flat_map(|rule| &rule.rhs).filter_map(|it| it.terminal()) {
            is_used[terminal] = true;
        }
        let mut has_pattern = vec![false; grammar.terminals.len()];
        for pattern in &document.declarations.patterns {
            if let Effect::Emit(terminal) = pattern.effect {
                has_pattern[terminal] = true;
            }
        }
        let nonterminal_texts = names::nonterminal_texts(grammar, style);
        Self { document, grammar, style, rules, nonterminal_texts, is_used, has_pattern }
    }

    /// The whole file: the directives, a blank line and the rules.
    fn text(&self, epsilon: &str) -> String {
        let levels = self.precedence_levels();
        let mut lines = self.directive_lines(&levels);
        if !lines.is_empty() {
            lines.push(String::new());
        }

        let head_widths = self.rules.iter().map(|rule| width(&self.nonterminal_texts[rule.lhs]));
        let head_width = head_widths.filter(|&it| it <= MAX_ALIGNED_HEAD).max().unwrap_or(0);
        for rules in self.rules.chunk_by(|a, b| a.lhs == b.lhs) {
            let head = pad(&self.nonterminal_texts[rules[0].lhs], head_width);
            let alternatives: Vec<String> =
                rules.iter().map(|rule| self.alternative(rule, epsilon, &levels)).collect();
            let one_line = format!("{head} -> {}", alternatives.join(" | "));
            if width(&one_line) <= LINE_WIDTH {
                lines.push(one_line);
            } else {
                let bar_on_new_line = format!("\n{}  | ", " ".repeat(head_width));
                lines.push(format!("{head} -> {}", alternatives.join(&bar_on_new_line)));
            }
        }
        lines.join("\n") + "\n"
    }

    /// The right side of a rule, with `%prec` if it needs one.
    fn alternative(&self, rule: &Rule, epsilon: &str, levels: &PrecedenceLevels) -> String {
        let symbol_text = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => self.terminal_text(terminal),
            Symbol::Nonterminal(nonterminal) => self.nonterminal_texts[nonterminal].clone(),
        };
        let mut words: Vec<String> = rule.rhs.iter().map(symbol_text).collect();
        if words.is_empty() {
            words.push(epsilon.to_owned());
        }
        if let Some(precedence) = self.explicit_precedence(rule) {
            words.push(format!("%prec {}", levels[&precedence.level].names[0]));
        }
        words.join(" ")
    }

    /// A rule's precedence, unless its last terminal already gives it that one.
    fn explicit_precedence(&self, rule: &Rule) -> Option<Precedence> {
        rule.precedence.filter(|&own| Some(own) != self.grammar.precedence_of(&rule.rhs))
    }

    /// Compares the grammar with `read_back`, rule by rule. The two may number their symbols
    /// differently, and nonterminals may have been renamed.
    fn compare(&self, read_back: &Grammar) -> RoundTrip {
        let mut symbols = SymbolBijection::default();
        let has_same_rules = self.rules.len() == read_back.rules.len() - 1
            && symbols.pair(self.grammar.start(), read_back.start())
            && self.rules.iter().zip(&read_back.rules[1..]).all(|(a, b)| symbols.pair_rules(a, b));
        if !has_same_rules {
            return RoundTrip::Different;
        }
        let is_renamed_terminal = |(&original, &copy): (&Symbol, &Symbol)| {
            original.terminal().is_some() && self.grammar.name(original) != read_back.name(copy)
        };
        if symbols.forward.iter().any(is_renamed_terminal) {
            RoundTrip::TerminalsRenamed
        } else {
            RoundTrip::Same
        }
    }
}

/// A one-to-one map between the symbols of two grammars, built up as their rules are compared.
#[derive(Default)]
struct SymbolBijection {
    forward: FxHashMap<Symbol, Symbol>,
    backward: FxHashMap<Symbol, Symbol>,
}

impl SymbolBijection {
    /// Maps `a` to `b`. Returns false if they differ in kind, or if either has another partner.
    fn pair(&mut self, a: Symbol, b: Symbol) -> bool {
        a.terminal().is_some() == b.terminal().is_some()
            && *self.forward.entry(a).or_insert(b) == b
            && *self.backward.entry(b).or_insert(a) == a
    }

    /// Pairs the symbols of two rules position by position, and returns whether they all fit.
    fn pair_rules(&mut self, a: &Rule, b: &Rule) -> bool {
        a.rhs.len() == b.rhs.len()
            && self.pair(Symbol::Nonterminal(a.lhs), Symbol::Nonterminal(b.lhs))
            && a.rhs.iter().zip(&b.rhs).all(|(&a, &b)| self.pair(a, b))
    }
}
