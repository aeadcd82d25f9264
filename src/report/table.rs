//! `table`: the action and goto table or, top-down, the directing sets and their table.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Glyphs, Names, json, row_noun};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::table::{Action, Column, StateId, Table};
use crate::text::display::{pad, pad_left, width};

/// Past this width a grid is mostly blanks that no screen shows, so states are listed instead.
const WIDEST_GRID: usize = 400;

/// `s5`, `r2`, `p1`, `acc`.
pub fn code(action: Action) -> String {
    match action {
        Action::Shift(state) => format!("s{state}"),
        Action::Reduce(rule) => format!("r{rule}"),
        Action::Predict(rule) => format!("p{rule}"),
        Action::Match => "match".to_owned(),
        Action::Accept => "acc".to_owned(),
        Action::Error => "err".to_owned(),
    }
}

/// A cell as textbooks print it. An open conflict is `s6/r2`; one settled by precedence, `s6(r2)`.
pub fn cell(table: &Table, state: StateId, column: Column) -> String {
    let Some(conflict) = table.conflict_in(state, column) else {
        return match (column.symbol, table.cell(state, column)) {
            (_, Action::Error) => String::new(),
            (Symbol::Nonterminal(_), Action::Shift(next)) => next.to_string(),
            (_, action) => code(action),
        };
    };
    let losers = conflict.losers.iter().copied().map(code).collect::<Vec<_>>().join("/");
    let chosen = code(conflict.chosen);
    if conflict.is_settled() { format!("{chosen}({losers})") } else { format!("{chosen}/{losers}") }
}

/// The least lookahead that a row needs: `2`, or `>2` if k is too little.
pub fn needs(table: &Table, row: StateId) -> String {
    table.needs(row).map_or_else(|| format!(">{}", table.k), |tokens| tokens.to_string())
}

/// Whether the gotos start after this column.
pub fn ends_actions(table: &Table, column: Column) -> bool {
    column.symbol == Symbol::Terminal(TerminalId::END) && !table.is_top_down()
}

