//! The route of the stack that survives, in a stretch where a GLR parser has several.
//!
//! Each stack is kept as the list of its moves since the split, and the lists share their starts.
//!
//! ```text
//! s: p 'x' 'y' | q 'x' 'z';   p: 'a';   q: 'a';      on a x z
//!
//! stack 0   reduce p → a, shift x, dies
//! stack 1   reduce q → a, shift x, shift z           the route
//! ```
//!
//! When two stacks merge, the one that stays need not have the derivation that `%dprec` prefers.
//! Newer versions list the deferred reductions as they run them, and then those give the route.

use crate::engine::{TracedAction, TracedMove, TracedState};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::util::index::index_type;

index_type!(
    /// A move of some stack.
    LinkId
);

/// The last move of a stack, or `None` if it has made none since the split.
type Top = Option<LinkId>;

struct Link {
    made: TracedMove,
    previous: Top,
}

/// The stacks of a GLR parser, since it last had only one.
pub struct SplitStacks {
    links: Vec<Link>,
    /// Each stack under its number. A deleted one is `None`.
    stacks: Vec<Option<Top>>,
    last_deleted: Top,
    /// The deferred reductions that have been run, in order.
    pub resolved: Vec<TracedMove>,
    /// The errors that their actions have reported.
    pub reports: Vec<TracedMove>,
}

impl SplitStacks {
    pub fn new() -> Self {
        Self {
            links: Vec::new(),
            stacks: vec![Some(None)],
            last_deleted: None,
            resolved: Vec::new(),
            reports: Vec::new(),
        }
    }

    fn top(&self, stack: u32) -> Option<Top> {
        *self.stacks.get(stack as usize)?
    }

    /// A new stack takes the next number, so a number far beyond that is damage.
    fn set(&mut self, stack: u32, top: Option<Top>) {
        if stack as usize == self.stacks.len() {
            self.stacks.push(top);
        } else if let Some(slot) = self.stacks.get_mut(stack as usize) {
            *slot = top;
        }
    }

    pub fn push(&mut self, stack: u32, made: TracedMove) {
        let Some(previous) = self.top(stack) else { return };
        self.links.push(Link { made: TracedMove { is_split: true, ..made }, previous });
        self.set(stack, Some(Some(LinkId::new(self.links.len() - 1))));
    }

    pub fn set_state(&mut self, stack: u32, state: TracedState) {
        if let Some(Some(link)) = self.top(stack) {
            self.links[link].made.state = Some(state);
        }
    }

    pub fn copy(&mut self, new: u32, from: u32) {
        self.set(new, self.top(from));
    }

    pub fn rename(&mut self, from: u32, to: u32) {
        self.set(to, self.top(from));
        self.set(from, None);
    }

    pub fn delete(&mut self, stack: u32) {
        if let Some(top) = self.top(stack) {
            self.last_deleted = top;
            self.set(stack, None);
        }
    }

    pub fn restore(&mut self) {
        self.set(0, Some(self.last_deleted));
    }

    /// The moves that all the live stacks share. Once one stack is left, that is its whole route.
    pub fn into_route(self, grammar: &Grammar) -> Vec<TracedMove> {
        let shared = self.stacks.iter().flatten().copied().reduce(|mut left, mut right| {
            // A link comes after all those before it on its stack.
            while left != right {
                let later = if left > right { &mut left } else { &mut right };
                *later = later.and_then(|link| self.links[link].previous);
            }
            left
        });
        let links = std::iter::successors(shared.flatten(), |&link| self.links[link].previous);
        let mut route: Vec<TracedMove> = links.map(|link| self.links[link].made).collect();
        route.reverse();

        let rules = |moves: &[TracedMove]| -> Vec<RuleId> {
            moves.iter().filter_map(|it| it.action.rule()).collect()
        };
        if rules(&route) == rules(&self.resolved) {
            return route;
        }
        route_by(&self.resolved, &route, grammar).unwrap_or(route)
    }
}

/// The route that makes the shifts of `route` and ends in the same stack, but by `reductions`.
/// There is none if `%merge` has made the parser run the reductions of several derivations.
///
/// Read backwards, the reductions are a rightmost derivation. So the last symbol of the stack is
/// either a token, which was the last to be shifted, or the left side of the last reduction.
fn route_by(
    reductions: &[TracedMove],
    route: &[TracedMove],
    grammar: &Grammar,
) -> Option<Vec<TracedMove>> {
    // The top of the stack, with `None` for a token, and the older entries that were reduced, top
    // first.
    let mut symbols: Vec<Option<Symbol>> = Vec::new();
    let mut older_entries = Vec::new();
    for made in route {
        if made.action == TracedAction::Shift {
            symbols.push(None);
            continue;
        }
        let rule = &grammar.rules[made.action.rule()?];
        older_entries.extend(rule.rhs.iter().rev().skip(symbols.len()).copied().map(Some));
        symbols.truncate(symbols.len().saturating_sub(rule.rhs.len()));
        symbols.push(Some(Symbol::Nonterminal(rule.lhs)));
    }

    let mut shifts: Vec<&TracedMove> =
        route.iter().filter(|it| it.action == TracedAction::Shift).collect();
    let mut reductions = reductions.to_vec();
    let mut backwards = Vec::new();
    while !shifts.is_empty() || !reductions.is_empty() {
        let made = if let Some(Symbol::Nonterminal(lhs)) = symbols.pop()? {
            let made = reductions.pop()?;
            let rule = &grammar.rules[made.action.rule()?];
            if rule.lhs != lhs {
                return None;
            }
            symbols.extend(rule.rhs.iter().copied().map(Some));
            made
        } else {
            *shifts.pop()?
        };
        backwards.push(TracedMove { state: None, is_split: true, ..made });
    }
    backwards.reverse();
    older_entries.reverse();
    (symbols == older_entries).then_some(backwards)
}
