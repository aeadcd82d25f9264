//! Flex's lexer files.

mod actions;
mod patterns;
mod sections;
#[cfg(test)]
mod tests;

use super::defaults::built_in_pattern;
use super::file::{Doubt, DoubtCause, FileRule, LexerFile};
use super::names::{TerminalNames, is_ordinary};
use crate::grammar::TerminalId;
use crate::lexer::{Code, ConditionId, Effect, Pattern, Scope, TokenRule, Trailing};
use crate::notation::c;
use crate::notation::c::{AstKind, AstNode, Globals, Preprocessor};
use crate::text::{Diagnostic, Place};
use actions::{ActionContext, TranslatedAction, Translation};
use patterns::RulePattern;
use sections::Sections;

/// Besides those with a [`hazard`](actions::hazard).
const FLEX_NAMES: [&str; 4] = ["yytext", "yyleng", "YY_START", "YYSTATE"];

/// The comments that actions are known to read with `input()`: the opener, and all of one.
const COMMENTS: [(&str, &str); 2] = [("/*", r"/\*([^*]|\*+[^*/])*\*+/"), ("//", "//.*")];
/// The same for strings.
const STRINGS: [(&str, &str); 2] =
    [("\"", r#""([^"\\]|\\(?s:.))*""#), ("'", r"'([^'\\]|\\(?s:.))*'")];

pub fn read(file: &Place, names: &TerminalNames) -> Result<LexerFile, Diagnostic> {
    let sections = sections::read(file)?;
    let (translation, entry_doubt) = translate(&sections, names);
    let mut lexer = LexerFile { variables: translation.variables, ..LexerFile::default() };
    lexer
        .other_doubts
        .extend(entry_doubt.zip(switching_line(&sections).map(|it| file.of(it).trim())));
    // An `<<EOF>>` rule that names no condition serves those that have no other.
    let mut last_resort = None;
    for rule in sections.rules {
        let action = &translation.actions[rule.action];
        let Some(expression) = rule.expression else {
            let doubt = action.doubt.as_ref().map(|it| it.cause.clone()).filter(matters_at_end);
            lexer.other_doubts.extend(doubt.map(|cause| (cause, rule.place)));
            let code = end_code(action);
            match rule.scope {
                Some(scope) => lexer.end_actions.push((scope, code)),
                None => last_resort = last_resort.or(Some((Scope::All, code))),
            }
            continue;
        };
        lexer.rules.push(make_rule(expression, rule.scope, rule.place, action));
    }
    lexer.end_actions.extend(last_resort);
    let conditions = sections.conditions.list;
    let ids = || (0..conditions.len()).map(ConditionId::new);
    // Flex copies unmatched text to the output. Within a comment, lexers rely on that.
    let echoing: Vec<ConditionId> = ids().filter(|&id| conditions[id].exclusive).collect();
    if !sections.no_default && !echoing.is_empty() {
        let rule = TokenRule::new(Pattern::any_character(), Effect::Skip, None);
        lexer.fallback_rule = Some(TokenRule { scope: Scope::Only(echoing), ..rule });
    }
    lexer.never_entered = ids().skip(1).filter(|id| !translation.entered.contains(id)).collect();
    lexer.conditions = conditions;
    Ok(lexer)
}

/// Of the code before the first rule, the line with `BEGIN`, or else the first.
fn switching_line<'a>(sections: &Sections<'a>) -> Option<&'a str> {
    let mut lines = sections.entry.iter().flat_map(|code| code.lines());
    lines.clone().find(|it| it.contains("BEGIN")).or_else(|| lines.find(|it| !it.trim().is_empty()))
}

/// The actions, and what the code before the first rule does to the scanner.
fn translate(sections: &Sections, names: &TerminalNames) -> (Translation, Option<DoubtCause>) {
    let is_reserved = |name: &str| {
        FLEX_NAMES.contains(&name)
            || actions::doubt_if_unfollowed(name).is_some()
            || names.by_c_name(name).is_some()
    };
    let mut preprocessor = Preprocessor::new(&is_reserved);
    let mut globals = Globals::default();
    globals.add(&preprocessor.expand(&sections.prologue).tokens);
    let entry = preprocessor.expand(&sections.entry).tokens;
    globals.add(&entry);
    let switches = |node: &AstNode| node.kind == AstKind::Call("BEGIN".into());
    let entry_doubt =
        c::parse(&entry).preorder().any(switches).then_some(DoubtCause::SwitchesAtEntry);

    let before = if preprocessor.defines("YY_USER_ACTION") { "YY_USER_ACTION;" } else { "" };
    let mut is_for_end = vec![true; sections.actions.len()];
    sections.rules.iter().for_each(|rule| is_for_end[rule.action] &= rule.expression.is_none());
    let (mut nodes, mut causes) = (Vec::new(), Vec::new());
    for (action, is_for_end) in sections.actions.iter().zip(is_for_end) {
        let expansion = preprocessor.expand(&[if is_for_end { "" } else { before }, action]);
        let end = Code::Return(Code::token(TerminalId::END).into());
        nodes.push((c::parse(&expansion.tokens), if is_for_end { end } else { Code::Skip }));
        let unsettled = expansion.is_unsettled.then_some(DoubtCause::DependsOnMacro);
        causes.push(expansion.is_cut_short.then_some(DoubtCause::TooLarge).or(unsettled));
    }
    globals.add(&preprocessor.expand(&[sections.epilogue]).tokens);

    let context = ActionContext { names, conditions: &sections.conditions, globals: &globals };
    let mut translation = actions::translate(context, &nodes);
    for (action, cause) in translation.actions.iter_mut().zip(causes) {
        let doubt = cause.map(|cause| Doubt { cause, mentioned: Vec::new() });
        action.doubt = action.doubt.take().or(doubt);
    }
    (translation, entry_doubt)
}

