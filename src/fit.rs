//! Fits the weights of ranked repair to pairs of broken and fixed programs, and writes them into
//! `measures.rs`. `docs/ranking.md` says how to run it.
//!
//! The chance of a candidate is taken to be proportional to e to the minus its cost, and the weights
//! are moved to make the right candidates likelier. Which candidates are found depends on the weights
//! too, so it is worth running twice.

use std::fs;
use std::sync::Arc;

use crate::engine::{Machine, Parser};
use crate::notation::{self, Overrides};
use crate::repair::ranked::{Candidate, MEASURES, Measure};
use crate::table::DEFAULT_MAX_STATES;
use crate::text::Source;
use crate::util::progress::Progress;

type Vector = [f32; MEASURES.len()];
/// The candidates of one error: their measures, and whether each is right.
type Case = Vec<(Vector, bool)>;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const ROUNDS: usize = 400;
/// A candidate that stops within fewer tokens of the error may agree with the fixed program by luck.
const SURE: usize = 6;
/// These guard against errors that are close together, which the pairs seldom have. They are not fitted.
const KEPT: [Measure; 3] = [Measure::StopsSoon, Measure::DeleteLong, Measure::FurtherRemoves];
/// The pull of each weight towards zero.
const DECAY: f32 = 0.0002;

fn pairs(path: &str) -> Vec<[Arc<Source>; 2]> {
    let pair = |line: &str| {
        let pair: serde_json::Value = serde_json::from_str(line).unwrap();
        ["broken", "fixed"]
            .map(|it| Source::new(it, pair[it].as_str().unwrap().replace("\r\n", "\n")))
    };
    fs::read_to_string(path).unwrap().lines().map(pair).collect()
}

fn parser(language: &str, samples: Vec<Arc<Source>>) -> Arc<Parser> {
    let read = |end| {
        Source::new(end, fs::read_to_string(format!("{ROOT}/grammars/{language}.{end}")).unwrap())
    };
    let flags = vec![("repair", "ranked".to_owned())];
    let overrides = Overrides { lexer: Some(read("l")), samples, flags, ..Overrides::default() };
    let document = notation::read(&read("y"), &overrides).unwrap();
    Parser::open(document.definition(), DEFAULT_MAX_STATES, &Progress::default()).unwrap()
}

/// A candidate is right if all that is read after it, up to any next error, is as in the fixed program,
/// and no other such candidate goes farther.
fn case(parser: &Arc<Parser>, [broken, fixed]: [Arc<Source>; 2]) -> Case {
    let (language, fixed) = (&parser.language, parser.language.scan(fixed));
    let settings = language.settings.repair.clone();
    let mut machine = Machine::new(Arc::clone(parser), language.scan(broken), settings);
    while machine.errors.is_empty() {
        machine.advance(&mut ());
    }
    machine.with_candidates(60, |ranker, candidates| {
        let is_right = |candidate: &Candidate| {
            let result = ranker.result(candidate, 0..candidate.stop.unwrap_or(ranker.tokens.len()));
            result.zip(&fixed.tokens).all(|(terminal, token)| terminal == token.terminal)
        };
        let farthest = candidates.iter().filter(|it| is_right(it)).map(|it| it.read).max();
        let is_whole =
            |it: &Candidate| it.stop.is_none() || Some(it.read) == farthest && it.read >= SURE;
        candidates.iter().map(|it| (it.measures.0, is_right(it) && is_whole(it))).collect()
    })
}

/// `LANGUAGE:PAIRS`, or `LANGUAGE:PAIRS:SAMPLES` to learn from the fixed programs of other pairs.
fn cases(set: &str) -> Vec<Case> {
    let parts: Vec<&str> = set.split(':').collect();
    let samples = parts.get(2).into_iter().flat_map(|path| pairs(path)).map(|[_, fixed]| fixed);
    let parser = parser(parts[0], samples.collect());
    let cases = pairs(parts[1]).into_iter().map(|pair| case(&parser, pair));
    cases.filter(|case| case.iter().any(|it| it.1)).collect()
}

/// The mean over the sets of the mean negative logarithm of the chance of being right, and its gradient.
fn loss(sets: &[Vec<Case>], weights: &Vector) -> (f32, Vector) {
    let (mut loss, mut gradient) = (0.0, weights.map(|weight| DECAY * weight));
    for (case, share) in
        sets.iter().flat_map(|set| set.iter().map(|it| (it, 1.0 / (set.len() * sets.len()) as f64)))
    {
        let cost =
            |measures: &Vector| measures.iter().zip(weights).map(|(a, b)| a * b).sum::<f32>();
        let odds: Vec<f64> = case.iter().map(|it| f64::from(-cost(&it.0)).exp()).collect();
        let all: f64 = odds.iter().sum();
        let right: f64 = odds.iter().zip(case).filter(|(_, it)| it.1).map(|it| it.0).sum();
        loss -= share * (right / all).ln();
        for (odds, (measures, is_right)) in odds.iter().zip(case) {
            let pull = (share * odds * (f64::from(*is_right) / right - 1.0 / all)) as f32;
            gradient.iter_mut().zip(measures).for_each(|(slope, amount)| *slope += pull * amount);
        }
    }
    (loss as f32, gradient)
}

/// Descends with Adam's steps. Returns the weights and their loss.
fn fit(sets: &[Vec<Case>]) -> (Vector, f32) {
    let [mut weights, mut means, mut squares] = [[0.0f32; MEASURES.len()]; 3];
    for round in 0..ROUNDS {
        let (gradient, rate) =
            (loss(sets, &weights).1, 0.15 * (1.0 - round as f32 / ROUNDS as f32));
        for (index, slope) in gradient.into_iter().enumerate() {
            means[index] = 0.9 * means[index] + 0.1 * slope;
            squares[index] = 0.99 * squares[index] + 0.01 * slope * slope;
            weights[index] -= rate * means[index] / (squares[index].sqrt() + 1e-8);
        }
        KEPT.iter().for_each(|&it| weights[it as usize] = it.weight());
        // A line that does not fit must never count in favour.
        weights[Measure::Outdented as usize..].iter_mut().for_each(|it| *it = it.max(0.0));
    }
    (weights, loss(sets, &weights).0)
}

fn write(weights: &Vector) {
    let path = format!("{ROOT}/src/repair/ranked/measures.rs");
    let line = |line: &str| {
        let is_named =
            |it: &usize| line.trim_start().starts_with(&format!("{:?} = ", MEASURES[*it].0));
        match (0..weights.len()).find(is_named).zip(line.split_once(" = ")) {
            Some((index, (name, _))) => format!("{name} = {:.2},\n", weights[index]),
            None => format!("{line}\n"),
        }
    };
    let text: String = fs::read_to_string(&path).unwrap().lines().map(line).collect();
    fs::write(path, text).unwrap();
}

#[test]
#[ignore = "needs pairs of programs, and rewrites a source file"]
fn fit_the_weights() {
    let sets: Vec<_> = std::env::var("FIT").unwrap().split_whitespace().map(cases).collect();
    let (weights, fitted) = fit(&sets);
    assert!(fitted < loss(&sets, &[0.0; MEASURES.len()]).0 / 2.0, "the measures tell little");
    write(&weights);
}
