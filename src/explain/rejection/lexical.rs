//! Whether the lexer is the cause of a syntax error.
//!
//! The lexer takes the longest match and then the first rule, without asking what the parser could
//! use. This search reads one token's text in another way, parses on from there, and keeps the
//! alternative with which the parse gets furthest past the error.
//!
//! Looking only at the rejected token is not enough, because the misread token may lie some way
//! before it. `If (x) {` is a valid call of a function `If`, until the `{`.
//!
//! ```text
//! input                     token   read instead as   kind
//! x = a--b                  --      - -               Joined
//! x = end - 1               end     name              Shadowed
//! While (x - 1) do y = 1    While   while             Case
//! ```

use super::after_last_shift;
use super::token_matcher::TokenMatcher;
use crate::engine::{Fork, Input, Position, Step, Timeline};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::repair::TrialParse;
use crate::text::Span;

/// How many tokens before the rejected one are examined too.
const MAX_TOKENS_BACK: usize = 24;
/// The most bytes in a token that is examined.
const MAX_TOKEN_BYTES: usize = 64;
/// The most tokens that are scanned again together with the second part of a split token.
const MAX_ADJACENT_TOKENS: usize = 4;
/// How many tokens the parser must shift, past both the error and the alternative tokens.
const MIN_TOKENS_AFTER: usize = 2;
/// How many tokens past the error a trial parse goes at most.
const MAX_TRIAL_TOKENS: usize = 5_000;

/// How the lexer came to read a text otherwise than the parser needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MisreadingKind {
    /// The text also matches another terminal, whose rule lost.
    Shadowed,
    /// The text differs from a keyword only in case.
    Case,
    /// The longest match joined two tokens.
    Joined,
}

/// How far a trial parse gets. A greater value is further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ParseExtent {
    /// The parse gets at least up to this token.
    UpTo(Position),
    Accepted,
}

/// A token whose text can be read in another way, with which the parse gets past the error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Misreading {
    pub kind: MisreadingKind,
    /// The position of the misread token.
    pub position: Position,
    /// The tokens that take the place of the misread one, and of any adjacent tokens that change.
    pub tokens: Vec<Token>,
    /// How far the parse gets with those tokens.
    pub extent: ParseExtent,
}

/// Finds the best misreading for an error. `moment` is just after the last shift before the error.
pub fn find_misreading(
    timeline: &Timeline,
    mut moment: usize,
    matcher: &mut TokenMatcher,
    work: &mut usize,
) -> Option<Misreading> {
    // The lexer at hand is not the one that made the tokens of a trace.
    if timeline.tape().input.replay.is_some() {
        return None;
    }
    // Go back over the tokens that were shifted one after another, with no repair between them.
    let error = timeline.position(moment).index();
    let mut first = error;
    while error - first < MAX_TOKENS_BACK
        && moment > 0
        && timeline.step(moment - 1) == Some(Step::Shift)
        && timeline.position(moment - 1).index() + 1 == first
    {
        moment = after_last_shift(timeline, moment - 1);
        first -= 1;
    }

    // Parse forwards again, and try the alternatives of each token before feeding it.
    let input = &timeline.tape().input;
    let mut search = MisreadingSearch { matcher, input, error, best: None, work };
    timeline.with_fork(moment, |parser| {
        let mut parser = parser.clone();
        for index in first..=error {
            let Token { terminal, span } = input.tokens[index];
            let is_as_written = input.lexical_errors_in(span).is_empty();
            if terminal != TerminalId::END && span.range().len() <= MAX_TOKEN_BYTES && is_as_written
            {
                search.try_splits(&parser, index);
                search.try_single_characters(&parser, index);
                search.try_other_terminals(&parser, index);
            }
            if !parser.feed(terminal) {
                break;
            }
        }
    });
    search.best
}

/// Another way to read the input tokens from `first` up to, but not including, `end`.
struct Alternative {
    kind: MisreadingKind,
    first: usize,
    end: usize,
    tokens: Vec<Token>,
}

