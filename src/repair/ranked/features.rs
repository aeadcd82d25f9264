//! Feature extraction: describing an edit, and the text that it produces, by numbers.
//!
//! `weights.rs` defines each feature. For example, deleting the second comma of `f(a,, b)` has:
//!
//! ```text
//! features of the edit   DeletePunctuation, DeleteSeparator and DeleteDuplicate are 1, and
//!                        RemovedRarity is the surprisal of a comma in this file
//! features of the text   TerminalAfterTerminals is the surprisal of `b )` and what follows, less
//!                        that of the original `, b )` and what follows
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use super::edit::{Edit, EditKind};
use super::layout::Spacing;
use super::placement::{Padding, Placement};
use super::roles::{Role, Shape};
use super::usage::{CONTEXT_LEN, Ngram, Surprisal, Word};
use super::weights::{Feature, FeatureVector};
use super::{Ranker, Rescanned, RescannedToken};
use crate::grammar::TerminalId;

/// Brackets are matched along a line for at most this many tokens on each side of the edits.
const BRACKET_RANGE: usize = 60;

/// The part of the input around a candidate's edits, with those edits made.
///
/// It starts [`CONTEXT_LEN`] tokens before the first edit, so that every edited token has its
/// context. It ends with the original token that follows the last edit.
#[derive(Clone, Debug)]
pub struct EditedWords {
    words: SmallVec<[Word; 8]>,
    /// For each of `words`, the index of the original token whose place it takes.
    original_indices: SmallVec<[usize; 8]>,
    /// The index of the original token at which the first edit is made.
    first_edit: usize,
}

impl EditedWords {
    /// The `original` words up to and including the one at which the first edit will be made.
    pub fn new(original: &[Word], first_edit: usize) -> Self {
        let range = first_edit.saturating_sub(CONTEXT_LEN)..first_edit + 1;
        Self {
            words: original[range.clone()].into(),
            original_indices: range.collect(),
            first_edit,
        }
    }

    /// How many of the words come before the first edit.
    fn context_len(&self) -> usize {
        self.first_edit.min(CONTEXT_LEN)
    }

    fn last_original_index(&self) -> usize {
        self.original_indices[self.original_indices.len() - 1]
    }

    /// Appends the `original` words up to and including the one at `index`, or up to their end.
    fn extend_to(&mut self, original: &[Word], index: usize) {
        let more = self.last_original_index() + 1..(index + 1).min(original.len());
        self.words.extend(more.clone().map(|index| original[index]));
        self.original_indices.extend(more);
    }

    /// Makes `edit`, which must come after all the earlier ones, and returns the layout chosen for
    /// it. `construct_indent` is as in [`Ranker::place`].
    pub fn apply(
        &mut self,
        ranker: &Ranker,
        edit: &Edit,
        construct_indent: Option<u16>,
    ) -> Placement {
        self.extend_to(ranker.words(), edit.at);
        let last = Ngram::at(&self.words, self.words.len() - 1);
        let placement = ranker.place(edit, last.word(1), last.word(0), construct_indent);

        // The word at the edit gives way to the added words, and the word that follows them.
        self.words.pop();
        self.original_indices.pop();
        self.words.extend_from_slice(&placement.words);
        let added_indices = (edit.at..).map(|index| index.min(edit.end())).take(edit.added.len());
        self.original_indices.extend(added_indices.chain([edit.end()]));
        placement
    }

    /// Returns the words of `rescanned`, and the word that follows them. If they are few, they take
    /// the place of the original words after the last edit. Many would count as unusual only
    /// because the usage was learnt from the old scan.
    pub fn apply_rescan(&mut self, ranker: &Ranker, rescanned: &Rescanned) -> (Vec<Word>, Word) {
        let first = self.last_original_index();
        let after_edit = self.words[self.words.len() - 1];
        let original = |index| if index == first { after_edit } else { ranker.words()[index] };
        // A new word has the gap of the word in which it starts.
        let word = |&RescannedToken { terminal, ref text, index }: &RescannedToken| {
            Word::new(terminal, ranker.role(terminal), Some(text), original(index).gap)
        };
        let words: Vec<Word> = rescanned.tokens.iter().map(word).collect();
        let next = original(rescanned.end);

        if words.len().max(rescanned.end - first) <= CONTEXT_LEN {
            self.words.pop();
            self.original_indices.pop();
            self.words.extend(words.iter().copied().chain([next]));
            let indices = rescanned.tokens.iter().map(|token| token.index);
            self.original_indices.extend(indices.chain([rescanned.end]));
        }
        (words, next)
    }
}

