//! The parse tree of an example, in which the nonterminals that do not matter are leaves.

use std::ops::Range;

use crate::explain::search::derivation::LrMove;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::util::interner::Interner;

#[derive(Clone, Debug)]
pub struct ExampleNode {
    pub symbol: Symbol,
    /// The rule that derives the children, or `None` for a leaf.
    pub rule: Option<RuleId>,
    pub children: Vec<usize>,
    /// The indices of all the nodes in this node's subtree. The node itself is the last of them.
    subtree: Range<usize>,
}

/// The tree of one parse of an example.
#[derive(Clone, Debug)]
pub struct ExampleTree {
    /// One node for each move of the parse. They are thus in postorder, with the root last.
    pub nodes: Vec<ExampleNode>,
    /// The index of the node that the conflict's action makes, or one past the last.
    pub marked: usize,
    /// The index of the root of the subtree that is worth showing.
    pub focus: usize,
}

impl ExampleTree {
    /// Builds the tree of a whole parse, in which the move with the index `marked` is the
    /// conflict's action.
    pub fn new(grammar: &Grammar, moves: &[LrMove], marked: usize) -> Self {
        let tree = Self::unmarked(grammar, moves);
        Self { focus: focus_around(grammar, &tree.nodes, marked), marked, ..tree }
    }

    /// Builds the one tree that `moves` make, with no node marked and the focus on its root.
    pub fn unmarked(grammar: &Grammar, moves: &[LrMove]) -> Self {
        let mut nodes: Vec<ExampleNode> = Vec::new();
        let mut stack: Vec<usize> = Vec::new();
        for (index, &step) in moves.iter().enumerate() {
            let node = match step {
                LrMove::Push(symbol) => ExampleNode {
                    symbol,
                    rule: None,
                    children: Vec::new(),
                    subtree: index..index + 1,
                },
                LrMove::Reduce(id) => {
                    let rule = &grammar.rules[id];
                    let children = stack.split_off(stack.len() - rule.rhs.len());
                    let first = children.first().map_or(index, |&child| nodes[child].subtree.start);
                    let symbol = Symbol::Nonterminal(rule.lhs);
                    ExampleNode { symbol, rule: Some(id), children, subtree: first..index + 1 }
                }
            };
            nodes.push(node);
            stack.push(index);
        }
        Self { focus: nodes.len() - 1, marked: nodes.len(), nodes }
    }

    /// Moves the focus of two trees of one sentence to the smallest subtrees that hold all their
    /// differences.
    pub fn focus_on_difference(trees: [&mut ExampleTree; 2]) {
        // Number the subtrees of both trees, so that equal subtrees have equal numbers.
        let mut shapes = Interner::default();
        let [first_shapes, second_shapes] = trees.each_ref().map(|tree| {
            let mut numbers: Vec<u32> = Vec::new();
            for node in &tree.nodes {
                let children: Vec<u32> = node.children.iter().map(|&it| numbers[it]).collect();
                numbers.push(shapes.intern((node.symbol, node.rule, children)));
            }
            numbers
        });

        // Descend from the roots for as long as the trees differ in exactly one child.
        let [first, second] = trees;
        first.focus = first.nodes.len() - 1;
        second.focus = second.nodes.len() - 1;
        while first.nodes[first.focus].rule == second.nodes[second.focus].rule {
            let children =
                first.nodes[first.focus].children.iter().zip(&second.nodes[second.focus].children);
            let mut differing = children.filter(|&(&a, &b)| first_shapes[a] != second_shapes[b]);
            let (Some((&a, &b)), None) = (differing.next(), differing.next()) else { break };
            first.focus = a;
            second.focus = b;
        }
    }
}

/// The smallest subtree that holds the node `marked`, the node before it, and the next leaf that
/// stands for a token.
fn focus_around(grammar: &Grammar, nodes: &[ExampleNode], marked: usize) -> usize {
    let root = nodes.len() - 1;
    let start_symbol = nodes[root].children[0];
    // To accept, or to shift `$`, is a move of rule 0, which only the root shows.
    if marked > start_symbol {
        return root;
    }
    let stands_for_token = |node: &ExampleNode| {
        node.rule.is_none()
            && !grammar.is_nullable(node.symbol)
            && node.symbol != Symbol::Terminal(TerminalId::END)
    };
    // If no token follows, the whole sentence shows why the input may end here.
    let Some(last) = (marked..nodes.len()).find(|&index| stands_for_token(&nodes[index])) else {
        return start_symbol;
    };
    let first = marked.saturating_sub(1);
    let covers = |node: &ExampleNode| node.subtree.start <= first && last < node.subtree.end;
    nodes.iter().position(covers).expect("the root covers every node")
}
