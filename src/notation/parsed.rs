//! What every grammar reader produces, before the tokens and the settings are worked out.

use crate::grammar::{Grammar, RuleId, TerminalId};
use crate::lexer::TokenRule;
use crate::text::{Diagnostic, Place, Span};

/// A numbered grammar, with what its file says about tokens and settings.
pub struct ParsedGrammar {
    pub grammar: Grammar,
    /// How each terminal is written, indexed by `TerminalId`. `$` and the unknown token have
    /// entries too.
    pub terminals: Vec<WrittenTerminal>,
    /// The patterns of `%token NAME /regex/` and `%skip /regex/`, in file order.
    pub patterns: Vec<TokenRule>,
    /// The name and the value of each directive that gives a setting.
    pub directives: Vec<(&'static str, Place)>,
    /// Bison's `api.token.prefix`, which a lexer's actions put before token names.
    pub token_prefix: String,
    /// Bison's `api.prefix`, which in capitals replaces the `YY` of `YYEOF`, `YYUNDEF` and
    /// `YYerror`. It is empty if the file sets none.
    pub api_prefix: String,
    pub code: GrammarCode,
}

/// The code of a Yacc file outside its rules, without the braces or `%{ %}` around it.
#[derive(Default)]
pub struct GrammarCode {
    /// The prologues, the `%code` blocks and the epilogue, in file order.
    pub definitions: Vec<Place>,
    /// The code of each `%initial-action`.
    pub initial_actions: Vec<Place>,
}

impl ParsedGrammar {
    /// How the grammar writes `terminal`.
    pub fn written_terminal(&self, terminal: TerminalId) -> &WrittenTerminal {
        &self.terminals[terminal]
    }

    /// The code between the braces of the action of `rule`. A mid-rule action has its own rule.
    pub fn action(&self, rule: RuleId) -> Option<Place> {
        self.grammar.rules[rule].code.as_ref().map(|code| self.grammar.place(code.span))
    }
}

/// How the grammar writes a terminal, which decides what text it matches by default.
#[derive(Clone, Debug, Default)]
pub struct WrittenTerminal {
    pub form: TerminalForm,
    /// Other texts that stand for the terminal, such as `"number"` in `%token NUM "number"`.
    pub aliases: Vec<String>,
    /// The terminal's first appearance in the file.
    pub span: Span,
    /// In a Yacc file, the number by which the lexer returns the token.
    pub number: Option<u32>,
    /// In a Yacc file, the type of the token's value: `text` for `%token <text> NAME`.
    pub tag: Option<String>,
}

/// Whether a terminal is written as a bare word, as a literal or as the name of a token.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum TerminalForm {
    /// A bare word or operator of a textbook, which matches itself unless it is given a pattern.
    #[default]
    Bare,
    /// A quoted or escaped terminal, which matches this text.
    Literal(String),
    /// The name of a kind of token, whose text a lexer defines: Yacc's `NUM`, SYNTAX's `%ident`.
    Named,
}

/// The messages about a file that do not stop it from being read.
#[derive(Debug, Default)]
pub struct ReaderMessages {
    pub warnings: Vec<Diagnostic>,
    /// Notes on how the file was read, where that is worth saying but nothing is wrong.
    pub notes: Vec<String>,
    pub lexer_gaps: Option<LexerGaps>,
}

/// What a compiled lexer does that is not followed, for commands that have an input to say more of.
#[derive(Debug)]
pub struct LexerGaps {
    /// The gist of the warnings about it, in one clause.
    pub summary: String,
    pub warning_count: usize,
}
