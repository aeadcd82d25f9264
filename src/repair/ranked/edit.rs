//! A single edit of the tokens, and the edits that a token's spelling suggests.

use smallvec::SmallVec;

use super::Ranker;
use super::roles::Shape;
use crate::grammar::TerminalId;
use crate::lexer::Token;

/// The longest text that is split into two tokens or joined into one, in bytes.
const MAX_RESCANNED_BYTES: usize = 24;
/// The most tokens that an unclosed quote may take in.
const MAX_QUOTED_TOKENS: usize = 60;
/// The most bytes that an unclosed quote may take in.
const MAX_QUOTED_BYTES: usize = 600;

/// The kind of mistake that an [`Edit`] corrects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditKind {
    Insert,
    Delete,
    Replace,
    /// Exchanges two adjacent tokens.
    Swap,
    /// Corrects a misspelt keyword.
    Respell,
    /// Makes one token of two, such as `<=` of `< =` or of `=<`.
    Join,
    /// Makes two tokens of one, such as `else if` of `elseif`.
    Split,
    /// Closes a quote, as in `"abc`, by repeating the first character of a text that fits no
    /// pattern.
    CloseQuote,
}

/// A token that an [`Edit`] puts into the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Added {
    /// A new token, with no text from the source.
    New(TerminalId),
    /// The original token with this index.
    Moved(usize),
    /// A new token with this text, which was taken from the source.
    FromText(TerminalId, Box<str>),
}

impl Added {
    /// The token's terminal, given the original `tokens`.
    pub fn terminal(&self, tokens: &[Token]) -> TerminalId {
        match *self {
            Added::New(terminal) | Added::FromText(terminal, _) => terminal,
            Added::Moved(index) => tokens[index].terminal,
        }
    }
}

/// The replacement of some consecutive tokens, perhaps none, by others, perhaps none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub kind: EditKind,
    /// The index of the first token removed, or of the token before which the edit inserts.
    pub at: usize,
    /// How many tokens are removed.
    pub removed: usize,
    pub added: SmallVec<[Added; 2]>,
}

impl Edit {
    pub fn new(
        kind: EditKind,
        at: usize,
        removed: usize,
        added: impl IntoIterator<Item = Added>,
    ) -> Self {
        Self { kind, at, removed, added: added.into_iter().collect() }
    }

    /// The index of the first original token after the edit.
    pub fn end(&self) -> usize {
        self.at + self.removed
    }

    pub(super) fn added_terminals(&self, tokens: &[Token]) -> impl Iterator<Item = TerminalId> {
        self.added.iter().map(|added| added.terminal(tokens))
    }
}

impl Ranker<'_> {
    /// The edits that replace the token at index `at` with a keyword that it misspells.
    pub(super) fn respelling_edits(&self, at: usize) -> impl Iterator<Item = Edit> + use<> {
        let keywords = self.vocabulary.keywords_misspelt_as(self.text_of(at)).into_iter();
        keywords.map(move |keyword| Edit::new(EditKind::Respell, at, 1, [Added::New(keyword)]))
    }

    /// The edits that divide the text into tokens in another way, starting with the token at index
    /// `at`, which must not be `$`.
    pub(super) fn rescanning_edits(&self, at: usize) -> Vec<Edit> {
        let mut edits = Vec::new();
        self.push_joins(at, &mut edits);
        self.push_splits(at, &mut edits);
        self.push_closed_quotes(at, &mut edits);
        edits
    }

    /// Joins the token with the next on its line. Punctuation may be joined in either order, but
    /// anything else only in order, and only into a keyword.
    fn push_joins(&self, at: usize, edits: &mut Vec<Edit>) {
        let left = self.text_of(at);
        let right = self.text_of(at + 1);
        if self.words()[at + 1].starts_line() || left.len() + right.len() > MAX_RESCANNED_BYTES {
            return;
        }
        let is_punctuation =
            !left.contains(char::is_alphanumeric) && !right.contains(char::is_alphanumeric);
        let mut join = |text: String| {
            if let Some(token) = self.scan_as_one_token(&text)
                && (is_punctuation
                    || self.role(token.terminal(self.tokens)).shape == Shape::Keyword)
            {
                edits.push(Edit::new(EditKind::Join, at, 2, [token]));
            }
        };
        join(format!("{left}{right}"));
        if is_punctuation && left != right {
            join(format!("{right}{left}"));
        }
    }

    /// Splits the token into a keyword and one more token.
    fn push_splits(&self, at: usize, edits: &mut Vec<Edit>) {
        let text = self.text_of(at);
        if text.len() > MAX_RESCANNED_BYTES {
            return;
        }
        for (keyword, rest) in self.vocabulary.keyword_prefixes(text) {
            if let Some(second) = self.scan_as_one_token(rest) {
                edits.push(Edit::new(EditKind::Split, at, 1, [Added::New(keyword), second]));
            }
        }
    }

    /// If the token is an unknown one that starts with a quote, closes the quote after it, and
    /// after each later token of its line.
    fn push_closed_quotes(&self, at: usize, edits: &mut Vec<Edit>) {
        if self.tokens[at].terminal != TerminalId::UNKNOWN {
            return;
        }
        let Some(quote) = self.text_of(at).chars().next() else { return };
        // A character is a quote if the lexer takes two of them around a letter for one token.
        if self.scan_as_one_token(&format!("{quote}x{quote}")).is_none() {
            return;
        }
        for last in (at..self.tokens.len()).take(MAX_QUOTED_TOKENS) {
            if last > at && self.words()[last].starts_line() {
                break;
            }
            let unclosed = &self.text[self.tokens[at].span.to(self.tokens[last].span).range()];
            if unclosed.len() <= MAX_QUOTED_BYTES
                && let Some(token) = self.scan_as_one_token(&format!("{unclosed}{quote}"))
            {
                edits.push(Edit::new(EditKind::CloseQuote, at, last + 1 - at, [token]));
            }
        }
    }

    fn text_of(&self, index: usize) -> &str {
        &self.text[self.tokens[index].span.range()]
    }

    /// The token that the lexer makes of `text`, if it makes exactly one, of the whole text.
    fn scan_as_one_token(&self, text: &str) -> Option<Added> {
        let [token, _end] = self.lexer.scan(text)[..] else { return None };
        let is_whole = token.span.range().len() == text.len();
        (is_whole && token.terminal != TerminalId::UNKNOWN)
            .then(|| Added::FromText(token.terminal, text.into()))
    }
}
