//! Correcting a syntax error by ranked repair.
//!
//! `crate::repair::ranked` finds the small edits that let the parse go on, at the error or well
//! before it, and gives each a cost. Here the best few become steps, the parser goes back to where
//! the winner starts, and the winner is written on the tape.
//!
//! ```text
//! input: id id      the error is at the second id
//!
//! candidate 1: delete the first id     cost 1.4
//! candidate 2: insert +                cost 1.7
//! candidate 3: insert *                cost 1.7
//! rewind the shift of the first id, delete that token, and parse on
//! ```

use super::editable::{EditChecker, Editable};
use super::patch::write_changes;
use super::{Correction, FoundBy, RepairContext, Repairer};
use crate::engine::input::rescan::Replacement;
use crate::engine::machine::{Phase, Sink, Step};
use crate::engine::stack::{GeneralStacks, InternedStacks};
use crate::engine::{Input, Language, Parser, Tape};
use crate::grammar::{Symbol, TerminalId, TerminalSet};
use crate::repair::ranked::{
    AdjacentPairs, Candidate, EditWindow, Ranker, RankingBudget, Score, UsageModel,
};
use crate::table::{Action, Table};

/// The number of candidates that are shown as steps.
const LISTED_CANDIDATES: usize = 8;

/// What ranked repair keeps from one error to the next.
#[derive(Debug, Default)]
pub struct RankingState {
    /// Computed at the first error, so that a valid input does not pay for it.
    statistics: Option<TokenStatistics>,
    budget: RankingBudget,
    /// The index of the first token that may be edited. One repair never reaches into another.
    pub first_editable: usize,
}

/// What ranking knows about sequences of tokens, whatever the error.
#[derive(Debug)]
struct TokenStatistics {
    /// Which sequences are usual in the input and in the samples.
    usage: UsageModel,
    /// Which terminals the grammar allows next to each other.
    pairs: AdjacentPairs,
}

/// A candidate in terms of the tape, with its score.
struct ScoredCandidate {
    replacements: Vec<Replacement>,
    /// How many tokens before the error it starts.
    tokens_back: usize,
    score: Score,
}

impl Repairer {
    /// Ranks the candidates for the current error and takes the best, unless the user has chosen
    /// another. If there is none, global recovery follows.
    pub(super) fn rank<S: Sink>(&mut self, context: &mut RepairContext<S>) -> Phase {
        let listed = self.ranking.search(LISTED_CANDIDATES, context, score_candidates);

        let mut taken = None;
        for rank in 0..listed.len() {
            context.emit(Step::ShowRanked { rank: rank as u8 });
            if self.filter.takes_next(true) && taken.is_none() {
                taken = Some(rank);
            }
        }

        // A sink that keeps trials can show any candidate, so for such a sink all are written on
        // the tape. The one that is taken comes last, since it changes what the scanner reads.
        let language = &context.parser.language;
        let mut corrections = Vec::new();
        for (rank, scored) in listed.iter().enumerate() {
            if S::KEEPS_TRIALS && taken != Some(rank) {
                corrections.push(write_candidate(context.tape, language, scored, false));
            }
        }
        let Some(rank) = taken else {
            context.current_error().candidates = corrections;
            return self.begin_recovery(context);
        };
        let winner = &listed[rank];
        let correction = write_candidate(context.tape, language, winner, true);
        if S::KEEPS_TRIALS {
            corrections.insert(rank, correction.clone());
            context.current_error().candidates = corrections;
        }

        let tape = &*context.tape;
        let followed = winner.replacements[winner.replacements.len() - 1].followed(tape);
        let error = context.configuration.position;
        self.ranking.first_editable = tape.written_index(error).max(tape.written_index(followed));
        if winner.tokens_back > 0 {
            rewind(winner.tokens_back, context);
        }
        context.resume_with(correction, rank)
    }
}

impl RankingState {
    /// Calls `then` with the ranker and the best `count` candidates for the current error.
    #[cfg(feature = "fit")]
    pub fn with_candidates<T>(
        &mut self,
        count: usize,
        context: &RepairContext<impl Sink>,
        then: impl FnOnce(&Ranker, Vec<Candidate>) -> T,
    ) -> T {
        self.search(count, context, |ranker, _, candidates| then(ranker, candidates))
    }

