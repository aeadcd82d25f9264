use proptest::prelude::*;

use super::*;
use crate::engine::{Step, Timeline};
use crate::explain::precedence;
use crate::grammar::{Grammar, Sets};
use crate::table::{Action, PrecedenceVerdict, Table};
use crate::testing::{parser, random_grammar, seeded};

fn complete(grammar: &Grammar, rule: RuleId) -> Item {
    Item { rule, dot: grammar.rules[rule].rhs.len() as u32 }
}

fn reduces(table: &Table, state: StateId, terminal: TerminalId, rule: RuleId) -> bool {
    let losers = table.conflict(state, terminal).map_or(&[][..], |it| &it.losers);
    table.action(state, terminal) == Action::Reduce(rule) || losers.contains(&Action::Reduce(rule))
}

/// Checks that `chain` carries `terminal` to the end of `rule`.
fn check_chain(grammar: &Grammar, rule: RuleId, chain: &[Item], terminal: TerminalId) {
    let mut lhs = grammar.rules[rule].lhs;
    for (index, item) in chain.iter().enumerate() {
        assert_eq!(item.next_symbol(grammar), Some(Symbol::Nonterminal(lhs)));
        let mut first = grammar.empty_set();
        let is_nullable = Sets::new(grammar).add_first(item.advanced().rest(grammar), &mut first);
        let ends = item.rule == RuleId::START && terminal == TerminalId::END;
        let is_last = index + 1 == chain.len();
        assert!(if is_last { ends || first.contains(terminal.index()) } else { is_nullable });
        lhs = grammar.rules[item.rule].lhs;
    }
}

#[test]
fn a_route_goes_round_what_precedence_forbids() {
    let parser = parser("%right a t\nS -> A t u | a t\nA -> a | b b b", &[]);
    let (grammar, graph) = (parser.grammar(), Graph::new(&parser.table));
    let states =
        crate::explain::search::graph::walk(&parser.table, StateId::START, &grammar.rules[1].rhs);
    let route = route(&graph, states.unwrap()[2], None).unwrap();
    let names: Vec<_> = route.input.iter().map(|&it| grammar.terminal_name(it)).collect();
    assert_eq!((names, route.follows_table), (vec!["b", "b", "b", "t"], true));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_lookahead_has_a_chain_just_when_the_table_has_it(text in random_grammar()) {
        for method in ["slr", "lalr", "ielr", "lr"] {
            let parser = parser(&text, &[("method", method)]);
            let (table, grammar, graph) = (&parser.table, parser.grammar(), Graph::new(&parser.table));
            for state in table.state_ids() {
                for &(rule, _) in &graph.facts(state).reductions {
                    for terminal in grammar.lookaheads() {
                        let item = complete(grammar, rule);
                        let chain = match lookahead_source(&graph, state, item, terminal) {
                            _ if method == "slr" => follow_chain(&graph, grammar.rules[rule].lhs, terminal),
                            Source::Chain(links) => links.iter().map(|it| it.item).collect(),
                            _ => Vec::new(),
                        };
                        prop_assert_eq!(!chain.is_empty(), reduces(table, state, terminal, rule));
                        check_chain(grammar, rule, &chain, terminal);
                    }
                }
            }
        }
    }

    #[test]
    fn the_parser_follows_a_route(text in random_grammar()) {
        let parser = parser(&text, &[("repair", "none")]);
        let (table, graph) = (&parser.table, Graph::new(&parser.table));
        for state in table.state_ids() {
            let route = route(&graph, state, None).unwrap();
            if table.conflicts().is_empty() {
                prop_assert!(route.follows_table);
                prop_assert_eq!(route.input.len() as u64, graph.distance(state));
            }
            let arrives = |next: TerminalId| {
                let tokens = [&route.input[..], &[next][..usize::from(next != TerminalId::END)]].concat();
                let settings = parser.language.settings.repair.clone();
                let mut timeline = Timeline::new(parser.clone(), parser.language.input_of(&tokens), settings);
                timeline.make(usize::MAX);
                let last = (0..timeline.made()).find(|&it| matches!(timeline.step(it), Some(Step::Detect { .. })));
                (0..=last.unwrap_or(timeline.made())).any(|moment| {
                    (timeline.state(moment), timeline.position(moment).index()) == (state, route.input.len())
                })
            };
            prop_assert!(!route.follows_table || parser.grammar().lookaheads().any(arrives));
        }
    }

    #[test]
    fn the_comparisons_are_those_of_the_table(text in random_grammar()) {
        let parser = parser(&format!("%left a\n%nonassoc b\n%right c\n{text}"), &[]);
        for conflict in parser.table.conflicts() {
            let comparisons = precedence::comparisons(parser.grammar(), conflict);
            let Some(&(_, last)) = comparisons.last() else { continue };
            prop_assert_eq!(conflict.chosen == Action::Error, last == PrecedenceVerdict::Neither);
            prop_assert_eq!(matches!(conflict.chosen, Action::Reduce(_)), last == PrecedenceVerdict::Reduce);
        }
    }
}
