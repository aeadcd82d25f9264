//! The search for the candidates of one error.
//!
//! It has three phases. The second and third run only if no convincing candidate has been found.
//!
//! 1. Try every single edit at the error, and a little before it.
//! 2. Try the edits that change the block structure, far back. A missing `end` is detected only at
//!    the end of the file.
//! 3. Take the edits after which the parse stops again close by, and add a further edit to the most
//!    promising of them. This is a beam search.
//!
//! ```text
//! Lua input       found in   edits
//! f(a b)          phase 1    delete `a`, or insert an operator before `b`
//! x = f(g(1       phase 3    insert `)`, after which the parse stops again; then another `)`
//! ```
//!
//! A trial parse is cheap compared with scoring an edit. So every edit is parsed first, and only
//! those after which the parse goes far are scored.

use std::cmp::Reverse;

use super::edit::{Added, Edit, EditKind};
use super::partial::{PartialCandidate, PartialCandidates, UnscoredEdit};
use super::roles::Shape;
use super::trial::{HORIZON, TrialParser, TrialState};
use super::usage::Word;
use super::{Candidate, Checker, EditWindow, Ranker, Rescanned, StackId, Stacks};
use crate::grammar::TerminalId;

/// Every kind of edit is tried up to this many tokens before the error. A further edit is tried up
/// to half as many before the token at which the parse stops again.
const NEAR: usize = 12;
/// The most tokens that one edit deletes.
const MAX_DELETION: usize = 8;
/// How many partial candidates are given a second edit, how many a third, and so on.
const BEAM_WIDTHS: [usize; 4] = [8, 4, 2, 2];
/// Phase 2 is skipped if a candidate gets well past the error and costs less than this.
const SKIP_FAR_EDITS_BELOW: f32 = 1.0;
/// Phase 3 is skipped if a candidate gets well past the error and costs less than this.
const SKIP_FURTHER_EDITS_BELOW: f32 = 1.0;
/// A badly indented line from this many tokens before the error on suggests an earlier mistake.
const SUSPICIOUS_INDENT_RANGE: usize = 40;
/// Phase 2 edits every line within this many tokens of where that phase begins, however well the
/// line is indented.
const EXHAUSTIVE_RANGE: usize = 60;
/// How many edits that go less far than the best are scored anyway, to fill the list of candidates.
const RUNNERS_UP: usize = 8;
/// How many edits that go less far than the best are scored as the first edit of several.
const FIRST_EDITS: usize = 60;
/// How many edits are scored even when the work has run out.
const MIN_SCORED: usize = 8;
/// Trial parses are shortened until the work allows at least this many.
const MIN_TRIAL_PARSES: usize = 16;
/// The work that is charged for scanning a token's text in other ways, in tokens fed.
const RESCAN_WORK: usize = 12;

/// Returns the candidates for the error in `window`, in no order, and the work that they took.
pub fn find_candidates<'a>(
    ranker: &'a Ranker<'a>,
    stacks: impl Stacks,
    window: EditWindow,
    max_work: usize,
    checker: &mut dyn Checker,
) -> (Vec<Candidate>, usize) {
    let EditWindow { first, stack, error } = window;
    let parser = TrialParser::new(ranker, stacks, error, HORIZON.min(max_work / MIN_TRIAL_PARSES));
    let partials = PartialCandidates::new(ranker, window, parser.limit);
    let checker = if checker.may_rescan() { Some(checker) } else { None };
    let mut search = Search { ranker, parser, partials, unscored: Vec::new(), max_work, checker };

    // `states[i]` is the parse of the unedited input just before the token `first + i`.
    let states = search.parse_states(TrialState::new(stack), ranker.words()[first], first, error);

    // Phase 1: single edits near the error.
    let near_start = states.len().saturating_sub(NEAR + 1);
    search.try_sites(&states[near_start..], first + near_start, error, Proximity::Near);
    search.score_edits(None, RUNNERS_UP);
    let mut left_unscored = std::mem::take(&mut search.unscored);

    // Phase 2: single edits far back. Even a cheap candidate is doubted if it leaves lines badly
    // indented around the error.
    let earlier_faults = states[states.len().saturating_sub(SUSPICIOUS_INDENT_RANGE)].faults;
    let best = search.partials.convincing(SKIP_FAR_EDITS_BELOW);
    if best.is_none_or(|best| best.indent_faults.suggest_misplaced_block(earlier_faults)) {
        search.parser.find_segments(stack, first);
        search.try_far_sites(&states, first, near_start);
        search.score_edits(None, 0);
    }

    // Phase 3: several edits, starting from those of phase 1 that stop again close by.
    if search.partials.convincing(SKIP_FURTHER_EDITS_BELOW).is_none() {
        left_unscored.retain(|edit| search.partials.is_same_error(edit.stop));
        search.unscored = left_unscored;
        search.score_edits(None, FIRST_EDITS);
        search.add_further_edits();
    }
    (search.partials.candidates(), search.parser.work)
}

