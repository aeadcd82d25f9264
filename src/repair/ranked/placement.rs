//! Fitting the tokens of an edit into the white space that is already there.
//!
//! A token that was lost often leaves its spaces behind, and one that was typed by mistake splits a
//! gap in two. So an edit is scored in its likeliest layout, which also decides where `--fix`
//! writes an inserted token. These are the layouts for inserting `+` into `a  b`, which has two
//! spaces:
//!
//! ```text
//! a+  b     a  +b      at either end of the gap, touching that token
//! a +  b    a  + b     at either end of the gap, with a new space
//! a + b                inside the gap: the only one that leaves no surplus space
//! ```
//!
//! A layout's cost is the surprisal of its gaps under the usage model, plus the penalties below.

use smallvec::{SmallVec, smallvec};

use super::Ranker;
use super::edit::{Added, Edit, EditKind};
use super::layout::{Gap, Spacing};
use super::roles::Shape;
use super::usage::{Ngram, Word};

/// A gap with more bytes than this holds a long comment, and only its two ends are tried.
const MAX_SEARCHED_GAP: usize = 400;
/// The most places that are tried inside one gap.
const MAX_INNER_SPLITS: usize = 6;

// The penalties are surprisals. The last three decide where a file is too short to show its style.
/// The penalty for assuming that a space was lost together with the token.
const NEW_SPACE_PENALTY: f32 = 0.7;
/// The penalty for assuming that a whole line was lost together with the token.
const NEW_LINE_PENALTY: f32 = 0.7;
/// The penalty for a space just inside a bracket.
const SPACE_IN_BRACKET_PENALTY: f32 = 1.0;
/// The penalty for closing an indented block at the end of its last line.
const TRAILING_CLOSER_PENALTY: f32 = 1.5;
/// The penalty for starting a line with a `;`, a comma or an operator.
const LEADING_PUNCTUATION_PENALTY: f32 = 1.5;

/// Where in the source text an inserted token is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct InsertionPoint {
    /// The offset in bytes.
    pub offset: u32,
    pub padding: Padding,
}

/// The white space that is written together with an inserted token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Padding {
    #[default]
    None,
    /// A space on each side that would otherwise touch a token.
    Space,
    /// A line of the token's own, with this indentation.
    Line(u16),
}

/// One layout of an edit.
#[derive(Clone, Debug)]
pub struct Placement {
    /// The tokens that the edit adds, and then the one that follows, each with the gap before it.
    pub words: SmallVec<[Word; 3]>,
    /// Where the token is written, if the edit is an insertion.
    pub point: InsertionPoint,
}

impl Placement {
    /// A layout for an edit that is not an insertion.
    fn in_place(words: SmallVec<[Word; 3]>) -> Self {
        Self { words, point: InsertionPoint::default() }
    }
}

/// A gap of the input into which a token is to be inserted.
struct TargetGap<'a> {
    text: &'a str,
    /// The offset of `text` in the input.
    start: u32,
    /// The summary of `text`.
    gap: Gap,
    /// The indentation of the line on which the gap starts.
    line_indent: u16,
    /// Whether the gap comes before the first token.
    is_first: bool,
    /// Whether the gap comes after the last token, before `$`.
    is_last: bool,
}

/// One way in which an inserted token divides a gap in two.
struct GapSplit {
    before: Gap,
    after: Gap,
    point: InsertionPoint,
}

type GapSplits = SmallVec<[GapSplit; 8]>;

