//! A parser for C expressions, by precedence climbing.
//!
//! Casts are dropped, and a chain of members becomes one name, so that it can serve as a variable:
//!
//! ```text
//! (int) extra->depth++ > 1
//!
//! Binary >
//!   Postfix (Assign += (Name extra->depth, Number 1))
//!   Number 1
//! ```
//!
//! Each method returns `None` if the tokens do not fit, or if the tree would be deeper than
//! [`MAX_NESTING`]. The caller then treats the whole expression as opaque.

use super::tokens::{CToken, CTokenKind};
use super::{AstKind, AstNode};
use crate::lexer::MAX_NESTING;

/// The operators that assign, and `?`, which has their precedence.
const ASSIGNMENT_LEVEL: [&str; 12] =
    ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "?"];

/// Whether `token` changes the variable before it.
pub fn is_assignment(token: &CToken) -> bool {
    token.is_any(&["++", "--"]) || token.is_any(&ASSIGNMENT_LEVEL) && !token.is("?")
}

/// The binary operators by precedence level, lowest first.
const LEVELS: [&[&str]; 11] = [
    &ASSIGNMENT_LEVEL,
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

/// The level of the assignments and `?:`, which alone group to the right.
const ASSIGNMENT: usize = 0;

const UNARY_OPERATORS: [&str; 6] = ["!", "-", "+", "*", "&", "~"];
const TYPE_KEYWORDS: [&str; 8] =
    ["int", "char", "unsigned", "signed", "long", "short", "void", "enum"];

/// Parses all of `tokens` as one expression, which is nested `depth` deep in its action.
pub fn expression(tokens: &[CToken], depth: u32) -> Option<AstNode> {
    let mut parser = ExpressionParser { rest: tokens };
    let node = parser.comma_expression(depth)?;
    parser.rest.is_empty().then_some(node)
}

/// The tokens of an expression that are still to be parsed.
struct ExpressionParser<'t, 'a> {
    rest: &'t [CToken<'a>],
}

impl<'t, 'a> ExpressionParser<'t, 'a> {
    fn next(&mut self) -> Option<&'t CToken<'a>> {
        self.rest.split_off_first()
    }

