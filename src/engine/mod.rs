//! The engine: it runs a table on an input, one [`Step`] at a time, and repairs the errors.
//!
//! | Module | Holds |
//! | --- | --- |
//! | `parser` | [`Language`], a grammar with its lexer, and [`Parser`], which adds a table |
//! | `settings` | What a grammar's directives and the command line choose |
//! | `input` | Scanning into an [`Input`], and the [`Tape`] on which corrections are written |
//! | `stack` | Making moves on a stack, and the copies of it on which repairs are tested |
//! | `gss` | [`Gss`], the search that follows every parse at once |
//! | `glr` | [`Glr`], which uses that search to find the way through each conflict |
//! | `machine` | [`Machine`], the driver that makes every step |
//! | `repair` | What the machine does at an error: correction models, ranking and recoveries |
//! | `replay` | The moves of a compiled parser, for the machine to follow, and how they compare |
//! | `timeline` | [`Timeline`], which keeps every step, with the tree and the breakpoints |
//!
//! Other modules use only what is re-exported here.

mod doubts;
mod glr;
mod gss;
mod input;
mod machine;
mod parser;
mod repair;
mod replay;
mod settings;
mod stack;
#[cfg(test)]
mod tests;
mod timeline;

pub use doubts::{RemoteChange, RemoteReading, Uncertainty, UncertaintyCause};
pub use glr::{CompiledParser, Glr, Resolution};
pub use gss::{DetourCell, Gss, ReadOutcome, Segment};
pub use input::{
    Input, LexicalError, Origin, Position, ScanConfiguration, ScanEvent, ScanStep, Tape, TextEdit,
};
pub use machine::{AcceptingAction, Detour, DoubtfulReduction, Halt, Machine, Outcome, Step};
pub use parser::{Language, LanguageDefinition, Parser};
pub use repair::{
    Change, Correction, EditCounts, FoundBy, RaisedError, Repair, RepairChoice, StrategyRun,
    SyntaxError, usual_strategies,
};
pub use replay::{
    Difference, Disagreement, Ending, Replay, ReplayText, TracedAction, TracedMove, TracedParse,
    TracedState,
};
pub use settings::Settings;
pub use stack::{Fork, Stack, run_until_shift};
pub use timeline::{
    Breakpoint, Execution, GotoTarget, MAX_STEPS, NodeId, SecondTree, SententialForm,
    StopCondition, Timeline, TreeNode,
};
