//! One record for each binding. The footer, the help and the manual's list of keys are made from
//! these records.

use crossterm::event::KeyCode::{
    BackTab, Backspace, Delete, Down, End, Enter, Esc, F, Home, Left, PageDown, PageUp, Right, Tab,
    Up,
};

use super::key::{Key, alt, control, key, letter, shift};
use crate::report::Glyphs;

/// What a key asks for. [`BINDINGS`] describes each action. A number says how far, and which way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Step,
    Back,
    NextToken,
    PreviousToken,
    Continue,
    Reverse,
    OverRepair,
    UntilReduced,
    IntoToken,
    Start,
    End,
    Play,
    Faster,
    Slower,
    NextView,
    PreviousView,
    NextPane,
    Rows(isize),
    Pages(isize),
    Columns(isize),
    Open,
    Return,
    Search,
    Why,
    Continuations,
    Classify,
    Detour,
    DropDetours,
    Compare,
    ToggleBreakpoint,
    Breakpoints,
    Input,
    Method,
    Transform,
    Repair,
    Edit,
    Examples,
    Quiz,
    Remark,
    Save,
    Export,
    Warnings,
    Help,
    Cancel,
    Redraw,
    Suspend,
    Quit,
    Add,
    Remove,
    Move(isize),
    Reset,
    Lengthen(isize),
    NewLine,
    Complete,
    Recall(isize),
    Clear,
    Undo,
}

/// Where a binding holds, and under which heading it is listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Stepping,
    Looking,
    Asking,
    Changing,
    Teaching,
    Program,
    Lists,
    Lengths,
    Typing,
}

impl Group {
    /// The groups that hold in every view, and under every dialog that is not for typing.
    pub const GENERAL: [Group; 6] = [
        Group::Stepping,
        Group::Looking,
        Group::Asking,
        Group::Changing,
        Group::Teaching,
        Group::Program,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Group::Stepping => "Stepping",
            Group::Looking => "Looking around",
            Group::Asking => "Asking",
            Group::Changing => "Changing the parse",
            Group::Teaching => "Teaching and learning",
            Group::Program => "The program",
            Group::Lists => "In the lists of models and of breakpoints",
            Group::Lengths => "In the Sets view, the methods and the continuations",
            Group::Typing => "While typing",
        }
    }
}

/// The keys for one action, and its description.
pub struct Binding {
    pub keys: &'static [Key],
    pub action: Action,
    /// The word or two that the footer shows.
    pub label: &'static str,
    pub help: &'static str,
}

impl Binding {
    pub fn key_names(&self, glyphs: &Glyphs) -> Vec<String> {
        self.keys.iter().map(|key| key.name(glyphs)).collect()
    }
}

macro_rules! bindings {
    ($($group:ident { $([$($key:expr),+] $action:ident $(($by:expr))?, $label:literal, $help:literal;)+ })+) => {
        &[$((Group::$group, &[$(
            Binding { keys: &[$($key),+], action: Action::$action $(($by))?, label: $label, help: $help },
        )+]),)+]
    };
}

