//! Joining flex's patterns and their translated actions into the rules of the lexer.

use super::actions::TranslatedAction;
use super::patterns::RulePattern;
use super::sections::FlexRule;
use crate::grammar::TerminalId;
use crate::lexer::{
    ActionCode, ActionStep, ConditionId, Effect, Expression, Instruction, Label, Pattern,
    PlacedCode, Scope, TokenRule, TrailingContext,
};
use crate::notation::lexer::file::{FileRule, LexerFile};
use crate::notation::lexer::names::TerminalNames;
use crate::text::Place;

/// Adds the rules that have a pattern to `lexer.rules`, and the others to its end actions.
pub fn add_rules(lexer: &mut LexerFile, rules: Vec<FlexRule>, actions: &[TranslatedAction]) {
    for FlexRule { scope, pattern, place, action } in rules {
        let action = &actions[action];
        if let Some(pattern) = pattern {
            lexer.rules.push(file_rule(pattern, scope, place, action));
            continue;
        }
        // A rule that names no condition takes all those that have no such rule yet.
        let code = PlacedCode { code: action.code.clone(), place };
        lexer.actions.end_actions.push((scope.unwrap_or(Scope::All), code));
    }
}

fn file_rule(
    pattern: RulePattern,
    scope: Option<Scope>,
    place: Place,
    action: &TranslatedAction,
) -> FileRule {
    // A plain exit becomes the rule's effect, so most rules have no code to run.
    let code = &action.code;
    let token = TokenRule {
        action: if code.plain_effect().is_some() { None } else { Some(code.clone()) },
        scope: scope.unwrap_or(Scope::Inclusive),
        at_line_start: pattern.at_line_start,
        trailing: pattern.trailing.map(|pattern| TrailingContext { pattern, or_end: false }),
        ..TokenRule::new(pattern.pattern, usual_effect(code), Some(place))
    };
    FileRule { token, doubt: action.doubt.clone() }
}

/// The effect of `code` if each of its tests fails, unless that leads straight to an error. A token
/// that is computed counts as unknown.
fn usual_effect(code: &ActionCode) -> Effect {
    let reports = |label: Label| matches!(code.steps[label].instruction, Instruction::Report(_));
    let mut label = Label(0);
    for _ in &code.steps {
        let step = &code.steps[label];
        label = match step.instruction {
            Instruction::Report(_) | Instruction::Reject => break,
            ref exit if exit.is_exit() => return exit.effect().unwrap_or(UNKNOWN),
            Instruction::Branch { otherwise, .. } if !reports(otherwise) => otherwise,
            _ => step.next,
        };
    }
    UNKNOWN
}

const UNKNOWN: Effect = Effect::Emit(TerminalId::UNKNOWN);

/// Adds flex's default rule, which copies a byte that no other rule matches to the output and goes
/// on. With `nodefault`, the scanner stops at such a byte instead.
///
/// Lexers rely on the rule for white space and within a comment, so on white space and in the
/// exclusive conditions it passes unremarked.
/// For a grammar that is not Yacc's there is no compiled parser to agree with, and the rule holds
/// only there. `code` is what the file's `YY_USER_ACTION` and `YY_BREAK` add to the rule.
pub fn add_default_rule(
    lexer: &mut LexerFile,
    code: &ActionCode,
    is_off: bool,
    names: &TerminalNames,
) {
    lexer.is_compiled = names.parsed.grammar.error_token().is_some();
    let rule = TokenRule {
        action: if code.plain_effect() == Some(Effect::Skip) { None } else { Some(code.clone()) },
        ..TokenRule::new(Pattern::of_bytes(0..=u8::MAX), Effect::Skip, None)
    };
    if is_off {
        // The scanner still runs the code, which may return a token before it stops.
        if let Some(mut code) = rule.action.clone() {
            code.return_instead_of_skipping(&Expression::Token(TerminalId::UNKNOWN));
            let action = Some(code);
            lexer.fallback_rules.push(TokenRule {
                scope: Scope::All,
                effect: UNKNOWN,
                action,
                ..rule
            });
        }
        return;
    }
    if lexer.is_compiled {
        let pattern = Pattern::of_bytes(*b"\t\n\x0B\x0C\r ");
        lexer.fallback_rules.push(TokenRule { pattern, scope: Scope::All, ..rule.clone() });
    }
    let ids = (0..lexer.conditions.len()).map(ConditionId::new);
    let exclusive: Vec<ConditionId> = ids.filter(|&id| lexer.conditions[id].exclusive).collect();
    if !exclusive.is_empty() {
        lexer.fallback_rules.push(TokenRule { scope: Scope::Only(exclusive), ..rule.clone() });
    }
    if lexer.is_compiled {
        lexer.fallback_rules.push(TokenRule { action: Some(after_echo(code)), ..rule });
    }
}

/// The code that echoes the match and then runs `code`.
fn after_echo(code: &ActionCode) -> ActionCode {
    let mut steps = code.steps.clone();
    for step in &mut steps {
        step.next.0 += 1;
        if let Instruction::Branch { otherwise, .. } = &mut step.instruction {
            otherwise.0 += 1;
        }
    }
    steps.insert(0, ActionStep { instruction: Instruction::Echo, next: Label(1) });
    ActionCode { steps }
}
