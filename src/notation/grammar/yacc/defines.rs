//! `%define`. Only the variables that change the parse or the names of tokens have an effect.
//!
//! A fault that may concern one of those is an error, since the parser would silently be another
//! than the author meant. Any other fault that Bison refuses gets a warning.

use super::YaccReader;
use super::scanner::{Lexeme, LexemeKind};
use crate::grammar::DefaultReductions;
use crate::text::display::series;
use crate::text::{Diagnostic, Place, Span, closest_spelling};

const BOOLEAN: &[&str] = &["true", "false", ""];

/// The variables that change the parse, each with its values.
const PARSING_VARIABLES: [(&str, &[&str]); 4] = [
    ("lr.default-reduction", &["most", "consistent", "accepting"]),
    ("lr.keep-unreachable-state", BOOLEAN),
    ("lr.type", &["lalr", "ielr", "canonical-lr"]),
    ("parse.lac", &["none", "full"]),
];

/// The other variables that have a fixed set of values.
const CHOICE_VARIABLES: [(&str, &[&str]); 7] = [
    ("api.pure", &["true", "false", "full", ""]),
    ("api.push-pull", &["pull", "push", "both"]),
    ("api.token.constructor", BOOLEAN),
    ("api.token.raw", BOOLEAN),
    ("parse.assert", BOOLEAN),
    ("parse.error", &["simple", "verbose", "detailed", "custom"]),
    ("parse.trace", BOOLEAN),
];

/// The remaining variables of Bison's skeletons, with their old names.
const FREE_VARIABLES: &str = "abstract annotations api.filename.type api.header.include \
    api.location.file api.location.include api.location.type api.namespace api.package \
    api.parser.abstract api.parser.annotations api.parser.class api.parser.extends \
    api.parser.final api.parser.implements api.parser.public api.parser.strictfp api.position.type \
    api.prefix api.symbol.prefix api.token.prefix api.value.automove api.value.type \
    api.value.union.name define_location_comparison extends filename_type final implements \
    init_throws lex_symbol lex_throws location_type locations namespace package \
    parse.lac.es-capacity-initial parse.lac.memory-trace parser_class_name position_type posix \
    public strictfp stype throws tool.xsltproc variant";

/// Each old name that has an effect or fixed values, with the present one.
const OLD_NAMES: [(&str, &str); 5] = [
    ("api.push_pull", "api.push-pull"),
    ("api.tokens.prefix", "api.token.prefix"),
    ("lr.default-reductions", "lr.default-reduction"),
    ("lr.keep-unreachable-states", "lr.keep-unreachable-state"),
    ("lr.keep_unreachable_states", "lr.keep-unreachable-state"),
];

/// The values that Bison takes but does not advertise, each after its variable.
const OLD_VALUES: [(&str, &str); 2] = [("lr.default-reduction", "all"), ("lr.type", "lr(0)")];

fn values_of(name: &str) -> Option<&'static [&'static str]> {
    let mut variables = PARSING_VARIABLES.iter().chain(&CHOICE_VARIABLES);
    variables.find(|&&(known, _)| known == name).map(|&(_, values)| values)
}

fn changes_parse(name: &str) -> bool {
    PARSING_VARIABLES.iter().any(|&(known, _)| known == name)
}

fn known_variables() -> impl Iterator<Item = &'static str> {
    let with_values = PARSING_VARIABLES.iter().chain(&CHOICE_VARIABLES);
    with_values.map(|&(name, _)| name).chain(FREE_VARIABLES.split(' '))
}

impl YaccReader<'_> {
    /// Reads the rest of `%define variable value`.
    pub(super) fn read_define(&mut self, directive: Lexeme) -> Result<(), Diagnostic> {
        let variable = self.expect_argument(directive, LexemeKind::Name)?;
        let value = self.read_define_value(variable)?;
        let written = self.scanner.text(variable);
        let renamed = OLD_NAMES.iter().find(|&&(old, _)| old == written).map(|&(_, new)| new);
        let Some(name) = renamed.or_else(|| known_variables().find(|&it| it == written)) else {
            return self.unknown_variable(variable);
        };
        self.check_value(name, &value)?;
        if let Some(earlier) = self.defines.insert(name, value.clone())
            && earlier.text() != value.text()
        {
            let message = format!("`{name}` is already defined as `{}`", earlier.text());
            self.refuse(changes_parse(name), message, variable.span, "keep one of the two")?;
        }

        match (name, value.text()) {
            ("lr.type", "canonical-lr") => self.add_setting("method", "lr"),
            ("lr.type", "lr(0)") => self.add_setting("method", "lr0"),
            ("lr.type", method) => self.add_setting("method", method),
            _ => {}
        }
        Ok(())
    }

    /// Reads the value after `variable`, without any quotes or braces. A missing value is empty.
    fn read_define_value(&mut self, variable: Lexeme) -> Result<Place, Diagnostic> {
        let source = self.scanner.source;
        Ok(match self.scanner.peek()?.kind {
            LexemeKind::Name | LexemeKind::Number(_) => source.place(self.scanner.next()?.span),
            LexemeKind::String | LexemeKind::Code => {
                let enclosed = source.place(self.scanner.next()?.span);
                enclosed.part(1..enclosed.text().len() - 1).trim()
            }
            _ => source.place(Span::empty(variable.span.end)),
        })
    }

    fn unknown_variable(&mut self, variable: Lexeme) -> Result<(), Diagnostic> {
        let name = self.scanner.text(variable);
        let near = closest_spelling(name, known_variables());
        let hint = match near {
            Some(near) => format!("did you mean `{near}`?"),
            None => "remove it, unless a skeleton of your own uses it".to_owned(),
        };
        let message = format!("Bison has no variable `{name}`");
        self.refuse(near.is_some_and(changes_parse), message, variable.span, &hint)
    }

    fn check_value(&mut self, name: &str, value: &Place) -> Result<(), Diagnostic> {
        let Some(values) = values_of(name) else { return Ok(()) };
        if values.contains(&value.text()) || OLD_VALUES.contains(&(name, value.text())) {
            return Ok(());
        }
        let written = values.iter().filter(|it| !it.is_empty());
        let choices: Vec<String> = written.map(|it| format!("`{it}`")).collect();
        let message = format!("`{name}` cannot be `{}`", value.text());
        let hint = format!("use {}", series(&choices, "or"));
        self.refuse(changes_parse(name), message, value.span, &hint)
    }

    /// The value of the variable `name`, if the file defines it.
    pub(super) fn defined(&self, name: &str) -> Option<&str> {
        self.defines.get(name).map(Place::text)
    }

    /// Whether the Boolean variable `name` is true.
    pub(super) fn is_defined_true(&self, name: &str) -> bool {
        self.defined(name).is_some_and(|value| value != "false")
    }

    pub(super) fn default_reductions(&self) -> Option<DefaultReductions> {
        self.defined("lr.default-reduction").map(|value| match value {
            "consistent" => DefaultReductions::Consistent,
            "accepting" => DefaultReductions::Accepting,
            _ => DefaultReductions::Most,
        })
    }
}
