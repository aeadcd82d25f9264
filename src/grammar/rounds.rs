//! The fixed points of a grammar, computed round by round, with the rule behind each element.
//!
//! A round applies every rule to the sets as the previous round left them, as a course does on the
//! board. The first round that adds nothing ends the computation.
//!
//! ```text
//! S → A B c | d A       A → a       B → b | ε
//!
//!            FIRST(S)   FIRST(A)   FIRST(B)
//! round 1    d          a          b ε          S → A B c adds nothing: FIRST(A) was empty
//! round 2    a                                  by S → A B c
//! round 3                                       adds nothing
//! ```
//!
//! To save work, a round applies only the rules that read a set which has just grown. This module
//! serves any k. For k = 1, `sets` gives the same sets faster, without the rounds.

use rustc_hash::FxHashSet;

use super::sets::{self, Derivable};
use super::{
    Grammar, Lookahead, LookaheadBudget, LookaheadSet, NonterminalId, Rule, RuleId, Symbol,
    TerminalId,
};
use crate::util::progress::WorkError;

/// The memory that an [`Addition`] takes, measured in strings.
const ADDITION_COST: usize = 4;

/// The record that one string was added to one nonterminal's set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Addition {
    pub nonterminal: NonterminalId,
    pub string: Lookahead,
    /// The round that added the string, counted from 1.
    pub round: u32,
    /// The rule that added the string.
    pub rule: RuleId,
    /// The nonterminal's index on the rule's right side, or `None` if it is the left side.
    pub position: Option<u32>,
}

/// A set of strings for each nonterminal, with the history of how the sets grew.
///
/// A yes-or-no property, such as being nullable, is a set too: {ε} for yes, and empty for no.
#[derive(Debug, Default)]
pub struct FixedPoint {
    pub sets: Vec<LookaheadSet>,
    /// Every addition, in the order in which they were made.
    pub additions: Vec<Addition>,
}

/// The strings that one application of a rule gives to one of the rule's nonterminals.
struct RuleOutput {
    nonterminal: NonterminalId,
    /// The nonterminal's index on the rule's right side, or `None` if it is the left side.
    position: Option<u32>,
    strings: LookaheadSet,
}

impl RuleOutput {
    fn for_lhs(rule: &Rule, strings: LookaheadSet) -> Self {
        Self { nonterminal: rule.lhs, position: None, strings }
    }

    fn for_rhs(position: usize, nonterminal: NonterminalId, strings: LookaheadSet) -> Self {
        Self { nonterminal, position: Some(position as u32), strings }
    }
}

/// Which way strings pass through a rule.
enum Direction {
    /// From the right side to the left side, as for FIRST.
    Up,
    /// From the left side to the right side, as for FOLLOW. The left side of rule 0 starts with
    /// `seed`.
    Down { seed: Lookahead },
}

impl FixedPoint {
    /// Whether a yes-or-no property holds for `nonterminal`.
    pub fn holds(&self, nonterminal: NonterminalId) -> bool {
        !self.sets[nonterminal].is_empty()
    }

    /// The number of rounds that added something.
    pub fn round_count(&self) -> u32 {
        self.additions.last().map_or(0, |last| last.round)
    }

    /// Applies `rules` in rounds until no set grows. `apply` gives what one rule makes of the sets
    /// as the previous round left them.
    fn solve(
        grammar: &Grammar,
        rules: impl Iterator<Item = RuleId>,
        direction: Direction,
        budget: &LookaheadBudget,
        apply: impl Fn(&Rule, &Self) -> Result<Vec<RuleOutput>, WorkError>,
    ) -> Result<Self, WorkError> {
        let sets = vec![LookaheadSet::default(); grammar.nonterminals.len()];
        let mut solution = Self { sets, additions: Vec::new() };
        let mut pending: Vec<RuleId> = rules.collect();
        // For each nonterminal, the rules to apply again when its set grows.
        let mut dependents: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.nonterminals.len()];
        match direction {
            Direction::Up => {
                pending.retain(|&rule| rule != RuleId::START);
                for &rule in &pending {
                    for nonterminal in grammar.rules[rule].nonterminals() {
                        dependents[nonterminal].push(rule);
                    }
                }
            }
            Direction::Down { seed } => {
                solution.sets[grammar.rules[RuleId::START].lhs] = LookaheadSet::only(seed);
                for &rule in &pending {
                    dependents[grammar.rules[rule].lhs].push(rule);
                }
            }
        }

