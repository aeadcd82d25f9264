//! Candidates in the making, and how they compare.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::edit::Edit;
use super::features::EditedWords;
use super::layout::{IndentFault, Spacing};
use super::placement::Spot;
use super::trial::{IndentFaults, LAYOUT_HORIZON, TrialParser, TrialState};
use super::usage::{Ngram, Surprisal, Word};
use super::weights::{Feature, FeatureVector};
use super::{Candidate, Ranker, Stacks, Window};

/// A repair counts only if this many written tokens are read after it and after the error.
/// To ask for more would leave only long deletions wherever two errors are close together.
const CONFIRMING: usize = 2;
/// A further edit belongs to the same repair if it is so close to the error, or on its line.
const SAME_FAULT: usize = 6;
const SAME_LINE: usize = 60;
/// A draft gets none if it would then cost this much more than a finished candidate.
const HOPELESS: f32 = 3.0;
/// The work that measuring an edit counts for, in tokens fed.
const WEIGHING: usize = 60;

/// An edit that has been run, but not measured.
pub struct UnscoredEdit {
    pub edit: Edit,
    /// The parse just before it.
    pub walk: TrialState,
    pub stop: usize,
}

#[derive(Clone)]
pub struct PartialCandidate {
    edits: SmallVec<[(Edit, Spot); 1]>,
    passage: EditedWords,
    /// Those that belong to each edit alone.
    own_measures: FeatureVector,
    measures: FeatureVector,
    /// The written token that follows the last edit, and the parse just before it.
    pub following: Word,
    pub walk: TrialState,
    pub stop: usize,
    pub misfits: IndentFaults,
}

impl PartialCandidate {
    pub fn end(&self) -> usize {
        self.edits.last().map_or(0, |(edit, _)| edit.end())
    }
}

pub struct PartialCandidates<'a> {
    ranker: &'a Ranker<'a>,
    error: usize,
    /// Where a parse that does not stop is left.
    limit: usize,
    /// How many lines were judged, roughly.
    lines: f32,
    all: Vec<PartialCandidate>,
    /// Where the draft that goes farthest stops.
    pub farthest: usize,
    /// The surprise of tokens as the file has them.
    written: FxHashMap<usize, Surprisal>,
}

