//! Tells a word of a natural language from a string of one-letter symbols, and splits the latter.
//!
//! In an unspaced grammar with the nonterminal `S`:
//!
//! ```text
//! aSb         a S b
//! ifSthen     if S then       keywords stay whole
//! hello       hello           so does anything that reads as a word
//! Start       Start           and a capitalised word, although it starts with `S`
//! ```

use rustc_hash::FxHashSet;
use unicode_segmentation::UnicodeSegmentation;

use crate::notation::grammar::textbook::token::{Token, TokenKind};
use crate::notation::grammar::textbook::{
    WrittenRule, bare_head_names, body_tokens, body_windows, epsilon,
};
use crate::notation::word::is_token_class;
use crate::text::display;

/// Short words, in English and French, that textbook grammars use as terminals.
const KEYWORDS: &str = "if then else fi do od while for to end begin let in and or not true false \
    int real bool char var const print read write nil null op mod div eof nb cte si alors sinon \
    fin et ou non of new set sub mul neg lit str eq";

/// The longest nonterminal that is recognised inside a word.
const MAX_HEAD_BYTES: usize = 32;

/// What a grammar shows about its own symbols before any word is split.
pub struct Vocabulary<'a> {
    /// The nonterminals that are written without brackets.
    heads: FxHashSet<&'a str>,
    /// The terminals that a directive or a flag declares.
    declared: &'a FxHashSet<String>,
    /// The letters that are evidently terminals, because they stand alone or between capitals.
    terminal_letters: FxHashSet<char>,
    /// Whether the file somewhere puts a space between a nonterminal and another symbol.
    pub has_spaced_symbols: bool,
    /// Whether every nonterminal is one letter, apart from digits and primes: `S`, `E'`, `A_1`.
    pub has_only_letter_heads: bool,
    /// Whether `--symbols letters` was given.
    is_forced: bool,
}

