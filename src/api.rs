//! The library's interface: a parser made from a grammar's text, and what it makes of an input.

use std::fmt;
use std::sync::Arc;

use crate::engine::{self, Machine, Outcome};
use crate::notation::{self, Overrides};
use crate::report::fix::Fix;
use crate::report::why::ambiguity;
use crate::report::{Glyphs, ParseWording};
use crate::table::DEFAULT_MAX_STATES;
use crate::text::{Diagnostic, Source};
use crate::util::limits::{MAX_GRAMMAR, MAX_INPUT, MIB};
use crate::util::progress::Progress;

/// A lexer and a parsing table. It is cheap to clone, and can be shared between threads.
#[derive(Clone)]
pub struct Parser(Arc<engine::Parser>);

/// What a [`Parser`] makes of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parse {
    /// The errors, in the order of the input. There are none if it is a sentence.
    pub errors: Vec<Error>,
    /// The kinds of the tokens, after repair. A stretch that a recovery replaced is its
    /// nonterminal.
    pub tokens: Vec<String>,
    /// The rules in the order in which they were completed. The grammar's first is 1.
    pub reductions: Vec<usize>,
    /// Under `%glr-parser`, whether the input was found to have a second tree.
    pub is_ambiguous: bool,
    /// The input with its repairs made, and with LF for each line end.
    pub repaired: String,
    /// The number of tokens that were left unread because an action accepted, as by `YYACCEPT`.
    pub unread: usize,
    /// What the result rests on: a line for each place where C code that is not followed could
    /// change a token or the verdict.
    pub doubts: Vec<String>,
}

/// A fault in a grammar, in a lexer or in an input. It is displayed with the text that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// What is wrong, in one line. Its wording may change between releases.
    pub message: String,
    /// The line and the column, both from 1, unless the fault has no one place.
    pub place: Option<(usize, usize)>,
    rendered: String,
}

fn public_error(diagnostic: Diagnostic) -> Error {
    let place = diagnostic.place.as_ref().map(|it| it.source.line_column(it.span.start));
    Error { rendered: diagnostic.render(false), message: diagnostic.message, place }
}

/// A caller's text as a source, with LF for each line end and no byte-order mark.
pub(crate) fn source(name: &str, text: &str) -> Arc<Source> {
    Source::of_text(name, text)
}

impl Parser {
    /// Reads a grammar in any notation. Directives in it, such as `%method ll` or `%repair ranked`,
    /// choose the settings.
    ///
    /// # Errors
    ///
    /// If the grammar has a fault or is past a limit. Conflicts are no fault.
    pub fn new(grammar: &str) -> Result<Self, Error> {
        Self::open(grammar, None)
    }

    /// Reads a grammar as [`new`](Self::new) does, with the text of a flex, grmtools or `.scan`
    /// lexer.
    ///
    /// # Errors
    ///
    /// If the grammar or the lexer has a fault or is past a limit.
    pub fn with_lexer(grammar: &str, lexer: &str) -> Result<Self, Error> {
        Self::open(grammar, Some(lexer))
    }

    fn open(grammar: &str, lexer: Option<&str>) -> Result<Self, Error> {
        check_size(grammar, MAX_GRAMMAR)?;
        if let Some(lexer) = lexer {
            check_size(lexer, MAX_GRAMMAR)?;
        }
        let overrides =
            Overrides { lexer: lexer.map(|it| source("lexer", it)), ..Overrides::default() };
        let document =
            notation::read(&source("grammar", grammar), &overrides).map_err(public_error)?;
        engine::Parser::build(document.definition(), DEFAULT_MAX_STATES, &Progress::default())
            .map(Self)
            .map_err(|it| public_error(it.expect_refusal()))
    }

    /// Parses `input` to its end, repairing what errors it can.
    ///
    /// # Errors
    ///
    /// Only if the input is past the limit of 256 MiB. Syntax errors are part of the result.
    pub fn parse(&self, input: &str) -> Result<Parse, Error> {
        check_size(input, MAX_INPUT)?;
        let Self(parser) = self;
        let language = &parser.language;
        let settings = language.settings.repair.clone();
        let mut machine =
            Machine::new(Arc::clone(parser), parser.read(source("input", input)), settings);
        let outcome = Outcome::of(&mut machine);
        let wording = ParseWording::of(&machine, &Glyphs::UNICODE);
        let doubts = wording.all_doubts(machine.doubtful_reductions());
        Ok(Parse {
            errors: wording.diagnostics(&machine.errors).map(|(_, it)| public_error(it)).collect(),
            tokens: outcome
                .sentence
                .iter()
                .map(|&it| parser.grammar().name(it).to_owned())
                .collect(),
            reductions: outcome.reductions.iter().map(|rule| rule.index()).collect(),
            unread: machine.accepting_action().map_or(0, |it| wording.unread_tokens(it)),
            doubts: doubts.iter().map(|doubt| wording.doubts().line(doubt)).collect(),
            is_ambiguous: ambiguity::verdict(&machine) == Some(true),
            repaired: Fix::new(&machine, &outcome).text(),
        })
    }
}

fn check_size(text: &str, limit: u64) -> Result<(), Error> {
    if text.len() as u64 > limit {
        let message = format!("the text is past the limit of {} MiB", limit / MIB);
        return Err(public_error(Diagnostic::error(message)));
    }
    Ok(())
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Parser").field(&self.0.table.title()).finish()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl std::error::Error for Error {}
