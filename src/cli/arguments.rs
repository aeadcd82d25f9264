//! The commands and flags, as clap reads them. A doc comment here is the text of `--help`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::applicability::Mode;
use crate::debugger::{GrammarFile, KeptFile, LexerChoice, ReplayFiles, ReplayedInput};
use crate::grammar::Transformation;
use crate::notation::{Notation, Overrides, SWITCHED_ON};
use crate::report::export::Markup;
use crate::table::DEFAULT_MAX_STATES;
use crate::text::{Place, Source};

/// A stepping debugger for parsers, with error correction and recovery.
#[derive(Debug, Parser)]
#[command(name = "lrstep", version, max_term_width = 100)]
#[command(
    override_usage = "lrstep [OPTIONS] [GRAMMAR] [INPUT]\n       lrstep <COMMAND> [OPTIONS] GRAMMAR [INPUT]"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A lesson, or the grammar to debug: textbook, BNF, EBNF, SYNTAX, Yacc or Bison
    pub grammar: Option<PathBuf>,
    /// The input: a file, or - for standard input
    pub input: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Parse an input, and report each error with its repair
    Parse(GrammarAndInput),
    /// Show side by side what several strategies or model lists make of an input
    Compare(GrammarAndInput),
    /// Print every step of a parse
    Trace(GrammarAndInput),
    /// Print the tokens of an input
    Tokens(GrammarAndInput),
    /// Print the lexer: its classes, keywords, states and transitions
    Lexer(GrammarAlone),
    /// Report on a grammar: its symbols, states, conflicts and faults
    Check(GrammarAlone),
    /// Print the parsing table
    Table(GrammarAlone),
    /// Print the nullable, productive and reachable symbols, and FIRST and FOLLOW
    Sets(GrammarAlone),
    /// Tell whether a grammar is LR(0), SLR(k), LALR(1), LR(k) or LL(k), and if not, why
    Classify(GrammarAlone),
    /// Print a grammar for the same language, rewritten as the flags say
    Transform(GrammarAlone),
    /// Turn the table into a Floyd-Evans program, and print the size after each stage
    Optimize(GrammarAlone),
    /// Print the script that completes lrstep's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Debug, Args)]
pub struct GrammarAndInput {
    /// The grammar
    pub grammar: PathBuf,
    /// The input: a file, or - for standard input, which is the default
    pub input: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct GrammarAlone {
    /// The grammar
    pub grammar: PathBuf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// For table, sets and trace
    Markdown,
    /// For table, sets and trace; for parse, the tree
    Latex,
    /// For table, sets and trace
    Csv,
    /// For table, the automaton; for parse, the tree; for lexer
    Dot,
}

#[derive(Debug, Args)]
pub struct Options {
    /// The input, as text
    #[arg(short = 'e', global = true, value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,

    /// lr0, slr, lalr, ielr, lr or ll [default: lalr]
    #[arg(long, global = true, help_heading = "Parser")]
    method: Option<String>,
    /// Tokens of lookahead, for slr, lr and ll [default: 1]
    #[arg(short = 'k', global = true, value_name = "K", help_heading = "Parser")]
    pub lookahead: Option<String>,
    /// The start symbol [default: the first rule's]
    #[arg(long, global = true, value_name = "NONTERMINAL", help_heading = "Parser")]
    start: Option<String>,
    /// Run this stage of the optimiser in place of the table: split, default-reductions, merge,
    /// unit-rules, floyd-evans, compact, branch-table, nest or share
    #[arg(long, global = true, value_name = "NAME", help_heading = "Parser")]
    pub stage: Option<String>,
    /// Accept every sentence of the grammar, whatever the conflicts, as %glr-parser does
    #[arg(long, global = true, help_heading = "Parser")]
    glr: bool,
    /// Suppose nothing where C code is not followed, and fail if the verdict rests on such code
    #[arg(long, global = true, help_heading = "Parser")]
    strict: bool,
    /// Refuse an automaton with more states
    #[arg(long, global = true, value_name = "N", help_heading = "Parser")]
    #[arg(default_value_t = DEFAULT_MAX_STATES)]
    pub max_states: usize,

