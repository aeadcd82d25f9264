//! Lexical correction, and the recorded steps of the scanner.

use std::sync::Arc;

use proptest::prelude::*;

use super::ScanEvent;
use crate::engine::{Input, Language};
use crate::grammar::TerminalId;
use crate::lexer::{Effect, ScannerEvent};
use crate::report::Glyphs;
use crate::report::lexer::steps::ScanNarrator;
use crate::report::lexer::{LexerInfo, LexicalWording};
use crate::testing::{language, seeded, tokens};
use crate::text::Source;

const GRAMMAR: &str = "<S> = %name := %text ... ;";
const SCAN_LEXER: &str = "classes l = /abé/ ; s = / / ; q = /'/ ; in = ANY - q - EOL ;\n\
                     comments s | EOL ;\ntokens %name = %l ; %text = -q $in -q ;";
const FLEX_LEXER: &str = r#"%x NOTE
%%
[abé]+ return name;
":=" return SET;
'[^'\n]*' return text;
"{" BEGIN NOTE;
<NOTE>"}" BEGIN 0;
<NOTE><<EOF>> return YYUNDEF;
[ \n] ;
. return *yytext;"#;
/// Lists of models for the random test: the defaults, none, and unusual ones.
const MODELS: [&str; 7] =
    ["default", "none", "1", "X 0", "< X 1, X X 0, forced, 1 0", "0 X 2, 0", "X 0 0 1"];

/// Names, quoted texts, `:=` and `...`, defined in Boullier's notation and corrected by `models`.
fn scan_language(models: &str) -> Arc<Language> {
    language(GRAMMAR, SCAN_LEXER, &[("scan-models", models)]).unwrap()
}

/// Much the same tokens, defined by a flex file that also has a start condition.
fn flex_language(models: &str) -> Arc<Language> {
    language(
        "%token name SET text\n%%\ns: name SET text '.';",
        FLEX_LEXER,
        &[("scan-models", models)],
    )
    .unwrap()
}

fn input(language: &Language, text: &str) -> Arc<Input> {
    language.scan(Source::new("input", text))
}

/// Describes the scan of `text`: each correction after the offset of its error, then the tokens.
fn corrected(language: &Language, text: &str) -> String {
    let input = input(language, text);
    let wording = LexicalWording::new(language, &input, &Glyphs::ASCII);
    let errors =
        input.lexical_errors.iter().map(|it| format!("{} {}; ", it.offset, wording.correction(it)));
    errors.chain([tokens(language, text)]).collect()
}

