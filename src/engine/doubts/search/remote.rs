//! The branches of a search in which a remote reading is made.

use super::{Branch, MAX_REMOTE_IN_A_ROW, Mark, SUPPOSITION, Search, Stage, Turn};
use crate::engine::RemoteChange;
use crate::lexer::{Interruption, Token};

/// The cost of a remote reading.
const REMOTE_READING: u32 = 4 * SUPPOSITION;

impl Search<'_> {
    /// Adds the branches in which a remote reading comes before the scanner's next move.
    pub(super) fn scan_remotely(&mut self, branch: &Branch, turn: Turn) {
        for (index, reading) in self.liberties.remote.iter().enumerate() {
            if turn.offset < reading.span.start as usize || reading.is_about_token() {
                continue;
            }
            let stacks = self.marked(&branch.stacks, Mark::Remote(index), REMOTE_READING);
            let branch = branch.with_stacks(stacks);
            match reading.change {
                RemoteChange::Insert(terminal) => {
                    // An inserted token is no progress, but will be counted as it is shifted.
                    let branch = Branch { tokens: branch.tokens.saturating_sub(1), ..branch };
                    self.add(branch, Stage::Read(terminal), turn.remote_in_a_row + 1);
                }
                RemoteChange::Outside(action) => {
                    for (branch, _) in self.moves(branch, Some(Interruption::Outside(action))) {
                        self.add(branch, Stage::Scan, MAX_REMOTE_IN_A_ROW);
                    }
                }
                RemoteChange::Replace(_) | RemoteChange::Drop => {}
            }
        }
    }

    /// Adds the branches in which a remote reading changes `token`, which has just been scanned.
    pub(super) fn read_remotely(&mut self, branch: &Branch, token: Token) {
        for (index, reading) in self.liberties.remote.iter().enumerate() {
            let stage = match reading.change {
                RemoteChange::Replace(terminal) => Stage::Read(terminal),
                RemoteChange::Drop => Stage::Scan,
                RemoteChange::Insert(_) | RemoteChange::Outside(_) => continue,
            };
            if reading.covers(token, self.searcher.text) {
                let stacks = self.marked(&branch.stacks, Mark::Remote(index), REMOTE_READING);
                self.add(branch.with_stacks(stacks), stage, 0);
            }
        }
    }
}
