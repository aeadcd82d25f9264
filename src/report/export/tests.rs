use super::*;

#[test]
fn no_cell_is_a_formula() {
    let cells = ["=1+1", "+", "- x", " @a", "a;=b", "\"=c", "s5", "E + T"]
        .map(|it| grid::escape_formula(it).into_owned());
    assert_eq!(cells, ["'=1+1", "'+", "'- x", "' @a", "a;'=b", "'\"=c", "s5", "E + T"]);
}

#[test]
fn latex_has_a_form_for_every_character() {
    let expected =
        r#"\texttt{a\symbol{38}\symbol{92}\'{e}\"{\i}\ensuremath{\varepsilon}\ss{}<U+540D>}"#;
    assert_eq!(latex::text("a&\\e\u{301}ïεß名"), expected);
}

#[test]
fn dot_reads_no_entity_and_no_escape() {
    assert_eq!(dot::escaped(r#"&lt; \n ""#), r#"&amp;lt; \\n \""#);
}
