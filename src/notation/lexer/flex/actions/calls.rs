//! Translating calls: to flex's own macros, to the file's functions, and to report an error.

use super::{CallFrame, CodeList, Translator, if_then_else};
use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, ConditionId, Operator};
use crate::notation::c::{AstKind, AstNode, Function, unqualified};
use crate::notation::lexer::doubt::DoubtCause;
use crate::notation::lexer::names::is_ordinary;

/// How deep calls to the file's functions are inlined within each other.
const MAX_CALL_DEPTH: usize = 4;

/// The words, in a function's name or in a message, which show that a statement reports an error.
const ERROR_WORDS: &str =
    "error fatal illegal invalid mystery panic unclosed unexpected unknown unrecogni unterminated";

/// What the action does with the result of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CallUse {
    /// `f();`
    Discarded,
    /// `return f();`
    Returned,
}

/// Whether `node` is a call or a message that seems to report an error.
fn reports_error(node: &AstNode) -> bool {
    let has_error_word = |text: &str| {
        let text = text.to_ascii_lowercase();
        ERROR_WORDS.split(' ').any(|word| text.contains(word))
    };
    match &node.kind {
        AstKind::Call(name) => {
            let name = unqualified(name);
            ["throw", "exit", "abort"].contains(&name) || has_error_word(name)
        }
        AstKind::String(text) => has_error_word(text),
        _ => false,
    }
}

