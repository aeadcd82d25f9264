//! Gathering the candidates of one error.
//!
//! Every single edit is tried at the error and a little before it. Unless one of them is convincing,
//! the search widens in two ways. It goes far back, since a missing `end` is noticed only at the end
//! of the file. And edits that leave the parse stuck close by get a further edit, the most promising
//! first. Running the parser is cheap beside measuring an edit, so only those that it favours are.

use std::cmp::Reverse;

use super::edit::{Added, Edit, EditKind};
use super::partial::{PartialCandidate, PartialCandidates, UnscoredEdit};
use super::roles::Shape;
use super::trial::{HORIZON, TrialParser, TrialState};
use super::usage::Word;
use super::{Candidate, Ranker, StackId, Stacks, Window};
use crate::grammar::TerminalId;

/// Within so many tokens of where the parse stops, every kind of edit is tried.
const NEAR: usize = 12;
const LONGEST_DELETION: usize = 8;
/// For the second edit, the third and so on: how many drafts get one.
const BEAMS: [usize; 4] = [8, 4, 2, 2];
/// The search does not widen if a candidate that goes all the way costs less.
const CONVINCING_NEAR: f32 = 1.0;
const CONVINCING_ALONE: f32 = 1.0;
/// Lines that do not fit, within so many tokens before the error, point to an earlier mistake.
const SUSPECT: usize = 40;
/// Within so many, every line is edited, however well it fits.
const THOROUGH: usize = 60;
/// Of the edits that go less far than another, how many are measured for the sake of the list, and
/// how many as the first of several.
const RUNNERS_UP: usize = 8;
const BEGINNINGS: usize = 60;

struct Search<'a, S> {
    ranker: &'a Ranker<'a>,
    runner: TrialParser<'a, S>,
    drafts: PartialCandidates<'a>,
    /// The edits that are not measured yet.
    leads: Vec<UnscoredEdit>,
    budget: usize,
}

/// The candidates, in no order, and the work that they took.
pub fn candidates<'a>(
    ranker: &'a Ranker<'a>,
    stacks: impl Stacks,
    window: Window,
    budget: usize,
) -> (Vec<Candidate>, usize) {
    let Window { first, stack, error } = window;
    let runner = TrialParser::new(ranker, stacks, error, HORIZON.min(budget / 16));
    let drafts = PartialCandidates::new(ranker, window, runner.limit);
    let mut search = Search { ranker, runner, drafts, leads: Vec::new(), budget };

    let walks = search.walks(TrialState::from(stack), ranker.habits.words[first], first, error);
    let near = walks.len().saturating_sub(NEAR + 1);
    search.edit_back(&walks[near..], first + near, error, true);
    search.measure(None, RUNNERS_UP);
    let mut stuck = std::mem::take(&mut search.leads);

    let earlier = walks[walks.len().saturating_sub(SUSPECT)].misfits;
    let is_clear = |best: &PartialCandidate| !best.misfits.exceed(earlier);
    if !search.drafts.convincing(CONVINCING_NEAR).is_some_and(is_clear) {
        search.runner.find_stretches(stack, first);
        search.edit_far(&walks, first, near);
        search.measure(None, 0);
    }
    if search.drafts.convincing(CONVINCING_ALONE).is_none() {
        stuck.retain(|lead| search.drafts.is_same_fault(lead.stop));
        search.leads = stuck;
        search.measure(None, BEGINNINGS);
        search.edit_further();
    }
    (search.drafts.candidates(), search.runner.work)
}

