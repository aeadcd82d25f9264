//! Local correction as steps: each model's candidates, then the patch that the first match makes.

use super::machine::Phase;
use super::stack::Stack;
use super::step::Sink;
use super::{Machine, Origin, Position, Repair, Step, Tape};
use crate::grammar::TerminalId;
use crate::lexer::Token;
use crate::repair::local::{self, Choices, Verdict, Window};
use crate::repair::{Element, Model};
use crate::text::Span;

/// A model that matched, and what that comes to once the tokens that it keeps are set aside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Correction {
    pub model: Model,
    /// The model's string, without `$`.
    pub result: Vec<TerminalId>,
    pub removed: Vec<Position>,
    pub added: Vec<Position>,
    /// The first token after those removed and added.
    pub following: Position,
    /// The text removed; if there is none, the place where tokens are added.
    pub span: Span,
}

impl Machine {
    pub(super) fn try_model(&mut self, index: usize, sink: &mut impl Sink) {
        let Some(model) = self.settings.models.get(index) else { return self.begin_recovery() };
        self.phase = Phase::Correcting(index + 1);
        let mut report = |attempt| self.emit(Step::Try { model: index as u16, attempt }, sink);
        let (mut fork, mut first) = (self.fork_after_last_shift(), self.position);
        if model.starts_earlier {
            let Some(previous) = self.previous else {
                return report(Verdict::NoEarlierToken.into());
            };
            first = previous;
            fork.pop(1);
            let moves = self.previous_moves.iter().rev();
            moves.for_each(|&made| fork.take_back(&self.parser.table, made));
        }
        let positions: Vec<Position> = self.tape.from(first).take(model.reach()).collect();
        let terminals: Vec<TerminalId> =
            positions.iter().map(|&it| self.tape.terminal(it)).collect();
        let replaced = model.left_out().next().map(|number| self.tape.text(positions[number]));
        let window = Window { terminals: &terminals, replaced_text: replaced.unwrap_or_default() };
        let vocabulary = &self.parser.language.vocabulary;
        let Some(choices) = local::search(model, fork, &window, vocabulary, report) else { return };

        let model = model.clone();
        if model.starts_earlier {
            self.pop(1);
            self.position = first;
            self.emit(Step::Unshift, sink);
            std::mem::swap(&mut self.moves, &mut self.previous_moves);
            self.undo_moves(sink);
        }
        let (start, correction) = self.patch(model, choices, &positions, &terminals);
        self.set_repair(Some(Repair::Local(Box::new(correction))));
        (self.position, self.phase) = (start, Phase::Parsing);
        self.emit(Step::Correct, sink);
    }

    pub(super) fn set_repair(&mut self, repair: Option<Repair>) {
        if let Some(error) = self.errors.last_mut() {
            error.repair = repair;
        }
    }

    /// Writes the model's string on the tape, and returns where it starts.
    fn patch(
        &mut self,
        model: Model,
        choices: Choices,
        window: &[Position],
        terminals: &[TerminalId],
    ) -> (Position, Correction) {
        let string: Vec<TerminalId> =
            choices.fill(&model, terminals).into_iter().flatten().collect();
        let (before, after) = model.kept();
        let is_token = |tape: &Tape, position| tape.terminal(position) != TerminalId::END;
        let mut removed = window[before..window.len() - after].to_vec();
        removed.retain(|&position| is_token(&self.tape, position));
        let following = match after {
            0 => self.tape.next(window[window.len() - 1]),
            _ => window[window.len() - after],
        };
        let changed = before..string.len() - after;
        let span = match (removed.first(), removed.last()) {
            (Some(&first), Some(&last)) => {
                self.tape.token(first).span.to(self.tape.token(last).span)
            }
            _ => Span::empty(self.insertion_point(&string[changed.clone()], following)),
        };

        let (mut start, mut added) = (following, Vec::new());
        for index in (0..changed.end).rev().filter(|&index| string[index] != TerminalId::END) {
            let (token, origin) = match model.elements[index] {
                Element::Token(number) => {
                    let position = window[usize::from(number)];
                    let origin = match self.tape.origin(position) {
                        Origin::Written if changed.contains(&index) => Origin::Moved,
                        origin => origin,
                    };
                    (self.tape.token(position), origin)
                }
                Element::Any | Element::Spelling => {
                    let span = Span::empty(span.start);
                    (Token { terminal: string[index], span }, Origin::Inserted)
                }
            };
            start = self.tape.prepend(token, origin, start);
            added.extend(changed.contains(&index).then_some(start));
        }
        added.reverse();
        let result = string.into_iter().filter(|&terminal| terminal != TerminalId::END).collect();
        (start, Correction { model, result, removed, added, following, span })
    }

    /// Between two tokens, a missing `;` or `)` belongs with the first, and a word with the second.
    fn insertion_point(&self, terminals: &[TerminalId], following: Position) -> u32 {
        let spellings = &self.parser.language.document.tokens.spellings;
        let first = terminals.first().and_then(|terminal| spellings[terminal.index()].as_deref());
        let closes = first.is_some_and(|text| text.starts_with([';', ',', '.', ':', ')', ']']));
        let next = self.tape.token(following).span.start;
        self.tape.written_before(next).filter(|_| closes).map_or(next, |previous| previous.end)
    }
}
