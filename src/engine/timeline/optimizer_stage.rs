//! What an optimised parser holds and does at each moment.
//!
//! When a stage of the optimiser runs, it chooses the actions, but the machine still stacks the
//! states of the original table. The stage maps each of those states to what it would hold itself,
//! and this file reads the timeline through that map.
//!
//! A stage is either a pair of *matrices* or a *program*: sequences of Floyd-Evans productions,
//! each of which tests the current token and then scans, reduces or jumps. A reduction is *folded*
//! if the production that reads the last symbol of the rule also makes the reduction.

use super::{NodeId, Timeline};
use crate::engine::Step;
use crate::grammar::{RuleId, Symbol};
use crate::optimize::{
    BranchSource, Goto, Instruction, LabelTarget, SequenceId, StackSymbol, StageOutput,
};
use crate::repair::Strategy;
use crate::table::StateId;

/// How a program makes one move.
#[derive(Clone, Debug)]
pub struct Execution {
    /// The addresses of the productions run first: those whose tests fail, and the jumps and calls
    /// between them.
    pub preceding: Vec<usize>,
    /// The address of the production that makes the move.
    pub production: usize,
    /// Where the program goes next, if the move is a reduction.
    pub goto: Option<GotoTarget>,
}

/// Where a program goes after a reduction.
#[derive(Clone, Copy, Debug)]
pub struct GotoTarget {
    /// What is on top of the program's stack once the handle is popped.
    pub uncovered: StackSymbol,
    /// How the program finds `sequence` from that.
    pub branch: BranchSource,
    pub sequence: SequenceId,
}

/// The reductions that a correction may still take back. Each list is in the order of their making.
#[derive(Debug, Default)]
pub struct PendingReductions {
    pub on_previous_token: Vec<RuleId>,
    pub on_this_token: Vec<RuleId>,
}

impl Timeline {
    /// What the stage stacks for the entry `node`. An entry whose reduction is folded has nothing.
    pub fn stacked(&self, node: NodeId) -> Option<StackSymbol> {
        let state = self.state(node.index());
        match self.stage()?.output() {
            StageOutput::Matrices(matrices) => {
                Some(matrices.images[state]?.state.map_or(StackSymbol::Nothing, StackSymbol::State))
            }
            StageOutput::Program(program, _) => match program.images[state]? {
                Instruction::Push { stacked, .. } => Some(stacked),
                _ => None,
            },
        }
    }

    /// What stands for the top of the stack at `moment` in the stage's matrices.
    pub fn target(&self, moment: usize) -> Option<LabelTarget> {
        let runner = self.stage()?;
        runner.optimisation.matrices(runner.stage).images[self.state(moment)]
    }

    /// The entry that is on top once the reduction that leaves `moment` has popped its handle.
    pub fn uncovered(&self, moment: usize) -> Option<NodeId> {
        let rule = self.step(moment)?.rule()?;
        self.stack(moment).nth(self.grammar().rules[rule].rhs.len())
    }

    /// Where `goto` takes the program after a reduction that uncovers the entry `uncovered`.
    fn goto_target(&self, goto: Goto, uncovered: NodeId) -> Option<GotoTarget> {
        let StageOutput::Program(program, _) = self.stage()?.output() else { return None };
        let uncovered = self.stacked(uncovered)?;
        let (branch, sequence) = program.branch(goto, uncovered)?;
        Some(GotoTarget { uncovered, branch, sequence })
    }

