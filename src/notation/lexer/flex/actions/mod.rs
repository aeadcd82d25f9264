//! Translating the C of flex's actions into the lexer's [`ActionCode`].
//!
//! Most of an action builds a semantic value, and is dropped. What is kept is what controls the
//! scanner: returns, start conditions, `yyless`, `yymore`, and the tests and integer variables that
//! these depend on.
//!
//! ```text
//! ")"     { note(yytext); if (--depth == 0) BEGIN(INITIAL); }
//!         kept: if (--depth == 0) BEGIN(INITIAL);
//!
//! [a-z]+  { return is_type(yytext) ? B : A; }
//!         kept: return A;     doubt: it chooses its token by a test in C
//! ```
//!
//! A variable such as `depth` is *followed* only if every change to it is understood. Dropping one
//! variable can invalidate others that are computed from it, so all the actions are translated
//! again, in *rounds*, until no more variables are dropped. Where the scanner's behaviour depends
//! on something that is not followed, the likeliest behaviour is chosen and the action gets a
//! [`Doubt`], which becomes a warning.

mod branches;
mod calls;
mod inspection;
mod returns;
mod statements;
mod values;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::TerminalId;
use crate::lexer::{ActionCode, ConditionId, MAX_NESTING, VariableId};
use crate::notation::c::{AstNode, Globals, assigned_names, unqualified};
use crate::notation::lexer::conditions::Conditions;
use crate::notation::lexer::doubt::{Doubt, DoubtCause};
use crate::notation::lexer::names::TerminalNames;
use variables::VariableUse;

pub use inspection::doubt_if_unfollowed;

/// If variables are still being dropped after this many rounds, none is followed.
const MAX_ROUNDS: usize = 8;
/// The bound on the nodes visited in one round. A function is translated anew for each call, so
/// the work could otherwise grow far beyond the size of the file.
const MAX_WORK: usize = 5_000_000;

/// An action to translate.
pub struct ParsedAction {
    pub body: AstNode,
    /// The step that runs if the body ends without a `return`.
    pub fall_through: ActionCode,
}

/// What the lexer does for one action.
pub struct TranslatedAction {
    /// The steps to run. Every path through them ends in an exit: a return or a skip.
    pub steps: Vec<ActionCode>,
    /// The token that the action returns under tests that are not followed, if there is just one.
    pub conditional_token: Option<TerminalId>,
    pub doubt: Option<Doubt>,
}

/// The translated actions of one file.
pub struct Translation {
    pub actions: Vec<TranslatedAction>,
    /// The initial value of each variable that is followed.
    pub variables: Vec<i64>,
    /// The start conditions that some action names.
    pub named_conditions: FxHashSet<ConditionId>,
}

/// What actions can refer to.
#[derive(Clone, Copy)]
pub struct ActionContext<'a> {
    pub names: &'a TerminalNames<'a>,
    pub conditions: &'a Conditions,
    pub globals: &'a Globals,
}

/// Translates the actions of one file together, since they share their variables.
pub fn translate(context: ActionContext, actions: &[ParsedAction]) -> Translation {
    let mut followed = None;
    // Finding these scans the whole grammar file, so it waits until some variable matters.
    let mut assigned_by_parser = None;
    let mut round = 0;
    loop {
        round += 1;
        let mut translator = Translator::new(context, followed.as_ref());
        let actions = actions.iter().map(|action| translator.translate_action(action)).collect();

        let mut followable = translator.followable_variables();
        if round >= MAX_ROUNDS {
            followable.clear();
        } else if !followable.is_empty() {
            // The parser's actions are not run, so a variable that they set cannot be followed.
            let grammar = context.names.parsed.grammar.source.text();
            let assigned = assigned_by_parser.get_or_insert_with(|| assigned_names(grammar));
            followable.retain(|name| !assigned.contains(unqualified(name)));
        }

        if followable.len() == translator.variables.len() {
            let variables = translator.initial_values();
            let named_conditions = translator.named_conditions;
            return Translation { actions, variables, named_conditions };
        }
        followed = Some(followable);
    }
}

