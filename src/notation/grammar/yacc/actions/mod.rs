//! Finding what each action does to the parse: whether it rejects the input, accepts it, or may.
//!
//! An action *decides* if every path through it does the same, and is a *doubt* if only some do.
//! The file's own macros and functions are followed:
//!
//! ```text
//! #define FAIL(why) do { yyerror(why); YYERROR; } while (0)
//!
//! { FAIL("too old"); }                 always raises an error, with the message "too old"
//! { if ($2 == 0) FAIL("by zero"); }    may raise one
//! { $$ = $1 + $3; }                    has no word that could matter, and is not even parsed
//! ```

mod paths;
#[cfg(test)]
mod tests;
mod walk;

use rustc_hash::FxHashMap;

use self::paths::{Behaviour, Path, Paths, Statement};
use self::walk::{EXITS, FunctionPaths, Walk, changes_tokens};
use crate::grammar::{CodeDoubt, CodeEffects, CodeExit, CodeStatement, RuleCode};
use crate::notation::c::{
    self, AstKind, AstNode, CToken, CTokenKind, ErrorReport, Globals, Preprocessor,
};
use crate::text::{Place, Source, Span};

/// The words, apart from the [`EXITS`] and the names of reporters, that make an action worth
/// parsing.
const NOTABLE_WORDS: [&str; 8] =
    ["return", "throw", "yyerrok", "yyclearin", "yychar", "cerr", "clog", "cout"];

/// The most messages that are quoted for an action whose branches each have their own.
const MAX_MESSAGES: usize = 3;

/// Whether `name` keeps its meaning even if the file defines it as a macro.
fn is_reserved(name: &str) -> bool {
    name == "yyerror" || name == "yylex" || NOTABLE_WORDS.contains(&name) || is_exit(name)
}

fn is_exit(name: &str) -> bool {
    EXITS.iter().any(|&(known, _)| known == name)
}

/// The reader of the actions of one file.
pub struct ActionReader<'a> {
    source: &'a Source,
    /// The file's definitions. If an `#if` depends on the build, there is one for each answer.
    builds: Vec<Build<'a>>,
    /// Whether each word that has been met makes an action worth parsing.
    notable: FxHashMap<&'a str, bool>,
}

/// The macros and functions of the file, under one answer to its `#if`s.
struct Build<'a> {
    preprocessor: Preprocessor<'a>,
    globals: Globals,
    functions: FunctionPaths,
    /// False if the file loops on the result of `yyparse`, which then has a meaning of its own.
    has_usual_results: bool,
}

impl<'a> Build<'a> {
    fn new(definitions: &[&'a str], takes_other_branches: bool) -> Self {
        let mut preprocessor = Preprocessor::new(&is_reserved);
        let expansion = if takes_other_branches {
            preprocessor.expand_otherwise(definitions)
        } else {
            preprocessor.expand(definitions)
        };
        let mut globals = Globals::default();
        globals.add(&expansion.tokens);
        let is_parse = |node: &AstNode| node.callee().ends_with("parse");
        let loops_on_result = |node: &AstNode| {
            matches!(node.kind, AstKind::Loop | AstKind::DoLoop)
                && node.children[0].preorder().any(is_parse)
        };
        let has_usual_results =
            !globals.functions.values().any(|it| it.body.preorder().any(loops_on_result));
        Self { preprocessor, globals, functions: FunctionPaths::default(), has_usual_results }
    }

    fn walk(&mut self) -> Walk<'_> {
        Walk::new(&self.globals, &mut self.functions, self.has_usual_results)
    }

    /// The paths through `action`, by either branch of any `#if` in it.
    fn paths(&mut self, action: &'a str) -> Paths {
        let mut expansions = vec![self.preprocessor.expand(&[action])];
        if has_conditional_lines(action) {
            expansions.push(self.preprocessor.expand_otherwise(&[action]));
        }
        let mut paths = Paths::default();
        for expansion in expansions {
            // What is thrown may be caught.
            let is_unsure =
                expansion.is_truncated || expansion.tokens.iter().any(|it| it.is("try"));
            let tree = c::parse(&with_plain_values(expansion.tokens));
            paths = paths.or(self.walk().statement(&tree));
            if is_unsure {
                paths = paths.optional();
            }
        }
        paths
    }