    /// How the grammar is written [default: told from its content]
    #[arg(long, global = true, value_parser = notations(), help_heading = "Reading")]
    notation: Option<Notation>,
    /// Whether aSb is three symbols (letters) or one (words) [default: told from the grammar]
    #[arg(long, global = true, value_name = "letters|words", help_heading = "Reading")]
    symbols: Option<String>,
    /// A flex, grmtools or .scan lexer, or `none` [default: the one beside the grammar, with its
    /// stem, or the only one there]
    #[arg(long, global = true, value_name = "FILE", help_heading = "Reading")]
    pub lexer: Option<PathBuf>,
    /// Give a terminal a pattern; may be repeated
    #[arg(
        long,
        global = true,
        value_name = "NAME=REGEX",
        allow_hyphen_values = true,
        help_heading = "Reading"
    )]
    token: Vec<String>,
    /// Whether keywords may be written in upper or lower case [default: exact]
    #[arg(long, global = true, value_name = "any-case|exact", help_heading = "Reading")]
    keywords: Option<String>,
    /// The start condition in which a flex or grmtools lexer starts
    #[arg(long, global = true, value_name = "NAME", help_heading = "Reading")]
    start_condition: Option<String>,
    /// Step through the trace of a compiled Bison parser, or - for a pipe. No lexer is needed, and
    /// INPUT only supplies the text
    #[arg(long, global = true, value_name = "LOG", help_heading = "Reading")]
    pub replay: Option<PathBuf>,
    /// Which parse of the log [default: the first that disagrees with the grammar, or fails]
    #[arg(long, global = true, value_name = "N", help_heading = "Reading")]
    pub replay_parse: Option<usize>,

    /// Remove direct, indirect and hidden left recursion
    #[arg(long, global = true, help_heading = "Transforming")]
    remove_left_recursion: bool,
    /// Factor out the prefixes that rules share
    #[arg(long, global = true, help_heading = "Transforming")]
    left_factor: bool,
    /// Remove unproductive and unreachable symbols
    #[arg(long, global = true, help_heading = "Transforming")]
    remove_useless: bool,
    /// Remove empty rules, except one at the start symbol
    #[arg(long, global = true, help_heading = "Transforming")]
    remove_epsilon: bool,
    /// Remove the rules of the form A -> B
    #[arg(long, global = true, help_heading = "Transforming")]
    remove_units: bool,

    /// models (local correction, then global recovery), ranked (the likeliest edit), global, panic,
    /// yacc or none [default: models]
    #[arg(long, global = true, value_name = "STRATEGY", help_heading = "Errors")]
    pub repair: Vec<String>,
    /// The correction models, in order, as in 'X 0 1, X 1 2, 1 2 3'
    #[arg(long, global = true, value_name = "LIST", help_heading = "Errors")]
    pub models: Vec<String>,
    /// The models that correct characters, or `default`, or `none` [default: '1 2 3 4, X 1 2 3 4,
    /// X 0 1 2 3' for a .scan lexer, and none for others]
    #[arg(long, global = true, value_name = "LIST", help_heading = "Errors")]
    scan_models: Option<String>,
    /// Valid inputs from which ranked repair learns what is usual; give it last
    #[arg(long, global = true, value_name = "FILE", num_args = 1.., help_heading = "Errors")]
    pub learn: Vec<PathBuf>,
    /// Terminals that a correction inserts only if there is no other
    #[arg(
        long,
        global = true,
        value_name = "LIST",
        allow_hyphen_values = true,
        help_heading = "Errors"
    )]
    avoid_insert: Option<String>,
    /// Terminals that a correction deletes only if there is no other
    #[arg(
        long,
        global = true,
        value_name = "LIST",
        allow_hyphen_values = true,
        help_heading = "Errors"
    )]
    avoid_delete: Option<String>,
    /// The only terminals on which global recovery and panic mode restart, as in '; END'
    #[arg(
        long,
        global = true,
        value_name = "LIST",
        allow_hyphen_values = true,
        help_heading = "Errors"
    )]
    keys: Option<String>,
    /// How many tokens must continue after a global recovery [default: 2]
    #[arg(long, global = true, value_name = "P", help_heading = "Errors")]
    validate: Option<String>,

    /// The form of the output
    #[arg(long, global = true, value_enum, default_value_t = Format::Text, help_heading = "Output")]
    pub format: Format,
    /// With --format latex: a whole document
    #[arg(long, global = true, help_heading = "Output")]
    pub standalone: bool,
    /// Hide each step until it is guessed
    #[arg(long, global = true, help_heading = "Output")]
    pub quiz: bool,
    /// Say why an input is rejected, or why each conflict arises
    #[arg(long, global = true, help_heading = "Output")]
    pub explain: bool,
    /// Print the repaired source. The input file is not touched
    #[arg(long, global = true, help_heading = "Output")]
    pub fix: bool,
    /// Print the repairs as a patch
    #[arg(long, global = true, help_heading = "Output")]
    pub diff: bool,
    /// Show each step of the scanner
    #[arg(long, global = true, help_heading = "Output")]
    pub steps: bool,
    /// Show each round, with the rule that adds each element
    #[arg(long, global = true, help_heading = "Output")]
    pub rounds: bool,
    /// Show how the automaton is built, and which LR(1) states LALR merges
    #[arg(long, global = true, help_heading = "Output")]
    pub construction: bool,
    /// Print the derivation, rightmost for LR and leftmost for LL
    #[arg(long, global = true, help_heading = "Output")]
    #[arg(conflicts_with_all = ["break", "continuations"])]
    pub derivation: bool,
    /// At each error, list the strings of this length that could come next (Boullier's V), and
    /// those that could follow each restart (W)
    #[arg(long, global = true, value_name = "LENGTH", help_heading = "Output")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=12))]
    pub continuations: Option<u8>,
    /// Where the debugger's `c` stops, and the only steps that a trace prints: 'rule 3',
    /// 'rule NONTERMINAL', 'state 7', 'token NAME', 'line 12', 'step 5', conflict, precedence or
    /// error; may be repeated
    #[arg(id = "break", long, global = true, value_name = "WHERE", help_heading = "Output")]
    pub breakpoints: Vec<String>,
    /// Draw with ASCII characters only
    #[arg(long, global = true, help_heading = "Output")]
    pub ascii: bool,
}

