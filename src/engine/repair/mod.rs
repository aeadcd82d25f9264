//! Error handling, as steps of the machine.

pub(crate) mod choice;
pub(crate) mod comparison;
pub(crate) mod global;
pub(crate) mod models;
pub(crate) mod patch;
pub(crate) mod ranked;
pub(crate) mod yacc;
