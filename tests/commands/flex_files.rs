//! Flex lexers with real files: how an input was saved, and finding the lexer beside a grammar.
//! Each verdict without a warning is that of a parser built by Bison and flex.

use std::fs;

use super::{Run, run};

const DIFFERS: &str = "so the compiled scanner would give other tokens";

/// Runs a command in which each name of `files` stands for the path of that file.
fn run_among(files: &[(&str, &[u8])], command: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let argument = |word: &str| {
        let is_file = files.iter().any(|(name, _)| *name == word);
        if is_file { folder.path().join(word).display().to_string() } else { word.to_owned() }
    };
    let arguments: Vec<String> = command.split(' ').map(argument).collect();
    run(&arguments.iter().map(String::as_str).collect::<Vec<_>>())
}

/// Runs `command` on `input`, for the grammar `s: BODY` and a lexer with these `rules`.
fn run_on(command: &str, body: &str, rules: &[u8], input: &[u8]) -> Run {
    let grammar = format!("%token W END\n%%\ns: {body};");
    let lexer = [b"%%\n", rules, b"\n.|\\n return YYUNDEF;\n"].concat();
    let files = [("g.y", grammar.as_bytes()), ("g.l", &lexer[..]), ("in", input)];
    run_among(&files, &format!("{command} g.y in"))
}

/// The status of a parse, and whether it warns of how the input was saved.
fn verdict(body: &str, rules: &str, input: &[u8]) -> (i32, bool) {
    let run = run_on("parse", body, rules.as_bytes(), input);
    (run.status, run.err.contains(DIFFERS))
}

#[test]
fn a_lexer_that_asks_for_cr_gets_it() {
    let crlf = "[a-z] return W;\n\\r\\n return END;";
    assert_eq!(verdict("W END W END", crlf, b"a\r\nb\r\n"), (0, false));
    assert_eq!(verdict("W END W END", crlf, b"a\r\nb\n"), (1, false));
    assert_eq!(verdict("W END W", "[a-z] return W;\n\\r return END;", b"a\rb"), (0, false));
    assert_eq!(verdict("'a' '\\r' '\\n'", "[^b] return *yytext;", b"a\r\n"), (0, false));
    assert_eq!(verdict("W END", "a return W;\n[\r] return END;", b"a\r"), (0, false));
    let files = [("g.y", &b"%%\ns: 'a' '\\r' '\\n';"[..]), ("in", b"a\r\n")];
    assert_eq!(run_among(&files, "parse g.y in").status, 0);
}

#[test]
fn any_other_lexer_gets_the_clean_file_with_a_warning_if_that_matters() {
    let rules = "a return W;\n\\n return END;";
    for input in [&b"a\r\n"[..], b"a\r", b"\xEF\xBB\xBFa\n", b"\xFF\xFEa\0\n\0"] {
        assert_eq!(verdict("W END", rules, input), (0, true), "{input:?}");
    }
    for command in ["trace", "tokens", "compare"] {
        assert!(run_on(command, "W END", rules.as_bytes(), b"a\r\n").err.contains(DIFFERS));
    }
    let skipping = "a return W;\n[[:space:]]|\\xEF\\xBB\\xBF ;";
    assert_eq!(verdict("W W", skipping, b"\xEF\xBB\xBFa\r\na\r\n"), (0, false));
}

#[test]
fn a_long_input_gets_the_same_warning() {
    let input = "a\r\n".repeat(1000);
    let rules = "a return W;\n\\n ;";
    assert_eq!(verdict("W | s W", rules, input.as_bytes()), (0, true));
}

#[test]
fn a_pattern_matches_the_bytes_of_the_file() {
    assert_eq!(verdict("W", "'.' return W;", "'é'".as_bytes()), (1, false));
    assert_eq!(verdict("W", "'..' return W;", "'é'".as_bytes()), (0, false));
    assert_eq!(verdict("W", "'.' return W;", b"'\xE9'"), (0, false));
    assert_eq!(verdict("W", "[a-z\\300-\\377]+ return W;", b"caf\xE9s"), (0, false));
    assert_eq!(verdict("W", "[a-z\\300-\\377]+ return W;", "café".as_bytes()), (1, false));
    assert_eq!(verdict("W W", "[éa] return W;", "é".as_bytes()), (0, false));
    assert_eq!(verdict("W", "é+ return W;", "éé".as_bytes()), (1, false));
    assert_eq!(verdict("W", "(é)+ return W;", "éé".as_bytes()), (0, false));
}

#[test]
fn an_action_counts_bytes() {
    let rules = "[^a]+ return yyleng == 2 ? W : END;";
    assert_eq!(verdict("W", rules, "é".as_bytes()), (0, false));
    assert_eq!(verdict("W", rules, b"\xE9\xE9"), (0, false));
    assert_eq!(verdict("W W", "[^a]+ { yyless(1); return W; }", "é".as_bytes()), (0, false));
    assert_eq!(verdict("W W", "[^a]+ { yyless(1); return W; }", b"\xE9\xE9"), (0, false));
}

