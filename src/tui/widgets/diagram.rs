//! The tree as textbooks draw it, growing up from its tokens or down from its root, as the parser builds it.
//!
//! A node stands over the middle of its children, and lines run down to each. Bottom-up, the leaves stand
//! in one row, and a node one level above its highest child. Top-down, a node is one level below its parent.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, cells};
use super::forest::Forest;
use super::theme::Theme;
use crate::engine::TreeNode;
use crate::report::Narrator;
use crate::text::display::{clip, width};
use crate::tui::selection::Target;

/// With the forest's path, also the bound on the recursion here.
const MOST_LEVELS: usize = 40;
const LONGEST_LABEL: usize = 18;

struct Shape {
    node: Option<TreeNode>,
    label: String,
    style: Style,
    /// A token's text, or that of a folded node.
    caption: String,
    /// In the order of the input.
    children: Vec<Shape>,
    width: usize,
    /// The column under which its line runs, and the one where its children start.
    centre: usize,
    indent: usize,
    level: usize,
}

struct Shaper<'a> {
    forest: &'a Forest<'a>,
    theme: Theme,
    /// Columns left for leaves: once they run out, the tree cannot fit.
    room: usize,
    /// Columns between two leaves.
    gap: usize,
    has_folded: bool,
}

impl Shaper<'_> {
    fn leaf(
        &mut self,
        node: Option<TreeNode>,
        (label, style): (String, Style),
        caption: String,
    ) -> Option<Shape> {
        let size = width(&label).max(width(&caption)).max(1);
        self.room = self.room.checked_sub(size + self.gap)?;
        let centre = (size - 1) / 2;
        Some(Shape {
            node,
            label,
            style,
            caption,
            children: Vec::new(),
            width: size + self.gap,
            centre,
            indent: 0,
            level: 0,
        })
    }

    fn shape(&mut self, node: TreeNode, levels: usize) -> Option<Shape> {
        let Narrator { timeline, names, .. } = self.forest.narrator;
        let (name, style) = self.forest.label(&self.theme, node);
        let label = clip(&name, LONGEST_LABEL, names.glyphs.ellipsis);
        let TreeNode::Entry(id) = node else {
            return self.leaf(Some(node), (label, style), String::new());
        };
        if let Some(token) = timeline.token_of(id) {
            let text =
                Some(timeline.tape().text(token)).filter(|&text| text != name).unwrap_or_default();
            return self.leaf(Some(node), (label, style), names.excerpt(text, 10));
        }
        if levels == 0 && !self.forest.is_on_path(node) {
            self.has_folded = true;
            return self.leaf(Some(node), (label, style), names.glyphs.ellipsis.to_owned());
        }
        let mut below = Vec::new();
        for child in self.forest.children(node, self.room).into_iter().rev() {
            below.push(self.shape(child, levels.saturating_sub(1))?);
        }
        if below.is_empty() {
            below.push(self.leaf(
                None,
                (names.glyphs.epsilon.to_owned(), self.theme.faint),
                String::new(),
            )?);
        }
        let span: usize = below.iter().map(|child| child.width).sum();
        let last = &below[below.len() - 1];
        let middle = (below[0].centre + span - last.width + last.centre) / 2;
        // A line that just misses the middle child's looks like a mistake.
        let starts = below
            .iter()
            .scan(0, |end, child| Some(std::mem::replace(end, *end + child.width) + child.centre));
        let middle = starts
            .filter(|centre| centre.abs_diff(middle) <= 2)
            .min_by_key(|centre| centre.abs_diff(middle))
            .unwrap_or(middle);
        let size = width(&label).max(1);
        let indent = ((size - 1) / 2).saturating_sub(middle);
        let (centre, level) =
            (indent + middle, 1 + below.iter().map(|it| it.level).max().unwrap_or(0));
        let width = (indent + span).max(centre + size / 2 + 2);
        Some(Shape {
            node: Some(node),
            label,
            style,
            caption: String::new(),
            children: below,
            width,
            centre,
            indent,
            level,
        })
    }
}