    /// Calls `then` with the ranker, its tokens, and the best `count` candidates.
    fn search<T>(
        &mut self,
        count: usize,
        context: &RepairContext<impl Sink>,
        then: impl FnOnce(&Ranker, &Editable, Vec<Candidate>) -> T,
    ) -> T {
        let language = &context.parser.language;
        let tape = &*context.tape;
        let statistics = self
            .statistics
            .get_or_insert_with(|| TokenStatistics::new(context.parser, &tape.input));
        let editable = Editable::new(tape, context.configuration, self.first_editable);
        let own_usage = editable.own_usage(&language.vocabulary);
        let ranker = Ranker {
            text: editable.text,
            tokens: &editable.tokens,
            lexer: &language.lexer,
            vocabulary: &language.vocabulary,
            usage: own_usage.as_ref().unwrap_or(&statistics.usage),
            pairs: &statistics.pairs,
            avoided: &context.settings.avoided,
        };

        let Editable { first, error, moves_to_undo, .. } = editable;
        let table = context.table();
        let fork = context.fork_before(moves_to_undo);
        let (stacks, stack) = InternedStacks::new(&fork, error - first);
        let checker = &mut EditChecker::new(&editable, &fork, language);
        let budget = &mut self.budget;
        let candidates = if table.is_top_down() || table.lookahead_len() > 1 {
            let (stacks, stack) = GeneralStacks::new(stacks, stack, fork.pending);
            ranker.rank(stacks, EditWindow { first, stack, error }, budget, count, checker)
        } else {
            ranker.rank(stacks, EditWindow { first, stack, error }, budget, count, checker)
        };
        then(&ranker, &editable, candidates)
    }
}

fn score_candidates(
    ranker: &Ranker,
    editable: &Editable,
    candidates: Vec<Candidate>,
) -> Vec<ScoredCandidate> {
    let with_score = |(candidate, mut score): (&Candidate, Score)| {
        score.stop = score.stop.map(|index| editable.written_index(index));
        let tokens_back = editable.error.saturating_sub(candidate.range().start);
        ScoredCandidate { replacements: editable.replacements(candidate), tokens_back, score }
    };
    candidates.iter().zip(ranker.scores(&candidates)).map(with_score).collect()
}

/// Puts back the last `token_count` tokens, in a single step.
fn rewind(token_count: usize, context: &mut RepairContext<impl Sink>) {
    let earliest = context.configuration.history.shifted_tokens().nth(token_count - 1);
    let moves = earliest.expect("only tokens that can be put back are edited").moves_to_undo;
    context.configuration.history.charge_undo(moves);
    context.configuration.undo(context.table(), moves, &mut ());
    context.emit(Step::Rewind { moves: moves as u32 });
}

/// Writes a candidate on the tape. Unless it `is_taken`, it is only there to be shown.
fn write_candidate(
    tape: &mut Tape,
    language: &Language,
    scored: &ScoredCandidate,
    is_taken: bool,
) -> Correction {
    let changes = write_changes(tape, language, &scored.replacements, is_taken);
    let start = changes[0].start();
    let edited = tape.between(start, changes[changes.len() - 1].following);
    let result = edited.map(|position| tape.terminal(position)).collect();
    Correction { found_by: FoundBy::Ranking(scored.score.clone()), result, changes, start }
}

impl TokenStatistics {
    fn new(parser: &Parser, input: &Input) -> Self {
        let vocabulary = &parser.language.vocabulary;
        let mut usage = UsageModel::new(input.source.text(), &input.tokens, vocabulary.roles());
        for sample in &parser.samples {
            usage.learn(sample.source.text(), &sample.tokens, vocabulary.roles());
        }
        let followers = if parser.table.is_top_down() {
            parser.grammar().terminal_followers()
        } else {
            followers_in_table(&parser.table)
        };
        Self { usage, pairs: AdjacentPairs::new(followers, &vocabulary.wildcards) }
    }
}

/// For each terminal, a superset of the terminals that can come right after it: those that have an
/// action in an LR state that it is shifted to.
fn followers_in_table(table: &Table) -> Vec<TerminalSet> {
    let grammar = &*table.grammar;
    let mut followers = vec![grammar.empty_set(); grammar.terminals.len()];
    for state in table.state_ids() {
        if let Some(Symbol::Terminal(terminal)) = table.accessing_symbol(state) {
            let has_action = |&next: &TerminalId| table.action(state, next) != Action::Error;
            let next_terminals = grammar.lookaheads().filter(has_action);
            followers[terminal].extend(next_terminals.map(TerminalId::index));
        }
    }
    followers
}
