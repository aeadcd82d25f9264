//! Running the stages of the optimiser.

use super::Driver;

#[test]
fn a_stage_is_run_from_its_view_and_keeps_the_place() {
    let mut driver = Driver::example("A first parse");
    driver.press("nnn").shows("reduce by rule 6").click("Optimiser").shows("split: ");
    driver.press("LLLL<Enter>").shows("Now running floyd-evans").shows("by production");
    assert_eq!(driver.session().timeline.position(driver.session().moment).0, 3);
    driver.click("Optimiser").shows("Enter run the table").press("<Enter>").shows("Items of state");
}

#[test]
fn a_stage_outlives_a_new_input_and_another_method() {
    let mut driver = Driver::example("The optimiser");
    driver.shows("LR(1), share").press("i<Ctrl+U>a<Enter>").shows("by production 3");
    driver.press("mk<Enter>").shows("IELR(1), share");
    assert!(driver.app.unsaved_commands()[1].contains("--stage share"));
    driver.press("mjj<Enter>").shows("Back on the table").hides("Optimiser");
}

#[test]
fn only_the_table_can_take_a_losing_action() {
    let mut driver = Driver::example("A conflict");
    driver.click("Optimiser").press("<Enter>Baconflict<Enter><Esc>ca").shows("no losing actions");
    driver
        .press("<Shift+Tab><Enter>")
        .shows("The example, at its conflict")
        .shows("Items of state");
}
