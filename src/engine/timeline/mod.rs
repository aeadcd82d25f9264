//! Every step of a parse, made on demand and then reachable in constant time.
//!
//! A *moment* is the parser's configuration after some number of steps: step n leads from moment n
//! to moment n + 1. Each moment is one small record, and the stacks and the tree are read off those
//! records. So stepping back is only looking at an earlier record.
//!
//! | File | Holds |
//! | --- | --- |
//! | `mod` | [`Timeline`]: making steps, and looking up a moment |
//! | `recorder` | The records, and the sink that writes them |
//! | `tree` | The parse tree at any moment |
//! | `top_down_tree` | The extra links that the tree of a top-down parse needs |
//! | `derivation` | The sentential forms of the derivation |
//! | `marks` | The places in the source that repairs have changed |
//! | `trials` | Trial parses from an earlier moment, and the continuations that they find |
//! | `optimizer_stage` | What an optimised parser holds and does at each moment |
//! | `glr` | The second tree of an ambiguous text, and trials that follow every parse |
//! | `breakpoint` | Breakpoints |
//! | `stop_condition` | Where a run through the timeline stops |

mod breakpoint;
mod derivation;
mod glr;
mod marks;
mod optimizer_stage;
mod recorder;
mod stop_condition;
mod top_down_tree;
mod tree;
mod trials;

use std::sync::Arc;

use super::{
    AcceptingAction, Detour, DoubtfulReduction, Input, LexicalError, Machine, Parser, Position,
    RepairChoice, Replay, Step, SyntaxError, Tape,
};
use crate::grammar::{Grammar, Lookahead, Symbol, TerminalId};
use crate::optimize::StageRunner;
use crate::repair::RepairSettings;
use crate::table::{Conflict, StateId, Table};
use crate::text::Diagnostic;
use crate::text::display::thousands;
use crate::util::progress::{Progress, WorkError};
use recorder::Recorder;

pub use breakpoint::Breakpoint;
pub use derivation::SententialForm;
pub use glr::SecondTree;
pub use marks::Mark;
pub use optimizer_stage::{Execution, GotoTarget};
pub use recorder::NodeId;
pub use stop_condition::StopCondition;
pub use tree::TreeNode;

/// The most steps that a timeline makes. Their records take about 800 MB.
pub const MAX_STEPS: usize = 50_000_000;
/// The number of steps made between two checks for cancellation.
const STEPS_PER_POLL: usize = 100_000;

/// A machine, with a record of every step that it has made so far.
pub struct Timeline {
    machine: Machine,
    recorder: Recorder,
    /// The changes that corrections have made, in the order of their steps.
    marks: Vec<Mark>,
}

// Setting up a parse.
impl Timeline {
    pub fn new(parser: Arc<Parser>, input: Arc<Input>, settings: RepairSettings) -> Self {
        let recorder = Recorder::new(Arc::clone(&parser), settings.strategy);
        Self { machine: Machine::new(parser, input, settings), recorder, marks: Vec::new() }
    }

    /// Makes a new timeline run a stage of the optimiser in place of the table.
    pub fn with_stage(mut self, stage: Option<StageRunner>) -> Self {
        debug_assert_eq!(self.step_count(), 0, "the stage is chosen before the first step");
        self.machine.stage = stage;
        self
    }

    /// A new timeline of this input that takes `detours`, and has no repair choices. If there are
    /// any detours it runs on the table, because the optimiser's stages lack the losing actions.
    pub fn with_detours(&self, detours: Vec<Detour>) -> Self {
        let parser = Arc::clone(self.parser());
        let input = Arc::clone(&self.tape().input);
        let stage = if detours.is_empty() { self.stage().cloned() } else { None };
        let mut timeline = Self::new(parser, input, self.settings().clone()).with_stage(stage);
        timeline.machine.detours = detours;
        timeline
    }

    /// A new timeline of this input, with the same detours, that follows these repair `choices`.
    pub fn with_repair_choices(&self, choices: Vec<RepairChoice>) -> Self {
        let mut timeline = self.with_detours(self.detours().to_vec());
        timeline.machine.repair_choices = choices;
        timeline
    }

    /// Whether the user has chosen another action, repair or reading anywhere.
    pub fn has_user_choices(&self) -> bool {
        !self.detours().is_empty()
            || !self.repair_choices().is_empty()
            || !self.tape().input.choices.is_empty()
    }

