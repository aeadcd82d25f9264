//! Ranked repair as steps: each of the best candidates, going back to the first, and its patch.

use crate::engine::machine::step::Sink;
use crate::engine::stack::interned::{GeneralStacks, InternedStacks};
use crate::engine::{Basis, Correction, Machine, Position, Step};
use crate::grammar::{Sets, Symbol, TerminalId, TerminalSet};
use crate::repair::ranked::{
    Budget, Candidate, LOOKBACK, Pairs, Ranker, Score, UsageModel, Window,
};
use crate::table::{Action, Table};

/// How many candidates are steps.
const LISTED: usize = 8;

/// What ranking keeps from one error to the next.
#[derive(Debug, Default)]
pub(crate) struct Ranking {
    /// Worked out at the first error.
    known: Option<(UsageModel, Pairs)>,
    budget: Budget,
    /// The index of the first token that may be edited: one repair never reaches into another.
    pub floor: usize,
}

/// For each terminal, at least those that can come right after it.
fn followers(table: &Table) -> Vec<TerminalSet> {
    let grammar = &*table.grammar;
    let mut sets = vec![grammar.empty_set(); grammar.terminals.len()];
    if table.is_top_down() {
        let known = Sets::new(grammar);
        let follow = known.follow();
        for rule in grammar.useful_rules() {
            for (index, symbol) in rule.rhs.iter().enumerate() {
                if let Some(terminal) = symbol.terminal()
                    && known.add_first(&rule.rhs[index + 1..], &mut sets[terminal])
                {
                    sets[terminal].union_with(&follow[rule.lhs]);
                }
            }
        }
        return sets;
    }
    for state in table.state_ids() {
        if let Some(Symbol::Terminal(terminal)) = table.accessing_symbol(state) {
            let acts = |next: &TerminalId| table.action(state, *next) != Action::Error;
            sets[terminal].extend(grammar.lookaheads().filter(acts).map(TerminalId::index));
        }
    }
    sets
}

impl Machine {
    /// Calls `then` with the best `count` candidates for the current error.
    pub(crate) fn with_candidates<T>(
        &mut self,
        count: usize,
        then: impl FnOnce(&Ranker, Vec<Candidate>) -> T,
    ) -> T {
        let (language, input, error) =
            (&self.parser.language, &self.tape.input, self.position.index());
        let (text, tokens, vocabulary) =
            (input.source.text(), &input.tokens[..], &language.vocabulary);
        let mut ranking = std::mem::take(&mut self.ranking);
        let (habits, pairs) = ranking.known.get_or_insert_with(|| {
            let mut habits = UsageModel::new(text, tokens, vocabulary.roles());
            for sample in &self.parser.samples {
                habits.learn(sample.source.text(), &sample.tokens, vocabulary.roles());
            }
            (habits, Pairs::new(followers(&self.parser.table), &vocabulary.wildcards))
        });
        let editable = (ranking.floor..error).rev().take(LOOKBACK).zip(self.history.tokens());
        let written = editable.take_while(|&(index, (position, _))| position.index() == index);
        let (first, moves) =
            written.last().map_or((error, 0), |(index, (_, moves))| (index, moves));
        let (table, fork) = (&self.parser.table, self.fork_before(moves));
        let (pool, stack) = InternedStacks::new(table, &fork, error - first);
        let avoided = &self.settings.avoided;
        let ranker =
            Ranker { text, tokens, lexer: &language.lexer, vocabulary, habits, pairs, avoided };
        let candidates = if table.is_top_down() || table.lookahead_len() > 1 {
            let (pool, stack) = GeneralStacks::new(pool, stack, fork.waiting);
            ranker.rank(pool, Window { first, stack, error }, &mut ranking.budget, count)
        } else {
            ranker.rank(pool, Window { first, stack, error }, &mut ranking.budget, count)
        };
        drop(fork);
        let result = then(&ranker, candidates);
        self.ranking = ranking;
        result
    }

    pub(crate) fn rank<S: Sink>(&mut self, sink: &mut S) {
        let scored = self.with_candidates(LISTED, |ranker, candidates| {
            let results: Vec<_> =
                candidates.iter().map(|it| ranker.result(it, it.range()).collect()).collect();
            let scores = ranker.scores(&candidates);
            candidates.into_iter().zip(scores).zip(results).collect::<Vec<_>>()
        });
        let (mut taken, mut corrections) = (None, Vec::new());
        for (rank, ((candidate, score), result)) in scored.into_iter().enumerate() {
            self.emit(Step::Weigh { rank: rank as u8 }, sink);
            let is_taken = self.judge.takes(true) && taken.is_none();
            if is_taken || S::KEEPS_TRIALS {
                let correction = self.write_candidate(&candidate, score, result);
                if is_taken {
                    taken = Some((rank, candidate.range(), correction.clone()));
                }
                corrections.extend(S::KEEPS_TRIALS.then_some(correction));
            }
        }
        if let Some(error) = self.errors.last_mut() {
            error.candidates = corrections;
        }
        let error = self.position.index();
        let Some((rank, range, correction)) = taken else { return self.begin_recovery() };
        let back = self.history.tokens().take(error.saturating_sub(range.start)).last();
        if let Some((_, moves)) = back {
            self.history.charge(moves);
            self.undo(moves, &mut ());
            self.emit(Step::Rewind { moves: moves as u32 }, sink);
        }
        self.ranking.floor = error.max(range.end);
        self.set_trial(rank);
        self.correct(correction, sink);
    }

    fn write_candidate(
        &mut self,
        candidate: &Candidate,
        score: Score,
        result: Vec<TerminalId>,
    ) -> Correction {
        let (mut changes, mut next) = (Vec::new(), candidate.range().end);
        let mut start = Position::new(next);
        for (edit, spot) in candidate.edits.iter().rev() {
            let following = self.write_kept((edit.end()..next).map(Position::new), start);
            let removed = (edit.at..edit.end()).map(Position::new).collect();
            let change = self.write_change(edit.kind, removed, &edit.added, following, *spot);
            (start, next) = (change.start(), edit.at);
            changes.push(change);
        }
        changes.reverse();
        Correction { basis: Basis::Ranking(score), result, changes, start }
    }
}
