mod lookahead;
mod properties;
mod reference;
mod strategies;
mod worked;

use super::{Machine, Outcome, Repair};
use crate::grammar::Symbol;
use crate::testing::{machine, parser};

const EXPRESSIONS: &str = include_str!("../../../grammars/expressions.grammar");
const BLOCKS: &str = include_str!("../../../grammars/blocks.grammar");

/// A finished parse, in words that are easy to compare.
#[derive(Debug, PartialEq, Eq)]
struct Summary {
    sentence: String,
    reductions: Vec<u32>,
    /// For each: its index, what was expected, and its repair.
    errors: Vec<(u32, String, String)>,
}

fn summary(mut machine: Machine) -> Summary {
    let outcome = Outcome::of(&mut machine);
    let grammar = machine.parser.grammar();
    let names = |symbols: Vec<Symbol>| {
        symbols.iter().map(|&it| grammar.name(it)).collect::<Vec<_>>().join(" ")
    };
    let errors = machine.errors.iter().map(|error| {
        let repair = match &error.repair {
            None => "none".to_owned(),
            Some(Repair::Local(local)) => {
                format!(
                    "{}: {}",
                    local.model().map_or("ranked".to_owned(), |it| it.to_string()),
                    names(local.result.iter().copied().map(Symbol::Terminal).collect())
                )
            }
            Some(Repair::Global { nonterminal, skipped, .. }) => {
                format!("{}, skipping {skipped}", grammar.name(Symbol::Nonterminal(*nonterminal)))
            }
            Some(Repair::Panic { popped, skipped }) => format!("pop {popped}, skip {skipped}"),
            Some(Repair::Yacc { popped, skipped }) => format!("pop {popped}, discard {skipped}"),
        };
        (
            error.position.0,
            names(grammar.members(&error.expected).map(Symbol::Terminal).collect()),
            repair,
        )
    });
    let reductions = outcome.reductions.iter().map(|rule| rule.0).collect();
    Summary { errors: errors.collect(), sentence: names(outcome.sentence), reductions }
}

fn parse(grammar: &str, flags: &[(&'static str, &str)], input: &str) -> Summary {
    summary(machine(&parser(grammar, flags), input))
}
