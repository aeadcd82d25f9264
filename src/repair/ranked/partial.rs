//! Partial candidates: the sequences of edits that have been scored, and how they compare.
//!
//! A partial candidate becomes a complete [`Candidate`] if the parse goes far enough after it. If
//! the parse stops again close by, it may be extended with a further edit.
//!
//! Its features come from three sources:
//!
//! - each edit by itself, such as the kind of token that it inserts;
//! - the text that all its edits produce together, such as how usual those tokens are;
//! - a comparison with the other candidates, such as whether one of them goes farther. These
//!   features change as the search goes on, so they are computed whenever they are needed.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::edit::Edit;
use super::features::EditedWords;
use super::indent::{IndentFault, IndentFaults};
use super::layout::Spacing;
use super::placement::InsertionPoint;
use super::trial::{LAYOUT_HORIZON, TrialParser, TrialState};
use super::usage::{Ngram, Surprisal, Word};
use super::weights::{Feature, FeatureVector};
use super::{Candidate, EditWindow, Ranker, Rescanned, Stacks};

/// A candidate is complete only if this many original tokens are shifted after its last edit and
/// after the error. Asking for more would leave only long deletions where two errors are close.
const CONFIRMING_TOKENS: usize = 2;
/// A stop up to this many tokens after the error is taken for part of the same error.
const SAME_ERROR_RANGE: usize = 6;
/// A stop on the error's line is taken for part of the same error up to this many tokens after it.
const SAME_ERROR_RANGE_ON_LINE: usize = 60;
/// Stop extending a partial candidate once it would cost this much more than the best complete one.
const PRUNING_MARGIN: f32 = 3.0;
/// The work that is charged for scoring one edit, in tokens fed.
const SCORING_WORK: usize = 60;

/// An edit that has been tested with a trial parse, but not scored.
pub struct UnscoredEdit {
    pub edit: Edit,
    /// The parse just before the edit.
    pub state: TrialState,
    /// The index of the token at which the parse stops after the edit.
    pub stop: usize,
    /// The tokens that the parse shifts after the edit in place of the original ones.
    pub rescanned: Option<Box<Rescanned>>,
}

/// A sequence of edits that has been scored, and may or may not repair the error yet.
#[derive(Clone)]
pub struct PartialCandidate {
    edits: SmallVec<[(Edit, InsertionPoint); 1]>,
    /// The tokens around the edits, with the edits made.
    edited: EditedWords,
    /// The sum of the features of each edit by itself.
    edit_features: FeatureVector,
    /// `edit_features`, plus the features of the text that the edits produce together.
    features: FeatureVector,
    /// The index of the original token that follows the last edit and any rescanned tokens.
    pub next_index: usize,
    /// That token, with the gap that the edit leaves before it.
    pub next_word: Word,
    /// The parse just before `next`.
    pub state: TrialState,
    /// The index of the token at which the parse stops.
    pub stop: usize,
    /// The badly indented lines, from the start of the window to a little after the error.
    pub indent_faults: IndentFaults,
}

impl PartialCandidate {
    /// The index of the first original token after the last edit.
    fn end(&self) -> usize {
        let (last, _) = self.edits.last().expect("a scored candidate has an edit");
        last.end()
    }

    /// Adds the features that `edit` has because it comes after this candidate's edits.
    fn add_further_edit_features(&mut self, edit: &Edit) {
        self.edit_features.add(Feature::FurtherEdit, 1.0);

        // The first edit is charged for what it removes only now that it is one of several.
        let net_removed = |edit: &Edit| edit.removed.saturating_sub(edit.added.len());
        let mut removed = net_removed(edit);
        if let [(first, _)] = &self.edits[..] {
            removed += net_removed(first);
        }
        self.edit_features.add(Feature::FurtherRemoves, removed as f32);

        let inserts_here = |other: &Edit| other.removed == 0 && other.at == edit.at;
        let follows_insertion = self.edits.last().is_some_and(|(last, _)| inserts_here(last));
        self.edit_features.add_if(Feature::InsertMore, inserts_here(edit) && follows_insertion);
    }

    /// Appends `edit`. Its token is never written before that of the previous edit, so that two
    /// tokens inserted in one gap stay in their order.
    fn push_edit(&mut self, edit: Edit, mut point: InsertionPoint) {
        if let Some(&(_, previous)) = self.edits.last()
            && previous.offset > point.offset
        {
            point = previous;
        }
        self.edits.push((edit, point));
    }
}

