//! Test oracles: slow, plain answers that the real algorithms are compared with, and the inputs to
//! compare them on. This module is compiled only for tests.
//!
//! [`derives`] says what the grammar allows, without any table. [`accepts`] says what the parser
//! does. A test usually asks both about every one of the short [`strings`].

use std::sync::Arc;

use proptest::prelude::{Strategy, prop};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Machine, Parser};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::repair::{self, RepairSettings};
use crate::table::Method;
use crate::testing::{parser, random_grammar};

/// The precedence declarations of [`any_parser`]. Two cases in five have none.
const PRECEDENCES: &[&str] =
    &["", "", "%left a b\n%right c\n", "%nonassoc c a\n%left b\n", "%left b\n%nonassoc a\n"];

/// The parser of a random grammar under any bottom-up method. The grammar is in textbook notation
/// or in Yacc's, with or without precedence.
pub fn any_parser() -> impl Strategy<Value = Arc<Parser>> {
    let precedences = prop::sample::select(PRECEDENCES);
    let methods = prop::sample::select(&Method::BOTTOM_UP[..]);
    let choices = (random_grammar(), precedences, prop::bool::ANY, methods);
    choices.prop_map(|(text, precedence, is_yacc, method)| {
        let (tokens, rules) = text.split_once('\n').unwrap();
        let rules = if is_yacc {
            format!("%%\n{}", rules.replace(" ->", ":").replace('ε', "").replace('\n', ";\n"))
        } else {
            rules.to_owned()
        };
        parser(&format!("{tokens}\n{precedence}{rules}"), &[("method", method.name())])
    })
}

/// All the strings of at most `max_length` terminals, shortest first.
pub fn strings(grammar: &Grammar, max_length: usize) -> Vec<Vec<TerminalId>> {
    let mut all = vec![Vec::new()];
    let mut first_of_longest = 0;
    for _ in 0..max_length {
        let longest = all[first_of_longest..].to_vec();
        first_of_longest = all.len();
        for string in longest {
            all.extend(grammar.input_terminals().map(|next| [&string[..], &[next]].concat()));
        }
    }
    all
}

/// Whether the engine accepts `string`, without repair.
pub fn accepts(parser: &Arc<Parser>, string: &[TerminalId]) -> bool {
    let settings = RepairSettings { strategy: repair::Strategy::None, ..Default::default() };
    let mut machine = Machine::new(Arc::clone(parser), parser.language.input_of(string), settings);
    machine.finish();
    machine.errors.is_empty()
}

/// A set of facts `(symbol, from, to)`, each saying that the symbol derives `string[from..to]`.
type Spans = FxHashSet<(Symbol, usize, usize)>;

/// Whether `string` is a sentence of the grammar. Starting from the terminals, every rule is tried
/// at every position, until no symbol is found to derive a new part of the string.
pub fn derives(grammar: &Grammar, string: &[TerminalId]) -> bool {
    derives_from(grammar, string, Spans::default())
}

/// Like [`derives`], but with some `spans` taken as known.
fn derives_from(grammar: &Grammar, string: &[TerminalId], mut spans: Spans) -> bool {
    for (index, &terminal) in string.iter().enumerate() {
        spans.insert((Symbol::Terminal(terminal), index, index + 1));
    }
    loop {
        let known_count = spans.len();
        for rule in &grammar.rules[1..] {
            for from in 0..=string.len() {
                for to in possible_ends(&spans, &rule.rhs, from, string.len()) {
                    spans.insert((Symbol::Nonterminal(rule.lhs), from, to));
                }
            }
        }
        if spans.len() == known_count {
            return spans.contains(&(grammar.start(), 0, string.len()));
        }
    }
}

/// The positions, up to `last`, at which `symbols` are known to end when they start at `from`.
fn possible_ends(spans: &Spans, symbols: &[Symbol], from: usize, last: usize) -> Vec<usize> {
    let mut ends = vec![from];
    for &symbol in symbols {
        let can_end_at = |&to: &usize| ends.iter().any(|&at| spans.contains(&(symbol, at, to)));
        ends = (from..=last).filter(can_end_at).collect();
    }
    ends
}

/// The number of trees of `string`, in which 2 stands for any more than one. As in [`derives`],
/// every rule is tried on every part of the string, until no count grows.
pub fn tree_count(grammar: &Grammar, string: &[TerminalId]) -> u8 {
    let mut counts: FxHashMap<(Symbol, usize, usize), u8> = FxHashMap::default();
    loop {
        let mut next = FxHashMap::default();
        for (index, &terminal) in string.iter().enumerate() {
            next.insert((Symbol::Terminal(terminal), index, index + 1), 1);
        }
        for rule in &grammar.rules[1..] {
            for from in 0..=string.len() {
                // Where the symbols so far can end, once for each tree, but at most twice.
                let mut ends = vec![from];
                for &symbol in &rule.rhs {
                    let trees = |at, to| counts.get(&(symbol, at, to)).copied().unwrap_or(0);
                    let total = |to| ends.iter().map(|&at| usize::from(trees(at, to))).sum();
                    let repeated = |to| std::iter::repeat_n(to, usize::min(total(to), 2));
                    ends = (from..=string.len()).flat_map(repeated).collect();
                }
                for to in ends {
                    let count = next.entry((Symbol::Nonterminal(rule.lhs), from, to)).or_insert(0);
                    *count = (*count + 1).min(2);
                }
            }
        }
        if next == counts {
            return counts.get(&(grammar.start(), 0, string.len())).copied().unwrap_or(0);
        }
        counts = next;
    }
}

/// Whether some sentence starts with `prefix`: whether the start symbol derives it, when any
/// terminal can be read at its end without moving on.
pub fn is_viable_prefix(grammar: &Grammar, prefix: &[TerminalId]) -> bool {
    let end = prefix.len();
    let later = grammar.input_terminals().map(|terminal| (Symbol::Terminal(terminal), end, end));
    derives_from(grammar, prefix, later.collect())
}
