use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::program::Sequence;
use super::*;
use crate::engine::{Machine, Outcome, Parser, Step, Timeline};
use crate::files::{GrammarFile, LexerChoice};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::repair::{RepairSettings, Strategy as Repair};
use crate::report::optimize::{Sheet, sizes};
use crate::report::{Glyphs, Names, Narrator};
use crate::table::DEFAULT_MAX_STATES;
use crate::testing::{builtin, parser, random_grammar, seeded};
use crate::text::Source;

fn optimise(parser: &Parser) -> Arc<Optimisation> {
    Arc::new(Optimisation::new(&parser.table, &Progress::default()).unwrap())
}

fn timeline(
    parser: &Arc<Parser>,
    stage: Option<StageRunner>,
    strategy: Repair,
    string: &[TerminalId],
) -> Timeline {
    let settings = RepairSettings { strategy, ..RepairSettings::default() };
    let mut timeline =
        Timeline::new(Arc::clone(parser), parser.language.input_of(string), settings).on(stage);
    timeline.make(usize::MAX);
    timeline
}

fn staged(grammar: &str, stage: Stage, text: &str) -> Timeline {
    let parser = parser(grammar, &[]);
    let tokens = parser.language.scan(Source::new("", text)).tokens.clone();
    let string: Vec<_> = tokens[..tokens.len() - 1].iter().map(|it| it.terminal).collect();
    timeline(
        &parser,
        Some(StageRunner { optimisation: optimise(&parser), stage }),
        Repair::Models,
        &string,
    )
}

fn steps(timeline: &Timeline) -> impl Iterator<Item = (usize, Step)> {
    (0..).map_while(|moment| Some((moment, timeline.step(moment)?)))
}

#[test]
fn the_sizes_are_the_papers() {
    let all = optimise(&builtin("g1.grammar", &[("method", "lr")], &[]));
    let expected = [[13, 5], [13, 5], [7, 3], [6, 3], [16, 3], [13, 3], [13, 0], [13, 0], [12, 0]];
    assert_eq!(Stage::ALL.map(|stage| sizes(all.after(stage))), expected);
    assert_eq!(all.matrices(Stage::UnitRules).used_columns().len(), 1);
}

#[test]
fn the_matrix_of_section_6_7_goes_from_14_to_8() {
    let sequence = |row: &[u32]| {
        let test =
            |&it: &u32| Production { test: Some(TerminalId(it)), ..Instruction::Stop.into() };
        Sequence {
            name: Name::Start,
            productions: row.iter().map(test).chain([Instruction::Error.into()]).collect(),
        }
    };
    let sequences =
        [&[1, 3, 4, 5, 6][..], &[1, 3, 4, 6], &[1, 4], &[1, 6], &[2]].map(sequence).into();
    let (start, rows, gotos, common, images) = Default::default();
    let program = Program { sequences, start, rows, gotos, common, images };
    let size = |program: &Program| {
        Listing::new(program).productions.iter().filter(|it| it.deed != Instruction::Error).count()
    };
    assert_eq!((size(&program), size(&nest::nest(&program))), (14, 8));
}

#[test]
fn a_nonassoc_cell_stays_an_error() {
    for stage in Stage::ALL {
        let timeline = staged("%nonassoc <\nE -> E < E | n", stage, "n < n < n");
        assert_eq!(timeline.errors()[0].position.0, 3, "{stage:?}");
    }
}

#[test]
fn a_unit_rule_with_an_action_is_kept() {
    let timeline = staged("%%\ns: a | b { use(); };\na: 'x';\nb: 'y' | a '!';", Stage::Share, "y");
    assert_eq!(
        steps(&timeline).filter_map(|it| it.1.rule()).collect::<Vec<_>>(),
        [RuleId(4), RuleId(2)]
    );
    let timeline = staged("%%\ns: b;\nb: 'y';", Stage::Share, "y");
    assert_eq!(steps(&timeline).filter_map(|it| it.1.rule()).collect::<Vec<_>>(), [RuleId(2)]);
}

#[test]
fn default_reductions_are_undone_and_others_are_final_a_token_later() {
    let timeline = staged("E -> E + T | T\nT -> ( E ) | a", Stage::DefaultReductions, "a + a a");
    let narrator = Narrator::new(&timeline, &Glyphs::ASCII);
    let trace: Vec<String> =
        steps(&timeline).map(|(moment, step)| narrator.action(moment, step)).collect();
    assert!(!trace[3].contains("final") && trace[4].ends_with("final: 4 2"), "{trace:#?}");
    assert!(trace[5].ends_with("(by default)") && trace[6].ends_with("(by default)"));
    assert!(trace[8].starts_with("undo 1") && trace[9].starts_with("undo 4"));
}

/// A parse up to its first error: the token at which it stops, unless it accepts, and each reduction with
/// the number of tokens read before it.
type Run = (Option<usize>, Vec<(usize, RuleId)>);

