//! Unproductive, unreachable and self-deriving nonterminals.

use super::digraph::{self, Relation};
use super::{Grammar, NonterminalId, RuleId, Symbol, sets};
use crate::text::Diagnostic;

/// Each nonterminal's rules that take part in deriving some sentence.
///
/// Unproductive rules go first: a symbol that only they mention is unreachable once they are gone.
pub fn useful_rules(
    grammar: &Grammar,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Vec<RuleId>>, Diagnostic> {
    let productive = sets::productive(grammar);
    let ends = |&symbol: &Symbol| !matches!(symbol, Symbol::Nonterminal(id) if !productive[id]);
    let label = |id: NonterminalId| &grammar.nonterminals[id].label;
    let place = |id: NonterminalId| grammar.place(grammar.nonterminals[id].span);
    const NO_WAY_OUT: &str =
        "each of its rules needs itself, or another symbol that derives nothing";
    const ADD_A_WAY_OUT: &str = "add an alternative that ends the recursion";
    if let Symbol::Nonterminal(start) = grammar.start()
        && !productive[start]
    {
        let message = format!("the start symbol `{}` derives no sentence", label(start));
        return Err(Diagnostic::error(message)
            .at(place(start))
            .label(NO_WAY_OUT)
            .hint(ADD_A_WAY_OUT));
    }

    let mut candidates: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in grammar.rule_ids().filter(|&rule| grammar.rules[rule].rhs.iter().all(ends)) {
        candidates[grammar.rules[rule].lhs].push(rule);
    }
    let mut useful: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
    let mut reached = vec![grammar.rules[RuleId::START].lhs];
    while let Some(lhs) = reached.pop() {
        for rule in std::mem::take(&mut candidates[lhs]) {
            useful[lhs].push(rule);
            reached.extend(grammar.rules[rule].rhs.iter().filter_map(|&symbol| match symbol {
                Symbol::Nonterminal(nonterminal) => Some(nonterminal),
                Symbol::Terminal(_) => None,
            }));
        }
    }

    for id in grammar.nonterminal_ids().filter(|&id| useful[id].is_empty()) {
        let warning = if productive[id] {
            let start = grammar.name(grammar.start());
            Diagnostic::warning(format!("`{}` is unreachable from `{start}`", label(id)))
                .label("its rules are left out of the tables")
                .hint("use it in a rule, or choose the start symbol with `%start`")
        } else {
            Diagnostic::warning(format!("`{}` is unproductive: it derives no sentence", label(id)))
                .label(NO_WAY_OUT)
                .note("the rules that use it are left out of the tables")
                .hint(ADD_A_WAY_OUT)
        };
        warnings.push(warning.at(place(id)));
    }
    Ok(useful)
}

/// A ⇒⁺ A holds for the nonterminals on a cycle of "A → α B β, with α and β nullable".
pub fn self_deriving(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    let mut derives_alone = Relation::new(grammar.nonterminals.len());
    for rule in grammar.useful_rules() {
        let solid = rule.rhs.iter().filter(|&&symbol| !grammar.is_nullable(symbol)).count();
        for &symbol in &rule.rhs {
            if let Symbol::Nonterminal(nonterminal) = symbol
                && solid == usize::from(!grammar.is_nullable(symbol))
            {
                derives_alone.add(rule.lhs.index(), nonterminal.index());
            }
        }
    }
    let mut cyclic = digraph::cycles(&derives_alone).concat();
    cyclic.sort_unstable();
    warnings.extend(cyclic.into_iter().map(NonterminalId).map(|id| {
        let nonterminal = &grammar.nonterminals[id];
        Diagnostic::warning(format!("`{}` derives itself", nonterminal.label))
            .at(grammar.place(nonterminal.span))
            .label("so some sentence has infinitely many trees")
            .hint("break the cycle of unit rules and rules whose other symbols can be empty")
    }));
}
