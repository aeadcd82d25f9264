//! The fixed points of a grammar, round by round, with the rule behind each element.
//!
//! A round applies every rule to the sets as the last round left them, as a course does on the board,
//! and the first that adds nothing ends the computation. Only the rules that read a set which has just
//! grown are really applied again. The sets for one token come faster from `sets`.

use rustc_hash::FxHashSet;

use super::{
    Grammar, Lookahead, LookaheadBudget, LookaheadSet, NonterminalId, Rule, RuleId, Symbol,
    TerminalId,
};
use crate::util::progress::WorkError;

/// One element of one nonterminal's set. A property that holds is the set of the empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Addition {
    pub nonterminal: NonterminalId,
    pub string: Lookahead,
    /// From 1.
    pub round: u32,
    pub rule: RuleId,
    /// Where the nonterminal stands on the rule's right side, if it is not the left side.
    pub place: Option<u32>,
}

#[derive(Debug, Default)]
pub struct FixedPoint {
    pub sets: Vec<LookaheadSet>,
    /// In the order in which they were made.
    pub additions: Vec<Addition>,
}

/// What a rule offers to the set of its left side, or of the nonterminal at some place of its right.
type Offers = Vec<(Option<usize>, LookaheadSet)>;

/// Which way elements flow through a rule.
enum Direction {
    /// From the right side to the left.
    Up,
    /// From the left side to the right, with this string for the left side of rule 0.
    Down(Lookahead),
}

impl FixedPoint {
    pub fn holds(&self, nonterminal: NonterminalId) -> bool {
        !self.sets[nonterminal].is_empty()
    }

    /// The number of rounds that added something.
    pub fn rounds(&self) -> u32 {
        self.additions.last().map_or(0, |last| last.round)
    }

    fn solve(
        grammar: &Grammar,
        rules: impl Iterator<Item = RuleId>,
        flow: Direction,
        allowance: &LookaheadBudget,
        apply: impl Fn(&Rule, &Self) -> Result<Offers, WorkError>,
    ) -> Result<Self, WorkError> {
        let sets = vec![LookaheadSet::default(); grammar.nonterminals.len()];
        let mut point = Self { sets, additions: Vec::new() };
        let mut due: Vec<RuleId> = rules.collect();
        let mut readers: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
        if let Direction::Down(seed) = flow {
            point.sets[grammar.rules[RuleId::START].lhs] = LookaheadSet::only(seed);
            due.iter().for_each(|&rule| readers[grammar.rules[rule].lhs].push(rule));
        } else {
            due.retain(|&rule| rule != RuleId::START);
            for &rule in &due {
                grammar.rules[rule].nonterminals().for_each(|it| readers[it].push(rule));
            }
        }
        while !due.is_empty() {
            let (before, round) = (point.additions.len(), point.rounds() + 1);
            let mut fresh = FxHashSet::default();
            for id in due.drain(..) {
                let rule = &grammar.rules[id];
                allowance.count_work(rule.rhs.len())?;
                for (place, offer) in apply(rule, &point)? {
                    let symbol = place.map_or(Symbol::Nonterminal(rule.lhs), |it| rule.rhs[it]);
                    let Symbol::Nonterminal(nonterminal) = symbol else { continue };
                    let (place, count) = (place.map(|it| it as u32), point.additions.len());
                    let is_new = |&&string: &&Lookahead| {
                        !point.sets[nonterminal].contains(string)
                            && fresh.insert((nonterminal, string))
                    };
                    let addition =
                        |&string| Addition { nonterminal, string, round, rule: id, place };
                    point.additions.extend(offer.strings().iter().filter(is_new).map(addition));
                    allowance.count_work(offer.len())?;
                    allowance.count_kept(ADDITION * (point.additions.len() - count))?;
                }
            }
            let mut added: Vec<_> = point.additions[before..].iter().collect();
            added.sort_by_key(|it| it.nonterminal);
            for group in added.chunk_by(|a, b| a.nonterminal == b.nonterminal) {
                let set = &mut point.sets[group[0].nonterminal];
                *set = set.union(&group.iter().map(|it| it.string).collect());
                allowance.count_work(set.len())?;
                due.extend(&readers[group[0].nonterminal]);
            }
            due.sort_unstable();
            due.dedup();
        }
        Ok(point)
    }

