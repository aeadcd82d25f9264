//! Whether a top-down parser lost a sentence at a conflict.
//!
//! Trying every prediction never ends on a left-recursive grammar. So the question is put to the
//! grammar's LALR(1) automaton. If that finds a tree, its rules in preorder are the predictions
//! that would have been right. With `S → A b | A c` and `A → a`, on the input `a c`:
//!
//! ```text
//! LALR(1) reduces      A → a,  S → A c
//! in preorder          S → A c,  A → a
//! LL(1) predicts       S → A b, so S → A c is a detour at the first step
//! ```

use std::sync::Arc;

use super::{LostSentence, Membership, first_error};
use crate::engine::{Input, Machine, Outcome, Parser};
use crate::explain::search::replay::top_down_detours;
use crate::grammar::{Grammar, RuleId};
use crate::repair::RepairSettings;
use crate::table::{DEFAULT_MAX_STATES, Method};
use crate::util::progress::Progress;

/// Decides whether `input`, which the top-down `parser` rejects, is a sentence.
pub fn decide(parser: &Arc<Parser>, input: &Arc<Input>) -> Membership {
    if parser.table.conflicts().is_empty() {
        return Membership::NotASentence;
    }

    // Find a bottom-up parse, which may need detours of its own.
    let language = Arc::clone(&parser.language);
    let Ok(lalr) =
        Parser::new(language, (Method::Lalr, 1), DEFAULT_MAX_STATES, &Progress::default())
    else {
        return Membership::Unknown;
    };
    let lalr_detours = match super::decide_membership_for_table(&lalr, input) {
        Membership::Lost(lost) => lost.detours,
        other => return other,
    };
    let methods = if lalr_detours.is_empty() { vec![Method::Lalr] } else { Vec::new() };
    let mut machine = Machine::new(lalr, Arc::clone(input), RepairSettings::default());
    machine.glr = None;
    machine.detours = lalr_detours;
    let predictions = preorder(parser.grammar(), &Outcome::of(&mut machine).reductions);

    // Replay its rules on the top-down table, and have the engine confirm the result.
    let without_end = &input.tokens[..input.tokens.len() - 1];
    let sentence: Vec<_> = without_end.iter().map(|token| token.terminal).collect();
    let Some(found) = top_down_detours(&parser.table, &sentence, &predictions) else {
        return Membership::Unknown;
    };
    let (detours, cells) = found.into_iter().unzip();
    let lost = LostSentence { detours, cells, methods };
    match first_error(parser, input, lost.detours.clone()) {
        None => Membership::Lost(lost),
        Some(_) => Membership::Unknown,
    }
}

/// The rules of a parse tree in preorder, given the `reductions`, which are its rules in postorder.
fn preorder(grammar: &Grammar, reductions: &[RuleId]) -> Vec<RuleId> {
    // Rebuild the tree, in which a node is an index in `reductions`. The root stays on the stack.
    let mut children: Vec<Vec<usize>> = Vec::new();
    let mut stack = Vec::new();
    for (node, &rule) in reductions.iter().enumerate() {
        children.push(stack.split_off(stack.len() - grammar.rules[rule].nonterminals().count()));
        stack.push(node);
    }

    let mut rules = Vec::new();
    while let Some(node) = stack.pop() {
        rules.push(reductions[node]);
        stack.extend(children[node].iter().rev());
    }
    rules
}
