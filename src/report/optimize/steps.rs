//! The moves of a parse in the terms of the optimiser's stage that makes them.

use serde::Serialize;

use super::spelling;
use crate::engine::{Execution, GotoTarget, NodeId, Step};
use crate::grammar::RuleId;
use crate::optimize::{
    BranchSource, Instruction, LabelAction, Listing, Matrices, Program, StageOutput,
};
use crate::report::{Narrator, StepText, json};
use crate::table::Action;
use crate::text::display::clip_left;

/// The configuration of a stage before a move, and how the stage makes the move.
#[derive(Serialize)]
pub struct StageMoveJson {
    name: &'static str,
    stack: Vec<String>,
    label: Option<String>,
    /// The reductions that the move makes final.
    #[serde(rename = "final")]
    final_reductions: Vec<u32>,
    /// In a program, the number of the production that makes the move.
    #[serde(skip_serializing_if = "Option::is_none")]
    production: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branch: Option<BranchJson>,
}

/// How a program finds the sequence in which it goes on after a reduction.
#[derive(Serialize)]
struct BranchJson {
    by: &'static str,
    to: String,
}

/// Lists the numbers of the last of `rules`, cut on the left to a short width.
pub fn rule_list(rules: &[RuleId], ellipsis: &str) -> String {
    let last: Vec<String> =
        rules[rules.len().saturating_sub(20)..].iter().map(RuleId::to_string).collect();
    clip_left(&last.join(" "), 24, ellipsis)
}

