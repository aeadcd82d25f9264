//! Translating statements: tests, loops, jumps and returns.

use super::{ReturnTarget, Role, Translator};
use crate::grammar::TerminalId;
use crate::lexer::{DoubtCause, Expression, Instruction, Label, Operator, Value};
use crate::notation::c::{AstKind, AstNode, unqualified};

impl Translator<'_> {
    pub(super) fn statement(&mut self, node: &AstNode) {
        self.nested(|this| match (&node.kind, &node.children[..]) {
            (AstKind::Block, statements) => {
                for statement in statements {
                    this.statement(statement);
                }
            }
            (AstKind::If, _) => this.if_else(node, &mut Self::statement),
            (AstKind::Loop | AstKind::DoLoop, _) => this.repeat(node),
            (AstKind::Switch, _) => this.switch(node),
            (AstKind::Return, []) => this.return_value(Expression::number(0)),
            (AstKind::Return, [value]) => this.return_expression(value),
            (AstKind::Break, _) => this.leave(this.frame.break_to),
            (AstKind::Continue, _) => this.leave(this.frame.continue_to),
            (AstKind::Label(name), _) => {
                let label = this.named_label(name);
                this.place(label);
            }
            (AstKind::Goto(name), _) => {
                let label = this.named_label(name);
                this.jump(label);
            }
            (AstKind::Declare(name), initial_value) => this.declare(name, initial_value.first()),
            (AstKind::DeclareStatic(name), value) => this.declare_static(name, value.first()),
            _ => this.expression_statement(node),
        });
    }

    /// Translates `node`, an `if` or a `?:`. `translate` translates either branch.
    pub(super) fn if_else(
        &mut self,
        node: &AstNode,
        translate: &mut dyn FnMut(&mut Self, &AstNode),
    ) {
        let [test, then, otherwise] = &node.children[..] else {
            unreachable!("an `if` has a test and two branches");
        };
        let else_label = self.label();
        let end = self.label();
        self.test(test, else_label, false);
        translate(self, then);
        self.jump(end);
        self.place(else_label);
        translate(self, otherwise);
        self.place(end);
    }

    /// Goes on if the expression `test` holds, and jumps to `otherwise` if it does not.
    pub(super) fn test(&mut self, test: &AstNode, otherwise: Label, is_loop_test: bool) {
        self.nested(|this| match (&test.kind, &test.children[..]) {
            (AstKind::Binary("&&"), [left, right]) => {
                this.test(left, otherwise, is_loop_test);
                this.test(right, otherwise, is_loop_test);
            }
            (AstKind::Binary("||"), [left, right]) => {
                let second = this.label();
                let holds = this.label();
                this.test(left, second, is_loop_test);
                this.jump(holds);
                this.place(second);
                this.test(right, otherwise, is_loop_test);
                this.place(holds);
            }
            _ => {
                let test = this.value(test);
                this.branch(test, otherwise, is_loop_test);
            }
        });
    }

    pub(super) fn branch(&mut self, test: Expression, otherwise: Label, is_loop_test: bool) {
        match test {
            Expression::Constant(Value::Number(0)) => self.jump(otherwise),
            Expression::Constant(Value::Number(_)) => {}
            test => self.emit(Instruction::Branch { test, otherwise, is_loop_test }),
        }
    }

    /// Translates code that may or may not run. `is_likely` tells which to try first.
    pub(super) fn perhaps(&mut self, is_likely: bool, translate: impl FnOnce(&mut Self)) {
        let end = self.label();
        self.branch(Expression::Constant(Value::Guess(is_likely.into())), end, false);
        translate(self);
        self.place(end);
    }

    fn repeat(&mut self, node: &AstNode) {
        let [test, body, step] = &node.children[..] else {
            unreachable!("a loop has a test, a body and a step");
        };
        let [top, round, round_end, end] = [(); 4].map(|()| self.label());
        if node.kind == AstKind::DoLoop {
            self.jump(round);
        }
        self.place(top);
        self.test(test, end, true);
        self.place(round);
        let outer_break = self.frame.break_to.replace(end);
        let outer_continue = self.frame.continue_to.replace(round_end);
        self.statement(body);
        self.frame.break_to = outer_break;
        self.frame.continue_to = outer_continue;
        self.place(round_end);
        self.statement(step);
        self.jump(top);
        self.place(end);
    }

    /// Translates a `switch`, as a chain of tests that jump into its body.
    fn switch(&mut self, node: &AstNode) {
        let (subject, body) = node.children.split_first().expect("a `switch` has a subject");
        let subject = self.value(subject);
        let end = self.label();
        let mut default = end;
        let mut labels = Vec::new();
        for case in body.iter().filter(|it| it.kind == AstKind::Case) {
            let label = self.label();
            labels.push(label);
            match case.children.first() {
                Some(value) => {
                    let value = self.value(value);
                    let differs = Expression::binary(Operator::Unequal, subject.clone(), value);
                    self.branch(differs, label, false);
                }
                None => default = label,
            }
        }
        self.jump(default);

        let outer_break = self.frame.break_to.replace(end);
        let mut labels = labels.into_iter();
        for statement in body {
            if statement.kind == AstKind::Case {
                self.place(labels.next().expect("each case has a label"));
            } else {
                self.statement(statement);
            }
        }
        self.frame.break_to = outer_break;
        self.place(end);
    }

    /// Translates `break` or `continue`. Flex puts each action in a `switch` in a loop, so without
    /// a `target` they go on to the next match.
    fn leave(&mut self, target: Option<Label>) {
        match target {
            Some(target) => self.jump(target),
            None => self.emit(Instruction::Skip),
        }
    }

    fn named_label(&mut self, name: &str) -> Label {
        if let Some(&label) = self.frame.labels.get(name) {
            return label;
        }
        let label = self.label();
        self.frame.labels.insert(name.to_owned(), label);
        label
    }

    /// Ends the current frame. A `goto` to a label in another action is not followed.
    pub(super) fn end_frame(&mut self) {
        let end = self.label();
        self.jump(end);
        let mut labels: Vec<Label> = self.frame.labels.values().copied().collect();
        labels.sort_unstable();
        for label in labels {
            if self.steps[label].next == label {
                self.last = label;
                self.emit(Instruction::Doubt(DoubtCause::TooComplex));
                self.jump(end);
            }
        }
        self.place(end);
    }

    /// Translates `return node;`. A choice or a call returns from within, so that each of its
    /// tokens stays a constant.
    pub(super) fn return_expression(&mut self, node: &AstNode) {
        self.nested(|this| {
            if node.kind == AstKind::If {
                return this.if_else(node, &mut Self::return_expression);
            }
            if this.return_inlined(node) {
                return;
            }
            let value = this.value(node);
            if let (Expression::Constant(Value::Named(_)), Some(name)) = (&value, node.name())
                && let ReturnTarget::Exit = this.frame.return_to
            {
                this.emit(Instruction::Doubt(DoubtCause::NoSuchTerminal(unqualified(name).into())));
                return this.return_value(Expression::Token(TerminalId::UNKNOWN));
            }
            this.return_value(value);
        });
    }

    pub(super) fn return_value(&mut self, value: Expression) {
        match self.frame.return_to {
            ReturnTarget::Caller(label, variable) => {
                self.emit(Instruction::Set(variable, value));
                self.jump(label);
            }
            ReturnTarget::Exit => self.exit_with(value),
        }
    }

    /// Ends the whole action with the token `value`, if it is one that gives tokens.
    pub(super) fn exit_with(&mut self, value: Expression) {
        if matches!(self.role, Role::Parser | Role::Outside) {
            return self.emit(Instruction::Skip);
        }
        let names = self.context.names;
        let token = match value {
            Expression::Constant(Value::Number(number)) => {
                Expression::Token(names.by_number(number).unwrap_or(names.undefined()))
            }
            value => value,
        };
        self.emit(Instruction::Return(token));
    }
}
