//! The tree of an example, with the nonterminals that do not matter left whole.

use std::ops::Range;

use crate::explain::search::derivation::LrMove;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::util::interner::Interner;

#[derive(Clone, Debug)]
pub struct ExampleNode {
    pub symbol: Symbol,
    /// A leaf has none.
    pub rule: Option<RuleId>,
    pub children: Vec<usize>,
    /// The nodes of its subtree, which ends with itself.
    nodes: Range<usize>,
}

/// One node for each move, so the root is the last.
#[derive(Clone, Debug)]
pub struct Tree {
    pub nodes: Vec<ExampleNode>,
    /// The node that the action of the conflict makes.
    pub marked: usize,
    /// The subtree worth showing.
    pub focus: usize,
}

impl Tree {
    /// The focus is the smallest subtree with the marked node and the leaf on each side of it.
    pub fn new(grammar: &Grammar, moves: &[LrMove], marked: usize) -> Self {
        let (mut nodes, mut stack) = (Vec::<ExampleNode>::new(), Vec::new());
        for (index, &made) in moves.iter().enumerate() {
            let (symbol, rule, children) = match made {
                LrMove::Push(symbol) => (symbol, None, Vec::new()),
                LrMove::Reduce(id) => {
                    let rule = &grammar.rules[id];
                    let children = stack.split_off(stack.len() - rule.rhs.len());
                    (Symbol::Nonterminal(rule.lhs), Some(id), children)
                }
            };
            let first = children.first().map_or(index, |&child: &usize| nodes[child].nodes.start);
            nodes.push(ExampleNode { symbol, rule, children, nodes: first..index + 1 });
            stack.push(index);
        }
        let is_token = |&index: &usize| match moves[index] {
            LrMove::Push(symbol @ Symbol::Nonterminal(_)) => !grammar.is_nullable(symbol),
            LrMove::Push(symbol) => symbol != Symbol::Terminal(TerminalId::END),
            LrMove::Reduce(_) => false,
        };
        let first = marked.saturating_sub(1);
        // With nothing after it, the whole sentence shows why the input may end.
        let last = (marked..moves.len()).find(is_token);
        let covers = |node: &ExampleNode| node.nodes.start <= first && Some(node.nodes.end) > last;
        let root = nodes.len() - 1;
        let start = nodes[root].children[0];
        let focus = last.and_then(|_| nodes.iter().position(covers)).unwrap_or(start);
        Self { focus: if marked > start { root } else { focus }, nodes, marked }
    }

    /// Moves the focus of two trees of one sentence to the smallest subtrees that differ.
    pub fn focus_on_difference(mut trees: [&mut Tree; 2]) {
        let mut shapes = Interner::default();
        let numbers = trees.each_ref().map(|tree| {
            let mut numbers: Vec<u32> = Vec::new();
            for node in &tree.nodes {
                let children: Vec<u32> = node.children.iter().map(|&it| numbers[it]).collect();
                numbers.push(shapes.intern((node.symbol, node.rule, children)));
            }
            numbers
        });
        let mut at = trees.each_ref().map(|tree| tree.nodes.len() - 1);
        loop {
            let [first, second] = [0, 1].map(|side| &trees[side].nodes[at[side]]);
            let children = first.children.iter().zip(&second.children);
            let mut differing = children.filter(|&(&a, &b)| numbers[0][a] != numbers[1][b]);
            match (first.rule == second.rule, differing.next(), differing.next()) {
                (true, Some((&a, &b)), None) => at = [a, b],
                _ => break,
            }
        }
        trees.iter_mut().zip(at).for_each(|(tree, focus)| tree.focus = focus);
    }
}
