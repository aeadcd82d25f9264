//! The nonterminals that EBNF's lists and large groups need, and their names.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::notation::grammar::raw::Production;
use crate::notation::word::{Shape, Word};
use crate::text::Span;

/// Alternatives, each a sequence of symbols.
pub type Alternatives = Vec<Vec<Word>>;

/// A sequence without its places.
type Key = Vec<(Shape, String)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum HelperKind {
    /// One of the alternatives.
    Group,
    /// One or more of them.
    List,
}

#[derive(Default)]
pub struct Helpers {
    pub productions: Vec<Production>,
    /// Equal helpers are one: a parser could not choose between two that start alike.
    made: FxHashMap<(HelperKind, Vec<Key>), Word>,
    taken: FxHashSet<String>,
    /// How many helpers have asked for each name.
    requests: FxHashMap<String, usize>,
}

const MAX_NAME: usize = 32;

pub fn key(sequence: &[Word]) -> Key {
    sequence.iter().map(|word| (word.shape, word.text.clone())).collect()
}

impl Helpers {
    pub fn avoiding(taken: FxHashSet<String>) -> Self {
        Self { taken, ..Self::default() }
    }

    /// The nonterminal for `choice`, which stands at `span` in a rule of `owner`.
    pub fn symbol(
        &mut self,
        role: HelperKind,
        choice: Alternatives,
        owner: &str,
        span: Span,
    ) -> Word {
        let key = (role, choice.iter().map(|sequence| key(sequence)).collect());
        if let Some(helper) = self.made.get(&key) {
            return Word { span, ..helper.clone() };
        }
        let lhs = Word::new(self.fresh(name(role, &choice, owner)), Shape::Helper, span);
        let production = |rhs| Production { lhs: lhs.clone(), rhs, precedence: None, span };
        // Left recursion keeps the stack shallow and needs no choice before the list's end.
        let longer = choice.iter().filter(|_| role == HelperKind::List);
        let longer: Alternatives = longer.map(|item| [&[lhs.clone()][..], item].concat()).collect();
        self.productions.extend(choice.into_iter().chain(longer).map(production));
        self.made.insert(key, lhs.clone());
        lhs
    }

    fn fresh(&mut self, stem: String) -> String {
        let requests = self.requests.entry(stem.clone()).or_default();
        loop {
            *requests += 1;
            let name = if *requests == 1 { stem.clone() } else { format!("{stem}{requests}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

/// `stmt_list`, `comma_item_list`, `plus_or_minus`; or after the rule, where that would be long.
fn name(role: HelperKind, choice: &Alternatives, owner: &str) -> String {
    let is_optional = choice.iter().any(Vec::is_empty);
    let spell = |sequence: &Vec<Word>| {
        let words: Option<Vec<&str>> = sequence.iter().take(8).map(spoken).collect();
        words.map(|words| words.join("_"))
    };
    let items = || choice.iter().filter(|sequence| !sequence.is_empty());
    let whole: Option<Vec<String>> =
        items().map(|it| spell(it).filter(|_| choice.len() <= 4)).collect();
    let whole =
        whole.map(|items| items.join("_or_")).filter(|it| (1..=MAX_NAME).contains(&it.len()));
    // `{ ("+" | "-") term }` is a list of terms.
    let last = items().next().and_then(|sequence| sequence.last());
    let common = last.filter(|last| {
        items().all(|it| it.last().is_some_and(|word| word.text == last.text))
            && last.text.len() <= MAX_NAME
    });
    let all_are = |is_kind: fn(char) -> bool| {
        items().count() > 2 && items().all(|it| matches!(&it[..], [word] if word.text.chars().count() == 1 && word.text.starts_with(is_kind)))
    };
    let class = [("digit", char::is_numeric as fn(char) -> bool), ("letter", char::is_alphabetic)];
    let whole = class
        .into_iter()
        .find(|&(_, is_kind)| all_are(is_kind))
        .map(|it| it.0.to_owned())
        .or(whole);
    let is_described = whole.is_some() && (items().count() == 1 || common.is_none());
    let stem = match (whole, common.and_then(spoken)) {
        (Some(whole), _) if is_described => whole,
        (_, Some(item)) if role == HelperKind::List => item.to_owned(),
        _ => owner.to_owned(),
    };
    let suffix = match role {
        HelperKind::List => "_list",
        HelperKind::Group if is_optional => "_opt",
        HelperKind::Group if is_described => "",
        HelperKind::Group => "_part",
    };
    stem.replace(' ', "_") + suffix
}

fn spoken(word: &Word) -> Option<&str> {
    const MARKS: [(&str, &str); 14] = [
        (",", "comma"),
        (";", "semicolon"),
        (".", "dot"),
        (":", "colon"),
        ("|", "bar"),
        ("+", "plus"),
        ("-", "minus"),
        ("*", "star"),
        ("/", "slash"),
        ("=", "equals"),
        ("!", "bang"),
        ("&&", "and"),
        ("||", "or"),
        ("_", "underscore"),
    ];
    let mark = MARKS.iter().find(|(mark, _)| *mark == word.text).map(|(_, name)| *name);
    let is_name = word.text.chars().all(|c| c.is_alphanumeric() || " _-".contains(c));
    mark.or((is_name && word.text.starts_with(char::is_alphanumeric)).then_some(&word.text))
}
