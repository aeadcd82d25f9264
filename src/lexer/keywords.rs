//! Keywords: the fixed terminals that a token's pattern matches too (Boullier, section 4.4).
//!
//! Spelling each keyword out in the DFA would take a state for each of its letters. Instead the DFA
//! matches the general token, and its text is then looked up by a *minimal perfect hash*: a table
//! with no empty slot and no collision. The hash names the only keyword that the text can be, and
//! one comparison decides. With the rule `NAME = [a-z]+` and the terminals `if`, `in` and `while`:
//!
//! ```text
//! match   a keyword with this first byte and length?   the keyword in its slot?   token
//! idle    no                                           not looked at              NAME
//! is      yes                                          differs                    NAME
//! in      yes                                          is equal                   in
//! ```

use std::hash::Hasher;

use phf_generator::ptrhash::{HashState, generate_hash_with_hash_fn};
use rustc_hash::{FxHashSet, FxHasher};

use super::case::{cases, fold};
use super::definitions::FixedWord;
use super::dfa::{Dfa, DfaState};
use super::{ConditionId, Effect, TokenDefinitions, TokenRule};
use crate::grammar::TerminalId;

/// A fixed word that is recognised by hashing the match of another rule.
#[derive(Clone, Debug)]
pub struct Keyword {
    pub word: FixedWord,
    pub terminal: TerminalId,
    /// The index of the word's own rule, which is left out of the DFA.
    pub rule: usize,
    /// The index of the rule whose pattern matches the word in the DFA.
    pub pattern_rule: usize,
}

/// The keywords of a lexer, in a minimal perfect hash table.
#[derive(Debug)]
pub struct Keywords {
    /// The keywords, each at the index to which it hashes.
    pub slots: Vec<Keyword>,
    // The parameters of the hash function, as `phf_generator` has chosen them.
    seed: u64,
    pilots: Vec<u8>,
    remap: Vec<u32>,
    /// Whether the hash ignores case. It must, if any keyword may be written in any case.
    folds_case: bool,
    /// For each first byte, the [`length_bit`] of every keyword that can start with it.
    lengths_by_first_byte: Box<[u64; 256]>,
}

impl Keywords {
    /// The fixed words of `definitions` that `dfa` matches as tokens. The DFA must have been built
    /// from the other rules alone.
    pub fn new(dfa: &Dfa, definitions: &TokenDefinitions) -> Self {
        let mut keywords = find_keywords(dfa, definitions);
        let folds_case = keywords.iter().any(|keyword| keyword.word.in_any_case);
        let digest_of = |keyword: &Keyword| digest(&keyword.word.text, folds_case);

        // Of words that have the same digest, only the first is a keyword. The rest keep their
        // rules.
        let mut seen = FxHashSet::default();
        keywords.retain(|keyword| seen.insert(digest_of(keyword)));

        let digests: Vec<u64> = keywords.iter().map(digest_of).collect();
        let HashState { seed, pilots, remap, map } =
            generate_hash_with_hash_fn(&digests, |&digest, &seed| mix(digest, seed));
        Self {
            slots: map.into_iter().map(|index| keywords[index].clone()).collect(),
            seed,
            pilots,
            remap,
            folds_case,
            lengths_by_first_byte: lengths_by_first_byte(&keywords),
        }
    }

    /// The slot of the only keyword that `text` can be. The table must not be empty.
    #[inline]
    pub fn slot(&self, text: &str) -> usize {
        let Self { seed, pilots, remap, slots, .. } = self;
        let hash = mix(digest(text, self.folds_case), *seed);
        phf_shared::ptrhash::get_index(*seed, hash, pilots, remap, slots.len()) as usize
    }

    /// The keyword that `text` spells, if there is one.
    #[inline]
    pub fn find(&self, text: &str) -> Option<&Keyword> {
        // Most names need no hashing, since no keyword has both their first byte and their length.
        let first_byte = *text.as_bytes().first()?;
        if self.lengths_by_first_byte[usize::from(first_byte)] & length_bit(text) == 0 {
            return None;
        }
        let keyword = &self.slots[self.slot(text)];
        let word = &keyword.word;
        let is_equal = word.text == text
            || word.in_any_case && word.text.chars().map(fold).eq(text.chars().map(fold));
        is_equal.then_some(keyword)
    }
}

