//! Fitting the tokens of an edit into the white space that is there.
//!
//! A token that was lost often leaves its spaces behind, and one that strayed in splits a gap. So
//! an edit is judged in its likeliest layout, which also tells where to write what it inserts.

use smallvec::{SmallVec, smallvec};

use super::Ranker;
use super::edit::{Added, Edit, EditKind};
use super::layout::{Gap, Spacing};
use super::roles::Shape;
use super::usage::{Ngram, Word};
use super::weights::Feature;

/// A longer gap, in bytes, is a long comment, and only its two ends are tried.
const SEARCHED: usize = 400;
/// The surprise of white space having been lost with a token.
const NEW_SPACE: f32 = 0.7;
const NEW_LINE: f32 = 0.7;
/// And that of a space just inside a bracket, which decides where a short file has no habit yet.
const LOOSE_BRACKET: f32 = 1.0;
/// Likewise, that of an indented block being ended on its last line.
const TRAILING_END: f32 = 1.5;
/// And that of a line that starts with a `;`, a comma or an operator.
const LEADING_SIGN: f32 = 1.5;

/// Where an inserted token is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spot {
    pub offset: u32,
    pub padding: Padding,
}

/// The white space that an inserted token brings with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Padding {
    #[default]
    None,
    /// On each side that would touch a token.
    Space,
    /// A line of its own, with this indentation.
    Line(u16),
}

#[derive(Clone, Debug)]
pub struct Placement {
    /// The tokens added, then the one that follows.
    pub words: SmallVec<[Word; 3]>,
    pub spot: Spot,
    /// The white space that has to be made up.
    pub invented: Option<Feature>,
}

/// The gaps before and after an inserted token.
type GapSplit = (Gap, Gap, Spot, Option<Feature>);

