//! Translating expressions. Their side effects become steps, and what is left changes nothing.

use super::Translator;
use crate::lexer::{Expression, Instruction, LiteralId, Operator, Value};
use crate::notation::c::{AstKind, AstNode, string_value};

const OPERATORS: [(&str, Operator); 16] = [
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("%", Operator::Remainder),
    ("&", Operator::And),
    ("|", Operator::Or),
    ("^", Operator::Xor),
    ("<<", Operator::ShiftLeft),
    (">>", Operator::ShiftRight),
    ("==", Operator::Equal),
    ("!=", Operator::Unequal),
    ("<", Operator::Less),
    ("<=", Operator::AtMost),
    (">", Operator::Greater),
    (">=", Operator::AtLeast),
];

fn operator_named(text: &str) -> Operator {
    let found = OPERATORS.iter().find(|(known, _)| *known == text);
    found.expect("the parser of C knows no other binary operator").1
}

impl Translator<'_> {
    /// Adds the steps for the side effects of `node`, and returns its value.
    pub(super) fn value(&mut self, node: &AstNode) -> Expression {
        self.nested(|this| this.nested_value(node)).unwrap_or(Expression::UNKNOWN)
    }

    fn nested_value(&mut self, node: &AstNode) -> Expression {
        match (&node.kind, &node.children[..]) {
            (AstKind::Number(number) | AstKind::Character(number), _) => {
                Expression::number(*number)
            }
            (AstKind::String(literals), _) => {
                let literal = self.literals.intern(string_value(literals).into_bytes().into());
                Expression::Constant(Value::literal(LiteralId(literal)))
            }
            (AstKind::Name(name), _) => self.named_value(name),
            (AstKind::Call(name), _) => self.call(name, node),
            (AstKind::Index, [array, index]) => self.element(array, index),
            (AstKind::Unary(operator), [operand]) => self.unary(operator, operand),
            (AstKind::Binary("&&" | "||"), _) => {
                let result = self.temporary();
                let end = self.label();
                self.emit(Instruction::Set(result, Expression::number(0)));
                self.test(node, end, false);
                self.emit(Instruction::Set(result, Expression::number(1)));
                self.place(end);
                Expression::Variable(result)
            }
            (AstKind::Binary(operator), [left, right]) => {
                Expression::binary(operator_named(operator), self.value(left), self.value(right))
            }
            (AstKind::If, _) => {
                let result = self.temporary();
                self.if_else(node, &mut |this, branch| {
                    let value = this.value(branch);
                    this.emit(Instruction::Set(result, value));
                });
                Expression::Variable(result)
            }
            (AstKind::Assign(operator), [target, value]) => {
                self.assignment(target, operator, value)
            }
            // `x++` is translated as `(x += 1) - 1`.
            (AstKind::Postfix, [assignment]) => {
                let correction = if assignment.kind == AstKind::Assign("+=") { -1 } else { 1 };
                Expression::binary(
                    Operator::Add,
                    self.value(assignment),
                    Expression::number(correction),
                )
            }
            (AstKind::Block, [earlier @ .., last]) => {
                for expression in earlier {
                    self.statement(expression);
                }
                self.value(last)
            }
            _ => self.opaque(node),
        }
    }

    fn unary(&mut self, operator: &str, operand: &AstNode) -> Expression {
        if operator == "&" {
            return self.address(operand);
        }
        let value = self.value(operand);
        match operator {
            "*" => Expression::Byte(value.into()),
            "!" => Expression::binary(Operator::Equal, value, Expression::number(0)),
            "-" => Expression::binary(Operator::Subtract, Expression::number(0), value),
            "~" => Expression::binary(Operator::Xor, value, Expression::number(-1)),
            _ => value,
        }
    }

    /// Translates `&operand`. Whoever gets the address of a variable may change it.
    fn address(&mut self, operand: &AstNode) -> Expression {
        match (&operand.kind, &operand.children[..]) {
            (AstKind::Index, [array, index]) if self.array(array).is_none() => {
                return Expression::binary(Operator::Add, self.value(array), self.value(index));
            }
            (AstKind::Name(name), _) => self.assign(name, Expression::UNKNOWN),
            _ => _ = self.value(operand),
        }
        Expression::UNKNOWN
    }

    /// Translates `array[index]`, which is a byte unless `array` is a global array.
    fn element(&mut self, array: &AstNode, index: &AstNode) -> Expression {
        if let Some(array) = self.array(array) {
            return Expression::Element(array, self.value(index).into());
        }
        let pointer = Expression::binary(Operator::Add, self.value(array), self.value(index));
        Expression::Byte(pointer.into())
    }

    /// Translates `target = value` or its like, and returns the value that is assigned.
    fn assignment(&mut self, target: &AstNode, operator: &str, value: &AstNode) -> Expression {
        let mut new_value = self.value(value);
        let array = match (&target.kind, &target.children[..]) {
            (AstKind::Index, [array, index]) => self.array(array).map(|it| (it, self.value(index))),
            _ => None,
        };
        if operator != "=" {
            let old_value = match &array {
                Some((array, index)) => Expression::Element(*array, index.clone().into()),
                None if target.name().is_some() => self.value(target),
                None => Expression::UNKNOWN,
            };
            let operator = operator_named(operator.trim_end_matches('='));
            new_value = Expression::binary(operator, old_value, new_value);
        }

        // The value is kept apart, because the variable may not be one that holds it.
        let result = self.temporary();
        let saves_condition = new_value == Expression::Condition;
        self.emit(Instruction::Set(result, new_value));
        if let Some((array, index)) = array {
            self.variables.note_assignment(array, self.role, true);
            self.emit(Instruction::SetElement(array, [index, Expression::Variable(result)]));
        } else if let Some(name) = target.name() {
            self.note_text_pointer(name, value);
            // A saved start condition is left recognisable, since no other file can change it.
            self.assign(
                name,
                if saves_condition { Expression::Condition } else { Expression::Variable(result) },
            );
            if operator != "=" {
                self.note_counter(name);
            }
        } else {
            self.store_through_pointer(target);
        }
        Expression::Variable(result)
    }

    /// Translates an assignment to `*p` or `p[i]`. The string that `p` points into is then unknown.
    fn store_through_pointer(&mut self, target: &AstNode) {
        self.value(target);
        let is_byte = matches!(target.kind, AstKind::Index | AstKind::Unary("*"));
        if is_byte && let Some(pointer) = target.preorder().find_map(AstNode::name) {
            self.overwrite_string(pointer);
        }
    }

    /// Translates code that is not understood. What it names may be the token that it gives.
    fn opaque(&mut self, node: &AstNode) -> Expression {
        let mut named_tokens = Vec::new();
        for child in &node.children {
            match child.kind {
                AstKind::Name(ref name) if name == "BEGIN" => {
                    self.emit(Instruction::Begin(Expression::UNKNOWN));
                }
                AstKind::Name(ref name) if name == "REJECT" => {
                    self.perhaps(false, |this| this.statement(child));
                }
                AstKind::Block | AstKind::Return => {
                    self.perhaps(false, |this| this.statement(child))
                }
                _ if node.kind != AstKind::Opaque => self.statement(child),
                _ => {
                    if let token @ Expression::Token(_) = self.value(child) {
                        named_tokens.push(token);
                    }
                }
            }
        }
        self.unknown_result(named_tokens)
    }

    /// The result of code that is not followed, which may turn out to be returned as a token.
    pub(super) fn unknown_result(&mut self, arguments: Vec<Expression>) -> Expression {
        let result = self.temporary();
        self.emit(Instruction::LookUp(result, arguments));
        Expression::Variable(result)
    }
}
