use std::sync::Arc;

use proptest::prelude::*;

use crate::engine::{EditCounts, Outcome, Parser, Step};
use crate::grammar::{Symbol, TerminalId};
use crate::report::fix::Fix;
use crate::report::{Glyphs, ParseWording};
use crate::testing::{document_with_lexer, fuzzed, machine, parser_of, timeline};

const ASSIGNMENTS: &str = "%token NAME NUM\n%%\ns: | s NAME '=' NUM ';' ;\n";
/// A name switches to VAL, in which a word is a NUM, and `;` switches back.
const MODAL_LEXER: &str = "%x VAL\n%%\n[a-z]+ { BEGIN VAL; return NAME; }\n\
    <VAL>[0-9a-z]+ return NUM;\n<VAL>= return '=';\n<VAL>; { BEGIN INITIAL; return ';'; }\n\
    <*>[ \\n] ;\n";

const STRINGS: &str = "%token WORD TEXT\n%%\ns: | s WORD '\"' TEXT '\"' ';' ;\n";
/// Between quotes, spaces belong to the text.
const QUOTING_LEXER: &str = "%x STR\n%%\n[a-z]+ return WORD;\n; return ';';\n[ \\n] ;\n\
    \\\" { BEGIN STR; return '\"'; }\n<STR>\\\" { BEGIN INITIAL; return '\"'; }\n\
    <STR>[^\";]+ return TEXT;\n<STR>; return ';';\n";

