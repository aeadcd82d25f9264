//! Translating the C of a lexer into its [`ActionCode`].
//!
//! Every statement is translated, and whatever comes from outside the file becomes a guess. Most of
//! an action only builds a semantic value, so `slice` then drops all that cannot steer the scanner:
//!
//! ```text
//! ")"     { note(yytext); line++; if (--depth == 0) BEGIN(INITIAL); }
//!         kept: if (--depth == 0) BEGIN(INITIAL);
//!
//! [a-z]+  { yylval = strdup(yytext); return is_type(yytext) ? B : A; }
//!         kept: if (a guess) return B; else return A;
//! ```
//!
//! | File | Translates |
//! | --- | --- |
//! | `statements` | Tests, loops, jumps and returns |
//! | `values` | Expressions and assignments |
//! | `calls` | Calls of flex's macros, C's library, the file's functions and error reports |
//! | `variables` | Names, and the values that variables start with |
//! | `slice` | Nothing more: it drops the steps that do not matter |
//! | `finish` | Nothing more: it numbers what is left, and says which actions are doubtful |

mod calls;
mod finish;
mod slice;
mod statements;
mod values;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lexer::{
    ActionCode, ActionStep, ConditionId, DoubtCause, Expression, Instruction, Label, MAX_NESTING,
    VariableId,
};
use crate::notation::c::{AstNode, Function, Globals};
use crate::notation::lexer::conditions::Conditions;
use crate::notation::lexer::names::TerminalNames;
use crate::util::interner::Interner;
use variables::Variables;

pub use calls::steers_scanner;
pub use finish::{TranslatedAction, Translation};

/// The bound on the nodes visited for one file. A function is translated anew for each call, so
/// the work could otherwise grow far beyond the size of the file.
const MAX_WORK: usize = 2_000_000;

/// When a piece of code runs, which decides what it can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// On a match.
    Rule,
    /// At the end of the text.
    End,
    /// Each time the parser asks for a token.
    Driver,
    /// At a reduction.
    Parser,
    /// Before the first match, or whenever another file calls it.
    Outside,
}

/// What actions can refer to.
#[derive(Clone, Copy)]
pub struct ActionContext<'a> {
    pub names: &'a TerminalNames<'a>,
    pub conditions: &'a Conditions,
    /// The definitions of the lexer file, and then those of the grammar if they are needed.
    pub files: [&'a Globals; 2],
    /// The name of the function that flex makes.
    pub scanner_name: &'a str,
    /// What stands for `yy` in the names of the scanner's functions and variables.
    pub prefix: &'a str,
    /// The code before the first rule, which that function runs first.
    pub entry_code: &'a AstNode,
}

impl<'a> ActionContext<'a> {
    /// Whether `name` is that of the function that flex makes.
    pub fn is_scanner(&self, name: &str) -> bool {
        name == self.scanner_name
            || self.scanner_name == "yylex" && name.strip_prefix(self.prefix) == Some("lex")
    }

    /// The function called `name`, with its name, if one of the files defines it.
    pub fn function(&self, name: &str) -> Option<(&'a String, &'a Function)> {
        self.files.iter().find_map(|file| file.functions.get_key_value(name))
    }
}

/// Where `return` leads.
#[derive(Clone, Copy, Default)]
enum ReturnTarget {
    /// Out of the action.
    #[default]
    Exit,
    /// To the code after a call, with the value in a variable.
    Caller(Label, VariableId),
}

/// The scope of an action, or of one call to a function from it.
#[derive(Default)]
struct CallFrame {
    /// Each parameter and local variable. A parameter that never changes may be a constant.
    locals: FxHashMap<String, Expression>,
    /// The local variables that may point into the matched text.
    text_pointers: FxHashSet<String>,
    labels: FxHashMap<String, Label>,
    break_to: Option<Label>,
    continue_to: Option<Label>,
    return_to: ReturnTarget,
    /// Whether the frame is the entry code's, whose variables the actions can see.
    declares_globals: bool,
    /// Whether the errors that the code reports under a test are left to the caller to note.
    omits_reports: bool,
}

