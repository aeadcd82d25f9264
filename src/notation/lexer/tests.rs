//! Tests of how token definitions are gathered, and helpers for the tests of each format.

use crate::grammar::TerminalId;
use crate::lexer::Lexer;
use crate::notation::{Document, Overrides, read};
use crate::text::{Diagnostic, Source};
use crate::util::progress::Progress;

/// Reads `grammar` with a lexer file, and with the values of some `--token` flags.
pub fn open(grammar: &str, lexer: Option<&str>, flags: &[&str]) -> Result<Document, Diagnostic> {
    let lexer = lexer.map(|text| Source::new("test.l", text));
    let flags = flags.iter().map(|&flag| ("token", flag.to_owned())).collect();
    read(&Source::new("test.y", grammar), &Overrides { lexer, flags, ..Overrides::default() })
}

/// The tokens of `text`, each as `kind:text`, with `?` for an unknown one.
pub fn tokens_of(document: &Document, text: &str) -> String {
    let tokens = Lexer::new(&document.tokens, &Progress::default()).unwrap().scan(text);
    let shown = tokens[..tokens.len() - 1].iter().map(|token| {
        let name = document.grammar.terminal_name(token.terminal);
        let name = if token.terminal == TerminalId::UNKNOWN { "?" } else { name };
        format!("{name}:{}", &text[token.span.range()])
    });
    shown.collect::<Vec<_>>().join(" ")
}

/// The warnings of `document` with their places, one on each line.
pub fn warnings(document: &Document) -> String {
    document.warnings.iter().map(Diagnostic::located).collect::<Vec<_>>().join("\n")
}

fn spelling<'a>(document: &'a Document, name: &str) -> Option<&'a str> {
    document.tokens.spellings[document.grammar.terminal_named(name).unwrap()].as_deref()
}

const YACC: &str = "%token IF NAME NUM \"number\"\n%%\ns: IF NAME NUM '+' | error;";

#[test]
fn names_and_aliases_define_tokens_without_a_lexer() {
    let document = open(YACC, None, &[]).unwrap();
    let expected = "IF:IF NUM:NUM NUM:number NUM:1.5 +:+ +:'+' ?:error";
    assert_eq!(tokens_of(&document, "IF NUM number 1.5 + '+' error $"), expected);
    assert_eq!([spelling(&document, "IF"), spelling(&document, "NUM")], [Some("IF"), None]);
}

#[test]
fn keywords_beat_identifiers_in_both_normal_forms() {
    let document = open("S -> début id", None, &[]).unwrap();
    assert_eq!(
        tokens_of(&document, "début de\u{301}but débuts"),
        "début:début début:de\u{301}but id:débuts"
    );
}

#[test]
fn white_space_never_hides_a_terminal() {
    let document = open("%%\ns: 'a' '\\n';", None, &[]).unwrap();
    assert_eq!(tokens_of(&document, "a \n "), "a:a \\n:\n");
}

#[test]
fn a_flag_replaces_a_pattern_and_leaves_keywords() {
    let document = open("%token x /[0-9]+/\nS -> if x == y", None, &["x=[a-z]+", "===eq"]).unwrap();
    assert_eq!(tokens_of(&document, "if ab 1 eq"), "if:if x:ab ?:1 ==:eq");
    assert!(warnings(&open(YACC, None, &["NUM=[0-9]*"]).unwrap()).contains("empty text"));
    assert!(open(YACC, None, &["NAMES=a"]).unwrap_err().brief().contains("did you mean `NAME`?"));
}

#[test]
fn a_lexer_file_spells_terminals_and_its_gaps_are_named() {
    let lexer = "%option caseless\n%%\nIF return IF;\n[a-z]+ return NAME;\n[^ ] return *yytext;";
    let document = open(YACC, Some(lexer), &[]).unwrap();
    assert_eq!(tokens_of(&document, "iF x NUM+"), "IF:iF NAME:x NUM:NUM +:+");
    assert_eq!(
        ["IF", "NAME", "+"].map(|it| spelling(&document, it)),
        [Some("if"), None, Some("+")]
    );
    assert!(warnings(&document).contains("no rule for `NUM`"));
    assert!(document.tokens.words.iter().any(|(word, _)| word == "if"));
}

#[test]
fn keywords_looked_up_in_c_are_read_in_any_case() {
    let names: Vec<String> = ('a'..='j').map(|c| format!("K_{c}{c}")).collect();
    let grammar = format!("%token ID FROM {0}\n%%\ns: ID FROM {0};", names.join(" "));
    let document = open(&grammar, Some("%%\n[a-zA-Z_]+ return find(yytext);"), &[]).unwrap();
    assert_eq!(tokens_of(&document, "From AA K_bb x"), "FROM:From K_aa:AA K_bb:K_bb ID:x");
}

#[test]
fn an_implied_lexer_is_named_and_can_be_left_out() {
    let open = |name: &str, text: &str| {
        let lexer = Some(Source::new(name, text));
        read(
            &Source::new("a.y", YACC),
            &Overrides { lexer, lexer_is_implied: true, ..Default::default() },
        )
    };
    assert!(open("a.l", "%%\n").unwrap().notes.concat().contains("a.l"));
    assert!(open("a.l", "%%\n( ;").unwrap_err().brief().contains("--lexer none"));
    assert!(open("a.scan", "a = /a/ ;").unwrap_err().message.contains("no section"));
}

#[test]
fn grmtools_rules_take_their_first_match() {
    let lexer =
        "%%\nif\\b \"IF\"\na|ab \"NAME\"\n[0-9]+ 'number'\n\\+ \"+\"\n/\\*.*?\\*/ ;\n//.*?$ ;\n";
    let document = open(YACC, Some(lexer), &[]).unwrap();
    assert_eq!(warnings(&document), "");
    assert_eq!(tokens_of(&document, "/*\n*/1/**/+ //x\nab if"), "NUM:1 +:+ NAME:a ?:b IF:if");
    assert_eq!(tokens_of(&document, "ifa //x"), "?:if NAME:a");
}

#[test]
fn grmtools_start_conditions_nest() {
    let lexer = "%grmtools{case_insensitive}\n%x C\n%%\n\
                 <INITIAL,C>\\( <+C>;\n<C>\\) <-C>;\n<C>. ;\nif \"IF\"";
    assert_eq!(tokens_of(&open(YACC, Some(lexer), &[]).unwrap(), "(if(if)if)IF"), "IF:IF");
}

#[test]
fn the_project_lexers_open_without_warnings() {
    macro_rules! files {
        ($name:literal) => {
            [
                include_str!(concat!("../../../grammars/", $name, ".y")),
                include_str!(concat!("../../../grammars/", $name, ".l")),
            ]
        };
    }
    let cases = [
        (files!("json"), "[-1e3,\"é\"]", "[:[ NUMBER:-1e3 ,:, STRING:\"é\" ]:]"),
        (files!("lua"), "--[[a\n]]x..[=[]]]=]", "NAME:x CONCAT:.. STRING:[=[]]]=]"),
        (files!("c"), "int/**/x>>=1", "INT:int NAME:x ASSIGN_OP:>>= NUMBER:1"),
    ];
    for ([grammar, lexer], text, expected) in cases {
        let document = open(grammar, Some(lexer), &[]).unwrap();
        assert_eq!(warnings(&document), "");
        assert_eq!(tokens_of(&document, text), expected);
    }
}