    /// Whether `word` is the name `wanted`, or a macro that expands to it.
    fn leads_to(&mut self, word: &'a str, wanted: &str) -> bool {
        self.preprocessor.defines(word)
            && self.preprocessor.expand(&[word, "()"]).tokens.iter().any(|it| it.is(wanted))
    }
}

impl<'a> ActionReader<'a> {
    /// `definitions` is the code outside the rules.
    pub fn new(source: &'a Source, definitions: &[Place]) -> Self {
        let texts: Vec<&str> = definitions.iter().map(|place| source.slice(place.span)).collect();
        let mut builds = vec![Build::new(&texts, false)];
        if texts.iter().any(|text| has_conditional_lines(text)) {
            builds.push(Build::new(&texts, true));
        }
        Self { source, builds, notable: FxHashMap::default() }
    }

    /// Fills in what the action at `code.span` does.
    pub fn read(&mut self, code: &mut RuleCode) {
        let action = self.source.slice(code.span);
        if !words(action).any(|word| self.is_notable(word)) {
            return;
        }
        let mut paths = Paths::default();
        for build in &mut self.builds {
            paths = paths.or(build.paths(action));
        }
        let paths = paths.0;

        code.effects = common_effects(&paths);
        if code.effects.rejects() {
            code.decision = Some(Box::new(self.locate(deciding_statement(&paths), code.span)));
            return;
        }
        if code.effects.exit.is_some() {
            let statement = Statement { message: None, ..last_statement(&paths[0]) };
            code.decision = Some(Box::new(self.locate(statement, code.span)));
        } else if let Some(statement) = common_message(&paths) {
            code.decision = Some(Box::new(self.locate(statement, code.span)));
        }
        code.doubt = self.doubt(&paths, code).map(Box::new);
    }

    /// Whether `word`, which has its `(` if it is called, makes an action worth parsing.
    fn is_notable(&mut self, word: &'a str) -> bool {
        let Self { builds, notable, .. } = self;
        *notable.entry(word).or_insert_with(|| {
            let name = word.trim_end_matches(|c: char| c == '(' || c.is_ascii_whitespace());
            let is_known =
                is_reserved(name) || builds.iter().any(|it| it.preprocessor.defines(name));
            if is_known || !word.ends_with('(') {
                return is_known;
            }
            changes_tokens(name)
                || ErrorReport::may_come_from(name)
                || builds.iter_mut().any(|build| !build.walk().function(name).is_harmless())
        })
    }

    /// What some of `paths` do beyond the effects of `code`, which they all have.
    fn doubt(&mut self, paths: &[Path], code: &RuleCode) -> Option<CodeDoubt> {
        let rejects = |it: Behaviour| it.may_reject || it.effects.rejects();
        let hides_error = |it: Behaviour| {
            it.may_hide_error
                || it.effects.yyclearin && !code.effects.yyclearin
                || it.effects.exit == Some(CodeExit::Accept) && code.effects.exit.is_none()
        };
        let rejecting = paths.iter().find(|path| rejects(path.behaviour));
        let hiding = paths.iter().find(|path| hides_error(path.behaviour));
        let path = rejecting.or(hiding)?;
        let with_message = path.possible.iter().find(|it| it.message.is_some());
        let statement = match with_message {
            Some(statement) => statement.clone(),
            None if rejecting.is_some() => last_statement(path),
            None => path.possible.first()?.clone(),
        };
        Some(CodeDoubt {
            statement: self.locate(statement, code.span),
            may_reject: rejecting.is_some(),
            may_hide_error: hiding.is_some(),
        })
    }

    /// Finds the word of `action` that shows `statement`: its name, or a macro that hides it.
    fn locate(&mut self, statement: Statement, action: Span) -> CodeStatement {
        let Statement { name, message } = statement;
        let text = &self.source.text()[..action.end as usize];
        let words = || c::pieces(text, action.start as usize).filter(|it| !it.is_trivia());
        let shown = words().find(|word| word.text == name).or_else(|| {
            words().find(|word| self.builds.iter_mut().any(|it| it.leads_to(word.text, &name)))
        });
        let span = shown.or(words().next()).map_or(action, |it| Span::new(it.start, it.end()));
        CodeStatement { span, message }
    }
}

