//! How often each outcome follows each context, smoothed as Witten and Bell (1991) do.
//!
//! The file that is counted holds the error, which would then look usual for having been seen once.
//! So an estimate can leave out the one event that it is asked about.

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A hash of what is known before an outcome, and of which table that belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context(u64);

impl Context {
    pub const fn table(number: u8) -> Self {
        Self(number as u64).and(0)
    }

    pub const fn and(self, value: u32) -> Self {
        let mixed = (self.0 ^ ((value as u64) << 16)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Self((mixed ^ (mixed >> 29)).wrapping_add(1))
    }
}

/// An outcome, with its contexts from the vaguest to the most telling.
#[derive(Clone, Copy)]
pub struct Observation<const N: usize> {
    pub contexts: [Context; N],
    pub outcome: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct ContextCounts {
    total: u32,
    distinct: u32,
}

/// How much a context's own counts are doubted. Counts from one file are few and come in bursts.
const SMOOTHING: f32 = 2.0;

#[derive(Debug, Default)]
pub struct Counts {
    contexts: FxHashMap<Context, ContextCounts>,
    events: FxHashMap<Context, u32>,
}

impl Counts {
    /// With room for what a text of this many tokens usually holds.
    pub fn with_room(tokens: usize) -> Self {
        let room = |size: usize| size.min(1 << 16);
        Self {
            contexts: FxHashMap::with_capacity_and_hasher(room(2 * tokens), FxBuildHasher),
            events: FxHashMap::with_capacity_and_hasher(room(3 * tokens), FxBuildHasher),
        }
    }

    pub fn add<const N: usize>(&mut self, event: Observation<N>) {
        for context in event.contexts {
            let count = self.events.entry(context.and(event.outcome)).or_default();
            let tally = self.contexts.entry(context).or_default();
            tally.distinct += u32::from(*count == 0);
            tally.total += 1;
            *count += 1;
        }
    }

    pub fn count(&self, context: Context, outcome: u32) -> u32 {
        self.events.get(&context.and(outcome)).copied().unwrap_or(0)
    }

    /// The chance of `event`, starting from `prior` and as if `own` had not been counted.
    pub fn chance<const N: usize>(
        &self,
        prior: f32,
        event: Observation<N>,
        own: Option<Observation<N>>,
    ) -> f32 {
        let mut chance = prior;
        for (order, context) in event.contexts.into_iter().enumerate() {
            let Some(&ContextCounts { mut total, mut distinct }) = self.contexts.get(&context)
            else {
                continue;
            };
            let mut count = self.count(context, event.outcome);
            if let Some(own) = own.filter(|own| own.contexts[order] == context) {
                let is_same = own.outcome == event.outcome;
                let seen = if is_same { count } else { self.count(context, own.outcome) };
                distinct -= u32::from(seen == 1);
                total -= u32::from(seen > 0);
                count -= u32::from(is_same && seen > 0);
            }
            if total > 0 {
                let unseen = SMOOTHING * distinct as f32;
                chance = (count as f32 + unseen * chance) / (total as f32 + unseen);
            }
        }
        chance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn event(before: u32, outcome: u32) -> Observation<2> {
        Observation { contexts: [Context::table(0), Context::table(1).and(before)], outcome }
    }

    fn counts(events: &[(u32, u32)]) -> Counts {
        let mut counts = Counts::default();
        events.iter().for_each(|&(before, outcome)| counts.add(event(before, outcome)));
        counts
    }

    #[test]
    fn chances_add_up_to_one() {
        let counts = counts(&[(0, 1), (0, 1), (0, 2), (1, 3)]);
        for before in 0..3 {
            let sum: f32 = (0..4).map(|it| counts.chance(0.25, event(before, it), None)).sum();
            assert!((sum - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn leaving_an_event_out_is_never_having_counted_it() {
        let (with, without) = (counts(&[(0, 1), (0, 1), (0, 2)]), counts(&[(0, 1), (0, 1)]));
        for asked in (0..4).map(|outcome| event(0, outcome)) {
            assert_eq!(
                with.chance(0.25, asked, Some(event(0, 2))),
                without.chance(0.25, asked, None)
            );
        }
    }
}
