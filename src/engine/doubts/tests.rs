//! Tests of the verdicts on inputs with doubts.

use std::sync::Arc;

use proptest::prelude::*;

use super::UncertaintyCause;
use crate::engine::{Input, Machine, Parser};
use crate::grammar::TerminalId;
use crate::lexer::{Doubt, Effect, ScriptEntry};
use crate::testing::oracle::accepts;
use crate::testing::{document_with_lexer, parser_of, random_grammar, seeded};
use crate::text::Source;

const DECLARATIONS: &str = "%token TYPEDEF INT NAME TYPE_NAME\n%%\n\
    unit: decl | unit decl;\ndecl: TYPEDEF type NAME ';' | type NAME ';';\ntype: INT | TYPE_NAME;";

const NAMES: &str = "%%\ntypedef return TYPEDEF;\nint return INT;\n; return ';';\n\
    \"#include\" yypush_buffer_state(open_next());\n\
    [a-z]+ return is_type(yytext) ? TYPE_NAME : NAME;";

const BLOCKS: &str = "%token K_begin K_end K_reg NAME\n%%\n\
    block: K_begin items K_end;\nitems: %empty | items K_reg NAME ';' | items block;";

const LOOK_UP: &str = "%%\n[a-zA-Z]+ return find(yytext);\n; return ';';";

