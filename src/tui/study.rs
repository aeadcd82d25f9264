//! What the Sets, Build, Optimiser and Lexer views show. It belongs to the grammar, and is made when first shown.

use std::sync::Arc;

use super::app::App;
use super::selection::{Drawn, Pane, Selection, View};
use super::worker::Job;
use crate::grammar::{LookaheadBudget, MAX_K, Rounds, SetKind};
use crate::lr::construction::Construction;
use crate::lr::merging::Merging;
use crate::optimize::{Optimisation, Stage};
use crate::report::lexer::LexerInfo;
use crate::text::Diagnostic;
use crate::util::progress::{Progress, keep_refusal};

/// The merges are shown only if LR(1) has no more states than this, so that the view opens at once.
const MOST_CANONICAL: usize = 20_000;

pub struct Study {
    /// That of the Sets view.
    pub k: usize,
    pub rounds: Option<Result<Rounds, Diagnostic>>,
    pub automaton: Option<Automaton>,
    pub atlas: Option<LexerInfo>,
    pub optimisation: Option<Result<Arc<Optimisation>, Diagnostic>>,
    /// That of the Optimiser view.
    pub stage: Stage,
    /// The steps and the state on show, which stay when the selection leaves their lists.
    pub set_step: usize,
    pub build_step: usize,
    pub lexer_state: usize,
}

/// The steps of the Build view: the events, then the merges with their summary first.
pub struct Automaton {
    pub construction: Construction,
    pub merging: Option<Result<Merging, Diagnostic>>,
}

impl Automaton {
    pub fn events(&self) -> usize {
        self.construction.starts.last().copied().unwrap_or(0)
    }

    pub fn steps(&self) -> usize {
        self.events()
            + self.merging.as_ref().map_or(0, |it| 1 + it.as_ref().map_or(0, |it| it.merges.len()))
    }

    /// Whether a jump by states stops at this step.
    fn is_stop(&self, step: usize) -> bool {
        step >= self.events() || self.construction.starts.binary_search(&step).is_ok()
    }
}

/// The steps of the Sets view are the result, then each fixed point's additions and its empty round.
pub fn set_steps(rounds: &Rounds) -> usize {
    1 + SetKind::ALL.iter().map(|&kind| rounds.of(kind).additions.len() + 1).sum::<usize>()
}

/// The fixed point of a step, and the index of its addition, which is past the last in the empty round.
pub fn set_step(rounds: &Rounds, step: usize) -> Option<(SetKind, usize)> {
    let mut index = step.checked_sub(1)?;
    for kind in SetKind::ALL {
        match index.checked_sub(rounds.of(kind).additions.len() + 1) {
            Some(rest) => index = rest,
            None => return Some((kind, index)),
        }
    }
    None
}

fn ends_round(rounds: &Rounds, step: usize) -> bool {
    set_step(rounds, step).is_none_or(|(kind, index)| {
        let round = |index: usize| rounds.of(kind).additions.get(index).map(|it| it.round);
        round(index).is_none() || round(index) != round(index + 1)
    })
}

impl Study {
    pub fn new(k: usize) -> Self {
        Self {
            k,
            rounds: None,
            automaton: None,
            atlas: None,
            optimisation: None,
            stage: Stage::Split,
            set_step: 0,
            build_step: 0,
            lexer_state: 0,
        }
    }

    pub fn lacks(&self, view: View) -> bool {
        view == View::Sets && self.rounds.is_none()
            || view == View::Build && self.automaton.is_none()
    }

    pub fn follow(&mut self, drawn: &Drawn) {
        self.set_step = drawn.list(Pane::Rounds).map_or(self.set_step, |list| list.row);
        self.lexer_state = drawn.list(Pane::LexerStates).map_or(self.lexer_state, |list| list.row);
        self.build_step = drawn.list(Pane::Events).map_or(self.build_step, |list| list.row);
    }
}

impl App {
    /// Tells whether work for the view has begun.
    pub fn prepare_study(&mut self) -> bool {
        let Some(session) = self.session.as_ref().filter(|it| it.study.lacks(self.view)) else {
            return false;
        };
        let (parser, k, max_states) =
            (Arc::clone(session.parser()), session.study.k, self.max_states);
        self.job = Some(if self.view == View::Sets {
            let work = move |progress: &Progress| {
                Rounds::new(parser.grammar(), &LookaheadBudget::new(parser.grammar(), k, progress)?)
            };
            Job::start("Finding the sets".to_owned(), work, |app, rounds| {
                if let Some(session) = &mut app.session {
                    session.study.rounds = Some(rounds);
                }
            })
        } else {
            let work = move |progress: &Progress| {
                let table = &parser.table;
                let merge =
                    || Merging::new(&table.grammar, max_states.min(MOST_CANONICAL), progress);
                Ok(Automaton {
                    construction: Construction::new(table),
                    merging: Merging::concerns(table).then(merge).map(keep_refusal).transpose()?,
                })
            };
            Job::start("Retracing the construction".to_owned(), work, |app, automaton| {
                if let Some(session) = &mut app.session {
                    session.study.automaton = automaton.ok();
                }
            })
        });
        true
    }

    pub fn change_k_of_sets(&mut self, by: isize) {
        let Some(study) = self.session.as_mut().map(|it| &mut it.study) else { return };
        (study.k, study.rounds, study.set_step) =
            (study.k.saturating_add_signed(by).clamp(1, MAX_K), None, 0);
        self.follow_parse();
    }

    /// Goes to the end of the next or the previous round, or to the start of such a state.
    pub fn skip_in_study(&mut self, by: isize) {
        let Some(Study { rounds, automaton, set_step, build_step, .. }) =
            self.session.as_ref().map(|it| &it.study)
        else {
            return;
        };
        let next = |from: usize, steps: usize, is_stop: &dyn Fn(usize) -> bool| match by > 0 {
            true => (from + 1..steps).find(|&it| is_stop(it)).unwrap_or(steps - 1),
            false => (0..from).rfind(|&it| is_stop(it)).unwrap_or(0),
        };
        let step = match (self.view, rounds, automaton) {
            (View::Sets, Some(Ok(rounds)), _) => {
                next(*set_step, set_steps(rounds), &|it| ends_round(rounds, it))
            }
            (View::Build, _, Some(automaton)) => {
                next(*build_step, automaton.steps(), &|it| automaton.is_stop(it))
            }
            _ => return,
        };
        self.selection = Selection::at(self.view.main_pane(), step);
    }
}
