//! Finding the [`Paths`] through the tree of an action, and through the functions that it calls.

use rustc_hash::FxHashMap;

use super::paths::{Behaviour, Flow, Paths};
use crate::grammar::{CodeEffects, CodeExit};
use crate::notation::c::{
    AstKind, AstNode, Certainty, ErrorReport, Globals, error_report, unqualified,
};

/// The deepest nesting that is followed, of statements and calls together.
const MAX_DEPTH: usize = 300;

/// Bison's macros for leaving an action, and the labels that they go to.
pub const EXITS: [(&str, CodeExit); 8] = [
    ("YYERROR", CodeExit::Error),
    ("YYABORT", CodeExit::Abort),
    ("YYNOMEM", CodeExit::Abort),
    ("YYACCEPT", CodeExit::Accept),
    ("yyerrlab", CodeExit::Error),
    ("yyerrorlab", CodeExit::Error),
    ("yyabortlab", CodeExit::Abort),
    ("yyacceptlab", CodeExit::Accept),
];

/// The paths through each function that has been walked.
pub type FunctionPaths = FxHashMap<String, Paths>;

/// Whether a call to `name` takes tokens behind the parser's back, or puts one back.
pub fn changes_tokens(name: &str) -> bool {
    name.ends_with("yylex") || name == "YYBACKUP"
}

/// A walk through one action.
pub struct Walk<'a> {
    globals: &'a Globals,
    functions: &'a mut FunctionPaths,
    /// Whether `yyparse` returns 0 for success and anything else for failure.
    has_usual_results: bool,
    is_in_function: bool,
    depth: usize,
}

impl<'a> Walk<'a> {
    pub fn new(
        globals: &'a Globals,
        functions: &'a mut FunctionPaths,
        has_usual_results: bool,
    ) -> Self {
        Self { globals, functions, has_usual_results, is_in_function: false, depth: 0 }
    }

    /// The paths through `node`, whose value is not used.
    pub fn statement(&mut self, node: &AstNode) -> Paths {
        self.nested(node, false)
    }

    fn value(&mut self, node: &AstNode) -> Paths {
        self.nested(node, true)
    }

    fn nested(&mut self, node: &AstNode, is_value: bool) -> Paths {
        if self.depth == MAX_DEPTH {
            return Paths::plain(Flow::Goto).optional();
        }
        self.depth += 1;
        let paths = self.paths(node, is_value);
        self.depth -= 1;
        paths
    }

    fn paths(&mut self, node: &AstNode, is_value: bool) -> Paths {
        match (&node.kind, &node.children[..]) {
            (AstKind::Name(name), _) => name_paths(unqualified(name)),
            // In the parsers for Java and D, these two are methods.
            (AstKind::Call(_), []) if matches!(node.callee(), "yyerrok" | "yyclearin") => {
                name_paths(node.callee())
            }
            (AstKind::Call(name), _) => self.call(unqualified(name), node, is_value),
            (AstKind::Block, _) if is_value => self.operands(node),
            (AstKind::Block, statements) => self.block(statements),
            (AstKind::If, [test, then, otherwise]) => match constant(test) {
                Some(0) => self.nested(otherwise, is_value),
                Some(_) => self.nested(then, is_value),
                None => {
                    let branches = self.nested(then, is_value).or(self.nested(otherwise, is_value));
                    self.value(test).then(&branches)
                }
            },
            (AstKind::Binary("&&" | "||"), [left, right]) => {
                self.value(left).then(&self.nested(right, is_value).optional())
            }
            (AstKind::Binary("<<"), _) if !is_value => match error_report(node) {
                Some(report) => report_paths("<<", node, report),
                None => self.operands(node).then(&Paths::printing(node.printed_message())),
            },
            (AstKind::Switch, [subject, body @ ..]) => self.value(subject).then(&self.switch(body)),
            (AstKind::Loop, [test, body, _]) => {
                self.value(test).then(&self.statement(body).resuming(Flow::Break).optional())
            }
            (AstKind::DoLoop, [test, body, _]) => {
                self.statement(body).resuming(Flow::Break).then(&self.value(test).optional())
            }
            (AstKind::Break | AstKind::Continue, _) => Paths::plain(Flow::Break),
            (AstKind::Goto(label), _) => exit_named(label).unwrap_or(Paths::plain(Flow::Goto)),
            (AstKind::Return, _) => self.operands(node).then(&self.leave(node.children.first())),
            (AstKind::Assign(_), [target, value]) if target.name() == Some("yychar") => {
                match value.name() {
                    Some("YYEMPTY") => clears_lookahead("yychar"),
                    _ => hides_errors("yychar"),
                }
            }
            (AstKind::Opaque, parts) => {
                parts.iter().fold(Paths::plain(Flow::Next), |paths, part| {
                    paths.then(&self.nested(part, part.kind != AstKind::Block).optional())
                })
            }
            _ => self.operands(node),
        }
    }

