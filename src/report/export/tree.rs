//! The parse tree as DOT and as a LaTeX picture.
//!
//! The picture is laid out here, since the smallest TeX Live has no package for trees. Each subtree
//! gets a strip as wide as its label with a margin, or as its children's strips together if that is
//! more. For `S → a b`, in letter widths:
//!
//! ```text
//! |  S  |     S has the strip 0..6, and stands at 3
//! |a |b |     a has 0..3 and stands at 1.5; b has 3..6 and stands at 4.5
//! ```

use std::io::{self, Write};

use super::{dot, latex};
use crate::engine::{Origin, Position, TreeNode};
use crate::grammar::{Symbol, TerminalId};
use crate::report::{Narrator, NodeMark};
use crate::text::Diagnostic;
use crate::text::display::thousands;

/// The greatest width and height of a picture. TeX has no length over 16,383 points.
const MAX_LETTERS: usize = 3_000;
const MAX_LEVELS: usize = 500;
/// The height of a level, in letter widths.
const LEVEL_HEIGHT: usize = 5;
/// The room around a label, in letter widths.
const LABEL_MARGIN: usize = 2;

struct LabelledNode {
    label: String,
    parent: Option<usize>,
    depth: usize,
    is_leaf: bool,
}

/// A parse tree as a list of nodes in preorder. A parse that stops early leaves several roots.
pub struct ExportTree(Vec<LabelledNode>);

impl ExportTree {
    /// Collects the tree as it is at `moment`.
    pub fn new(narrator: Narrator, moment: usize) -> Self {
        let Narrator { timeline, names, .. } = narrator;
        // Bison shifts the end of input, which is no part of the sentence.
        let is_end = |node: &TreeNode| match *node {
            TreeNode::Entry(entry) => {
                timeline.symbol(entry) == Some(Symbol::Terminal(TerminalId::END))
            }
            _ => false,
        };
        // The nodes still to visit, each with its parent and its depth. Roots and children come
        // from the timeline last first, so they are popped in order.
        let roots = timeline.roots(moment).filter(|root| !is_end(root));
        let mut pending: Vec<_> = roots.map(|root| (root, None, 0)).collect();
        let mut nodes = Vec::new();
        while let Some((node, parent, depth)) = pending.pop() {
            let index = nodes.len();
            let label = NodeMark::of(timeline, node).apply_to(&node_label(narrator, node));
            if let TreeNode::Entry(entry) = node
                && timeline.token_of(entry).is_none()
            {
                nodes.push(LabelledNode { label, parent, depth, is_leaf: false });
                let parent = Some(index);
                let depth = depth + 1;
                let pending_before = pending.len();
                pending
                    .extend(timeline.children(entry, moment).map(|child| (child, parent, depth)));
                let has_children = pending.len() > pending_before;
                if !has_children {
                    let label = names.glyphs.epsilon.to_owned();
                    nodes.push(LabelledNode { label, parent, depth, is_leaf: true });
                }
            } else {
                nodes.push(LabelledNode { label, parent, depth, is_leaf: true });
            }
        }
        Self(nodes)
    }

