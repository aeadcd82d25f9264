//! Tests of the LL(k) table on textbook grammars.

use crate::report::table::cell;
use crate::report::{Glyphs, Names};
use crate::testing::parser;

/// Each row of the LL(k) table, as its name and its filled cells.
fn rows(grammar: &str, k: &str) -> Vec<String> {
    let parser = parser(grammar, &[("method", "ll"), ("lookahead", k)]);
    let table = &parser.table;
    let names = Names { grammar: parser.grammar(), glyphs: &Glyphs::ASCII };
    let describe_row = |row| {
        let describe_cell =
            |column| format!("{}:{}", names.column(column), cell(table, row, column));
        let cells: Vec<String> = table.filled_columns(row).into_iter().map(describe_cell).collect();
        format!("{} | {}", names.row(table, row), cells.join(", "))
    };
    table.state_ids().map(describe_row).collect()
}

#[test]
fn the_table_of_expressions_is_the_textbooks() {
    let expected = [
        "E | (:p1, i:p1",
        "E' | +:p3, ):p2, $:p2",
        "T | (:p4, i:p4",
        "T' | +:p5, *:p6, ):p5, $:p5",
        "F | (:p7, i:p8",
    ];
    assert_eq!(
        rows("E -> T E'\nE' -> ε | + E\nT -> F T'\nT' -> ε | * T\nF -> ( E ) | i", "1"),
        expected
    );
}

#[test]
fn a_nonterminal_is_split_where_the_strong_table_has_a_conflict() {
    let expected = ["S | a a:p1, a b:p1, b b:p2", "A#1 | a a:p4, b a:p3", "A#2 | b a:p4, b b:p3"];
    assert_eq!(rows("S -> a A a a | b A b a\nA -> b | ε", "2"), expected);
}

#[test]
fn an_else_goes_to_the_nearest_if() {
    assert_eq!(rows("S -> if S R | x\nR -> ε | else S", "1")[1], "R | else:p4/p3, $:p3");
}