impl Alternative {
    /// An alternative that replaces only the token with this index.
    fn of_one_token(kind: MisreadingKind, index: usize, tokens: Vec<Token>) -> Self {
        Self { kind, first: index, end: index + 1, tokens }
    }
}

/// The search for one error. Each `try_` method is given the index of a token, and a fork of the
/// parser that is about to read that token.
struct MisreadingSearch<'a, 'b> {
    matcher: &'a mut TokenMatcher<'b>,
    input: &'a Input,
    /// The index of the rejected token.
    error: usize,
    best: Option<Misreading>,
    work: &'a mut usize,
}

impl<'a> MisreadingSearch<'a, '_> {
    fn token_text(&self, index: usize) -> &'a str {
        self.input.source.slice(self.input.tokens[index].span)
    }

    /// Scans the bytes from `start` to `end` of the input on their own. The result has no `$`.
    fn scan(&mut self, start: usize, end: usize) -> Vec<Token> {
        *self.work += end - start;
        let tokens = self.matcher.language.lexer.scan(&self.input.source.text()[start..end]);
        let in_whole_input = |&Token { terminal, span }: &Token| Token {
            terminal,
            span: Span::new(start + span.start as usize, start + span.end as usize),
        };
        tokens[..tokens.len() - 1].iter().map(in_whole_input).collect()
    }

    /// Tries the token as each other terminal whose rule matches it, and as a keyword in another
    /// case.
    fn try_other_terminals(&mut self, parser: &Fork, index: usize) {
        let token = self.input.tokens[index];
        let text = self.token_text(index);
        let fits = |terminal| terminal != token.terminal && parser.clone().feed(terminal);

        let mut shadowed = Vec::new();
        for (rule, terminal) in self.matcher.candidate_rules(text) {
            if fits(terminal) && !shadowed.contains(&terminal) && self.matcher.matches(rule, text) {
                shadowed.push(terminal);
            }
        }
        let mut keywords = self.matcher.keywords_ignoring_case(text).to_vec();
        keywords.retain(|&terminal| fits(terminal) && !shadowed.contains(&terminal));

        for (kind, terminals) in
            [(MisreadingKind::Shadowed, shadowed), (MisreadingKind::Case, keywords)]
        {
            for terminal in terminals {
                let tokens = vec![Token { terminal, ..token }];
                self.consider(parser, Alternative::of_one_token(kind, index, tokens));
            }
        }
    }

    /// Tries to split the token after each of its characters. The first part must be one token.
    fn try_splits(&mut self, parser: &Fork, index: usize) {
        let input_tokens = &self.input.tokens;
        let range = input_tokens[index].span.range();
        let last_adjacent = self.last_adjacent_token(index);
        for (offset, _) in self.token_text(index).char_indices().skip(1) {
            let split = range.start + offset;
            let [head] = self.scan(range.start, split)[..] else { continue };
            if head.span.range() != (range.start..split) || !parser.clone().feed(head.terminal) {
                continue;
            }
            // The second part may belong with the text that touches it, so it is scanned both with
            // that text and alone. The tokens `1.` and `.2` then become `1`, `..` and `2`.
            for mut last in last_adjacent.into_iter().chain([index]) {
                let mut tokens = vec![head];
                tokens.extend(self.scan(split, input_tokens[last].span.end as usize));
                // Adjacent tokens that come out as before are no part of the alternative.
                while last > index && tokens.last() == Some(&input_tokens[last]) {
                    tokens.pop();
                    last -= 1;
                }
                if self.is_plausible_split(index, &tokens) {
                    let kind = MisreadingKind::Joined;
                    self.consider(
                        parser,
                        Alternative { kind, first: index, end: last + 1, tokens },
                    );
                }
            }
        }
    }

    /// The last of the few tokens that follow the token `index` with no space between them.
    fn last_adjacent_token(&self, index: usize) -> Option<usize> {
        let tokens = &self.input.tokens;
        let touches_previous = |&next: &usize| {
            tokens[next].terminal != TerminalId::END
                && tokens[next].span.start == tokens[next - 1].span.end
                && tokens[next].span.range().len() <= MAX_TOKEN_BYTES
        };
        (index + 1..tokens.len()).take(MAX_ADJACENT_TOKENS).take_while(touches_previous).last()
    }

    /// Whether someone may have meant `parts` by the token `index`. Any name can be split into two
    /// names, and `for` into `f` and `or`, but nobody means that.
    fn is_plausible_split(&self, index: usize, parts: &[Token]) -> bool {
        let spellings = &self.matcher.language.tokens.spellings;
        let has_fixed_spelling = |token: &Token| spellings[token.terminal.index()].is_some();
        let [head, next, ..] = parts else { return false };
        if has_fixed_spelling(&self.input.tokens[index]) {
            return has_fixed_spelling(head) && has_fixed_spelling(next);
        }
        has_fixed_spelling(head) || has_fixed_spelling(next) || head.terminal != next.terminal
    }

    /// Tries a long operator as one token for each character: `>>>` may close three brackets.
    fn try_single_characters(&mut self, parser: &Fork, index: usize) {
        let text = self.token_text(index);
        if text.len() <= 2 || !text.bytes().all(|byte| byte.is_ascii_punctuation()) {
            return;
        }
        let range = self.input.tokens[index].span.range();
        let tokens: Vec<Token> = range.flat_map(|byte| self.scan(byte, byte + 1)).collect();
        if tokens.len() == text.len() {
            self.consider(parser, Alternative::of_one_token(MisreadingKind::Joined, index, tokens));
        }
    }

    /// Keeps `alternative` if the parse gets at least as far with it as with the best so far. A tie
    /// thus goes to the token that is nearer to the error.
    fn consider(&mut self, parser: &Fork, alternative: Alternative) {
        let Some(extent) = self.parse_with(parser, &alternative) else { return };
        if self.best.as_ref().is_none_or(|best| best.extent <= extent) {
            let Alternative { kind, first, tokens, .. } = alternative;
            self.best = Some(Misreading { kind, position: Position::new(first), tokens, extent });
        }
    }

    /// Parses the tokens of `alternative`, and then the input after them. Returns how far the parse
    /// gets, or `None` if that is not far enough to blame the lexer.
    fn parse_with(&mut self, parser: &Fork, alternative: &Alternative) -> Option<ParseExtent> {
        let mut parser = parser.clone();
        for token in &alternative.tokens {
            if token.terminal == TerminalId::END || !parser.feed(token.terminal) {
                return None;
            }
        }
        let limit = self.input.tokens.len().min(self.error + MAX_TRIAL_TOKENS);
        let rest = &self.input.tokens[alternative.end..limit];
        let shifted = rest.iter().take_while(|token| parser.feed(token.terminal)).count();
        *self.work += shifted;

        let stop = alternative.end + shifted;
        let Some(stop_token) = self.input.tokens.get(stop) else {
            return Some(ParseExtent::Accepted);
        };
        // Failing only at `$` proves nothing: a `begin` read as a name fits until the very end.
        if stop_token.terminal == TerminalId::END || stop <= self.error {
            return None;
        }
        let goes_on = stop >= alternative.end.max(self.error + 1) + MIN_TOKENS_AFTER;
        (goes_on || self.has_same_fault(alternative, stop))
            .then(|| ParseExtent::UpTo(Position::new(stop)))
    }

    /// Whether the token `index` is misread in the way that `alternative` corrects, like the second
    /// `--` in `a--b--c`.
    fn has_same_fault(&self, alternative: &Alternative, index: usize) -> bool {
        let text = self.token_text(index);
        if text == self.token_text(alternative.first) {
            return true;
        }
        let terminal = self.input.tokens[index].terminal;
        alternative.kind == MisreadingKind::Case
            && self.matcher.keywords_ignoring_case(text).iter().any(|&it| it != terminal)
    }
}
