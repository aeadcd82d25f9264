//! Which terminals a text could be, had no other rule of the lexer won.
//!
//! The language's own lexer gives only the winner: it reads `end` as a keyword, and does not say
//! that the rule for names matches too. So a rule is tested with a lexer that has only that rule.

use rustc_hash::FxHashMap;

use crate::engine::Language;
use crate::grammar::TerminalId;
use crate::lexer::{Effect, Lexer, TokenDefinitions};
use crate::util::progress::Progress;

/// Tests texts against the lexer's rules one at a time. A rule is named by its index.
pub struct TokenMatcher<'a> {
    pub language: &'a Language,
    /// The terminals of the keywords, by the keyword in lower case.
    keywords: FxHashMap<String, Vec<TerminalId>>,
    /// The rules that match one fixed text, by that text in lower case.
    fixed_text_rules: FxHashMap<String, Vec<usize>>,
    other_rules: Vec<usize>,
    /// The lexer of each rule that has been tested, or `None` if it could not be built.
    single_rule_lexers: FxHashMap<usize, Option<Lexer>>,
}

impl<'a> TokenMatcher<'a> {
    pub fn new(language: &'a Language) -> Self {
        let mut keywords: FxHashMap<String, Vec<TerminalId>> = FxHashMap::default();
        for (word, terminal) in &language.tokens.words {
            keywords.entry(word.to_lowercase()).or_default().push(*terminal);
        }
        let mut fixed_text_rules: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        let mut other_rules = Vec::new();
        for (index, rule) in language.tokens.rules.iter().enumerate() {
            match rule.pattern.fixed_text() {
                Some(text) => fixed_text_rules.entry(text.to_lowercase()).or_default().push(index),
                None => other_rules.push(index),
            }
        }
        let single_rule_lexers = FxHashMap::default();
        Self { language, keywords, fixed_text_rules, other_rules, single_rule_lexers }
    }

    /// The rules that might match `text` and give a token, each with its terminal. This is a cheap
    /// filter; [`matches`](Self::matches) gives the exact answer.
    pub fn candidate_rules(&self, text: &str) -> Vec<(usize, TerminalId)> {
        let fixed = self.fixed_text_rules.get(&text.to_lowercase()).into_iter().flatten();
        let with_terminal = |&rule: &usize| match self.language.tokens.rules[rule].effect {
            Effect::Emit(terminal) => Some((rule, terminal)),
            Effect::Skip => None,
        };
        fixed.chain(&self.other_rules).filter_map(with_terminal).collect()
    }

    /// Whether `rule` alone reads the whole of `text` as one token.
    pub fn matches(&mut self, rule: usize, text: &str) -> bool {
        let all = &*self.language.tokens;
        let lexer = self.single_rule_lexers.entry(rule).or_insert_with(|| {
            let alone = TokenDefinitions { rules: vec![all.rules[rule].clone()], ..all.clone() };
            Lexer::new(&alone, &Progress::default()).ok()
        });
        let Some(lexer) = lexer else { return false };
        let [token, _end] = lexer.scan(text)[..] else { return false };
        token.terminal != TerminalId::UNKNOWN && token.span.range() == (0..text.len())
    }

    /// The terminals of the keywords that equal `text` when case is ignored.
    pub fn keywords_ignoring_case(&self, text: &str) -> &[TerminalId] {
        self.keywords.get(&text.to_lowercase()).map_or(&[], Vec::as_slice)
    }
}
