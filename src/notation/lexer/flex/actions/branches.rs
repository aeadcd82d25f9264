//! Translating `if`, `?:` and `switch`.
//!
//! A test that the lexer can work out is kept. For any other test, the likelier branch is chosen.
//! That raises no doubt if both branches control the scanner alike, or if the other branch only
//! reports an error, as a check for overflow does:
//!
//! ```text
//! if (big(yytext)) { yyerror("big"); return 0; } return A;     gives A, with no doubt
//! if (is_name(yytext)) return ID; return B;                    gives ID, with a doubt
//! ```

use std::ops::ControlFlow;

use super::{CodeList, Translator, if_then_else, is_exit, sets_variable};
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, Operator};
use crate::notation::c::{AstKind, AstNode};
use crate::notation::lexer::defaults::{CommonToken, common_token};
use crate::notation::lexer::doubt::DoubtCause;
use crate::notation::lexer::names::is_ordinary;

/// One of the two branches of a test.
#[derive(Clone, Copy)]
enum Branch {
    Then,
    Else,
}

/// How likely a branch is to be the one that runs. The greater value is the likelier, and an
/// earlier field outweighs all the later ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likelihood {
    /// Most input is correct.
    reports_no_error: bool,
    /// A file that the input includes usually exists.
    switches_input: bool,
    /// A word is more often an identifier than anything else.
    returns_identifier: bool,
    /// A string or a comment has to end at some point.
    switches_condition: bool,
}

/// A `case` label of a `switch`.
struct CaseLabel<'n> {
    /// The comparison of the subject with the label, if the lexer can work it out.
    test: Option<ActionCode>,
    /// The body of the `switch`, from the label on.
    statements: &'n [AstNode],
}

impl CodeList {
    /// The terminal that the first unconditional exit returns, if it returns a fixed one.
    fn returned_terminal(&self) -> Option<TerminalId> {
        match self.steps.iter().find(|step| is_exit(step))? {
            ActionCode::Return(token) => token.terminal(),
            _ => None,
        }
    }

    /// Whether the steps report an error and give no proper token.
    fn is_error_path(&self) -> bool {
        match self.returned_terminal() {
            Some(terminal) if is_ordinary(terminal) => false,
            Some(TerminalId::UNKNOWN) => true,
            _ => self.steps.contains(&ActionCode::ReportError),
        }
    }

    fn steps_before_exit(&self) -> impl Iterator<Item = &ActionCode> {
        self.steps.iter().take_while(|step| !is_exit(step))
    }
}