fn open(grammar: &str, lexer: &str, flags: &[(&'static str, &str)]) -> Arc<Parser> {
    parser_of(document_with_lexer(grammar, lexer, flags).unwrap())
}

fn supposition(parser: &Parser, input: &Input, doubt: &Doubt) -> String {
    let kind = match doubt.reading().effect {
        Effect::Emit(terminal) => parser.grammar().terminal_name(terminal),
        Effect::Skip => "skipped",
    };
    format!("{}={kind}", input.source.slice(doubt.span))
}

/// The suppositions, then each error as the index of its token or as the cause of its uncertainty.
fn verdict_on(parser: &Arc<Parser>, input: Arc<Input>) -> String {
    let suppositions = input.notes.doubts.iter().filter(|doubt| doubt.is_supposition());
    let mut words: Vec<String> = suppositions.map(|it| supposition(parser, &input, it)).collect();
    let mut machine =
        Machine::new(Arc::clone(parser), input, parser.language.settings.repair.clone());
    machine.finish();
    for error in &machine.errors {
        assert!(error.uncertainty.is_none() || error.repair.is_none());
        words.push(match error.uncertainty.as_deref() {
            None => format!("error@{}", error.position),
            Some(UncertaintyCause::HiddenTokens(_)) => "hidden?".to_owned(),
            Some(UncertaintyCause::Forbidden(_)) => "forbidden?".to_owned(),
            Some(UncertaintyCause::Inconsistent(_)) => "inconsistent?".to_owned(),
            Some(UncertaintyCause::Remote(_)) => "remote?".to_owned(),
            Some(UncertaintyCause::Action(_)) => "action?".to_owned(),
            Some(_) => "bound?".to_owned(),
        });
    }
    words.join(" ")
}

#[track_caller]
fn check(parser: &Arc<Parser>, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(
            verdict_on(parser, parser.read(Source::new("input", *text))),
            *expected,
            "{text}"
        );
    }
}

#[test]
fn a_typedef_name_is_supposed_only_where_it_must_be() {
    let cases = [
        ("int n;", ""),
        ("typedef int size; size n;", "size=TYPE_NAME"),
        ("int n; ; size m;", "size=TYPE_NAME error@3"),
        ("int n size m;", "size=TYPE_NAME error@2"),
        ("size n", "size=TYPE_NAME error@2"),
    ];
    check(&open(DECLARATIONS, NAMES, &[]), &cases);
}

#[test]
fn every_method_makes_the_same_suppositions() {
    let grammar =
        "%token INT NAME TYPE_NAME\n%%\nunit: type NAME ';' unit | %empty; type: INT | TYPE_NAME;";
    let lexer = "%%\nint return INT;\n; return ';';\n[a-z]+ return is_type() ? TYPE_NAME : NAME;";
    for flags in [[("method", "ll")], [("method", "LR(2)")], [("method", "slr")]] {
        check(&open(grammar, lexer, &flags), &[("int a; size n;", "size=TYPE_NAME")]);
    }
}

#[test]
fn strict_supposes_nothing_and_still_rejects() {
    let cases = [("int n;", ""), ("size n;", "forbidden?"), ("int;", "error@1")];
    check(&open(DECLARATIONS, NAMES, &[("strict", "yes")]), &cases);
}

#[test]
fn an_include_accounts_only_for_what_it_could_mend() {
    let cases = [
        ("#include int n;", ""),
        ("int #include ;", "hidden?"),
        ("#include int n; int int m;", "error@4"),
        ("; int #include ;", "error@0 hidden?"),
    ];
    check(&open(DECLARATIONS, NAMES, &[]), &cases);
}

#[test]
fn a_keyword_may_be_a_name_only_throughout() {
    let cases = [
        ("begin reg Reg; end", "Reg=NAME"),
        ("begin reg begin; end", "inconsistent?"),
        ("begin reg x end", "error@3"),
        ("begin rge x; end", "error@1"),
        ("commence reg x; end", "remote?"),
    ];
    check(&open(BLOCKS, LOOK_UP, &[]), &cases);
}

#[test]
fn a_grammar_that_lists_its_unreserved_keywords_reserves_the_others() {
    let words = "AA BB CC DD EE FF GG HH";
    let grammar = format!(
        "%token SELECT FROM IDENT {words}\n%%\ns: SELECT name FROM name;\nname: IDENT | word; word: {};",
        words.replace(' ', " | ")
    );
    check(
        &open(&grammar, LOOK_UP, &[]),
        &[("select aa from t", ""), ("select a from from", "error@3")],
    );
}

#[test]
fn a_filter_may_make_a_variant_unless_the_whole_program_is_in_sight() {
    let grammar = "%token NOT NOT_LA IN NIL\n%%\ns: NOT_LA IN | NOT NIL;";
    let lexer = "%%\nnot return NOT;\nin return IN;\nnil return NIL;";
    check(&open(grammar, lexer, &[]), &[("not in", "not=NOT_LA"), ("not nil", "")]);
    let whole = format!("{lexer}\n%%\nint main(void) {{ return yyparse(); }}");
    check(&open(grammar, &whole, &[]), &[("not in", "error@1")]);
}

#[test]
fn a_filter_in_another_file_may_put_tokens_in() {
    let grammar = "%token A INDENT\n%%\ns: A ':' INDENT A;";
    let rules = "%%\na return A;\n: return ':';";
    let renamed = format!("%{{\n#define YY_DECL int raw_token(void)\n%}}\n{rules}");
    check(&open(grammar, &renamed, &[]), &[("a: a", "remote?"), (": a", "error@0")]);
    check(&open(grammar, rules, &[]), &[("a: a", "error@2")]);
}

/// The compiled parser runs the first action before it reads the next token, and the second after.
#[test]
fn the_parser_steers_the_scanner_when_the_compiled_one_would() {
    let lexer = "%x RAW\n%%\n<*>a return A;\n<*>c return C;\nx return X;\n<RAW>x return Y;\n%%\n\
                 void raw(void) { BEGIN(RAW); }";
    let at_once = "%token A C X Y\n%%\ns: A { raw(); } Y Y;";
    check(&open(at_once, lexer, &[]), &[("axx", "")]);
    let after_lookahead = "%token A C X Y\n%%\ns: p X Y;\np: A { raw(); } | A C;";
    check(&open(after_lookahead, lexer, &[]), &[("axx", ""), ("acxx", "error@3")]);
}

#[test]
fn an_action_that_may_accept_accounts_for_a_later_error() {
    let grammar = "%token A\n%%\ns: line | s line;\nline: A ';' { if (is_last()) YYACCEPT; };";
    check(
        &open(grammar, "%%\na return A;\n; return ';';", &[]),
        &[("a; ;", "action?"), ("a a;", "error@1")],
    );
}

#[test]
fn a_token_that_only_means_no_token_is_a_result_of_a_look_up() {
    let lexer = "%%\n[a-z]+|\\n { int token = next(); if (token != NONE) return token; }";
    let parser = open("%token NAME NONE\n%%\ns: NAME NAME;", lexer, &[]);
    check(&parser, &[("a\nb\n", ""), ("a\n", "\n=NAME")]);
}

/// Whether `unput` gives back the text that was there shows only on an input.
#[test]
fn other_text_that_is_put_back_may_account_for_an_error() {
    let lexer = "%%\na[bc] { unput('b'); return A; }\nb return B;";
    check(
        &open("%token A B\n%%\ns: A B;", lexer, &[]),
        &[("ab", ""), ("ac", "hidden?"), ("abb", "error@2")],
    );
}

#[test]
fn a_member_may_be_set_through_another_pointer() {
    let rules = "%%\n\\( yyextra->length = 0;\na grow(yyextra);\n\
                 \\) { if (yyextra->length == 0) yyerror(\"empty\"); return A; }\n%%\n";
    let open_with = |grow: &str| open("%token A\n%%\ns: A;", &format!("{rules}{grow}"), &[]);
    check(&open_with("void grow(state *s) { s->length++; }"), &[("(a)", "")]);
    let through_flex = "void grow(state *s) { ((guts *) scanner)->yyextra_r->length++; }";
    check(&open_with(through_flex), &[("(a)", ""), ("()", "error@0")]);
}

#[test]
fn tokens_that_may_be_queued_are_not_supposed_for_ever() {
    let lexer = "%%\n  if (is_queued()) return Q;\na return f() ? B : A;";
    let parser = open("%token A B Q\n%%\ns: q B | A A;\nq: %empty | q Q;", lexer, &[]);
    check(&parser, &[("a", "a=B")]);
}

#[test]
fn a_saved_start_condition_is_no_doubt() {
    for declaration in ["", "  int saved UNUSED(= 0);\n"] {
        let lexer = format!(
            "%x C\n%%\n{declaration}\\( saved = YY_START; BEGIN C;\n<C>\\) BEGIN saved;\na return A;"
        );
        let input = open("%token A\n%%\ns: A;", &lexer, &[]).read(Source::new("input", "()a"));
        assert_eq!((input.tokens.len(), &input.notes.doubts[..]), (2, &[][..]), "{declaration}");
    }
}

#[test]
fn a_keyword_or_a_slip_for_one_is_no_type_if_the_parse_fails_anyway() {
    let grammar = "%token K_module K_end K_reg NAME TYPE_NAME\n%%\n\
                   s: item | s item;\nitem: K_module NAME ';' s K_end | K_reg NAME ';' | TYPE_NAME NAME ';';";
    let cases = [
        ("modul m; reg r; end", "error@0"),
        ("word m; reg r; end", "word=TYPE_NAME error@6"),
        ("modul m;", "modul=TYPE_NAME"),
    ];
    check(&open(grammar, LOOK_UP, &[("repair", "none")]), &cases);
}

#[test]
fn code_that_only_checks_its_text_is_followed_however_many_paths_it_has() {
    let checks: String = (0..20).map(|n| format!("if (is_bad({n})) yyerror(\"bad\"); ")).collect();
    let parser = open("%token A\n%%\ns: A;", &format!("%%\na {{ {checks} return A; }}"), &[]);
    check(&parser, &[("a", ""), ("aa", "error@1")]);
    let input = parser.read(Source::new("input", "a"));
    assert_eq!(input.notes.doubts[0].cause.describe(), "may report \"bad\"");
}

#[test]
fn a_function_that_is_given_a_keyword_may_return_a_name() {
    let lexer = "%%\nget return token(GET);\n; return token(END);\n[a-z]+ return NAME;";
    let parser = open("%token GET END NAME\n%%\ns: GET NAME END;", lexer, &[("repair", "none")]);
    check(&parser, &[("get a;", ""), ("get get;", "remote?"), ("get ;;", "error@1")]);

    // The route that takes each `-` for a token has more of them than the route that is chosen.
    let lexer = format!("{lexer}\n- if (f()) return '-';");
    let parser = open(
        "%token GET END NAME\n%%\ns: '-' s | GET NAME END END END END END;",
        &lexer,
        &[("repair", "none")],
    );
    check(&parser, &[("----get get;;;;;", "remote?")]);
}

#[test]
fn an_include_may_keep_the_parser_from_a_rule_that_rejects() {
    let grammar = "%token TYPEDEF INT NAME TYPE_NAME\n%%\n\
                   s: INT NAME ';' | INT ';' { yyerror(\"no name\"); YYERROR; };";
    check(&open(grammar, NAMES, &[]), &[("int #include ;", "hidden?"), ("int ;", "error@2")]);
}

#[test]
fn the_users_choice_holds_even_if_the_parse_then_fails() {
    let parser = open(DECLARATIONS, NAMES, &[]);
    let source = Source::new("input", "int n; size m;");
    let clock = parser.read(Arc::clone(&source)).notes.doubts[0].clock;
    let input = parser
        .read_with_choices(source, vec![ScriptEntry { clock, interruption: None, choice: 1 }]);
    assert_eq!(verdict_on(&parser, input), "n=TYPE_NAME size=TYPE_NAME error@1");
}

#[test]
fn the_search_says_so_at_its_bound() {
    // Each token doubles the scanner's states, since each is a stack of start conditions.
    let lexer = "%s P Q\n%%\na { if (f()) yy_push_state(P); else yy_push_state(Q); return A; }\nb return B;";
    let parser = open("%token A B\n%%\ns: %empty | s A;", lexer, &[]);
    check(&parser, &[(&("a".repeat(40) + "b"), "bound?"), ("aaab", "error@3")]);
    let parser = open(
        "%token A B C\n%%\ns: %empty | s A | s C | s B B;",
        &format!("{lexer}\nc return f() ? C : B;"),
        &[],
    );
    check(&parser, &[(&("a".repeat(40) + "c"), "c=C")]);
}

/// The fewest of `letters` that must have their second reading for `parser` to accept, by trying
/// every choice. `x` is `a` or else `b`, and `y` is `c` or else nothing.
fn fewest_suppositions(parser: &Arc<Parser>, letters: &str) -> Option<u32> {
    let terminal =
        |name: &str| parser.grammar().terminal_named(name).unwrap_or(TerminalId::UNKNOWN);
    let is_accepted = |choices: &u32| {
        let mut string = Vec::new();
        for (index, letter) in letters.chars().enumerate() {
            match (letter, choices >> index & 1) {
                ('x', 0) => string.push(terminal("a")),
                ('x', _) | ('b', _) => string.push(terminal("b")),
                ('y', 0) => string.push(terminal("c")),
                _ => {}
            }
        }
        accepts(parser, &string)
    };
    (0..1 << letters.len()).filter(is_accepted).map(u32::count_ones).min()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_suppositions_are_the_fewest(grammar in random_grammar(), letters in "[xxyb]{0,6}") {
        let grammar = format!("{grammar}\nS -> a b c c c c c");
        let lexer = "%%\nx return f() ? 'b' : 'a';\ny if (!f()) return 'c';\nb return 'b';";
        let parser = open(&grammar, lexer, &[("repair", "none")]);
        let verdict = verdict_on(&parser, parser.read(Source::new("input", &*letters)));
        let found = (!verdict.contains("error")).then(|| verdict.matches('=').count() as u32);
        prop_assert_eq!(found, fewest_suppositions(&parser, &letters), "{}", verdict);
    }
}
