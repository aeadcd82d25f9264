//! The tree as textbooks draw it, growing up from its tokens or down from its root, as the parser
//! builds it.
//!
//! A node stands over the middle of its children, and lines run down to each. Bottom-up, the leaves
//! stand in one row, and a node one level above its highest child. Top-down, a node is one level
//! below its parent. The trees are first measured, as `Shape`s, and painted only if they fit.
//!
//! ```text
//!   S
//! ┌─┼─┐
//! a b c
//! ```

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::forest::Forest;
use super::layout::screen_length;
use super::theme::Theme;
use crate::engine::TreeNode;
use crate::report::Narrator;
use crate::text::display::{clip, width};
use crate::tui::selection::Target;

/// The most levels that are drawn. With the forest's path, this also bounds the recursion here.
const MAX_LEVELS: usize = 40;
const MAX_LABEL_WIDTH: usize = 18;
const MAX_CAPTION_WIDTH: usize = 10;
/// The columns between two leaves, in the order in which they are tried.
const GAPS: [usize; 3] = [4, 2, 1];

/// A node and its subtree, measured. Columns count from the subtree's left edge.
struct Shape {
    /// `None` for the ε under an empty rule.
    node: Option<TreeNode>,
    label: String,
    style: Style,
    /// The text under a leaf: its token's text, or an ellipsis for a folded node.
    caption: String,
    /// The children, in the order of the input.
    children: Vec<Shape>,
    width: usize,
    /// The column on which the label is centred.
    centre: usize,
    /// The column at which the children start.
    indent: usize,
    /// The number of levels below the node.
    height: usize,
}

fn total_width(shapes: &[Shape]) -> usize {
    shapes.iter().map(|shape| shape.width).sum()
}

fn max_height(shapes: &[Shape]) -> usize {
    shapes.iter().map(|shape| shape.height).max().unwrap_or(0)
}

/// One attempt to measure some trees. Its methods return `None` as soon as the leaves cannot fit.
struct Measurer<'a> {
    forest: &'a Forest<'a>,
    theme: Theme,
    /// The columns that are left for leaves.
    room: usize,
    gap: usize,
    has_folded: bool,
}

impl Measurer<'_> {
    fn leaf(
        &mut self,
        node: Option<TreeNode>,
        label: String,
        style: Style,
        caption: String,
    ) -> Option<Shape> {
        let text_width = width(&label).max(width(&caption)).max(1);
        let width = text_width + self.gap;
        self.room = self.room.checked_sub(width)?;
        let centre = (text_width - 1) / 2;
        let children = Vec::new();
        Some(Shape { node, label, style, caption, children, width, centre, indent: 0, height: 0 })
    }

    /// Measures `node` with at most `levels` levels below it. Deeper nodes are folded.
    fn shape(&mut self, node: TreeNode, levels: usize) -> Option<Shape> {
        let Narrator { timeline, names, .. } = self.forest.narrator;
        let (name, style) = self.forest.label(&self.theme, node);
        let label = clip(&name, MAX_LABEL_WIDTH, names.glyphs.ellipsis);
        let TreeNode::Entry(entry) = node else {
            return self.leaf(Some(node), label, style, String::new());
        };
        if let Some(token) = timeline.token_of(entry) {
            let text = timeline.tape().text(token);
            let caption = names.excerpt(if text == name { "" } else { text }, MAX_CAPTION_WIDTH);
            return self.leaf(Some(node), label, style, caption);
        }
        if levels == 0 && !self.forest.is_on_path(node) {
            self.has_folded = true;
            return self.leaf(Some(node), label, style, names.glyphs.ellipsis.to_owned());
        }

        let mut children = Vec::new();
        for child in self.forest.children(node, self.room).into_iter().rev() {
            children.push(self.shape(child, levels.saturating_sub(1))?);
        }
        if children.is_empty() {
            let epsilon = names.glyphs.epsilon.to_owned();
            children.push(self.leaf(None, epsilon, self.theme.faint, String::new())?);
        }

        // A label that would stick out on the left pushes the children to the right.
        let middle = middle_column(&children);
        let label_width = width(&label).max(1);
        let indent = ((label_width - 1) / 2).saturating_sub(middle);
        let centre = indent + middle;
        Some(Shape {
            node: Some(node),
            label,
            style,
            caption: String::new(),
            width: (indent + total_width(&children)).max(centre + label_width / 2 + 2),
            centre,
            indent,
            height: 1 + max_height(&children),
            children,
        })
    }
}

