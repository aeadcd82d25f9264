//! Calls: to flex's own macros, to the file's functions, and to those that report a fault.

use super::values::choose;
use super::{CallFrame, StepList, Translator};
use crate::grammar::TerminalId;
use crate::lexer::{Code, ConditionId, Operator};
use crate::notation::c::{AstKind, AstNode, last_word};
use crate::notation::lexer::file::DoubtCause;
use crate::notation::lexer::names::is_ordinary;

/// How deep the file's functions are followed into each other.
const MAX_CALLS: usize = 4;

/// What shows that a statement reports a fault, in the name of a function or in a message.
const FAULT_WORDS: &str =
    "error fatal illegal invalid mystery panic unclosed unexpected unknown unrecogni unterminated";

/// What one of flex's names does to the scanner when it cannot be followed.
pub fn doubt_if_unfollowed(name: &str) -> Option<DoubtCause> {
    Some(match name {
        "BEGIN" | "yy_push_state" | "yy_pop_state" => DoubtCause::ComputedCondition,
        "yyless" | "yymore" => DoubtCause::ComputedLength,
        "REJECT" => DoubtCause::Reject,
        "input" | "yyinput" => DoubtCause::CallsInput,
        "unput" | "yyunput" => DoubtCause::CallsUnput,
        "yy_set_bol" => DoubtCause::SetsLineStart,
        "goto" => DoubtCause::Goto,
        "yypush_buffer_state" | "yy_switch_to_buffer" | "yy_scan_string" => {
            DoubtCause::SwitchesInput
        }
        _ => return None,
    })
}

fn complains(node: &AstNode) -> bool {
    let has = |text: &str, words: &str| {
        let text = text.to_ascii_lowercase();
        words.split(' ').any(|word| text.contains(word))
    };
    match &node.kind {
        AstKind::Call(name) => {
            let word = last_word(name);
            ["throw", "exit", "abort"].contains(&word) || has(word, FAULT_WORDS)
        }
        AstKind::String(text) => has(text, FAULT_WORDS),
        _ => false,
    }
}

impl<'a> Translator<'a> {
    pub(super) fn expression_statement(&mut self, node: &AstNode, out: &mut StepList) {
        let name = match &node.kind {
            AstKind::Call(name) | AstKind::Name(name) => name.as_str(),
            _ => "",
        };
        if name == "yyterminate" {
            return self.return_token(Code::token(TerminalId::END), out);
        }
        if name == "REJECT" {
            self.add_doubt(DoubtCause::Reject);
            return self.return_token(Code::token(TerminalId::UNKNOWN), out);
        }
        if let ("BEGIN", [target]) = (name, &node.children[..]) {
            return self.begin(target, out);
        }
        if let Some(step) = self.steering(name, node.children.first()) {
            return self.steer(step, out);
        }
        // Within a loop, a complaint is about a case that may not arise.
        let is_loop = node.preorder().any(|it| it.kind == AstKind::If);
        if !is_loop && node.preorder().any(complains) && out.steps.last() != Some(&Code::Complain) {
            out.steps.push(Code::Complain);
        }
        if self.inline(node, out, false) {
            return;
        }
        self.inspect(node);
        // A macro from a header may hide a `return`.
        let is_macro = !name.contains(char::is_lowercase);
        let known = self.findings.mentioned.len();
        let handed = node.children.iter().filter_map(AstNode::name).find_map(|it| self.mention(it));
        if let Some(terminal) = handed.filter(|&it| is_macro && is_ordinary(it)) {
            self.findings.handed = Some((name.to_owned(), terminal));
        } else if is_macro && name.split('_').any(|it| it == "RET" || it.starts_with("RETURN")) {
            self.guess(DoubtCause::ComputedBy(name.to_owned()), known, out);
        }
    }

    fn steer(&mut self, step: Code, out: &mut StepList) {
        if !self.findings.possible_exits.is_empty() {
            self.add_doubt(DoubtCause::StateDependsOnTest);
        }
        out.steps.push(step);
    }

    /// A condition that cannot be worked out is most likely the one that the scanner came from.
    fn begin(&mut self, target: &AstNode, out: &mut StepList) {
        if target.kind == AstKind::If {
            return self.if_else(&target.children, out, Self::begin);
        }
        let target = self.value_or_inspect(target).unwrap_or_else(|| {
            self.add_doubt(DoubtCause::ComputedCondition);
            Code::condition(ConditionId::INITIAL)
        });
        self.steer(Code::Begin(target.into()), out);
    }

