//! The tree as an outline, one row for each node or chain of only children.
//!
//! A tree may have millions of nodes, and a frame may cost no more than a screenful. So nodes are
//! unfolded breadth first, the latest first, until the rows run out; the others stay folded.
//! Top-down, the path to where the tree grows is unfolded before all others.
//!
//! ```text
//! T
//! ├ T ─ F ─ id
//! ├ *
//! └ F ─ id
//! ```

use std::collections::VecDeque;
use std::ops::Range;

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::diagram;
use super::forest::Forest;
use super::list::{List, Row};
use super::theme::Theme;
use crate::engine::TreeNode;
use crate::report::{Glyphs, Narrator};
use crate::tui::selection::{Pane, Target};

const MAX_CHILDREN: usize = 40;
const MAX_CHAIN: usize = 64;
/// A long chain of unit rules names only this many nodes at each end.
const CHAIN_ENDS: usize = 2;
/// The columns kept for a row's text, right of its indentation.
const MIN_TEXT_WIDTH: usize = 16;
const MAX_EXCERPT: usize = 60;

/// The nodes that share one row of the outline.
struct Chain {
    /// A node, its only child, that one's only child, and so on. Empty for the row that stands for
    /// the siblings that were left out.
    nodes: Vec<TreeNode>,
    depth: usize,
    /// The indices of the chains below, last child first.
    children: Range<usize>,
    is_folded: bool,
}

struct OutlineRow {
    chain: usize,
    /// The lines that lead to the row from its ancestors.
    lead: String,
}

struct Outline {
    /// The chains in the order in which they were unfolded, from that of the latest root.
    chains: Vec<Chain>,
    rows: Vec<OutlineRow>,
}

impl Outline {
    fn new(forest: &Forest, max_rows: usize, columns: usize) -> Self {
        let max_depth = (columns.saturating_sub(MIN_TEXT_WIDTH) / 2).min(max_rows / 3);
        let max_roots = (max_rows * 2 / 3).max(2) - 1;
        let mut outline = Self { chains: Vec::new(), rows: Vec::new() };
        let roots = outline.add_chains(forest, &forest.roots_within(max_depth), max_roots, 0);
        outline.unfold(forest, roots.clone(), max_rows, columns);
        outline.list_rows(roots, forest.narrator.names.glyphs);
        outline
    }

    /// Adds a chain for each of the first `limit` of `nodes`, and an empty one for the rest.
    fn add_chains(
        &mut self,
        forest: &Forest,
        nodes: &[TreeNode],
        limit: usize,
        depth: usize,
    ) -> Range<usize> {
        let first = self.chains.len();
        let only_child = |&node: &TreeNode| match forest.children(node, 1)[..] {
            [child] => Some(child),
            _ => None,
        };
        let chain = |nodes| Chain { nodes, depth, children: 0..0, is_folded: false };
        for &node in nodes.iter().take(limit) {
            let nodes = std::iter::successors(Some(node), only_child).take(MAX_CHAIN).collect();
            self.chains.push(chain(nodes));
        }
        if nodes.len() > limit {
            self.chains.push(chain(Vec::new()));
        }
        first..self.chains.len()
    }

    /// Adds the children of each chain while they fit, and marks the other chains as folded.
    fn unfold(&mut self, forest: &Forest, roots: Range<usize>, max_rows: usize, columns: usize) {
        let mut queue: VecDeque<usize> = roots.collect();
        while let Some(index) = queue.pop_front() {
            let Chain { nodes, depth, .. } = &self.chains[index];
            let Some(&last) = nodes.last() else { continue };
            let below = forest.children(last, MAX_CHILDREN);
            if self.chains.len() + below.len() > max_rows || 2 * depth + MIN_TEXT_WIDTH > columns {
                self.chains[index].is_folded = !below.is_empty();
                continue;
            }
            let children = self.add_chains(forest, &below, MAX_CHILDREN, depth + 1);
            for child in children.clone() {
                if self.chains[child].nodes.first().is_some_and(|&it| forest.is_on_path(it)) {
                    queue.push_front(child);
                } else {
                    queue.push_back(child);
                }
            }
            self.chains[index].children = children;
        }
    }

