//! The parse tree as DOT and as a LaTeX picture.

use std::io::{self, Write};

use super::{dot, latex};
use crate::engine::{Origin, Position, TreeNode};
use crate::grammar::{Symbol, TerminalId};
use crate::report::{Narrator, NodeMark};
use crate::text::Diagnostic;
use crate::text::display::thousands;

/// TeX has no length over 16,383 points, which is so many letters or levels.
const MOST_LETTERS: usize = 3_000;
const MOST_LEVELS: usize = 500;
/// The height of a level, in letter widths.
const LEVEL: usize = 5;

struct Node {
    label: String,
    parent: Option<usize>,
    depth: usize,
    is_leaf: bool,
}

/// Each node comes before its children, and those in order. A parse that stops leaves several roots.
pub struct Tree(Vec<Node>);

impl Tree {
    pub fn new(narrator: Narrator, moment: usize) -> Self {
        let (timeline, names) = (narrator.timeline, narrator.names);
        let token = |at: Position| {
            let tape = timeline.tape();
            let (kind, text) =
                (names.terminal(tape.terminal(at)), names.excerpt(tape.text(at), 30));
            let is_bare = text == kind || text.is_empty() || tape.origin(at) == Origin::Inserted;
            if is_bare { kind.into_owned() } else { format!("{kind} {text}") }
        };
        let (mut nodes, mut open) = (Vec::new(), Vec::new());
        // Bison shifts the end of input, which is no part of the sentence.
        let is_end = |node: &TreeNode| matches!(*node, TreeNode::Entry(it) if timeline.symbol(it) == Some(Symbol::Terminal(TerminalId::END)));
        open.extend(timeline.roots(moment).filter(|it| !is_end(it)).map(|root| (root, None, 0)));
        while let Some((node, parent, depth)) = open.pop() {
            let (index, count) = (nodes.len(), open.len());
            let (label, is_leaf) = match node {
                TreeNode::Deleted(at) | TreeNode::Skipped(at) => (token(at), true),
                TreeNode::Predicted { symbol, .. } => (names.symbol(symbol).into_owned(), true),
                TreeNode::Entry(entry) => {
                    timeline.token_of(entry).map(|at| (token(at), true)).unwrap_or_else(|| {
                        let children = timeline.children(entry, moment);
                        open.extend(children.map(|child| (child, Some(index), depth + 1)));
                        let name = timeline.symbol(entry).map(|it| names.symbol(it));
                        (name.unwrap_or_default().into_owned(), false)
                    })
                }
            };
            let label = NodeMark::of(timeline, node).on(&label);
            nodes.push(Node { label, parent, depth, is_leaf });
            if !is_leaf && open.len() == count {
                let label = names.glyphs.epsilon.to_owned();
                nodes.push(Node { label, parent: Some(index), depth: depth + 1, is_leaf: true });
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
            node.parent.iter().try_for_each(|parent| writeln!(out, "  {parent} -> {index};"))?;
        }
        writeln!(out, "}}")
    }

    /// Lays the tree out, unless it is too large for TeX.
    pub fn picture(&self) -> Result<Picture<'_>, Diagnostic> {
        let nodes = &self.0;
        let (mut widths, mut below) = (vec![0; nodes.len()], vec![0; nodes.len()]);
        for (index, node) in nodes.iter().enumerate().rev() {
            widths[index] = below[index].max(latex::letters(&node.label) + 2);
            node.parent.iter().for_each(|&parent| below[parent] += widths[index]);
        }
        // Where the next child of each node starts, and the next root.
        let (mut next, mut width, mut centres) = (vec![0; nodes.len()], 0, Vec::new());
        for (index, node) in nodes.iter().enumerate() {
            let free = node.parent.map_or(&mut width, |parent| &mut next[parent]);
            let start = std::mem::replace(free, *free + widths[index]);
            next[index] = start + (widths[index] - below[index]) / 2;
            centres.push(start as f64 + widths[index] as f64 / 2.0);
        }
        let mut spans: Vec<Option<(f64, f64)>> = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            // A node stands midway over its children, if its name leaves room for that.
            let slack = (widths[index] - latex::letters(&node.label) - 2) as f64 / 2.0;
            if let Some((first, last)) = spans[index] {
                centres[index] = f64::midpoint(first, last)
                    .clamp(centres[index] - slack, centres[index] + slack);
            }
            if let Some(parent) = node.parent {
                spans[parent] =
                    Some((centres[index], spans[parent].map_or(centres[index], |it| it.1)));
            }
        }
        let levels = nodes.iter().map(|node| node.depth + 1).max().unwrap_or(1);
        if width > MOST_LETTERS || levels > MOST_LEVELS {
            let message = format!(
                "the tree is past LaTeX's limit of {} letters across or {MOST_LEVELS} levels",
                thousands(MOST_LETTERS)
            );
            return Err(Diagnostic::error(message).hint("DOT has no such limit"));
        }
        Ok(Picture { nodes, centres, spans, width: width.max(1), levels })
    }
}

/// Lengths are in letter widths.
pub struct Picture<'a> {
    nodes: &'a [Node],
    centres: Vec<f64>,
    /// The centres of each node's first and last child.
    spans: Vec<Option<(f64, f64)>>,
    width: usize,
    levels: usize,
}

impl Picture<'_> {
    pub fn latex(&self, out: &mut dyn Write, standalone: bool) -> io::Result<()> {
        latex::document(out, standalone, |out| {
            let (width, height) = (self.width, LEVEL * self.levels);
            // A page holds about 95 letters by 130.
            let scale = (95.0 / width as f64).min(130.0 / height as f64).min(1.0);
            writeln!(
                out,
                r"\begin{{center}}\setlength{{\unitlength}}{{5.25pt}}\scalebox{{{scale:.3}}}{{%"
            )?;
            writeln!(out, r"\begin{{picture}}({width},{height})")?;
            for ((node, &x), span) in self.nodes.iter().zip(&self.centres).zip(&self.spans) {
                let y = (height - LEVEL * node.depth) as f64 - 2.5;
                write!(
                    out,
                    r"\put({x:.2},{y}){{\makebox(0,0){{\strut{}}}}}",
                    latex::text(&node.label)
                )?;
                if node.parent.is_some() {
                    write!(out, r"\put({x:.2},{}){{\line(0,1){{1.25}}}}", y + 1.25)?;
                }
                if let Some((first, last)) = span.map(|(first, last)| (first.min(x), last.max(x))) {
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
