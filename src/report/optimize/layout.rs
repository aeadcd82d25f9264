//! A stage's matrices or program as lines, laid out as in the paper's figures 4 to 11, each with what
//! the stage did to it. Lines are made only when asked for: there may be millions.

use rustc_hash::FxHashSet;

use super::changes::Changes;
use super::spelling::{self, FIELDS};
use crate::grammar::{NonterminalId, TerminalId};
use crate::optimize::{
    Act, BranchRow, Label, LabelId, Listing, Matrices, Optimisation, Program, SequenceId,
    StackStateId, Stage, StageOutput,
};
use crate::report::Names;
use crate::text::display::{pad, width};

/// Columns of a program are aligned up to this width.
const WIDEST: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    Blank,
    /// Of Action and Goto, or of the program.
    Heading,
    /// Of Reduc, or of the branch table.
    SecondHeading,
    Label(LabelId),
    State(StackStateId),
    /// By its address.
    Production(usize),
    /// One that the stage has removed.
    Sequence(SequenceId),
    /// Those of a state or, for none, those that all share.
    Branches(Option<StackStateId>),
}

pub struct Sheet<'a> {
    pub names: Names<'a>,
    pub form: StageOutput<'a>,
    /// With it, the rows that the stage removed are kept, as they were.
    pub changes: Option<Changes<'a>>,
    pub lines: Vec<Line>,
    /// The columns, if the matrices are narrow enough to be drawn as such.
    grid: Option<(Vec<TerminalId>, Vec<NonterminalId>)>,
    /// The width of a row's name, and of a cell of Goto or of the field `test`.
    widths: (usize, usize),
}

impl<'a> Sheet<'a> {
    pub fn new(
        names: Names<'a>,
        all: &'a Optimisation,
        stage: Stage,
        columns: usize,
        with_changes: bool,
    ) -> Self {
        let changes =
            stage.previous().filter(|_| with_changes).map(|_| Changes::new(names, all, stage));
        let mut layout = Self {
            names,
            form: all.after(stage),
            changes,
            lines: vec![Line::Heading],
            grid: None,
            widths: (0, 0),
        };
        match layout.form {
            StageOutput::Matrices(matrices) => layout.list_matrices(matrices, columns),
            StageOutput::Program(program, listing) => {
                layout.list_program(program, listing, columns)
            }
        }
        layout
    }