#[test]
fn a_scanner_of_seven_bits_is_not_trusted_with_more() {
    let lexer = b"%option full\n%%\n.+ return 'a';\n";
    let files = [("g.y", &b"%%\ns: 'a';"[..]), ("g.l", lexer)];
    assert!(run_among(&files, "parse g.y -e é").err.contains("may crash here"));
    assert_eq!(run_among(&files, "parse g.y -e e").err, "");
}

#[test]
fn a_lexer_and_an_input_in_different_encodings_still_match() {
    assert_eq!(verdict("W", "\"café\" return W;", b"caf\xE9"), (0, true));
    for (input, is_warned) in [("café".as_bytes(), true), (b"caf\xE9", false)] {
        let run = run_on("parse", "W", b"caf\xE9 return W;", input);
        assert_eq!((run.status, run.err.contains(DIFFERS)), (0, is_warned));
    }
}

#[test]
fn a_token_flag_matches_characters_beside_a_flex_lexer() {
    assert_eq!(run_on("parse --token W='.'", "W", b"", "'é'".as_bytes()).status, 0);
}

#[test]
fn a_repair_keeps_crs_and_whole_characters() {
    let rules = b"[a-z] return W;\n\\r\\n return END;";
    assert_eq!(run_on("parse --fix", "W END W END", rules, b"a\r\nb").out, "a\r\nb\r\n");
    let patch = run_on("parse --diff", "W END W END", rules, b"a\r\nb?\r\n").out;
    assert!(patch.ends_with("@@\n a\r\n-b?\r\n+b\r\n"), "{patch}");
    let rules = b"[a-z\\300-\\377]+ return W;";
    assert_eq!(run_on("parse --fix", "W", rules, "café".as_bytes()).out, "caf");
}

const GRAMMAR: (&str, &[u8]) = ("parse.y", b"%token NUM PLUS\n%%\ns: NUM PLUS NUM;");
const LEXER: &[u8] = b"%%\n[0-9]+ return NUM;\n\"+\" return PLUS;\n";

/// Whether `parse.y` gets a lexer from among these other files.
fn takes_lexer(others: &[(&str, &[u8])]) -> bool {
    let run = run_among(&[&[GRAMMAR], others].concat(), "parse parse.y -e 1+2");
    assert_eq!(run.status == 0, run.err.contains("the only lexer beside"), "{}", run.err);
    assert_ne!(run.status, 2, "{}", run.err);
    run.status == 0
}

#[test]
fn the_only_lexer_beside_a_grammar_is_taken() {
    assert!(takes_lexer(&[("scan.l", LEXER)]));
    assert!(takes_lexer(&[("foo-lexer.ll", LEXER), ("conf.y", b""), ("conf.l", LEXER)]));
    let with_keyword = ("parse.y", &b"%token NUM PLUS IF\n%%\ns: NUM PLUS NUM | IF;"[..]);
    assert_eq!(run_among(&[with_keyword, ("scan.l", LEXER)], "parse parse.y -e 1+2").status, 0);
    let files = [GRAMMAR, ("scan.l", LEXER)];
    assert_eq!(run_among(&files, "parse parse.y -e 1+x --token NUM=[1x]").status, 0);
    assert_eq!(run_among(&files, "parse parse.y -e NUMPLUSNUM --lexer none").status, 0);
    assert!(run_among(&files, "check parse.y").out.contains("scan.l"));
}

#[test]
fn a_lexer_that_may_be_a_strangers_is_not_taken() {
    assert!(!takes_lexer(&[("conf.y", b""), ("conf.l", LEXER)]));
    assert!(!takes_lexer(&[("scan.l", b"%%\n[0-9]+ return NUM;\nif return IF;\nx return X;\n")]));
    assert!(!takes_lexer(&[("count.l", b"%%\n.|\\n n++;\n")]));
    assert!(!takes_lexer(&[("scan.l", &[LEXER, b"( ;"].concat())]));
    for grammar in [&b"s -> NUM PLUS NUM"[..], b"%token NUM /x/\n%token PLUS\n%%\ns: NUM PLUS;"] {
        let run = run_among(&[("g", grammar), ("scan.l", LEXER)], "tokens g -e PLUS");
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
}

#[test]
fn several_lexers_are_named() {
    let files = [GRAMMAR, ("old.l", LEXER), ("parse-lexer.l", LEXER)];
    let out = run_among(&files, "parse parse.y -e 1+2").out;
    let (first, second) = (out.find("parse-lexer.l"), out.find("old.l"));
    assert!(out.contains("token names") && first.is_some() && first < second, "{out}");
}