impl Ranker<'_> {
    /// `before` is the word that the edit comes after, and `next` the first that it reaches. `fitting` is
    /// the indentation that the construct asks of an inserted token on a line of its own, if it asks one.
    pub(super) fn place(
        &self,
        edit: &Edit,
        before: Word,
        next: Word,
        fitting: Option<u16>,
    ) -> Placement {
        let words = &self.habits.words;
        let following = if edit.removed == 0 { next } else { words[edit.end()] };
        let word = |added: &Added, gap: Gap| {
            let terminal = added.terminal(self.tokens);
            match added {
                Added::Moved(index) => Word { gap, ..words[*index] },
                Added::New(_) => Word::new(terminal, self.roles()[terminal.index()], None, gap),
                Added::Spelt(_, text) => {
                    Word::new(terminal, self.roles()[terminal.index()], Some(text), gap)
                }
            }
        };
        let plain = |words| Placement { words, spot: Spot::default(), invented: None };
        let options: SmallVec<[Placement; 2]> = match (edit.kind, &edit.added[..]) {
            (EditKind::Insert, [added]) => {
                (self.partings(edit.at, added, before, next, fitting).into_iter())
                    .map(|(left, gap, spot, invented)| Placement {
                        words: smallvec![word(added, left), Word { gap, ..next }],
                        spot,
                        invented,
                    })
                    .collect()
            }
            (_, []) => {
                let gaps = [next.gap, following.gap.after(before.gap.indent)];
                let has_line = gaps.iter().any(|gap| gap.spacing.starts_line());
                let kept = gaps.into_iter().filter(|gap| gap.spacing.starts_line() == has_line);
                let kept = kept.skip(usize::from(gaps.iter().all(|gap| gap.spacing.starts_line())));
                kept.map(|gap| plain(smallvec![Word { gap, ..following }])).collect()
            }
            (kind, added) => {
                let second = match kind {
                    EditKind::Swap => words[edit.at + 1].gap,
                    _ => Gap::inline(Spacing::Space, next.gap.indent),
                };
                let added = added.iter().zip([next.gap, second]).map(|(it, gap)| word(it, gap));
                return plain(added.chain([following]).collect());
            }
        };
        let cost = |placement: &Placement| {
            let mut cost = match placement.invented {
                Some(Feature::NewLine) => NEW_LINE,
                Some(_) => NEW_SPACE,
                None => 0.0,
            };
            let [added, after] = [0, placement.words.len() - 1].map(|it| placement.words[it]);
            let ends_block = edit.removed == 0
                && fitting.is_some_and(|it| it < before.gap.indent)
                && after.gap.spacing == Spacing::Shallower;
            if ends_block
                && !added.gap.spacing.starts_line()
                && self.roles()[added.terminal.index()].may_stand_alone()
            {
                cost += TRAILING_END;
            }
            let role = self.roles()[added.terminal.index()];
            let trails = role.shape == Shape::Punctuation && (role.separates || role.closes);
            if edit.removed == 0
                && trails
                && !role.may_stand_alone()
                && added.gap.spacing.starts_line()
            {
                cost += LEADING_SIGN;
            }
            let lefts = [before].into_iter().chain(placement.words.iter().copied());
            for (left, &right) in lefts.zip(&placement.words) {
                let (spacing, ragged) =
                    self.habits.layout_surprise(Ngram::at(&[left, right], 1), edit.end());
                let depth = |word: Word| self.roles()[word.terminal.index()].bracket.map(|it| it.1);
                let is_loose = right.gap.spacing == Spacing::Space
                    && (depth(left) == Some(1) || depth(right) == Some(-1));
                cost += spacing + ragged + if is_loose { LOOSE_BRACKET } else { 0.0 };
            }
            cost
        };
        let costed = options.into_iter().map(|it| (cost(&it), it));
        costed
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or_else(|| plain(smallvec![following]), |it| it.1)
    }

    /// The ways to put a token in the gap before `next`, the token with the index `at`.
    fn partings(
        &self,
        at: usize,
        added: &Added,
        before: Word,
        next: Word,
        fitting: Option<u16>,
    ) -> SmallVec<[GapSplit; 8]> {
        let start = at.checked_sub(1).map_or(0, |last| self.tokens[last].span.end);
        let is_last = at + 1 == self.tokens.len();
        let end =
            if is_last { self.text.len() as u32 } else { self.tokens[at].span.start.max(start) };
        let (text, gap) = (&self.text[start as usize..end as usize], next.gap);
        let (indent, unit) = (before.gap.indent, self.habits.unit);
        let mut partings = SmallVec::new();
        for (spacing, padding, invented) in [
            (Spacing::Joined, Padding::None, None),
            (Spacing::Space, Padding::Space, Some(Feature::NewSpace)),
        ] {
            if at > 0 {
                partings.push((
                    Gap::inline(spacing, indent),
                    gap,
                    Spot { offset: start, padding },
                    invented,
                ));
            }
            if !is_last || at == 0 {
                let spot = Spot { offset: if is_last { start } else { end }, padding };
                partings.push((gap, Gap::inline(spacing, gap.indent), spot, invented));
            }
        }
        if text.len() > SEARCHED {
            return partings;
        }
        let is_outside_comments =
            |&cut: &usize| text[..cut].trim().is_empty() || text[cut..].trim().is_empty();
        // After one space, before one, and on a line that is blank.
        let bytes = text.as_bytes();
        let is_cut = |&cut: &usize| match (bytes[cut - 1], bytes[cut]) {
            (b' ', b' ' | b'\n') if cut == 1 => true,
            (b' ' | b'\t' | b'\n', b' ') if cut + 1 == bytes.len() => !is_last,
            (_, b'\n') => text[..cut].rsplit_once('\n').is_some_and(|it| it.1.trim().is_empty()),
            _ => false,
        };
        for cut in (1..bytes.len()).filter(is_cut).filter(is_outside_comments).take(6) {
            let left = Gap::of(&text[..cut], indent, unit);
            // A blank line is the token's own only if it is indented as the token would be.
            if bytes[cut] == b'\n'
                && left.spacing.starts_line()
                && left.indent != fitting.unwrap_or(left.indent.max(gap.indent))
            {
                continue;
            }
            let right = Gap::of(&text[cut..], left.indent, unit);
            let spot = Spot { offset: start + cut as u32, padding: Padding::None };
            partings.push((left, right, spot, None));
        }
        let line_ends = text.match_indices('\n').map(|(cut, _)| cut).chain(is_last.then_some(0));
        let terminal = added.terminal(self.tokens);
        let is_keyword = self.roles()[terminal.index()].shape == Shape::Keyword;
        let may_need_line = self.roles()[terminal.index()].may_stand_alone()
            && (is_keyword || fitting.is_some_and(|it| it < indent));
        if let Some(cut) = line_ends.filter(|_| at > 0 && may_need_line).find(is_outside_comments) {
            let own = fitting.unwrap_or(gap.indent);
            let spot = Spot { offset: start + cut as u32, padding: Padding::Line(own) };
            partings.push((Gap::line(indent, own), gap.after(own), spot, Some(Feature::NewLine)));
        }
        partings
    }
}