struct Search<'a, 'c, S> {
    ranker: &'a Ranker<'a>,
    parser: TrialParser<'a, S>,
    /// The edits and sequences of edits that have been scored.
    partials: PartialCandidates<'a>,
    /// The edits that help the parse, and have not been scored yet.
    unscored: Vec<UnscoredEdit>,
    max_work: usize,
    /// The checker, if an edit may change how the text after it is scanned.
    checker: Option<&'c mut dyn Checker>,
}

/// A place at which edits are tried.
#[derive(Clone, Copy)]
struct Site {
    /// The index of the token that is edited, or before which one is inserted.
    at: usize,
    /// The parse just before that token.
    state: TrialState,
    /// The index of the token at which the parse stops without the edit.
    old_stop: usize,
    proximity: Proximity,
}

/// How close a site is to where the parse stops. Fewer kinds of edit are tried at a far one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Proximity {
    Near,
    Far,
}

impl Site {
    fn is_near(self) -> bool {
        self.proximity == Proximity::Near
    }
}

impl<S: Stacks> Search<'_, '_, S> {
    fn is_out_of_work(&self) -> bool {
        self.parser.work >= self.max_work
    }

    /// The state of the parse before each token from the index `first` to `last`, or as far as the
    /// parse goes. `first_word` stands in for the first token, whose gap an edit may have changed.
    fn parse_states(
        &mut self,
        mut state: TrialState,
        first_word: Word,
        first: usize,
        last: usize,
    ) -> Vec<TrialState> {
        let mut states = vec![state];
        for (index, &original) in self.ranker.words().iter().enumerate().take(last).skip(first) {
            let word = if index == first { first_word } else { original };
            let Some(next) = self.parser.read(state, word) else { break };
            state = next;
            states.push(state);
        }
        states
    }

    /// Scores the unscored edits after which the parse goes farthest, and the best `extra` of the
    /// others. Each is scored as a further edit of `base`, if there is one. The rest stay unscored.
    fn score_edits(&mut self, base: Option<&PartialCandidate>, extra: usize) {
        let stops = self.unscored.iter().map(|unscored| unscored.stop);
        let farthest = stops.fold(self.partials.farthest_stop, usize::max);
        // Closing one construct gains no ground while another is still open, but it is a step
        // towards a repair. So among the others, such edits come first.
        let inserts_closer = |edit: &Edit| match edit.added[..] {
            [Added::New(terminal)] => edit.removed == 0 && self.ranker.role(terminal).closes,
            _ => false,
        };
        self.unscored.sort_by_key(|UnscoredEdit { edit, stop, .. }| {
            Reverse((*stop == farthest, inserts_closer(edit), *stop))
        });

        let leaders = self.unscored.partition_point(|unscored| unscored.stop == farthest);
        let rest = self.unscored.split_off(self.unscored.len().min(leaders + extra));
        let chosen = std::mem::replace(&mut self.unscored, rest);
        for (index, edit) in chosen.into_iter().enumerate() {
            // A few are scored even when the work has run out, so that there is still a repair.
            if index < MIN_SCORED || !self.is_out_of_work() {
                self.partials.add(base, edit, &mut self.parser);
            }
        }
    }

