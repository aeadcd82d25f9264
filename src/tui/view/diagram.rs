//! The tree as textbooks draw it, growing up from its tokens as the parser builds it.
//!
//! The leaves stand in one row, in the order of the input. A node stands one level above its highest
//! child, over the middle of its children, and lines run down to each.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, cells};
use super::outline::{children, label};
use super::theme::Theme;
use crate::engine::TreeNode;
use crate::report::Narrator;
use crate::text::display::{clip, width};
use crate::tui::selection::Target;

/// Also the bound on the recursion here.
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
    narrator: Narrator<'a>,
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
        let Narrator { timeline, names, .. } = self.narrator;
        let (name, style) = label(self.narrator, &self.theme, node);
        let label = clip(&name, LONGEST_LABEL, names.glyphs.ellipsis);
        let TreeNode::Entry(id) = node else {
            return self.leaf(Some(node), (label, style), String::new());
        };
        if let Some(token) = timeline.token_of(id) {
            let text =
                Some(timeline.tape().text(token)).filter(|&text| text != name).unwrap_or_default();
            return self.leaf(Some(node), (label, style), names.excerpt(text, 10));
        }
        if levels == 0 {
            self.has_folded = true;
            return self.leaf(Some(node), (label, style), names.glyphs.ellipsis.to_owned());
        }
        let mut below = Vec::new();
        for child in children(self.narrator, node, self.room).into_iter().rev() {
            below.push(self.shape(child, levels - 1)?);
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

/// Draws `roots`, which come last first, and tells whether they fit. With `may_fold`, deep nodes and
/// early roots are left out until they do.
pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    narrator: Narrator,
    roots: &[TreeNode],
    may_fold: bool,
) -> bool {
    let (columns, theme) = (usize::from(area.width).saturating_sub(1), canvas.theme);
    let most = (usize::from(area.height).saturating_sub(2) / 2).min(MOST_LEVELS);
    let spaced = |roots: &[TreeNode], levels: usize, gap: usize| {
        let mut shaper = Shaper { narrator, theme, room: columns, gap, has_folded: false };
        let shapes: Vec<Shape> =
            roots.iter().rev().map(|&it| shaper.shape(it, levels)).collect::<Option<_>>()?;
        let fits = shapes.iter().map(|it| it.width).sum::<usize>() <= columns;
        (fits && (may_fold || !shaper.has_folded)).then_some(shapes)
    };
    let attempt = |roots: &[TreeNode], levels: usize| spaced(roots, levels, 1);
    let fewer = || {
        let shallower = (1..most).rev().find_map(|levels| attempt(roots, levels));
        shallower.or_else(|| {
            (1..=roots.len().min(columns / 2)).rev().find_map(|count| {
                attempt(&roots[..count], most.min(1)).or_else(|| attempt(&roots[..count], 0))
            })
        })
    };
    let roomiest = [4, 2, 1].into_iter().find_map(|gap| spaced(roots, most, gap));
    let Some(shapes) = roomiest.or_else(|| may_fold.then(fewer).flatten()) else {
        return false;
    };
    let levels = shapes.iter().map(|it| it.level).max().unwrap_or(0);
    // The leaves stay on one row from step to step, so that the tree is seen to grow.
    let floor = (2 * levels).max(usize::from(area.height).saturating_sub(2) * 3 / 4);
    let mut painter = Painter { canvas, area, floor };
    let mut left = 1 + (columns - shapes.iter().map(|it| it.width).sum::<usize>()).min(columns / 8);
    for shape in &shapes {
        painter.paint(shape, left);
        left += shape.width;
    }
    true
}

struct Painter<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    area: Rect,
    /// The row of the leaves.
    floor: usize,
}

impl Painter<'_, '_> {
    fn put(&mut self, centre: usize, row: usize, text: &str, style: Style) -> Rect {
        let left = centre.saturating_sub(width(text).saturating_sub(1) / 2);
        let (x, y) =
            (self.area.x.saturating_add(cells(left)), self.area.y.saturating_add(cells(row)));
        let place = Rect::new(x, y, cells(width(text)), 1).intersection(self.area);
        self.canvas.text(place, text, style)
    }

    fn paint(&mut self, shape: &Shape, left: usize) {
        let (glyphs, faint) = (self.canvas.glyphs, self.canvas.theme.faint);
        let (centre, row) = (left + shape.centre, self.floor - 2 * shape.level);
        let place = self.put(centre, row, &shape.label, shape.style);
        self.put(centre, row + 1, &shape.caption, faint);
        if let Some(TreeNode::Entry(node)) = shape.node {
            self.canvas.spot(place, Target::Node(node));
        }
        let (mut left, mut branches) = (left + shape.indent, Vec::new());
        for child in &shape.children {
            branches.push(left + child.centre);
            for below in row + 2..self.floor - 2 * child.level {
                self.put(left + child.centre, below, glyphs.vertical, faint);
            }
            self.paint(child, left);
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