        while !pending.is_empty() {
            let round_start = solution.additions.len();
            solution.record_round(grammar, &pending, budget, &apply)?;
            pending.clear();
            for grown in solution.add_to_sets(round_start, budget)? {
                pending.extend(&dependents[grown]);
            }
            pending.sort_unstable();
            pending.dedup();
        }
        Ok(solution)
    }

    /// Applies `rules` once each and records their new strings. The sets themselves stay as they
    /// are, so that no rule sees what another adds in the same round.
    fn record_round(
        &mut self,
        grammar: &Grammar,
        rules: &[RuleId],
        budget: &LookaheadBudget,
        apply: impl Fn(&Rule, &Self) -> Result<Vec<RuleOutput>, WorkError>,
    ) -> Result<(), WorkError> {
        let round = self.round_count() + 1;
        let mut recorded = FxHashSet::default();
        for &rule in rules {
            budget.count_work(grammar.rules[rule].rhs.len())?;
            for RuleOutput { nonterminal, position, strings } in apply(&grammar.rules[rule], self)?
            {
                let count_before = self.additions.len();
                for &string in strings.strings() {
                    let is_known = self.sets[nonterminal].contains(string);
                    if !is_known && recorded.insert((nonterminal, string)) {
                        let addition = Addition { nonterminal, string, round, rule, position };
                        self.additions.push(addition);
                    }
                }
                budget.count_work(strings.len())?;
                budget.count_kept(ADDITION_COST * (self.additions.len() - count_before))?;
            }
        }
        Ok(())
    }

    /// Puts the additions from index `start` on into the sets, and returns whose sets grew.
    fn add_to_sets(
        &mut self,
        start: usize,
        budget: &LookaheadBudget,
    ) -> Result<Vec<NonterminalId>, WorkError> {
        let mut added: Vec<&Addition> = self.additions[start..].iter().collect();
        added.sort_by_key(|it| it.nonterminal);
        let mut grown = Vec::new();
        for group in added.chunk_by(|a, b| a.nonterminal == b.nonterminal) {
            let nonterminal = group[0].nonterminal;
            let set = &mut self.sets[nonterminal];
            *set = set.union(&group.iter().map(|it| it.string).collect());
            budget.count_work(set.len())?;
            grown.push(nonterminal);
        }
        Ok(grown)
    }

    /// FIRST_k of `symbols` followed by any string of `tail`. `self` must hold the FIRST_k sets.
    pub fn first_of(
        &self,
        symbols: &[Symbol],
        tail: &LookaheadSet,
        budget: &LookaheadBudget,
    ) -> Result<LookaheadSet, WorkError> {
        let mut set = LookaheadSet::only(Lookahead::EMPTY);
        for &symbol in symbols {
            set = match symbol {
                Symbol::Terminal(terminal) => {
                    budget.concat(&set, &LookaheadSet::only(Lookahead::single(terminal)))?
                }
                Symbol::Nonterminal(nonterminal) => budget.concat(&set, &self.sets[nonterminal])?,
            };
            if set.is_full(budget.k) {
                return Ok(set);
            }
        }
        budget.concat(&set, tail)
    }
}

/// The nullable or the productive nonterminals.
fn deriving(
    wanted: Derivable,
    grammar: &Grammar,
    budget: &LookaheadBudget,
) -> Result<FixedPoint, WorkError> {
    FixedPoint::solve(grammar, grammar.rule_ids(), Direction::Up, budget, |rule, known| {
        let derives = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(_) => wanted == Derivable::TerminalString,
            Symbol::Nonterminal(nonterminal) => known.holds(nonterminal),
        };
        if rule.rhs.iter().all(derives) {
            Ok(vec![RuleOutput::for_lhs(rule, LookaheadSet::only(Lookahead::EMPTY))])
        } else {
            Ok(Vec::new())
        }
    })
}

