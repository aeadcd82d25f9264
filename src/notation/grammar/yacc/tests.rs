//! Tests of the Yacc reader. The expected orders, numbers and names of mid-rule actions are those
//! of Bison 3.8.2's report.

use proptest::prelude::*;

use super::*;
use crate::grammar::{Associativity, Rule, TerminalId};
use crate::notation::parsed::TerminalForm;
use crate::testing::seeded;

fn try_parse(text: &str) -> Result<(ParsedGrammar, ReaderMessages), Diagnostic> {
    let mut messages = ReaderMessages::default();
    Ok((read(&Source::new("g.y", text), None, &mut messages)?, messages))
}

fn parse(text: &str) -> ParsedGrammar {
    assert!(recognises(text), "{text}");
    try_parse(text).unwrap_or_else(|error| panic!("{}", error.render(false))).0
}

/// The rules after rule 0, in the order of their numbers.
fn rules(text: &str) -> String {
    let grammar = parse(text).grammar;
    let shown = |rule: &Rule| {
        let rhs: String = rule.rhs.iter().map(|&it| format!(" {}", grammar.name(it))).collect();
        format!("{}:{rhs}", grammar.nonterminals[rule.lhs].name)
    };
    grammar.rules[1..].iter().map(shown).collect::<Vec<_>>().join("; ")
}

/// The terminals that input can hold, in the order of their numbers.
fn terminals(text: &str) -> String {
    let grammar = parse(text).grammar;
    grammar.input_terminals().map(|it| grammar.terminal_name(it)).collect::<Vec<_>>().join(" ")
}

/// Each setting as `name=value`.
fn settings(text: &str) -> Vec<String> {
    parse(text).directives.iter().map(|(name, value)| format!("{name}={}", value.text())).collect()
}

#[test]
fn declarations_that_shape_code_are_skipped() {
    let text = r#"%{ char *s = "%}"; /* %} */ %}
        %require "3.2" %language "c++" %skeleton "lalr1.cc" %header %defines "p.h"
        %name-prefix="x" %name_prefix "x" %file-prefix = "f" %output "o.c" %pure_parser %debug
        %locations %no-lines %token_table %verbose %yacc %error-verbose %fixed-output-files
        %define api.pure %define parse.error detailed %define api.value.type {struct { int i; }}
        %code { } %code requires { } %union { int i; } %union value { int i; };;
        %param {int a} {int b} %lex-param {int c} %parse-param {int d} %initial-action { }
        %token <std::map<int, decltype(p->q)>> A 300 <i> B 0x200, C
        %term D
        #line 7 "other.y"
        %type <i> s %nterm <i> t
        %printer { } <*> <> <i> A s %destructor { } <i>
        %%
        s[result]: A[a] B [ b ] t %dprec 1 %merge <pick> { } ;
        t /* here */ : C D
        %%
        int main() { return '}'; } %%"#;
    assert_eq!(rules(text), "s: A B t; t: C D");
}

#[test]
fn semicolons_may_be_missing_or_doubled_and_declarations_stand_among_rules() {
    let text = "%%\ns: a b\na: X;; | ; %token X; %left '+'; b: %empty | b '+' %start s;";
    assert_eq!(rules(text), "s: a b; a: X; a:; b:; b: b +");
}

#[test]
fn braces_in_literals_and_comments_do_not_count() {
    for code in [
        r#"f("}", '}', "\"}", '\'', "\\");"#,
        "/* } ' */ // } \"\n",
        "// \\\n } still the comment\n",
        "s = \"a\\\n}\";",
        r#"R"(} " )"; u8R"x()" })x"; BAR"(";"#,
        "1'000 + 0xFF'FF; u8'}'; L'{';",
        "if (x) <% y(); } a <<%b; { %>",
        "s = \"\"\"\n } \" \n\"\"\"; t = \"\";",
        "é(“x”);",
        "0b1'0 + 1'000.5; switch (c) { case 1:'}'; }",
        r#"LR"(})"; uR"(})"; UR"-(")-"; R""(})""; FOOR"x";"#,
        "/\\\n* } *\\\n/ /\\\n/ }\n",
        "// \\ \n }\n",
        "s = \"\\\\\n\"}\";",
    ] {
        assert_eq!(rules(&format!("%%\ns: 'a' {{ {code} }} | 'b';")), "s: a; s: b", "{code}");
    }
}

#[test]
fn a_backslash_does_not_continue_a_comment_between_rules() {
    assert_eq!(rules("%%\ns: 'a' // \\\n | 'b';"), "s: a; s: b");
}

