//! Runs the searches behind `lrstep parse`, once for whichever format shows their results.

use std::sync::Arc;

use super::lost::{Membership, decide_membership_with_error};
use super::rejection::{Rejection, explain_first_errors};
use crate::engine::{Machine, Timeline};

/// A finished parse, with all that is known about its errors.
pub struct ParseReport<'a> {
    pub machine: &'a Machine,
    /// Whether the rejected input is a sentence all the same. `None` if there is no syntax error.
    pub membership: Option<Membership>,
    /// Whether an explanation of each syntax error was asked for.
    pub explains_errors: bool,
    /// The explanations of the first syntax errors, as many as the bound on work allowed.
    pub rejections: Vec<Rejection>,
    /// The parse repeated up to the last explained error, because the machine keeps no earlier
    /// stacks. The positions in `rejections` refer to this timeline's tape.
    pub replay: Timeline,
}

impl<'a> ParseReport<'a> {
    /// Builds the report for a machine that has run to its end.
    pub fn new(machine: &'a Machine, explains_errors: bool) -> Self {
        let (parser, input) = (&machine.parser, &machine.tape.input);
        let membership =
            machine.errors.first().map(|error| decide_membership_with_error(parser, input, error));
        let mut replay =
            Timeline::new(Arc::clone(parser), Arc::clone(input), machine.settings.clone());
        let wanted = if explains_errors { machine.errors.len() } else { 0 };
        let rejections = explain_first_errors(&mut replay, wanted);
        Self { machine, membership, explains_errors, rejections, replay }
    }

    /// The number of explanations that were asked for but lie beyond the bound on work.
    pub fn omitted_explanations(&self) -> usize {
        if self.explains_errors { self.machine.errors.len() - self.rejections.len() } else { 0 }
    }
}
