//! An n-gram model of how usual a run of tokens is, trained on the input itself and on any samples.
//!
//! The *surprisal* of an event is the negative natural logarithm of its probability, so an unusual
//! event has a large one. The model predicts three things about each token: its terminal, its text
//! if it has a pattern, and the white space before it. For the `n` of `while (i < n)`:
//!
//! ```text
//! predicted              from contexts, least specific first
//! the terminal NAME      nothing;  `<`;  NAME `<`;  `(` NAME `<`;  `while` `(` NAME `<`
//!   and again            NAME and the text "<";  the texts "i" "<"
//! the text "n"           its own terminal;  that and the text "<";  that and the texts "i" "<"
//! one space before it    nothing;  the left terminal;  the right terminal;  both terminals
//! ```
//!
//! [`Counts`] blends the estimates from the contexts of each line into one probability.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::counts::{Context, Counts, Observation};
use super::indent;
use super::layout::{Gap, SURPLUS_KINDS, Spacing};
use super::roles::{Role, Shape};
use crate::grammar::TerminalId;
use crate::lexer::Token;

/// How many tokens before a token have an effect on its probability.
pub const CONTEXT_LEN: usize = 4;
/// Only this many tokens of a file are counted. More would teach nothing new.
const MAX_COUNTED: usize = 500_000;
/// The probability of a value's text, before anything has been counted.
const TEXT_PRIOR: f32 = 0.01;

// All the counts share one hash table. Each distribution has its own root context, to keep it
// apart.
const TERMINAL: Context = Context::root(0);
const TERMINAL_AFTER_TEXTS: Context = Context::root(1);
const TEXT: Context = Context::root(2);
const TEXT_AFTER_TEXTS: Context = Context::root(3);
const SPACING: Context = Context::root(4);
const SPACING_BY_LEFT: Context = Context::root(5);
const SPACING_BY_RIGHT: Context = Context::root(6);
const SPACING_BY_BOTH: Context = Context::root(7);

/// A word of the n-gram model: a token, reduced to the three things that are counted.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub terminal: TerminalId,
    /// A number that stands for the token's text, or [`Word::NO_TEXT`].
    pub text_hash: u32,
    /// The white space before the token.
    pub gap: Gap,
}

impl Word {
    /// The `text_hash` of a name, number or string that a repair invents.
    const NO_TEXT: u32 = 0;

    pub fn new(terminal: TerminalId, role: Role, text: Option<&str>, gap: Gap) -> Self {
        // A fixed spelling is identified by its terminal. The top bit keeps real hashes apart from
        // those numbers, and from `NO_TEXT`.
        let text_hash = match (role.shape, text) {
            (Shape::Value, None) => Self::NO_TEXT,
            (Shape::Value, Some(text)) => FxBuildHasher.hash_one(text) as u32 | 1 << 31,
            (Shape::Keyword | Shape::Punctuation, _) => terminal.0 + 1,
        };
        Self { terminal, text_hash, gap }
    }

    /// Whether the token is the first on its line.
    #[inline]
    pub fn starts_line(&self) -> bool {
        self.gap.spacing.starts_line()
    }
}

/// A word and its context, the [`CONTEXT_LEN`] words before it. They are stored last first.
#[derive(Clone, Copy)]
pub struct Ngram([Word; CONTEXT_LEN + 1]);

impl Ngram {
    /// The n-gram that ends with `words[index]`. Before the first word it is padded with `$`.
    pub fn at(words: &[Word], index: usize) -> Self {
        let padding = Word { terminal: TerminalId::END, text_hash: 1, gap: Gap::default() };
        Self(std::array::from_fn(|back| index.checked_sub(back).map_or(padding, |it| words[it])))
    }

    /// The word that is `back` places before the last. The last itself is `word(0)`.
    pub fn word(&self, back: usize) -> Word {
        self.0[back]
    }

    fn terminal_id(&self, back: usize) -> u32 {
        self.0[back].terminal.0
    }

    fn text_hash(&self, back: usize) -> u32 {
        self.0[back].text_hash
    }

    /// The last word's terminal, in the context of none, one, two… of the terminals before it.
    fn terminal(&self) -> Observation<{ CONTEXT_LEN + 1 }> {
        let mut contexts = [TERMINAL; CONTEXT_LEN + 1];
        for back in 1..=CONTEXT_LEN {
            contexts[back] = contexts[back - 1].and(self.terminal_id(back));
        }
        Observation { contexts, outcome: self.terminal_id(0) }
    }

    /// The last word's terminal, in the context of the texts of the two words before it.
    fn terminal_after_texts(&self) -> Observation<2> {
        let short = TERMINAL_AFTER_TEXTS.and(self.text_hash(1)).and(self.terminal_id(2));
        let long = short.and(self.text_hash(2));
        Observation { contexts: [short, long], outcome: self.terminal_id(0) }
    }

