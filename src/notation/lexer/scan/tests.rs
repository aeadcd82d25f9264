//! Tests of the reader of `.scan` files.

use proptest::prelude::*;
use regex_automata::meta::Regex;

use crate::testing::{document_with_lexer, language, seeded, tokens};
use crate::text::Diagnostic;

const XY_GRAMMAR: &str = "<S> = %x ;\n<S> = %y ;";
const ABC_CLASSES: &str = "classes\n a = /a/ ;\n b = /b/ ;\n c = /c/ ;\n";
/// The flag that turns lexical correction off.
const UNCORRECTED: &[(&str, &str)] = &[("scan-models", "none")];

/// The tokens of `text`, for a file with [`ABC_CLASSES`] and then `rules`.
fn tokens_of(rules: &str, text: &str) -> String {
    tokens(&language(XY_GRAMMAR, &format!("{ABC_CLASSES}{rules}"), UNCORRECTED).unwrap(), text)
}

/// The error from opening `grammar` with `lexer`, or else the warnings.
fn messages(grammar: &str, lexer: &str) -> String {
    match language(grammar, lexer, &[]) {
        Err(error) => error.located(),
        Ok(language) => {
            let document = document_with_lexer(grammar, lexer, &[]).unwrap();
            document
                .all_warnings(&language)
                .into_iter()
                .map(Diagnostic::located)
                .collect::<Vec<_>>()
                .join("\n")
        }
    }
}

#[test]
fn whether_a_character_is_dropped_may_depend_on_what_follows() {
    assert_eq!(tokens_of("tokens %x = -a b | a c ; %y = a -a ;", "abacaa"), "x:b x:ac y:a");
    assert_eq!(
        tokens_of(
            "abbreviations ab = a b ;\ntokens %x = -ab c ab ; %y = -$(c | b) b ;",
            "abcabcbb"
        ),
        "x:cab y:b"
    );
}

#[test]
fn the_dot_ends_the_token_for_every_rule() {
    assert_eq!(tokens_of("tokens %x = a $ANY b ; %y = c ;", "acbcbc"), "x:acbcb y:c");
    assert_eq!(tokens_of("tokens %x = a $ANY b . ; %y = %ANY ;", "acbcbc"), "x:acb y:cbc");
    assert_eq!(tokens_of("tokens %x = a . $b ; %y = %ANY ;", "abbca"), "x:abb y:ca");
}

#[test]
fn any_holds_the_automatic_classes_and_nothing_forbidden() {
    let lexer =
        "classes\n dot = /./\n slash = /// ; rest = ANY - dot - EOL ;\ntokens %x = dot $rest dot ;";
    let language = language("<S> = %x <= ;", lexer, UNCORRECTED).unwrap();
    assert_eq!(tokens(&language, "./=<.<=\n"), "x:./=<. <=:<=");
    assert_eq!(tokens(&language, "<= a"), "<=:<= ?: a");
}

#[test]
fn characters_stand_for_themselves() {
    assert_eq!(
        tokens_of("comments\n /* $ANY */ . ;\ntokens %x = #( -#; ; %y = ! a ;", "/*a*/(;/***/!a"),
        "x:( y:!a"
    );
}

#[test]
fn fixed_terminals_are_keywords_or_get_rules() {
    let lexer =
        format!("{ABC_CLASSES}letter = a + b + c ;\ncomments - #, ;\ntokens %x = %letter ;");
    let language = language("<S> = %x ab cab a+b ;", &lexer, &[]).unwrap();
    assert_eq!(tokens(&language, "ab,abc,cab,a+b"), "ab:ab x:abc cab:cab a+b:a+b");
    assert_eq!(language.lexer.keywords.slots.len(), 2);
}

#[test]
fn a_scan_file_serves_grammars_in_other_notations() {
    let lexer = "classes digit = /01/ ;\ntokens NUM = %digit ;";
    let yacc = "%token NUM IF PLUS \"+\"\n%%\ns: IF NUM PLUS '-' NUM;";
    assert_eq!(tokens(&language(yacc, lexer, &[]).unwrap(), "IF10+-"), "IF:IF NUM:10 PLUS:+ -:-");
    assert_eq!(tokens(&language("S -> NUM * S | ε", lexer, &[]).unwrap(), "1*"), "NUM:1 *:*");
    let supplied = language("<S> = %NUM %y ;", lexer, &[("token", "y=y+")]).unwrap();
    assert_eq!(tokens(&supplied, "1yy"), "NUM:1 y:yy");
}

