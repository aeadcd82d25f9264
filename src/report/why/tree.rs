//! The tree of an example as an outline. Leaves that are neighbours share a line, and so does a node
//! with all that hangs from it in a single line of descent:
//!
//! ```text
//! S
//! ├ if E then
//! └ S → if E then S • else S
//! ```

use super::page::Page;
use crate::explain::conflict::Tree;
use crate::report::Names;

const MAX_LINES: usize = 40;
/// Of a longer chain of single children, only the ends are named.
const MAX_CHAIN: usize = 4;
const MAX_LEAVES: usize = 60;

enum Row {
    Leaves(String),
    Subtree(usize),
}

pub fn write(page: &mut Page, tree: &Tree) {
    let (names, glyphs) = (page.names, page.names.glyphs);
    // Each row with what is drawn before it, and before the lines under it.
    let mut pending = vec![(Row::Subtree(tree.focus), String::new(), String::new())];
    for _ in 0..MAX_LINES {
        let Some((row, branch, trunk)) = pending.pop() else { return };
        let (text, children) = match row {
            Row::Leaves(text) => (text, Vec::new()),
            Row::Subtree(node) => subtree(names, tree, node),
        };
        let stem = if children.is_empty() { " " } else { glyphs.vertical };
        page.hang(&branch, &format!("{trunk}{stem} "), &text);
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
        page.line("", glyphs.ellipsis);
    }
}

/// The line of a node, and the rows under it.
fn subtree(names: Names, tree: &Tree, mut node: usize) -> (String, Vec<Row>) {
    let mut chain = vec![names.symbol(tree.nodes[node].symbol).into_owned()];
    if tree.nodes[node].rule.is_none() {
        return (chain.concat(), Vec::new());
    }
    while let [only] = tree.nodes[node].children[..]
        && tree.nodes[only].rule.is_some()
        && node != tree.marked
    {
        node = only;
        chain.push(names.symbol(tree.nodes[node].symbol).into_owned());
    }
    if chain.len() > MAX_CHAIN {
        chain.splice(2..chain.len() - 1, [names.glyphs.ellipsis.to_owned()]);
    }
    let mut rows = rows(names, tree, node);
    if let [Row::Leaves(leaves)] = &mut rows[..] {
        chain.push(std::mem::take(leaves));
        rows.clear();
    }
    (chain.join(&format!(" {} ", names.glyphs.arrow)), rows)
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