    /// The beam search of phase 3. Each round extends the most promising partial candidates of the
    /// round before by one edit.
    fn add_further_edits(&mut self) {
        let mut round_start = 0;
        for width in BEAM_WIDTHS {
            let beam = self.partials.most_promising(round_start, width);
            round_start = self.partials.count();
            for partial in beam {
                if self.is_out_of_work() {
                    return;
                }
                let first = partial.next_index;
                let states =
                    self.parse_states(partial.state, partial.next_word, first, partial.stop);
                let skipped = states.len().saturating_sub(NEAR / 2 + 1);
                self.unscored.clear();
                self.try_sites(&states[skipped..], first + skipped, partial.stop, Proximity::Near);
                self.score_edits(Some(&partial), RUNNERS_UP);
            }
        }
    }

    /// Tries edits before `states[near_start]`, going back line by line. `states[0]` is the parse
    /// before the token `first`.
    ///
    /// A block that is closed too late or too soon shows in the layout. So far back, a line is
    /// passed over if it and the start of the next are well indented and have no surplus space.
    fn try_far_sites(&mut self, states: &[TrialState], first: usize, near_start: usize) {
        let words = &self.ranker.words()[first..];
        let error = first + states.len() - 1;
        let mut end = near_start;
        while end > 0 {
            // The window may begin in the middle of a line.
            let start = (0..end).rfind(|&index| words[index].starts_line()).unwrap_or(0);
            let is_well_laid_out = states[end + 1].faults == states[start].faults
                && words[start..=end].iter().all(|word| !word.gap.has_surplus());
            if !is_well_laid_out || near_start - end < EXHAUSTIVE_RANGE {
                self.try_sites(&states[start..end], first + start, error, Proximity::Far);
            }
            end = start;
        }
    }

    /// Tries edits at each of `states`, last first. `states[0]` is the parse before the token
    /// `first`, and without an edit the parse stops at the token `old_stop`.
    fn try_sites(
        &mut self,
        states: &[TrialState],
        first: usize,
        old_stop: usize,
        proximity: Proximity,
    ) {
        for (offset, &state) in states.iter().enumerate().rev() {
            let site = Site { at: first + offset, state, old_stop, proximity };
            // A quarter of the work is kept for scoring, but the two nearest sites are always
            // tried.
            if old_stop - site.at > 1 && self.parser.work >= self.max_work / 4 * 3 {
                break;
            }
            self.try_new_terminals(site);
            let is_end_of_input = site.at + 1 >= self.ranker.tokens.len();
            if !is_end_of_input {
                self.try_deletions(site);
                self.try_swap(site);
                self.try_spelling_edits(site);
            }
        }
    }

    /// Tries inserting each terminal before the site's token, and putting each in its place.
    fn try_new_terminals(&mut self, site: Site) {
        let ranker = self.ranker;
        let old = ranker.words()[site.at].terminal;
        let old_role = ranker.role(old);
        let next = ranker.words().get(site.at + 1);
        for &new in ranker.pairs.insertable_after(site.state.last_terminal) {
            let new_role = ranker.role(new);
            // Where the parse stops, the edit may be the first of two, so anything can follow it.
            // The same goes for a terminal after which the follower may be scanned as another.
            let is_open = site.at == site.old_stop || site.is_near() && self.checker.is_some();
            let can_precede =
                |follower: TerminalId| ranker.pairs.can_be_adjacent(new, follower) || is_open;
            // Far back, only a change of structure has an effect that lasts up to the error.
            let tries_insertion = can_precede(old) && (site.is_near() || new_role.is_structural);
            let tries_replacement = next.is_some_and(|next| can_precede(next.terminal))
                && new != old
                && (site.is_near()
                    || new_role.shape == old_role.shape
                        && (new_role.is_structural || old_role.is_structural));
            if !tries_insertion && !tries_replacement {
                continue;
            }

            // The two edits share the stack on which the new terminal has been shifted.
            let Some(stack) = self.parser.feed(site.state.stack, new) else { continue };
            let mut try_removing = |kind: EditKind, removed: usize| {
                let edit = || Edit::new(kind, site.at, removed, [Added::New(new)]);
                self.keep_if_helpful(site, stack, site.at + removed, edit);
            };
            if tries_insertion {
                try_removing(EditKind::Insert, 0);
            }
            if tries_replacement {
                try_removing(EditKind::Replace, 1);
            }
        }
    }

