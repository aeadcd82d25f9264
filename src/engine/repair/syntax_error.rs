//! What the machine records of each syntax error and its repair.

use super::{Change, Correction, RaisedError};
use crate::engine::{Position, UncertaintyCause};
use crate::grammar::{NonterminalId, RuleId, TerminalSet};

/// A reported syntax error, or an error that a rule's action has raised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The token in error. It is always a token of the source, never one that a correction wrote,
    /// because a correction is shifted whole before the next error.
    pub position: Position,
    /// The terminals that the parser could have shifted in place of that token.
    pub expected: TerminalSet,
    /// If the parser would have reduced for ever, the rules of that loop.
    pub loop_rules: Vec<RuleId>,
    /// What raised the error, if an action did. `position` is then the token after the rule's text,
    /// and nothing is expected. Only Yacc's recovery repairs such an error.
    pub raised: Option<RaisedError>,
    /// The rule by which the compiled parser answers the error: the `error` rule by which it
    /// recovers, or a rule that rejects, which it reduces by before it judges the token.
    pub answering_rule: Option<RuleId>,
    /// The last token that `yyclearin` has discarded since the error before, and the rule that did.
    pub cleared_token: Option<(Position, RuleId)>,
    /// Set if the token may be no error at all. The error then gets no repair.
    pub uncertainty: Option<Box<UncertaintyCause>>,
    /// The repair, which is `None` while it is being sought and if the parse halted here.
    pub repair: Option<Repair>,
    /// The number of the trial that gave the repair: see `choice`.
    pub trial: usize,
    /// The best candidates of ranked repair, best first, if the sink keeps trials.
    pub candidates: Vec<Correction>,
}

/// How the parse went on after an error. A recovery counts the stack entries that it `popped` and
/// the tokens that it `skipped`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repair {
    /// A correction of the input, by a model or by ranking.
    Local(Box<Correction>),
    /// Global recovery, which took what it popped and skipped for `nonterminal`.
    Global { nonterminal: NonterminalId, popped: u32, skipped: u32 },
    /// Panic mode, which put nothing in the place of what it dropped.
    Panic { popped: u32, skipped: u32 },
    /// Recovery by an `error` rule. The counts include the quiet errors that followed.
    Yacc { popped: u32, skipped: u32 },
}

impl SyntaxError {
    /// An error at `position`, with no repair yet.
    pub(super) fn new(position: Position, expected: TerminalSet) -> Self {
        Self {
            position,
            expected,
            loop_rules: Vec::new(),
            raised: None,
            answering_rule: None,
            cleared_token: None,
            uncertainty: None,
            repair: None,
            trial: 0,
            candidates: Vec::new(),
        }
    }

    /// The token that a report points at: the one in error, or the first that an action rejects.
    pub fn first_token(&self) -> Position {
        self.raised.map_or(self.position, |raised| raised.first)
    }

    pub fn is_uncertain(&self) -> bool {
        self.uncertainty.is_some()
    }

    /// The repair, if it is a correction.
    pub fn correction(&self) -> Option<&Correction> {
        match &self.repair {
            Some(Repair::Local(correction)) => Some(correction),
            _ => None,
        }
    }

    /// The changes that the repair made to the input. A recovery makes none.
    pub fn changes(&self) -> &[Change] {
        self.correction().map_or(&[], |correction| &correction.changes)
    }
}
