//! Lays out a stage's matrices or program as lines, as in Boullier's figures 4 to 11.
//!
//! The text of a line is made only when it is asked for, since there may be millions of lines.
//!
//! ```text
//!      test scan reduce stack goto      Heading
//! E1:  id   *           S0    E3        Production
//!                                       Blank
//! Branch table                          SecondHeading
//! S1:  (S, T1)                          Branches
//! ```

use rustc_hash::FxHashSet;

use super::changes::Changes;
use super::spelling::{self, FIELDS};
use crate::grammar::{NonterminalId, TerminalId};
use crate::optimize::{
    BranchRow, Label, LabelAction, LabelId, Listing, Matrices, Optimisation, Program, SequenceId,
    StackStateId, Stage, StageOutput,
};
use crate::report::Names;
use crate::text::display::{pad, width};

/// The column of tests in a program is aligned up to this width.
const MAX_TEST_WIDTH: usize = 16;

/// Identifies one line of a layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayoutLine {
    Blank,
    /// The heading of the matrices Action and Goto, or of the program.
    Heading,
    /// The heading of the matrix Reduc, or of the branch table.
    SecondHeading,
    /// A row of Action and Goto.
    Label(LabelId),
    /// A row of Reduc.
    State(StackStateId),
    /// The production at this address.
    Production(usize),
    /// A sequence that the stage has removed.
    Sequence(SequenceId),
    /// A state's row of the branch table or, for `None`, the entries that all rows share.
    Branches(Option<StackStateId>),
}

/// The output of one stage, as a list of lines.
pub struct StageLayout<'a> {
    pub names: Names<'a>,
    pub output: StageOutput<'a>,
    /// What the stage changed, if that was asked for. The lines that the stage removed are then
    /// kept, as they were before.
    pub changes: Option<Changes<'a>>,
    pub lines: Vec<LayoutLine>,
    /// The columns of the matrices, if they fit. Otherwise each row is a list of its cells.
    grid: Option<MatrixColumns>,
    /// The width of a row's name.
    name_width: usize,
    /// The width of a cell of Goto and Reduc, or of a program's field `test`.
    cell_width: usize,
}

struct MatrixColumns {
    /// The columns of Action, with `$` last.
    terminals: Vec<TerminalId>,
    /// The columns of Reduc.
    nonterminals: Vec<NonterminalId>,
}

impl<'a> StageLayout<'a> {
    /// Lays out the output of `stage` for a width of `columns`.
    pub fn new(
        names: Names<'a>,
        optimisation: &'a Optimisation,
        stage: Stage,
        columns: usize,
        with_changes: bool,
    ) -> Self {
        let changes = if with_changes && stage.previous().is_some() {
            Some(Changes::new(names, optimisation, stage))
        } else {
            None
        };
        let mut layout = Self {
            names,
            output: optimisation.after(stage),
            changes,
            lines: vec![LayoutLine::Heading],
            grid: None,
            name_width: 0,
            cell_width: 0,
        };
        match layout.output {
            StageOutput::Matrices(matrices) => layout.list_matrices(matrices, columns),
            StageOutput::Program(program, listing) => {
                layout.list_program(program, listing, columns)
            }
        }
        layout
    }

