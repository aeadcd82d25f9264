//! Snapshots of every screen, and what must hold on all of them.

use insta::assert_snapshot;
use proptest::prelude::*;
use ratatui::style::Color;

use super::Driver;
use crate::files::examples;
use crate::report::{Glyphs, OutputStyle};
use crate::testing::fuzzed;
use crate::text::display::is_invisible;
use crate::tui::bindings::BINDINGS;

/// Each view and dialog: its name, the example that shows it, and the keys that lead there.
const SCREENS: &[(&str, &str, &str)] = &[
    ("reduction", "A first parse", "llllll"),
    ("accepted", "A first parse", "<End>"),
    ("undoing", "An unclosed bracket", "cl"),
    ("local_correction", "Local correction: a missing", "cll"),
    ("global_recovery", "Global recovery", "cllllllllllllll"),
    ("recovered_tree", "Global recovery", "<End><Tab>"),
    ("repaired_source", "Pascal: five slips", "ccccs"),
    ("yacc_recovery", "Yacc's", "cllllll"),
    ("ranking", "Ranked repair", "cshhhhhhhhh"),
    ("ranked_repair", "Ranked repair", "cs"),
    ("strategies", "Ranked repair", "<Shift+Tab>"),
    ("panic", "Pascal: key terminals", "r<Enter><Enter><Enter><Esc>cslhhh"),
    ("table", "A first parse", "lll<Tab><Tab>"),
    ("states", "A first parse", "lll<Tab><Tab><Tab>"),
    ("grammar", "Pascal: a correct", "llll<Shift+Tab><Shift+Tab>"),
    ("conflicts", "A conflict", "<Shift+Tab>"),
    ("comparison", "A conflict", "Baconflict<Enter><Esc>cad"),
    ("continuations", "Local correction: a missing", "clv"),
    ("repair", "Pascal: five slips", "r"),
    ("model_prompt", "Global recovery", "raX Y<Enter>"),
    ("input", "Pascal: a correct", "iprogram p; begin wh"),
    ("two_tokens", "LR(2)", "llllllll"),
    ("two_tokens_table", "LR(2)", "llllllll<Tab><Tab>"),
    ("prediction", "LL(1)", "llll"),
    ("matching", "LL(1)", "lllll"),
    ("top_down_tree", "LL(1)", "llllllll<Tab>"),
    ("top_down_table", "LL(1)", "llll<Tab><Tab>"),
    ("top_down_recovery", "LL(1)", "i( id * + + ) + id<Enter>r<Enter><Enter><Esc>cllllllll"),
    ("sets", "LL(1)", "<Tab><Tab><Tab>"),
    ("rounds", "LL(1)", "<Tab><Tab><Tab>LLLLLLLLLLLLLLLLj"),
    ("closure", "A first parse", "<Tab><Tab><Tab><Tab>jjj"),
    ("transition", "A first parse", "<Tab><Tab><Tab><Tab>Lkkkk"),
    ("merge", "LR(1) but not", "<Tab><Tab><Tab><Tab>LLLLLLLLLLLLL"),
    ("backing_up", "Scanning: backing", "xllllll"),
    ("keyword", "Scanning: keywords", "xllllll"),
    ("dropped_quotes", "Scanning: keywords", "xnnnu"),
    ("priority_dot", "Scanning: a comment", "xlllllllll"),
    ("lexical_correction", "Scanning: lexical", "xclll"),
    ("corrected_source", "Scanning: lexical", "c"),
    ("lexer", "Scanning: keywords", "xnnnlll<Tab>"),
    ("lexer_of_patterns", "Pascal: a correct", "xlll<Tab>"),
    ("lexer_state", "Scanning: a comment", "xllllllllllw"),
    ("program", "The optimiser", "lllll"),
    ("program_in_error", "The optimiser", "i<Ctrl+U>(a) a<Enter>cl"),
    ("matrices", "The optimiser", "<Tab><Tab><Tab><Tab><Tab>HHHHHH<Enter>l"),
    ("merged_rows", "The optimiser", "<Tab><Tab><Tab><Tab><Tab>HHHHHH"),
    ("folded_sequences", "The optimiser", "<Tab><Tab><Tab><Tab><Tab>HHH<PgDn><PgDn>"),
    ("shared_rows", "Pascal: a correct", "<Tab><Tab><Tab><Tab><Tab>LLLLLLLL<PgDn>"),
    ("lesson", "Shift and reduce", "llllll"),
    ("quiz", "Shift and reduce", "lllzj"),
    ("wrong_guess", "Shift and reduce", "lllzj<Enter>"),
    ("exports", "Shift and reduce", "E"),
    ("saving", "Shift and reduce", "S"),
    ("classes", "LR(2)", "g"),
    ("left_recursion", "Not LL(1)", "w"),
    ("transformations", "Not LL(1)", "tj<Enter>"),
    ("methods", "A first parse", "m"),
    ("search", "Pascal: a correct", "/until"),
    ("help", "A first parse", "?"),
];

