//! Finding Bison's messages in a log that also holds other output.
//!
//! A program's own output need not end its lines, so a message may start anywhere in a line, and
//! may itself be interrupted after its title. All that is no message comes out as `Other`.
//!
//! ```text
//! Reading a token: --accepting rule at line 3 ("7")      Fetch, and then flex's line is dropped
//! Next token is token NUM (7)                            Lookahead(NUM)
//! = 7Entering state 4                                    Other("= 7"), State(4)
//! ```

use super::symbols::{OPENING, PrintedNames};
use crate::grammar::{Symbol, TerminalId};
use crate::text::Span;
use crate::text::display::head;

/// The most other output that may stand between a title and its symbol.
const MAX_INTERRUPTION_BYTES: usize = 256;
const TOKEN: &str = "token ";
const NONTERMINAL: &str = "nterm ";

/// A symbol as a message prints it: `token NUM (1.1: 42)`.
#[derive(Clone, Copy, Debug)]
pub struct PrintedSymbol {
    /// `None` if the grammar has no symbol of this name.
    pub symbol: Option<Symbol>,
    pub name: Span,
    /// The location and the value, without their brackets.
    pub details: Span,
}

/// What one message of a trace says.
#[derive(Clone, Copy, Debug)]
pub enum Message {
    Start,
    State(u32),
    /// A listing of the stack, and whether it has the start state alone.
    Stack {
        is_empty: bool,
    },
    /// The parser calls the lexer. Up to Bison 3.5, this message does not end its line.
    Fetch {
        is_old_wording: bool,
    },
    /// The parser looks at its current token, which it may have looked at before.
    Lookahead(PrintedSymbol),
    Shift(PrintedSymbol),
    /// The action of a rule starts. A GLR parser names its stack, which is -1 if it was deferred.
    Reduce {
        rule: u32,
        stack: Option<u32>,
    },
    /// The symbol with this index, from 1, of the rule's right side.
    RightSide(u32, PrintedSymbol),
    /// The action has come to its end.
    LeftSide(PrintedSymbol),
    Pop,
    Discard,
    /// The parser is returning, and frees an entry of its stack or its lookahead.
    Cleanup {
        is_entry: bool,
    },
    /// A C++ exception is leaving the parser.
    Exception,
    /// The parser is about to report an error.
    Report,
    Split(SplitMessage),
    /// Text that is not the parser's trace.
    Other(Span),
}

/// The messages of a GLR parser that has several stacks.
#[derive(Clone, Copy, Debug)]
pub enum SplitMessage {
    Visit,
    Copy {
        new: u32,
        from: u32,
    },
    Reduce {
        stack: u32,
        rule: u32,
        state: Option<u32>,
    },
    Shift {
        stack: u32,
    },
    State {
        stack: u32,
        state: u32,
    },
    /// The stack dies, or is merged into another.
    Delete {
        stack: u32,
    },
    Rename {
        from: u32,
        to: u32,
    },
    /// All the stacks have died, and the last to do so is taken for the recovery.
    Restore,
    Ambiguity,
    End,
}

/// The unread part of a log.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    log: &'a str,
    offset: usize,
}

impl<'a> Cursor<'a> {
    fn rest(self) -> &'a str {
        &self.log[self.offset..]
    }

    fn line_end(self) -> usize {
        memchr::memchr(b'\n', self.rest().as_bytes()).map_or(self.log.len(), |it| self.offset + it)
    }

    fn eat(&mut self, words: &str) -> bool {
        let is_next = self.log.as_bytes()[self.offset..].starts_with(words.as_bytes());
        if is_next {
            self.offset += words.len();
        }
        is_next
    }

    /// Reads `words`, and the number after them. Older versions put `#` before some numbers.
    fn number_after(&mut self, words: &str) -> Option<u32> {
        let mut after = *self;
        if !after.eat(words) {
            return None;
        }
        after.eat("#");
        let digits = after.rest().bytes().take_while(u8::is_ascii_digit).count();
        let number = after.rest()[..digits].parse().ok()?;
        self.offset = after.offset + digits;
        Some(number)
    }

    fn skip_line(&mut self) {
        self.offset = self.line_end();
    }
}

/// What is found at one offset of a log.
enum Found {
    Message(Message),
    /// A line of flex's trace or of Bison's that does not bear on the parse.
    Irrelevant,
}

/// The messages of a log, each with its offset.
pub struct Messages<'a> {
    cursor: Cursor<'a>,
    names: &'a PrintedNames,
    error_token: Option<TerminalId>,
}

