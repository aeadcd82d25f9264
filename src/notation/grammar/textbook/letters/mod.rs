//! Unspaced grammars: whether `aSb` is one symbol or three.
//!
//! The sign of an unspaced grammar is a word that holds a one-letter nonterminal. `BEGIN` holds one
//! too when there is a `B`, and `id` stays a word even beside `TE'`, so the look of each word and
//! the spacing of the rest of the file are weighed as well.

use rustc_hash::FxHashSet;
use unicode_segmentation::UnicodeSegmentation;

use super::token::{Gap, Token, TokenKind};
use super::{Context, WrittenRule, epsilon};
use crate::notation::word::is_token_class;
use crate::text::display::{clip, head};

/// The value of `--symbols`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SymbolUnit {
    Words,
    Letters,
}

const KEYWORDS: &str = "if then else fi do od while for to end begin let in and or not true false \
    int real bool char var const print read write nil null op mod div eof nb cte si alors sinon fin \
    et ou non of new set sub mul neg lit str eq";

struct Vocabulary<'a> {
    heads: FxHashSet<&'a str>,
    declared: &'a FxHashSet<String>,
    /// The terminals of one letter that stand alone or against a nonterminal.
    alphabet: FxHashSet<char>,
    /// Whether the file somewhere puts a space between a nonterminal and another word.
    is_spaced: bool,
    has_letter_heads: bool,
    is_forced: bool,
}

pub fn split(
    rules: &mut [WrittenRule],
    declared: &FxHashSet<String>,
    unit: Option<SymbolUnit>,
    context: &mut Context,
) {
    if unit == Some(SymbolUnit::Words) {
        return;
    }
    let vocabulary = Vocabulary::new(rules, declared, unit.is_some());
    if unit.is_none() && !vocabulary.is_unspaced(rules, context) {
        return;
    }
    let mut kept: Option<Token> = None;
    for rule in rules {
        rule.body = (rule.body.iter())
            .flat_map(|token| {
                let pieces = vocabulary.pieces(token);
                let is_guess =
                    |it: &&Token| vocabulary.is_open(it) && !vocabulary.is_keyword(it.text);
                kept = kept.or(pieces.iter().find(is_guess).copied());
                pieces
            })
            .collect();
    }
    if let Some(word) = kept {
        let message =
            format!("`{}` is read as one terminal, although other words are split", word.text);
        let hint = "quote it to keep it whole, or split every word with `--symbols letters`";
        context.warn(word.span, message, hint);
    }
}

/// `S`, `E'`, `A1`, `S_0`
fn is_letter_name(name: &str) -> bool {
    name.chars().skip(1).all(|c| c.is_numeric() || c == '\'' || c == '_')
}