#[test]
fn every_screen_at_80_by_24() {
    assert_snapshot!("examples", Driver::new(None).screen());
    for &(name, example, keys) in SCREENS {
        assert_snapshot!(name, Driver::example(example).press(keys).screen());
    }
}

#[test]
fn a_wide_terminal_adds_the_tree() {
    assert_snapshot!(
        "wide",
        Driver::example("A first parse").resize(160, 45).press("llllllllllll").screen()
    );
    assert_snapshot!(
        "wide_outline",
        Driver::example("Pascal: five slips").resize(160, 45).press("cccccs").screen()
    );
}

#[test]
fn every_screen_draws_at_every_size() {
    let sizes = |most: u16| (0..most).filter(|size| size < &12 || size % 9 == 0);
    for &(name, example, keys) in SCREENS {
        let mut driver = Driver::example(example);
        let before = driver.press(keys).screen();
        for (columns, rows) in
            sizes(130).flat_map(|columns| sizes(30).map(move |rows| (columns, rows)))
        {
            driver.resize(columns, rows);
        }
        driver.resize(600, 200).resize(80, 24);
        assert_eq!(driver.screen().lines().next(), before.lines().next(), "{name}");
    }
}

#[test]
fn ascii_and_no_color_hold_on_every_screen() {
    for &(name, example, keys) in
        SCREENS.iter().chain(&[("why", "An unclosed", "cw"), ("why", "A conflict", "<Shift+Tab>w")])
    {
        let mut driver = Driver::example(example);
        driver.shared().options.style = OutputStyle { glyphs: &Glyphs::ASCII, colour: false };
        let screen = driver.resize(130, 30).press(keys).screen();
        assert!(screen.is_ascii(), "{name}:\n{screen}");
        assert!(
            driver.buffer.content.iter().all(|it| it.fg == Color::Reset && it.bg == Color::Reset),
            "{name}"
        );
    }
}

#[test]
fn stepping_back_restores_each_screen() {
    for example in examples::menu() {
        let mut driver = Driver::example(&example.title);
        let steps = driver.resize(140, 30).session().timeline.step_count().min(300);
        let mut screens = vec![driver.press("<Home>").screen()];
        screens.extend((0..steps).map(|_| driver.press("<Right>").screen()));
        while let Some(screen) = screens.pop() {
            assert_eq!(driver.screen(), screen);
            driver.press("<Left>");
        }
    }
}

#[test]
fn the_manual_lists_the_bindings() {
    let manual = include_str!("../../../docs/keys.md").replace('\r', "");
    let mut tables = String::new();
    for &(group, bindings) in BINDINGS {
        tables += &format!("\n## {}\n\n| Keys | What they do |\n| --- | --- |\n", group.title());
        for binding in bindings {
            tables += &format!(
                "| `{}` | {} |\n",
                binding.key_names(&Glyphs::UNICODE).join("` `"),
                binding.help
            );
        }
    }
    assert!(manual.ends_with(&tables), "docs/keys.md should end with:\n{tables}");
}

fn any_key() -> impl Strategy<Value = String> {
    let keys = BINDINGS.iter().flat_map(|&(_, bindings)| bindings).flat_map(|binding| binding.keys);
    let names: Vec<String> = keys.map(|key| format!("<{}>", key.name(&Glyphs::ASCII))).collect();
    prop_oneof![
        8 => prop::sample::select(names),
        4 => Just("<Right>".to_owned()),
        1 => "[X0-3;(名\u{202E}]",
    ]
}

proptest! {
    #![proptest_config(fuzzed(120))]

    #[test]
    fn no_keys_break_the_screen(
        example in 0..examples::menu().len(),
        (columns, rows) in prop_oneof![Just((80u16, 24u16)), (0..170u16, 0..50u16)],
        keys in prop::collection::vec(any_key(), 0..120),
    ) {
        let mut driver = Driver::example(&examples::menu()[example].title);
        driver.resize(columns, rows);
        for key in keys {
            let screen = driver.press(&key).screen();
            prop_assert!(!screen.contains(|c| c != '\n' && is_invisible(c)), "{}", screen);
        }
    }
}
