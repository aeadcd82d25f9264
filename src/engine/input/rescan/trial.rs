//! One scan of an edited text, from a checkpoint before the edits until it meets the old reading.
//!
//! The tokens before the first edit, and those that the edits add, must come out as intended. The
//! others are whatever the scanner makes of them.

use std::collections::VecDeque;
use std::ops::Range;

use super::reading::{ReadToken, Reading};
use super::{Failure, Stretch};
use crate::grammar::TerminalId;
use crate::lexer::{Lexer, ResumedScan, Token};
use crate::repair::splice::Splice;
use crate::text::Span;
use crate::text::display::head;

/// At first, a trial gets this many bytes of the text after its last edit.
const FIRST_TAIL_BYTES: usize = 256;
/// Copying this many bytes counts as much as one move of the scanner.
const COPIED_BYTES_PER_MOVE: usize = 64;

/// An edit of the text, and what it is meant to do to the tokens.
#[derive(PartialEq, Eq)]
pub struct IntendedEdit {
    pub splice: Splice,
    /// The indices in the reading of the tokens that it removes.
    pub removed: Range<usize>,
    pub added: Vec<TerminalId>,
}

/// What a trial has found.
pub struct Scanned {
    /// The index in the reading of the token after which the scan was resumed.
    pub start: usize,
    /// The tokens from there on.
    pub tokens: Vec<ReadToken>,
    /// For each edit, how the text after it has changed its tokens.
    pub stretches: Vec<Stretch>,
    /// Whether all the tokens that follow are known to be the old ones.
    pub is_complete: bool,
}

pub struct Trial<'a> {
    pub lexer: &'a Lexer,
    pub text: &'a str,
    pub reading: &'a mut Reading,
    pub edits: &'a [IntendedEdit],
    /// The scan ends this many tokens after the last edit, even if it is not complete.
    pub max_tokens: usize,
    /// The stretches that only flex's default rule matched in the first scan, or `None` if such a
    /// stretch is a lexical error.
    pub old_echoes: Option<&'a [Span]>,
    pub work_left: &'a mut usize,
}

/// The part of the edited text that a trial scans.
struct Excerpt {
    text: String,
    /// The offset of the checkpoint. The character before it tells whether a line starts there.
    start: usize,
    /// Where the text of each edit is.
    edits: Vec<Range<u32>>,
    is_cut_off: bool,
}

