//! Lessons, remarks, quizzes, and the files that the debugger writes.

use std::fs;

use super::Driver;
use crate::debugger::GrammarFile;
use crate::explain::quiz::question;
use crate::files::examples::{MenuEntry, menu};
use crate::notation::lesson::{RemarkAnchor, VIEW_NAMES};
use crate::optimize::Stage;
use crate::report::{Glyphs, Narrator};
use crate::testing::{builtin, timeline};
use crate::tui::commands::reloading::switch_method;
use crate::tui::commands::saving::Handout;
use crate::tui::selection::View;

fn lesson(path: &std::path::Path) -> Driver {
    let file = GrammarFile { path: path.to_owned(), ..GrammarFile::default() };
    Driver::entry(&MenuEntry { file, ..MenuEntry::new("", None, &[]) })
}

#[test]
fn every_remark_of_every_lesson_is_shown_whole_at_80_by_24() {
    let lessons: Vec<&MenuEntry> = menu().iter().filter(|it| it.is_lesson()).collect();
    assert_eq!(lessons.len(), fs::read_dir("lessons").unwrap().count());
    for entry in lessons {
        for remark in Driver::example(&entry.title).session().lesson.remarks.clone() {
            let mut driver = Driver::example(&entry.title);
            if let Some((method, k)) = remark.method {
                driver.app.in_workspace(|workspace, shared| {
                    workspace.run_command(shared, |cx| switch_method(method, k, cx));
                });
                driver.settle();
            }
            let keys = match remark.anchor {
                RemarkAnchor::Step(step) => "l".repeat(step - 1),
                RemarkAnchor::End => "<End>".to_owned(),
                RemarkAnchor::Scan { token, step } => {
                    format!("x{}", "n".repeat(token - 1))
                        + &"l".repeat(step - if token > 1 { 6 } else { 1 })
                }
                RemarkAnchor::Stage(stage) => {
                    "<Tab>".repeat(5) + &"H".repeat(Stage::Share as usize - stage as usize)
                }
                RemarkAnchor::View(name) => {
                    let views = driver.workspace().tabs();
                    "<Tab>".repeat(
                        views.iter().position(|it| it.title().eq_ignore_ascii_case(name)).unwrap(),
                    )
                }
            };
            let screen = driver.press("<Home>").press(&keys).screen();
            let shown: Vec<&str> =
                screen.lines().filter_map(|line| line.strip_prefix(" ┃ ")).collect();
            assert_eq!(shown.join(" "), remark.text, "{screen}");
        }
    }
    assert!(
        VIEW_NAMES
            .iter()
            .all(|name| View::ALL.iter().any(|it| it.title().eq_ignore_ascii_case(name)))
    );
}

#[test]
fn continuing_stops_at_remarks_which_hide_when_the_parse_changes() {
    let mut driver = Driver::example("The dangling else");
    driver.press("l").shows("press c for the next remark").press("c").shows("step 9 of");
    driver.press("a").shows("Press A to come back").press("A").shows("To shift gives");
    driver.press("i<Ctrl+U>go<Enter>").shows("not the lesson's");
}

#[test]
fn what_was_typed_is_saved_and_opens_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.lesson");
    let mut driver = Driver::example("JSON");
    driver.press("i<Ctrl+U>[1 2]<Enter>mkk<Enter>ra1 2<Enter><Esc>");
    driver.press("Bastep 3<Enter><Esc><Home>lRNow a number.<Enter>");
    assert!(driver.app.unsaved_commands().concat().contains("step 2: Now a number."));
    driver.press(&format!("S<Ctrl+U>{}<Enter>", path.display())).save().shows("Saved the lesson");
    assert!(driver.app.unsaved_commands().is_empty());

    let mut again = lesson(&path);
    let body = |driver: &mut Driver| {
        driver.press("<End><Home>l").screen().lines().skip(1).take(22).collect::<String>()
    };
    assert_eq!(body(&mut again), body(&mut driver));
    again.shows("LR(0)").shows("Now a number.").press("c").shows("Breakpoint: step 3");
    assert_eq!(again.session().lesson_text(), fs::read_to_string(&path).unwrap());
}

