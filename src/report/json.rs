//! Writes JSON that is also safe to print on a terminal, and spells the values that reports share.

use std::cell::Cell;
use std::io::{self, BufWriter, IntoInnerError, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::grammar::{Grammar, Lookahead, LookaheadSet};
use crate::text::display::is_invisible;

const BUFFER_BYTES: usize = 1 << 16;

/// Escapes the control characters that JSON lets through.
struct Visible;

impl Formatter for Visible {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut rest = text;
        while let Some((offset, c)) = rest.char_indices().find(|&(_, c)| is_invisible(c)) {
            write!(out, "{}\\u{:04x}", &rest[..offset], c as u32)?;
            rest = &rest[offset + c.len_utf8()..];
        }
        out.write_all(rest.as_bytes())
    }
}

/// Writes `value` on one line.
pub fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // The serialiser writes a few bytes at a time. This buffer saves a virtual call for each write.
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, out);
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut buffer, Visible))?;
    writeln!(buffer)?;
    buffer.into_inner().map_err(IntoInnerError::into_error)?;
    Ok(())
}

pub fn string(grammar: &Grammar, string: Lookahead) -> Vec<&str> {
    string.terminals().map(|it| grammar.terminal_name(it)).collect()
}

pub fn strings<'a>(grammar: &'a Grammar, set: &LookaheadSet) -> Vec<Vec<&'a str>> {
    set.strings().iter().map(|&it| string(grammar, it)).collect()
}

/// An array that is written as its items are made, since there may be millions.
pub struct Stream<I>(Cell<Option<I>>);

pub fn stream<I: Iterator<Item: Serialize>>(items: I) -> Stream<I> {
    Stream(Cell::new(Some(items)))
}

impl<I: Iterator<Item: Serialize>> Serialize for Stream<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().into_iter().flatten())
    }
}

/// The same for an object.
pub struct Entries<I>(Cell<Option<I>>);

pub fn entries<'a, V: Serialize, I: Iterator<Item = (&'a str, V)>>(entries: I) -> Entries<I> {
    Entries(Cell::new(Some(entries)))
}

impl<'a, V: Serialize, I: Iterator<Item = (&'a str, V)>> Serialize for Entries<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.take().into_iter().flatten())
    }
}
