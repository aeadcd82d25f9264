//! Why two rules compete in a top-down table, with a sentence for each.
//!
//! Both must be right on the cell's string after one and the same prefix. For each nonterminal, a table
//! holds the shortest text that covers each stretch of that string. The search then climbs from the row
//! through the places that predict it, until what follows has covered the rest of the string for both.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::search::replay::predict;
use crate::engine::Detour;
use crate::grammar::{Grammar, MAX_K, RuleId, Sets, Symbol, TerminalId};
use crate::table::{Conflict, LlItem, Table};

const LONGEST_TEXT: usize = 400;
/// The symbols that may be gone through for all the examples of a grammar.
const WORK: usize = 4_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// These rules lead back to the left side without reading a token.
    LeftRecursion(Vec<RuleId>),
    /// The rules start with so many symbols alike.
    CommonPrefix(usize),
    /// Both right sides can start with the string.
    FirstFirst,
    /// This rule gets the string, or its end, from what follows.
    FirstFollow(RuleId),
    /// Both do.
    FollowFollow,
}

/// A sentence that needs one of the two rules.
#[derive(Clone, Debug)]
pub struct ExampleParse {
    pub sentence: Vec<TerminalId>,
    /// With these a machine accepts it.
    pub detours: Vec<Detour>,
}

#[derive(Clone, Debug)]
pub struct Example {
    /// One for each rule. If their sentences are equal, the grammar is ambiguous.
    pub parses: [ExampleParse; 2],
    /// The tokens read and the steps made at the conflict.
    pub position: usize,
    pub moment: usize,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub conflict: Conflict,
    /// The rule that wins, then the loser that is explained.
    pub rules: [RuleId; 2],
    pub cause: Cause,
    pub example: Option<Example>,
}

impl Finding {
    pub fn is_ambiguous(&self) -> bool {
        self.example.as_ref().is_some_and(|it| it.parses[0].sentence == it.parses[1].sentence)
    }
}

/// The moves that read some text: each match with its terminal, and each prediction.
type Text = Vec<LlMove>;
/// For each number of the string's tokens, the shortest text that ends with that many covered.
type Texts = [Option<Text>; MAX_K + 1];

#[derive(Clone, Copy)]
enum LlMove {
    Match(TerminalId),
    Predict(RuleId),
}

/// For each nonterminal and each number of tokens covered before it, its texts.
struct CoverTable {
    string: Vec<TerminalId>,
    texts: Vec<Vec<Texts>>,
}

fn beginning(covered: usize) -> Texts {
    std::array::from_fn(|index| (index == covered).then(Vec::new))
}

/// Tells whether the text is shorter than the one known.
fn offer(known: &mut Option<Text>, parts: [&[LlMove]; 2]) -> bool {
    let is_better = parts[0].len() + parts[1].len() < known.as_ref().map_or(LONGEST_TEXT, Vec::len);
    if is_better {
        *known = Some(parts.concat());
    }
    is_better
}

impl CoverTable {
    fn new(grammar: &Grammar, string: Vec<TerminalId>, work: &mut usize) -> Self {
        let texts = vec![vec![Texts::default(); string.len() + 1]; grammar.nonterminals.len()];
        let (mut covers, mut has_changed) = (Self { string, texts }, true);
        // Nonterminals are mostly defined after their uses.
        let rules: Vec<_> =
            grammar.rule_ids().skip(1).filter(|&it| grammar.is_useful(it)).collect();
        while std::mem::take(&mut has_changed) && *work < WORK {
            let starts = 0..=covers.string.len();
            for (id, from) in
                rules.iter().rev().flat_map(|&it| starts.clone().map(move |from| (it, from)))
            {
                let rule = &grammar.rules[id];
                *work += rule.rhs.len() + 1;
                let found = covers.through(beginning(from), &rule.rhs);
                for (known, text) in covers.texts[rule.lhs][from].iter_mut().zip(found) {
                    has_changed |=
                        text.is_some_and(|text| offer(known, [&[LlMove::Predict(id)], &text]));
                }
            }
        }
        covers
    }

    fn through(&self, texts: Texts, symbols: &[Symbol]) -> Texts {
        symbols.iter().fold(texts, |texts, &symbol| {
            let mut next = Texts::default();
            for (from, text) in
                texts.iter().enumerate().filter_map(|(from, it)| Some((from, it.as_ref()?)))
            {
                match symbol {
                    Symbol::Terminal(terminal)
                        if self.string.get(from).is_none_or(|&it| it == terminal) =>
                    {
                        offer(
                            &mut next[self.string.len().min(from + 1)],
                            [text, &[LlMove::Match(terminal)]],
                        );
                    }
                    Symbol::Terminal(_) => {}
                    Symbol::Nonterminal(nonterminal) => {
                        for (known, own) in next.iter_mut().zip(&self.texts[nonterminal][from]) {
                            own.iter().for_each(|own| _ = offer(known, [text, own]));
                        }
                    }
                }
            }
            next
        })
    }
}

