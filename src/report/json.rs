//! Writes JSON that is also safe to print on a terminal, and spells the values that reports share.

use std::cell::Cell;
use std::io::{self, BufWriter, IntoInnerError, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::grammar::{Grammar, Lookahead, LookaheadSet, NonterminalId, RuleId, Symbol, TerminalId};
use crate::text::display::is_invisible;

const BUFFER_BYTES: usize = 1 << 16;

/// A formatter that also escapes the control characters that JSON allows in strings.
struct EscapeInvisible;

impl Formatter for EscapeInvisible {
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
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut buffer, EscapeInvisible))?;
    writeln!(buffer)?;
    buffer.into_inner().map_err(IntoInnerError::into_error)?;
    Ok(())
}

pub fn nonterminal(grammar: &Grammar, nonterminal: NonterminalId) -> &str {
    grammar.name(Symbol::Nonterminal(nonterminal))
}

pub fn terminals<'a>(grammar: &'a Grammar, terminals: &[TerminalId]) -> Vec<&'a str> {
    terminals.iter().map(|&it| grammar.terminal_name(it)).collect()
}

pub fn symbols<'a>(grammar: &'a Grammar, symbols: &[Symbol]) -> Vec<&'a str> {
    symbols.iter().map(|&it| grammar.name(it)).collect()
}

pub fn rule_numbers(rules: &[RuleId]) -> Vec<u32> {
    rules.iter().map(|rule| rule.0).collect()
}

/// A lookahead string as the names of its terminals.
pub fn string(grammar: &Grammar, string: Lookahead) -> Vec<&str> {
    string.terminals().map(|it| grammar.terminal_name(it)).collect()
}

pub fn strings<'a>(grammar: &'a Grammar, set: &LookaheadSet) -> Vec<Vec<&'a str>> {
    set.strings().iter().map(|&it| string(grammar, it)).collect()
}

/// An array that is written as an iterator yields its items, since there may be millions.
pub struct LazyArray<I>(Cell<Option<I>>);

pub fn lazy_array<I: Iterator<Item: Serialize>>(items: I) -> LazyArray<I> {
    LazyArray(Cell::new(Some(items)))
}

impl<I: Iterator<Item: Serialize>> Serialize for LazyArray<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().expect("a lazy value is written only once"))
    }
}

/// An object that is written as an iterator yields its keys and values.
pub struct LazyObject<I>(Cell<Option<I>>);

pub fn lazy_object<'a, V: Serialize, I: Iterator<Item = (&'a str, V)>>(
    entries: I,
) -> LazyObject<I> {
    LazyObject(Cell::new(Some(entries)))
}

impl<'a, V: Serialize, I: Iterator<Item = (&'a str, V)>> Serialize for LazyObject<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.take().expect("a lazy value is written only once"))
    }
}
