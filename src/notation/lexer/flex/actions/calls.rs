//! Calls: to flex's own macros, to the file's functions, and to those that report a fault.

use super::values::choose;
use super::{Block, Frame, Translator};
use crate::grammar::TerminalId;
use crate::lexer::{Code, ConditionId, Operator};
use crate::notation::c::{Kind, Node, last_word};
use crate::notation::lexer::file::Cause;
use crate::notation::lexer::names::is_real;

/// How deep the file's functions are followed into each other.
const MAX_CALLS: usize = 4;

/// What shows that a statement reports a fault, in the name of a function or in a message.
const FAULT_WORDS: &str =
    "error fatal illegal invalid mystery panic unclosed unexpected unknown unrecogni unterminated";

/// What one of flex's names does to the scanner when it cannot be followed.
pub fn hazard(name: &str) -> Option<Cause> {
    Some(match name {
        "BEGIN" | "yy_push_state" | "yy_pop_state" => Cause::ComputedCondition,
        "yyless" | "yymore" => Cause::ComputedLength,
        "REJECT" => Cause::Reject,
        "input" | "yyinput" => Cause::ReadsOn,
        "unput" | "yyunput" => Cause::PutsBack,
        "yy_set_bol" => Cause::SetsLineStart,
        "goto" => Cause::Jumps,
        "yypush_buffer_state" | "yy_switch_to_buffer" | "yy_scan_string" => Cause::OtherInput,
        _ => return None,
    })
}

fn complains(node: &Node) -> bool {
    let has = |text: &str, words: &str| {
        let text = text.to_ascii_lowercase();
        words.split(' ').any(|word| text.contains(word))
    };
    match &node.kind {
        Kind::Call(name) => {
            let word = last_word(name);
            ["throw", "exit", "abort"].contains(&word) || has(word, FAULT_WORDS)
        }
        Kind::Text(text) => has(text, FAULT_WORDS),
        _ => false,
    }
}

impl<'a> Translator<'a> {
    pub(super) fn expression_statement(&mut self, node: &Node, block: &mut Block) {
        let name = match &node.kind {
            Kind::Call(name) | Kind::Name(name) => name.as_str(),
            _ => "",
        };
        if name == "yyterminate" {
            return self.finish(Code::token(TerminalId::END), block);
        }
        if name == "REJECT" {
            self.doubt(Cause::Reject);
            return self.finish(Code::token(TerminalId::UNKNOWN), block);
        }
        if let ("BEGIN", [target]) = (name, &node.parts[..]) {
            return self.begin(target, block);
        }
        if let Some(step) = self.steering(name, node.parts.first()) {
            return self.steer(step, block);
        }
        // Within a loop, a complaint is about a case that may not arise.
        let is_loop = node.all().any(|it| it.kind == Kind::If);
        if !is_loop && node.all().any(complains) && block.steps.last() != Some(&Code::Complain) {
            block.steps.push(Code::Complain);
        }
        if self.inline(node, block, false) {
            return;
        }
        self.skim(node);
        // A macro from a header may hide a `return`.
        let is_macro = !name.contains(char::is_lowercase);
        let known = self.findings.mentioned.len();
        let handed = node.parts.iter().filter_map(Node::name).find_map(|it| self.mention(it));
        if let Some(terminal) = handed.filter(|&it| is_macro && is_real(it)) {
            self.findings.handed = Some((name.to_owned(), terminal));
        } else if is_macro && name.split('_').any(|it| it == "RET" || it.starts_with("RETURN")) {
            self.guess(Cause::ComputedBy(name.to_owned()), known, block);
        }
    }

    fn steer(&mut self, step: Code, block: &mut Block) {
        if !self.findings.other_ends.is_empty() {
            self.doubt(Cause::CourseDependsOnTest);
        }
        block.steps.push(step);
    }

