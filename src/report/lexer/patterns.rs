//! Writes patterns with their markers: as in a `.scan` file, or else as regular expressions.
//!
//! A rule is written out once, and the offset of each leaf is noted. The items of a state are then
//! that text with a marker at some of those offsets:
//!
//! ```text
//! the rule            [0-9]+[xy]      its leaves are at offsets 0 and 6
//! after one digit     •[0-9]+•[xy]
//! ```

use rustc_hash::FxHashMap;

use super::classes::CharFormat;
use crate::lexer::{Marker, PatternForest, PatternKind, PatternNodeId};
use crate::text::display::{head, tail};

/// The bytes kept on each side of a marker, where a long stretch of a pattern is cut.
const CONTEXT_BYTES: usize = 60;
/// The most markers shown in one rule.
const MAX_MARKERS: usize = 40;

/// How tightly an expression binds, from the loosest. A looser operand needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Operand,
}

/// The pattern of each rule of a lexer, as text.
pub struct Patterns {
    char_format: CharFormat,
    /// Whether patterns are written as in a `.scan` file, with the names of classes.
    is_scan_notation: bool,
    texts: Vec<String>,
    /// The offset of each leaf in the text of its rule.
    offsets: FxHashMap<PatternNodeId, usize>,
}

impl Patterns {
    pub fn new(forest: &PatternForest, char_format: CharFormat, is_scan_notation: bool) -> Self {
        let special = if char_format.glyphs.is_ascii { r"\|()[]*+?.@" } else { r"\|()[]*+?." };
        let set_texts: Vec<String> =
            forest.sets.iter().map(|set| char_format.set(set, special)).collect();
        let mut patterns = Self {
            char_format,
            is_scan_notation,
            texts: Vec::new(),
            offsets: FxHashMap::default(),
        };
        for &root in &forest.roots {
            let mut text = String::new();
            patterns.write(forest, &set_texts, root, Binding::Choice, &mut text);
            patterns.texts.push(text);
        }
        patterns
    }

    /// The sign for a marker.
    pub fn marker(&self) -> &'static str {
        // The ASCII dot of the parser's items cannot serve, since both notations give it a meaning.
        if self.char_format.glyphs.is_ascii { "@" } else { self.char_format.glyphs.dot }
    }

    /// Writes a leaf: by the name of its class, as a character of a `.scan` file, or else
    /// `as_regex`.
    fn leaf(
        &self,
        forest: &PatternForest,
        node: PatternNodeId,
        set: usize,
        as_regex: &str,
    ) -> String {
        let sign = if forest.is_dropped(node) { "-" } else { "" };
        match (forest.class_name(node), &forest.sets[set][..]) {
            (Some(name), _) if name.chars().count() > 1 => format!("{sign}{name}"),
            (Some(name), set) if name.chars().all(char::is_alphanumeric) && !set.is_empty() => {
                format!("{sign}{name}")
            }
            (_, &[(c, last)]) if self.is_scan_notation && c == last => {
                let escape = if "$%-.()|;#@ ".contains(c) { "#" } else { "" };
                format!("{sign}{escape}{}", self.char_format.character(c, ""))
            }
            _ => as_regex.to_owned(),
        }
    }

    /// Appends the pattern under `node` to `text`, in parentheses if it binds less tightly than
    /// `required`. The recursion is bounded by the nesting limit of patterns.
    fn write(
        &mut self,
        forest: &PatternForest,
        set_texts: &[String],
        node: PatternNodeId,
        required: Binding,
        text: &mut String,
    ) {
        let children: Vec<PatternNodeId> = forest.children(node).collect();
        let (binding, separator) = match (forest.kind(node), &children[..]) {
            (PatternKind::Set(set), _) => {
                self.offsets.insert(node, text.len());
                *text += &self.leaf(forest, node, set as usize, &set_texts[set as usize]);
                return;
            }
            (PatternKind::PriorityDot, _) => return text.push('.'),
            (PatternKind::Repeat { optional, repeats: many, lazy }, &[inner])
                if optional || many =>
            {
                let (prefix, suffix) = match (optional, many, self.is_scan_notation) {
                    (true, true, true) => ("$", ""),
                    (false, true, true) => ("%", ""),
                    (true, true, false) => ("", "*"),
                    (false, true, false) => ("", "+"),
                    (_, false, _) => ("", "?"),
                };
                *text += prefix;
                self.write(forest, set_texts, inner, Binding::Operand, text);
                *text += suffix;
                if lazy {
                    text.push('?');
                }
                return;
            }
            (_, &[only]) => return self.write(forest, set_texts, only, required, text),
            (PatternKind::Choice, _) => {
                (Binding::Choice, if self.is_scan_notation { " | " } else { "|" })
            }
            _ => (Binding::Sequence, if self.is_scan_notation { " " } else { "" }),
        };
        let (open, close) = if binding < required { ("(", ")") } else { ("", "") };
        *text += open;
        for (index, &child) in children.iter().enumerate() {
            if index > 0 {
                *text += separator;
            }
            self.write(forest, set_texts, child, binding, text);
        }
        *text += close;
    }

    /// The pattern of a rule, without markers.
    pub fn plain(&self, rule: usize) -> &str {
        &self.texts[rule]
    }

    /// The pattern of a rule with `markers`, which must all belong to it. Text that is far from
    /// every marker is left out.
    pub fn marked(&self, rule: usize, markers: &[Marker]) -> String {
        let text = &self.texts[rule];
        let ellipsis = self.char_format.glyphs.ellipsis;
        let offset = |marker: &Marker| match marker {
            Marker::Before(leaf) => self.offsets[leaf],
            Marker::After(_) => text.len(),
        };
        let mut offsets: Vec<usize> = markers.iter().map(offset).collect();
        offsets.sort_unstable();
        let mut marked = String::new();
        let mut from = 0;
        for (index, &offset) in offsets.iter().take(MAX_MARKERS).enumerate() {
            match &text[from..offset] {
                gap if gap.len() <= 2 * CONTEXT_BYTES => marked += gap,
                gap if index == 0 => marked.extend([ellipsis, tail(gap, CONTEXT_BYTES)]),
                gap => {
                    marked.extend([head(gap, CONTEXT_BYTES), ellipsis, tail(gap, CONTEXT_BYTES)])
                }
            }
            if self.is_scan_notation && offset == text.len() {
                marked.push(' ');
            }
            marked += self.marker();
            from = offset;
        }
        match &text[from..] {
            _ if offsets.len() > MAX_MARKERS => marked + ellipsis,
            rest if rest.len() > 2 * CONTEXT_BYTES => marked + head(rest, CONTEXT_BYTES) + ellipsis,
            rest => marked + rest,
        }
    }
}
