//! `if`, `?:` and `switch`.
//!
//! A test that the lexer can work out is kept. For any other, one branch is chosen. That is exact if
//! both steer the scanner alike, and is taken to be so if the other only reports a fault, as a check
//! for overflow does.

use super::values::choose;
use super::{Block, Translator, is_end, sets_variable};
use crate::grammar::TerminalId;
use crate::lexer::{Code, Operator};
use crate::notation::c::{Kind, Node};
use crate::notation::lexer::defaults::{Common, common_kind};
use crate::notation::lexer::file::Cause;
use crate::notation::lexer::names::is_real;

/// The test for a `case` label, if the lexer can make it, and the index of the label.
type Case = (Option<Code>, usize);

impl Block {
    fn returned(&self) -> Option<TerminalId> {
        match self.steps.iter().find(|step| is_end(step))? {
            Code::Return(token) => token.terminal(),
            _ => None,
        }
    }

    fn is_fault(&self) -> bool {
        match self.returned() {
            Some(terminal) if is_real(terminal) => false,
            Some(TerminalId::UNKNOWN) => true,
            _ => self.steps.contains(&Code::Complain),
        }
    }

    fn steering(&self) -> impl Iterator<Item = &Code> {
        self.steps.iter().take_while(|step| !is_end(step))
    }
}

impl Translator<'_> {
    /// `parts` are a test and two branches, which `translate` adds to a block.
    pub(super) fn if_else(
        &mut self,
        parts: &[Node],
        block: &mut Block,
        translate: fn(&mut Self, &Node, &mut Block),
    ) {
        let test = self.value_or_skim(&parts[0]);
        self.branch(test, block, |this, is_then, block| {
            translate(this, &parts[if is_then { 1 } else { 2 }], block);
        });
    }

    fn branch(
        &mut self,
        test: Option<Code>,
        block: &mut Block,
        mut translate: impl FnMut(&mut Self, bool, &mut Block),
    ) {
        if let Some(Code::Number(number)) = test {
            return translate(self, number != 0, block);
        }
        let (mut then, mut otherwise) = (Block::default(), Block::default());
        translate(self, true, &mut then);
        translate(self, false, &mut otherwise);
        let Some(test) = test else { return self.choose_branch(then, otherwise, block) };
        block.ends = then.ends && otherwise.ends;
        if sets_variable(&test) || !then.steps.is_empty() || !otherwise.steps.is_empty() {
            let (then, otherwise) = (Code::Sequence(then.steps), Code::Sequence(otherwise.steps));
            block.steps.push(choose(test, then, otherwise));
        }
    }

    fn choose_branch(&mut self, then: Block, otherwise: Block, block: &mut Block) {
        let (chosen, other) = match self.likelihood(&then) > self.likelihood(&otherwise) {
            true => (then, otherwise),
            false => (otherwise, then),
        };
        block.ends = chosen.ends && (other.ends || other.is_fault());
        if !other.is_fault() {
            let steers_alike = chosen.steering().eq(other.steering());
            for step in chosen.steps.iter().chain(&other.steps) {
                step.walk(&mut |code| match code {
                    _ if !self.charge(1) => {}
                    Code::Set(variable, _) if !steers_alike => {
                        self.spoilt.insert(self.variables[*variable].name.clone());
                    }
                    _ if is_end(code) => self.findings.other_ends.push(code.clone()),
                    _ if !steers_alike && steers(code) => self.doubt(Cause::CourseDependsOnTest),
                    _ => {}
                });
            }
        }
        block.opens_input |= chosen.opens_input;
        block.steps.extend(chosen.steps);
    }

    /// A name is more often an identifier than anything else, a string or comment must end, and
    /// an included file is there.
    fn likelihood(&self, branch: &Block) -> [bool; 4] {
        let kind = branch.returned().and_then(|it| common_kind(self.context.names.reading, it));
        let switches = branch.steps.iter().any(Code::switches_condition);
        [!branch.is_fault(), branch.opens_input, kind == Some(Common::Identifier), switches]
    }

    /// A `switch` is a chain of tests, as long as each `break` stands directly in it.
    pub(super) fn switch(&mut self, node: &Node, block: &mut Block) {
        let (subject, body) = (&node.parts[0], &node.parts[1..]);
        if !self.charge(node.all().count()) {
            return;
        }
        if body.iter().any(breaks_early) || subject.all().any(|it| it.changed_name().is_some()) {
            return self.skim(node);
        }
        self.value_or_skim(subject);
        let (mut cases, mut default) = (Vec::new(), body.len());
        for (index, label) in body.iter().enumerate().filter(|(_, it)| it.kind == Kind::Case) {
            match label.parts.first().map(|value| self.value_or_skim(value)) {
                Some(value) => {
                    let equal = |(left, right)| Code::binary(Operator::Equal, left, right);
                    cases.push((self.value(subject).zip(value).map(equal), index));
                }
                None => default = index,
            }
        }
        self.cases(&cases, default, body, block);
    }

    fn cases(&mut self, cases: &[Case], default: usize, body: &[Node], block: &mut Block) {
        let Some(((test, start), others)) = cases.split_first() else {
            self.until_break(&body[default..], block);
            return;
        };
        if self.enter() {
            self.branch(test.clone(), block, |this, is_then, block| match is_then {
                true => _ = this.until_break(&body[*start..], block),
                false => this.cases(others, default, body, block),
            });
            self.depth -= 1;
        }
    }

    /// Returns whether the `switch` was left.
    fn until_break(&mut self, statements: &[Node], block: &mut Block) -> bool {
        statements.iter().any(|statement| match statement.kind {
            _ if !self.charge(1) => true,
            Kind::Break => true,
            Kind::Case => false,
            Kind::Block => self.until_break(&statement.parts, block),
            _ => {
                self.statement(statement, block);
                block.ends
            }
        })
    }
}

fn steers(code: &Code) -> bool {
    matches!(code, Code::Begin(_) | Code::Push(_) | Code::Pop | Code::More | Code::Keep(_))
}

/// Whether a statement of a `switch` leaves it under a test.
fn breaks_early(statement: &Node) -> bool {
    match statement.kind {
        Kind::Block => statement.parts.iter().any(breaks_early),
        Kind::If => statement.all().any(|node| node.kind == Kind::Break),
        _ => false,
    }
}