/// Runs a stage by itself, on a stack of its own, as the paper describes it.
fn interpret(form: StageOutput, grammar: &Grammar, string: &[TerminalId]) -> Run {
    let token = |at: usize| string.get(at).copied().unwrap_or(TerminalId::END);
    let (mut read, mut reductions, mut fuel) = (0, Vec::new(), 0..50_000);
    let scanned = |read: usize| (read + 1).min(string.len());
    let (program, listing) = match form {
        StageOutput::Program(program, listing) => (program, listing),
        StageOutput::Matrices(matrices) => {
            let (mut stack, mut target) = (Vec::new(), matrices.images[0].unwrap());
            while fuel.next().is_some() {
                stack.push(target.state);
                target = match matrices.labels[target.label].as_ref().unwrap().act(token(read)) {
                    Act::Shift(target) => {
                        read = scanned(read);
                        target
                    }
                    Act::Reduce(rule) => {
                        reductions.push((read, rule));
                        stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                        matrices.goto(*stack.last().unwrap(), grammar.rules[rule].lhs).unwrap()
                    }
                    Act::Accept => return (None, reductions),
                    Act::Error => break,
                };
            }
            return (Some(read), reductions);
        }
    };
    let (mut stack, mut at) = (Vec::new(), program.start);
    while fuel.next().is_some() {
        let production = listing.productions[listing.select(at, token(read), drop).unwrap()];
        read = if production.scans && at != program.start { scanned(read) } else { read };
        at = match production.deed {
            Instruction::Push { stacked, goto } => {
                stack.push(stacked);
                goto
            }
            Instruction::Reduce { rule, pops, goto } => {
                reductions.push((read, rule));
                stack.truncate(stack.len() - pops as usize);
                program.branch(goto, *stack.last().unwrap()).unwrap().1
            }
            Instruction::Stop => return (None, reductions),
            _ => break,
        };
    }
    (Some(read), reductions)
}

fn run_of(timeline: &Timeline) -> Run {
    let reduction =
        |(moment, step): (usize, Step)| Some((timeline.position(moment).index(), step.rule()?));
    (
        timeline.errors().first().map(|it| it.position.index()),
        steps(timeline).filter_map(reduction).collect(),
    )
}

/// Without the reductions on the token in error, which defaults may add to.
fn settled((stop, mut reductions): Run) -> Run {
    reductions.retain(|&(read, _)| Some(read) != stop);
    (stop, reductions)
}

fn every_stage_agrees(parser: &Arc<Parser>, all: &Arc<Optimisation>, string: &[TerminalId]) {
    let (grammar, plain) =
        (parser.grammar(), settled(run_of(&timeline(parser, None, Repair::None, string))));
    for stage in Stage::ALL {
        let runner = StageRunner { optimisation: Arc::clone(all), stage };
        let own = settled(interpret(all.after(stage), grammar, string));
        assert_eq!(
            settled(run_of(&timeline(parser, Some(runner), Repair::None, string))),
            own,
            "{stage:?} {string:?}"
        );
        let may_go = |rule: RuleId| {
            stage >= Stage::UnitRules
                && matches!(grammar.rules[rule].rhs[..], [Symbol::Nonterminal(_)])
                && grammar.rules[rule].code.is_none()
        };
        let mut made = own.1.iter().peekable();
        let is_missed = |it: &&(usize, RuleId)| made.next_if_eq(it).is_none() && !may_go(it.1);
        assert_eq!(
            (own.0, plain.1.iter().find(is_missed)),
            (plain.0, None),
            "{stage:?} {string:?}"
        );
        assert_eq!(made.next(), None, "{stage:?} {string:?}");
    }
}

/// A random derivation, which takes the rules of least height once it is long.
fn sentence(grammar: &Grammar, heights: &[usize], random: &mut TestRng) -> Vec<TerminalId> {
    let (mut open, mut string, mut budget) = (vec![grammar.start()], Vec::new(), 120usize);
    while let Some(symbol) = open.pop() {
        match symbol {
            Symbol::Terminal(terminal) => string.push(terminal),
            Symbol::Nonterminal(nonterminal) => {
                let rules = grammar.alternatives(nonterminal);
                let lowest = rules.iter().min_by_key(|it| heights[it.index()]).unwrap();
                let rule = if budget == 0 {
                    *lowest
                } else {
                    rules[random.next_u32() as usize % rules.len()]
                };
                budget = budget.saturating_sub(1);
                open.extend(grammar.rules[rule].rhs.iter().rev());
            }
        }
    }
    string.retain(|&it| it != TerminalId::END && Some(it) != grammar.error_token());
    string
}

