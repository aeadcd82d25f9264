//! What a machine runs on: a grammar with its lexer, and the table of one method.

use std::sync::{Arc, OnceLock};
use std::thread;

use super::glr::GlrTrial;
use super::stack::ReductionCache;
use super::{Fork, Input, Settings};
use crate::grammar::Grammar;
use crate::lexer::{Lexer, Token, TokenDefinitions};
use crate::optimize::{Optimisation, StageRunner};
use crate::repair::{TrialParse, Vocabulary};
use crate::table::{Losers, Method, StateId, Table};
use crate::text::{Diagnostic, Source};
use crate::util::progress::{Progress, STACK_BYTES, WorkError};
use crate::{ll, lr};

/// With fewer rules than this, the table is built too quickly for a second thread to pay.
const MIN_RULES_FOR_THREAD: usize = 500;

/// What a [`Language`] is built from, whichever notation it was written in.
#[derive(Debug)]
pub struct LanguageDefinition {
    pub grammar: Arc<Grammar>,
    pub tokens: Arc<TokenDefinitions>,
    pub settings: Settings,
    /// Valid texts from which ranked repair learns.
    pub samples: Vec<Arc<Source>>,
}

/// A grammar with its lexer: everything that does not depend on the parsing method.
#[derive(Debug)]
pub struct Language {
    pub grammar: Arc<Grammar>,
    pub tokens: Arc<TokenDefinitions>,
    pub settings: Settings,
    samples: Vec<Arc<Source>>,
    pub lexer: Lexer,
    /// A warning for each token rule that can never win.
    pub warnings: Vec<Diagnostic>,
    /// The terminals that a correction may insert, and their spellings.
    pub(super) vocabulary: Vocabulary,
    /// The same language for inputs in a legacy encoding. It is built when one is first met.
    for_single_bytes: OnceLock<Arc<Language>>,
}

impl Language {
    /// Builds the lexer of `definition`.
    pub fn new(
        definition: LanguageDefinition,
        progress: &Progress,
    ) -> Result<Arc<Self>, WorkError> {
        let lexer = Lexer::new(&definition.tokens, progress)?;
        Ok(Self::with_lexer(definition, lexer))
    }

    fn with_lexer(definition: LanguageDefinition, lexer: Lexer) -> Arc<Self> {
        let LanguageDefinition { grammar, tokens, settings, samples } = definition;
        let warnings = lexer.shadowed_rules(&tokens);
        let vocabulary = Vocabulary::new(&grammar, &tokens.spellings);
        let for_single_bytes = OnceLock::new();
        Arc::new(Self {
            grammar,
            tokens,
            settings,
            samples,
            lexer,
            warnings,
            vocabulary,
            for_single_bytes,
        })
    }

    /// This language or, for an input that `has_single_bytes`, one whose lexer has the same states
    /// but gets one byte for each character.
    pub fn for_bytes(&self, has_single_bytes: bool) -> &Self {
        if !has_single_bytes {
            return self;
        }
        self.for_single_bytes.get_or_init(|| {
            let lexer = Lexer::new(&self.tokens, &Progress::default());
            let mut lexer = lexer.expect("the same definitions have been built before");
            lexer.dfa.classes.has_single_bytes = true;
            let definition = LanguageDefinition {
                grammar: Arc::clone(&self.grammar),
                tokens: Arc::clone(&self.tokens),
                settings: self.settings.clone(),
                samples: Vec::new(),
            };
            Self::with_lexer(definition, lexer)
        })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }
}

/// A language with the table of one method.
#[derive(Debug)]
pub struct Parser {
    pub language: Arc<Language>,
    pub table: Table,
    /// The samples of `--learn` that the table accepts.
    pub(super) samples: Vec<Arc<Input>>,
    /// A warning for each sample that the table rejects.
    pub warnings: Vec<Diagnostic>,
}

impl Parser {
    /// Builds the table of `method`, with `k` tokens of lookahead, for an existing language.
    pub fn new(
        language: Arc<Language>,
        (method, k): (Method, usize),
        max_states: usize,
        progress: &Progress,
    ) -> Result<Arc<Self>, WorkError> {
        let table = build_table(&language.grammar, method, k, max_states, progress)?;
        Ok(Self::with_table(language, table))
    }