/// The doubt of a predicate, whose `%?` is at `span`.
pub fn predicate_doubt(span: Span) -> CodeDoubt {
    let statement = CodeStatement { span, message: None };
    CodeDoubt { statement, may_reject: true, may_hide_error: false }
}

/// What all of `paths` do.
fn common_effects(paths: &[Path]) -> CodeEffects {
    let effects = || paths.iter().map(|path| path.behaviour.effects);
    let rejects = effects().all(CodeEffects::rejects);
    let exit = if effects().all(|it| it.exit == Some(CodeExit::Accept)) {
        Some(CodeExit::Accept)
    } else if effects().all(|it| it.exit == Some(CodeExit::Abort)) {
        Some(CodeExit::Abort)
    } else if effects().all(|it| matches!(it.exit, Some(CodeExit::Error | CodeExit::Abort))) {
        Some(CodeExit::Error)
    } else {
        None
    };
    CodeEffects {
        yyerrok: effects().all(|it| it.yyerrok),
        yyclearin: effects().all(|it| it.yyclearin),
        reports_error: rejects && (exit.is_none() || effects().any(|it| it.reports_error)),
        exit,
    }
}

/// The statement to quote for `paths`, which all reject. If they share no message, it has
/// those of the branches.
fn deciding_statement(paths: &[Path]) -> Statement {
    let all = merged(paths);
    if let Some(statement) = all.common.iter().find(|it| it.message.is_some()) {
        return statement.clone();
    }
    let messages: Vec<&str> = all.possible.iter().filter_map(|it| it.message.as_deref()).collect();
    let mut statement = last_statement(&all);
    if !messages.is_empty() {
        statement.message = Some(messages[..messages.len().min(MAX_MESSAGES)].join(" / "));
    }
    statement
}

/// The statement with a message that is on all of `paths`, even if it only prints.
fn common_message(paths: &[Path]) -> Option<Statement> {
    let Path { common, printed, .. } = merged(paths);
    let report = common.into_iter().find(|it| it.message.is_some());
    report.or_else(|| Some(Statement { name: String::new(), message: Some(printed?) }))
}

fn merged(paths: &[Path]) -> Path {
    let mut all = paths[0].clone();
    paths[1..].iter().for_each(|path| all.merge(path));
    all
}

/// The last statement of `path`, which has some effect, with what was printed before it.
fn last_statement(path: &Path) -> Statement {
    let last = path.common.last().or(path.possible.last()).expect("an effect has its statement");
    Statement { name: last.name.clone(), message: path.printed.clone() }
}

/// The names in `code`, comments and strings included. Each has the `(` after it, if there is one.
fn words(code: &str) -> impl Iterator<Item = &str> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let bytes = code.as_bytes();
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + bytes[end..].iter().position(is_letter)?;
        end = start + bytes[start..].iter().take_while(|it| is_letter(it)).count();
        if let [b'(', after @ ..] = bytes[end..].trim_ascii_start() {
            end = bytes.len() - after.len();
        }
        Some(&code[start..end])
    })
}

/// Whether `code` has an `#if` or its like.
fn has_conditional_lines(code: &str) -> bool {
    code.split('#').skip(1).any(|directive| directive.trim_start().starts_with("if"))
}

/// Replaces each reference such as `$$`, `$<type>1`, `$[name]` or `@2` by a name, so that `tokens`
/// are plain C.
fn with_plain_values(tokens: Vec<CToken>) -> Vec<CToken> {
    let mut plain = Vec::with_capacity(tokens.len());
    let mut rest = tokens.into_iter().peekable();
    while let Some(token) = rest.next() {
        if !token.is_any(&["$", "@"]) {
            plain.push(token);
            continue;
        }
        if rest.next_if(|it| it.is("<")).is_some() {
            rest.find(|it| it.is_any(&[">", ">>"]));
        }
        rest.next_if(|it| it.is("-"));
        if rest.next().is_some_and(|it| it.is("[")) {
            rest.find(|it| it.is("]"));
        }
        plain.push(CToken { kind: CTokenKind::Name, text: "yyval".into() });
    }
    plain
}
