//! Local correction as steps: each model's candidates, then the patch that the first match makes.

use super::choice::Decision;
use crate::engine::machine::Phase;
use crate::engine::machine::step::Sink;
use crate::engine::{Basis, Correction, Machine, Position, Step};
use crate::grammar::TerminalId;
use crate::repair::local::{self, Attempt, AttemptResult, Choices, Window};
use crate::repair::ranked::{Added, EditKind, Padding, Spot};
use crate::repair::{Element, Model};

/// Forced insertions in a row. A settled conflict can force one terminal after another for ever.
const MOST_FORCED: usize = 32;

/// A candidate of a model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    model: usize,
    choices: Choices,
    trial: usize,
}

impl Machine {
    /// `avoided` is the first match so far that only `%avoid-insert` or `%avoid-delete` holds back.
    pub(crate) fn try_model(
        &mut self,
        index: usize,
        mut avoided: Option<Match>,
        sink: &mut impl Sink,
    ) {
        let Some(model) = self.settings.models.get(index) else {
            return match avoided {
                Some(found) => self.apply(found, sink),
                None => self.begin_recovery(),
            };
        };
        let (mut judge, mut taken) = (self.judge, None);
        let mut report = |attempt: Attempt| {
            self.emit(Step::Try { model: index as u16, attempt }, sink);
            let found = Match { model: index, choices: attempt.choices, trial: judge.trials };
            match (judge.rule(), attempt.verdict) {
                (Decision::Take, _) if attempt.can_be_followed(model) => taken = Some(found),
                (Decision::Test, AttemptResult::Continues) => taken = Some(found),
                (Decision::Test, AttemptResult::Avoided) => avoided = avoided.or(Some(found)),
                _ => {}
            }
            taken.is_some()
        };
        match self.window(model) {
            Err(verdict) => drop(report(verdict.into())),
            Ok((positions, moves)) => {
                let terminals: Vec<_> =
                    positions.iter().map(|&it| self.tape.terminal(it)).collect();
                let replaced = model.left_out().next().map(|it| self.tape.text(positions[it]));
                let window = Window {
                    terminals: &terminals,
                    replaced_text: replaced.unwrap_or_default(),
                    avoided: &self.settings.avoided,
                };
                let vocabulary = &self.parser.language.vocabulary;
                local::search(model, self.fork_before(moves), &window, vocabulary, report);
            }
        }
        self.judge = judge;
        match taken {
            Some(found) => self.apply(found, sink),
            None => self.phase = Phase::Correcting { model: index + 1, avoided },
        }
    }

    /// The tokens that a model numbers, and how many moves were made since the first was next.
    fn window(&self, model: &Model) -> Result<(Vec<Position>, usize), AttemptResult> {
        let here = self.errors.iter().rev().take_while(|error| error.position == self.position);
        let (first, moves) = match model.starts_earlier {
            false if model.is_forced() && here.count() > MOST_FORCED => {
                return Err(AttemptResult::TooManyForced);
            }
            false => (self.position, 0),
            true if !self.history.has_token() => return Err(AttemptResult::NoEarlierToken),
            true => self.history.tokens().next().ok_or(AttemptResult::TooMuchToUndo)?,
        };
        Ok((self.tape.from(first).take(model.reach()).collect(), moves))
    }

    fn apply(&mut self, found: Match, sink: &mut impl Sink) {
        let model = self.settings.models[found.model].clone();
        let (window, moves) = self.window(&model).unwrap_or_default();
        let after = window.last().map_or(self.position, |&last| self.tape.next(last));
        self.history.charge(moves);
        self.undo(moves, sink);
        self.set_trial(found.trial);
        let correction = self.patch(model, found.choices, &window, after);
        self.correct(correction, sink);
    }

    /// Writes the model's string on the tape, in place of `window` and in front of `after`.
    fn patch(
        &mut self,
        model: Model,
        choices: Choices,
        window: &[Position],
        after: Position,
    ) -> Correction {
        let terminals: Vec<TerminalId> = window.iter().map(|&it| self.tape.terminal(it)).collect();
        let string: Vec<TerminalId> =
            choices.fill(&model, &terminals).into_iter().flatten().collect();
        let (kept_before, kept_after) = model.kept();
        let is_token = |&position: &Position| self.tape.terminal(position) != TerminalId::END;
        let (kept, rest) = window.split_at(kept_before);
        let (removed, rest) = rest.split_at(rest.len() - kept_after);
        let following = rest.first().copied().unwrap_or(after);
        let kept: Vec<Position> = kept.iter().copied().filter(is_token).collect();
        let removed = removed.iter().copied().filter(is_token).collect();

        let changed = kept_before..string.len() - kept_after;
        let added = |index: usize| match model.elements[index] {
            Element::Token(number) => Added::Moved(window[usize::from(number)].index()),
            _ => Added::New(string[index]),
        };
        let added: Vec<Added> =
            changed.filter(|&it| string[it] != TerminalId::END).map(added).collect();
        let spot = self.insertion_spot(string.get(kept_before), following);
        let respells = model.elements.contains(&Element::Spelling);
        let kind = if respells { EditKind::Respell } else { EditKind::Replace };
        let change = self.write_change(kind, removed, &added, following, spot);
        let start = self.write_kept(kept.into_iter(), change.start());
        let result = string.into_iter().filter(|&terminal| terminal != TerminalId::END).collect();
        Correction { basis: Basis::Model(model), result, changes: vec![change], start }
    }

    /// Between two tokens, a missing `;` or `)` belongs with the first, and a word with the second.
    /// `}` counts as a word, since it often begins a line.
    fn insertion_spot(&self, terminal: Option<&TerminalId>, following: Position) -> Spot {
        let spelling = terminal.and_then(|&it| self.parser.language.vocabulary.spelling(it));
        let closes = matches!(spelling, Some(";" | "," | "." | ":" | ")" | "]"));
        let next = self.tape.token(following).span.start;
        let previous = self.tape.input.span_before(next).map_or(next, |span| span.end);
        let opens = spelling.is_some_and(|text| text.ends_with(['(', '[']));
        let padding =
            if closes || opens || previous == next { Padding::None } else { Padding::Space };
        Spot { offset: if closes { previous } else { next }, padding }
    }
}