impl<'a> Vocabulary<'a> {
    fn new<'t: 'a>(
        rules: &[WrittenRule<'t>],
        declared: &'a FxHashSet<String>,
        is_forced: bool,
    ) -> Self {
        let bare = rules.iter().map(|rule| rule.head).filter(|head| head.kind == TokenKind::Name);
        let heads: FxHashSet<&str> = bare.map(|head| head.text).collect();
        let is_head =
            |token: &Token| token.kind == TokenKind::Bracketed || heads.contains(token.text);
        let is_spaced = rules.iter().flat_map(|rule| rule.body.windows(2)).any(|pair| {
            pair.iter().all(Token::is_symbol)
                && pair[1].gap != Gap::None
                && pair.iter().any(is_head)
        });
        let names =
            rules.iter().flat_map(|rule| &rule.body).filter(|it| it.kind == TokenKind::Name);
        let runs = names.flat_map(|name| name.text.split(|c: char| c.is_uppercase() || c == '\''));
        let alphabet = runs.filter(|run| run.chars().count() == 1).flat_map(str::chars).collect();
        let has_letter_heads = rules.iter().all(|rule| is_letter_name(rule.head.text));
        Self { heads, declared, alphabet, is_spaced, has_letter_heads, is_forced }
    }

    /// Whether a token might be several symbols.
    fn is_open(&self, token: &Token) -> bool {
        token.kind == TokenKind::Name
            && token.text.trim_end_matches('\'').graphemes(true).nth(1).is_some()
            && !token.text.starts_with(['%', '\\'])
            && !token.text.contains(char::is_whitespace)
            && !self.heads.contains(token.text)
            && !self.declared.contains(token.text)
            && !epsilon::is_spelling(token)
    }

    /// Decides how the file is read, and says so.
    fn is_unspaced(&self, rules: &[WrittenRule], context: &mut Context) -> bool {
        let tokens = || rules.iter().flat_map(|rule| &rule.body);
        let words = || tokens().filter(|token| self.is_open(token) && !self.is_keyword(token.text));
        let spaced_out = |word: &Token| {
            let pieces: Vec<&str> = self.pieces(word).iter().map(|piece| piece.text).collect();
            (clip(word.text, 40, "..."), clip(&pieces.join(" "), 60, "..."))
        };
        let as_word = |word: &Token, context: &mut Context| {
            let (text, pieces) = spaced_out(word);
            let hint = format!(
                "for `{pieces}`, add spaces or use `--symbols letters`; `--symbols words` keeps it"
            );
            context.warn(word.span, format!("`{text}` is read as one terminal"), hint);
            false
        };
        if !self.has_letter_heads {
            let is_joined = |word: &&Token| {
                let pieces = self.pieces(word);
                let heads = pieces.iter().filter(|piece| self.heads.contains(piece.text)).count();
                let has_word = pieces.iter().any(|piece| self.is_open(piece));
                let is_mixed = word.text.contains(char::is_lowercase)
                    && word.text.chars().skip(1).any(char::is_uppercase);
                pieces.len() > 1
                    && (heads == pieces.len() && word.text.contains(char::is_uppercase)
                        || heads > 0 && is_mixed && pieces.len() <= heads + 2 && !has_word)
            };
            return words().find(is_joined).is_some_and(|word| as_word(word, context));
        }
        let hint = "`--symbols words` keeps words whole";
        if let Some(word) = words().find(|word| self.holds_nonterminal(word.text)) {
            let (text, pieces) = spaced_out(word);
            let message = format!("`{text}` is read as `{pieces}`");
            if self.is_spaced {
                context.warn(word.span, message, format!("put spaces between symbols; {hint}"));
            } else {
                context.messages.notes.push(format!("each letter is a symbol: {message}; {hint}"));
            }
            return true;
        }
        // No word holds a nonterminal, as in `S -> a S b | ab`.
        let is_spelt = |word: &Token| word.text.chars().all(|c| self.alphabet.contains(&c));
        let is_formal = |word: &Token| {
            ["abcd", "01", "xyz"]
                .iter()
                .any(|letters| word.text.chars().all(|c| letters.contains(c)))
        };
        let Some(word) = words().find(|word| is_spelt(word) || is_formal(word)) else {
            return false;
        };
        if !words().all(|word| is_spelt(word) || is_formal(word) && !self.is_spaced) {
            return as_word(word, context);
        }
        let (text, pieces) = spaced_out(word);
        context.warn(
            word.span,
            format!("`{text}` is read as `{pieces}`"),
            format!("put spaces between symbols; {hint}"),
        );
        true
    }

    fn holds_nonterminal(&self, word: &str) -> bool {
        let is_head = |&(index, _): &(usize, char)| self.head_at(&word[index..]).is_some();
        let capitals = || word.char_indices().filter(|(_, c)| c.is_uppercase());
        if !word.char_indices().any(|it| is_head(&it)) {
            return false;
        }
        if !capitals().any(|it| is_head(&it)) {
            // Small nonterminals are in most English words.
            return !self.is_spaced
                && word
                    .chars()
                    .all(|c| !self.is_telling(c) || self.heads.contains(&*c.to_string()));
        }
        let all_heads = capitals().all(|it| is_head(&it));
        let mut runs = word.split(|c: char| !c.is_lowercase());
        let has_word = runs.any(|run| self.reads_as_word(run) && !self.is_keyword(run));
        let is_shouted = word.chars().all(char::is_uppercase) && word.chars().count() > 2;
        let is_capitalised =
            word.chars().skip(1).all(char::is_lowercase) && word.chars().count() > 2;
        if self.is_spaced {
            let is_spelt = word.chars().skip(1).all(|c| !self.is_telling(c));
            all_heads
                && !has_word
                && !(is_shouted && word.contains(['E', 'I', 'O', 'U']))
                && (!is_capitalised || is_spelt)
        } else {
            !(has_word && is_capitalised)
                && (all_heads || !is_shouted || word.chars().all(|c| "SABCD".contains(c)))
        }
    }

    /// Whether a letter is one that a formal language here would not use.
    fn is_telling(&self, c: char) -> bool {
        c.is_alphabetic() && !"abcde".contains(c) && !self.alphabet.contains(&c)
    }

    fn reads_as_word(&self, run: &str) -> bool {
        let is_sequence = run
            .chars()
            .zip(run.chars().skip(1))
            .all(|(a, b)| (a as u32..=a as u32 + 1).contains(&(b as u32)));
        let has_vowel = run.contains(['a', 'e', 'i', 'o', 'u']) || !run.is_ascii();
        run.chars().count() > 2
            && has_vowel
            && !is_sequence
            && run.chars().any(|c| self.is_telling(c))
    }

    /// The length of the longest nonterminal that starts `text`.
    fn head_at(&self, text: &str) -> Option<usize> {
        let text = head(text, 32);
        let mut ends = text.char_indices().rev().map(|(index, c)| index + c.len_utf8());
        ends.find(|&end| self.heads.contains(&text[..end]))
    }

    /// `if` is one, unless `i` and `f` are terminals; `Nb` is not, if there is an `N` and a `b`.
    fn is_keyword(&self, word: &str) -> bool {
        let is_class = is_token_class(word);
        if !is_class && !KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word)) {
            return false;
        }
        let is_symbol = |(index, c): (usize, char)| {
            self.heads.contains(&word[index..=index]) || self.alphabet.contains(&c)
        };
        let is_spelt = word.char_indices().all(is_symbol);
        match (word.contains(char::is_lowercase), word[1..].contains(char::is_uppercase)) {
            (true, true) => false,
            (false, _) => !is_spelt || self.is_spaced,
            (true, false) => !is_spelt || is_class && word.starts_with(char::is_lowercase),
        }
    }

    fn stays_whole(&self, word: &str) -> bool {
        let is_word = || word.chars().all(char::is_lowercase) && self.reads_as_word(word);
        self.declared.contains(word)
            || if self.is_forced {
                is_token_class(word)
            } else {
                self.is_keyword(word) || is_word()
            }
    }

    fn pieces<'t>(&self, token: &Token<'t>) -> Vec<Token<'t>> {
        let text = token.text;
        let is_name = !self.is_forced
            && text.chars().count() > 2
            && !text.contains(char::is_numeric)
            && text.contains(char::is_uppercase)
            && self.has_letter_heads
            && !self.holds_nonterminal(text);
        if !self.is_open(token) || is_name || self.stays_whole(text) {
            return vec![*token];
        }
        let mut pieces = Vec::new();
        let mut start = 0;
        while start < text.len() {
            let rest = &text[start..];
            let starts_run = !text[..start].ends_with(char::is_lowercase);
            let run = || rest.find(|c: char| !c.is_lowercase()).unwrap_or(rest.len());
            let word =
                starts_run.then(run).filter(|&run| run > 0 && self.stays_whole(&rest[..run]));
            let letter = || rest.graphemes(true).next().map_or(rest.len(), str::len);
            let mut end = start + word.or_else(|| self.head_at(rest)).unwrap_or_else(letter);
            end = text.len() - text[end..].trim_start_matches('\'').len();
            let kind = if rest.starts_with('-') { TokenKind::Punct } else { TokenKind::Name };
            pieces.push(token.part(start, end, kind));
            start = end;
        }
        pieces
    }
}