    /// The nonterminals that derive a string of terminals or, if those do not count, the empty string.
    fn deriving(
        grammar: &Grammar,
        terminals_count: bool,
        allowance: &LookaheadBudget,
    ) -> Result<Self, WorkError> {
        Self::solve(grammar, grammar.rule_ids(), Direction::Up, allowance, |rule, known| {
            let derives = |symbol: &Symbol| match *symbol {
                Symbol::Terminal(_) => terminals_count,
                Symbol::Nonterminal(nonterminal) => known.holds(nonterminal),
            };
            let holds = rule.rhs.iter().all(derives);
            Ok(holds.then(|| (None, LookaheadSet::only(Lookahead::EMPTY))).into_iter().collect())
        })
    }

    /// If these are FIRST sets: that of `symbols`, followed by any of `tail`.
    pub fn first_of(
        &self,
        symbols: &[Symbol],
        tail: &LookaheadSet,
        allowance: &LookaheadBudget,
    ) -> Result<LookaheadSet, WorkError> {
        let mut set = LookaheadSet::only(Lookahead::EMPTY);
        for &symbol in symbols {
            set = match symbol {
                Symbol::Terminal(it) => {
                    allowance.concat(&set, &LookaheadSet::only(Lookahead::single(it)))?
                }
                Symbol::Nonterminal(it) => allowance.concat(&set, &self.sets[it])?,
            };
            if set.is_full(allowance.k) {
                return Ok(set);
            }
        }
        allowance.concat(&set, tail)
    }
}

/// An addition takes the room of so many strings.
const ADDITION: usize = 4;

/// FIRST and FOLLOW for k tokens.
#[derive(Debug)]
pub struct FirstFollowK {
    pub first: FixedPoint,
    pub follow: FixedPoint,
}

impl FirstFollowK {
    pub fn new(grammar: &Grammar, allowance: &LookaheadBudget) -> Result<Self, WorkError> {
        let nothing = LookaheadSet::only(Lookahead::EMPTY);
        let first = FixedPoint::solve(
            grammar,
            productive_rules(grammar),
            Direction::Up,
            allowance,
            |rule, known| Ok(vec![(None, known.first_of(&rule.rhs, &nothing, allowance)?)]),
        )?;
        let useful = grammar.rule_ids().filter(|&rule| grammar.is_useful(rule));
        let flow = Direction::Down(Lookahead::single(TerminalId::END));
        let follow = FixedPoint::solve(grammar, useful, flow, allowance, |rule, known| {
            let offer = |place: usize| {
                let (after, tail) = (&rule.rhs[place + 1..], &known.sets[rule.lhs]);
                Ok((Some(place), first.first_of(after, tail, allowance)?))
            };
            let is_nonterminal = |&place: &usize| matches!(rule.rhs[place], Symbol::Nonterminal(_));
            (0..rule.rhs.len()).filter(is_nonterminal).map(offer).collect()
        })?;
        Ok(Self { first, follow })
    }
}

fn productive_rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    let productive = super::sets::productive(grammar);
    grammar
        .rule_ids()
        .filter(move |&rule| grammar.rules[rule].nonterminals().all(|it| productive[it]))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetKind {
    Nullable,
    Productive,
    /// Through the productive rules.
    Reachable,
    First,
    Follow,
}

impl SetKind {
    pub const ALL: [SetKind; 5] =
        [Self::Nullable, Self::Productive, Self::Reachable, Self::First, Self::Follow];

    /// Whether its sets hold strings, and not just yes or no.
    pub fn has_strings(self) -> bool {
        matches!(self, Self::First | Self::Follow)
    }
}

/// All five fixed points.
#[derive(Debug)]
pub struct Rounds {
    pub k: usize,
    points: [FixedPoint; SetKind::ALL.len()],
}

impl Rounds {
    pub fn new(grammar: &Grammar, allowance: &LookaheadBudget) -> Result<Self, WorkError> {
        let nullable = FixedPoint::deriving(grammar, false, allowance)?;
        let productive = FixedPoint::deriving(grammar, true, allowance)?;
        let (rules, flow) = (productive_rules(grammar), Direction::Down(Lookahead::EMPTY));
        let reachable = FixedPoint::solve(grammar, rules, flow, allowance, |rule, known| {
            Ok((0..rule.rhs.len())
                .map(|place| (Some(place), known.sets[rule.lhs].clone()))
                .collect())
        })?;
        let FirstFollowK { first, follow } = FirstFollowK::new(grammar, allowance)?;
        Ok(Self { k: allowance.k, points: [nullable, productive, reachable, first, follow] })
    }

    pub fn of(&self, kind: SetKind) -> &FixedPoint {
        &self.points[kind as usize]
    }
}