    /// The last word's text, in the context of its own terminal alone.
    fn text(&self) -> Observation<1> {
        Observation { contexts: [TEXT.and(self.terminal_id(0))], outcome: self.text_hash(0) }
    }

    /// The last word's text, in the context of the texts of the two words before it.
    fn text_after_texts(&self) -> Observation<2> {
        let short = TEXT_AFTER_TEXTS.and(self.terminal_id(0)).and(self.text_hash(1));
        let long = short.and(self.text_hash(2));
        Observation { contexts: [short, long], outcome: self.text_hash(0) }
    }

    /// The spacing before the last word, in four separate contexts: none, the terminal on its left,
    /// the terminal on its right, and both.
    fn spacing(&self) -> [Observation<1>; 4] {
        let left = self.terminal_id(1);
        let right = self.terminal_id(0);
        let contexts = [
            SPACING,
            SPACING_BY_LEFT.and(left),
            SPACING_BY_RIGHT.and(right),
            SPACING_BY_BOTH.and(left).and(right),
        ];
        let outcome = self.0[0].gap.spacing as u32;
        contexts.map(|context| Observation { contexts: [context], outcome })
    }
}

/// The surprisal of one token in its context, in parts.
#[derive(Clone, Copy, Debug)]
pub struct Surprisal {
    /// The surprisal of its terminal, given the terminals before it.
    pub terminal: f32,
    /// The change in `terminal` once the texts before it are known too.
    pub terminal_after_texts: f32,
    /// The change in the surprisal of its text once the texts before it are known.
    pub text_after_texts: f32,
    pub gap: GapSurprisal,
}

/// The surprisal of the white space before a token.
#[derive(Clone, Copy, Debug)]
pub struct GapSurprisal {
    /// The surprisal of the gap's [`Spacing`], given the terminals on each side.
    pub spacing: f32,
    /// The surprisal of any surplus spaces in the gap.
    pub surplus: f32,
}

/// The n-gram model of one input.
#[derive(Debug)]
pub struct UsageModel {
    /// The tokens of the input.
    pub(super) words: Vec<Word>,
    /// The number of columns by which the input indents a block.
    pub(super) indent_step: u16,
    counts: Counts,
    /// The number of terminals in the grammar.
    terminal_count: usize,
    /// The surprisal of each kind of surplus space in a gap.
    surplus_surprisals: [f32; SURPLUS_KINDS],
}

impl UsageModel {
    /// A model that has counted the input, which is `text` with its `tokens`.
    pub fn new(text: &str, tokens: &[Token], roles: &[Role]) -> Self {
        let indent_step = indent::commonest_step(text);
        let words = to_words(text, tokens, roles, indent_step);

        let lines = words.iter().filter(|word| word.starts_line()).count();
        let surplus_surprisals = std::array::from_fn(|kind| {
            // One occurrence is left out, since it may be a trace of the error.
            let occurrences = words.iter().filter(|word| word.gap.surplus[kind]).count();
            let others = occurrences.saturating_sub(1);
            ((lines + 2) as f32 / (others as f32 + 0.5)).ln().max(0.0)
        });

        let mut counts = Counts::for_tokens(words.len().min(MAX_COUNTED));
        count_words(&mut counts, &words, roles);
        Self { words, indent_step, counts, terminal_count: roles.len(), surplus_surprisals }
    }

    /// Adds the counts of a sample, which is another text in the same language.
    pub fn learn(&mut self, text: &str, tokens: &[Token], roles: &[Role]) {
        let words = to_words(text, tokens, roles, indent::commonest_step(text));
        count_words(&mut self.counts, &words, roles);
    }

    /// The n-gram that was counted at the input's token with this index, if any was.
    fn counted_at(&self, index: usize) -> Option<Ngram> {
        (index < MAX_COUNTED.min(self.words.len())).then(|| Ngram::at(&self.words, index))
    }

    /// The probability of the observation that `observe` makes of `ngram`. The one that it makes of
    /// `left_out` is treated as if it had not been counted.
    #[inline]
    fn estimate<const N: usize>(
        &self,
        prior: f32,
        observe: impl Fn(&Ngram) -> Observation<N>,
        ngram: &Ngram,
        left_out: Option<&Ngram>,
    ) -> f32 {
        self.counts.probability(prior, observe(ngram), left_out.map(&observe))
    }

