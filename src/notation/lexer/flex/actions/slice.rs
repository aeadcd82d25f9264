//! Slicing: dropping the steps of actions that cannot steer the scanner.
//!
//! A step is *needed* if it acts on the scanner, or sets a variable that a needed step of any
//! action reads. A branch is needed if the first needed step after it depends on which way it goes:
//!
//! ```text
//! 0   line = line + 1           no needed step reads `line`
//! 1   unless verbose, go to 3   both ways lead to 3 first
//! 2   count = count + 1
//! 3   depth = depth - 1         4 reads `depth`
//! 4   unless depth == 0, go to 6
//! 5   begin 0
//! 6   skip                      steps 3 to 6 are kept
//! ```
//!
//! Each step that becomes needed may make others so, and the rounds go on until none does.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use crate::lexer::{ActionCode, ActionStep, Expression, Instruction, Label};

/// After this many rounds, every step is taken to be needed.
const MAX_ROUNDS: usize = 200;

/// The needed steps of `actions`, and the set of the variables that those read.
pub fn slice(actions: &[ActionCode], variable_count: usize) -> (Vec<ActionCode>, FixedBitSet) {
    let mut read = FixedBitSet::with_capacity(variable_count);
    let mut slicers: Vec<Slicer> = actions.iter().map(Slicer::new).collect();
    for round in 0.. {
        let mut has_changed = false;
        for slicer in &mut slicers {
            has_changed |= slicer.need_more(&mut read, round >= MAX_ROUNDS);
        }
        if !has_changed {
            break;
        }
    }
    (slicers.iter().map(Slicer::needed_code).collect(), read)
}

fn successors(step: &ActionStep) -> impl Iterator<Item = Label> + use<> {
    let labels = match step.instruction {
        Instruction::Branch { otherwise, .. } => [Some(step.next), Some(otherwise)],
        ref exit if exit.is_exit() => [None, None],
        _ => [Some(step.next), None],
    };
    labels.into_iter().flatten()
}

/// The slicing of one action.
struct Slicer<'a> {
    steps: &'a Vec<ActionStep>,
    /// The steps that can run, each before those that it leads to unless it closes a loop.
    reachable: Vec<Label>,
    predecessors: Vec<Vec<Label>>,
    is_needed: Vec<bool>,
    /// For each step, a needed step that can be reached from it with no other on the way. Of equal
    /// exits, the first stands for all. There is none in a loop that never ends.
    first_needed: Vec<Option<Label>>,
    /// Whether a step has become needed since the branches were last examined.
    is_stale: bool,
}

impl<'a> Slicer<'a> {
    fn new(code: &'a ActionCode) -> Self {
        let steps = &code.steps;
        let mut predecessors = vec![Vec::new(); steps.len()];
        let mut reachable = vec![Label(0)];
        let mut index = 0;
        while let Some(&label) = reachable.get(index) {
            for next in successors(&steps[label]) {
                if predecessors[next].is_empty() && next != Label(0) {
                    reachable.push(next);
                }
                predecessors[next].push(label);
            }
            index += 1;
        }
        let is_needed = vec![false; steps.len()];
        Self { steps, reachable, predecessors, is_needed, first_needed: Vec::new(), is_stale: true }
    }

    /// Marks more steps as needed, and returns whether there were any.
    fn need_more(&mut self, read: &mut FixedBitSet, needs_all: bool) -> bool {
        for index in (0..self.reachable.len()).rev() {
            let label = self.reachable[index];
            let is_needed = match self.steps[label].instruction {
                Instruction::Jump => false,
                Instruction::Branch { .. } => needs_all,
                Instruction::Set(variable, _)
                | Instruction::SetElement(variable, _)
                | Instruction::LookUp(variable, _) => needs_all || read[variable.index()],
                _ => true,
            };
            if is_needed {
                self.need(label, read);
            }
        }
        if !std::mem::take(&mut self.is_stale) {
            return false;
        }
        self.find_first_needed();
        for index in 0..self.reachable.len() {
            let label = self.reachable[index];
            let step = &self.steps[label];
            if let Instruction::Branch { otherwise, .. } = step.instruction
                && self.first_needed[step.next] != self.first_needed[otherwise]
            {
                self.need(label, read);
            }
        }
        true
    }

    fn need(&mut self, label: Label, read: &mut FixedBitSet) {
        if std::mem::replace(&mut self.is_needed[label], true) {
            return;
        }
        self.is_stale = true;
        for operand in self.steps[label].instruction.operands() {
            operand.walk(&mut |part| {
                if let Expression::Variable(variable) | Expression::Element(variable, _) = part {
                    read.insert(variable.index());
                }
            });
        }
    }

    /// Fills in `first_needed`, by a search backwards from all the needed steps at once.
    fn find_first_needed(&mut self) {
        self.first_needed = vec![None; self.steps.len()];
        let mut exits: Vec<Label> = Vec::new();
        let mut queue = VecDeque::new();
        for &label in self.reachable.iter().filter(|&&label| self.is_needed[label]) {
            let instruction = &self.steps[label].instruction;
            let mut first = label;
            if instruction.is_exit() {
                match exits.iter().find(|&&exit| self.steps[exit].instruction == *instruction) {
                    Some(&equal) => first = equal,
                    None => exits.push(label),
                }
            }
            self.first_needed[label] = Some(first);
            queue.push_back(label);
        }
        while let Some(label) = queue.pop_front() {
            for &earlier in &self.predecessors[label] {
                if self.first_needed[earlier].is_none() {
                    self.first_needed[earlier] = self.first_needed[label];
                    queue.push_back(earlier);
                }
            }
        }
    }

    /// The needed steps, numbered from the first that runs. A loop that never ends becomes a skip.
    fn needed_code(&self) -> ActionCode {
        let mut kept = vec![self.first_needed[0]];
        let mut new_labels = vec![None; self.steps.len() + 1];
        let slot = |old: Option<Label>| old.map_or(self.steps.len(), Label::index);
        new_labels[slot(kept[0])] = Some(Label(0));
        let mut steps = Vec::new();
        while let Some(&old) = kept.get(steps.len()) {
            let mut renumber = |target: Label| {
                let target = self.first_needed[target];
                *new_labels[slot(target)].get_or_insert_with(|| {
                    kept.push(target);
                    Label::new(kept.len() - 1)
                })
            };
            let mut instruction =
                old.map_or(Instruction::Skip, |it| self.steps[it].instruction.clone());
            let next = match old {
                Some(old) if !instruction.is_exit() => renumber(self.steps[old].next),
                _ => Label(0),
            };
            if let Instruction::Branch { otherwise, .. } = &mut instruction {
                *otherwise = renumber(*otherwise);
            }
            steps.push(ActionStep { instruction, next });
        }
        ActionCode { steps }
    }
}