/// The nonterminals that the start symbol reaches through productive rules.
fn reachable(grammar: &Grammar, budget: &LookaheadBudget) -> Result<FixedPoint, WorkError> {
    let direction = Direction::Down { seed: Lookahead::EMPTY };
    FixedPoint::solve(grammar, productive_rules(grammar), direction, budget, |rule, known| {
        let mut outputs = Vec::new();
        for (position, nonterminal) in rhs_nonterminals(rule) {
            outputs.push(RuleOutput::for_rhs(position, nonterminal, known.sets[rule.lhs].clone()));
        }
        Ok(outputs)
    })
}

/// FIRST_k: a rule A → α gives FIRST_k(α) to A.
fn first(grammar: &Grammar, budget: &LookaheadBudget) -> Result<FixedPoint, WorkError> {
    let epsilon = LookaheadSet::only(Lookahead::EMPTY);
    FixedPoint::solve(grammar, productive_rules(grammar), Direction::Up, budget, |rule, known| {
        Ok(vec![RuleOutput::for_lhs(rule, known.first_of(&rule.rhs, &epsilon, budget)?)])
    })
}

/// FOLLOW_k: a rule A → α B β gives FIRST_k(β FOLLOW_k(A)) to B.
fn follow(
    grammar: &Grammar,
    first: &FixedPoint,
    budget: &LookaheadBudget,
) -> Result<FixedPoint, WorkError> {
    let useful_rules = grammar.rule_ids().filter(|&rule| grammar.is_useful(rule));
    let direction = Direction::Down { seed: Lookahead::single(TerminalId::END) };
    FixedPoint::solve(grammar, useful_rules, direction, budget, |rule, known| {
        let mut outputs = Vec::new();
        for (position, nonterminal) in rhs_nonterminals(rule) {
            let strings =
                first.first_of(&rule.rhs[position + 1..], &known.sets[rule.lhs], budget)?;
            outputs.push(RuleOutput::for_rhs(position, nonterminal, strings));
        }
        Ok(outputs)
    })
}

/// The nonterminals of a rule's right side, each with its index there.
fn rhs_nonterminals(rule: &Rule) -> impl Iterator<Item = (usize, NonterminalId)> {
    let symbols = rule.rhs.iter().enumerate();
    symbols.filter_map(|(position, symbol)| Some((position, symbol.nonterminal()?)))
}

/// The rules whose right side derives some string of terminals.
fn productive_rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    let productive = sets::productive(grammar);
    grammar
        .rule_ids()
        .filter(move |&rule| grammar.rules[rule].nonterminals().all(|it| productive[it]))
}

/// FIRST and FOLLOW for k tokens of lookahead.
#[derive(Debug)]
pub struct FirstFollowK {
    pub first: FixedPoint,
    pub follow: FixedPoint,
}

impl FirstFollowK {
    pub fn new(grammar: &Grammar, budget: &LookaheadBudget) -> Result<Self, WorkError> {
        let first = first(grammar, budget)?;
        let follow = follow(grammar, &first, budget)?;
        Ok(Self { first, follow })
    }
}

/// One of the five fixed points of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetKind {
    Nullable,
    Productive,
    /// Reachable from the start symbol through productive rules.
    Reachable,
    First,
    Follow,
}

impl SetKind {
    pub const ALL: [SetKind; 5] =
        [Self::Nullable, Self::Productive, Self::Reachable, Self::First, Self::Follow];

    /// Whether this kind gives each nonterminal a set of strings, and not just yes or no.
    pub fn has_strings(self) -> bool {
        matches!(self, Self::First | Self::Follow)
    }
}

/// All five fixed points of a grammar, for one value of k.
#[derive(Debug)]
pub struct Rounds {
    pub k: usize,
    /// The fixed points, in the order of [`SetKind::ALL`].
    fixed_points: [FixedPoint; SetKind::ALL.len()],
}

impl Rounds {
    pub fn new(grammar: &Grammar, budget: &LookaheadBudget) -> Result<Self, WorkError> {
        let nullable = deriving(Derivable::EmptyString, grammar, budget)?;
        let productive = deriving(Derivable::TerminalString, grammar, budget)?;
        let reachable = reachable(grammar, budget)?;
        let FirstFollowK { first, follow } = FirstFollowK::new(grammar, budget)?;
        Ok(Self { k: budget.k, fixed_points: [nullable, productive, reachable, first, follow] })
    }

    pub fn of(&self, kind: SetKind) -> &FixedPoint {
        &self.fixed_points[kind as usize]
    }
}
