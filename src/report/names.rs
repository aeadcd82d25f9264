//! Symbols, rules, items, actions and models as people read them.

use std::borrow::Cow;

use super::Glyphs;
use crate::engine::Breakpoint;
use crate::grammar::{Grammar, Lookahead, NonterminalId, RuleId, Symbol, TerminalId, TerminalSet};
use crate::repair::{Element, Model};
use crate::table::{Action, Column, Conflict, ConflictCounts, Item, Settlement, StateId, Table};
use crate::text::display::{clip, head, series, thousands, visible};

/// Writes the parts of one grammar for people to read. Every name has been made visible.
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

    /// Lists about `limit` members of a set, as [`shown_of`] decides, and counts the rest.
    pub fn set(&self, set: &TerminalSet, limit: usize) -> String {
        let size = set.count_ones(..);
        if shown_of(size, limit) == size {
            return self.terminals(self.grammar.members(set));
        }
        let shown = self.terminals(self.grammar.members(set).take(limit));
        format!("{shown} {}{} more", self.glyphs.ellipsis, thousands(size - limit))
    }

    /// A lookahead string, or ε if it is empty.
    pub fn string(&self, string: Lookahead) -> String {
        if string.is_empty() {
            self.glyphs.epsilon.to_owned()
        } else {
            self.terminals(string.terminals())
        }
    }

    /// The separator after each string of a set but the last. With k = 1 a space is enough, and a
    /// grammar that has `,` as a terminal gets a bar.
    pub fn string_separator(&self, k: usize) -> String {
        if k == 1 {
            String::new()
        } else if self.grammar.terminal_named(",").is_some() {
            format!(" {}", self.glyphs.vertical)
        } else {
            ",".to_owned()
        }
    }

    /// Lists about `limit` strings of up to `k` terminals, and counts the rest.
    pub fn strings(&self, strings: &[Lookahead], k: usize, limit: usize) -> String {
        let shown = shown_of(strings.len(), limit);
        let mut words: Vec<String> = strings[..shown].iter().map(|&it| self.string(it)).collect();
        if shown < strings.len() {
            words.push(format!(
                "{}{} more",
                self.glyphs.ellipsis,
                thousands(strings.len() - shown)
            ));
        }
        words.join(&(self.string_separator(k) + " "))
    }

    /// The heading of a table column: a symbol or, with k > 1, a string of terminals.
    pub fn column(&self, column: Column) -> String {
        let first = self.symbol(column.symbol);
        if column.rest.is_empty() {
            first.into_owned()
        } else {
            format!("{first} {}", self.string(column.rest))
        }
    }

    /// A state's number or, top-down, a row's nonterminal: `A`, or `A#2` if it has several rows.
    pub fn row(&self, table: &Table, row: StateId) -> String {
        if !table.is_top_down() {
            return row.to_string();
        }
        let prediction = table.ll_row(row);
        let copy = prediction.context_number.map(|copy| format!("#{copy}")).unwrap_or_default();
        format!("{}{copy}", self.nonterminal(prediction.nonterminal))
    }

    /// A row with its noun: `state 5` or, top-down, `row A`.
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

    /// An item in three parts: the left side with the arrow, the symbols before the dot, and those
    /// after it.
    pub fn item_parts(&self, item: Item) -> [String; 3] {
        let rule = &self.grammar.rules[item.rule];
        let (before, after) = rule.rhs.split_at(item.dot as usize);
        let head = format!("{} {}", self.nonterminal(rule.lhs), self.glyphs.arrow);
        [head, self.symbols(before), self.symbols(after)]
    }

    pub fn item(&self, item: Item) -> String {
        let [head, before, after] = self.item_parts(item);
        join_non_empty(&[&head, &before, self.glyphs.dot, &after])
    }

    /// An action in two words at most: `shift 5`, `reduce 2`.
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

    /// An action, followed by its rule if it has one: `reduce 2 (E → T)`.
    pub fn action_in_full(&self, action: Action) -> String {
        match action.rule() {
            Some(rule) => format!("{} ({})", self.action(action), self.rule(rule)),
            None => self.action(action),
        }
    }

    /// Says which action of a conflict wins, over which others, and why.
    pub fn conflict(&self, conflict: &Conflict) -> String {
        let losers: Vec<String> =
            conflict.losers.iter().map(|&it| self.action_in_full(it)).collect();
        let losers = series(&losers, "and");
        let chosen = self.action_in_full(conflict.chosen);
        format!("{chosen} wins over {losers}, {}", self.settlement(conflict))
    }

    /// The reason why the chosen action of a conflict wins, as the end of a sentence.
    pub fn settlement(&self, conflict: &Conflict) -> &'static str {
        match (conflict.chosen, conflict.settlement()) {
            (Action::Error, _) => "by %nonassoc",
            (_, Settlement::Precedence) => "by precedence",
            (_, Settlement::ShiftFirst) => "as shifting comes first",
            (_, Settlement::EarlierRule) => "by the order of the rules",
            (_, Settlement::ReadsFirst) => "as it reads the token itself",
        }
    }

    /// The conflicts by kind: `2 shift/reduce, 1 reduce/reduce`, or `none`.
    pub fn conflict_counts(&self, table: &Table, counts: ConflictCounts) -> String {
        let mut parts = Vec::new();
        if counts.shift_reduce > 0 {
            parts.push(format!("{} shift/reduce", thousands(counts.shift_reduce)));
        }
        if counts.reduce_reduce > 0 {
            let kind = if table.is_top_down() { "predict/predict" } else { "reduce/reduce" };
            parts.push(format!("{} {kind}", thousands(counts.reduce_reduce)));
        }
        if parts.is_empty() { "none".to_owned() } else { parts.join(", ") }
    }

    /// The event at which a breakpoint stops, as a noun phrase.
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

    /// Fits a user's text on one line of at most `columns`, with each run of white space as one
    /// space.
    pub fn excerpt(&self, text: &str, columns: usize) -> String {
        // Only the start of a long text is examined, so that the cost is bounded.
        let start = head(text, 8 * columns + 8);
        let words: Vec<&str> = start.split([' ', '\t', '\n']).filter(|it| !it.is_empty()).collect();
        let line = if start.trim_ascii().is_empty() { start.to_owned() } else { words.join(" ") };
        let more = if start.len() < text.len() { self.glyphs.ellipsis } else { "" };
        clip(&format!("{}{more}", visible(&line)), columns, self.glyphs.ellipsis)
    }

    /// A short excerpt of a user's text, in quotes, for use in a sentence.
    pub fn quoted(&self, text: &str) -> String {
        in_quotes(&self.excerpt(text, 32))
    }
}

