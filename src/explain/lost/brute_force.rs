//! The slow and plain answers that explanations are tested against.

use std::sync::Arc;

use proptest::prelude::{Strategy, prop};
use rustc_hash::FxHashSet;

use crate::engine::{Machine, Parser};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::repair::{self, RepairSettings};
use crate::table::Method;
use crate::testing::{parser, random_grammar};

/// A random grammar under any method: in textbook notation or Yacc's, with precedence or without.
pub fn any_parser() -> impl Strategy<Value = Arc<Parser>> {
    let levels =
        &["", "", "%left a b\n%right c\n", "%nonassoc c a\n%left b\n", "%left b\n%nonassoc a\n"];
    let (levels, methods) =
        (prop::sample::select(&levels[..]), prop::sample::select(&Method::BOTTOM_UP[..]));
    (random_grammar(), levels, prop::bool::ANY, methods).prop_map(|(text, levels, yacc, method)| {
        let (tokens, rules) = text.split_once('\n').unwrap();
        let rules = match yacc {
            true => {
                format!("%%\n{}", rules.replace(" ->", ":").replace('ε', "").replace('\n', ";\n"))
            }
            false => rules.to_owned(),
        };
        parser(&format!("{tokens}\n{levels}{rules}"), &[("method", method.name())])
    })
}

/// All the strings of at most `length` terminals, shortest first.
pub fn strings(grammar: &Grammar, length: usize) -> Vec<Vec<TerminalId>> {
    let (mut all, mut next) = (vec![Vec::new()], 0);
    while let Some(string) = all.get(next).filter(|it| it.len() < length).cloned() {
        all.extend(grammar.input_terminals().map(|it| [&string[..], &[it]].concat()));
        next += 1;
    }
    all
}

pub fn accepts(parser: &Arc<Parser>, string: &[TerminalId]) -> bool {
    let settings = RepairSettings { strategy: repair::Strategy::None, ..Default::default() };
    let mut machine = Machine::new(Arc::clone(parser), parser.language.input_of(string), settings);
    machine.finish();
    machine.errors.is_empty()
}

/// Whether `string` is a sentence: the least set of (symbol, from, to) that the rules close.
pub fn derives(grammar: &Grammar, string: &[TerminalId]) -> bool {
    let mut spans: FxHashSet<(Symbol, usize, usize)> =
        string.iter().enumerate().map(|(at, &it)| (Symbol::Terminal(it), at, at + 1)).collect();
    loop {
        let known = spans.len();
        for rule in &grammar.rules[1..] {
            for from in 0..=string.len() {
                let ends = rule.rhs.iter().fold(vec![from], |starts, &symbol| {
                    let is_end =
                        |&to: &usize| starts.iter().any(|&at| spans.contains(&(symbol, at, to)));
                    (from..=string.len()).filter(is_end).collect()
                });
                spans.extend(ends.into_iter().map(|to| (Symbol::Nonterminal(rule.lhs), from, to)));
            }
        }
        if spans.len() == known {
            return spans.contains(&(grammar.start(), 0, string.len()));
        }
    }
}