#[test]
fn midrule_actions_become_rules_before_their_own() {
    assert_eq!(rules("%%\ns: {} 'a' {} {} | 'b' {};"), "$@1:; $@2:; s: $@1 a $@2; s: b");
    assert_eq!(rules("%%\ns: %?{ ok } 'a' | 'b' %? { ok };"), "$@1:; s: $@1 a; s: b");
    for (alternative, name) in [
        ("{ $$ = 1; } 'a'", "@1"),
        ("<int>{ $<int>$ = 1; } 'a'", "@1"),
        ("<int>{ } 'a'", "$@1"),
        ("{ } 'a' { f($1); }", "@1"),
        ("{ } 'a' { f($<i>1); }", "@1"),
        ("{ }[m] 'a' { f($m.x); }", "@1"),
        ("{ }[m.n] 'a' { f($[m.n]); }", "@1"),
        ("{ \"$$\"; } 'a' { $$ = $2; @1; /* $1 */ }", "$@1"),
    ] {
        let expected = format!("{name}:; s: {name} a");
        assert_eq!(rules(&format!("%%\ns: {alternative};")), expected, "{alternative}");
    }
}

#[test]
fn an_alias_stands_for_its_token() {
    let text = r#"%token NUM "number" PLUS 300 _("+") '-' "minus"
        %%
        s: "number" "+" NUM "minus" "if" | s "late"; %token LATE "late";"#;
    assert_eq!(rules(text), "s: NUM PLUS NUM - if; s: s LATE");
    let parsed = parse(text);
    let written = |name| parsed.written_terminal(parsed.grammar.terminal_named(name).unwrap());
    assert_eq!(written("PLUS").aliases, ["+"]);
    assert_eq!(written("PLUS").form, TerminalForm::Named);
    assert_eq!(written("-").form, TerminalForm::Literal("-".into()));
    assert_eq!(written("if").form, TerminalForm::Literal("if".into()));
}

#[test]
fn token_zero_is_the_end() {
    let text = "%token EOF 0 \"end of file\" A\n%%\ns: A EOF | A A \"end of file\" | YYerror;";
    assert_eq!(rules(text), "s: A $; s: A A $; s: error");
    assert_eq!(terminals(text), "A");
    assert_eq!(parse(text).written_terminal(TerminalId::END).aliases, ["EOF", "end of file"]);
    assert_eq!(rules("%%\ns: 'a' YYEOF;"), "s: a $");
}

#[test]
fn literals_keep_their_quotes_only_if_blank_or_ambiguous() {
    let text = r#"%%
        s: '\n' '\12' '\x0A' ' ' '$' 's' '+' "+" '\'' '\\' '\033' "a\tb" "\303\251" "";"#;
    assert_eq!(terminals(text), r#"\n ' ' '$' 's' + "+" ' \ \x1B a\tb é """#);
}

#[test]
fn symbols_are_ordered_by_their_declarations() {
    assert_eq!(terminals("%type <x> B\n%token A B\n%%\ns: A B;"), "A B");
    assert_eq!(terminals("%left X Q\n%token A X \"x\" Z\n%%\ns: A;"), "Q A X Z");
    assert_eq!(terminals("%left \"x\" Q\n%token A X \"x\" Z\n%%\ns: A;"), "X Q A Z");
    let grammar = parse("%nterm d\n%type <x> c\n%%\ns: c d e; e: {} {}; c: ; d: ;").grammar;
    let names: Vec<&str> = grammar.nonterminals.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["$accept", "s", "e", "$@1", "c", "d"]);
}

#[test]
fn useless_rules_come_last() {
    let text = "%nterm none\n%%\ns: none | 'a' t; lost: 'b'; t: 'c';";
    assert_eq!(rules(text), "s: a t; t: c; s: none; lost: b");
}

#[test]
fn a_rule_has_the_precedence_of_its_last_token_or_of_prec() {
    let levels = |declarations: &str| {
        let text = format!(
            "{declarations} %left \"+\" %binary '<' %precedence NEG %token PLUS \"+\"\n%%\n\
             e: e PLUS e | e '<' e | '-' e %prec NEG | e PLUS 'x' e | 'n';"
        );
        let level = |rule: &Rule| rule.precedence.map(|it| (it.level, it.associativity));
        parse(&text).grammar.rules[1..5].iter().map(level).collect::<Vec<_>>()
    };
    let left = Some((1, Associativity::Left));
    let nonassoc = Some((2, Associativity::Nonassoc));
    let negation = Some((3, Associativity::Unspecified));
    assert_eq!(levels(""), [left, nonassoc, negation, None]);
    assert_eq!(levels("%no-default-prec"), [None, None, negation, None]);
}

