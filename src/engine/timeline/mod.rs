//! Every step of a parse, made on demand and reachable at once.
//!
//! A *moment* is the configuration after some number of steps; step n leads from moment n to moment
//! n + 1. Each moment is one small record: see `recorder`.

pub(crate) mod breakpoint;
pub(crate) mod derivation;
pub(crate) mod marks;
pub(crate) mod optimizer_stage;
pub(crate) mod recorder;
pub(crate) mod stop_condition;
pub(crate) mod top_down_tree;
pub(crate) mod tree;

use std::sync::Arc;

use super::LexicalError;
use super::stack::{Fork, ReductionCache};
use super::timeline::recorder::{Recorder, Stretch};
use super::{Detour, Input, Machine, Parser, Position, RepairChoice, Step, SyntaxError, Tape};
use crate::grammar::{Grammar, Lookahead, NonterminalId, Symbol, TerminalId};
use crate::optimize::StageRunner;
use crate::repair::global::Restarts;
use crate::repair::{self, Continuations, RepairSettings, Strategy};
use crate::table::{Conflict, StateId, Table};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Progress, WorkError};

pub use breakpoint::Breakpoint;
pub use derivation::SententialForm;
pub use marks::Mark;
pub use optimizer_stage::{Execution, Landing};
pub use recorder::NodeId;
pub use stop_condition::StopCondition;
pub use tree::TreeNode;

/// About 800 MB of records.
pub const MAX_STEPS: usize = 50_000_000;

pub struct Timeline {
    machine: Machine,
    pub(crate) recorder: Recorder,
    marks: Vec<Mark>,
}

impl Timeline {
    pub fn new(parser: Arc<Parser>, input: Arc<Input>, settings: RepairSettings) -> Self {
        let recorder = Recorder::new(Arc::clone(&parser), settings.strategy == Strategy::Panic);
        Self { machine: Machine::new(parser, input, settings), recorder, marks: Vec::new() }
    }

    /// Runs a stage of the optimiser in place of the table. No step has been made yet.
    pub fn on(mut self, stage: Option<StageRunner>) -> Self {
        self.machine.stage = stage;
        self
    }

    pub fn stage(&self) -> Option<&StageRunner> {
        self.machine.stage.as_ref()
    }

    /// The same parse, but for `detours`, and with no picks. Only the table has the losing actions.
    pub fn with_detours(&self, detours: Vec<Detour>) -> Self {
        let (parser, input) = (Arc::clone(self.parser()), Arc::clone(&self.tape().input));
        let stage = self.stage().filter(|_| detours.is_empty()).cloned();
        let mut timeline = Self::new(parser, input, self.settings().clone()).on(stage);
        timeline.machine.detours = detours;
        timeline
    }

    /// The same parse, but for `picks`.
    pub fn with_picks(&self, picks: Vec<RepairChoice>) -> Self {
        let mut timeline = self.with_detours(self.detours().to_vec());
        timeline.machine.picks = picks;
        timeline
    }

    /// Whether the user has chosen another action or candidate anywhere.
    pub fn is_diverted(&self) -> bool {
        !self.detours().is_empty() || !self.picks().is_empty()
    }

    pub fn picks(&self) -> &[RepairChoice] {
        &self.machine.picks
    }

    pub fn detours(&self) -> &[Detour] {
        &self.machine.detours
    }

    pub fn parser(&self) -> &Arc<Parser> {
        &self.machine.parser
    }

    pub fn table(&self) -> &Table {
        &self.machine.parser.table
    }

    pub fn grammar(&self) -> &Grammar {
        self.machine.parser.grammar()
    }

    pub fn settings(&self) -> &RepairSettings {
        &self.machine.settings
    }

    pub fn tape(&self) -> &Tape {
        &self.machine.tape
    }

