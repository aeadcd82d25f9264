//! The trees of one moment, as the outline and the diagram read them.

use ratatui::style::Style;

use super::theme::Theme;
use crate::engine::{NodeId, TreeNode};
use crate::report::{Narrator, NodeMark};

const MOST_ROOTS: usize = 500;
const LONGEST_PATH: usize = 40;

pub struct Forest<'a> {
    pub narrator: Narrator<'a>,
    pub moment: usize,
    /// Last first.
    pub roots: Vec<TreeNode>,
    /// Top-down, the nodes above the place where the tree grows, innermost first. They are never folded.
    pub path: Vec<NodeId>,
}

impl<'a> Forest<'a> {
    pub fn new(narrator: Narrator<'a>, moment: usize) -> Self {
        let timeline = narrator.timeline;
        let path =
            timeline.table().is_top_down().then(|| timeline.ancestors(moment).take(LONGEST_PATH));
        let roots = timeline.roots(moment).take(MOST_ROOTS).collect();
        Self { narrator, moment, roots, path: path.into_iter().flatten().collect() }
    }

    pub fn is_on_path(&self, node: TreeNode) -> bool {
        matches!(node, TreeNode::Entry(node) if self.path.contains(&node))
    }

    /// The roots or, if the path is longer than `depth`, its node at that height.
    pub fn tops(&self, depth: usize) -> Vec<TreeNode> {
        match self.path.len() > depth.min(LONGEST_PATH - 1) {
            true => vec![TreeNode::Entry(self.path[depth.clamp(1, LONGEST_PATH) - 1])],
            false => self.roots.clone(),
        }
    }

    /// A node's name, and how a repair touched it.
    pub fn label(&self, theme: &Theme, node: TreeNode) -> (String, Style) {
        let Narrator { timeline, names, wording } = self.narrator;
        let mark = NodeMark::of(timeline, node);
        let (label, style) = match node {
            TreeNode::Deleted(position) | TreeNode::Skipped(position) => {
                (names.excerpt(wording.text(position), 12), theme.bad)
            }
            TreeNode::Predicted { symbol, is_next } => {
                let (sign, style) =
                    if is_next { (names.glyphs.pointer, theme.active) } else { ("", theme.faint) };
                (format!("{sign}{}", names.symbol(symbol)), style)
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
        (mark.on(&label), style)
    }

    /// Some of a node's children, last first: one more than `most` tells that there are more.
    pub fn children(&self, node: TreeNode, most: usize) -> Vec<TreeNode> {
        match node {
            TreeNode::Entry(node) => {
                self.narrator.timeline.children(node, self.moment).take(most + 1).collect()
            }
            _ => Vec::new(),
        }
    }
}
