//! Tests of the optimiser against Boullier's sizes, and of every stage against the plain table.

mod interpreter;

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use self::interpreter::{Run, interpret_matrices, interpret_program};
use super::program::Sequence;
use super::*;
use crate::engine::{Machine, Outcome, Parser, Step, Timeline};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::notation::{self, Overrides};
use crate::repair::{RepairSettings, Strategy as Repair};
use crate::report::optimize::{StageLayout, sizes};
use crate::report::{Glyphs, Names, Narrator};
use crate::testing::{builtin, parser, parser_of, random_grammar, read_file, seeded};
use crate::text::Source;

fn optimise(parser: &Parser) -> Arc<Optimisation> {
    Arc::new(Optimisation::new(&parser.table, &Progress::default()).unwrap())
}

/// The whole parse of `string`, run on a stage or else on the table.
fn timeline(
    parser: &Arc<Parser>,
    stage: Option<StageRunner>,
    strategy: Repair,
    string: &[TerminalId],
) -> Timeline {
    let settings = RepairSettings { strategy, ..RepairSettings::default() };
    let mut timeline =
        Timeline::new(Arc::clone(parser), parser.language.input_of(string), settings)
            .with_stage(stage);
    timeline.extend_to(usize::MAX);
    timeline
}

/// The parse of `text` on one stage, with repair by models.
fn timeline_on_stage(grammar: &str, stage: Stage, text: &str) -> Timeline {
    let parser = parser(grammar, &[]);
    let tokens = parser.language.scan(Source::new("", text)).tokens.clone();
    let string: Vec<_> = tokens[..tokens.len() - 1].iter().map(|it| it.terminal).collect();
    let runner = StageRunner { optimisation: optimise(&parser), stage };
    timeline(&parser, Some(runner), Repair::Models, &string)
}

/// Each step of a parse, with its moment.
fn steps(timeline: &Timeline) -> impl Iterator<Item = (usize, Step)> {
    (0..).map_while(|moment| Some((moment, timeline.step(moment)?)))
}

#[test]
fn the_sizes_for_g1_match_boulliers() {
    let optimisation = optimise(&builtin("g1.grammar", &[("method", "lr")], &[]));
    let expected = [[13, 5], [13, 5], [7, 3], [6, 3], [16, 3], [13, 3], [13, 0], [13, 0], [12, 0]];
    assert_eq!(Stage::ALL.map(|stage| sizes(optimisation.after(stage))), expected);
    assert_eq!(optimisation.matrices(Stage::UnitRules).used_columns().len(), 1);
}

#[test]
fn nesting_takes_boulliers_matrix_of_section_6_7_from_14_tests_to_8() {
    let sequence = |row: &[u32]| {
        let test = |&terminal: &u32| Production {
            test: Some(TerminalId(terminal)),
            ..Instruction::Stop.into()
        };
        Sequence {
            name: SequenceName::Start,
            productions: row.iter().map(test).chain([Instruction::Error.into()]).collect(),
        }
    };
    let sequences =
        [&[1, 3, 4, 5, 6][..], &[1, 3, 4, 6], &[1, 4], &[1, 6], &[2]].map(sequence).into();
    let program = Program {
        sequences,
        start: SequenceId(0),
        rows: Vec::new(),
        gotos: Vec::new(),
        common: BranchRow::default(),
        images: Vec::new(),
    };
    let size = |program: &Program| {
        Listing::new(program)
            .productions
            .iter()
            .filter(|it| it.instruction != Instruction::Error)
            .count()
    };
    assert_eq!((size(&program), size(&nest::nest(&program))), (14, 8));
}

#[test]
fn a_nonassoc_cell_stays_an_error() {
    for stage in Stage::ALL {
        let timeline = timeline_on_stage("%nonassoc <\nE -> E < E | n", stage, "n < n < n");
        assert_eq!(timeline.errors()[0].position.0, 3, "{stage:?}");
    }
}

#[test]
fn a_unit_rule_with_an_action_is_kept() {
    let timeline =
        timeline_on_stage("%%\ns: a | b { use(); };\na: 'x';\nb: 'y' | a '!';", Stage::Share, "y");
    assert_eq!(Run::of(&timeline).rules(), [RuleId(4), RuleId(2)]);
    let timeline = timeline_on_stage("%%\ns: b;\nb: 'y';", Stage::Share, "y");
    assert_eq!(Run::of(&timeline).rules(), [RuleId(2)]);
}

#[test]
fn default_reductions_are_undone_and_others_are_final_a_token_later() {
    let timeline =
        timeline_on_stage("E -> E + T | T\nT -> ( E ) | a", Stage::DefaultReductions, "a + a a");
    let narrator = Narrator::new(&timeline, &Glyphs::ASCII);
    let trace: Vec<String> =
        steps(&timeline).map(|(moment, step)| narrator.action(moment, step)).collect();
    assert!(!trace[3].contains("final") && trace[4].ends_with("final: 4 2"), "{trace:#?}");
    assert!(trace[5].ends_with("(by default)") && trace[6].ends_with("(by default)"));
    assert!(trace[8].starts_with("undo 1") && trace[9].starts_with("undo 4"));
}