/// Every binding, by group, in the order of the help.
pub const BINDINGS: &[(Group, &[Binding])] = bindings! {
    Stepping {
        [key(Right), letter('l'), letter(' ')] Step, "step", "make the next step";
        [key(Left), letter('h')] Back, "back", "take the last step back";
        [letter('n')] NextToken, "next token", "run to the next token";
        [letter('N')] PreviousToken, "previous token", "run back to the previous token";
        [letter('c')] Continue, "continue", "continue to the next error, breakpoint or remark";
        [letter('C')] Reverse, "reverse", "run back to the last one";
        [letter('s')] OverRepair, "step over", "step over the whole of a repair";
        [letter('u')] UntilReduced, "until reduced", "run until the current construct is complete";
        [letter('x')] IntoToken, "into token", "step into the next token, or back out";
        [key(Home)] Start, "start", "go to the start";
        [key(End)] End, "end", "go to the end";
        [letter('p')] Play, "play", "play or pause";
        [letter('+'), letter('=')] Faster, "faster", "play faster";
        [letter('-')] Slower, "slower", "play slower";
    }
    Looking {
        [key(Tab)] NextView, "view", "the next view";
        [key(BackTab)] PreviousView, "view", "the previous view";
        [letter('f')] NextPane, "pane", "select in the next pane";
        [key(Down), letter('j')] Rows(1), "select", "select the row below";
        [key(Up), letter('k')] Rows(-1), "select", "select the row above";
        [key(PageDown)] Pages(1), "page", "a page down";
        [key(PageUp)] Pages(-1), "page", "a page up";
        [letter('L'), shift(Right)] Columns(1), "column", "select the next column, source token, state, round or stage";
        [letter('H'), shift(Left)] Columns(-1), "column", "select the previous one";
        [key(Enter)] Open, "go", "go to the selected step, state, rule, example, strategy or stage";
        [key(Backspace)] Return, "return", "return to where you were before that";
        [letter('/')] Search, "search", "search for a state, rule, symbol or step";
    }
    Asking {
        [letter('w')] Why, "why", "why this error, action, item or conflict?";
        [letter('v')] Continuations, "V and W", "list what can come next: the sets V and W";
        [letter('g')] Classify, "classes", "which classes is the grammar in: LR(k), LL(k)?";
        [letter('a')] Detour, "other action", "take another action, repair candidate or reading of a token";
        [letter('A')] DropDetours, "come back", "come back there, and to the parser's own choice";
        [letter('d')] Compare, "compare", "compare the trees of the two choices";
        [letter('b')] ToggleBreakpoint, "break", "set or clear a breakpoint on the selection";
        [letter('B')] Breakpoints, "breakpoints", "list the breakpoints, and add others";
        [letter('W')] Warnings, "warnings", "show the warnings about the grammar";
    }
    Changing {
        [letter('i')] Input, "input", "type a new input";
        [letter('m')] Method, "method", "choose the method, and its k";
        [letter('t')] Transform, "transform", "transform the grammar, for instance towards LL(1)";
        [letter('r')] Repair, "repair", "change the strategy, models and key terminals";
        [letter('e')] Edit, "edit", "open the current rule in $EDITOR";
    }
    Teaching {
        [letter('o')] Examples, "lessons", "open a built-in lesson or example";
        [letter('z')] Quiz, "quiz", "start or end a quiz: guess each step";
        [letter('R')] Remark, "remark", "write a remark on this step or view";
        [letter('S')] Save, "save", "save all this as a lesson";
        [letter('E')] Export, "export", "export the table, sets, trace, automaton or tree";
    }
    Program {
        [letter('?'), key(F(1))] Help, "help", "show the keys";
        [key(Esc)] Cancel, "close", "close, interrupt, or drop the selection";
        [control('l')] Redraw, "redraw", "draw the screen again";
        [control('z')] Suspend, "suspend", "suspend";
        [letter('q'), control('c')] Quit, "quit", "quit";
    }
    Lists {
        [letter('a')] Add, "add", "add one";
        [letter('d'), key(Delete)] Remove, "delete", "delete the selected one";
        [letter('K'), shift(Up)] Move(-1), "move", "try the model earlier";
        [letter('J'), shift(Down)] Move(1), "move", "try the model later";
        [letter('D')] Reset, "defaults", "use the default models";
    }
    Lengths {
        [letter('+'), letter('=')] Lengthen(1), "length", "a larger k, or longer strings";
        [letter('-')] Lengthen(-1), "length", "a smaller k, or shorter strings";
    }
    Typing {
        [key(Enter)] Open, "go", "use the text";
        [control('j'), alt(Enter)] NewLine, "new line", "start a new line";
        [key(Tab)] Complete, "complete", "complete a token; again for the next one";
        [key(PageUp)] Recall(-1), "history", "recall an earlier input";
        [key(PageDown)] Recall(1), "history", "recall a later input";
        [control('u')] Clear, "clear", "clear the text";
        [control('z')] Undo, "undo", "undo";
        [key(Esc)] Cancel, "close", "close; an input is kept as a draft";
        [control('c')] Quit, "quit", "quit";
    }
};

/// The bindings of `groups`, in the order of `groups`.
fn bindings_in(groups: &[Group]) -> impl Iterator<Item = &'static Binding> {
    groups
        .iter()
        .flat_map(|wanted| BINDINGS.iter().filter(move |(group, _)| group == wanted))
        .flat_map(|&(_, bindings)| bindings)
}

/// What `key` does; the earlier group wins.
pub fn action(groups: &[Group], key: Key) -> Option<Action> {
    bindings_in(groups).find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
}

/// The binding that gives `action` its keys in `groups`.
pub fn binding(groups: &[Group], action: Action) -> Option<&'static Binding> {
    bindings_in(groups).find(|binding| binding.action == action)
}
