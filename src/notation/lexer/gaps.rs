//! Filling the gaps of a flex or grmtools file: the terminals that none of its rules gives.
//!
//! The usual cause of a gap is a table of keywords in C, which the reader cannot see:
//!
//! ```text
//! %token ID FROM            [a-zA-Z_]+  return find(yytext);
//! ```
//!
//! Here the rule is taken to give `ID`, and `from`, in any case, is taken to give `FROM`.

use super::defaults::{CommonToken, Defaults, common_token};
use super::file::{FileRule, LexerFile};
use super::names::TerminalNames;
use super::{keywords, warnings};
use crate::grammar::{Grammar, Symbol, TerminalId};
use crate::lexer::{Effect, Lexer};
use crate::text::Diagnostic;

/// A text that any rule for identifiers should match.
const SAMPLE_WORD: &str = "word";
/// A text that any rule for numbers should match.
const SAMPLE_NUMBER: &str = "12";

/// Adds defaults for the `missing` terminals, and warns of them and of the file's doubts.
pub fn fill(
    file: &mut LexerFile,
    mut missing: Vec<TerminalId>,
    names: &TerminalNames,
    defaults: &mut Defaults,
    warnings: &mut Vec<Diagnostic>,
) {
    // A terminal that no sentence holds, such as one that only serves `%prec`, needs no rule.
    let is_used = used_terminals(&names.parsed.grammar, names.parsed.terminals.len());
    missing.retain(|&terminal| is_used[terminal]);
    assign_common_tokens(file, &mut missing, names);

    // No word is taken from a rule that spells it out. If that rule returns the wrong token, a
    // default would hide the very fault that the user may be looking for.
    for rule in &file.rules {
        if rule.doubt.is_none()
            && file.is_active_at_start(&rule.token)
            && !rule.terminals(names).is_empty()
            && let Some(texts) = rule.token.pattern.texts()
        {
            defaults.reserve(texts);
        }
    }

    let keywords = add_keywords(file, &missing, names, defaults);
    defaults.add_words(&missing);
    warnings.extend(warnings::doubts(file, names));
    warnings.extend(warnings::missing_terminals(file, &missing, &keywords, names));
}

/// For each of the `count` terminals, whether a useful rule of the grammar holds it.
fn used_terminals(grammar: &Grammar, count: usize) -> Vec<bool> {
    let mut is_used = vec![false; count];
    for &symbol in grammar.useful_rules().flat_map(|rule| &rule.rhs) {
        if let Symbol::Terminal(terminal) = symbol {
            is_used[terminal] = true;
        }
    }
    is_used
}

/// If the grammar's identifier is `missing`, gives it to the first rule that matches a word and
/// computes a token that is not known. Then does likewise for the grammar's number.
fn assign_common_tokens(
    file: &mut LexerFile,
    missing: &mut Vec<TerminalId>,
    names: &TerminalNames,
) {
    for (kind, sample) in
        [(CommonToken::Identifier, SAMPLE_WORD), (CommonToken::Number, SAMPLE_NUMBER)]
    {
        let is_of_kind =
            |&terminal: &TerminalId| common_token(names.parsed, terminal) == Some(kind);
        let Some(index) = missing.iter().position(is_of_kind) else { continue };
        let is_candidate = |rule: &&mut FileRule| {
            rule.token.effect == Effect::Emit(TerminalId::UNKNOWN)
                && computes_token_of(rule, sample)
        };
        if let Some(rule) = file.rules.iter_mut().find(is_candidate) {
            rule.token.effect = Effect::Emit(missing.remove(index));
        }
    }
}

/// If some action could be looking words up in a table, makes keywords of the `missing` terminals.
/// Returns the words that were added.
fn add_keywords(
    file: &LexerFile,
    missing: &[TerminalId],
    names: &TerminalNames,
    defaults: &mut Defaults,
) -> Vec<String> {
    if missing.is_empty() || !file.rules.iter().any(|rule| computes_token_of(rule, SAMPLE_WORD)) {
        return Vec::new();
    }
    // A terminal that a doubtful action names comes from that action, and not from the table.
    let mut is_mentioned = vec![false; names.parsed.terminals.len()];
    for doubt in file.rules.iter().filter_map(|rule| rule.doubt.as_ref()) {
        for &terminal in &doubt.mentioned {
            is_mentioned[terminal] = true;
        }
    }
    let unmentioned: Vec<_> = missing.iter().copied().filter(|&it| !is_mentioned[it]).collect();

    let mut added = Vec::new();
    for (word, terminal) in keywords::guess_words(names.parsed, &unmentioned) {
        if defaults.add_keyword(&word, terminal) {
            added.push(word);
        }
    }
    added
}

/// Whether `rule` matches the ASCII `text`, and computes its token in code that is not followed.
fn computes_token_of(rule: &FileRule, text: &str) -> bool {
    rule.doubt.as_ref().is_some_and(|doubt| doubt.cause.is_computed_token())
        // Testing the first character spares building a lexer for most rules.
        && rule.token.pattern.first_ascii() >> text.as_bytes()[0] & 1 == 1
        && Lexer::for_single_rule(&rule.token).is_ok_and(|lexer| lexer.matches(text))
}
