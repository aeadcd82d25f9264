//! Symbols, rules, items, actions and models as people read them.

use std::borrow::Cow;

use super::Glyphs;
use crate::engine::Breakpoint;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::repair::{Element, Model};
use crate::table::{Action, Column, Conflict, ConflictCounts, Item, Settlement, StateId, Table};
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

    pub fn string(&self, string: Lookahead) -> String {
        if string.is_empty() {
            self.glyphs.epsilon.to_owned()
        } else {
            self.terminals(string.terminals())
        }
    }

    /// What stands after each string of a set but the last. Single terminals need only a space.
    pub fn comma(&self, k: usize) -> String {
        match self.grammar.terminal_named(",") {
            _ if k == 1 => String::new(),
            Some(_) => format!(" {}", self.glyphs.vertical),
            None => ",".to_owned(),
        }
    }

    /// Like [`set`](Self::set), for strings of up to `k` terminals.
    pub fn strings(&self, strings: &[Lookahead], k: usize, limit: usize) -> String {
        let shown = if strings.len() <= limit + 1 { strings.len() } else { limit };
        let mut words: Vec<String> = strings[..shown].iter().map(|&it| self.string(it)).collect();
        let more = || format!("{}{} more", self.glyphs.ellipsis, thousands(strings.len() - shown));
        words.extend((shown < strings.len()).then(more));
        words.join(&(self.comma(k) + " "))
    }

    pub fn column(&self, column: Column) -> String {
        match column.further.is_empty() {
            true => self.symbol(column.symbol).into_owned(),
            false => format!("{} {}", self.symbol(column.symbol), self.string(column.further)),
        }
    }

    /// A state's number or, top-down, a row's nonterminal: `A`, or `A#2` if it has several rows.
    pub fn row(&self, table: &Table, row: StateId) -> String {
        if !table.is_top_down() {
            return row.to_string();
        }
        let prediction = table.prediction(row);
        let copy = prediction.copy.map(|copy| format!("#{copy}")).unwrap_or_default();
        format!("{}{copy}", self.nonterminal(prediction.nonterminal))
    }

    /// `state 5`, `row A`.
    pub fn state(&self, table: &Table, row: StateId) -> String {
        format!("{} {}", row_noun(table), self.row(table, row))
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
            Action::Predict(rule) => format!("predict {rule}"),
            Action::Match => "match".to_owned(),
            Action::Accept => "accept".to_owned(),
            Action::Error => "error".to_owned(),
        }
    }

    /// Like [`action`](Self::action), with the rule of a reduction or a prediction.
    pub fn action_in_full(&self, action: Action) -> String {
        let rule = action.rule().map(|rule| format!(" ({})", self.rule(rule)));
        self.action(action) + &rule.unwrap_or_default()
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
            (_, Settlement::EarlierRule) => "by the order of the rules",
            (_, Settlement::ReadsFirst) => "as it reads the token itself",
        }
    }

    pub fn conflict_counts(&self, table: &Table, counts: ConflictCounts) -> String {
        let between_rules = if table.is_top_down() { "predict/predict" } else { "reduce/reduce" };
        let kinds = [(counts.shift_reduce, "shift/reduce"), (counts.reduce_reduce, between_rules)];
        let present = kinds.iter().filter(|&&(count, _)| count > 0);
        let parts: Vec<String> =
            present.map(|&(n, kind)| format!("{} {kind}", thousands(n))).collect();
        if parts.is_empty() { "none".to_owned() } else { parts.join(", ") }
    }

    pub fn breakpoint(&self, table: &Table, breakpoint: Breakpoint) -> String {
        let [applying, reading] =
            if table.is_top_down() { ["prediction", "match"] } else { ["reduction", "shift"] };
        match breakpoint {
            Breakpoint::Rule(rule) => format!("a {applying} by rule {rule}, {}", self.rule(rule)),
            Breakpoint::State(state) => format!("entering {}", self.state(table, state)),
            Breakpoint::Token(terminal) => format!("a {reading} of {}", self.terminal(terminal)),
            Breakpoint::Step(step) => format!("step {step}"),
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

pub fn row_noun(table: &Table) -> &'static str {
    if table.is_top_down() { "row" } else { "state" }
}

/// What a model does to tokens or to characters, in a few words.
pub fn purpose(model: &Model, unit: &str) -> String {
    let (before, after) = model.kept();
    let added = &model.elements[before..model.elements.len() - after];
    let removed = model.reach() - before - after;
    let tokens = |count: usize| match count {
        1 => format!("one {unit}"),
        2 => format!("two {unit}s"),
        _ => format!("{count} {unit}s"),
    };
    let all_new = added.iter().all(|&element| element == Element::Any);
    let purpose = match (removed, added) {
        _ if model.is_forced() => "insert what must come".to_owned(),
        (0, []) => "change nothing".to_owned(),
        (_, []) => format!("delete {}", tokens(removed)),
        (0, _) => format!("insert {}", tokens(added.len())),
        (1, [Element::Spelling]) => "respell a keyword".to_owned(),
        (2, [Element::Token(first), Element::Token(second)]) if first > second => {
            format!("swap {}", tokens(2))
        }
        (1, [_, _]) if all_new => "replace one by two".to_owned(),
        _ if all_new && removed == added.len() => format!("replace {}", tokens(removed)),
        _ => format!("rewrite {}", tokens(removed)),
    };
    if model.starts_earlier { format!("{purpose}, earlier") } else { purpose }
}
