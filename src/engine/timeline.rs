//! Every step of a parse, made on demand and reachable at once.
//!
//! A *moment* is the configuration after some number of steps; step n leads from moment n to moment
//! n + 1. Each moment is one small record. If its step pushed an entry, the record is that entry,
//! linked to the one below, so all the stacks share their bottoms and none is ever copied. The same
//! records are the tree: a reduction's children are the top of the moment before it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fork::{Fork, Shortcuts};
use super::marks::Skipped;
use super::step::Sink;
use super::{Detour, Input, Machine, Mark, Parser, Pick, Position, Step, SyntaxError, Tape};
use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};
use crate::index::index_type;
use crate::lr::{Conflict, StateId, Table};
use crate::repair::{self, Continuations, RepairSettings, Strategy};

/// About 800 MB of records.
pub const MAX_STEPS: usize = 50_000_000;

index_type!(
    /// An entry of a stack and a node of the tree: the moment at which it was pushed.
    NodeId
);

/// A [`Step`] in four bytes. The steps of an error are rare and large, so they are kept aside.
#[derive(Clone, Copy)]
struct Code(u32);

impl Code {
    const SHIFT: u32 = 0;
    const ASIDE: u32 = 1 << 31;
}

#[derive(Clone, Copy)]
struct Record {
    /// The step that led here.
    code: Code,
    state: StateId,
    /// The entry under the one that the step pushed; if it pushed none, the top entry.
    link: NodeId,
    position: Position,
}

/// What a recovery replaced.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretch {
    /// The top of the entries popped.
    pub top: NodeId,
    pub skipped: Range<u32>,
}

struct Recorder {
    parser: Arc<Parser>,
    records: Vec<Record>,
    aside: Vec<Step>,
    top: NodeId,
    /// The step that detects each reported error.
    detections: Vec<u32>,
    /// The steps that correct, each with the index of its error, until they are made into marks.
    corrections: Vec<(u32, u32)>,
    skipped: Skipped,
    /// Whether what is popped is lost, as in panic mode, and not kept in a node.
    loses_popped: bool,
    stretch: Stretch,
    stretches: FxHashMap<NodeId, Stretch>,
}

impl Recorder {
    fn step_into(&self, moment: usize) -> Step {
        match self.records[moment].code.0 {
            Code::SHIFT => Step::Shift,
            code if code & Code::ASIDE == 0 => Step::Reduce(RuleId(code)),
            code => self.aside[(code & !Code::ASIDE) as usize],
        }
    }

    fn top_at(&self, moment: usize) -> NodeId {
        if pushes(self.step_into(moment)) { NodeId::new(moment) } else { self.records[moment].link }
    }

    fn under(&self, count: usize) -> NodeId {
        (0..count).fold(self.top, |node, _| self.records[node].link)
    }

    /// The top of the stack before `node` was pushed.
    fn before(&self, node: NodeId) -> NodeId {
        self.top_at(node.index() - 1)
    }

    /// Keeps track of the current error, for its marks and its node.
    fn follow_error(&mut self, step: Step, position: Position) {
        let number = self.records.len() as u32 - 1;
        match step {
            Step::Detect { quiet } => {
                self.detections.extend((!quiet).then_some(number));
                self.stretch = Stretch { top: self.top, skipped: position.0..position.0 };
            }
            Step::Skip => {
                self.skipped.add(position.index() - 1..position.index(), number + 1);
                self.stretch.skipped.end = position.0;
            }
            Step::Pop if self.loses_popped => {
                let first = self.records[self.under(1)].position;
                self.skipped.add(first.index()..position.index(), number + 1);
            }
            Step::Correct => self.corrections.push((number, self.detections.len() as u32 - 1)),
            Step::Recover { .. } => {
                let stretch = Stretch { top: self.top, ..self.stretch.clone() };
                self.stretches.insert(NodeId(number + 1), stretch);
            }
            Step::ShiftError => {
                // An `error` that is popped only to be shifted again grows, and does not nest.
                let mut stretch = self.stretch.clone();
                if let Some(last) = self.stretches.get(&stretch.top)
                    && self.records[stretch.top].link == self.top
                {
                    stretch = Stretch { top: last.top, skipped: last.skipped.start..position.0 };
                }
                self.stretches.insert(NodeId(number + 1), stretch);
            }
            _ => {}
        }
    }
}

fn pushes(step: Step) -> bool {
    matches!(step, Step::Shift | Step::Reduce(_) | Step::Recover { .. } | Step::ShiftError)
}

