//! Translating calls: to flex's macros, to C's library, to the files' functions, and to report an
//! error. The result of any other call is a guess.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{CallFrame, MAX_WORK, ReturnTarget, Role, Translator};
use crate::grammar::TerminalId;
use crate::lexer::{DoubtCause, ErrorMessage, Expression, Instruction, LibraryFunction, Value};
use crate::notation::c::{
    AstKind, AstNode, Certainty, ErrorReport, Function, error_report, unqualified,
};
use crate::notation::lexer::names::is_ordinary;

/// How deep calls to the files' functions are inlined within each other.
const MAX_CALL_DEPTH: usize = 4;

/// No function is inlined into an action that already has this many steps.
const MAX_INLINED_STEPS: usize = 20_000;

/// A function with more nodes than this computes a value, and its tests for errors are not
/// followed.
const MAX_CHECKING_NODES: usize = 200;

/// The macros of flex that steer the scanner.
const SCANNER_MACROS: [&str; 12] = [
    "BEGIN",
    "REJECT",
    "input",
    "unput",
    "yy_pop_state",
    "yy_push_state",
    "yy_set_bol",
    "yy_start",
    "yyinput",
    "yyless",
    "yymore",
    "yyunput",
];

/// The ends of the names of flex's functions that switch to another input. Their prefix varies.
const INPUT_SWITCHES: [&str; 6] = [
    "push_buffer_state",
    "_switch_to_buffer",
    "_scan_string",
    "_scan_bytes",
    "_scan_buffer",
    "switch_streams",
];

/// The types of Bison's parsers whose constructor takes a token as its first argument.
const TOKEN_TYPES: [&str; 6] =
    ["symbol_type", "token_type", "token_kind_type", "yytokentype", "yytoken_kind_t", "int"];

/// The words in the names of functions that change the string which they are given.
const REWRITING_WORDS: [&str; 11] = [
    "lower", "upper", "lwr", "upr", "strip", "trim", "cpy", "strcat", "memmove", "memset",
    "sprintf",
];

/// Whether code that has `name` in it steers the scanner.
pub fn steers_scanner(name: &str) -> bool {
    SCANNER_MACROS.contains(&name) || switches_input(name)
}

fn switches_input(name: &str) -> bool {
    name == "yyrestart" || INPUT_SWITCHES.iter().any(|ending| name.ends_with(ending))
}

/// The function of C's library that `name` is, perhaps with a project's prefix.
fn library_function(name: &str) -> Option<LibraryFunction> {
    let class = |is_member: fn(&u8) -> bool| {
        LibraryFunction::IsIn((0..128u8).filter(is_member).fold(0, |set, byte| set | 1 << byte))
    };
    Some(match name.rsplit('_').next()? {
        "strlen" => LibraryFunction::Length,
        "strcmp" | "strncmp" | "memcmp" => LibraryFunction::Compare,
        "strcasecmp" | "strncasecmp" | "stricmp" | "strnicmp" => LibraryFunction::CompareInAnyCase,
        "strchr" | "strstr" => LibraryFunction::Find,
        "tolower" => LibraryFunction::ToLower,
        "toupper" => LibraryFunction::ToUpper,
        "isalnum" => class(u8::is_ascii_alphanumeric),
        "isalpha" => class(u8::is_ascii_alphabetic),
        "isdigit" => class(u8::is_ascii_digit),
        "isxdigit" => class(u8::is_ascii_hexdigit),
        "islower" => class(u8::is_ascii_lowercase),
        "isupper" => class(u8::is_ascii_uppercase),
        "isprint" => class(|byte| (b' '..=b'~').contains(byte)),
        "isspace" => class(|byte| matches!(byte, b' ' | b'\t'..=b'\r')),
        _ => return None,
    })
}