    /// Puts the chains in the order of the input, each under its parent.
    fn list_rows(&mut self, roots: Range<usize>, glyphs: &Glyphs) {
        // The stack holds each row that is still to come, and the indentation of its children.
        let root = |chain| (OutlineRow { chain, lead: String::new() }, String::new());
        let mut stack: Vec<(OutlineRow, String)> = roots.map(root).collect();
        while let Some((row, indent)) = stack.pop() {
            let children = self.chains[row.chain].children.clone();
            for chain in children.clone() {
                let is_last_child = chain == children.start;
                let (joint, line) = if is_last_child {
                    (glyphs.joints[2][0], " ")
                } else {
                    (glyphs.joints[1][0], glyphs.vertical)
                };
                let lead = format!("{indent}{joint} ");
                stack.push((OutlineRow { chain, lead }, format!("{indent}{line} ")));
            }
            self.rows.push(row);
        }
    }

    /// The row to keep visible: the symbol that is predicted next, or else the latest root.
    fn anchor(&self) -> usize {
        let is_next = |row: &OutlineRow| {
            let last = self.chains[row.chain].nodes.last();
            matches!(last, Some(TreeNode::Predicted { is_next: true, .. }))
        };
        let latest_root = || self.rows.iter().position(|row| row.chain == 0);
        self.rows.iter().position(is_next).or_else(latest_root).unwrap_or(0)
    }

    fn row(&self, forest: &Forest, theme: &Theme, index: usize) -> Row {
        let OutlineRow { chain, lead } = &self.rows[index];
        let chain = &self.chains[*chain];
        let glyphs = forest.narrator.names.glyphs;
        let mut row = match chain.nodes.first() {
            Some(&TreeNode::Entry(node)) => Row::of(Target::Node(node)),
            Some(&(TreeNode::Deleted(at) | TreeNode::Skipped(at))) => Row::of(Target::Token(at)),
            Some(TreeNode::Predicted { .. }) => Row::default(),
            None => return Row::plain(format!(" {lead}{}", glyphs.ellipsis), theme.faint),
        };
        row.push(format!(" {lead}"), theme.faint);

        let length = chain.nodes.len();
        let is_long = length > 2 * CHAIN_ENDS + 1;
        let hidden = if is_long { CHAIN_ENDS..length - CHAIN_ENDS } else { 0..0 };
        let mut last_name = String::new();
        for (place, &node) in chain.nodes.iter().enumerate() {
            if hidden.contains(&place) {
                continue;
            }
            if place > 0 {
                let link = if place == hidden.end { glyphs.ellipsis } else { glyphs.horizontal };
                row.push(format!(" {link} "), theme.faint);
            }
            let (name, style) = forest.label(theme, node);
            row.push(&name, style);
            last_name = name;
        }
        if let Some(caption) = caption(forest, chain, &last_name) {
            row.push(caption, theme.faint);
        }
        row
    }
}

/// What follows a chain that has no rows below it: the text of a folded node or of a token, or the
/// ε of an empty rule. `name` is that of the chain's last node.
fn caption(forest: &Forest, chain: &Chain, name: &str) -> Option<String> {
    let Some(&TreeNode::Entry(last)) = chain.nodes.last() else { return None };
    if !chain.children.is_empty() {
        return None;
    }
    let Narrator { timeline, names, .. } = forest.narrator;
    let text = timeline.tape().input.source.slice(timeline.span_of(last, forest.moment));
    if chain.is_folded {
        Some(format!(" {} {}", names.glyphs.ellipsis, names.excerpt(text, MAX_EXCERPT)))
    } else if timeline.token_of(last).is_none() {
        Some(format!(" {} {}", names.glyphs.horizontal, names.glyphs.epsilon))
    } else if text != name {
        Some(format!(" {}", names.excerpt(text, MAX_EXCERPT)))
    } else {
        None
    }
}

/// Draws an outline of at most `max_rows` rows, and returns the node that the user has selected.
pub fn draw(canvas: &mut Canvas, area: Rect, forest: &Forest, max_rows: usize) -> Option<TreeNode> {
    let theme = canvas.theme;
    let outline = Outline::new(forest, max_rows, usize::from(area.width));
    let list = List::new(Pane::Tree, outline.rows.len(), outline.anchor());
    canvas.list(area, &list, |index| outline.row(forest, &theme, index));
    let selected = outline.rows.get(canvas.selected_row(Pane::Tree)?)?;
    outline.chains[selected.chain].nodes.first().copied()
}

/// Draws the trees as a diagram if they fit whole, and as an outline if not, or if the user is
/// selecting among them.
pub fn draw_or_diagram(canvas: &mut Canvas, area: Rect, forest: &Forest) {
    if forest.roots.is_empty() {
        canvas.text(area, " The tree grows here.", canvas.theme.faint);
    } else if canvas.has_focus(Pane::Tree) || !diagram::draw_whole(canvas, area, forest) {
        draw(canvas, area, forest, usize::from(area.height));
    }
}
