//! A machine that makes one [`Step`] at a time, the timeline of its steps, and the tree.

mod input;
mod machine;
mod parser;
mod repair;
mod settings;
mod stack;
#[cfg(test)]
mod tests;
mod timeline;

pub use input::scan::{Head, LexicalError, ScanEvent, ScanStep, TextEdit};
pub use input::scanned::Input;
pub use input::tape::{Origin, Position, Tape};
pub use machine::outcome::Outcome;
pub use machine::step::{Halt, Repair, Step, SyntaxError};
pub use machine::{Detour, Machine};
pub use parser::{Language, LanguageDefinition, Parser};
pub use repair::choice::RepairChoice;
pub use repair::comparison::{EditCounts, StrategyRun, usual_strategies};
pub use repair::patch::{Basis, Change, Correction};
pub use settings::Settings;
pub use stack::Stack;
pub use stack::fork::{Fork, ReductionCache};
pub use stack::loop_guard::LoopGuard;
pub use timeline::breakpoint::Breakpoint;
pub use timeline::derivation::SententialForm;
pub use timeline::marks::Mark;
pub use timeline::optimizer_stage::{Execution, Landing};
pub use timeline::recorder::NodeId;
pub use timeline::stop_condition::StopCondition;
pub use timeline::tree::TreeNode;
pub use timeline::{MAX_STEPS, Timeline};
