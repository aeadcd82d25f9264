//! The helper nonterminals that EBNF's lists and large groups need.
//!
//! ```text
//! kind    of          rules
//! Group   a | b       a_or_b      → a | b
//! List    a | b       a_or_b_list → a | b | a_or_b_list a | a_or_b_list b
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::alternatives::{Alternatives, SequenceKey, sequence_key};
use super::helper_names;
use crate::notation::grammar::raw::Production;
use crate::notation::word::{Shape, Word};
use crate::text::Span;

/// What a helper derives from its alternatives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum HelperKind {
    /// Exactly one of the alternatives.
    Group,
    /// A sequence of one or more of the alternatives.
    List,
}

/// The helpers of one grammar.
#[derive(Default)]
pub struct Helpers {
    /// The rules of all the helpers, in the order in which they were added.
    pub productions: Vec<Production>,
    /// Each helper by what it derives. Equal helpers must be shared, because a parser could not
    /// choose between two that start alike.
    by_contents: FxHashMap<(HelperKind, Vec<SequenceKey>), Word>,
    taken_names: FxHashSet<String>,
    /// The last number that was tried after each preferred name.
    last_numbers: FxHashMap<String, usize>,
}

impl Helpers {
    /// An empty set of helpers, none of which will have one of `taken_names`.
    pub fn avoiding(taken_names: FxHashSet<String>) -> Self {
        Self { taken_names, ..Self::default() }
    }

    /// The helper for `alternatives`, which stand at `span` in a rule of `rule_head`.
    pub fn get_or_add(
        &mut self,
        kind: HelperKind,
        mut alternatives: Alternatives,
        rule_head: &str,
        span: Span,
    ) -> Word {
        let contents = (kind, alternatives.iter().map(|it| sequence_key(it)).collect());
        if let Some(helper) = self.by_contents.get(&contents) {
            return Word { span, ..helper.clone() };
        }
        let name = self.claim_name(helper_names::preferred_name(kind, &alternatives, rule_head));
        let helper = Word::new(name, Shape::Helper, span);
        if kind == HelperKind::List {
            // Left recursion keeps the stack shallow, and needs no decision before the list ends.
            let after_helper = |item: &Vec<Word>| [&[helper.clone()][..], item].concat();
            let recursive: Alternatives = alternatives.iter().map(after_helper).collect();
            alternatives.extend(recursive);
        }
        for rhs in alternatives {
            self.productions.push(Production { lhs: helper.clone(), rhs, precedence: None, span });
        }
        self.by_contents.insert(contents, helper.clone());
        helper
    }

    /// Takes the first free name of `x_list`, `x_list2`, `x_list3` and so on.
    fn claim_name(&mut self, preferred: String) -> String {
        let number = self.last_numbers.entry(preferred.clone()).or_default();
        loop {
            *number += 1;
            let name =
                if *number == 1 { preferred.clone() } else { format!("{preferred}{number}") };
            if self.taken_names.insert(name.clone()) {
                return name;
            }
        }
    }
}