pub fn text(out: &mut dyn Write, table: &Table, glyphs: &'static Glyphs) -> io::Result<()> {
    let (grammar, names) = (&*table.grammar, Names { grammar: &table.grammar, glyphs });
    let digits = (grammar.rules.len() - 1).to_string().len();
    if table.is_top_down() {
        directing_sets(out, table, names, digits)?;
    } else {
        for rule in grammar.rule_ids() {
            writeln!(out, "{:>digits$}  {}", rule.0, names.rule(rule))?;
        }
    }
    writeln!(out)?;
    if table.columns().iter().map(|&it| width(&names.column(it)).max(3) + 2).sum::<usize>()
        <= WIDEST_GRID
    {
        grid(out, table, names)?;
    } else {
        list(out, table, names)?;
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

fn directing_sets(
    out: &mut dyn Write,
    table: &Table,
    names: Names,
    digits: usize,
) -> io::Result<()> {
    let widest =
        table.grammar.rule_ids().map(|it| width(&names.rule(it))).max().unwrap_or(0).min(40);
    writeln!(out, "{:digits$}  {}  directing set", "", pad("rule", widest))?;
    for row in table.state_ids() {
        let prediction = table.prediction(row);
        if prediction.copy.is_some() {
            let context = names.strings(prediction.context.strings(), table.k, usize::MAX - 1);
            writeln!(out, "{}, before {context}:", names.row(table, row))?;
        }
        for claim in table.claims(row) {
            let Some(rule) = claim.action.rule() else { continue };
            let strings = names.strings(claim.strings.strings(), table.k, usize::MAX - 1);
            writeln!(out, "{:>digits$}  {}  {strings}", rule.0, pad(&names.rule(rule), widest))?;
        }
    }
    Ok(())
}

fn grid(out: &mut dyn Write, table: &Table, names: Names) -> io::Result<()> {
    let measure = |&column: &Column| {
        let cells = table.state_ids().map(|state| cell(table, state, column).len());
        (column, cells.max().unwrap_or(0).max(width(&names.column(column))))
    };
    let columns: Vec<(Column, usize)> = table.columns().iter().map(measure).collect();
    let margin = table.state_ids().map(|it| width(&names.row(table, it))).max().unwrap_or(0).max(6);
    let mut row = |label: &str, needs: &str, text: &dyn Fn(Column) -> String| {
        let needs = if table.k > 1 { pad_left(needs, 6) } else { String::new() };
        let mut line = format!("{}{needs} {}", pad_left(label, margin), names.glyphs.vertical);
        for &(column, width) in &columns {
            // Strings hold spaces themselves.
            line += &format!(" {} ", pad(&text(column), width + usize::from(table.k > 1)));
            if ends_actions(table, column) {
                line += names.glyphs.vertical;
            }
        }
        writeln!(out, "{}", line.trim_end())
    };
    row(row_noun(table), "needs", &|column| names.column(column))?;
    table.state_ids().try_for_each(|state| {
        row(&names.row(table, state), &needs(table, state), &|it| cell(table, state, it))
    })
}

fn list(out: &mut dyn Write, table: &Table, names: Names) -> io::Result<()> {
    for state in table.state_ids() {
        let needs =
            if table.k > 1 { format!(", needs {}", needs(table, state)) } else { String::new() };
        writeln!(out, "{}{needs}", names.state(table, state))?;
        let gotos = table.gotos(state).into_iter().map(|(on, _)| Symbol::Nonterminal(on).into());
        for column in table.filled(state).into_iter().chain(gotos) {
            writeln!(out, "  {} {}", pad(&names.column(column), 24), cell(table, state, column))?;
        }
    }
    Ok(())
}

/// A column in JSON: the names of its symbols, with a space between.
pub fn key(grammar: &Grammar, column: Column) -> String {
    let further = column.further.terminals().map(|it| grammar.terminal_name(it));
    [grammar.name(column.symbol)].into_iter().chain(further).collect::<Vec<_>>().join(" ")
}

/// `more` has further fields.
pub fn json(out: &mut dyn Write, table: &Table, more: Option<impl Serialize>) -> io::Result<()> {
    #[derive(Serialize)]
    struct Tables<A, G, C, R, M> {
        action: A,
        goto: G,
        conflicts: C,
        #[serde(skip_serializing_if = "Option::is_none")]
        rows: Option<R>,
        #[serde(skip_serializing_if = "Option::is_none")]
        needs: Option<Vec<Option<usize>>>,
        #[serde(flatten)]
        more: Option<M>,
    }
    let grammar = &*table.grammar;
    let codes = |first: Action, rest: &[Action]| -> Value {
        std::iter::once(first).chain(rest.iter().copied()).map(code).collect()
    };
    let action_row = |state: StateId| -> Map<String, Value> {
        let cell = |column: Column| {
            let action = Some(table.cell(state, column)).filter(|&it| it != Action::Error)?;
            let losers = table.conflict_in(state, column).map_or(&[][..], |it| &it.losers);
            Some((key(grammar, column), codes(action, losers)))
        };
        table.filled(state).into_iter().filter_map(cell).collect()
    };
    let name = |nonterminal| grammar.name(Symbol::Nonterminal(nonterminal)).to_owned();
    let goto_row = |state: StateId| -> Map<String, Value> {
        table.gotos(state).into_iter().map(|(on, to)| (name(on), to.0.into())).collect()
    };
    let conflicts = table.conflicts().iter().map(|conflict| {
        json!({
            "state": conflict.state.0,
            "lookahead": key(grammar, conflict.column()),
            "actions": codes(conflict.chosen, &conflict.losers),
            "by_precedence": conflict.is_settled(),
        })
    });
    let row = |row: StateId| {
        let directing = table.claims(row).iter().map(|claim| {
            json!({"rule": claim.action.rule().map(|it| it.0), "strings": json::strings(grammar, &claim.strings)})
        });
        json!({
            "nonterminal": name(table.prediction(row).nonterminal),
            "follow": json::strings(grammar, &table.prediction(row).context),
            "directing": directing.collect::<Vec<_>>(),
        })
    };
    let tables = Tables {
        action: json::stream(table.state_ids().map(action_row)),
        goto: json::stream(table.state_ids().map(goto_row)),
        conflicts: json::stream(conflicts),
        rows: table.is_top_down().then(|| json::stream(table.state_ids().map(row))),
        needs: (table.k > 1).then(|| table.state_ids().map(|it| table.needs(it)).collect()),
        more,
    };
    json::write(out, &tables)
}