    /// The output that removed lines are taken from. Without changes, that is the stage's own.
    fn earlier(&self) -> StageOutput<'a> {
        self.changes.as_ref().map_or(self.output, |changes| changes.before)
    }

    fn list_matrices(&mut self, matrices: &'a Matrices, columns: usize) {
        let rows =
            if let StageOutput::Matrices(earlier) = self.earlier() { earlier } else { matrices };
        self.lines.extend(rows.labels().map(|(id, _)| LayoutLine::Label(id)));
        self.lines.extend([LayoutLine::Blank, LayoutLine::SecondHeading]);
        self.lines.extend(rows.states().map(|(id, _)| LayoutLine::State(id)));
        let digits = |count: usize| count.to_string().len();
        self.name_width = "Action".len();
        self.cell_width =
            "S,E".len() + digits(matrices.labels.len()) + digits(matrices.states.len());

        // Use a grid only if both of its headings fit. The counts rule out a huge one cheaply.
        let grammar = self.names.grammar;
        let terminals: Vec<TerminalId> = grammar
            .terminal_ids()
            .filter(|&it| it != TerminalId::END)
            .chain([TerminalId::END])
            .collect();
        let is_small = terminals.len() < columns / 2 && grammar.nonterminals.len() < columns / 2;
        if is_small {
            self.grid = Some(MatrixColumns { terminals, nonterminals: matrices.used_columns() });
        }
        let is_too_wide = |line| width(&self.text(line)) + self.cell_width > columns;
        if is_too_wide(LayoutLine::Heading) || is_too_wide(LayoutLine::SecondHeading) {
            self.grid = None;
        }
    }

    fn list_program(&mut self, program: &'a Program, listing: &'a Listing, columns: usize) {
        self.lines.extend((0..listing.productions.len()).map(LayoutLine::Production));
        let earlier =
            if let StageOutput::Program(earlier, _) = self.earlier() { earlier } else { program };
        let is_gone = |&id: &SequenceId| {
            listing.address(id).is_none() && !earlier.sequences[id].productions.is_empty()
        };
        self.lines.extend(earlier.ids().filter(is_gone).map(LayoutLine::Sequence));
        self.lines.extend([LayoutLine::Blank, LayoutLine::SecondHeading]);
        // A row of the branch table that runs on into another is listed right above that row.
        let below = |&state: &StackStateId| {
            let row = &program.rows[state];
            if row.runs_on { row.rest } else { None }
        };
        let states = || (0..program.rows.len()).map(StackStateId::new);
        let lower: FxHashSet<StackStateId> = states().filter_map(|it| below(&it)).collect();
        let tops = states().filter(|&state| {
            program.rows[state].size() + earlier.rows[state].size() > 0 && !lower.contains(&state)
        });
        let rows = tops.flat_map(|top| std::iter::successors(Some(top), below));
        self.lines.extend(rows.map(|state| LayoutLine::Branches(Some(state))));
        if program.common.size() > 0 {
            self.lines.push(LayoutLine::Branches(None));
        }

        // The column of tests takes only the room that the others leave, so that the goto is seen.
        let tests = self.names.grammar.terminal_ids().map(|it| width(&self.names.terminal(it)));
        self.name_width = program.sequences.len().to_string().len() + 2;
        let taken = width(&self.text(LayoutLine::Heading)) + self.name_width + 2;
        let room = columns.saturating_sub(taken - FIELDS[0].len());
        self.cell_width = tests.max().unwrap_or(0).min(room).clamp(4, MAX_TEST_WIDTH);
    }

    pub fn index_of(&self, line: LayoutLine) -> Option<usize> {
        self.lines.iter().position(|&it| it == line)
    }

    pub fn text(&self, line: LayoutLine) -> String {
        let text = match (self.output, self.earlier()) {
            (StageOutput::Matrices(current), StageOutput::Matrices(earlier)) => {
                self.matrix_line(current, earlier, line)
            }
            (StageOutput::Program(current, listing), StageOutput::Program(earlier, _)) => {
                self.program_line(current, listing, earlier, line)
            }
            (StageOutput::Program(current, listing), _) => {
                self.program_line(current, listing, current, line)
            }
            (StageOutput::Matrices(current), _) => self.matrix_line(current, current, line),
        };
        text.trim_end().to_owned()
    }

    /// The text of a line of the matrices. A row that `current` lacks is taken from `earlier`.
    fn matrix_line(&self, current: &Matrices, earlier: &Matrices, line: LayoutLine) -> String {
        match (line, &self.grid) {
            (LayoutLine::Heading, Some(grid)) => {
                let name = |terminal| self.names.terminal(terminal).into_owned();
                self.action_and_goto_row(grid, ["Action", "Goto"], &|it| [name(it), name(it)])
            }
            (LayoutLine::SecondHeading, Some(grid)) => {
                self.reduc_row(grid, current, "Reduc", &|it| self.column_heading(current, it))
            }
            (LayoutLine::Heading, None) => "Action and Goto".to_owned(),
            (LayoutLine::SecondHeading, None) => "Reduc".to_owned(),
            (LayoutLine::Label(id), _) => {
                match current.labels[id].as_ref().or(earlier.labels[id].as_ref()) {
                    Some(label) => self.label_line(&spelling::label(id), label),
                    None => String::new(),
                }
            }
            (LayoutLine::State(id), _) => {
                let owner = if current.states[id].is_some() { current } else { earlier };
                self.state_line(current, owner, id)
            }
            _ => String::new(),
        }
    }

    fn label_line(&self, name: &str, label: &Label) -> String {
        let Some(grid) = &self.grid else {
            return format!("{} {}", pad(name, self.name_width), self.listed_cells(label));
        };
        self.action_and_goto_row(grid, [name, ""], &|terminal| match label.action(terminal) {
            act @ LabelAction::Shift(target) => [spelling::act(act), spelling::target(target)],
            act => [spelling::act(act), "X".to_owned()],
        })
    }

    /// The row of Reduc that `owner` has for a state, in the columns of `current`.
    fn state_line(&self, current: &Matrices, owner: &Matrices, id: StackStateId) -> String {
        let name = spelling::state(Some(id));
        let Some(grid) = &self.grid else {
            let gotos = owner.states[id].iter().flatten();
            let cells: Vec<String> = gotos
                .map(|&(on, to)| format!("{} {}", self.names.nonterminal(on), spelling::target(to)))
                .collect();
            return format!("{} {}", pad(&name, self.name_width), cells.join("  "));
        };
        self.reduc_row(grid, current, &name, &|column| {
            owner.goto(Some(id), column).map_or("X".to_owned(), spelling::target)
        })
    }

    /// A row of Action beside the same row of Goto. `cells` gives a terminal's cell in each.
    fn action_and_goto_row(
        &self,
        grid: &MatrixColumns,
        [action_name, goto_name]: [&str; 2],
        cells: &dyn Fn(TerminalId) -> [String; 2],
    ) -> String {
        let grammar = self.names.grammar;
        let rule_width = (grammar.rules.len() - 1).to_string().len();
        let mut actions = String::new();
        let mut gotos = String::new();
        for &terminal in &grid.terminals {
            let [action, goto] = cells(terminal);
            let heading = self.names.terminal(terminal);
            actions += &padded_cell(&action, &heading, rule_width);
            // `$` is shifted only under Bison's convention, which also provides the token `error`.
            if terminal != TerminalId::END || grammar.error_token().is_some() {
                gotos += &padded_cell(&goto, &heading, self.cell_width);
            }
        }
        format!("{} {actions}  {} {gotos}", pad(action_name, self.name_width), pad(goto_name, 4))
    }

    fn reduc_row(
        &self,
        grid: &MatrixColumns,
        matrices: &Matrices,
        name: &str,
        cell: &dyn Fn(NonterminalId) -> String,
    ) -> String {
        let mut row = pad(name, self.name_width) + " ";
        for &column in &grid.nonterminals {
            row += &padded_cell(
                &cell(column),
                &self.column_heading(matrices, column),
                self.cell_width,
            );
        }
        row
    }

    /// The heading of a column of Reduc, which names every nonterminal that uses the column.
    fn column_heading(&self, matrices: &Matrices, column: NonterminalId) -> String {
        let readers =
            self.names.grammar.nonterminal_ids().filter(|&it| matrices.columns[it] == column);
        readers.map(|it| self.names.nonterminal(it)).collect::<Vec<_>>().join("/")
    }

    /// A label's cells as a list, for matrices that are too wide for a grid.
    fn listed_cells(&self, label: &Label) -> String {
        let word = |act: LabelAction| {
            if let LabelAction::Shift(target) = act {
                spelling::target(target)
            } else {
                spelling::act(act)
            }
        };
        let cells = label
            .cells
            .iter()
            .map(|&(on, act)| format!("{} {}", self.names.terminal(on), word(act)));
        cells.chain(label.default.map(|rule| format!("else {rule}"))).collect::<Vec<_>>().join("  ")
    }

    /// The text of a line of the program. A line that `current` lacks is taken from `earlier`.
    fn program_line(
        &self,
        current: &Program,
        listing: &Listing,
        earlier: &Program,
        line: LayoutLine,
    ) -> String {
        let Self { names, name_width, cell_width: test_width, .. } = *self;
        let stack_width = name_width.max(6) - 1;
        let row = |name: &str, [test, scan, reduce, stack, goto]: [String; 5]| {
            let name = pad(name, name_width);
            let test = pad(&test, test_width);
            format!(
                "{name} {test} {} {} {} {goto}",
                pad(&scan, 4),
                pad(&reduce, 6),
                pad(&stack, stack_width)
            )
        };
        let entries = |row: &BranchRow| {
            let entry = |&(on, to): &(_, _)| {
                format!("({}, {})", names.nonterminal(on), spelling::sequence(current, to))
            };
            let rest = row.rest.map(|rest| {
                if row.runs_on {
                    "and on".to_owned()
                } else {
                    format!("goto {}", spelling::state(Some(rest)))
                }
            });
            row.entries.iter().map(entry).chain(rest).collect::<Vec<_>>().join(" ")
        };
        match line {
            LayoutLine::Heading => row("", FIELDS.map(str::to_owned)),
            LayoutLine::SecondHeading if current.branch_count() == 0 => {
                "Branch table: empty".to_owned()
            }
            LayoutLine::SecondHeading => "Branch table".to_owned(),
            LayoutLine::Production(address) => {
                let starts: String = listing
                    .starting_at(address)
                    .map(|it| spelling::sequence(current, it) + ":")
                    .collect();
                row(&starts, spelling::fields(names, current, listing.productions[address]))
            }
            LayoutLine::Sequence(id) => row(
                &(spelling::sequence(earlier, id) + ":"),
                spelling::fields(names, earlier, earlier.sequences[id].productions[0]),
            ),
            LayoutLine::Branches(None) => {
                format!("{} {}", pad("any:", name_width), entries(&current.common))
            }
            LayoutLine::Branches(Some(id)) => {
                let own =
                    if current.rows[id].size() > 0 { &current.rows[id] } else { &earlier.rows[id] };
                format!("{} {}", pad(&(spelling::state(Some(id)) + ":"), name_width), entries(own))
            }
            _ => String::new(),
        }
    }
}

/// Pads a cell to the width of its column's heading, or to `min_width`, and adds a gap.
fn padded_cell(text: &str, heading: &str, min_width: usize) -> String {
    pad(text, width(heading).max(min_width) + 1)
}
