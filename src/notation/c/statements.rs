//! A parser for C statements that never fails.
//!
//! The statements that direct control are parsed exactly. Any other runs to its `;`, and is tried
//! as a declaration and then as an expression. If it is neither, only its names are kept:
//!
//! ```text
//! if (n) return A; p = Point{f(y)};
//!
//! Block
//!   If      Name n, Return (Name A), Block
//!   Opaque  Unary & (Name p), Name Point, Call f, Name y
//! ```

use super::expressions::{expression, is_assignment};
use super::tokens::{CToken, closing_bracket, split_at_commas};
use super::{AstKind, AstNode};
use crate::lexer::MAX_NESTING;

/// The words before which a statement ends, even if a macro from a header hides its semicolon.
const STATEMENT_KEYWORDS: [&str; 9] =
    ["return", "if", "else", "while", "for", "do", "switch", "break", "continue"];

/// The statements in `tokens`, as a block.
pub fn parse(tokens: &[CToken]) -> AstNode {
    block(tokens, 0)
}

fn block(tokens: &[CToken], depth: u32) -> AstNode {
    let mut parser = StatementParser { rest: tokens };
    let mut statements = Vec::new();
    while !parser.rest.is_empty() {
        statements.push(parser.statement(depth + 1));
    }
    AstNode::new(AstKind::Block, statements)
}

/// The tokens of a block that are still to be parsed.
struct StatementParser<'t, 'a> {
    rest: &'t [CToken<'a>],
}

impl<'t, 'a> StatementParser<'t, 'a> {
    /// Takes `count` tokens, or all that are left if there are fewer.
    fn take(&mut self, count: usize) -> &'t [CToken<'a>] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Takes the next token if it is `text`.
    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest.first().is_some_and(|token| token.is(text));
        if is_next {
            self.take(1);
        }
        is_next
    }

    /// Takes the brackets that come next, and returns the tokens inside them. In faulty code,
    /// where no bracket opens, it takes one token and returns none.
    fn take_bracketed(&mut self) -> &'t [CToken<'a>] {
        let opener_and_inside = self.take(closing_bracket(self.rest));
        self.take(1);
        opener_and_inside.get(1..).unwrap_or_default()
    }

    /// Takes the tokens up to a `terminator` outside brackets, and drops the terminator.
    fn take_until(&mut self, terminator: &str) -> &'t [CToken<'a>] {
        let mut depth = 0;
        let is_end = |token: &CToken| {
            let is_outside = depth <= 0;
            depth += token.nesting();
            is_outside && (token.is(terminator) || token.is_any(&STATEMENT_KEYWORDS))
        };
        let taken = self.take(self.rest.iter().position(is_end).unwrap_or(self.rest.len()));
        self.eat(terminator);
        taken
    }

    fn statement(&mut self, depth: u32) -> AstNode {
        let start = self.rest;
        if start.is_empty() || depth >= MAX_NESTING {
            return opaque(self.take(start.len()));
        }
        let first = &start[0];
        if first.is("{") {
            return block(self.take_bracketed(), depth);
        }
        self.take(1);
        let value = |tokens| expression_or_opaque(tokens, depth);
        match &*first.text {
            "if" => self.if_statement(depth),
            "while" => {
                let test = value(self.take_bracketed());
                AstNode::new(AstKind::Loop, [test, self.statement(depth + 1), empty_statement()])
            }
            "for" => self.for_statement(depth),
            "catch" => {
                let header = opaque(self.take_bracketed());
                AstNode::new(AstKind::Opaque, [header, self.statement(depth + 1)])
            }
            "do" => self.do_statement(depth),
            "switch" => self.switch_statement(depth),
            "case" => AstNode::new(AstKind::Case, [value(self.take_until(":"))]),
            "default" if self.eat(":") => AstNode::leaf(AstKind::Case),
            "return" => match self.take_until(";") {
                [] => AstNode::leaf(AstKind::Return),
                tokens => AstNode::new(AstKind::Return, [value(tokens)]),
            },
            "break" | "continue" => {
                self.eat(";");
                AstNode::leaf(if first.is("break") { AstKind::Break } else { AstKind::Continue })
            }
            "goto" => {
                let label = self.take_until(";").iter().map(|it| &*it.text).collect();
                AstNode::leaf(AstKind::Goto(label))
            }
            // `throw` becomes a call, because what code does is told by what it calls.
            "throw" => {
                let operand = value(self.take_until(";"));
                AstNode::new(AstKind::Call(first.text.to_string()), [operand])
            }
            ";" | "else" | "try" => empty_statement(),
            _ if first.is_name() && self.eat(":") => {
                AstNode::leaf(AstKind::Label(first.text.to_string()))
            }
            _ => {
                self.rest = start;
                let tokens = self.take_until(";");
                declaration(tokens, depth).unwrap_or_else(|| value(tokens))
            }
        }
    }

    /// Parses what follows `if`.
    fn if_statement(&mut self, depth: u32) -> AstNode {
        let test = expression_or_opaque(self.take_bracketed(), depth);
        let then = self.statement(depth + 1);
        let otherwise =
            if self.eat("else") { self.statement(depth + 1) } else { empty_statement() };
        AstNode::new(AstKind::If, [test, then, otherwise])
    }

    /// Parses what follows `for`. The test of a loop over a range is not understood.
    fn for_statement(&mut self, depth: u32) -> AstNode {
        let header = self.take_bracketed();
        let body = self.statement(depth + 1);
        let parts: Vec<_> = header.split(|token| token.is(";")).collect();
        let [start, test, step] = parts[..] else {
            return AstNode::new(AstKind::Loop, [opaque(header), body, empty_statement()]);
        };
        let test = if test.is_empty() {
            AstNode::leaf(AstKind::Number(1))
        } else {
            expression_or_opaque(test, depth)
        };
        let rounds = AstNode::new(AstKind::Loop, [test, body, block(step, depth)]);
        AstNode::new(AstKind::Block, [block(start, depth), rounds])
    }

    /// Parses what follows `switch`.
    fn switch_statement(&mut self, depth: u32) -> AstNode {
        let mut children = vec![expression_or_opaque(self.take_bracketed(), depth)];
        let body = self.statement(depth + 1);
        if body.kind == AstKind::Block {
            children.extend(body.children);
        } else {
            children.push(body);
        }
        AstNode::new(AstKind::Switch, children)
    }

    /// Parses what follows `do`. Macros wrap their statements in `do … while (0)`, which is no
    /// loop, so that gives just the body.
    fn do_statement(&mut self, depth: u32) -> AstNode {
        let body = self.statement(depth + 1);
        let test = if self.eat("while") { self.take_bracketed() } else { &[] };
        self.eat(";");
        let runs_once = matches!(test, [constant] if constant.is_any(&["0", "false"]));
        let is_jump = |node: &AstNode| matches!(node.kind, AstKind::Break | AstKind::Continue);
        if runs_once && !body.preorder().any(is_jump) {
            return body;
        }
        AstNode::new(AstKind::DoLoop, [expression_or_opaque(test, depth), body, empty_statement()])
    }
}

