//! The quiz: the question to ask at one moment of a parse, and why each other answer is wrong.

use crate::engine::{Correction, Step, Timeline};
use crate::grammar::{RuleId, Symbol};
use crate::repair::Strategy;
use crate::repair::local::Attempt;
use crate::table::{Action, Column, Conflict, Item};

/// The most rules that one question offers, apart from the right one.
const MAX_RULES: usize = 8;
/// Top-down, how many of the predicted symbols are searched for a nonterminal to offer rules of.
const MAX_SYMBOLS_SEARCHED: usize = 3;

/// An answer to the question of what happens next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    /// The parser shifts the lookahead or, top-down, matches it.
    Read,
    /// The parser reduces by this rule or, top-down, predicts it.
    Rule(RuleId),
    Accept,
    /// The parser detects an error.
    Error,
    /// The correction model with this index repairs the error.
    Model(usize),
    /// No model repairs the error, so global recovery runs.
    NoModel,
}

/// A multiple-choice question.
#[derive(Clone, Debug)]
pub struct Question {
    /// The choices, in the order in which they are offered.
    pub guesses: Vec<Guess>,
    pub answer: Guess,
}

/// Why a guess is wrong.
#[derive(Clone, Debug)]
pub enum WhyWrong<'a> {
    /// The guessed action is in the cell, but loses this conflict.
    Loses(&'a Conflict),
    /// No item has its dot before the lookahead or, top-down, another symbol is predicted.
    CannotRead,
    /// The table chooses the rule only in these columns.
    OtherLookaheads(RuleId, Vec<Column>),
    /// The stack holds the rule only up to the dot of this item.
    Unfinished(Item),
    /// Top-down, the left side of the rule is not on top of the stack.
    NotPredicted(RuleId),
    TooSoonToAccept,
    /// The guess was an error, but the cell has an action.
    HasAction,
    /// The model is tried and fails. `attempt` is its last attempt, which is made at `moment`.
    Fails {
        model: usize,
        moment: usize,
        attempt: Attempt,
    },
    /// An earlier model is taken, so the guessed one is never tried.
    NotReached,
    /// The guess was that no model repairs the error, but one does.
    SomeModelMatches,
}

/// The question to ask at `moment`. There is one before each move of the parser, and one before the
/// first model is tried on an error.
pub fn question(timeline: &Timeline, moment: usize) -> Option<Question> {
    let step = timeline.step(moment)?;
    let answer = match step {
        Step::Shift => Guess::Read,
        Step::Reduce(rule) | Step::Predict(rule) => Guess::Rule(rule),
        Step::Accept if timeline.accepting_action().is_none() => Guess::Accept,
        Step::Detect { .. } => Guess::Error,
        Step::TryModel { .. }
            if timeline.settings().strategy == Strategy::Models
                && !timeline.step(moment - 1)?.is_trial() =>
        {
            return model_question(timeline, moment);
        }
        _ => return None,
    };

    let mut rules = plausible_rules(timeline, moment);
    rules.retain(|&rule| rule != RuleId::START);
    rules.truncate(MAX_RULES);
    rules.extend(step.rule());
    rules.sort_unstable();
    rules.dedup();

    let mut guesses = vec![Guess::Read];
    guesses.extend(rules.into_iter().map(Guess::Rule));
    guesses.extend([Guess::Accept, Guess::Error]);
    Some(Question { guesses, answer })
}

/// The rules that a learner might choose at `moment`. Top-down, they are the rules of the next
/// predicted nonterminal. Bottom-up, they are the rules that have begun in the state, or are empty.
fn plausible_rules(timeline: &Timeline, moment: usize) -> Vec<RuleId> {
    let grammar = timeline.grammar();
    if timeline.table().is_top_down() {
        let mut predicted = timeline.predicted(moment).take(MAX_SYMBOLS_SEARCHED);
        return match predicted.find_map(|(symbol, _)| symbol.nonterminal()) {
            Some(nonterminal) => grammar.alternatives(nonterminal).to_vec(),
            None => Vec::new(),
        };
    }
    let items = timeline.table().items(timeline.state(moment)).into_iter().map(|it| it.item);
    let has_begun = |item: &Item| item.dot > 0 || item.next_symbol(grammar).is_none();
    items.filter(has_begun).map(|item| item.rule).collect()
}

