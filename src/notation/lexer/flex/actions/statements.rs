//! Translating a whole action, and each statement in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    CallFrame, CodeList, ParsedAction, TranslatedAction, Translator, doubt_if_unfollowed, is_exit,
    sets_variable,
};
use crate::grammar::TerminalId;
use crate::lexer::ActionCode;
use crate::notation::c::{AstKind, AstNode};
use crate::notation::lexer::doubt::{Doubt, DoubtCause};

impl Translator<'_> {
    pub(super) fn translate_action(&mut self, action: &ParsedAction) -> TranslatedAction {
        let body = &action.body;
        self.frame = CallFrame { path: format!("{body:p}"), ..CallFrame::default() };
        let mut out = CodeList::default();
        self.statement(body, &mut out);

        // Give the action an exit. One that only says `TOKEN(A);` most likely returns `A`.
        if !out.has_exited {
            if let Some((name, terminal)) = self.findings.passed_to_macro.take() {
                self.add_doubt(DoubtCause::PassedToMacro(name));
                self.return_token(ActionCode::token(terminal), &mut out);
            } else {
                out.steps.push(action.fall_through.clone());
            }
        }
        let mut steps = out.steps;

        // A test that is not followed matters only if the exits differ.
        let mut exits = std::mem::take(&mut self.findings.possible_exits);
        if !exits.is_empty() {
            for step in &steps {
                step.walk(&mut |code| {
                    if is_exit(code) {
                        exits.push(code.clone());
                    }
                });
            }
            if exits.iter().any(|exit| *exit != exits[0]) {
                self.add_doubt(DoubtCause::TokenDependsOnTest);
            }
        }

        // The steps after an exit are there only for the branches that were not chosen.
        if let Some(exit) = steps.iter().position(is_exit) {
            steps.truncate(exit + 1);
        }

        let findings = std::mem::take(&mut self.findings);
        let doubt = findings.doubt.map(|cause| {
            let only_compared = self.terminals_only_compared(body);
            let mut mentioned = findings.mentioned;
            mentioned.retain(|terminal| !only_compared.contains(terminal));
            Doubt { cause, mentioned }
        });
        TranslatedAction { steps, conditional_token: only_token(&exits), doubt }
    }

    /// The terminals that an action names only in `case` labels, `==` and `!=`, as it does to
    /// examine the result of a keyword look-up.
    fn terminals_only_compared(&self, body: &AstNode) -> FxHashSet<TerminalId> {
        let terminal_of = |node: &AstNode| self.terminal_named(node.name()?);
        // For each terminal, the number of its uses less the number of those in comparisons.
        let mut other_uses: FxHashMap<TerminalId, isize> = FxHashMap::default();
        for node in body.preorder() {
            if let Some(terminal) = terminal_of(node) {
                *other_uses.entry(terminal).or_default() += 1;
            }
            if matches!(node.kind, AstKind::Case | AstKind::Binary("==" | "!=")) {
                for terminal in node.children.iter().filter_map(terminal_of) {
                    *other_uses.entry(terminal).or_default() -= 1;
                }
            }
        }
        other_uses.retain(|_, uses| *uses == 0);
        other_uses.into_keys().collect()
    }

    /// Adds the steps for the statement `node` to `out`, unless the statement cannot be reached.
    pub(super) fn statement(&mut self, node: &AstNode, out: &mut CodeList) {
        if !out.has_exited {
            self.nested(|this| this.reachable_statement(node, out));
        }
    }

    fn reachable_statement(&mut self, node: &AstNode, out: &mut CodeList) {
        if let AstKind::Call(name) = &node.kind
            && doubt_if_unfollowed(name) == Some(DoubtCause::SwitchesInput)
        {
            out.switches_input = true;
        }
        match (&node.kind, &node.children[..]) {
            (AstKind::Block, statements) => {
                for statement in statements {
                    self.statement(statement, out);
                }
            }
            (AstKind::If, _) => self.if_else(node, out, Self::statement),
            (AstKind::Switch, _) => self.switch(node, out),
            (AstKind::Return, []) => self.return_token(ActionCode::token(TerminalId::END), out),
            (AstKind::Return, [value]) => self.return_value(value, out),
            // Flex puts each action in a `switch` in a loop, so these go on to the next match.
            (AstKind::Break | AstKind::Continue, _) => {
                out.steps.push(ActionCode::Skip);
                out.has_exited = true;
            }
            (AstKind::Declare(name), initialiser) => {
                self.frame.locals.insert(name.clone(), None);
                if let [value] = initialiser {
                    let value = self.value_or_inspect(value);
                    out.steps.extend(self.assignment(name, "=", value));
                }
            }
            (AstKind::Postfix, [assignment]) => self.statement(assignment, out),
            (AstKind::Assign(operator), [AstNode { kind: AstKind::Name(name), .. }, value]) => {
                let value = self.value_or_inspect(value);
                // In `x = depth++`, `depth` must change even if `x` is not followed.
                let side_effect = value.clone().filter(sets_variable);
                out.steps.extend(self.assignment(name, operator, value).or(side_effect));
            }
            _ => self.expression_statement(node, out),
        }
    }
}

/// The token that `exits` return, if there is just one apart from the end of the input.
fn only_token(exits: &[ActionCode]) -> Option<TerminalId> {
    let returned = exits.iter().filter_map(|exit| match exit {
        // A token that is computed while scanning has no fixed terminal.
        ActionCode::Return(token) => Some(token.terminal().unwrap_or(TerminalId::UNKNOWN)),
        _ => None,
    });
    let mut tokens = returned.filter(|&token| token != TerminalId::END);
    let first = tokens.next()?;
    tokens.all(|token| token == first).then_some(first)
}