/// The word for a row of `table`.
pub fn row_noun(table: &Table) -> &'static str {
    if table.is_top_down() { "row" } else { "state" }
}

/// Says in a few words what a correction model does. `unit` is `token` or `character`.
pub fn model_purpose(model: &Model, unit: &str) -> String {
    let (before, after) = model.unchanged_ends();
    let added = &model.elements[before..model.elements.len() - after];
    let removed = model.window_len() - before - after;
    let units = |count: usize| match count {
        1 => format!("one {unit}"),
        2 => format!("two {unit}s"),
        _ => format!("{count} {unit}s"),
    };
    let all_new = added.iter().all(|&element| element == Element::Any);
    let purpose = match (removed, added) {
        _ if model.is_forced() => "insert what must come".to_owned(),
        (0, []) => "change nothing".to_owned(),
        (_, []) => format!("delete {}", units(removed)),
        (0, _) => format!("insert {}", units(added.len())),
        (1, [Element::Respelling]) => "respell a keyword".to_owned(),
        (2, [Element::Token(first), Element::Token(second)]) if first > second => {
            format!("swap {}", units(2))
        }
        (1, [_, _]) if all_new => "replace one by two".to_owned(),
        _ if all_new && removed == added.len() => format!("replace {}", units(removed)),
        _ => format!("rewrite {}", units(removed)),
    };
    if model.starts_earlier { format!("{purpose}, earlier") } else { purpose }
}

/// Puts `text` in double quotes, or in single quotes if it holds a double one.
pub fn in_quotes(text: &str) -> String {
    if text.contains('"') { format!("'{text}'") } else { format!("\"{text}\"") }
}

/// Joins with single spaces the parts that are not empty.
pub fn join_non_empty(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// How many of `total` things a list shows under `limit`. A list never leaves out just one thing,
/// since "1 more" would take as much room.
pub fn shown_of(total: usize, limit: usize) -> usize {
    if total.saturating_sub(limit) <= 1 { total } else { limit }
}
