//! `if`, `?:` and `switch`.
//!
//! A test that the lexer can work out is kept. For any other, one branch is chosen. That is exact if
//! both steer the scanner alike, and is taken to be so if the other only reports a fault, as a check
//! for overflow does.

use super::values::choose;
use super::{StepList, Translator, is_exit, sets_variable};
use crate::grammar::TerminalId;
use crate::lexer::{Code, Operator};
use crate::notation::c::{AstKind, AstNode};
use crate::notation::lexer::defaults::{CommonToken, common_token};
use crate::notation::lexer::file::DoubtCause;
use crate::notation::lexer::names::is_ordinary;

/// The test for a `case` label, if the lexer can make it, and the index of the label.
type Case = (Option<Code>, usize);

impl StepList {
    fn returned(&self) -> Option<TerminalId> {
        match self.steps.iter().find(|step| is_exit(step))? {
            Code::Return(token) => token.terminal(),
            _ => None,
        }
    }

    fn is_fault(&self) -> bool {
        match self.returned() {
            Some(terminal) if is_ordinary(terminal) => false,
            Some(TerminalId::UNKNOWN) => true,
            _ => self.steps.contains(&Code::Complain),
        }
    }

    fn steering(&self) -> impl Iterator<Item = &Code> {
        self.steps.iter().take_while(|step| !is_exit(step))
    }
}

impl Translator<'_> {
    /// `parts` are a test and two branches, which `translate` adds to a out.
    pub(super) fn if_else(
        &mut self,
        children: &[AstNode],
        out: &mut StepList,
        translate: fn(&mut Self, &AstNode, &mut StepList),
    ) {
        let test = self.value_or_inspect(&children[0]);
        self.branch(test, out, |this, is_then, out| {
            translate(this, &children[if is_then { 1 } else { 2 }], out);
        });
    }

    fn branch(
        &mut self,
        test: Option<Code>,
        out: &mut StepList,
        mut translate: impl FnMut(&mut Self, bool, &mut StepList),
    ) {
        if let Some(Code::Number(number)) = test {
            return translate(self, number != 0, out);
        }
        let (mut then, mut otherwise) = (StepList::default(), StepList::default());
        translate(self, true, &mut then);
        translate(self, false, &mut otherwise);
        let Some(test) = test else { return self.choose_branch(then, otherwise, out) };
        out.ends = then.ends && otherwise.ends;
        if sets_variable(&test) || !then.steps.is_empty() || !otherwise.steps.is_empty() {
            let (then, otherwise) = (Code::Sequence(then.steps), Code::Sequence(otherwise.steps));
            out.steps.push(choose(test, then, otherwise));
        }
    }

    fn choose_branch(&mut self, then: StepList, otherwise: StepList, out: &mut StepList) {
        let (chosen, other) = match self.likelihood(&then) > self.likelihood(&otherwise) {
            true => (then, otherwise),
            false => (otherwise, then),
        };
        out.ends = chosen.ends && (other.ends || other.is_fault());
        if !other.is_fault() {
            let steers_alike = chosen.steering().eq(other.steering());
            for step in chosen.steps.iter().chain(&other.steps) {
                step.walk(&mut |code| match code {
                    _ if !self.charge(1) => {}
                    Code::Set(variable, _) if !steers_alike => {
                        self.invalidated.insert(self.variables[*variable].name.clone());
                    }
                    _ if is_exit(code) => self.findings.possible_exits.push(code.clone()),
                    _ if !steers_alike && steers(code) => {
                        self.add_doubt(DoubtCause::StateDependsOnTest)
                    }
                    _ => {}
                });
            }
        }
        out.opens_input |= chosen.opens_input;
        out.steps.extend(chosen.steps);
    }

    /// A name is more often an identifier than anything else, a string or comment must end, and
    /// an included file is there.
    fn likelihood(&self, branch: &StepList) -> [bool; 4] {
        let kind = branch.returned().and_then(|it| common_token(self.context.names.parsed, it));
        let switches = branch.steps.iter().any(Code::switches_condition);
        [!branch.is_fault(), branch.opens_input, kind == Some(CommonToken::Identifier), switches]
    }

    /// A `switch` is a chain of tests, as long as each `break` stands directly in it.
    pub(super) fn switch(&mut self, node: &AstNode, out: &mut StepList) {
        let (subject, body) = (&node.children[0], &node.children[1..]);
        if !self.charge(node.preorder().count()) {
            return;
        }
        if body.iter().any(breaks_early) || subject.preorder().any(|it| it.changed_name().is_some())
        {
            return self.inspect(node);
        }
        self.value_or_inspect(subject);
        let (mut cases, mut default) = (Vec::new(), body.len());
        for (index, label) in body.iter().enumerate().filter(|(_, it)| it.kind == AstKind::Case) {
            match label.children.first().map(|value| self.value_or_inspect(value)) {
                Some(value) => {
                    let equal = |(left, right)| Code::binary(Operator::Equal, left, right);
                    cases.push((self.value(subject).zip(value).map(equal), index));
                }
                None => default = index,
            }
        }
        self.cases(&cases, default, body, out);
    }

    fn cases(&mut self, cases: &[Case], default: usize, body: &[AstNode], out: &mut StepList) {
        let Some(((test, start), others)) = cases.split_first() else {
            self.until_break(&body[default..], out);
            return;
        };
        if self.enter() {
            self.branch(test.clone(), out, |this, is_then, out| match is_then {
                true => _ = this.until_break(&body[*start..], out),
                false => this.cases(others, default, body, out),
            });
            self.depth -= 1;
        }
    }

    /// Returns whether the `switch` was left.
    fn until_break(&mut self, statements: &[AstNode], out: &mut StepList) -> bool {
        statements.iter().any(|statement| match statement.kind {
            _ if !self.charge(1) => true,
            AstKind::Break => true,
            AstKind::Case => false,
            AstKind::Block => self.until_break(&statement.children, out),
            _ => {
                self.statement(statement, out);
                out.ends
            }
        })
    }
}

fn steers(code: &Code) -> bool {
    matches!(code, Code::Begin(_) | Code::Push(_) | Code::Pop | Code::More | Code::Keep(_))
}

/// Whether a statement of a `switch` leaves it under a test.
fn breaks_early(statement: &AstNode) -> bool {
    match statement.kind {
        AstKind::Block => statement.children.iter().any(breaks_early),
        AstKind::If => statement.preorder().any(|node| node.kind == AstKind::Break),
        _ => false,
    }
}
