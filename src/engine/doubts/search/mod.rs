//! The search for the fewest suppositions with which an input parses.
//!
//! The scanner and the parser run together, as they do in the compiled program. A *branch* is one
//! state of the scanner, with all the parser's stacks that have come to it. A doubt splits a
//! branch, and branches that come to the same state join again, so the work stays near that of one
//! parse:
//!
//! ```text
//! input      size                n                 ;
//!            NAME         ✗                                      no stack takes NAME here
//!            TYPE_NAME +1 ──┬──  NAME         ───  ;  ──  accept, with 1 supposition
//!                           └──  TYPE_NAME +1 ✗
//! ```
//!
//! The stacks are one [`Gss`], in which a supposition is a step with a cost. The parser stops at
//! each reduction whose action steers the scanner, so that the action runs before the next match.

mod remote;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::route::{DeadEnd, Ending, Liberties, Route};
use crate::engine::Position;
use crate::engine::gss::{Frontier, Gss, ReadOutcome, Segment};
use crate::grammar::{CodeExit, Lookahead, RuleId, TerminalId};
use crate::lexer::{Clock, Interruption, Lexer, ScanState, Scanner, Script, ScriptEntry, Token};
use crate::table::{Losers, StateId, Table};

/// The cost of a supposition. A detour, which only a generalised parse takes, costs 1.
const SUPPOSITION: u32 = 1 << 8;

/// How much of a supposition's cost each further token that it lets the parser read is worth, when
/// no route is accepted. So one supposition is made to get one token further, but two are not.
const TOKEN_GAIN: i64 = 3 * SUPPOSITION as i64 / 2;

/// The most remote readings that are made between two moves of the scanner.
const MAX_REMOTE_IN_A_ROW: u8 = 3;

/// The most tokens without text that are supposed at one place. Code that may have a token queued
/// could otherwise be supposed to give one for ever.
const MAX_SUPPOSED_IN_PLACE: u8 = 8;

/// The work of one move of the scanner, in the tasks of the parser that would take as long.
const MOVE_WORK: usize = 2;

/// How many steps of an action take as long as one task of the parser.
const STEPS_PER_TASK: usize = 8;

/// What a branch does next. The order is that in which these follow each other at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Makes the moves on a token.
    Read(TerminalId),
    /// Makes the reductions for which the compiled parser reads no token.
    Reduce,
    /// Has the scanner make a move.
    Scan,
    /// Has the scanner make a move, and takes any stack that its token can be on top of.
    ScanForAnyStack,
}

/// The key by which the branches are taken in turn. Each leads only to later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    clock: Clock,
    offset: usize,
    remote_in_a_row: u8,
    stage: Stage,
}

#[derive(Clone)]
struct Branch {
    state: ScanState,
    stacks: Frontier,
    /// The number of tokens shifted.
    tokens: usize,
    /// If the scanner's last move had several outcomes, the state before it.
    before_doubt: Option<Rc<ScanState>>,
    /// How many tokens have been supposed since the scanner last took any text.
    supposed_in_place: u8,
}

impl Branch {
    fn with_stacks(&self, stacks: Frontier) -> Self {
        Self {
            state: self.state.clone(),
            stacks,
            tokens: self.tokens,
            before_doubt: self.before_doubt.clone(),
            supposed_in_place: self.supposed_in_place,
        }
    }
}

/// What a marked step of the parser stands for.
#[derive(Clone, Copy)]
enum Mark {
    Entry(ScriptEntry),
    Remote(usize),
}

/// What every search of one input has in common.
#[derive(Clone, Copy)]
pub struct Searcher<'a> {
    pub table: &'a Table,
    pub losers: Losers,
    pub lexer: &'a Lexer,
    pub text: &'a str,
}

