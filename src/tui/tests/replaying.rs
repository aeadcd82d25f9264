//! The debugger on the traces of compiled parsers.

use std::fs;
use std::path::Path;

use super::{Driver, Start};
use crate::debugger::{GrammarFile, InputOrigin, KeptFile, ReplayFiles};
use crate::files;

const CALC: &str = "tests/logs/calc.y";
const CALC_LOG: &str = "tests/logs/calc.log";

fn replay(grammar: impl AsRef<Path>, log: impl AsRef<Path>, parse: Option<usize>) -> Driver {
    let log = KeptFile::new(log.as_ref().to_owned());
    let replay = Some(ReplayFiles { log, parse, input: None });
    let file = GrammarFile { path: grammar.as_ref().to_owned(), replay, ..GrammarFile::default() };
    let document = file.read().unwrap();
    let source = files::inline_input("");
    let origin = InputOrigin::Replay;
    Driver::new(Some(Start { file, document, origin, source, breakpoints: Vec::new() }))
}

#[test]
fn every_view_and_why_work_at_every_step() {
    for (grammar, log, parses) in
        [(CALC, CALC_LOG, 9), ("tests/logs/split.y", "tests/logs/split.log", 4)]
    {
        for parse in 1..=parses {
            let mut driver = replay(grammar, log, Some(parse));
            for _ in 0..=driver.session().timeline.step_count() {
                driver.shows("replay of").press("w<Esc>l");
            }
            for _ in 0..12 {
                driver.press("<Tab>w<Esc>hh<End>");
            }
        }
    }
}

#[test]
fn other_repairs_need_the_whole_input() {
    let mut driver = replay(CALC, CALC_LOG, None);
    driver.shows("replay of calc.log #2").shows("1 error, recovered");
    driver.press("cw").shows("says: syntax error").press("<Esc>r<Enter>");
    driver.shows("tokens of calc.log");
    replay(CALC, CALC_LOG, Some(9)).press("r").shows("lacks the rest of the input");
}

#[test]
fn a_new_grammar_or_log_is_replayed_again() {
    let folder = tempfile::tempdir().unwrap();
    let [grammar, log] = ["calc.y", "log"].map(|name| folder.path().join(name));
    let [rules, trace] = [CALC, CALC_LOG].map(|path| fs::read_to_string(path).unwrap());
    fs::write(&grammar, &rules).unwrap();
    fs::write(&log, &trace[..500]).unwrap();
    let mut driver = replay(&grammar, &log, Some(1));
    driver.shows("cut off").press("<End>").shows("the log is cut off").press("<Home>");

    fs::write(&log, &trace).unwrap();
    driver.wait(1000).shows("Reloaded the log").shows("accepted");

    fs::write(&grammar, rules.replace("%left", "%right")).unwrap();
    driver.wait(1000).shows("disagree at step 6").press("c").shows("step 6 of");
    driver.press("w").shows("The program reduces by rule 10").shows("The grammar shifts");
}
