//! The tree as an outline, and the Tree view.
//!
//! A tree may have millions of nodes, and a frame may cost no more than a screenful. So nodes are
//! unfolded breadth first, the latest first, until the rows run out; the others stay folded. Top-down,
//! the way to where the tree grows comes before all others.

use std::collections::VecDeque;

use ratatui::layout::Rect;

use super::canvas::{Canvas, List, Row, cut_bottom, cut_left, share};
use super::forest::Forest;
use super::theme::Theme;
use super::{derivation, diagram};
use crate::engine::TreeNode;
use crate::tui::views::Scene;

use crate::tui::selection::{Pane, Target};

const MOST_ROWS: usize = 500;
const MOST_CHILDREN: usize = 40;
/// A chain of unit rules takes one row, and names this many nodes at each end.
const CHAIN_ENDS: usize = 2;

struct Entry {
    /// A node and its only descendants. Empty for a row that stands for earlier siblings.
    chain: Vec<TreeNode>,
    depth: usize,
    /// Last first.
    children: Vec<usize>,
    is_folded: bool,
}

struct Outline {
    entries: Vec<Entry>,
    /// Each row's entry, with the lines that lead to it.
    rows: Vec<(usize, String)>,
}

impl Outline {
    fn new(forest: &Forest, rows: usize, columns: usize) -> Self {
        let roots = forest.tops((columns.saturating_sub(16) / 2).min(rows / 3));
        let mut outline = Self { entries: Vec::new(), rows: Vec::new() };
        let tops = outline.add(forest, &roots, (rows * 2 / 3).max(2) - 1, 0);
        let mut queue = VecDeque::from(tops.clone());
        while let Some(index) = queue.pop_front() {
            let Entry { chain, depth, .. } = &outline.entries[index];
            let below =
                chain.last().map_or_else(Vec::new, |&last| forest.children(last, MOST_CHILDREN));
            if outline.entries.len() + below.len() > rows || 2 * depth + 16 > columns {
                outline.entries[index].is_folded = !below.is_empty();
                continue;
            }
            outline.entries[index].children = outline.add(forest, &below, MOST_CHILDREN, depth + 1);
            for &child in &outline.entries[index].children {
                match outline.entries[child].chain.first().is_some_and(|&it| forest.is_on_path(it))
                {
                    true => queue.push_front(child),
                    false => queue.push_back(child),
                }
            }
        }

        let glyphs = forest.narrator.names.glyphs;
        let mut open: Vec<(usize, String, String)> =
            tops.into_iter().map(|it| (it, String::new(), String::new())).collect();
        while let Some((index, lead, indent)) = open.pop() {
            for (from_last, &child) in outline.entries[index].children.iter().enumerate() {
                let (joint, line) = if from_last == 0 {
                    (glyphs.joints[2][0], " ")
                } else {
                    (glyphs.joints[1][0], glyphs.vertical)
                };
                open.push((child, format!("{indent}{joint} "), format!("{indent}{line} ")));
            }
            outline.rows.push((index, lead));
        }
        outline
    }

    fn add(
        &mut self,
        forest: &Forest,
        nodes: &[TreeNode],
        most: usize,
        depth: usize,
    ) -> Vec<usize> {
        let first = self.entries.len();
        for (index, &node) in nodes.iter().take(most + 1).enumerate() {
            let only_child = |&node: &TreeNode| match forest.children(node, 1)[..] {
                [child] => Some(child),
                _ => None,
            };
            let is_rest = index == most && nodes.len() > most;
            let chain = std::iter::successors(Some(node).filter(|_| !is_rest), only_child)
                .take(64)
                .collect();
            self.entries.push(Entry { chain, depth, children: Vec::new(), is_folded: false });
        }
        (first..self.entries.len()).collect()
    }

