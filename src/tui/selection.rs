//! What can be selected on the screen, and what the last frame put where.
//!
//! Every row that is drawn says what it stands for. Enter, `w`, `b`, `e` and the mouse all act on
//! that [`Target`], so no pane needs keys of its own.

use ratatui::layout::{Position as Point, Rect};

use crate::engine::{NodeId, Position};
use crate::grammar::{RuleId, TerminalId};
use crate::optimize::Stage;
use crate::table::{Column, Item, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Parse,
    Tree,
    Table,
    States,
    Build,
    Optimiser,
    Sets,
    /// Inside a token. It has a tab only while it is open.
    Scan,
    Lexer,
    Grammar,
    Conflicts,
    Repairs,
}

impl View {
    pub const ALL: [View; 12] = [
        View::Parse,
        View::Tree,
        View::Table,
        View::States,
        View::Build,
        View::Optimiser,
        View::Sets,
        View::Scan,
        View::Lexer,
        View::Grammar,
        View::Conflicts,
        View::Repairs,
    ];

    /// The pane that the selection starts in.
    pub fn main_pane(self) -> Pane {
        match self {
            View::Parse | View::Scan => Pane::Steps,
            View::Lexer => Pane::LexerStates,
            View::Tree => Pane::Tree,
            View::Table => Pane::Table,
            View::States => Pane::Actions,
            View::Build => Pane::Events,
            View::Optimiser => Pane::Sheet,
            View::Sets => Pane::Rounds,
            View::Grammar => Pane::Rules,
            View::Conflicts => Pane::Conflicts,
            View::Repairs => Pane::Strategies,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Source,
    Stack,
    Input,
    Items,
    Actions,
    Steps,
    Tree,
    Table,
    Derivation,
    Predecessors,
    Events,
    Sheet,
    Rounds,
    Sets,
    LexerStates,
    Classes,
    Keywords,
    Rules,
    Terminals,
    Conflicts,
    Strategies,
    Dialog,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    View(View),
    Moment(usize),
    Node(NodeId),
    /// A token of the source, which stands for its line too.
    Source(Position),
    Token(Position),
    State(StateId),
    Cell(StateId, Column),
    Item(StateId, Item),
    Rule(RuleId),
    Terminal(TerminalId),
    Stage(Stage),
    /// By its number.
    LexerState(usize),
    /// A rule of the lexer.
    TokenRule(usize),
    /// A step of the token that is being scanned.
    ScanStep(usize),
    /// The entry of the comparison with this index.
    Strategy(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub pane: Pane,
    /// `None` follows the parse.
    pub row: Option<usize>,
    pub column: Option<usize>,
    /// The first row in sight, so that moving the selection scrolls no more than it must.
    pub top: Option<usize>,
}

impl Selection {
    pub fn new(pane: Pane) -> Self {
        Self { pane, row: None, column: None, top: None }
    }

    pub fn at(pane: Pane, row: usize) -> Self {
        Self { row: Some(row), ..Self::new(pane) }
    }

    pub fn is_made(&self) -> bool {
        self.row.is_some() || self.column.is_some()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct DrawnList {
    pub pane: Pane,
    pub area: Rect,
    /// The row that is selected, or would be.
    pub row: usize,
    pub last_row: usize,
    pub top: usize,
    pub target: Option<Target>,
}

/// A part of the screen that answers to a click.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub area: Rect,
    pub selection: Option<Selection>,
    pub target: Option<Target>,
}

#[derive(Debug, Default)]
pub struct Drawn {
    pub lists: Vec<DrawnList>,
    /// A later one lies on top.
    pub spots: Vec<Spot>,
    /// If the selected pane has columns: the one that is selected or would be, and the last.
    pub columns: Option<(usize, usize)>,
    pub caret: Option<Point>,
}

impl Drawn {
    pub fn list(&self, pane: Pane) -> Option<&DrawnList> {
        self.lists.iter().find(|list| list.pane == pane)
    }
}