impl<'a> Translator<'a> {
    /// Translates an expression whose value is not used.
    pub(super) fn expression_statement(&mut self, node: &AstNode) {
        let name = match &node.kind {
            AstKind::Call(name) | AstKind::Name(name) => unqualified(name),
            _ => "",
        };
        if name == "REJECT" && self.role == Role::Rule {
            return self.emit(Instruction::Reject);
        }
        let is_defined = self.context.function(name).is_some();
        match error_report(node) {
            Some(report) if report.certainty == Certainty::Known || !is_defined => {
                self.report(report)
            }
            _ if is_defined || steers_scanner(name) => _ = self.value(node),
            _ => {
                self.value(node);
                self.guess_hidden_effects(node, name);
            }
        }
    }

    fn report(&mut self, report: ErrorReport) {
        // Running out of memory says nothing about the input.
        let message = report.message.as_deref().unwrap_or_default().to_ascii_lowercase();
        if self.frame.omits_reports || message.contains("memory") || message.contains("alloc") {
            return;
        }
        if !matches!(self.role, Role::Parser | Role::Outside) {
            let is_only_printed = report.certainty == Certainty::Suspected;
            let message = ErrorMessage { text: report.message, is_only_printed };
            self.emit(Instruction::Report(Arc::new(message)));
        }
        if report.never_returns {
            self.emit(Instruction::Skip);
        }
    }

    /// Guesses what `node` does, a statement that calls something from a header. A macro may hide a
    /// `return`. That is assumed if it is passed a terminal, as in `TOKEN(A)`, or if its name says
    /// so, as in `RETURN_NAME`.
    fn guess_hidden_effects(&mut self, node: &AstNode, name: &str) {
        let mut arguments = node.children.iter().filter_map(AstNode::name);
        if name.contains(char::is_lowercase) {
            let rewrites = REWRITING_WORDS.iter().any(|word| name.to_lowercase().contains(word));
            if rewrites && let Some(pointer) = arguments.next() {
                self.overwrite_string(pointer);
            }
            return;
        }
        let passed = arguments.find_map(|it| self.terminal_named(it)).filter(|&it| is_ordinary(it));
        let says_return = name.split('_').any(|word| word == "RET" || word.starts_with("RETURN"));
        if name.is_empty() || !self.callers.is_empty() {
            return;
        }
        if says_return {
            let token = self.unknown_result(Vec::from_iter(passed.map(Expression::Token)));
            self.exit_with(token);
        } else if let Some(terminal) = passed {
            self.perhaps(true, |this| this.exit_with(Expression::Token(terminal)));
        }
    }

    /// Translates `call`, which is a call to `full_name`, and returns its value.
    pub(super) fn call(&mut self, full_name: &str, call: &AstNode) -> Expression {
        let name = unqualified(full_name);
        let is_parser =
            name == "yyparse" || name.strip_prefix(self.context.prefix) == Some("parse");
        if self.context.is_scanner(name) || is_parser {
            return self.call_scanner();
        }
        if let Some(function) = self.inlinable(name) {
            let result = self.temporary();
            let end = self.label();
            self.emit(Instruction::Set(result, Expression::UNKNOWN));
            self.inline(function, call, ReturnTarget::Caller(end, result));
            self.place(end);
            return Expression::Variable(result);
        }

        let arguments: Vec<Expression> = call.children.iter().map(|it| self.value(it)).collect();
        let first = arguments.first().cloned().unwrap_or(Expression::UNKNOWN);
        if let Some(value) = self.call_flex(name, first.clone()) {
            return value;
        }
        // Bison's C++ parsers have a function `make_NUM` for each token `NUM`.
        if let Some(terminal) = name.strip_prefix("make_").and_then(|it| self.terminal_named(it)) {
            return Expression::Token(terminal);
        }
        let is_copy = (name.ends_with("strdup") || name == "string") && arguments.len() == 1;
        if is_copy || TOKEN_TYPES.contains(&name) {
            return first;
        }
        if let Some(function) = library_function(name) {
            return Expression::Call(function, arguments);
        }
        if name.contains("cmp") {
            return Expression::Constant(Value::Guess(1));
        }
        self.note_effects_of(name);
        self.note_call_elsewhere(full_name, call);
        let telling = self.arguments_that_tell_token(call, arguments);
        self.unknown_result(telling)
    }