impl Translator<'_> {
    /// Adds the steps for `node`, an `if` or a `?:`. `translate` adds those for either branch,
    /// which may be a statement, a returned value or the argument of `BEGIN`.
    pub(super) fn if_else(
        &mut self,
        node: &AstNode,
        out: &mut CodeList,
        translate: fn(&mut Self, &AstNode, &mut CodeList),
    ) {
        let [test, then, otherwise] = &node.children[..] else {
            unreachable!("an `if` has a test and two branches");
        };
        let test = self.value_or_inspect(test);
        self.conditional(test, out, |this, branch, out| match branch {
            Branch::Then => translate(this, then, out),
            Branch::Else => translate(this, otherwise, out),
        });
    }

    /// Adds the steps for a choice by `test`, which is `None` if the lexer cannot work it out.
    fn conditional(
        &mut self,
        test: Option<ActionCode>,
        out: &mut CodeList,
        mut translate: impl FnMut(&mut Self, Branch, &mut CodeList),
    ) {
        if let Some(ActionCode::Number(constant)) = test {
            return translate(self, if constant != 0 { Branch::Then } else { Branch::Else }, out);
        }
        let mut then = CodeList::default();
        let mut otherwise = CodeList::default();
        translate(self, Branch::Then, &mut then);
        translate(self, Branch::Else, &mut otherwise);

        let Some(test) = test else { return self.take_likelier_branch(then, otherwise, out) };
        out.has_exited = then.has_exited && otherwise.has_exited;
        if sets_variable(&test) || !then.steps.is_empty() || !otherwise.steps.is_empty() {
            let step = if_then_else(
                test,
                ActionCode::Sequence(then.steps),
                ActionCode::Sequence(otherwise.steps),
            );
            out.steps.push(step);
        }
    }

    /// Adds the steps of the likelier branch to `out`. A tie goes to the `else` branch.
    fn take_likelier_branch(&mut self, then: CodeList, otherwise: CodeList, out: &mut CodeList) {
        let (chosen, other) = if self.likelihood(&then) > self.likelihood(&otherwise) {
            (then, otherwise)
        } else {
            (otherwise, then)
        };
        // A branch that only reports an error is assumed never to run, so it need not exit.
        out.has_exited = chosen.has_exited && (other.has_exited || other.is_error_path());
        if !other.is_error_path() {
            self.record_uncertain_effects(&chosen, &other);
        }
        out.switches_input |= chosen.switches_input;
        out.steps.extend(chosen.steps);
    }

    /// Records what is uncertain because either branch may run: the exits, and if the branches
    /// differ before their exits, the variables that they set and the state of the scanner.
    fn record_uncertain_effects(&mut self, chosen: &CodeList, other: &CodeList) {
        let differ = !chosen.steps_before_exit().eq(other.steps_before_exit());
        for step in chosen.steps.iter().chain(&other.steps) {
            step.walk(&mut |code| {
                if !self.charge(1) {
                    return;
                }
                if is_exit(code) {
                    self.findings.possible_exits.push(code.clone());
                } else if differ && let ActionCode::Set(variable, _) = code {
                    self.invalidate_id(*variable);
                } else if differ && changes_scanner_state(code) {
                    self.add_doubt(DoubtCause::StateDependsOnTest);
                }
            });
        }
    }

    fn likelihood(&self, branch: &CodeList) -> Likelihood {
        let parsed = self.context.names.parsed;
        let returned = branch.returned_terminal().and_then(|it| common_token(parsed, it));
        Likelihood {
            reports_no_error: !branch.is_error_path(),
            switches_input: branch.switches_input,
            returns_identifier: returned == Some(CommonToken::Identifier),
            switches_condition: branch.steps.iter().any(ActionCode::switches_condition),
        }
    }

    /// Adds the steps for a `switch`, as a chain of tests.
    pub(super) fn switch(&mut self, node: &AstNode, out: &mut CodeList) {
        let (subject, body) = node.children.split_first().expect("a `switch` has a subject");
        if !self.charge(node.preorder().count()) {
            return;
        }
        // A chain of tests has no way to leave from within an `if`, and evaluates the subject
        // once for each label.
        let has_side_effect = subject.preorder().any(|it| it.changed_name().is_some());
        if has_side_effect || body.iter().any(breaks_under_test) {
            return self.inspect(node);
        }

        self.value_or_inspect(subject);
        let mut labels = Vec::new();
        let mut default: &[AstNode] = &[];
        for (index, label) in body.iter().enumerate().filter(|(_, it)| it.kind == AstKind::Case) {
            let statements = &body[index..];
            let Some(value) = label.children.first() else {
                default = statements;
                continue;
            };
            let value = self.value_or_inspect(value);
            let operands = self.value(subject).zip(value);
            let test =
                operands.map(|(left, right)| ActionCode::binary(Operator::Equal, left, right));
            labels.push(CaseLabel { test, statements });
        }
        self.case_chain(&labels, default, out);
    }

    /// Adds the steps that try each of `labels` in turn, and run `default` if none matches.
    fn case_chain(&mut self, labels: &[CaseLabel], default: &[AstNode], out: &mut CodeList) {
        let Some((label, later_labels)) = labels.split_first() else {
            return self.case_body(default, out);
        };
        self.nested(|this| {
            this.conditional(label.test.clone(), out, |this, branch, out| match branch {
                Branch::Then => this.case_body(label.statements, out),
                Branch::Else => this.case_chain(later_labels, default, out),
            });
        });
    }

    /// Adds the steps from a label to the next `break`, falling through any other labels.
    fn case_body(&mut self, statements: &[AstNode], out: &mut CodeList) {
        // Reaching the end of the `switch` leaves it just as a `break` does.
        let _ = self.statements_until_break(statements, out);
    }

    /// Adds the steps for `statements`, and breaks if one of them leaves the `switch`.
    fn statements_until_break(
        &mut self,
        statements: &[AstNode],
        out: &mut CodeList,
    ) -> ControlFlow<()> {
        for statement in statements {
            if !self.charge(1) {
                return ControlFlow::Break(());
            }
            match statement.kind {
                AstKind::Break => return ControlFlow::Break(()),
                AstKind::Case => {}
                AstKind::Block => self.statements_until_break(&statement.children, out)?,
                _ => {
                    self.statement(statement, out);
                    if out.has_exited {
                        return ControlFlow::Break(());
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}

/// Whether `code` changes the start condition, or the text that the next match starts with.
fn changes_scanner_state(code: &ActionCode) -> bool {
    matches!(
        code,
        ActionCode::Begin(_)
            | ActionCode::Push(_)
            | ActionCode::Pop
            | ActionCode::More
            | ActionCode::Keep(_)
    )
}

/// Whether a statement of a `switch` holds a `break` within an `if`.
fn breaks_under_test(statement: &AstNode) -> bool {
    match statement.kind {
        AstKind::Block => statement.children.iter().any(breaks_under_test),
        AstKind::If => statement.preorder().any(|node| node.kind == AstKind::Break),
        _ => false,
    }
}