#[test]
fn a_file_is_replaced_only_when_asked_twice() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut driver = Driver::example("A first parse");
    driver
        .press(&format!("E<Enter><Ctrl+U>{}<Enter>", file.path().display()))
        .save()
        .shows("That file exists");
    driver.press("x<Backspace><Enter>").save().shows("That file exists");
    assert_eq!(fs::read_to_string(file.path()).unwrap(), "");
    driver.press("<Enter>").save().shows("Saved the table");
    assert!(fs::read_to_string(file.path()).unwrap().contains("| 0 |"));
    driver
        .press(&format!("S<Ctrl+U>{}/a<Enter>", file.path().display()))
        .save()
        .shows("Cannot write");
}

#[test]
fn every_handout_is_written() {
    let folder = tempfile::tempdir().unwrap();
    for (row, handout) in Handout::ALL.into_iter().enumerate() {
        let mut driver = Driver::example("Global recovery");
        let path = folder.path().join(row.to_string());
        driver
            .press(&format!("E{}<Enter>", "j".repeat(row)))
            .shows(&format!("blocks-{}.", handout.subject()));
        driver.press(&format!("<Ctrl+U>{}<Enter>", path.display())).save();
        assert!(fs::read_to_string(path).unwrap().contains("INTEGER"), "{handout:?}");
    }
    Driver::example("LL(1): a").press("Ejjjjjjjjj<Enter><Enter>").shows("no automaton");
}

#[test]
fn an_edited_lesson_is_taken_up_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lesson");
    let text = |input, remark| {
        format!(
            "lrstep lesson 1\n== grammar\nS -> a | b\n\
             == input\n{input}\n== remarks\nstep 1: {remark}\n"
        )
    };
    fs::write(&path, text("a", "First.")).unwrap();
    let mut driver = lesson(&path);
    driver.shows("First.");
    fs::write(&path, text("b", "Second, and longer.")).unwrap();
    driver.wait(1000).shows("Second, and longer.").shows("shift \"b\"");
}

#[test]
fn a_quiz_hides_the_step_says_what_is_wrong_and_keeps_the_score() {
    let mut driver = Driver::example("Shift and reduce");
    driver.press("z").shows("Quiz: what does the parser do next").hides("shift 5").hides("Actions");
    driver.press("<Enter>").shows("Right: shift id").shows("score: 1 of 1");
    driver
        .press("<Enter>")
        .shows("right after the dot. State 5 shifts")
        .press("<Esc>j<Enter>")
        .shows("score: 1 of 2");
    driver
        .press("w")
        .shows("give the answer away")
        .press("l")
        .shows("The answer was: reduce by T → F");
    driver.press("j<Enter>").shows("E → T is reduced here only before +, )");
    driver.press("<Esc>j<Enter>").shows("T → T • * F");
    driver
        .press("<Home><Enter><End>")
        .shows("Your score is 1 of 4.")
        .press("z")
        .shows("1 of 4 right");
}

#[test]
fn a_quiz_asks_for_the_model_and_for_the_prediction() {
    let mut driver = Driver::example("Correction: replacing");
    driver.press("czjj<Down><Enter>").shows("which model").press("<Enter>").shows("stops at ,");
    driver
        .press("<Esc>jj<Enter>")
        .shows("earlier in the list")
        .press("<Esc>k<Enter>")
        .shows("Right: X 1 2 3");
    let mut driver = Driver::example("LL(1): parsing");
    driver
        .press("lz<Enter>")
        .shows("T is on top of the stack")
        .press("<Esc>j<Enter>")
        .shows("only before (");
}