/// The question of which model repairs the error that is being handled at `moment`.
fn model_question(timeline: &Timeline, moment: usize) -> Option<Question> {
    let models = &timeline.settings().models;
    let taken = timeline.error_at(moment)?.correction().and_then(Correction::model);
    let answer = match models.iter().position(|model| Some(model) == taken) {
        Some(index) => Guess::Model(index),
        None => Guess::NoModel,
    };
    let guesses = (0..models.len()).map(Guess::Model).chain([Guess::NoModel]).collect();
    Some(Question { guesses, answer })
}

/// Why `guess` is wrong at `moment`. It must not be the answer to that moment's question.
pub fn why_wrong(timeline: &Timeline, moment: usize, guess: Guess) -> WhyWrong<'_> {
    if let Some(conflict) = timeline.conflict(moment)
        && conflict.losers.iter().chain([&conflict.chosen]).any(|&it| guess_of(it) == guess)
    {
        return WhyWrong::Loses(conflict);
    }
    match guess {
        Guess::Read => WhyWrong::CannotRead,
        Guess::Rule(rule) => why_not_rule(timeline, moment, rule),
        Guess::Accept => WhyWrong::TooSoonToAccept,
        Guess::Error => WhyWrong::HasAction,
        Guess::Model(model) => why_not_model(timeline, moment, model),
        Guess::NoModel => WhyWrong::SomeModelMatches,
    }
}

/// The guess that stands for `action`.
fn guess_of(action: Action) -> Guess {
    match action {
        Action::Shift(_) | Action::Match => Guess::Read,
        Action::Reduce(rule) | Action::Predict(rule) => Guess::Rule(rule),
        Action::Accept => Guess::Accept,
        Action::Error => Guess::Error,
    }
}

/// Why the parser does not reduce by `rule`, or predict it, when the cell does not hold that rule.
fn why_not_rule(timeline: &Timeline, moment: usize, rule: RuleId) -> WhyWrong<'_> {
    let table = timeline.table();
    let grammar = timeline.grammar();
    let state = timeline.state(moment);

    // The stack may not be ready for the rule.
    if table.is_top_down() {
        let lhs = Symbol::Nonterminal(grammar.rules[rule].lhs);
        if table.predicted_symbols(state).first() != Some(&lhs) {
            return WhyWrong::NotPredicted(rule);
        }
    } else {
        let items = table.items(state).into_iter().map(|it| it.item);
        if let Some(furthest) = items.filter(|item| item.rule == rule).max()
            && furthest.next_symbol(grammar).is_some()
        {
            return WhyWrong::Unfinished(furthest);
        }
    }

    // Otherwise only the lookahead is against it.
    let row = table.row(state).expect("only a state that predicts no nonterminal has no row");
    let mut columns = table.filled_columns(row);
    columns.retain(|&column| table.cell(row, column).rule() == Some(rule));
    WhyWrong::OtherLookaheads(rule, columns)
}

/// Why the model with the index `guessed` does not repair the error whose first trial is the step
/// at `first_trial`.
fn why_not_model(timeline: &Timeline, first_trial: usize, guessed: usize) -> WhyWrong<'_> {
    let mut reason = WhyWrong::NotReached;
    let mut moment = first_trial;
    while let Some(Step::TryModel { model, attempt }) = timeline.step(moment) {
        if usize::from(model) == guessed {
            reason = WhyWrong::Fails { model: guessed, moment, attempt };
        }
        moment += 1;
    }
    reason
}
