//! The fast path: scanning ordinary text without a branch for each token.
//!
//! A scanner spends most of its time on mispredicted branches, one or two at the end of each token.
//! But most tokens are *simple*: they end exactly where the DFA has no transition, so there is no
//! backing up, and they need no action. So the fast path takes a block of text in two passes.
//!
//! The first runs a DFA that never stops. Where the real DFA has no transition, this one
//! *restarts*: it moves as the start state would on that character. Each restart marks the end of a
//! token. The second pass turns those ends into tokens. It stops at the first that is not simple,
//! and leaves that one to the full scanner. With the rules `NAME = [a-z]+`, `PLUS = \+` and a
//! skipped space:
//!
//! ```text
//! offset   character   state after it   restart   token that ends here
//! 0        a           in NAME
//! 1        b           in NAME
//! 2        space       after a space    yes       NAME, from 0 to 2
//! 3        +           after PLUS       yes       the space, which is skipped
//! 4        c           in NAME          yes       PLUS, from 3 to 4
//! ```
//!
//! No restart follows the last token of a text, so the full scanner always reads that one.
//!
//! The loops here avoid branches by one device. They write to the next free slot of an array on
//! every round, and advance the count by 0 or 1, so an unwanted entry is overwritten by the next.
//! The index is taken modulo the array's length only to spare the bounds check.

use super::classes::{ClassId, Classes};
use super::dfa::DfaState;
use super::keywords::Keywords;
use super::{Effect, Lexer, Token};
use crate::grammar::TerminalId;
use crate::text::Span;

/// The number of bytes in a block of text. A block has at most as many tokens.
const BLOCK: usize = 512;

// A state's *result* says what a match that ends in it gives. It is a terminal's number, or one of
// the next two values, which no plain rule (see `CompiledRule::is_plain`) emits.
/// The result of a state whose match is skipped.
const SKIP: u32 = TerminalId::END.0;
/// The result of a state that does not accept, or whose rule is not plain.
const NEEDS_FULL_SCAN: u32 = TerminalId::UNKNOWN.0;
/// A flag that is added to a terminal's number if the match may be a keyword.
const MAY_BE_KEYWORD: u32 = 1 << 31;

/// The lexer's DFA with the restarts built in, so that each character costs one look-up.
///
/// The table holds two identical copies of the states. An ordinary transition leads into the first
/// copy, and a restart into the second, so comparing the new state with a bound detects a restart.
pub(super) struct FastDfa<'a> {
    classes: &'a Classes,
    keywords: &'a Keywords,
    /// One row for each state: its result, and then the next state for each class. A state is the
    /// offset of its row.
    cells: Vec<u32>,
    start_state: u32,
}

/// How far a run of the fast path got.
pub(super) struct FastProgress {
    /// The end of the last simple token, where the next match starts.
    pub next_start: usize,
    /// The end of the text that was read.
    pub read_end: usize,
}

/// The end of a token, as the first pass finds it.
#[derive(Clone, Copy)]
struct TokenEnd {
    /// The state just before the restart.
    state: u32,
    offset: u32,
}

impl<'a> FastDfa<'a> {
    /// The fast DFA for the lexer's first start condition. There is none if the start of a line has
    /// its own start state, or if the text is too short to repay building it.
    pub fn new(lexer: &'a Lexer, text_length: usize) -> Option<Self> {
        let dfa = &lexer.dfa;
        let classes = &dfa.classes;
        let condition = lexer.initial_action_state.condition;
        let start = dfa.start(condition, false);
        let copy_len = dfa.all_states().len() * (classes.count() + 1);
        if start != dfa.start(condition, true) || copy_len > text_length {
            return None;
        }

        let mut cells = Vec::with_capacity(2 * copy_len);
        for state in dfa.all_states() {
            cells.push(result_of(lexer, state));
            cells.extend((0..classes.count()).map(ClassId::new).map(|class| {
                match dfa.next(state, class) {
                    DfaState::DEAD => copy_len as u32 + dfa.next(start, class).0,
                    next => next.0,
                }
            }));
        }
        cells.extend_from_within(..);
        Some(Self { classes, keywords: &lexer.keywords, cells, start_state: start.0 })
    }

