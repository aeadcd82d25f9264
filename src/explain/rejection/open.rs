//! The constructs that have begun and not ended.
//!
//! A stack may have several readings, since an LR parser decides late. The one told is that of the
//! shortest way to finish.

use crate::engine::{NodeId, Position, Timeline};
use crate::explain::search::completion_costs::OpenItem;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::table::Item;

pub const MAX_OPEN: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Construct {
    /// Its dot stands before a nonterminal that is itself unfinished, if there is one.
    pub item: Item,
    /// The token at which it began.
    pub start: Position,
    /// The bracket or keyword of its own that opened it, if any.
    pub opener: Option<Position>,
    /// The first symbol that it still needs, once the constructs inside it have ended.
    pub needs: Option<Symbol>,
}

/// The innermost constructs, and how many there are in all. `entries` is the stack, bottom first.
pub fn find(
    timeline: &Timeline,
    entries: &[NodeId],
    stages: &[OpenItem],
) -> (Vec<Construct>, usize) {
    let grammar = timeline.grammar();
    let (mut constructs, mut count, mut inside) = (Vec::new(), 0, false);
    for &OpenItem { item, top } in stages.iter().filter(|it| it.item.rule != RuleId::START) {
        let needs = item.rest(grammar).iter().copied().find(|&it| !grammar.is_nullable(it));
        let under = top - item.dot as usize;
        let shown = Item { dot: item.dot - u32::from(inside), ..item };
        let is_told = needs.is_some() || (inside && frames(grammar, shown));
        if is_told && count < MAX_OPEN {
            let start = start(timeline, entries[under], entries[under + 1]);
            let own = entries[under + 1..=top].iter().zip(&grammar.rules[item.rule].rhs);
            let opener =
                opener(timeline, own.filter(|it| it.1.terminal().is_some()).map(|it| *it.0));
            constructs.push(Construct { item: shown, start, opener, needs });
        }
        count += usize::from(is_told);
        inside |= needs.is_some();
    }
    (constructs, count)
}

/// Whether an item that only waits for its last part is worth telling: `while E do • S` is, but
/// not a link of a list or of a chain of operators.
fn frames(grammar: &Grammar, item: Item) -> bool {
    let rule = &grammar.rules[item.rule];
    let (read, lhs) = (&rule.rhs[..item.dot as usize], Symbol::Nonterminal(rule.lhs));
    match read {
        [Symbol::Terminal(_), ..] => true,
        _ if rule.rhs.first() == Some(&lhs) || rule.rhs.last() == Some(&lhs) => false,
        _ => read.iter().any(|symbol| matches!(symbol, Symbol::Terminal(_))),
    }
}

/// The first token of the entry `first`: the lookahead when the one under it was pushed.
fn start(timeline: &Timeline, under: NodeId, first: NodeId) -> Position {
    timeline.token_of(first).unwrap_or_else(|| timeline.position(under.index()))
}

/// Among the tokens that an item has read itself: a bracket that it has not closed, or else the
/// first other token that is always spelt alike.
pub fn opener(timeline: &Timeline, own: impl Iterator<Item = NodeId>) -> Option<Position> {
    let (tape, spellings) = (timeline.tape(), &timeline.parser().language.tokens.spellings);
    let spelling = |position: &Position| spellings[tape.terminal(*position)].as_deref();
    let tokens: Vec<Position> = own.filter_map(|node| timeline.token_of(node)).collect();
    let is_any_bracket = |it: &&Position| {
        spelling(it).is_some_and(|it| is_bracket(it) || matches!(it, ")" | "]" | "}"))
    };
    let last_bracket = tokens.iter().rfind(is_any_bracket);
    let unclosed = last_bracket.filter(|it| spelling(it).is_some_and(is_bracket));
    unclosed
        .or_else(|| tokens.iter().find(|it| spelling(it).is_some() && !is_any_bracket(it)))
        .copied()
}

/// Whether `text` is an opening bracket.
pub fn is_bracket(text: &str) -> bool {
    matches!(text, "(" | "[" | "{")
}
