//! The engine's tests, and the helpers that they share.
//!
//! | File | Checks |
//! | --- | --- |
//! | `worked` | The values that the sources work out, and hard cases of plain parsing |
//! | `strategies` | Ranked repair, panic mode, Yacc's recovery, and the options of repair |
//! | `rule_code` | Actions that decide, and Bison's settings for default reductions |
//! | `lookahead` | LR(k), SLR(k) and LL(k), against brute force and against each other |
//! | `debugging` | Detours and breakpoints |
//! | `properties` | Repair and stepping back, on random grammars |
//! | `reference` | No tests: the naive repair that `properties` compares with |

mod debugging;
mod lookahead;
mod properties;
mod reference;
mod rule_code;
mod strategies;
mod worked;

use super::{Machine, Outcome, Repair, Timeline, TreeNode};
use crate::grammar::{Grammar, Symbol};
use crate::testing::{machine, parser};

const EXPRESSIONS: &str = include_str!("../../../grammars/expressions.grammar");
const BLOCKS: &str = include_str!("../../../grammars/blocks.grammar");
const CALCULATOR: &str = include_str!("../../../grammars/calculator.y");

/// A finished parse, in a form that is easy to compare.
#[derive(Debug, PartialEq, Eq)]
struct Summary {
    /// The names of the symbols of the repaired input.
    sentence: String,
    reductions: Vec<u32>,
    errors: Vec<ErrorSummary>,
}

#[derive(Debug, PartialEq, Eq)]
struct ErrorSummary {
    /// The index of the token in error.
    token: u32,
    /// The names of the expected terminals.
    expected: String,
    /// The repair, as [`describe_repair`] writes it.
    repair: String,
}

impl ErrorSummary {
    /// Whether the repair is a correction, and not a recovery.
    fn is_corrected(&self) -> bool {
        self.repair.contains(':')
    }
}

/// Runs `machine` to its end.
fn summary(mut machine: Machine) -> Summary {
    let outcome = Outcome::of(&mut machine);
    let grammar = machine.parser.grammar();
    let errors = machine.errors.iter().map(|error| ErrorSummary {
        token: error.position.0,
        expected: names(grammar, grammar.members(&error.expected).map(Symbol::Terminal)),
        repair: describe_repair(grammar, error.repair.as_ref()),
    });
    Summary {
        sentence: names(grammar, outcome.sentence),
        reductions: outcome.reductions.iter().map(|rule| rule.0).collect(),
        errors: errors.collect(),
    }
}

fn names(grammar: &Grammar, symbols: impl IntoIterator<Item = Symbol>) -> String {
    symbols.into_iter().map(|it| grammar.name(it)).collect::<Vec<_>>().join(" ")
}

/// A repair in a few words. A correction is its model, a colon and its result: `X 0 1: ; ID =`.
fn describe_repair(grammar: &Grammar, repair: Option<&Repair>) -> String {
    match repair {
        None => "none".to_owned(),
        Some(Repair::Local(correction)) => {
            let basis = correction.model().map_or("ranked".to_owned(), |it| it.to_string());
            let result = names(grammar, correction.result.iter().copied().map(Symbol::Terminal));
            format!("{basis}: {result}")
        }
        Some(Repair::Global { nonterminal, skipped, .. }) => {
            format!("{}, skipping {skipped}", grammar.name(Symbol::Nonterminal(*nonterminal)))
        }
        Some(Repair::Panic { popped, skipped }) => format!("pop {popped}, skip {skipped}"),
        Some(Repair::Yacc { popped, skipped }) => format!("pop {popped}, discard {skipped}"),
    }
}

fn parse(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Summary {
    summary(machine(&parser(grammar, flags), input))
}

/// The repair of each error of `input`.
fn repairs(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Vec<String> {
    parse(grammar, flags, input).errors.into_iter().map(|error| error.repair).collect()
}

/// The repair of each error of `input`, after the index of the token in error.
fn located_repairs(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Vec<String> {
    let errors = parse(grammar, flags, input).errors;
    errors.iter().map(|error| format!("{} {}", error.token, error.repair)).collect()
}

/// The trees at the last moment, as in `E[T[F[id]]]`. A deleted token is written `-x`, a skipped
/// token `~x`, and a symbol that is still predicted `X?`.
fn trees(timeline: &Timeline) -> String {
    write_nodes(timeline, timeline.roots(timeline.step_count()).collect())
}

fn write_nodes(timeline: &Timeline, last_first: Vec<TreeNode>) -> String {
    let write_node = |&node: &TreeNode| match node {
        TreeNode::Deleted(position) => format!("-{}", timeline.tape().text(position)),
        TreeNode::Skipped(position) => format!("~{}", timeline.tape().text(position)),
        TreeNode::Predicted { symbol, .. } => format!("{}?", timeline.grammar().name(symbol)),
        TreeNode::Entry(node) => {
            let name = timeline.grammar().name(timeline.symbol(node).unwrap());
            if timeline.token_of(node).is_some() {
                return name.to_owned();
            }
            let children = timeline.children(node, timeline.step_count()).collect();
            format!("{name}[{}]", write_nodes(timeline, children))
        }
    };
    last_first.iter().rev().map(write_node).collect::<Vec<_>>().join(" ")
}
