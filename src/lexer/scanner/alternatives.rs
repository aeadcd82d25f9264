//! The outcomes that one move of the scanner may have, the likeliest first.
//!
//! The interpreter gives an outcome for each path through the code. Here those that do the same
//! are merged, those that only a fault would lead to are dropped, and the rest are ranked:
//!
//! ```text
//! if (too_long(yytext)) fatal("long");  if (verbose) n++;  return is_type(yytext) ? TYPE : ID;
//!
//! 5 paths     an error;  ID and TYPE, each with and without n++
//! outcomes    ID, then TYPE
//! ```
//!
//! The move is a doubt if more than one outcome is left, or if an error was dropped.

use std::cmp::Reverse;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::state::Phase;
use super::{Clock, Interruption, Move, Scanner};
use crate::grammar::TerminalId;
use crate::lexer::action::{ActionCode, Exit, Interpreter, KeywordMatch, Label, Outcome};
use crate::lexer::matcher::Match;
use crate::lexer::{ConditionId, Doubt, DoubtCause, Effect, ErrorMessage, PlacedCode, Reading};
use crate::text::{Place, Span};

/// After this many moves at one offset, code that belongs to no pattern is taken to loop for ever.
const MAX_MOVES_AT_OFFSET: u32 = 10_000;

/// The most outcomes that `REJECT` may lead to in one move.
const MAX_REJECTED_OUTCOMES: usize = 256;

/// An outcome, with the code that it comes from.
pub(super) struct Alternative<'a> {
    pub outcome: Outcome,
    pub place: Option<&'a Place>,
}

pub(super) struct Alternatives<'a> {
    /// There is at least one.
    pub outcomes: SmallVec<[Alternative<'a>; 1]>,
    /// An error that the code may report, and is taken not to.
    dropped_report: Option<Arc<ErrorMessage>>,
}

impl Alternatives<'_> {
    /// The doubt about the move if its outcome is `chosen`, without its span.
    pub fn doubt(&self, clock: Clock, chosen: usize) -> Option<Doubt> {
        let taken = &self.outcomes[chosen];
        // A doubt that hides tokens holds only for the outcome that has it.
        let has_plain_doubt =
            |it: &&Alternative| it.outcome.doubt.as_ref().is_some_and(|it| !it.hides_tokens());
        let (cause, place) = if let Some(cause) = &taken.outcome.doubt {
            (cause.clone(), taken.place)
        } else if let Some(other) = self.outcomes.iter().find(has_plain_doubt) {
            (other.outcome.doubt.clone()?, other.place)
        } else if self.outcomes.len() > 1 {
            (DoubtCause::Test, taken.place)
        } else {
            (DoubtCause::MayReport(self.dropped_report.clone()?), taken.place)
        };
        let readings = self.outcomes.iter().map(|it| reading_of(&it.outcome)).collect();
        Some(Doubt { span: Span::default(), clock, cause, place: place?.clone(), readings, chosen })
    }
}

fn reading_of(outcome: &Outcome) -> Reading {
    Reading {
        effect: if let Exit::Emit(kind) = outcome.exit { Effect::Emit(kind) } else { Effect::Skip },
        condition: outcome.state.condition,
        length: outcome.end.saturating_sub(outcome.start) as u32,
        is_keyword: outcome.keyword != KeywordMatch::None,
    }
}

