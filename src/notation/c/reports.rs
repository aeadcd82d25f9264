//! Telling whether a statement of C or C++ reports an error, and in which words.
//!
//! The function that is called is seldom in the file, so its name and its arguments must tell:
//!
//! ```text
//! yyerror("no %s here", name);              known, with the message: no %s here
//! ereport(ERROR, errmsg("too long"));       known, and never returns
//! printf("illegal character\n");            suspected
//! yyerror("warning: old syntax");           no error
//! clear_error();                            no error
//! ```

use super::literals::string_value;
use super::{AstKind, AstNode, unqualified};

/// The last words of the names of functions that report an error.
const REPORTER_WORDS: [&str; 7] =
    ["error", "errorf", "errormsg", "errorv", "verror", "err", "errx"];

/// The words in the names of functions that report an error and end the parse.
const FATAL_WORDS: [&str; 5] = ["fatal", "fatalf", "panic", "die", "croak"];

/// The words in the names of functions that may well report an error.
const SUSPECT_WORDS: [&str; 12] = [
    "complain",
    "fail",
    "failure",
    "illegal",
    "invalid",
    "sorry",
    "sorrymsg",
    "throw",
    "unexpected",
    "unrecognized",
    "unsupported",
    "unterminated",
];

/// The words which show that a function only keeps account of errors, or warns.
const BOOKKEEPING_WORDS: &str = "allow any callback cancel clear count disable enable flush forget \
    free get had handler has ignore init is last no non num ok pop push recover reset restore \
    save setup suppress warn warning";

/// The words which show that a function reports an error only if some test fails.
const CONDITIONAL_WORDS: [&str; 8] =
    ["assert", "check", "cond", "if", "maybe", "on", "or", "unless"];

/// The functions of the C library whose names end as a reporter's does.
const LIBRARY_QUERIES: [&str; 6] =
    ["strerror", "ferror", "clearerr", "dlerror", "gai_strerror", "hstrerror"];

/// The names of the calls that leave the parser.
const EXITING_WORDS: [&str; 6] = ["abort", "exit", "_exit", "_Exit", "quick_exit", "throw"];

/// The levels of `ereport` and its like that end the parse.
const FATAL_LEVELS: [&str; 3] = ["ERROR", "FATAL", "PANIC"];

/// The words that make a printed message look like that of an error.
const MESSAGE_WORDS: &str = "error fatal illegal invalid mystery panic unclosed unexpected unknown \
    unrecogni unterminated";

/// How sure it is that a statement reports an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Only a word in a message or in a name suggests it.
    Suspected,
    /// The statement calls a reporter such as `yyerror`, throws, or exits with a failure.
    Known,
}

/// What a statement that reports an error says and does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErrorReport {
    pub certainty: Certainty,
    /// Whether the code after the statement never runs.
    pub never_returns: bool,
    /// The author's words, without escapes. A format such as `%s` stays as it is written.
    pub message: Option<String>,
}

impl ErrorReport {
    /// Whether a call to `name` could report an error or print a message, whatever its arguments.
    pub fn may_come_from(name: &str) -> bool {
        EXITING_WORDS.contains(&name) || judge_name(name, true).is_some() || prints(name)
    }
}

/// The error that `statement` reports, if it is a call, a `throw` or output to a stream.
///
/// Whether the statement runs is for the caller to find out: a block, a test or a loop gives
/// `None`, whatever it holds.
pub fn error_report(statement: &AstNode) -> Option<ErrorReport> {
    let name = match &statement.kind {
        AstKind::Call(name) => unqualified(name),
        AstKind::Binary("<<") => "",
        _ => return None,
    };
    if statement.is_warning() {
        return None;
    }
    let message = statement.message();
    let (certainty, never_returns) = match (name, &statement.children[..]) {
        ("exit" | "_exit" | "_Exit" | "quick_exit", [status]) => (exit_certainty(status)?, true),
        ("throw", _) | ("abort", []) => (Certainty::Known, true),
        ("ereport" | "elog", [level, ..]) => match level.name() {
            Some(level) if FATAL_LEVELS.contains(&level) => (Certainty::Known, true),
            Some(level) if !level.contains(char::is_lowercase) => return None,
            _ => (Certainty::Suspected, false),
        },
        _ => judge_name(name, is_plain_report(statement, message.as_deref()))
            .or_else(|| judge_output(name, statement))?,
    };
    Some(ErrorReport { certainty, never_returns, message })
}

