//! Reading the trace of a compiled Bison parser as an input that replays it.
//!
//! | File | Job |
//! | --- | --- |
//! | `mod` | Divides a log into its parses, chooses one, and makes its input |
//! | `messages`, `symbols` | Find Bison's messages among other output, and the symbols they name |
//! | `parse` | Turns the messages of one parse into tokens, moves and an ending |
//! | `reduction`, `split` | Recognise the rule of a reduction, and the route of a GLR parser |
//! | `actions` | Tells from an action's code how it has ended the parse |
//! | `details` | Reads the locations and the values of tokens |
//! | `placing`, `layout` | Find the tokens in the real input, or else make a text for them |

mod actions;
mod details;
mod layout;
mod messages;
mod parse;
mod placing;
mod reduction;
mod split;
mod symbols;

use std::sync::Arc;

use super::{Document, Notation, Overrides};
use crate::engine::{Disagreement, Input, Parser, Replay, ReplayText, TracedParse};
use crate::repair::Strategy;
use crate::table::{Method, Table};
use crate::text::display::{count, thousands};
use crate::text::{Diagnostic, Source};
use actions::Actions;
use details::PrintedToken;
use messages::{Message, Messages};
use parse::{ParseReader, TracedToken};
use placing::Placing;
use symbols::PrintedNames;

/// How to get a trace, for the errors that find none.
const RECIPE: &str = "build with `bison -t`, set `yydebug = 1` before `yyparse()` (in C++, call \
                      `set_debug_level(1)` on the parser), and save standard error: `prog 2> log`";

/// What to replay.
pub struct ReplayRequest {
    pub log: Arc<Source>,
    /// The number of the parse, from 1. Without one, the first that is worth a look is taken.
    pub parse: Option<usize>,
    /// The text that the compiled parser read, if the user has given it.
    pub input: Option<Arc<Source>>,
    /// What the grammar's lexer makes of that text, if there is a lexer and it works.
    pub scanned: Option<Arc<Input>>,
}

/// One parse of a log.
struct LoggedParse {
    tokens: Vec<TracedToken>,
    traced: Arc<TracedParse>,
}

impl LoggedParse {
    fn disagreement(&self, parser: &Arc<Parser>) -> Option<Disagreement> {
        Disagreement::find(parser, self.tokens.iter().map(|it| it.terminal), &self.traced)
    }
}

/// Reads a grammar as a replay needs it: with no lexer, and with Yacc's recovery.
pub fn read_grammar(
    source: &Arc<Source>,
    mut overrides: Overrides,
) -> Result<Document, Diagnostic> {
    overrides.flags.retain(|&(name, _)| !["token", "start-condition", "stage"].contains(&name));
    let mut document = super::read(source, &overrides)?;
    document.settings.repair.strategy = Strategy::Yacc;
    let settings = &document.settings;
    let (fault, hint) = if document.notation != Notation::Yacc {
        ("needs a Yacc grammar", "give the `.y` file that the program was built from")
    } else if settings.method == Method::Ll || settings.k > 1 {
        ("needs an LR table with one token of lookahead", "leave out `--method` and `-k`")
    } else if document.overrides.transformations.as_ref().is_some_and(|it| !it.is_empty()) {
        ("needs the rules as they are written", "leave out the flags that transform them")
    } else {
        return Ok(document);
    };
    Err(Diagnostic::error(format!("`--replay` {fault}")).hint(hint))
}

/// The input that replays one parse of a log on `parser`, which is built from `document`.
pub fn read(
    document: &Document,
    parser: &Arc<Parser>,
    request: ReplayRequest,
) -> Result<Arc<Input>, Diagnostic> {
    let log = &request.log;
    let parses = read_parses(document, &parser.table, log)?;
    let (index, disagreement) = choose(&parses, parser, &request)?;
    let chosen = &parses[index];
    let printed = details::read(log.text(), &chosen.tokens);

    // The scanner may have been given the input with its CRs.
    let source = request.scanned.as_ref().map(|it| &it.source).or(request.input.as_ref());
    let placed = source.map(|source| {
        let earlier = parses[..index].iter().flat_map(|it| details::read(log.text(), &it.tokens));
        let placing = Placing {
            document,
            source,
            scanned: request.scanned.as_deref(),
            earlier: &earlier.collect::<Vec<_>>(),
            tokens: &printed,
            has_read_end: chosen.traced.has_read_end,
        };
        match placing.place() {
            Ok(tokens) => Ok(Input::new(Arc::clone(source), tokens)),
            Err(misfit) => Err(refusal(document, source, &printed, misfit)),
        }
    });
    let (mut input, text) = match placed {
        Some(Ok(input)) => (input, ReplayText::Written),
        _ => {
            let (text, tokens) = layout::lay_out(document, &printed);
            let source = Source::new(format!("tokens of {}", log.name()), text);
            let locations = printed.iter().map(|it| it.location.map(|it| (it.line, it.column)));
            let refusal = placed.and_then(Result::err);
            (
                Input::new(source, tokens),
                ReplayText::Printed { locations: locations.collect(), refusal },
            )
        }
    };
    input.replay = Some(Replay {
        log: Arc::clone(log),
        traced: Arc::clone(&chosen.traced),
        number: index + 1,
        is_requested: request.parse.is_some(),
        verdicts: parses.iter().map(|it| it.traced.verdict()).collect(),
        disagreement,
        text,
    });
    Ok(Arc::new(input))
}