#[test]
fn keywords_can_ignore_case_in_every_notation() {
    let any_case = [("keywords", "any-case")];
    let scan =
        "%keywords any-case ;\nclasses l = /abfiABFI/ ; s = / / ;\ncomments s ;\ntokens %x = %l ;";
    let flex = "%%\n\"if\" return IF;\n[a-zA-Z]+ return x;";
    let grmtools = "%%\nif \"IF\"\n[a-zA-Z]+ \"x\"\n[ ]+ ;";
    for (grammar, lexer, flags) in [
        ("<S> = IF %x ;", scan, &[][..]),
        ("%token IF x\n%%\ns: IF x;", flex, &any_case),
        ("%keywords any-case\n%token IF x\n%%\ns: IF x;", grmtools, &[]),
    ] {
        assert_eq!(
            tokens(&language(grammar, lexer, flags).unwrap(), "if If iFa"),
            "IF:if IF:If x:iFa"
        );
    }
    let tokens_of =
        |grammar, text| tokens(&crate::testing::parser(grammar, &any_case).language, text);
    assert_eq!(tokens_of("S -> début id", "DÉBUT Débuts"), "début:DÉBUT id:Débuts");
    assert_eq!(tokens_of("%token id /[a-z]+/\nS -> \"do\" id", "Do do dot"), "do:Do do:do id:dot");
    assert_eq!(tokens_of("S -> \"on\" \"ON\" \"off\"", "ON on OFF"), "ON:ON on:on off:OFF");
}

#[test]
fn each_fault_has_its_place_and_cause() {
    let doubling: String = (1..40).map(|n| format!("d{n} = d{0} d{0} ;\n", n - 1)).collect();
    let doubling = format!("abbreviations d0 = a ;\n{doubling}");
    let deep = format!("tokens %x = {}a ;", "$".repeat(100_000));
    for (rules, message) in [
        (" d = /xbz/ ;", "test.scan:5:8: `b` is in two simple classes, `b` and `d`"),
        (" a = /z/ ;", "5:2: `a` is defined twice; the first is on line 2"),
        (" ANY = a ;", "`ANY` is predefined"),
        (" d = a + ;", "5:8: expected the name of a class"),
        (" d = a b ;", "5:8: expected `+`, `-` or `;`"),
        (" d = /x ;", "5:6: expected a simple class"),
        (" d = e ;\n e = a + b ;", "5:6: `e` is not defined"),
        (" %x = a ;", "write the word `tokens` above it"),
        ("token\n %x = a ;", "5:1: unknown section; did you mean `tokens`?"),
        ("tokens %x = a ;", "grammar:2:7: `%y` is not defined in test.scan"),
        ("tokens %x = a\n %y = b ;", "5:8: this definition has no `;`"),
        ("comments a\ntokens\n", "5:10: this definition has no `;`"),
        ("tokens %x = (a ;", "5:13: this `(` is never closed"),
        ("tokens %x = a) ;", "5:14: this `)` closes nothing"),
        ("tokens %x = a $ ;", "5:15: `$` applies to nothing"),
        ("tokens %x = \"a\" ;", "5:13: `\"` has no meaning here"),
        ("tokens %x = ANNY ;", "did you mean `ANY`?"),
        (&deep, "nested over 250 deep"),
        (&doubling, "over 1,000,000 parts"),
        ("tokens %x = a ;\n %y = $b ;", "6:2: this pattern also matches the empty text"),
        (
            "tokens %x = %a ;\n %y = a a ;",
            "6:2: this rule can never win; all that it matches goes to earlier rules, \
             such as the one on line 5",
        ),
        ("tokens %x = a . ;\n %y = a b ;", "6:2: this rule can never win; another rule's `.`"),
        ("tokens %x = a ; %y = b ; %z = c ;", "5:26: the grammar has no terminal `%z`"),
        ("tokens %x = a* ; %y = b ;", "5:14: this `*` is read as a character"),
        ("tokens %x = ANY - a ; %y = b ;", "5:17: this `-` is read as dropping"),
        (" d = /0-9/ ;\ntokens %x = a ; %y = b ;", "5:7: `0-9` is three characters, not a range"),
        ("%scan-models S 1\ntokens %x = a ; %y = b ;", "5:14: `S` respells a keyword"),
    ] {
        let found = messages(XY_GRAMMAR, &format!("{ABC_CLASSES}{rules}"));
        assert!(found.contains(message), "{message}\n{found}");
    }
    assert!(messages(XY_GRAMMAR, "a = /a/ ;").contains("1:1: this definition is in no section"));
    let hidden = messages("<S> = %x --> ;", "tokens %x = #- #- . ;");
    assert!(hidden.contains("grammar:1:10: the rule made for `-->` can never win"), "{hidden}");
}

