//! Symbols, rules, items, actions and models as people read them.

use std::borrow::Cow;

use super::Glyphs;
use crate::engine::Breakpoint;
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::lr::{Action, Conflict, ConflictCounts, Item, Settlement};
use crate::repair::{Element, Model};
use crate::text::display::{clip, head, series, thousands, visible};

#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub grammar: &'a Grammar,
    pub glyphs: &'static Glyphs,
}

impl<'a> Names<'a> {
    pub fn symbol(&self, symbol: Symbol) -> Cow<'a, str> {
        visible(match symbol {
            Symbol::Terminal(TerminalId::UNKNOWN) => "?",
            Symbol::Terminal(terminal) => self.grammar.terminal_name(terminal),
            Symbol::Nonterminal(nonterminal) => &self.grammar.nonterminals[nonterminal].label,
        })
    }

    pub fn terminal(&self, terminal: TerminalId) -> Cow<'a, str> {
        self.symbol(Symbol::Terminal(terminal))
    }

    pub fn nonterminal(&self, nonterminal: NonterminalId) -> Cow<'a, str> {
        self.symbol(Symbol::Nonterminal(nonterminal))
    }

    pub fn symbols(&self, symbols: &[Symbol]) -> String {
        symbols.iter().map(|&symbol| self.symbol(symbol)).collect::<Vec<_>>().join(" ")
    }

    pub fn terminals(&self, terminals: impl IntoIterator<Item = TerminalId>) -> String {
        terminals.into_iter().map(|it| self.terminal(it)).collect::<Vec<_>>().join(" ")
    }

    /// The members of a set: at most `limit` of them, then how many more there are.
    pub fn set(&self, set: &TerminalSet, limit: usize) -> String {
        let size = set.count_ones(..);
        if size <= limit + 1 {
            return self.terminals(self.grammar.members(set));
        }
        let shown = self.terminals(self.grammar.members(set).take(limit));
        format!("{shown} {}{} more", self.glyphs.ellipsis, thousands(size - limit))
    }

    pub fn right_side(&self, rule: RuleId) -> String {
        match &self.grammar.rules[rule].rhs[..] {
            [] => self.glyphs.epsilon.to_owned(),
            rhs => self.symbols(rhs),
        }
    }

    pub fn rule(&self, rule: RuleId) -> String {
        let lhs = self.nonterminal(self.grammar.rules[rule].lhs);
        format!("{lhs} {} {}", self.glyphs.arrow, self.right_side(rule))
    }

    /// An item in three parts: its left side with the arrow, and the symbols before and after the dot.
    pub fn item_parts(&self, item: Item) -> [String; 3] {
        let rule = &self.grammar.rules[item.rule];
        let (before, after) = rule.rhs.split_at(item.dot as usize);
        let head = format!("{} {}", self.nonterminal(rule.lhs), self.glyphs.arrow);
        [head, self.symbols(before), self.symbols(after)]
    }

    pub fn item(&self, item: Item) -> String {
        let [head, before, after] = self.item_parts(item);
        let parts = [&head, &before, self.glyphs.dot, &after];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// `shift 5`, `reduce 2`.
    pub fn action(&self, action: Action) -> String {
        match action {
            Action::Shift(state) => format!("shift {state}"),
            Action::Reduce(rule) => format!("reduce {rule}"),
            Action::Accept => "accept".to_owned(),
            Action::Error => "error".to_owned(),
        }
    }

    /// Like [`action`](Self::action), with the rule of a reduction.
    pub fn action_in_full(&self, action: Action) -> String {
        match action {
            Action::Reduce(rule) => format!("reduce {rule} ({})", self.rule(rule)),
            action => self.action(action),
        }
    }

    /// Which action won, over which, and why.
    pub fn conflict(&self, conflict: &Conflict) -> String {
        let losers: Vec<String> =
            conflict.losers.iter().map(|&it| self.action_in_full(it)).collect();
        let (chosen, losers) = (self.action_in_full(conflict.chosen), series(&losers, "and"));
        format!("{chosen} wins over {losers}, {}", self.settlement(conflict))
    }

    pub fn settlement(&self, conflict: &Conflict) -> &'static str {
        match (conflict.chosen, conflict.settlement()) {
            (Action::Error, _) => "by %nonassoc",
            (_, Settlement::Precedence) => "by precedence",
            (_, Settlement::ShiftFirst) => "as shifting comes first",
            (_, Settlement::EarlierRule) => "as the earlier rule",
        }
    }

    pub fn conflict_counts(&self, counts: ConflictCounts) -> String {
        let kinds =
            [(counts.shift_reduce, "shift/reduce"), (counts.reduce_reduce, "reduce/reduce")];
        let present = kinds.iter().filter(|&&(count, _)| count > 0);
        let parts: Vec<String> =
            present.map(|&(n, kind)| format!("{} {kind}", thousands(n))).collect();
        if parts.is_empty() { "none".to_owned() } else { parts.join(", ") }
    }

    pub fn breakpoint(&self, breakpoint: Breakpoint) -> String {
        match breakpoint {
            Breakpoint::Rule(rule) => format!("a reduction by rule {rule}, {}", self.rule(rule)),
            Breakpoint::State(state) => format!("entering state {state}"),
            Breakpoint::Token(terminal) => format!("a shift of {}", self.terminal(terminal)),
            Breakpoint::Line(line) => format!("line {line} of the input"),
            Breakpoint::Conflict => "a conflict".to_owned(),
            Breakpoint::Precedence => "a choice made by precedence".to_owned(),
            Breakpoint::Error => "an error".to_owned(),
        }
    }

    /// A user's text on one line of at most `columns`.
    pub fn excerpt(&self, text: &str, columns: usize) -> String {
        let start = head(text, 8 * columns + 8);
        let words: Vec<&str> = start.split([' ', '\t', '\n']).filter(|it| !it.is_empty()).collect();
        let line = if words.is_empty() { start.to_owned() } else { words.join(" ") };
        let more = if start.len() < text.len() { self.glyphs.ellipsis } else { "" };
        clip(&format!("{}{more}", visible(&line)), columns, self.glyphs.ellipsis)
    }

    /// A user's text as it stands in a sentence.
    pub fn quoted(&self, text: &str) -> String {
        let text = self.excerpt(text, 32);
        if text.contains('"') { format!("'{text}'") } else { format!("\"{text}\"") }
    }
}

/// What a model does, in a few words.
pub fn purpose(model: &Model) -> String {
    let (before, after) = model.kept();
    let added = &model.elements[before..model.elements.len() - after];
    let removed = model.reach() - before - after;
    let tokens = |count: usize| match count {
        1 => "one token".to_owned(),
        2 => "two tokens".to_owned(),
        _ => format!("{count} tokens"),
    };
    let all_new = added.iter().all(|&element| element == Element::Any);
    let purpose = match (removed, added) {
        _ if model.is_forced() => "insert what must come".to_owned(),
        (0, []) => "change nothing".to_owned(),
        (_, []) => format!("delete {}", tokens(removed)),
        (0, _) => format!("insert {}", tokens(added.len())),
        (1, [Element::Spelling]) => "respell a keyword".to_owned(),
        (2, [Element::Token(first), Element::Token(second)]) if first > second => {
            "swap two tokens".to_owned()
        }
        (1, [_, _]) if all_new => "replace one by two".to_owned(),
        _ if all_new && removed == added.len() => format!("replace {}", tokens(removed)),
        _ => format!("rewrite {}", tokens(removed)),
    };
    if model.starts_earlier { format!("{purpose}, earlier") } else { purpose }
}
