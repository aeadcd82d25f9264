//! The result of reading a grammar file, and the options that it is read with.

use std::sync::Arc;

use super::lesson::Lesson;
use super::parsed::{LexerGaps, WrittenTerminal};
use crate::engine::{Language, LanguageDefinition, Settings};
use crate::grammar::{Grammar, Transformation};
use crate::lexer::{TokenDefinitions, TokenRule};
use crate::text::{Diagnostic, Place, Source};

/// A way of writing a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Plain rules, BNF included: `E -> E + T | T`.
    Textbook,
    /// Rules with options and repetitions: `list = item { "," item }`.
    Ebnf,
    /// The notation of the SYNTAX parser generator: `<A> = %ident <B> ;`.
    Syntax,
    /// A Yacc or Bison file.
    Yacc,
}

impl Notation {
    pub const ALL: [Notation; 4] =
        [Notation::Textbook, Notation::Ebnf, Notation::Syntax, Notation::Yacc];

    /// The value of `--notation` that selects this notation.
    pub fn name(self) -> &'static str {
        match self {
            Notation::Textbook => "textbook",
            Notation::Ebnf => "ebnf",
            Notation::Syntax => "syntax",
            Notation::Yacc => "yacc",
        }
    }
}

/// The options of the command line or of a lesson, which win over the grammar file's directives.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub notation: Option<Notation>,
    /// The lexer: a flex, grmtools or `.scan` file.
    pub lexer: Option<Arc<Source>>,
    /// Whether `lexer` was found beside the grammar, as opposed to being named by the user.
    pub lexer_is_implied: bool,
    /// The names of the lexers beside the grammar, if none of them was taken.
    pub unused_lexers: Vec<String>,
    /// The sample inputs named by `--learn`.
    pub samples: Vec<Arc<Source>>,
    /// The transformations to apply to the rules. With `None`, a lesson's own still apply.
    pub transformations: Option<Vec<Transformation>>,
    /// The settings in a lesson's header. They count as flags given before those in `flags`.
    pub lesson_settings: Vec<(&'static str, Place)>,
    /// Each flag's name, without dashes, and its value. The name is `token`, `stage` or the name
    /// of a directive.
    pub flags: Vec<(&'static str, String)>,
}

/// Everything that a grammar file and its lexer define.
#[derive(Debug)]
pub struct Document {
    pub notation: Notation,
    /// The grammar, after any transformations.
    pub grammar: Arc<Grammar>,
    pub tokens: Arc<TokenDefinitions>,
    pub(super) declarations: Declarations,
    pub settings: Settings,
    /// The file that was read, which may be a lesson.
    pub file: Arc<Source>,
    /// The grammar's text as the user wrote it: all of `file`, or a lesson's grammar section.
    pub grammar_source: Arc<Source>,
    /// The options that the grammar was read with, a lesson's included.
    pub overrides: Overrides,
    pub lesson: Option<Lesson>,
    pub warnings: Vec<Diagnostic>,
    /// Notes on how the file was read, where that is worth saying but nothing is wrong.
    pub notes: Vec<String>,
    pub lexer_gaps: Option<LexerGaps>,
}

/// What a grammar file declares besides its rules, kept so that the writer can repeat it.
#[derive(Debug)]
pub struct Declarations {
    /// How each terminal is written, indexed by `TerminalId`.
    pub terminals: Vec<WrittenTerminal>,
    /// The patterns of `%token`, `%skip` and `--token`.
    pub patterns: Vec<TokenRule>,
    /// The name and the value of each directive that gives a setting.
    pub directives: Vec<(&'static str, Place)>,
}

impl Document {
    /// The parts of the document from which the engine builds a lexer and a table.
    pub fn definition(&self) -> LanguageDefinition {
        LanguageDefinition {
            grammar: Arc::clone(&self.grammar),
            tokens: Arc::clone(&self.tokens),
            settings: self.settings.clone(),
            samples: self.overrides.samples.clone(),
        }
    }

    /// The readers' warnings, followed by those from building the lexer of `language`.
    pub fn all_warnings<'a>(&'a self, language: &'a Language) -> Vec<&'a Diagnostic> {
        self.warnings.iter().chain(&language.warnings).collect()
    }

    pub fn lesson_input(&self) -> Option<Arc<Source>> {
        self.lesson.as_ref()?.input.clone()
    }
}
