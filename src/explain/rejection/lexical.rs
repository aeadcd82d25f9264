//! Whether the lexer is the cause: another reading of a token's text with which the parse goes on.
//!
//! The culprit may lie some way before the error: `If (x) {` is a call until its `{`.

use rustc_hash::FxHashMap;

use super::after_last_shift;
use crate::engine::{Fork, Input, Language, Position, Step, Timeline};
use crate::grammar::TerminalId;
use crate::lexer::{Effect, Lexer, Token, TokenDefinitions};
use crate::repair::Trial;
use crate::text::Span;
use crate::util::progress::Progress;

/// How many tokens before the error are suspects, and the most bytes that one may have.
const SUSPECTS: usize = 24;
const SUSPECT_BYTES: usize = 64;
/// How many tokens must fit after the error and the reading, and how many are tried.
const ENOUGH: usize = 2;
const HORIZON: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MisreadingKind {
    /// The text also matches another terminal, whose rule lost.
    Shadowed,
    /// The text differs from a keyword only in case.
    Case,
    /// The longest match joined two tokens.
    Joined,
}

/// How far a parse goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// At least up to this token.
    Token(Position),
    Accepted,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Misreading {
    pub kind: MisreadingKind,
    pub culprit: Position,
    /// The other reading, of the culprit and of any tokens that it runs into.
    pub tokens: Vec<Token>,
    pub reach: Reach,
}

/// Tells which terminals a text could be, had no other rule won.
pub struct TokenMatcher<'a> {
    language: &'a Language,
    /// The words that give each terminal, by their lower case.
    words: FxHashMap<String, Vec<TerminalId>>,
    /// The indices of the rules that match one text, by its lower case, and of the other rules.
    fixed: FxHashMap<String, Vec<usize>>,
    free: Vec<usize>,
    /// A lexer of one rule, made when it is first needed.
    lexers: FxHashMap<usize, Option<Lexer>>,
}

impl<'a> TokenMatcher<'a> {
    pub fn new(language: &'a Language) -> Self {
        let (words, fixed, lexers) = Default::default();
        let mut patterns = Self { language, words, fixed, free: Vec::new(), lexers };
        for (word, terminal) in &language.tokens.words {
            patterns.words.entry(word.to_lowercase()).or_default().push(*terminal);
        }
        for (index, rule) in language.tokens.rules.iter().enumerate() {
            match rule.pattern.fixed_text() {
                Some(text) => patterns.fixed.entry(text.to_lowercase()).or_default().push(index),
                None => patterns.free.push(index),
            }
        }
        patterns
    }

    /// The rules that may match `text`, each with its terminal.
    fn rules_for(&self, text: &str) -> Vec<(usize, TerminalId)> {
        let fixed = self.fixed.get(&text.to_lowercase()).into_iter().flatten();
        let emitted = |&index: &usize| match self.language.tokens.rules[index].effect {
            Effect::Emit(terminal) => Some((index, terminal)),
            Effect::Skip => None,
        };
        fixed.chain(&self.free).filter_map(emitted).collect()
    }

    fn matches(&mut self, rule: usize, text: &str) -> bool {
        let all = &*self.language.tokens;
        let lexer = self.lexers.entry(rule).or_insert_with(|| {
            let alone = TokenDefinitions { rules: vec![all.rules[rule].clone()], ..all.clone() };
            Lexer::new(&alone, &Progress::default()).ok()
        });
        lexer.as_ref().is_some_and(|lexer| is_one_token(&lexer.scan(text), text.len()))
    }

    fn keywords_like(&self, text: &str) -> &[TerminalId] {
        self.words.get(&text.to_lowercase()).map_or(&[], Vec::as_slice)
    }
}

fn is_one_token(tokens: &[Token], length: usize) -> bool {
    matches!(tokens, [token, _] if token.terminal != TerminalId::UNKNOWN && token.span.range() == (0..length))
}

/// The reading that goes farthest, for the error whose last shift ends at `moment`.
pub fn find(
    timeline: &Timeline,
    mut moment: usize,
    patterns: &mut TokenMatcher,
    work: &mut usize,
) -> Option<Misreading> {
    let error = timeline.position(moment).index();
    let mut first = error;
    while error - first < SUSPECTS
        && moment > 0
        && timeline.step(moment - 1) == Some(Step::Shift)
        && timeline.position(moment - 1).index() + 1 == first
    {
        (moment, first) = (after_last_shift(timeline, moment - 1), first - 1);
    }
    let input = &timeline.tape().input;
    let mut search = MisreadingSearch { patterns, input, error, best: None, work };
    timeline.trial(moment, |parser| {
        let mut parser = parser.clone();
        for culprit in first..=error {
            let Token { terminal, span } = input.tokens[culprit];
            let is_as_written = input.lexical_errors_in(span).is_empty();
            if terminal != TerminalId::END && span.range().len() <= SUSPECT_BYTES && is_as_written {
                search.try_joined(&parser, culprit);
                search.try_other_terminals(&parser, culprit);
            }
            if !parser.feed(terminal) {
                break;
            }
        }
    });
    search.best
}

struct MisreadingSearch<'a, 'b> {
    patterns: &'a mut TokenMatcher<'b>,
    input: &'a Input,
    error: usize,
    best: Option<Misreading>,
    work: &'a mut usize,
}

