//! Stepping, selecting, typing, changing the parse and reloading.

use std::fs;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEventKind};

use super::Driver;
use crate::debugger::InputOrigin;
use crate::tui::shared::{Exit, IoRequest};

const EXPRESSIONS: &str = "builtin:expressions.grammar";

#[test]
fn the_menu_opens_a_lesson() {
    let mut driver = Driver::new(None);
    driver.press("<Esc><Right>?").shows("Stepping").press("<Esc><Down><Down><Enter>");
    driver.shows("Where SLR(1) fails").shows("SLR(1), 12 states").shows("step 1 of");
}

#[test]
fn the_stepping_keys_mean_the_same_in_every_view() {
    for view in 0..5 {
        let mut driver = Driver::example("Local correction: a missing");
        driver.press(&"<Tab>".repeat(view)).press("<Right><Right><Left>").shows("step 2 of");
        driver
            .press("c")
            .shows("Next: report an error: state 11 has no action on ID \"I\" (line 3).");
        driver
            .press("<End>")
            .shows("Done:")
            .press("<Right>C")
            .shows("step 4 of")
            .press("<Home><Left>")
            .shows("step 1 of");
        assert!(matches!(
            driver.press("?q").app.take_io_request(),
            Some(IoRequest::Exit(Exit::Quit))
        ));
    }
}

#[test]
fn running_by_token_by_repair_and_by_construct() {
    let mut driver = Driver::on(EXPRESSIONS, "( a + b c ) * d");
    driver
        .press("nn")
        .shows("step 3 of")
        .press("n")
        .shows("step 7 of")
        .press("NN")
        .shows("step 2 of");
    driver.press("u").shows("reduce 5: F → ( E )").shows("Next: reduce by rule 4");
    driver.press("<Home>cs").shows("[++]c").shows("Next: reduce by rule 6");
}

#[test]
fn play_steps_in_time_and_stops() {
    let mut driver = Driver::example("A first parse");
    driver
        .press("p")
        .wait(1000)
        .shows("step 3 of")
        .shows("p pause")
        .press("p")
        .wait(2000)
        .shows("step 3 of");
    driver.press("++++p").wait(2000).shows("Done:");
    assert!(!driver.shared().player.is_playing());
}

#[test]
fn a_typed_input_is_judged_completed_and_kept() {
    let mut driver =
        Driver::new(Some(Driver::start("builtin:pascal.grammar", InputOrigin::Missing, "")));
    driver
        .shows("Tab:  program")
        .press("<Tab>p; beg<Tab>")
        .shows("program p; begin")
        .shows("Not a whole");
    driver
        .press("then")
        .shows("Error at \"then\"")
        .press("<Esc>")
        .hides("then")
        .press("i")
        .shows("begin then");
    assert!(driver.app.unsaved_commands()[1].ends_with("-e 'program p; begin then'"));
    driver.press("<Backspace><Backspace><Backspace><Backspace>end.").shows("This is a sentence");
    driver.press("<Enter>").shows("  accepted").press("iq<Enter>").shows("1 error");
    driver.press("i<PgUp>").shows("program p; begin end.");
    assert!(driver.app.take_io_request().is_none());
}

#[test]
fn pasted_text_is_never_keys_and_stays_text() {
    let mut driver = Driver::example("A first parse");
    driver
        .send(Event::Paste("q\r\n\x1B[2J\tc".to_owned()))
        .shows("␛[2J")
        .press("<Enter>")
        .shows("␛[2J    c");
    assert!(driver.app.take_io_request().is_none());
}

#[test]
fn releases_are_dropped_and_alt_gr_makes_characters() {
    let mut driver = Driver::example("A first parse");
    driver.send(Event::Key(KeyEvent::new_with_kind(
        KeyCode::Right,
        KeyModifiers::NONE,
        KeyEventKind::Release,
    )));
    let bracket = KeyEvent::new(KeyCode::Char('['), KeyModifiers::CONTROL | KeyModifiers::ALT);
    driver.shows("step 1 of").press("ia").send(Event::Key(bracket)).shows("▸ a[");
}

#[test]
fn switching_the_method_keeps_the_place() {
    let mut driver = Driver::example("LR(1) but not");
    driver.press("ll").shows("1 error, stopped").press("m<Down><Down><Enter>");
    driver.shows("LR(1), 13 states").shows("outcome: accepted").shows("step 3 of");
    driver.shared().options.max_states = 5;
    driver
        .press("m<Up><Enter>")
        .shows("over 5 states")
        .shows("--max-states")
        .press("<Esc>")
        .shows("LR(1), 13 states");
}

#[test]
fn models_and_keys_change_the_outcome_at_once() {
    let mut driver = Driver::example("Global recovery");
    driver.press("r").shows("for LV").press("a2 3 4<Enter>").shows("delete \"INTEGER\" \"J\"");
    driver.press("aX 0 1<Enter>").shows("Outcome: 1 error").press("K").shows("Outcome: 2 errors");
    driver.press("dd").shows("for LV").press("<PgUp><Down><Enter>ENF<Enter>").shows("ENF");
    driver.press("<Backspace>D<Enter>").shows("go on at \"END\"");
    driver.press("<Up><Enter><Enter><Enter><Enter><Enter>").shows("not repaired");
    let command = &driver.app.unsaved_commands()[1];
    assert!(command.ends_with("--models 'X 1 2, 1 2 3' --keys END --repair none"), "{command}");
}