impl Searcher<'_> {
    /// Searches from the start of the input or, if a state is given, from there on any stack.
    pub fn search(
        self,
        from: Option<ScanState>,
        liberties: Liberties,
        work_left: &mut usize,
    ) -> Route {
        let mut gss = Gss::from_stack(self.table, &[StateId::START], *work_left);
        gss.losers = self.losers;
        let grammar = &self.table.grammar;
        let mut acts_before_scanning = false;
        for rule in grammar.rule_ids() {
            let effects =
                grammar.rules[rule].code.as_ref().map(|code| code.effects).unwrap_or_default();
            let acts = self.lexer.actions.parser_action(rule).is_some()
                || effects.decides() && !effects.rejects();
            if acts || effects.rejects() {
                gss.pause_at(rule);
            }
            acts_before_scanning |= acts;
        }
        let stacks = std::mem::take(&mut gss.frontier);
        let mut search = Search {
            searcher: self,
            liberties,
            scanner: Scanner::new(self.lexer, self.text.len(), &[]),
            gss,
            after_shift: if acts_before_scanning { Stage::Reduce } else { Stage::Scan },
            branches: BTreeMap::new(),
            marks: Vec::new(),
            accepted: None,
            furthest: None,
            is_exhaustive: true,
        };
        let stage = if from.is_some() { Stage::ScanForAnyStack } else { search.after_shift };
        let state = from.unwrap_or_else(|| ScanState::new(self.lexer));
        search.add(
            Branch { state, stacks, tokens: 0, before_doubt: None, supposed_in_place: 0 },
            stage,
            0,
        );
        let route = search.run();
        *work_left = search.gss.work_left;
        route
    }
}

struct Search<'a> {
    searcher: Searcher<'a>,
    liberties: Liberties<'a>,
    scanner: Scanner<'a>,
    gss: Gss<'a>,
    after_shift: Stage,
    branches: BTreeMap<Turn, Vec<Branch>>,
    marks: Vec<Mark>,
    /// The cheapest steps that are accepted.
    accepted: Option<Segment>,
    /// The dead end with the best score, and the steps that lead there.
    furthest: Option<(i64, Segment, DeadEnd)>,
    /// Whether no branch has been dropped. Otherwise a dead end proves nothing.
    is_exhaustive: bool,
}

