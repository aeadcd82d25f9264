//! Finds the unproductive, unreachable and self-deriving nonterminals, and warns of them.
//!
//! Unproductive rules must be dropped before reachability is tested, because a symbol that only
//! those rules use is unreachable once they are gone:
//!
//! ```text
//! S → A B | a       B is unproductive, so S → A B and B → B c are dropped.
//! A → b             A is then unreachable.
//! B → B c           The only useful rule is S → a.
//! ```

use super::digraph::{self, Relation};
use super::{Grammar, NonterminalId, RuleId, Symbol, sets};
use crate::text::Diagnostic;

const UNPRODUCTIVE_LABEL: &str =
    "each of its rules needs itself, or another symbol that derives nothing";
const UNPRODUCTIVE_HINT: &str = "add an alternative that ends the recursion";

/// For each nonterminal, its rules that take part in deriving some sentence. A nonterminal that has
/// none gets a warning. If that is the start symbol, it is an error.
pub fn useful_rules(
    grammar: &Grammar,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Vec<RuleId>>, Diagnostic> {
    let productive = sets::productive(grammar);
    if let Symbol::Nonterminal(id) = grammar.start()
        && !productive[id]
    {
        let start = &grammar.nonterminals[id];
        let message = format!("the start symbol `{}` derives no sentence", start.label);
        return Err(Diagnostic::error(message)
            .at(grammar.place(start.span))
            .label(UNPRODUCTIVE_LABEL)
            .hint(UNPRODUCTIVE_HINT));
    }

    let mut productive_rules: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
    for id in grammar.rule_ids() {
        let rule = &grammar.rules[id];
        if rule.nonterminals().all(|it| productive[it]) {
            productive_rules[rule.lhs].push(id);
        }
    }

    // Taking a nonterminal's rules leaves none for a second visit, so the search ends.
    let mut useful: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
    let mut pending = vec![grammar.rules[RuleId::START].lhs];
    while let Some(lhs) = pending.pop() {
        for rule in std::mem::take(&mut productive_rules[lhs]) {
            useful[lhs].push(rule);
            pending.extend(grammar.rules[rule].nonterminals());
        }
    }

    for id in grammar.nonterminal_ids().filter(|&id| useful[id].is_empty()) {
        warnings.push(useless_warning(grammar, id, productive[id]));
    }
    Ok(useful)
}

/// The warning for a nonterminal that has no useful rule.
fn useless_warning(grammar: &Grammar, id: NonterminalId, is_productive: bool) -> Diagnostic {
    let nonterminal = &grammar.nonterminals[id];
    let label = &nonterminal.label;
    let warning = if is_productive {
        let start = grammar.name(grammar.start());
        Diagnostic::warning(format!("`{label}` is unreachable from `{start}`"))
            .label("its rules are left out of the tables")
            .hint("use it in a rule, or choose the start symbol with `%start`")
    } else {
        Diagnostic::warning(format!("`{label}` is unproductive: it derives no sentence"))
            .label(UNPRODUCTIVE_LABEL)
            .note("the rules that use it are left out of the tables")
            .hint(UNPRODUCTIVE_HINT)
    };
    warning.at(grammar.place(nonterminal.span))
}

/// Warns of each nonterminal A with A ⇒⁺ A. These are the nonterminals on a cycle of the relation
/// "A → α B β, where α and β are nullable".
pub fn warn_of_self_derivation(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    let mut derives_alone = Relation::new(grammar.nonterminals.len());
    for rule in grammar.useful_rules() {
        let non_nullable = rule.rhs.iter().filter(|&&symbol| !grammar.is_nullable(symbol)).count();
        for nonterminal in rule.nonterminals() {
            let others_are_nullable =
                non_nullable == 0 || (non_nullable == 1 && !grammar.nullable[nonterminal]);
            if others_are_nullable {
                derives_alone.add(rule.lhs.index(), nonterminal.index());
            }
        }
    }
    let mut cyclic = digraph::cycles(&derives_alone).concat();
    cyclic.sort_unstable();
    for id in cyclic {
        let nonterminal = &grammar.nonterminals[NonterminalId(id)];
        let warning = Diagnostic::warning(format!("`{}` derives itself", nonterminal.label))
            .at(grammar.place(nonterminal.span))
            .label("so some sentence has infinitely many trees")
            .hint("break the cycle of unit rules and rules whose other symbols can be empty");
        warnings.push(warning);
    }
}