#[test]
fn transitions_are_followed_and_returned_from() {
    let mut driver = Driver::example("A first parse");
    driver
        .press("<Tab><Tab><Tab><Up><Enter>")
        .shows("Items of state 4")
        .shows("the parser is in 0");
    driver
        .press("<Down><Down><Enter>")
        .shows("Items of state 8")
        .press("<Backspace>")
        .shows("Items of state 4");
    driver.press("<Backspace>").shows("the parser is here").press("LL").shows("Items of state 2");
}

#[test]
fn search_finds_states_rules_symbols_and_steps() {
    let mut driver = Driver::example("Pascal: a correct");
    driver
        .press("/77<Enter>")
        .shows("Items of state 77")
        .press("/rule 30<Enter>")
        .shows("Rule 30, at builtin:pascal.grammar:");
    driver.press("/until<Enter>").shows("LALR(1) table, columns").shows("until");
    driver.press("/step 120<Enter>").shows("step 120 of").press("/zzz").shows("Nothing matches");
}

#[test]
fn breakpoints_stop_both_ways() {
    let mut driver = Driver::example("A first parse");
    driver.press("lb").shows("Breakpoint set: a reduction by rule 6").press("c").shows("step 6 of");
    driver.press("c").shows("step 11 of").press("C").shows("step 6 of").press("bc").shows("Done:");
    driver
        .press("Batoken -<Enter>")
        .shows("token -")
        .press("<Backspace>+<Enter><Esc>C")
        .shows("step 9 of");
}

#[test]
fn the_mouse_selects_scrolls_and_goes_to_steps() {
    let mut driver = Driver::on(EXPRESSIONS, "left * right + last");
    driver.click("last").shows("Next: shift id \"last\"").click("reduce 2:").shows("step 8 of");
    driver
        .click("Table")
        .shows("SLR(1) table")
        .click("s11")
        .click("s11")
        .shows("Items of state 11");
    driver.click("Tree").press("<End>").click("T ─ F ─ id last").shows("step 13 of");
    let mut driver = Driver::example("Pascal: a correct");
    driver.hides("integer): integer;");
    driver
        .mouse(MouseEventKind::ScrollDown, "Euclid;")
        .shows("integer): integer;")
        .hides("program Euclid;");
}

#[test]
fn the_keyboard_goes_from_a_source_token_to_its_step() {
    Driver::on(EXPRESSIONS, "a * b\n+ c")
        .press("LL<Enter>")
        .shows("Next: shift id \"b\"")
        .press("f<Down><Enter>")
        .shows("Next: shift \"+\"");
}

#[test]
fn a_lost_sentence_leads_to_its_conflict_and_the_other_action_accepts() {
    let mut driver = Driver::example("LR(1) but not");
    driver
        .press("<End>w")
        .shows("Enter go to that step")
        .press("<Enter>")
        .shows("step 3 of")
        .shows("Press a to reduce 6");
    driver
        .press("a")
        .shows("your way: accepted")
        .press("<End>A")
        .shows("step 3 of")
        .shows("1 error, stopped");
    driver.press("d").shows("reduce 5: A → d").shows("reduce 6: B → d");
}

#[test]
fn enter_on_a_conflict_loads_its_example() {
    let mut driver = Driver::example("A conflict");
    driver
        .press("lll<Shift+Tab><Enter>")
        .shows("if id then if id then")
        .shows("Next: shift \"else\"");
    driver
        .press("d")
        .shows("shift 9")
        .shows("reduce 1")
        .press("<Esc><Backspace>")
        .shows("· nested")
        .shows("step 4 of");
}

#[test]
fn a_long_run_can_be_interrupted_and_keys_wait_for_it() {
    let input = format!("{}id{}", "(".repeat(200_000), ")".repeat(200_000));
    let mut driver = Driver::on(EXPRESSIONS, &input);
    for key in [KeyCode::End, KeyCode::Esc] {
        driver.app.handle(Event::Key(key.into()));
    }
    driver.resize(160, 45).shows("Interrupted").hides("Done:");
    for key in [KeyCode::End, KeyCode::Left] {
        driver.app.handle(Event::Key(key.into()));
    }
    driver.settle();
    driver.shows("Next: accept").press("<Tab>").shows("Outline");
}