impl Run {
    /// The run that the engine made.
    fn of(timeline: &Timeline) -> Self {
        let reduction =
            |(moment, step): (usize, Step)| Some((timeline.position(moment).index(), step.rule()?));
        Self {
            error_at: timeline.errors().first().map(|it| it.position.index()),
            reductions: steps(timeline).filter_map(reduction).collect(),
        }
    }

    fn rules(&self) -> Vec<RuleId> {
        self.reductions.iter().map(|&(_, rule)| rule).collect()
    }

    /// Drops the reductions made on the token in error, since default reductions may add to them.
    fn without_reductions_on_error(mut self) -> Self {
        self.reductions.retain(|&(shifted, _)| Some(shifted) != self.error_at);
        self
    }
}

/// Asserts that each stage parses `string` in the engine as it does by itself, and as the table
/// does apart from the unit rules that it may bypass.
fn assert_stages_agree(
    parser: &Arc<Parser>,
    optimisation: &Arc<Optimisation>,
    string: &[TerminalId],
) {
    let grammar = parser.grammar();
    let run_in_engine = |runner| {
        Run::of(&timeline(parser, runner, Repair::None, string)).without_reductions_on_error()
    };
    let on_table = run_in_engine(None);
    for stage in Stage::ALL {
        let interpreted = match optimisation.after(stage) {
            StageOutput::Matrices(matrices) => interpret_matrices(matrices, grammar, string),
            StageOutput::Program(program, listing) => interpret_program(program, listing, string),
        };
        let interpreted = interpreted.without_reductions_on_error();
        let runner = StageRunner { optimisation: Arc::clone(optimisation), stage };
        assert_eq!(run_in_engine(Some(runner)), interpreted, "{stage:?} {string:?}");
        assert_eq!(interpreted.error_at, on_table.error_at, "{stage:?} {string:?}");

        let may_be_bypassed = |rule: RuleId| {
            stage >= Stage::UnitRules
                && matches!(grammar.rules[rule].rhs[..], [Symbol::Nonterminal(_)])
                && grammar.rules[rule].code.is_none()
        };
        let mut made = interpreted.reductions.into_iter().peekable();
        for &(shifted, rule) in &on_table.reductions {
            let was_made = made.next_if_eq(&(shifted, rule)).is_some();
            assert!(was_made || may_be_bypassed(rule), "{stage:?} {string:?} misses rule {rule}");
        }
        assert_eq!(made.next(), None, "{stage:?} {string:?}");
    }
}

/// For each rule, the height of the lowest tree that has the rule at its root.
fn rule_heights(grammar: &Grammar) -> Vec<usize> {
    let mut heights = vec![usize::MAX; grammar.rules.len()];
    for height in 0..100 {
        let has_lower_tree = |nonterminal| {
            grammar.alternatives(nonterminal).iter().any(|&rule| heights[rule] < height)
        };
        let ready: Vec<RuleId> = grammar
            .rule_ids()
            .filter(|&rule| grammar.rules[rule].nonterminals().all(has_lower_tree))
            .collect();
        for rule in ready {
            heights[rule] = heights[rule].min(height);
        }
    }
    heights
}

/// A random sentence. After 120 random choices it takes the rules of least height, so that it ends.
fn random_sentence(grammar: &Grammar, heights: &[usize], random: &mut TestRng) -> Vec<TerminalId> {
    let mut pending = vec![grammar.start()];
    let mut sentence = Vec::new();
    let mut choices_left = 120;
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(terminal) => sentence.push(terminal),
            Symbol::Nonterminal(nonterminal) => {
                let rules = grammar.alternatives(nonterminal);
                let rule = if choices_left > 0 {
                    choices_left -= 1;
                    rules[random_below(rules.len(), random)]
                } else {
                    *rules.iter().min_by_key(|it| heights[it.index()]).unwrap()
                };
                pending.extend(grammar.rules[rule].rhs.iter().rev());
            }
        }
    }
    sentence.retain(|&token| token != TerminalId::END && Some(token) != grammar.error_token());
    sentence
}

fn random_below(bound: usize, random: &mut TestRng) -> usize {
    random.next_u32() as usize % bound
}

/// Compares the stages on `count` random sentences, and on two successive mutations of each.
fn assert_stages_agree_on_sentences(parser: &Arc<Parser>, count: usize) {
    let grammar = parser.grammar();
    let optimisation = optimise(parser);
    let heights = rule_heights(grammar);
    let terminals: Vec<TerminalId> = grammar.input_terminals().collect();
    let random = &mut TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    for _ in 0..count {
        let mut string = random_sentence(grammar, &heights, random);
        for _ in 0..3 {
            assert_stages_agree(parser, &optimisation, &string);
            // Replace at most one token by at most one other.
            let at = random_below(string.len() + 1, random);
            let removed = random_below(2, random);
            let added = random_below(2, random);
            let terminal = terminals[random_below(terminals.len(), random)];
            string.splice(at..(at + removed).min(string.len()), vec![terminal; added]);
        }
    }
}

