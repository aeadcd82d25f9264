//! The moves of a parse in the terms of the stage that makes them.

use serde_json::{Value, json};

use super::spelling;
use crate::engine::{Execution, Landing, NodeId, Step};
use crate::grammar::RuleId;
use crate::optimize::{Act, Branch, Instruction, Matrices, Program, StageOutput};
use crate::report::Narrator;
use crate::table::Action;
use crate::text::display::clip_left;

/// A step as a sentence, and in the few words of a trace.
pub struct StepText {
    pub sentence: String,
    pub action: String,
}

pub fn rule_list(rules: &[RuleId], ellipsis: &str) -> String {
    let last: Vec<String> =
        rules[rules.len().saturating_sub(20)..].iter().map(RuleId::to_string).collect();
    clip_left(&last.join(" "), 24, ellipsis)
}

impl Narrator<'_> {
    fn program(&self) -> Option<&Program> {
        if let StageOutput::Program(program, _) = self.timeline.stage()?.form() {
            Some(program)
        } else {
            None
        }
    }

    /// What the stage has on its stack for an entry.
    pub fn stacked(&self, node: NodeId) -> Option<String> {
        Some(spelling::stacked(self.program(), self.timeline.stacked(node)?))
    }

    /// The label or the sequence in which the stage is.
    pub fn label(&self, moment: usize) -> Option<String> {
        match self.program() {
            Some(program) => Some(spelling::sequence(program, self.timeline.sequence(moment)?)),
            None => Some(spelling::label(self.timeline.target(moment)?.label)),
        }
    }

    /// The top of the stage's stack, bottom first.
    pub fn stage_stack(&self, moment: usize, entries: usize) -> Vec<String> {
        let mut stack: Vec<String> =
            self.timeline.stack(moment).take(entries).filter_map(|it| self.stacked(it)).collect();
        stack.reverse();
        stack
    }

    /// Nothing unless a stage makes this move.
    pub fn staged(&self, moment: usize, step: Step) -> Option<StepText> {
        let StepText { mut sentence, mut action } = match self.timeline.stage()?.form() {
            _ if !matches!(step, Step::Shift | Step::Reduce(_)) => return None,
            StageOutput::Matrices(matrices) => self.in_matrices(matrices, moment, step)?,
            StageOutput::Program(program, _) => {
                self.in_program(program, moment, step, &self.timeline.execution(moment)?)?
            }
        };
        let (timeline, table) = (self.timeline, self.timeline.table());
        if table.action(timeline.state(moment), timeline.lookahead(moment)) == Action::Error {
            sentence += " (by default: the table would stop here)";
            action += " (by default)";
        }
        Some(StepText { sentence, action })
    }

    /// What to add to a step that makes reductions final.
    pub fn finality(&self, moment: usize, in_full: bool) -> String {
        let rules = self.timeline.made_final(moment);
        let list = rule_list(&rules, self.names.glyphs.ellipsis);
        match (rules.len(), in_full) {
            (0, _) => String::new(),
            (_, false) => format!("; final: {list}"),
            (1, true) => format!("; reduction {list} is now final"),
            (_, true) => format!("; reductions {list} are now final"),
        }
    }

    fn in_matrices(&self, matrices: &Matrices, moment: usize, step: Step) -> Option<StepText> {
        let (timeline, at) = (self.timeline, self.timeline.target(moment)?.label);
        let (target, lead) =
            match (step, matrices.labels[at].as_ref()?.act(timeline.lookahead(moment))) {
                (Step::Shift, Act::Shift(target)) => {
                    (target, format!("scan {}", self.wording.token(timeline.position(moment))))
                }
                (Step::Reduce(rule), _) => {
                    let (lhs, under) =
                        (self.names.grammar.rules[rule].lhs, timeline.uncovered(moment)?);
                    let state = timeline.target(under.index())?.state;
                    let cell = format!(
                        "Reduc({}, {})",
                        spelling::state(state),
                        self.names.nonterminal(lhs)
                    );
                    (
                        matrices.goto(state, lhs)?,
                        format!("reduce by rule {rule}, {}; by {cell}", self.names.rule(rule)),
                    )
                }
                _ => return None,
            };
        let (state, label) = (spelling::state(target.state), spelling::label(target.label));
        let brief = step.rule().map_or("shift".to_owned(), |rule| {
            format!("reduce {rule}: {}  goto", self.names.rule(rule))
        });
        Some(StepText {
            sentence: format!(
                "at {}, {lead}, stack {state} and go to {label}",
                spelling::label(at)
            ),
            action: format!("{brief} {state},{label}"),
        })
    }

    fn in_program(
        &self,
        program: &Program,
        moment: usize,
        step: Step,
        run: &Execution,
    ) -> Option<StepText> {
        let StageOutput::Program(_, listing) = self.timeline.stage()?.form() else { return None };
        let (number, production) = (run.production + 1, listing.productions[run.production]);
        let pushing = |deed: Instruction| match deed {
            Instruction::Push { stacked, goto } => {
                Some((spelling::stacked(Some(program), stacked), spelling::sequence(program, goto)))
            }
            _ => None,
        };
        let (sentence, action) = match (step, production.deed) {
            (Step::Shift, deed) => {
                let token = self.wording.token(self.timeline.position(moment));
                match pushing(deed) {
                    Some((stacked, goto)) => (
                        format!("scan {token}, stack {stacked} and go to {goto}"),
                        format!("shift {stacked},{goto}"),
                    ),
                    None => (
                        format!("scan {token}, and stack nothing, since it goes on to reduce"),
                        "shift".to_owned(),
                    ),
                }
            }
            (_, Instruction::Reduce { rule, pops, .. }) => {
                let Landing { uncovered, branch, sequence } = run.after?;
                let (to, top) = (
                    spelling::sequence(program, sequence),
                    spelling::stacked(Some(program), uncovered),
                );
                let how = match branch {
                    Branch::Direct => format!("go straight to {to}"),
                    Branch::StackTop => format!("go to the stacked address {to}"),
                    Branch::Row(_) => format!("branch from {top} to {to}"),
                    Branch::Common => format!("take the shared branch to {to}"),
                };
                let next = pushing(listing.productions[listing.address(sequence)?].deed);
                let then = next.map_or(String::new(), |(stacked, goto)| {
                    format!(", which stacks {stacked} and goes to {goto}")
                });
                let text = self.names.rule(rule);
                (
                    format!("reduce by rule {rule}, {text}, pop {pops} and {how}{then}"),
                    format!("reduce {rule}: {text}  goto {to}"),
                )
            }
            _ => return None,
        };
        Some(StepText {
            sentence: format!("by production {number}, {sentence}"),
            action: format!("#{number} {action}"),
        })
    }

    pub fn stage_json(&self, moment: usize, entries: usize) -> Option<Value> {
        let (timeline, run) = (self.timeline, self.timeline.execution(moment));
        let mut value = json!({
            "name": timeline.stage()?.stage.name(),
            "stack": self.stage_stack(moment, entries),
            "label": self.label(moment),
            "final": timeline.made_final(moment).iter().map(|rule| rule.0).collect::<Value>(),
        });
        if let Some((run, program)) = run.zip(self.program()) {
            value["production"] = (run.production + 1).into();
            if let Some(Landing { branch, sequence, .. }) = run.after {
                let by = match branch {
                    Branch::Direct => "direct",
                    Branch::StackTop => "stack",
                    Branch::Row(_) | Branch::Common => "table",
                };
                value["branch"] = json!({"by": by, "to": spelling::sequence(program, sequence)});
            }
        }
        Some(value)
    }
}
