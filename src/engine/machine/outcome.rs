//! The sentence and the reductions that a parse ends with.
//!
//! The steps of a parse do not give these directly, because a repair undoes moves and a recovery
//! replaces symbols that were already read. So a sink logs the steps that are never undone, and the
//! log is replayed once the parse has ended.
//!
//! ```text
//! input        id + * id        global recovery assumes a T before the *
//! sentence     id + T * id
//! reductions   F → id, T → F, E → T, F → id, T → T * F, E → E + T
//! ```

use super::{Machine, Sink, Step};
use crate::engine::Position;
use crate::grammar::{NonterminalId, RuleId, Symbol, TerminalId};
use crate::table::StateId;
use crate::util::progress::{Cancelled, Progress};

/// What a finished parse has read, without the moves that were undone.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// The input after repair, without `$`. Whatever a recovery replaced is one symbol.
    pub sentence: Vec<Symbol>,
    /// For each symbol of `sentence` that is a token, its position on the tape.
    pub positions: Vec<Option<Position>>,
    /// The rules in the order in which they were completed, which is the same top-down.
    pub reductions: Vec<RuleId>,
    /// The rules in the order in which a top-down parser predicted them.
    pub predictions: Vec<RuleId>,
    /// The number of tokens that recoveries skipped.
    pub skipped: usize,
}

impl Outcome {
    /// Runs a new machine to its end.
    pub fn of(machine: &mut Machine) -> Self {
        let mut log = SurvivingSteps::default();
        while !machine.is_done() {
            machine.advance(&mut log);
        }
        log.replay(machine)
    }

    /// Runs a new machine to its end, unless `progress` is cancelled first.
    pub fn of_cancellable(machine: &mut Machine, progress: &Progress) -> Result<Self, Cancelled> {
        let mut log = SurvivingSteps::default();
        while !machine.is_done() {
            progress.poll()?;
            machine.advance(&mut log);
        }
        Ok(log.replay(machine))
    }
}

/// A step that changes the stack, with what its replay needs.
#[derive(Clone, Copy)]
enum StackChange {
    /// The shift of the token at this position.
    Shift(Position),
    /// The shift of `error`, to this state.
    ShiftError(StateId),
    /// The discarding of this token by `yyclearin` where it is no repair, so that the token stays
    /// in the sentence.
    Clear(Position),
    Reduce(RuleId),
    Predict(RuleId),
    Pop,
    Recover {
        popped: u32,
        nonterminal: NonterminalId,
    },
}

/// The sink that logs the changes to the stack, and drops those that are undone.
#[derive(Default)]
struct SurvivingSteps {
    changes: Vec<StackChange>,
    skipped: usize,
    /// The position after the last step.
    position: Position,
    /// Whether an error has been detected since the last shift of a token.
    is_recovering: bool,
}

impl Sink for SurvivingSteps {
    #[inline]
    fn step(&mut self, step: Step, top: StateId, position: Position) {
        let changes = &mut self.changes;
        match step {
            Step::Shift => changes.push(StackChange::Shift(self.position)),
            Step::ShiftError => changes.push(StackChange::ShiftError(top)),
            Step::Reduce(rule) => changes.push(StackChange::Reduce(rule)),
            Step::Predict(rule) => changes.push(StackChange::Predict(rule)),
            Step::Pop => changes.push(StackChange::Pop),
            Step::Recover { popped, nonterminal } => {
                changes.push(StackChange::Recover { popped, nonterminal });
            }
            Step::Undo(_) | Step::Unshift => changes.truncate(changes.len() - 1),
            Step::Rewind { moves } => changes.truncate(changes.len() - moves as usize),
            Step::Skip if self.is_recovering => self.skipped += 1,
            Step::Skip => changes.push(StackChange::Clear(self.position)),
            _ => {}
        }
        match step {
            Step::Detect { .. } | Step::ShiftError => self.is_recovering = true,
            Step::Shift => self.is_recovering = false,
            _ => {}
        }
        self.position = position;
    }
}

impl SurvivingSteps {
    /// The outcome of `machine`, all of whose steps were logged.
    fn replay(self, machine: &Machine) -> Outcome {
        let outcome = Outcome { skipped: self.skipped, ..Outcome::default() };
        let mut replay = Replay { machine, outcome };
        if machine.parser.table.is_top_down() {
            replay.top_down(self.changes);
        } else {
            replay.bottom_up(self.changes);
        }
        // A parse that halted leaves the rest of the input as it is.
        for position in machine.tape.remaining(self.position) {
            replay.push_token(position);
        }
        replay.outcome
    }
}

