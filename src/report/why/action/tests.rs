use insta::assert_snapshot;
use proptest::prelude::*;

use super::*;
use crate::engine::Parser;
use crate::explain::search::graph::walk;
use crate::testing::{parser, random_grammar, seeded};
use crate::text::display::width;

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";
const OPERATORS: &str =
    "%nonassoc <\n%left +\n%right *\nE -> E < E | E + E | - E %prec * | E * E | n";

fn all_symbols(parser: &Parser) -> impl Iterator<Item = Symbol> {
    let terminals = parser.grammar().lookaheads().map(Symbol::Terminal);
    terminals.chain(parser.grammar().nonterminal_ids().map(Symbol::Nonterminal))
}

fn symbol(parser: &Parser, name: &str) -> Symbol {
    all_symbols(parser).find(|&symbol| parser.grammar().name(symbol) == name).unwrap()
}

/// The state on top of a stack, which is given by the names of its symbols.
fn state(parser: &Parser, stack: &str) -> StateId {
    let symbols: Vec<_> = stack.split_whitespace().map(|name| symbol(parser, name)).collect();
    *walk(&parser.table, StateId::START, &symbols).unwrap().last().unwrap()
}

fn shown(answer: &Answer) -> String {
    let lines = answer.lines(80).into_iter().map(|(_, line)| line);
    std::iter::once(answer.title.clone()).chain(lines).collect::<Vec<_>>().join("\n")
}

fn explained_cell(
    parser: &Parser,
    state: StateId,
    symbol: Symbol,
    glyphs: &'static Glyphs,
) -> String {
    let cell = CellExplanation::new(&parser.table, state, symbol.into());
    shown(&cell_answer(&parser.table, &cell, glyphs))
}

fn explained_item(parser: &Parser, state: StateId, item: Item, glyphs: &'static Glyphs) -> String {
    shown(&item_answer(&parser.table, &ItemExplanation::new(&parser.table, state, item), glyphs))
}

/// The answer for the cell that the parser reads with `stack`, on the symbol called `name`.
fn why(grammar: &str, method: &str, stack: &str, name: &str) -> String {
    let parser = parser(grammar, &[("method", method)]);
    explained_cell(&parser, state(&parser, stack), symbol(&parser, name), &Glyphs::UNICODE)
}

#[test]
fn a_reduction_shows_where_its_lookahead_comes_from() {
    assert_snapshot!(why(EXPRESSIONS, "lalr", "id", ")"), @r#"
    State 5 on ")"
    Reduce 6
    The dot is at the end of the rule:
      F → id •
    ")" can follow F here, through:
      state 4  T → • F
      state 4  E → • T
      state 4  F → ( • E )
    In the last, ")" comes right after E; the others can end with the symbol after
    the dot.

    A shortest way to this cell
      input: id • )
      stack: id •
    "#);
}

#[test]
fn a_spurious_slr_lookahead_is_pointed_out() {
    assert_snapshot!(why("S -> L = R | R\nL -> * R | id\nR -> L", "slr", "L", "="), @r#"
    State 2 on "="
    Shift 6
    The dot is before "=" in:
      S → L • = R

    Reduce 5
    The dot is at the end of the rule:
      R → L •
    SLR(1) reduces on FOLLOW(R), which gets "=" from:
      rule 3  L → * • R
      rule 1  S → • L = R
    In the last, "=" comes right after L; the others can end with the symbol after
    the dot.
    In this state, though, "=" never follows R. LALR(1) would not reduce on it.

    Shift 6 wins
    Neither "=" nor rule 5 has a precedence; the rule would take one from `%prec`.
    So the conflict stays, and shifting comes first.

    A shortest way to this cell
      input: id • =
      stack: L •
    "#);
}

#[test]
fn shifts_gotos_and_empty_cells() {
    assert_snapshot!(why(EXPRESSIONS, "lalr", "E +", "id"), @r#"
    State 6 on "id"
    Shift 5
    The dot is before "id" in:
      F → • id
    That item is predicted from the kernel, through:
      E → E + • T
      T → • F

    A shortest way to this cell
      input: id + • id
      stack: E + •
    "#);
    assert_snapshot!(why(EXPRESSIONS, "lalr", "", "T"), @r#"
    State 0 on T
    Goto 2
    The parser goes there when a reduction to T uncovers this state.
    The dot is before T in:
      E → • T
      T → • T * F
    The first is predicted from the kernel, through:
      E' → • E

    A shortest way to state 0
    The parser starts there.
    "#);
    assert_snapshot!(why(EXPRESSIONS, "slr", "T", "id"), @r#"
    State 2 on "id"
    Error
    No item has its dot before "id", and it is not in FOLLOW(E), which reducing by
    rule 2 (E → T) needs. The kernel is:
      E → T •
      T → T • * F
    The state has actions on:
      + * ) $

    A shortest way to state 2
      input: id •
      stack: T •
    "#);
}

#[test]
fn precedence_is_spelled_out() {
    let verdict = |stack, name| why(OPERATORS, "lalr", stack, name).replace('\n', " ");
    for (stack, name, words) in [
        ("E + E", "*", r#"level 2 from its last terminal, "+"; "*" has level 3. The token binds"#),
        ("- E", "+", r#"level 3 from `%prec`, like "*"; "+" has level 2. The rule binds"#),
        ("E + E", "+", "`%left`, so the rule is reduced"),
        ("E * E", "*", "`%right`, so the token is shifted"),
        ("E < E", "<", "`%nonassoc`, so the token is an error"),
    ] {
        assert!(verdict(stack, name).contains(words), "{}", verdict(stack, name));
    }
}

#[test]
fn an_item_of_a_closure_with_its_lookaheads() {
    let parser = parser("S -> C C\nC -> c C | d", &[("method", "lr")]);
    let answer = explained_item(&parser, StateId::START, Item::first(RuleId(3)), &Glyphs::UNICODE);
    assert_snapshot!(answer, @r#"
    An item of state 0
      C → • d
    The closure adds it. It is predicted from the kernel, through:
      S' → • S
      S → • C C

    Lookaheads
      c d
    "c" can follow C here, through:
      state 0  S → • C C
    There, what comes after C can start with "c".
    "d" can follow C here, through:
      state 0  S → • C C
    There, what comes after C can start with "d".

    A shortest way to state 0
    The parser starts there.
    "#);
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn every_cell_and_item_has_an_answer_that_fits(text in random_grammar()) {
        let rules = text.replace("%token a b c\n", "").replace("->", ":").replace('ε', "");
        let yacc = format!("%left a\n%nonassoc b\n%token c\n%%\n{}", rules.replace('\n', ";\n"));
        for text in [&text, &yacc] {
            for method in Method::BOTTOM_UP {
                let parser = parser(text, &[("method", method.name())]);
                for answer in all_answers(&parser) {
                    prop_assert!(answer.is_ascii(), "{answer}");
                    prop_assert!(answer.lines().all(|line| width(line) <= 80), "{answer}");
                    prop_assert!(!answer.contains("too long"), "{answer}");
                }
            }
        }
    }
}

/// The answers for every cell and every item of a table, in ASCII.
fn all_answers(parser: &Parser) -> Vec<String> {
    let mut answers = Vec::new();
    for state in parser.table.state_ids() {
        for symbol in all_symbols(parser) {
            answers.push(explained_cell(parser, state, symbol, &Glyphs::ASCII));
        }
        for shown in parser.table.items(state) {
            answers.push(explained_item(parser, state, shown.item, &Glyphs::ASCII));
        }
    }
    answers
}