/// Explains the conflicts of one table, within one bound on the work.
pub struct Explainer<'a> {
    table: &'a Table,
    /// For each row, the places that read it.
    readers: Vec<Vec<LlItem>>,
    covers: FxHashMap<Vec<TerminalId>, CoverTable>,
    recursions: FxHashMap<RuleId, Option<Vec<RuleId>>>,
    work: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(table: &'a Table) -> Self {
        let mut readers = vec![Vec::new(); table.state_count()];
        for place in table.place_ids().map(|it| table.place(it)) {
            place.row.into_iter().for_each(|row| readers[row].push(place));
        }
        Self {
            table,
            readers,
            covers: FxHashMap::default(),
            recursions: FxHashMap::default(),
            work: 0,
        }
    }

    pub fn explain(&mut self, conflict: &Conflict) -> Finding {
        let (rules, cause, example) =
            (self.rivals(conflict), self.cause(conflict), self.example(conflict));
        Finding { conflict: conflict.clone(), rules, cause, example }
    }

    fn recursion(&mut self, rule: RuleId) -> Option<Vec<RuleId>> {
        self.recursions
            .entry(rule)
            .or_insert_with(|| self.table.grammar.left_recursion(rule))
            .clone()
    }

    /// The rule that wins, and the loser that tells most: a left-recursive one, or one that starts alike.
    fn rivals(&mut self, conflict: &Conflict) -> [RuleId; 2] {
        let (rules, chosen) =
            (&self.table.grammar.rules, conflict.chosen.rule().unwrap_or_default());
        let losers = conflict.losers.iter().filter_map(|it| it.rule());
        let rank = |&it: &RuleId| {
            (self.recursion(it).is_none(), rules[it].rhs.first() != rules[chosen].rhs.first())
        };
        [chosen, losers.min_by_key(rank).unwrap_or(chosen)]
    }

    fn prepare(&mut self, conflict: &Conflict) -> Option<Vec<TerminalId>> {
        let string: Vec<TerminalId> = conflict.string().collect();
        if self.work < WORK && !self.covers.contains_key(&string) {
            let covers = CoverTable::new(&self.table.grammar, string.clone(), &mut self.work);
            self.covers.insert(string.clone(), covers);
        }
        (self.work < WORK).then_some(string)
    }

    pub fn cause(&mut self, conflict: &Conflict) -> Cause {
        let (grammar, rules) = (&*self.table.grammar, self.rivals(conflict));
        if let Some(cycle) = rules.into_iter().find_map(|rule| self.recursion(rule)) {
            return Cause::LeftRecursion(cycle);
        }
        let sides = rules.map(|rule| &grammar.rules[rule].rhs[..]);
        let string = if self.table.k > 1 { self.prepare(conflict) } else { None };
        let has_string = sides.map(|rhs| match &string {
            Some(string) => self.covers[string].through(beginning(0), rhs)[string.len()].is_some(),
            None => Sets::new(grammar).can_start(rhs, conflict.terminal),
        });
        match (sides[0].iter().zip(sides[1]).take_while(|(a, b)| a == b).count(), has_string) {
            (shared @ 1.., _)
                if Sets::new(grammar).can_start(&sides[0][..shared], conflict.terminal) =>
            {
                Cause::CommonPrefix(shared)
            }
            (_, [true, true]) => Cause::FirstFirst,
            (_, [false, false]) => Cause::FollowFollow,
            (_, [first, _]) => Cause::FirstFollow(rules[usize::from(first)]),
        }
    }

    /// None, if it would be too long or the work is spent.
    fn example(&mut self, conflict: &Conflict) -> Option<Example> {
        let (grammar, rules, string) =
            (&*self.table.grammar, self.rivals(conflict), self.prepare(conflict)?);
        let (covers, whole) = (&self.covers[&string], string.len());
        let texts = rules.map(|rule| covers.through(beginning(0), &grammar.rules[rule].rhs));
        let (mut open, mut seen) =
            (VecDeque::from([(conflict.state, Vec::new(), texts)]), FxHashSet::default());
        while let Some((row, prefix, texts)) = open.pop_front() {
            for place in &self.readers[row] {
                let Some(owner) = place.owner else {
                    let covered = whole - usize::from(string.last() == Some(&TerminalId::END));
                    let [Some(first), Some(second)] =
                        texts.each_ref().map(|it| it[covered].as_ref())
                    else {
                        continue;
                    };
                    let parse = |index: usize, text: &Text| {
                        checked(
                            self.table,
                            &[&prefix[..], &[LlMove::Predict(rules[index])], text].concat(),
                        )
                    };
                    let position =
                        prefix.iter().filter(|it| matches!(it, LlMove::Match(_))).count();
                    return Some(Example {
                        parses: [parse(0, first)?, parse(1, second)?],
                        position,
                        moment: prefix.len(),
                    });
                };
                let (before, after) =
                    grammar.rules[place.item.rule].rhs.split_at(place.item.dot as usize);
                self.work += before.len() + 2 * after.len();
                let texts = texts.clone().map(|it| covers.through(it, &after[1..]));
                let shapes = texts.each_ref().map(|it| it.each_ref().map(Option::is_some));
                if let Some(read) = covers.through(beginning(whole), before)[whole].take()
                    && shapes.iter().all(|shape| shape.contains(&true))
                    && seen.insert((owner, shapes))
                {
                    open.push_back((
                        owner,
                        [vec![LlMove::Predict(place.item.rule)], read, prefix.clone()].concat(),
                        texts,
                    ));
                }
            }
        }
        None
    }
}