/// The features that record the role of an inserted token, or of a deleted one.
struct RoleFeatures {
    keyword: Feature,
    punctuation: Feature,
    value: Feature,
    opener: Feature,
    closer: Feature,
    separator: Feature,
    bracket: Feature,
}

impl RoleFeatures {
    const INSERTED: Self = Self {
        keyword: Feature::InsertKeyword,
        punctuation: Feature::InsertPunctuation,
        value: Feature::InsertValue,
        opener: Feature::InsertOpener,
        closer: Feature::InsertCloser,
        separator: Feature::InsertSeparator,
        bracket: Feature::InsertBracket,
    };
    const DELETED: Self = Self {
        keyword: Feature::DeleteKeyword,
        punctuation: Feature::DeletePunctuation,
        value: Feature::DeleteValue,
        opener: Feature::DeleteOpener,
        closer: Feature::DeleteCloser,
        separator: Feature::DeleteSeparator,
        bracket: Feature::DeleteBracket,
    };

    fn add(&self, role: Role, features: &mut FeatureVector) {
        let shape = match role.shape {
            Shape::Keyword => self.keyword,
            Shape::Punctuation => self.punctuation,
            Shape::Value => self.value,
        };
        features.add(shape, 1.0);
        features.add_if(self.opener, role.opens && role.shape != Shape::Value);
        features.add_if(self.closer, role.closes && role.shape != Shape::Value);
        features.add_if(self.separator, role.separates && role.shape == Shape::Punctuation);
        features.add_if(self.bracket, role.bracket.is_some());
    }
}

