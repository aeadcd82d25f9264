//! Statements.

use super::expressions::expression;
use super::tokens::{CToken, between_commas, closing};
use super::{AstKind, AstNode};
use crate::lexer::MAX_NESTING;

/// The words before which a statement ends, even if a macro from a header hides its semicolon.
const STARTERS: [&str; 9] =
    ["return", "if", "else", "while", "for", "do", "switch", "break", "continue"];

/// The statements in `tokens`, as a block.
pub fn parse(tokens: &[CToken]) -> AstNode {
    block(tokens, 0)
}

fn block(tokens: &[CToken], depth: u32) -> AstNode {
    let mut parser = StatementParser { rest: tokens };
    let mut children = Vec::new();
    while !parser.rest.is_empty() {
        children.push(parser.statement(depth + 1));
    }
    AstNode::new(AstKind::Block, children)
}

struct StatementParser<'t, 'a> {
    rest: &'t [CToken<'a>],
}

impl<'t, 'a> StatementParser<'t, 'a> {
    fn take(&mut self, count: usize) -> &'t [CToken<'a>] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest.first().is_some_and(|token| token.is(text));
        self.take(usize::from(found));
        found
    }

    /// What is inside the brackets that come next.
    fn bracketed(&mut self) -> &'t [CToken<'a>] {
        let inside = self.take(closing(self.rest));
        self.take(1);
        inside.get(1..).unwrap_or_default()
    }

    /// The tokens up to `end`, which is passed.
    fn until(&mut self, end: &str) -> &'t [CToken<'a>] {
        let mut depth = 0;
        let ends = |token: &CToken| {
            let is_outside = depth <= 0;
            depth += token.nesting();
            is_outside && (token.is(end) || STARTERS.contains(&&*token.text))
        };
        let taken = self.take(self.rest.iter().position(ends).unwrap_or(self.rest.len()));
        self.eat(end);
        taken
    }

    fn statement(&mut self, depth: u32) -> AstNode {
        let all = self.rest;
        let Some(first) = all.first().filter(|_| depth < MAX_NESTING) else {
            return unreadable(self.take(all.len()));
        };
        if first.is("{") {
            return block(self.bracketed(), depth);
        }
        self.take(1);
        let read = |tokens| expression_or_names(tokens, depth);
        match &*first.text {
            "if" => {
                let (test, then) = (read(self.bracketed()), self.statement(depth + 1));
                let otherwise =
                    if self.eat("else") { self.statement(depth + 1) } else { nothing() };
                AstNode::new(AstKind::If, [test, then, otherwise])
            }
            "while" | "for" | "catch" => AstNode::new(
                AstKind::Opaque,
                [unreadable(self.bracketed()), self.statement(depth + 1)],
            ),
            "do" => self.do_while(depth),
            "switch" => {
                let (subject, body) = (read(self.bracketed()), self.statement(depth + 1));
                let statements =
                    if body.kind == AstKind::Block { body.children } else { vec![body] };
                AstNode::new(AstKind::Switch, [vec![subject], statements].concat())
            }
            "case" => AstNode::new(AstKind::Case, [read(self.until(":"))]),
            "default" if self.eat(":") => AstNode::new(AstKind::Case, []),
            "return" => match self.until(";") {
                [] => AstNode::new(AstKind::Return, []),
                value => AstNode::new(AstKind::Return, [read(value)]),
            },
            "break" | "continue" => {
                self.eat(";");
                AstNode::new(if first.is("break") { AstKind::Break } else { AstKind::Continue }, [])
            }
            "goto" | "throw" => {
                AstNode::new(AstKind::Call(first.text.to_string()), [unreadable(self.until(";"))])
            }
            ";" | "else" | "try" => nothing(),
            _ if first.is_name() && self.eat(":") => nothing(),
            _ => {
                self.rest = all;
                let tokens = self.until(";");
                declaration(tokens, depth).unwrap_or_else(|| read(tokens))
            }
        }
    }

    /// Macros wrap their statements in `do … while (0)`, which is no loop.
    fn do_while(&mut self, depth: u32) -> AstNode {
        let body = self.statement(depth + 1);
        let test = if self.eat("while") { self.bracketed() } else { &[] };
        self.eat(";");
        let runs_once = matches!(test, [never] if never.is("0") || never.is("false"));
        if runs_once
            && !body.preorder().any(|it| matches!(it.kind, AstKind::Break | AstKind::Continue))
        {
            return body;
        }
        AstNode::new(AstKind::Opaque, [body, unreadable(test)])
    }
}

fn nothing() -> AstNode {
    AstNode::new(AstKind::Block, [])
}

fn expression_or_names(tokens: &[CToken], depth: u32) -> AstNode {
    expression(tokens, depth).unwrap_or_else(|| unreadable(tokens))
}

/// `int a = 1, *b`: a type and a name, with no operator between them but `*` or `&`.
fn declaration(tokens: &[CToken], depth: u32) -> Option<AstNode> {
    let is_plain = |token: &&CToken| token.is_name() || ["*", "&", "::"].contains(&&*token.text);
    let head: Vec<&CToken> = tokens.iter().take_while(is_plain).collect();
    let (kind, [before, name]) = (head.first()?, head.last_chunk()?);
    if !kind.is_name() || !name.is_name() || before.is("::") || head.iter().any(|it| it.is("BEGIN"))
    {
        return None;
    }
    let declare = |tokens: &[CToken]| {
        let (head, rest) = tokens.split_at(tokens.iter().take_while(is_plain).count());
        let name = head.last()?.text.to_string();
        Some(match rest {
            // It outlives the action, like a variable of the file, and those start at 0.
            [] if kind.is("static") => nothing(),
            [_, zero] if kind.is("static") && (zero.is("0") || zero.is("false")) => nothing(),
            _ if kind.is("static") => unreadable(tokens),
            [] => AstNode::new(AstKind::Declare(name), []),
            [equals, value @ ..] if equals.is("=") => {
                AstNode::new(AstKind::Declare(name), [expression_or_names(value, depth)])
            }
            _ => AstNode::new(AstKind::Opaque, [unreadable(tokens)]),
        })
    };
    Some(AstNode::new(
        AstKind::Block,
        between_commas(tokens).map(declare).collect::<Option<Vec<_>>>()?,
    ))
}

/// Keeps what could matter in code that was not understood: its names, calls, returns and changes.
fn unreadable(tokens: &[CToken]) -> AstNode {
    let is_at = |index: usize, texts: &[&str]| {
        tokens.get(index).is_some_and(|token| texts.contains(&&*token.text))
    };
    let node = |(index, token): (usize, &CToken)| {
        let name = AstNode::new(AstKind::Name(token.text.to_string()), []);
        if token.is("return") {
            AstNode::new(AstKind::Return, [AstNode::new(AstKind::Opaque, [])])
        } else if is_at(index + 1, &["("]) {
            AstNode::new(AstKind::Call(token.text.to_string()), [])
        } else if is_at(index + 1, &["=", "+=", "-=", "++", "--"])
            || is_at(index.wrapping_sub(1), &["++", "--", "&"])
        {
            AstNode::new(AstKind::Unary("&"), [name])
        } else {
            name
        }
    };
    let words = tokens.iter().enumerate().filter(|(_, token)| token.is_name());
    AstNode::new(AstKind::Opaque, words.map(node).collect::<Vec<_>>())
}
