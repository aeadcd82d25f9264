//! The kinds that a token may have when code that is not followed chooses one.
//!
//! The reader works them out from the terminals that no rule of the lexer returns:
//!
//! ```text
//! %token NAME TYPE_NAME K_if NOT NOT_LA        not return NOT;    [a-z]+ return find(yytext);
//!
//! text     kinds, the likeliest first
//! if       K_if, NAME
//! size     NAME, TYPE_NAME
//! not      NOT, NOT_LA                         a filter may turn the one into the other
//! ```

use rustc_hash::FxHashMap;

use super::Effect;
use super::action::KeywordMatch;
use crate::grammar::TerminalId;
use crate::text::Place;

/// No keyword is longer than this, so a longer text is not copied to be looked up.
const MAX_WORD_LENGTH: usize = 128;

/// The terminals that one word may stand for.
#[derive(Clone, Debug, Default)]
pub struct WordKinds {
    /// The keyword that the word spells.
    pub keyword: Option<TerminalId>,
    /// The word as a table in the lexer or the grammar lists it, if one does.
    pub listed_as: Option<String>,
    /// The terminals whose names only resemble the word.
    pub resembled: Vec<TerminalId>,
}

/// A change that code between the lexer and the parser may make to the tokens of one terminal.
#[derive(Clone, Debug)]
pub struct Filtering {
    pub from: TerminalId,
    pub to: Effect,
    /// The declaration of the terminal that suggests the change.
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub struct TokenLookup {
    /// The kinds of each word, under its lower-case form.
    pub words: FxHashMap<Box<[u8]>, WordKinds>,
    /// Whether the keywords come from a table in the files, and not from the terminals' names.
    pub is_listed: bool,
    /// Whether the grammar says which keywords may serve as names. The lexer then has no say.
    pub are_keywords_reserved: bool,
    pub identifier: Option<TerminalId>,
    /// The other classes of names, such as `TYPE_NAME`.
    pub name_classes: Vec<TerminalId>,
    /// The terminals for numbers.
    pub numbers: Vec<TerminalId>,
    /// The terminals that no rule returns, and that are taken for keywords.
    pub keywords: Vec<TerminalId>,
    /// The terminals that no rule returns, and that are not taken for keywords.
    pub others: Vec<TerminalId>,
    /// Those of `others` that only start a sentence, to tell the parser what kind of input it has.
    pub start_tokens: Vec<TerminalId>,
    pub filterings: Vec<Filtering>,
    /// If another file seems to filter the tokens, the place that shows it.
    pub hidden_filter: Option<Place>,
    /// The terminals that no sentence holds.
    pub unused: Vec<TerminalId>,
    /// The terminals that the user has given a pattern, so that no doubtful action gives them.
    pub settled: Vec<TerminalId>,
}

impl TokenLookup {
    /// The kinds that `text` may have, the likeliest first. `named` are those that the code names.
    pub fn kinds(&self, text: &[u8], named: Vec<TerminalId>) -> Vec<(TerminalId, KeywordMatch)> {
        let word = self.word(text);
        let keyword = word.and_then(|word| word.keyword);
        if let Some(keyword) = keyword
            && self.is_reserved(text)
        {
            return vec![(keyword, KeywordMatch::Reserved)];
        }

        // Code that names a token other than the identifier is taken to know its text's class.
        let is_open = named.is_empty() || self.identifier.is_some_and(|it| named.contains(&it));
        let mut others = named;
        match text.first() {
            _ if !is_open => {}
            Some(byte) if byte.is_ascii_alphabetic() || *byte == b'_' || !byte.is_ascii() => {
                others.extend(self.identifier);
                if keyword.is_none() {
                    others.extend(&self.name_classes);
                }
            }
            Some(byte) if byte.is_ascii_digit() => others.extend(&self.numbers),
            _ => {}
        }
        if keyword.is_none() && others.is_empty() {
            others.extend(&self.others);
        }
        // `__asm__` is another spelling of `asm`.
        others.extend(self.keyword(without_underscores(text)));
        others.extend(word.iter().flat_map(|word| &word.resembled));

        let mut kinds = Vec::from_iter(keyword.map(|it| (it, KeywordMatch::Likely)));
        for kind in others {
            if kinds.iter().all(|&(known, _)| known != kind) {
                kinds.push((kind, KeywordMatch::None));
            }
        }
        kinds
    }

    /// Makes `word` spell the keyword `terminal`, unless it spells another already.
    pub fn add_keyword(&mut self, word: &str, terminal: TerminalId) -> &mut WordKinds {
        if let Ok(index) = self.others.binary_search(&terminal) {
            self.keywords.push(self.others.remove(index));
        }
        let kinds = self.words.entry(word.to_ascii_lowercase().into_bytes().into()).or_default();
        if *kinds.keyword.get_or_insert(terminal) != terminal {
            kinds.resembled.push(terminal);
        }
        kinds
    }

    /// The keyword that `text` spells, in any case.
    pub fn keyword(&self, text: &[u8]) -> Option<TerminalId> {
        self.word(text)?.keyword
    }

    fn word(&self, text: &[u8]) -> Option<&WordKinds> {
        if text.len() > MAX_WORD_LENGTH {
            return None;
        }
        self.words.get(&text.to_ascii_lowercase()[..])
    }

    /// Whether `text`, which spells a keyword, is sure to be read as that keyword.
    fn is_reserved(&self, text: &[u8]) -> bool {
        let listed_as = self.word(text).and_then(|word| word.listed_as.as_deref());
        self.are_keywords_reserved || listed_as.is_some_and(|it| it.as_bytes() == text)
    }

    /// The changes that a filter may make to a token of `terminal`.
    pub fn filterings_of(&self, terminal: TerminalId) -> impl Iterator<Item = &Filtering> {
        self.filterings.iter().filter(move |filtering| filtering.from == terminal)
    }
}

fn without_underscores(text: &[u8]) -> &[u8] {
    let rest = &text[text.iter().take_while(|&&byte| byte == b'_').count()..];
    &rest[..rest.len() - rest.iter().rev().take_while(|&&byte| byte == b'_').count()]
}
