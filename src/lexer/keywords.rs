//! Keywords: the fixed terminals that a token's pattern matches too (Boullier, section 4.4).
//!
//! Spelling each out in the DFA would take a state for each of its letters. Instead the DFA matches
//! the token, and its text is looked up in a table with no empty slot and no collision: one hash
//! names the only keyword that the text can be, and one comparison tells whether it is.

use std::hash::Hasher;

use phf_generator::ptrhash::{HashState, generate_hash_with_hash_fn};
use rustc_hash::{FxHashSet, FxHasher};

use super::case::{cases, fold};
use super::dfa::{Dfa, DfaState};
use super::{ConditionId, Effect, TokenDefinitions, TokenRule, Word};
use crate::grammar::TerminalId;

#[derive(Clone, Debug)]
pub struct Keyword {
    pub word: Word,
    pub terminal: TerminalId,
    /// The word's own rule, which is not in the DFA.
    pub rule: usize,
    /// The rule that matches it there.
    pub host: usize,
}

#[derive(Debug)]
pub struct Keywords {
    pub slots: Vec<Keyword>,
    seed: u64,
    pilots: Vec<u8>,
    remap: Vec<u32>,
    /// Whether any of them may be in any case, so that the hash must not see case.
    folds: bool,
    /// For each first byte, a bit for each length that a keyword has.
    lengths: Box<[u64; 256]>,
}

/// What is hashed, so that a text is read once and never copied.
#[inline]
fn digest(text: &str, folds: bool) -> u64 {
    let mut hasher = FxHasher::default();
    match folds {
        true => text.chars().for_each(|c| hasher.write_u32(fold(c).into())),
        false => hasher.write(text.as_bytes()),
    }
    hasher.finish()
}

/// The library's own hash resists attacks, which a fixed table does not need, and costs more than
/// scanning the word.
#[inline]
fn mix(digest: u64, seed: u64) -> u64 {
    let product = u128::from(digest ^ seed) * 0x9E37_79B9_7F4A_7C15;
    (product >> 64) as u64 ^ product as u64
}

fn length_bit(text: &str) -> u64 {
    1 << text.len().min(63)
}

impl Keywords {
    /// The words of `definitions` that `dfa`, which has only the other rules, gives to a token.
    pub fn new(dfa: &Dfa, definitions: &TokenDefinitions) -> Self {
        let mut found = Hosts::new(dfa, definitions).map_or_else(Vec::new, |it| it.keywords());
        let folds = found.iter().any(|it| it.word.in_any_case);
        // Words that the hash cannot tell apart keep their rules.
        let mut seen = FxHashSet::default();
        found.retain(|it| seen.insert(digest(&it.word.text, folds)));
        let digests: Vec<u64> = found.iter().map(|it| digest(&it.word.text, folds)).collect();
        let HashState { seed, pilots, remap, map } =
            generate_hash_with_hash_fn(&digests, |&digest, &seed| mix(digest, seed));

        let mut lengths = Box::new([0; 256]);
        for Word { text, in_any_case } in found.iter().map(|it| &it.word) {
            let first = text.as_bytes()[0];
            if *in_any_case && !text.is_ascii() {
                // The other case of a letter may have other bytes, and more of them.
                lengths.fill(u64::MAX);
            } else if *in_any_case {
                lengths[usize::from(first.to_ascii_lowercase())] |= length_bit(text);
                lengths[usize::from(first.to_ascii_uppercase())] |= length_bit(text);
            }
            lengths[usize::from(first)] |= length_bit(text);
        }
        let slots = map.into_iter().map(|index| found[index].clone()).collect();
        Self { slots, seed, pilots, remap, folds, lengths }
    }

    /// The slot of the only keyword that `text` can be. The table is not empty.
    #[inline]
    pub fn slot(&self, text: &str) -> usize {
        let Self { seed, pilots, remap, slots, .. } = self;
        let hash = mix(digest(text, self.folds), *seed);
        phf_shared::ptrhash::get_index(*seed, hash, pilots, remap, slots.len()) as usize
    }

    /// Most names are spared the hash, since no keyword has their first byte and their length.
    #[inline]
    pub fn find(&self, text: &str) -> Option<&Keyword> {
        if self.lengths[usize::from(*text.as_bytes().first()?)] & length_bit(text) == 0 {
            return None;
        }
        let keyword = &self.slots[self.slot(text)];
        let Word { text: own, in_any_case } = &keyword.word;
        (own == text || *in_any_case && own.chars().map(fold).eq(text.chars().map(fold)))
            .then_some(keyword)
    }
}

/// Finds the rule that stands in for a word's own wherever that is in force, and nowhere else.
struct Hosts<'a> {
    dfa: &'a Dfa,
    definitions: &'a TokenDefinitions,
    starts: Vec<DfaState>,
    /// The conditions in which the words, which share one scope, are not in force.
    outside: Vec<ConditionId>,
}

impl<'a> Hosts<'a> {
    fn new(dfa: &'a Dfa, definitions: &'a TokenDefinitions) -> Option<Self> {
        let scope = &definitions.rules.iter().find(|rule| rule.word.is_some())?.scope;
        let all = (0..definitions.conditions.len().max(1)).map(ConditionId::new);
        let (inside, outside): (Vec<_>, Vec<_>) =
            all.partition(|&it| scope.contains(it, &definitions.conditions));
        let starts = inside.iter().flat_map(|&it| [dfa.start(it, false), dfa.start(it, true)]);
        Some(Self { dfa, definitions, starts: distinct(starts.collect()), outside })
    }

    fn keywords(&self) -> Vec<Keyword> {
        let rules = &self.definitions.rules;
        let can_host: Vec<bool> = rules.iter().map(|rule| self.can_host(rule)).collect();
        let keyword = |(rule, own): (usize, &TokenRule)| {
            let (word, Effect::Emit(terminal)) = (own.word.clone()?, own.effect) else {
                return None;
            };
            let host = self.winner(&word).filter(|&host| can_host[host])?;
            Some(Keyword { word, terminal, rule, host })
        };
        rules.iter().enumerate().filter_map(keyword).collect()
    }

    fn can_host(&self, rule: &TokenRule) -> bool {
        let is_outside = |&it: &ConditionId| rule.scope.contains(it, &self.definitions.conditions);
        !matches!(rule.effect, Effect::Skip | Effect::Emit(TerminalId::END | TerminalId::UNKNOWN))
            && rule.word.is_none()
            && rule.trailing.is_none()
            && rule.pattern.fixed_text().is_none()
            && !self.outside.iter().any(is_outside)
    }

    /// The one rule that wins on every way to write `word`, from every start.
    fn winner(&self, word: &Word) -> Option<usize> {
        let mut states = self.starts.clone();
        for c in word.text.chars() {
            let forms = || cases(c).filter(|&form| word.in_any_case || form == c);
            let next = states.iter().flat_map(|&it| forms().map(move |c| self.dfa.read(it, c)));
            states = distinct(next.collect());
        }
        let winner = self.dfa.accepted_rule(*states.first()?)?;
        states.iter().all(|&it| self.dfa.accepted_rule(it) == Some(winner)).then_some(winner)
    }
}

fn distinct(mut states: Vec<DfaState>) -> Vec<DfaState> {
    states.sort_unstable_by_key(|state| state.0);
    states.dedup();
    states
}