fn parser(grammar: &str, lexer: &str, flags: &[(&'static str, &str)]) -> Arc<Parser> {
    parser_of(document_with_lexer(grammar, lexer, flags).unwrap())
}

fn fixed(parser: &Arc<Parser>, text: &str) -> String {
    let mut machine = machine(parser, text);
    let outcome = Outcome::of(&mut machine);
    Fix::new(&machine, &outcome).text()
}

#[test]
fn the_text_after_a_correction_is_scanned_again() {
    for strategy in ["models", "ranked"] {
        let parser = parser(ASSIGNMENTS, MODAL_LEXER, &[("repair", strategy)]);
        assert_eq!(fixed(&parser, "a = 1 b = 2;"), "a = 1; b = 2;", "{strategy}");
        assert_eq!(fixed(&parser, "a = 1 b = 2 c = 3;"), "a = 1; b = 2; c = 3;", "{strategy}");
        assert_eq!(
            fixed(&parser, "a = 1;\nb = x\nc = 3;\n"),
            "a = 1;\nb = x;\nc = 3;\n",
            "{strategy}"
        );
    }
}

#[test]
fn a_correction_says_what_is_scanned_again() {
    let mut machine = machine(&parser(ASSIGNMENTS, MODAL_LEXER, &[]), "a = 1 b = 2;");
    machine.finish();
    let wording = ParseWording::of(&machine, &Glyphs::UNICODE);
    assert_eq!(
        wording.correction(machine.errors[0].correction().unwrap()),
        r#"insert ";" before "b", then scan "b" again as NAME"#
    );
}

#[test]
fn a_variable_is_part_of_the_state() {
    let lexer = "%{\nint in_value;\n%}\n%%\n\
        [a-z0-9]+ { if (in_value) return NUM; in_value = 1; return NAME; }\n\
        = return '=';\n; { in_value = 0; return ';'; }\n\" \" ;\n";
    assert_eq!(fixed(&parser(ASSIGNMENTS, lexer, &[]), "a = 1 b = 2;"), "a = 1; b = 2;");
}

#[test]
fn a_keyword_with_no_rule_in_the_start_condition_is_no_repair() {
    let grammar = "%token GO STOP END\n%%\ns: GO STOP '.' | GO END '.' ;\n";
    let lexer = "%x RUN\n%%\ngo { BEGIN RUN; return GO; }\nstop return STOP;\n\
        <RUN>end return END;\n<*>\\. return '.';\n<*>\" \" ;\n";
    for strategy in ["models", "ranked"] {
        assert_eq!(fixed(&parser(grammar, lexer, &[("repair", strategy)]), "go ."), "go end .");
    }
}

#[test]
fn an_error_may_lie_among_tokens_that_were_scanned_again() {
    // The first missing quote turns all the later text inside out.
    let text = r#"a "x y; b "z"; e "y"; f "x"; c c "w"; d "v";"#;
    for strategy in ["models", "ranked"] {
        let parser = parser(STRINGS, QUOTING_LEXER, &[("repair", strategy)]);
        assert_eq!(
            fixed(&parser, text),
            r#"a "x y"; b "z"; e "y"; f "x"; c "w"; d "v";"#,
            "{strategy}"
        );
        let mut machine = machine(&parser, text);
        machine.finish();
        let position = machine.errors[1].position;
        let written = machine.tape.input.tokens[machine.tape.written_index(position)];
        assert_eq!(machine.tape.text(position), "c");
        assert_eq!(machine.tape.input.text(written), " c c ");
    }
}

#[test]
fn a_recovery_may_skip_tokens_that_were_scanned_again() {
    let parser = parser(STRINGS, QUOTING_LEXER, &[("models", "X 0 1 2")]);
    let text = r#"a "x y; b "z"; c c c c "w"; d "v";"#;
    let mut machine = machine(&parser, text);
    machine.finish();
    let wording = ParseWording::of(&machine, &Glyphs::UNICODE);
    let (repair, _) = wording.repair(&machine.errors[1]).unwrap();
    assert!(repair.contains("2 skipped tokens"), "{repair}");
    assert_eq!(fixed(&parser, text), r#"<s> c "w"; d "v";"#);
}

#[test]
fn the_work_of_many_errors_is_linear() {
    let parser = parser(ASSIGNMENTS, MODAL_LEXER, &[]);
    let mut machine = machine(&parser, &"a = 1 ".repeat(2000));
    machine.finish();
    assert_eq!(machine.errors.len(), 2000);
    // No scan has needed more than its free work.
    let budget = machine.tape.rescanner(&parser.language).unwrap().state.budget;
    assert_eq!(budget, super::BASE_WORK + super::WORK_PER_BYTE * 12_000);
}

#[test]
fn a_lexer_without_a_state_is_not_run_again() {
    let lexer = "%%\n[a-z]+ return NAME;\n[0-9]+ return NUM;\n[=;] return yytext[0];\n\" \" ;\n";
    let parser = parser(ASSIGNMENTS, lexer, &[]);
    assert!(machine(&parser, "a = 1 b").tape.rescanner(&parser.language).is_none());
}

const GRAMMARS: [&str; 3] = [
    "%token A B C D\n%%\ns: | A B C s | D s ;\n",
    "%token A B C D\n%%\ns: | A s B s | C D s ;\n",
    "%token A B C D\n%%\ns: t r ; r: | D t r ; t: A | B s C ;\n",
];

/// A flex lexer with three start conditions, a stack and a variable. `+ - * /` are usually the
/// terminals `A B C D`, but a condition may lack one, or make another of it or of a word.
fn random_lexer() -> impl Strategy<Value = String> {
    const ACTIONS: [&str; 10] = [
        "",
        "",
        "",
        "BEGIN INITIAL;",
        "BEGIN P;",
        "BEGIN Q;",
        "yy_push_state(P);",
        "if (YY_START != INITIAL) yy_pop_state();",
        "flag = !flag;",
        "if (flag) return B;",
    ];
    let rule = (0..12usize, prop::sample::select(&ACTIONS[..]));
    let condition = (prop::array::uniform5(rule), 0..6usize);
    prop::array::uniform3(condition).prop_map(|conditions| {
        let mut text = "%option stack\n%{\nint flag;\n%}\n%x P Q\n%%\n".to_owned();
        // A variable that no action sets would be a doubt.
        text += "! flag = 1;\n";
        for (name, (rules, spaces)) in ["INITIAL", "P", "Q"].into_iter().zip(conditions) {
            let patterns = [r#""+""#, r#""-""#, r#""*""#, r#""/""#, "[ab]+"];
            for (index, (pattern, (kind, action))) in patterns.into_iter().zip(rules).enumerate() {
                let terminal = ["A", "B", "C", "D"][if kind < 3 { kind } else { index % 4 }];
                if kind != 3 {
                    text += &format!("<{name}>{pattern} {{ {action} return {terminal}; }}\n");
                }
            }
            let on_space = ["return D;", "BEGIN INITIAL;"].get(spaces).unwrap_or(&";");
            text += &format!("<{name}>\" \" {{ {on_space} }}\n<{name}>\\n ;\n");
        }
        text
    })
}

proptest! {
    #![proptest_config(fuzzed(60))]

    #[test]
    fn the_fixed_text_is_scanned_as_the_repaired_tokens(
        grammar in prop::sample::select(&GRAMMARS[..]),
        lexer in random_lexer(),
        flags in prop::sample::select(vec![
            vec![("repair", "models")],
            vec![("repair", "ranked")],
            vec![("repair", "models"), ("method", "lr"), ("k", "2")],
            vec![("repair", "ranked"), ("method", "ll")],
        ]),
        texts in prop::collection::vec("([-+*/ab] ?\n?){1,12}", 8),
    ) {
        let parser = parser(grammar, &lexer, &flags);
        for text in texts {
            let mut repairing = machine(&parser, &text);
            let outcome = Outcome::of(&mut repairing);
            EditCounts::of(&repairing, &outcome);
            let fixed = Fix::new(&repairing, &outcome).text();

            // Keeping the steps changes nothing.
            let steps = timeline(&parser, &text);
            let is_correction = |&moment: &usize| steps.step(moment) == Some(Step::Correct);
            let corrected = repairing.errors.iter().filter_map(|it| it.correction()).count();
            prop_assert_eq!((0..steps.step_count()).filter(is_correction).count(), corrected);

            if corrected < repairing.errors.len() || fixed.contains('<') {
                continue;
            }
            let mut afresh = machine(&parser, &fixed);
            let terminals = afresh.tape.input.tokens.iter().map(|token| token.terminal);
            let scanned: Vec<Symbol> =
                terminals.filter(|&it| it != TerminalId::END).map(Symbol::Terminal).collect();
            prop_assert_eq!(scanned, outcome.sentence, "{:?} became {:?}", text, fixed);
            afresh.finish();
            prop_assert_eq!(afresh.error_count(), 0, "{:?} became {:?}", text, fixed);
        }
    }
}
