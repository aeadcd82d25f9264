//! Gathering all the C that can steer a scanner, and having it translated.
//!
//! Besides the actions of the rules, that is:
//!
//! | Code | Becomes |
//! | --- | --- |
//! | `YY_USER_INIT`, `%initial-action`, and `main` up to its call of `yyparse` | The start action |
//! | The code before the first rule, inside any `yylex` that wraps the scanner | The driver |
//! | The grammar's actions that call the lexer's functions or set its variables | Parser actions |
//! | The lexer's functions that neither file calls | Outside actions, any of which may run first |

use super::actions::{
    ActionContext, Role, TranslatedAction, Translation, Translator, steers_scanner,
};
use super::sections::Sections;
use super::surroundings::{self, GrammarText};
use crate::grammar::RuleId;
use crate::lexer::{
    ActionCode, ConditionId, DoubtCause, Effect, Expression, Instruction, PlacedCode,
};
use crate::notation::c::{self, AstKind, AstNode, Globals, Preprocessor};
use crate::notation::lexer::file::LexerFile;
use crate::notation::lexer::keywords::listed_words;
use crate::notation::lexer::names::TerminalNames;
use crate::text::Place;

/// The variables of flex that actions may read.
const FLEX_VARIABLES: [&str; 4] = ["yytext", "yyleng", "YY_START", "YYSTATE"];

/// How often the grammar's actions are searched. One that is found may read more variables.
const PARSER_ROUNDS: usize = 3;

/// The C of a flex file, preprocessed and parsed.
struct ParsedCode {
    globals: Globals,
    user_init: AstNode,
    entry_code: AstNode,
    actions: Vec<(Role, AstNode)>,
    /// The name of the function that flex makes.
    scanner_name: String,
}

/// Where the code that belongs to no rule is among the translated actions.
struct OtherCode {
    start: (usize, Place),
    driver: (usize, Place),
    parser: Vec<(RuleId, usize, Place)>,
    outside: Vec<(usize, Place)>,
}

/// Returns the translation of each action of `sections` and then of the default rule's, and adds
/// the rest of the code to `lexer`.
pub fn translate(
    file: &Place,
    sections: &Sections,
    names: &TerminalNames,
    lexer: &mut LexerFile,
) -> Vec<TranslatedAction> {
    let grammar = GrammarText::new(names.parsed);
    let is_reserved = |name: &str| {
        FLEX_VARIABLES.contains(&name) || steers_scanner(name) || names.by_c_name(name).is_some()
    };
    let mut preprocessor = Preprocessor::new(&is_reserved);
    let code = parse_code(sections, &mut preprocessor);

    let mut grammar_globals = Globals::default();
    let mut grammar_preprocessor = Preprocessor::new(&is_reserved);
    grammar_globals.add(&grammar_preprocessor.expand(&grammar.definitions()).tokens);
    let context = ActionContext {
        names,
        conditions: &sections.conditions,
        files: [&code.globals, &grammar_globals],
        scanner_name: &code.scanner_name,
        prefix: sections.options.prefix.unwrap_or_else(|| surroundings::likely_prefix(file.text())),
        entry_code: &code.entry_code,
    };
    let mut translator = Translator::new(context);
    for (role, body) in &code.actions {
        translator.add(*role, body);
    }

    let wrapper = surroundings::wrapper(context, &grammar);
    let driver_place = match wrapper {
        Some(name) => place_of(name, file, names),
        None => entry_place(file, sections),
    };
    let fetch = AstNode::new(AstKind::Return, [call(wrapper.unwrap_or(&code.scanner_name))]);
    let driver = (translator.add(Role::Driver, &fetch), driver_place);
    let parser = add_parser_actions(&mut translator, context, &grammar, &mut grammar_preprocessor);
    let outside_names = surroundings::outside_functions(context, &translator);
    let mut outside = Vec::new();
    for &name in &outside_names {
        outside.push((translator.add(Role::Outside, &call(name)), place_of(name, file, names)));
    }
    let initial_actions = c::parse(&grammar_preprocessor.expand(&grammar.initial_actions()).tokens);
    let start = start_code(context, &outside_names, initial_actions, code.user_init.clone());
    let start = (translator.add(Role::Outside, &start), place_of("YY_USER_INIT", file, names));

    let translation = translator.finish();
    add_other_code(lexer, &translation, OtherCode { start, driver, parser, outside });
    for condition in (1..sections.conditions.list.len()).map(ConditionId::new) {
        match translation.named_conditions.get(&condition) {
            Some(true) => {}
            Some(false) => lexer.entered_from_outside.push(condition),
            None => lexer.never_entered.push(condition),
        }
    }
    if wrapper.is_none() && surroundings::has_hidden_filter(context, sections, &grammar) {
        let place = ["YY_DECL", "prefix"].into_iter().find_map(|word| find_word(word, file));
        lexer.hidden_filter = Some(place.unwrap_or_else(|| file.part(0..0)));
    }
    lexer.is_whole_program = context.function("main").is_some() && lexer.hidden_filter.is_none();
    let outside_rules =
        [&sections.prologue[..], &[sections.epilogue], &grammar.definitions()].concat();
    lexer.listed_words = listed_words(&outside_rules, names);

    let Translation { mut actions, globals, literals, driver_variables, .. } = translation;
    lexer.actions.globals = globals;
    lexer.actions.literals = literals;
    lexer.actions.driver_variables = driver_variables;
    actions.truncate(code.actions.len());
    actions
}