impl<'a> Vocabulary<'a> {
    pub fn new<'t: 'a>(
        rules: &[WrittenRule<'t>],
        declared: &'a FxHashSet<String>,
        is_forced: bool,
    ) -> Self {
        let heads = bare_head_names(rules);
        let is_nonterminal =
            |token: &Token| token.kind == TokenKind::Bracketed || heads.contains(token.text);
        let has_spaced_symbols = body_windows(rules, 2).any(|pair| {
            pair.iter().all(Token::is_symbol)
                && !pair[1].touches_previous()
                && pair.iter().any(is_nonterminal)
        });
        let terminal_letters = body_tokens(rules)
            .filter(|token| token.is_name())
            .flat_map(|name| name.text.split(|c: char| c.is_uppercase() || c == '\''))
            .filter(|between_capitals| between_capitals.chars().count() == 1)
            .flat_map(str::chars)
            .collect();
        let has_only_letter_heads = rules.iter().all(|rule| {
            rule.head.text.chars().skip(1).all(|c| c.is_numeric() || c == '\'' || c == '_')
        });
        Self {
            heads,
            declared,
            terminal_letters,
            has_spaced_symbols,
            has_only_letter_heads,
            is_forced,
        }
    }

    /// Whether the token could as well be one terminal as several symbols.
    pub fn is_ambiguous(&self, token: &Token) -> bool {
        self.is_splittable(token) && !self.is_keyword(token.text)
    }

    /// Whether the token is a bare word of several letters that has no meaning as a whole: it is no
    /// nonterminal, declared terminal, spelling of ε or keyword of the notation.
    fn is_splittable(&self, token: &Token) -> bool {
        token.is_name()
            && token.text.trim_end_matches('\'').graphemes(true).nth(1).is_some()
            && !token.text.starts_with(['%', '\\'])
            && !token.text.contains(char::is_whitespace)
            && !self.heads.contains(token.text)
            && !self.declared.contains(token.text)
            && !epsilon::is_possible(token)
    }

    pub fn is_spelt_with_terminals(&self, word: &str) -> bool {
        word.chars().all(|c| self.terminal_letters.contains(&c))
    }

    /// Whether a word in a grammar with long names looks like symbols that lost their spaces. It is
    /// then all nonterminals, like `AB`, or nonterminals with at most two letters, like `aSb`.
    pub fn seems_to_lack_spaces(&self, word: &Token) -> bool {
        let symbols = self.split_word(word);
        let nonterminals = symbols.iter().filter(|symbol| self.heads.contains(symbol.text)).count();
        let is_all_nonterminals =
            nonterminals == symbols.len() && word.text.contains(char::is_uppercase);
        let has_mixed_case = word.text.contains(char::is_lowercase)
            && word.text.chars().skip(1).any(char::is_uppercase);
        let is_mostly_nonterminals = nonterminals > 0
            && symbols.len() <= nonterminals + 2
            && !symbols.iter().any(|symbol| self.is_splittable(symbol));
        symbols.len() > 1 && (is_all_nonterminals || (has_mixed_case && is_mostly_nonterminals))
    }

    /// Whether `word` contains a nonterminal, and not merely a letter that happens to be one.
    pub fn contains_nonterminal(&self, word: &str) -> bool {
        let is_head_at = |(offset, _): (usize, char)| self.head_length(&word[offset..]).is_some();
        let capitals = || word.char_indices().filter(|(_, c)| c.is_uppercase());
        if !word.char_indices().any(is_head_at) {
            return false;
        }
        if !capitals().any(is_head_at) {
            // Most English words contain a small nonterminal such as `e` or `t`, so every other
            // letter must be a likely terminal.
            let is_symbol =
                |c: char| !self.is_unlikely_terminal(c) || self.heads.contains(&*c.to_string());
            return !self.has_spaced_symbols && word.chars().all(is_symbol);
        }

        let all_capitals_are_heads = capitals().all(is_head_at);
        let mut lowercase_runs = word.split(|c: char| !c.is_lowercase());
        let has_natural_word =
            lowercase_runs.any(|run| self.is_natural_word(run) && !self.is_keyword(run));
        let is_long = word.chars().count() > 2;
        let is_all_capitals = is_long && word.chars().all(char::is_uppercase);
        let is_capitalised = is_long && word.chars().skip(1).all(char::is_lowercase);
        if self.has_spaced_symbols {
            // The writer uses spaces elsewhere, so anything like `LET` or `Set` is a word.
            let is_word_in_capitals = is_all_capitals && word.contains(['E', 'I', 'O', 'U']);
            let is_capitalised_word =
                is_capitalised && word.chars().skip(1).any(|c| self.is_unlikely_terminal(c));
            all_capitals_are_heads
                && !has_natural_word
                && !is_word_in_capitals
                && !is_capitalised_word
        } else {
            // `SUM` and `Start` are words, but `SAB` has nonterminals whose rules are missing.
            let is_word_in_capitals = is_all_capitals
                && !all_capitals_are_heads
                && !word.chars().all(|c| "SABCD".contains(c));
            let is_capitalised_word = is_capitalised && has_natural_word;
            !is_word_in_capitals && !is_capitalised_word
        }
    }

    /// Whether `c` is a letter that is neither a known terminal nor one of the usual `a` to `e`.
    fn is_unlikely_terminal(&self, c: char) -> bool {
        c.is_alphabetic() && !"abcde".contains(c) && !self.terminal_letters.contains(&c)
    }

    /// Whether small letters read as a word of a natural language. There must be at least three,
    /// with a vowel and an unlikely terminal, and they must not follow the alphabet as `efg` does.
    fn is_natural_word(&self, letters: &str) -> bool {
        let mut neighbours = letters.chars().zip(letters.chars().skip(1));
        let follows_alphabet = neighbours.all(|(a, b)| b == a || b as u32 == a as u32 + 1);
        // The vowels of other scripts are not known, so any of their words may have one.
        let has_vowel = letters.contains(['a', 'e', 'i', 'o', 'u']) || !letters.is_ascii();
        letters.chars().count() > 2
            && has_vowel
            && !follows_alphabet
            && letters.chars().any(|c| self.is_unlikely_terminal(c))
    }

    /// The length of the longest nonterminal that starts `text`, if any does.
    fn head_length(&self, text: &str) -> Option<usize> {
        let text = display::head(text, MAX_HEAD_BYTES);
        let mut lengths = text.char_indices().rev().map(|(offset, c)| offset + c.len_utf8());
        lengths.find(|&length| self.heads.contains(&text[..length]))
    }

    /// Whether `word` is one of `KEYWORDS` or a token class such as `id`, and is meant as one. `if`
    /// is not, where `i` and `f` are terminals; nor is `Nb`, where there is an `N` and a `b`.
    fn is_keyword(&self, word: &str) -> bool {
        let is_class = is_token_class(word);
        if !is_class && !KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word)) {
            return false;
        }
        // From here on the word is ASCII, so each byte is a letter.
        let has_lowercase = word.contains(char::is_lowercase);
        if has_lowercase && word[1..].contains(char::is_uppercase) {
            return false;
        }
        let is_symbol = |(offset, c): (usize, char)| {
            self.heads.contains(&word[offset..=offset]) || self.terminal_letters.contains(&c)
        };
        if !word.char_indices().all(is_symbol) {
            return true;
        }
        // The word could be a string of symbols. Even so, `id` is always a token, and so is `IF` in
        // a file that puts spaces between symbols.
        if has_lowercase {
            is_class && word.starts_with(char::is_lowercase)
        } else {
            self.has_spaced_symbols
        }
    }

    /// Whether `word`, a whole token or a run of small letters in one, is a single terminal.
    fn stays_whole(&self, word: &str) -> bool {
        if self.declared.contains(word) {
            true
        } else if self.is_forced {
            is_token_class(word)
        } else {
            self.is_keyword(word)
                || (word.chars().all(char::is_lowercase) && self.is_natural_word(word))
        }
    }

    /// Whether `word` is a terminal with capitals, such as `Foo` or `SUM`.
    fn is_capitalised_terminal(&self, word: &str) -> bool {
        !self.is_forced
            && self.has_only_letter_heads
            && word.chars().count() > 2
            && word.contains(char::is_uppercase)
            && !word.contains(char::is_numeric)
            && !self.contains_nonterminal(word)
    }

    /// The symbols that `token` consists of in an unspaced grammar. That may be the token itself.
    pub fn split_word<'t>(&self, token: &Token<'t>) -> Vec<Token<'t>> {
        let word = token.text;
        if !self.is_splittable(token)
            || self.is_capitalised_terminal(word)
            || self.stays_whole(word)
        {
            return vec![*token];
        }
        let mut symbols = Vec::new();
        let mut start = 0;
        while start < word.len() {
            // Primes belong to the symbol before them.
            let after_symbol = &word[start + self.symbol_length(word, start)..];
            let end = word.len() - after_symbol.trim_start_matches('\'').len();
            let is_hyphen = word[start..].starts_with('-');
            let kind = if is_hyphen { TokenKind::Punct } else { TokenKind::Name };
            symbols.push(token.part(start, end, kind));
            start = end;
        }
        symbols
    }

    /// The length of the symbol at offset `start` of `word`: a whole run of small letters that
    /// stays whole, or else the longest nonterminal, or else one letter.
    fn symbol_length(&self, word: &str, start: usize) -> usize {
        let (before, rest) = word.split_at(start);
        if !before.ends_with(char::is_lowercase) {
            let run_length = rest.find(|c: char| !c.is_lowercase()).unwrap_or(rest.len());
            if run_length > 0 && self.stays_whole(&rest[..run_length]) {
                return run_length;
            }
        }
        self.head_length(rest).unwrap_or_else(|| {
            rest.graphemes(true).next().expect("a symbol starts inside the word").len()
        })
    }
}