    pub fn repair_choices(&self) -> &[RepairChoice] {
        &self.machine.repair_choices
    }

    pub fn detours(&self) -> &[Detour] {
        &self.machine.detours
    }

    /// The trace that the steps follow, if they do.
    pub fn replay(&self) -> Option<&Replay> {
        self.machine.replay()
    }

    /// See [`Machine::has_doubts`].
    pub fn has_doubts(&self) -> bool {
        self.machine.has_doubts()
    }

    /// See [`Machine::is_fine`].
    pub fn is_fine(&self) -> bool {
        self.machine.is_fine()
    }

    pub fn stage(&self) -> Option<&StageRunner> {
        self.machine.stage.as_ref()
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
}

// Making steps.
impl Timeline {
    /// The number of steps made so far, which is also the last moment known.
    pub fn step_count(&self) -> usize {
        self.recorder.records.len() - 1
    }

    /// Whether the parse has accepted or halted.
    pub fn is_complete(&self) -> bool {
        self.machine.is_done()
    }

    /// Whether more steps can be made.
    pub fn can_grow(&self) -> bool {
        !self.is_complete() && self.step_count() < MAX_STEPS
    }

    /// Makes steps until there are at least `count`, or no more can be made.
    pub fn extend_to(&mut self, count: usize) {
        while self.step_count() < count && self.can_grow() {
            self.machine.advance(&mut self.recorder);
        }
        for (tokens, moment) in self.recorder.new_discards.drain(..) {
            let [start, end] =
                [tokens.start, tokens.end].map(|it| self.machine.tape.written_index(it));
            self.recorder.discarded.add(start..end.max(start), moment);
        }
        // The recorder sees only steps, so the changes of each correction are looked up here.
        for correction in self.recorder.new_corrections.drain(..) {
            let changes = self.machine.errors[correction.error as usize].changes();
            for (change, index) in changes.iter().zip(0..) {
                self.marks.push(Mark {
                    step: correction.step,
                    span: change.span,
                    error: correction.error,
                    change: index,
                });
            }
        }
    }

    /// Makes all the steps. Fails if `progress` is cancelled or they are more than [`MAX_STEPS`].
    pub fn run_to_end(&mut self, progress: &Progress) -> Result<(), WorkError> {
        while self.can_grow() {
            progress.poll()?;
            self.extend_to(self.step_count() + STEPS_PER_POLL);
        }
        if self.is_complete() {
            return Ok(());
        }
        let message = format!("the parse is past the limit of {} steps", thousands(MAX_STEPS));
        let hint = "`lrstep parse` has no such limit, as text or JSON";
        Err(Diagnostic::error(message).hint(hint).into())
    }
}

// Looking at a moment.
impl Timeline {
    /// The step that leaves `moment`, if it has been made.
    pub fn step(&self, moment: usize) -> Option<Step> {
        (moment < self.step_count()).then(|| self.recorder.step_into(moment + 1))
    }

    /// The state on top of the stack at `moment`.
    pub fn state(&self, moment: usize) -> StateId {
        self.recorder.records[moment].state
    }

    /// The position of the current token at `moment`.
    pub fn position(&self, moment: usize) -> Position {
        self.recorder.records[moment].position
    }

    /// The terminal of the current token at `moment`.
    pub fn lookahead(&self, moment: usize) -> TerminalId {
        self.tape().terminal(self.position(moment))
    }

    /// The k − 1 terminals after the current token, which with it select a column of the table.
    pub fn lookahead_rest(&self, moment: usize) -> Lookahead {
        self.tape().lookahead_rest(self.position(moment), self.table().k)
    }

    /// Whether the current token at `moment` has only just become current.
    fn is_at_new_token(&self, moment: usize) -> bool {
        moment == 0 || self.position(moment - 1) != self.position(moment)
    }

    /// The conflict in the cell that the step leaving `moment` reads, if it reads one.
    pub fn conflict(&self, moment: usize) -> Option<&Conflict> {
        if !self.step(moment)?.reads_cell() {
            return None;
        }
        self.table().conflict_at(
            self.state(moment),
            self.lookahead(moment),
            self.lookahead_rest(moment),
        )
    }

    /// The entry on top of the stack at `moment`.
    pub fn top(&self, moment: usize) -> NodeId {
        self.recorder.top_at(moment)
    }

    /// The entries of the stack at `moment`, from the top down to the bottom entry.
    pub fn stack(&self, moment: usize) -> impl Iterator<Item = NodeId> {
        self.entries_from(self.top(moment))
    }

