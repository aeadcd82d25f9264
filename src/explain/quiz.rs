//! A quiz's question at one moment, and what is wrong with each other answer.

use crate::engine::{Correction, Step, Timeline};
use crate::grammar::{RuleId, Symbol};
use crate::repair::Strategy;
use crate::repair::local::Attempt;
use crate::table::{Action, Column, Conflict, Item};

/// The rules offered at one step.
const MOST_RULES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    /// Top-down, a match.
    Read,
    /// To reduce by it, or to predict it.
    Rule(RuleId),
    Accept,
    Error,
    /// The model with this index makes the correction.
    Model(usize),
    /// None does, and global recovery runs.
    NoModel,
}

#[derive(Clone, Debug)]
pub struct Question {
    pub guesses: Vec<Guess>,
    pub answer: Guess,
}

/// Why a guess is wrong.
#[derive(Clone, Debug)]
pub enum Flaw<'a> {
    /// It is in the cell, and loses.
    Loses(&'a Conflict),
    /// No item waits for the lookahead or, top-down, it is not what is predicted.
    CannotRead,
    /// The rule is chosen only on these columns.
    OtherLookaheads(RuleId, Vec<Column>),
    /// The stack holds only so much of the rule.
    Unfinished(Item),
    /// Top-down, its left side is not on top of the stack.
    NotPredicted(RuleId),
    TooSoonToAccept,
    HasAction,
    /// The model's last attempt, and when it is made.
    Fails {
        model: usize,
        moment: usize,
        attempt: Attempt,
    },
    /// An earlier model is taken, so this one is never tried.
    NotReached,
    SomeModelMatches,
}

fn guess_of(action: Action) -> Guess {
    match action {
        Action::Shift(_) | Action::Match => Guess::Read,
        Action::Reduce(rule) | Action::Predict(rule) => Guess::Rule(rule),
        Action::Accept => Guess::Accept,
        Action::Error => Guess::Error,
    }
}

/// The trials of the models, from the first, which leaves `moment`.
fn trials(timeline: &Timeline, moment: usize) -> impl Iterator<Item = (usize, usize, Attempt)> {
    (moment..).map_while(move |moment| match timeline.step(moment)? {
        Step::Try { model, attempt } => Some((moment, usize::from(model), attempt)),
        _ => None,
    })
}

/// There is one before each move of the parser, and before the first trial of an error.
pub fn question(timeline: &Timeline, moment: usize) -> Option<Question> {
    let answer = match timeline.step(moment)? {
        Step::Shift => Guess::Read,
        Step::Reduce(rule) | Step::Predict(rule) => Guess::Rule(rule),
        Step::Accept => Guess::Accept,
        Step::Detect { .. } => Guess::Error,
        Step::Try { .. }
            if timeline.settings().strategy == Strategy::Models
                && !timeline.step(moment - 1)?.is_trial() =>
        {
            return which_model(timeline, moment);
        }
        _ => return None,
    };
    let (table, state, grammar) = (timeline.table(), timeline.state(moment), timeline.grammar());
    let offered: Vec<RuleId> = match table.is_top_down() {
        true => {
            let next =
                timeline.predicted(moment).take(3).find_map(|(symbol, _)| symbol.nonterminal());
            next.map_or(&[][..], |it| grammar.alternatives(it)).to_vec()
        }
        false => {
            let is_begun = |item: &Item| item.dot > 0 || item.next_symbol(grammar).is_none();
            table
                .items(state)
                .into_iter()
                .map(|it| it.item)
                .filter(is_begun)
                .map(|it| it.rule)
                .collect()
        }
    };
    let others = offered.into_iter().filter(|&rule| rule != RuleId::START).take(MOST_RULES);
    let mut rules: Vec<RuleId> = others.chain(timeline.step(moment)?.rule()).collect();
    rules.sort_unstable();
    rules.dedup();
    let guesses = [Guess::Read]
        .into_iter()
        .chain(rules.into_iter().map(Guess::Rule))
        .chain([Guess::Accept, Guess::Error]);
    Some(Question { guesses: guesses.collect(), answer })
}

fn which_model(timeline: &Timeline, moment: usize) -> Option<Question> {
    let models = &timeline.settings().models;
    let taken = timeline.error_at(moment)?.correction().and_then(Correction::model);
    let answer =
        models.iter().position(|it| Some(it) == taken).map_or(Guess::NoModel, Guess::Model);
    Some(Question {
        guesses: (0..models.len()).map(Guess::Model).chain([Guess::NoModel]).collect(),
        answer,
    })
}

/// For a guess that is not the answer.
pub fn flaw(timeline: &Timeline, moment: usize, guess: Guess) -> Flaw<'_> {
    let (table, state, grammar) = (timeline.table(), timeline.state(moment), timeline.grammar());
    let is_in = |it: &&Conflict| {
        it.losers.iter().chain([&it.chosen]).any(|&action| guess_of(action) == guess)
    };
    if let Some(conflict) = timeline.conflict(moment).filter(is_in) {
        return Flaw::Loses(conflict);
    }
    match guess {
        Guess::Read => Flaw::CannotRead,
        Guess::Accept => Flaw::TooSoonToAccept,
        Guess::Error => Flaw::HasAction,
        Guess::NoModel => Flaw::SomeModelMatches,
        Guess::Model(model) => {
            let last = trials(timeline, moment).filter(|trial| trial.1 == model).last();
            last.map_or(Flaw::NotReached, |(moment, model, attempt)| Flaw::Fails {
                model,
                moment,
                attempt,
            })
        }
        Guess::Rule(rule) => {
            let lhs = Symbol::Nonterminal(grammar.rules[rule].lhs);
            if table.is_top_down() && table.predicted(state).first() != Some(&lhs) {
                return Flaw::NotPredicted(rule);
            }
            let items = if table.is_top_down() { Vec::new() } else { table.items(state) };
            let furthest = items.iter().map(|it| it.item).filter(|it| it.rule == rule).max();
            if let Some(item) = furthest.filter(|it| it.next_symbol(grammar).is_some()) {
                return Flaw::Unfinished(item);
            }
            let row = table.row(state).unwrap_or(state);
            let columns = table
                .filled(row)
                .into_iter()
                .filter(|&it| table.cell(row, it).rule() == Some(rule));
            Flaw::OtherLookaheads(rule, columns.collect())
        }
    }
}
