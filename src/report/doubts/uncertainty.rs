//! Why lrstep cannot tell whether the input is at fault where its parse stops.

use super::{AnyDoubt, REPLAY_HINT, file_and_line};
use crate::engine::{RemoteChange, RemoteReading, SyntaxError, UncertaintyCause};
use crate::lexer::Doubt;
use crate::report::ParseWording;
use crate::text::Diagnostic;

const TOO_MANY_PARSES: &str = "the input has too many parses to follow, so the search reached its \
                               bound and went on with one; another may accept";

impl ParseWording<'_> {
    /// Says what could account for an error, as a clause.
    pub fn uncertainty(&self, cause: &UncertaintyCause) -> String {
        let doubts = self.doubts();
        let described = |doubt: &AnyDoubt| {
            let (line, column) = doubts.input.source.line_column(doubt.span().start);
            format!("at line {line}, column {column}, {}", doubts.reason(doubt))
        };
        let supposed = |doubt: &Doubt| {
            format!("if {} ({})", doubts.statement(doubt), described(&AnyDoubt::Lexer(doubt)))
        };
        match cause {
            UncertaintyCause::HiddenTokens(doubt) => {
                format!(
                    "{}, so the parser may get other tokens",
                    described(&AnyDoubt::Lexer(doubt))
                )
            }
            UncertaintyCause::Action(reduction) => described(&self.doubt_of(*reduction)),
            UncertaintyCause::Forbidden(doubt) => {
                format!("it goes on {}, which `--strict` does not suppose", supposed(doubt))
            }
            UncertaintyCause::Inconsistent(doubt) => {
                format!("it is accepted {}, but that word is a keyword elsewhere", supposed(doubt))
            }
            UncertaintyCause::Remote(reading) => self.remote_reading(reading),
            UncertaintyCause::TooManyParses => TOO_MANY_PARSES.to_owned(),
            UncertaintyCause::OutOfWork => {
                "the search through the doubts has reached its bound".to_owned()
            }
        }
    }

    fn remote_reading(&self, reading: &RemoteReading) -> String {
        let text = self.doubts().quoted(reading.span);
        let code = file_and_line(&reading.place);
        match reading.change {
            RemoteChange::Replace(terminal) => format!(
                "it would go on if {text} were {}, which code out of sight may decide ({code})",
                self.names.terminal(terminal)
            ),
            RemoteChange::Drop => format!("it would go on if a filter dropped {text} ({code})"),
            RemoteChange::Insert(terminal) => {
                format!(
                    "it would go on if a filter put in {} ({code})",
                    self.names.terminal(terminal)
                )
            }
            RemoteChange::Outside(_) => {
                format!("it would go on if another file called the function at {code}")
            }
        }
    }

    /// The message for an error that `cause` could account for. It blames nothing.
    pub(in crate::report) fn uncertain_diagnostic(
        &self,
        error: &SyntaxError,
        cause: &UncertaintyCause,
    ) -> Diagnostic {
        let place = self.tape.input.source.place(self.tape.token(error.position).span);
        let message = format!("cannot tell whether {} is an error", self.token(error.position));
        let diagnostic = Diagnostic::warning(message).at(place).label("the parse stops here");
        let hint = match cause {
            UncertaintyCause::TooManyParses => "a conflict that precedence settles costs no search",
            _ => REPLAY_HINT,
        };
        diagnostic.note(self.uncertainty(cause)).hint(hint)
    }
}