    /// The states of the stack at `moment`, bottom first.
    pub fn states(&self, moment: usize) -> Vec<StateId> {
        let mut states: Vec<_> = self.stack(moment).map(|it| self.state(it.index())).collect();
        states.reverse();
        states
    }

    /// The entry `top`, and then each entry under it.
    fn entries_from(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(top), |&entry| self.entry_below(entry))
    }

    fn entry_below(&self, entry: NodeId) -> Option<NodeId> {
        (entry != NodeId::BOTTOM).then(|| self.recorder.records[entry].link)
    }

    /// The step that pushed `node`. No step pushed the bottom entry.
    fn step_pushing(&self, node: NodeId) -> Option<Step> {
        self.step(node.index().checked_sub(1)?)
    }

    /// The symbol of a node of the tree, and so, bottom-up, of a stack entry. The bottom entry has
    /// no symbol.
    pub fn symbol(&self, node: NodeId) -> Option<Symbol> {
        let table = self.table();
        match self.step_pushing(node)? {
            Step::Recover { nonterminal, .. } => Some(Symbol::Nonterminal(nonterminal)),
            // After a bypassed unit rule, the entry's state is that of another nonterminal.
            Step::Reduce(rule) => Some(Symbol::Nonterminal(table.grammar.rules[rule].lhs)),
            _ if table.is_top_down() => {
                table.predicted_symbols(self.state(node.moment_before())).first().copied()
            }
            _ => table.accessing_symbol(self.state(node.index())),
        }
    }
}

// Errors and their repairs.
impl Timeline {
    /// The syntax errors met by the steps made so far.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.machine.errors
    }

    /// The number of syntax errors met so far, plus all the lexical errors.
    pub fn error_count(&self) -> usize {
        self.machine.error_count()
    }

    /// Whether the parse has accepted with a repair for each of its errors.
    pub fn is_repaired(&self) -> bool {
        self.machine.is_repaired()
    }

    /// The reductions of the steps made so far whose actions may change the verdict, in order.
    pub fn doubtful_reductions(&self) -> &[DoubtfulReduction] {
        self.machine.doubtful_reductions()
    }

    /// The action that ended the parse by accepting, if one did.
    pub fn accepting_action(&self) -> Option<AcceptingAction> {
        self.machine.accepting_action()
    }

    /// The lexical errors of the token that becomes current at `moment`, if one does.
    pub fn lexical_errors_at(&self, moment: usize) -> &[LexicalError] {
        if !self.is_at_new_token(moment) {
            return &[];
        }
        self.tape().input.lexical_errors_of(self.position(moment).index())
    }

    /// For each syntax error, the moment whose step detects it.
    pub fn detections(&self) -> &[u32] {
        &self.recorder.detections
    }

    /// The number of errors detected before `moment`, or by the step that leaves it.
    pub fn errors_detected_by(&self, moment: usize) -> usize {
        self.detections().partition_point(|&detection| detection as usize <= moment)
    }

    /// The error that the step leaving `moment` belongs to, or else the last error before it.
    pub fn error_at(&self, moment: usize) -> Option<&SyntaxError> {
        self.errors().get(self.errors_detected_by(moment).checked_sub(1)?)
    }

    /// If `moment` lies in the handling of an error, the moment whose step detects that error. The
    /// last moment, which no step leaves, counts with the step that leads to it.
    pub fn detection(&self, moment: usize) -> Option<usize> {
        let last_step = self.step_count().checked_sub(1)?;
        // A token that is skipped just after a move is discarded by `yyclearin`, not by a repair.
        let is_move = |moment| self.step(moment).is_some_and(Step::is_move);
        let moment = moment.min(last_step);
        if is_move(moment) || self.step(moment) == Some(Step::Skip) && is_move(moment - 1) {
            return None;
        }
        let error = self.errors_detected_by(moment).checked_sub(1)?;
        Some(self.detections()[error] as usize)
    }

    /// The marks of the corrections made before `moment`, in the order of their steps.
    pub fn marks(&self, moment: usize) -> &[Mark] {
        &self.marks[..self.marks.partition_point(|mark| (mark.step as usize) < moment)]
    }

    /// Whether a recovery has discarded the source's token with this index by `moment`.
    pub fn is_discarded(&self, token: usize, moment: usize) -> bool {
        self.recorder.discarded.contains(token, moment)
    }
}