    /// A condition that cannot be worked out is most likely the one that the scanner came from.
    fn begin(&mut self, target: &Node, block: &mut Block) {
        if target.kind == Kind::If {
            return self.if_else(&target.parts, block, Self::begin);
        }
        let target = self.value_or_skim(target).unwrap_or_else(|| {
            self.doubt(Cause::ComputedCondition);
            Code::condition(ConditionId::INITIAL)
        });
        self.steer(Code::Begin(target.into()), block);
    }

    /// The step for a call to one of flex's macros, if its argument can be worked out.
    fn steering(&mut self, name: &str, argument: Option<&Node>) -> Option<Code> {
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
                    self.doubt(Cause::PutsBack);
                }
                let is_last = Code::binary(Operator::Equal, Code::Byte(last.clone().into()), value);
                choose(is_last, Code::Keep(last.into()), Code::Number(0))
            }
            _ => return None,
        })
    }

    /// Translates the body of one of the file's functions in place of a call to it, and says
    /// whether it did. Its returns must be the action's own, so only a returned call may have any.
    pub(super) fn inline(&mut self, call: &Node, block: &mut Block, is_returned: bool) -> bool {
        let Kind::Call(name) = &call.kind else { return false };
        let Some((name, function)) = self.context.outline.functions.get_key_value(name) else {
            return false;
        };
        if self.frame.path.matches('/').count() >= MAX_CALLS
            || !self.charge(1)
            || !self.charge(function.body.all().count() * (1 + function.parameters.len()))
            || !is_returned && function.body.all().any(|node| node.kind == Kind::Return)
        {
            return false;
        }
        self.called.insert(name);
        let values: Vec<_> = call.parts.iter().map(|it| self.value_or_skim(it)).collect();
        let frame = Frame { path: format!("{}/{call:p}", self.frame.path), ..Frame::default() };
        let caller = std::mem::replace(&mut self.frame, frame);
        for (parameter, value) in function.parameters.iter().zip(values) {
            let is_changed = || function.body.all().any(|it| it.changed_name() == Some(parameter));
            if matches!(value, Some(Code::Number(_))) && !is_changed() {
                self.frame.locals.insert(parameter.clone(), value);
            } else {
                self.frame.locals.insert(parameter.clone(), None);
                block.steps.extend(self.assignment(parameter, "=", value));
            }
        }
        self.statement(&function.body, block);
        self.frame = caller;
        true
    }

    /// Looks through code that is not translated, and the functions that it calls, for what could
    /// matter: it spoils the variables that it changes, and doubts what would steer the scanner.
    pub(super) fn skim(&mut self, node: &Node) {
        let mut functions: Vec<&'a Node> = Vec::new();
        self.skim_one(node, true, &mut functions);
        let caller = std::mem::take(&mut self.frame);
        while let Some(body) = functions.pop() {
            self.skim_one(body, false, &mut functions);
        }
        self.frame = caller;
    }

    fn skim_one(&mut self, root: &Node, is_action: bool, functions: &mut Vec<&'a Node>) {
        for node in root.all() {
            if !self.charge(1) {
                return;
            }
            node.changed_name().into_iter().for_each(|name| self.spoil(name));
            match &node.kind {
                Kind::Return if is_action => self.skimmed_return(node),
                Kind::Name(name) if name == "REJECT" || name == "BEGIN" => {
                    hazard(name).into_iter().for_each(|cause| self.doubt(cause));
                }
                Kind::Name(name) => _ = self.mention(name),
                Kind::Call(name) if name == "yyterminate" => self.skimmed_return(node),
                Kind::Call(name) => {
                    let cause = hazard(name).filter(|it| is_action || *it != Cause::Jumps);
                    cause.into_iter().for_each(|cause| self.doubt(cause));
                    if let Some((name, function)) =
                        self.context.outline.functions.get_key_value(name)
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

    fn skimmed_return(&mut self, node: &Node) {
        let token = match node.parts.first() {
            Some(value) => self.value(value),
            None => Some(Code::token(TerminalId::END)),
        };
        match token {
            Some(token) if token.terminal() == Some(TerminalId::UNKNOWN) => {}
            Some(token) => self.findings.other_ends.push(Code::Return(token.into())),
            None => self.doubt(Cause::Computed),
        }
    }
}
