//! What a machine runs on: a grammar with its lexer, and the table of one method.

use std::sync::Arc;
use std::thread;

use super::{Fork, Input, Shortcuts};
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::notation::Document;
use crate::optimize::{Optimisation, Runner};
use crate::repair::{Trial, Vocabulary};
use crate::table::{Method, StateId, Table};
use crate::text::Diagnostic;
use crate::util::progress::{Progress, STACK_BYTES};
use crate::{ll, lr};

/// A table of fewer rules is built too soon for a second thread to pay for itself.
const MANY_RULES: usize = 500;

/// A grammar with its lexer: all that does not depend on the method.
#[derive(Debug)]
pub struct Language {
    pub document: Document,
    pub lexer: Lexer,
    /// How many of the document's warnings, at their end, could only be given once it had a lexer.
    late_warnings: usize,
    pub(super) vocabulary: Vocabulary,
}

impl Language {
    pub fn new(document: Document, progress: &Progress) -> Result<Arc<Self>, Diagnostic> {
        let lexer = Lexer::new(&document.tokens, progress)?;
        Ok(Self::of(document, lexer))
    }

    fn of(mut document: Document, lexer: Lexer) -> Arc<Self> {
        let idle = lexer.idle_rules(&document.tokens);
        let late_warnings = idle.len();
        document.warnings.extend(idle);
        let vocabulary = Vocabulary::new(&document.grammar, &document.tokens.spellings);
        Arc::new(Self { document, lexer, late_warnings, vocabulary })
    }

    pub fn lexer_warnings(&self) -> &[Diagnostic] {
        &self.document.warnings[self.document.warnings.len() - self.late_warnings..]
    }

    pub fn grammar(&self) -> &Grammar {
        &self.document.grammar
    }

    /// Whether `left` and `right`, with nothing between, would no longer be cut where they meet.
    pub fn would_fuse(&self, left: &str, right: &str) -> bool {
        self.lexer.scan(&format!("{left}{right}"))[0].span.range() != (0..left.len())
    }
}

/// The table of a method with k tokens of lookahead.
fn build_table(
    grammar: &Arc<Grammar>,
    (method, k): (Method, usize),
    max_states: usize,
    progress: &Progress,
) -> Result<Table, Diagnostic> {
    match method {
        Method::Ll => ll::build(grammar, k, max_states, progress),
        _ if k == 1 || method.takes_k() => lr::build(grammar, (method, k), max_states, progress),
        _ => Err(Diagnostic::error(format!(
            "{} has no form with {k} tokens of lookahead",
            method.title(1)
        ))
        .hint("use `--method lr`, `--method slr` or `--method ll`")),
    }
}

/// A language with the table of one method.
#[derive(Debug)]
pub struct Parser {
    pub language: Arc<Language>,
    pub table: Table,
    /// The samples of `--learn` that are sentences.
    pub(super) samples: Vec<Arc<Input>>,
    /// A warning for each of the others.
    pub warnings: Vec<Diagnostic>,
}

impl Parser {
    pub fn new(
        language: Arc<Language>,
        method: (Method, usize),
        max_states: usize,
        progress: &Progress,
    ) -> Result<Arc<Self>, Diagnostic> {
        let table = build_table(&language.document.grammar, method, max_states, progress)?;
        Ok(Self::of(language, table))
    }

    /// Builds the lexer and the table of the document's own method, at the same time if that pays.
    pub fn open(
        document: Document,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Arc<Self>, Diagnostic> {
        let build_lexer = || Lexer::new(&document.tokens, progress);
        let (lexer, table) = thread::scope(|scope| {
            let spawn =
                || thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, build_lexer);
            let aside =
                (document.grammar.rules.len() >= MANY_RULES).then(spawn).and_then(Result::ok);
            let table = build_table(
                &document.grammar,
                (document.settings.method, document.settings.k),
                max_states,
                progress,
            );
            (aside.and_then(|it| it.join().ok()).unwrap_or_else(build_lexer), table)
        });
        Ok(Self::of(Language::of(document, lexer?), table?))
    }

    fn of(language: Arc<Language>, table: Table) -> Arc<Self> {
        let (mut samples, mut warnings) = (Vec::new(), Vec::new());
        for source in &language.document.overrides.samples {
            let input =
                Arc::new(Input::new(Arc::clone(source), language.lexer.scan(source.text())));
            let shortcuts = Shortcuts::default();
            let mut fork = Fork::new(&table, &shortcuts, &[StateId::START]);
            match input.tokens.iter().find(|token| !fork.feed(token.terminal)) {
                Some(token) => warnings.push(
                    Diagnostic::warning(
                        "this sample has a syntax error, so nothing is learnt from it",
                    )
                    .at(source.place(token.span)),
                ),
                None => samples.push(input),
            }
        }
        Arc::new(Self { language, table, samples, warnings })
    }

    /// The machine that `--stage` asks for.
    pub fn asked_stage(&self) -> Result<Option<Runner>, Diagnostic> {
        let Some(stage) = self.language.document.settings.stage else { return Ok(None) };
        let optimisation = Arc::new(Optimisation::new(&self.table, &Progress::default())?);
        Ok(Some(Runner { optimisation, stage }))
    }

    pub fn grammar(&self) -> &Grammar {
        &self.table.grammar
    }
}
