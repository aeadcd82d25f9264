//! The debugger on inputs with doubts.

use super::Driver;

const NAMES: &str = "tests/cases/doubts/names.y";
const TYPEDEF: &str = "typedef int size; size n;";

#[test]
fn a_supposition_is_marked_and_explained() {
    let mut driver = Driver::on(NAMES, TYPEDEF);
    driver.shows("size; size[=TYPE_NAME] n;").press("<End>w").shows("What the verdict rests on");
    driver.press("<Esc><Home>lllllll");
    insta::assert_snapshot!(driver.screen());
    insta::assert_snapshot!(driver.press("w").screen());
}

#[test]
fn the_user_takes_another_reading_and_comes_back() {
    let mut driver = Driver::on(NAMES, "int n;");
    driver.shows("accepted").press("lla").shows("n[=TYPE_NAME]").shows("1 error");
    driver.press("A").hides("[=TYPE_NAME]").shows("accepted");
}

#[test]
fn another_method_keeps_the_suppositions() {
    let mut driver = Driver::on(NAMES, TYPEDEF);
    driver.press("mj<Enter>").hides("LALR(1)").shows("size[=TYPE_NAME]").shows("accepted");
}

#[test]
fn every_view_and_why_work_when_the_verdict_cannot_be_told() {
    let mut driver = Driver::on(NAMES, "int #include ;");
    driver
        .shows("cannot tell")
        .press("c")
        .shows("the input may be right")
        .press("w")
        .shows("names.l:6")
        .press("<Esc>");
    for _ in 0..12 {
        driver.press("<Tab>w<Esc>hh<End>a<Esc>");
    }
    driver.shows("cannot tell");
}