    /// The errors met by the steps made so far.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.machine.errors
    }

    /// With the lexical errors.
    pub fn error_count(&self) -> usize {
        self.machine.error_count()
    }

    /// The corrections that the lexer made in the token that becomes the lookahead at `moment`.
    pub fn lexical_errors_at(&self, moment: usize) -> &[LexicalError] {
        let position = self.position(moment);
        let is_new = moment == 0 || self.position(moment - 1) != position;
        if is_new { self.tape().input.lexical_errors_of(position.index()) } else { &[] }
    }

    /// The number of steps made so far, which is also the last moment known.
    pub fn made(&self) -> usize {
        self.recorder.records.len() - 1
    }

    pub fn is_complete(&self) -> bool {
        self.machine.is_done()
    }

    /// Whether more steps can be made.
    pub fn can_grow(&self) -> bool {
        !self.is_complete() && self.made() < MAX_STEPS
    }

    /// Makes steps until there are `count`, or no more.
    pub fn make(&mut self, count: usize) {
        while self.made() < count && self.can_grow() {
            self.machine.advance(&mut self.recorder);
        }
        for (step, error) in std::mem::take(&mut self.recorder.corrections) {
            let spans =
                self.machine.errors[error as usize].changes().iter().map(|change| change.span);
            self.marks.extend(spans.zip(0..).map(|(span, change)| Mark {
                step,
                span,
                error,
                change,
            }));
        }
    }

    /// Makes all the steps, unless that is cancelled or they are too many.
    pub fn complete(&mut self, progress: &Progress) -> Result<(), WorkError> {
        while self.can_grow() {
            progress.poll()?;
            self.make(self.made() + 100_000);
        }
        if self.is_complete() {
            return Ok(());
        }
        let message = format!("the parse is past the limit of {} steps", thousands(MAX_STEPS));
        Err(Diagnostic::error(message)
            .hint("`lrstep parse` has no such limit, as text or JSON")
            .into())
    }

    /// The step that leaves `moment`, if it has been made.
    pub fn step(&self, moment: usize) -> Option<Step> {
        (moment < self.made()).then(|| self.recorder.step_into(moment + 1))
    }

    pub fn state(&self, moment: usize) -> StateId {
        self.recorder.records[moment].state
    }

    pub fn position(&self, moment: usize) -> Position {
        self.recorder.records[moment].position
    }

    pub fn top(&self, moment: usize) -> NodeId {
        self.recorder.top_at(moment)
    }

    pub fn lookahead(&self, moment: usize) -> TerminalId {
        self.tape().terminal(self.position(moment))
    }

    /// The tokens after the lookahead that the table's columns hold.
    pub fn further(&self, moment: usize) -> Lookahead {
        self.tape().further(self.position(moment), self.table().k)
    }

    /// The conflict in the cell that the step leaving `moment` reads, if it reads one.
    pub fn conflict(&self, moment: usize) -> Option<&Conflict> {
        self.step(moment).filter(|step| step.reads_cell())?;
        self.table().conflict_at(self.state(moment), self.lookahead(moment), self.further(moment))
    }

    /// The entries of the stack, from the top down to the bottom state.
    pub fn stack(&self, moment: usize) -> impl Iterator<Item = NodeId> {
        self.entries_from(self.top(moment))
    }

    pub(crate) fn entries_from(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        let below = |&node: &NodeId| (node.0 > 0).then(|| self.recorder.records[node].link);
        std::iter::successors(Some(top), below)
    }

    pub(crate) fn stretch(&self, node: NodeId) -> Option<&Stretch> {
        self.recorder.stretches.get(&node)
    }

    /// The symbol of a node, and so, bottom-up, of an entry. The bottom entry has none.
    pub fn symbol(&self, node: NodeId) -> Option<Symbol> {
        let (moment, table) = (node.index().checked_sub(1)?, self.table());
        match self.step(moment)? {
            Step::Recover { nonterminal, .. } => Some(Symbol::Nonterminal(nonterminal)),
            // Past a bypassed unit rule, the state is that of another nonterminal.
            Step::Reduce(rule) => Some(Symbol::Nonterminal(table.grammar.rules[rule].lhs)),
            _ if table.is_top_down() => table.predicted(self.state(moment)).first().copied(),
            _ => table.accessing_symbol(self.state(node.index())),
        }
    }

    /// For each error, the moment whose step detects it.
    pub fn detections(&self) -> &[u32] {
        &self.recorder.detections
    }

    /// How many errors have been detected, or are about to be, at `moment`.
    pub fn errors_by(&self, moment: usize) -> usize {
        self.detections().partition_point(|&detection| detection as usize <= moment)
    }

    /// The error that the step leaving `moment` belongs to, or else the last one before.
    pub fn error_at(&self, moment: usize) -> Option<&SyntaxError> {
        self.errors().get(self.errors_by(moment).checked_sub(1)?)
    }

    /// If `moment` lies inside the handling of an error, the moment whose step detects that error.
    pub fn detection(&self, moment: usize) -> Option<usize> {
        self.step(moment.min(self.made().checked_sub(1)?)).filter(|step| !step.is_move())?;
        Some(self.detections()[self.errors_by(moment).checked_sub(1)?] as usize)
    }

    /// The marks that stand at `moment`, in order.
    pub fn marks(&self, moment: usize) -> &[Mark] {
        &self.marks[..self.marks.partition_point(|mark| (mark.step as usize) < moment)]
    }

    /// Whether a recovery has thrown away the written token with this index by `moment`.
    pub fn is_skipped(&self, token: usize, moment: usize) -> bool {
        self.recorder.skipped.holds(token, moment)
    }

    /// The states of the stack at `moment`, bottom first.
    pub fn states(&self, moment: usize) -> Vec<StateId> {
        let mut states: Vec<StateId> =
            self.stack(moment).map(|node| self.state(node.index())).collect();
        states.reverse();
        states
    }

    /// Runs a trial from the parser as it was when a token had just been shifted, at `moment`.
    pub fn trial<T>(&self, mut moment: usize, then: impl FnOnce(&Fork) -> T) -> T {
        let mut waiting = Lookahead::EMPTY;
        for _ in 1..self.table().lookahead_len() {
            let top = self.top(moment);
            let Some(position) = self.token_of(top) else { break };
            waiting = Lookahead::single(self.tape().terminal(position)).then(waiting);
            moment = self.after_last_shift(top.index() - 1);
        }
        let (states, shortcuts) = (self.states(moment), ReductionCache::default());
        let mut fork = Fork::new(self.table(), &shortcuts, &states);
        fork.pending = waiting;
        then(&fork)
    }

    /// The paper's V: the continuations of the stack at `moment`.
    pub fn continuations(&self, moment: usize, length: usize, limit: usize) -> Continuations {
        self.trial(moment, |fork| repair::continuations(self.grammar(), fork, length, limit))
    }

    /// The paper's W: the continuations after each restart that pops fewer than `depth` entries, with how
    /// many it pops and its nonterminal. Only the first `count` restarts are listed.
    pub fn restarts(
        &self,
        moment: usize,
        (depth, count): (usize, usize),
        length: usize,
        limit: usize,
    ) -> Vec<(usize, NonterminalId, Continuations)> {
        let (states, shortcuts) = (self.states(moment), ReductionCache::default());
        let fork = Fork::new(self.table(), &shortcuts, &states);
        let restarts = fork.restarts(states.len().saturating_sub(depth), true).take(count);
        let listed = restarts.filter_map(|(popped, nonterminal, fork)| {
            Some((
                popped as usize,
                nonterminal?,
                repair::continuations(self.grammar(), &fork, length, limit),
            ))
        });
        listed.collect()
    }
}
