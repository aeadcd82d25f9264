//! `table`: the action and goto table or, top-down, the directing sets and their table.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Glyphs, Names, json, row_noun};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::table::{Action, Column, Conflict, StateId, Table};
use crate::text::display::{pad, pad_left, width};

/// Past this width a grid is mostly blanks that no screen shows, so states are listed instead.
const MAX_GRID_WIDTH: usize = 400;
/// The column of rules beside the directing sets is aligned up to this width.
const MAX_RULE_WIDTH: usize = 40;

/// An action as a table cell abbreviates it: `s5`, `r2`, `p1`, `acc`.
pub fn action_code(action: Action) -> String {
    match action {
        Action::Shift(state) => format!("s{state}"),
        Action::Reduce(rule) => format!("r{rule}"),
        Action::Predict(rule) => format!("p{rule}"),
        Action::Match => "match".to_owned(),
        Action::Accept => "acc".to_owned(),
        Action::Error => "err".to_owned(),
    }
}

/// A cell as textbooks print it. A conflict is `s6/r2`, or `s6(r2)` if precedence settles it.
pub fn cell(table: &Table, state: StateId, column: Column) -> String {
    let Some(conflict) = table.conflict_in_cell(state, column) else {
        return match (column.symbol, table.cell(state, column)) {
            (_, Action::Error) => String::new(),
            (Symbol::Nonterminal(_), Action::Shift(next)) => next.to_string(),
            (_, action) => action_code(action),
        };
    };
    let losers = conflict.losers.iter().copied().map(action_code).collect::<Vec<_>>().join("/");
    let chosen = action_code(conflict.chosen);
    if conflict.is_settled() { format!("{chosen}({losers})") } else { format!("{chosen}/{losers}") }
}

/// The least lookahead that a row needs: `2`, or `>2` if k is too little.
pub fn needed_lookahead(table: &Table, row: StateId) -> String {
    table.least_lookahead(row).map_or_else(|| format!(">{}", table.k), |tokens| tokens.to_string())
}

/// Whether `column` is the last of the action table, so that the gotos start after it.
pub fn ends_actions(table: &Table, column: Column) -> bool {
    column.symbol == Symbol::Terminal(TerminalId::END) && !table.is_top_down()
}

/// Writes the numbered rules, then the table: as a grid or, if that is too wide, as a list.
pub fn text(out: &mut dyn Write, table: &Table, glyphs: &'static Glyphs) -> io::Result<()> {
    let grammar = &*table.grammar;
    let names = Names { grammar, glyphs };
    let digits = (grammar.rules.len() - 1).to_string().len();
    if table.is_top_down() {
        write_directing_sets(out, table, names, digits)?;
    } else {
        for rule in grammar.rule_ids() {
            writeln!(out, "{:>digits$}  {}", rule.0, names.rule(rule))?;
        }
    }
    writeln!(out)?;
    let estimated_width = |&column: &Column| width(&names.column(column)).max(3) + 2;
    if table.columns().iter().map(estimated_width).sum::<usize>() <= MAX_GRID_WIDTH {
        write_grid(out, table, names)?;
    } else {
        write_list(out, table, names)?;
    }
    if table.k > 1 {
        writeln!(
            out,
            "\nUnder \"needs\" is the least lookahead that tells the {}'s actions apart.",
            row_noun(table)
        )?;
    }
    if !table.conflicts().is_empty() {
        let settled = if table.is_top_down() { "" } else { " In a(b), precedence chose a." };
        writeln!(out, "\nIn a conflict, a/b, the parser does a.{settled}")?;
    }
    Ok(())
}

/// Lists the rules of a top-down table, each with the lookaheads on which it is predicted.
fn write_directing_sets(
    out: &mut dyn Write,
    table: &Table,
    names: Names,
    digits: usize,
) -> io::Result<()> {
    let rule_widths = table.grammar.rule_ids().map(|rule| width(&names.rule(rule)));
    let widest = rule_widths.max().unwrap_or(0).min(MAX_RULE_WIDTH);
    writeln!(out, "{:digits$}  {}  directing set", "", pad("rule", widest))?;
    for row in table.state_ids() {
        let prediction = table.ll_row(row);
        if prediction.context_number.is_some() {
            let context = names.strings(prediction.context.strings(), table.k, usize::MAX);
            writeln!(out, "{}, before {context}:", names.row(table, row))?;
        }
        for claim in table.action_lookaheads(row) {
            let Some(rule) = claim.action.rule() else { continue };
            let strings = names.strings(claim.strings.strings(), table.k, usize::MAX);
            writeln!(out, "{:>digits$}  {}  {strings}", rule.0, pad(&names.rule(rule), widest))?;
        }
    }
    Ok(())
}

fn write_grid(out: &mut dyn Write, table: &Table, names: Names) -> io::Result<()> {
    // With k > 1 the headings hold spaces themselves, so the columns need a wider gap.
    let extra_gap = if table.k > 1 { 1 } else { 0 };
    let measure = |&column: &Column| {
        let cells = table.state_ids().map(|state| cell(table, state, column).len());
        (column, cells.fold(width(&names.column(column)), usize::max) + extra_gap)
    };
    let columns: Vec<(Column, usize)> = table.columns().iter().map(measure).collect();
    let margin = table.state_ids().map(|row| width(&names.row(table, row))).fold(6, usize::max);
    let mut write_row = |label: &str, needs: &str, text: &dyn Fn(Column) -> String| {
        let needs = if table.k > 1 { pad_left(needs, 6) } else { String::new() };
        let mut line = format!("{}{needs} {}", pad_left(label, margin), names.glyphs.vertical);
        for &(column, width) in &columns {
            line += &format!(" {} ", pad(&text(column), width));
            if ends_actions(table, column) {
                line += names.glyphs.vertical;
            }
        }
        writeln!(out, "{}", line.trim_end())
    };
    write_row(row_noun(table), "needs", &|column| names.column(column))?;
    for state in table.state_ids() {
        write_row(&names.row(table, state), &needed_lookahead(table, state), &|it| {
            cell(table, state, it)
        })?;
    }
    Ok(())
}