impl Translator<'_> {
    /// Adds the steps for a call, or for any other statement that has no translation of its own.
    pub(super) fn expression_statement(&mut self, node: &AstNode, out: &mut CodeList) {
        let name = match &node.kind {
            AstKind::Call(name) | AstKind::Name(name) => name.as_str(),
            _ => "",
        };

        // Flex's own macros.
        match (name, &node.children[..]) {
            ("yyterminate", _) => {
                return self.return_token(ActionCode::token(TerminalId::END), out);
            }
            ("REJECT", _) => {
                self.add_doubt(DoubtCause::Reject);
                return self.return_token(ActionCode::token(TerminalId::UNKNOWN), out);
            }
            ("BEGIN", [target]) => return self.begin(target, out),
            _ => {}
        }
        if let Some(step) = self.control_step(name, node.children.first()) {
            return self.push_control_step(step, out);
        }

        // An error that is reported under a test, as within a loop, may never arise.
        let has_test = node.preorder().any(|it| it.kind == AstKind::If);
        let is_reported = out.steps.last() == Some(&ActionCode::ReportError);
        if !has_test && !is_reported && node.preorder().any(reports_error) {
            out.steps.push(ActionCode::ReportError);
        }

        if !self.try_inline(node, CallUse::Discarded, out) {
            self.inspect(node);
            self.guess_hidden_return(node, name, out);
        }
    }

    /// A macro from a header may hide a `return`. That is assumed if the macro is passed a
    /// terminal, as in `TOKEN(A)`, or if its name says so, as in `RETURN_NAME`.
    fn guess_hidden_return(&mut self, node: &AstNode, name: &str, out: &mut CodeList) {
        let earlier_mentions = self.findings.mentioned.len();
        let mut arguments = node.children.iter().filter_map(AstNode::name);
        let passed = arguments.find_map(|argument| self.record_mention(argument));
        let is_macro = !name.contains(char::is_lowercase);
        if !is_macro {
            return;
        }
        if let Some(terminal) = passed.filter(|&it| is_ordinary(it)) {
            self.findings.passed_to_macro = Some((name.to_owned(), terminal));
        } else if name.split('_').any(|word| word == "RET" || word.starts_with("RETURN")) {
            self.return_guess(DoubtCause::ComputedBy(name.to_owned()), earlier_mentions, out);
        }
    }

    /// Adds a step that changes the state of the scanner.
    fn push_control_step(&mut self, step: ActionCode, out: &mut CodeList) {
        // If the action may already have exited, it is not known whether the step runs.
        if !self.findings.possible_exits.is_empty() {
            self.add_doubt(DoubtCause::StateDependsOnTest);
        }
        out.steps.push(step);
    }

    /// Adds the steps for `BEGIN(target)`.
    fn begin(&mut self, target: &AstNode, out: &mut CodeList) {
        if target.kind == AstKind::If {
            return self.if_else(target, out, Self::begin);
        }
        // A condition that cannot be worked out is most likely the one that the scanner came from,
        // and that is most likely the initial one.
        let condition = self.value_or_inspect(target).unwrap_or_else(|| {
            self.add_doubt(DoubtCause::ComputedCondition);
            ActionCode::condition(ConditionId::INITIAL)
        });
        self.push_control_step(ActionCode::Begin(condition.into()), out);
    }

    /// The step for a call to one of flex's macros, if its argument can be worked out.
    fn control_step(&mut self, name: &str, argument: Option<&AstNode>) -> Option<ActionCode> {
        Some(match name {
            "yy_push_state" => ActionCode::Push(self.value(argument?)?.into()),
            "yy_pop_state" => ActionCode::Pop,
            "yymore" => ActionCode::More,
            "yyless" => ActionCode::Keep(self.value(argument?)?.into()),
            // Putting back the last character of the match is the same as `yyless(yyleng - 1)`.
            // The lexer cannot put back any other character, and then does nothing.
            "unput" => {
                let character = self.value(argument?)?;
                if !matches!(character, ActionCode::Byte(_)) {
                    self.add_doubt(DoubtCause::CallsUnput);
                }
                let last_index = ActionCode::binary(
                    Operator::Subtract,
                    ActionCode::Length,
                    ActionCode::Number(1),
                );
                let last = ActionCode::Byte(last_index.clone().into());
                let is_last = ActionCode::binary(Operator::Equal, last, character);
                if_then_else(is_last, ActionCode::Keep(last_index.into()), ActionCode::Number(0))
            }
            _ => return None,
        })
    }

    /// If `call` is to one of the file's functions, translates the function's body in its place.
    /// Returns whether it did.
    pub(super) fn try_inline(
        &mut self,
        call: &AstNode,
        call_use: CallUse,
        out: &mut CodeList,
    ) -> bool {
        let AstKind::Call(name) = &call.kind else { return false };
        let Some((name, function)) = self.context.globals.functions.get_key_value(name) else {
            return false;
        };
        if !self.can_inline(function, call_use) {
            return false;
        }
        self.called_functions.insert(name);

        // The arguments are evaluated in the caller's frame, and bound in a new one.
        let arguments: Vec<_> = call.children.iter().map(|it| self.value_or_inspect(it)).collect();
        let path = format!("{}/{call:p}", self.frame.path);
        let caller = std::mem::replace(&mut self.frame, CallFrame { path, ..CallFrame::default() });
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let changes_it = |node: &AstNode| node.changed_name() == Some(parameter);
            if matches!(argument, Some(ActionCode::Number(_)))
                && !function.body.preorder().any(changes_it)
            {
                self.frame.locals.insert(parameter.clone(), argument);
            } else {
                self.frame.locals.insert(parameter.clone(), None);
                out.steps.extend(self.assignment(parameter, "=", argument));
            }
        }

        self.statement(&function.body, out);
        self.frame = caller;
        true
    }

    /// Whether a call to `function` can be inlined. This charges for the work of doing so.
    fn can_inline(&mut self, function: &Function, call_use: CallUse) -> bool {
        let call_depth = self.frame.path.matches('/').count();
        // The first charge avoids measuring the body when the work is already used up.
        if call_depth >= MAX_CALL_DEPTH || !self.charge(1) {
            return false;
        }
        if !self.charge(function.body.preorder().count() * (1 + function.parameters.len())) {
            return false;
        }
        // An inlined `return` leaves the whole action, which is right only for `return f();`.
        call_use == CallUse::Returned
            || !function.body.preorder().any(|it| it.kind == AstKind::Return)
    }
}