impl Sink for Recorder {
    const KEEPS_TRIALS: bool = true;

    fn step(&mut self, step: Step, state: StateId, position: Position) {
        let link = match step {
            Step::Reduce(rule) => self.under(self.parser.grammar().rules[rule].rhs.len()),
            Step::Recover { popped, .. } => self.under(popped as usize),
            Step::Pop => self.under(1),
            Step::Undo(_) | Step::Unshift => self.before(self.top),
            Step::Rewind { moves } => (0..moves).fold(self.top, |top, _| self.before(top)),
            _ => self.top,
        };
        let code = Code(match step {
            Step::Shift => Code::SHIFT,
            Step::Reduce(rule) => rule.0,
            _ => {
                self.follow_error(step, position);
                self.aside.push(step);
                (self.aside.len() as u32 - 1) | Code::ASIDE
            }
        });
        self.top = if pushes(step) { NodeId::new(self.records.len()) } else { link };
        self.records.push(Record { code, state, link, position });
    }
}

pub struct Timeline {
    machine: Machine,
    recorder: Recorder,
    marks: Vec<Mark>,
}

impl Timeline {
    pub fn new(parser: Arc<Parser>, input: Arc<Input>, settings: RepairSettings) -> Self {
        let (code, state) = (Code(Code::SHIFT), StateId::START);
        let recorder = Recorder {
            parser: Arc::clone(&parser),
            records: vec![Record { code, state, link: NodeId(0), position: Position(0) }],
            aside: Vec::new(),
            top: NodeId(0),
            detections: Vec::new(),
            corrections: Vec::new(),
            skipped: Skipped::default(),
            loses_popped: settings.strategy == Strategy::Panic,
            stretch: Stretch::default(),
            stretches: FxHashMap::default(),
        };
        Self { machine: Machine::new(parser, input, settings), recorder, marks: Vec::new() }
    }

    /// The same parse, but for `detours`, and with no picks.
    pub fn with_detours(&self, detours: Vec<Detour>) -> Self {
        let (parser, input) = (Arc::clone(self.parser()), Arc::clone(&self.tape().input));
        let mut timeline = Self::new(parser, input, self.settings().clone());
        timeline.machine.detours = detours;
        timeline
    }

    /// The same parse, but for `picks`.
    pub fn with_picks(&self, picks: Vec<Pick>) -> Self {
        let mut timeline = self.with_detours(self.detours().to_vec());
        timeline.machine.picks = picks;
        timeline
    }

    pub fn picks(&self) -> &[Pick] {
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

    /// The conflict in the cell that the step leaving `moment` reads, if it reads one.
    pub fn conflict(&self, moment: usize) -> Option<&Conflict> {
        self.step(moment).filter(|step| step.is_move() || matches!(step, Step::Detect { .. }))?;
        self.table().conflict(self.state(moment), self.lookahead(moment))
    }

    /// The entries of the stack, from the top down to the bottom state.
    pub fn stack(&self, moment: usize) -> impl Iterator<Item = NodeId> {
        self.entries_from(self.top(moment))
    }

    pub(super) fn entries_from(&self, top: NodeId) -> impl Iterator<Item = NodeId> {
        let below = |&node: &NodeId| (node.0 > 0).then(|| self.recorder.records[node].link);
        std::iter::successors(Some(top), below)
    }

    pub(super) fn stretch(&self, node: NodeId) -> Option<&Stretch> {
        self.recorder.stretches.get(&node)
    }

    /// The symbol of an entry; the bottom one has none.
    pub fn symbol(&self, node: NodeId) -> Option<Symbol> {
        self.table().accessing_symbol(self.state(node.index()))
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

    /// The paper's V: the continuations of the stack at `moment`. Or, with a restart, its W: those
    /// once that many entries are popped and that nonterminal is read.
    pub fn continuations(
        &self,
        moment: usize,
        restart: Option<(usize, NonterminalId)>,
        length: usize,
        limit: usize,
    ) -> Continuations {
        let entries = self.stack(moment).skip(restart.map_or(0, |(popped, _)| popped));
        let mut states: Vec<StateId> = entries.map(|node| self.state(node.index())).collect();
        states.reverse();
        let shortcuts = Shortcuts::default();
        let mut fork = Fork::new(self.table(), &shortcuts, &states);
        if let Some((_, nonterminal)) = restart {
            fork = fork.after(nonterminal);
        }
        repair::continuations(self.grammar(), &fork, length, limit)
    }
}
