//! Labels, states, cells and productions as Boullier writes them.

use crate::optimize::{
    Goto, Instruction, LabelAction, LabelId, LabelTarget, Production, Program, SequenceId,
    SequenceName, StackStateId, StackSymbol,
};
use crate::report::Names;

/// A label: `E1`, `E2`, and so on.
pub fn label(id: LabelId) -> String {
    format!("E{}", id.0 + 1)
}

/// A state: `S1`, `S2`, and so on. `None` is the empty state, `S0`.
pub fn state(id: Option<StackStateId>) -> String {
    format!("S{}", id.map_or(0, |id| id.0 + 1))
}

/// The state to stack and the label to go to: `S1,E2`.
pub fn target(target: LabelTarget) -> String {
    format!("{},{}", state(target.state), label(target.label))
}

/// A cell of the matrix Action: `S` to shift, a rule's number, `A` to accept or `X` for an error.
pub fn act(act: LabelAction) -> String {
    match act {
        LabelAction::Shift(_) => "S".to_owned(),
        LabelAction::Reduce(rule) => rule.to_string(),
        LabelAction::Accept => "A".to_owned(),
        LabelAction::Error => "X".to_owned(),
    }
}

/// A sequence of a program: `E` for a label, `T` after a reduction, and `C` for shared code.
pub fn sequence(program: &Program, id: SequenceId) -> String {
    match program.sequences[id].name {
        SequenceName::Start => "E0".to_owned(),
        SequenceName::Label(id) => label(id),
        SequenceName::AfterReduction(index) => format!("T{}", index + 1),
        SequenceName::Common(index) => format!("C{}", index + 1),
    }
}

/// An entry of the stack. Only a program stacks addresses, so matrices need not give `program`.
pub fn stacked(program: Option<&Program>, entry: StackSymbol) -> String {
    match entry {
        StackSymbol::Nothing => state(None),
        StackSymbol::State(id) => state(Some(id)),
        StackSymbol::Address(id) => {
            program.map_or_else(String::new, |program| sequence(program, id))
        }
    }
}

/// The headings of a production's fields.
pub const FIELDS: [&str; 5] = ["test", "scan", "reduce", "stack", "goto"];

/// The [`FIELDS`] of a production. As in Boullier, a bar stands for each entry popped.
pub fn fields(names: Names, program: &Program, production: Production) -> [String; 5] {
    let name = |id| sequence(program, id);
    let mut reduce = String::new();
    let mut stack = String::new();
    let goto = match production.instruction {
        Instruction::Push { stacked: entry, goto } => {
            stack = stacked(Some(program), entry);
            name(goto)
        }
        Instruction::Reduce { rule, pops, goto } => {
            reduce = rule.to_string();
            stack = if pops > 4 { format!("{pops}|") } else { "|".repeat(pops as usize) };
            match goto {
                Goto::Direct(to) => name(to),
                Goto::Branch(column) => format!("t({})", names.nonterminal(column)),
            }
        }
        Instruction::Stop => "stop".to_owned(),
        Instruction::Error => "error".to_owned(),
        Instruction::Jump(to) => name(to),
        Instruction::Call(to) => format!("call {}", name(to)),
        Instruction::Return => "return".to_owned(),
    };
    let test = production.test.map_or_else(String::new, |it| names.terminal(it).into_owned());
    [test, if production.scans { "*" } else { "" }.to_owned(), reduce, stack, goto]
}
