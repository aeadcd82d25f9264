//! The syntax tree of C, with one node type for statements and expressions.

/// What a node is, and what its children are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AstKind {
    /// A name with its qualifiers, as in `yyextra->depth` or `token::NUM`.
    Name(String),
    Number(i64),
    Character(i64),
    /// One string or several in a row, with their quotes.
    String(String),
    /// A call to the named function or macro. The children are the arguments.
    Call(String),
    /// `array[index]`.
    Index,
    Unary(&'static str),
    Binary(&'static str),
    /// `target = value`, `target += value` and the like. `++x` is stored as `x += 1`.
    Assign(&'static str),
    /// `x++` or `x--`. The child is the assignment, and the value is that of `x` before it.
    Postfix,
    /// The declaration of a local variable. The child, if any, is its initial value.
    Declare(String),
    /// The declaration of a `static` local variable, with the child of a
    /// [`Declare`](Self::Declare).
    DeclareStatic(String),
    /// `if` or `?:`. There are always three children: the test and the two branches.
    If,
    /// A sequence of statements, or of expressions between commas.
    Block,
    /// A `switch`. The children are its subject, and then its labels and statements.
    Switch,
    /// A label in a `switch`. The child is its value; `default` has none.
    Case,
    /// A `return`. The child, if any, is the value.
    Return,
    Break,
    Continue,
    /// `while` or `for`. The children are the test, the body, and the step after each round.
    Loop,
    /// `do … while`. The children are those of a [`Loop`](Self::Loop), but the body runs first.
    DoLoop,
    Label(String),
    Goto(String),
    /// Code that was not understood. The children may or may not run.
    Opaque,
}

/// A statement or an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AstNode {
    pub kind: AstKind,
    pub children: Vec<AstNode>,
}

impl AstNode {
    pub fn new(kind: AstKind, children: impl Into<Vec<AstNode>>) -> Self {
        Self { kind, children: children.into() }
    }

    pub fn leaf(kind: AstKind) -> Self {
        Self::new(kind, [])
    }

    /// The name, if this node is an [`AstKind::Name`].
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            AstKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// This node and all its descendants, in the order of the text.
    pub fn preorder(&self) -> impl Iterator<Item = &AstNode> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children.iter().rev());
            Some(node)
        })
    }

    /// The variable that this node may change: one that it assigns to, or takes the address of.
    pub fn changed_name(&self) -> Option<&str> {
        match self.kind {
            AstKind::Assign(_) | AstKind::Unary("&") => self.children[0].name(),
            _ => None,
        }
    }
}

/// A name without its qualifiers: `NUM` for `yy::parser::token::NUM`, `depth` for `extra->depth`.
pub fn unqualified(name: &str) -> &str {
    name.rsplit_once([':', '.', '>']).map_or(name, |(_, last)| last)
}