    fn operands(&mut self, node: &AstNode) -> Paths {
        let start = Paths::plain(Flow::Next);
        node.children.iter().fold(start, |paths, operand| paths.then(&self.value(operand)))
    }

    fn block(&mut self, statements: &[AstNode]) -> Paths {
        let mut paths = Paths::plain(Flow::Next);
        for statement in statements {
            paths = self.extend(paths, statement);
        }
        paths
    }

    /// Adds `statement` to `paths`. Any `goto` may lead to a label, or past it.
    fn extend(&mut self, paths: Paths, statement: &AstNode) -> Paths {
        if matches!(statement.kind, AstKind::Label(_)) {
            return paths.clone().or(paths.resuming(Flow::Goto));
        }
        paths.then(&self.statement(statement))
    }

    /// The paths through the `body` of a `switch`, each of which starts at a label.
    fn switch(&mut self, body: &[AstNode]) -> Paths {
        let mut paths = Paths::default();
        let mut has_default = false;
        for statement in body {
            if statement.kind == AstKind::Case {
                has_default |= statement.children.is_empty();
                paths = paths.optional();
            } else {
                paths = self.extend(paths, statement);
            }
        }
        let paths = paths.resuming(Flow::Break);
        if has_default { paths } else { paths.optional() }
    }

    /// The path of `return value`, which in an action leaves `yyparse`.
    fn leave(&self, value: Option<&AstNode>) -> Paths {
        if self.is_in_function {
            return Paths::plain(Flow::Return);
        }
        match value.and_then(constant) {
            Some(0) if self.has_usual_results => exit(CodeExit::Accept, "return"),
            Some(_) if self.has_usual_results => exit(CodeExit::Abort, "return"),
            _ => unknown_exit("return"),
        }
    }

    fn call(&mut self, name: &str, call: &AstNode, is_value: bool) -> Paths {
        let body = self.function(name);
        if body.is_harmless() && !changes_tokens(name) && !ErrorReport::may_come_from(name) {
            return self.operands(call);
        }
        if call.is_warning() {
            return Paths::plain(Flow::Next);
        }
        let body = body.called_as(name, call.message().as_deref());
        let paths = match error_report(call) {
            _ if changes_tokens(name) => hides_errors(name),
            Some(report) if report.certainty == Certainty::Known => {
                return self.known_report(name, call, report, is_value).unwrap_or(body);
            }
            _ if !body.is_harmless() => body,
            Some(report) if !is_value => report_paths(name, call, report),
            _ if exits_with_success(name, call) => exit(CodeExit::Accept, name),
            _ => Paths::printing(call.printed_message()),
        };
        self.operands(call).then(&paths)
    }

    /// The path through `call`, which to judge by its `name` makes `report`. Gives `None` if the
    /// file defines the function, and the body shows that it reports only at times.
    fn known_report(
        &mut self,
        name: &str,
        call: &AstNode,
        mut report: ErrorReport,
        is_value: bool,
    ) -> Option<Paths> {
        if self.globals.functions.contains_key(name) {
            let body = self.function(name);
            let effects = || body.0.iter().map(|path| path.behaviour.effects);
            let is_mixed =
                effects().any(CodeEffects::rejects) && !effects().all(CodeEffects::rejects);
            if is_mixed && !name.ends_with("yyerror") {
                return None;
            }
            report.never_returns |= effects().all(|it| it.exit.is_some());
        }
        // A call whose value is used may only build something, as `make_error("…")` does.
        if is_value && name != "throw" {
            report.certainty = Certainty::Suspected;
            report.never_returns = false;
        }
        Some(report_paths(name, call, report))
    }