#[test]
fn directives_become_settings_and_patterns() {
    let text = "%define lr.type canonical-lr %expect 0x10 %expect_rr 2\n\
                %define api.token.prefix { TOK_ }\n%keys ; END // why\n%%\ns: 'a' %expect 1;";
    assert_eq!(settings(text), ["method=lr", "expect=16", "keys=; END"]);
    assert_eq!(parse(text).token_prefix, "TOK_");
    assert_eq!(settings("%define lr.type \"ielr\"\n%%\ns: ;"), ["method=ielr"]);
    let text = "%token NUM /[0-9]+/\n%token ID /* a name */\n%skip / +/\n%%\ns: NUM ID;";
    assert_eq!((parse(text).patterns.len(), terminals(text).as_str()), (2, "NUM ID"));
}

#[test]
fn the_start_symbol_comes_from_the_flag_or_the_first_declaration() {
    let source = Source::new("g.y", "%start b a\n%%\na: 'x'; b: a;");
    let start = |flag: Option<&str>| {
        let flag = flag.map(|name| Source::new("", name).whole());
        let mut messages = ReaderMessages::default();
        let grammar = read(&source, flag.as_ref(), &mut messages).unwrap().grammar;
        let has_warning = messages.warnings.iter().any(|it| it.brief().contains("--start a"));
        (grammar.name(grammar.start()).to_owned(), has_warning)
    };
    assert_eq!([start(None), start(Some("a"))], [("b".into(), true), ("a".into(), false)]);
}

#[test]
fn what_bison_refuses_or_ignores_gets_a_warning() {
    for (text, expected) in [
        ("%expect-rr 1 %% s: ;", "`%expect-rr` applies only to GLR parsers"),
        ("%define api.prefx {a} %% s: ;", "Bison has no variable `api.prefx`"),
        ("%define parse.error loud %% s: ;", "`parse.error` cannot be `loud`"),
        ("%glr-parser %define parse.lac full %% s: ;", "a GLR parser has no `parse.lac`"),
        ("%define api.token.raw %% s: 'a';", "with `api.token.raw`, no token can be a character"),
        ("%token <a> T %type <b> T %% s: T;", "`T` already has a type"),
        ("%% s: 'a' { f($2); } 'b';", "this action has only 1 value before it"),
        ("%glr-parser %expect-rr 1 %% s: 'a' { f(\"$2\", $1); };", ""),
    ] {
        let warnings = try_parse(text).unwrap().1.warnings;
        assert_eq!(warnings.iter().map(|it| &*it.message).collect::<String>(), expected);
    }
}

#[test]
fn a_glr_grammar_keeps_what_chooses_between_trees() {
    let text = "%glr-parser\n%%\ns: 'a' %dprec 2 %merge <pick> | %?{ p } 'a';";
    let (parsed, _) = try_parse(text).unwrap();
    assert!(matches!(parsed.directives[..], [("glr", _)]));
    let [_, first, _, second] = &parsed.grammar.rules[..] else { panic!("four rules") };
    assert_eq!((first.glr.dprec, first.glr.merge.as_deref()), (2, Some("pick")));
    assert!(second.glr.has_predicate && !first.glr.has_predicate);
}

#[test]
fn curly_quotes_are_replaced_only_if_the_file_is_otherwise_refused() {
    assert_eq!(rules("%token\u{A0}A “a”\n%%\ne\u{301}: “a” ‘+’;"), "é: A +");
    assert_eq!(terminals("%%\ns: \"“\" { f(\"”\"); };"), "“");
}