/// The column of each shape's centre, when the shapes stand side by side from column `left`.
fn centres(shapes: &[Shape], mut left: usize) -> Vec<usize> {
    let mut centres = Vec::new();
    for shape in shapes {
        centres.push(left + shape.centre);
        left += shape.width;
    }
    centres
}

/// The column for the parent of `children`: halfway between the first and the last, or over a child
/// that is near there, because a line that just misses a child's looks like a mistake.
fn middle_column(children: &[Shape]) -> usize {
    let centres = centres(children, 0);
    let halfway = (centres[0] + centres[centres.len() - 1]) / 2;
    let near = centres.into_iter().filter(|centre| centre.abs_diff(halfway) <= 2);
    near.min_by_key(|centre| centre.abs_diff(halfway)).unwrap_or(halfway)
}

/// The search for a form of the forest that fits an area.
struct Fitter<'a> {
    forest: &'a Forest<'a>,
    theme: Theme,
    columns: usize,
    max_levels: usize,
    may_fold: bool,
}

impl<'a> Fitter<'a> {
    fn new(forest: &'a Forest<'a>, theme: Theme, area: Rect, may_fold: bool) -> Self {
        let columns = usize::from(area.width).saturating_sub(1);
        let max_levels = (usize::from(area.height).saturating_sub(2) / 2).min(MAX_LEVELS);
        Self { forest, theme, columns, max_levels, may_fold }
    }

    /// The shapes of `roots`, in the order of the input, if they fit.
    fn attempt(&self, roots: &[TreeNode], levels: usize, gap: usize) -> Option<Vec<Shape>> {
        let Self { forest, theme, columns, .. } = *self;
        let mut measurer = Measurer { forest, theme, room: columns, gap, has_folded: false };
        let shapes: Vec<Shape> =
            roots.iter().rev().map(|&root| measurer.shape(root, levels)).collect::<Option<_>>()?;
        let fits = total_width(&shapes) <= columns && max_height(&shapes) <= self.max_levels;
        (fits && (self.may_fold || !measurer.has_folded)).then_some(shapes)
    }

    /// Every root, with as many levels as there are rows for, at the widest gap that fits.
    fn with_all_levels(&self) -> Option<Vec<Shape>> {
        if self.forest.path.len() > self.max_levels {
            return None;
        }
        GAPS.into_iter().find_map(|gap| self.attempt(&self.forest.roots, self.max_levels, gap))
    }

    /// As much of a top-down path as fits, and as many levels as fit.
    fn with_fewer_levels(&self) -> Option<Vec<Shape>> {
        (0..=self.forest.path.len().min(self.max_levels)).rev().find_map(|depth| {
            let roots = self.forest.roots_within(depth);
            (1..=self.max_levels).rev().find_map(|levels| self.attempt(&roots, levels, 1))
        })
    }

    /// As many of the latest roots as fit, with one level below them or none.
    fn with_fewer_roots(&self) -> Option<Vec<Shape>> {
        let roots = &self.forest.roots;
        (1..=roots.len().min(self.columns / 2)).rev().find_map(|count| {
            let latest = &roots[..count];
            self.attempt(latest, self.max_levels.min(1), 1).or_else(|| self.attempt(latest, 0, 1))
        })
    }
}

/// Draws the trees if they fit whole, and tells whether they did.
pub fn draw_whole(canvas: &mut Canvas, area: Rect, forest: &Forest) -> bool {
    let fitter = Fitter::new(forest, canvas.theme, area, false);
    let Some(shapes) = fitter.with_all_levels() else { return false };
    paint(canvas, area, &fitter, &shapes);
    true
}

