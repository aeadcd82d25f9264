//! Runs the searches behind `lrstep parse`, once for whichever format shows their results.

use std::sync::Arc;

use super::ambiguity::TwoTrees;
use super::lost::{Membership, decide_membership_under_glr, decide_membership_with_error};
use super::rejection::{Rejection, explain_first_errors};
use crate::engine::{Machine, Timeline};

/// A finished parse, with all that is known about its errors.
pub struct ParseReport<'a> {
    pub machine: &'a Machine,
    /// Whether the rejected input is a sentence all the same. `None` if there is no syntax error.
    pub membership: Option<Membership>,
    /// Under `--glr`, the foremost text with two trees in an input that has no syntax error.
    pub two_trees: Option<TwoTrees>,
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
        let decide = if machine.glr.is_some() {
            decide_membership_under_glr
        } else {
            decide_membership_with_error
        };
        let membership = machine.errors.first().map(|error| decide(parser, input, error));
        let mut replay =
            Timeline::new(Arc::clone(parser), Arc::clone(input), machine.settings.clone());
        let wanted = if explains_errors { machine.errors.len() } else { 0 };
        let rejections = explain_first_errors(&mut replay, wanted);
        let two_trees = if machine.errors.is_empty() { TwoTrees::of(machine) } else { None };
        Self { machine, membership, two_trees, explains_errors, rejections, replay }
    }

    /// The number of explanations that were asked for but lie beyond the bound on work.
    pub fn omitted_explanations(&self) -> usize {
        if self.explains_errors { self.machine.errors.len() - self.rejections.len() } else { 0 }
    }
}