impl<'a> MisreadingSearch<'a, '_> {
    fn text(&self, index: usize) -> &'a str {
        self.input.source.slice(self.input.tokens[index].span)
    }

    /// The tokens of a stretch of the input, read on its own.
    fn scan(&mut self, start: usize, end: usize) -> Vec<Token> {
        *self.work += end - start;
        let tokens = self.patterns.language.lexer.scan(&self.input.source.text()[start..end]);
        let moved = |&Token { terminal, span }: &Token| Token {
            terminal,
            span: Span::new(start + span.start as usize, start + span.end as usize),
        };
        tokens[..tokens.len() - 1].iter().map(moved).collect()
    }

    fn try_other_terminals(&mut self, parser: &Fork, culprit: usize) {
        let (Token { terminal: found, span }, text) =
            (self.input.tokens[culprit], self.text(culprit));
        let fits = |terminal| terminal != found && parser.clone().feed(terminal);
        let mut shadowed = Vec::new();
        for (rule, terminal) in self.patterns.rules_for(text) {
            if fits(terminal) && !shadowed.contains(&terminal) && self.patterns.matches(rule, text)
            {
                shadowed.push(terminal);
            }
        }
        let keywords = self.patterns.keywords_like(text).iter().copied();
        let miscased: Vec<_> = keywords.filter(|&it| fits(it) && !shadowed.contains(&it)).collect();
        for (kind, terminals) in
            [(MisreadingKind::Shadowed, shadowed), (MisreadingKind::Case, miscased)]
        {
            for terminal in terminals {
                self.consider(parser, kind, culprit, vec![Token { terminal, span }], culprit + 1);
            }
        }
    }

    fn try_joined(&mut self, parser: &Fork, culprit: usize) {
        let (tokens, text) = (&self.input.tokens, self.text(culprit));
        let range = tokens[culprit].span.range();
        // What is cut off may belong with the text that touches it: `1.` `.2` are `1` `..` `2`.
        let touches = |&index: &usize| {
            tokens[index].terminal != TerminalId::END
                && tokens[index].span.start == tokens[index - 1].span.end
                && tokens[index].span.range().len() <= SUSPECT_BYTES
        };
        let touching = (culprit + 1..tokens.len()).take(4).take_while(touches).last();
        for cut in text.char_indices().skip(1).map(|(offset, _)| range.start + offset) {
            let [head] = self.scan(range.start, cut)[..] else { continue };
            if head.span.range() != (range.start..cut) || !parser.clone().feed(head.terminal) {
                continue;
            }
            for mut last in touching.into_iter().chain([culprit]) {
                let mut reading = vec![head];
                reading.extend(self.scan(cut, tokens[last].span.end as usize));
                while last > culprit && reading.last() == Some(&tokens[last]) {
                    reading.pop();
                    last -= 1;
                }
                if self.is_fair_cut(culprit, &reading) {
                    self.consider(parser, MisreadingKind::Joined, culprit, reading, last + 1);
                }
            }
        }
        // `>>>` closes three brackets.
        if text.len() > 2 && text.bytes().all(|byte| byte.is_ascii_punctuation()) {
            let reading: Vec<Token> = range.flat_map(|at| self.scan(at, at + 1)).collect();
            if reading.len() == text.len() {
                self.consider(parser, MisreadingKind::Joined, culprit, reading, culprit + 1);
            }
        }
    }

    /// Any name can be cut into two, and `for` into `f` and `or`; nobody means that.
    fn is_fair_cut(&self, culprit: usize, reading: &[Token]) -> bool {
        let spellings = &self.patterns.language.tokens.spellings;
        let is_spelt = |token: &Token| spellings[token.terminal.index()].is_some();
        let [head, next, ..] = reading else { return false };
        if is_spelt(&self.input.tokens[culprit]) {
            return is_spelt(head) && is_spelt(next);
        }
        is_spelt(head) || is_spelt(next) || head.terminal != next.terminal
    }

    /// Parses `tokens`, then the input from `next` on. Of equals, the last considered is kept.
    fn consider(
        &mut self,
        parser: &Fork,
        kind: MisreadingKind,
        culprit: usize,
        tokens: Vec<Token>,
        next: usize,
    ) {
        let mut parser = parser.clone();
        if !tokens.iter().all(|it| it.terminal != TerminalId::END && parser.feed(it.terminal)) {
            return;
        }
        let rest = &self.input.tokens[next..self.input.tokens.len().min(self.error + HORIZON)];
        let stop = next + rest.iter().take_while(|token| parser.feed(token.terminal)).count();
        *self.work += stop - next;
        let reach = match self.input.tokens.get(stop) {
            None => Reach::Accepted,
            // A `begin` read as a name fits well enough until the very end.
            Some(token) if token.terminal == TerminalId::END => return,
            Some(_) if stop <= self.error => return,
            Some(_) if stop >= next.max(self.error + 1) + ENOUGH => {
                Reach::Token(Position::new(stop))
            }
            Some(_) if self.recurs(kind, culprit, stop) => Reach::Token(Position::new(stop)),
            Some(_) => return,
        };
        if self.best.as_ref().is_none_or(|best| best.reach <= reach) {
            self.best = Some(Misreading { kind, culprit: Position::new(culprit), tokens, reach });
        }
    }

    /// Whether the token at `stop` has the culprit's fault again, as in `a--b--c`.
    fn recurs(&self, kind: MisreadingKind, culprit: usize, stop: usize) -> bool {
        let (text, found) = (self.text(stop), self.input.tokens[stop].terminal);
        let is_miscased = || self.patterns.keywords_like(text).iter().any(|&it| it != found);
        text == self.text(culprit) || (kind == MisreadingKind::Case && is_miscased())
    }
}