#[test]
fn edits_reload_and_keep_the_place_and_the_breakpoints() {
    let folder = tempfile::tempdir().unwrap();
    let grammar = folder.path().join("g.txt");
    let input = folder.path().join("in.txt");
    fs::write(&grammar, "S -> S a\n   | b\n").unwrap();
    fs::write(&input, "b a c a").unwrap();
    let mut driver =
        Driver::new(Some(Driver::start(&grammar, InputOrigin::File(input.clone()), "b a c a")));
    driver.press("lbe");
    assert!(
        matches!(driver.app.take_io_request(), Some(IoRequest::Edit(path, 2)) if path == grammar)
    );
    driver.press("l").shows("1 error");

    fs::write(&grammar, "S -> S c | S a\n   | b\n").unwrap();
    driver
        .wait(1000)
        .shows("Reloaded the grammar")
        .shows("outcome: accepted")
        .shows("Next: shift \"a\"");
    driver.press("C").shows("rule 3, S → b").press("l");

    fs::write(&grammar, "S -> S c\n").unwrap();
    driver
        .wait(1000)
        .shows("derives no sentence")
        .press("<Esc>")
        .shows("broken edit")
        .shows("Next: shift \"a\"");
    fs::write(&input, "b c c a c a").unwrap();
    fs::write(&grammar, "S -> S c | S a | b\n").unwrap();
    driver.wait(1000).hides("broken edit").shows("b c c a c a").shows("step 7 of");
}

#[test]
fn building_shows_its_progress_and_can_be_cancelled() {
    let mut driver = Driver::example("C: slips");
    driver.press("m<Down><Down>").app.handle(Event::Key(KeyCode::Enter.into()));
    driver.resize(80, 24).shows("Building the LR(1) table").shows("Esc cancels");
    driver.press("<Esc>").shows("Cancelled").shows("LALR(1)").press("l").shows("step 2 of");
}

#[test]
fn a_losing_candidate_can_be_followed_and_left_again() {
    let mut ranked = Driver::example("Ranked repair");
    ranked
        .press("cshhhhhhhhhh")
        .shows("x = low [+end]")
        .press("l")
        .hides("x = low [+end]")
        .shows("a pick");
    ranked.press("a").shows("Your pick").shows("your way: 1 error");
    ranked
        .press("d")
        .shows("yours: insert")
        .shows("its own: insert \"end\" before \"if\"")
        .press("<Esc>A")
        .hides("you:");
    let mut models = Driver::example("Local correction: a missing");
    models
        .resize(100, 24)
        .press("cl")
        .shows("[;] ID =")
        .press("a")
        .shows("restart with LD")
        .shows("your way: 1 error")
        .press("A")
        .shows("outcome: 1 error");
    Driver::example("LR(1) but").press("mjj<Enter>ib d<Enter>cla").shows("no candidate left");
}

#[test]
fn the_repairs_view_follows_the_settings_and_leads_into_a_parse() {
    let mut driver = Driver::example("Global recovery");
    driver.press("<Shift+Tab>").shows("repaired: X 1 2, 1 2 3").shows("INTEGER <LV> ;");
    driver.press("ra2 3 4<Enter><Esc>").shows("models 1       1         0        2");
    driver.press("jjjjj<Enter>").shows("Now under panic.").shows("Next: report an error");
    assert!(driver.app.unsaved_commands().concat().contains("--repair panic"));
    Driver::example("A first parse").hides("Repairs");
}

#[test]
fn a_grammar_that_is_not_ll1_offers_what_makes_it_so() {
    let mut driver = Driver::example("A first parse");
    driver.press("mjjjj<Enter>").shows("not LL(1): press t").shows("t transform");
    driver
        .press("tj<Enter>")
        .shows("no conflict under LL(1)")
        .press("<Esc><End>")
        .shows("the input is accepted");
    assert!(driver.app.unsaved_commands()[1].ends_with("--method ll --remove-left-recursion"));
    driver.press("tj<Enter>").shows("4 conflicts under LL(1)");
}

#[test]
fn k_is_chosen_with_the_method_and_in_the_sets_view() {
    let mut driver = Driver::example("LR(2)");
    driver
        .press("m-<Enter>")
        .shows("LR(1)")
        .shows("1 conflict")
        .press("m++<Enter>")
        .shows("Input, k=3");
    driver
        .press("<Tab><Tab><Tab><Tab><Tab>")
        .shows("FIRST_3(rule)")
        .press("-")
        .shows("FIRST_2(rule)");
}

#[test]
fn a_round_stays_on_show_when_the_parse_steps_and_the_selection_leaves() {
    let mut driver = Driver::example("LL(1)");
    driver
        .press("<Shift+Tab><Shift+Tab><Shift+Tab>j")
        .shows("E' is nullable")
        .press("lfj")
        .shows("E' is nullable");
    driver.press("f<Enter>").shows("Rule 3, at");
}

#[test]
fn a_top_down_conflict_loads_its_example() {
    let mut driver = Driver::example("Not LL(1)");
    driver
        .press("w<Enter>")
        .shows("Next: predict rule 1")
        .press("<End>")
        .shows("the input is accepted");
}

#[test]
fn a_view_that_a_new_input_lacks_is_left() {
    let mut driver = Driver::example("An unclosed bracket");
    driver.press("<Shift+Tab>").shows("Strategies").press("i<Ctrl+U>id<Enter>").hides("Strategies");
}
