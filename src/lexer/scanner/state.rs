//! The state of a scan between two moves, and the script that makes a scan go another way.

use smallvec::SmallVec;

use crate::grammar::RuleId;
use crate::lexer::action::{ActionState, Label};
use crate::lexer::{ConditionId, Lexer, Token, VariableId};

/// The time of a move within its scan. Several moves can start at one offset, and `unput` can take
/// the scanner back, so an offset alone would not name a move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Clock {
    /// The furthest offset at which code has run.
    pub offset: u32,
    /// How many moves have run code since the scanner came that far.
    pub moves: u32,
}

/// Code outside the scanner that steers it between two of its moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interruption {
    /// The action of a rule that the parser reduces by.
    Parser(RuleId),
    /// The outside action with this index.
    Outside(usize),
}

/// A move that does not go as it would by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScriptEntry {
    pub clock: Clock,
    /// The code that runs in place of the scanner's own move, which then comes next.
    pub interruption: Option<Interruption>,
    /// The index of the outcome to take.
    pub choice: usize,
}

/// The entries for one scan, in the order of their clocks.
pub type Script = Vec<ScriptEntry>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Phase {
    /// The code that comes before the first match is still to run.
    Starting,
    #[default]
    Matching,
    /// An action has switched to another file. That is read as empty, so its end comes next.
    Included,
    /// The rules have given `$`, but the driver has not passed it on.
    Ended,
    Finished,
}

/// Where the driver stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct DriverState {
    /// The step at which it goes on.
    pub resume: Label,
    /// While it waits for a token from the rules, the variable that is to get it.
    pub waits_for: Option<VariableId>,
    /// The tokens that it has fetched and not returned, which give their places to those it does.
    pub fetched: SmallVec<[Token; 2]>,
}

/// All that decides how a scan goes on. Two scans of one text in equal states give the same tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ScanState {
    /// The offset at which the next match starts.
    pub offset: usize,
    clock: Clock,
    pub(super) phase: Phase,
    pub(in crate::lexer) action: ActionState,
    pub(super) driver: Option<DriverState>,
    /// Where the text starts that earlier matches have carried over to the next, with `yymore`.
    pub(super) carried_from: Option<usize>,
    /// The start conditions that skipped matches have left since the last token, each with the
    /// start of the match that last left it.
    pub(super) left_conditions: SmallVec<[(ConditionId, usize); 2]>,
    /// An offset, and whether it counts as the start of a line although the text says otherwise.
    /// After `yyless`, flex goes by the end of the whole match.
    pub(super) line_start: Option<(usize, bool)>,
}

impl ScanState {
    /// The state at the start of a text.
    pub fn new(lexer: &Lexer) -> Self {
        let env = &lexer.actions;
        Self {
            phase: if env.start_action.is_some() { Phase::Starting } else { Phase::Matching },
            action: lexer.initial_action_state.clone(),
            driver: env.driver.as_ref().map(|_| DriverState::default()),
            ..Self::default()
        }
    }

    /// The time of the next move.
    #[inline]
    pub fn now(&self) -> Clock {
        self.clock.max(Clock { offset: self.offset as u32, moves: 0 })
    }

    /// Counts a move that runs code.
    pub(super) fn tick(&mut self) {
        self.clock = self.now();
        self.clock.moves += 1;
    }

    pub fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    /// The work of copying or comparing the state.
    pub fn size(&self) -> usize {
        self.action.size()
    }

    /// Whether the driver has a token, or needs none, and so runs next.
    #[inline]
    pub(super) fn is_driver_due(&self) -> bool {
        self.driver.as_ref().is_some_and(|driver| driver.waits_for.is_none())
    }

    #[inline]
    pub(super) fn is_at_line_start(&self, text: &str) -> bool {
        match self.line_start {
            Some((offset, starts_line)) if offset == self.offset => starts_line,
            _ => self.offset == 0 || text.as_bytes()[self.offset - 1] == b'\n',
        }
    }

    /// The state without what has ceased to matter, so that it equals others that go on alike.
    pub(super) fn normalised(mut self) -> Self {
        self.clock = self.now();
        self.line_start.take_if(|(offset, _)| *offset != self.offset);
        self
    }
}
