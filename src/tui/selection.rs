//! What can be selected on the screen, what the last frame put where, and moving the selection.
//!
//! Every row that is drawn says what it stands for. Enter, `w`, `b`, `e` and the mouse all act on
//! that [`Target`], so no pane needs keys of its own.

use ratatui::layout::{Position as Point, Rect};

use crate::engine::{NodeId, Position};
use crate::grammar::{RuleId, TerminalId};
use crate::optimize::Stage;
use crate::table::{Column, Item, StateId};

/// The name of a view. Its state and behaviour are in `views`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Parse,
    Tree,
    Table,
    States,
    Build,
    Optimiser,
    Sets,
    Scan,
    Lexer,
    Grammar,
    Conflicts,
    Repairs,
}

impl View {
    /// The view that a session opens in, and that takes over when another cannot be shown.
    pub const HOME: View = View::Parse;

    /// Every view, in the order of the tabs.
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

    /// The text of the view's tab.
    pub fn title(self) -> String {
        format!("{self:?}")
    }
}

/// A list that the selection can be in. A name is unique within a view, and views may share it.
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

/// What a row, a cell or a tab on the screen stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    View(View),
    Moment(usize),
    Node(NodeId),
    /// A token in the source pane, which stands for its line too.
    Source(Position),
    Token(Position),
    State(StateId),
    Cell(StateId, Column),
    Item(StateId, Item),
    Rule(RuleId),
    Terminal(TerminalId),
    Stage(Stage),
    /// A state of the lexer's DFA, by the number that is shown for it.
    LexerState(usize),
    /// A rule of the lexer.
    TokenRule(usize),
    /// A step of the token that is being scanned.
    ScanStep(usize),
    /// An entry of the comparison of strategies.
    Strategy(usize),
}

/// The pane that has the focus, and the user's place in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub pane: Pane,
    /// The selected row. With `None` the pane follows the parse.
    pub row: Option<usize>,
    pub column: Option<usize>,
    /// The first visible row, so that moving the selection scrolls no more than it must.
    pub top: Option<usize>,
}

impl Selection {
    /// A selection in `pane` that follows the parse.
    pub fn new(pane: Pane) -> Self {
        Self { pane, row: None, column: None, top: None }
    }

    pub fn at(pane: Pane, row: usize) -> Self {
        Self { row: Some(row), ..Self::new(pane) }
    }

    /// The selection that a dialog opens with.
    pub fn in_dialog() -> Self {
        Self::at(Pane::Dialog, 0)
    }

    /// Whether the user has chosen a row or a column.
    pub fn is_made(&self) -> bool {
        self.row.is_some() || self.column.is_some()
    }

    /// The selected row of a list that starts on its first. If the list has shrunk under the
    /// selection, its last row is the one that is marked.
    pub fn marked_row(&self, drawn: &Drawn) -> usize {
        let row = self.row.unwrap_or(0);
        match drawn.list(self.pane) {
            Some(list) => row.min(list.last_row),
            None => row,
        }
    }

    /// Notes how far the last frame scrolled the pane, for the next frame to start from.
    pub fn keep_scroll_position(&mut self, drawn: &Drawn) {
        self.top = if self.is_made() { drawn.list(self.pane).map(|list| list.top) } else { None };
    }

    pub fn move_rows(&mut self, drawn: &Drawn, by: isize) {
        let Some(list) = drawn.list(self.pane) else { return };
        self.row = Some(list.row.saturating_add_signed(by).min(list.last_row));
        self.top = Some(list.top);
        // A column of the source is a token, and that is on one line only.
        if self.pane == Pane::Source {
            self.column = None;
        }
    }

    pub fn move_pages(&mut self, drawn: &Drawn, by: isize) {
        let Some(list) = drawn.list(self.pane) else { return };
        let page = (list.area.height as isize - 1).max(1);
        self.move_rows(drawn, by * page);
    }

    pub fn move_columns(&mut self, drawn: &Drawn, by: isize) {
        if let Some(columns) = drawn.columns {
            self.column = Some(columns.selected.saturating_add_signed(by).min(columns.last));
        }
    }

    /// Moves the focus to the list under `point`, and scrolls it with its selection.
    pub fn scroll(&mut self, drawn: &Drawn, point: Point, rows: isize) {
        let Some(list) = drawn.lists.iter().find(|list| list.area.contains(point)) else { return };
        if self.pane != list.pane {
            *self = Selection::new(list.pane);
        }
        self.move_rows(drawn, rows);
        self.top = Some(list.top.saturating_add_signed(rows));
    }

    fn is_at_same_place(&self, other: Selection) -> bool {
        self.pane == other.pane && self.row == other.row && self.column == other.column
    }
}

/// A list as the last frame drew it.
#[derive(Clone, Copy, Debug)]
pub struct DrawnList {
    pub pane: Pane,
    pub area: Rect,
    /// The row that is selected, or would be.
    pub row: usize,
    pub last_row: usize,
    /// The first visible row.
    pub top: usize,
    /// What `row`, or its selected cell, stands for.
    pub target: Option<Target>,
}

/// The columns of the selected pane, as the last frame drew them.
#[derive(Clone, Copy, Debug)]
pub struct DrawnColumns {
    /// The column that is selected, or would be.
    pub selected: usize,
    pub last: usize,
}

/// A part of the screen that answers to a click.
#[derive(Clone, Copy, Debug)]
pub struct ClickArea {
    pub area: Rect,
    /// What a click selects. A tab, say, cannot be selected.
    pub selection: Option<Selection>,
    pub target: Option<Target>,
}

/// What a click asks for.
pub enum Click {
    Select(Selection),
    /// A click on the selection does what Enter does.
    OpenSelected,
    Open(Target),
}

/// What a frame put where. While a dialog is open, this holds only the top dialog's parts.
#[derive(Debug, Default)]
pub struct Drawn {
    pub lists: Vec<DrawnList>,
    /// A later area lies on top of an earlier one.
    pub click_areas: Vec<ClickArea>,
    pub columns: Option<DrawnColumns>,
    pub caret: Option<Point>,
}

impl Drawn {
    pub fn list(&self, pane: Pane) -> Option<&DrawnList> {
        self.lists.iter().find(|list| list.pane == pane)
    }

    /// The meaning of a click at `point`. A click selects, and a second one goes there. What stands
    /// for a step needs only one, except in the stack, whose entries are selected for `b` and `w`.
    pub fn click(&self, point: Point, current: Selection) -> Option<Click> {
        let clicked = self.click_areas.iter().rfind(|it| it.area.contains(point))?;
        let Some(selection) = clicked.selection else { return clicked.target.map(Click::Open) };
        Some(match clicked.target {
            Some(
                target @ (Target::Moment(_)
                | Target::ScanStep(_)
                | Target::Node(_)
                | Target::Source(_)),
            ) if selection.pane != Pane::Stack => Click::Open(target),
            _ if selection.is_at_same_place(current) => Click::OpenSelected,
            _ => Click::Select(selection),
        })
    }
}
