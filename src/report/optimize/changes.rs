//! What a stage did to each line, read off the forms before and after it.

use rustc_hash::FxHashMap;

use super::layout::Line;
use super::spelling;
use crate::optimize::{
    Goto, Instruction, LabelId, Listing, Matrices, Name, Optimisation, Program, SequenceId,
    StackStateId, Stacked, Stage, StageOutput,
};
use crate::report::Names;
use crate::text::display::count;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub is_removal: bool,
    pub note: String,
}

fn changed(note: impl Into<String>) -> Option<Change> {
    Some(Change { is_removal: false, note: note.into() })
}

fn removed(note: impl Into<String>) -> Option<Change> {
    Some(Change { is_removal: true, note: note.into() })
}

pub struct Changes<'a> {
    names: Names<'a>,
    stage: Stage,
    pub before: StageOutput<'a>,
    after: StageOutput<'a>,
    /// What stands for each label and each state now, where that is something else.
    labels: FxHashMap<LabelId, LabelId>,
    states: FxHashMap<StackStateId, Stacked>,
    /// How many sequences have come to go to each, or to call it.
    users: FxHashMap<SequenceId, usize>,
}

impl<'a> Changes<'a> {
    pub fn new(names: Names<'a>, all: &'a Optimisation, stage: Stage) -> Self {
        let (before, after) = (all.after(stage.previous().unwrap_or(stage)), all.after(stage));
        let (labels, states, users) = Default::default();
        let mut changes = Self { names, stage, before, after, labels, states, users };
        match (before, after) {
            (StageOutput::Matrices(before), StageOutput::Matrices(after)) => {
                for (old, new) in
                    before.images.iter().zip(&after.images).filter_map(|(a, b)| a.zip(*b))
                {
                    changes.labels.insert(old.label, new.label);
                    changes.states.extend(old.state.zip(new.state.map(Stacked::State)));
                }
            }
            (StageOutput::Program(before, _), StageOutput::Program(after, _)) => {
                for pair in before.images.iter().zip(&after.images) {
                    if let (
                        Some(Instruction::Push { stacked: Stacked::State(old), .. }),
                        Some(Instruction::Push { stacked, .. }),
                    ) = pair
                    {
                        changes.states.insert(*old, *stacked);
                    }
                }
                let earlier = |id: SequenceId| {
                    (id.index() < before.sequences.len()).then(|| before.tail(id)).flatten()
                };
                let all = after
                    .ids()
                    .flat_map(|id| after.sequences[id].productions.iter().map(move |it| (id, it)));
                for (id, production) in all {
                    if let Instruction::Jump(to) | Instruction::Call(to) = production.deed
                        && earlier(id) != Some(to)
                    {
                        *changes.users.entry(to).or_default() += 1;
                    }
                }
            }
            _ => {}
        }
        changes
    }

    pub fn of(&self, line: Line) -> Option<Change> {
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

    fn in_matrices(&self, before: &Matrices, after: &Matrices, line: Line) -> Option<Change> {
        match line {
            Line::Label(id) => match (before.labels[id].as_ref()?, &after.labels[id]) {
                (_, None) if self.stage == Stage::Merge => {
                    removed(format!("merged into {}", spelling::label(*self.labels.get(&id)?)))
                }
                (old, None) => removed(format!("bypassed: {}", self.names.rule(old.default?))),
                (old, Some(new)) if old.default != new.default => {
                    changed(format!("default {}", new.default?))
                }
                _ => None,
            },
            Line::State(id) => {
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
                        changed(format!("skips a rule on {}", names.join(", ")))
                            .filter(|_| !names.is_empty())
                    }
                    _ => None,
                }
            }
            Line::SecondHeading if before.columns != after.columns => changed("columns merged"),
            _ => None,
        }
    }

    fn in_program(
        &self,
        (before, old): (&Program, &Listing),
        (after, new): (&Program, &Listing),
        line: Line,
    ) -> Option<Change> {
        match line {
            Line::Sequence(_) => removed("folded into its callers"),
            Line::Branches(None) => changed("shared by all"),
            Line::Branches(Some(id)) if before.rows[id] == after.rows[id] => None,
            Line::Branches(Some(id)) if after.rows[id].size() > 0 => changed(format!(
                "{} fewer",
                before.rows[id].size().saturating_sub(after.rows[id].size())
            )),
            Line::Branches(Some(id)) => removed(match self.states.get(&id) {
                Some(&Stacked::Nothing) | None if self.stage == Stage::Share => {
                    "all are shared".to_owned()
                }
                Some(&Stacked::Nothing) | None => "all are direct".to_owned(),
                Some(&now) => format!("{} is stacked instead", spelling::stacked(Some(after), now)),
            }),
            Line::Production(address) if self.stage >= Stage::Nest => {
                self.linked(after, new, address)
            }
            Line::Production(address) => {
                // Until sequences are nested, a production keeps its place in its own.
                let (first, id) =
                    (0..=address).rev().find_map(|at| Some((at, new.starting_at(at).next()?)))?;
                let was = old.productions[old.address(id)? + address - first].deed;
                match (was, new.productions[address].deed) {
                    (Instruction::Push { goto, .. }, Instruction::Reduce { .. }) => {
                        changed(format!("has {} in it", spelling::sequence(before, goto)))
                    }
                    (
                        Instruction::Reduce { goto: Goto::Branch(_), .. },
                        Instruction::Reduce { goto: Goto::Direct(_), .. },
                    ) => changed("direct goto"),
                    (Instruction::Push { stacked: was, .. }, Instruction::Push { stacked, .. })
                        if was != stacked =>
                    {
                        changed(format!("in place of {}", spelling::stacked(Some(before), was)))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn linked(&self, after: &Program, listing: &Listing, address: usize) -> Option<Change> {
        let is_new = |id: SequenceId| self.users.contains_key(&id);
        let used = listing.starting_at(address).find_map(|id| Some((id, *self.users.get(&id)?)));
        match (used, listing.productions[address].deed) {
            (Some((id, users)), _) if matches!(after.sequences[id].name, Name::Common(_)) => {
                changed(format!("shared by {users}"))
            }
            (Some((_, users)), _) => changed(format!("the tail of {}", count(users, "other"))),
            (None, Instruction::Jump(to) | Instruction::Call(to)) if is_new(to) => {
                changed(format!("goes on in {}", spelling::sequence(after, to)))
            }
            _ => None,
        }
    }
}
