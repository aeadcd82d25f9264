//! The conditions at which a run through the timeline stops.

use super::{Breakpoint, NodeId, Timeline};
use crate::engine::Step;
use crate::repair::Strategy;

/// Where the debugger stops when it runs forwards or backwards. Offsets are in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StopCondition {
    /// Never stop, and so run to the last moment.
    End,
    /// Stop at this moment.
    Moment(usize),
    /// Stop where any of these breakpoints holds.
    Breakpoint(Vec<Breakpoint>),
    /// Stop where a token has just become current.
    Token,
    /// Stop where no repair is under way.
    Parsing,
    /// Stop before the step that carries out the repair of the error with this index.
    Repaired(usize),
    /// Stop once this entry has become a child of a reduction or, top-down, once its rule has been
    /// read to the end.
    Reduced(NodeId),
    /// Stop before the token at this offset, or else the first after it, is shifted or skipped.
    Read(u32),
    /// Stop once the token at `offset`, or else the first after it, has been current for this many
    /// `steps`. If it is not current for that long, stop before it is shifted or skipped.
    Place { offset: u32, steps: usize },
}

impl StopCondition {
    /// Whether a run stops at `moment`. The step that leaves `moment`, if there is one, must have
    /// been made.
    pub fn is_reached(&self, timeline: &Timeline, moment: usize) -> bool {
        match *self {
            Self::End => false,
            Self::Moment(wanted) => moment >= wanted,
            Self::Breakpoint(ref breakpoints) => {
                breakpoints.iter().any(|it| it.holds(timeline, moment))
            }
            Self::Token => timeline.is_at_new_token(moment),
            Self::Parsing => timeline.step(moment).is_none_or(Step::is_move),
            Self::Repaired(error) => {
                let strategy = timeline.settings().strategy;
                timeline.errors_detected_by(moment) > error
                    && timeline.step(moment).is_none_or(|it| ends_search_for_repair(it, strategy))
            }
            Self::Reduced(entry) => is_reduced(timeline, entry, moment),
            Self::Read(offset) => {
                token_offset(timeline, moment) >= offset && leaves_token(timeline, moment)
            }
            Self::Place { offset, steps } => {
                let has_made_steps = moment >= steps
                    && timeline.position(moment - steps) == timeline.position(moment);
                token_offset(timeline, moment) >= offset
                    && (has_made_steps || leaves_token(timeline, moment))
            }
        }
    }

    /// A condition that finds `moment` again in another parse of the same text. For a moment inside
    /// a repair it finds the detection of the error, since the other parse may repair differently.
    pub fn place_of(timeline: &Timeline, moment: usize) -> Self {
        if timeline.step(moment).is_none() {
            return Self::End;
        }
        let moment = timeline.detection(moment).unwrap_or(moment);
        let position = timeline.position(moment);
        let steps = (0..moment).rev().take_while(|&it| timeline.position(it) == position).count();
        Self::Place { offset: token_offset(timeline, moment), steps }
    }

    /// Moves a place in the text `old` to the same text in `new`, which is an edit of it. A place
    /// inside the part that changed moves to the start of that part.
    pub fn after_edit(self, old: &str, new: &str) -> Self {
        let Self::Place { offset, steps } = self else { return self };
        let is_same = |(a, b): &(u8, u8)| a == b;
        let common_prefix = old.bytes().zip(new.bytes()).take_while(is_same).count();
        let common_suffix = old.bytes().rev().zip(new.bytes().rev()).take_while(is_same).count();
        let offset = match offset as usize {
            offset if offset < common_prefix => offset,
            offset if old.len() - offset <= common_suffix => new.len() - (old.len() - offset),
            _ => common_prefix,
        };
        Self::Place { offset: offset as u32, steps }
    }
}

/// The offset of the token that is current at `moment`.
fn token_offset(timeline: &Timeline, moment: usize) -> u32 {
    timeline.tape().token(timeline.position(moment)).span.start
}

/// Whether `moment` is the last at which its token is current.
fn leaves_token(timeline: &Timeline, moment: usize) -> bool {
    moment == timeline.step_count() || timeline.is_at_new_token(moment + 1)
}

/// Whether `step` can only come once a repair has been chosen, or none has been found.
fn ends_search_for_repair(step: Step, strategy: Strategy) -> bool {
    match step {
        Step::Rewind { .. } | Step::Correct | Step::Recover { .. } => true,
        Step::ShiftError | Step::Halt(_) => true,
        // Panic mode ends with its pops, but Yacc's recovery goes on to shift `error`.
        Step::Pop => strategy == Strategy::Panic,
        _ => step.is_move(),
    }
}

/// Whether [`StopCondition::Reduced`] holds for `entry` at `moment`. Entries are numbered by their
/// moments, so of two on one stack, the lower has the smaller number.
fn is_reduced(timeline: &Timeline, entry: NodeId, moment: usize) -> bool {
    let top = timeline.top(moment);
    let below_top = timeline.entry_below(top);
    if timeline.table().is_top_down() {
        below_top < timeline.entry_below(entry)
            || timeline.state(moment) == timeline.table().final_ll_item()
    } else {
        let was_just_pushed = top.index() == moment;
        was_just_pushed && below_top.is_some_and(|it| it < entry)
    }
}