impl Trial<'_> {
    pub fn run(mut self) -> Result<Scanned, Failure> {
        // The token before the edit is scanned too, since the new text might run into it.
        let earlier = &self.reading.tokens[..self.edits[0].removed.start.max(2) - 1];
        let start = earlier.iter().rposition(|it| it.checkpoint.is_some());
        let start = start.expect("a reading starts with a checkpoint");
        let mut tail_bytes = FIRST_TAIL_BYTES;
        loop {
            let excerpt = self.excerpt(start, tail_bytes)?;
            let checkpoint = self.reading.tokens[start].checkpoint.expect("it was sought for this");
            let checkpoint = self.reading.checkpoint(checkpoint);
            let mut scan =
                self.lexer.resume(checkpoint, &excerpt.text, excerpt.start, *self.work_left);
            let result = self.scan(start, &excerpt, &mut scan);
            self.charge(scan.work())?;
            if !excerpt.is_cut_off || !scan.has_seen_end() {
                return result;
            }
            tail_bytes *= 4;
        }
    }

    fn charge(&mut self, work: usize) -> Result<(), Failure> {
        *self.work_left = self.work_left.saturating_sub(work);
        if *self.work_left == 0 { Err(Failure::OutOfWork) } else { Ok(()) }
    }

    /// The edited text from the token `start` of the reading to `tail_bytes` after the last edit.
    fn excerpt(&mut self, start: usize, tail_bytes: usize) -> Result<Excerpt, Failure> {
        let offset = self.reading.tokens[start].token.span.end;
        let last_end = self.edits[self.edits.len() - 1].splice.span.end;
        let rest = &self.text[last_end as usize..];
        let tail = head(rest, tail_bytes);
        self.charge(((last_end - offset) as usize + tail.len()) / COPIED_BYTES_PER_MOVE)?;

        let mut text: String =
            self.text[..offset as usize].chars().next_back().into_iter().collect();
        let start = text.len();
        let mut copied_to = offset as usize;
        let mut write = |splice: &Splice| {
            text += &self.text[copied_to..splice.span.start as usize];
            text += &splice.text;
            copied_to = splice.span.end as usize;
            (text.len() - splice.text.len()) as u32..text.len() as u32
        };
        let splices = &self.reading.splices;
        for splice in &splices[splices.partition_point(|it| it.span.start < offset)..] {
            write(splice);
        }
        let edits = self.edits.iter().map(|edit| write(&edit.splice)).collect();
        text += tail;
        Ok(Excerpt { text, start, edits, is_cut_off: tail.len() < rest.len() })
    }

    fn scan(
        &mut self,
        start: usize,
        excerpt: &Excerpt,
        scan: &mut ResumedScan,
    ) -> Result<Scanned, Failure> {
        let mut scanned =
            Scanned { start, tokens: Vec::new(), stretches: Vec::new(), is_complete: false };
        let before = &self.reading.tokens[start + 1..self.edits[0].removed.start];
        let mut intended: VecDeque<ReadToken> = before.iter().copied().collect();
        intended.extend(added_tokens(&self.edits[0]));
        // The index of the latest edit that the scan has come to, and the tokens after that edit.
        let mut current = 0;
        let mut following = Vec::new();
        let mut checked_echoes = 0;
        loop {
            let mut token = scan.next_token(*self.work_left).ok_or(Failure::OutOfWork)?;
            let is_end = token.terminal == TerminalId::END;
            let reaches = |edit: &Range<u32>| is_end || token.span.end > edit.start;
            while intended.is_empty() && excerpt.edits.get(current + 1).is_some_and(reaches) {
                let old = self.edits[current].removed.end..self.edits[current + 1].removed.start;
                scanned.stretches.push(self.stretch(old, std::mem::take(&mut following)));
                current += 1;
                intended.extend(added_tokens(&self.edits[current]));
                if !is_end && token.span.start < excerpt.edits[current].start {
                    return Err(Failure::Misread);
                }
            }
            let echoed = scan.echoed();
            // The last echo may have grown since it was checked.
            if !echoed[checked_echoes..].iter().all(|&echo| self.may_echo(echo, excerpt)) {
                return Err(Failure::Misread);
            }
            checked_echoes = echoed.len().saturating_sub(1);

            let edit_end = excerpt.edits[current].end;
            if let Some(wanted) = intended.pop_front() {
                check_intended(token, wanted.token, edit_end, &excerpt.text, scan)?;
                scanned.tokens.push(wanted);
                continue;
            }
            let splice = self.edits[current].splice.span;
            if is_end {
                let last = scanned.tokens.last().unwrap_or(&self.reading.tokens[start]);
                token.span = Span::empty(last.token.span.end);
            } else if token.span.start < edit_end {
                return Err(Failure::Misread);
            } else {
                let in_text = |offset: u32| splice.end + (offset - edit_end);
                token.span =
                    Span { start: in_text(token.span.start), end: in_text(token.span.end) };
            }
            let is_last_edit = current + 1 == self.edits.len();
            let checkpoint = if is_last_edit { self.reading.checkpoint_of(scan) } else { None };
            scanned.tokens.push(ReadToken { token, checkpoint });
            following.push(token);
            if !is_last_edit {
                continue;
            }
            let old = self.old_tokens_up_to(token);
            let last_old = self.reading.tokens[old.end - 1];
            scanned.is_complete = is_end
                || checkpoint.is_some()
                    && last_old.checkpoint == checkpoint
                    && last_old.token.span.end == token.span.end;
            if scanned.is_complete || following.len() >= self.max_tokens {
                scanned.stretches.push(self.stretch(old, following));
                return Ok(scanned);
            }
        }
    }

    /// Whether the text at `echo` may fall to flex's default rule. No repair may lose text so.
    fn may_echo(&self, echo: Span, excerpt: &Excerpt) -> bool {
        let Some(index) = excerpt.edits.iter().rposition(|edit| edit.start < echo.end) else {
            return true;
        };
        let Some(old_echoes) = self.old_echoes else { return false };
        if excerpt.text[echo.range()].trim().is_empty() {
            return true;
        }
        let Some(distance) = echo.start.checked_sub(excerpt.edits[index].end) else { return false };
        let start = self.edits[index].splice.span.end + distance;
        let old = old_echoes.get(old_echoes.partition_point(|old| old.end <= start));
        old.is_some_and(|old| old.start <= start && start + (echo.end - echo.start) <= old.end)
    }

    /// The indices of the reading's tokens after the last edit that start before `token` ends.
    fn old_tokens_up_to(&mut self, token: Token) -> Range<usize> {
        let first = self.edits[self.edits.len() - 1].removed.end;
        if token.terminal == TerminalId::END {
            self.reading.extend_past(u32::MAX, self.lexer, self.text);
            return first..self.reading.tokens.len();
        }
        self.reading.extend_past(token.span.end, self.lexer, self.text);
        let is_earlier = |it: &ReadToken| {
            it.token.span.start < token.span.end && it.token.terminal != TerminalId::END
        };
        first..first + self.reading.tokens[first..].partition_point(is_earlier)
    }

    /// The stretch in which `new` takes the place of the reading's tokens at `old`. It leaves out
    /// the tokens with which both end.
    fn stretch(&self, old: Range<usize>, mut new: Vec<Token>) -> Stretch {
        let mut old = &self.reading.tokens[old];
        while let (Some((last_old, earlier)), Some(&last)) = (old.split_last(), new.last())
            && (last_old.token == last || last.terminal == TerminalId::END)
        {
            old = earlier;
            new.pop();
        }
        Stretch { replaced: old.len(), tokens: new }
    }
}

fn added_tokens(edit: &IntendedEdit) -> impl Iterator<Item = ReadToken> {
    let span = Span::empty(edit.splice.span.start);
    edit.added
        .iter()
        .map(move |&terminal| ReadToken { token: Token { terminal, span }, checkpoint: None })
}

/// Checks that `token` is the `wanted` one. If that is new, it may take in white space after
/// `edit_end`.
fn check_intended(
    token: Token,
    wanted: Token,
    edit_end: u32,
    text: &str,
    scan: &ResumedScan,
) -> Result<(), Failure> {
    let overrun = &text[edit_end as usize..token.span.end.max(edit_end) as usize];
    let has_changed_length =
        !wanted.span.is_empty() && wanted.span.range().len() != token.span.range().len();
    if token.span.start > edit_end || !overrun.trim().is_empty() || has_changed_length {
        Err(Failure::Misread)
    } else if token.terminal == wanted.terminal {
        Ok(())
    } else if scan.may_have_given(wanted.terminal, token.span) {
        Err(Failure::Unsure)
    } else {
        Err(Failure::Misread)
    }
}
