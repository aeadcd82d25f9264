//! The classes that a grammar is in, each with the least k, or with a conflict that keeps it out.
//!
//! A class is a property of the rules alone, so a conflict counts even if precedence settles it.
//! Building the table of every method for every k would answer the question, but tables for a
//! larger k are costly. They are built only where none of these facts gives the answer:
//!
//! - An ambiguous grammar is in no class.
//! - A left-recursive grammar is not LL(k) for any k.
//! - LALR(1) lies within LR(1), and both SLR(k) and LL(k) lie within LR(k).
//!
//! With `S → A x y | B x z`, `A → a` and `B → a`:
//!
//! ```text
//! k   LR(0)   SLR   LALR   LR                        LL
//! 1   no      no    no     no                        no     no ambiguity is found
//! 2           yes          yes, without its table    no
//! 3                                                  yes
//! ```

use std::sync::Arc;

use super::conflict::{self, LrConflictExplanation};
use super::prediction::{LlConflictCause, LlConflictExplainer};
use crate::engine::{Language, Parser};
use crate::table::{Conflict, Method, Table};
use crate::text::Diagnostic;
use crate::util::progress::{Cancelled, Progress, WorkError, keep_refusal};

/// The largest k that is tried, unless the user asks for another.
pub const DEFAULT_MAX_K: usize = 3;
/// The most states of a canonical LR(1) table that is built. Beyond that, IELR(1) answers for
/// LR(1), since it has a conflict exactly if LR(1) has one.
const MAX_CANONICAL_STATES: usize = 20_000;

/// Whether a grammar is in a class.
#[derive(Clone, Debug)]
pub enum ClassVerdict {
    /// The grammar is in the class, and this is the least k for which it is.
    Yes(usize),
    /// The grammar is not in the class for any k that was tried.
    No,
    /// The grammar is not in the class for any k at all.
    Never,
    /// The grammar is not in the class below this k, and the table for this k was refused.
    Undecided(usize, Diagnostic),
}

/// What is known about a grammar and the class of one method.
#[derive(Debug)]
pub struct GrammarClass {
    pub method: Method,
    pub verdict: ClassVerdict,
    /// The last table built that has conflicts, and the conflict that shows best why.
    pub failure: Option<(Arc<Parser>, Conflict)>,
}

impl GrammarClass {
    fn is_yes(&self) -> bool {
        matches!(self.verdict, ClassVerdict::Yes(_))
    }

    /// Whether every k so far has failed, and a larger one might not.
    fn is_no(&self) -> bool {
        matches!(self.verdict, ClassVerdict::No)
    }
}

/// The verdicts on all the classes.
#[derive(Debug)]
pub struct Classification {
    /// The largest k that the verdicts cover.
    pub max_k: usize,
    /// The classes LR(0), SLR, LALR(1), LR and LL, in that order.
    pub all: [GrammarClass; 5],
    /// An ambiguous sentence if one was found, with the parser whose conflict shows it.
    pub ambiguity: Option<(Arc<Parser>, LrConflictExplanation)>,
}

/// Classifies the grammar of `language` for each k up to `max_k`, with tables of at most
/// `max_states` states.
pub fn classify(
    language: &Arc<Language>,
    max_k: usize,
    max_states: usize,
    progress: &Progress,
) -> Result<Classification, Cancelled> {
    let classifier = Classifier { language, max_states, progress };
    let methods = [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr, Method::Ll];
    let mut all =
        methods.map(|method| GrammarClass { method, verdict: ClassVerdict::No, failure: None });
    let [lr0, slr, lalr, lr, ll] = &mut all;

    // One token of lookahead.
    classifier.try_k(lr0, 1)?;
    classifier.try_k(slr, 1)?;
    classifier.try_k(lalr, 1)?;
    classifier.try_k(ll, 1)?;
    if lalr.is_yes() {
        lr.verdict = ClassVerdict::Yes(1);
    }
    classifier.try_k(lr, 1)?;

    // An ambiguity settles every class for every k.
    if !lr.is_yes()
        && let Some((parser, _)) = &lalr.failure
        && let Some(example) = conflict::find_ambiguity(parser, progress)?
    {
        let ambiguity = Some((Arc::clone(parser), example));
        for class in &mut all {
            class.verdict = ClassVerdict::Never;
        }
        return Ok(Classification { max_k, all, ambiguity });
    }

    // More lookahead, for the methods that can use it.
    for k in 2..=max_k {
        classifier.try_k(slr, k)?;
        classifier.try_k(ll, k)?;
        if lr.is_no() && (slr.is_yes() || ll.is_yes()) {
            lr.verdict = ClassVerdict::Yes(k);
        }
        classifier.try_k(lr, k)?;
    }

    // A grammar that is not LR(k) is in none of the other classes, even where a table was refused.
    if lr.is_no() {
        for class in &mut all {
            if matches!(class.verdict, ClassVerdict::Undecided(..)) {
                class.verdict = ClassVerdict::No;
            }
        }
    }
    Ok(Classification { max_k, all, ambiguity: None })
}