    /// Of the `arguments` of `call`, those that may tell which token it returns.
    fn arguments_that_tell_token(
        &self,
        call: &AstNode,
        arguments: Vec<Expression>,
    ) -> Vec<Expression> {
        let has_token = arguments.iter().any(|it| matches!(it, Expression::Token(_)));
        let tells = |node: &AstNode, value: &Expression| match (&node.kind, value) {
            (_, Expression::Token(_)) => true,
            (AstKind::Name(name), _) if self.with_yy_prefix(name) == "yytext" => true,
            _ if has_token => false,
            (AstKind::Name(name), _) => self.frame.locals.contains_key(name),
            (kind, value) => {
                matches!(kind, AstKind::Character(_) | AstKind::String(_))
                    || matches!(value, Expression::Byte(_))
            }
        };
        let pairs = call.children.iter().zip(arguments);
        pairs.filter(|(node, value)| tells(node, value)).map(|(_, value)| value).collect()
    }

    /// Translates a call to one of flex's own macros or functions, if `name` is one.
    fn call_flex(&mut self, name: &str, argument: Expression) -> Option<Expression> {
        let has_match = self.role == Role::Rule;
        let instruction = match name {
            "BEGIN" => Instruction::Begin(argument),
            "yy_push_state" => Instruction::Push(argument),
            "yy_pop_state" => Instruction::Pop,
            "yy_set_bol" => Instruction::SetLineStart(argument),
            "yy_top_state" => return Some(Expression::TopCondition),
            "YYText" | "yyget_text" => return Some(Expression::Variable(self.text)),
            "YYLeng" | "yyget_leng" => return Some(Expression::Variable(self.length)),
            "yyterminate" => {
                self.exit_with(Expression::Token(TerminalId::END));
                Instruction::Jump
            }
            "yymore" if has_match => Instruction::More,
            "yyless" if has_match => {
                self.emit(Instruction::Keep(argument));
                self.bind_text();
                Instruction::Jump
            }
            "input" | "yyinput" if has_match => {
                let byte = self.temporary();
                self.emit(Instruction::Input(byte));
                return Some(Expression::Variable(byte));
            }
            "unput" | "yyunput" if has_match => Instruction::Unput(argument),
            // Other code has no match to give back, and outside code only sets the input up.
            _ if self.role == Role::Outside => return None,
            "unput" | "yyunput" => Instruction::Doubt(DoubtCause::Unput),
            "input" | "yyinput" | "yyless" if self.role != Role::End => {
                Instruction::Doubt(DoubtCause::ReadsOn)
            }
            _ if switches_input(name) && matches!(self.role, Role::Rule | Role::Parser) => {
                Instruction::Include
            }
            _ => return None,
        };
        self.emit(instruction);
        Some(Expression::UNKNOWN)
    }

    /// Translates a call that scans. For the driver, that runs the entry code and fetches a token.
    /// For `main`, what comes after it no longer matters.
    fn call_scanner(&mut self) -> Expression {
        if self.role == Role::Outside {
            self.return_value(Expression::UNKNOWN);
        }
        if self.role != Role::Driver || self.frame.declares_globals {
            self.emit(Instruction::Doubt(DoubtCause::ReadsOn));
            return Expression::UNKNOWN;
        }
        let token = self.temporary();
        let end = self.label();
        let return_to = ReturnTarget::Caller(end, token);
        let frame = CallFrame { return_to, declares_globals: true, ..CallFrame::default() };
        self.in_frame(frame, self.context.entry_code);
        self.emit(Instruction::Fetch(token));
        self.place(end);
        Expression::Variable(token)
    }