    /// The paths through the function called `name`, if the file defines it.
    pub fn function(&mut self, name: &str) -> Paths {
        let Some(function) = self.globals.functions.get(name) else {
            return Paths::plain(Flow::Next);
        };
        if let Some(paths) = self.functions.get(name) {
            return paths.clone();
        }
        // A recursive call is taken to do nothing more.
        self.functions.insert(name.to_owned(), Paths::plain(Flow::Next));
        let was_in_function = std::mem::replace(&mut self.is_in_function, true);
        let body = self.statement(&function.body);
        self.is_in_function = was_in_function;
        let paths = body.resuming(Flow::Return).resuming(Flow::Goto).resuming(Flow::Break);
        self.functions.insert(name.to_owned(), paths.clone());
        paths
    }
}

/// The value of `node` if it is a plain constant.
fn constant(node: &AstNode) -> Option<i64> {
    match (&node.kind, &node.children[..]) {
        (&AstKind::Number(number), _) => Some(number),
        (AstKind::Unary("-"), [AstNode { kind: AstKind::Number(number), .. }]) => Some(-number),
        (AstKind::Name(name), _) if name == "false" || name == "EXIT_SUCCESS" => Some(0),
        (AstKind::Name(name), _) if name == "true" || name == "EXIT_FAILURE" => Some(1),
        _ => None,
    }
}

fn exits_with_success(name: &str, call: &AstNode) -> bool {
    ["exit", "_exit", "quick_exit"].contains(&name)
        && matches!(&call.children[..], [status] if constant(status) == Some(0))
}

/// The path through a name, which may be one of Bison's macros.
fn name_paths(name: &str) -> Paths {
    match name {
        "yyerrok" => {
            let effects = CodeEffects { yyerrok: true, ..CodeEffects::default() };
            let mut paths = Paths::plain(Flow::Next);
            paths.0[0].behaviour.effects = effects;
            paths
        }
        "yyclearin" => clears_lookahead(name),
        _ => exit_named(name).unwrap_or(Paths::plain(Flow::Next)),
    }
}

fn exit_named(name: &str) -> Option<Paths> {
    let &(_, kind) = EXITS.iter().find(|&&(known, _)| known == name)?;
    Some(exit(kind, name))
}

fn exit(kind: CodeExit, name: &str) -> Paths {
    let effects = CodeEffects { exit: Some(kind), ..CodeEffects::default() };
    Paths::of_statement(Behaviour { effects, flow: Flow::Exit, ..Behaviour::default() }, name, None)
}

/// The path through a statement that ends the parse with a result that is not known.
fn unknown_exit(name: &str) -> Paths {
    let behaviour = Behaviour {
        may_reject: true,
        may_hide_error: true,
        flow: Flow::Exit,
        ..Behaviour::default()
    };
    Paths::of_statement(behaviour, name, None)
}

fn clears_lookahead(name: &str) -> Paths {
    let effects = CodeEffects { yyclearin: true, ..CodeEffects::default() };
    Paths::of_statement(Behaviour { effects, ..Behaviour::default() }, name, None)
}

fn hides_errors(name: &str) -> Paths {
    Paths::of_statement(Behaviour { may_hide_error: true, ..Behaviour::default() }, name, None)
}

/// The path through `statement`, which is called `name` and makes `report`.
fn report_paths(name: &str, statement: &AstNode, report: ErrorReport) -> Paths {
    let mut behaviour = Behaviour::default();
    match (report.certainty, report.never_returns) {
        (Certainty::Suspected, true) => return unknown_exit(name),
        (Certainty::Suspected, false) => behaviour.may_reject = true,
        (Certainty::Known, false) => behaviour.effects.reports_error = true,
        (Certainty::Known, true) => {
            // Bison's C++ parser catches its own `syntax_error`, and recovers.
            let is_syntax_error = |node: &AstNode| node.callee() == "syntax_error";
            let recovers = name == "throw" && statement.preorder().any(is_syntax_error);
            behaviour.effects.reports_error = true;
            behaviour.effects.exit = Some(if recovers { CodeExit::Error } else { CodeExit::Abort });
            behaviour.flow = Flow::Exit;
        }
    }
    // Output to a stream is known by the stream's name.
    let stream = if name == "<<" { statement.preorder().find_map(AstNode::name) } else { None };
    Paths::of_statement(behaviour, stream.map_or(name, unqualified), report.message)
}
