//! The tree of an example as an outline. Leaves that are neighbours share a line, and so does a node
//! with all that hangs from it in a single line of descent:
//!
//! ```text
//! S
//! ├ if E then
//! └ S → if E then S • else S
//! ```

use super::builder::{AnswerBuilder, COLUMNS};
use crate::explain::conflict::Tree;
use crate::report::Names;
use crate::text::display::width;

const MAX_LINES: usize = 40;
/// Of a longer chain of single children, only the ends are named.
const MAX_CHAIN: usize = 4;
/// A subtree that is indented so far as to leave fewer is not opened.
const MIN_COLUMNS: usize = 30;
const MAX_LEAVES: usize = 60;

#[derive(Clone)]
enum Row {
    Leaves(String),
    Subtree(usize),
}

pub fn write(builder: &mut AnswerBuilder, tree: &Tree) {
    let (names, glyphs) = (builder.names, builder.names.glyphs);
    // Each row with what is drawn before it, and before the lines under it.
    let mut pending = vec![(Row::Subtree(tree.focus), String::new(), String::new())];
    for _ in 0..MAX_LINES {
        let Some((row, branch, trunk)) = pending.pop() else { return };
        let (text, children) = match row {
            Row::Leaves(text) => (text, Vec::new()),
            Row::Subtree(node) => {
                subtree(names, tree, node, COLUMNS.saturating_sub(width(&branch)))
            }
        };
        let stem = if children.is_empty() { " " } else { glyphs.vertical };
        builder.hanging_line(&branch, &format!("{trunk}{stem} "), &text);
        for (from_last, row) in children.into_iter().rev().enumerate() {
            let (joint, stem) = match from_last {
                0 => (glyphs.joints[2][0], " "),
                _ => (glyphs.joints[1][0], glyphs.vertical),
            };
            let joint = format!("{trunk}{joint}{} ", glyphs.horizontal);
            pending.push((row, joint, format!("{trunk}{stem}  ")));
        }
    }
    if !pending.is_empty() {
        builder.line("", glyphs.ellipsis);
    }
}

/// The line of a node, and the rows under it.
fn subtree(names: Names, tree: &Tree, mut node: usize, columns: usize) -> (String, Vec<Row>) {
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
    while let [only] = tree.nodes[node].children[..]
        && tree.nodes[only].rule.is_some()
        && node != tree.marked
    {
        node = only;
        chain.push(names.symbol(tree.nodes[node].symbol).into_owned());
    }
    let arrow = format!(" {} ", names.glyphs.arrow);
    let mut line = chain.join(&arrow);
    if chain.len() > MAX_CHAIN || chain.len() > 2 && width(&line) > columns {
        line = [&chain[0], names.glyphs.ellipsis, &chain[chain.len() - 1]].join(&arrow);
    }
    match &rows(names, tree, node)[..] {
        [Row::Leaves(leaves)] if width(&line) + width(&arrow) + width(leaves) <= columns => {
            (line + &arrow + leaves, Vec::new())
        }
        rows => (line, rows.to_vec()),
    }
}

/// The children of a node. The dot comes last in the node that is reduced, or before the token that
/// is shifted.
fn rows(names: Names, tree: &Tree, node: usize) -> Vec<Row> {
    let (children, glyphs) = (&tree.nodes[node].children, names.glyphs);
    let mut rows = Vec::new();
    for run in children.chunk_by(|&a, &b| tree.nodes[a].rule.or(tree.nodes[b].rule).is_none()) {
        if tree.nodes[run[0]].rule.is_some() {
            rows.push(Row::Subtree(run[0]));
            continue;
        }
        let mut words = Vec::new();
        for &leaf in run {
            words.extend((leaf == tree.marked).then(|| glyphs.dot.into()));
            words.push(names.symbol(tree.nodes[leaf].symbol));
        }
        if words.len() > MAX_LEAVES {
            words.splice(MAX_LEAVES / 2..words.len() - MAX_LEAVES / 2, [glyphs.ellipsis.into()]);
        }
        rows.push(Row::Leaves(words.join(" ")));
    }
    if children.is_empty() {
        rows.push(Row::Leaves(glyphs.epsilon.to_owned()));
    }
    match rows.last_mut() {
        _ if node != tree.marked => {}
        Some(Row::Leaves(leaves)) => *leaves += &format!(" {}", glyphs.dot),
        _ => rows.push(Row::Leaves(glyphs.dot.to_owned())),
    }
    rows
}
