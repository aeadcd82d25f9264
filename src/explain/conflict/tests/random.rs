//! The explanations of conflicts in random grammars, compared with brute force.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::{check_parses, explain_all};
use crate::engine::Parser;
use crate::explain::conflict::{ConflictKind, LrConflictExplanation};
use crate::explain::search::graph::walk;
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::table::{Action, Method, StateId, Table};
use crate::testing::{parser, random_grammar, seeded};

/// The limits of the brute force: the rules in a derivation, the symbols in a sentential form, and
/// the symbols of a form that are not nullable.
const MAX_RULES: usize = 8;
const MAX_SYMBOLS: usize = 6;
const MAX_TOKENS: usize = 4;

/// One reduction of a parse, with the stack just before it.
#[derive(Clone)]
struct Handle {
    stack: Vec<Symbol>,
    rule: RuleId,
}

/// One step of a parse: the cell that it reads, and the action that it takes there.
#[derive(PartialEq)]
struct CellAction {
    state: StateId,
    lookahead: TerminalId,
    action: Action,
}

struct Parse {
    sentence: Vec<Symbol>,
    steps: Vec<CellAction>,
}

/// The parse of every rightmost derivation within the limits.
fn all_short_parses(table: &Table) -> Vec<Parse> {
    let grammar = &table.grammar;
    let mut pending = vec![(vec![grammar.start()], Vec::<Handle>::new())];
    let mut parses = Vec::new();
    while let Some((form, handles)) = pending.pop() {
        let Some(last) = form.iter().rposition(|it| matches!(it, Symbol::Nonterminal(_))) else {
            parses.push(Parse { steps: steps_of(table, &form, handles), sentence: form });
            continue;
        };
        if handles.len() >= MAX_RULES {
            continue;
        }
        for &rule in grammar.alternatives(form[last].nonterminal().unwrap()) {
            let stack = [&form[..last], &grammar.rules[rule].rhs].concat();
            let form = [&stack, &form[last + 1..]].concat();
            let min_tokens = form.iter().filter(|&&it| !grammar.is_nullable(it)).count();
            if form.len() <= MAX_SYMBOLS && min_tokens <= MAX_TOKENS {
                pending.push((form, [&handles[..], &[Handle { stack, rule }]].concat()));
            }
        }
    }
    parses
}

/// The steps of the parse of `sentence` that makes the reductions `handles`, the last one first.
fn steps_of(table: &Table, sentence: &[Symbol], handles: Vec<Handle>) -> Vec<CellAction> {
    let step = |state, position: usize, action| {
        let lookahead = sentence.get(position).and_then(|it| it.terminal());
        CellAction { state, lookahead: lookahead.unwrap_or(TerminalId::END), action }
    };
    let mut steps = Vec::new();
    let mut height = 0;
    let mut position = 0;
    for Handle { stack, rule } in handles.into_iter().rev() {
        // Whatever lies above the result of the previous reduction has been shifted since.
        let states = walk(table, StateId::START, &stack).unwrap();
        for edge in states[height..].windows(2) {
            steps.push(step(edge[0], position, Action::Shift(edge[1])));
            position += 1;
        }
        steps.push(step(states[stack.len()], position, Action::Reduce(rule)));
        height = stack.len() - table.grammar.rules[rule].rhs.len() + 1;
    }
    let accepting = table.transition_target(StateId::START, table.grammar.start()).unwrap();
    steps.push(step(accepting, sentence.len(), Action::Accept));
    steps
}

/// The cells in which two short parses of one sentence first differ.
fn ambiguous_cells(table: &Table) -> BTreeSet<(StateId, TerminalId)> {
    let mut parses = all_short_parses(table);
    parses.sort_by(|a, b| a.sentence.cmp(&b.sentence));
    let mut cells = BTreeSet::new();
    for same_sentence in parses.chunk_by(|a, b| a.sentence == b.sentence) {
        for first in same_sentence.iter().take(50) {
            for second in same_sentence {
                let mut steps = first.steps.iter().zip(&second.steps);
                if let Some((step, _)) = steps.find(|(a, b)| a != b) {
                    cells.insert((step.state, step.lookahead));
                }
            }
        }
    }
    cells
}

/// Whether the table `other` has a conflict on the example's terminal, in a state to which some
/// stack leads that leads to the example's state in `table`.
fn has_same_conflict(table: &Table, example: &LrConflictExplanation, other: &Table) -> bool {
    let mut state_pairs = BTreeSet::from([(StateId::START, StateId::START)]);
    let mut pending = vec![(StateId::START, StateId::START)];
    while let Some((state, other_state)) = pending.pop() {
        for &(symbol, target) in table.transitions(state) {
            let pair = (target, other.transition_target(other_state, symbol).unwrap());
            if state_pairs.insert(pair) {
                pending.push(pair);
            }
        }
    }
    state_pairs.into_iter().any(|(state, other_state)| {
        state == example.state && other.conflict(other_state, example.terminal).is_some()
    })
}

/// The method of the first of `parsers` that does not have the conflict of `example` in `table`.
fn first_method_without(
    parsers: &[Arc<Parser>],
    table: &Table,
    example: &LrConflictExplanation,
) -> Option<Method> {
    let mut tables = parsers.iter().map(|parser| &parser.table);
    Some(tables.find(|other| !has_same_conflict(table, example, other))?.method)
}

fn recommended_method(example: &LrConflictExplanation) -> Option<Method> {
    match example.kind {
        ConflictKind::CoarseLookaheads(method) | ConflictKind::MergedStates(method) => Some(method),
        _ => None,
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn examples_agree_with_brute_force(text in random_grammar()) {
        let parsers = Method::BOTTOM_UP.map(|method| parser(&text, &[("method", method.name())]));
        for (index, parser) in parsers.iter().enumerate() {
            let mut missed = ambiguous_cells(&parser.table);
            for example in explain_all(parser) {
                check_parses(parser, &example);
                let weakest = first_method_without(&parsers[index..], &parser.table, &example);
                prop_assert_eq!(recommended_method(&example), weakest);
                if example.kind == ConflictKind::Ambiguity {
                    missed.remove(&(example.state, example.terminal));
                }
            }
            prop_assert!(missed.is_empty(), "{:?} under {:?}", missed, parser.table.method);
        }
    }

    #[test]
    fn examples_hold_in_yacc_grammars_with_precedence(text in random_grammar()) {
        let rules = text.replace("%token a b c\n", "").replace("->", ":").replace('ε', "");
        let text = format!("%left a\n%nonassoc b\n%token c\n%%\n{}", rules.replace('\n', ";\n"));
        for method in ["slr", "lalr", "ielr"] {
            let parser = parser(&text, &[("method", method)]);
            for example in explain_all(&parser) {
                check_parses(&parser, &example);
            }
        }
    }
}