/// Random patterns, each in the notation of `.scan` files and as a regular expression. In the
/// regular expression, upper case stands for a dropped letter.
fn patterns() -> impl Strategy<Value = (String, String)> {
    let leaves =
        [("a", "a"), ("b", "b"), ("-a", "A"), ("-b", "B"), ("ab", "[ab]"), ("-ab", "[AB]")];
    let leaf =
        prop::sample::select(leaves.to_vec()).prop_map(|(a, b)| (a.to_owned(), b.to_owned()));
    leaf.prop_recursive(3, 12, 2, |inner| {
        let two = || (inner.clone(), inner.clone());
        prop_oneof![
            two().prop_map(|(x, y)| (format!("{} {}", x.0, y.0), x.1 + &y.1)),
            two().prop_map(|(x, y)| (format!("({} | {})", x.0, y.0), format!("({}|{})", x.1, y.1))),
            inner.clone().prop_map(|x| (format!("$({})", x.0), format!("({})*", x.1))),
            inner.clone().prop_map(|x| (format!("%({})", x.0), format!("({})+", x.1))),
        ]
    })
}

/// The fragments from which random files are made.
const FRAGMENTS: &[&str] = &[
    "classes",
    "tokens",
    "comments",
    "abbreviations",
    "\n",
    "\n*",
    " ",
    "a",
    "d",
    "é",
    "%x",
    "%y",
    "=",
    ";",
    "/",
    "/é/",
    "$",
    "%",
    "-",
    "+",
    ".",
    "(",
    ")",
    "|",
    "#",
    "ANY",
    "EOL",
    "%keywords",
    "\ntokens %x = ",
    "\n%y = a ;",
];

proptest! {
    #![proptest_config(seeded(200))]

    /// The oracle tries every choice of letters to drop, with one bit of `drops` for each letter.
    #[test]
    fn matches_and_kept_texts_agree_with_regex_automata(
        (pattern, regex) in patterns(),
        text in "[ab]{1,6}",
    ) {
        let lexer = format!("{ABC_CLASSES}ab = a + b ;\ntokens %x = {pattern} ;");
        let language = language("<S> = %x ;", &lexer, UNCORRECTED).unwrap();
        let oracle = Regex::new(&format!("^(?:{regex})$")).unwrap();
        let marked = |drops: u32| -> String {
            let mark = |(at, c): (usize, char)| {
                if drops >> at & 1 == 1 { c.to_ascii_uppercase() } else { c }
            };
            text.char_indices().map(mark).collect()
        };
        let matching = (0..1 << text.len()).map(marked).filter(|it| oracle.is_match(it));
        let texts: Vec<String> = matching.map(|it| it.replace(['A', 'B'], "")).collect();
        prop_assert_eq!(language.lexer.matches(&text), !texts.is_empty());
        prop_assert!(texts.is_empty() || texts.contains(&language.lexer.token_text(&text).into_owned()));
    }

    #[test]
    fn any_text_opens_or_is_refused_at_a_place(
        words in prop::collection::vec(prop::sample::select(FRAGMENTS), 0..25),
    ) {
        match language(XY_GRAMMAR, &format!("{ABC_CLASSES}{}", words.concat()), &[]) {
            Ok(language) => prop_assert!(!tokens(&language, "§§§§§§§").is_empty()),
            Err(error) => prop_assert!(error.place.is_some() && !error.render(false).is_empty()),
        }
    }
}
