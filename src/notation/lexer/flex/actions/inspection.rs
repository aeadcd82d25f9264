//! Inspecting the code that is not translated, for anything that could affect the scanner.
//!
//! Inspection adds no steps. It invalidates the variables that the code may change, records the
//! terminals that it names and its returns, and doubts the action if the code controls the scanner.

use super::Translator;
use crate::grammar::TerminalId;
use crate::lexer::ActionCode;
use crate::notation::c::{AstKind, AstNode};
use crate::notation::lexer::doubt::DoubtCause;

/// If `name` controls the scanner, the doubt that it raises in code that is not translated.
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

/// Where inspected code stands. A `return` or `goto` in a callee does not leave the action.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CodeOwner {
    Action,
    Callee,
}

impl<'a> Translator<'a> {
    /// Inspects `node`, and the file's functions that it calls, directly or not.
    pub(super) fn inspect(&mut self, node: &AstNode) {
        let mut callees = Vec::new();
        self.inspect_tree(node, CodeOwner::Action, &mut callees);
        // The callees cannot see the local variables of the current frame.
        let caller = std::mem::take(&mut self.frame);
        while let Some(body) = callees.pop() {
            self.inspect_tree(body, CodeOwner::Callee, &mut callees);
        }
        self.frame = caller;
    }

    /// Inspects `root`, and adds to `callees` the bodies of the functions that are yet to inspect.
    fn inspect_tree(&mut self, root: &AstNode, owner: CodeOwner, callees: &mut Vec<&'a AstNode>) {
        for node in root.preorder() {
            if !self.charge(1) {
                return;
            }
            if let Some(name) = node.changed_name() {
                self.invalidate(name);
            }
            match &node.kind {
                AstKind::Return if owner == CodeOwner::Action => self.inspect_return(node),
                // These two of flex's macros need no brackets.
                AstKind::Name(name) if name == "REJECT" => self.add_doubt(DoubtCause::Reject),
                AstKind::Name(name) if name == "BEGIN" => {
                    self.add_doubt(DoubtCause::ComputedCondition)
                }
                AstKind::Name(name) => {
                    self.record_mention(name);
                }
                AstKind::Call(name) if name == "yyterminate" => self.inspect_return(node),
                AstKind::Call(name) => self.inspect_call(name, owner, callees),
                _ => {}
            }
        }
    }

    fn inspect_call(&mut self, name: &str, owner: CodeOwner, callees: &mut Vec<&'a AstNode>) {
        match doubt_if_unfollowed(name) {
            Some(DoubtCause::Goto) if owner == CodeOwner::Callee => {}
            Some(cause) => self.add_doubt(cause),
            None => {}
        }
        if let Some((name, function)) = self.context.globals.functions.get_key_value(name)
            && self.findings.inspected_functions.insert(name)
        {
            self.called_functions.insert(name);
            callees.push(&function.body);
        }
    }

    /// Records a `return` or a `yyterminate()` as a possible exit of the action.
    fn inspect_return(&mut self, node: &AstNode) {
        let token = match node.children.first() {
            Some(value) => self.value(value),
            None => Some(ActionCode::token(TerminalId::END)),
        };
        match token {
            // An exit that only reports an error is assumed not to be taken.
            Some(token) if token.terminal() == Some(TerminalId::UNKNOWN) => {}
            Some(token) => self.findings.possible_exits.push(ActionCode::Return(token.into())),
            None => self.add_doubt(DoubtCause::Computed),
        }
    }
}
