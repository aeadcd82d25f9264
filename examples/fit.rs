//! Fits the weights of ranked repair to pairs of broken and fixed programs, and writes them into
//! `src/repair/ranked/weights.rs`. `docs/ranking.md` says how to run it.
//!
//! The model is log-linear: a candidate's probability is proportional to exp(−cost). Gradient
//! descent moves the weights to make the right candidates likelier. Which candidates are found
//! depends on the weights too, so it is worth running twice.

use std::fs;

use anyhow::{Context, Result, bail, ensure};
use lrstep::training::{self, FEATURE_COUNT, LabelledCandidate, Labeller, Vector};
use serde::Deserialize;

/// The candidates at one error.
type Case = Vec<LabelledCandidate>;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const WEIGHTS_FILE: &str = "src/repair/ranked/weights.rs";
const ROUNDS: usize = 400;
const FIRST_LEARNING_RATE: f32 = 0.15;
/// The pull of each weight towards zero.
const WEIGHT_DECAY: f32 = 0.0002;

/// One line of a file of pairs.
#[derive(Deserialize)]
struct Pair {
    broken: String,
    fixed: String,
}

fn main() -> Result<()> {
    let sets = std::env::args().skip(1).map(|it| read_set(&it)).collect::<Result<Vec<_>>>()?;
    ensure!(!sets.is_empty(), "name at least one set, as LANGUAGE:PAIRS");
    let weights = fit(&sets);
    let (fitted, _) = loss_and_gradient(&sets, &weights);
    let (unfitted, _) = loss_and_gradient(&sets, &[0.0; FEATURE_COUNT]);
    ensure!(fitted < unfitted / 2.0, "the loss only fell from {unfitted:.3} to {fitted:.3}");
    write_weights(&weights)?;
    println!("wrote {WEIGHTS_FILE}; the loss fell from {unfitted:.3} to {fitted:.3}");
    Ok(())
}

fn read(path: &str) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read `{path}`"))
}

fn read_pairs(path: &str) -> Result<Vec<Pair>> {
    let pairs: Result<_, _> = read(path)?.lines().map(serde_json::from_str).collect();
    pairs.with_context(|| format!("a line of `{path}` is not a pair"))
}

/// The cases of a set in which some candidate is right. A set is `LANGUAGE:PAIRS`, or
/// `LANGUAGE:PAIRS:SAMPLES` to learn usage from the fixed programs of other pairs.
fn read_set(set: &str) -> Result<Vec<Case>> {
    let (language, pairs, samples) = match set.split(':').collect::<Vec<_>>()[..] {
        [language, pairs] => (language, pairs, Vec::new()),
        [language, pairs, samples] => (language, pairs, read_pairs(samples)?),
        _ => bail!("`{set}` is neither LANGUAGE:PAIRS nor LANGUAGE:PAIRS:SAMPLES"),
    };
    let samples: Vec<String> = samples.into_iter().map(|pair| pair.fixed).collect();
    let grammar = read(&format!("{ROOT}/grammars/{language}.y"))?;
    let lexer = read(&format!("{ROOT}/grammars/{language}.l"))?;
    let labeller = Labeller::new(&grammar, &lexer, &samples).map_err(anyhow::Error::from_boxed)?;
    let cases =
        read_pairs(pairs)?.into_iter().map(|pair| labeller.label(&pair.broken, &pair.fixed));
    Ok(cases.filter(|case| case.iter().any(|it| it.is_right)).collect())
}

/// The loss is the negative logarithm of the probability of choosing a right candidate, averaged
/// so that each set counts the same.
fn loss_and_gradient(sets: &[Vec<Case>], weights: &Vector) -> (f32, Vector) {
    let odds_of = |candidate: &LabelledCandidate| {
        let cost: f32 = candidate.features.iter().zip(weights).map(|(a, b)| a * b).sum();
        f64::from(-cost).exp()
    };
    let mut loss = 0.0;
    let mut gradient = weights.map(|weight| WEIGHT_DECAY * weight);
    for set in sets {
        let share = 1.0 / (set.len() * sets.len()) as f64;
        for case in set {
            let all_odds: f64 = case.iter().map(odds_of).sum();
            let right_odds: f64 = case.iter().filter(|it| it.is_right).map(odds_of).sum();
            loss -= share * (right_odds / all_odds).ln();
            for candidate in case {
                // The gradient is the mean of the features over the right candidates, less their
                // mean over all candidates.
                let among_right = if candidate.is_right { 1.0 / right_odds } else { 0.0 };
                let factor = (share * odds_of(candidate) * (among_right - 1.0 / all_odds)) as f32;
                for (slope, value) in gradient.iter_mut().zip(candidate.features) {
                    *slope += factor * value;
                }
            }
        }
    }
    (loss as f32, gradient)
}

/// Gradient descent by the Adam method, which scales each weight's step by running means of its
/// slope and of the slope's square.
fn fit(sets: &[Vec<Case>]) -> Vector {
    let mut weights = [0.0; FEATURE_COUNT];
    let mut mean_slopes = [0.0f32; FEATURE_COUNT];
    let mut mean_squares = [0.0f32; FEATURE_COUNT];
    for round in 0..ROUNDS {
        let (_, gradient) = loss_and_gradient(sets, &weights);
        let rate = FIRST_LEARNING_RATE * (1.0 - round as f32 / ROUNDS as f32);
        for (index, slope) in gradient.into_iter().enumerate() {
            mean_slopes[index] = 0.9 * mean_slopes[index] + 0.1 * slope;
            mean_squares[index] = 0.99 * mean_squares[index] + 0.01 * slope * slope;
            weights[index] -= rate * mean_slopes[index] / (mean_squares[index].sqrt() + 1e-8);
        }
        training::constrain(&mut weights);
    }
    weights
}

/// Rewrites each line `Name = weight,` of the table of weights.
fn write_weights(weights: &Vector) -> Result<()> {
    let path = format!("{ROOT}/{WEIGHTS_FILE}");
    let names = training::feature_names();
    let mut text = String::new();
    for line in read(&path)?.lines() {
        if let Some((left, _)) = line.split_once(" = ")
            && let Some(index) = names.iter().position(|name| name == left.trim_start())
        {
            text += &format!("{left} = {:.2},\n", weights[index]);
        } else {
            text += &format!("{line}\n");
        }
    }
    fs::write(&path, text).with_context(|| format!("cannot write `{path}`"))
}
