//! The tree as an outline, and the Tree view.
//!
//! A tree may have millions of nodes, and a frame may cost no more than a screenful. So nodes are
//! unfolded breadth first, the latest first, until the rows run out; the others stay folded.

use std::collections::VecDeque;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, List, Row, cut_left, share};
use super::theme::Theme;
use super::{Scene, diagram};
use crate::engine::{Origin, TreeNode};
use crate::report::Narrator;
use crate::tui::selection::{Pane, Target};

const MOST_ROWS: usize = 500;
const MOST_CHILDREN: usize = 40;
/// A chain of unit rules takes one row, and names this many nodes at each end.
const CHAIN_ENDS: usize = 2;

/// A node's name, and how a repair touched it.
pub fn label(narrator: Narrator, theme: &Theme, node: TreeNode) -> (String, Style) {
    let (timeline, names) = (narrator.timeline, narrator.names);
    let text = |position| names.excerpt(narrator.wording.text(position), 12);
    let node = match node {
        TreeNode::Deleted(position) => return (format!("[-{}]", text(position)), theme.bad),
        TreeNode::Skipped(position) => return (format!("[~{}]", text(position)), theme.bad),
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
pub fn children(narrator: Narrator, node: TreeNode, most: usize) -> Vec<TreeNode> {
    match node {
        TreeNode::Entry(node) => narrator.timeline.children(node).take(most + 1).collect(),
        TreeNode::Deleted(_) | TreeNode::Skipped(_) => Vec::new(),
    }
}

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
    fn new(narrator: Narrator, roots: &[TreeNode], rows: usize, columns: usize) -> Self {
        let mut outline = Self { entries: Vec::new(), rows: Vec::new() };
        let tops = outline.add(narrator, roots, (rows * 2 / 3).max(2) - 1, 0);
        let mut queue = VecDeque::from(tops.clone());
        while let Some(index) = queue.pop_front() {
            let Entry { chain, depth, .. } = &outline.entries[index];
            let below =
                chain.last().map_or_else(Vec::new, |&last| children(narrator, last, MOST_CHILDREN));
            if outline.entries.len() + below.len() > rows || 2 * depth + 16 > columns {
                outline.entries[index].is_folded = !below.is_empty();
                continue;
            }
            outline.entries[index].children =
                outline.add(narrator, &below, MOST_CHILDREN, depth + 1);
            queue.extend(&outline.entries[index].children);
        }

        let glyphs = narrator.names.glyphs;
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
        narrator: Narrator,
        nodes: &[TreeNode],
        most: usize,
        depth: usize,
    ) -> Vec<usize> {
        let first = self.entries.len();
        for (index, &node) in nodes.iter().take(most + 1).enumerate() {
            let only_child = |&node: &TreeNode| match children(narrator, node, 1)[..] {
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

    fn row(&self, narrator: Narrator, theme: &Theme, index: usize) -> Row {
        let ((entry, lead), timeline, glyphs) =
            (&self.rows[index], narrator.timeline, narrator.names.glyphs);
        let Entry { chain, is_folded, children, .. } = &self.entries[*entry];
        let mut row = match chain.first() {
            Some(&TreeNode::Entry(node)) => Row::of(Target::Node(node)),
            Some(&(TreeNode::Deleted(at) | TreeNode::Skipped(at))) => Row::of(Target::Token(at)),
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
            (name, style) = label(narrator, theme, node);
            let gap =
                if place == hidden.end { format!(" {} ", glyphs.ellipsis) } else { link.clone() };
            row = row
                .with(if place == 0 { String::new() } else { gap }, theme.faint)
                .with(&name, style);
        }
        let Some(&TreeNode::Entry(last)) = chain.last().filter(|_| children.is_empty()) else {
            return row;
        };
        let text = timeline.tape().input.source.slice(timeline.span_of(last));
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
pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    narrator: Narrator,
    roots: &[TreeNode],
    rows: usize,
) -> Option<TreeNode> {
    let (outline, theme) =
        (Outline::new(narrator, roots, rows, usize::from(area.width)), canvas.theme);
    let latest = outline.rows.iter().position(|&(entry, _)| entry == 0).unwrap_or(0);
    canvas.list(area, &List::new(Pane::Tree, outline.rows.len(), latest), |row| {
        outline.row(narrator, &theme, row)
    });
    let (entry, _) = outline.rows.get(canvas.selected_row(Pane::Tree)?)?;
    outline.entries[*entry].chain.first().copied()
}

/// The trees in whichever form suits the room: drawn whole if they fit, or else as an outline.
pub fn fitting(canvas: &mut Canvas, area: Rect, narrator: Narrator, roots: &[TreeNode]) {
    if roots.is_empty() {
        canvas.text(area, " The tree grows here.", canvas.theme.faint);
    } else if canvas.has_focus(Pane::Tree) || !diagram::draw(canvas, area, narrator, roots, false) {
        draw(canvas, area, narrator, roots, usize::from(area.height));
    }
}

pub fn pane(canvas: &mut Canvas, area: Rect, scene: Scene) {
    let inner = canvas.frame(area, "Tree", Some(Pane::Tree));
    let roots: Vec<TreeNode> = scene.timeline.roots(scene.moment).take(MOST_ROWS).collect();
    fitting(canvas, inner, scene.narrator, &roots);
}

pub fn view(canvas: &mut Canvas, mut area: Rect, scene: Scene) {
    let roots: Vec<TreeNode> = scene.timeline.roots(scene.moment).take(MOST_ROWS).collect();
    let outline_width = share(area.width, 36);
    let left = canvas.frame(cut_left(&mut area, outline_width), "Outline", Some(Pane::Tree));
    let selected = draw(canvas, left, scene.narrator, &roots, MOST_ROWS);
    let inner =
        canvas.frame(area, if selected.is_some() { "The selected node" } else { "Tree" }, None);
    match selected {
        _ if roots.is_empty() => fitting(canvas, inner, scene.narrator, &roots),
        _ => {
            diagram::draw(
                canvas,
                inner,
                scene.narrator,
                selected.as_ref().map_or(&roots, std::slice::from_ref),
                true,
            );
        }
    }
}