/// Preprocesses and parses the C code. The parts of the file are preprocessed in the order in which
/// flex writes them out, so that each sees the macros that it would see.
fn parse_code<'a>(sections: &Sections<'a>, preprocessor: &mut Preprocessor<'a>) -> ParsedCode {
    let mut globals = Globals::default();
    globals.add(&preprocessor.expand(&sections.prologue).tokens);
    if !preprocessor.defines("YY_BREAK") {
        preprocessor.expand(&["#define YY_BREAK break;"]);
    }
    let declaration = preprocessor.expand(&["YY_DECL"]).tokens;
    let declared_name = declaration.windows(2).find(|pair| pair[1].is("(")).map(|it| &it[0].text);
    let scanner_name = declared_name.map_or_else(|| "yylex".to_owned(), |name| name.to_string());
    let user_init = c::parse(&preprocessor.expand(&["YY_USER_INIT"]).tokens);
    let entry_code = parse_with_both_branches(&sections.entry_code, preprocessor);

    let mut roles = vec![Role::End; sections.actions.len()];
    for rule in sections.rules.iter().filter(|rule| rule.pattern.is_some()) {
        roles[rule.action] = Role::Rule;
    }
    // The last action is that of flex's default rule, apart from its `ECHO`.
    roles.push(Role::Rule);
    let codes = sections.actions.iter().copied().chain([""]);
    let mut actions = Vec::new();
    let mut among_rules = sections.code_among_rules.iter().peekable();
    for (index, (code, role)) in codes.zip(roles).enumerate() {
        while let Some(&(_, macros)) = among_rules.next_if(|(before, _)| *before <= index) {
            preprocessor.expand(&[macros]);
        }
        // Flex runs `YY_USER_ACTION` before each action, except those of `<<EOF>>` rules, and
        // `YY_BREAK` after each.
        let has_user_action = role == Role::Rule && preprocessor.defines("YY_USER_ACTION");
        let prefix = if has_user_action { "YY_USER_ACTION;" } else { "" };
        actions.push((role, parse_with_both_branches(&[prefix, code, ";YY_BREAK"], preprocessor)));
    }
    globals.add(&preprocessor.expand(&[sections.epilogue]).tokens);
    ParsedCode { globals, user_init, entry_code, actions, scanner_name }
}

/// Parses `fragments`. If what they do depends on an `#if` that the file does not settle, the
/// result is a test on a guess, with one version of the code in each branch.
fn parse_with_both_branches<'a>(
    fragments: &[&'a str],
    preprocessor: &mut Preprocessor<'a>,
) -> AstNode {
    let expansion = preprocessor.expand(fragments);
    let likely = c::parse(&expansion.tokens);
    if expansion.is_truncated {
        // A jump to a label that is not there makes the action doubtful.
        return AstNode::new(AstKind::Block, [AstNode::leaf(AstKind::Goto(String::new())), likely]);
    }
    if !expansion.depends_on_unknown_if {
        return likely;
    }
    either(c::parse(&preprocessor.expand_otherwise(fragments).tokens), likely)
}

/// The code that most likely runs `likely`, and may run `unlikely` instead.
fn either(unlikely: AstNode, likely: AstNode) -> AstNode {
    AstNode::new(AstKind::If, [AstNode::leaf(AstKind::Opaque), unlikely, likely])
}

fn call(function: &str) -> AstNode {
    AstNode::leaf(AstKind::Call(function.to_owned()))
}