    /// Appends the simple tokens from the offset `start` on to `tokens`. It stops at a token that
    /// is not simple, or at the end of a block once there are at least `enough` tokens.
    #[inline(never)]
    pub fn scan(
        &self,
        text: &str,
        mut start: usize,
        tokens: &mut Vec<Token>,
        enough: usize,
    ) -> FastProgress {
        if !text.is_char_boundary(start) {
            return FastProgress { next_start: start, read_end: start + 1 };
        }
        let second_copy = (self.cells.len() / 2) as u32;
        let mut state = self.start_state;
        let mut offset = start;
        let mut ends = [TokenEnd { state: 0, offset: 0 }; BLOCK];
        let mut block_tokens = [Token { terminal: TerminalId::END, span: Span::default() }; BLOCK];
        while offset < text.len() && tokens.len() < enough {
            // First pass: run the DFA over the block, and note each restart.
            let block_end = text.len().min(offset + BLOCK);
            let may_end_in_character =
                self.classes.splits_characters() && !text.as_bytes()[offset..block_end].is_ascii();
            let mut end_count = 0;
            while offset < block_end
                && let Some((class, length)) = self.classes.at(text, offset)
            {
                ends[end_count % BLOCK] = TokenEnd { state, offset: offset as u32 };
                // The class is added first, so that only the last step depends on the state.
                state = self.cells[1 + class.index()..][state as usize];
                end_count += usize::from(state >= second_copy);
                offset += length;
            }

            // A token that ends inside a character is not simple.
            let mut needs_full_scan = false;
            let is_in_character = |end: &TokenEnd| !text.is_char_boundary(end.offset as usize);
            if may_end_in_character
                && let Some(index) = ends[..end_count].iter().position(is_in_character)
            {
                end_count = index;
                needs_full_scan = true;
            }

            // Second pass: make a token for each end, up to the first that is not simple.
            let mut token_count = 0;
            for token_end in &ends[..end_count] {
                let result = self.cells[token_end.state as usize];
                let end = token_end.offset as usize;
                let is_empty_match = end <= start;
                if result == NEEDS_FULL_SCAN || is_empty_match {
                    needs_full_scan = true;
                    break;
                }
                block_tokens[token_count % BLOCK] =
                    Token { terminal: TerminalId(result), span: Span::new(start, end) };
                token_count += usize::from(result != SKIP);
                start = end;
            }

            if !self.keywords.slots.is_empty() {
                self.resolve_keywords(text, &mut block_tokens[..token_count]);
            }
            tokens.extend_from_slice(&block_tokens[..token_count]);
            if needs_full_scan {
                break;
            }
        }
        FastProgress { next_start: start, read_end: offset }
    }

    /// Gives each token that is flagged [`MAY_BE_KEYWORD`] its real terminal.
    #[inline(never)]
    fn resolve_keywords(&self, text: &str, tokens: &mut [Token]) {
        // Listing the flagged tokens first saves a branch for each token.
        let mut flagged = [0u16; BLOCK];
        let mut count = 0;
        for (index, token) in tokens.iter().enumerate() {
            flagged[count % BLOCK] = index as u16;
            count += usize::from(token.terminal.0 >= MAY_BE_KEYWORD);
        }
        for &index in &flagged[..count] {
            let token = &mut tokens[usize::from(index)];
            let unflagged = TerminalId(token.terminal.0 - MAY_BE_KEYWORD);
            let keyword = self.keywords.find(&text[token.span.range()]);
            token.terminal = keyword.map_or(unflagged, |keyword| keyword.terminal);
        }
    }
}

/// What a match that ends in `state` gives, encoded as in [`FastDfa::cells`].
fn result_of(lexer: &Lexer, state: DfaState) -> u32 {
    // The heads of rules with trailing context are accepted too, under indices past the real rules.
    let rule = lexer.dfa.accepted_rule(state).and_then(|index| lexer.rules.get(index));
    match rule {
        Some(rule) if rule.is_plain => match rule.effect {
            Effect::Emit(terminal) if rule.has_keywords => terminal.0 + MAY_BE_KEYWORD,
            Effect::Emit(terminal) => terminal.0,
            Effect::Skip => SKIP,
        },
        _ => NEEDS_FULL_SCAN,
    }
}
