//! The terminals that a repair may insert, and the test for a misspelt keyword (Morgan, 1970).

use super::ranked::{self, Role};
use crate::grammar::{Grammar, TerminalId};

/// What repair knows about the terminals of a language.
#[derive(Debug)]
pub struct Vocabulary {
    /// The terminals that a model's `X` stands for, in the order in which they are tried.
    pub wildcards: Vec<TerminalId>,
    /// The terminals that can be misspelt, each with its correct spelling.
    keywords: Vec<(TerminalId, String)>,
    /// Each terminal's fixed spelling, or `None` if it has a pattern, as a name or a number has.
    spellings: Vec<Option<String>>,
    /// Each terminal's role in the grammar, for ranked repair.
    roles: Vec<Role>,
}

impl Vocabulary {
    pub fn new(grammar: &Grammar, spellings: &[Option<String>]) -> Self {
        // Terminals with a fixed spelling are tried first, because inserting one invents no text.
        let mut wildcards: Vec<TerminalId> = grammar.input_terminals().collect();
        wildcards.sort_by_key(|terminal| spellings[terminal.index()].is_none());

        let mut keywords = Vec::new();
        for &terminal in &wildcards {
            if let Some(spelling) = &spellings[terminal.index()]
                && has_two_letters(spelling)
            {
                keywords.push((terminal, spelling.clone()));
            }
        }
        let roles = ranked::roles(grammar, spellings);
        Self { wildcards, keywords, spellings: spellings.to_vec(), roles }
    }

    /// A vocabulary that only says what `X` stands for. Lexical correction needs no more.
    pub fn with_only_wildcards(wildcards: Vec<TerminalId>) -> Self {
        Self { wildcards, keywords: Vec::new(), spellings: Vec::new(), roles: Vec::new() }
    }

    /// The text of `terminal`, if it always has the same.
    pub fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        self.spellings[terminal].as_deref()
    }

    pub fn roles(&self) -> &[Role] {
        &self.roles
    }

    /// Each keyword that is a proper prefix of `text`, with the rest of the text.
    pub fn keyword_prefixes<'a>(
        &self,
        text: &'a str,
    ) -> impl Iterator<Item = (TerminalId, &'a str)> {
        self.keywords
            .iter()
            .filter_map(|(terminal, keyword)| Some((*terminal, text.strip_prefix(keyword)?)))
            .filter(|(_, rest)| !rest.is_empty())
    }

    /// The keywords of which `text` is a misspelling.
    pub fn keywords_misspelt_as(&self, text: &str) -> Vec<TerminalId> {
        let similar = self.keywords.iter().filter(|(_, keyword)| misspells(text, keyword));
        similar.map(|&(terminal, _)| terminal).collect()
    }
}

/// Whether `text` has at least two letters. A keyword of one letter is never offered as a
/// respelling, because too many texts are a single edit away from it.
fn has_two_letters(text: &str) -> bool {
    text.chars().filter(|c| c.is_alphabetic()).nth(1).is_some()
}

/// Whether `text` is `keyword` with one letter added, dropped or changed, with two neighbours
/// swapped, or in the wrong case. A text of one character misspells nothing.
fn misspells(text: &str, keyword: &str) -> bool {
    // Comparing lengths rules out most pairs cheaply. Outside ASCII it has to be lenient, because a
    // letter has up to four bytes, and a change of case can alter their number.
    let max_difference = if text.is_ascii() && keyword.is_ascii() { 1 } else { keyword.len() + 4 };
    text.len().abs_diff(keyword.len()) <= max_difference
        && text.chars().nth(1).is_some()
        && text != keyword
        && (strsim::osa_distance(text, keyword) == 1
            || text.to_lowercase() == keyword.to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_edit_or_the_wrong_case_is_a_misspelling() {
        for text in ["whille", "whle", "whale", "whiel", "WHILE", "wh1le"] {
            assert!(misspells(text, "while"), "{text}");
        }
        for text in ["while", "wihel", "whi", "WHLE", "awhiles"] {
            assert!(!misspells(text, "while"), "{text}");
        }
        assert!(!misspells("i", "if"));
        assert!(misspells("debut", "début"));
    }
}
