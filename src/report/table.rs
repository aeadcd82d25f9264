//! `table`: the action and goto table.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Glyphs, Names, json};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::lr::{Action, StateId, Table};
use crate::text::display::{pad, pad_left, width};

/// Past this width a grid is mostly blanks that no screen shows, so states are listed instead.
const WIDEST_GRID: usize = 400;

/// `s5`, `r2`, `acc`.
pub fn code(action: Action) -> String {
    match action {
        Action::Shift(state) => format!("s{state}"),
        Action::Reduce(rule) => format!("r{rule}"),
        Action::Accept => "acc".to_owned(),
        Action::Error => "err".to_owned(),
    }
}

pub fn columns(grammar: &Grammar) -> impl Iterator<Item = Symbol> + use<> {
    let nonterminals = grammar.nonterminal_ids().map(Symbol::Nonterminal);
    grammar.lookaheads().map(Symbol::Terminal).chain(nonterminals)
}

/// The place of a terminal among the [`columns`].
pub fn column(grammar: &Grammar, terminal: TerminalId) -> usize {
    let users = terminal.index().checked_sub(TerminalId::UNKNOWN.index() + 1);
    users.unwrap_or_else(|| grammar.terminal_ids().count())
}

/// A cell as textbooks print it. An open conflict is `s6/r2`; one settled by precedence, `s6(r2)`.
pub fn cell(table: &Table, state: StateId, symbol: Symbol) -> String {
    let Symbol::Terminal(terminal) = symbol else {
        return table.successor(state, symbol).map_or_else(String::new, |next| next.to_string());
    };
    let Some(conflict) = table.conflict(state, terminal) else {
        let action = Some(table.action(state, terminal)).filter(|&it| it != Action::Error);
        return action.map_or_else(String::new, code);
    };
    let losers = conflict.losers.iter().copied().map(code).collect::<Vec<_>>().join("/");
    let chosen = code(conflict.chosen);
    if conflict.is_settled() { format!("{chosen}({losers})") } else { format!("{chosen}/{losers}") }
}

pub fn text(out: &mut impl Write, table: &Table, glyphs: &'static Glyphs) -> io::Result<()> {
    let (grammar, names) = (&*table.grammar, Names { grammar: &table.grammar, glyphs });
    let digits = (grammar.rules.len() - 1).to_string().len();
    for rule in grammar.rule_ids() {
        writeln!(out, "{:>digits$}  {}", rule.0, names.rule(rule))?;
    }
    writeln!(out)?;
    if columns(grammar).map(|it| width(&names.symbol(it)).max(3) + 2).sum::<usize>() <= WIDEST_GRID
    {
        grid(out, table, names)?;
    } else {
        list(out, table, names)?;
    }
    if !table.conflicts().is_empty() {
        writeln!(out, "\nIn a conflict, a/b, the parser does a. In a(b), precedence chose a.")?;
    }
    Ok(())
}

fn grid(out: &mut impl Write, table: &Table, names: Names) -> io::Result<()> {
    let measure = |symbol: Symbol| {
        let cells = table.state_ids().map(|state| cell(table, state, symbol).len());
        (symbol, cells.max().unwrap_or(0).max(width(&names.symbol(symbol))))
    };
    let columns: Vec<(Symbol, usize)> = columns(&table.grammar).map(measure).collect();
    let mut row = |label: &str, text: &dyn Fn(Symbol) -> String| {
        let mut line = format!("{} {}", pad_left(label, 6), names.glyphs.vertical);
        for &(symbol, width) in &columns {
            line += &format!(" {} ", pad(&text(symbol), width));
            if symbol == Symbol::Terminal(TerminalId::END) {
                line += names.glyphs.vertical;
            }
        }
        writeln!(out, "{}", line.trim_end())
    };
    row("state", &|symbol| names.symbol(symbol).into_owned())?;
    table.state_ids().try_for_each(|state| row(&state.to_string(), &|it| cell(table, state, it)))
}

fn list(out: &mut impl Write, table: &Table, names: Names) -> io::Result<()> {
    for state in table.state_ids() {
        writeln!(out, "state {state}")?;
        let cells = columns(&table.grammar).map(|symbol| (symbol, cell(table, state, symbol)));
        for (symbol, text) in cells.filter(|(_, text)| !text.is_empty()) {
            writeln!(out, "  {} {text}", pad(&names.symbol(symbol), 24))?;
        }
    }
    Ok(())
}

pub fn json(out: &mut impl Write, table: &Table) -> io::Result<()> {
    #[derive(Serialize)]
    struct Tables<A, G, C> {
        action: A,
        goto: G,
        conflicts: C,
    }
    let grammar = &*table.grammar;
    let codes = |first: Action, rest: &[Action]| -> Value {
        std::iter::once(first).chain(rest.iter().copied()).map(code).collect()
    };
    let action_row = |state: StateId| -> Map<String, Value> {
        let cell = |terminal: TerminalId| {
            let action = Some(table.action(state, terminal)).filter(|&it| it != Action::Error)?;
            let losers = table.conflict(state, terminal).map_or(&[][..], |it| &it.losers);
            Some((grammar.terminal_name(terminal).to_owned(), codes(action, losers)))
        };
        grammar.lookaheads().filter_map(cell).collect()
    };
    let goto_row = |state: StateId| -> Map<String, Value> {
        let name = |nonterminal| grammar.name(Symbol::Nonterminal(nonterminal)).to_owned();
        table.gotos(state).into_iter().map(|(on, to)| (name(on), to.0.into())).collect()
    };
    let conflicts = table.conflicts().iter().map(|conflict| {
        json!({
            "state": conflict.state.0,
            "lookahead": grammar.terminal_name(conflict.terminal),
            "actions": codes(conflict.chosen, &conflict.losers),
            "by_precedence": conflict.is_settled(),
        })
    });
    let tables = Tables {
        action: json::stream(table.state_ids().map(action_row)),
        goto: json::stream(table.state_ids().map(goto_row)),
        conflicts: json::stream(conflicts),
    };
    json::write(out, &tables)
}