/// Draws the trees, leaving out deep nodes and early roots until they fit.
pub fn draw_folded(canvas: &mut Canvas, area: Rect, forest: &Forest) {
    let fitter = Fitter::new(forest, canvas.theme, area, true);
    let shapes = fitter
        .with_all_levels()
        .or_else(|| fitter.with_fewer_levels())
        .or_else(|| fitter.with_fewer_roots());
    if let Some(shapes) = shapes {
        paint(canvas, area, &fitter, &shapes);
    }
}

fn paint(canvas: &mut Canvas, area: Rect, fitter: &Fitter, shapes: &[Shape]) {
    let leaf_row = if fitter.forest.narrator.timeline.table().is_top_down() {
        None
    } else {
        // The leaves stay on one row from step to step, so that the tree is seen to grow.
        Some((2 * max_height(shapes)).max(usize::from(area.height).saturating_sub(2) * 3 / 4))
    };
    let mut painter = Painter { canvas, area, leaf_row };
    let mut left = 1 + (fitter.columns - total_width(shapes)).min(fitter.columns / 8);
    for shape in shapes {
        painter.paint(shape, left, 0);
        left += shape.width;
    }
}

struct Painter<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    area: Rect,
    /// The row of all the leaves of a bottom-up parse.
    leaf_row: Option<usize>,
}

impl Painter<'_, '_> {
    /// Writes `text` centred on a column, and returns where it went.
    fn put(&mut self, centre: usize, row: usize, text: &str, style: Style) -> Rect {
        let left = centre.saturating_sub(width(text).saturating_sub(1) / 2);
        let x = self.area.x.saturating_add(screen_length(left));
        let y = self.area.y.saturating_add(screen_length(row));
        let place = Rect::new(x, y, screen_length(width(text)), 1).intersection(self.area);
        self.canvas.text(place, text, style)
    }

    /// The row of a shape's label. Each level takes two rows: labels, and the lines below them.
    fn row_of(&self, shape: &Shape, depth: usize) -> usize {
        match self.leaf_row {
            Some(leaf_row) => leaf_row - 2 * shape.height,
            None => 2 * depth,
        }
    }

    fn paint(&mut self, shape: &Shape, left: usize, depth: usize) {
        let Canvas { theme, glyphs, .. } = *self.canvas;
        let centre = left + shape.centre;
        let row = self.row_of(shape, depth);
        let label_area = self.put(centre, row, &shape.label, shape.style);
        self.put(centre, row + 1, &shape.caption, theme.faint);
        if let Some(TreeNode::Entry(node)) = shape.node {
            self.canvas.link(label_area, Target::Node(node));
        }
        let mut child_left = left + shape.indent;
        for child in &shape.children {
            for between in row + 2..self.row_of(child, depth + 1) {
                self.put(child_left + child.centre, between, glyphs.vertical, theme.faint);
            }
            self.paint(child, child_left, depth + 1);
            child_left += child.width;
        }
        self.paint_fork(row + 1, centre, &centres(&shape.children, left + shape.indent));
    }

    /// Paints the line that joins a parent, in the column `parent`, to its children's columns.
    fn paint_fork(&mut self, row: usize, parent: usize, children: &[usize]) {
        let Canvas { theme, glyphs, .. } = *self.canvas;
        let (Some(&first), Some(&last)) = (children.first(), children.last()) else { return };
        for column in first..=last {
            // The joints are indexed by their lines (down, both, up), then by their place.
            let place = match column {
                _ if column == first => 0,
                _ if column == last => 2,
                _ => 1,
            };
            let sign = match (column == parent, children.contains(&column)) {
                _ if first == last => glyphs.vertical,
                (false, true) => glyphs.joints[0][place],
                (true, true) => glyphs.joints[1][place],
                (true, false) => glyphs.joints[2][place],
                (false, false) => glyphs.horizontal,
            };
            self.put(column, row, sign, theme.faint);
        }
    }
}