#[test]
fn every_question_offers_its_answer_and_objects_to_the_others() {
    for (name, method, text) in [
        (
            "pascal.grammar",
            "lalr",
            "program p; begin if a then if b then x := := 1 else else end end.",
        ),
        ("calculator.y", "lr0", "1 + + 2\n"),
        ("two-tokens.grammar", "lr", "a : b c : : d"),
        ("predictive.grammar", "ll", "( a + * ) b"),
        ("expressions.grammar", "ll", "a + b"),
    ] {
        let timeline = timeline(&builtin(name, &[("method", method)], &[]), text);
        let narrator = Narrator::new(&timeline, &Glyphs::ASCII);
        for (moment, asked) in
            (0..timeline.step_count()).filter_map(|it| Some((it, question(&timeline, it)?)))
        {
            assert!(asked.guesses.contains(&asked.answer));
            for guess in asked.guesses.into_iter().filter(|&it| it != asked.answer) {
                assert!(
                    narrator.objection(moment, guess).ends_with('.'),
                    "{name} {moment} {guess:?}"
                );
            }
        }
    }
}

#[test]
fn continuing_in_the_scanner_stops_at_its_remarks() {
    let mut driver = Driver::example("Longest match");
    driver.press("l").shows("press x, and then c").press("xc").shows("The scanner does not stop");
    driver.press("cc").shows("The dot could start one").press("C").shows("A number may have");
}

#[test]
fn hidden_remarks_are_neither_lost_nor_moved_unannounced() {
    let mut driver = Driver::example("A first parse");
    driver.press("ROne.<Enter>mk<Enter>S").shows("show only under SLR(1)").press("<Esc>mj<Enter>");
    driver.press("i<Ctrl+U>id<Enter>").hides("One.").press("S").shows("1 remark on another parse");
    driver.press("<Esc>R Two.<Enter>").shows("One. Two.");
}

#[test]
fn a_written_lesson_loses_nothing_and_says_what_cannot_show() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lesson");
    let remarks = "step 1: One.\n# Later.\nstep 40: Lost.\nstep 1: Two.\n";
    let text =
        format!("lrstep lesson 1\n# Mine.\n== grammar\nS -> a\n== input\na\n== remarks\n{remarks}");
    fs::write(&path, &text).unwrap();
    let mut driver = lesson(&path);
    driver.shows("One. Two.").shows("step 40\" lies past the end");
    assert!(driver.session().lesson_text().contains("# Mine.\n# Later.\n"));

    fs::write(&path, &text["lrstep lesson 1\n".len()..]).unwrap();
    lesson(&path).shows("a lesson starts with the line");
}

#[test]
fn the_menu_offers_the_next_lesson() {
    Driver::example("Shift and reduce").press("o<Enter>").shows("lr0.lesson ·");
}

#[test]
fn a_quiz_gives_the_stage_back() {
    let mut driver = Driver::example("The optimiser");
    driver.shows(", share").press("z").hides(", share").press("z").shows(", share");
}

#[test]
fn an_untouched_remark_changes_nothing() {
    let mut driver = Driver::example("Shift and reduce");
    driver.press("i<Ctrl+U>id<Enter>R<Esc>").shows("not the lesson's");
    assert!(!driver.session().lesson.is_unsaved);
}

#[test]
fn an_edit_of_the_stage_is_taken_up() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lesson");
    let text = include_str!("../../../lessons/optimiser.lesson");
    fs::write(&path, text).unwrap();
    let mut driver = lesson(&path);
    fs::write(&path, text.replace("stage: share", "stage: nest")).unwrap();
    driver.wait(1000).shows(", nest").hides("not the lesson's");
}

#[test]
fn a_quiz_is_not_ended_by_running_a_stage() {
    let mut driver = Driver::example("A first parse");
    driver.press("z<Tab><Tab><Tab><Tab><Tab><Enter>").shows("Press z to end it").shows("0 of 0");
}