/// An outcome under construction.
struct Replay<'a> {
    machine: &'a Machine,
    outcome: Outcome,
}

/// A rule that a top-down parser has predicted and not yet completed.
struct OpenRule {
    rule: RuleId,
    /// The number of symbols of the right side that the parser has not come to.
    symbols_left: usize,
    /// Where the rule starts in the sentence.
    start: usize,
}

impl Replay<'_> {
    fn sentence_len(&self) -> usize {
        self.outcome.sentence.len()
    }

    fn push_symbol(&mut self, symbol: Symbol, position: Option<Position>) {
        if symbol != Symbol::Terminal(TerminalId::END) {
            self.outcome.sentence.push(symbol);
            self.outcome.positions.push(position);
        }
    }

    fn push_token(&mut self, position: Position) {
        self.push_symbol(Symbol::Terminal(self.machine.tape.terminal(position)), Some(position));
    }

    fn truncate_sentence(&mut self, length: usize) {
        self.outcome.sentence.truncate(length);
        self.outcome.positions.truncate(length);
    }

    fn bottom_up(&mut self, changes: Vec<StackChange>) {
        let table = &self.machine.parser.table;
        // Where the symbol of each stack entry starts in the sentence.
        let mut starts: Vec<usize> = Vec::new();
        for change in changes {
            let end = self.sentence_len();
            // Pops entries, and returns where they start. No entries start at the end.
            let mut pop = |count: usize| starts.drain(starts.len() - count..).next().unwrap_or(end);
            match change {
                StackChange::Shift(position) => {
                    starts.push(end);
                    self.push_token(position);
                }
                StackChange::Clear(position) => self.push_token(position),
                StackChange::ShiftError(state) => {
                    starts.push(end);
                    let error = table.accessing_symbol(state).expect("`error` leads to this state");
                    self.push_symbol(error, None);
                }
                StackChange::Reduce(rule) => {
                    let start = pop(table.grammar.rules[rule].rhs.len());
                    starts.push(start);
                    self.outcome.reductions.push(rule);
                }
                StackChange::Pop => self.truncate_sentence(pop(1)),
                StackChange::Recover { popped, nonterminal } => {
                    let start = pop(popped as usize);
                    starts.push(start);
                    self.truncate_sentence(start);
                    self.push_symbol(Symbol::Nonterminal(nonterminal), None);
                }
                StackChange::Predict(_) => unreachable!("a bottom-up parser does not predict"),
            }
        }
    }

    fn top_down(&mut self, changes: Vec<StackChange>) {
        let grammar = self.machine.parser.grammar();
        let mut open: Vec<OpenRule> = Vec::new();
        for change in changes {
            if let StackChange::Clear(position) = change {
                self.push_token(position);
                continue;
            }
            // Each change deals with the next symbol of the innermost rule, unless it pops rules.
            if let StackChange::Recover { popped: popped @ 1.., .. } = change {
                self.abandon_rules(&mut open, popped as usize);
            } else if let Some(innermost) = open.last_mut() {
                innermost.symbols_left -= 1;
            }
            match change {
                StackChange::Shift(position) => self.push_token(position),
                StackChange::Recover { nonterminal, .. } => {
                    self.push_symbol(Symbol::Nonterminal(nonterminal), None);
                }
                StackChange::Predict(rule) => {
                    let symbols_left = grammar.rules[rule].rhs.len();
                    open.push(OpenRule { rule, symbols_left, start: self.sentence_len() });
                    self.outcome.predictions.push(rule);
                }
                StackChange::Pop | StackChange::Clear(_) => {}
                StackChange::ShiftError(_) | StackChange::Reduce(_) => {
                    unreachable!("a top-down parser neither reduces nor shifts `error`")
                }
            }
            while let Some(complete) = open.pop_if(|it| it.symbols_left == 0) {
                self.outcome.reductions.push(complete.rule);
            }
        }
    }

    /// Drops the rules of the top `popped` stack entries, and what they have read.
    fn abandon_rules(&mut self, open: &mut Vec<OpenRule>, popped: usize) {
        // A rule whose last symbol is under way has no entry on the stack.
        let mut with_entry = (0..open.len()).rev().filter(|&it| open[it].symbols_left > 0);
        if let Some(outermost) = with_entry.nth(popped - 1) {
            self.truncate_sentence(open[outermost].start);
            open.truncate(outermost);
        } else {
            // The entry of the start rule is popped too, so the whole sentence is replaced.
            self.truncate_sentence(0);
            open.clear();
        }
    }
}
