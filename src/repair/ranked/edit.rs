//! One edit of the tokens, and the edits that spelling suggests.

use smallvec::{SmallVec, smallvec};

use super::Ranker;
use super::roles::Shape;
use crate::grammar::TerminalId;
use crate::lexer::Token;

/// The longest word that is tried as two, in bytes.
const LONGEST_SPLIT: usize = 24;
/// The most tokens that an unclosed quote may take in.
const LONGEST_QUOTE: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditKind {
    Insert,
    Delete,
    Replace,
    Swap,
    /// A misspelt keyword.
    Respell,
    /// Two tokens that were meant as one: `< =`, `=<`.
    Join,
    /// One that was meant as two: `elseif`.
    Split,
    /// Text that fits no pattern until its first character is repeated at its end: `"abc`.
    Close,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Added {
    New(TerminalId),
    /// The token with this index.
    Moved(usize),
    /// A token made of text that was there.
    Spelt(TerminalId, Box<str>),
}

/// Puts `added` in place of the `removed` tokens from the index `at` on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub kind: EditKind,
    pub at: usize,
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

    /// The index of the first token after it.
    pub fn end(&self) -> usize {
        self.at + self.removed
    }
}

impl Added {
    pub fn terminal(&self, tokens: &[Token]) -> TerminalId {
        match *self {
            Added::New(terminal) | Added::Spelt(terminal, _) => terminal,
            Added::Moved(index) => tokens[index].terminal,
        }
    }
}

impl Ranker<'_> {
    fn text_of(&self, index: usize) -> &str {
        &self.text[self.tokens[index].span.range()]
    }

    /// The token that all of `text` is, if it is one.
    fn spelt(&self, text: &str) -> Option<Added> {
        match self.lexer.scan(text)[..] {
            [token, _]
                if token.terminal != TerminalId::UNKNOWN
                    && token.span.range().len() == text.len() =>
            {
                Some(Added::Spelt(token.terminal, text.into()))
            }
            _ => None,
        }
    }

    pub(super) fn respellings(&self, at: usize) -> impl Iterator<Item = Edit> + use<> {
        let keywords = self.vocabulary.respellings(self.text_of(at)).into_iter();
        keywords.map(move |keyword| Edit::new(EditKind::Respell, at, 1, [Added::New(keyword)]))
    }

    /// The edits at a token, which is not `$`, that cut the same text in another way.
    pub(super) fn recuts(&self, at: usize) -> Vec<Edit> {
        let (text, next, mut edits) = (self.text_of(at), self.text_of(at + 1), Vec::new());
        let shape = |added: &Added| self.roles()[added.terminal(self.tokens).index()].shape;
        let is_on_line = |&index: &usize| !self.habits.words[index].gap.spacing.starts_line();
        if is_on_line(&(at + 1)) && text.len() + next.len() <= LONGEST_SPLIT {
            let is_sign =
                !text.contains(char::is_alphanumeric) && !next.contains(char::is_alphanumeric);
            let reversed = (is_sign && text != next).then(|| format!("{next}{text}"));
            let joined = [format!("{text}{next}")].into_iter().chain(reversed);
            let tokens = joined.filter_map(|text| self.spelt(&text));
            let tokens = tokens.filter(|it| is_sign || shape(it) == Shape::Keyword);
            edits.extend(tokens.map(|token| Edit::new(EditKind::Join, at, 2, [token])));
        }
        for keyword in
            self.vocabulary.keywords_starting(text).filter(|_| text.len() <= LONGEST_SPLIT)
        {
            let (terminal, rest) = keyword;
            let added = self.spelt(rest).map(|rest| smallvec![Added::New(terminal), rest]);
            edits.extend(added.map(|added| Edit { kind: EditKind::Split, at, removed: 1, added }));
        }
        let is_quote = |quote: &char| {
            self.tokens[at].terminal == TerminalId::UNKNOWN
                && self.spelt(&format!("{quote}x{quote}")).is_some()
        };
        if let Some(quote) = text.chars().next().filter(is_quote) {
            let rest_of_line = (at + 1..self.tokens.len()).take_while(is_on_line);
            for last in [at].into_iter().chain(rest_of_line).take(LONGEST_QUOTE) {
                let inside = &self.text[self.tokens[at].span.to(self.tokens[last].span).range()];
                let token = (inside.len() <= LONGEST_QUOTE * 10)
                    .then(|| self.spelt(&format!("{inside}{quote}")))
                    .flatten();
                edits.extend(token.map(|it| Edit::new(EditKind::Close, at, last + 1 - at, [it])));
            }
        }
        edits
    }
}