impl Ranker<'_> {
    /// The likeliest layout of `edit`.
    ///
    /// `previous` is the word before the edit, and `current` is the word at which it is made. If
    /// the edit adds a token that continues an open construct, `construct_indent` is the
    /// indentation that the token would have on a line of its own.
    pub(super) fn place(
        &self,
        edit: &Edit,
        previous: Word,
        current: Word,
        construct_indent: Option<u16>,
    ) -> Placement {
        let layouts = match (edit.kind, &edit.added[..]) {
            (EditKind::Insert, [added]) => {
                let gap = self.target_gap(edit.at, previous, current);
                self.insertion_layouts(added, &gap, current, construct_indent)
            }
            (_, []) => deletion_layouts(previous, current, self.words()[edit.end()]),
            _ => return self.replacement_layout(edit, current),
        };
        let with_cost =
            |layout| (self.layout_cost(edit, &layout, previous, construct_indent), layout);
        let cheapest = layouts.into_iter().map(with_cost).min_by(|(a, _), (b, _)| a.total_cmp(b));
        let (_, layout) = cheapest.expect("every insertion and deletion has a layout");
        layout
    }

    /// The only layout of an edit that both removes and adds tokens. The first token added takes
    /// over the gap of the first removed, which is `current`.
    fn replacement_layout(&self, edit: &Edit, current: Word) -> Placement {
        let second_gap = match edit.kind {
            EditKind::Swap => self.words()[edit.at + 1].gap,
            _ => Gap::new(Spacing::Space, current.gap.indent),
        };
        let with_gaps = edit.added.iter().zip([current.gap, second_gap]);
        let added = with_gaps.map(|(added, gap)| self.added_word(added, gap));
        Placement::in_place(added.chain([self.words()[edit.end()]]).collect())
    }

    /// The layouts of inserting `added` into `target`, which is the gap before `next`.
    fn insertion_layouts(
        &self,
        added: &Added,
        target: &TargetGap,
        next: Word,
        construct_indent: Option<u16>,
    ) -> SmallVec<[Placement; 2]> {
        let mut splits = target.splits_at_ends();
        if target.text.len() <= MAX_SEARCHED_GAP {
            target.push_inner_splits(construct_indent, self.usage.indent_step, &mut splits);

            // A keyword may get a new line, and so may a bracket that closes an indented block.
            let role = self.role(added.terminal(self.tokens));
            let closes_block = construct_indent.is_some_and(|indent| indent < target.line_indent);
            if role.shape == Shape::Keyword || role.bracket.is_some() && closes_block {
                splits.extend(target.split_with_new_line(construct_indent));
            }
        }
        let layout = |GapSplit { before, after, point }| Placement {
            words: smallvec![self.added_word(added, before), Word { gap: after, ..next }],
            point,
        };
        splits.into_iter().map(layout).collect()
    }

    /// The gap between `previous` and `next`, where `next` is the token with the index `at`.
    fn target_gap(&self, at: usize, previous: Word, next: Word) -> TargetGap<'_> {
        let is_first = at == 0;
        let is_last = at + 1 == self.tokens.len();
        let start = if is_first { 0 } else { self.tokens[at - 1].span.end };
        let end =
            if is_last { self.text.len() as u32 } else { self.tokens[at].span.start.max(start) };
        let text = &self.text[start as usize..end as usize];
        TargetGap {
            text,
            start,
            gap: next.gap,
            line_indent: previous.gap.indent,
            is_first,
            is_last,
        }
    }

    fn added_word(&self, added: &Added, gap: Gap) -> Word {
        match *added {
            Added::Moved(index) => Word { gap, ..self.words()[index] },
            Added::New(terminal) => Word::new(terminal, self.role(terminal), None, gap),
            Added::FromText(terminal, ref text) => {
                Word::new(terminal, self.role(terminal), Some(text), gap)
            }
        }
    }

    /// How unlikely `layout` is as the layout of `edit`. The other arguments are as in
    /// [`place`](Self::place).
    fn layout_cost(
        &self,
        edit: &Edit,
        layout: &Placement,
        previous: Word,
        construct_indent: Option<u16>,
    ) -> f32 {
        let mut cost = match layout.point.padding {
            Padding::None => 0.0,
            Padding::Space => NEW_SPACE_PENALTY,
            Padding::Line(_) => NEW_LINE_PENALTY,
        };

        // Penalise an inserted token that is at the wrong end of a line for its role.
        if edit.kind == EditKind::Insert {
            let inserted = layout.words[0];
            let next = layout.words[1];
            let role = self.role(inserted.terminal);
            let closes_block = construct_indent.is_some_and(|indent| indent < previous.gap.indent)
                && next.gap.spacing == Spacing::Shallower;
            if closes_block && role.may_stand_alone() && !inserted.starts_line() {
                cost += TRAILING_CLOSER_PENALTY;
            }
            let belongs_after_token =
                role.shape == Shape::Punctuation && (role.separates || role.closes);
            if belongs_after_token && !role.may_stand_alone() && inserted.starts_line() {
                cost += LEADING_PUNCTUATION_PENALTY;
            }
        }

        // Add the cost of each gap in the layout.
        let mut left = previous;
        for &right in &layout.words {
            let surprisal = self.usage.gap_surprisal(Ngram::at(&[left, right], 1), edit.end());
            let is_space_in_bracket = right.gap.spacing == Spacing::Space
                && (self.role(left.terminal).is_opening_bracket()
                    || self.role(right.terminal).is_closing_bracket());
            let penalty = if is_space_in_bracket { SPACE_IN_BRACKET_PENALTY } else { 0.0 };
            cost += surprisal.spacing + surprisal.surplus + penalty;
            left = right;
        }
        cost
    }
}

