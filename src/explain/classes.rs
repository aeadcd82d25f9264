//! The classes that a grammar is in, each with the least k, or with the conflict that keeps it out.
//!
//! A class is a property of the rules alone, so a conflict counts even if precedence settles it. Tables for
//! a larger k are costly, and are built only where nothing cheaper answers: an ambiguous grammar is in no
//! class, a left-recursive one is LL(k) for no k, and SLR(k) and LL(k) both lie within LR(k).

use std::sync::Arc;

use super::conflict::{self, Example};
use super::prediction::{Cause, Explainer};
use crate::engine::{Language, Parser};
use crate::table::{Conflict, Method};
use crate::text::Diagnostic;
use crate::util::progress::{Progress, WorkError, keep_refusal};

pub const DEFAULT_MOST_K: usize = 3;
/// Past so many states, IELR(1) answers for LR(1), since it has a conflict exactly if that has.
const MOST_CANONICAL: usize = 20_000;

#[derive(Clone, Debug)]
pub enum ClassVerdict {
    /// With the least k.
    Yes(usize),
    /// For no k up to the most that was tried.
    No,
    /// For no k at all.
    Never,
    /// It is not in the class below this k, and the table for this one was refused.
    Undecided(usize, Diagnostic),
}

#[derive(Debug)]
pub struct Class {
    pub method: Method,
    pub verdict: ClassVerdict,
    /// The last table that has a conflict, and the one that tells most.
    pub failure: Option<(Arc<Parser>, Conflict)>,
}

#[derive(Debug)]
pub struct Classes {
    pub most_k: usize,
    /// LR(0), SLR, LALR(1), LR and LL.
    pub all: [Class; 5],
    /// With the parser whose conflict shows it.
    pub ambiguity: Option<(Arc<Parser>, Example)>,
}

struct Classifier<'a> {
    language: &'a Arc<Language>,
    max_states: usize,
    progress: &'a Progress,
}

impl Classifier<'_> {
    fn build(&self, method: Method, k: usize, max_states: usize) -> Result<Arc<Parser>, WorkError> {
        Parser::new(Arc::clone(self.language), (method, k), max_states, self.progress)
    }

    /// Tries the next k for a class that has failed so far.
    fn attempt(&self, class: &mut Class, k: usize) -> Result<(), WorkError> {
        if !matches!(class.verdict, ClassVerdict::No) {
            return Ok(());
        }
        let built = match (class.method, k) {
            (Method::Lr, 1) => (self.build(Method::Lr, 1, self.max_states.min(MOST_CANONICAL)))
                .or_else(|_| self.build(Method::Ielr, 1, self.max_states)),
            (method, _) => self.build(method, k, self.max_states),
        };
        let parser = match keep_refusal(built)? {
            Ok(parser) => parser,
            Err(refusal) => {
                class.verdict = ClassVerdict::Undecided(k, refusal);
                return Ok(());
            }
        };
        let (table, mut conflicts) = (&parser.table, parser.table.conflicts().iter());
        let mut explainer = (table.is_top_down() && k == 1).then(|| Explainer::new(table));
        let recursive = explainer.as_mut().and_then(|explainer| {
            conflicts.clone().find(|it| matches!(explainer.cause(it), Cause::LeftRecursion(_)))
        });
        match recursive.or(conflicts.find(|it| !it.is_settled())).or(table.conflicts().first()) {
            Some(conflict) => {
                class.verdict =
                    if recursive.is_some() { ClassVerdict::Never } else { ClassVerdict::No };
                class.failure = Some((Arc::clone(&parser), conflict.clone()));
            }
            None => class.verdict = ClassVerdict::Yes(k),
        }
        Ok(())
    }
}

pub fn classify(
    language: &Arc<Language>,
    most_k: usize,
    max_states: usize,
    progress: &Progress,
) -> Result<Classes, WorkError> {
    let classifier = Classifier { language, max_states, progress };
    let methods = [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr, Method::Ll];
    let mut all = methods.map(|method| Class { method, verdict: ClassVerdict::No, failure: None });
    let [lr0, slr, lalr, _, ll] = &mut all;
    [lr0, slr, lalr, ll].into_iter().try_for_each(|class| classifier.attempt(class, 1))?;
    let [_, slr, lalr, lr, ll] = &mut all;
    if let ClassVerdict::Yes(_) = lalr.verdict {
        lr.verdict = ClassVerdict::Yes(1);
    }
    classifier.attempt(lr, 1)?;

    let mut ambiguity = None;
    if let Some((parser, _)) =
        lalr.failure.as_ref().filter(|_| !matches!(lr.verdict, ClassVerdict::Yes(_)))
    {
        ambiguity = conflict::ambiguity(parser, progress)?.map(|it| (Arc::clone(parser), it));
    }
    for k in (2..=most_k).filter(|_| ambiguity.is_none()) {
        classifier.attempt(slr, k)?;
        classifier.attempt(ll, k)?;
        if matches!(
            (&lr.verdict, &slr.verdict, &ll.verdict),
            (ClassVerdict::No, ClassVerdict::Yes(_), _)
                | (ClassVerdict::No, _, ClassVerdict::Yes(_))
        ) {
            lr.verdict = ClassVerdict::Yes(k);
        }
        classifier.attempt(lr, k)?;
    }
    let is_beyond_lr = matches!(lr.verdict, ClassVerdict::No);
    for class in &mut all {
        match class.verdict {
            _ if ambiguity.is_some() => class.verdict = ClassVerdict::Never,
            ClassVerdict::Undecided(..) if is_beyond_lr => class.verdict = ClassVerdict::No,
            _ => {}
        }
    }
    Ok(Classes { most_k, all, ambiguity })
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::report;
    use crate::table::DEFAULT_MAX_STATES;
    use crate::testing::parser;

    fn classified(grammar: &str, max_states: usize) -> Value {
        let (language, mut out) = (&parser(grammar, &[]).language, Vec::new());
        let classes = classify(language, 3, max_states, &Progress::default()).unwrap();
        report::classes::json(&mut out, language.grammar(), &classes).unwrap();
        serde_json::from_slice(&out).unwrap()
    }

    #[test]
    fn the_known_grammars_have_their_classes_and_each_no_its_conflict() {
        for line in include_str!("../../tests/cases/tables.jsonl").lines() {
            let case: Value = serde_json::from_str(line).unwrap();
            let found = classified(case["grammar"].as_str().unwrap(), DEFAULT_MAX_STATES);
            for (class, expected) in case["classify_k3"].as_object().unwrap() {
                assert_eq!(&found[class], expected, "{} {class}", case["name"]);
                let is_no = expected.is_null() || expected == false;
                assert!(
                    !is_no || found["conflicts"][class].is_object(),
                    "{} {class}",
                    case["name"]
                );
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
    fn what_a_limit_cuts_short_is_undecided() {
        let found = classified("S -> a S a | b S b | a a | b b", 30);
        assert_eq!((&found["lr"], &found["undecided"]["lr"]["k"]), (&Value::Null, &2.into()));
        assert!(found["undecided"]["lr"]["limit"].as_str().unwrap().contains("over 30 states"));
    }
}