impl<'a> Scanner<'a> {
    /// Runs the code of the move `made`. This takes the state of the actions out of the scanner,
    /// and each outcome has its own.
    pub(super) fn alternatives(&mut self, text: &str, made: Move) -> Alternatives<'a> {
        let old_condition = self.condition();
        let mut outcomes = match made {
            Move::Match(found) => self.run_rules(text, found),
            _ => self.run_other_code(text, made),
        };
        for alternative in &mut outcomes {
            count_report(&mut alternative.outcome);
        }
        let mut alternatives = Alternatives { outcomes, dropped_report: None };
        if alternatives.outcomes.len() > 1 {
            self.drop_unlikely(&mut alternatives, matches!(made, Move::Match(_)));
            self.rank(text, &mut alternatives.outcomes, old_condition);
            merge_equals(&mut alternatives.outcomes);
        }
        if let Move::Match(_) = made {
            self.add_filtered(&mut alternatives.outcomes);
        }
        alternatives
    }

    /// Runs `code` from the step `first`. For `guessed_kinds`, see [`Interpreter::guessed_kinds`].
    fn interpret(
        &mut self,
        text: &str,
        (code, first): (&ActionCode, Label),
        mut before: Outcome,
        guessed_kinds: Option<Vec<TerminalId>>,
    ) -> SmallVec<[Outcome; 1]> {
        let mut construct_start = self.open_construct_start();
        let Self { lexer, legacy, steps_left, .. } = self;
        let is_legacy = lexer.dfa.classes.has_single_bytes;
        let mut bytes = text.as_bytes();
        if is_legacy {
            legacy.catch_up(text);
            bytes = &legacy.bytes;
            construct_start = construct_start.map(|offset| legacy.byte_offset(offset));
            before.start = legacy.byte_offset(before.start);
            before.end = legacy.byte_offset(before.end);
        }
        let mut interpreter =
            Interpreter::new(&lexer.actions, bytes, lexer.condition_count, steps_left);
        interpreter.construct_start = construct_start;
        interpreter.guessed_kinds = guessed_kinds;
        let mut outcomes = interpreter.run(code, first, before);
        if is_legacy {
            for outcome in &mut outcomes {
                outcome.start = legacy.text_offset(outcome.start);
                outcome.end = legacy.text_offset(outcome.end);
            }
        }
        outcomes
    }

    /// The outcomes of the rule that has `found` a match, and of those that it rejects the text to.
    fn run_rules(&mut self, text: &str, found: Match) -> SmallVec<[Alternative<'a>; 1]> {
        let first_state = self.first_state(text);
        let start = self.state.carried_from.unwrap_or(self.offset());
        let before = Outcome::new(std::mem::take(&mut self.state.action), start, start, false);
        let mut outcomes = self.run_rule(text, found, before);
        if outcomes.iter().all(|it| it.outcome.exit != Exit::Reject) {
            return outcomes;
        }

        let others = self.matcher.all_matches(text, first_state, self.offset());
        self.steps_left = self.steps_left.saturating_sub(others.len());
        for other in others.into_iter().filter(|it| (it.rule, it.end) != (found.rule, found.end)) {
            if outcomes.iter().all(|it| it.outcome.exit != Exit::Reject)
                || outcomes.len() > MAX_REJECTED_OUTCOMES
                || self.steps_left == 0
            {
                break;
            }
            for alternative in std::mem::take(&mut outcomes) {
                if alternative.outcome.exit == Exit::Reject {
                    let before = Outcome::new(alternative.outcome.state, start, start, false);
                    outcomes.extend(self.run_rule(text, other, before));
                } else {
                    outcomes.push(alternative);
                }
            }
        }
        // Where no rule is left, flex's scanner jams.
        for Alternative { outcome, .. } in &mut outcomes {
            if outcome.exit == Exit::Reject {
                outcome.exit = Exit::Emit(TerminalId::UNKNOWN);
            }
        }
        outcomes
    }

    /// The outcomes of one rule. Its action sees any text that was carried over, and the match
    /// without its trailing context.
    fn run_rule(
        &mut self,
        text: &str,
        found: Match,
        mut before: Outcome,
    ) -> SmallVec<[Alternative<'a>; 1]> {
        let rule = &self.lexer.rules[found.rule];
        before.end = match self.lexer.dfa.trailing_splits[found.rule] {
            Some(split) => {
                self.matcher.trailing_context_start(text, split, self.offset(), found.end)
            }
            None => found.end,
        };
        before.starts_line = before.end == 0 || text.as_bytes()[before.end - 1] == b'\n';
        let place = rule.place.as_ref();
        let Some(code) = &rule.action else {
            if let Effect::Emit(terminal) = rule.effect {
                before.exit = Exit::Emit(terminal);
            }
            return smallvec![Alternative { outcome: before, place }];
        };
        let outcomes = self.interpret(text, (code, Label(0)), before, None);
        outcomes.into_iter().map(|outcome| Alternative { outcome, place }).collect()
    }

    /// The outcomes of a move that is no match.
    fn run_other_code(&mut self, text: &str, made: Move) -> SmallVec<[Alternative<'a>; 1]> {
        let offset = self.offset();
        let starts_line = self.state.is_at_line_start(text);
        let code = self.code_of(made);
        let mut before =
            Outcome::new(std::mem::take(&mut self.state.action), offset, offset, starts_line);
        let Some(PlacedCode { code, place }) = code else {
            before.exit = Exit::Emit(TerminalId::END);
            return smallvec![Alternative { outcome: before, place: None }];
        };

        let old_state = matches!(made, Move::End).then(|| before.state.clone());
        let mut first_step = Label(0);
        let mut guessed_kinds = None;
        if let (Move::Drive, Some(driver)) = (made, &self.state.driver) {
            first_step = driver.resume;
            let fetched = driver.fetched.iter().map(|token| token.terminal);
            let others = self.lexer.actions.lookup.others.iter().copied();
            guessed_kinds = Some(fetched.chain(others).collect());
        } else if let Move::Start = made {
            guessed_kinds = Some(self.lexer.actions.lookup.start_tokens.clone());
        }
        before.is_included = matches!(made, Move::End) && self.state.phase == Phase::Included;
        let mut outcomes = self.interpret(text, (code, first_step), before, guessed_kinds);

        // An action for the end that changes nothing would run for ever, and means to end there.
        for outcome in &mut outcomes {
            if outcome.exit == Exit::Skip && old_state.as_ref() == Some(&outcome.state) {
                outcome.exit = Exit::Emit(TerminalId::END);
            }
            if self.state.phase == Phase::Included {
                outcome.report = None;
            }
            outcome.is_included = false;
            outcome.has_changed_state = old_state.as_ref() != Some(&outcome.state);
        }
        outcomes.into_iter().map(|outcome| Alternative { outcome, place: Some(place) }).collect()
    }

    /// The code of a move that is no match. `None` stands for code that just ends the input.
    fn code_of(&self, made: Move) -> Option<&'a PlacedCode> {
        let env = &self.lexer.actions;
        let is_looping = self.state.now().moves > MAX_MOVES_AT_OFFSET;
        match made {
            Move::Start => env.start_action.as_ref(),
            Move::Interrupt(Interruption::Parser(rule)) => env.parser_action(rule),
            Move::Interrupt(Interruption::Outside(index)) => env.outside_actions.get(index),
            _ if is_looping => None,
            Move::Drive => env.driver.as_ref(),
            Move::End if self.state.phase != Phase::Ended => {
                Some(&env.end_actions[self.lexer.end_action_of[self.condition()]?].1)
            }
            Move::End | Move::Match(_) => None,
        }
    }

    /// Drops the outcomes that the input cannot be supposed to have, if others are left.
    fn drop_unlikely(&self, alternatives: &mut Alternatives, is_match: bool) {
        let Alternatives { outcomes, dropped_report } = alternatives;
        let settled = &self.lexer.actions.lookup.settled;
        *dropped_report = outcomes.iter().find_map(|it| it.outcome.report.clone());
        let mut keep = |is_kept: &dyn Fn(&Outcome) -> bool| {
            if outcomes.iter().any(|it| is_kept(&it.outcome)) {
                outcomes.retain(|it| is_kept(&it.outcome));
            }
        };
        // An action ends the input under a test when something has failed, such as an allocation.
        keep(&|it| it.exit != Exit::Emit(TerminalId::UNKNOWN));
        keep(&|it| !is_match || it.exit != Exit::Emit(TerminalId::END));
        keep(&|it| it.keyword == KeywordMatch::Reserved);
        keep(&|it| !settled.iter().any(|&kind| it.exit == Exit::Emit(kind)));
        if outcomes[0].outcome.report.is_some() {
            *dropped_report = None;
        }
    }

    /// Puts the likeliest outcomes first. Among equals, the fewer guesses fail the better.
    fn rank(&self, text: &str, outcomes: &mut [Alternative], old_condition: ConditionId) {
        // The user who writes the name of a terminal means that terminal.
        if outcomes[0].outcome.doubt == Some(DoubtCause::TerminalName) {
            return;
        }
        let lookup = &self.lexer.actions.lookup;
        let first_condition = self.lexer.initial_action_state.condition;
        outcomes.sort_by_key(|Alternative { outcome, .. }| {
            let emits =
                |kinds: &[TerminalId]| kinds.iter().any(|&it| outcome.exit == Exit::Emit(it));
            let is_blank =
                text.get(outcome.start..outcome.end).is_some_and(|it| it.trim().is_empty());
            let is_identifier = emits(lookup.identifier.as_slice()) && !is_blank;
            // A string or a comment has to end, and a file that is included usually exists.
            let ends_construct =
                old_condition != first_condition && outcome.state.condition == first_condition;
            let likelihood = (outcome.keyword, outcome.is_included, is_identifier, ends_construct);
            (emits(&lookup.unused), Reverse(likelihood))
        });
    }

    /// Adds what a filter between the lexer and the parser may make of each outcome's token.
    fn add_filtered(&self, outcomes: &mut SmallVec<[Alternative<'a>; 1]>) {
        let lookup = &self.lexer.actions.lookup;
        // The table of keywords is in sight, so a look-up with one result leaves no doubt.
        if let [Alternative { outcome, .. }] = &mut outcomes[..]
            && lookup.is_listed
        {
            outcome.doubt.take_if(|cause| *cause == DoubtCause::LookUp);
        }
        for index in 0..outcomes.len() {
            let Exit::Emit(terminal) = outcomes[index].outcome.exit else { continue };
            for filtering in lookup.filterings_of(terminal) {
                let mut outcome = outcomes[index].outcome.clone();
                outcome.exit = match filtering.to {
                    Effect::Emit(terminal) => Exit::Emit(terminal),
                    Effect::Skip => Exit::Skip,
                };
                outcome.add_doubt(DoubtCause::Filter);
                if !outcomes.iter().any(|known| does_the_same(&known.outcome, &outcome)) {
                    outcomes.push(Alternative { outcome, place: Some(&filtering.place) });
                }
            }
        }
    }
}