/// Whether the arguments of `call` are those of a reporter that has one level of severity: there is
/// a `message`, and no constant such as `E_STRICT` that could be a lower level.
fn is_plain_report(call: &AstNode, message: Option<&str>) -> bool {
    let is_level = |name: &str| {
        let name = unqualified(name);
        !name.contains(char::is_lowercase) && !FATAL_LEVELS.iter().any(|it| name.ends_with(it))
    };
    let before_message = call.children.iter().take_while(|it| it.message().is_none());
    let mut names = before_message.filter_map(AstNode::name);
    message.is_some() && !names.any(|name| name != "NULL" && is_level(name))
}

/// How sure it is that `exit(status)` is a failure.
fn exit_certainty(status: &AstNode) -> Option<Certainty> {
    match &status.kind {
        AstKind::Number(0) => None,
        AstKind::Name(name) if name == "EXIT_SUCCESS" => None,
        AstKind::Name(name) if name == "EXIT_FAILURE" => Some(Certainty::Known),
        AstKind::Number(_) | AstKind::Unary("-") => Some(Certainty::Known),
        _ => Some(Certainty::Suspected),
    }
}

/// What the name of a function says: how sure the error is, and whether the call never returns.
/// `is_plain` is the result of [`is_plain_report`].
fn judge_name(name: &str, is_plain: bool) -> Option<(Certainty, bool)> {
    let words = words_of(name);
    let has = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
    let last = words.last()?;
    // Bison's `api.prefix` makes `calcerror` of `yyerror`.
    let is_yyerror = words.iter().any(|word| word == "yyerror")
        || name.ends_with("error") && name != "perror" && !name.contains('_');
    let is_fatal = has(&FATAL_WORDS) || last.ends_with("fatal");
    let ends_as_reporter = REPORTER_WORDS.contains(&last.as_str()) || last.ends_with("error");
    let says_syntax_error = ends_as_reporter && has(&["syntax", "parse", "parser", "report"]);
    let names_error = ends_as_reporter || has(&REPORTER_WORDS);

    if !(is_yyerror || is_fatal || names_error || has(&SUSPECT_WORDS))
        || LIBRARY_QUERIES.contains(&name)
        || BOOKKEEPING_WORDS.split(' ').any(|word| has(&[word]))
    {
        None
    } else if has(&CONDITIONAL_WORDS) || name == "perror" {
        (names_error || is_fatal).then_some((Certainty::Suspected, false))
    } else if is_fatal {
        Some((Certainty::Known, true))
    } else if is_yyerror || says_syntax_error || ends_as_reporter && is_plain {
        Some((Certainty::Known, false))
    } else {
        Some((Certainty::Suspected, false))
    }
}

/// Suspects a statement that prints a message with one of [`MESSAGE_WORDS`].
fn judge_output(name: &str, statement: &AstNode) -> Option<(Certainty, bool)> {
    let is_output = name.is_empty() || prints(name);
    let has_word = strings_in(statement).any(|text| {
        let text = text.to_ascii_lowercase();
        MESSAGE_WORDS.split(' ').any(|word| text.contains(word))
    });
    (is_output && has_word).then_some((Certainty::Suspected, false))
}

/// Whether the function called `name` seems to print something.
fn prints(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_into_string = name.contains("sprintf") || name.contains("snprintf");
    let output_words = ["print", "puts", "write", "log", "report", "message", "msg", "diag"];
    !is_into_string && output_words.iter().any(|word| name.contains(word))
}

/// The words of a name in lower case: `parser`, `yyerror` for `parser_yyerror`, and `report`,
/// `error` for `reportError`.
fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut is_after_lower_case = false;
    for c in name.chars() {
        if c.is_uppercase() && is_after_lower_case {
            spaced.push('_');
        }
        is_after_lower_case = c.is_lowercase();
        spaced.push(c.to_ascii_lowercase());
    }
    spaced.split('_').filter(|word| !word.is_empty()).map(String::from).collect()
}

impl AstNode {
    /// The function that this node calls, without its qualifiers. It is empty for any other node.
    pub fn callee(&self) -> &str {
        if let AstKind::Call(name) = &self.kind { unqualified(name) } else { "" }
    }

