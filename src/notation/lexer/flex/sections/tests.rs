//! Tests of flex's file syntax. Each expected result is that of a scanner built by flex 2.6.4.

use super::read;
use crate::notation::lexer::tests::{open, tokens_of};
use crate::text::Source;

/// The known tokens that a flex file makes of `text`.
fn tokens(file: &str, text: &str) -> String {
    let document = open("%token A B\n%%\ns: A;", Some(file), &[]).unwrap();
    let tokens = tokens_of(&document, text);
    tokens.split(' ').filter(|token| !token.starts_with('?')).collect::<Vec<_>>().join(" ")
}

fn warnings(file: &str) -> Vec<String> {
    let file = Source::new("test.l", file).whole();
    read(&file).unwrap().warnings.iter().map(|warning| warning.located()).collect()
}

#[test]
fn directives_and_options_are_read_in_any_case() {
    for (directives, expected) in [
        ("%OPTION Case-Insensitive", "A:A"),
        ("%option nocaseful", "A:A"),
        ("%option NoNocaseless", "A:A"),
        ("%option caseless\n%option case-sensitive", ""),
        ("%option extra-type = \"struct caseless *\"", ""),
        ("%option outfile=\"/*\"caseless", "A:A"),
        ("%e1000\n%C\n%r\n%p 20 nodes\n%Pointer\n%ARRAY x\n# LINE 3 \"x\"\n%TOP{\nint x;\n}", ""),
    ] {
        let file = format!("{directives}\n%%\na return A;\n");
        assert_eq!(tokens(&file, "A"), expected, "{directives}");
        assert_eq!(warnings(&file), [""; 0]);
    }
}

#[test]
fn the_values_of_options_are_kept() {
    let text = "%option prefix = \"calc\" Reentrant yyclass=\"my::Scanner\" main full\n%%\n";
    let file = Source::new("test.l", text).whole();
    let options = read(&file).unwrap().options;
    assert_eq!((options.prefix, options.yyclass), (Some("calc"), Some("my::Scanner")));
    assert!(options.is_reentrant && options.no_yywrap && options.is_seven_bit());
}

#[test]
fn some_definitions_get_no_brackets() {
    for (definitions, pattern, text, expected) in [
        ("X ab", "{X}+", "abb", "A:ab"),
        ("%option lex-compat\nX ab", "{X}+", "abb", "A:abb"),
        ("%option posix-compat\nX ab", "{X}+", "abb", "A:ab"),
        ("%option lex-compat\nX [a-c]", "{X}{-}[b]", "ab", "A:a"),
        ("X a|\\$", "c{X}", "$ca", "A:$ A:ca"),
        ("X ^a|b", "{X}c", "ac\nbc", "A:a A:bc"),
        ("X a|b$", "c{X}", "b\nca\n", "A:b A:ca"),
        ("X a$", "{X}b", "a$b", "A:a$b"),
        ("X a$\nY {X}", "{Y}", "a\na$", "A:a$"),
        ("X ^a/b", "{X}", "ab", "A:a"),
        ("X c|d", "a/b{X}", "ad", "A:a"),
    ] {
        let file = format!("{definitions}\n%%\n{pattern} return A;\n");
        assert_eq!(tokens(&file, text), expected, "{file}");
    }
}

#[test]
fn scopes_may_be_laid_out_in_many_ways() {
    for rules in [
        "<INITIAL,\n  S>a return A;",
        "<INITIAL> /* why */\n{\na return A;\n}",
        "<INITIAL>{a return A;\n}",
        "{\na return A;\n}",
        "a | // {\nb return A;",
        "a %{ return A; %} /* why */\nb %{\n%}",
        "<<eof>> return 0;\na return A;",
    ] {
        assert_eq!(tokens(&format!("%x S\n%%\n{rules}\n"), "a"), "A:a", "{rules}");
    }
}

#[test]
fn code_ends_where_flex_ends_it() {
    let text =
        "%{\n// a %}\n%}\n  /* b */int n;\n%%\n  /* c */ f(); /* d\n  e */\na ;\n%{\ng\n%}\n";
    let file = Source::new("test.l", text).whole();
    let sections = read(&file).unwrap();
    assert_eq!(sections.prologue, ["\n// a %}\n", "  /* b */int n;\n"]);
    assert_eq!(sections.entry_code, ["  /* c */ f(); /* d\n  e */\n"]);
    assert_eq!(sections.code_among_rules, [(1, "\ng\n")]);
}

#[test]
fn what_flex_reads_in_a_surprising_way_gets_a_warning() {
    for (file, expected) in [
        ("%option nodefualt\n%%\n", "1:9: flex has no option `nodefualt`, so it is ignored; did"),
        ("%%\na\n{\nf;\n}\n", "3:1: for flex, this `{` starts more rules"),
        ("X [^a]{+}[b]\n%%\n{X}{X} ;\n", "1:7: flex drops the `^`"),
        ("%%\n(?i:[[:^lower:]a]) ;\n", "2:6: where case is ignored"),
    ] {
        let warnings = warnings(file);
        assert!(matches!(&warnings[..], [only] if only.contains(expected)), "{warnings:?}");
    }
}