/// The sentence of some moves, if the table lets a parser make them.
fn checked(table: &Table, moves: &[LlMove]) -> Option<ExampleParse> {
    let (mut sentence, mut rules) = (Vec::new(), Vec::new());
    for &made in moves {
        match made {
            LlMove::Match(terminal) => sentence.push(terminal),
            LlMove::Predict(rule) => rules.push(rule),
        }
    }
    let detours =
        predict(table, &sentence, &rules)?.into_iter().map(|(detour, _)| detour).collect();
    Some(ExampleParse { sentence, detours })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;

    use super::*;
    use crate::engine::{Step, Timeline};
    use crate::explain::lost::brute_force::{derives, strings};
    use crate::explain::lost::{Membership, search};
    use crate::testing::{parser, random_grammar, seeded};

    fn cause(grammar: &str) -> Cause {
        let parser = parser(grammar, &[("method", "ll")]);
        Explainer::new(&parser.table).cause(&parser.table.conflicts()[0])
    }

    #[test]
    fn each_kind_of_conflict_is_named() {
        assert_eq!(
            cause("S -> N A x | y\nA -> S z\nN -> ε"),
            Cause::LeftRecursion(vec![RuleId(1), RuleId(3)])
        );
        assert_eq!(cause("S -> a b c | a b d"), Cause::CommonPrefix(2));
        assert_eq!(cause("S -> A b | a c\nA -> a"), Cause::FirstFirst);
        assert_eq!(cause("S -> A a\nA -> a | ε"), Cause::FirstFollow(RuleId(3)));
        assert_eq!(cause("S -> A | B\nA -> ε\nB -> ε"), Cause::FollowFollow);
    }

    proptest! {
        #![proptest_config(seeded(250))]

        #[test]
        fn every_conflict_has_two_sentences_that_meet_it(text in random_grammar(), k in "[123]") {
            let parser = parser(&text, &[("method", "ll"), ("lookahead", &k)]);
            let mut explainer = Explainer::new(&parser.table);
            for conflict in parser.table.conflicts().iter().take(6) {
                let Finding { rules, example, .. } = explainer.explain(conflict);
                let example = example.unwrap();
                for (parse, rule) in example.parses.into_iter().zip(rules) {
                    let input = parser.language.input_of(&parse.sentence);
                    let mut steps = Timeline::new(Arc::clone(&parser), input, Default::default()).with_detours(parse.detours);
                    steps.make(usize::MAX);
                    prop_assert!(steps.errors().is_empty());
                    prop_assert_eq!(steps.step(example.moment), Some(Step::Predict(rule)));
                    prop_assert_eq!(steps.conflict(example.moment), Some(conflict));
                }
            }
        }

        #[test]
        fn a_lost_sentence_is_told_from_a_wrong_one(text in random_grammar(), method in "ll|lr|slr", k in "[12]") {
            let parser = parser(&text, &[("method", &method), ("lookahead", &k)]);
            for string in strings(parser.grammar(), 3) {
                let found = search(&parser, &parser.language.input_of(&string));
                prop_assert_ne!(&found, &Membership::Unknown);
                prop_assert_eq!(found != Membership::NotASentence, derives(parser.grammar(), &string));
            }
        }
    }
}
