//! The Scan and Lexer views.

use super::Driver;

#[test]
fn stepping_goes_into_a_token_and_out_at_either_end() {
    let mut driver = Driver::example("Scanning: backing");
    let parse = driver.screen();
    let first = driver.press("x").shows("Next: start a match").screen();
    driver.press("llllll").shows("back up to \"ab\"").press("hhhhhh");
    assert_eq!(driver.screen(), first);
    driver.press("h").shows("Back in the parse").hides("Token 1 of");
    driver.press("xu").shows("hand the parser the token ab").press("l").shows("Next: shift \"ab\"");
    assert_eq!(driver.press("xx").screen(), parse);
}

#[test]
fn the_parse_follows_the_token() {
    let mut driver = Driver::example("Scanning: backing");
    driver.press("xn").shows("Token 2 of 4").press("<Esc>").shows("step 2 of");
    driver.press("x<End>").shows("hand the parser $").press("<Home>").shows("Token 1 of 4");
    driver.press("p").wait(30_000).shows("Token 4 of 4");
}

#[test]
fn a_selected_token_is_the_one_stepped_into() {
    let text = "1 + ".repeat(200) + "77";
    let mut driver = Driver::on("builtin:calculator.y", &text);
    driver.press("LLx").shows("Token 3 of").press("<End>N").shows("Token 401 of");
}

#[test]
fn start_conditions_are_shown() {
    let folder = tempfile::tempdir().unwrap();
    let lexer = "%x NOTE\n%%\n\"{\" BEGIN NOTE;\n<NOTE>\"}\" BEGIN 0;\n<NOTE>. ;\n\
                 [a-z]+/\"!\" return LOUD;\n\"!\" ;";
    std::fs::write(folder.path().join("a.l"), lexer).unwrap();
    std::fs::write(folder.path().join("a.y"), "%token LOUD\n%%\ns: LOUD;").unwrap();
    let mut driver = Driver::on(folder.path().join("a.y"), "{a}hi!");
    driver.press("xllll").shows("Next: switch to the start condition NOTE");
    driver.press("l").shows("condition: NOTE").press("uh").shows("give back \"!\"");
}

#[test]
fn continuing_stops_at_each_lexical_error() {
    let mut driver = Driver::example("Scanning: lexical");
    driver.shows("2 errors, repaired").press("c").shows("Lexical error: replace \"-\" by \"=\"");
    driver.press("c").shows("Lexical error: delete \"@\"");
    driver.press("xc").shows("error at \"@\"").press("C").shows("error at \"-\"");
    driver.press("s").shows("Source, as corrected").shows("let count := 12");
}

#[test]
fn the_models_for_characters_can_be_changed() {
    let mut driver = Driver::example("Scanning: lexical");
    driver.press("rjjjd").shows("makes 0 corrections");
    driver.press("<Enter><Ctrl+U>S 1<Enter>").shows("these models are for characters");
    driver.press("<Ctrl+U>1 2, X 1<Enter>").shows("makes 2 corrections");
    assert!(driver.app.unsaved_commands()[1].contains("--scan-models '1 2, X 1'"));
}

#[test]
fn a_transition_leads_to_its_state() {
    let mut driver = Driver::example("Scanning: backing");
    driver.press("x<Tab>").shows("Items of state 0").press("ffj<Enter>").shows("Items of state 2");
    driver.press("<Backspace>").shows("Items of state 0");
}

#[test]
fn an_example_made_of_tokens_has_no_scan() {
    Driver::example("A conflict").press("<Shift+Tab><Enter>x").shows("was never scanned");
}