    /// The function called `name`, if the files define it and a call to it can be inlined here.
    fn inlinable(&self, name: &str) -> Option<(&'a String, &'a Function)> {
        let has_room = self.callers.len() < MAX_CALL_DEPTH && self.steps.len() < MAX_INLINED_STEPS;
        if !has_room || self.callers.contains(&name) || steers_scanner(name) {
            return None;
        }
        self.context.function(name)
    }

    /// Translates `return node;` if `node` is a call that can be inlined, and tells whether it is.
    pub(super) fn return_inlined(&mut self, node: &AstNode) -> bool {
        let AstKind::Call(name) = &node.kind else { return false };
        let name = unqualified(name);
        let Some(function) = self.inlinable(name) else { return false };
        if self.context.is_scanner(name) {
            return false;
        }
        self.inline(function, node, self.frame.return_to);
        self.return_value(Expression::UNKNOWN);
        true
    }

    /// Translates the body of `function` in the place of `call`.
    fn inline(
        &mut self,
        (name, function): (&'a String, &'a Function),
        call: &AstNode,
        return_to: ReturnTarget,
    ) {
        if self.role != Role::Outside {
            self.called.insert(name);
        }
        // The arguments are evaluated in the caller's frame, and bound in a new one.
        let mut frame = CallFrame { return_to, ..CallFrame::default() };
        for (index, parameter) in function.parameters.iter().enumerate() {
            let argument = call.children.get(index);
            let mut value = argument.map_or(Expression::UNKNOWN, |it| self.value(it));
            let changes_it = |node: &AstNode| node.changed_name() == Some(parameter);
            let is_constant = matches!(value, Expression::Constant(_) | Expression::Token(_));
            if !is_constant || function.body.preorder().any(changes_it) {
                let variable = self.temporary();
                self.emit(Instruction::Set(variable, value));
                value = Expression::Variable(variable);
            }
            frame.locals.insert(parameter.clone(), value);
            if argument.is_some_and(|it| self.points_into_text(it)) {
                frame.text_pointers.insert(parameter.clone());
            }
        }

        // Following each check in a function that converts a number would only multiply the paths.
        let nodes = || function.body.preorder();
        let is_long =
            nodes().count() > MAX_CHECKING_NODES || nodes().any(|it| it.kind == AstKind::Loop);
        let reads_on =
            nodes().any(|it| matches!(&it.kind, AstKind::Call(name) if steers_scanner(name)));
        frame.omits_reports = self.frame.omits_reports || is_long && !reads_on;
        if frame.omits_reports
            && let Some(report) =
                nodes().filter_map(error_report).find(|it| it.certainty == Certainty::Known)
        {
            self.perhaps(false, |this| this.report(report));
        }
        self.callers.push(name);
        self.in_frame(frame, &function.body);
        self.callers.pop();
    }

    fn in_frame(&mut self, frame: CallFrame, body: &AstNode) {
        let caller = std::mem::replace(&mut self.frame, frame);
        self.statement(body);
        self.end_frame();
        self.frame = caller;
    }

    /// If the files define `function`, which is not inlined, makes a guess of each variable that it
    /// or its callees may change. The action is doubted if they steer the scanner.
    fn note_effects_of(&mut self, function: &str) {
        let caller = std::mem::take(&mut self.frame);
        let mut pending = Vec::from_iter(self.context.function(function));
        let mut seen: FxHashSet<&str> = FxHashSet::from_iter([function]);
        while let Some((name, function)) = pending.pop()
            && self.work <= MAX_WORK
        {
            if self.role != Role::Outside {
                self.called.insert(name);
            }
            for node in function.body.preorder() {
                self.work += 1;
                if let Some(variable) = node.changed_name() {
                    self.assign(variable, Expression::UNKNOWN);
                }
                let AstKind::Call(callee) = &node.kind else { continue };
                if steers_scanner(callee) {
                    self.emit(Instruction::Doubt(DoubtCause::TooComplex));
                } else if seen.insert(unqualified(callee)) {
                    pending.extend(self.context.function(unqualified(callee)));
                }
            }
        }
        self.frame = caller;
    }
}
