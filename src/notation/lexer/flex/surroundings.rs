//! Finding the code around a scanner that can steer it or change its tokens: in the rest of the
//! lexer file, in the grammar, or in a file that is not at hand.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::actions::{ActionContext, Translator, steers_scanner};
use super::sections::Sections;
use crate::notation::c::{AstKind, AstNode, Function, Preprocessor, unqualified};
use crate::notation::parsed::ParsedGrammar;
use crate::text::Place;

/// How many calls deep a function may steer the scanner, and still be found.
const MAX_CALL_DEPTH: usize = 4;

/// The C of a grammar.
pub struct GrammarText<'a> {
    parsed: &'a ParsedGrammar,
    /// The grammar's text with `_` for each `$` and `@`, so that `$1` is a name as any other.
    as_plain_c: OnceCell<String>,
}

impl<'a> GrammarText<'a> {
    pub fn new(parsed: &'a ParsedGrammar) -> Self {
        Self { parsed, as_plain_c: OnceCell::new() }
    }

    fn text(&self) -> &str {
        self.parsed.grammar.source.text()
    }

    /// The code of an action, as C that can be parsed.
    pub fn code_at(&self, place: &Place) -> &str {
        &self.as_plain_c.get_or_init(|| self.text().replace(['$', '@'], "_"))[place.span.range()]
    }

    /// The code outside the rules.
    pub fn definitions(&self) -> Vec<&str> {
        self.parsed.code.definitions.iter().map(Place::text).collect()
    }

    pub fn initial_actions(&self) -> Vec<&str> {
        self.parsed.code.initial_actions.iter().map(|place| self.code_at(place)).collect()
    }
}

/// The names and numbers in `text`, with those in its comments and strings.
pub fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The prefix that the build most likely gives a lexer whose file sets none: `calc`, if its `text`
/// has `calctext` and `calcleng` or `calclval`.
pub fn likely_prefix(text: &str) -> &str {
    let with_value: FxHashSet<&str> =
        words(text).filter_map(|it| it.strip_suffix("leng").or(it.strip_suffix("lval"))).collect();
    let mut prefixes = words(text).filter_map(|word| word.strip_suffix("text"));
    prefixes.find(|it| !["", "yy"].contains(it) && with_value.contains(it)).unwrap_or("yy")
}

/// The functions of both files, the lexer's first, and each file's in the order of their names.
fn functions(context: ActionContext<'_>) -> impl Iterator<Item = (&str, &Function)> {
    context.files.into_iter().flat_map(|file| {
        let mut functions: Vec<_> = file.functions.iter().map(|(name, it)| (&**name, it)).collect();
        functions.sort_unstable_by_key(|&(name, _)| name);
        functions
    })
}

fn callee(node: &AstNode) -> Option<&str> {
    if let AstKind::Call(name) = &node.kind { Some(unqualified(name)) } else { None }
}

/// The function that the parser calls for its tokens, if that is not the scanner but calls it.
pub fn wrapper<'a>(context: ActionContext<'a>, grammar: &GrammarText) -> Option<&'a str> {
    // Unless one of the two has been renamed, the parser's `yylex` is the scanner itself.
    let mut definitions = grammar.definitions().into_iter().flat_map(str::lines);
    let is_renamed = context.scanner_name != "yylex"
        || context.prefix != "yy"
        || definitions.any(|line| words(line).take(2).eq(["define", "yylex"]));
    let wraps = |(name, function): &(&str, &Function)| {
        name.ends_with("lex")
            && !context.is_scanner(name)
            && function.body.preorder().filter_map(callee).any(|it| context.is_scanner(it))
    };
    if is_renamed { Some(functions(context).find(wraps)?.0) } else { None }
}

/// Whether the parser seems to get its tokens through another file, because the scanner has a name
/// that the grammar does not know.
pub fn has_hidden_filter(
    context: ActionContext,
    sections: &Sections,
    grammar: &GrammarText,
) -> bool {
    let prefix = sections.options.prefix.unwrap_or("yy");
    let name = match context.scanner_name {
        "yylex" => format!("{prefix}lex"),
        name => name.to_owned(),
    };
    let is_parsers = |prefix: &str| {
        let quoted = [format!("\"{prefix}\""), format!("{{{prefix}}}")];
        prefix == "yy" || quoted.iter().any(|it| grammar.text().contains(it))
    };
    // A grammar that sets no prefix may well get the lexer's from the command line.
    let has_own_prefix =
        grammar.text().contains("name-prefix") || grammar.text().contains("api.prefix");
    let is_only_prefixed = context.scanner_name == "yylex" && !has_own_prefix;
    !is_only_prefixed
        && !name.strip_suffix("lex").is_some_and(is_parsers)
        && !words(grammar.text()).any(|word| word == name)
}

/// The names by which code can steer the scanner: flex's macros, the variables that matter to the
/// code translated so far, and the functions and the grammar's `macros` that use any of those.
pub fn steering_names(
    context: ActionContext,
    translator: &Translator,
    macros: &Preprocessor,
) -> FxHashSet<String> {
    let mut names: FxHashSet<String> = translator.steering_variables().into_iter().collect();
    names.extend(["BEGIN", "yy_push_state", "yy_pop_state"].map(String::from));
    for _ in 0..MAX_CALL_DEPTH {
        let steers = |name: &str| steers_scanner(name) || names.contains(unqualified(name));
        let is_steering = |node: &AstNode| {
            let array = node.children.first().filter(|it| it.kind == AstKind::Index);
            let element = array.and_then(|it| it.children[0].name());
            callee(node).or(node.changed_name()).or(element).is_some_and(steers)
        };
        let steering = functions(context).filter(|(_, it)| it.body.preorder().any(is_steering));
        let mut found: Vec<String> = steering.map(|(name, _)| name.to_owned()).collect();
        found.extend(macros.macros_that_use(steers).map(String::from));
        let known = names.len();
        names.extend(found);
        if names.len() == known {
            break;
        }
    }
    names
}

/// The lexer's functions that only another file can call.
pub fn outside_functions<'a>(context: ActionContext<'a>, translator: &Translator) -> Vec<&'a str> {
    let is_outside = |(name, function): &(&str, &Function)| {
        context.files[0].functions.contains_key(*name)
            && !function.is_private
            && !translator.calls(name)
            && !name.ends_with("wrap")
            && !name.ends_with("error")
    };
    functions(context).filter(is_outside).map(|(name, _)| name).collect()
}
