//! Tests of the constructions on random grammars, against a slow LR(1) written from the definition.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::grammar::RuleId;
use crate::testing::seeded;

/// Four nonterminals, then four terminals.
const SYMBOLS: [&str; 8] = ["A", "B", "C", "D", "a", "b", "c", "d"];
const DECLARATIONS: [&str; 5] = ["%left", "%right", "%nonassoc", "%precedence", "%token"];

/// A grammar with a sentence, in either convention, with precedence on most terminals.
fn grammars() -> impl Strategy<Value = Arc<Grammar>> {
    let rules = vec(vec(vec(0..SYMBOLS.len(), 0..4), 1..4), 4);
    (rules, vec(0..DECLARATIONS.len(), 4), any::<bool>()).prop_filter_map(
        "the start symbol derives nothing",
        |(rules, declarations, is_yacc)| {
            let arrow = if is_yacc { ":" } else { "->" };
            let empty = if is_yacc { "%empty" } else { "ε" };
            let mut text = String::new();
            for (declaration, name) in declarations.into_iter().zip(&SYMBOLS[4..]) {
                text += &format!("{} {name}\n", DECLARATIONS[declaration]);
            }
            if is_yacc {
                text += "%%\n";
            }
            for (alternatives, name) in rules.iter().zip(SYMBOLS) {
                for rhs in alternatives {
                    let rhs: Vec<&str> = rhs.iter().map(|&symbol| SYMBOLS[symbol]).collect();
                    let rhs = if rhs.is_empty() { empty.to_owned() } else { rhs.join(" ") };
                    text += &format!("{name} {arrow} {rhs}\n");
                }
            }
            grammar(&text).ok()
        },
    )
}

fn table_of(grammar: &Arc<Grammar>, method: Method) -> Table {
    build(grammar, (method, 1), DEFAULT_MAX_STATES, &Progress::default()).unwrap()
}

/// A set of LR(1) items.
type Items = BTreeSet<(Item, TerminalId)>;

/// The terminals that can start `symbols` followed by `last`.
fn first(grammar: &Grammar, symbols: &[Symbol], last: TerminalId) -> BTreeSet<TerminalId> {
    let symbols = [symbols, &[Symbol::Terminal(last)]].concat();
    let mut found = BTreeSet::new();
    let mut expanded = BTreeSet::new();
    let mut strings = vec![&symbols[..]];
    while let Some(string) = strings.pop() {
        match string.first() {
            None => {}
            Some(&Symbol::Terminal(terminal)) => {
                found.insert(terminal);
            }
            Some(&symbol @ Symbol::Nonterminal(id)) => {
                if grammar.is_nullable(symbol) {
                    strings.push(&string[1..]);
                }
                for &rule in grammar.alternatives(id) {
                    if expanded.insert(rule) {
                        strings.push(&grammar.rules[rule].rhs);
                    }
                }
            }
        }
    }
    found
}

/// The LR(1) closure of the `pending` items, as the textbooks define it.
fn closure(grammar: &Grammar, mut pending: Vec<(Item, TerminalId)>) -> Items {
    let mut items = Items::new();
    while let Some((item, lookahead)) = pending.pop() {
        if items.insert((item, lookahead))
            && let [Symbol::Nonterminal(next), rest @ ..] = item.rest(grammar)
        {
            for terminal in first(grammar, rest, lookahead) {
                let rules = grammar.alternatives(*next).iter();
                pending.extend(rules.map(|&rule| (Item::first(rule), terminal)));
            }
        }
    }
    items
}

/// Each canonical set of LR(1) items, with the state of `table` that the same symbols lead to.
fn reference_states(table: &Table) -> BTreeSet<(Items, StateId)> {
    let grammar = &table.grammar;
    let start = closure(grammar, vec![(Item::first(RuleId::START), TerminalId::END)]);
    let mut pairs = BTreeSet::new();
    let mut pending = vec![(start, StateId::START)];
    while let Some((items, state)) = pending.pop() {
        if !pairs.insert((items.clone(), state)) {
            continue;
        }
        let mut kernels: BTreeMap<Symbol, Vec<_>> = BTreeMap::new();
        for &(item, lookahead) in &items {
            if let Some(symbol) = item.next_symbol(grammar) {
                kernels.entry(symbol).or_default().push((item.advanced(), lookahead));
            }
        }
        for (symbol, kernel) in kernels {
            let next = table.successor(state, symbol).or_else(|| {
                // A shift that lost a conflict is the first of the losers.
                table.conflict(state, symbol.terminal()?)?.losers[0].shift_target()
            });
            pending.push((closure(grammar, kernel), next.expect("the table has this transition")));
        }
    }
    pairs
}

/// The LR(1) items of a state, as far as the table gives its items lookaheads.
fn items_with_lookaheads(table: &Table, state: StateId) -> Items {
    let mut items = Items::new();
    for ClosureItem { item, lookaheads, .. } in table.items(state) {
        let terminals = lookaheads.iter().flat_map(|set| table.grammar.members(set));
        items.extend(terminals.map(|terminal| (item, terminal)));
    }
    items
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn canonical_lr_has_the_states_of_the_definition(grammar in grammars()) {
        let table = table_of(&grammar, Method::Lr);
        let pairs = reference_states(&table);
        let sets: BTreeSet<&Items> = pairs.iter().map(|(items, _)| items).collect();
        prop_assert_eq!(sets.len(), pairs.len());
        for (items, state) in &pairs {
            prop_assert_eq!(&items_with_lookaheads(&table, *state), items);
        }
    }

    #[test]
    fn lalr_is_canonical_lr_merged(grammar in grammars()) {
        let table = table_of(&grammar, Method::Lalr);
        let mut merged: BTreeMap<StateId, Items> = BTreeMap::new();
        for (items, state) in reference_states(&table) {
            let complete = items.into_iter().filter(|(item, _)| item.rest(&grammar).is_empty());
            merged.entry(state).or_default().extend(complete);
        }
        for (state, items) in merged {
            prop_assert_eq!(items_with_lookaheads(&table, state), items);
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn ielr_decides_as_canonical_lr_does(grammar in grammars()) {
        let lr = table_of(&grammar, Method::Lr);
        let ielr = table_of(&grammar, Method::Ielr);
        // Walk both automata in step. `exact` is a state of LR(1), and `merged` one of IELR.
        let mut seen = BTreeSet::new();
        let mut pending = vec![(StateId::START, StateId::START)];
        while let Some((exact, merged)) = pending.pop() {
            if !seen.insert((exact, merged)) {
                continue;
            }
            for terminal in grammar.lookaheads() {
                let has_conflict = lr.conflict(exact, terminal).is_some();
                match (lr.action(exact, terminal), ielr.action(merged, terminal)) {
                    (Action::Shift(exact), Action::Shift(merged)) => pending.push((exact, merged)),
                    // A merged state may reduce before it finds an error, but not in a cell that
                    // `%nonassoc` emptied.
                    (Action::Error, Action::Reduce(_)) if !has_conflict => {}
                    (expected, found) => prop_assert_eq!(found, expected),
                }
            }
            let gotos = lr.gotos(exact).into_iter().zip(ielr.gotos(merged));
            pending.extend(gotos.map(|((_, exact), (_, merged))| (exact, merged)));
        }
    }
}