impl<'a> PartialCandidates<'a> {
    pub fn new(ranker: &'a Ranker<'a>, Window { first, error, .. }: Window, limit: usize) -> Self {
        let judged = &ranker.habits.words[first..limit.min(error + LAYOUT_HORIZON)];
        let lines =
            judged.iter().filter(|word| word.gap.spacing.starts_line()).count().max(1) as f32;
        Self {
            ranker,
            error,
            limit,
            lines,
            all: Vec::with_capacity(96),
            farthest: error,
            written: FxHashMap::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Whether a parse that stops there may be given a further edit.
    pub fn is_same_fault(&self, stop: usize) -> bool {
        let words = &self.ranker.habits.words;
        let on_line =
            || (self.error + 1..stop).all(|index| !words[index].gap.spacing.starts_line());
        let distance = stop.saturating_sub(self.error);
        stop < self.limit && (distance <= SAME_FAULT || distance <= SAME_LINE && on_line())
    }

    fn empty(&self, edit: &Edit, walk: TrialState) -> PartialCandidate {
        let (words, mut own_measures) = (&self.ranker.habits.words, FeatureVector::default());
        let distance = self.error.saturating_sub(edit.at + edit.removed.saturating_sub(1));
        own_measures.add_if(Feature::BeforeError, distance > 0);
        own_measures.add(Feature::Distance, (distance.max(1) as f32).ln());
        PartialCandidate {
            edits: SmallVec::new(),
            passage: EditedWords::at(words, edit.at),
            own_measures,
            measures: FeatureVector::default(),
            following: words[edit.at],
            walk,
            stop: self.error,
            misfits: walk.misfits,
        }
    }

    /// Measures a lead, as a first edit or as one more of `base`.
    pub fn add(
        &mut self,
        base: Option<&PartialCandidate>,
        UnscoredEdit { edit, walk, stop }: UnscoredEdit,
        runner: &mut TrialParser<impl Stacks>,
    ) {
        let (ranker, end) = (self.ranker, edit.end());
        runner.work += WEIGHING;
        let mut draft = base.cloned().unwrap_or_else(|| self.empty(&edit, walk));
        draft.own_measures.add_if(Feature::FurtherEdit, base.is_some());
        if let Some(base) = base {
            let first = base.edits.first().filter(|_| base.edits.len() == 1).map(|it| &it.0);
            let removes = |it: &Edit| it.removed.saturating_sub(it.added.len()) as f32;
            let removed = first.into_iter().chain([&edit]).map(removes).sum();
            draft.own_measures.add(Feature::FurtherRemoves, removed);
        }
        let inserts = |it: &Edit| it.removed == 0 && it.at == edit.at;
        draft.own_measures.add_if(
            Feature::InsertMore,
            inserts(&edit) && draft.edits.last().is_some_and(|it| inserts(&it.0)),
        );
        let fitting =
            edit.added.first().and_then(|it| runner.fitting(walk, it.terminal(ranker.tokens)));
        let placement = ranker.apply(&edit, fitting, &mut draft.passage, &mut draft.own_measures);
        // It is run again, since its lines are only known now.
        let (added, following) = placement.words.split_at(edit.added.len());
        let read = |walk, &word: &Word| runner.read(walk, word);
        let Some(walk) = added.iter().try_fold(walk, read) else { return };
        (draft.following, draft.walk, draft.stop) = (following[0], walk, stop);
        draft.misfits = runner
            .read(walk, following[0])
            .map_or(walk.misfits, |walk| runner.misfits(walk, end + 1));
        // After a block has ended, nothing calls for more indentation.
        let ends_block = |word: &Word| {
            word.gap.spacing.starts_line() && ranker.roles()[word.terminal.index()].closes
        };
        if added.last().is_some_and(ends_block) && following[0].gap.spacing == Spacing::Deeper {
            draft.misfits.0[IndentFault::OverIndented as usize] += 1;
        }
        // Two tokens inserted in one gap stay in their order.
        let later =
            draft.edits.last().map(|it| it.1).filter(|it| it.offset > placement.spot.offset);
        draft.edits.push((edit, later.unwrap_or(placement.spot)));
        draft.measures = draft.own_measures.clone();
        let surprise = |index| {
            ranker.habits.surprise(Ngram::at(&ranker.habits.words, index), index, ranker.roles())
        };
        let written = |index| *self.written.entry(index).or_insert_with(|| surprise(index));
        ranker.weigh_passage(draft.passage.clone(), written, &mut draft.measures);
        self.farthest = self.farthest.max(draft.stop);
        self.all.push(draft);
    }

    /// The drafts that are repairs, each with all its measures.
    fn finished(&self) -> impl Iterator<Item = (&PartialCandidate, FeatureVector)> {
        // A file that is badly indented is so for every candidate.
        let leaders = || self.all.iter().filter(|draft| draft.stop == self.farthest);
        let fewest = IndentFaults(std::array::from_fn(|kind| {
            leaders().map(|it| it.misfits.0[kind]).min().unwrap_or(0)
        }));
        let is_confirmed = |draft: &&PartialCandidate| {
            draft.stop >= self.limit.min(self.error.max(draft.end()) + CONFIRMING)
                && draft.stop > draft.end()
        };
        self.all.iter().filter(is_confirmed).map(move |draft| (draft, self.compared(draft, fewest)))
    }

    /// A draft's measures, with those that compare it to the others.
    fn compared(&self, draft: &PartialCandidate, fewest: IndentFaults) -> FeatureVector {
        use Feature::*;
        let mut measures = draft.measures.clone();
        if draft.stop < self.limit {
            measures.add_if(StopsEarlier, draft.stop < self.farthest);
            measures.add(
                StopsSoon,
                1.0 / draft.stop.saturating_sub(self.error.max(draft.end())).max(1) as f32,
            );
            measures.add_if(StopsOnLine, self.is_same_fault(draft.stop));
        }
        let kinds: [Feature; IndentFault::COUNT] =
            [Outdented, NotIndented, OverIndented, Misaligned, IndentedAtTopLevel];
        let extra = |kind: usize| f32::from(draft.misfits.0[kind].saturating_sub(fewest.0[kind]));
        for (kind, measure) in kinds.into_iter().enumerate() {
            measures.add(measure, extra(kind).ln_1p());
        }
        let sloppiness = fewest.0.into_iter().map(f32::from).sum::<f32>() / self.lines;
        measures.add(
            AllIndentFaults,
            (0..IndentFault::COUNT).map(extra).sum::<f32>().ln_1p() / (1.0 + 20.0 * sloppiness),
        );
        measures
    }

    fn best(&self) -> Option<(&PartialCandidate, f32)> {
        self.finished().map(|(draft, it)| (draft, it.cost())).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The best repair so far, if it gets well past the error and costs less than `bound`.
    pub fn convincing(&self, bound: f32) -> Option<&PartialCandidate> {
        let (draft, cost) = self.best()?;
        (cost < bound && draft.stop == self.farthest && !self.is_same_fault(draft.stop))
            .then_some(draft)
    }

    /// Of the drafts from the index `first` on, at most `beam` that deserve a further edit.
    pub fn promising(&self, first: usize, beam: usize) -> Vec<PartialCandidate> {
        let bound =
            self.best().map_or(f32::INFINITY, |it| it.1 + HOPELESS - Feature::FurtherEdit.weight());
        let hope = |draft: &PartialCandidate| {
            let progress = (draft.stop.saturating_sub(self.error.max(draft.end())) as f32).ln_1p();
            draft.measures.cost() - progress
        };
        let stuck = self.all[first..].iter().filter(|it| self.is_same_fault(it.stop));
        let stuck = stuck.filter(|draft| draft.measures.cost() < bound);
        let mut stuck: Vec<(f32, &PartialCandidate)> =
            stuck.map(|draft| (hope(draft), draft)).collect();
        stuck.sort_by(|a, b| a.0.total_cmp(&b.0));
        stuck.into_iter().take(beam).map(|(_, draft)| draft.clone()).collect()
    }

    pub fn candidates(&self) -> Vec<Candidate> {
        let candidate = |(draft, measures): (&PartialCandidate, FeatureVector)| Candidate {
            edits: draft.edits.to_vec(),
            measures,
            stop: (draft.stop < self.limit).then_some(draft.stop),
            reaches_end: draft.stop == self.ranker.tokens.len(),
            read: draft.stop.min(self.ranker.tokens.len() - 1) - self.error,
        };
        self.finished().map(candidate).collect()
    }
}
