//! Statements.

use super::expressions::expression;
use super::tokens::{Token, between_commas, closing};
use super::{Kind, Node};
use crate::lexer::MAX_NESTING;

/// The words before which a statement ends, even if a macro from a header hides its semicolon.
const STARTERS: [&str; 9] =
    ["return", "if", "else", "while", "for", "do", "switch", "break", "continue"];

/// The statements in `tokens`, as a block.
pub fn parse(tokens: &[Token]) -> Node {
    block(tokens, 0)
}

fn block(tokens: &[Token], depth: u32) -> Node {
    let mut parser = Parser { rest: tokens };
    let mut parts = Vec::new();
    while !parser.rest.is_empty() {
        parts.push(parser.statement(depth + 1));
    }
    Node::new(Kind::Block, parts)
}

struct Parser<'t, 'a> {
    rest: &'t [Token<'a>],
}

impl<'t, 'a> Parser<'t, 'a> {
    fn take(&mut self, count: usize) -> &'t [Token<'a>] {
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
    fn bracketed(&mut self) -> &'t [Token<'a>] {
        let inside = self.take(closing(self.rest));
        self.take(1);
        inside.get(1..).unwrap_or_default()
    }

    /// The tokens up to `end`, which is passed.
    fn until(&mut self, end: &str) -> &'t [Token<'a>] {
        let mut depth = 0;
        let ends = |token: &Token| {
            let is_outside = depth <= 0;
            depth += token.nesting();
            is_outside && (token.is(end) || STARTERS.contains(&&*token.text))
        };
        let taken = self.take(self.rest.iter().position(ends).unwrap_or(self.rest.len()));
        self.eat(end);
        taken
    }

    fn statement(&mut self, depth: u32) -> Node {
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
                Node::new(Kind::If, [test, then, otherwise])
            }
            "while" | "for" | "catch" => {
                Node::new(Kind::Other, [unreadable(self.bracketed()), self.statement(depth + 1)])
            }
            "do" => self.do_while(depth),
            "switch" => {
                let (subject, body) = (read(self.bracketed()), self.statement(depth + 1));
                let statements = if body.kind == Kind::Block { body.parts } else { vec![body] };
                Node::new(Kind::Switch, [vec![subject], statements].concat())
            }
            "case" => Node::new(Kind::Case, [read(self.until(":"))]),
            "default" if self.eat(":") => Node::new(Kind::Case, []),
            "return" => match self.until(";") {
                [] => Node::new(Kind::Return, []),
                value => Node::new(Kind::Return, [read(value)]),
            },
            "break" | "continue" => {
                self.eat(";");
                Node::new(if first.is("break") { Kind::Break } else { Kind::Continue }, [])
            }
            "goto" | "throw" => {
                Node::new(Kind::Call(first.text.to_string()), [unreadable(self.until(";"))])
            }
            ";" | "else" | "try" => nothing(),
            _ if first.is_word() && self.eat(":") => nothing(),
            _ => {
                self.rest = all;
                let tokens = self.until(";");
                declaration(tokens, depth).unwrap_or_else(|| read(tokens))
            }
        }
    }

    /// Macros wrap their statements in `do … while (0)`, which is no loop.
    fn do_while(&mut self, depth: u32) -> Node {
        let body = self.statement(depth + 1);
        let test = if self.eat("while") { self.bracketed() } else { &[] };
        self.eat(";");
        let runs_once = matches!(test, [never] if never.is("0") || never.is("false"));
        if runs_once && !body.all().any(|it| matches!(it.kind, Kind::Break | Kind::Continue)) {
            return body;
        }
        Node::new(Kind::Other, [body, unreadable(test)])
    }
}

fn nothing() -> Node {
    Node::new(Kind::Block, [])
}

fn expression_or_names(tokens: &[Token], depth: u32) -> Node {
    expression(tokens, depth).unwrap_or_else(|| unreadable(tokens))
}

/// `int a = 1, *b`: a type and a name, with no operator between them but `*` or `&`.
fn declaration(tokens: &[Token], depth: u32) -> Option<Node> {
    let is_plain = |token: &&Token| token.is_word() || ["*", "&", "::"].contains(&&*token.text);
    let head: Vec<&Token> = tokens.iter().take_while(is_plain).collect();
    let (kind, [before, name]) = (head.first()?, head.last_chunk()?);
    if !kind.is_word() || !name.is_word() || before.is("::") || head.iter().any(|it| it.is("BEGIN"))
    {
        return None;
    }
    let declare = |tokens: &[Token]| {
        let (head, rest) = tokens.split_at(tokens.iter().take_while(is_plain).count());
        let name = head.last()?.text.to_string();
        Some(match rest {
            // It outlives the action, like a variable of the file, and those start at 0.
            [] if kind.is("static") => nothing(),
            [_, zero] if kind.is("static") && (zero.is("0") || zero.is("false")) => nothing(),
            _ if kind.is("static") => unreadable(tokens),
            [] => Node::new(Kind::Declare(name), []),
            [equals, value @ ..] if equals.is("=") => {
                Node::new(Kind::Declare(name), [expression_or_names(value, depth)])
            }
            _ => Node::new(Kind::Other, [unreadable(tokens)]),
        })
    };
    Some(Node::new(Kind::Block, between_commas(tokens).map(declare).collect::<Option<Vec<_>>>()?))
}

/// Keeps what could matter in code that was not understood: its names, calls, returns and changes.
fn unreadable(tokens: &[Token]) -> Node {
    let is_at = |index: usize, texts: &[&str]| {
        tokens.get(index).is_some_and(|token| texts.contains(&&*token.text))
    };
    let node = |(index, token): (usize, &Token)| {
        let name = Node::new(Kind::Name(token.text.to_string()), []);
        if token.is("return") {
            Node::new(Kind::Return, [Node::new(Kind::Other, [])])
        } else if is_at(index + 1, &["("]) {
            Node::new(Kind::Call(token.text.to_string()), [])
        } else if is_at(index + 1, &["=", "+=", "-=", "++", "--"])
            || is_at(index.wrapping_sub(1), &["++", "--", "&"])
        {
            Node::new(Kind::Unary("&"), [name])
        } else {
            name
        }
    };
    let words = tokens.iter().enumerate().filter(|(_, token)| token.is_word());
    Node::new(Kind::Other, words.map(node).collect::<Vec<_>>())
}