/// Draws the trees, and tells whether they fit. With `may_fold`, deep nodes and
/// early roots are left out until they do.
pub fn draw(canvas: &mut Canvas, area: Rect, forest: &Forest, may_fold: bool) -> bool {
    let (roots, is_top_down) = (&forest.roots[..], forest.narrator.timeline.table().is_top_down());
    let (columns, theme) = (usize::from(area.width).saturating_sub(1), canvas.theme);
    let most = (usize::from(area.height).saturating_sub(2) / 2).min(MOST_LEVELS);
    let spaced = |roots: &[TreeNode], levels: usize, gap: usize| {
        let mut shaper = Shaper { forest, theme, room: columns, gap, has_folded: false };
        let shapes: Vec<Shape> =
            roots.iter().rev().map(|&it| shaper.shape(it, levels)).collect::<Option<_>>()?;
        let fits = shapes.iter().map(|it| it.width).sum::<usize>() <= columns
            && shapes.iter().all(|it| it.level <= most);
        (fits && (may_fold || !shaper.has_folded)).then_some(shapes)
    };
    let attempt = |roots: &[TreeNode], levels: usize| spaced(roots, levels, 1);
    let fewer = || {
        let shallower = (0..=forest.path.len().min(most)).rev().find_map(|depth| {
            let tops = forest.tops(depth);
            (1..=most).rev().find_map(|levels| attempt(&tops, levels))
        });
        shallower.or_else(|| {
            (1..=roots.len().min(columns / 2)).rev().find_map(|count| {
                attempt(&roots[..count], most.min(1)).or_else(|| attempt(&roots[..count], 0))
            })
        })
    };
    let gaps = [4, 2, 1].into_iter().filter(|_| forest.path.len() <= most);
    let roomiest = gaps.into_iter().find_map(|gap| spaced(roots, most, gap));
    let Some(shapes) = roomiest.or_else(|| may_fold.then(fewer).flatten()) else {
        return false;
    };
    let levels = shapes.iter().map(|it| it.level).max().unwrap_or(0);
    // The leaves stay on one row from step to step, so that the tree is seen to grow.
    let floor = (2 * levels).max(usize::from(area.height).saturating_sub(2) * 3 / 4);
    let mut painter = Painter { canvas, area, floor: (!is_top_down).then_some(floor) };
    let mut left = 1 + (columns - shapes.iter().map(|it| it.width).sum::<usize>()).min(columns / 8);
    for shape in &shapes {
        painter.paint(shape, left, 0);
        left += shape.width;
    }
    true
}

struct Painter<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    area: Rect,
    /// The row of the leaves, if they have one.
    floor: Option<usize>,
}

impl Painter<'_, '_> {
    fn put(&mut self, centre: usize, row: usize, text: &str, style: Style) -> Rect {
        let left = centre.saturating_sub(width(text).saturating_sub(1) / 2);
        let (x, y) =
            (self.area.x.saturating_add(cells(left)), self.area.y.saturating_add(cells(row)));
        let place = Rect::new(x, y, cells(width(text)), 1).intersection(self.area);
        self.canvas.text(place, text, style)
    }

    fn row(&self, shape: &Shape, depth: usize) -> usize {
        self.floor.map_or(2 * depth, |floor| floor - 2 * shape.level)
    }

    fn paint(&mut self, shape: &Shape, left: usize, depth: usize) {
        let (glyphs, faint) = (self.canvas.glyphs, self.canvas.theme.faint);
        let (centre, row) = (left + shape.centre, self.row(shape, depth));
        let place = self.put(centre, row, &shape.label, shape.style);
        self.put(centre, row + 1, &shape.caption, faint);
        if let Some(TreeNode::Entry(node)) = shape.node {
            self.canvas.spot(place, Target::Node(node));
        }
        let (mut left, mut branches) = (left + shape.indent, Vec::new());
        for child in &shape.children {
            branches.push(left + child.centre);
            for below in row + 2..self.row(child, depth + 1) {
                self.put(left + child.centre, below, glyphs.vertical, faint);
            }
            self.paint(child, left, depth + 1);
            left += child.width;
        }
        let (Some(&first), Some(&last)) = (branches.first(), branches.last()) else { return };
        for column in first..=last {
            let side = if column == first { 0 } else { 1 + usize::from(column == last) };
            let sign = match (column == centre, branches.contains(&column)) {
                _ if first == last => glyphs.vertical,
                (true, true) => glyphs.joints[1][side],
                (true, false) => glyphs.joints[2][side],
                (false, true) => glyphs.joints[0][side],
                (false, false) => glyphs.horizontal,
            };
            self.put(column, row + 1, sign, faint);
        }
    }
}