fn notations() -> impl TypedValueParser<Value = Notation> {
    let named =
        |name: String| Notation::ALL.into_iter().find(|it| it.name() == name).ok_or("unknown");
    PossibleValuesParser::new(Notation::ALL.map(Notation::name)).try_map(named)
}

impl Arguments {
    /// The files that are named without a command.
    pub fn files(&self) -> Option<GrammarAndInput> {
        Some(GrammarAndInput { grammar: self.grammar.clone()?, input: self.input.clone() })
    }
}

impl Command {
    pub fn mode(&self) -> Mode {
        match self {
            Self::Parse(_) => Mode::Parse,
            Self::Compare(_) => Mode::Compare,
            Self::Trace(_) => Mode::Trace,
            Self::Tokens(_) => Mode::Tokens,
            Self::Lexer(_) => Mode::Lexer,
            Self::Check(_) => Mode::Check,
            Self::Table(_) => Mode::Table,
            Self::Sets(_) => Mode::Sets,
            Self::Classify(_) => Mode::Classify,
            Self::Transform(_) => Mode::Transform,
            Self::Optimize(_) => Mode::Optimize,
            Self::Completions { .. } => Mode::Completions,
            Self::Man => Mode::Man,
        }
    }
}

impl Options {
    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    pub fn breakpoints(&self) -> Vec<Place> {
        self.breakpoints.iter().map(|it| Source::new("--break", it).whole()).collect()
    }

    pub fn markup(&self) -> Option<Markup> {
        match self.format {
            Format::Markdown => Some(Markup::Markdown),
            Format::Latex => Some(Markup::Latex { standalone: self.standalone }),
            Format::Csv => Some(Markup::Csv),
            Format::Text | Format::Json | Format::Dot => None,
        }
    }

    /// The grammar at `path`, to be read as the flags say.
    pub fn grammar_file(&self, path: &Path, mode: Mode) -> GrammarFile {
        let lexer = match &self.lexer {
            None => LexerChoice::Beside,
            Some(path) if path == Path::new("none") => LexerChoice::None,
            Some(path) => LexerChoice::File(path.clone()),
        };
        let overrides = Overrides {
            notation: self.notation,
            transformations: self.transformations(),
            flags: self.directive_flags(mode),
            ..Overrides::default()
        };
        let replay = self.replay_files(None);
        GrammarFile { path: path.to_owned(), lexer, samples: self.learn.clone(), overrides, replay }
    }

    /// What `--replay` asks for, with the file `input` if the arguments name one.
    pub fn replay_files(&self, input: Option<&PathBuf>) -> Option<ReplayFiles> {
        let file = input.map(|path| ReplayedInput::File(KeptFile::new(path.clone())));
        Some(ReplayFiles {
            log: KeptFile::new(self.replay.clone()?),
            parse: self.replay_parse,
            input: file.or(self.text.clone().map(ReplayedInput::Text)),
        })
    }

    /// The flags that override a grammar's directives, each under the directive's name.
    fn directive_flags(&self, mode: Mode) -> Vec<(&'static str, String)> {
        // For `compare`, `--repair` and `--models` name the columns and override nothing.
        let (repair, models) = if mode == Mode::Compare {
            (None, None)
        } else {
            (self.repair.first(), self.models.first())
        };
        let on = SWITCHED_ON.to_owned();
        let values = [
            ("method", self.method.as_ref()),
            ("lookahead", self.lookahead.as_ref()),
            ("start", self.start.as_ref()),
            ("glr", self.glr.then_some(&on)),
            ("strict", self.strict.then_some(&on)),
            ("stage", self.stage.as_ref()),
            ("symbols", self.symbols.as_ref()),
            ("keywords", self.keywords.as_ref()),
            ("start-condition", self.start_condition.as_ref()),
            ("scan-models", self.scan_models.as_ref()),
            ("repair", repair),
            ("models", models),
            ("avoid-insert", self.avoid_insert.as_ref()),
            ("avoid-delete", self.avoid_delete.as_ref()),
            ("keys", self.keys.as_ref()),
            ("validate", self.validate.as_ref()),
        ];
        let given = values.into_iter().filter_map(|(name, value)| Some((name, value?.clone())));
        given.chain(self.token.iter().map(|token| ("token", token.clone()))).collect()
    }

    /// The transformations asked for. `None` leaves a lesson its own.
    fn transformations(&self) -> Option<Vec<Transformation>> {
        let is_asked = |transformation: &Transformation| match transformation {
            Transformation::RemoveUseless => self.remove_useless,
            Transformation::RemoveLeftRecursion => self.remove_left_recursion,
            Transformation::RemoveEpsilon => self.remove_epsilon,
            Transformation::RemoveUnits => self.remove_units,
            Transformation::LeftFactor => self.left_factor,
        };
        let asked: Vec<_> = Transformation::ALL.into_iter().filter(is_asked).collect();
        if asked.is_empty() { None } else { Some(asked) }
    }
}
