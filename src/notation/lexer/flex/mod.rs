//! The reader of flex's lexer files.
//!
//! `sections` cuts the file into rules and pieces of C, and has `patterns` parse each rule's
//! regular expression. The C is preprocessed and parsed here, and `actions` translates the part of
//! it that controls the scanner. Then `rules` joins each pattern to its action.

mod actions;
mod patterns;
mod rules;
mod sections;
#[cfg(test)]
mod tests;

use super::doubt::{Doubt, DoubtCause};
use super::file::LexerFile;
use super::names::TerminalNames;
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, ConditionId, Effect, Pattern, Scope, StartCondition, TokenRule};
use crate::notation::c::{self, AstKind, AstNode, Globals, Preprocessor};
use crate::text::{Diagnostic, Place};
use actions::{ActionContext, ParsedAction, TranslatedAction, Translation};
use sections::{FlexRule, Sections};

/// The variables of flex that actions may read.
const FLEX_VARIABLES: [&str; 4] = ["yytext", "yyleng", "YY_START", "YYSTATE"];

pub fn read(file: &Place, names: &TerminalNames) -> Result<LexerFile, Diagnostic> {
    let sections = sections::read(file)?;
    let TranslatedCode { translation, entry_calls_begin } = translate_code(&sections, names);
    let mut lexer = LexerFile { variables: translation.variables, ..LexerFile::default() };
    if entry_calls_begin && let Some(line) = entry_line_to_blame(&sections) {
        lexer.other_doubts.push((DoubtCause::SwitchesAtEntry, file.of(line).trim()));
    }
    add_rules(&mut lexer, sections.rules, &translation.actions);

    lexer.conditions = sections.conditions.list;
    if !sections.no_default_rule {
        lexer.fallback_rule = default_rule(&lexer.conditions);
    }
    let declared = (1..lexer.conditions.len()).map(ConditionId::new);
    lexer.never_entered =
        declared.filter(|id| !translation.named_conditions.contains(id)).collect();
    Ok(lexer)
}

/// What the C code of a flex file does to the scanner.
struct TranslatedCode {
    translation: Translation,
    /// Whether the code before the first rule may change the start condition.
    entry_calls_begin: bool,
}

/// Preprocesses, parses and translates the C code. The parts of the file are preprocessed in the
/// order in which flex writes them out, so that each sees the macros that it would see.
fn translate_code(sections: &Sections, names: &TerminalNames) -> TranslatedCode {
    let is_reserved = |name: &str| {
        FLEX_VARIABLES.contains(&name)
            || actions::doubt_if_unfollowed(name).is_some()
            || names.by_c_name(name).is_some()
    };
    let mut preprocessor = Preprocessor::new(&is_reserved);
    let mut globals = Globals::default();
    globals.add(&preprocessor.expand(&sections.prologue).tokens);

    let entry = preprocessor.expand(&sections.entry_code).tokens;
    globals.add(&entry);
    let is_begin = |node: &AstNode| matches!(&node.kind, AstKind::Call(name) if name == "BEGIN");
    let entry_calls_begin = c::parse(&entry).preorder().any(is_begin);

    let (parsed_actions, preprocessor_doubts) = parse_actions(sections, &mut preprocessor);
    globals.add(&preprocessor.expand(&[sections.epilogue]).tokens);

    let context = ActionContext { names, conditions: &sections.conditions, globals: &globals };
    let mut translation = actions::translate(context, &parsed_actions);
    for (action, cause) in translation.actions.iter_mut().zip(preprocessor_doubts) {
        if action.doubt.is_none() {
            action.doubt = cause.map(Doubt::new);
        }
    }
    TranslatedCode { translation, entry_calls_begin }
}

/// Preprocesses and parses each action. Also returns, for each, any doubt from the preprocessor.
fn parse_actions<'a>(
    sections: &Sections<'a>,
    preprocessor: &mut Preprocessor<'a>,
) -> (Vec<ParsedAction>, Vec<Option<DoubtCause>>) {
    // Flex runs this macro before each action, except those of `<<EOF>>` rules.
    let user_action = if preprocessor.defines("YY_USER_ACTION") { "YY_USER_ACTION;" } else { "" };
    let mut has_pattern = vec![false; sections.actions.len()];
    for rule in sections.rules.iter().filter(|rule| rule.pattern.is_some()) {
        has_pattern[rule.action] = true;
    }

    let mut actions = Vec::new();
    let mut doubts = Vec::new();
    for (&code, has_pattern) in sections.actions.iter().zip(has_pattern) {
        let prefix = if has_pattern { user_action } else { "" };
        let expansion = preprocessor.expand(&[prefix, code]);
        let fall_through = if has_pattern { ActionCode::Skip } else { return_end_of_input() };
        actions.push(ParsedAction { body: c::parse(&expansion.tokens), fall_through });
        doubts.push(if expansion.is_truncated {
            Some(DoubtCause::TooLarge)
        } else if expansion.depends_on_unknown_if {
            Some(DoubtCause::DependsOnMacro)
        } else {
            None
        });
    }
    (actions, doubts)
}

/// The line of the entry code that has `BEGIN`. If a macro hides that, it is the first line.
fn entry_line_to_blame<'a>(sections: &Sections<'a>) -> Option<&'a str> {
    let lines = || sections.entry_code.iter().flat_map(|code| code.lines());
    let with_begin = lines().find(|line| line.contains("BEGIN"));
    with_begin.or_else(|| lines().find(|line| !line.trim().is_empty()))
}

/// Adds the rules that have a pattern to `lexer.rules`, and the others to `lexer.end_actions`.
fn add_rules(lexer: &mut LexerFile, rules: Vec<FlexRule>, actions: &[TranslatedAction]) {
    // The first `<<EOF>>` rule that names no condition serves the conditions that have no other.
    let mut default_end_action = None;
    for FlexRule { scope, pattern, place, action } in rules {
        let action = &actions[action];
        if let Some(pattern) = pattern {
            lexer.rules.push(rules::file_rule(pattern, scope, place, action));
            continue;
        }
        // At the end of the text, going on to another file or giving up is just the end.
        let mut code = ActionCode::Sequence(action.steps.clone());
        match action.doubt.as_ref().map(|doubt| &doubt.cause) {
            None | Some(DoubtCause::SwitchesInput) => {}
            Some(DoubtCause::NoSuchTerminal(_)) => code = return_end_of_input(),
            Some(cause) => lexer.other_doubts.push((cause.clone(), place)),
        }
        if let Some(scope) = scope {
            lexer.end_actions.push((scope, code));
        } else if default_end_action.is_none() {
            default_end_action = Some((Scope::All, code));
        }
    }
    lexer.end_actions.extend(default_end_action);
}

fn return_end_of_input() -> ActionCode {
    ActionCode::Return(ActionCode::token(TerminalId::END).into())
}

/// The stand-in for flex's default rule, which copies unmatched text to the output. Lexers rely on
/// that within a comment, so such text is skipped in the exclusive conditions, and only there.
fn default_rule(conditions: &[StartCondition]) -> Option<TokenRule> {
    let ids = (0..conditions.len()).map(ConditionId::new);
    let exclusive: Vec<ConditionId> = ids.filter(|&id| conditions[id.index()].exclusive).collect();
    if exclusive.is_empty() {
        return None;
    }
    let rule = TokenRule::new(Pattern::any_character(), Effect::Skip, None);
    Some(TokenRule { scope: Scope::Only(exclusive), ..rule })
}
