//! How usual a run of tokens is, by the habits of the file itself and of any samples.
//!
//! Three things are counted at each token: its kind, after the kinds and the words before it; its
//! text, if it has a pattern; and the white space before it.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::counts::{Context, Counts, Observation};
use super::layout::{self, Gap, Spacing};
use super::roles::{Role, Shape};
use crate::grammar::TerminalId;
use crate::lexer::Token;

/// How many tokens before one have a say in its chance.
pub const CONTEXT_LEN: usize = 4;
/// More than this many tokens of a file teach nothing new.
const MOST_COUNTED: usize = 500_000;

/// A token, as it is counted.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub terminal: TerminalId,
    /// A hash of its text. A value that a repair invents has none.
    pub text: u32,
    pub gap: Gap,
}

impl Word {
    pub const NO_TEXT: u32 = 0;

    pub fn new(terminal: TerminalId, role: Role, text: Option<&str>, gap: Gap) -> Self {
        let text = match (role.shape, text) {
            (Shape::Value, None) => Self::NO_TEXT,
            (Shape::Value, Some(text)) => FxBuildHasher.hash_one(text) as u32 | 1 << 31,
            _ => terminal.0 + 1,
        };
        Self { terminal, text, gap }
    }
}

/// A word and the [`MEMORY`] before it, last first.
#[derive(Clone, Copy)]
pub struct Ngram([Word; CONTEXT_LEN + 1]);

impl Ngram {
    pub fn at(words: &[Word], index: usize) -> Self {
        let nothing = Word { terminal: TerminalId::END, text: 1, gap: Gap::default() };
        Self(std::array::from_fn(|back| index.checked_sub(back).map_or(nothing, |it| words[it])))
    }

    pub fn word(&self, back: usize) -> Word {
        self.0[back]
    }

    fn terminal(&self, back: usize) -> u32 {
        self.0[back].terminal.0
    }

    fn kind(&self) -> Observation<{ CONTEXT_LEN + 1 }> {
        let mut contexts = [KINDS; CONTEXT_LEN + 1];
        (1..=CONTEXT_LEN)
            .for_each(|back| contexts[back] = contexts[back - 1].and(self.terminal(back)));
        Observation { contexts, outcome: self.terminal(0) }
    }

    fn kind_after_words(&self) -> Observation<2> {
        let last = Context::table(1).and(self.0[1].text).and(self.terminal(2));
        Observation { contexts: [last, last.and(self.0[2].text)], outcome: self.terminal(0) }
    }

    fn text_alone(&self) -> Observation<1> {
        Observation { contexts: [TEXTS.and(self.terminal(0))], outcome: self.0[0].text }
    }

    fn text(&self) -> Observation<2> {
        let last = Context::table(3).and(self.terminal(0)).and(self.0[1].text);
        Observation { contexts: [last, last.and(self.0[2].text)], outcome: self.0[0].text }
    }

    fn spacing(&self) -> [Observation<1>; 4] {
        let (left, right) = (self.terminal(1), self.terminal(0));
        let contexts = [
            Context::table(4),
            Context::table(5).and(left),
            Context::table(6).and(right),
            Context::table(7).and(left).and(right),
        ];
        contexts.map(|it| Observation { contexts: [it], outcome: self.0[0].gap.spacing as u32 })
    }
}

const KINDS: Context = Context::table(0);
const TEXTS: Context = Context::table(2);

/// How surprising one token is where it stands, each in nats.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surprisal {
    /// Its kind, after the kinds before it.
    pub kind: f32,
    /// What the words before it add to that.
    pub after_words: f32,
    /// What they tell of its own text.
    pub text: f32,
    pub spacing: f32,
    pub ragged: f32,
}

#[derive(Debug)]
pub struct UsageModel {
    /// The tokens of the file.
    pub words: Vec<Word>,
    /// Its step of indentation.
    pub unit: u16,
    counts: Counts,
    terminals: usize,
    /// The surprise of each kind of raggedness.
    ragged: [f32; 4],
}

fn words(text: &str, tokens: &[Token], roles: &[Role], unit: u16) -> Vec<Word> {
    let (mut end, mut indent) = (0, 0);
    let word = |token: &Token| {
        let before = text.get(end..token.span.start as usize).unwrap_or_default();
        let gap = match token.terminal {
            TerminalId::END => Gap::of(&format!("{}\n", &text[end..]), indent, unit),
            _ if end == 0 => {
                Gap::line(0, layout::indentation(before.rsplit('\n').next().unwrap_or(before)))
            }
            _ => Gap::of(before, indent, unit),
        };
        (end, indent) = (token.span.end as usize, gap.indent);
        Word::new(
            token.terminal,
            roles[token.terminal.index()],
            Some(&text[token.span.range()]),
            gap,
        )
    };
    tokens.iter().map(word).collect()
}

