//! Whether a top-down parser lost a sentence.
//!
//! To try every prediction never ends on left recursion. So the question is put to the LALR automaton.
//! If that finds a tree, its rules in preorder are the predictions that would have been right.

use std::sync::Arc;

use super::{Lost, Membership, first_error};
use crate::engine::{Input, Machine, Outcome, Parser};
use crate::explain::search::replay::predict;
use crate::grammar::{Grammar, RuleId};
use crate::repair::RepairSettings;
use crate::table::{DEFAULT_MAX_STATES, Method};
use crate::util::progress::Progress;

pub fn search(parser: &Arc<Parser>, input: &Arc<Input>) -> Membership {
    if parser.table.conflicts().is_empty() {
        return Membership::NotASentence;
    }
    let language = Arc::clone(&parser.language);
    let Ok(lalr) =
        Parser::new(language, (Method::Lalr, 1), DEFAULT_MAX_STATES, &Progress::default())
    else {
        return Membership::Unknown;
    };
    let found = match super::search(&lalr, input) {
        Membership::Lost(found) => found,
        other => return other,
    };
    let methods = found.detours.is_empty().then_some(Method::Lalr).into_iter().collect();
    let mut machine = Machine::new(lalr, Arc::clone(input), RepairSettings::default());
    machine.detours = found.detours;
    let rules = preorder(parser.grammar(), &Outcome::of(&mut machine).reductions);

    let tokens = &input.tokens[..input.tokens.len() - 1];
    let sentence: Vec<_> = tokens.iter().map(|token| token.terminal).collect();
    let Some(found) = predict(&parser.table, &sentence, &rules) else { return Membership::Unknown };
    let (detours, cells) = found.into_iter().unzip();
    let lost = Lost { detours, cells, methods };
    match first_error(parser, input, lost.detours.clone()) {
        None => Membership::Lost(lost),
        Some(_) => Membership::Unknown,
    }
}

/// The rules of a tree, each before those under it, from the order in which they are reduced.
fn preorder(grammar: &Grammar, reductions: &[RuleId]) -> Vec<RuleId> {
    let (mut children, mut open): (Vec<Vec<usize>>, Vec<usize>) = Default::default();
    for (index, &rule) in reductions.iter().enumerate() {
        children.push(open.split_off(open.len() - grammar.rules[rule].nonterminals().count()));
        open.push(index);
    }
    let visit = || {
        let index = open.pop()?;
        open.extend(children[index].iter().rev());
        Some(reductions[index])
    };
    std::iter::from_fn(visit).collect()
}
