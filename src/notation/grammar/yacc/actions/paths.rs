//! The ways through a piece of C code, each with what it does to the parse.
//!
//! No test is evaluated, so each branch gives a path. Paths that do the same are merged, which
//! keeps their number small however long the code is:
//!
//! ```text
//! if (a) yyerror("x"); else if (b) YYABORT;
//!
//! reports an error, and goes on
//! aborts
//! goes on
//! ```

use crate::grammar::CodeEffects;

/// The most statements that a path remembers.
const MAX_STATEMENTS: usize = 8;

/// Where control is at the end of a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    /// At the next statement.
    #[default]
    Next,
    /// After the innermost loop or `switch`, or at the end of the action.
    Break,
    /// At a label, which may be anywhere.
    Goto,
    /// Back in the caller of the function.
    Return,
    /// Out of the action, by the exit in the path's effects or by one that is not understood.
    Exit,
}

/// What a path does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    pub effects: CodeEffects,
    /// Whether the path does something that may be the report of an error.
    pub may_reject: bool,
    /// Whether it does something that may accept, or that may change which tokens are parsed.
    pub may_hide_error: bool,
    pub flow: Flow,
}

/// A statement that gives a path its behaviour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// The macro, function or keyword that it starts with.
    pub name: String,
    pub message: Option<String>,
}

/// All the ways through some code that have the same behaviour.
#[derive(Clone, Debug, Default)]
pub struct Path {
    pub behaviour: Behaviour,
    /// The statements that are on every one of these ways.
    pub common: Vec<Statement>,
    /// The statements that are on any of them.
    pub possible: Vec<Statement>,
    /// The message that they all print last, which serves if an exit has none of its own.
    pub printed: Option<String>,
}

impl Path {
    /// Takes in the statements of another way.
    pub fn merge(&mut self, other: &Path) {
        self.common.retain(|statement| other.common.contains(statement));
        append(&mut self.possible, &other.possible);
        if self.printed != other.printed {
            self.printed = None;
        }
    }

    fn followed_by(&self, next: &Path) -> Path {
        let (first, second) = (self.behaviour, next.behaviour);
        let effects = CodeEffects {
            yyerrok: first.effects.yyerrok || second.effects.yyerrok,
            yyclearin: first.effects.yyclearin || second.effects.yyclearin,
            reports_error: first.effects.reports_error || second.effects.reports_error,
            exit: second.effects.exit,
        };
        let mut path = self.clone();
        path.behaviour = Behaviour {
            effects,
            may_reject: first.may_reject || second.may_reject,
            may_hide_error: first.may_hide_error || second.may_hide_error,
            flow: second.flow,
        };
        // What comes before a report that the action goes on from is not that report's message.
        if next.printed.is_some() || second.effects.reports_error && second.flow == Flow::Next {
            path.printed = next.printed.clone();
        }
        append(&mut path.common, &next.common);
        append(&mut path.possible, &next.possible);
        path
    }
}

fn append(statements: &mut Vec<Statement>, more: &[Statement]) {
    for statement in more {
        if statements.len() < MAX_STATEMENTS && !statements.contains(statement) {
            statements.push(statement.clone());
        }
    }
}

/// The paths through some code. No two have the same behaviour.
#[derive(Clone, Debug, Default)]
pub struct Paths(pub Vec<Path>);

impl Paths {
    /// The one path through code that does nothing but pass control on by `flow`.
    pub fn plain(flow: Flow) -> Self {
        let behaviour = Behaviour { flow, ..Behaviour::default() };
        Self(vec![Path { behaviour, ..Path::default() }])
    }

    /// The one path through the statement called `name`.
    pub fn of_statement(behaviour: Behaviour, name: &str, message: Option<String>) -> Self {
        let statements = vec![Statement { name: name.to_owned(), message }];
        Self(vec![Path {
            behaviour,
            common: statements.clone(),
            possible: statements,
            printed: None,
        }])
    }

    /// The one path through a statement that does nothing but print `message`, if there is one.
    pub fn printing(message: Option<String>) -> Self {
        Self(vec![Path { printed: message, ..Path::default() }])
    }

    /// Whether no path does anything to the parse.
    pub fn is_harmless(&self) -> bool {
        self.0.iter().all(|path| path.possible.is_empty())
    }

    fn add(&mut self, path: Path) {
        match self.0.iter_mut().find(|known| known.behaviour == path.behaviour) {
            Some(known) => known.merge(&path),
            None => self.0.push(path),
        }
    }

    /// The paths through either this code or the `other`.
    pub fn or(mut self, other: Self) -> Self {
        for path in other.0 {
            self.add(path);
        }
        self
    }

    /// The paths through this code, if it may also be skipped.
    pub fn optional(self) -> Self {
        self.or(Self::plain(Flow::Next))
    }

    /// The paths through this code and then, if control gets there, through `next`.
    pub fn then(self, next: &Self) -> Self {
        // Most code does nothing at all.
        if let [Path { behaviour, printed: None, .. }] = &next.0[..]
            && *behaviour == Behaviour::default()
        {
            return self;
        }
        let mut paths = Self::default();
        for path in self.0 {
            if path.behaviour.flow == Flow::Next {
                next.0.iter().for_each(|second| paths.add(path.followed_by(second)));
            } else {
                paths.add(path);
            }
        }
        paths
    }

    /// The same paths, but those that end in `flow` go on with the next statement.
    pub fn resuming(self, flow: Flow) -> Self {
        let mut paths = Self::default();
        for mut path in self.0 {
            if path.behaviour.flow == flow {
                path.behaviour.flow = Flow::Next;
            }
            paths.add(path);
        }
        paths
    }

    /// The paths through a function's body, as those of a call to `name` whose arguments hold
    /// `message`. That message stands in where the body has none but a format.
    pub fn called_as(mut self, name: &str, message: Option<&str>) -> Self {
        let lists = self.0.iter_mut().flat_map(|path| [&mut path.common, &mut path.possible]);
        for statement in lists.flatten() {
            statement.name = name.to_owned();
            let is_own = statement.message.as_ref().is_some_and(|it| !it.contains("%s"));
            if !is_own && message.is_some() {
                statement.message = message.map(String::from);
            }
        }
        self
    }
}