#[test]
fn the_default_models_delete_replace_and_insert() {
    let language = scan_language("default");
    for (text, expected) in [
        ("a ?b", r#"2 delete "?", by model 1 2 3 4; name:a name:b"#),
        ("a :?= b", r#"3 delete "?", by model 1 2 3 4; name:a :=::= name:b"#),
        ("a :? b", r#"3 replace "?" by "=", by model X 1 2 3 4; name:a :=::= name:b"#),
        ("a 'é", r#"5 insert "'", by model X 0 1 2 3; name:a text:é"#),
        ("..", r#"2 insert ".", by model X 0 1 2 3; ...:..."#),
        ("a ??? b", "name:a ?:??? name:b"),
        ("a?b", r#"1 delete "?", by model 1 2 3 4; name:a name:b"#),
    ] {
        assert_eq!(corrected(&language, text), expected);
    }
}

#[test]
fn other_models_work_on_characters_too() {
    assert_eq!(
        corrected(&scan_language("1 0 2"), "=: a"),
        r#"0 replace "=:" by ":=", by model 1 0 2; :=::= name:a"#
    );
    assert_eq!(
        corrected(&scan_language("< 1 2"), "a :b"),
        r#"3 delete ":", by model < 1 2; name:a name:b"#
    );
    let forced_dot = r#"1 insert ".", as nothing else can come"#;
    assert_eq!(
        corrected(&scan_language("forced"), ".a"),
        format!("{forced_dot}; {forced_dot}; ...:... name:a")
    );
    assert_eq!(corrected(&scan_language("none"), "a?"), "name:a ?:?");
}

#[test]
fn a_flex_lexer_is_corrected_only_on_request() {
    assert_eq!(corrected(&flex_language("none"), "a ? ."), "name:a ?:? .:.");
    assert_eq!(
        corrected(&flex_language("default"), "a ? ."),
        r#"2 delete "?", by model 1 2 3 4; name:a .:."#
    );
    // The trial follows the switch of condition, where the second `?` is no error.
    assert_eq!(
        corrected(&flex_language("default"), "?{?}a"),
        r#"0 delete "?", by model 1 2 3 4; name:a"#
    );
}

#[test]
fn a_trial_backs_up_as_the_scanner_does() {
    let lexer =
        "classes a = /a/ ; b = /b/ ; c = /c/ ; d = /d/ ;\ntokens %x = a b | c d | a b c d c c ;";
    let language = language("<S> = %x ;", lexer, &[("scan-models", "1 2 3 4 5 6")]).unwrap();
    assert_eq!(
        corrected(&language, "?abcdab"),
        r#"0 delete "?", by model 1 2 3 4 5 6; x:ab x:cd x:ab"#
    );
}

#[test]
fn many_errors_and_long_tokens_stay_linear() {
    let language = scan_language("default");
    let many = input(&language, &"a :? 'b' ".repeat(50_000));
    assert_eq!((many.lexical_errors.len(), many.tokens.len()), (50_000, 150_001));
    // Each line end is deleted from one string, which is read again each time, until work runs out.
    let unclosed = input(&language, &format!("'{}", "a b a\n".repeat(30_000)));
    assert!((1000..30_000).contains(&unclosed.lexical_errors.len()));
    // Every `a` could start a `%y` that reaches the end of the text and then fails.
    let lexer = "classes a = /a/ ; b = /b/ ;\ntokens %x = a ; %y = $a b ;";
    let language = crate::testing::language("<S> = %x %y ;", lexer, &[]).unwrap();
    assert_eq!(input(&language, &format!("?{}", "a".repeat(1_000_000))).tokens.len(), 1_000_001);
}

#[test]
fn the_middle_of_a_long_token_is_omitted() {
    let language = scan_language("default");
    let steps = language.scan_steps(&input(&language, &"a".repeat(30_000)), 0..1).remove(0);
    assert_eq!((steps.len(), &steps[5000].event), (10_001, &ScanEvent::Omitted(20_004)));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn corrected_tokens_are_tokens_and_their_steps_make_them(
        text in "([abé :=.'?{}\n]|a{300}| := |'a'){0,25}",
        models in prop::sample::select(&MODELS[..]),
        is_flex in any::<bool>(),
    ) {
        let language = if is_flex { flex_language(models) } else { scan_language(models) };
        let input = input(&language, &text);
        prop_assert!(input.tokens.is_sorted_by(|a, b| a.span.end <= b.span.start));
        let steps_by_token = language.scan_steps(&input, 0..input.tokens.len());
        prop_assert_eq!(steps_by_token.len(), input.tokens.len());

        let lexer_info = LexerInfo::new(&language, &Glyphs::UNICODE);
        let narrator = ScanNarrator { info: &lexer_info, input: &input };
        for (index, (&token, steps)) in input.tokens.iter().zip(&steps_by_token).enumerate() {
            // The last step emits the token, whose corrected text scans as the same terminal.
            let last = steps.last().unwrap();
            let ScanEvent::Scanner(ScannerEvent::Outcome { effect, start, end }) = last.event else {
                panic!("{last:?}")
            };
            prop_assert_eq!(effect, Effect::Emit(token.terminal));
            if token.terminal != TerminalId::UNKNOWN && token.terminal != TerminalId::END {
                let matched = input.text_after_corrections(last.before.corrections).slice(start, end);
                prop_assert_eq!(matched, input.text(token));
                prop_assert_eq!(language.lexer.scan(input.text(token))[0].terminal, token.terminal);
            }

            let corrections = steps.iter().filter(|it| it.event == ScanEvent::Correct).count();
            prop_assert_eq!(corrections, input.lexical_errors_of(index).len());
            // The steps are the same when only this token's are asked for.
            prop_assert_eq!(&language.scan_steps(&input, index..index + 1)[0], steps);
            for step in steps {
                prop_assert!(!narrator.describe(step).sentence.is_empty());
                prop_assert!(narrator.place(step.before).0 > 0);
            }
        }

        let wording = LexicalWording::new(&language, &input, &Glyphs::UNICODE);
        for index in 0..input.lexical_errors.len() {
            prop_assert!(wording.diagnostic(index).render(false).contains("repair"));
        }
    }
}
