use proptest::prelude::*;

use super::Fix;
use crate::engine::{Machine, Outcome};
use crate::report::{Glyphs, ParseWording};
use crate::testing::{builtin, machine, parser, random_grammar, seeded};

/// Runs `machine` to its end. Returns its fix, and the names of the symbols of the repaired
/// sentence.
fn fix(mut machine: Machine) -> (Fix, Vec<String>) {
    let outcome = Outcome::of(&mut machine);
    let names = outcome.sentence.iter().map(|&it| machine.parser.grammar().name(it).to_owned());
    (Fix::new(&machine, &outcome), names.collect())
}

/// Repairs `statements` inside a Pascal program, and returns what they become.
fn pascal(flags: &[(&'static str, &str)], statements: &str) -> String {
    let (start, end) = ("program p; begin\n", "\nend.");
    let text =
        fix(machine(&builtin("pascal.grammar", flags, &[]), &format!("{start}{statements}{end}")))
            .0
            .text();
    text.strip_prefix(start).unwrap().strip_suffix(end).unwrap().to_owned()
}

/// Applies a unified diff, checking every line and number in it.
fn patched(old: &str, diff: &str) -> String {
    let old: Vec<&str> = old.split_inclusive('\n').collect();
    let mut new: Vec<&str> = Vec::new();
    let mut next = 0;
    for hunk in diff.split("\n@@ -").skip(1) {
        let (head, body) = hunk.split_once(" @@\n").unwrap();
        let numbers: Vec<usize> =
            head.split([',', '+']).map(|it| it.trim().parse().unwrap()).collect();
        let [first, new_first] = [0, 2].map(|at| numbers[at] - usize::from(numbers[at + 1] > 0));
        new.extend(&old[next..first]);
        assert_eq!(new.len(), new_first);
        next = first;
        let body: &str = format!("{}\n", body.strip_suffix('\n').unwrap_or(body)).leak();
        let mut lines = body.split_inclusive('\n').peekable();
        while let Some(line) = lines.next() {
            let lacks_line_end = lines.next_if(|it| it.starts_with('\\')).is_some();
            let text = &line[1..line.len() - usize::from(lacks_line_end)];
            if !line.starts_with('+') {
                assert_eq!(old[next], text);
                next += 1;
            }
            if !line.starts_with('-') {
                new.push(text);
            }
        }
        assert_eq!([next - first, new.len() - new_first], [numbers[1], numbers[3]]);
    }
    [&new[..], &old[next..]].concat().concat()
}

#[test]
fn layout_and_comments_stay() {
    for (broken, meant) in [
        ("  x := 1   { one }\n  y := 2", "  x := 1;   { one }\n  y := 2"),
        ("\tx := (1 + 2)) * 3", "\tx := (1 + 2) * 3"),
        ("x :=\n  then\n2", "x :=\n2"),
        ("x := then { why } 2", "x := { why } 2"),
        ("if x > then {a} 50 write(x)", "if x > 50 {a} then write(x)"),
        ("whlie x<1 do x := 1", "while x<1 do x := 1"),
        ("x[i] 1; y := 2", "x[i] := 1; y := 2"),
    ] {
        assert_eq!(pascal(&[("models", "< S 1, 1 2 3, X 0 1 2, 1 0 2 3")], broken), meant);
    }
}

#[test]
fn what_a_repair_cannot_know_is_a_placeholder() {
    assert_eq!(pascal(&[("models", "X 0 1")], "x := ;"), "x := <name>;");
    assert_eq!(pascal(&[("repair", "global")], "x := * {c} * 2;"), "x := <Place> {c} ;");
}

#[test]
fn a_repair_and_a_lexical_correction_may_touch_the_same_text() {
    for (strategy, broken, meant) in [
        ("models", "let a := \"hi", "let a := \"hi\";"),
        ("ranked", "let a := \"hi", "let a := \"hi\";"),
        ("ranked", "l?et a := 1;", "let a := 1;"),
    ] {
        let mut machine = machine(&builtin("messages.bnf", &[("repair", strategy)], &[]), broken);
        let outcome = Outcome::of(&mut machine);
        assert_eq!(Fix::new(&machine, &outcome).text(), meant);
        let diagnostic = ParseWording::of(&machine, &Glyphs::ASCII).diagnostic(&machine.errors[0]);
        assert!(diagnostic.render(false).contains(meant), "{}", diagnostic.render(false));
    }
}

#[test]
fn an_insertion_keeps_its_place_beside_a_replacement() {
    let fixed = pascal(&[("repair", "ranked")], "x := 1\nwhiel x < 1 do x := 2");
    assert_eq!(fixed, "x := 1;\nwhile x < 1 do x := 2");
}

#[test]
fn a_token_with_a_few_signs_is_written_as_one_of_them() {
    let parser =
        parser("%token IS /=|:/\n%token BOOL /yes|no/\nS -> a IS BOOL end", &[("models", "X 0 1")]);
    assert_eq!(fix(machine(&parser, "a yes end")).0.text(), "a : yes end");
    assert_eq!(fix(machine(&parser, "a : end")).0.text(), "a : <BOOL> end");
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_fixed_text_is_the_repaired_sentence_and_the_patch_leads_to_it(
        grammar in random_grammar(),
        strategy in prop::sample::select(&["models", "ranked", "global", "panic", "none"][..]),
        input in "([ \n]{0,2}[abc]( #\n|\n\n\n\n\n\n\n\n)?){0,8}\n?",
    ) {
        let parser = parser(&format!("%skip /#/\n%skip /\\s/\n{grammar}"), &[("repair", strategy)]);
        let (fix, sentence) = fix(machine(&parser, &input));
        let text = fix.text();
        prop_assert_eq!(text.replace(['<', '>', ' ', '\n', '#'], ""), sentence.concat());
        prop_assert_eq!(text.matches('#').count(), input.matches('#').count());
        prop_assert_eq!(patched(&input, &fix.diff()), text);
    }

    #[test]
    fn the_fixed_text_scans_to_the_repaired_sentence_after_lexical_correction(
        strategy in prop::sample::select(&["models", "ranked", "panic"][..]),
        input in "(let|l|et|x|:|=|:=|;|\"|\"\"|\\?| |\n){0,12}",
    ) {
        let grammar = "%token ID /[a-z]+/\n%token TEXT /\"[^\"\\n]*\"/\n\
                       S -> S L | L\nL -> let ID ':=' TEXT ';'";
        let parser = parser(grammar, &[("repair", strategy), ("scan-models", "default")]);
        let (fix, sentence) = fix(machine(&parser, &input));
        let text = fix.text();
        prop_assert_eq!(patched(&input, &fix.diff()), &text[..]);
        let again = machine(&parser, &text.replace("<ID>", " x ").replace("<TEXT>", "\"\""));
        let grammar = parser.grammar(); let tokens =  &again.tape.input.tokens;
        let names = tokens[..tokens.len() - 1].iter().map(|it| grammar.terminal_name(it.terminal));
        // The placeholder for a nonterminal, or an unknown text, does not scan as a token.
        if !sentence.iter().any(|it| ["S", "L", "$unknown"].contains(&&it[..])) {
            prop_assert_eq!(names.collect::<Vec<_>>(), sentence, "{}", text);
            prop_assert_eq!(again.tape.input.lexical_errors.len(), 0, "{}", text);
        }
    }
}