/// The layouts of deleting the tokens from `first_deleted` on, between `previous` and `next`. Of
/// the gaps on their two sides only one remains, and a line break is never lost.
fn deletion_layouts(previous: Word, first_deleted: Word, next: Word) -> SmallVec<[Placement; 2]> {
    let left = first_deleted.gap;
    let right = next.gap.after_line(previous.gap.indent);
    let keeping = |gap: Gap| Placement::in_place(smallvec![Word { gap, ..next }]);
    if right.spacing.starts_line() {
        smallvec![keeping(right)]
    } else if left.spacing.starts_line() {
        smallvec![keeping(left)]
    } else {
        smallvec![keeping(left), keeping(right)]
    }
}

impl TargetGap<'_> {
    /// The point that is `offset` bytes into the gap.
    fn point(&self, offset: usize, padding: Padding) -> InsertionPoint {
        InsertionPoint { offset: self.start + offset as u32, padding }
    }

    /// Whether only white space lies between `offset` and one end of the gap.
    fn is_outside_comments(&self, offset: usize) -> bool {
        self.text[..offset].trim().is_empty() || self.text[offset..].trim().is_empty()
    }

    /// The splits that put the token beside one of its neighbours, with or without a new space.
    fn splits_at_ends(&self) -> GapSplits {
        let mut splits = GapSplits::new();
        for (spacing, padding) in
            [(Spacing::Joined, Padding::None), (Spacing::Space, Padding::Space)]
        {
            // Beside the previous token.
            if !self.is_first {
                let before = Gap::new(spacing, self.line_indent);
                splits.push(GapSplit { before, after: self.gap, point: self.point(0, padding) });
            }
            // Beside the next token or, in an input with no tokens, at the very start.
            if !self.is_last || self.is_first {
                let offset = if self.is_last { 0 } else { self.text.len() };
                let after = Gap::new(spacing, self.gap.indent);
                splits.push(GapSplit {
                    before: self.gap,
                    after,
                    point: self.point(offset, padding),
                });
            }
        }
        splits
    }

    /// Whether the white space around `offset` looks as if a token had been lost there.
    fn may_have_lost_token_at(&self, offset: usize) -> bool {
        let bytes = self.text.as_bytes();
        match (bytes[offset - 1], bytes[offset]) {
            // One space after the previous token.
            (b' ', b' ' | b'\n') if offset == 1 => true,
            // One space before the next token.
            (b' ' | b'\t' | b'\n', b' ') if offset + 1 == bytes.len() => !self.is_last,
            // At the end of a blank line.
            (_, b'\n') => self.text[..offset]
                .rsplit_once('\n')
                .is_some_and(|(_, line)| line.trim().is_empty()),
            _ => false,
        }
    }

    /// Appends the splits that put the token inside the gap, and need no new white space.
    fn push_inner_splits(
        &self,
        construct_indent: Option<u16>,
        indent_step: u16,
        splits: &mut GapSplits,
    ) {
        let offsets = (1..self.text.len()).filter(|&offset| {
            self.may_have_lost_token_at(offset) && self.is_outside_comments(offset)
        });
        for offset in offsets.take(MAX_INNER_SPLITS) {
            let (left, right) = self.text.split_at(offset);
            let before = Gap::of(left, self.line_indent, indent_step);

            // A blank line was the token's own only if it is indented as the token would be.
            let is_on_blank_line = before.spacing.starts_line() && right.starts_with('\n');
            let expected_indent = construct_indent.unwrap_or(before.indent.max(self.gap.indent));
            if is_on_blank_line && before.indent != expected_indent {
                continue;
            }
            let after = Gap::of(right, before.indent, indent_step);
            splits.push(GapSplit { before, after, point: self.point(offset, Padding::None) });
        }
    }

    /// The split that gives the token a new line, at the gap's first line end outside a comment.
    fn split_with_new_line(&self, construct_indent: Option<u16>) -> Option<GapSplit> {
        if self.is_first {
            return None;
        }
        let mut line_ends = self.text.match_indices('\n').map(|(offset, _)| offset);
        let offset = match line_ends.find(|&offset| self.is_outside_comments(offset)) {
            Some(offset) => offset,
            // The last line of the input needs no line end for a new line to follow it.
            None if self.is_last => 0,
            None => return None,
        };
        let indent = construct_indent.unwrap_or(self.gap.indent);
        Some(GapSplit {
            before: Gap::new_line(self.line_indent, indent),
            after: self.gap.after_line(indent),
            point: self.point(offset, Padding::Line(indent)),
        })
    }
}