impl<'a> Messages<'a> {
    pub fn new(log: &'a str, names: &'a PrintedNames, error_token: Option<TerminalId>) -> Self {
        Self { cursor: Cursor { log: without_cut_line(log), offset: 0 }, names, error_token }
    }

    /// Reads the message that starts at `cursor`, if one does.
    fn read(&self, cursor: &mut Cursor) -> Option<Found> {
        let message = match cursor.log.as_bytes()[cursor.offset] {
            b'N' if cursor.eat("Next token is ") => Message::Lookahead(self.symbol(cursor)?),
            b'N' if cursor.eat("Now at end of input.") => {
                let nothing = Span::default();
                let symbol = Some(Symbol::Terminal(TerminalId::END));
                Message::Lookahead(PrintedSymbol { symbol, name: nothing, details: nothing })
            }
            b'S' if cursor.eat("Shifting ") => Message::Shift(self.shifted(cursor)?),
            b'-' if cursor.eat("-> $$ = ") => Message::LeftSide(self.symbol(cursor)?),
            b'$' => {
                let index = cursor.number_after("$")?;
                if !cursor.eat(" = ") {
                    return None;
                }
                Message::RightSide(index, self.symbol(cursor)?)
            }
            b'E' if cursor.eat("Entering state") => Message::State(cursor.number_after(" ")?),
            b'R' if cursor.eat("Reading a token") => {
                Message::Fetch { is_old_wording: cursor.eat(":") }
            }
            b'A' | b'C' | b'E' | b'L' | b'M' | b'O' | b'R' | b'S' | b'-' => {
                let found = read_line(cursor)?;
                cursor.skip_line();
                return Some(found);
            }
            _ => return None,
        };
        Some(Found::Message(message))
    }

    /// Reads the symbol after `Shifting`. Bison 2.0 has `Shifting error token,` for `error`.
    fn shifted(&self, cursor: &mut Cursor) -> Option<PrintedSymbol> {
        if cursor.eat("error token") {
            let symbol = self.error_token.map(Symbol::Terminal);
            return Some(PrintedSymbol { symbol, name: Span::default(), details: Span::default() });
        }
        self.symbol(cursor)
    }

    /// Reads the symbol that follows a title, at once or after an interruption.
    fn symbol(&self, cursor: &mut Cursor) -> Option<PrintedSymbol> {
        if let Some(printed) = self.symbol_here(cursor) {
            return Some(printed);
        }
        let window = head(cursor.rest(), MAX_INTERRUPTION_BYTES);
        let length = [TOKEN, NONTERMINAL].iter().filter_map(|it| window.find(it)).min()?;
        // After a space, the symbol has a title of its own, and this one is damaged or is none.
        if window[..length].ends_with(' ') {
            return None;
        }
        cursor.offset += length;
        self.symbol_here(cursor).filter(|printed| printed.symbol.is_some())
    }

    fn symbol_here(&self, cursor: &mut Cursor) -> Option<PrintedSymbol> {
        let mut after = *cursor;
        let is_token = after.eat(TOKEN);
        if !is_token && !after.eat(NONTERMINAL) {
            return None;
        }
        let text = self.names.name_at(after.rest())?;
        let symbol = if is_token {
            self.names.terminal(text).map(Symbol::Terminal)
        } else {
            self.names.nonterminal(text)
        };
        let name = Span::new(after.offset, after.offset + text.len());
        after.offset += text.len() + OPENING.len();

        // A value with several lines is cut to its first.
        let line = &after.log[after.offset..after.line_end()];
        let length = line.rfind(')').unwrap_or(line.len());
        let details = Span::new(after.offset, after.offset + length);
        cursor.offset = after.offset + line.len().min(length + 1);
        Some(PrintedSymbol { symbol, name, details })
    }
}

impl Iterator for Messages<'_> {
    type Item = (u32, Message);

    fn next(&mut self) -> Option<Self::Item> {
        let log = self.cursor.log;
        // Other output runs from here to `offset`.
        let mut start = self.cursor.offset;
        for offset in start.. {
            if offset < start {
                continue;
            }
            let mut after = Cursor { log, offset };
            let found = match log.as_bytes().get(offset) {
                None | Some(b'\n') => None,
                Some(b' ') if offset == start => {
                    start += 1;
                    continue;
                }
                Some(_) => match self.read(&mut after) {
                    None => continue,
                    found => found,
                },
            };
            if start < offset {
                self.cursor.offset = offset;
                return Some((start as u32, Message::Other(Span::new(start, offset))));
            }
            match found {
                Some(Found::Message(message)) => {
                    self.cursor = after;
                    return Some((offset as u32, message));
                }
                Some(Found::Irrelevant) => start = after.offset,
                None if offset < log.len() => start = offset + 1,
                None => break,
            }
        }
        self.cursor.offset = log.len();
        None
    }
}

