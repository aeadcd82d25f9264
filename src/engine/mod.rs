//! A machine that makes one [`Step`] at a time, the timeline of its steps, and the tree.

mod breakpoint;
mod correction;
mod fork;
mod goal;
mod loops;
mod machine;
mod outcome;
mod recovery;
mod sentence;
mod skim;
mod stack;
mod step;
mod tape;
#[cfg(test)]
mod tests;
mod timeline;
mod tree;
mod yacc;

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::lr::{self, Method, Table};
use crate::notation::Document;
use crate::progress::Progress;
use crate::repair::Vocabulary;
use crate::text::{Diagnostic, Source};

pub use breakpoint::Breakpoint;
pub use correction::Correction;
pub use fork::{Fork, Shortcuts};
pub use goal::Goal;
pub use loops::LoopGuard;
pub use machine::{Detour, Machine};
pub use outcome::Outcome;
pub use stack::Stack;
pub use step::{Halt, Repair, Step, SyntaxError};
pub use tape::{Input, Origin, Position, Tape};
pub use timeline::{MAX_STEPS, Mark, MarkKind, NodeId, Timeline};
pub use tree::TreeNode;

/// A grammar with its lexer: all that does not depend on the method.
#[derive(Debug)]
pub struct Language {
    pub document: Document,
    lexer: Lexer,
    vocabulary: Vocabulary,
}

impl Language {
    pub fn new(document: Document, progress: &Progress) -> Result<Arc<Self>, Diagnostic> {
        let lexer = Lexer::new(&document.tokens, progress)?;
        let vocabulary = Vocabulary::new(&document.grammar, &document.tokens.spellings);
        Ok(Arc::new(Self { document, lexer, vocabulary }))
    }

    pub fn grammar(&self) -> &Grammar {
        &self.document.grammar
    }

    pub fn scan(&self, source: Arc<Source>) -> Arc<Input> {
        Arc::new(Input { tokens: self.lexer.scan(source.text()), source })
    }
}

/// A language with the table of one method.
#[derive(Debug)]
pub struct Parser {
    pub language: Arc<Language>,
    pub table: Table,
}

impl Parser {
    pub fn new(
        language: Arc<Language>,
        method: Method,
        max_states: usize,
        progress: &Progress,
    ) -> Result<Arc<Self>, Diagnostic> {
        let table = lr::build(&language.document.grammar, method, max_states, progress)?;
        Ok(Arc::new(Self { language, table }))
    }

    pub fn grammar(&self) -> &Grammar {
        &self.table.grammar
    }
}