    /// The step for a call to one of flex's macros, if its argument can be worked out.
    fn steering(&mut self, name: &str, argument: Option<&AstNode>) -> Option<Code> {
        let mut value = || self.value(argument?).map(Box::new);
        Some(match name {
            "yy_push_state" => Code::Push(value()?),
            "yy_pop_state" => Code::Pop,
            "yymore" => Code::More,
            "yyless" => Code::Keep(value()?),
            // Putting back the character that was last read is the same as not keeping it.
            "unput" => {
                let value = *value()?;
                let last = Code::binary(Operator::Subtract, Code::Length, Code::Number(1));
                if !matches!(value, Code::Byte(_)) {
                    self.add_doubt(DoubtCause::CallsUnput);
                }
                let is_last = Code::binary(Operator::Equal, Code::Byte(last.clone().into()), value);
                choose(is_last, Code::Keep(last.into()), Code::Number(0))
            }
            _ => return None,
        })
    }

    /// Translates the body of one of the file's functions in place of a call to it, and says
    /// whether it did. Its returns must be the action's own, so only a returned call may have any.
    pub(super) fn inline(&mut self, call: &AstNode, out: &mut StepList, is_returned: bool) -> bool {
        let AstKind::Call(name) = &call.kind else { return false };
        let Some((name, function)) = self.context.globals.functions.get_key_value(name) else {
            return false;
        };
        if self.frame.path.matches('/').count() >= MAX_CALLS
            || !self.charge(1)
            || !self.charge(function.body.preorder().count() * (1 + function.parameters.len()))
            || !is_returned && function.body.preorder().any(|node| node.kind == AstKind::Return)
        {
            return false;
        }
        self.called.insert(name);
        let values: Vec<_> = call.children.iter().map(|it| self.value_or_inspect(it)).collect();
        let frame =
            CallFrame { path: format!("{}/{call:p}", self.frame.path), ..CallFrame::default() };
        let caller = std::mem::replace(&mut self.frame, frame);
        for (parameter, value) in function.parameters.iter().zip(values) {
            let is_changed =
                || function.body.preorder().any(|it| it.changed_name() == Some(parameter));
            if matches!(value, Some(Code::Number(_))) && !is_changed() {
                self.frame.locals.insert(parameter.clone(), value);
            } else {
                self.frame.locals.insert(parameter.clone(), None);
                out.steps.extend(self.assignment(parameter, "=", value));
            }
        }
        self.statement(&function.body, out);
        self.frame = caller;
        true
    }

    /// Looks through code that is not translated, and the functions that it calls, for what could
    /// matter: it spoils the variables that it changes, and doubts what would steer the scanner.
    pub(super) fn inspect(&mut self, node: &AstNode) {
        let mut functions: Vec<&'a AstNode> = Vec::new();
        self.inspect_tree(node, true, &mut functions);
        let caller = std::mem::take(&mut self.frame);
        while let Some(body) = functions.pop() {
            self.inspect_tree(body, false, &mut functions);
        }
        self.frame = caller;
    }

    fn inspect_tree(&mut self, root: &AstNode, is_action: bool, functions: &mut Vec<&'a AstNode>) {
        for node in root.preorder() {
            if !self.charge(1) {
                return;
            }
            node.changed_name().into_iter().for_each(|name| self.invalidate(name));
            match &node.kind {
                AstKind::Return if is_action => self.inspect_return(node),
                AstKind::Name(name) if name == "REJECT" || name == "BEGIN" => {
                    doubt_if_unfollowed(name).into_iter().for_each(|cause| self.add_doubt(cause));
                }
                AstKind::Name(name) => _ = self.mention(name),
                AstKind::Call(name) if name == "yyterminate" => self.inspect_return(node),
                AstKind::Call(name) => {
                    let cause =
                        doubt_if_unfollowed(name).filter(|it| is_action || *it != DoubtCause::Goto);
                    cause.into_iter().for_each(|cause| self.add_doubt(cause));
                    if let Some((name, function)) =
                        self.context.globals.functions.get_key_value(name)
                        && self.findings.searched.insert(name)
                    {
                        self.called.insert(name);
                        functions.push(&function.body);
                    }
                }
                _ => {}
            }
        }
    }

    fn inspect_return(&mut self, node: &AstNode) {
        let token = match node.children.first() {
            Some(value) => self.value(value),
            None => Some(Code::token(TerminalId::END)),
        };
        match token {
            Some(token) if token.terminal() == Some(TerminalId::UNKNOWN) => {}
            Some(token) => self.findings.possible_exits.push(Code::Return(token.into())),
            None => self.add_doubt(DoubtCause::Computed),
        }
    }
}
