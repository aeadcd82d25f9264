//! Tests of the LR tables against textbooks and against Bison's figures.

mod random;

use super::*;
use crate::grammar::{Symbol, TerminalId};
use crate::notation::{self, Overrides};
use crate::table::{Action, Conflict, DEFAULT_MAX_STATES, Item, Settlement, StateId};
use crate::text::Source;

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";

fn grammar(text: &str) -> Result<Arc<Grammar>, Diagnostic> {
    Ok(notation::read(&Source::new("test", text), &Overrides::default())?.grammar)
}

fn table(text: &str, method: Method) -> Table {
    build(&grammar(text).unwrap(), (method, 1), DEFAULT_MAX_STATES, &Progress::default()).unwrap()
}

/// The numbers of states, of shift/reduce conflicts and of reduce/reduce conflicts.
fn figures(table: &Table) -> [usize; 3] {
    let counts = table.conflict_counts();
    [table.state_count(), counts.shift_reduce, counts.reduce_reduce]
}

/// Each state's filled cells, as text: the terminals, then `$`, then the gotos.
fn rows(table: &Table) -> Vec<String> {
    let grammar = &table.grammar;
    let row = |state| {
        let actions = grammar.lookaheads().filter_map(|terminal| {
            let cell = match table.action(state, terminal) {
                Action::Shift(next) => format!("s{next}"),
                Action::Reduce(rule) => format!("r{rule}"),
                Action::Accept => "acc".to_owned(),
                _ => return None,
            };
            Some(format!("{}:{cell}", grammar.terminal_name(terminal)))
        });
        let gotos = table.gotos(state).into_iter();
        let gotos = gotos.map(|(on, to)| format!("{}:{to}", grammar.nonterminals[on].name));
        actions.chain(gotos).collect::<Vec<_>>().join(" ")
    };
    table.state_ids().map(row).collect()
}

/// The state that these symbols lead to from the start state.
fn state_after(table: &Table, symbols: &str) -> StateId {
    symbols.split_whitespace().fold(StateId::START, |state, name| {
        let mut edges = table.transitions(state).iter();
        edges.find(|(symbol, _)| table.grammar.name(*symbol) == name).unwrap().1
    })
}

fn terminal(table: &Table, name: &str) -> TerminalId {
    table.grammar.terminal_named(name).unwrap()
}

/// What the parser does after `symbols` on the terminal `next`, in a word.
fn decision(table: &Table, symbols: &str, next: &str) -> &'static str {
    match table.action(state_after(table, symbols), terminal(table, next)) {
        Action::Shift(_) => "shift",
        Action::Reduce(_) => "reduce",
        Action::Accept => "accept",
        _ => "error",
    }
}

#[test]
fn the_known_grammars_have_their_states_and_conflicts() {
    let cases = include_str!("../../../tests/cases/tables.jsonl").lines();
    let mut checked = 0;
    for case in cases.map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()) {
        for method in [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr] {
            let found = figures(&table(case["grammar"].as_str().unwrap(), method));
            let expected = &case["states_sr_rr"][method.name()];
            assert_eq!(&serde_json::json!(found), expected, "{} {method:?}", case["name"]);
            checked += 1;
        }
    }
    assert_eq!(checked, 100);
}

#[test]
fn the_slr_table_of_expressions_is_the_textbooks() {
    let expected = [
        "(:s4 id:s5 E:1 T:2 F:3",
        "+:s6 $:acc",
        "+:r2 *:s7 ):r2 $:r2",
        "+:r4 *:r4 ):r4 $:r4",
        "(:s4 id:s5 E:8 T:2 F:3",
        "+:r6 *:r6 ):r6 $:r6",
        "(:s4 id:s5 T:9 F:3",
        "(:s4 id:s5 F:10",
        "+:s6 ):s11",
        "+:r1 *:s7 ):r1 $:r1",
        "+:r3 *:r3 ):r3 $:r3",
        "+:r5 *:r5 ):r5 $:r5",
    ];
    assert_eq!(rows(&table(EXPRESSIONS, Method::Slr)), expected);
}

#[test]
fn canonical_states_are_numbered_breadth_first_for_a_textbook() {
    let expected = [
        "c:s3 d:s4 S:1 C:2",
        "$:acc",
        "c:s6 d:s7 C:5",
        "c:s3 d:s4 C:8",
        "c:r3 d:r3",
        "$:r1",
        "c:s6 d:s7 C:9",
        "$:r3",
        "c:r2 d:r2",
        "$:r2",
    ];
    assert_eq!(rows(&table("S -> C C\nC -> c C | d", Method::Lr)), expected);
}

