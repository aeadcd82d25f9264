//! From the C of flex's actions to the lexer's [`Code`].
//!
//! Most of an action builds a value, and is dropped. What is kept steers the scanner: returns, start
//! conditions, `yyless`, `yymore`, and the tests and whole-number variables that these depend on. A
//! variable is followed only if every change to it is understood. Giving one up can spoil others, so
//! the actions are translated again until no more are lost. Where something that matters rests on
//! what is not followed, one reading is chosen and the action gets a doubt, which becomes a warning.

mod branches;
mod calls;
mod returns;
mod values;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::TerminalId;
use crate::lexer::{Code, ConditionId, MAX_NESTING, VariableId};
use crate::notation::c::{AstKind, AstNode, Globals, assigned_names, last_word};
use crate::notation::lexer::conditions::Conditions;
use crate::notation::lexer::file::{Doubt, DoubtCause};
use crate::notation::lexer::names::TerminalNames;

pub use calls::doubt_if_unfollowed;

/// After so many translations, no variable is followed.
const MAX_ROUNDS: usize = 8;
/// Functions are translated anew for each call, so the nodes visited in one round are bounded.
const MAX_WORK: usize = 5_000_000;

pub struct TranslatedAction {
    /// No path goes on after the last.
    pub steps: Vec<Code>,
    /// The token that it returns under tests that are not followed, if there is just one.
    pub conditional_token: Option<TerminalId>,
    pub doubt: Option<Doubt>,
}

pub struct Translation {
    pub actions: Vec<TranslatedAction>,
    /// The first value of each variable.
    pub variables: Vec<i64>,
    /// The start conditions that some action names.
    pub entered: FxHashSet<ConditionId>,
}

/// What actions can refer to.
#[derive(Clone, Copy)]
pub struct ActionContext<'a> {
    pub names: &'a TerminalNames<'a>,
    pub conditions: &'a Conditions,
    pub globals: &'a Globals,
}

/// Translates each action. It comes with the step that follows if it does not return.
pub fn translate(context: ActionContext, actions: &[(AstNode, Code)]) -> Translation {
    let mut followed = None;
    let mut set_by_grammar = None;
    let mut round = 0;
    loop {
        round += 1;
        let mut translator = Translator::new(context, followed.as_ref());
        let actions = actions.iter().map(|(node, last)| translator.action(node, last)).collect();
        let mut sound = translator.sound_variables();
        if !sound.is_empty() {
            let grammar = &context.names.parsed.grammar.source;
            let theirs = set_by_grammar.get_or_insert_with(|| assigned_names(grammar.text()));
            sound.retain(|name| round < MAX_ROUNDS && !theirs.contains(last_word(name)));
        }
        if translator.variables.len() == sound.len() {
            let first_value = |it: &Variable| translator.first_value(&it.name).unwrap_or(0);
            let variables = translator.variables.iter().map(first_value).collect();
            return Translation { actions, variables, entered: translator.entered };
        }
        followed = Some(sound);
    }
}

#[derive(Default)]
struct Variable {
    name: String,
    is_read: bool,
    is_set: bool,
}

/// Steps under construction.
#[derive(Default)]
struct StepList {
    steps: Vec<Code>,
    /// Whether no path, chosen or not, goes on after them.
    ends: bool,
    /// Whether they go on to another input, as after an `#include`.
    opens_input: bool,
}

/// The action, or a function called from it.
#[derive(Default)]
struct CallFrame {
    /// Tells its variables from those of every other call.
    path: String,
    /// Each parameter and local variable, with its value if that is a constant.
    locals: FxHashMap<String, Option<Code>>,
}

struct Translator<'a> {
    context: ActionContext<'a>,
    /// `None` in the first round, which tries them all.
    followed: Option<&'a FxHashSet<String>>,
    variables: Vec<Variable>,
    numbers: FxHashMap<String, VariableId>,
    invalidated: FxHashSet<String>,
    entered: FxHashSet<ConditionId>,
    called: FxHashSet<&'a str>,
    work: usize,
    depth: u32,
    frame: CallFrame,
    findings: Findings<'a>,
}

/// What has been learnt about the current action.
#[derive(Default)]
struct Findings<'a> {
    cause: Option<DoubtCause>,
    /// The terminals that it names, in order.
    mentioned: Vec<TerminalId>,
    /// The ways in which it can end under tests that are not followed.
    possible_exits: Vec<Code>,
    /// A macro that is not defined here, and the terminal that was handed to it.
    handed: Option<(String, TerminalId)>,
    /// The functions already searched for what they could do.
    searched: FxHashSet<&'a str>,
}

impl<'a> Translator<'a> {
    fn new(context: ActionContext<'a>, followed: Option<&'a FxHashSet<String>>) -> Self {
        Self {
            context,
            followed,
            variables: Vec::new(),
            numbers: FxHashMap::default(),
            invalidated: FxHashSet::default(),
            entered: FxHashSet::default(),
            called: FxHashSet::default(),
            work: 0,
            depth: 0,
            frame: CallFrame::default(),
            findings: Findings::default(),
        }
    }

