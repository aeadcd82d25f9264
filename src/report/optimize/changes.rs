//! Says what a stage did to each line, by comparing its output with that of the stage before.

use rustc_hash::FxHashMap;

use super::layout::LayoutLine;
use super::spelling;
use crate::optimize::{
    Goto, Instruction, LabelId, Listing, Matrices, Optimisation, Program, SequenceId, SequenceName,
    StackStateId, StackSymbol, Stage, StageOutput,
};
use crate::report::Names;
use crate::text::display::count;

/// A short note on how a stage changed or removed one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineChange {
    pub is_removal: bool,
    pub note: String,
}

fn changed(note: impl Into<String>) -> Option<LineChange> {
    Some(LineChange { is_removal: false, note: note.into() })
}

fn removed(note: impl Into<String>) -> Option<LineChange> {
    Some(LineChange { is_removal: true, note: note.into() })
}

/// The outputs before and after a stage, with the replacements that the stage made.
pub struct Changes<'a> {
    names: Names<'a>,
    stage: Stage,
    pub before: StageOutput<'a>,
    after: StageOutput<'a>,
    /// The label that stands for each earlier label after the stage.
    labels: FxHashMap<LabelId, LabelId>,
    /// The stack entry that stands for each earlier state after the stage.
    states: FxHashMap<StackStateId, StackSymbol>,
    /// For each sequence, the number of jumps and calls to it that the stage added.
    users: FxHashMap<SequenceId, usize>,
}

impl<'a> Changes<'a> {
    pub fn new(names: Names<'a>, optimisation: &'a Optimisation, stage: Stage) -> Self {
        let mut changes = Self {
            names,
            stage,
            before: optimisation.after(stage.previous().unwrap_or(stage)),
            after: optimisation.after(stage),
            labels: FxHashMap::default(),
            states: FxHashMap::default(),
            users: FxHashMap::default(),
        };
        match (changes.before, changes.after) {
            (StageOutput::Matrices(before), StageOutput::Matrices(after)) => {
                changes.match_matrices(before, after)
            }
            (StageOutput::Program(before, _), StageOutput::Program(after, _)) => {
                changes.match_programs(before, after)
            }
            _ => {}
        }
        changes
    }

    /// Pairs the labels and the states that stand for the same LR state before and after.
    fn match_matrices(&mut self, before: &Matrices, after: &Matrices) {
        for pair in before.images.iter().zip(&after.images) {
            let (Some(old), Some(new)) = pair else { continue };
            self.labels.insert(old.label, new.label);
            if let (Some(old), Some(new)) = (old.state, new.state) {
                self.states.insert(old, StackSymbol::State(new));
            }
        }
    }

    /// Pairs the entries that are stacked for the same LR state, and counts new jumps and calls.
    fn match_programs(&mut self, before: &Program, after: &Program) {
        for (old, new) in before.images.iter().zip(&after.images) {
            if let Some(Instruction::Push { stacked: StackSymbol::State(state), .. }) = *old
                && let Some(Instruction::Push { stacked, .. }) = *new
            {
                self.states.insert(state, stacked);
            }
        }
        for id in after.ids() {
            let old_tail = if id.index() < before.sequences.len() { before.tail(id) } else { None };
            for production in &after.sequences[id].productions {
                if let Instruction::Jump(to) | Instruction::Call(to) = production.instruction
                    && old_tail != Some(to)
                {
                    *self.users.entry(to).or_default() += 1;
                }
            }
        }
    }

    /// The change to `line`, if the stage made one.
    pub fn of(&self, line: LayoutLine) -> Option<LineChange> {
        match (self.before, self.after) {
            (StageOutput::Matrices(before), StageOutput::Matrices(after)) => {
                self.in_matrices(before, after, line)
            }
            (StageOutput::Program(before, old), StageOutput::Program(after, new)) => {
                self.in_program((before, old), (after, new), line)
            }
            _ => None,
        }
    }

