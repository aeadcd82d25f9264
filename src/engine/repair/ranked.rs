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

use super::patch::write_change;
use super::{Correction, FoundBy, RepairContext, Repairer};
use crate::engine::machine::{Phase, Sink, Step};
use crate::engine::stack::{GeneralStacks, InternedStacks};
use crate::engine::{Input, Parser, Position, Tape};
use crate::grammar::{Symbol, TerminalId, TerminalSet};
use crate::repair::ranked::{
    AdjacentPairs, Candidate, EditWindow, LOOKBACK, Ranker, RankingBudget, Score, UsageModel,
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

/// A candidate, with what a [`Correction`] says about it.
struct ScoredCandidate {
    candidate: Candidate,
    score: Score,
    /// The terminals from the candidate's first edit to its last, once the edits are made.
    result: Vec<TerminalId>,
}

impl Repairer {
    /// Ranks the candidates for the current error and takes the best, unless the user has chosen
    /// another. If there is none, global recovery follows.
    pub(super) fn rank<S: Sink>(&mut self, context: &mut RepairContext<S>) -> Phase {
        let listed = self.ranking.with_candidates(LISTED_CANDIDATES, context, score_candidates);

        // Report each candidate. A sink that keeps trials can show any of them, so for such a sink
        // all are written on the tape.
        let mut taken = None;
        let mut corrections = Vec::new();
        for (rank, scored) in listed.into_iter().enumerate() {
            context.emit(Step::ShowRanked { rank: rank as u8 });
            let is_taken = self.filter.takes_next(true) && taken.is_none();
            if !is_taken && !S::KEEPS_TRIALS {
                continue;
            }
            let edited_tokens = scored.candidate.range();
            let correction = write_candidate(context.tape, scored);
            if S::KEEPS_TRIALS {
                corrections.push(correction.clone());
            }
            if is_taken {
                taken = Some((rank, edited_tokens, correction));
            }
        }
        context.current_error().candidates = corrections;
        let Some((rank, edited_tokens, correction)) = taken else {
            return self.begin_recovery(context);
        };

        let error = context.configuration.position.index();
        if edited_tokens.start < error {
            rewind(error - edited_tokens.start, context);
        }
        self.ranking.first_editable = error.max(edited_tokens.end);
        context.resume_with(correction, rank)
    }
}

impl RankingState {
    /// Calls `then` with the ranker and the best `count` candidates for the current error.
    pub fn with_candidates<T>(
        &mut self,
        count: usize,
        context: &RepairContext<impl Sink>,
        then: impl FnOnce(&Ranker, Vec<Candidate>) -> T,
    ) -> T {
        let language = &context.parser.language;
        let input = &context.tape.input;
        let statistics =
            self.statistics.get_or_insert_with(|| TokenStatistics::new(context.parser, input));
        let ranker = Ranker {
            text: input.source.text(),
            tokens: &input.tokens,
            lexer: &language.lexer,
            vocabulary: &language.vocabulary,
            usage: &statistics.usage,
            pairs: &statistics.pairs,
            avoided: &context.settings.avoided,
        };

        // Edits may start as far back as the parser has shifted the source's own tokens in a row.
        let error = context.configuration.position.index();
        let mut first = error;
        let mut moves_to_undo = 0;
        let indices = (self.first_editable..error).rev().take(LOOKBACK);
        for (index, shifted) in indices.zip(context.configuration.history.shifted_tokens()) {
            if shifted.position.index() != index {
                break;
            }
            first = index;
            moves_to_undo = shifted.moves_to_undo;
        }

        let table = context.table();
        let fork = context.fork_before(moves_to_undo);
        let (stacks, stack) = InternedStacks::new(&fork, error - first);
        let is_refused = |candidate: &Candidate| {
            let end = candidate.range().end;
            let following = input.tokens[end..].iter().map(|token| token.terminal);
            fork.leads_to_rejection(ranker.edited_terminals(candidate, first..end), following)
        };
        let budget = &mut self.budget;
        let candidates = if table.is_top_down() || table.lookahead_len() > 1 {
            let (stacks, stack) = GeneralStacks::new(stacks, stack, fork.pending);
            ranker.rank(stacks, EditWindow { first, stack, error }, budget, count, is_refused)
        } else {
            ranker.rank(stacks, EditWindow { first, stack, error }, budget, count, is_refused)
        };
        then(&ranker, candidates)
    }
}

fn score_candidates(ranker: &Ranker, candidates: Vec<Candidate>) -> Vec<ScoredCandidate> {
    let scores = ranker.scores(&candidates);
    let with_score = |(candidate, score): (Candidate, Score)| {
        let result = ranker.edited_terminals(&candidate, candidate.range()).collect();
        ScoredCandidate { candidate, score, result }
    };
    candidates.into_iter().zip(scores).map(with_score).collect()
}

/// Puts back the last `token_count` tokens, in a single step.
fn rewind(token_count: usize, context: &mut RepairContext<impl Sink>) {
    let earliest = context.configuration.history.shifted_tokens().nth(token_count - 1);
    let moves = earliest.expect("only tokens that can be put back are edited").moves_to_undo;
    context.configuration.history.charge_undo(moves);
    context.configuration.undo(context.table(), moves, &mut ());
    context.emit(Step::Rewind { moves: moves as u32 });
}

/// Writes a candidate's edits on the tape, with the unchanged tokens between them. It goes from
/// right to left, because each token on the tape links to the next.
fn write_candidate(tape: &mut Tape, scored: ScoredCandidate) -> Correction {
    let ScoredCandidate { candidate, score, result } = scored;
    let mut changes = Vec::new();
    // What is written so far begins at `start`, and stands for the input from `unwritten_end` on.
    let mut unwritten_end = candidate.range().end;
    let mut start = Position::new(unwritten_end);
    for (edit, spot) in candidate.edits.iter().rev() {
        let following = tape.copy_unchanged((edit.end()..unwritten_end).map(Position::new), start);
        let removed = (edit.at..edit.end()).map(Position::new).collect();
        let change = write_change(tape, edit.kind, removed, &edit.added, following, *spot);
        start = change.start();
        unwritten_end = edit.at;
        changes.push(change);
    }
    changes.reverse();
    Correction { found_by: FoundBy::Ranking(score), result, changes, start }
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