#[test]
fn every_stage_agrees_on_real_languages() {
    for (name, method) in
        [("c.y", "lalr"), ("lua.y", "ielr"), ("pascal.grammar", "lr"), ("calculator.y", "slr")]
    {
        assert_stages_agree_on_sentences(&builtin(name, &[("method", method)], &[]), 60);
    }
}

#[test]
#[ignore = "LRSTEP_GRAMMARS must list some grammar files, as PATH lists folders"]
fn every_stage_agrees_on_the_grammars_named() {
    for path in std::env::split_paths(&std::env::var_os("LRSTEP_GRAMMARS").unwrap()) {
        let document = notation::read(&read_file(&path).unwrap(), &Overrides::default());
        let parser = parser_of(document.unwrap());
        assert_stages_agree_on_sentences(&parser, 1000);
    }
}

/// Parsers for random grammars, with various precedences and LR methods.
fn parsers() -> impl Strategy<Value = Arc<Parser>> {
    let precedence = prop::sample::select(
        &["", "%left a\n%nonassoc b\n", "%nonassoc a b c\n", "%right c b\n"][..],
    );
    let method = prop::sample::select(&["lr0", "slr", "lalr", "ielr", "lr"][..]);
    (random_grammar(), precedence, method).prop_map(|(rules, levels, method)| {
        parser(&format!("{levels}{rules}"), &[("method", method)])
    })
}

/// Short strings of the terminals `a`, `b` and `c` and the unknown token.
fn strings() -> impl Strategy<Value = Vec<TerminalId>> {
    prop::collection::vec((1..5u32).prop_map(TerminalId), 0..8)
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_stage_agrees_with_the_table(
        parser in parsers(),
        strings in prop::collection::vec(strings(), 4),
    ) {
        let optimisation = optimise(&parser);
        for string in &strings {
            assert_stages_agree(&parser, &optimisation, string);
        }
        assert_stages_agree_on_sentences(&parser, 2);

        // No stage makes the program or its branch table larger.
        let program_sizes = Stage::ALL[4..].iter().map(|&stage| sizes(optimisation.after(stage)));
        prop_assert!(program_sizes.is_sorted_by(|a, b| a[0] >= b[0] && a[1] >= b[1]));

        // Every stage can be shown in ASCII, on a narrow screen and on a wide one.
        let names = Names { grammar: parser.grammar(), glyphs: &Glyphs::ASCII };
        for stage in Stage::ALL {
            for columns in [10, 200] {
                let sheet = StageLayout::new(names, &optimisation, stage, columns, true);
                for &line in &sheet.lines {
                    prop_assert!(sheet.text(line).is_ascii());
                    let change = sheet.changes.as_ref().and_then(|it| it.of(line));
                    prop_assert!(change.is_none_or(|it| it.note.is_ascii()));
                }
            }
        }
    }

    #[test]
    fn a_stage_makes_the_same_repairs_as_the_table(
        parser in parsers(),
        string in strings(),
        stage in prop::sample::select(&Stage::ALL[..]),
        strategy in prop::sample::select(
            &[Repair::Models, Repair::Global, Repair::Panic, Repair::Ranked][..]
        ),
    ) {
        let parse = |runner: Option<StageRunner>| {
            let settings = RepairSettings { strategy, ..RepairSettings::default() };
            let input = parser.language.input_of(&string);
            let mut machine = Machine::new(Arc::clone(&parser), input, settings);
            machine.stage = runner;
            let outcome = Outcome::of(&mut machine);
            let errors = machine.errors.into_iter();
            let repairs: Vec<_> = errors.map(|it| (it.position, it.expected, it.repair)).collect();
            (outcome, repairs)
        };
        let runner = StageRunner { optimisation: optimise(&parser), stage };
        let (table_outcome, table_repairs) = parse(None);
        let (outcome, repairs) = parse(Some(runner.clone()));
        prop_assert_eq!(outcome.sentence, table_outcome.sentence);
        prop_assert_eq!(repairs, table_repairs);

        // Each reduction that is not undone is made final exactly once.
        let timeline = timeline(&parser, Some(runner), strategy, &string);
        let is_accepted = timeline.step(timeline.step_count() - 1) == Some(Step::Accept);
        let made_final: Vec<RuleId> =
            steps(&timeline).flat_map(|(moment, _)| timeline.reductions_made_final(moment)).collect();
        if is_accepted && strategy != Repair::Ranked {
            prop_assert_eq!(made_final, outcome.reductions);
        }

        // Each shift and each reduction, and no other step, is described in the stage's terms.
        let narrator = Narrator::new(&timeline, &Glyphs::ASCII);
        for (moment, step) in steps(&timeline) {
            prop_assert!(narrator.stage_label(moment).is_some());
            let is_move = matches!(step, Step::Shift | Step::Reduce(_));
            prop_assert_eq!(narrator.stage_move(moment, step).is_some(), is_move);
        }
    }
}
