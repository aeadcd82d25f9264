//! Tests of the flex reader, through the tokens and the warnings that its lexers give.

use crate::notation::Document;
use crate::notation::lexer::tests::{open, tokens_of, warnings};

/// A grammar that uses only `A`, so that the other terminals are given no default words.
const GRAMMAR: &str = "%define api.token.prefix {T_}\n%token A B C ID END 0 '+'\n%%\ns: A;";

/// Opens [`GRAMMAR`] with a flex file that has these two sections.
fn open_flex(definitions: &str, rules: &str) -> Document {
    open(GRAMMAR, Some(&format!("{definitions}\n%%\n{rules}\n")), &[]).unwrap()
}

/// Checks that the flex file raises no doubt, and cuts `text` into the `expected` tokens.
#[track_caller]
fn check(definitions: &str, rules: &str, text: &str, expected: &str) {
    let document = open_flex(definitions, rules);
    assert!(!warnings(&document).contains("not followed"), "{}", warnings(&document));
    assert_eq!(tokens_of(&document, text), expected);
}

#[test]
fn patterns_match_as_in_flex() {
    for (pattern, text, expected) in [
        ("{D}{2}", "ab", "A:ab"),
        (r#""a*"+"#, "a*a*", "A:a*a*"),
        ("[[:alpha:]]{-}[b]{+}[1]", "ab1", "A:a ?:b A:1"),
        ("[]a-]+", "]-a", "A:]-a"),
        (r"\141\x62", "ab", "A:ab"),
        ("(?i:a(?-i:b))", "AbAB", "A:Ab ?:AB"),
        ("(?x: a /* c */\n b)(?# c)", "ab", "A:ab"),
        ("^a", "aa\na", "A:a ?:a A:a"),
        ("a$", "aa\na", "?:a A:a ?:a"),
        ("a+/b+c", "aabbc", "A:aa ?:bbc"),
        (r"[a\200-\377]+", "aé名", "A:aé名"),
        (r"\xC3[\x80-\xBF]", "é名", "A:é ?:名"),
    ] {
        check("D a|b\n%option nodefault", &format!("{pattern} return A;\n\\n ;"), text, expected);
    }
}

#[test]
fn the_returned_token_is_found_in_every_form() {
    let prologue =
        "%{\n#define GIVE(x) do { n++; return T_##x; } while (0)\nint f(int t) { return t; }\n%}";
    for (action, expected) in [
        ("return (T_A);", "A:+"),
        ("{ puts(\"}\"); /* return B; */\n return yy::parser::token::T_A; }", "A:+"),
        ("return yy::parser::make_A(yytext, loc);", "A:+"),
        ("return (int) yytext[0];", "+:+"),
        ("return '+';", "+:+"),
        ("|\nx return B;", "B:+"),
        ("GIVE(B);", "B:+"),
        ("return f(C);", "C:+"),
        ("if (big(yytext)) { yyerror(\"big\"); return 0; } return A;", "A:+"),
        ("return yyleng > 1 ? A : B;", "B:+"),
        ("yyerror(\"no\");", "?:+"),
        ("count();", ""),
        ("return T_END;", ""),
    ] {
        check(prologue, &format!("\"+\" {action}"), "+", expected);
    }
}

/// A scanner built by flex and g++ returns `A` for each of these actions.
#[test]
fn actions_are_scanned_as_the_compiler_scans_them() {
    for action in [
        "{ if (yyleng > 1'000) { f(); }\n return A; }",
        "{ return yyleng + 999 == 1'000\n ? A : B; }",
        "{ return yyleng + 65534 == 0xFF'FF\n ? A : B; }",
        "{ return yyleng + 1 == 0b1'0\n ? A : B; }",
        "{ if (1'000.5) { f(); }\n return A; }",
        "{ switch (yyleng) { case 1:'}'; return A; } return B; }",
        "return *yytext == u8'a' && *yytext != L'x' ? A : B;",
        "{ if (yyleng) { f(u8R\"(\")\");\n } return A; }",
        "{ f(LR\"(\")\"); f(uR\"x()\" return B; )x\"); f(UR\"(\")\"); return A;\n}",
        "{ f(FOOR\"(\"); return A; }",
        "{ // \\\n return B;\n return A; }",
        "{ ret\\\nurn A; }",
        "{ if (yyleng > 1) <% f(); return B; %> return A; }",
        "{\n#if ZERO\n return B;\n#elif 1'0\n return A;\n#endif\n}",
    ] {
        check("%{\n#define ZERO 0'0\n%}", &format!("a {action}"), "a", "A:a");
    }
}

/// Flex itself miscounts the braces here, but the code is valid and has only one meaning.
#[test]
fn a_brace_counts_after_an_odd_quote_on_its_line() {
    check("", "a { if (n > 1'000) f(); return A; }", "a", "A:a");
    check("", "a { if (n) { f(u8R\"(\")\"); }\n return A; }", "a", "A:a");
}

#[test]
fn a_backslash_in_a_comment_does_not_hide_the_next_rule() {
    check("", "a return A; // \\\nb return B;", "ab", "A:a B:b");
}

#[test]
fn rules_apply_in_the_conditions_of_their_scopes() {
    let rules = "s BEGIN S;\nx BEGIN(X);\n<X>{\n  a return B;\n  <S>b return C;\n}\n\
                 <*>i BEGIN 0;\na return A;";
    check("%s S\n%x X", rules, "ab sab xab? ia", "A:a A:a C:b B:a C:b A:a");
}

#[test]
fn a_string_spans_all_its_matches() {
    let rules = "' yy_push_state(Q);\n<Q>' { yy_pop_state(); return A; }\n<Q>. ;\n\
                 <Q><<EOF>> yyerror(\"open\");";
    check("%x Q", rules, "'a b' 'c", "A:'a b' ?:'c");
}

#[test]
fn counters_and_saved_conditions_are_followed() {
    let rules = r#"s BEGIN(S);
"(" { from = YY_START; depth = 1; BEGIN(N); }
<N>"(" depth++;
<N>")" if (--depth == 0) BEGIN(from);
<S>a return B;
a return A;"#;
    check(" int depth, from;\n%s S\n%x N", rules, "(a(a)a)a s(a)a", "A:a B:a");
}

#[test]
fn yyless_yymore_and_the_end_of_input_are_followed() {
    let rules = "ab { yyless(1); return A; }\nb yymore();\nc return B;\nq yyterminate();\n\
                 <<EOF>> { static int done; if (!done++) return C; }";
    check("", rules, "abc", "A:a B:bc C:");
    check("", rules, "cqc", "B:c");
}

#[test]
fn doubts_are_located_and_say_what_may_happen() {
    for (action, warning) in [
        ("return is_type(yytext) ? B : A;", "depends on a test in C; its text may be `A` or `B`"),
        ("if (!skipping) return A;", "its text may be `A`"),
        ("RETURN_NAME;", "computes the token"),
        ("if (file) yy_switch_to_buffer(b); else return B;", "switches to another input"),
        ("return find(yytext);", "computes the token"),
        ("TOKEN(A);", "its text may be `A`"),
        ("return D;", "returns `D`, which is no terminal"),
        ("goto elsewhere;", "too complex"),
        ("if (mode) BEGIN(0);", "depends on a test"),
        ("{\n#ifdef X\nreturn A;\n#endif\n}", "depends on a test in C; its text may be `A`"),
    ] {
        let found = warnings(&open_flex("", &format!("[a-z]+ {action}")));
        assert!(
            found.contains("test.l:3:1: `[a-z]+` is not") && found.contains(warning),
            "{found}"
        );
    }
}

/// Each result is that of the scanner which flex and gcc build from the rules.
#[test]
fn loops_strings_and_rejects_are_followed() {
    for (rules, text, expected) in [
        ("[a-z]+ { if (!strcmp(yytext, \"do\")) return A; return B; }", "do dot", "A:do B:dot"),
        ("[a-z]+ return strchr(yytext, 'x') - yytext == 1 ? A : B;", "ax xa", "A:ax B:xa"),
        ("a+ { if (yyleng > 2) REJECT; return A; }", "aaaaa", "A:aa A:aa A:a"),
        ("ab REJECT;\n[a-z]b return B;", "ab", "B:ab"),
        ("a { static int on; on ^= 1; return on ? A : B; }", "aaa", "A:a B:a A:a"),
        (
            "abc { unput('c'); unput(yytext[yyleng - 2]); return A; }\nbc return B;",
            "abc",
            "A:a B:bc",
        ),
        ("a { yymore(); return A; }\nc return yyleng == 2 ? C : B;", "ac", "A:a C:ac"),
        ("# { int c; again: c = input(); if (c != '#') goto again; }\na return A;", "#a#a", "A:a"),
        (
            "[a-z]+ { int i; for (i = 0; yytext[i]; i++) if (yytext[i] == 'q') break;\n\
             yyless(i ? i : 1); return A; }",
            "abqc",
            "A:ab A:q A:c",
        ),
        (
            "a { switch (yyleng) { case 1: if (*yytext) break; case 2: return B; } return A; }",
            "a",
            "A:a",
        ),
        ("a { if (yyleng == 1) YY_BREAK; return A; }\nb return B;", "ab", "B:b"),
        ("a { if (yyleng == 1) YY_BREAK f(); return A; }\nb return B;", "ab", "B:b"),
        (
            "a { static int n; if (!n++) return A; }\nb { static int n; if (!n++) return B; }",
            "abab",
            "A:a B:b",
        ),
    ] {
        check("", rules, text, expected);
    }
}

#[test]
fn flexs_macros_are_run_round_every_action_and_the_default_rule() {
    let rules = "a return n == 2 ? A : B;\nb ;";
    check("%{\nint n;\n#define YY_USER_ACTION n++;\n%}", rules, " a a", "A:a B:a");
    check("%{\nint n;\n#define YY_BREAK n++; break;\n%}", rules, "b?aba", "A:a B:a");
}

#[test]
fn a_stack_of_conditions_in_an_array_is_followed() {
    let rules = "<*>\\( { saved[top++] = YY_START; BEGIN(IN); }\n<*>\\) BEGIN(saved[--top]);\n\
                 <IN>a return B;\na return A;";
    check(" int saved[9], top;\n%x IN", rules, "a((a)a)a", "A:a B:a B:a A:a");
}

#[test]
fn the_code_around_the_rules_is_followed() {
    let entry = "  if (pending) { pending--; return B; }\na { pending = 2; return A; }";
    check(" int pending;", entry, "aa", "A:a B: B: A:a B: B:");
    let start = "%{\n#define YY_USER_INIT BEGIN(S);\n%}\n%x S";
    check(start, "a return B;\n<S>a { BEGIN 0; return A; }", "aa", "A:a B:a");

    let renamed = "%{\n#define YY_DECL int raw(void)\nint saved = -1;\n%}";
    let rules = "a return A;\nb return B;\n%%\nint yylex(void) {";
    let dropping = format!("{rules} int t; while ((t = raw()) == B) ; return t; }}");
    check(renamed, &dropping, "abba", "A:a A:a");
    let looking_ahead = format!(
        "{rules} int t = saved >= 0 ? saved : raw(); saved = -1;\n\
         if (t == A && (saved = raw()) == B) return C; return t; }}"
    );
    check(renamed, &looking_ahead, "aab", "A:a C:a B:b");
}

#[test]
fn text_that_is_changed_in_place_is_not_taken_for_the_input() {
    let rule = "[a-z]+ { char *p; for (p = yytext; *p; p++) *p = toupper(*p);\n\
                return strcmp(yytext, \"A\") ? B : A; }";
    assert!(warnings(&open_flex("", rule)).contains("may be `A` or `B`"));
}

#[test]
fn a_table_of_keywords_in_the_file_is_read() {
    let grammar = "%token OPEN CLOSE ID\n%%\ns: OPEN ID CLOSE;";
    let text =
        " struct k table[] = {{\"if\", OPEN}, {\"fi\", CLOSE}};\n%%\n[a-z]+ return find(yytext);";
    let document = open(grammar, Some(text), &[]).unwrap();
    assert_eq!(tokens_of(&document, "if close fi"), "OPEN:if ID:close CLOSE:fi");
}

#[test]
fn a_token_flag_settles_a_doubt() {
    let text = "%%\nif return C;\n[a-z_]+ return is_type(yytext) ? B : A;";
    let document = open(GRAMMAR, Some(text), &["B=[a-z]+_t|if"]).unwrap();
    assert!(!warnings(&document).contains("not followed"));
    assert_eq!(tokens_of(&document, "if size_t size"), "C:if B:size_t A:size");
}

#[test]
fn a_comment_or_a_string_may_be_read_by_hand() {
    let comment = "\"/*\" skip();\na return A;\n%%\n\
                   void skip() { int c = 0, d; while ((d = input()) != '/' || c != '*') c = d; }";
    check("", comment, "/* a */a", "A:a");
    let string = r#"\" { int c; while ((c = input())) if (c == '\\') input(); else if (c == '"') return A; }"#;
    check("", string, r#""a\" b""""#, r#"A:"a\" b" A:"""#);
}

#[test]
fn a_comment_that_is_a_token_in_some_mode_is_skipped() {
    let document = open_flex("", "#.* if (keep_comments) return B;\na return A;");
    assert!(warnings(&document).contains("its text may be `B`"));
    assert_eq!(tokens_of(&document, "a # b"), "A:a");
}

#[test]
fn a_keyword_that_an_action_only_tests_for_is_looked_up() {
    let grammar = "%token K_module K_end K_wire ID\n%%\ns: K_module ID K_wire K_end;";
    let text = "%%\n[a-z]+ { int k = find(yytext); if (k == K_end) n--;\n\
                switch (k) { case K_module: n++; break; case ID: save(); } return k; }";
    let document = open(grammar, Some(text), &[]).unwrap();
    assert_eq!(
        tokens_of(&document, "module m wire end"),
        "K_module:module ID:m K_wire:wire K_end:end"
    );
}

#[test]
fn after_yyless_a_line_starts_if_the_whole_match_ended_one() {
    let rules =
        "ab\\n { yyless(1); return A; }\n\\nbc yyless(1);\n^b return B;\nb return C;\nc|\\n ;";
    check("", rules, "ab\nc\nbc", "A:a B:b C:b");
}

#[test]
fn scanning_may_start_in_any_condition() {
    let grammar = |line: &str| format!("{line}\n%token A B\n%%\ns: A | B;");
    let text =
        "%s OLD\n%%\n%{\n  if (is_old)\n    BEGIN(start);\n%}\n<OLD>B return B;\n. return A;";
    let found = warnings(&open(&grammar(""), Some(text), &[]).unwrap());
    assert!(found.contains("test.l:5:5: `BEGIN(start);` is not followed"), "{found}");
    assert!(found.contains("no rule in force for `B`") && !found.contains("never win"), "{found}");
    assert!(found.contains("--start-condition"), "{found}");

    let document = open(&grammar("%start-condition OLD"), Some(text), &[]).unwrap();
    assert_eq!(tokens_of(&document, "xB"), "A:x B:B");
    assert_eq!(warnings(&document), "");
    let error = open(&grammar("%start-condition NEW"), Some(text), &[]).unwrap_err().located();
    assert!(error.contains("no start condition `NEW`; use `INITIAL` or `OLD`"), "{error}");
}

#[test]
fn scanning_ends_however_much_text_is_given_back() {
    assert_eq!(tokens_of(&open_flex("", "a yyless(0);"), "aa"), "?:aa");
    assert!(
        tokens_of(&open_flex("", "a/a*b return A;"), &("a".repeat(20_000) + "b")).contains("?:aaa")
    );
}

#[test]
fn faults_are_located() {
    let doubling: String = (0..40).map(|n| format!("D{n} {{D{0}}}{{D{0}}}\n", n + 1)).collect();
    for (text, expected) in [
        ("D a\n".to_owned(), "1:1: there is no `%%`"),
        ("%{\nint x;\n%%\n".to_owned(), "1:1: this `%{` is not closed"),
        ("DIGIT a\n%%\n{DIGTI} ;".to_owned(), "did you mean `{DIGIT}`?"),
        ("D a{D}\n%%\n{D} ;".to_owned(), "1:4: bad pattern: `D` is defined by itself"),
        ("%%\n<S>a ;".to_owned(), "2:2: there is no start condition `S`"),
        ("%%\n[z-a] ;".to_owned(), "2:2: bad pattern: this range runs backwards"),
        ("%%\na { f();\n".to_owned(), "2:3: this code is not closed"),
        ("%%\na |\n".to_owned(), "2:1: the last rule's action is `|`"),
        (format!("%%\n{} ;", "(".repeat(1000)), "nested over 250"),
        (format!("{doubling}D40 a\n%%\n{{D0}} ;"), "2,000,000 parts"),
    ] {
        let found = open(GRAMMAR, Some(&text), &[]).unwrap_err().located();
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
fn a_file_cut_anywhere_opens_or_is_refused() {
    let text = "%top{\n#define F(a,b) a##b #a\n}\n%x X\nD [é-ü]\n%%\n\
                <X>{\n{D}{1,2}/\"é\\\"\" { switch (*yytext) \
                { case '\\'': return F(T_,A); } R\"(é)\"; int *p = (int) x[1]--; }\n}\n\
                %%\nint f(int a) { do x; while (0); }";
    let cuts = text.char_indices().flat_map(|(at, _)| [&text[..at], &text[at..]]);
    for error in cuts.filter_map(|text| open(GRAMMAR, Some(text), &[]).err()) {
        assert!(error.place.is_some(), "{error}");
    }
}

#[test]
fn deeply_nested_code_does_not_overflow_the_stack() {
    for opener in ["(", "{", "if (a) ", "!", "a + "] {
        let closers = if opener == "{" { "}".repeat(2000) } else { String::new() };
        open_flex("", &format!("a {}x;{closers}", opener.repeat(2000)));
    }
}