    /// The surprisal of the last word of `ngram`, which takes the place of the input's token at
    /// `index`. What was counted at that token is left out, so that it cannot vouch for itself.
    pub(super) fn surprisal(&self, ngram: Ngram, index: usize, roles: &[Role]) -> Surprisal {
        let counted = self.counted_at(index);
        let left_out = counted.as_ref();
        let terminal = self.estimate(self.terminal_prior(), Ngram::terminal, &ngram, left_out);
        let refined = self.estimate(terminal, Ngram::terminal_after_texts, &ngram, left_out);

        let word = ngram.word(0);
        let has_text =
            roles[word.terminal.index()].shape == Shape::Value && word.text_hash != Word::NO_TEXT;
        let text_after_texts = if has_text {
            let text = self.estimate(TEXT_PRIOR, Ngram::text, &ngram, left_out);
            let refined = self.estimate(text, Ngram::text_after_texts, &ngram, left_out);
            (text / refined).ln()
        } else {
            0.0
        };

        Surprisal {
            terminal: -terminal.ln(),
            terminal_after_texts: (terminal / refined).ln(),
            text_after_texts,
            gap: self.gap_surprisal(ngram, index),
        }
    }

    /// The surprisal of the white space before the last word of `ngram`. As in
    /// [`surprisal`](Self::surprisal), what was counted at the token at `index` is left out.
    pub(super) fn gap_surprisal(&self, ngram: Ngram, index: usize) -> GapSurprisal {
        let observations = ngram.spacing();
        let left_out = self.counted_at(index).map(|counted| counted.spacing());
        let estimate = |prior: f32, context: usize| {
            self.counts.probability(prior, observations[context], left_out.map(|it| it[context]))
        };
        let overall = estimate(1.0 / Spacing::COUNT as f32, 0);
        let by_left = estimate(overall, 1);
        let by_right = estimate(overall, 2);

        // Either neighbour can rule a spacing out, so their odds are multiplied, as in naive Bayes.
        // The result is the prior for the context of both.
        let odds = |probability: f32| probability.min(0.999) / (1.0 - probability.min(0.999));
        let combined_odds = odds(by_left) * odds(by_right) / odds(overall);
        let by_both = estimate(combined_odds / (1.0 + combined_odds), 3);

        let surplus = ngram.word(0).gap.surplus;
        let present = (0..SURPLUS_KINDS).filter(|&kind| surplus[kind]);
        GapSurprisal {
            spacing: -by_both.ln(),
            surplus: present.map(|kind| self.surplus_surprisals[kind]).sum(),
        }
    }

    /// The surprisal of a terminal with no context, which is larger the rarer the terminal is.
    pub(super) fn rarity(&self, terminal: TerminalId) -> f32 {
        let observation = Observation { contexts: [TERMINAL], outcome: terminal.0 };
        -self.counts.probability(self.terminal_prior(), observation, None).ln()
    }

    /// Whether `word` is a name, number or string whose text was counted more than once.
    pub(super) fn text_recurs(&self, word: Word) -> bool {
        self.counts.count(TEXT.and(word.terminal.0), word.text_hash) > 1
    }

    fn terminal_prior(&self) -> f32 {
        1.0 / self.terminal_count as f32
    }
}

/// The words for the `tokens` of `text`.
fn to_words(text: &str, tokens: &[Token], roles: &[Role], indent_step: u16) -> Vec<Word> {
    let mut words = Vec::with_capacity(tokens.len());
    let mut previous_end = 0;
    let mut line_indent = 0;
    for token in tokens {
        // A token that starts before the end of the previous one has nothing before it.
        let between = text.get(previous_end..token.span.start as usize).unwrap_or_default();
        let gap = if token.terminal == TerminalId::END {
            // The end of input counts as the start of a line, with or without a final line end.
            Gap::of(&format!("{}\n", &text[previous_end..]), line_indent, indent_step)
        } else if previous_end == 0 {
            let own_line = between.rsplit_once('\n').map_or(between, |(_, last)| last);
            Gap::new_line(0, indent::indentation(own_line))
        } else {
            Gap::of(between, line_indent, indent_step)
        };
        let role = roles[token.terminal.index()];
        words.push(Word::new(token.terminal, role, Some(&text[token.span.range()]), gap));
        previous_end = token.span.end as usize;
        line_indent = gap.indent;
    }
    words
}

/// Adds every observation of the first [`MAX_COUNTED`] of `words` to `counts`.
fn count_words(counts: &mut Counts, words: &[Word], roles: &[Role]) {
    for (index, word) in words.iter().enumerate().take(MAX_COUNTED) {
        let ngram = Ngram::at(words, index);
        counts.add(ngram.terminal());
        counts.add(ngram.terminal_after_texts());
        if roles[word.terminal.index()].shape == Shape::Value {
            counts.add(ngram.text());
            counts.add(ngram.text_after_texts());
        }
        for observation in ngram.spacing() {
            counts.add(observation);
        }
    }
}
