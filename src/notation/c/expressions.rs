//! Expressions, by precedence climbing.

use super::tokens::{CToken, CTokenKind, value};
use super::{AstKind, AstNode};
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
pub fn expression(tokens: &[CToken], depth: u32) -> Option<AstNode> {
    let mut parser = ExpressionParser { rest: tokens };
    parser.commas(depth).filter(|_| parser.rest.is_empty())
}

struct ExpressionParser<'t, 'a> {
    rest: &'t [CToken<'a>],
}

impl<'t, 'a> ExpressionParser<'t, 'a> {
    fn next(&mut self) -> Option<&'t CToken<'a>> {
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

    fn list(&mut self, depth: u32) -> Option<Vec<AstNode>> {
        let mut children = vec![self.binary(0, depth)?];
        while self.eat(&[","]).is_some() {
            children.push(self.binary(0, depth)?);
        }
        Some(children)
    }

    fn commas(&mut self, depth: u32) -> Option<AstNode> {
        let mut children = self.list(depth)?;
        if children.len() == 1 {
            children.pop()
        } else {
            Some(AstNode::new(AstKind::Block, children))
        }
    }

    fn binary(&mut self, loosest: usize, mut depth: u32) -> Option<AstNode> {
        let mut left = self.unary(depth + 1)?;
        while let Some((level, operator)) =
            (loosest..LEVELS.len()).find_map(|level| Some((level, self.eat(LEVELS[level])?)))
        {
            depth += 1;
            left = match (level, operator) {
                (_, "?") => {
                    let then = self.commas(depth)?;
                    self.eat(&[":"])?;
                    AstNode::new(AstKind::If, [left, then, self.binary(0, depth)?])
                }
                (0, _) => AstNode::new(AstKind::Assign(operator), [left, self.binary(0, depth)?]),
                _ => {
                    AstNode::new(AstKind::Binary(operator), [left, self.binary(level + 1, depth)?])
                }
            };
        }
        Some(left)
    }

    fn unary(&mut self, depth: u32) -> Option<AstNode> {
        if depth > MAX_NESTING {
            return None;
        }
        if let Some(operator) = self.eat(&PREFIXES) {
            return Some(AstNode::new(AstKind::Unary(operator), [self.unary(depth + 1)?]));
        }
        if let Some(operator) = self.eat(&["++", "--"]) {
            return Some(step(operator, self.unary(depth + 1)?));
        }
        if self.eat(&["BEGIN"]).is_some() {
            return Some(AstNode::new(AstKind::Call("BEGIN".into()), [self.unary(depth + 1)?]));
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
        let inside = |rest: &[CToken]| {
            rest.iter().take_while(|it| it.is_name() || it.is("*") || it.is("::")).count()
        };
        if first.is("static_cast") {
            let length = inside(rest.get(1..)?);
            return rest.get(length + 1)?.is(">").then_some(length + 3);
        }
        let length = if first.is("(") { inside(rest) } else { 0 };
        let [.., last, close, following] = rest.get(..length + 2)? else { return None };
        let is_type = TYPES.contains(&&*last.text) || last.text.ends_with("_t") || last.is("*");
        let is_cast = is_type || following.kind != CTokenKind::Punctuation || following.is("(");
        (close.is(")") && is_cast).then_some(length + 2)
    }

    fn primary(&mut self, depth: u32) -> Option<AstNode> {
        self.eat(&["::"]);
        let token = self.next()?;
        let kind = match token.kind {
            CTokenKind::Name => AstKind::Name(token.text.to_string()),
            CTokenKind::Number => value(token).map_or(AstKind::Opaque, AstKind::Number),
            CTokenKind::Character => value(token).map_or(AstKind::Opaque, AstKind::Character),
            CTokenKind::String => {
                let mut text = token.text.to_string();
                while self.rest.first().is_some_and(|it| it.kind == CTokenKind::String) {
                    text += &self.next()?.text;
                }
                AstKind::String(text)
            }
            _ if token.is("(") => return self.commas(depth).filter(|_| self.eat(&[")"]).is_some()),
            _ => return None,
        };
        Some(AstNode::new(kind, []))
    }

    fn postfix(&mut self, mut node: AstNode, mut depth: u32) -> Option<AstNode> {
        while let Some(operator) = self.eat(&["(", "[", ".", "->", "::", "++", "--"]) {
            depth = Some(depth + 1).filter(|&depth| depth <= MAX_NESTING)?;
            node = match operator {
                "(" => self.call(node, depth)?,
                "[" => {
                    let index = self.commas(depth)?;
                    self.eat(&["]"])?;
                    AstNode::new(AstKind::Index, [node, index])
                }
                "++" | "--" => AstNode::new(AstKind::Postfix, [step(operator, node)]),
                _ => match (node.name(), &self.next()?.text) {
                    (Some(name), member) => {
                        AstNode::new(AstKind::Name(format!("{name}{operator}{member}")), [])
                    }
                    _ => AstNode::new(AstKind::Opaque, [node]),
                },
            };
        }
        Some(node)
    }

    fn call(&mut self, function: AstNode, depth: u32) -> Option<AstNode> {
        let arguments = if self.rest.first()?.is(")") { Vec::new() } else { self.list(depth)? };
        self.eat(&[")"])?;
        Some(match function.kind {
            AstKind::Name(name) => AstNode::new(AstKind::Call(name), arguments),
            _ => AstNode::new(AstKind::Opaque, [vec![function], arguments].concat()),
        })
    }
}

fn step(operator: &str, target: AstNode) -> AstNode {
    let assign = AstKind::Assign(if operator == "++" { "+=" } else { "-=" });
    AstNode::new(assign, [target, AstNode::new(AstKind::Number(1), [])])
}