/// Reduces `text` to a number, which the perfect hash takes as its key. So a text is read once, and
/// never copied to fold its case.
#[inline]
fn digest(text: &str, folds_case: bool) -> u64 {
    let mut hasher = FxHasher::default();
    if folds_case {
        for c in text.chars() {
            hasher.write_u32(fold(c).into());
        }
    } else {
        hasher.write(text.as_bytes());
    }
    hasher.finish()
}

/// Hashes a digest with a seed. The library's own hash resists attacks, which a fixed table does
/// not need, and would cost more than scanning the word.
#[inline]
fn mix(digest: u64, seed: u64) -> u64 {
    let product = u128::from(digest ^ seed) * 0x9E37_79B9_7F4A_7C15;
    (product >> 64) as u64 ^ product as u64
}

/// One bit that stands for the length of `text` in bytes. Lengths from 63 on share the top bit.
fn length_bit(text: &str) -> u64 {
    1 << text.len().min(63)
}

/// Computes [`Keywords::lengths_by_first_byte`].
fn lengths_by_first_byte(keywords: &[Keyword]) -> Box<[u64; 256]> {
    let mut lengths = Box::new([0; 256]);
    for FixedWord { text, in_any_case } in keywords.iter().map(|keyword| &keyword.word) {
        let first = text.as_bytes()[0];
        if !in_any_case {
            lengths[usize::from(first)] |= length_bit(text);
        } else if text.is_ascii() {
            lengths[usize::from(first.to_ascii_lowercase())] |= length_bit(text);
            lengths[usize::from(first.to_ascii_uppercase())] |= length_bit(text);
        } else {
            // The other case of such a letter may have other bytes, and more of them, so no text
            // can be ruled out.
            lengths.fill(u64::MAX);
        }
    }
    lengths
}

/// The fixed words that can be keywords. For that, one pattern rule must match the word wherever
/// the word's own rule applies, and must apply nowhere else.
fn find_keywords(dfa: &Dfa, definitions: &TokenDefinitions) -> Vec<Keyword> {
    let rules = &definitions.rules;
    // The rules of all the words have the same scope.
    let Some(first_word) = rules.iter().find(|rule| rule.word.is_some()) else {
        return Vec::new();
    };
    let applies_in = |rule: &TokenRule, condition: ConditionId| {
        rule.scope.contains(condition, &definitions.conditions)
    };
    let (with_words, without_words): (Vec<_>, Vec<_>) =
        definitions.condition_ids().partition(|&condition| applies_in(first_word, condition));
    let starts = with_words.iter().flat_map(|&it| [dfa.start(it, false), dfa.start(it, true)]);
    let starts = distinct(starts.collect());

    let may_have_keywords = |rule: &TokenRule| {
        is_general_token(rule) && !without_words.iter().any(|&it| applies_in(rule, it))
    };
    let may_have_keywords: Vec<bool> = rules.iter().map(may_have_keywords).collect();

    let mut keywords = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        if let Some(word) = &rule.word
            && let Effect::Emit(terminal) = rule.effect
            && let Some(winner) = sole_winner(dfa, &starts, word)
            && may_have_keywords[winner]
        {
            keywords.push(Keyword {
                word: word.clone(),
                terminal,
                rule: index,
                pattern_rule: winner,
            });
        }
    }
    keywords
}

/// Whether `rule` emits an ordinary token, has more than one text, and has no trailing context.
fn is_general_token(rule: &TokenRule) -> bool {
    !matches!(rule.effect, Effect::Skip | Effect::Emit(TerminalId::END | TerminalId::UNKNOWN))
        && rule.word.is_none()
        && rule.trailing.is_none()
        && rule.pattern.fixed_text().is_none()
}

/// The rule that accepts `word`, if it is the same from each of `starts`, and in every mixture of
/// upper and lower case that the word allows.
fn sole_winner(dfa: &Dfa, starts: &[DfaState], word: &FixedWord) -> Option<usize> {
    let mut states = starts.to_vec();
    for c in word.text.chars() {
        let mut next_states = Vec::new();
        for form in cases(c).filter(|&form| word.in_any_case || form == c) {
            next_states.extend(states.iter().map(|&state| dfa.read(state, form)));
        }
        states = distinct(next_states);
    }
    let winner = dfa.accepted_rule(*states.first()?)?;
    states.iter().all(|&state| dfa.accepted_rule(state) == Some(winner)).then_some(winner)
}

fn distinct(mut states: Vec<DfaState>) -> Vec<DfaState> {
    states.sort_unstable_by_key(|state| state.0);
    states.dedup();
    states
}