    /// The sequence of productions that the program is in at `moment`.
    pub fn sequence(&self, moment: usize) -> Option<SequenceId> {
        let runner = self.stage()?;
        let StageOutput::Program(program, _) = runner.output() else { return None };
        let own_sequence = |state: StateId| match program.images[state]? {
            Instruction::Push { goto, .. } => Some(goto),
            _ => None,
        };
        let state = self.state(moment);
        if let Some(sequence) = own_sequence(state) {
            return Some(sequence);
        }

        // A state whose reduction is folded has no sequence: the production that led here makes it.
        let below = self.stack(moment).nth(1)?;
        match self.table().accessing_symbol(state)? {
            Symbol::Terminal(_) => own_sequence(self.state(below.index())),
            Symbol::Nonterminal(nonterminal) => {
                let column = runner.optimisation.matrices(runner.stage).columns[nonterminal];
                Some(self.goto_target(program.gotos[column], below)?.sequence)
            }
        }
    }

    /// How the program makes the step that leaves `moment`, if that is a move or detects an error.
    pub fn execution(&self, moment: usize) -> Option<Execution> {
        let StageOutput::Program(_, listing) = self.stage()?.output() else { return None };
        let step = self.step(moment).filter(|it| it.reads_cell())?;

        // A reduction that is folded into a scan belongs to the production for the scanned token.
        let is_folded = self.stacked(self.top(moment)).is_none();
        let terminal = match self.table().accessing_symbol(self.state(moment)) {
            Some(Symbol::Terminal(scanned)) if is_folded => scanned,
            _ => self.lookahead(moment),
        };
        let mut passed = Vec::new();
        let production = listing.select(self.sequence(moment)?, terminal, |address| {
            if !is_folded {
                passed.push(address);
            }
        })?;
        let after = match (step, listing.productions[production].instruction) {
            (Step::Reduce(_), Instruction::Reduce { goto, .. }) => {
                self.goto_target(goto, self.uncovered(moment)?)
            }
            _ => None,
        };
        Some(Execution { preceding: passed, production, goto: after })
    }

    /// The reductions that are not yet final at `moment`, if a stage is running.
    ///
    /// A default reduction may be made on a wrong token, and a correction model may start one token
    /// earlier. So a reduction is final only once the token after its lookahead is shifted
    /// (Boullier, section 7.3). That rule does not apply to ranked repair, which goes back further,
    /// or to Yacc's recovery, which never goes back.
    pub fn pending_reductions(&self, moment: usize) -> Option<PendingReductions> {
        let strategy = self.settings().strategy;
        if self.stage().is_none() || matches!(strategy, Strategy::Ranked | Strategy::Yacc) {
            return None;
        }
        // Walk back over the moves that stand, as far as the second shift.
        let mut pending = PendingReductions::default();
        let mut undone_moves = 0;
        let mut shifts_passed = 0;
        let mut shift_limit = 2;
        for earlier in (0..moment).rev() {
            match self.step(earlier)? {
                Step::Undo(_) | Step::Unshift => undone_moves += 1,
                Step::Reduce(_) if undone_moves > 0 => undone_moves -= 1,
                Step::Shift if undone_moves > 0 => {
                    undone_moves -= 1;
                    // What this shift made final stays final, even though the shift is undone.
                    shift_limit = shifts_passed + 1;
                }
                Step::Shift => shifts_passed += 1,
                Step::Reduce(rule) if shifts_passed == 0 => pending.on_this_token.push(rule),
                Step::Reduce(rule) => pending.on_previous_token.push(rule),
                Step::Recover { .. } | Step::Pop | Step::Accept => break,
                _ => {}
            }
            if shifts_passed >= shift_limit {
                break;
            }
        }
        pending.on_this_token.reverse();
        pending.on_previous_token.reverse();
        Some(pending)
    }

    /// The reductions that the step leaving `moment` makes final.
    pub fn reductions_made_final(&self, moment: usize) -> Vec<RuleId> {
        let includes_this_token = match self.step(moment) {
            Some(Step::Shift) => false,
            Some(Step::Accept | Step::Recover { .. } | Step::Pop) => true,
            _ => return Vec::new(),
        };
        let Some(pending) = self.pending_reductions(moment) else { return Vec::new() };
        let mut rules = pending.on_previous_token;
        if includes_this_token {
            rules.extend(pending.on_this_token);
        }
        rules
    }
}