impl Narrator<'_> {
    /// The program that runs the parse, if the timeline runs on a stage that has one.
    fn program(&self) -> Option<&Program> {
        if let StageOutput::Program(program, _) = self.timeline.stage()?.output() {
            Some(program)
        } else {
            None
        }
    }

    /// What the stage has on its stack in place of an entry of the LR stack.
    pub fn stage_entry(&self, node: NodeId) -> Option<String> {
        Some(spelling::stacked(self.program(), self.timeline.stacked(node)?))
    }

    /// The name of the label or the sequence that the stage is in at `moment`.
    pub fn stage_label(&self, moment: usize) -> Option<String> {
        match self.program() {
            Some(program) => Some(spelling::sequence(program, self.timeline.sequence(moment)?)),
            None => Some(spelling::label(self.timeline.target(moment)?.label)),
        }
    }

    /// The top of the stage's stack, bottom first.
    pub fn stage_stack(&self, moment: usize, entries: usize) -> Vec<String> {
        let mut stack: Vec<String> = self
            .timeline
            .stack(moment)
            .take(entries)
            .filter_map(|it| self.stage_entry(it))
            .collect();
        stack.reverse();
        stack
    }

    /// Describes a shift or a reduction in the stage's terms. `None` for any other step, and if the
    /// timeline runs on the plain table.
    pub fn stage_move(&self, moment: usize, step: Step) -> Option<StepText> {
        if !matches!(step, Step::Shift | Step::Reduce(_)) {
            return None;
        }
        let timeline = self.timeline;
        let mut text = match timeline.stage()?.output() {
            StageOutput::Matrices(matrices) => self.matrix_move(matrices, moment, step)?,
            StageOutput::Program(program, listing) => {
                self.program_move(program, listing, moment, step)?
            }
        };
        if timeline.table().action(timeline.state(moment), timeline.lookahead(moment))
            == Action::Error
        {
            text.sentence += " (by default: the table would stop here)";
            text.brief += " (by default)";
        }
        Some(text)
    }

    /// The clause to append to a step that makes reductions final. It is empty for any other step.
    pub fn final_reductions(&self, moment: usize) -> StepText {
        let rules = self.timeline.reductions_made_final(moment);
        if rules.is_empty() {
            return StepText::new("", "");
        }
        let list = rule_list(&rules, self.names.glyphs.ellipsis);
        let sentence = if rules.len() == 1 {
            format!("; reduction {list} is now final")
        } else {
            format!("; reductions {list} are now final")
        };
        StepText::new(format!("; final: {list}"), sentence)
    }

    fn matrix_move(&self, matrices: &Matrices, moment: usize, step: Step) -> Option<StepText> {
        let timeline = self.timeline;
        let current = timeline.target(moment)?.label;
        let act = matrices.labels[current].as_ref()?.action(timeline.lookahead(moment));
        let (target, text) = match (step, act) {
            (Step::Shift, LabelAction::Shift(target)) => {
                let token = self.wording.token(timeline.position(moment));
                (target, StepText::new("shift", format!("scan {token}")))
            }
            (Step::Reduce(rule), _) => {
                let lhs = self.names.grammar.rules[rule].lhs;
                let state = timeline.target(timeline.uncovered(moment)?.index())?.state;
                let cell =
                    format!("Reduc({}, {})", spelling::state(state), self.names.nonterminal(lhs));
                let rule_text = self.names.rule(rule);
                let text = StepText::new(
                    format!("reduce {rule}: {rule_text}  goto"),
                    format!("reduce by rule {rule}, {rule_text}; by {cell}"),
                );
                (matrices.goto(state, lhs)?, text)
            }
            _ => return None,
        };
        let (from, to) = (spelling::label(current), spelling::label(target.label));
        let state = spelling::state(target.state);
        Some(StepText::new(
            format!("{} {state},{to}", text.brief),
            format!("at {from}, {}, stack {state} and go to {to}", text.sentence),
        ))
    }

    fn program_move(
        &self,
        program: &Program,
        listing: &Listing,
        moment: usize,
        step: Step,
    ) -> Option<StepText> {
        let Execution { production, goto: after, .. } = self.timeline.execution(moment)?;
        let instruction = listing.productions[production].instruction;
        let text = if step == Step::Shift {
            let token = self.wording.token(self.timeline.position(moment));
            match push_operands(program, instruction) {
                Some((stacked, goto)) => StepText::new(
                    format!("shift {stacked},{goto}"),
                    format!("scan {token}, stack {stacked} and go to {goto}"),
                ),
                None => StepText::new(
                    "shift",
                    format!("scan {token}, and stack nothing, since it goes on to reduce"),
                ),
            }
        } else {
            let Instruction::Reduce { rule, pops, .. } = instruction else { return None };
            let GotoTarget { uncovered, branch, sequence } = after?;
            let to = spelling::sequence(program, sequence);
            let top = spelling::stacked(Some(program), uncovered);
            let mut how = match branch {
                BranchSource::Direct => format!("go straight to {to}"),
                BranchSource::StackTop => format!("go to the stacked address {to}"),
                BranchSource::Row(_) => format!("branch from {top} to {to}"),
                BranchSource::Common => format!("take the shared branch to {to}"),
            };
            let next = listing.productions[listing.address(sequence)?].instruction;
            if let Some((stacked, goto)) = push_operands(program, next) {
                how += &format!(", which stacks {stacked} and goes to {goto}");
            }
            let rule_text = self.names.rule(rule);
            StepText::new(
                format!("reduce {rule}: {rule_text}  goto {to}"),
                format!("reduce by rule {rule}, {rule_text}, pop {pops} and {how}"),
            )
        };
        let number = production + 1;
        Some(StepText::new(
            format!("#{number} {}", text.brief),
            format!("by production {number}, {}", text.sentence),
        ))
    }

    /// The stage's part of a step in JSON, with the top `entries` of its stack.
    pub fn stage_json(&self, moment: usize, entries: usize) -> Option<StageMoveJson> {
        let name = self.timeline.stage()?.stage.name();
        let mut production = None;
        let mut branch = None;
        if let Some(program) = self.program()
            && let Some(execution) = self.timeline.execution(moment)
        {
            production = Some(execution.production + 1);
            branch = execution.goto.map(|landing| BranchJson {
                by: match landing.branch {
                    BranchSource::Direct => "direct",
                    BranchSource::StackTop => "stack",
                    BranchSource::Row(_) | BranchSource::Common => "table",
                },
                to: spelling::sequence(program, landing.sequence),
            });
        }
        Some(StageMoveJson {
            name,
            stack: self.stage_stack(moment, entries),
            label: self.stage_label(moment),
            final_reductions: json::rule_numbers(&self.timeline.reductions_made_final(moment)),
            production,
            branch,
        })
    }
}

/// The names of the entry that `instruction` pushes and of the sequence it goes to, if it pushes.
fn push_operands(program: &Program, instruction: Instruction) -> Option<(String, String)> {
    let Instruction::Push { stacked, goto } = instruction else { return None };
    Some((spelling::stacked(Some(program), stacked), spelling::sequence(program, goto)))
}
