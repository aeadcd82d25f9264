//! Overriding rules with the patterns from another source, such as `--token`.
//!
//! The order of rules settles ties, so each new pattern must go in the right place. It takes the
//! place of its terminal's rules. If there are none, it goes before all the rules but the keywords
//! that it would shadow:
//!
//! ```text
//! if        return C;
//!                                                   ← --token 'B=[a-z]+_t|if' goes here
//! [a-z_]+   return is_type(yytext) ? B : A;
//! ```
//!
//! The second rule is taken to give `A`. The user has now said what `B` matches, so the doubt about
//! that rule is settled.

use rustc_hash::FxHashSet;

use super::file::{FileRule, LexerFile};
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, DoubtCause, Effect, Lexer, TokenRule};
use crate::text::Diagnostic;

/// Adds `new_rules` to `file`, and removes the rules that they replace.
pub fn replace_rules(
    file: &mut LexerFile,
    mut new_rules: Vec<TokenRule>,
    names: &TerminalNames,
) -> Result<(), Diagnostic> {
    let new_terminals: FxHashSet<_> = new_rules.iter().filter_map(emitted_terminal).collect();
    let mut new_first_ascii = 0;
    for rule in &mut new_rules {
        new_first_ascii |= rule.pattern.first_ascii();
        rule.scope = file.scope_for_added_rules();
    }

    file.actions.lookup.settled.extend(new_rules.iter().filter_map(emitted_terminal));

    // The new rules for a terminal take the place of its first old rule.
    for mut old in std::mem::take(&mut file.rules) {
        if let Some(terminal) = replaceable_terminal(&old, file, names)
            && new_terminals.contains(&terminal)
        {
            let replacements =
                new_rules.extract_if(.., |it| emitted_terminal(it) == Some(terminal));
            file.rules.extend(replacements.map(FileRule::from));
            continue;
        }
        if is_doubt_settled(&old, &new_terminals, new_first_ascii, names) {
            old.doubt = None;
        }
        file.rules.push(old);
    }

    // The other new rules are inserted last first, so that those at one index keep their order.
    for rule in new_rules.into_iter().rev() {
        let index = index_after_keywords(file, &rule)?;
        file.rules.insert(index, rule.into());
    }
    Ok(())
}

fn emitted_terminal(rule: &TokenRule) -> Option<TerminalId> {
    match rule.effect {
        Effect::Emit(terminal) => Some(terminal),
        Effect::Skip => None,
    }
}

/// The terminal of `rule`, if a pattern for it can replace the rule. A rule that gives several
/// terminals, or that has a part in other start conditions, must stay.
fn replaceable_terminal(
    rule: &FileRule,
    file: &LexerFile,
    names: &TerminalNames,
) -> Option<TerminalId> {
    let [terminal] = rule.terminals(names)[..] else { return None };
    let switches_condition = rule.token.action.as_ref().is_some_and(ActionCode::switches_condition);
    (file.is_active_at_start(&rule.token) && !switches_condition).then_some(terminal)
}

/// Whether the new patterns say what the doubtful action of `rule` leaves open. They do if they
/// define a terminal that it names. If it names none and computes its token, they do if one of them
/// can start with the same character as the rule.
fn is_doubt_settled(
    rule: &FileRule,
    new_terminals: &FxHashSet<TerminalId>,
    new_first_ascii: u128,
    names: &TerminalNames,
) -> bool {
    let Some(doubt) = &rule.doubt else { return false };
    let named = rule.terminals(names);
    if named.is_empty() {
        *doubt == DoubtCause::LookUp && rule.token.pattern.first_ascii() & new_first_ascii != 0
    } else {
        named.iter().any(|terminal| new_terminals.contains(terminal))
    }
}

/// The index after the last keyword rule that `new_rule` would shadow: a rule with a few fixed
/// texts, of which `new_rule` matches one. A new rule that is a keyword itself goes first.
fn index_after_keywords(file: &LexerFile, new_rule: &TokenRule) -> Result<usize, Diagnostic> {
    if new_rule.pattern.fixed_text().is_some() {
        return Ok(0);
    }
    let lexer = Lexer::for_single_rule(new_rule)?;
    // `texts` gives a keyword that ignores case only in lower case.
    let matches = |text: &String| lexer.matches(text) || lexer.matches(&text.to_uppercase());
    let is_shadowed = |rule: &FileRule| {
        file.is_active_at_start(&rule.token)
            && rule.token.pattern.texts().is_some_and(|texts| texts.iter().any(matches))
    };
    Ok(file.rules.iter().rposition(is_shadowed).map_or(0, |index| index + 1))
}
