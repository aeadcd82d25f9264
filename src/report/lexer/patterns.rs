//! Patterns with their markers: as in a `.scan` file, or else as regular expressions.
//!
//! A rule is written out once, with the offset of each leaf. A state's items are then that text with
//! a marker at some of those offsets.

use rustc_hash::FxHashMap;

use super::classes::CharFormat;
use crate::lexer::{Forest, Marker, NodeId, PatternKind};
use crate::text::display::{head, tail};

/// How many bytes are shown on each side of a marker, and how many markers of a rule.
const CONTEXT: usize = 60;
const MOST_MARKERS: usize = 40;

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Choice,
    Sequence,
    Operand,
}

pub struct Patterns {
    char_format: CharFormat,
    in_classes: bool,
    texts: Vec<String>,
    offsets: FxHashMap<NodeId, usize>,
}

impl Patterns {
    pub fn new(forest: &Forest, char_format: CharFormat, in_classes: bool) -> Self {
        let special = if char_format.glyphs.is_ascii { r"\|()[]*+?.@" } else { r"\|()[]*+?." };
        let sets: Vec<String> =
            forest.sets.iter().map(|set| char_format.set(set, special)).collect();
        let mut patterns =
            Self { char_format, in_classes, texts: Vec::new(), offsets: FxHashMap::default() };
        for &root in &forest.roots {
            let mut text = String::new();
            patterns.write(forest, &sets, root, Level::Choice, &mut text);
            patterns.texts.push(text);
        }
        patterns
    }

    pub fn marker(&self) -> &'static str {
        // The ASCII dot of the parser's items is a sign of both notations.
        if self.char_format.glyphs.is_ascii { "@" } else { self.char_format.glyphs.dot }
    }

    fn leaf(&self, forest: &Forest, node: NodeId, set: usize, spelt: &str) -> String {
        let sign = if forest.is_dropped(node) { "-" } else { "" };
        match (forest.class_name(node), &forest.sets[set][..]) {
            (Some(name), _) if name.chars().count() > 1 => format!("{sign}{name}"),
            (Some(name), set) if name.chars().all(char::is_alphanumeric) && !set.is_empty() => {
                format!("{sign}{name}")
            }
            (_, &[(c, last)]) if self.in_classes && c == last => {
                let escape = if "$%-.()|;#@ ".contains(c) { "#" } else { "" };
                format!("{sign}{escape}{}", self.char_format.character(c, ""))
            }
            _ => spelt.to_owned(),
        }
    }

    /// The depth of the recursion is bounded by that of patterns.
    fn write(
        &mut self,
        forest: &Forest,
        sets: &[String],
        node: NodeId,
        least: Level,
        text: &mut String,
    ) {
        let children: Vec<NodeId> = forest.children(node).collect();
        let (level, separator) = match (forest.kind(node), &children[..]) {
            (PatternKind::Set(set), _) => {
                self.offsets.insert(node, text.len());
                return *text += &self.leaf(forest, node, set as usize, &sets[set as usize]);
            }
            (PatternKind::Dot, _) => return *text += ".",
            (PatternKind::Repeat { optional, many, lazy }, &[inner]) if optional || many => {
                let (prefix, suffix) = match (optional, many, self.in_classes) {
                    (true, true, true) => ("$", ""),
                    (false, true, true) => ("%", ""),
                    (true, true, false) => ("", "*"),
                    (false, true, false) => ("", "+"),
                    (_, false, _) => ("", "?"),
                };
                *text += prefix;
                self.write(forest, sets, inner, Level::Operand, text);
                return text.extend([suffix, if lazy { "?" } else { "" }]);
            }
            (_, &[only]) => return self.write(forest, sets, only, least, text),
            (PatternKind::Choice, _) => (Level::Choice, if self.in_classes { " | " } else { "|" }),
            _ => (Level::Sequence, if self.in_classes { " " } else { "" }),
        };
        let (open, close) = if level < least { ("(", ")") } else { ("", "") };
        *text += open;
        for (index, &child) in children.iter().enumerate() {
            *text += if index > 0 { separator } else { "" };
            self.write(forest, sets, child, level, text);
        }
        *text += close;
    }

    pub fn plain(&self, rule: usize) -> &str {
        &self.texts[rule]
    }

    /// A rule's pattern with `markers`, which are all its own. What is far from them is left out.
    pub fn marked(&self, rule: usize, markers: &[Marker]) -> String {
        let (text, ellipsis) = (&self.texts[rule], self.char_format.glyphs.ellipsis);
        let offset = |marker: &Marker| match marker {
            Marker::Before(leaf) => self.offsets[leaf],
            Marker::After(_) => text.len(),
        };
        let mut offsets: Vec<usize> = markers.iter().map(offset).collect();
        offsets.sort_unstable();
        let (mut marked, mut from) = (String::new(), 0);
        for (index, &offset) in offsets.iter().take(MOST_MARKERS).enumerate() {
            match &text[from..offset] {
                gap if gap.len() <= 2 * CONTEXT => marked += gap,
                gap if index == 0 => marked.extend([ellipsis, tail(gap, CONTEXT)]),
                gap => marked.extend([head(gap, CONTEXT), ellipsis, tail(gap, CONTEXT)]),
            }
            marked += if self.in_classes && offset == text.len() { " " } else { "" };
            marked += self.marker();
            from = offset;
        }
        match &text[from..] {
            _ if offsets.len() > MOST_MARKERS => marked + ellipsis,
            rest if rest.len() > 2 * CONTEXT => marked + head(rest, CONTEXT) + ellipsis,
            rest => marked + rest,
        }
    }
}
