//! Scanning a whole text, by the fast path where that applies and by the full [`Scanner`]
//! elsewhere.

use super::fast_path::FastDfa;
use super::{ConditionId, Lexer, Scan, Scanner, ScriptEntry, Token};

/// How many tokens [`Lexer::scan_in_blocks`] gathers at a time. So few stay in the CPU cache.
const TOKENS_PER_BLOCK: usize = 2048;

impl Lexer {
    /// The tokens of `text`, the last of which is `$`. A stretch of text that fits no pattern is
    /// one unknown token.
    pub fn scan(&self, text: &str) -> Vec<Token> {
        self.scan_with_script(text, &[]).tokens
    }

    /// The tokens of `text` and the notes on it. A doubt gets its likeliest reading, unless
    /// `script` chooses another.
    pub fn scan_with_script(&self, text: &str, script: &[ScriptEntry]) -> Scan {
        self.scan_with(text, script, usize::MAX, |_| true)
    }

    /// Passes the tokens of `text` to `consume`, a few thousand at a time, until it returns
    /// `false`. The scan also stops if it has anything to note.
    pub fn scan_in_blocks(&self, text: &str, mut consume: impl FnMut(&[Token]) -> bool) {
        let rest = self.scan_with(text, &[], TOKENS_PER_BLOCK, &mut consume);
        if !rest.tokens.is_empty() && rest.notes.is_empty() {
            consume(&rest.tokens);
        }
    }

    /// Scans `text`, and passes the tokens to `consume` whenever `block_len` have gathered. Returns
    /// the tokens that are left at the end, or none if the scan has stopped at a block.
    fn scan_with(
        &self,
        text: &str,
        script: &[ScriptEntry],
        block_len: usize,
        mut consume: impl FnMut(&[Token]) -> bool,
    ) -> Scan {
        let mut scanner = Scanner::new(self, text.len(), script);
        let fast_dfa = FastDfa::new(self, text.len());
        // The fast path never reads what it has read before, which keeps the scan linear.
        let mut fast_read_end = 0;
        while scanner.offset() < text.len() && !scanner.is_finished() {
            let start = scanner.offset();
            if let Some(fast_dfa) = &fast_dfa
                && start >= fast_read_end
                && scanner.can_use_fast_path()
            {
                let progress = fast_dfa.scan(text, start, &mut scanner.tokens, block_len);
                scanner.state.offset = progress.next_start;
                fast_read_end = progress.read_end;
            } else {
                scanner.advance(text, &mut ());
            }
            if scanner.tokens.len() >= block_len {
                // The last token is held back, since the next match may still lengthen it.
                let finished = scanner.tokens.len() - 1;
                if !scanner.notes.is_empty() || !consume(&scanner.tokens[..finished]) {
                    return Scan::default();
                }
                scanner.tokens.drain(..finished);
            }
        }
        scanner.finish(text, &mut ())
    }

    /// The start condition that swallows the end of `text`, as that of an unclosed string does, and
    /// the offset at which it is entered.
    pub fn unclosed_condition(
        &self,
        text: &str,
        script: &[ScriptEntry],
    ) -> Option<(ConditionId, usize)> {
        if self.condition_count <= 1 {
            return None;
        }
        let mut scanner = Scanner::new(self, text.len(), script);
        while scanner.offset() < text.len() && !scanner.is_finished() {
            scanner.advance(text, &mut ());
        }
        if scanner.is_finished() || scanner.condition() == self.initial_action_state.condition {
            return None;
        }
        Some((scanner.condition(), scanner.open_construct_start()?))
    }
}