/// At the end of a text, going on to another file or giving up is just the end.
fn matters_at_end(cause: &DoubtCause) -> bool {
    !matches!(cause, DoubtCause::SwitchesInput | DoubtCause::NoSuchTerminal(_))
}

fn end_code(action: &TranslatedAction) -> Code {
    match action.doubt.as_ref().map(|doubt| &doubt.cause) {
        Some(DoubtCause::NoSuchTerminal(_)) => Code::Return(Code::token(TerminalId::END).into()),
        _ => Code::Sequence(action.steps.clone()),
    }
}

/// Whether a rule names no condition, and its matches start as words or numbers do.
fn is_for_words(rule: &TokenRule) -> bool {
    let first = rule.pattern.first_ascii();
    let mut bytes = (0..128u8).filter(|it| first >> it & 1 == 1);
    rule.scope == Scope::Inclusive
        && first != 0
        && bytes.all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

fn make_rule(
    expression: RulePattern,
    scope: Option<Scope>,
    place: Place,
    action: &TranslatedAction,
) -> FileRule {
    let mut steps = action.steps.clone();
    let last = match steps.last() {
        Some(Code::Skip) => Some(Effect::Skip),
        Some(Code::Return(token)) => token.terminal().map(Effect::Emit),
        _ => None,
    };
    steps.truncate(steps.len() - usize::from(last.is_some()));
    let mut rule = TokenRule::new(expression.pattern, last.unwrap_or(Effect::Skip), Some(place));
    if steps == [Code::Complain]
        && matches!(last, Some(Effect::Skip | Effect::Emit(TerminalId::END | TerminalId::UNKNOWN)))
    {
        (rule.effect, steps) = (Effect::Emit(TerminalId::UNKNOWN), Vec::new());
    }
    rule.action = (!steps.is_empty()).then_some(Code::Sequence(steps));
    rule.scope = scope.unwrap_or_default();
    rule.at_line_start = expression.at_line_start;
    rule.trailing = expression.trailing.map(|pattern| Trailing { pattern, or_end: false });

    let mut doubt = action.doubt.clone();
    match doubt.as_mut().map(|doubt| &mut doubt.cause) {
        // The next best rule gets all the text, as if this one were not there.
        Some(DoubtCause::Reject) if rule.effect == Effect::Emit(TerminalId::UNKNOWN) => {
            rule.scope = Scope::Only(Vec::new());
        }
        // Comments and blanks are given to the parser only in special modes, but a word nearly always is.
        Some(DoubtCause::TokenDependsOnTest)
            if rule.effect == Effect::Skip && is_for_words(&rule) =>
        {
            rule.effect = action.conditional_token.map_or(Effect::Skip, Effect::Emit);
        }
        Some(cause @ DoubtCause::CallsInput) => {
            let opener = rule.pattern.fixed_text();
            let find = |all: &[(&str, &'static str)]| {
                Some(built_in_pattern(all.iter().find(|it| opener.as_deref() == Some(it.0))?.1))
            };
            let token = last.filter(|it| matches!(it, &Effect::Emit(it) if is_ordinary(it)));
            let token =
                token.or(action.conditional_token.filter(|&it| is_ordinary(it)).map(Effect::Emit));
            if let Some(pattern) = find(&COMMENTS).filter(|_| rule.effect == Effect::Skip) {
                (rule.pattern, rule.action, *cause) = (pattern, None, DoubtCause::ReadsComment);
            } else if let Some((pattern, effect)) = find(&STRINGS).zip(token) {
                (rule.pattern, rule.effect) = (pattern, effect);
                (rule.action, *cause) = (None, DoubtCause::ReadsString);
            }
        }
        _ => {}
    }
    FileRule { token: rule, doubt }
}
