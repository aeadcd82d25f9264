//! The constructions on random grammars, against a slow LR(1) written from the definition.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::grammar::RuleId;
use crate::testing::seeded;

const SYMBOLS: [&str; 8] = ["A", "B", "C", "D", "a", "b", "c", "d"];
const LEVELS: [&str; 5] = ["%left", "%right", "%nonassoc", "%precedence", "%token"];

/// A grammar with a sentence, in either convention, with precedence on most terminals.
fn grammars() -> impl Strategy<Value = Arc<Grammar>> {
    let rules = vec(vec(vec(0..SYMBOLS.len(), 0..4), 1..4), 4);
    (rules, vec(0..LEVELS.len(), 4), any::<bool>()).prop_filter_map(
        "the start symbol derives nothing",
        |(rules, levels, is_yacc)| {
            let (separator, arrow, empty) =
                if is_yacc { ("%%\n", ":", "%empty") } else { ("", "->", "ε") };
            let mut text = String::new();
            for (level, name) in levels.into_iter().zip(&SYMBOLS[4..]) {
                text += &format!("{} {name}\n", LEVELS[level]);
            }
            text += separator;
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

fn built(grammar: &Arc<Grammar>, method: Method) -> Table {
    build(grammar, (method, 1), DEFAULT_MAX_STATES, &Progress::default()).unwrap()
}

type Items = BTreeSet<(Item, TerminalId)>;

/// The terminals that can start `symbols` followed by `last`.
fn first(grammar: &Grammar, symbols: &[Symbol], last: TerminalId) -> BTreeSet<TerminalId> {
    let symbols = [symbols, &[Symbol::Terminal(last)]].concat();
    let (mut found, mut expanded) = (BTreeSet::new(), BTreeSet::new());
    let mut strings = vec![&symbols[..]];
    while let Some(string) = strings.pop() {
        match string.first() {
            None => {}
            Some(&Symbol::Terminal(terminal)) => drop(found.insert(terminal)),
            Some(&symbol @ Symbol::Nonterminal(id)) => {
                strings.extend(grammar.is_nullable(symbol).then_some(&string[1..]));
                let rules = grammar.alternatives(id).iter().filter(|&&rule| expanded.insert(rule));
                strings.extend(rules.map(|&rule| &grammar.rules[rule].rhs[..]));
            }
        }
    }
    found
}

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

/// Each set of LR(1) items, with the state of `table` that the same symbols lead to.
fn beside_the_definition(table: &Table) -> BTreeSet<(Items, StateId)> {
    let grammar = &table.grammar;
    let start = closure(grammar, vec![(Item::first(RuleId::START), TerminalId::END)]);
    let (mut pairs, mut pending) = (BTreeSet::new(), vec![(start, StateId::START)]);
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
                let Symbol::Terminal(terminal) = symbol else { return None };
                let Action::Shift(lost) = table.conflict(state, terminal)?.losers[0] else {
                    return None;
                };
                Some(lost)
            });
            pending.push((closure(grammar, kernel), next.expect("the table has this transition")));
        }
    }
    pairs
}

/// The items to which the table gives lookaheads.
fn shown(table: &Table, state: StateId) -> Items {
    let mut items = Items::new();
    for ShownItem { item, lookaheads, .. } in table.items(state) {
        let terminals = lookaheads.iter().flat_map(|set| table.grammar.members(set));
        items.extend(terminals.map(|terminal| (item, terminal)));
    }
    items
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn canonical_lr_is_knuths(grammar in grammars()) {
        let table = built(&grammar, Method::Lr);
        let pairs = beside_the_definition(&table);
        let sets: BTreeSet<&Items> = pairs.iter().map(|(items, _)| items).collect();
        prop_assert_eq!(sets.len(), pairs.len());
        for (items, state) in &pairs {
            prop_assert_eq!(&shown(&table, *state), items);
        }
    }

    #[test]
    fn lalr_is_canonical_lr_merged(grammar in grammars()) {
        let table = built(&grammar, Method::Lalr);
        let mut merged: BTreeMap<StateId, Items> = BTreeMap::new();
        for (items, state) in beside_the_definition(&table) {
            let complete = items.into_iter().filter(|(item, _)| item.rest(&grammar).is_empty());
            merged.entry(state).or_default().extend(complete);
        }
        for (state, items) in merged {
            prop_assert_eq!(shown(&table, state), items);
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn ielr_decides_as_canonical_lr_does(grammar in grammars()) {
        let (lr, ielr) = (built(&grammar, Method::Lr), built(&grammar, Method::Ielr));
        let (mut seen, mut pending) = (BTreeSet::new(), vec![(StateId::START, StateId::START)]);
        while let Some((exact, merged)) = pending.pop() {
            if !seen.insert((exact, merged)) {
                continue;
            }
            for terminal in grammar.lookaheads() {
                match (lr.action(exact, terminal), ielr.action(merged, terminal)) {
                    (Action::Shift(exact), Action::Shift(merged)) => pending.push((exact, merged)),
                    // A merged state may reduce before it finds the error, unless `%nonassoc` made it.
                    (Action::Error, Action::Reduce(_)) if lr.conflict(exact, terminal).is_none() => {}
                    (expected, found) => prop_assert_eq!(found, expected),
                }
            }
            let gotos = lr.gotos(exact).into_iter().zip(ielr.gotos(merged));
            pending.extend(gotos.map(|((_, exact), (_, merged))| (exact, merged)));
        }
    }
}
