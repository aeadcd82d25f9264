//! The directives that a Yacc file may hold, Bison's and lrstep's own, and what follows each.

use super::symbols::SymbolClass;
use crate::grammar::Associativity;

/// What follows a directive, and what the reader does with it.
#[derive(Clone, Copy)]
pub enum DirectiveSyntax {
    /// `%debug`.
    Nothing,
    /// `%require "3.2"`, or the old form `%output = "parser.c"`.
    RequiredString,
    /// `%header`, or `%header "parser.h"`.
    OptionalString,
    /// `%param { … } { … }`, with one block of code or more.
    CodeBlocks,
    /// `%code requires { … }`, where the name is optional.
    Code,
    /// `%union name { … }`, where the name is optional.
    Union,
    /// `%initial-action { … }`.
    InitialAction,
    /// `%printer { … } <type> symbol`.
    CodeForSymbols,
    /// `%token <type> NAME 300 "alias"`, or `%nterm <type> name`.
    Declare(SymbolClass),
    /// `%type <type> symbol`.
    Type,
    /// `%left '+' '-'`.
    Precedence(Associativity),
    /// `%start name`.
    Start,
    /// `%expect 2`, which becomes the setting with this name.
    Expect(&'static str),
    /// `%define variable value`.
    Define,
    /// `%default-prec` or `%no-default-prec`.
    DefaultPrecedence(bool),
    /// `%glr-parser`.
    Glr,
    /// A directive of lrstep's own. It takes the rest of its line, as in the other notations.
    Shared,
    /// A directive such as `%prec`, which is allowed only in a rule.
    InRule,
}

/// The directives by name, without their `%`.
pub const DIRECTIVES: &[(&str, DirectiveSyntax)] = &[
    ("avoid-delete", DirectiveSyntax::Shared),
    ("avoid-insert", DirectiveSyntax::Shared),
    ("binary", DirectiveSyntax::Precedence(Associativity::Nonassoc)),
    ("code", DirectiveSyntax::Code),
    ("debug", DirectiveSyntax::Nothing),
    ("default-prec", DirectiveSyntax::DefaultPrecedence(true)),
    ("define", DirectiveSyntax::Define),
    ("defines", DirectiveSyntax::OptionalString),
    ("destructor", DirectiveSyntax::CodeForSymbols),
    ("dprec", DirectiveSyntax::InRule),
    ("empty", DirectiveSyntax::InRule),
    ("error-verbose", DirectiveSyntax::Nothing),
    ("expect", DirectiveSyntax::Expect("expect")),
    ("expect-rr", DirectiveSyntax::Expect("expect-rr")),
    ("file-prefix", DirectiveSyntax::RequiredString),
    ("fixed-output-files", DirectiveSyntax::Nothing),
    ("glr-parser", DirectiveSyntax::Glr),
    ("header", DirectiveSyntax::OptionalString),
    ("initial-action", DirectiveSyntax::InitialAction),
    ("keys", DirectiveSyntax::Shared),
    ("keywords", DirectiveSyntax::Shared),
    ("language", DirectiveSyntax::RequiredString),
    ("left", DirectiveSyntax::Precedence(Associativity::Left)),
    ("lex-param", DirectiveSyntax::CodeBlocks),
    ("locations", DirectiveSyntax::Nothing),
    ("lookahead", DirectiveSyntax::Shared),
    ("merge", DirectiveSyntax::InRule),
    ("method", DirectiveSyntax::Shared),
    ("models", DirectiveSyntax::Shared),
    ("name-prefix", DirectiveSyntax::RequiredString),
    ("no-default-prec", DirectiveSyntax::DefaultPrecedence(false)),
    ("no-lines", DirectiveSyntax::Nothing),
    ("nonassoc", DirectiveSyntax::Precedence(Associativity::Nonassoc)),
    ("nondeterministic-parser", DirectiveSyntax::Glr),
    ("nterm", DirectiveSyntax::Declare(SymbolClass::Nonterminal)),
    ("output", DirectiveSyntax::RequiredString),
    ("param", DirectiveSyntax::CodeBlocks),
    ("parse-param", DirectiveSyntax::CodeBlocks),
    ("prec", DirectiveSyntax::InRule),
    ("precedence", DirectiveSyntax::Precedence(Associativity::Unspecified)),
    ("printer", DirectiveSyntax::CodeForSymbols),
    ("pure-parser", DirectiveSyntax::Nothing),
    ("repair", DirectiveSyntax::Shared),
    ("require", DirectiveSyntax::RequiredString),
    ("right", DirectiveSyntax::Precedence(Associativity::Right)),
    ("scan-models", DirectiveSyntax::Shared),
    ("skeleton", DirectiveSyntax::RequiredString),
    ("skip", DirectiveSyntax::Shared),
    ("start", DirectiveSyntax::Start),
    ("start-condition", DirectiveSyntax::Shared),
    ("term", DirectiveSyntax::Declare(SymbolClass::Terminal)),
    ("token", DirectiveSyntax::Declare(SymbolClass::Terminal)),
    ("token-table", DirectiveSyntax::Nothing),
    ("type", DirectiveSyntax::Type),
    ("union", DirectiveSyntax::Union),
    ("validate", DirectiveSyntax::Shared),
    ("verbose", DirectiveSyntax::Nothing),
    ("yacc", DirectiveSyntax::Nothing),
];
