//! The terminals that a model may put in, and misspelt keywords (Morgan, 1970).

use super::ranked::{self, Role};
use crate::grammar::{Grammar, TerminalId};

#[derive(Debug)]
pub struct Vocabulary {
    /// What `X` stands for, in the order tried.
    pub wildcards: Vec<TerminalId>,
    keywords: Vec<(TerminalId, String)>,
    spellings: Vec<Option<String>>,
    roles: Vec<Role>,
}

impl Vocabulary {
    /// A terminal with a fixed spelling comes first, because inserting it invents nothing.
    pub fn new(grammar: &Grammar, spellings: &[Option<String>]) -> Self {
        let mut wildcards: Vec<TerminalId> = grammar.input_terminals().collect();
        wildcards.sort_by_key(|terminal| spellings[terminal.index()].is_none());
        let keyword = |&terminal: &TerminalId| {
            let spelling = spellings[terminal.index()].as_ref().filter(|it| is_word(it))?;
            Some((terminal, spelling.clone()))
        };
        let (keywords, roles) =
            (wildcards.iter().filter_map(keyword).collect(), ranked::roles(grammar, spellings));
        Self { keywords, wildcards, spellings: spellings.to_vec(), roles }
    }

    /// One that only serves for `X`.
    pub fn of_wildcards(wildcards: Vec<TerminalId>) -> Self {
        Self { wildcards, keywords: Vec::new(), spellings: Vec::new(), roles: Vec::new() }
    }

    pub fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        self.spellings[terminal].as_deref()
    }

    pub fn roles(&self) -> &[Role] {
        &self.roles
    }

    /// Each keyword that `text` starts with, and the rest of the text.
    pub fn keywords_starting<'a>(
        &self,
        text: &'a str,
    ) -> impl Iterator<Item = (TerminalId, &'a str)> {
        let rests =
            self.keywords.iter().filter_map(|(id, word)| Some((*id, text.strip_prefix(word)?)));
        rests.filter(|(_, rest)| !rest.is_empty())
    }

    /// The keywords of which `text` is a misspelling.
    pub fn respellings(&self, text: &str) -> Vec<TerminalId> {
        let misspelt = self.keywords.iter().filter(|(_, keyword)| misspells(text, keyword));
        misspelt.map(|&(terminal, _)| terminal).collect()
    }
}

/// Two letters or more: one letter is a single edit away from too much.
fn is_word(text: &str) -> bool {
    text.chars().filter(|c| c.is_alphabetic()).nth(1).is_some()
}

/// One letter added, dropped or changed, two neighbours swapped, or only the case wrong.
fn misspells(text: &str, keyword: &str) -> bool {
    let slack = if text.is_ascii() && keyword.is_ascii() { 1 } else { keyword.len() + 4 };
    text.len().abs_diff(keyword.len()) <= slack
        && text.chars().nth(1).is_some()
        && text != keyword
        && (strsim::osa_distance(text, keyword) == 1
            || text.to_lowercase() == keyword.to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_slip_is_a_misspelling() {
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
