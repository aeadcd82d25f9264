//! The trees of one moment, as the outline and the diagram read them.

use ratatui::style::Style;

use super::theme::Theme;
use crate::engine::{NodeId, Origin, TreeNode};
use crate::report::Narrator;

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
        let text = |position| names.excerpt(wording.text(position), 12);
        let node = match node {
            TreeNode::Deleted(position) => return (format!("[-{}]", text(position)), theme.bad),
            TreeNode::Skipped(position) => return (format!("[~{}]", text(position)), theme.bad),
            TreeNode::Predicted { symbol, is_next } => {
                let (sign, style) =
                    if is_next { (names.glyphs.pointer, theme.active) } else { ("", theme.faint) };
                return (format!("{sign}{}?", names.symbol(symbol)), style);
            }
            TreeNode::Entry(node) => node,
        };
        let name = timeline.symbol(node).map(|symbol| names.symbol(symbol)).unwrap_or_default();
        match timeline.token_of(node).map(|position| timeline.tape().origin(position)) {
            Some(Origin::Inserted | Origin::Moved) => (format!("[+{name}]"), theme.good),
            Some(Origin::Written) => (name.into_owned(), theme.plain),
            None if timeline.is_error_node(node) => (format!("{name}!"), theme.bad),
            None => (name.into_owned(), theme.strong),
        }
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
