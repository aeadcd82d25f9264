//! Labels, states, cells and productions as the paper writes them.

use crate::optimize::{
    Act, Goto, Instruction, LabelId, Name, Production, Program, SequenceId, StackStateId, Stacked,
    Target,
};
use crate::report::Names;

pub fn label(id: LabelId) -> String {
    format!("E{}", id.0 + 1)
}

pub fn state(id: Option<StackStateId>) -> String {
    format!("S{}", id.map_or(0, |id| id.0 + 1))
}

pub fn target(target: Target) -> String {
    format!("{},{}", state(target.state), label(target.label))
}

/// A cell of Action.
pub fn act(act: Act) -> String {
    match act {
        Act::Shift(_) => "S".to_owned(),
        Act::Reduce(rule) => rule.to_string(),
        Act::Accept => "A".to_owned(),
        Act::Error => "X".to_owned(),
    }
}

pub fn sequence(program: &Program, id: SequenceId) -> String {
    match program.sequences[id].name {
        Name::Start => "E0".to_owned(),
        Name::Label(id) => label(id),
        Name::AfterReduction(index) => format!("T{}", index + 1),
        Name::Common(index) => format!("C{}", index + 1),
    }
}

/// Only a program stacks addresses.
pub fn stacked(program: Option<&Program>, entry: Stacked) -> String {
    match entry {
        Stacked::Nothing => state(None),
        Stacked::State(id) => state(Some(id)),
        Stacked::Address(id) => program.map_or_else(String::new, |program| sequence(program, id)),
    }
}

pub const FIELDS: [&str; 5] = ["test", "scan", "reduce", "stack", "goto"];

/// The five fields. As in the paper, a bar stands for each entry popped.
pub fn fields(names: Names, program: &Program, production: Production) -> [String; 5] {
    let name = |id| sequence(program, id);
    let (mut reduce, mut stack) = (String::new(), String::new());
    let goto = match production.deed {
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