/// Reads the start of a message whose line holds nothing more of interest.
fn read_line(cursor: &mut Cursor) -> Option<Found> {
    let message = if cursor.eat("Stack now") {
        Message::Stack { is_empty: cursor.eat(" 0") && !cursor.eat(" ") }
    } else if cursor.eat("Reducing stack ") {
        // Only a GLR parser names a stack.
        let stack =
            if cursor.eat("-1 ") { None } else { Some(cursor.number_after("").unwrap_or(0)) };
        cursor.eat(" ");
        Message::Reduce { rule: cursor.number_after("by rule ")?, stack }
    } else if cursor.eat("Starting parse") {
        if !matches!(cursor.rest().bytes().next(), None | Some(b'\n')) {
            return None;
        }
        Message::Start
    } else if cursor.eat("Error: popping") {
        Message::Pop
    } else if cursor.eat("Error: discarding ") {
        Message::Discard
    } else if cursor.eat("Cleanup: popping") {
        Message::Cleanup { is_entry: true }
    } else if cursor.eat("Cleanup: discarding ") {
        Message::Cleanup { is_entry: false }
    } else if cursor.eat("Exception caught: cleaning") {
        Message::Exception
    } else if cursor.eat("Constructing syntax error message") {
        Message::Report
    } else if is_irrelevant(cursor) {
        return Some(Found::Irrelevant);
    } else {
        Message::Split(read_split(cursor)?)
    };
    Some(Found::Message(message))
}

/// Flex's lines quote the input, which could be mistaken for a message.
fn is_irrelevant(cursor: &mut Cursor) -> bool {
    let starts = [
        "--accepting ",
        "--scanner backing up",
        "--(end of buffer",
        "--EOF (",
        "LAC: ",
        "Stack size increased",
        "Return for a new token",
        "Removing dead stacks",
    ];
    starts.iter().any(|start| cursor.eat(start))
}

fn read_split(cursor: &mut Cursor) -> Option<SplitMessage> {
    Some(if let Some(stack) = cursor.number_after("Stack ") {
        if cursor.eat(" Entering state") {
            SplitMessage::Visit
        } else if cursor.eat(" dies") {
            SplitMessage::Delete { stack }
        } else {
            SplitMessage::State { stack, state: cursor.number_after(" now in state ")? }
        }
    } else if let Some(new) = cursor.number_after("Splitting off stack ") {
        SplitMessage::Copy { new, from: cursor.number_after(" from ")? }
    } else if let Some(stack) = cursor.number_after("Reduced stack ") {
        let rule = cursor.number_after(" by rule ")?;
        let last_word = cursor.log[cursor.offset..cursor.line_end()].rsplit(' ').next()?;
        SplitMessage::Reduce { stack, rule, state: last_word.trim_end_matches('.').parse().ok() }
    } else if let Some(stack) = cursor.number_after("On stack ") {
        SplitMessage::Shift { stack }
    } else if let Some(stack) = cursor.number_after("Merging stack ") {
        SplitMessage::Delete { stack }
    } else if let Some(from) = cursor.number_after("Rename stack ") {
        SplitMessage::Rename { from, to: cursor.number_after(" -> ")? }
    } else if cursor.eat("Restoring last deleted stack") {
        SplitMessage::Restore
    } else if cursor.eat("Ambiguity detected.") {
        SplitMessage::Ambiguity
    } else if cursor.eat("Returning to deterministic operation") {
        SplitMessage::End
    } else {
        return None;
    })
}

/// The log without its last line, if that has no line end and may have lost some of a number or
/// of a name.
fn without_cut_line(log: &str) -> &str {
    let start = log.rfind('\n').map_or(0, |end| end + 1);
    let last = &log[start..];
    let is_whole = last.ends_with("()") || last.ends_with('.') || last.contains("Cleanup: ");
    let has_number_or_name = last.contains(|c: char| c.is_ascii_digit() || c == '(');
    if is_whole || !has_number_or_name { log } else { &log[..start] }
}
