//! What a machine runs on: a grammar with its lexer, and the table of one method.

use std::sync::Arc;
use std::thread;

use super::stack::ReductionCache;
use super::{Fork, Input, Settings};
use crate::grammar::Grammar;
use crate::lexer::{Lexer, TokenDefinitions};
use crate::optimize::{Optimisation, StageRunner};
use crate::repair::{Trial, Vocabulary};
use crate::table::{Method, StateId, Table};
use crate::text::{Diagnostic, Source};
use crate::util::progress::{Progress, STACK_BYTES, WorkError};
use crate::{ll, lr};

/// A table of fewer rules is built too soon for a second thread to pay for itself.
const MANY_RULES: usize = 500;

/// What a [`Language`] is built from, whichever notation it was written in.
#[derive(Debug)]
pub struct LanguageDefinition {
    pub grammar: Arc<Grammar>,
    pub tokens: Arc<TokenDefinitions>,
    pub settings: Settings,
    /// Valid texts from which ranked repair learns.
    pub samples: Vec<Arc<Source>>,
}

/// A grammar with its lexer: all that does not depend on the method.
#[derive(Debug)]
pub struct Language {
    pub grammar: Arc<Grammar>,
    pub tokens: Arc<TokenDefinitions>,
    pub settings: Settings,
    samples: Vec<Arc<Source>>,
    pub lexer: Lexer,
    /// A warning for each token rule that can never win.
    pub warnings: Vec<Diagnostic>,
    pub(crate) vocabulary: Vocabulary,
}

impl Language {
    pub fn new(
        definition: LanguageDefinition,
        progress: &Progress,
    ) -> Result<Arc<Self>, WorkError> {
        let lexer = Lexer::new(&definition.tokens, progress)?;
        Ok(Self::of(definition, lexer))
    }

    fn of(definition: LanguageDefinition, lexer: Lexer) -> Arc<Self> {
        let LanguageDefinition { grammar, tokens, settings, samples } = definition;
        let warnings = lexer.shadowed_rules(&tokens);
        let vocabulary = Vocabulary::new(&grammar, &tokens.spellings);
        Arc::new(Self { grammar, tokens, settings, samples, lexer, warnings, vocabulary })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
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
) -> Result<Table, WorkError> {
    match method {
        Method::Ll => ll::build(grammar, k, max_states, progress),
        _ if k == 1 || method.takes_k() => lr::build(grammar, (method, k), max_states, progress),
        _ => Err(Diagnostic::error(format!(
            "{} has no form with {k} tokens of lookahead",
            method.title(1)
        ))
        .hint("use `--method lr`, `--method slr` or `--method ll`")
        .into()),
    }
}

/// A language with the table of one method.
#[derive(Debug)]
pub struct Parser {
    pub language: Arc<Language>,
    pub table: Table,
    /// The samples of `--learn` that are sentences.
    pub(crate) samples: Vec<Arc<Input>>,
    /// A warning for each of the others.
    pub warnings: Vec<Diagnostic>,
}

impl Parser {
    pub fn new(
        language: Arc<Language>,
        method: (Method, usize),
        max_states: usize,
        progress: &Progress,
    ) -> Result<Arc<Self>, WorkError> {
        let table = build_table(&language.grammar, method, max_states, progress)?;
        Ok(Self::of(language, table))
    }

    /// Builds the lexer and the table of the definition's own method, at the same time if that pays.
    pub fn open(
        definition: LanguageDefinition,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Arc<Self>, WorkError> {
        let build_lexer = || Lexer::new(&definition.tokens, progress);
        let (lexer, table) = thread::scope(|scope| {
            let spawn =
                || thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, build_lexer);
            let aside =
                (definition.grammar.rules.len() >= MANY_RULES).then(spawn).and_then(Result::ok);
            let table = build_table(
                &definition.grammar,
                (definition.settings.method, definition.settings.k),
                max_states,
                progress,
            );
            (aside.and_then(|it| it.join().ok()).unwrap_or_else(build_lexer), table)
        });
        Ok(Self::of(Language::of(definition, lexer?), table?))
    }

    fn of(language: Arc<Language>, table: Table) -> Arc<Self> {
        let (mut samples, mut warnings) = (Vec::new(), Vec::new());
        for source in &language.samples {
            let input =
                Arc::new(Input::new(Arc::clone(source), language.lexer.scan(source.text())));
            let shortcuts = ReductionCache::default();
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
    pub fn asked_stage(&self) -> Result<Option<StageRunner>, WorkError> {
        let Some(stage) = self.language.settings.stage else { return Ok(None) };
        let optimisation = Arc::new(Optimisation::new(&self.table, &Progress::default())?);
        Ok(Some(StageRunner { optimisation, stage }))
    }

    pub fn grammar(&self) -> &Grammar {
        &self.table.grammar
    }
}