// The features of one edit by itself.
impl Ranker<'_> {
    /// Adds the features of `edit`, laid out as in `placement`, that depend on no other edit.
    pub(super) fn add_edit_features(
        &self,
        edit: &Edit,
        placement: &Placement,
        features: &mut FeatureVector,
    ) {
        let removed = &self.words()[edit.at..edit.end()];
        let old = self.words()[edit.at];
        let new = placement.words[0];
        match edit.kind {
            EditKind::Insert => self.add_insertion_features(placement, features),
            EditKind::Delete => self.add_deletion_features(edit, features),
            EditKind::Replace => self.add_replacement_features(old, new, features),
            EditKind::Swap => features.add(Feature::Swap, 1.0),
            EditKind::Respell => features.add(Feature::Respell, 1.0),
            EditKind::Join => features.add(Feature::Join, 1.0),
            EditKind::Split => features.add(Feature::Split, 1.0),
            EditKind::CloseQuote => features.add(Feature::CloseQuote, 1.0),
        }

        // These features are shared by several kinds of edit.
        if matches!(edit.kind, EditKind::Respell | EditKind::Split) {
            let looks_intended = !self.is_value(old) || self.usage.text_recurs(old);
            features.add_if(Feature::RespellsName, looks_intended);
        }
        if matches!(edit.kind, EditKind::Insert | EditKind::Replace) {
            features.add(Feature::AddedRarity, self.usage.rarity(new.terminal));
        }
        if matches!(edit.kind, EditKind::Delete | EditKind::Replace) {
            for &word in removed.iter().filter(|word| word.terminal != TerminalId::UNKNOWN) {
                features.add(Feature::RemovedRarity, self.usage.rarity(word.terminal));
                let is_unique = self.is_value(word) && !self.usage.text_recurs(word);
                features.add_if(Feature::RemovesUnique, is_unique);
            }
        }
        features.add_if(Feature::AcrossLines, removed.iter().skip(1).any(|it| it.starts_line()));
    }

    fn add_insertion_features(&self, placement: &Placement, features: &mut FeatureVector) {
        let inserted = placement.words[0];
        let next = placement.words[1];
        let role = self.role(inserted.terminal);
        RoleFeatures::INSERTED.add(role, features);

        let is_appended_to_line = next.starts_line() && !inserted.starts_line();
        let is_closing_punctuation = role.closes && role.shape == Shape::Punctuation;
        features.add_if(Feature::InsertEndsLine, is_appended_to_line);
        features.add_if(Feature::CloserEndsLine, is_appended_to_line && is_closing_punctuation);
        match placement.point.padding {
            Padding::None => {}
            Padding::Space => features.add(Feature::NewSpace, 1.0),
            Padding::Line(_) => features.add(Feature::NewLine, 1.0),
        }
    }

    fn add_deletion_features(&self, edit: &Edit, features: &mut FeatureVector) {
        let words = self.words();
        let previous = Ngram::at(words, edit.at).word(1);
        let first = words[edit.at];
        let next = words[edit.end()];
        RoleFeatures::DELETED.add(self.role(first.terminal), features);

        features.add_if(Feature::DeleteRun, edit.removed > 1);
        features.add(Feature::DeleteLong, edit.removed.saturating_sub(3) as f32);
        for &word in &words[edit.at + 1..edit.end()] {
            features.add(Feature::DeleteMore, 1.0);
            features.add_if(Feature::DeleteMoreValues, self.is_value(word));
        }
        let is_duplicate =
            first.text_hash == next.text_hash || first.text_hash == previous.text_hash;
        features.add_if(Feature::DeleteDuplicate, is_duplicate);

        let starts_line = first.starts_line();
        let ends_line = next.starts_line();
        features.add_if(Feature::DeleteLine, starts_line && ends_line);
        features.add_if(Feature::DeleteStartsLine, starts_line && !ends_line);
        features.add_if(Feature::DeleteEndsLine, !starts_line && ends_line);
        features.add_if(Feature::DeleteJoined, next.gap.spacing == Spacing::Joined);
    }

    fn add_replacement_features(&self, old: Word, new: Word, features: &mut FeatureVector) {
        let old_role = self.role(old.terminal);
        let new_role = self.role(new.terminal);
        let shape = match old_role.shape {
            Shape::Keyword => Feature::ReplaceKeyword,
            Shape::Punctuation => Feature::ReplacePunctuation,
            Shape::Value => Feature::ReplaceValue,
        };
        features.add(shape, 1.0);

        if old_role.shape != new_role.shape {
            features.add(Feature::ReplaceOtherShape, 1.0);
            features.add_if(Feature::ReplaceStartsLine, old.starts_line());
        } else if old_role.shape == Shape::Punctuation {
            features.add_if(Feature::ReplaceSameRole, old_role.punctuates_like(new_role));
            let spelling = |word: Word| {
                self.vocabulary.spelling(word.terminal).expect("punctuation has a fixed spelling")
            };
            let shares_character = spelling(old).chars().any(|c| spelling(new).contains(c));
            features.add_if(Feature::SimilarPunctuation, shares_character);
        }
    }

    fn is_value(&self, word: Word) -> bool {
        self.role(word.terminal).shape == Shape::Value
    }
}

