//! Training data for the weights of ranked repair, which `examples/fit.rs` fits.
//!
//! This module is public only so that the example can reach it. It is no part of the library's
//! interface, and may change in any release.

use std::error::Error;
use std::sync::Arc;

use crate::api::source;
use crate::engine::{Machine, Parser};
use crate::notation::{self, Overrides};
use crate::repair::ranked::{Candidate, FEATURES, Feature};
use crate::table::DEFAULT_MAX_STATES;
use crate::util::progress::Progress;

/// The number of features that describe a candidate.
pub const FEATURE_COUNT: usize = FEATURES.len();

/// One number for each feature.
pub type Vector = [f32; FEATURE_COUNT];

/// The weights that guard against errors that are close together. The pairs seldom have such
/// errors, so these weights are not fitted.
const NOT_FITTED: [Feature; 3] = [Feature::StopsSoon, Feature::DeleteLong, Feature::FurtherRemoves];
/// How many of the best candidates at an error are used.
const CANDIDATES: usize = 60;
/// A candidate that stops within fewer tokens of the error may agree with the fixed program by
/// luck.
const MIN_TOKENS_READ: usize = 6;

/// The name of each feature, as the table of weights spells it.
pub fn feature_names() -> Vec<String> {
    FEATURES.iter().map(|(feature, ..)| format!("{feature:?}")).collect()
}

/// Puts back within their bounds the weights that a step of descent has moved.
pub fn constrain(weights: &mut Vector) {
    for feature in NOT_FITTED {
        weights[feature as usize] = feature.weight();
    }
    // The last features count lines whose indentation does not fit, which must never help.
    for weight in &mut weights[Feature::Outdented as usize..] {
        *weight = weight.max(0.0);
    }
}

/// One candidate at the first error of a broken program.
pub struct LabelledCandidate {
    /// The value of each feature.
    pub features: Vector,
    /// Whether the candidate makes the repair that the fixed program shows.
    pub is_right: bool,
}

/// A parser that labels the candidates of ranked repair, by comparison with a fixed program.
pub struct Labeller(Arc<Parser>);

impl Labeller {
    /// Builds the parser of a grammar and a lexer. Its usage model also learns from `samples`.
    pub fn new(
        grammar: &str,
        lexer: &str,
        samples: &[String],
    ) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let overrides = Overrides {
            lexer: Some(source("lexer", lexer)),
            samples: samples.iter().map(|text| source("sample", text)).collect(),
            flags: vec![("repair", "ranked".to_owned())],
            ..Overrides::default()
        };
        let document = notation::read(&source("grammar", grammar), &overrides)?;
        Ok(Self(Parser::build(document.definition(), DEFAULT_MAX_STATES, &Progress::default())?))
    }

    /// The candidates at the first error of `broken`. There are none if it has no error.
    ///
    /// A candidate is right if all that is read after it, up to any next error, is as in `fixed`,
    /// and no other such candidate goes farther.
    pub fn label(&self, broken: &str, fixed: &str) -> Vec<LabelledCandidate> {
        let Self(parser) = self;
        let language = &parser.language;
        let fixed = language.scan(source("fixed", fixed));
        let broken = language.scan(source("broken", broken));
        let mut machine =
            Machine::new(Arc::clone(parser), broken, language.settings.repair.clone());
        while machine.errors.is_empty() {
            if machine.is_done() {
                return Vec::new();
            }
            machine.advance(&mut ());
        }
        machine.with_candidates(CANDIDATES, |ranker, candidates| {
            let agrees = |candidate: &Candidate| {
                let end = candidate.stop.unwrap_or(ranker.tokens.len());
                let terminals = ranker.edited_terminals(candidate, 0..end);
                terminals.zip(&fixed.tokens).all(|(terminal, token)| terminal == token.terminal)
            };
            let farthest = candidates.iter().filter(|it| agrees(it)).map(|it| it.read).max();
            let label = |candidate: &Candidate| {
                let goes_far_enough = candidate.stop.is_none()
                    || Some(candidate.read) == farthest && candidate.read >= MIN_TOKENS_READ;
                LabelledCandidate {
                    features: candidate.features.0,
                    is_right: goes_far_enough && agrees(candidate),
                }
            };
            candidates.iter().map(label).collect()
        })
    }
}
