//! Transformations that keep the language, the empty sentence included.
//!
//! Each works on a reduced grammar, as the textbooks' do, and leaves one. They run in an order in which
//! none undoes an earlier one, but for left factoring, which may have to make empty and unit rules.

mod epsilon;
mod factor;
mod left_recursion;
mod rules;
#[cfg(test)]
mod tests;
mod units;

use self::rules::WorkingGrammar;
use super::{Grammar, RuleId, Symbol};
use crate::text::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Transformation {
    RemoveUseless,
    RemoveLeftRecursion,
    RemoveEpsilon,
    RemoveUnits,
    LeftFactor,
}

impl Transformation {
    /// In the order in which they run.
    pub const ALL: [Transformation; 5] = [
        Self::RemoveUseless,
        Self::RemoveLeftRecursion,
        Self::RemoveEpsilon,
        Self::RemoveUnits,
        Self::LeftFactor,
    ];

    /// Its flag, without the dashes.
    pub fn name(self) -> &'static str {
        match self {
            Self::RemoveUseless => "remove-useless",
            Self::RemoveLeftRecursion => "remove-left-recursion",
            Self::RemoveEpsilon => "remove-epsilon",
            Self::RemoveUnits => "remove-units",
            Self::LeftFactor => "left-factor",
        }
    }
}

/// The result has the same terminals, and each of its rules the place of the one that it comes from.
pub fn transform(
    grammar: &Grammar,
    wanted: &[Transformation],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let mut rules = WorkingGrammar::new(grammar);
    for transformation in Transformation::ALL.into_iter().filter(|it| wanted.contains(it)) {
        let done = match transformation {
            Transformation::RemoveUseless => Ok(()),
            Transformation::RemoveLeftRecursion => left_recursion::remove(&mut rules),
            Transformation::RemoveEpsilon => epsilon::remove(&mut rules),
            Transformation::RemoveUnits => units::remove(&mut rules),
            Transformation::LeftFactor => factor::factor(&mut rules),
        };
        done.map_err(|limit| limit.diagnostic(transformation))?;
        rules.remove_useless();
    }
    let result = rules.into_grammar()?;
    warnings.extend(brought_back(&result, wanted));
    warnings.extend(lost_precedence(grammar, &result));
    Ok(result)
}

fn brought_back(result: &Grammar, wanted: &[Transformation]) -> Option<Diagnostic> {
    let undone = result.rules[1..].iter().find_map(|rule| match rule.rhs[..] {
        [] if Symbol::Nonterminal(rule.lhs) != result.start() => {
            wanted.contains(&Transformation::RemoveEpsilon).then_some("empty")
        }
        [Symbol::Nonterminal(_)] => wanted.contains(&Transformation::RemoveUnits).then_some("unit"),
        _ => None,
    })?;
    let warning = Diagnostic::warning(format!("left factoring has brought back {undone} rules"));
    Some(warning.hint("leave out `--left-factor` to be rid of them"))
}

/// Precedence chooses among the trees of a sentence by their rules, so it does not carry over.
fn lost_precedence(old: &Grammar, new: &Grammar) -> Option<Diagnostic> {
    let ranked = |grammar: &Grammar| -> Vec<Vec<String>> {
        let names = |id: RuleId| {
            let rule = &grammar.rules[id];
            let symbols =
                [Symbol::Nonterminal(rule.lhs)].into_iter().chain(rule.rhs.iter().copied());
            symbols.map(|it| grammar.name(it).to_owned()).collect()
        };
        let has_one =
            |&id: &RuleId| grammar.is_useful(id) && grammar.rules[id].precedence.is_some();
        let mut rules: Vec<_> = grammar.rule_ids().filter(has_one).map(names).collect();
        rules.sort_unstable();
        rules
    };
    (ranked(old) != ranked(new)).then(|| {
        Diagnostic::warning("rules that have a precedence are rewritten")
            .note("the language is the same, but the declarations may now choose other trees")
    })
}
