//! What every grammar reader produces, before tokens and settings are worked out.

use crate::grammar::{Grammar, TerminalId};
use crate::lexer::TokenRule;
use crate::text::{Diagnostic, Place, Span};

pub struct ParsedGrammar {
    pub grammar: Grammar,
    /// One for each terminal, `$` and the unknown token included.
    pub terminals: Vec<WrittenTerminal>,
    /// `%token NAME /regex/` and `%skip /regex/`, in file order.
    pub patterns: Vec<TokenRule>,
    /// Settings, each under the name of its directive, with the place of its value.
    pub directives: Vec<(&'static str, Place)>,
    /// Bison's `api.token.prefix`, which a lexer's actions put before token names.
    pub token_prefix: String,
}

/// How the grammar writes a terminal.
#[derive(Clone, Debug, Default)]
pub struct WrittenTerminal {
    pub form: Form,
    /// Other texts that stand for it, such as `"number"` in `%token NUM "number"`.
    pub aliases: Vec<String>,
    /// Its first appearance.
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// A bare word or operator of a textbook: it stands for itself unless it is given a pattern.
    #[default]
    Bare,
    /// Quoted or escaped: it stands for this text.
    Literal(String),
    /// The name of a kind of token, whose text a lexer defines: Yacc's `NUM`, SYNTAX's `%ident`.
    Named,
}

impl ParsedGrammar {
    pub fn written(&self, terminal: TerminalId) -> &WrittenTerminal {
        &self.terminals[terminal]
    }
}

/// What readers have to say about a file that opens all the same.
#[derive(Debug, Default)]
pub struct ReaderMessages {
    pub warnings: Vec<Diagnostic>,
    /// How the file was read, where that is worth saying but nothing is wrong.
    pub notes: Vec<String>,
}