    /// Takes the next token if it is one of `texts`, and returns that text.
    fn eat(&mut self, texts: &[&'static str]) -> Option<&'static str> {
        let first = self.rest.first()?;
        let found = texts.iter().find(|text| first.is(text))?;
        self.next();
        Some(found)
    }

    fn comma_list(&mut self, depth: u32) -> Option<Vec<AstNode>> {
        let mut items = vec![self.binary(ASSIGNMENT, depth)?];
        while self.eat(&[","]).is_some() {
            items.push(self.binary(ASSIGNMENT, depth)?);
        }
        Some(items)
    }

    fn comma_expression(&mut self, depth: u32) -> Option<AstNode> {
        let mut items = self.comma_list(depth)?;
        if items.len() == 1 { items.pop() } else { Some(AstNode::new(AstKind::Block, items)) }
    }

    /// Parses operands joined by the operators of `min_level` and above.
    fn binary(&mut self, min_level: usize, mut depth: u32) -> Option<AstNode> {
        let mut left = self.unary(depth + 1)?;
        while let Some((level, operator)) = self.eat_binary_operator(min_level) {
            // Each operator puts `left` one level deeper in the tree.
            depth += 1;
            left = if operator == "?" {
                let then = self.comma_expression(depth)?;
                self.eat(&[":"])?;
                AstNode::new(AstKind::If, [left, then, self.binary(ASSIGNMENT, depth)?])
            } else if level == ASSIGNMENT {
                AstNode::new(AstKind::Assign(operator), [left, self.binary(ASSIGNMENT, depth)?])
            } else {
                AstNode::new(AstKind::Binary(operator), [left, self.binary(level + 1, depth)?])
            };
        }
        Some(left)
    }

    /// Takes an operator of `min_level` or above, and returns it with its level.
    fn eat_binary_operator(&mut self, min_level: usize) -> Option<(usize, &'static str)> {
        (min_level..LEVELS.len()).find_map(|level| Some((level, self.eat(LEVELS[level])?)))
    }

    fn unary(&mut self, depth: u32) -> Option<AstNode> {
        if depth > MAX_NESTING {
            return None;
        }
        if let Some(operator) = self.eat(&UNARY_OPERATORS) {
            return Some(AstNode::new(AstKind::Unary(operator), [self.unary(depth + 1)?]));
        }
        if let Some(operator) = self.eat(&["++", "--"]) {
            return Some(increment(operator, self.unary(depth + 1)?));
        }
        // Flex's `BEGIN` needs no brackets, so it is parsed as a prefix operator.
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

    /// The number of tokens in `(int)` or `static_cast<int>`, if such a cast comes next.
    fn cast_length(&self) -> Option<usize> {
        let (first, rest) = self.rest.split_first()?;
        if first.is("static_cast") {
            let length = type_length(rest.get(1..)?);
            return rest.get(length + 1)?.is(">").then_some(length + 3);
        }
        if !first.is("(") {
            return None;
        }
        // The names of types are not known, so `(x)` is a cast if `x` looks like a type, or if an
        // operand follows.
        let length = type_length(rest);
        let [.., last, closer, next] = rest.get(..length + 2)? else { return None };
        let is_type = last.is_any(&TYPE_KEYWORDS) || last.text.ends_with("_t") || last.is("*");
        let is_before_operand = next.kind != CTokenKind::Punctuation || next.is("(");
        (closer.is(")") && (is_type || is_before_operand)).then_some(length + 2)
    }

    fn primary(&mut self, depth: u32) -> Option<AstNode> {
        self.eat(&["::"]);
        let token = self.next()?;
        let kind = match token.kind {
            CTokenKind::Name => AstKind::Name(token.text.to_string()),
            CTokenKind::Number => token.value().map_or(AstKind::Opaque, AstKind::Number),
            CTokenKind::Character => token.value().map_or(AstKind::Opaque, AstKind::Character),
            CTokenKind::String => {
                let mut text = token.text.to_string();
                while self.rest.first().is_some_and(|it| it.kind == CTokenKind::String) {
                    text += &self.next()?.text;
                }
                AstKind::String(text)
            }
            CTokenKind::Punctuation if token.is("(") => {
                let inside = self.comma_expression(depth)?;
                self.eat(&[")"])?;
                return Some(inside);
            }
            CTokenKind::Punctuation | CTokenKind::Directive => return None,
        };
        Some(AstNode::leaf(kind))
    }

    /// Applies the postfix operators that come next to `node`.
    fn postfix(&mut self, mut node: AstNode, mut depth: u32) -> Option<AstNode> {
        while let Some(operator) = self.eat(&["(", "[", ".", "->", "::", "++", "--"]) {
            depth += 1;
            if depth > MAX_NESTING {
                return None;
            }
            node = match operator {
                "(" => self.call(node, depth)?,
                "[" => {
                    let index = self.comma_expression(depth)?;
                    self.eat(&["]"])?;
                    AstNode::new(AstKind::Index, [node, index])
                }
                "++" | "--" => AstNode::new(AstKind::Postfix, [increment(operator, node)]),
                _ => {
                    let member = &self.next()?.text;
                    match node.name() {
                        Some(name) => {
                            AstNode::leaf(AstKind::Name(format!("{name}{operator}{member}")))
                        }
                        None => AstNode::new(AstKind::Opaque, [node]),
                    }
                }
            };
        }
        Some(node)
    }

    /// Parses the arguments of a call to `function`, after the `(`.
    fn call(&mut self, function: AstNode, depth: u32) -> Option<AstNode> {
        let has_arguments = !self.rest.first()?.is(")");
        let mut arguments = if has_arguments { self.comma_list(depth)? } else { Vec::new() };
        self.eat(&[")"])?;
        if let AstKind::Name(name) = function.kind {
            return Some(AstNode::new(AstKind::Call(name), arguments));
        }
        arguments.insert(0, function);
        Some(AstNode::new(AstKind::Opaque, arguments))
    }
}

/// How many of the first `tokens` could spell a type.
fn type_length(tokens: &[CToken]) -> usize {
    tokens.iter().take_while(|token| token.is_name() || token.is_any(&["*", "::"])).count()
}

/// `target += 1` for the operator `++`, and `target -= 1` for `--`.
fn increment(operator: &str, target: AstNode) -> AstNode {
    let assign = AstKind::Assign(if operator == "++" { "+=" } else { "-=" });
    AstNode::new(assign, [target, AstNode::leaf(AstKind::Number(1))])
}