/// Translates the grammar's actions that may steer the scanner.
fn add_parser_actions<'a>(
    translator: &mut Translator,
    context: ActionContext,
    grammar: &'a GrammarText,
    preprocessor: &mut Preprocessor<'a>,
) -> Vec<(RuleId, usize, Place)> {
    let parsed = context.names.parsed;
    let mut added: Vec<(RuleId, usize, Place)> = Vec::new();
    let mut is_added = vec![false; parsed.grammar.rules.len()];
    for _ in 0..PARSER_ROUNDS {
        let steering = surroundings::steering_names(context, translator, preprocessor);
        let earlier = added.len();
        for rule in parsed.grammar.rule_ids() {
            let Some(place) = parsed.action(rule) else { continue };
            if !is_added[rule] && surroundings::words(place.text()).any(|it| steering.contains(it))
            {
                is_added[rule] = true;
                let body = c::parse(&preprocessor.expand(&[grammar.code_at(&place)]).tokens);
                added.push((rule, translator.add(Role::Parser, &body), place));
            }
        }
        if added.len() == earlier {
            break;
        }
    }
    added.sort_by_key(|&(rule, ..)| rule);
    added
}

/// The code that runs before the first match. `main` is known to, and another file may have called
/// any one of the `outside` functions.
fn start_code(
    context: ActionContext,
    outside: &[&str],
    initial_actions: AstNode,
    user_init: AstNode,
) -> AstNode {
    // No more functions are tried than can be nested.
    const MAX_FUNCTIONS: usize = 64;
    let mut first = AstNode::leaf(AstKind::Block);
    if context.function("main").is_some() {
        first = call("main");
    } else {
        for &function in outside.iter().take(MAX_FUNCTIONS) {
            first = either(call(function), first);
        }
    }
    AstNode::new(AstKind::Block, [first, initial_actions, user_init])
}

/// Adds the code that belongs to no rule to `lexer`, unless nothing is left of it.
fn add_other_code(lexer: &mut LexerFile, translation: &Translation, other: OtherCode) {
    let placed = |index: usize, place: Place| {
        let code = translation.actions[index].code.clone();
        (code.plain_effect() != Some(Effect::Skip)).then_some(PlacedCode { code, place })
    };
    let env = &mut lexer.actions;
    for (rule, index, place) in other.parser {
        env.parser_actions.extend(placed(index, place).map(|code| (rule, code)));
    }
    env.outside_actions
        .extend(other.outside.into_iter().filter_map(|(at, place)| placed(at, place)));
    let (index, place) = other.start;
    let steers_most = env.outside_actions.iter().max_by_key(|it| it.code.switches_condition());
    env.start_action = placed(index, steers_most.map_or(place, |it| it.place.clone()));

    let (index, place) = other.driver;
    let TranslatedAction { code, doubt } = &translation.actions[index];
    if !only_fetches(code, translation) {
        env.driver = placed(index, place.clone());
        lexer.other_doubts.extend(doubt.clone().map(|cause: DoubtCause| (cause, place)));
    }
}

/// Whether `driver` does nothing but fetch a token and return it.
fn only_fetches(driver: &ActionCode, translation: &Translation) -> bool {
    driver.instructions().all(|instruction| match instruction {
        Instruction::Fetch(_) | Instruction::Return(Expression::Variable(_)) => true,
        Instruction::Set(variable, _) => translation.driver_variables.contains(variable),
        _ => false,
    })
}

/// The first line of the entry code that can steer the scanner, or else its first line.
fn entry_place(file: &Place, sections: &Sections) -> Place {
    let lines = || sections.entry_code.iter().flat_map(|code| code.lines());
    let steering = lines().find(|line| line.contains("BEGIN") || line.contains("return"));
    let line = steering.or_else(|| lines().find(|line| !line.trim().is_empty()));
    line.map_or(file.part(0..0), |line| file.of(line).trim())
}

/// Where the lexer or else the grammar has the function or the macro `name`.
fn place_of(name: &str, file: &Place, names: &TerminalNames) -> Place {
    let grammar = names.parsed.grammar.source.whole();
    find_word(name, file).or_else(|| find_word(name, &grammar)).unwrap_or_else(|| file.part(0..0))
}

/// The last place at which `file` has `word`. A definition comes after any declaration.
fn find_word(word: &str, file: &Place) -> Option<Place> {
    surroundings::words(file.text()).rfind(|it| *it == word).map(|found| file.of(found))
}