/// All the partial candidates of one error.
pub struct PartialCandidates<'a> {
    ranker: &'a Ranker<'a>,
    /// The index of the token in error.
    error: usize,
    /// The index of the token at which a trial parse is abandoned if it has not stopped before.
    limit: usize,
    /// Roughly how many lines have their indentation checked.
    checked_lines: f32,
    all: Vec<PartialCandidate>,
    /// The largest `stop` in `all`.
    pub farthest_stop: usize,
    /// A cache of the surprisal of original tokens in their original context, by their index.
    original_surprisals: FxHashMap<usize, Surprisal>,
}

impl<'a> PartialCandidates<'a> {
    pub fn new(ranker: &'a Ranker<'a>, window: EditWindow, limit: usize) -> Self {
        let checked = &ranker.words()[window.first..limit.min(window.error + LAYOUT_HORIZON)];
        Self {
            ranker,
            error: window.error,
            limit,
            checked_lines: checked.iter().filter(|word| word.starts_line()).count().max(1) as f32,
            all: Vec::with_capacity(96),
            farthest_stop: window.error,
            original_surprisals: FxHashMap::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Whether a parse that stops at this index has met the same error again, rather than a new
    /// one. If so, a further edit may be added to the same repair.
    pub fn is_same_error(&self, stop: usize) -> bool {
        let words = self.ranker.words();
        let is_on_line = || (self.error + 1..stop).all(|index| !words[index].starts_line());
        let distance = stop.saturating_sub(self.error);
        stop < self.limit
            && (distance <= SAME_ERROR_RANGE
                || distance <= SAME_ERROR_RANGE_ON_LINE && is_on_line())
    }

    /// Scores an edit, as a first edit or as a further edit of `base`, and stores the result.
    pub fn add(
        &mut self,
        base: Option<&PartialCandidate>,
        unscored: UnscoredEdit,
        parser: &mut TrialParser<impl Stacks>,
    ) {
        let UnscoredEdit { edit, mut state, stop, rescanned } = unscored;
        let ranker = self.ranker;
        parser.work += SCORING_WORK;
        let mut partial = match base {
            Some(base) => {
                let mut partial = base.clone();
                partial.add_further_edit_features(&edit);
                partial
            }
            None => self.before_first_edit(&edit, state),
        };

        // Choose the white space around the edit, and add the features of the edit by itself.
        let first_added = edit.added_terminals(ranker.tokens).next();
        let construct_indent = first_added.and_then(|it| parser.construct_indent(state, it));
        let placement = partial.edited.apply(ranker, &edit, construct_indent);
        ranker.add_edit_features(&edit, &placement, &mut partial.edit_features);

        // Parse the edit again, since the indentation of its tokens was not known before. An edit
        // whose own tokens cannot be shifted is no candidate.
        let added = &placement.words[..edit.added.len()];
        let mut next = placement.words[edit.added.len()];
        let mut new_words = Vec::new();
        partial.next_index = edit.end();
        if let Some(rescanned) = rescanned {
            (new_words, next) = partial.edited.apply_rescan(ranker, &rescanned);
            partial.next_index = rescanned.end;
        }
        for &word in added.iter().chain(&new_words) {
            let Some(after) = parser.read(state, word) else { return };
            state = after;
        }
        partial.next_word = next;
        partial.state = state;
        partial.stop = stop;
        partial.indent_faults = match parser.read(state, next) {
            Some(after) => parser.count_faults(after, partial.next_index + 1),
            None => state.faults,
        };
        // After a line that ends a block, nothing calls for deeper indentation.
        let ends_block = |word: &Word| word.starts_line() && ranker.role(word.terminal).closes;
        if added.last().is_some_and(ends_block) && next.gap.spacing == Spacing::Deeper {
            partial.indent_faults.record(IndentFault::OverIndented);
        }
        partial.push_edit(edit, placement.point);

        // The features of the resulting text are computed afresh, for all the edits together.
        partial.features = partial.edit_features.clone();
        let original_surprisal = |index: usize| {
            let compute = || ranker.surprisal(Ngram::at(ranker.words(), index), index);
            *self.original_surprisals.entry(index).or_insert_with(compute)
        };
        ranker.add_text_features(partial.edited.clone(), original_surprisal, &mut partial.features);

        self.farthest_stop = self.farthest_stop.max(partial.stop);
        self.all.push(partial);
    }

    /// A partial candidate with no edits yet, which is about to be given `edit`. Its only features
    /// say how far before the error that edit is.
    fn before_first_edit(&self, edit: &Edit, state: TrialState) -> PartialCandidate {
        let last_touched = edit.at + edit.removed.saturating_sub(1);
        let distance = self.error.saturating_sub(last_touched);
        let mut edit_features = FeatureVector::default();
        edit_features.add_if(Feature::BeforeError, distance > 0);
        edit_features.add(Feature::Distance, (distance.max(1) as f32).ln());
        PartialCandidate {
            edits: SmallVec::new(),
            edited: EditedWords::new(self.ranker.words(), edit.at),
            edit_features,
            features: FeatureVector::default(),
            next_index: edit.at,
            next_word: self.ranker.words()[edit.at],
            state,
            stop: self.error,
            indent_faults: state.faults,
        }
    }

    /// How many original tokens the parse shifts after both the error and the last edit.
    fn progress(&self, partial: &PartialCandidate) -> usize {
        partial.stop.saturating_sub(self.error.max(partial.end()))
    }

    /// Whether the parse goes far enough after `partial` for it to count as a repair.
    fn is_complete(&self, partial: &PartialCandidate) -> bool {
        let goes_on = partial.stop >= self.limit || self.progress(partial) >= CONFIRMING_TOKENS;
        goes_on && partial.stop > partial.end()
    }

    /// The partial candidates that are complete, each with all its features.
    fn complete(&self) -> impl Iterator<Item = (&PartialCandidate, FeatureVector)> {
        // Lines that are badly indented after every good candidate are the file's own, and should
        // count against none of them.
        let leaders = self.all.iter().filter(|partial| partial.stop == self.farthest_stop);
        let baseline = leaders
            .map(|partial| partial.indent_faults)
            .reduce(IndentFaults::min_each)
            .unwrap_or_default();
        let complete = self.all.iter().filter(|partial| self.is_complete(partial));
        complete.map(move |partial| (partial, self.all_features(partial, baseline)))
    }

    /// The features of `partial`, including those that compare it with the others. Indentation
    /// faults count only as far as they exceed `baseline`.
    fn all_features(&self, partial: &PartialCandidate, baseline: IndentFaults) -> FeatureVector {
        let mut features = partial.features.clone();
        if partial.stop < self.limit {
            features.add_if(Feature::StopsEarlier, partial.stop < self.farthest_stop);
            features.add(Feature::StopsSoon, 1.0 / self.progress(partial).max(1) as f32);
            features.add_if(Feature::StopsOnLine, self.is_same_error(partial.stop));
        }

        let mut total_excess = 0.0;
        let mut total_baseline = 0.0;
        for fault in IndentFault::ALL {
            let excess = f32::from(partial.indent_faults[fault].saturating_sub(baseline[fault]));
            features.add(fault.feature(), excess.ln_1p());
            total_excess += excess;
            total_baseline += f32::from(baseline[fault]);
        }
        // Indentation says less in a file that is badly indented anyway.
        let fault_rate = total_baseline / self.checked_lines;
        features
            .add(Feature::AllIndentFaults, f32::ln_1p(total_excess) / (1.0 + 20.0 * fault_rate));
        features
    }

    /// The cheapest complete candidate, and its cost.
    fn best(&self) -> Option<(&PartialCandidate, f32)> {
        let costs = self.complete().map(|(partial, features)| (partial, features.cost()));
        costs.min_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// The cheapest complete candidate, if it costs less than `max_cost`, goes as far as any other,
    /// and gets well past the error.
    pub fn convincing(&self, max_cost: f32) -> Option<&PartialCandidate> {
        let (best, cost) = self.best()?;
        (cost < max_cost && best.stop == self.farthest_stop && !self.is_same_error(best.stop))
            .then_some(best)
    }

    /// The partial candidates that most deserve a further edit, best first. There are at most
    /// `width`, and they are chosen from those that were stored after the first `skipped`.
    pub fn most_promising(&self, skipped: usize, width: usize) -> Vec<PartialCandidate> {
        let max_cost = match self.best() {
            Some((_, best_cost)) => best_cost + PRUNING_MARGIN - Feature::FurtherEdit.weight(),
            None => f32::INFINITY,
        };
        let mut extendable: Vec<(f32, &PartialCandidate)> = Vec::new();
        for partial in self.all[skipped..].iter().filter(|it| self.is_same_error(it.stop)) {
            let cost = partial.features.cost();
            if cost < max_cost {
                let progress_bonus = (self.progress(partial) as f32).ln_1p();
                extendable.push((cost - progress_bonus, partial));
            }
        }
        extendable.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        extendable.into_iter().take(width).map(|(_, partial)| partial.clone()).collect()
    }

    /// The complete candidates, in the order in which they were found.
    pub fn candidates(&self) -> Vec<Candidate> {
        let token_count = self.ranker.tokens.len();
        let candidate = |(partial, features): (&PartialCandidate, FeatureVector)| Candidate {
            edits: partial.edits.to_vec(),
            features,
            stop: (partial.stop < self.limit).then_some(partial.stop),
            reaches_end: partial.stop == token_count,
            read: partial.stop.min(token_count - 1) - self.error,
        };
        self.complete().map(candidate).collect()
    }
}