    fn in_matrices(
        &self,
        before: &Matrices,
        after: &Matrices,
        line: LayoutLine,
    ) -> Option<LineChange> {
        match line {
            LayoutLine::Label(id) => match (before.labels[id].as_ref()?, &after.labels[id]) {
                (_, None) if self.stage == Stage::Merge => {
                    removed(format!("merged into {}", spelling::label(*self.labels.get(&id)?)))
                }
                (old, None) => removed(format!("bypassed: {}", self.names.rule(old.default?))),
                (old, Some(new)) if old.default != new.default => {
                    changed(format!("default {}", new.default?))
                }
                _ => None,
            },
            LayoutLine::State(id) => {
                match (before.states[id].as_ref()?, &after.states[id], self.states.get(&id)) {
                    (_, None, Some(&now)) => {
                        removed(format!("merged into {}", spelling::stacked(None, now)))
                    }
                    (_, None, None) => removed("no longer stacked"),
                    (old, Some(_), _) if self.stage == Stage::UnitRules => {
                        let skips =
                            old.iter().filter(|&&(on, to)| after.goto(Some(id), on) != Some(to));
                        let names: Vec<_> =
                            skips.take(3).map(|it| self.names.nonterminal(it.0)).collect();
                        if names.is_empty() {
                            None
                        } else {
                            changed(format!("skips a rule on {}", names.join(", ")))
                        }
                    }
                    _ => None,
                }
            }
            LayoutLine::SecondHeading if before.columns != after.columns => {
                changed("columns merged")
            }
            _ => None,
        }
    }

    fn in_program(
        &self,
        (before, old): (&Program, &Listing),
        (after, new): (&Program, &Listing),
        line: LayoutLine,
    ) -> Option<LineChange> {
        match line {
            LayoutLine::Sequence(_) => removed("folded into its callers"),
            LayoutLine::Branches(None) => changed("shared by all"),
            LayoutLine::Branches(Some(id)) if before.rows[id] == after.rows[id] => None,
            LayoutLine::Branches(Some(id)) if after.rows[id].size() > 0 => changed(format!(
                "{} fewer",
                before.rows[id].size().saturating_sub(after.rows[id].size())
            )),
            LayoutLine::Branches(Some(id)) => removed(match self.states.get(&id) {
                Some(&StackSymbol::Nothing) | None if self.stage == Stage::Share => {
                    "all are shared".to_owned()
                }
                Some(&StackSymbol::Nothing) | None => "all are direct".to_owned(),
                Some(&now) => format!("{} is stacked instead", spelling::stacked(Some(after), now)),
            }),
            LayoutLine::Production(address) if self.stage >= Stage::Nest => {
                self.link_change(after, new, address)
            }
            LayoutLine::Production(address) => {
                // Until sequences are nested, a production keeps its offset in its sequence.
                let (first, id) =
                    (0..=address).rev().find_map(|at| Some((at, new.starting_at(at).next()?)))?;
                let earlier = old.productions[old.address(id)? + address - first].instruction;
                match (earlier, new.productions[address].instruction) {
                    (Instruction::Push { goto, .. }, Instruction::Reduce { .. }) => {
                        changed(format!("has {} in it", spelling::sequence(before, goto)))
                    }
                    (
                        Instruction::Reduce { goto: Goto::Branch(_), .. },
                        Instruction::Reduce { goto: Goto::Direct(_), .. },
                    ) => changed("direct goto"),
                    (
                        Instruction::Push { stacked: earlier, .. },
                        Instruction::Push { stacked, .. },
                    ) if earlier != stacked => {
                        changed(format!("in place of {}", spelling::stacked(Some(before), earlier)))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// After `nest` or `share`, the note for a production that starts or enters shared code.
    fn link_change(
        &self,
        after: &Program,
        listing: &Listing,
        address: usize,
    ) -> Option<LineChange> {
        let has_new_users = |id: SequenceId| self.users.contains_key(&id);
        let used = listing.starting_at(address).find_map(|id| Some((id, *self.users.get(&id)?)));
        match (used, listing.productions[address].instruction) {
            (Some((id, users)), _)
                if matches!(after.sequences[id].name, SequenceName::Common(_)) =>
            {
                changed(format!("shared by {users}"))
            }
            (Some((_, users)), _) => changed(format!("the tail of {}", count(users, "other"))),
            (None, Instruction::Jump(to) | Instruction::Call(to)) if has_new_users(to) => {
                changed(format!("goes on in {}", spelling::sequence(after, to)))
            }
            _ => None,
        }
    }
}