    /// Builds the lexer of `definition`, and the table of the method that its settings name. For a
    /// large grammar, the two are built at the same time.
    pub fn build(
        definition: LanguageDefinition,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Arc<Self>, WorkError> {
        let LanguageDefinition { grammar, tokens, settings, .. } = &definition;
        let build_lexer = || Lexer::new(tokens, progress);
        let (lexer, table) = thread::scope(|scope| {
            let lexer_thread = if grammar.rules.len() >= MIN_RULES_FOR_THREAD {
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, build_lexer).ok()
            } else {
                None
            };
            let table = build_table(grammar, settings.method, settings.k, max_states, progress);
            // If no thread was started, or it failed, the lexer is built here.
            let lexer = lexer_thread.and_then(|it| it.join().ok()).unwrap_or_else(build_lexer);
            (lexer, table)
        });
        Ok(Self::with_table(Language::with_lexer(definition, lexer?), table?))
    }

    /// Joins `language` and `table`, and checks the language's samples against the table.
    fn with_table(language: Arc<Language>, table: Table) -> Arc<Self> {
        let mut samples = Vec::new();
        let mut warnings = Vec::new();
        for source in &language.samples {
            let reading = language.reading_of(source);
            let source = &reading.source;
            let tokens = language.for_bytes(reading.has_single_bytes).lexer.scan(source.text());
            if let Some(token) = first_rejected_token(&language, &table, &tokens) {
                let message = "this sample has a syntax error, so nothing is learnt from it";
                warnings.push(Diagnostic::warning(message).at(source.place(token.span)));
            } else {
                samples.push(Arc::new(Input::new(Arc::clone(source), tokens)));
            }
        }
        Arc::new(Self { language, table, samples, warnings })
    }

    /// Whether a parse follows every action at a conflict. That takes an LR table with k = 1.
    pub fn is_glr(&self) -> bool {
        is_glr(&self.language, &self.table)
    }

    /// Optimises the table, if `--stage` is set, and returns a runner for that stage.
    pub fn requested_stage(&self) -> Result<Option<StageRunner>, WorkError> {
        let Some(stage) = self.language.settings.stage else { return Ok(None) };
        let optimisation = Arc::new(Optimisation::new(&self.table, &Progress::default())?);
        Ok(Some(StageRunner { optimisation, stage }))
    }

    pub fn grammar(&self) -> &Grammar {
        &self.table.grammar
    }
}

/// The table of `method` with `k` tokens of lookahead.
fn build_table(
    grammar: &Arc<Grammar>,
    method: Method,
    k: usize,
    max_states: usize,
    progress: &Progress,
) -> Result<Table, WorkError> {
    if method == Method::Ll {
        return ll::build(grammar, k, max_states, progress);
    }
    if k != 1 && !method.takes_k() {
        let message = format!("{} has no form with {k} tokens of lookahead", method.title(1));
        let hint = "use `--method lr`, `--method slr` or `--method ll`";
        return Err(Diagnostic::error(message).hint(hint).into());
    }
    lr::build(grammar, (method, k), max_states, progress)
}

fn is_glr(language: &Language, table: &Table) -> bool {
    language.settings.is_glr && !table.is_top_down() && table.k == 1
}

/// The token at which a parse of `tokens` meets its first error, if it meets one.
fn first_rejected_token(language: &Language, table: &Table, tokens: &[Token]) -> Option<Token> {
    let cache = ReductionCache::default();
    let mut fork = Fork::new(table, &cache, &[StateId::START]);
    if is_glr(language, table) && table.conflict_counts().total() > 0 {
        let mut trial = GlrTrial::new(table, Losers::Unsettled, &fork, tokens.len());
        let rejected = tokens.iter().copied().find(|token| !trial.feed(token.terminal));
        if !trial.is_out_of_work() {
            return rejected;
        }
    }
    tokens.iter().copied().find(|token| !fork.feed(token.terminal))
}
