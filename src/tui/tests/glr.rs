//! Stepping a generalised parse.

use std::fs;

use super::Driver;

/// Only the last token tells whether the first is a `p` or a `q`, and `'a' 'w'` is both.
const GRAMMAR: &str = "%glr-parser\n%%\ns: p 'x' 'y' | q 'x' 'z' | p 'w' | q 'w'; p: 'a'; q: 'a';";

fn with_driver(input: &str, then: impl FnOnce(&mut Driver)) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("late.y");
    fs::write(&path, GRAMMAR).unwrap();
    then(&mut Driver::on(&path, input));
}

#[test]
fn a_route_is_not_the_users_choice_and_survives_other_settings() {
    with_driver("a x z", |driver| {
        driver.press("<Right>").shows("reduce by rule 6").shows("GLR has").hides("your");
        driver.press("w").shows("GLR follows every action").press("<Esc>");
        driver.press("a").shows("reduce by rule 5").shows("your choice").shows("1 error");
        driver.press("A").shows("reduce by rule 6").shows("accepted");
        driver.press("m<Down><Enter>").shows("GLR on IELR(1)").shows("accepted");
        driver.press("r<Down><Enter>").shows("accepted");
    });
}

#[test]
fn d_shows_both_trees_of_an_ambiguous_input() {
    with_driver("a w", |driver| {
        driver.shows("ambiguous").press("d").shows("reduce 5: p → a").shows("reduce 6: q → a");
        driver.press("<Esc><End><Left>").shows("syntax is");
    });
}
