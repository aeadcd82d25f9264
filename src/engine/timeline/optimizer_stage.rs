//! A parse on a stage of the optimiser: what that machine holds and does at each moment.

use crate::engine::{NodeId, Step, Timeline};
use crate::grammar::{RuleId, Symbol};
use crate::optimize::{Branch, Goto, Instruction, SequenceId, Stacked, StageOutput, Target};
use crate::repair::Strategy;
use crate::table::StateId;

/// How a program makes one move.
#[derive(Clone, Debug)]
pub struct Execution {
    /// The productions whose tests fail first, and the gotos and calls between them.
    pub passed: Vec<usize>,
    pub production: usize,
    pub after: Option<Landing>,
}

/// Where a program goes after a reduction.
#[derive(Clone, Copy, Debug)]
pub struct Landing {
    pub uncovered: Stacked,
    pub branch: Branch,
    pub sequence: SequenceId,
}

/// Reductions that a correction may still take back, first to last.
#[derive(Debug, Default)]
pub struct Pending {
    pub on_previous_token: Vec<RuleId>,
    pub on_this_token: Vec<RuleId>,
}

impl Timeline {
    /// What the stage stacks for an entry. A production that goes on to reduce stacks nothing.
    pub fn stacked(&self, node: NodeId) -> Option<Stacked> {
        let state = self.state(node.index());
        match self.stage()?.form() {
            StageOutput::Matrices(matrices) => {
                Some(matrices.images[state]?.state.map_or(Stacked::Nothing, Stacked::State))
            }
            StageOutput::Program(program, _) => match program.images[state]? {
                Instruction::Push { stacked, .. } => Some(stacked),
                _ => None,
            },
        }
    }

    /// Under matrices, what stands for the top of the stack.
    pub fn target(&self, moment: usize) -> Option<Target> {
        let stage = self.stage()?;
        stage.optimisation.matrices(stage.stage).images[self.state(moment)]
    }

    /// The entry that the reduction leaving `moment` uncovers.
    pub fn uncovered(&self, moment: usize) -> Option<NodeId> {
        self.stack(moment).nth(self.grammar().rules[self.step(moment)?.rule()?].rhs.len())
    }

    fn landing(&self, goto: Goto, uncovered: NodeId) -> Option<Landing> {
        let StageOutput::Program(program, _) = self.stage()?.form() else { return None };
        let uncovered = self.stacked(uncovered)?;
        let (branch, sequence) = program.branch(goto, uncovered)?;
        Some(Landing { uncovered, branch, sequence })
    }

    /// The sequence in which a program is at `moment`.
    pub fn sequence(&self, moment: usize) -> Option<SequenceId> {
        let StageOutput::Program(program, _) = self.stage()?.form() else { return None };
        let label = |state: StateId| match program.images[state]? {
            Instruction::Push { goto, .. } => Some(goto),
            _ => None,
        };
        // A folded reduction is made by the production that led here.
        label(self.state(moment)).or_else(|| {
            let under = self.stack(moment).nth(1)?;
            match self.table().accessing_symbol(self.state(moment))? {
                Symbol::Terminal(_) => label(self.state(under.index())),
                Symbol::Nonterminal(nonterminal) => {
                    let stage = self.stage()?;
                    let column = stage.optimisation.matrices(stage.stage).columns[nonterminal];
                    Some(self.landing(program.gotos[column], under)?.sequence)
                }
            }
        })
    }

    /// For a step that is a move, or that detects an error.
    pub fn execution(&self, moment: usize) -> Option<Execution> {
        let StageOutput::Program(_, listing) = self.stage()?.form() else { return None };
        let step =
            self.step(moment).filter(|it| it.is_move() || matches!(it, Step::Detect { .. }))?;
        let is_folded = self.stacked(self.top(moment)).is_none();
        let scanned = self.table().accessing_symbol(self.state(moment)).and_then(Symbol::terminal);
        let (terminal, mut passed) =
            (scanned.filter(|_| is_folded).unwrap_or(self.lookahead(moment)), Vec::new());
        let production = listing.select(self.sequence(moment)?, terminal, |at| {
            passed.extend((!is_folded).then_some(at))
        })?;
        let after = match (step, listing.productions[production].deed) {
            (Step::Reduce(_), Instruction::Reduce { goto, .. }) => {
                self.landing(goto, self.uncovered(moment)?)
            }
            _ => None,
        };
        Some(Execution { passed, production, after })
    }

    /// A default reduction may be made on a bad token, and a model may start one token earlier. So a
    /// reduction is final only when the token after its lookahead is shifted (section 7.3). That is
    /// not told for ranked repair, which goes back further, nor for Yacc's, which never does.
    pub fn pending(&self, moment: usize) -> Option<Pending> {
        let strategy = self.settings().strategy;
        self.stage().filter(|_| !matches!(strategy, Strategy::Ranked | Strategy::Yacc))?;
        let (mut pending, mut undone, mut shifts, mut last) = (Pending::default(), 0, 0, 2);
        for earlier in (0..moment).rev() {
            match self.step(earlier)? {
                Step::Undo(_) | Step::Unshift => undone += 1,
                step @ (Step::Shift | Step::Reduce(_)) if undone > 0 => {
                    undone -= 1;
                    // What that shift made final stays so.
                    last = if step == Step::Shift { shifts + 1 } else { last };
                }
                Step::Shift => shifts += 1,
                Step::Reduce(rule) if shifts == 0 => pending.on_this_token.push(rule),
                Step::Reduce(rule) => pending.on_previous_token.push(rule),
                Step::Recover { .. } | Step::Pop | Step::Accept => break,
                _ => {}
            }
            if shifts >= last.min(2) {
                break;
            }
        }
        pending.on_this_token.reverse();
        pending.on_previous_token.reverse();
        Some(pending)
    }

    /// The reductions that the step leaving `moment` makes final.
    pub fn made_final(&self, moment: usize) -> Vec<RuleId> {
        let settles_all = match self.step(moment) {
            Some(Step::Shift) => false,
            Some(Step::Accept | Step::Recover { .. } | Step::Pop) => true,
            _ => return Vec::new(),
        };
        let Pending { mut on_previous_token, on_this_token } =
            self.pending(moment).unwrap_or_default();
        on_previous_token.extend(on_this_token.into_iter().filter(|_| settles_all));
        on_previous_token
    }
}