/// The steps translated so far for an action, or for one branch of it.
#[derive(Default)]
struct CodeList {
    steps: Vec<ActionCode>,
    /// Whether every path has left the action, even through the branches that were not chosen.
    has_exited: bool,
    /// Whether the steps switch to another input, as the action for an `#include` does.
    switches_input: bool,
}

/// The scope of the action, or of one call to a function from it.
#[derive(Default)]
struct CallFrame {
    /// The addresses of the action's node and of each call's node, with `/` between them. They
    /// tell this frame's variables from those of every other call, and are the same in each round.
    path: String,
    /// Each parameter and local variable, with its value if that is a constant.
    locals: FxHashMap<String, Option<ActionCode>>,
}

/// The state of one round of translation.
struct Translator<'a> {
    context: ActionContext<'a>,
    /// The variables to follow, or `None` in the first round, which tries them all.
    followed: Option<&'a FxHashSet<String>>,
    /// The variables met in this round, indexed by [`VariableId`].
    variables: Vec<VariableUse>,
    variable_ids: FxHashMap<String, VariableId>,
    /// The variables that some code changes in a way that is not understood.
    invalidated: FxHashSet<String>,
    named_conditions: FxHashSet<ConditionId>,
    /// The file's functions that some action calls, directly or not.
    called_functions: FxHashSet<&'a str>,
    work: usize,
    /// How deep the translation is nested, which bounds its recursion.
    depth: u32,
    frame: CallFrame,
    findings: ActionFindings<'a>,
}

/// What has been learnt about the current action.
#[derive(Default)]
struct ActionFindings<'a> {
    /// The most important reason to doubt the translation.
    doubt: Option<DoubtCause>,
    /// The terminals that the action names, in order.
    mentioned: Vec<TerminalId>,
    /// The returns and skips that the action may reach under tests that are not followed.
    possible_exits: Vec<ActionCode>,
    /// A macro that the file does not define, and the terminal that was passed to it.
    passed_to_macro: Option<(String, TerminalId)>,
    /// The functions that have already been inspected for this action.
    inspected_functions: FxHashSet<&'a str>,
}

impl<'a> Translator<'a> {
    fn new(context: ActionContext<'a>, followed: Option<&'a FxHashSet<String>>) -> Self {
        Self {
            context,
            followed,
            variables: Vec::new(),
            variable_ids: FxHashMap::default(),
            invalidated: FxHashSet::default(),
            named_conditions: FxHashSet::default(),
            called_functions: FxHashSet::default(),
            work: 0,
            depth: 0,
            frame: CallFrame::default(),
            findings: ActionFindings::default(),
        }
    }

    /// Doubts the current action. Of several causes, the first with the highest priority is kept.
    fn add_doubt(&mut self, cause: DoubtCause) {
        if self.findings.doubt.as_ref().is_none_or(|known| known.priority() < cause.priority()) {
            self.findings.doubt = Some(cause);
        }
    }

    /// Runs `translate` one level deeper. If the action is too deep or too long for that, the
    /// action is doubted instead.
    fn nested(&mut self, translate: impl FnOnce(&mut Self)) {
        if !self.charge(1) || self.depth >= MAX_NESTING {
            self.add_doubt(DoubtCause::TooLarge);
            return;
        }
        self.depth += 1;
        translate(self);
        self.depth -= 1;
    }

    /// Counts `work` against [`MAX_WORK`]. Past that, it doubts the action and returns false.
    fn charge(&mut self, work: usize) -> bool {
        self.work += work;
        if self.work > MAX_WORK {
            self.add_doubt(DoubtCause::TooLarge);
            return false;
        }
        true
    }
}

/// Whether `code` leaves the action, with a token or without.
fn is_exit(code: &ActionCode) -> bool {
    matches!(code, ActionCode::Return(_) | ActionCode::Skip)
}

fn sets_variable(code: &ActionCode) -> bool {
    code.any(|part| matches!(part, ActionCode::Set(..)))
}

fn if_then_else(test: ActionCode, then: ActionCode, otherwise: ActionCode) -> ActionCode {
    ActionCode::If(Box::new([test, then, otherwise]))
}