    fn earlier(&self) -> StageOutput<'a> {
        self.changes.as_ref().map_or(self.form, |changes| changes.before)
    }

    fn list_matrices(&mut self, matrices: &'a Matrices, columns: usize) {
        let rows =
            if let StageOutput::Matrices(earlier) = self.earlier() { earlier } else { matrices };
        self.lines.extend(rows.labels().map(|(id, _)| Line::Label(id)));
        self.lines.extend([Line::Blank, Line::SecondHeading]);
        self.lines.extend(rows.states().map(|(id, _)| Line::State(id)));
        let digits = |count: usize| count.to_string().len();
        self.widths =
            ("Action".len(), digits(matrices.labels.len()) + digits(matrices.states.len()) + 3);
        let grammar = self.names.grammar;
        let terminals: Vec<TerminalId> = grammar
            .terminal_ids()
            .filter(|&it| it != TerminalId::END)
            .chain([TerminalId::END])
            .collect();
        let is_small = terminals.len() < columns / 2 && grammar.nonterminals.len() < columns / 2;
        self.grid = is_small.then(|| (terminals, matrices.used_columns()));
        if [Line::Heading, Line::SecondHeading]
            .iter()
            .any(|&line| width(&self.text(line)) + self.widths.1 > columns)
        {
            self.grid = None;
        }
    }

    fn list_program(&mut self, program: &'a Program, listing: &'a Listing, columns: usize) {
        self.lines.extend((0..listing.productions.len()).map(Line::Production));
        let earlier =
            if let StageOutput::Program(earlier, _) = self.earlier() { earlier } else { program };
        let is_gone = |&id: &SequenceId| {
            listing.address(id).is_none() && !earlier.sequences[id].productions.is_empty()
        };
        self.lines.extend(earlier.ids().filter(is_gone).map(Line::Sequence));
        self.lines.extend([Line::Blank, Line::SecondHeading]);
        let below = |&state: &StackStateId| {
            program.rows[state].rest.filter(|_| program.rows[state].runs_on)
        };
        let states = || (0..program.rows.len()).map(StackStateId::new);
        let lower: FxHashSet<StackStateId> = states().filter_map(|it| below(&it)).collect();
        let tops = states().filter(|it| {
            program.rows[*it].size() + earlier.rows[*it].size() > 0 && !lower.contains(it)
        });
        let rows = tops.flat_map(|top| std::iter::successors(Some(top), below));
        self.lines.extend(rows.map(|state| Line::Branches(Some(state))));
        self.lines.extend((program.common.size() > 0).then_some(Line::Branches(None)));
        let tests = self.names.grammar.terminal_ids().map(|it| width(&self.names.terminal(it)));
        let name_width = program.sequences.len().to_string().len() + 2;
        // The tests give way, so that the goto stays in sight.
        self.widths = (name_width, 0);
        let taken = width(&self.text(Line::Heading)) + name_width + 2;
        let room = columns.saturating_sub(taken - FIELDS[0].len());
        self.widths.1 = tests.max().unwrap_or(0).min(room).clamp(4, WIDEST);
    }

    pub fn index_of(&self, line: Line) -> Option<usize> {
        self.lines.iter().position(|&it| it == line)
    }

    pub fn text(&self, line: Line) -> String {
        let text = match (self.form, self.earlier()) {
            (StageOutput::Matrices(now), StageOutput::Matrices(earlier)) => {
                self.matrix_line(now, earlier, line)
            }
            (StageOutput::Program(now, listing), StageOutput::Program(earlier, _)) => {
                self.program_line(now, listing, earlier, line)
            }
            (StageOutput::Program(now, listing), _) => self.program_line(now, listing, now, line),
            (StageOutput::Matrices(now), _) => self.matrix_line(now, now, line),
        };
        text.trim_end().to_owned()
    }

    fn matrix_line(&self, now: &Matrices, earlier: &Matrices, line: Line) -> String {
        let (names, (name_width, cell_width)) = (self.names, self.widths);
        let rule_width = (names.grammar.rules.len() - 1).to_string().len();
        let cell =
            |text: &str, heading: &str, least: usize| pad(text, width(heading).max(least) + 1);
        // `$` is shifted only under Bison's convention.
        let shifted = |terminals: &[TerminalId]| {
            terminals.len() - usize::from(names.grammar.error_token().is_none())
        };
        let two_grids = |terminals: &[TerminalId],
                         first: &str,
                         second: &str,
                         texts: &dyn Fn(TerminalId) -> [String; 2]| {
            let actions =
                terminals.iter().map(|&it| cell(&texts(it)[0], &names.terminal(it), rule_width));
            let gotos = terminals[..shifted(terminals)]
                .iter()
                .map(|&it| cell(&texts(it)[1], &names.terminal(it), cell_width));
            format!(
                "{} {}  {} {}",
                pad(first, name_width),
                actions.collect::<String>(),
                pad(second, 4),
                gotos.collect::<String>()
            )
        };
        let reduc =
            |columns: &[NonterminalId], first: &str, text: &dyn Fn(NonterminalId) -> String| {
                let cells =
                    columns.iter().map(|&it| cell(&text(it), &self.column(now, it), cell_width));
                format!("{} {}", pad(first, name_width), cells.collect::<String>())
            };
        match (line, &self.grid) {
            (Line::Heading, Some((terminals, _))) => {
                two_grids(terminals, "Action", "Goto", &|it| {
                    [(); 2].map(|()| names.terminal(it).into_owned())
                })
            }
            (Line::SecondHeading, Some((_, columns))) => {
                reduc(columns, "Reduc", &|it| self.column(now, it))
            }
            (Line::Heading, None) => "Action and Goto".to_owned(),
            (Line::SecondHeading, None) => "Reduc".to_owned(),
            (Line::Label(id), grid) => {
                let Some(label) = now.labels[id].as_ref().or(earlier.labels[id].as_ref()) else {
                    return String::new();
                };
                let Some((terminals, _)) = grid else {
                    return format!(
                        "{} {}",
                        pad(&spelling::label(id), name_width),
                        self.cells(label)
                    );
                };
                two_grids(
                    terminals,
                    &spelling::label(id),
                    "",
                    &|terminal| match label.act(terminal) {
                        act @ Act::Shift(target) => [spelling::act(act), spelling::target(target)],
                        act => [spelling::act(act), "X".to_owned()],
                    },
                )
            }
            (Line::State(id), grid) => {
                let (name, own) = (
                    spelling::state(Some(id)),
                    if now.states[id].is_some() { now } else { earlier },
                );
                let Some((_, columns)) = grid else {
                    let cells = own.states[id].iter().flatten().map(|&(on, to)| {
                        format!("{} {}", names.nonterminal(on), spelling::target(to))
                    });
                    return format!(
                        "{} {}",
                        pad(&name, name_width),
                        cells.collect::<Vec<_>>().join("  ")
                    );
                };
                reduc(columns, &name, &|column| {
                    own.goto(Some(id), column).map_or("X".to_owned(), spelling::target)
                })
            }
            _ => String::new(),
        }
    }

    /// The nonterminals that read a column.
    fn column(&self, matrices: &Matrices, column: NonterminalId) -> String {
        let readers =
            self.names.grammar.nonterminal_ids().filter(|&it| matrices.columns[it] == column);
        readers.map(|it| self.names.nonterminal(it)).collect::<Vec<_>>().join("/")
    }

    /// A label's cells, for a matrix that is too wide.
    fn cells(&self, label: &Label) -> String {
        let word = |act: Act| {
            if let Act::Shift(target) = act { spelling::target(target) } else { spelling::act(act) }
        };
        let cells = label
            .cells
            .iter()
            .map(|&(on, act)| format!("{} {}", self.names.terminal(on), word(act)));
        cells.chain(label.default.map(|rule| format!("else {rule}"))).collect::<Vec<_>>().join("  ")
    }

    fn program_line(
        &self,
        now: &Program,
        listing: &Listing,
        earlier: &Program,
        line: Line,
    ) -> String {
        let (names, (name_width, test_width)) = (self.names, self.widths);
        let stack_width = name_width.max(6) - 1;
        let row = |name: &str, [test, scan, reduce, stack, goto]: [String; 5]| {
            let (name, test) = (pad(name, name_width), pad(&test, test_width));
            format!(
                "{name} {test} {} {} {} {goto}",
                pad(&scan, 4),
                pad(&reduce, 6),
                pad(&stack, stack_width)
            )
        };
        let entries = |row: &BranchRow| {
            let entry = |&(on, to): &(_, _)| {
                format!("({}, {})", names.nonterminal(on), spelling::sequence(now, to))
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
            Line::Heading => row("", FIELDS.map(str::to_owned)),
            Line::SecondHeading if now.branch_count() == 0 => "Branch table: empty".to_owned(),
            Line::SecondHeading => "Branch table".to_owned(),
            Line::Production(address) => {
                let starts: String = listing
                    .starting_at(address)
                    .map(|it| spelling::sequence(now, it) + ":")
                    .collect();
                row(&starts, spelling::fields(names, now, listing.productions[address]))
            }
            Line::Sequence(id) => row(
                &(spelling::sequence(earlier, id) + ":"),
                spelling::fields(names, earlier, earlier.sequences[id].productions[0]),
            ),
            Line::Branches(None) => format!("{} {}", pad("any:", name_width), entries(&now.common)),
            Line::Branches(Some(id)) => {
                let own = if now.rows[id].size() > 0 { &now.rows[id] } else { &earlier.rows[id] };
                format!("{} {}", pad(&(spelling::state(Some(id)) + ":"), name_width), entries(own))
            }
            _ => String::new(),
        }
    }
}