/// Why `source` is not shown, given the index of the first token that is not found in it.
fn refusal(
    document: &Document,
    source: &Source,
    printed: &[PrintedToken],
    misfit: usize,
) -> String {
    let name = source.name();
    match printed.get(misfit) {
        Some(token) => format!(
            "token {} of the trace, `{}`, cannot be found in {name} for sure",
            thousands(misfit + 1),
            document.grammar.terminal_name(token.terminal)
        ),
        None => format!("{name} has more text than the tokens of the trace account for"),
    }
}

/// The parses of a log, in the order in which they start. One may run inside another's action.
fn read_parses(
    document: &Document,
    table: &Table,
    log: &Source,
) -> Result<Vec<LoggedParse>, Diagnostic> {
    let grammar = &document.grammar;
    let names = PrintedNames::new(document);
    let actions = Actions::new(grammar);
    let mut parses = Vec::new();
    let mut finish = |reader: ParseReader| {
        let (tokens, traced) = reader.finish();
        parses.push(LoggedParse { tokens, traced: Arc::new(traced) });
    };
    // The parses under way, outermost first.
    let mut open: Vec<ParseReader> = Vec::new();
    let mut has_stray_moves = false;
    for (offset, message) in Messages::new(log.text(), &names, grammar.error_token()) {
        if let Some(reader) = open.pop_if(|it| it.has_returned_before(message)) {
            finish(reader);
        }
        // No transition leads to state 0, so it starts a parse even if the first line is lost.
        let starts = match message {
            Message::State(0) => !open.last().is_some_and(ParseReader::is_at_start),
            _ => matches!(message, Message::Start),
        };
        if starts {
            if let Some(reader) = open.pop_if(|it| !it.is_in_user_code()) {
                finish(reader);
            }
            open.push(ParseReader::new(table, &actions, log.text(), offset));
        }
        match open.last_mut() {
            Some(reader) => reader.read(offset, message),
            None => {
                has_stray_moves |= matches!(message, Message::Shift(_) | Message::Reduce { .. })
            }
        }
    }
    open.into_iter().for_each(finish);
    if parses.is_empty() {
        return Err(no_trace(log, has_stray_moves));
    }
    parses.sort_by_key(|it| it.traced.start);
    Ok(parses)
}

fn no_trace(log: &Source, has_stray_moves: bool) -> Diagnostic {
    let name = log.name();
    if has_stray_moves {
        return Diagnostic::error(format!("`{name}` has only the later part of a trace"))
            .hint("keep the log from its line `Starting parse`");
    }
    let text = log.text();
    let error = Diagnostic::error(format!("`{name}` holds no trace of a Bison parser"));
    let error = if text.trim().is_empty() {
        error.note("it is empty; a trace goes to standard error, so a pipe needs `2>&1`")
    } else if text.contains("debug: state 0") {
        error.note("it looks like the trace of Berkeley Yacc, which is not read")
    } else if text.contains("--accepting rule") {
        error.note("it has flex's trace, which is not enough")
    } else {
        error.note("no line has `Starting parse` or `Entering state 0`")
    };
    error.hint(RECIPE)
}

/// The index of the parse to replay, with its disagreement. Unless the user has chosen, that is the
/// first to disagree with the grammar, or else to be rejected, or else to have no verdict.
fn choose(
    parses: &[LoggedParse],
    parser: &Arc<Parser>,
    request: &ReplayRequest,
) -> Result<(usize, Option<Disagreement>), Diagnostic> {
    if let Some(number) = request.parse {
        let Some(parse) = number.checked_sub(1).and_then(|it| parses.get(it)) else {
            let message = format!("`{}` has no parse {number}", request.log.name());
            let hint = format!("it has {}, counted from 1", count(parses.len(), "parse"));
            return Err(Diagnostic::error(message).hint(hint));
        };
        return Ok((number - 1, parse.disagreement(parser)));
    }
    for (index, parse) in parses.iter().enumerate() {
        if let Some(disagreement) = parse.disagreement(parser) {
            return Ok((index, Some(disagreement)));
        }
    }
    let first_with = |verdict| parses.iter().position(|it| it.traced.verdict() == verdict);
    Ok((first_with(Some(false)).or_else(|| first_with(None)).unwrap_or(0), None))
}