#[test]
fn faults_are_located_and_have_a_hint() {
    for (text, expected) in [
        ("@PURE@\n%%\ns: ;", "1:1: `@PURE@` is a blank in a template"),
        ("%token A /* x\n%%\ns: A;", "1:10: this comment is never closed"),
        ("%%\ns: ;\n%%\n/* x", "4:1: this comment is never closed"),
        ("%{ int x;\n%%\ns: ;", "1:1: this prologue is never closed"),
        ("%%\ns: { { } ;", "2:4: this code is never closed"),
        ("%%\ns: { \"x } ;\n", "2:6: this string is never closed"),
        ("%%\ns: { R\"x( } ;", "2:6: this raw string is never closed"),
        ("%token <a A\n%%\ns: ;", "1:8: this type is never closed"),
        (
            "%%\ns: exrp; expr: ;",
            "2:4: `exrp` is not a token and has no rules; did you mean `expr`",
        ),
        ("%token A\n%%\ns: A; A: ;", "3:7: `A` is a token, so it cannot have rules"),
        ("%%\ns: ; error: ;", "2:6: `error` is Yacc's own token"),
        ("%%\ns: 'a' %prec s;", "2:14: `s` is a nonterminal"),
        ("%%\ns: 'a' %prec 'a' %prec 'a';", "2:18: a second `%prec`"),
        ("%%\ns: %empty 'a';", "2:4: `%empty` in an alternative that is not empty"),
        ("%left A\n%right A\n%%\ns: A;", "2:8: `A` already has a precedence"),
        ("%token A 65\n%%\ns: 'A';", "3:4: `'A'` has the same number as `A`"),
        ("%token A 99999999999\n%%\ns: ;", "1:10: this is neither a name nor a number"),
        ("%tokn A\n%%\ns: ;", "1:1: unknown directive `%tokn`; did you mean `%token`"),
        ("%token\n%%\ns: ;", "2:1: expected a symbol"),
        ("%define lr.typ ielr\n%%\ns: ;", "1:9: Bison has no variable `lr.typ`"),
        ("%define parse.lac yes\n%%\ns: ;", "1:19: `parse.lac` cannot be `yes`"),
        (
            "%define lr.type ielr %define lr.type lalr\n%%\ns: ;",
            "1:30: `lr.type` is already defined as `ielr`",
        ),
        ("%start s z\n%%\ns: ;", "1:10: the start symbol `z` has no rules"),
        ("%token END 0\n%%\ns: YYEOF;", "3:4: `YYEOF` is not a token and has no rules"),
        ("%%\ns: %dprec 0;", "2:4: `%dprec` cannot be 0"),
        ("%%\ns: %dprec 1 %dprec 2;", "2:13: a second `%dprec`"),
        ("%define lr.type slr\n%%\ns: ;", "1:17: `lr.type` cannot be `slr`"),
        ("%token A\n%start A\n%%\ns: A;", "2:8: the start symbol `A` has no rules"),
        ("%union { }\ns: ;", "2:1: expected a declaration or `%%`, found a rule for `s`"),
        ("%%\n%%\n", "2:1: the grammar has no rules"),
        ("%%\ns 'a';", "2:1: expected a rule"),
        ("%%\ns: 'ab';", "2:4: single quotes hold exactly one character"),
        ("%%\ns: '\\0';", "2:5: this escape stands for no character"),
        ("%%\ns: 'a'*;", "2:7: unexpected character `*`"),
        ("%%\ns: ['a'];", "2:4: expected one name between `[` and `]`"),
        ("%%\ns: s;", "2:1: the start symbol `s` derives no sentence"),
    ] {
        assert!(recognises(text), "{text}");
        let Err(error) = try_parse(text) else { panic!("{text} was read") };
        assert!(error.located().starts_with(&format!("g.y:{expected}")), "{}", error.located());
        assert_ne!(error.brief(), error.message, "{text}");
    }
}

#[test]
fn other_notations_are_not_taken_for_yacc() {
    for text in [
        "%token id\n%left +\nE -> E + E | id",
        "%left %%\nE -> E %% E | n",
        "%% expressions\nE -> n",
        "%token n\n%%\nE -> n",
        "%%\n<E> ::= n",
        "%%%%%%\nE -> n",
        "E : E '+' n | n ;",
    ] {
        assert!(!recognises(text), "{text}");
    }
}

/// The fragments from which random files are made.
const FRAGMENTS: [&str; 44] = [
    "%%", "%token", "%left", "%nterm", "%type", "%start", "%define", "%prec", "%empty", "%skip",
    "%{", "%}", "%?", "{", "}", "{$$}", "{$<", "<", ">", "[", "]", "s:", "s", "A", "é", "error",
    "YYEOF", "0", "'a'", "\"a\"", "_(", "'", "\"", "\\", "R\"(", "/*", "*/", "/a/", ";", "|", "\n",
    " ", " ", " ",
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_is_read_or_refused_at_a_place(
        before in proptest::collection::vec(proptest::sample::select(&FRAGMENTS[..]), 0..6),
        after in proptest::collection::vec(proptest::sample::select(&FRAGMENTS[..]), 0..6),
        space in " ?",
    ) {
        let text = format!("{}\n%%\ns: {}", before.join(&space), after.join(&space));
        recognises(&text);
        if let Err(error) = try_parse(&text) {
            prop_assert!(error.render(false).contains("g.y:"), "{}", error.message);
        }
    }
}