fn agrees_on_sentences_and_mutations(parser: &Arc<Parser>, count: usize) {
    let (grammar, all) = (parser.grammar(), optimise(parser));
    let mut heights = vec![usize::MAX; grammar.rules.len()];
    for height in 0..100 {
        let is_done =
            |it| grammar.alternatives(it).iter().any(|rule| heights[rule.index()] < height);
        let ready: Vec<usize> = (0..heights.len())
            .filter(|&it| grammar.rules[it].nonterminals().all(is_done))
            .collect();
        ready.into_iter().for_each(|rule| heights[rule] = heights[rule].min(height));
    }
    let (terminals, mut random): (Vec<_>, _) =
        (grammar.input_terminals().collect(), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    for _ in 0..count {
        let mut string = sentence(grammar, &heights, &mut random);
        for _ in 0..3 {
            every_stage_agrees(parser, &all, &string);
            let [at, removed, added, which] =
                [string.len() + 1, 2, 2, terminals.len()].map(|it| random.next_u32() as usize % it);
            string.splice(at..(at + removed).min(string.len()), vec![terminals[which]; added]);
        }
    }
}

#[test]
fn every_stage_agrees_on_real_languages() {
    for (name, method) in
        [("c.y", "lalr"), ("lua.y", "ielr"), ("pascal.grammar", "lr"), ("calculator.y", "slr")]
    {
        agrees_on_sentences_and_mutations(&builtin(name, &[("method", method)], &[]), 60);
    }
}

#[test]
#[ignore = "LRSTEP_GRAMMARS must list some grammar files, as PATH lists folders"]
fn every_stage_agrees_on_the_grammars_named() {
    for path in std::env::split_paths(&std::env::var_os("LRSTEP_GRAMMARS").unwrap()) {
        let file = GrammarFile {
            path: Path::new(&path).to_owned(),
            lexer: LexerChoice::None,
            ..Default::default()
        };
        let parser = Parser::open(
            file.read().unwrap().definition(),
            DEFAULT_MAX_STATES,
            &Progress::default(),
        )
        .unwrap();
        agrees_on_sentences_and_mutations(&parser, 1000);
    }
}

fn grammars() -> impl Strategy<Value = Arc<Parser>> {
    let precedence = prop::sample::select(
        &["", "%left a\n%nonassoc b\n", "%nonassoc a b c\n", "%right c b\n"][..],
    );
    let method = prop::sample::select(&["lr0", "slr", "lalr", "ielr", "lr"][..]);
    (random_grammar(), precedence, method).prop_map(|(rules, levels, method)| {
        parser(&format!("{levels}{rules}"), &[("method", method)])
    })
}

fn strings() -> impl Strategy<Value = Vec<TerminalId>> {
    prop::collection::vec((1..5u32).prop_map(TerminalId), 0..8)
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_stage_agrees_with_the_table(parser in grammars(), strings in prop::collection::vec(strings(), 4)) {
        let all = optimise(&parser);
        strings.iter().for_each(|string| every_stage_agrees(&parser, &all, string));
        agrees_on_sentences_and_mutations(&parser, 2);
        let programs = Stage::ALL[4..].iter().map(|&stage| sizes(all.after(stage)));
        prop_assert!(programs.is_sorted_by(|a, b| a[0] >= b[0] && a[1] >= b[1]));
        let names = Names { grammar: parser.grammar(), glyphs: &Glyphs::ASCII };
        for (stage, columns) in Stage::ALL.into_iter().flat_map(|it| [(it, 10), (it, 200)]) {
            let sheet = Sheet::new(names, &all, stage, columns, true);
            let notes = sheet.lines.iter().filter_map(|&line| sheet.changes.as_ref()?.of(line)).map(|it| it.note);
            prop_assert!(sheet.lines.iter().map(|&line| sheet.text(line)).chain(notes).all(|it| it.is_ascii()));
        }
    }

    #[test]
    fn repairs_are_those_of_the_table(
        parser in grammars(),
        string in strings(),
        stage in prop::sample::select(&Stage::ALL[..]),
        strategy in prop::sample::select(&[Repair::Models, Repair::Global, Repair::Panic, Repair::Ranked][..]),
    ) {
        let runner = StageRunner { optimisation: optimise(&parser), stage };
        let [plain, (sentence, repairs, reductions)] = [None, Some(runner.clone())].map(|stage| {
            let settings = RepairSettings { strategy, ..RepairSettings::default() };
            let mut machine = Machine::new(Arc::clone(&parser), parser.language.input_of(&string), settings);
            machine.stage = stage;
            let outcome = Outcome::of(&mut machine);
            let repairs: Vec<_> = machine.errors.into_iter().map(|it| (it.position, it.expected, it.repair)).collect();
            (outcome.sentence, repairs, outcome.reductions)
        });
        prop_assert_eq!((sentence, repairs), (plain.0, plain.1));

        // Each reduction that stays is made final just once, and each move is told in the stage's terms.
        let timeline = timeline(&parser, Some(runner), strategy, &string);
        let finals: Vec<RuleId> = steps(&timeline).flat_map(|(moment, _)| timeline.made_final(moment)).collect();
        let is_accepted = timeline.step(timeline.made() - 1) == Some(Step::Accept);
        prop_assert!(finals == reductions || strategy == Repair::Ranked || !is_accepted);
        let narrator = Narrator::new(&timeline, &Glyphs::ASCII);
        for (moment, step) in steps(&timeline) {
            prop_assert!(narrator.label(moment).is_some());
            prop_assert_eq!(narrator.staged(moment, step).is_some(), matches!(step, Step::Shift | Step::Reduce(_)));
        }
    }
}
