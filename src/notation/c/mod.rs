//! Just enough of C and C++ to see what a lexer's actions do. Nothing here fails: code that cannot
//! be read is kept as the names in it.

mod expressions;
mod globals;
mod literals;
mod macros;
mod pieces;
mod statements;
#[cfg(test)]
mod tests;
mod tokens;

pub use globals::{Globals, assigned_names};
pub use literals::escape;
pub use macros::Preprocessor;
pub use pieces::{Piece, PieceKind, piece_outside_code, pieces};
pub use statements::parse;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AstKind {
    /// With its qualifiers, as in `yyextra->depth` or `token::NUM`.
    Name(String),
    Number(i64),
    Character(i64),
    String(String),
    /// Parts: the arguments.
    Call(String),
    Index,
    Unary(&'static str),
    Binary(&'static str),
    /// `=`, `+=` and the like. `++x` is `x += 1`.
    Assign(&'static str),
    /// The value from before the assignment that is its part.
    Postfix,
    /// Parts: the first value, if any.
    Declare(String),
    /// `if`, and `?:`. Always three parts.
    If,
    /// Statements, or expressions between commas.
    Block,
    /// Parts: the subject, then the statements and labels.
    Switch,
    /// Parts: the value, unless it is `default`.
    Case,
    Return,
    Break,
    Continue,
    /// A loop, or anything else whose parts may run any number of times.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AstNode {
    pub kind: AstKind,
    pub children: Vec<AstNode>,
}

impl AstNode {
    pub fn new(kind: AstKind, children: impl Into<Vec<AstNode>>) -> Self {
        Self { kind, children: children.into() }
    }

    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            AstKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// This node and all those inside it, in the order of the text.
    pub fn preorder(&self) -> impl Iterator<Item = &AstNode> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children.iter().rev());
            Some(node)
        })
    }

    /// The variable that this node changes, or takes the address of.
    pub fn changed_name(&self) -> Option<&str> {
        match self.kind {
            AstKind::Assign(_) | AstKind::Unary("&") => self.children[0].name(),
            _ => None,
        }
    }
}

/// `NUM` for `yy::parser::token::NUM`.
pub fn last_word(name: &str) -> &str {
    name.rsplit([':', '.', '>']).next().unwrap_or(name)
}
