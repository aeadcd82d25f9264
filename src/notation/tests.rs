use super::*;

#[test]
fn the_paper_reads() {
    let source = Source::new("", include_str!("../../tests/cases/paper.bnf"));
    let (notation, reading) =
        read_grammar(&source, &Overrides::default(), &mut Remarks::default()).unwrap();
    assert_eq!((notation, reading.grammar.rules.len()), (Notation::Syntax, 8));
    let source = Source::new("", "%left +\nE -> E + E | id\n");
    let (notation, reading) =
        read_grammar(&source, &Overrides::default(), &mut Remarks::default()).unwrap();
    assert_eq!((notation, reading.grammar.rules.len()), (Notation::Textbook, 3));
}