/// Lists the cells that are not empty, state by state.
fn write_list(out: &mut dyn Write, table: &Table, names: Names) -> io::Result<()> {
    for state in table.state_ids() {
        let needs = if table.k > 1 {
            format!(", needs {}", needed_lookahead(table, state))
        } else {
            String::new()
        };
        writeln!(out, "{}{needs}", names.state(table, state))?;
        let gotos = table.gotos(state).into_iter().map(|(on, _)| Symbol::Nonterminal(on).into());
        for column in table.filled_columns(state).into_iter().chain(gotos) {
            writeln!(out, "  {} {}", pad(&names.column(column), 24), cell(table, state, column))?;
        }
    }
    Ok(())
}

/// A column as JSON names it: the names of its symbols, with a space between.
pub fn column_key(grammar: &Grammar, column: Column) -> String {
    let rest = column.rest.terminals().map(|it| grammar.terminal_name(it));
    [grammar.name(column.symbol)].into_iter().chain(rest).collect::<Vec<_>>().join(" ")
}

#[derive(Serialize)]
struct TableJson<Actions, Gotos, Conflicts, Rows, Construction> {
    action: Actions,
    goto: Gotos,
    conflicts: Conflicts,
    /// The rows, for a top-down table only.
    #[serde(skip_serializing_if = "Option::is_none")]
    rows: Option<Rows>,
    /// With k > 1, the least lookahead that each row needs, or `null` if k is too little.
    #[serde(skip_serializing_if = "Option::is_none")]
    needs: Option<Vec<Option<usize>>>,
    #[serde(flatten)]
    construction: Option<Construction>,
}

#[derive(Serialize)]
struct ConflictJson {
    state: u32,
    lookahead: String,
    actions: Vec<String>,
    by_precedence: bool,
}

/// A row of a top-down table.
#[derive(Serialize)]
struct RowJson<'a> {
    nonterminal: &'a str,
    follow: Vec<Vec<&'a str>>,
    directing: Vec<DirectingSetJson<'a>>,
}

#[derive(Serialize)]
struct DirectingSetJson<'a> {
    rule: Option<u32>,
    strings: Vec<Vec<&'a str>>,
}

/// The codes of the actions of a cell, the chosen one first.
fn codes(chosen: Action, losers: &[Action]) -> impl Iterator<Item = String> {
    std::iter::once(chosen).chain(losers.iter().copied()).map(action_code)
}

/// The actions of one state, by column.
fn action_row(table: &Table, state: StateId) -> Map<String, Value> {
    let mut row = Map::new();
    for column in table.filled_columns(state) {
        let action = table.cell(state, column);
        if action != Action::Error {
            let losers = table.conflict_in_cell(state, column).map_or(&[][..], |it| &it.losers);
            row.insert(column_key(&table.grammar, column), codes(action, losers).collect());
        }
    }
    row
}

/// The gotos of one state, by nonterminal.
fn goto_row(table: &Table, state: StateId) -> Map<String, Value> {
    let name = |nonterminal| json::nonterminal(&table.grammar, nonterminal).to_owned();
    table.gotos(state).into_iter().map(|(on, to)| (name(on), to.0.into())).collect()
}

impl ConflictJson {
    fn new(grammar: &Grammar, conflict: &Conflict) -> Self {
        Self {
            state: conflict.state.0,
            lookahead: column_key(grammar, conflict.column()),
            actions: codes(conflict.chosen, &conflict.losers).collect(),
            by_precedence: conflict.is_settled(),
        }
    }
}

impl<'a> RowJson<'a> {
    fn new(table: &'a Table, row: StateId) -> Self {
        let grammar = &*table.grammar;
        let directing = table.action_lookaheads(row).iter().map(|claim| DirectingSetJson {
            rule: claim.action.rule().map(|rule| rule.0),
            strings: json::strings(grammar, &claim.strings),
        });
        Self {
            nonterminal: json::nonterminal(grammar, table.ll_row(row).nonterminal),
            follow: json::strings(grammar, &table.ll_row(row).context),
            directing: directing.collect(),
        }
    }
}

/// Writes the table as JSON, followed by the fields of `construction` if that is given.
pub fn json(
    out: &mut dyn Write,
    table: &Table,
    construction: Option<impl Serialize>,
) -> io::Result<()> {
    let conflicts = table.conflicts().iter().map(|it| ConflictJson::new(&table.grammar, it));
    let rows = table.state_ids().map(|row| RowJson::new(table, row));
    let tables = TableJson {
        action: json::lazy_array(table.state_ids().map(|state| action_row(table, state))),
        goto: json::lazy_array(table.state_ids().map(|state| goto_row(table, state))),
        conflicts: json::lazy_array(conflicts),
        rows: table.is_top_down().then(|| json::lazy_array(rows)),
        needs: (table.k > 1)
            .then(|| table.state_ids().map(|it| table.least_lookahead(it)).collect()),
        construction,
    };
    json::write(out, &tables)
}