/// Makes the text an unknown token if the code has reported an error. A message that is only
/// printed is no error if the parser gets a token all the same.
fn count_report(outcome: &mut Outcome) {
    let Some(report) = &outcome.report else { return };
    let gives_token = match outcome.exit {
        Exit::Emit(terminal) => terminal != TerminalId::END && terminal != TerminalId::UNKNOWN,
        Exit::Fetch { .. } => true,
        Exit::Skip | Exit::Reject => false,
    };
    if gives_token && report.is_only_printed {
        outcome.report = None;
    } else {
        outcome.exit = Exit::Emit(TerminalId::UNKNOWN);
    }
}

/// Whether two outcomes differ in nothing but their variables.
fn does_the_same(left: &Outcome, right: &Outcome) -> bool {
    left.exit == right.exit
        && left.end == right.end
        && left.carries == right.carries
        && left.starts_line == right.starts_line
        && left.is_included == right.is_included
        && left.state.has_conditions_of(&right.state)
}

/// Merges each outcome into the first that does the same. A variable in which they differ becomes
/// a guess, so the doubt arises where that variable is tested.
fn merge_equals(outcomes: &mut SmallVec<[Alternative; 1]>) {
    for alternative in std::mem::take(outcomes) {
        let outcome = &alternative.outcome;
        match outcomes.iter_mut().find(|known| does_the_same(&known.outcome, outcome)) {
            Some(known) => {
                known.outcome.state.join(&outcome.state);
                if let Some(cause) = &outcome.doubt {
                    known.outcome.add_doubt(cause.clone());
                }
            }
            None => outcomes.push(alternative),
        }
    }
}