/// Builds the tables of one grammar.
struct Classifier<'a> {
    language: &'a Arc<Language>,
    max_states: usize,
    progress: &'a Progress,
}

impl Classifier<'_> {
    /// Updates `class` from its table for `k`. Does nothing if the verdict is already final.
    fn try_k(&self, class: &mut GrammarClass, k: usize) -> Result<(), Cancelled> {
        if !class.is_no() {
            return Ok(());
        }
        let parser = match keep_refusal(self.build(class.method, k))? {
            Ok(parser) => parser,
            Err(refusal) => {
                class.verdict = ClassVerdict::Undecided(k, refusal);
                return Ok(());
            }
        };
        let conflicts = parser.table.conflicts();
        if conflicts.is_empty() {
            class.verdict = ClassVerdict::Yes(k);
            return Ok(());
        }

        // The conflict to show is one due to left recursion, or else one that is not settled.
        let mut shown = conflicts.iter().find(|it| !it.is_settled()).unwrap_or(&conflicts[0]);
        if parser.table.is_top_down()
            && k == 1
            && let Some(conflict) = left_recursive_conflict(&parser.table)
        {
            class.verdict = ClassVerdict::Never;
            shown = conflict;
        }
        class.failure = Some((Arc::clone(&parser), shown.clone()));
        Ok(())
    }

    /// A parser that has a conflict exactly if the table of `method` for `k` has one.
    fn build(&self, method: Method, k: usize) -> Result<Arc<Parser>, WorkError> {
        let build = |method, max_states| {
            Parser::new(Arc::clone(self.language), (method, k), max_states, self.progress)
        };
        if method == Method::Lr && k == 1 {
            build(Method::Lr, self.max_states.min(MAX_CANONICAL_STATES))
                .or_else(|_| build(Method::Ielr, self.max_states))
        } else {
            build(method, self.max_states)
        }
    }
}

/// The first conflict of a top-down table that is due to left recursion.
fn left_recursive_conflict(table: &Table) -> Option<&Conflict> {
    let mut explainer = LlConflictExplainer::new(table);
    table
        .conflicts()
        .iter()
        .find(|it| matches!(explainer.cause(it), LlConflictCause::LeftRecursion(_)))
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::report;
    use crate::table::DEFAULT_MAX_STATES;
    use crate::testing::parser;

    /// The JSON report on a grammar's classes, up to k = 3.
    fn classified(grammar: &str, max_states: usize) -> Value {
        let language = &parser(grammar, &[]).language;
        let classes = classify(language, 3, max_states, &Progress::default()).unwrap();
        let mut out = Vec::new();
        report::classes::json(&mut out, language.grammar(), &classes).unwrap();
        serde_json::from_slice(&out).unwrap()
    }

    #[test]
    fn known_grammars_get_their_classes_and_a_conflict_for_each_failure() {
        for line in include_str!("../../tests/cases/tables.jsonl").lines() {
            let case: Value = serde_json::from_str(line).unwrap();
            let name = &case["name"];
            let found = classified(case["grammar"].as_str().unwrap(), DEFAULT_MAX_STATES);
            for (class, expected) in case["classify_k3"].as_object().unwrap() {
                assert_eq!(&found[class], expected, "{name} {class}");
                if expected.is_null() || expected == false {
                    assert!(found["conflicts"][class].is_object(), "{name} {class}");
                }
            }
        }
    }

    #[test]
    fn an_ambiguity_comes_with_its_sentence_even_under_precedence() {
        let found = classified("%left +\nE -> E + E | n", DEFAULT_MAX_STATES);
        assert_eq!(found["ambiguous_sentence"], serde_json::json!(["n", "+", "n", "+", "n"]));
        assert_eq!(found["lalr"], false);
    }

    #[test]
    fn a_class_whose_table_is_over_the_limit_is_undecided() {
        let found = classified("S -> a S a | b S b | a a | b b", 30);
        assert_eq!(found["lr"], Value::Null);
        assert_eq!(found["undecided"]["lr"]["k"], 2);
        assert!(found["undecided"]["lr"]["limit"].as_str().unwrap().contains("over 30 states"));
    }
}
