use insta::assert_snapshot;

use super::*;
use crate::explain::conflict::{explain_conflict, explain_unsettled};
use crate::report::why::conflict_json::LrExampleJson;
use crate::testing::parser;
use crate::util::progress::Progress;

/// The conflicts of a grammar as `check --explain` prints them.
fn explained(grammar: &str, method: &str, glyphs: &'static Glyphs) -> String {
    let parser = parser(grammar, &[("method", method)]);
    let mut out = Vec::new();
    text(&mut out, &parser, &explain_unsettled(&parser, &Progress::default()).unwrap(), glyphs)
        .unwrap();
    String::from_utf8(out).unwrap().trim().to_owned()
}

#[test]
fn cells_with_one_cause_are_explained_once() {
    assert_snapshot!(explained("E -> E + E | E ! | n", "lalr", &Glyphs::UNICODE), @r#"
    ─── The conflict in state 5 on "+"
    An ambiguity: this sentence has two trees.
      n + n • + n

    Shift 3, chosen as shifting comes first
      E
      ├─ E +
      └─ E → E • + E

    Reduce 1
      E
      ├─ E → E + E •
      └─ + E

    Remedy
    Say how the operators group, with `%left`, `%right` or `%nonassoc`; a later line
    binds tighter. "+" has no precedence, so neither has rule 1.

    The same cause in 1 more cell
      state 5: n + n • !

    2 cells in conflict: 2 ambiguous.
    "#);
}

#[test]
fn a_reduction_that_is_never_right_on_the_lookahead() {
    let grammar = "S -> L = R | R\nL -> * R | id\nR -> L";
    assert_snapshot!(explained(grammar, "slr", &Glyphs::ASCII), @r#"
    --- The conflict in state 2 on "="
    An effect of the method, not an ambiguity: SLR(1) reduces before any token that
    can follow the left side anywhere in the grammar. LALR(1) has no conflict here.

    Shift 6, chosen as shifting comes first
      input: id . = id
      S -> L . = R

    Reduce 5
    It is never right before "=". Here it is, before $:
      input: id .
      S -> R -> L .

    Remedy
    Use `--method lalr`, or `%method lalr` in the grammar.

    1 cell in conflict: 1 gone under LALR(1).
    "#);
}

#[test]
fn a_cell_that_nonassoc_empties() {
    let parser = parser("%nonassoc <\nE -> E < E | n", &[]);
    let cell = &parser.table.conflicts()[0];
    let example =
        explain_conflict(&parser, cell.state, cell.column(), &Progress::default()).unwrap();
    let lines = answer(&parser, &example, &Glyphs::UNICODE).lines(80);
    assert_snapshot!(lines.into_iter().map(|it| it.1).collect::<Vec<_>>().join("\n"), @r#"
    An ambiguity: this sentence has two trees.
      n < n • < n

    Shift 3
      E
      ├─ E <
      └─ E → E • < E

    Reduce 1
      E
      ├─ E → E < E •
      └─ < E

    Note
    By `%nonassoc`, the parser takes neither action, and reports an error.
    "#);
}

#[test]
fn long_rules_and_deep_trees_fit_in_80_columns() {
    let chain: String = (0..100).map(|n| format!("Level{n} -> Level{} x\n", n + 1)).collect();
    let (xs, ys) = ("x ".repeat(100), "y ".repeat(300));
    let grammar = format!("S -> Level0 | {ys} {xs}\n{chain}Level100 -> {ys}");
    let text = explained(&grammar, "lalr", &Glyphs::UNICODE);
    assert!(text.contains("An ambiguity") && text.lines().count() < 100, "{text}");
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
}

#[test]
fn json_has_one_sentence_for_an_ambiguity_and_else_two() {
    let json = |grammar: &str| {
        let parser = parser(grammar, &[]);
        let examples = explain_unsettled(&parser, &Progress::default()).unwrap();
        serde_json::to_value(LrExampleJson::new(&parser.table, &examples[0])).unwrap()
    };
    let ambiguous = json("S -> a | a");
    let merged = json("S -> A a | b A c | B c | b B a\nA -> d\nB -> d");
    let main_fields = |example: &serde_json::Value| {
        ["lookahead", "ambiguous", "sentences", "removed_by"]
            .map(|key| example[key].to_string())
            .join(" ")
    };
    assert_eq!(main_fields(&ambiguous), r#""$" true [["a"]] null"#);
    assert_eq!(main_fields(&merged), r#""a" false [["d","a"],["b","d","a"]] "ielr""#);
}
