//! Draws the tree of a conflict's example as a compact outline.
//!
//! Neighbouring leaves share a line. A node also shares its line with its only child, or with its
//! leaves if it has nothing else. The dot marks the conflict. For `n + n • + n`, shifting gives:
//!
//! ```text
//! E
//! ├─ E +
//! └─ E → E • + E
//! ```

use super::builder::{AnswerBuilder, COLUMNS};
use crate::explain::conflict::ExampleTree;
use crate::report::Names;
use crate::text::display::width;

/// The most rows drawn of one tree.
const MAX_ROWS: usize = 40;
/// A chain of single children that is longer than this shows only its two ends.
const MAX_CHAIN: usize = 4;
/// A subtree is not opened if its indentation leaves fewer columns than this.
const MIN_COLUMNS: usize = 30;
/// A run of more leaves than this has its middle left out.
const MAX_LEAVES: usize = 60;

#[derive(Clone)]
enum OutlineRow {
    Leaves(String),
    /// A subtree, by the index of its root.
    Subtree(usize),
}

/// A row that is still to be drawn.
struct PendingRow {
    row: OutlineRow,
    /// The lines drawn to the left of the row itself.
    prefix: String,
    /// The lines drawn to the left of the rows under it.
    indent: String,
}

/// Draws `tree` from its focus down.
pub fn write(builder: &mut AnswerBuilder, tree: &ExampleTree) {
    let names = builder.names;
    let glyphs = builder.names.glyphs;
    let row = OutlineRow::Subtree(tree.focus);
    let mut pending = vec![PendingRow { row, prefix: String::new(), indent: String::new() }];
    for _ in 0..MAX_ROWS {
        let Some(PendingRow { row, prefix, indent }) = pending.pop() else { return };
        let (text, children) = match row {
            OutlineRow::Leaves(text) => (text, Vec::new()),
            OutlineRow::Subtree(node) => {
                subtree(names, tree, node, COLUMNS.saturating_sub(width(&prefix)))
            }
        };
        let stem = if children.is_empty() { " " } else { glyphs.vertical };
        builder.hanging_line(&prefix, &format!("{indent}{stem} "), &text);
        // The children are pushed last first, so that the first is drawn next.
        for (from_last, row) in children.into_iter().rev().enumerate() {
            let (joint, stem) = match from_last {
                0 => (glyphs.joints[2][0], " "),
                _ => (glyphs.joints[1][0], glyphs.vertical),
            };
            let prefix = format!("{indent}{joint}{} ", glyphs.horizontal);
            pending.push(PendingRow { row, prefix, indent: format!("{indent}{stem}  ") });
        }
    }
    if !pending.is_empty() {
        builder.line("", glyphs.ellipsis);
    }
}

/// The line of `node`, which should fit in `columns`, and the rows under it.
fn subtree(
    names: Names,
    tree: &ExampleTree,
    mut node: usize,
    columns: usize,
) -> (String, Vec<OutlineRow>) {
    let mut chain = vec![names.symbol(tree.nodes[node].symbol).into_owned()];
    if tree.nodes[node].rule.is_none() {
        return (chain.concat(), Vec::new());
    }
    if columns < MIN_COLUMNS {
        return (
            format!("{} {} {}", chain[0], names.glyphs.arrow, names.glyphs.ellipsis),
            Vec::new(),
        );
    }
    // Follow single children, but not past the node that has the dot.
    while let [only] = tree.nodes[node].children[..]
        && tree.nodes[only].rule.is_some()
        && node != tree.marked
    {
        node = only;
        chain.push(names.symbol(tree.nodes[node].symbol).into_owned());
    }
    let arrow = format!(" {} ", names.glyphs.arrow);
    let mut line = chain.join(&arrow);
    if chain.len() > MAX_CHAIN || (chain.len() > 2 && width(&line) > columns) {
        line = [&chain[0], names.glyphs.ellipsis, &chain[chain.len() - 1]].join(&arrow);
    }
    match &child_rows(names, tree, node)[..] {
        [OutlineRow::Leaves(leaves)] if width(&line) + width(&arrow) + width(leaves) <= columns => {
            (line + &arrow + leaves, Vec::new())
        }
        rows => (line, rows.to_vec()),
    }
}

/// The rows for the children of `node`. The dot comes last in the node that is reduced, or before
/// the token that is shifted.
fn child_rows(names: Names, tree: &ExampleTree, node: usize) -> Vec<OutlineRow> {
    let glyphs = names.glyphs;
    let children = &tree.nodes[node].children;
    let is_leaf = |child: usize| tree.nodes[child].rule.is_none();
    let mut rows = Vec::new();
    for run in children.chunk_by(|&a, &b| is_leaf(a) && is_leaf(b)) {
        if !is_leaf(run[0]) {
            rows.push(OutlineRow::Subtree(run[0]));
            continue;
        }
        let mut words = Vec::new();
        for &leaf in run {
            if leaf == tree.marked {
                words.push(glyphs.dot.into());
            }
            words.push(names.symbol(tree.nodes[leaf].symbol));
        }
        if words.len() > MAX_LEAVES {
            words.splice(MAX_LEAVES / 2..words.len() - MAX_LEAVES / 2, [glyphs.ellipsis.into()]);
        }
        rows.push(OutlineRow::Leaves(words.join(" ")));
    }
    if children.is_empty() {
        rows.push(OutlineRow::Leaves(glyphs.epsilon.to_owned()));
    }
    if node == tree.marked {
        match rows.last_mut() {
            Some(OutlineRow::Leaves(leaves)) => *leaves += &format!(" {}", glyphs.dot),
            _ => rows.push(OutlineRow::Leaves(glyphs.dot.to_owned())),
        }
    }
    rows
}
