//! How often each outcome follows each context, with Witten-Bell smoothing (1991).
//!
//! Raw frequencies would give an outcome that has not been seen the probability 0. Smoothing blends
//! the counts of a context with a *prior*, which is the estimate from a less specific context. The
//! more distinct outcomes the context has had, the more weight the prior gets. Take four possible
//! outcomes, each with the prior 1/4, and a context that has had `a`, `a` and `b`:
//!
//! ```text
//! weight of the prior = SMOOTHING × distinct outcomes = 2 × 2 = 4
//! P(outcome) = (count + 4 × prior) / (3 + 4)      P(a) = 3/7, P(b) = 2/7, P(c) = P(d) = 1/7
//! ```
//!
//! The file that is counted contains the error, which would look usual for having been seen once.
//! So an estimate can leave one observation out.

use rustc_hash::{FxBuildHasher, FxHashMap};

/// The factor by which the prior gets more weight than Witten and Bell give it. The counts from a
/// single file are few, and come in bursts.
const SMOOTHING: f32 = 2.0;

/// A hash of what is known before an outcome, such as the terminals of the last two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context(u64);

impl Context {
    /// The empty context of the distribution with this number.
    pub const fn root(number: u8) -> Self {
        Self(number as u64).and(0)
    }

    /// This context, with `value` known as well.
    pub const fn and(self, value: u32) -> Self {
        let mixed = (self.0 ^ ((value as u64) << 16)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Self((mixed ^ (mixed >> 29)).wrapping_add(1))
    }
}

/// An outcome, with its contexts from the least specific to the most.
#[derive(Clone, Copy)]
pub struct Observation<const N: usize> {
    pub contexts: [Context; N],
    pub outcome: u32,
}

/// What has been seen in one context.
#[derive(Clone, Copy, Debug, Default)]
struct ContextCounts {
    /// The number of observations.
    total: u32,
    /// The number of different outcomes among them.
    distinct: u32,
}

/// The counts of all observations.
#[derive(Debug, Default)]
pub struct Counts {
    contexts: FxHashMap<Context, ContextCounts>,
    /// How often an outcome was seen in a context. The key is `context.and(outcome)`.
    outcomes: FxHashMap<Context, u32>,
}

impl Counts {
    /// Empty counts, with room for what a text of this many tokens usually adds.
    pub fn for_tokens(tokens: usize) -> Self {
        let capacity = |wanted: usize| wanted.min(1 << 16);
        Self {
            contexts: FxHashMap::with_capacity_and_hasher(capacity(2 * tokens), FxBuildHasher),
            outcomes: FxHashMap::with_capacity_and_hasher(capacity(3 * tokens), FxBuildHasher),
        }
    }

    /// Counts the observation's outcome in each of its contexts.
    pub fn add<const N: usize>(&mut self, observation: Observation<N>) {
        for context in observation.contexts {
            let count = self.outcomes.entry(context.and(observation.outcome)).or_default();
            let seen = self.contexts.entry(context).or_default();
            seen.distinct += u32::from(*count == 0);
            seen.total += 1;
            *count += 1;
        }
    }

    /// How often `outcome` has been seen in `context`.
    pub fn count(&self, context: Context, outcome: u32) -> u32 {
        self.outcomes.get(&context.and(outcome)).copied().unwrap_or(0)
    }

    /// The probability of the observation's outcome, as if `left_out` had not been counted. `prior`
    /// is the prior for the first context, and each context's estimate is the prior for the next.
    pub fn probability<const N: usize>(
        &self,
        prior: f32,
        observation: Observation<N>,
        left_out: Option<Observation<N>>,
    ) -> f32 {
        let mut probability = prior;
        for (order, context) in observation.contexts.into_iter().enumerate() {
            let Some(&ContextCounts { mut total, mut distinct }) = self.contexts.get(&context)
            else {
                continue;
            };
            let mut count = self.count(context, observation.outcome);

            // Take back what `left_out` added to this context.
            if let Some(left_out) = left_out
                && left_out.contexts[order] == context
            {
                let is_same = left_out.outcome == observation.outcome;
                let its_count = if is_same { count } else { self.count(context, left_out.outcome) };
                distinct -= u32::from(its_count == 1);
                total -= u32::from(its_count > 0);
                count -= u32::from(is_same && its_count > 0);
            }

            if total > 0 {
                let weight = SMOOTHING * distinct as f32;
                probability = (count as f32 + weight * probability) / (total as f32 + weight);
            }
        }
        probability
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An outcome, seen both with no context and after `previous`.
    fn observation(previous: u32, outcome: u32) -> Observation<2> {
        Observation { contexts: [Context::root(0), Context::root(1).and(previous)], outcome }
    }

    fn counts(pairs: &[(u32, u32)]) -> Counts {
        let mut counts = Counts::default();
        for &(previous, outcome) in pairs {
            counts.add(observation(previous, outcome));
        }
        counts
    }

    #[test]
    fn probabilities_add_up_to_one() {
        let counts = counts(&[(0, 1), (0, 1), (0, 2), (1, 3)]);
        for previous in 0..3 {
            let probability =
                |outcome| counts.probability(0.25, observation(previous, outcome), None);
            let sum: f32 = (0..4).map(probability).sum();
            assert!((sum - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn leaving_an_observation_out_equals_never_counting_it() {
        let with = counts(&[(0, 1), (0, 1), (0, 2)]);
        let without = counts(&[(0, 1), (0, 1)]);
        for asked in (0..4).map(|outcome| observation(0, outcome)) {
            assert_eq!(
                with.probability(0.25, asked, Some(observation(0, 2))),
                without.probability(0.25, asked, None)
            );
        }
    }
}
