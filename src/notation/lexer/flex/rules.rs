//! Joining a flex pattern and its translated action into one rule of the lexer.
//!
//! Some doubts are better answered with the pattern in view. An action that calls `input()` is not
//! followed, but after the pattern `"/*"` it almost surely reads a comment, so the rule is given a
//! pattern for the whole comment.

use super::actions::TranslatedAction;
use super::patterns::RulePattern;
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, Effect, Pattern, Scope, TokenRule, TrailingContext};
use crate::notation::lexer::defaults::built_in_pattern;
use crate::notation::lexer::doubt::DoubtCause;
use crate::notation::lexer::file::FileRule;
use crate::notation::lexer::names::is_ordinary;
use crate::text::Place;

/// The comments that actions are known to read with `input()`: each opener, and a regular
/// expression for the whole comment.
const COMMENTS: [(&str, &str); 2] = [("/*", r"/\*([^*]|\*+[^*/])*\*+/"), ("//", "//.*")];
/// The strings that actions are known to read with `input()`, in the form of [`COMMENTS`].
const STRINGS: [(&str, &str); 2] =
    [("\"", r#""([^"\\]|\\(?s:.))*""#), ("'", r"'([^'\\]|\\(?s:.))*'")];

pub fn file_rule(
    pattern: RulePattern,
    scope: Option<Scope>,
    place: Place,
    action: &TranslatedAction,
) -> FileRule {
    // A plain exit at the end becomes the rule's effect, so most rules have no code to run.
    let mut steps = action.steps.clone();
    let final_effect = steps.last().and_then(effect_of);
    if final_effect.is_some() {
        steps.pop();
    }
    let mut effect = final_effect.unwrap_or(Effect::Skip);

    // A rule that only reports an error matches text that is no token of the language.
    let gives_no_token = matches!(
        final_effect,
        Some(Effect::Skip | Effect::Emit(TerminalId::END | TerminalId::UNKNOWN))
    );
    if gives_no_token && steps == [ActionCode::ReportError] {
        effect = Effect::Emit(TerminalId::UNKNOWN);
        steps.clear();
    }

    let mut token = TokenRule {
        action: if steps.is_empty() { None } else { Some(ActionCode::Sequence(steps)) },
        scope: scope.unwrap_or(Scope::Inclusive),
        at_line_start: pattern.at_line_start,
        trailing: pattern.trailing.map(|pattern| TrailingContext { pattern, or_end: false }),
        ..TokenRule::new(pattern.pattern, effect, Some(place))
    };
    let mut doubt = action.doubt.clone();
    if let Some(doubt) = &mut doubt {
        guess_from_pattern(&mut token, &mut doubt.cause, action.conditional_token);
    }
    FileRule { token, doubt }
}

/// The effect that does what `step` does, if the step is a skip or returns a fixed terminal.
fn effect_of(step: &ActionCode) -> Option<Effect> {
    match step {
        ActionCode::Skip => Some(Effect::Skip),
        ActionCode::Return(token) => token.terminal().map(Effect::Emit),
        _ => None,
    }
}

/// Changes a rule that is doubted for `cause` to what it most likely does. `conditional_token` is
/// the token that its action returns under a test that is not followed.
fn guess_from_pattern(
    rule: &mut TokenRule,
    cause: &mut DoubtCause,
    conditional_token: Option<TerminalId>,
) {
    match cause {
        // `REJECT` gives the text to the next best rule, as if this one were not there.
        DoubtCause::Reject if rule.effect == Effect::Emit(TerminalId::UNKNOWN) => {
            rule.scope = Scope::Only(Vec::new());
        }
        // A lexer passes on comments and blanks only in special modes, but words nearly always.
        DoubtCause::TokenDependsOnTest if rule.effect == Effect::Skip && matches_words(rule) => {
            if let Some(terminal) = conditional_token {
                rule.effect = Effect::Emit(terminal);
            }
        }
        DoubtCause::CallsInput => {
            let token = match rule.effect {
                Effect::Emit(terminal) if is_ordinary(terminal) => Some(terminal),
                _ => conditional_token.filter(|&it| is_ordinary(it)),
            };
            if rule.effect == Effect::Skip
                && let Some(comment) = pattern_opened_by(rule, &COMMENTS)
            {
                rule.pattern = comment;
                rule.action = None;
                *cause = DoubtCause::ReadsComment;
            } else if let Some(token) = token
                && let Some(string) = pattern_opened_by(rule, &STRINGS)
            {
                rule.pattern = string;
                rule.effect = Effect::Emit(token);
                rule.action = None;
                *cause = DoubtCause::ReadsString;
            }
        }
        _ => {}
    }
}

/// If `rule` matches just the opener of one of the `known` comments or strings, the pattern for
/// the whole of that comment or string.
fn pattern_opened_by(rule: &TokenRule, known: &[(&str, &str)]) -> Option<Pattern> {
    let text = rule.pattern.fixed_text()?;
    let (_, regex) = known.iter().find(|(opener, _)| *opener == text)?;
    Some(built_in_pattern(regex))
}

/// Whether a rule names no condition, and its matches start as words or numbers do.
fn matches_words(rule: &TokenRule) -> bool {
    let first_ascii = rule.pattern.first_ascii();
    let mut first_bytes = (0..128u8).filter(|byte| first_ascii >> byte & 1 == 1);
    rule.scope == Scope::Inclusive
        && first_ascii != 0
        && first_bytes.all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
