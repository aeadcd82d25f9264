//! The expressions whose value the lexer can work out, and the variables in them.

use super::{Translator, Variable};
use crate::grammar::TerminalId;
use crate::lexer::{Code, Operator, VariableId};
use crate::notation::c::{AstKind, AstNode, last_word};
use crate::notation::lexer::names::is_ordinary;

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

fn operator(text: &str) -> Option<Operator> {
    OPERATORS.iter().find(|(known, _)| *known == text).map(|&(_, operator)| operator)
}

fn is_text(node: &AstNode) -> bool {
    match &node.kind {
        AstKind::Name(name) => name == "yytext",
        AstKind::Call(name) => name == "YYText" || name == "yyget_text",
        _ => false,
    }
}

pub fn choose(test: Code, then: Code, otherwise: Code) -> Code {
    Code::If(Box::new([test, then, otherwise]))
}

impl Translator<'_> {
    pub(super) fn value_or_inspect(&mut self, node: &AstNode) -> Option<Code> {
        let value = self.value(node);
        if value.is_none() {
            self.inspect(node);
        }
        value
    }

    pub(super) fn value(&mut self, node: &AstNode) -> Option<Code> {
        if !self.charge(1) {
            return None;
        }
        let truth = |code| Code::binary(Operator::Unequal, code, Code::Number(0));
        Some(match (&node.kind, &node.children[..]) {
            (AstKind::Number(number) | AstKind::Character(number), _) => Code::Number(*number),
            (AstKind::Name(name), _) => self.named_value(name)?,
            (AstKind::Index, [text, index]) if is_text(text) => {
                Code::Byte(self.value(index)?.into())
            }
            (AstKind::Unary("*"), [text]) if is_text(text) => Code::Byte(Code::Number(0).into()),
            (AstKind::Unary("!"), [part]) => {
                Code::binary(Operator::Equal, self.value(part)?, Code::Number(0))
            }
            (AstKind::Unary("-"), [part]) => match self.value(part)? {
                Code::Number(number) => Code::Number(number.wrapping_neg()),
                value => Code::binary(Operator::Subtract, Code::Number(0), value),
            },
            (AstKind::Binary("&&"), [left, right]) => {
                choose(self.value(left)?, truth(self.value(right)?), Code::Number(0))
            }
            (AstKind::Binary("||"), [left, right]) => {
                choose(self.value(left)?, Code::Number(1), truth(self.value(right)?))
            }
            (AstKind::Binary(text), [left, right]) => {
                Code::binary(operator(text)?, self.value(left)?, self.value(right)?)
            }
            (AstKind::If, [test, then, otherwise]) => {
                choose(self.value(test)?, self.value(then)?, self.value(otherwise)?)
            }
            (AstKind::Assign(text), [target, value]) => {
                let (name, value) = (target.name()?, self.value(value)?);
                match self.assignment(name, text, Some(value.clone())) {
                    Some(assignment) => self.read(name).and(Some(assignment))?,
                    None if *text == "=" => value,
                    None => return None,
                }
            }
            (AstKind::Postfix, [step]) => {
                let back = if step.kind == AstKind::Assign("+=") { -1 } else { 1 };
                Code::binary(Operator::Add, self.value(step)?, Code::Number(back))
            }
            (AstKind::Call(name), arguments) => match (name.as_str(), arguments) {
                ("YYLeng" | "yyget_leng", _) => Code::Length,
                ("strlen", [text]) if is_text(text) => Code::Length,
                ("yy_top_state", _) => Code::Top,
                _ => return None,
            },
            _ => return None,
        })
    }

    fn named_value(&mut self, name: &str) -> Option<Code> {
        if let Some(constant) = self.frame.locals.get(name).cloned() {
            return constant.or_else(|| self.read(name));
        }
        self.mention(name);
        match name {
            "yyleng" => Some(Code::Length),
            "YY_START" | "YYSTATE" => Some(Code::Condition),
            _ => self.constant(name).or_else(|| self.read(name)),
        }
    }

    fn constant(&self, name: &str) -> Option<Code> {
        let token = || self.terminal_named(name).map(Code::token);
        let condition = self.context.conditions.get(name).map(Code::condition);
        condition.or_else(token).or(match name {
            "false" | "FALSE" | "NULL" => Some(Code::Number(0)),
            "true" | "TRUE" => Some(Code::Number(1)),
            _ => None,
        })
    }

    /// A member such as `yylval->NUM` is named after a token, but is none.
    pub(super) fn terminal_named(&self, name: &str) -> Option<TerminalId> {
        self.context.names.by_c_name(last_word(name)).filter(|_| !name.contains(['.', '>']))
    }

    /// Notes that the action names a start condition or a terminal, and returns the terminal.
    pub(super) fn mention(&mut self, name: &str) -> Option<TerminalId> {
        self.entered.extend(self.context.conditions.get(name));
        let terminal = self.terminal_named(name)?;
        self.findings.mentioned.extend(is_ordinary(terminal).then_some(terminal));
        Some(terminal)
    }

    /// The name by which a variable is known in every round.
    fn full_name(&self, name: &str) -> String {
        match self.frame.locals.contains_key(name) {
            true => format!("{name} {}", self.frame.path),
            false => name.to_owned(),
        }
    }

    fn variable(&mut self, name: &str) -> Option<VariableId> {
        let name = self.full_name(name);
        if self.followed.is_some_and(|followed| !followed.contains(&name)) {
            return None;
        }
        Some(*self.numbers.entry(name).or_insert_with_key(|name| {
            self.variables.push(Variable { name: name.clone(), ..Variable::default() });
            VariableId::new(self.variables.len() - 1)
        }))
    }

    fn read(&mut self, name: &str) -> Option<Code> {
        let variable = self.variable(name)?;
        self.variables[variable].is_read = true;
        Some(Code::Get(variable))
    }

    /// The step for `name = value`, `name += value` or `name -= value`, if `name` is followed.
    pub(super) fn assignment(
        &mut self,
        name: &str,
        how: &str,
        value: Option<Code>,
    ) -> Option<Code> {
        let variable = self.variable(name)?;
        let value = match (how, operator(how.trim_end_matches('='))) {
            ("=", _) => value,
            (_, Some(operator)) => value.map(|it| Code::binary(operator, Code::Get(variable), it)),
            _ => None,
        };
        self.variables[variable].is_set = true;
        if value.is_none() {
            self.invalidate(name);
        }
        Some(Code::Set(variable, value?.into()))
    }

    pub(super) fn invalidate(&mut self, name: &str) {
        self.invalidated.insert(self.full_name(name));
    }

    pub(super) fn first_value(&self, name: &str) -> Option<i64> {
        let Some(node) = self.context.globals.initial_values.get(name) else { return Some(0) };
        match (&node.kind, &node.children[..]) {
            (AstKind::Number(number) | AstKind::Character(number), _) => Some(*number),
            (AstKind::Unary("-"), [AstNode { kind: AstKind::Number(number), .. }]) => Some(-number),
            (AstKind::Name(name), _) => match self.constant(name)? {
                Code::Number(number) => Some(number),
                _ => None,
            },
            _ => None,
        }
    }
}