    pub fn dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "digraph tree {{\n  ordering=out;\n  node [shape=plaintext];\n  edge [arrowhead=none];"
        )?;
        for (index, node) in self.0.iter().enumerate() {
            let shape = if node.is_leaf { ", shape=box" } else { "" };
            writeln!(out, "  {index} [label=\"{}\"{shape}];", dot::escaped(&node.label))?;
            if let Some(parent) = node.parent {
                writeln!(out, "  {parent} -> {index};")?;
            }
        }
        writeln!(out, "}}")
    }

    /// Lays the tree out, unless it is too large for TeX.
    pub fn picture(&self) -> Result<Picture<'_>, Diagnostic> {
        let nodes = &self.0;
        let label_width = |node: &LabelledNode| latex::letters(&node.label) + LABEL_MARGIN;

        // From the leaves up, find the width of each node's strip.
        let mut widths = vec![0; nodes.len()];
        let mut children_widths = vec![0; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            widths[index] = children_widths[index].max(label_width(node));
            if let Some(parent) = node.parent {
                children_widths[parent] += widths[index];
            }
        }

        // From the roots down, put the strips side by side, centred within their parent's.
        let mut width = 0;
        let mut next_child_starts = vec![0; nodes.len()];
        let mut centres = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let next_start = match node.parent {
                Some(parent) => &mut next_child_starts[parent],
                None => &mut width,
            };
            let start = *next_start;
            *next_start += widths[index];
            next_child_starts[index] = start + (widths[index] - children_widths[index]) / 2;
            centres.push(start as f64 + widths[index] as f64 / 2.0);
        }

        // From the leaves up, move each node midway over its children, as far as its strip allows.
        let mut child_spans: Vec<Option<(f64, f64)>> = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            if let Some((first, last)) = child_spans[index] {
                let slack = (widths[index] - label_width(node)) as f64 / 2.0;
                centres[index] = f64::midpoint(first, last)
                    .clamp(centres[index] - slack, centres[index] + slack);
            }
            if let Some(parent) = node.parent {
                let last = child_spans[parent].map_or(centres[index], |(_, last)| last);
                child_spans[parent] = Some((centres[index], last));
            }
        }

        let levels = nodes.iter().map(|node| node.depth + 1).max().unwrap_or(1);
        if width > MAX_LETTERS || levels > MAX_LEVELS {
            let message = format!(
                "the tree is past LaTeX's limit of {} letters across or {MAX_LEVELS} levels",
                thousands(MAX_LETTERS)
            );
            return Err(Diagnostic::error(message).hint("DOT has no such limit"));
        }
        Ok(Picture { nodes, centres, child_spans, width: width.max(1), levels })
    }
}

/// The symbol of a node, followed by its text if it is a token whose text says more.
fn node_label(narrator: Narrator, node: TreeNode) -> String {
    let Narrator { timeline, names, .. } = narrator;
    let token_label = |position: Position| {
        let tape = timeline.tape();
        let kind = names.terminal(tape.terminal(position));
        let text = names.excerpt(tape.text(position), 30);
        let is_bare = text == kind || text.is_empty() || tape.origin(position) == Origin::Inserted;
        if is_bare { kind.into_owned() } else { format!("{kind} {text}") }
    };
    match node {
        TreeNode::Deleted(position) | TreeNode::Skipped(position) => token_label(position),
        TreeNode::Predicted { symbol, .. } => names.symbol(symbol).into_owned(),
        TreeNode::Entry(entry) => match timeline.token_of(entry) {
            Some(position) => token_label(position),
            None => names.symbols(timeline.symbol(entry).as_slice()),
        },
    }
}

/// A tree that is laid out for LaTeX. Lengths are in letter widths.
pub struct Picture<'a> {
    nodes: &'a [LabelledNode],
    centres: Vec<f64>,
    /// The centres of each node's first and last child.
    child_spans: Vec<Option<(f64, f64)>>,
    width: usize,
    levels: usize,
}

impl Picture<'_> {
    pub fn latex(&self, out: &mut dyn Write, standalone: bool) -> io::Result<()> {
        latex::document(out, standalone, |out| {
            let (width, height) = (self.width, LEVEL_HEIGHT * self.levels);
            // A page holds about 95 letters by 130.
            let scale = (95.0 / width as f64).min(130.0 / height as f64).min(1.0);
            writeln!(
                out,
                r"\begin{{center}}\setlength{{\unitlength}}{{5.25pt}}\scalebox{{{scale:.3}}}{{%"
            )?;
            writeln!(out, r"\begin{{picture}}({width},{height})")?;
            for ((node, &x), child_span) in
                self.nodes.iter().zip(&self.centres).zip(&self.child_spans)
            {
                let y = (height - LEVEL_HEIGHT * node.depth) as f64 - 2.5;
                write!(
                    out,
                    r"\put({x:.2},{y}){{\makebox(0,0){{\strut{}}}}}",
                    latex::text(&node.label)
                )?;
                // An edge is a stub up from the child, a stub down from the parent, and a bar.
                if node.parent.is_some() {
                    write!(out, r"\put({x:.2},{}){{\line(0,1){{1.25}}}}", y + 1.25)?;
                }
                if let Some((first, last)) =
                    child_span.map(|(first, last)| (first.min(x), last.max(x)))
                {
                    write!(out, r"\put({x:.2},{}){{\line(0,1){{1.25}}}}", y - 2.5)?;
                    write!(
                        out,
                        r"\put({first:.2},{}){{\line(1,0){{{:.2}}}}}",
                        y - 2.5,
                        last - first
                    )?;
                }
                writeln!(out)?;
            }
            writeln!(out, r"\end{{picture}}}}\end{{center}}")
        })
    }
}