impl<S: Stacks> Search<'_, S> {
    fn is_spent(&self) -> bool {
        self.runner.work >= self.budget
    }

    /// The parse before each token from `first`, which is `word`, up to `stop`.
    fn walks(
        &mut self,
        mut walk: TrialState,
        word: Word,
        first: usize,
        stop: usize,
    ) -> Vec<TrialState> {
        let (words, mut walks) = (&self.ranker.habits.words, vec![walk]);
        for (index, &written) in words.iter().enumerate().take(stop).skip(first) {
            let word = if index == first { word } else { written };
            let Some(next) = self.runner.read(walk, word) else { break };
            walk = next;
            walks.push(walk);
        }
        walks
    }

    /// Measures the leads that go farthest, and `others` of the rest.
    fn measure(&mut self, base: Option<&PartialCandidate>, others: usize) {
        let farthest =
            self.leads.iter().map(|lead| lead.stop).fold(self.drafts.farthest, usize::max);
        // Closing one construct gains nothing while another is open, yet is the way to go.
        let closes = |edit: &Edit| match edit.added[..] {
            [Added::New(terminal)] => {
                edit.removed == 0 && self.ranker.roles()[terminal.index()].closes
            }
            _ => false,
        };
        self.leads
            .sort_by_key(|lead| Reverse((lead.stop == farthest, closes(&lead.edit), lead.stop)));
        let leaders = self.leads.partition_point(|lead| lead.stop == farthest);
        let rest = self.leads.split_off(self.leads.len().min(leaders + others));
        for (index, lead) in std::mem::replace(&mut self.leads, rest).into_iter().enumerate() {
            if index < RUNNERS_UP || !self.is_spent() {
                self.drafts.add(base, lead, &mut self.runner);
            }
        }
    }

    fn edit_further(&mut self) {
        let mut extended = 0;
        for beam in BEAMS {
            let promising = self.drafts.promising(extended, beam);
            extended = self.drafts.count();
            for draft in promising {
                if self.is_spent() {
                    return;
                }
                let walks = self.walks(draft.walk, draft.following, draft.end(), draft.stop);
                let near = walks.len().saturating_sub(NEAR / 2 + 1);
                self.leads.clear();
                self.edit_back(&walks[near..], draft.end() + near, draft.stop, true);
                self.measure(Some(&draft), RUNNERS_UP);
            }
        }
    }

    /// Tries edits before the walk with the index `near`. A block that is closed too late or too soon
    /// shows in the indentation, so far back, a line is passed over if it and the next one fit.
    fn edit_far(&mut self, walks: &[TrialState], first: usize, near: usize) {
        let (words, error) = (&self.ranker.habits.words[first..], first + walks.len() - 1);
        let mut end = near;
        while end > 0 {
            let start = (0..end).rfind(|&it| words[it].gap.spacing.starts_line()).unwrap_or(0);
            let is_tidy = walks[end + 1].misfits == walks[start].misfits
                && words[start..=end].iter().all(|it| !it.gap.is_ragged());
            if !is_tidy || near - end < THOROUGH {
                self.edit_back(&walks[start..end], first + start, error, false);
            }
            end = start;
        }
    }

    /// Tries edits at each token from `first` on, last first, for a parse that is `stuck` at a token.
    fn edit_back(&mut self, walks: &[TrialState], first: usize, stuck: usize, is_near: bool) {
        for (offset, &walk) in walks.iter().enumerate().rev() {
            let site = Site { walk, at: first + offset, stuck, is_near };
            // Measuring is still to come.
            if stuck - site.at > 1 && self.runner.work >= self.budget / 4 * 3 {
                break;
            }
            self.add_terminals(site);
            if site.at + 1 < self.ranker.tokens.len() {
                self.rework_tokens(site);
            }
        }
    }

    /// Insertions and replacements.
    fn add_terminals(&mut self, site: Site) {
        let (ranker, at) = (self.ranker, site.at);
        let (words, roles) = (&ranker.habits.words, ranker.roles());
        let (word, next) = (words[at], words.get(at + 1));
        let role = roles[word.terminal.index()];
        for &terminal in ranker.pairs.followers(site.walk.last) {
            let new = roles[terminal.index()];
            let may_precede = |next: TerminalId| ranker.pairs.may_follow(terminal, next);
            // From afar, only a change of structure lasts up to the error.
            let inserts = (may_precede(word.terminal) || at == site.stuck)
                && (site.is_near || new.structures);
            let replaces = next.is_some_and(|next| may_precede(next.terminal) || at == site.stuck)
                && terminal != word.terminal
                && (site.is_near || new.shape == role.shape && (new.structures || role.structures));
            if !inserts && !replaces {
                continue;
            }
            let Some(stack) = self.runner.feed(site.walk.stack, terminal) else { continue };
            for (kind, removed, is_tried) in
                [(EditKind::Insert, 0, inserts), (EditKind::Replace, 1, replaces)]
            {
                if is_tried && let Some(stop) = self.helps(site, stack, at + removed) {
                    let edit = Edit::new(kind, at, removed, [Added::New(terminal)]);
                    self.leads.push(UnscoredEdit { edit, walk: site.walk, stop });
                }
            }
        }
    }

    /// Deletions, swaps, and what spelling suggests.
    fn rework_tokens(&mut self, site: Site) {
        let (ranker, at) = (self.ranker, site.at);
        let (words, last) = (&ranker.habits.words, ranker.tokens.len() - 1);
        let longest = if site.is_near { LONGEST_DELETION.min(last - at) } else { 1 };
        for count in (1..=longest).filter(|&count| count == 1 || at + count >= site.stuck) {
            self.try_edit(site, Edit::new(EditKind::Delete, at, count, []));
        }
        let (word, next) = (words[at], words[at + 1]);
        if at + 1 < last
            && word.terminal != next.terminal
            && ranker.pairs.may_follow(next.terminal, word.terminal)
        {
            self.try_edit(
                site,
                Edit::new(EditKind::Swap, at, 2, [Added::Moved(at + 1), Added::Moved(at)]),
            );
        }
        if site.is_near && !self.is_spent() {
            self.runner.work += NEAR;
            ranker.recuts(at).into_iter().for_each(|edit| self.try_edit(site, edit));
        }
        let is_value = ranker.roles()[word.terminal.index()].shape == Shape::Value;
        if site.is_near || is_value && !ranker.habits.recurs(word) {
            ranker.respellings(at).for_each(|edit| self.try_edit(site, edit));
        }
    }

    fn try_edit(&mut self, site: Site, edit: Edit) {
        let tokens = self.ranker.tokens;
        let feed = |stack, added: &Added| self.runner.feed(stack, added.terminal(tokens));
        if let Some(stack) = edit.added.iter().try_fold(site.walk.stack, feed)
            && let Some(stop) = self.helps(site, stack, edit.end())
        {
            self.leads.push(UnscoredEdit { edit, walk: site.walk, stop });
        }
    }

    /// Where the parse stops after an edit that leaves `stack` before the token `end`, if that is a gain.
    fn helps(&mut self, site: Site, stack: StackId, end: usize) -> Option<usize> {
        let stop = self.runner.stop(stack, end);
        // Only an edit right at the fault may leave the parse stuck where it was, as one of two.
        let gains = stop > site.stuck || stop == site.stuck && site.at == site.stuck;
        (gains && (site.is_near || stop >= self.drafts.farthest)).then_some(stop)
    }
}

/// A place to edit: the token with the index `at`, before which the parse is `walk`.
#[derive(Clone, Copy)]
struct Site {
    walk: TrialState,
    at: usize,
    /// The token at which the parse stops without the edit.
    stuck: usize,
    is_near: bool,
}