// The features of the text that a candidate's edits produce together.
impl Ranker<'_> {
    /// Adds the features that compare the `edited` text with the original. `original_surprisal`
    /// gives the surprisal of the original token with a given index.
    pub(super) fn add_text_features(
        &self,
        mut edited: EditedWords,
        mut original_surprisal: impl FnMut(usize) -> Surprisal,
        features: &mut FeatureVector,
    ) {
        let context_len = edited.context_len();
        let after_edits = edited.last_original_index();
        let replaced = edited.first_edit..after_edits + 1;
        self.add_bracket_features(&edited.words[context_len..], replaced, features);

        // An edit also changes the surprisal of the tokens that have it in their context. Add the
        // surprisal of the edited text, and subtract that of the original.
        edited.extend_to(self.words(), after_edits + CONTEXT_LEN - 1);
        let mut worst_edited_spacing = 0.0f32;
        for (index, &original) in edited.original_indices.iter().enumerate().skip(context_len) {
            let surprisal = self.surprisal(Ngram::at(&edited.words, index), original);
            add_surprisal(surprisal, 1.0, features);
            worst_edited_spacing = worst_edited_spacing.max(surprisal.gap.spacing);
        }
        let mut worst_original_spacing = 0.0f32;
        for index in edited.first_edit..=edited.last_original_index() {
            let surprisal = original_surprisal(index);
            add_surprisal(surprisal, -1.0, features);
            worst_original_spacing = worst_original_spacing.max(surprisal.gap.spacing);
        }
        features.add(Feature::WorstSpacing, worst_edited_spacing - worst_original_spacing);
    }

    /// The surprisal of the last word of `ngram`, in place of the original token at `index`.
    pub(super) fn surprisal(&self, ngram: Ngram, index: usize) -> Surprisal {
        self.usage.surprisal(ngram, index, self.vocabulary.roles())
    }

    /// Adds the features that say how the brackets change when `new` takes the place of the
    /// original tokens in the range `replaced`.
    fn add_bracket_features(
        &self,
        new: &[Word],
        replaced: Range<usize>,
        features: &mut FeatureVector,
    ) {
        let words = self.words();
        let old = &words[replaced.clone()];
        let (old_opening, old_closing) = self.count_brackets(old);
        let (new_opening, new_closing) = self.count_brackets(new);
        if old_opening + old_closing + new_opening + new_closing == 0 {
            return;
        }
        let opening_change = new_opening - old_opening;
        let closing_change = new_closing - old_closing;
        let changes_pair = opening_change == closing_change && opening_change.abs() == 1;
        features.add_if(Feature::BracketPair, changes_pair);

        // Match brackets over the whole lines that hold the edits, as far as `BRACKET_RANGE`
        // allows.
        let starts_line = |&index: &usize| words[index].starts_line();
        let earliest = replaced.start.saturating_sub(BRACKET_RANGE);
        let latest = words.len().min(replaced.end + BRACKET_RANGE);
        let start = (earliest..replaced.start).rfind(starts_line).unwrap_or(earliest);
        let end = (replaced.end..latest).find(starts_line).unwrap_or(latest);
        let before = &words[start..replaced.start];
        let after = &words[replaced.end..end];
        let unmatched_with = |middle: &[Word]| {
            self.count_unmatched_brackets(before.iter().chain(middle).chain(after)) as f32
        };
        features.add(Feature::UnmatchedBrackets, unmatched_with(new) - unmatched_with(old));
    }

    /// The numbers of opening and of closing brackets in `words`.
    fn count_brackets(&self, words: &[Word]) -> (i32, i32) {
        let mut opening = 0;
        let mut closing = 0;
        for word in words {
            let role = self.role(word.terminal);
            opening += i32::from(role.is_opening_bracket());
            closing += i32::from(role.is_closing_bracket());
        }
        (opening, closing)
    }

    /// The number of brackets that have no partner on their own line. An opening bracket at either
    /// end of its line, or a closing one at the start, is meant to span lines, and does not count.
    fn count_unmatched_brackets<'w>(&self, words: impl Iterator<Item = &'w Word>) -> usize {
        let mut open = SmallVec::<[TerminalId; 16]>::new();
        let mut unmatched = 0;
        let mut words = words.peekable();
        while let Some(word) = words.next() {
            let starts_line = word.starts_line();
            let ends_line = words.peek().is_none_or(|next| next.starts_line());
            if starts_line {
                unmatched += open.len();
                open.clear();
            }
            let Some(bracket) = self.role(word.terminal).bracket else { continue };
            if bracket.is_opening {
                if !starts_line && !ends_line {
                    open.push(bracket.opener);
                }
            } else if open.last() == Some(&bracket.opener) {
                open.pop();
            } else if !starts_line {
                unmatched += 1;
            }
        }
        unmatched + open.len()
    }
}

/// Adds each part of `surprisal` to its feature if `sign` is 1, or subtracts it if `sign` is -1.
fn add_surprisal(surprisal: Surprisal, sign: f32, features: &mut FeatureVector) {
    features.add(Feature::TerminalAfterTerminals, sign * surprisal.terminal);
    features.add(Feature::TerminalAfterTexts, sign * surprisal.terminal_after_texts);
    features.add(Feature::TextAfterTexts, sign * surprisal.text_after_texts);
    features.add(Feature::Spacing, sign * surprisal.gap.spacing);
    features.add(Feature::SurplusSpace, sign * surprisal.gap.surplus);
}
