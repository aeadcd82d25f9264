//! The architecture, checked against the source. The order of the layers is read from the table in
//! `docs/architecture.md`, so the page cannot drift from the code.

use std::fs;
use std::path::{Path, PathBuf};

/// The modules that may touch files, the terminal and the clock.
const EDGES: [&str; 3] = ["files", "tui", "cli"];
const EDGE_ONLY: [&str; 12] = [
    "std::fs",
    "std::env",
    "std::process",
    "std::time",
    "stdin()",
    "stdout()",
    "stderr()",
    "println!",
    "anyhow",
    "clap::",
    "crossterm",
    "ratatui",
];

/// The top-level modules, lowest first.
fn layers() -> Vec<String> {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let first_table = page.lines().skip_while(|it| !it.starts_with("| Module"));
    let rows = first_table.take_while(|it| it.starts_with('|'));
    let cells = rows.map(|row| row.split('|').nth(1).unwrap());
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(str::to_owned).collect()
}

/// The source files at or under `path`, except those that hold only tests.
fn source_files(path: &Path) -> Vec<PathBuf> {
    let name = path.file_stem().unwrap().to_str().unwrap();
    if ["tests", "testing", "fuzz"].contains(&name) {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| source_files(&entry.unwrap().path())).collect()
    } else {
        vec![path.to_owned()]
    }
}

/// Each file of the library with its top-level module and its code, without comments and tests.
fn sources() -> Vec<(PathBuf, String, String)> {
    let mut sources = Vec::new();
    for path in source_files(Path::new("src")) {
        let module = Path::new(path.iter().nth(1).unwrap()).file_stem().unwrap().to_str().unwrap();
        if module != "lib" && module != "main" {
            let text = fs::read_to_string(&path).unwrap().replace('\r', "");
            let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let code: Vec<&str> =
                before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            sources.push((path.clone(), module.to_owned(), code.join("\n")));
        }
    }
    assert!(sources.len() > 100);
    sources
}

/// The top-level modules that `code` names after `crate::`, alone or in braces.
fn modules_used(code: &str) -> Vec<&str> {
    let is_not_in_name = |c: char| !c.is_alphanumeric() && c != '_';
    let mut modules = Vec::new();
    for path in code.split("crate::").skip(1) {
        let members = match path.strip_prefix('{') {
            Some(group) => group.split(';').next().unwrap().split(',').collect(),
            None => vec![path],
        };
        modules
            .extend(members.iter().filter_map(|it| it.trim_start().split(is_not_in_name).next()));
    }
    modules
}

#[test]
fn paths_are_found_alone_and_in_groups() {
    let code = "use crate::text::Span;\nuse crate::{ll, lr::build};\nlet x = crate::tui::run();";
    assert_eq!(modules_used(code), ["text", "ll", "lr", "tui"]);
}

#[test]
fn a_module_uses_only_those_listed_before_it() {
    let layers = layers();
    let rank = |module: &str| layers.iter().position(|it| it == module);
    for (path, module, code) in sources() {
        let own = rank(&module).unwrap_or_else(|| panic!("the architecture lacks `{module}`"));
        for used in modules_used(&code) {
            assert!(rank(used).is_none_or(|it| it <= own), "{} uses `{used}`", path.display());
        }
    }
}

#[test]
fn only_the_edges_touch_files_the_terminal_and_the_clock() {
    for (path, module, code) in sources() {
        if !EDGES.contains(&module.as_str()) {
            for word in EDGE_ONLY {
                assert!(!code.contains(word), "{} uses `{word}`", path.display());
            }
        }
        if module == "debugger" {
            assert!(!code.contains("thread::"), "{} starts a thread", path.display());
        }
    }
}
