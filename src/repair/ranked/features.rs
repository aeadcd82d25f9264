//! Measuring what an edit does to the text around it.

use smallvec::SmallVec;

use super::Ranker;
use super::edit::{Edit, EditKind};
use super::layout::Spacing;
use super::placement::Placement;
use super::roles::{Role, Shape};
use super::usage::{CONTEXT_LEN, Ngram, Surprisal, Word};
use super::weights::{Feature, FeatureVector};
use crate::grammar::TerminalId;

/// How far along a line brackets are counted, each way, in tokens.
const LINE_REACH: usize = 60;

/// The tokens from [`MEMORY`] before the first edit on, as the edits so far leave them.
#[derive(Clone, Debug)]
pub struct EditedWords {
    /// The last one is the written token that follows the last edit.
    pub words: SmallVec<[Word; 8]>,
    /// For each, the index of the written token whose place it takes.
    places: SmallVec<[usize; 8]>,
    /// How many of them come before the first edit.
    pub lead: usize,
}

impl EditedWords {
    pub fn at(words: &[Word], index: usize) -> Self {
        let first = index.saturating_sub(CONTEXT_LEN);
        let places = (first..=index).collect();
        Self { words: words[first..=index].into(), places, lead: index - first }
    }

    fn extend_to(&mut self, words: &[Word], index: usize) {
        let more = self.places[self.places.len() - 1] + 1..(index + 1).min(words.len());
        self.words.extend(more.clone().map(|index| words[index]));
        self.places.extend(more);
    }
}