    /// Tries deleting the site's token. Near the stop, it also tries the longer runs that reach it.
    fn try_deletions(&mut self, site: Site) {
        let tokens_before_end = self.ranker.tokens.len() - 1 - site.at;
        let longest = if site.is_near() { MAX_DELETION.min(tokens_before_end) } else { 1 };
        for count in 1..=longest {
            if count == 1 || site.at + count >= site.old_stop {
                self.try_edit(site, Edit::new(EditKind::Delete, site.at, count, []));
            }
        }
    }

    /// Tries swapping the site's token with the next, unless that is `$`.
    fn try_swap(&mut self, site: Site) {
        let ranker = self.ranker;
        let left = ranker.words()[site.at].terminal;
        let right = ranker.words()[site.at + 1].terminal;
        let right_is_end = site.at + 2 >= ranker.tokens.len();
        if !right_is_end && left != right && ranker.pairs.can_be_adjacent(right, left) {
            let swapped = [Added::Moved(site.at + 1), Added::Moved(site.at)];
            self.try_edit(site, Edit::new(EditKind::Swap, site.at, 2, swapped));
        }
    }

    /// Tries the edits that the text of the site's token suggests.
    fn try_spelling_edits(&mut self, site: Site) {
        let ranker = self.ranker;
        if site.is_near() && !self.is_out_of_work() {
            self.parser.work += RESCAN_WORK;
            for edit in ranker.rescanning_edits(site.at) {
                self.try_edit(site, edit);
            }
        }
        // Far back, only a name that is used nowhere else is likely to be a misspelt keyword.
        let word = ranker.words()[site.at];
        let is_value = ranker.role(word.terminal).shape == Shape::Value;
        if site.is_near() || is_value && !ranker.usage.text_recurs(word) {
            for edit in ranker.respelling_edits(site.at) {
                self.try_edit(site, edit);
            }
        }
    }

    /// Runs the parser through `edit` and on after it, and keeps the edit for scoring if it helps.
    fn try_edit(&mut self, site: Site, edit: Edit) {
        let mut stack = site.state.stack;
        for terminal in edit.added_terminals(self.ranker.tokens) {
            let Some(next) = self.parser.feed(stack, terminal) else { return };
            stack = next;
        }
        self.keep_if_helpful(site, stack, edit.end(), || edit.clone());
    }

    /// Parses on after an edit at `site`, from `stack` and the token with the index `next`, and
    /// keeps the edit if it is worth scoring. Most are not, so `edit` makes it only when needed.
    fn keep_if_helpful(
        &mut self,
        site: Site,
        stack: StackId,
        next: usize,
        edit: impl Fn() -> Edit,
    ) {
        let mut rescanned = None;
        if let Some(checker) = &mut self.checker
            && checker.changes_state(&edit())
        {
            let Some(tokens) = checker.rescan(&edit(), &mut self.parser.work) else { return };
            rescanned = Some(Box::new(tokens));
        }
        let stop = match &mut rescanned {
            Some(rescanned) => self.find_stop_after(stack, rescanned),
            None => self.parser.find_stop(stack, next),
        };
        // Only an edit right at the old stop may leave the parse stopped there, as the first of
        // two.
        let helps = stop > site.old_stop || stop == site.old_stop && site.at == site.old_stop;
        // A far edit must also do as well as the best so far.
        let competes = site.is_near() || stop >= self.partials.farthest_stop;
        if helps && competes {
            self.unscored.push(UnscoredEdit { edit: edit(), state: site.state, stop, rescanned });
        }
    }

    /// Parses `rescanned` and then the original tokens, and returns the index at which that stops.
    /// The tokens that cannot be shifted are dropped.
    fn find_stop_after(&mut self, mut stack: StackId, rescanned: &mut Rescanned) -> usize {
        for count in 0..rescanned.tokens.len() {
            let token = &rescanned.tokens[count];
            let Some(next) = self.parser.feed(stack, token.terminal) else {
                rescanned.end = token.index;
                rescanned.tokens.truncate(count);
                return rescanned.end.min(self.parser.limit);
            };
            stack = next;
        }
        self.parser.find_stop(stack, rescanned.end)
    }
}