impl Search<'_> {
    fn run(&mut self) -> Route {
        let mut clock = None;
        while let Some((&next, _)) = self.branches.first_key_value() {
            if let Some(width) = self.liberties.beam_width
                && clock.replace(next.clock) != Some(next.clock)
            {
                self.keep_cheapest(width);
            }
            let Some((turn, branches)) = self.branches.pop_first() else { break };
            let mut branches = branches.into_iter();
            while let Some(branch) = branches.next() {
                if self.gss.work_left == 0 {
                    let later = std::mem::take(&mut self.branches).into_values().flatten();
                    return self.give_up(branches.chain(later).chain([branch]));
                }
                match turn.stage {
                    Stage::Read(terminal) => self.parse(branch, Some(terminal), turn),
                    Stage::Reduce => self.parse(branch, None, turn),
                    Stage::Scan | Stage::ScanForAnyStack => self.scan(branch, turn),
                }
            }
        }
        match (self.accepted, self.furthest.take()) {
            (Some(steps), _) => self.route(Ending::Accepted, steps),
            (None, Some((_, steps, dead_end))) if self.gss.work_left > 0 && self.is_exhaustive => {
                self.route(Ending::DeadEnd(Box::new(dead_end)), steps)
            }
            (None, furthest) => {
                self.route(Ending::OutOfWork, furthest.map_or(Segment::EMPTY, |it| it.1))
            }
        }
    }

    /// Drops all but the `width` branches that cost least.
    fn keep_cheapest(&mut self, width: usize) {
        let mut scored = Vec::new();
        for (turn, branches) in std::mem::take(&mut self.branches) {
            for branch in branches {
                let cost = self.gss.best_of(&branch.stacks).cost;
                scored.push((cost, turn, branch));
            }
        }
        scored.sort_by_key(|(cost, _, branch)| (*cost, Reverse(branch.tokens)));
        for (_, turn, branch) in scored.into_iter().take(width) {
            self.branches.entry(turn).or_default().push(branch);
        }
    }

    /// Ends a search that has reached its bound, with the cheapest of the `branches` that are left.
    fn give_up(&mut self, branches: impl Iterator<Item = Branch>) -> Route {
        let cheapest = branches.map(|it| self.gss.best_of(&it.stacks)).min_by_key(|it| it.cost);
        self.route(Ending::OutOfWork, cheapest.unwrap_or(Segment::EMPTY))
    }

    fn route(&self, ending: Ending, steps: Segment) -> Route {
        let mut route = Route { ending, script: Script::new(), remote: None };
        for mark in self.gss.segments.marks_of(steps) {
            match self.marks[mark as usize] {
                Mark::Entry(entry) => route.script.push(entry),
                Mark::Remote(index) => _ = route.remote.get_or_insert(index),
            }
        }
        route.script.sort_by_key(|entry| entry.clock);
        route
    }

    /// Queues `branch`, or joins it to one that has come to the same state.
    fn add(&mut self, branch: Branch, stage: Stage, remote_in_a_row: u8) {
        if branch.stacks.is_empty() {
            return;
        }
        let turn =
            Turn { clock: branch.state.now(), offset: branch.state.offset, remote_in_a_row, stage };
        let others = self.branches.entry(turn).or_default();
        self.gss.charge((1 + others.len()) * (1 + branch.state.size() / 16));
        match others.iter_mut().find(|other| other.state == branch.state) {
            Some(other) => {
                other.tokens = other.tokens.max(branch.tokens);
                other.supposed_in_place = other.supposed_in_place.min(branch.supposed_in_place);
                self.gss.merge(&mut other.stacks, branch.stacks);
            }
            None => others.push(branch),
        }
    }

    /// A copy of `stacks` whose routes have `mark` next, at `cost`.
    fn marked(&mut self, stacks: &Frontier, mark: Mark, cost: u32) -> Frontier {
        self.marks.push(mark);
        self.gss.marked(stacks, self.marks.len() as u32 - 1, cost)
    }

    /// The branches that follow `branch` if the scanner makes one move, each with its token.
    fn moves(
        &mut self,
        branch: Branch,
        interruption: Option<Interruption>,
    ) -> Vec<(Branch, Option<Token>)> {
        let Branch { state, stacks, tokens, supposed_in_place, .. } = branch;
        let offset = state.offset;
        let pins = self.liberties.pinned;
        let pin = pins
            .binary_search_by_key(&state.now(), |pin| pin.clock)
            .ok()
            .map(|index| pins[index].choice);
        let steps_left = self.scanner.steps_left();
        let before = state.clone();
        let successors = self.scanner.successors(self.searcher.text, state, interruption);
        let steps = steps_left - self.scanner.steps_left();
        self.gss.charge(MOVE_WORK * successors.len() + steps / STEPS_PER_TASK);

        let only = match pin {
            Some(choice) => Some(choice.min(successors.len() - 1)),
            None if self.liberties.makes_suppositions => None,
            None => Some(0),
        };
        let is_doubt = successors.len() > 1 && interruption.is_none();
        let before_doubt = is_doubt.then(|| Rc::new(before));
        let mut branches = Vec::new();
        for (choice, successor) in successors.into_iter().enumerate() {
            if only.is_some_and(|only| only != choice) {
                continue;
            }
            let cost = if only.is_none() && choice > 0 { SUPPOSITION } else { 0 };
            let supposed_in_place = if successor.state.offset == offset {
                supposed_in_place + u8::from(cost > 0 && successor.token.is_some())
            } else {
                0
            };
            if supposed_in_place > MAX_SUPPOSED_IN_PLACE {
                self.is_exhaustive = false;
                continue;
            }
            let stacks = match successor.entry {
                Some(entry) => self.marked(&stacks, Mark::Entry(entry), cost),
                None => stacks.clone(),
            };
            let before_doubt = before_doubt.clone();
            branches.push((
                Branch { state: successor.state, stacks, tokens, before_doubt, supposed_in_place },
                successor.token,
            ));
        }
        branches
    }

    fn scan(&mut self, branch: Branch, turn: Turn) {
        if branch.state.is_finished() {
            // Either `$` has been discarded, and comes again, or any stack would have to take it.
            if turn.stage == Stage::ScanForAnyStack {
                return self.accept(&branch.stacks);
            }
            return self.add(branch, Stage::Read(TerminalId::END), turn.remote_in_a_row);
        }
        if turn.remote_in_a_row < MAX_REMOTE_IN_A_ROW {
            self.scan_remotely(&branch, turn);
        }
        let is_gap = self.liberties.gap == Some(turn.clock);
        for (mut branch, token) in self.moves(branch, None) {
            match token {
                _ if is_gap => self.add(branch, Stage::ScanForAnyStack, 0),
                Some(token) if turn.stage == Stage::Scan => {
                    self.read_remotely(&branch, token);
                    self.add(branch, Stage::Read(token.terminal), 0);
                }
                Some(token) if !matches!(token.terminal, TerminalId::END | TerminalId::UNKNOWN) => {
                    let any_stack = self.gss.any_stack_after(token.terminal, &branch.stacks);
                    if any_stack.is_empty() {
                        self.note_dead_end(&branch);
                    }
                    branch.stacks = any_stack;
                    branch.tokens += 1;
                    self.add(branch, self.after_shift, 0);
                }
                Some(Token { terminal: TerminalId::UNKNOWN, .. }) => self.note_dead_end(&branch),
                _ => self.add(branch, turn.stage, 0),
            }
        }
    }

    /// Makes the parser's moves on `lookahead` or, without one, those that need none.
    fn parse(&mut self, branch: Branch, lookahead: Option<TerminalId>, turn: Turn) {
        self.gss.frontier.clone_from(&branch.stacks);
        let outcome = match lookahead {
            Some(terminal) => self.gss.read(Position(0), terminal, Lookahead::EMPTY),
            None => self.gss.reduce_without_lookahead(),
        };
        let stacks = std::mem::take(&mut self.gss.frontier);
        for (rule, stacks) in self.gss.take_paused() {
            self.run_action(rule, branch.with_stacks(stacks), turn);
        }
        match outcome {
            ReadOutcome::Accepted(steps) => self.accept_steps(steps),
            ReadOutcome::Shifted if lookahead.is_none() => {
                self.add(Branch { stacks, ..branch }, Stage::Scan, turn.remote_in_a_row);
            }
            ReadOutcome::Shifted
                if self.liberties.enough_tokens.is_some_and(|it| branch.tokens >= it) =>
            {
                self.accept(&stacks);
            }
            ReadOutcome::Shifted => {
                let branch = Branch { stacks, tokens: branch.tokens + 1, ..branch };
                self.add(branch, self.after_shift, turn.remote_in_a_row);
            }
            ReadOutcome::Rejected | ReadOutcome::OutOfWork => self.note_dead_end(&branch),
        }
    }

    /// Runs the action of `rule`, by which the stacks of `branch` have just reduced.
    fn run_action(&mut self, rule: RuleId, branch: Branch, turn: Turn) {
        let code = self.searcher.table.grammar.rules[rule].code.as_ref();
        let effects = code.map(|code| code.effects).unwrap_or_default();
        if effects.rejects() {
            return self.note_dead_end(&branch);
        }
        if effects.exit == Some(CodeExit::Accept) {
            return self.accept(&branch.stacks);
        }
        let stage = if effects.yyclearin { Stage::Reduce } else { turn.stage };
        if self.searcher.lexer.actions.parser_action(rule).is_none() {
            return self.add(branch, stage, turn.remote_in_a_row);
        }
        for (branch, _) in self.moves(branch, Some(Interruption::Parser(rule))) {
            self.add(branch, stage, turn.remote_in_a_row);
        }
    }

    fn accept(&mut self, stacks: &Frontier) {
        let steps = self.gss.best_of(stacks);
        self.accept_steps(steps);
    }

    fn accept_steps(&mut self, steps: Segment) {
        if self.accepted.is_none_or(|best| steps.cost < best.cost) {
            self.accepted = Some(steps);
        }
    }

    fn note_dead_end(&mut self, branch: &Branch) {
        let steps = self.gss.best_of(&branch.stacks);
        let score =
            TOKEN_GAIN * branch.tokens as i64 - i64::from(steps.cost / SUPPOSITION * SUPPOSITION);
        // Of equal scores the later is taken, since more of the parser's actions have run for it.
        if self.furthest.as_ref().is_none_or(|&(best, ..)| score >= best) {
            let dead_end = DeadEnd {
                tokens: branch.tokens,
                state: branch.state.clone(),
                before_doubt: branch.before_doubt.clone(),
            };
            self.furthest = Some((score, steps, dead_end));
        }
    }
}