impl Ranker<'_> {
    /// Makes `edit` in a passage, and adds the measures that belong to it alone.
    pub(super) fn apply(
        &self,
        edit: &Edit,
        fitting: Option<u16>,
        passage: &mut EditedWords,
        measures: &mut FeatureVector,
    ) -> Placement {
        passage.extend_to(&self.habits.words, edit.at);
        let gram = Ngram::at(&passage.words, passage.words.len() - 1);
        let placement = self.place(edit, gram.word(1), gram.word(0), fitting);
        passage.words.pop();
        passage.places.pop();
        passage.words.extend_from_slice(&placement.words);
        let places = (edit.at..).map(|index| index.min(edit.end())).take(edit.added.len());
        passage.places.extend(places.chain([edit.end()]));
        placement.invented.into_iter().for_each(|measure| measures.add(measure, 1.0));
        self.weigh_edit(edit, &placement, measures);
        placement
    }

    fn weigh_edit(&self, edit: &Edit, placement: &Placement, measures: &mut FeatureVector) {
        use Feature::*;
        let (words, roles) = (&self.habits.words, self.roles());
        let (removed, next) = (&words[edit.at..edit.end()], words[edit.end()]);
        let (old, new) = (words[edit.at], placement.words[0]);
        let (old_role, new_role) = (roles[old.terminal.index()], roles[new.terminal.index()]);
        let mut by_role = |role: Role,
                           [keyword, sign, value, opener, closer, separator, bracket]: [Feature;
                               7]| {
            measures.add([keyword, sign, value][role.shape as usize], 1.0);
            let is_sign = role.shape == Shape::Punctuation;
            measures.add_if(opener, role.opens && role.shape != Shape::Value);
            measures.add_if(closer, role.closes && role.shape != Shape::Value);
            measures.add_if(separator, role.separates && is_sign);
            measures.add_if(bracket, role.bracket.is_some());
        };
        match edit.kind {
            EditKind::Insert => {
                by_role(
                    new_role,
                    [
                        InsertKeyword,
                        InsertPunctuation,
                        InsertValue,
                        InsertOpener,
                        InsertCloser,
                        InsertSeparator,
                        InsertBracket,
                    ],
                );
                let [starts_line, ends_line] =
                    [0, 1].map(|it| placement.words[it].gap.spacing.starts_line());
                measures.add_if(InsertEndsLine, ends_line && !starts_line);
                measures.add_if(
                    CloserEndsLine,
                    ends_line
                        && !starts_line
                        && new_role.closes
                        && new_role.shape == Shape::Punctuation,
                );
            }
            EditKind::Delete => {
                by_role(
                    old_role,
                    [
                        DeleteKeyword,
                        DeletePunctuation,
                        DeleteValue,
                        DeleteOpener,
                        DeleteCloser,
                        DeleteSeparator,
                        DeleteBracket,
                    ],
                );
                measures.add_if(DeleteRun, edit.removed > 1);
                measures.add(DeleteLong, edit.removed.saturating_sub(3) as f32);
                for word in &removed[1..] {
                    measures.add(DeleteMore, 1.0);
                    measures.add_if(
                        DeleteMoreValues,
                        roles[word.terminal.index()].shape == Shape::Value,
                    );
                }
                let previous = Ngram::at(words, edit.at).word(1);
                measures
                    .add_if(DeleteDuplicate, old.text == next.text || old.text == previous.text);
                let (starts, ends) =
                    (old.gap.spacing.starts_line(), next.gap.spacing.starts_line());
                measures.add_if(DeleteLine, starts && ends);
                measures.add_if(DeleteStartsLine, starts && !ends);
                measures.add_if(DeleteEndsLine, !starts && ends);
                measures.add_if(DeleteJoined, next.gap.spacing == self::Spacing::Joined);
            }
            EditKind::Replace => {
                measures.add(
                    [ReplaceKeyword, ReplacePunctuation, ReplaceValue][old_role.shape as usize],
                    1.0,
                );
                measures.add_if(ReplaceOtherShape, old_role.shape != new_role.shape);
                measures.add_if(
                    ReplaceStartsLine,
                    old_role.shape != new_role.shape && old.gap.spacing.starts_line(),
                );
                let spelling =
                    |word: Word| self.vocabulary.spelling(word.terminal).unwrap_or_default();
                let are_signs = [old_role.shape, new_role.shape] == [Shape::Punctuation; 2];
                let part = |role: Role| {
                    role.bracket
                        .map_or((role.closes || role.separates && !role.opens).then_some(0), |it| {
                            Some(it.1)
                        })
                };
                measures.add_if(
                    ReplaceSameRole,
                    are_signs && part(old_role).is_some() && part(old_role) == part(new_role),
                );
                measures.add_if(
                    SimilarPunctuation,
                    are_signs && spelling(old).chars().any(|it| spelling(new).contains(it)),
                );
            }
            EditKind::Swap => measures.add(Swap, 1.0),
            EditKind::Join => measures.add(Join, 1.0),
            EditKind::Close => measures.add(Close, 1.0),
            EditKind::Respell | EditKind::Split => {
                measures.add(if edit.kind == EditKind::Split { Split } else { Respell }, 1.0);
                measures.add_if(
                    RespellsName,
                    old_role.shape != Shape::Value || self.habits.recurs(old),
                );
            }
        }
        if matches!(edit.kind, EditKind::Insert | EditKind::Replace) {
            measures.add(AddedRarity, self.habits.rarity(new.terminal));
        }
        if matches!(edit.kind, EditKind::Delete | EditKind::Replace) {
            for &word in removed.iter().filter(|word| word.terminal != TerminalId::UNKNOWN) {
                measures.add(RemovedRarity, self.habits.rarity(word.terminal));
                let is_value = roles[word.terminal.index()].shape == Shape::Value;
                measures.add_if(RemovesUnique, is_value && !self.habits.recurs(word));
            }
        }
        measures
            .add_if(AcrossLines, removed.iter().skip(1).any(|word| word.gap.spacing.starts_line()));
    }

    /// Adds what the edits of a passage change in the surprise of its tokens and of those after.
    /// `written` gives the surprise of a token as the file has it.
    pub(super) fn weigh_passage(
        &self,
        mut passage: EditedWords,
        mut written: impl FnMut(usize) -> Surprisal,
        measures: &mut FeatureVector,
    ) {
        let (first, following) = (passage.lead, passage.places[passage.places.len() - 1]);
        let start = passage.places[..first].last().map_or(0, |last| last + 1);
        self.weigh_brackets(&passage.words[first..], start..following + 1, measures);
        passage.extend_to(&self.habits.words, following + CONTEXT_LEN - 1);
        let mut worst = [0.0f32; 2];
        let mut add = |surprise: Surprisal, sign: f32| {
            let worst = &mut worst[usize::from(sign > 0.0)];
            *worst = worst.max(surprise.spacing);
            measures.add(Feature::TerminalAfterTerminals, sign * surprise.kind);
            measures.add(Feature::TerminalAfterTexts, sign * surprise.after_words);
            measures.add(Feature::TextAfterTexts, sign * surprise.text);
            measures.add(Feature::Spacing, sign * surprise.spacing);
            measures.add(Feature::SurplusSpace, sign * surprise.ragged);
        };
        for (index, &place) in passage.places.iter().enumerate().skip(first) {
            add(self.habits.surprise(Ngram::at(&passage.words, index), place, self.roles()), 1.0);
        }
        (start..=passage.places[passage.places.len() - 1])
            .for_each(|index| add(written(index), -1.0));

        measures.add(Feature::WorstSpacing, worst[1] - worst[0]);
    }

    /// Compares the brackets of the lines that hold `old`, once `new` is in its place.
    fn weigh_brackets(
        &self,
        new: &[Word],
        old: std::ops::Range<usize>,
        measures: &mut FeatureVector,
    ) {
        let words = &self.habits.words;
        let bracket = |word: &Word| self.roles()[word.terminal.index()].bracket;
        let count = |words: &[Word]| words.iter().filter_map(bracket).count();
        if count(new) + count(&words[old.clone()]) == 0 {
            return;
        }
        let starts_line = |index: &usize| words[*index].gap.spacing.starts_line();
        let nearest = old.start.saturating_sub(LINE_REACH);
        let first = (nearest..old.start).rfind(starts_line).unwrap_or(nearest);
        let farthest = words.len().min(old.end + LINE_REACH);
        let end = (old.end..farthest).find(starts_line).unwrap_or(farthest);
        let unmatched = |middle: &[Word]| {
            let (mut open, mut unmatched) = (SmallVec::<[TerminalId; 16]>::new(), 0);
            let mut line =
                words[first..old.start].iter().chain(middle).chain(&words[old.end..end]).peekable();
            while let Some(word) = line.next() {
                let starts = word.gap.spacing.starts_line();
                let ends = line.peek().is_none_or(|next| next.gap.spacing.starts_line());
                if starts {
                    unmatched += open.drain(..).count();
                }
                // A bracket at the edge of its line is meant to span lines.
                match bracket(word) {
                    Some((pair, 1)) if !ends && !starts => open.push(pair),
                    Some((pair, -1)) if open.last() == Some(&pair) => drop(open.pop()),
                    Some((_, -1)) if !starts => unmatched += 1,
                    _ => {}
                }
            }
            (unmatched + open.len()) as f32
        };
        measures.add(Feature::UnmatchedBrackets, unmatched(new) - unmatched(&words[old.clone()]));
        let depth = |words: &[Word]| words.iter().filter_map(bracket).map(|it| it.1).sum::<i32>();
        let is_pair = count(new).abs_diff(count(&words[old.clone()])) == 2;
        measures.add_if(Feature::BracketPair, is_pair && depth(new) == depth(&words[old]));
    }
}