/// The rows are those of `bison --report=state -Dlr.type=canonical-lr`.
#[test]
fn a_yacc_file_has_bisons_numbers_and_a_state_after_the_end() {
    let expected = [
        "c:s1 d:s2 S:3 C:4",
        "c:s1 d:s2 C:5",
        "c:r3 d:r3",
        "$:s6",
        "c:s8 d:s9 C:7",
        "c:r2 d:r2",
        "$:acc",
        "$:r1",
        "c:s8 d:s9 C:10",
        "$:r3",
        "$:r2",
    ];
    assert_eq!(rows(&table("%%\nS: C C;\nC: 'c' C | 'd';", Method::Lr)), expected);
}

#[test]
fn states_behind_a_losing_shift_do_not_count_but_can_be_entered() {
    let text = "%left 'a'\n%%\ns: t 'a' | 'a' 'a' u;\nt: 'a';\nu: 'b' | 'b';";
    let pruned = table(text, Method::Lalr);
    assert_eq!(figures(&pruned), [6, 0, 0]);
    let mut edges = pruned.state_ids().flat_map(|state| pruned.transitions(state));
    assert!(edges.all(|(_, to)| to.index() < 6));
    let [Conflict { losers, .. }] = pruned.conflicts() else { panic!("one conflict") };
    let [Action::Shift(cut_off)] = losers[..] else { panic!("the shift loses") };
    assert_eq!(cut_off, StateId(6));
    assert!(pruned.successor(cut_off, Symbol::Terminal(terminal(&pruned, "b"))).is_some());

    let kept = table(&format!("%define lr.keep-unreachable-state\n{text}"), Method::Lalr);
    assert_eq!(figures(&kept), [9, 0, 1]);
}

#[test]
fn precedence_settles_what_it_can() {
    let text = "%nonassoc <\n%left +\n%right ^\n%precedence ?\n\
                E -> E < E | E + E | E ^ E | E ? E | - E %prec ^ | n";
    let table = table(text, Method::Lalr);
    for (symbols, next, expected) in [
        ("E + E", "+", "reduce"),
        ("E + E", "^", "shift"),
        ("E + E", "<", "reduce"),
        ("E ^ E", "^", "shift"),
        ("E < E", "<", "error"),
        ("E < E", "+", "shift"),
        ("- E", "+", "reduce"),
        ("E ? E", "?", "shift"),
    ] {
        assert_eq!(decision(&table, symbols, next), expected, "{symbols} on {next}");
    }
    let conflict =
        |symbols, next| table.conflict(state_after(&table, symbols), terminal(&table, next));
    assert_eq!(conflict("E < E", "<").unwrap().losers.len(), 2);
    assert_eq!(conflict("E + E", "+").unwrap().settlement(), Settlement::Precedence);
    assert_eq!(conflict("E ? E", "?").unwrap().settlement(), Settlement::ShiftFirst);
    assert_eq!(figures(&table)[1..], [1, 0]);
}

#[test]
fn ielr_splits_only_where_merging_changes_a_decision() {
    assert_eq!(rows(&table(EXPRESSIONS, Method::Ielr)), rows(&table(EXPRESSIONS, Method::Lalr)));

    // This grammar is LR(1), but merging gives LALR reduce/reduce conflicts.
    let not_lalr = "S -> A a | b A c | B c | b B a\nA -> d\nB -> d";
    assert_eq!(figures(&table(not_lalr, Method::Ielr)), [13, 0, 0]);

    // Precedence settles the only conflict here, yet LALR cannot parse `b a a b`.
    let settled = "%left a\nS -> a A a | b A b\nA -> a | a a";
    let [lalr, ielr] = [Method::Lalr, Method::Ielr].map(|method| table(settled, method));
    assert_eq!([decision(&lalr, "b a", "a"), decision(&ielr, "b a", "a")], ["reduce", "shift"]);
    assert_eq!(ielr.state_count(), lalr.state_count() + 1);
}

#[test]
fn the_state_limit_is_exact_and_points_to_ielr() {
    let grammar = grammar(EXPRESSIONS).unwrap();
    let build_within = |method, limit| build(&grammar, (method, 1), limit, &Progress::default());
    assert!(build_within(Method::Lr, 22).is_ok() && build_within(Method::Ielr, 12).is_ok());
    let refusal = build_within(Method::Lr, 21).unwrap_err().expect_refusal().brief();
    assert!(refusal.contains("over 21 states") && refusal.contains("`--method ielr`"), "{refusal}");
    let refusal = build_within(Method::Lalr, 11).unwrap_err().expect_refusal().brief();
    assert!(refusal.contains("--max-states") && !refusal.contains("ielr"), "{refusal}");
}

#[test]
fn every_construction_reports_progress_and_can_be_cancelled() {
    let grammar = grammar(EXPRESSIONS).unwrap();
    for method in Method::BOTTOM_UP {
        let progress = Progress::default();
        let table = build(&grammar, (method, 1), DEFAULT_MAX_STATES, &progress).unwrap();
        assert_eq!(progress.states(), table.state_count());
        progress.cancel();
        assert!(build(&grammar, (method, 1), DEFAULT_MAX_STATES, &progress).is_err());
    }
}
