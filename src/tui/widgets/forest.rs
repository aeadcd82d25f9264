//! The trees of one moment, as the outline and the diagram read them.

use ratatui::style::Style;

use super::theme::Theme;
use crate::engine::{NodeId, TreeNode};
use crate::report::{Narrator, NodeMark};

const MAX_ROOTS: usize = 500;
const MAX_PATH: usize = 40;

/// The trees that the parser has built by one moment: one for each entry of a bottom-up stack, or
/// the single tree of a top-down parse.
pub struct Forest<'a> {
    pub narrator: Narrator<'a>,
    pub moment: usize,
    /// The roots, from the last in the input to the first.
    pub roots: Vec<TreeNode>,
    /// Top-down, the nodes above the place where the tree grows, innermost first. They are never
    /// folded. Bottom-up, the path is empty.
    pub path: Vec<NodeId>,
}

impl<'a> Forest<'a> {
    pub fn new(narrator: Narrator<'a>, moment: usize) -> Self {
        let timeline = narrator.timeline;
        let roots = timeline.roots(moment).take(MAX_ROOTS).collect();
        let mut path = Vec::new();
        if timeline.table().is_top_down() {
            path.extend(timeline.ancestors(moment).take(MAX_PATH));
        }
        Self { narrator, moment, roots, path }
    }

    pub fn is_on_path(&self, node: TreeNode) -> bool {
        matches!(node, TreeNode::Entry(node) if self.path.contains(&node))
    }

    /// The nodes to start drawing from if there is room for only `depth` nodes of the path: the
    /// roots or, if the path is longer, its node at that height.
    pub fn roots_within(&self, depth: usize) -> Vec<TreeNode> {
        if self.path.len() > depth.min(MAX_PATH - 1) {
            vec![TreeNode::Entry(self.path[depth.clamp(1, MAX_PATH) - 1])]
        } else {
            self.roots.clone()
        }
    }

    /// A node's name, with the mark and the style that say how a repair touched it.
    pub fn label(&self, theme: &Theme, node: TreeNode) -> (String, Style) {
        let Narrator { timeline, names, wording } = self.narrator;
        let mark = NodeMark::of(timeline, node);
        let (name, style) = match node {
            TreeNode::Deleted(position) | TreeNode::Skipped(position) => {
                (names.excerpt(wording.text(position), 12), theme.bad)
            }
            TreeNode::Predicted { symbol, is_next: true } => {
                (format!("{}{}", names.glyphs.pointer, names.symbol(symbol)), theme.active)
            }
            TreeNode::Predicted { symbol, is_next: false } => {
                (names.symbol(symbol).into_owned(), theme.faint)
            }
            TreeNode::Entry(entry) => {
                let name = timeline.symbol(entry).map(|it| names.symbol(it)).unwrap_or_default();
                let style = match mark {
                    NodeMark::Added => theme.good,
                    NodeMark::Assumed => theme.bad,
                    _ if timeline.token_of(entry).is_some() => theme.plain,
                    _ => theme.strong,
                };
                (name.into_owned(), style)
            }
        };
        (mark.apply_to(&name), style)
    }

    /// A node's children, last first. Of more than `limit`, only `limit + 1` are returned, which
    /// tells the caller that there are too many.
    pub fn children(&self, node: TreeNode, limit: usize) -> Vec<TreeNode> {
        match node {
            TreeNode::Entry(node) => {
                self.narrator.timeline.children(node, self.moment).take(limit + 1).collect()
            }
            _ => Vec::new(),
        }
    }
}