    /// The message of this statement: the argument of `errmsg`, which goes with `ereport`, or else
    /// the first string that has a word in it.
    pub fn message(&self) -> Option<String> {
        let is_errmsg = |node: &&AstNode| node.callee().starts_with("errmsg");
        let holder = self.preorder().find(is_errmsg).unwrap_or(self);
        let has_word =
            |text: &String| text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 1);
        strings_in(holder).find(has_word).map(|text| text.trim().to_owned())
    }

    /// The message of this statement, if it prints one.
    pub fn printed_message(&self) -> Option<String> {
        match &self.kind {
            AstKind::Call(name) if prints(unqualified(name)) => self.message(),
            AstKind::Binary("<<") => self.message(),
            _ => None,
        }
    }

    /// Whether this statement only warns, to judge by its message, by the name of the function that
    /// it calls, or by an argument such as `ET_WARNING`.
    pub fn is_warning(&self) -> bool {
        let is_mild = |word: &str| ["warn", "warning", "note", "notice"].contains(&word);
        let is_mild_name = |name: &str| words_of(unqualified(name)).iter().any(|it| is_mild(it));
        // A place such as `%s:%d:` may come first.
        let message = self.message().unwrap_or_default().to_ascii_lowercase();
        let mut words = message.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 2);
        words.next().is_some_and(is_mild)
            || message.contains("warning:")
            || self.callee().to_ascii_lowercase().contains("warn")
            || self.children.iter().filter_map(AstNode::name).any(is_mild_name)
    }
}

fn strings_in(node: &AstNode) -> impl Iterator<Item = String> {
    node.preorder().filter_map(|node| match &node.kind {
        AstKind::String(literals) => Some(string_value(literals)),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::c::parse;
    use crate::notation::c::tokens::tokens;

    fn report(code: &str) -> Option<ErrorReport> {
        error_report(&parse(&tokens(code).collect::<Vec<_>>()).children[0])
    }

    /// Checks each of the statements, which end in semicolons.
    fn check(statements: &str, expected: Option<(Certainty, bool)>) {
        for code in statements.split_terminator(';') {
            let found = report(code).map(|it| (it.certainty, it.never_returns));
            assert_eq!(found, expected, "{code}");
        }
    }

    #[test]
    fn reporters_are_known_by_their_names() {
        check(
            r#"yyerror(text); VLerror(at, text); parser_yyerror("x"); error(at, "no way");
            driver.error(at, text); syntax_error(); reportError(text); lexer_error("no way");
            expr_yyerror_more(scanner, text); errormsg(at, "no way");"#,
            Some((Certainty::Known, false)),
        );
        check(
            r#"ereport(ERROR, (errcode(X), errmsg("x"))); elog(FATAL, "x"); fatal("x"); exit(1);
            exit(-1); std::exit(EXIT_FAILURE); abort(); throw Bad(); YY_FATAL_ERROR("x");"#,
            Some((Certainty::Known, true)),
        );
    }

    #[test]
    fn a_word_alone_is_only_suspected() {
        check(
            r#"printf("illegal character"); std::cerr << at << "Unknown token"; make_error(node);
            find_or_die(name); php_error(E_STRICT, "too old"); check_error(node, "too long");
            unexpected_token(text); ereport(level, errmsg("x"));"#,
            Some((Certainty::Suspected, false)),
        );
    }

    #[test]
    fn warnings_and_bookkeeping_are_no_errors() {
        check(
            r#"clear_error(); reset_errors(); has_error(); strerror(n); clearerr(f); assert(x);
            yyerror("warning: old"); ereport(WARNING, errmsg("invalid")); elog(NOTICE, "x");
            mmerror(PARSE_ERROR, ET_WARNING, "unsupported"); yywarn("invalid"); exit(0);
            fprintf(stderr, "%s:%d: Warning, unknown name", f, n); printf("fine");
            make_name("unknown"); sprintf(text, "error"); if (x) yyerror("no");"#,
            None,
        );
    }

    #[test]
    fn the_message_is_the_authors_own() {
        let message = |code| report(code).unwrap().message;
        assert_eq!(message(r#"yyerror(_("no \"%s\"" " here\n"), x);"#).unwrap(), r#"no "%s" here"#);
        assert_eq!(message(r#"ereport(ERROR, errhint("hint"), errmsg("it"));"#).unwrap(), "it");
        assert_eq!(message(r#"throw parser::syntax_error(at, "odd " + x);"#).unwrap(), "odd");
        assert_eq!(message(r#"yyerror("%s", text);"#), None);
    }
}
