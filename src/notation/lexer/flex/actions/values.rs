//! Translating the expressions whose value the lexer can work out while it scans.

use super::{Translator, if_then_else};
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, Operator};
use crate::notation::c::{AstKind, AstNode, unqualified};
use crate::notation::lexer::names::is_ordinary;

/// The operators of C that the lexer can evaluate.
const OPERATORS: [(&str, Operator); 8] = [
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("==", Operator::Equal),
    ("!=", Operator::Unequal),
    ("<", Operator::Less),
    ("<=", Operator::AtMost),
    (">", Operator::Greater),
    (">=", Operator::AtLeast),
];

pub(super) fn operator_named(text: &str) -> Option<Operator> {
    OPERATORS.iter().find(|(known, _)| *known == text).map(|&(_, operator)| operator)
}

/// Whether `node` is `yytext`, or the call that gives it in a C++ or a reentrant scanner.
fn is_matched_text(node: &AstNode) -> bool {
    match &node.kind {
        AstKind::Name(name) => name == "yytext",
        AstKind::Call(name) => name == "YYText" || name == "yyget_text",
        _ => false,
    }
}

impl Translator<'_> {
    /// Translates the expression `node`, or failing that inspects it for its effects.
    pub(super) fn value_or_inspect(&mut self, node: &AstNode) -> Option<ActionCode> {
        let value = self.value(node);
        if value.is_none() {
            self.inspect(node);
        }
        value
    }

    /// Translates the expression `node`. Returns `None` if the lexer cannot work out its value.
    pub(super) fn value(&mut self, node: &AstNode) -> Option<ActionCode> {
        if !self.charge(1) {
            return None;
        }
        let as_boolean = |code| ActionCode::binary(Operator::Unequal, code, ActionCode::Number(0));
        Some(match (&node.kind, &node.children[..]) {
            (AstKind::Number(number) | AstKind::Character(number), _) => {
                ActionCode::Number(*number)
            }
            (AstKind::Name(name), _) => self.named_value(name)?,
            (AstKind::Index, [text, index]) if is_matched_text(text) => {
                ActionCode::Byte(self.value(index)?.into())
            }
            (AstKind::Unary("*"), [text]) if is_matched_text(text) => {
                ActionCode::Byte(ActionCode::Number(0).into())
            }
            (AstKind::Unary("!"), [operand]) => {
                ActionCode::binary(Operator::Equal, self.value(operand)?, ActionCode::Number(0))
            }
            (AstKind::Unary("-"), [operand]) => match self.value(operand)? {
                ActionCode::Number(number) => ActionCode::Number(number.wrapping_neg()),
                value => ActionCode::binary(Operator::Subtract, ActionCode::Number(0), value),
            },
            (AstKind::Binary("&&"), [left, right]) => if_then_else(
                self.value(left)?,
                as_boolean(self.value(right)?),
                ActionCode::Number(0),
            ),
            (AstKind::Binary("||"), [left, right]) => if_then_else(
                self.value(left)?,
                ActionCode::Number(1),
                as_boolean(self.value(right)?),
            ),
            (AstKind::Binary(operator), [left, right]) => {
                ActionCode::binary(operator_named(operator)?, self.value(left)?, self.value(right)?)
            }
            (AstKind::If, [test, then, otherwise]) => {
                if_then_else(self.value(test)?, self.value(then)?, self.value(otherwise)?)
            }
            (AstKind::Assign(operator), [target, value]) => {
                self.assignment_value(target.name()?, operator, value)?
            }
            // `x++` is translated as `(x += 1) - 1`.
            (AstKind::Postfix, [assignment]) => {
                let correction = if assignment.kind == AstKind::Assign("+=") { -1 } else { 1 };
                ActionCode::binary(
                    Operator::Add,
                    self.value(assignment)?,
                    ActionCode::Number(correction),
                )
            }
            (AstKind::Call(name), arguments) => match (name.as_str(), arguments) {
                ("YYLeng" | "yyget_leng", _) => ActionCode::Length,
                ("strlen", [text]) if is_matched_text(text) => ActionCode::Length,
                ("yy_top_state", _) => ActionCode::TopCondition,
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Translates an assignment to `name` whose own value is used.
    fn assignment_value(
        &mut self,
        name: &str,
        operator: &str,
        value: &AstNode,
    ) -> Option<ActionCode> {
        let value = self.value(value)?;
        match self.assignment(name, operator, Some(value.clone())) {
            Some(assignment) => {
                // Using the value of the assignment counts as reading the variable.
                self.read_variable(name)?;
                Some(assignment)
            }
            // `x = value` has a known value even if `x` is not followed.
            None if operator == "=" => Some(value),
            None => None,
        }
    }

    /// Translates a name: a local variable, one of flex's, a constant or a global variable.
    fn named_value(&mut self, name: &str) -> Option<ActionCode> {
        if let Some(constant) = self.frame.locals.get(name).cloned() {
            return constant.or_else(|| self.read_variable(name));
        }
        self.record_mention(name);
        match name {
            "yyleng" => Some(ActionCode::Length),
            "YY_START" | "YYSTATE" => Some(ActionCode::Condition),
            _ => self.constant(name).or_else(|| self.read_variable(name)),
        }
    }

    /// The value of a start condition, a token or a truth value.
    pub(super) fn constant(&self, name: &str) -> Option<ActionCode> {
        if let Some(condition) = self.context.conditions.get(name) {
            return Some(ActionCode::condition(condition));
        }
        if let Some(terminal) = self.terminal_named(name) {
            return Some(ActionCode::token(terminal));
        }
        match name {
            "false" | "FALSE" | "NULL" => Some(ActionCode::Number(0)),
            "true" | "TRUE" => Some(ActionCode::Number(1)),
            _ => None,
        }
    }

    /// The terminal that a name such as `NUM` or `token::NUM` stands for.
    pub(super) fn terminal_named(&self, name: &str) -> Option<TerminalId> {
        // A member such as `yylval->NUM` is named after a token, but is not that token.
        if name.contains(['.', '>']) {
            return None;
        }
        self.context.names.by_c_name(unqualified(name))
    }

    /// Records that the action names a start condition or a terminal, and returns the terminal.
    pub(super) fn record_mention(&mut self, name: &str) -> Option<TerminalId> {
        if let Some(condition) = self.context.conditions.get(name) {
            self.named_conditions.insert(condition);
        }
        let terminal = self.terminal_named(name)?;
        if is_ordinary(terminal) {
            self.findings.mentioned.push(terminal);
        }
        Some(terminal)
    }
}