impl UsageModel {
    pub fn new(text: &str, tokens: &[Token], roles: &[Role]) -> Self {
        let unit = layout::unit(text);
        let words = words(text, tokens, roles, unit);
        let lines = words.iter().filter(|word| word.gap.spacing.starts_line()).count();
        let ragged = std::array::from_fn(|kind| {
            let others =
                words.iter().filter(|word| word.gap.ragged[kind]).count().saturating_sub(1);
            ((lines + 2) as f32 / (others as f32 + 0.5)).ln().max(0.0)
        });
        let mut counts = Counts::with_room(words.len().min(MOST_COUNTED));
        count(&mut counts, &words, roles);
        Self { words, unit, counts, terminals: roles.len(), ragged }
    }

    /// Counts a sample too.
    pub fn learn(&mut self, text: &str, tokens: &[Token], roles: &[Role]) {
        count(&mut self.counts, &words(text, tokens, roles, layout::unit(text)), roles);
    }

    /// What was counted at the token with this index.
    fn own(&self, index: usize) -> Option<Ngram> {
        (index < MOST_COUNTED.min(self.words.len())).then(|| Ngram::at(&self.words, index))
    }

    /// The surprise of a gram that takes the place of the file's token with this index.
    pub fn surprise(&self, gram: Ngram, index: usize, roles: &[Role]) -> Surprisal {
        let (counts, own, word) = (&self.counts, self.own(index), gram.0[0]);
        let kind = counts.chance(1.0 / self.terminals as f32, gram.kind(), own.map(|it| it.kind()));
        let own_after_words = own.map(|it| it.kind_after_words());
        let after_words = counts.chance(kind, gram.kind_after_words(), own_after_words);
        let mut text = 0.0;
        if roles[word.terminal.index()].shape == Shape::Value && word.text != Word::NO_TEXT {
            let alone = counts.chance(0.01, gram.text_alone(), own.map(|it| it.text_alone()));
            text = (alone / counts.chance(alone, gram.text(), own.map(|it| it.text()))).ln();
        }
        let (spacing, ragged) = self.layout_surprise(gram, index);
        Surprisal {
            kind: -kind.ln(),
            after_words: (kind / after_words).ln(),
            text,
            spacing,
            ragged,
        }
    }

    /// The surprise of the white space before a gram's word: of its spacing, and of its raggedness.
    pub fn layout_surprise(&self, gram: Ngram, index: usize) -> (f32, f32) {
        let (events, own) = (gram.spacing(), self.own(index).map(|it| it.spacing()));
        let chance =
            |prior, table: usize| self.counts.chance(prior, events[table], own.map(|it| it[table]));
        let anywhere = chance(1.0 / Spacing::COUNT as f32, 0);
        // Either neighbour can rule a spacing out, so the odds that they give are multiplied.
        let odds = |chance: f32| chance.min(0.999) / (1.0 - chance.min(0.999));
        let beside = odds(chance(anywhere, 1)) * odds(chance(anywhere, 2)) / odds(anywhere);
        let beside = beside / (1.0 + beside);
        let kinds = gram.0[0].gap.ragged.into_iter().zip(self.ragged);
        (-chance(beside, 3).ln(), kinds.filter(|it| it.0).map(|it| it.1).sum())
    }

    /// The surprise of a terminal with nothing known of its place.
    pub fn rarity(&self, terminal: TerminalId) -> f32 {
        let event = Observation { contexts: [KINDS], outcome: terminal.0 };
        -self.counts.chance(1.0 / self.terminals as f32, event, None).ln()
    }

    /// Whether a value's text occurs anywhere else.
    pub fn recurs(&self, word: Word) -> bool {
        self.counts.count(TEXTS.and(word.terminal.0), word.text) > 1
    }
}

fn count(counts: &mut Counts, words: &[Word], roles: &[Role]) {
    for (index, word) in words.iter().enumerate().take(MOST_COUNTED) {
        let gram = Ngram::at(words, index);
        counts.add(gram.kind());
        counts.add(gram.kind_after_words());
        if roles[word.terminal.index()].shape == Shape::Value {
            counts.add(gram.text_alone());
            counts.add(gram.text());
        }
        gram.spacing().into_iter().for_each(|event| counts.add(event));
    }
}
