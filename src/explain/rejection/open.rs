//! The constructs that have begun and not ended at an error.
//!
//! An LR parser decides late, so its stack does not say which rules are open: after `x`, the rule
//! may be `S → x • = E` or `S → x • ( E )`. The rules reported are those of the shortest
//! completion. With `E → E + T | T` and `T → ( E ) | n`, after the input `( n +`:
//!
//! ```text
//! item completed   reported as     needs
//! E → E + • T      E → E + • T     T
//! T → ( E • )      T → ( • E )     )       the dot moves back, because this E has not ended
//! E → T •          not reported            nothing is missing, and it has no token of its own
//! ```

use crate::engine::{NodeId, Position, Timeline};
use crate::explain::search::completion_costs::OpenItem;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::table::Item;

/// The most open constructs that are listed for one error.
pub const MAX_OPEN: usize = 1_000;

/// A rule that has begun and not ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenConstruct {
    /// The rule and how much of it is read. If the construct holds another that is unfinished, the
    /// dot stands before that one's nonterminal.
    pub item: Item,
    /// The first token of the construct.
    pub start: Position,
    /// The bracket or keyword of the rule itself that opened the construct, if there is one.
    pub opener: Option<Position>,
    /// The first symbol that the rule still needs, once the constructs inside it have ended.
    pub needs: Option<Symbol>,
}

/// The innermost open constructs of an LR parser at `moment`, and how many there are in all.
/// `open_items` are the items of the shortest completion of its stack, innermost first.
pub fn constructs(
    timeline: &Timeline,
    moment: usize,
    open_items: &[OpenItem],
) -> (Vec<OpenConstruct>, usize) {
    let grammar = timeline.grammar();
    let mut entries: Vec<NodeId> = timeline.stack(moment).collect();
    entries.reverse();

    let mut constructs = Vec::new();
    let mut count = 0;
    let mut is_inner_unfinished = false;
    for &OpenItem { item, top } in open_items.iter().filter(|it| it.item.rule != RuleId::START) {
        let needs = item.rest(grammar).iter().copied().find(|&it| !grammar.is_nullable(it));
        let shown = if is_inner_unfinished { Item { dot: item.dot - 1, ..item } } else { item };
        if needs.is_some() || (is_inner_unfinished && is_enclosing_construct(grammar, shown)) {
            if count < MAX_OPEN {
                let under = top - item.dot as usize;
                let start = first_token(timeline, entries[under], entries[under + 1]);
                let own_tokens = entries[under + 1..=top]
                    .iter()
                    .zip(&grammar.rules[item.rule].rhs)
                    .filter(|(_, symbol)| symbol.terminal().is_some())
                    .map(|(&entry, _)| entry);
                let opener = find_opener(timeline, own_tokens);
                constructs.push(OpenConstruct { item: shown, start, opener, needs });
            }
            count += 1;
        }
        is_inner_unfinished |= needs.is_some();
    }
    (constructs, count)
}

/// Whether an item that waits only for its last part is worth reporting. `S → while E do • S` is,
/// but a link in a list or in a chain of operators, such as `L → L ; • S`, is not.
fn is_enclosing_construct(grammar: &Grammar, item: Item) -> bool {
    let rule = &grammar.rules[item.rule];
    let before_dot = &rule.rhs[..item.dot as usize];
    if let [Symbol::Terminal(_), ..] = before_dot {
        return true;
    }
    let lhs = Symbol::Nonterminal(rule.lhs);
    let is_recursive = rule.rhs.first() == Some(&lhs) || rule.rhs.last() == Some(&lhs);
    !is_recursive && before_dot.iter().any(|symbol| symbol.terminal().is_some())
}

/// The first token of the stack entry `entry`, which lies on `under`. For a nonterminal, that is
/// the token that was the lookahead just after `under` was pushed.
fn first_token(timeline: &Timeline, under: NodeId, entry: NodeId) -> Position {
    timeline.token_of(entry).unwrap_or_else(|| timeline.position(under.index()))
}

/// The token that opened a construct, given the entries that its rule has pushed, first to last.
///
/// That token is the rule's last bracket, if it is an opening one. Otherwise it is the first token
/// that has a fixed spelling, like a keyword, and is not a bracket.
pub fn find_opener(timeline: &Timeline, entries: impl Iterator<Item = NodeId>) -> Option<Position> {
    let spellings = &timeline.parser().language.tokens.spellings;
    let with_spelling = |entry: NodeId| {
        let position = timeline.token_of(entry)?;
        Some((position, spellings[timeline.tape().terminal(position)].as_deref()?))
    };
    let fixed_tokens: Vec<(Position, &str)> = entries.filter_map(with_spelling).collect();
    let is_any_bracket = |text: &str| is_opening_bracket(text) || matches!(text, ")" | "]" | "}");

    if let Some(&(position, text)) = fixed_tokens.iter().rfind(|(_, text)| is_any_bracket(text))
        && is_opening_bracket(text)
    {
        return Some(position);
    }
    fixed_tokens.iter().find(|(_, text)| !is_any_bracket(text)).map(|&(position, _)| position)
}

pub fn is_opening_bracket(text: &str) -> bool {
    matches!(text, "(" | "[" | "{")
}