fn empty_statement() -> AstNode {
    AstNode::leaf(AstKind::Block)
}

fn expression_or_opaque(tokens: &[CToken], depth: u32) -> AstNode {
    expression(tokens, depth).unwrap_or_else(|| opaque(tokens))
}

/// Parses a declaration such as `int a = 1, *b`, if `tokens` are one. Types are not known, so a
/// declaration is told by its start: two names with no operator between them but `*` or `&`.
fn declaration(tokens: &[CToken], depth: u32) -> Option<AstNode> {
    let (type_and_name, _) = split_after_declared_name(tokens);
    let [.., before_name, name] = type_and_name else { return None };
    let first = &type_and_name[0];
    // `a::b` is one name, and flex's `BEGIN STATE` is a call without brackets.
    let is_expression = before_name.is("::") || type_and_name.iter().any(|it| it.is("BEGIN"));
    if !first.is_name() || !name.is_name() || is_expression {
        return None;
    }
    let declarators = split_at_commas(tokens)
        .map(|tokens| declarator(tokens, first.is("static"), depth))
        .collect::<Option<Vec<_>>>()?;
    Some(AstNode::new(AstKind::Block, declarators))
}

/// Splits `const char *p = q` into `const char *p` and `= q`.
fn split_after_declared_name<'t, 'a>(
    tokens: &'t [CToken<'a>],
) -> (&'t [CToken<'a>], &'t [CToken<'a>]) {
    let is_type_or_name = |token: &&CToken| token.is_name() || token.is_any(&["*", "&", "::"]);
    tokens.split_at(tokens.iter().take_while(is_type_or_name).count())
}

/// Parses the declaration of one variable, which is a part of a declaration between commas.
fn declarator(tokens: &[CToken], is_static: bool, depth: u32) -> Option<AstNode> {
    let (mut type_and_name, mut initialiser) = split_after_declared_name(tokens);
    // A macro from a header may follow the name, as in `int depth UNUSED(x)`.
    if let [declared @ .., last] = type_and_name
        && declared.len() >= 2
        && (last.text.starts_with("__") || !last.text.contains(char::is_lowercase))
        && initialiser.first().is_some_and(|it| it.is("("))
        && initialiser.last().is_some_and(|it| it.is(")"))
    {
        (type_and_name, initialiser) = (declared, &[]);
    }
    let name = type_and_name.last()?.text.to_string();
    let declare = if is_static { AstKind::DeclareStatic(name) } else { AstKind::Declare(name) };
    Some(match initialiser {
        [] => AstNode::leaf(declare),
        [equals, value @ ..] if equals.is("=") => {
            AstNode::new(declare, [expression_or_opaque(value, depth)])
        }
        _ => AstNode::new(AstKind::Opaque, [opaque(tokens)]),
    })
}

/// The node for code that is not understood. It keeps what could matter to the scanner: the
/// names, the calls, the returns, and which variables may change.
fn opaque(tokens: &[CToken]) -> AstNode {
    let mut children = Vec::new();
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.is_name()) {
        let follows = |texts| tokens[..index].last().is_some_and(|it| it.is_any(texts));
        let name = token.text.to_string();
        children.push(if token.is("return") {
            AstNode::new(AstKind::Return, [AstNode::leaf(AstKind::Opaque)])
        } else if tokens.get(index + 1).is_some_and(|next| next.is("(")) {
            AstNode::leaf(AstKind::Call(name))
        } else if tokens.get(index + 1).is_some_and(is_assignment) || follows(&["++", "--", "&"]) {
            // Taking the address stands for any change to an unknown value.
            AstNode::new(AstKind::Unary("&"), [AstNode::leaf(AstKind::Name(name))])
        } else {
            AstNode::leaf(AstKind::Name(name))
        });
    }
    AstNode::new(AstKind::Opaque, children)
}
