//! The pieces and the values of constants are those of g++ 12 with `-std=c++23`.

use proptest::prelude::*;

use super::literals::{character_value, integer_value};
use super::tokens::tokens;
use super::{AstNode, PieceKind, Preprocessor, parse, piece_outside_code, pieces};
use crate::testing::seeded;

/// The spellings of the pieces that are not trivia, with ` · ` between them.
fn spellings(text: &str) -> String {
    let significant = pieces(text, 0).filter(|piece| !piece.is_trivia());
    significant.map(|piece| piece.spelling()).collect::<Vec<_>>().join(" · ")
}

#[test]
fn a_quote_between_digits_opens_nothing() {
    assert_eq!(spellings("1'000 0xFF'FF 0b1'0 1'000.5"), "1'000 · 0xFF'FF · 0b1'0 · 1'000.5");
    assert_eq!(spellings("case 1:'a'"), "case · 1 · : · 'a'");
    assert_eq!(spellings("u8'a' L'x' x1'b'"), "u8'a' · L'x' · x1 · 'b'");
}

#[test]
fn a_literal_includes_its_prefix() {
    for encoding in ["", "u8", "u", "U", "L"] {
        for (literal, kind) in [
            (r#""\"}""#, PieceKind::String),
            (r"'\''", PieceKind::Character),
            (r#"R"(")""#, PieceKind::RawString),
            ("R\"x()\" \\\n)y\")x\"", PieceKind::RawString),
            (r#"R""(a)"b)"""#, PieceKind::RawString),
            (r#"R"0123456789abcdef(")0123456789abcdef""#, PieceKind::RawString),
        ] {
            let text = format!("{encoding}{literal};");
            let piece = pieces(&text, 0).next().unwrap();
            assert_eq!((piece.kind, piece.end(), piece.is_closed), (kind, text.len() - 1, true));
        }
    }
}

#[test]
fn other_names_before_a_quote_are_no_prefix() {
    assert_eq!(spellings(r#"FOOR"x" FOOR"(" éR"(""#), r#"FOOR · "x" · FOOR · "(" · éR · "(""#);
    assert_eq!(spellings(r#"R'a' R"a" (b)"#), r#"R · 'a' · R · "a" · ( · b · )"#);
}

#[test]
fn a_splice_joins_lines_anywhere() {
    assert_eq!(spellings("ret\\\nurn 1\\\n'0 +\\\n+ \\\n<\\\n%"), "return · 1'0 · ++ · {");
    assert_eq!(spellings("a // b \\\n c \\ \n d\ne"), "a · e");
    assert_eq!(spellings("a /\\\n* b *\\\n/ c /\\\n/ d"), "a · c");
    assert_eq!(spellings("\"a\\\nb\" \"\\\\\n\"\" L\\\n'x'"), r#""ab" · "\"" · L'x'"#);
}

#[test]
fn outside_code_a_backslash_joins_no_lines() {
    assert_eq!(piece_outside_code("// a \\\nb", 0).text, "// a \\");
    assert!(!piece_outside_code("/* a *\\\n/", 0).is_closed);
}

#[test]
fn the_longest_operator_is_taken() {
    assert_eq!(spellings("a<<=b<<%c<%%>...->"), "a · <<= · b · << · % · c · { · } · ... · ->");
}

#[test]
fn an_unclosed_piece_is_flagged_and_names_its_delimiters() {
    for (text, expected, opener, closer) in [
        ("/*/ a\nb", "/*/ a\nb", "/*", "*/"),
        ("L\"a\nb\"", "L\"a", "\"", "\""),
        ("'a\nb'", "'a", "'", "'"),
        ("uR\"x(a)\"\nb", "uR\"x(a)\"\nb", "uR\"x(", ")x\""),
        ("\"\"\"\na\"\"", "\"\"\"\na\"\"", "\"\"\"", "\"\"\""),
    ] {
        let piece = pieces(text, 0).next().unwrap();
        assert_eq!((piece.text, piece.is_closed), (expected, false));
        let (range, found_closer) = piece.delimiters().unwrap();
        assert_eq!((&text[range], found_closer.as_str()), (opener, closer));
    }
}

#[test]
fn constants_have_their_values() {
    for (text, value) in [
        ("1'000", Some(1000)),
        ("0xFF'FF", Some(65535)),
        ("0b1'0", Some(2)),
        ("0B11u", Some(3)),
        ("0'17", Some(15)),
        ("1'0ULL", Some(10)),
        ("7uz", Some(7)),
        ("0", Some(0)),
        ("1'000.5", None),
        ("1e3", None),
    ] {
        assert_eq!(integer_value(text), value, "{text}");
    }
    for (text, value) in [
        ("u8'a'", Some(97)),
        ("L'x'", Some(120)),
        (r"U'\n'", Some(10)),
        (r"u'\''", Some(39)),
        (r"L'\501'", Some(321)),
        (r"'\x41'", Some(65)),
        // These are valid, but are left without a value and not given a wrong one.
        (r"L'\x100'", None),
        (r"u'\u00e9'", None),
    ] {
        assert_eq!(character_value(text), value, "{text}");
    }
}

/// A tree on one line, with each node's children in brackets.
fn outline(node: &AstNode) -> String {
    let children: Vec<String> = node.children.iter().map(outline).collect();
    let kind = format!("{:?}", node.kind).replace('(', " ").replace([')', '"'], "");
    if children.is_empty() { kind } else { format!("{kind} ({})", children.join(", ")) }
}

#[test]
fn code_is_parsed_as_far_as_it_is_understood() {
    let tree = |text| outline(&parse(&tokens(text).collect::<Vec<_>>()));
    assert_eq!(
        tree("if (n) return A; p = Point{f(y)};"),
        "Block (If (Name n, Return (Name A), Block), \
         Opaque (Unary & (Name p), Name Point, Call f, Name y))"
    );
    assert_eq!(
        tree("(int) extra->depth++ > 1"),
        "Block (Binary > (Postfix (Assign += (Name extra->depth, Number 1)), Number 1))"
    );
}

#[test]
fn a_macro_has_parameters_only_if_a_bracket_touches_its_name() {
    let text = "#define GIVE(x) return T_##x\n#define ONE (1)\nGIVE(B) + ONE + GIVE";
    let is_reserved = |_: &str| false;
    let expansion = Preprocessor::new(&is_reserved).expand(&[text]);
    let texts: Vec<&str> = expansion.tokens.iter().map(|it| &*it.text).collect();
    assert_eq!(texts.join(" "), "return T_B + ( 1 ) + GIVE");
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn the_pieces_of_any_text_make_up_the_text(
        text in "([\\\\\n \"'/*()<%.1aRLé]|u8|\"\"\"){0,16}",
    ) {
        let mut end = 0;
        for piece in pieces(&text, 0) {
            prop_assert!(piece.start == end && !piece.text.is_empty());
            prop_assert!(piece.is_closed || piece.delimiters().is_some());
            prop_assert!(piece.is_trivia() || !piece.spelling().is_empty());
            end = piece.end();
        }
        prop_assert_eq!(end, text.len());
    }
}
