use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::engine::{Parser, Step, Timeline};
use crate::explain::precedence;
use crate::explain::search::graph::walk;
use crate::grammar::{FirstFollow, Grammar};
use crate::table::{Action, Method, PrecedenceVerdict, Table};
use crate::testing::{parser, random_grammar, seeded};

/// Whether the cell holds a reduction by `rule`, as the winner or as a loser.
fn has_reduction(table: &Table, state: StateId, terminal: TerminalId, rule: RuleId) -> bool {
    let losers = table.conflict(state, terminal).map_or(&[][..], |it| &it.losers);
    table.action(state, terminal) == Action::Reduce(rule) || losers.contains(&Action::Reduce(rule))
}

/// The chain that explains a reduction by `rule` on `terminal`. It is empty if none is found.
fn lookahead_chain(
    graph: &StateGraph,
    state: StateId,
    rule: RuleId,
    terminal: TerminalId,
) -> Vec<Item> {
    let definition = &graph.grammar.rules[rule];
    if graph.table.method == Method::Slr {
        return follow_chain(graph, definition.lhs, terminal);
    }
    let complete = Item { rule, dot: definition.rhs.len() as u32 };
    match lookahead_source(graph, state, complete, terminal) {
        LookaheadSource::Chain(links) => links.iter().map(|link| link.item).collect(),
        LookaheadSource::Nowhere | LookaheadSource::Unknown => Vec::new(),
    }
}

/// Checks that `chain` carries `terminal` to the end of `rule`.
fn check_chain(grammar: &Grammar, rule: RuleId, chain: &[Item], terminal: TerminalId) {
    let mut lhs = grammar.rules[rule].lhs;
    for (index, item) in chain.iter().enumerate() {
        assert_eq!(item.next_symbol(grammar), Some(Symbol::Nonterminal(lhs)));
        let mut first = grammar.empty_set();
        let is_nullable =
            FirstFollow::new(grammar).add_first(item.advanced().rest(grammar), &mut first);
        if index + 1 == chain.len() {
            let ends_input = item.rule == RuleId::START && terminal == TerminalId::END;
            assert!(ends_input || first.contains(terminal.index()));
        } else {
            assert!(is_nullable);
        }
        lhs = grammar.rules[item.rule].lhs;
    }
}

/// Whether the parser is in `state` at some moment after reading `input`, with `next` as the
/// lookahead, before it detects any error.
fn reaches(parser: &Arc<Parser>, input: &[TerminalId], next: TerminalId, state: StateId) -> bool {
    let mut tokens = input.to_vec();
    if next != TerminalId::END {
        tokens.push(next);
    }
    let settings = parser.language.settings.repair.clone();
    let mut timeline = Timeline::new(parser.clone(), parser.language.input_of(&tokens), settings);
    timeline.extend_to(usize::MAX);
    let first_error = (0..timeline.step_count())
        .find(|&moment| matches!(timeline.step(moment), Some(Step::Detect { .. })));
    (0..=first_error.unwrap_or(timeline.step_count())).any(|moment| {
        timeline.state(moment) == state && timeline.position(moment).index() == input.len()
    })
}

#[test]
fn a_reaching_input_avoids_a_reduction_that_precedence_removed() {
    let parser = parser("%right a t\nS -> A t u | a t\nA -> a | b b b", &[]);
    let grammar = parser.grammar();
    let states = walk(&parser.table, StateId::START, &grammar.rules[1].rhs).unwrap();
    let found = reaching_input(&StateGraph::new(&parser.table), states[2], None).unwrap();
    let names: Vec<_> = found.input.iter().map(|&it| grammar.terminal_name(it)).collect();
    assert_eq!((names, found.follows_table), (vec!["b", "b", "b", "t"], true));
}

#[test]
fn the_chains_of_the_worked_example() {
    let parser = parser("E -> E + T | T\nT -> ( E ) | n", &[]);
    let graph = StateGraph::new(&parser.table);
    let item = |rule, dot| Item { rule: RuleId(rule), dot };
    assert_eq!(closure_chain(&graph, StateId::START, item(4, 0)), [item(0, 0), item(2, 0)]);

    let brackets = &parser.grammar().rules[RuleId(3)];
    let closing = brackets.rhs[2].terminal().unwrap();
    assert_eq!(follow_chain(&graph, brackets.lhs, closing), [item(1, 2), item(3, 1)]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_lookahead_has_a_chain_exactly_when_the_table_reduces_on_it(text in random_grammar()) {
        for method in ["slr", "lalr", "ielr", "lr"] {
            let parser = parser(&text, &[("method", method)]);
            let table = &parser.table;
            let graph = StateGraph::new(table);
            for state in table.state_ids() {
                for &(rule, _) in &graph.summary(state).reductions {
                    for terminal in graph.grammar.lookaheads() {
                        let chain = lookahead_chain(&graph, state, rule, terminal);
                        let reduces = has_reduction(table, state, terminal, rule);
                        prop_assert_eq!(!chain.is_empty(), reduces);
                        check_chain(graph.grammar, rule, &chain, terminal);
                    }
                }
            }
        }
    }

    #[test]
    fn a_reaching_input_brings_the_parser_to_its_state(text in random_grammar()) {
        let parser = parser(&text, &[("repair", "none")]);
        let graph = StateGraph::new(&parser.table);
        for state in parser.table.state_ids() {
            let found = reaching_input(&graph, state, None).unwrap();
            if parser.table.conflicts().is_empty() {
                prop_assert!(found.follows_table);
                prop_assert_eq!(found.input.len() as u64, graph.distance(state));
            }
            if found.follows_table {
                let mut lookaheads = parser.grammar().lookaheads();
                prop_assert!(lookaheads.any(|next| reaches(&parser, &found.input, next, state)));
            }
        }
    }

    #[test]
    fn the_last_comparison_agrees_with_the_table(text in random_grammar()) {
        let parser = parser(&format!("%left a\n%nonassoc b\n%right c\n{text}"), &[]);
        for conflict in parser.table.conflicts() {
            let comparisons = precedence::comparisons(parser.grammar(), conflict);
            let Some(&(_, last)) = comparisons.last() else { continue };
            let reduces = matches!(conflict.chosen, Action::Reduce(_));
            prop_assert_eq!(conflict.chosen == Action::Error, last == PrecedenceVerdict::Neither);
            prop_assert_eq!(reduces, last == PrecedenceVerdict::Reduce);
        }
    }
}