    fn action(&mut self, node: &AstNode, last: &Code) -> TranslatedAction {
        self.frame = CallFrame { path: format!("{node:p}"), ..CallFrame::default() };
        let mut out = StepList::default();
        self.statement(node, &mut out);
        if let Some((name, terminal)) = self.findings.handed.take().filter(|_| !out.ends) {
            self.add_doubt(DoubtCause::PassedToMacro(name));
            self.return_token(Code::token(terminal), &mut out);
        }
        if !out.ends {
            out.steps.push(last.clone());
        }
        let mut ends = std::mem::take(&mut self.findings.possible_exits);
        if !ends.is_empty() {
            for step in &out.steps {
                step.walk(&mut |code| ends.extend(is_exit(code).then(|| code.clone())));
            }
            if ends.iter().any(|end| *end != ends[0]) {
                self.add_doubt(DoubtCause::TokenDependsOnTest);
            }
        }
        if let Some(end) = out.steps.iter().position(is_exit) {
            out.steps.truncate(end + 1);
        }
        let Findings { cause, mut mentioned, .. } = std::mem::take(&mut self.findings);
        if cause.is_some() {
            let compared = self.only_compared(node);
            mentioned.retain(|it| !compared.contains(it));
        }
        let token = |end: &Code| match end {
            Code::Return(token) => Some(token.terminal().unwrap_or(TerminalId::UNKNOWN)),
            _ => None,
        };
        let mut tokens = ends.iter().filter_map(token).filter(|&it| it != TerminalId::END);
        let conditional_token = tokens.next().filter(|&first| tokens.all(|it| it == first));
        TranslatedAction {
            steps: out.steps,
            conditional_token,
            doubt: cause.map(|cause| Doubt { cause, mentioned }),
        }
    }

    /// The terminals that an action only tests for, as it does with the result of a look-up.
    fn only_compared(&self, action: &AstNode) -> FxHashSet<TerminalId> {
        let terminal = |node: &AstNode| self.terminal_named(node.name()?);
        let mut others: FxHashMap<TerminalId, isize> = FxHashMap::default();
        for node in action.preorder() {
            terminal(node).into_iter().for_each(|it| *others.entry(it).or_default() += 1);
            if matches!(node.kind, AstKind::Case | AstKind::Binary("==" | "!=")) {
                let compared = node.children.iter().filter_map(terminal);
                compared.for_each(|it| *others.entry(it).or_default() -= 1);
            }
        }
        others.into_iter().filter(|&(_, uses)| uses == 0).map(|(it, _)| it).collect()
    }

    fn add_doubt(&mut self, cause: DoubtCause) {
        if self.findings.cause.as_ref().is_none_or(|known| known.priority() < cause.priority()) {
            self.findings.cause = Some(cause);
        }
    }

    fn statement(&mut self, node: &AstNode, out: &mut StepList) {
        if out.ends || !self.enter() {
            return;
        }
        if let AstKind::Call(name) = &node.kind {
            out.opens_input |= doubt_if_unfollowed(name) == Some(DoubtCause::SwitchesInput);
        }
        match &node.kind {
            AstKind::Block => node.children.iter().for_each(|part| self.statement(part, out)),
            AstKind::If => self.if_else(&node.children, out, Self::statement),
            AstKind::Switch => self.switch(node, out),
            AstKind::Return => match node.children.first() {
                Some(value) => self.return_value(value, out),
                None => self.return_token(Code::token(TerminalId::END), out),
            },
            AstKind::Break | AstKind::Continue => {
                out.steps.push(Code::Skip);
                out.ends = true;
            }
            AstKind::Declare(name) => {
                self.frame.locals.insert(name.clone(), None);
                if let Some(value) = node.children.first() {
                    let value = self.value_or_inspect(value);
                    out.steps.extend(self.assignment(name, "=", value));
                }
            }
            AstKind::Postfix => self.statement(&node.children[0], out),
            AstKind::Assign(operator) if node.children[0].name().is_some() => {
                let value = self.value_or_inspect(&node.children[1]);
                let name = node.children[0].name().unwrap_or_default();
                let inner = value.clone().filter(sets_variable);
                out.steps.extend(self.assignment(name, operator, value).or(inner));
            }
            _ => self.expression_statement(node, out),
        }
        self.depth -= 1;
    }

    /// Goes one level down, unless the action is too deep or too long.
    fn enter(&mut self) -> bool {
        let may_enter = self.charge(1) && self.depth < MAX_NESTING;
        self.depth += u32::from(may_enter);
        if !may_enter {
            self.add_doubt(DoubtCause::TooLarge);
        }
        may_enter
    }

    fn charge(&mut self, work: usize) -> bool {
        self.work += work;
        if self.work > MAX_WORK {
            self.add_doubt(DoubtCause::TooLarge);
        }
        self.work <= MAX_WORK
    }

    /// The variables that matter and whose every change was understood.
    fn sound_variables(&mut self) -> FxHashSet<String> {
        // A function that no action calls is for the parser to call. It may well reset a variable.
        let functions = self.context.globals.functions.iter();
        let uncalled = functions.filter(|(name, _)| !self.called.contains(name.as_str()));
        let is_reset = |node: &AstNode| {
            node.kind == AstKind::Assign("=")
                && (node.children[1].kind == AstKind::Number(0)
                    || node.children[1].name() == Some("INITIAL"))
        };
        let changes =
            uncalled.flat_map(|(_, it)| it.body.preorder()).filter(|node| !is_reset(node));
        self.invalidated.extend(changes.filter_map(AstNode::changed_name).map(String::from));
        let is_sound = |variable: &&Variable| {
            let name = &variable.name;
            variable.is_read
                && variable.is_set
                && !self.invalidated.contains(name)
                && self.first_value(name).is_some()
        };
        self.variables.iter().filter(is_sound).map(|variable| variable.name.clone()).collect()
    }
}

fn is_exit(code: &Code) -> bool {
    matches!(code, Code::Return(_) | Code::Skip)
}

fn sets_variable(code: &Code) -> bool {
    code.any(|code| matches!(code, Code::Set(..)))
}
