//! Expressions, by precedence climbing.

use super::tokens::{Class, Token, value};
use super::{Kind, Node};
use crate::lexer::MAX_NESTING;

/// The binary operators, loosest first.
const LEVELS: [&[&str]; 11] = [
    &["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "<<=", ">>=", "?"],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

const PREFIXES: [&str; 6] = ["!", "-", "+", "*", "&", "~"];
const TYPES: [&str; 8] = ["int", "char", "unsigned", "signed", "long", "short", "void", "enum"];

/// The expression that is all of `tokens`.
pub fn expression(tokens: &[Token], depth: u32) -> Option<Node> {
    let mut parser = Parser { rest: tokens };
    parser.commas(depth).filter(|_| parser.rest.is_empty())
}

struct Parser<'t, 'a> {
    rest: &'t [Token<'a>],
}

impl<'t, 'a> Parser<'t, 'a> {
    fn next(&mut self) -> Option<&'t Token<'a>> {
        let (first, rest) = self.rest.split_first()?;
        self.rest = rest;
        Some(first)
    }

    fn eat(&mut self, texts: &[&'static str]) -> Option<&'static str> {
        let first = self.rest.first()?;
        let found = texts.iter().find(|text| first.is(text))?;
        self.next();
        Some(found)
    }

    fn list(&mut self, depth: u32) -> Option<Vec<Node>> {
        let mut parts = vec![self.binary(0, depth)?];
        while self.eat(&[","]).is_some() {
            parts.push(self.binary(0, depth)?);
        }
        Some(parts)
    }

    fn commas(&mut self, depth: u32) -> Option<Node> {
        let mut parts = self.list(depth)?;
        if parts.len() == 1 { parts.pop() } else { Some(Node::new(Kind::Block, parts)) }
    }

    fn binary(&mut self, loosest: usize, mut depth: u32) -> Option<Node> {
        let mut left = self.unary(depth + 1)?;
        while let Some((level, operator)) =
            (loosest..LEVELS.len()).find_map(|level| Some((level, self.eat(LEVELS[level])?)))
        {
            depth += 1;
            left = match (level, operator) {
                (_, "?") => {
                    let then = self.commas(depth)?;
                    self.eat(&[":"])?;
                    Node::new(Kind::If, [left, then, self.binary(0, depth)?])
                }
                (0, _) => Node::new(Kind::Assign(operator), [left, self.binary(0, depth)?]),
                _ => Node::new(Kind::Binary(operator), [left, self.binary(level + 1, depth)?]),
            };
        }
        Some(left)
    }

    fn unary(&mut self, depth: u32) -> Option<Node> {
        if depth > MAX_NESTING {
            return None;
        }
        if let Some(operator) = self.eat(&PREFIXES) {
            return Some(Node::new(Kind::Unary(operator), [self.unary(depth + 1)?]));
        }
        if let Some(operator) = self.eat(&["++", "--"]) {
            return Some(step(operator, self.unary(depth + 1)?));
        }
        if self.eat(&["BEGIN"]).is_some() {
            return Some(Node::new(Kind::Call("BEGIN".into()), [self.unary(depth + 1)?]));
        }
        if let Some(length) = self.cast_length() {
            self.rest = &self.rest[length..];
            return self.unary(depth + 1);
        }
        let primary = self.primary(depth)?;
        self.postfix(primary, depth)
    }

    /// The number of tokens in `(int)` or `static_cast<int>`, if one comes next.
    fn cast_length(&self) -> Option<usize> {
        let (first, rest) = self.rest.split_first()?;
        let inside = |rest: &[Token]| {
            rest.iter().take_while(|it| it.is_word() || it.is("*") || it.is("::")).count()
        };
        if first.is("static_cast") {
            let length = inside(rest.get(1..)?);
            return rest.get(length + 1)?.is(">").then_some(length + 3);
        }
        let length = if first.is("(") { inside(rest) } else { 0 };
        let [.., last, close, following] = rest.get(..length + 2)? else { return None };
        let is_type = TYPES.contains(&&*last.text) || last.text.ends_with("_t") || last.is("*");
        let is_cast = is_type || following.class != Class::Punctuation || following.is("(");
        (close.is(")") && is_cast).then_some(length + 2)
    }

    fn primary(&mut self, depth: u32) -> Option<Node> {
        self.eat(&["::"]);
        let token = self.next()?;
        let kind = match token.class {
            Class::Word => Kind::Name(token.text.to_string()),
            Class::Number => value(token).map_or(Kind::Other, Kind::Number),
            Class::Character => value(token).map_or(Kind::Other, Kind::Character),
            Class::Text => {
                let mut text = token.text.to_string();
                while self.rest.first().is_some_and(|it| it.class == Class::Text) {
                    text += &self.next()?.text;
                }
                Kind::Text(text)
            }
            _ if token.is("(") => return self.commas(depth).filter(|_| self.eat(&[")"]).is_some()),
            _ => return None,
        };
        Some(Node::new(kind, []))
    }

    fn postfix(&mut self, mut node: Node, mut depth: u32) -> Option<Node> {
        while let Some(operator) = self.eat(&["(", "[", ".", "->", "::", "++", "--"]) {
            depth = Some(depth + 1).filter(|&depth| depth <= MAX_NESTING)?;
            node = match operator {
                "(" => self.call(node, depth)?,
                "[" => {
                    let index = self.commas(depth)?;
                    self.eat(&["]"])?;
                    Node::new(Kind::Index, [node, index])
                }
                "++" | "--" => Node::new(Kind::Postfix, [step(operator, node)]),
                _ => match (node.name(), &self.next()?.text) {
                    (Some(name), member) => {
                        Node::new(Kind::Name(format!("{name}{operator}{member}")), [])
                    }
                    _ => Node::new(Kind::Other, [node]),
                },
            };
        }
        Some(node)
    }

    fn call(&mut self, function: Node, depth: u32) -> Option<Node> {
        let arguments = if self.rest.first()?.is(")") { Vec::new() } else { self.list(depth)? };
        self.eat(&[")"])?;
        Some(match function.kind {
            Kind::Name(name) => Node::new(Kind::Call(name), arguments),
            _ => Node::new(Kind::Other, [vec![function], arguments].concat()),
        })
    }
}

fn step(operator: &str, target: Node) -> Node {
    let assign = Kind::Assign(if operator == "++" { "+=" } else { "-=" });
    Node::new(assign, [target, Node::new(Kind::Number(1), [])])
}
