//! Grammar transformations that keep the language, the empty sentence included.
//!
//! As in the textbooks, each transformation takes and leaves a grammar without useless symbols.
//! The transformations run in a fixed order, in which none undoes an earlier one. The exception is
//! left factoring, which may have to make empty rules and unit rules.

mod epsilon;
mod factor;
mod left_recursion;
mod rules;
#[cfg(test)]
mod tests;
mod units;

use self::rules::WorkingGrammar;
use super::{Grammar, Symbol};
use crate::text::Diagnostic;

/// A transformation that the user can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Transformation {
    RemoveUseless,
    RemoveLeftRecursion,
    RemoveEpsilon,
    RemoveUnits,
    LeftFactor,
}

impl Transformation {
    /// The transformations, in the order in which they run.
    pub const ALL: [Transformation; 5] = [
        Self::RemoveUseless,
        Self::RemoveLeftRecursion,
        Self::RemoveEpsilon,
        Self::RemoveUnits,
        Self::LeftFactor,
    ];

    /// The transformation's flag, without the leading dashes.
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

/// Applies the `wanted` transformations. The result has the same terminals, and each of its rules
/// has the source location of the rule that it comes from.
pub fn transform(
    grammar: &Grammar,
    wanted: &[Transformation],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let mut working = WorkingGrammar::new(grammar);
    for transformation in Transformation::ALL.into_iter().filter(|it| wanted.contains(it)) {
        let outcome = match transformation {
            // Useless symbols are removed after every transformation anyway.
            Transformation::RemoveUseless => Ok(()),
            Transformation::RemoveLeftRecursion => left_recursion::remove(&mut working),
            Transformation::RemoveEpsilon => epsilon::remove(&mut working),
            Transformation::RemoveUnits => units::remove(&mut working),
            Transformation::LeftFactor => factor::factor(&mut working),
        };
        outcome.map_err(|too_large| too_large.diagnostic(transformation))?;
        working.remove_useless();
    }
    let result = working.into_grammar()?;

    if let Some(kind) = reintroduced_rule_kind(&result, wanted) {
        let warning = Diagnostic::warning(format!("left factoring has brought back {kind} rules"));
        warnings.push(warning.hint("leave out `--left-factor` to be rid of them"));
    }
    // Precedence chooses among the trees of a sentence by their rules, so it does not carry over to
    // rewritten rules.
    if rules_with_precedence(grammar) != rules_with_precedence(&result) {
        warnings.push(
            Diagnostic::warning("rules that have a precedence are rewritten")
                .note("the language is the same, but the declarations may now choose other trees"),
        );
    }
    Ok(result)
}

/// "empty" or "unit", if `result` has a rule of that kind although their removal was wanted.
fn reintroduced_rule_kind(result: &Grammar, wanted: &[Transformation]) -> Option<&'static str> {
    let removed_empty = wanted.contains(&Transformation::RemoveEpsilon);
    let removed_units = wanted.contains(&Transformation::RemoveUnits);
    result.rules[1..].iter().find_map(|rule| match rule.rhs[..] {
        [] if removed_empty && Symbol::Nonterminal(rule.lhs) != result.start() => Some("empty"),
        [Symbol::Nonterminal(_)] if removed_units => Some("unit"),
        _ => None,
    })
}

/// The useful rules that have a precedence, sorted. Each is given as the names of its left side and
/// its right side, because a transformation renumbers the nonterminals.
fn rules_with_precedence(grammar: &Grammar) -> Vec<Vec<&str>> {
    let mut rules = Vec::new();
    for rule in grammar.useful_rules().filter(|rule| rule.precedence.is_some()) {
        let mut names = vec![grammar.name(Symbol::Nonterminal(rule.lhs))];
        names.extend(rule.rhs.iter().map(|&symbol| grammar.name(symbol)));
        rules.push(names);
    }
    rules.sort_unstable();
    rules
}