/// Translates the actions of one file, which share their variables.
pub struct Translator<'a> {
    context: ActionContext<'a>,
    /// The actions that have been translated, before slicing.
    actions: Vec<ActionCode>,
    variables: Variables,
    literals: Interner<Box<[u8]>>,
    /// The start conditions that the code names, and whether any but outside code does.
    named_conditions: FxHashMap<ConditionId, bool>,
    /// The files' functions that the code calls, directly or not, apart from outside code.
    called: FxHashSet<&'a str>,
    work: usize,

    role: Role,
    steps: Vec<ActionStep>,
    /// The step after which the next is added.
    last: Label,
    frame: CallFrame,
    /// The functions that are being inlined, outermost first.
    callers: Vec<&'a str>,
    /// The variables that stand for `yytext` and `yyleng`, which an action may change.
    text: VariableId,
    length: VariableId,
    /// How deep the translation is nested, which bounds its recursion.
    depth: u32,
}

impl<'a> Translator<'a> {
    pub fn new(context: ActionContext<'a>) -> Self {
        Self {
            context,
            actions: Vec::new(),
            variables: Variables::default(),
            literals: Interner::default(),
            named_conditions: FxHashMap::default(),
            called: FxHashSet::default(),
            work: 0,
            role: Role::Rule,
            steps: Vec::new(),
            last: Label(0),
            frame: CallFrame::default(),
            callers: Vec::new(),
            text: VariableId(0),
            length: VariableId(0),
            depth: 0,
        }
    }

    /// Translates `body`, and returns its index among the actions.
    pub fn add(&mut self, role: Role, body: &AstNode) -> usize {
        self.role = role;
        self.frame = CallFrame::default();
        self.last = self.label();
        self.text = self.temporary();
        self.length = self.temporary();
        self.bind_text();
        self.statement(body);
        self.end_frame();
        self.emit(Instruction::Skip);
        self.actions.push(ActionCode { steps: std::mem::take(&mut self.steps) });
        self.actions.len() - 1
    }

    /// Whether the code that has been translated calls `function`, other than from outside code.
    pub fn calls(&self, function: &str) -> bool {
        self.called.contains(function)
    }

    /// Lets `yytext` and `yyleng` stand for the match as it is at this point.
    fn bind_text(&mut self) {
        if matches!(self.role, Role::Rule | Role::End) {
            self.emit(Instruction::Set(self.text, Expression::Text));
            self.emit(Instruction::Set(self.length, Expression::Length));
        } else {
            self.emit(Instruction::Set(self.text, Expression::UNKNOWN));
            self.emit(Instruction::Set(self.length, Expression::UNKNOWN));
        }
    }

    /// Adds a step that nothing leads to yet.
    fn add_step(&mut self, instruction: Instruction) -> Label {
        let label = Label::new(self.steps.len());
        self.steps.push(ActionStep { instruction, next: label });
        label
    }

    /// A new place to jump to. It must be given its position with [`Self::place`].
    fn label(&mut self) -> Label {
        self.add_step(Instruction::Jump)
    }

    /// Goes on at `label`, from the last step and from wherever jumps to it.
    fn place(&mut self, label: Label) {
        self.steps[self.last].next = label;
        self.last = label;
    }

    fn jump(&mut self, target: Label) {
        self.steps[self.last].next = target;
        self.last = self.label();
    }

    fn emit(&mut self, instruction: Instruction) {
        let is_exit = instruction.is_exit();
        let step = self.add_step(instruction);
        self.place(step);
        if is_exit {
            self.last = self.label();
        }
    }

    /// Runs `translate` one level deeper. If the action is too deep or too long for that, the
    /// action is doubted instead.
    fn nested<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.work += 1;
        if self.work > MAX_WORK || self.depth >= MAX_NESTING {
            self.emit(Instruction::Doubt(DoubtCause::TooComplex));
            return None;
        }
        self.depth += 1;
        let result = translate(self);
        self.depth -= 1;
        Some(result)
    }
}
