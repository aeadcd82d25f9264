//! What the actions of small grammars are found to do.

use crate::grammar::{CodeExit, RuleCode};
use crate::notation::grammar::yacc;
use crate::text::Source;

const DEFINITIONS: &str = r#"
#define FAIL(why) do { yyerror(why); YYERROR; } while (0)
#ifndef LENIENT
#define CHECK() yyerror("strict")
#else
#define CHECK()
#endif
static void refuse(const char *what) { count++; yyerror(what); }
static void give_up(void) { fputs("no memory", stderr); exit(1); }
static int limit(int n) { if (n < 9) return n; yyerror("too big"); return 0; }
static void warn_of(const char *what) { yyerror(what); }
static void size_error(int n, const char *why) { if (n > 9) yyerror(why); }
static void spin(int n) { spin(n); }
"#;

/// Describes the last rule's action in a few words.
fn described(grammar: &str) -> String {
    let source = Source::new("g.y", grammar);
    let parsed = yacc::read(&source, None, &mut Default::default()).unwrap();
    let code = parsed.grammar.rules.last().unwrap().code.clone().unwrap();
    let RuleCode { effects, decision, doubt, .. } = code;
    let flags = [
        (effects.yyerrok, "yyerrok"),
        (effects.yyclearin, "yyclearin"),
        (effects.reports_error, "reports"),
        (effects.exit == Some(CodeExit::Error), "error"),
        (effects.exit == Some(CodeExit::Abort), "abort"),
        (effects.exit == Some(CodeExit::Accept), "accept"),
        (doubt.as_ref().is_some_and(|it| it.may_reject), "may-reject"),
        (doubt.as_ref().is_some_and(|it| it.may_hide_error), "may-hide"),
    ];
    let mut words: Vec<String> = flags.iter().filter(|it| it.0).map(|it| it.1.into()).collect();
    if let Some(statement) = decision.map(|it| *it).or(doubt.map(|it| it.statement)) {
        words.push(format!("by {}", source.slice(statement.span)));
        words.extend(statement.message.map(|message| format!("({message})")));
    }
    words.join(" ")
}

/// Checks each line of `cases`, which is an action, `=>`, and what it does.
fn check(cases: &str) {
    for line in cases.trim().lines() {
        let (action, expected) = line.split_once("=>").unwrap();
        let action = action.replace('¶', "\n");
        let found = described(&format!("%{{{DEFINITIONS}%}}\n%%\ns: 'a' 'b' {{ {action} }};"));
        assert_eq!(found, expected.trim(), "{action}");
    }
}

#[test]
fn an_action_decides_if_every_path_does() {
    check(
        r#"
        YYERROR;                                        => error by YYERROR
        free($1); YYABORT;                              => abort by YYABORT
        YYNOMEM;                                        => abort by YYNOMEM
        *result = $<tree>1; YYACCEPT;                   => accept by YYACCEPT
        return 0;                                       => accept by return
        return -1;                                      => abort by return
        return YYERROR;                                 => error by YYERROR
        exit(0);                                        => accept by exit
        yyerror(&@1, "no %s", $[x]); $$ = 0;            => reports by yyerror (no %s)
        yyerror("no"); yyerrok; yyclearin;              => yyerrok yyclearin reports by yyerror (no)
        throw yy::parser::syntax_error(@$, "no");       => reports error by throw (no)
        throw std::runtime_error("no");                 => reports abort by throw (no)
        if ($1) yyerror("up"); else yyerror("down");    => reports by yyerror (up / down)
        if ($1) yyerror("up"); yyerror("down");         => reports by yyerror (down)
        if ($1) YYERROR; else { yyerror("no"); }        => reports by yyerror (no)
        switch ($1) { case 1: f(); default: YYABORT; }  => abort by YYABORT
        while (f()) g(); YYERROR;                       => error by YYERROR
        puts("no such thing"); YYABORT;                 => abort by YYABORT (no such thing)
        puts("reducing"); yyerror(text);                => reports by yyerror
        if (1) YYERROR;                                 => error by YYERROR
        "#,
    );
}

#[test]
fn the_files_own_macros_and_functions_are_followed() {
    check(
        r#"
        f(); FAIL("too old");       => reports error by FAIL (too old)
        refuse("too old");          => reports by refuse (too old)
        give_up();                  => reports abort by give_up (no memory)
        $$ = limit($1);             => may-reject by limit (too big)
        CHECK();                    => may-reject by CHECK (strict)
        fatal_unless_small($1);     => may-reject by fatal_unless_small
        size_error($1, "too big");  => may-reject by size_error (too big)
        warn_of("too old");         =>
        refuse("warning: too old"); =>
        spin(1);                    =>
        "#,
    );
}

#[test]
fn an_action_is_a_doubt_if_only_some_paths_decide() {
    check(
        r#"
        if (!$2) { yyerror("by zero"); YYERROR; }       => may-reject by yyerror (by zero)
        if (done) YYACCEPT;                             => may-hide by YYACCEPT
        if (odd) yyclearin;                             => may-hide by yyclearin
        if (ok) break; YYERROR;                         => may-reject by YYERROR
        if (ok) goto end; bad: YYERROR; end: ;          => may-reject by YYERROR
        switch ($1) { case 1: break; default: YYERROR; } => may-reject by YYERROR
        for (i = 0; i < n; i++) YYABORT;                => may-reject by YYABORT
        ok || yyerror("no");                            => may-reject by yyerror (no)
        try { throw 1; } catch (...) {}                 => may-reject by throw
        ¶#ifndef OLD¶ YYERROR; ¶#endif¶                 => may-reject by YYERROR
        return $1;                                      => may-reject may-hide by return
        $$ = make_error("bad value");                   => may-reject by make_error (bad value)
        std::cerr << "illegal value";                   => may-reject by cerr (illegal value)
        while (yylex() != ';') {}                       => may-hide by yylex
        if (bad) yyerror("no"); YYACCEPT;               => accept may-reject by YYACCEPT
        "#,
    );
}

#[test]
fn words_that_only_look_decisive_do_nothing() {
    check(
        r#"
        /* YYERROR; */ name = "YYABORT";            =>
        if (0) YYERROR;                             =>
        ¶#if 0¶ YYERROR; ¶#endif¶                   =>
        clear_error(); assert($1); errors = 0;      =>
        ereport(LOG, (code(), errmsg("invalid")));  => by ereport (invalid)
        yyerror("warning: old syntax");             =>
        puts("skipping a line");                    => by puts (skipping a line)
        if (ok) yyerrok;                            =>
        "#,
    );
}

#[test]
fn a_result_that_the_program_loops_on_is_no_verdict() {
    let grammar = "%%\ns: 'a' { return 1; };\n%%\nint main() { while (yyparse()) run(); }";
    assert_eq!(described(grammar), "may-reject may-hide by return");
}

#[test]
fn a_predicate_is_a_doubt() {
    assert_eq!(described("%glr-parser\n%%\ns: 'a' %?{ is_new };"), "may-reject by %?");
}

#[test]
fn deep_code_does_not_overflow_the_stack() {
    let functions: String =
        (0..2000).map(|n| format!("void f{n}() {{ f{}(); }}\n", n + 1)).collect();
    let action = format!("{}f0();{}", "{".repeat(2000), "}".repeat(2000));
    assert_eq!(described(&format!("%%\ns: 'a' {{ {action} }};\n%%\n{functions}")), "");
}