    fn row(&self, forest: &Forest, theme: &Theme, index: usize) -> Row {
        let narrator = forest.narrator;
        let ((entry, lead), timeline, glyphs) =
            (&self.rows[index], narrator.timeline, narrator.names.glyphs);
        let Entry { chain, is_folded, children, .. } = &self.entries[*entry];
        let mut row = match chain.first() {
            Some(&TreeNode::Entry(node)) => Row::of(Target::Node(node)),
            Some(&(TreeNode::Deleted(at) | TreeNode::Skipped(at))) => Row::of(Target::Token(at)),
            Some(TreeNode::Predicted { .. }) => Row::default(),
            None => return Row::plain(format!(" {lead}{}", glyphs.ellipsis), theme.faint),
        };
        row = row.with(format!(" {lead}"), theme.faint);
        let hidden = if chain.len() > 2 * CHAIN_ENDS + 1 {
            CHAIN_ENDS..chain.len() - CHAIN_ENDS
        } else {
            0..0
        };
        let link = format!(" {} ", glyphs.horizontal);
        let mut name = String::new();
        for (place, &node) in chain.iter().enumerate().filter(|(place, _)| !hidden.contains(place))
        {
            let style;
            (name, style) = forest.label(theme, node);
            let gap =
                if place == hidden.end { format!(" {} ", glyphs.ellipsis) } else { link.clone() };
            row = row
                .with(if place == 0 { String::new() } else { gap }, theme.faint)
                .with(&name, style);
        }
        let Some(&TreeNode::Entry(last)) = chain.last().filter(|_| children.is_empty()) else {
            return row;
        };
        let text = timeline.tape().input.source.slice(timeline.span_of(last, forest.moment));
        match (is_folded, timeline.token_of(last)) {
            (true, _) => row.with(
                format!(" {} {}", glyphs.ellipsis, narrator.names.excerpt(text, 60)),
                theme.faint,
            ),
            (false, None) => row.with(format!("{link}{}", glyphs.epsilon), theme.faint),
            (false, Some(_)) if text == name => row,
            (false, Some(_)) => {
                row.with(format!(" {}", narrator.names.excerpt(text, 60)), theme.faint)
            }
        }
    }
}

/// Draws at most `rows` rows, and returns the node that the user has selected.
fn draw(canvas: &mut Canvas, area: Rect, forest: &Forest, rows: usize) -> Option<TreeNode> {
    let (outline, theme) = (Outline::new(forest, rows, usize::from(area.width)), canvas.theme);
    let row_of =
        |is_it: &dyn Fn(usize) -> bool| outline.rows.iter().position(|&(entry, _)| is_it(entry));
    let is_next = |entry: usize| {
        matches!(
            outline.entries[entry].chain.last(),
            Some(TreeNode::Predicted { is_next: true, .. })
        )
    };
    let latest = row_of(&is_next).or_else(|| row_of(&|entry| entry == 0)).unwrap_or(0);
    canvas.list(area, &List::new(Pane::Tree, outline.rows.len(), latest), |row| {
        outline.row(forest, &theme, row)
    });
    let (entry, _) = outline.rows.get(canvas.selected_row(Pane::Tree)?)?;
    outline.entries[*entry].chain.first().copied()
}

/// The trees in whichever form suits the room: drawn whole if they fit, or else as an outline.
pub fn fitting(canvas: &mut Canvas, area: Rect, forest: &Forest) {
    if forest.roots.is_empty() {
        canvas.text(area, " The tree grows here.", canvas.theme.faint);
    } else if canvas.has_focus(Pane::Tree) || !diagram::draw(canvas, area, forest, false) {
        draw(canvas, area, forest, usize::from(area.height));
    }
}

pub fn pane(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let rows = share(area.height, 28);
    let below = cut_bottom(&mut area, rows);
    let inner = canvas.frame(area, "Tree", Some(Pane::Tree));
    fitting(canvas, inner, &Forest::new(scene.narrator, scene.moment));
    derivation::draw(canvas, below, scene);
}

pub fn view(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let (mut forest, columns, rows) =
        (Forest::new(scene.narrator, scene.moment), share(area.width, 38), area.height / 2);
    let mut left = cut_left(&mut area, columns);
    let below = cut_bottom(&mut left, rows);
    let left = canvas.frame(left, "Outline", Some(Pane::Tree));
    let selected = draw(canvas, left, &forest, MOST_ROWS);
    derivation::draw(canvas, below, scene);
    let inner =
        canvas.frame(area, if selected.is_some() { "The selected node" } else { "Tree" }, None);
    if let Some(node) = selected {
        (forest.roots, forest.path) = (vec![node], Vec::new());
    }
    if forest.roots.is_empty() {
        fitting(canvas, inner, &forest);
    } else {
        diagram::draw(canvas, inner, &forest, true);
    }
}
