//! How a traced parse ends. No message gives the parser's result, so the ending is told from what
//! the parser was doing when it began to free its stack, or when the log ran out.

use super::errors::ErrorSign;
use super::{Activity, ParseReader, TracedToken};
use crate::engine::{Ending, TracedAction, TracedParse};
use crate::grammar::{CodeExit, RuleId, Symbol, TerminalId};
use crate::notation::replay::messages::Message;
use crate::table::{Action, StateId};

impl ParseReader<'_> {
    /// Whether the parser has returned, so that `next` belongs to another parse.
    pub fn has_returned_before(&self, next: Message) -> bool {
        if matches!(next, Message::Stack { .. } | Message::Cleanup { .. } | Message::Other(_)) {
            return false;
        }
        match self.activity {
            _ if self.ending == Some(Ending::Exception) => true,
            // An error in a deferred action frees the values around it, and the parse goes on.
            Activity::Reducing(_) if self.split.is_some() => {
                let recovers = matches!(
                    next,
                    Message::Pop | Message::Discard | Message::Shift(_) | Message::Fetch { .. }
                );
                self.is_cleaning() && !recovers
            }
            Activity::Reducing(_) if self.listings.is_last_empty => {
                self.is_cleaning() || !matches!(next, Message::Shift(_))
            }
            Activity::Moving if self.has_accepted() => {
                self.is_cleaning() || !matches!(next, Message::State(_))
            }
            _ => self.is_cleaning(),
        }
    }

    fn is_cleaning(&self) -> bool {
        self.listings.cleaned_entries.is_some()
    }

    /// Whether the last move is the shift of `$` after the start symbol.
    fn has_accepted(&self) -> bool {
        let end = Symbol::Terminal(TerminalId::END);
        self.split.is_none()
            && self.current_terminal() == Some(TerminalId::END)
            && self.moves.last().is_some_and(|it| it.action == TracedAction::Shift)
            && (self.is_cleaning()
                || !self.grammar.rules[1..].iter().any(|it| it.rhs.contains(&end)))
    }

    /// The tokens, of which the last is `$`, and the moves.
    pub fn finish(mut self) -> (Vec<TracedToken>, TracedParse) {
        let told = self.ending;
        let ending = match self.activity {
            Activity::Reducing(_) => self.end_in_action(),
            _ if told == Some(Ending::Ambiguous) => Ending::Ambiguous,
            Activity::Examining => self.end_at_token(),
            Activity::Fetching | Activity::Recovering if self.is_cleaning() => self.give_up(),
            Activity::Moving if self.has_accepted() => Ending::Accepted,
            Activity::Moving if self.is_cleaning() => Ending::OutOfMemory,
            _ => Ending::CutOff,
        };
        let stops_at_wrong_token = self.is_at_wrong_token();
        self.join_stacks();

        let has_read_end = self.tokens.last().is_some_and(|it| it.terminal == TerminalId::END);
        if !has_read_end {
            let (name, details) = Default::default();
            self.tokens.push(TracedToken { terminal: TerminalId::END, name, details });
        }
        let errors = (0..).zip(&self.moves).filter(|(_, made)| made.action.is_reported_error());
        let traced = TracedParse {
            errors: errors.map(|(index, _)| index).collect(),
            moves: self.moves,
            ending: told.unwrap_or(ending),
            start: self.start,
            end: self.offset,
            has_read_end,
            stops_at_wrong_token,
            is_old_wording: self.is_old_wording,
        };
        (self.tokens, traced)
    }

    fn give_up(&mut self) -> Ending {
        self.meet_error(ErrorSign::End);
        Ending::GaveUp
    }

    /// The ending of a parse whose last sign of life is a look at its current token.
    fn end_at_token(&mut self) -> Ending {
        if self.may_accept_without_shift() {
            if !self.is_cleaning() {
                return Ending::CutOff;
            }
            self.push(TracedAction::Shift);
            return Ending::Accepted;
        }
        // A parser that gives up has popped its whole stack, unless it is at the end of the input.
        let is_at_end = self.current_terminal() == Some(TerminalId::END);
        match self.listings.cleaned_entries {
            Some(entries) if entries == 0 || is_at_end => return self.give_up(),
            Some(_) => {
                self.meet_error(ErrorSign::End);
                return if self.lists_stack { Ending::OutOfMemory } else { Ending::Exception };
            }
            None => {}
        }
        // Many a `yyerror` never returns. Java lists its stack as it pops, and has no cleanup.
        let has_reported = self.recovery.is_reporting
            || (self.recovery.output.is_some() && self.is_at_wrong_token());
        if has_reported || self.listings.count > 0 || self.ending.is_some() {
            self.meet_error(ErrorSign::End);
        }
        Ending::CutOff
    }

    /// Whether the parser is looking at a token for which its state has no action in the table.
    fn is_at_wrong_token(&self) -> bool {
        let state = self.moves.last().map_or(Some(0), |made| Some(made.state?.number));
        let Some((state, terminal)) = state.map(StateId).zip(self.current_terminal()) else {
            return false;
        };
        matches!(self.activity, Activity::Examining)
            && self.split.is_none()
            && state.index() < self.table.state_count()
            && self.table.action(state, terminal) == Action::Error
            && self.table.action_in_empty_cell(state, terminal) == Action::Error
    }

    /// Bison 2.3 accepts as soon as it sees `$` with the start symbol alone on its stack.
    fn may_accept_without_shift(&self) -> bool {
        let last_rule =
            self.moves.iter().rfind(|it| !matches!(it.action, TracedAction::Discard { .. }));
        let left_side =
            last_rule.and_then(|it| it.action.rule()).map(|it| self.grammar.rules[it].lhs);
        self.is_old_wording
            && self.current_terminal() == Some(TerminalId::END)
            && left_side.map(Symbol::Nonterminal) == Some(self.grammar.start())
            && self.listings.cleaned_entries.is_none_or(|entries| entries <= 1)
            && !self.recovery.is_reporting
    }

    /// The ending of a parse whose last action never came to its end.
    fn end_in_action(&mut self) -> Ending {
        let Activity::Reducing(open) = &self.activity else { return Ending::CutOff };
        let action = open.action(self.grammar);
        let is_whole = action.rule().is_some_and(|it| open.is_whole(&self.grammar.rules[it]));
        let has_returned = self.is_cleaning() || self.listings.is_last_empty;
        // `YYERROR` lists the stack, and so does the return. A GLR parser lists nothing.
        let ending = match (self.listings.count, action.rule()) {
            (2.., _) => Ending::GaveUp,
            (count, Some(rule)) if has_returned => {
                let may_be_error = count == 0
                    && (self.current_terminal() == Some(TerminalId::END)
                        || self.listings.cleaned_entries == Some(0));
                self.actions.ending(rule, may_be_error)
            }
            (0, Some(rule)) if is_whole => self.silent_ending(rule),
            _ => Ending::CutOff,
        };
        match ending {
            Ending::GaveUp => self.raise_error(CodeExit::Error),
            Ending::ActionAborted(_) => self.raise_error(CodeExit::Abort),
            _ => self.add_reduction(action),
        }
        if ending == Ending::GaveUp && !has_returned { Ending::CutOff } else { ending }
    }

    /// The ending of a parse whose log stops in the action of `rule`. An action that always leaves,
    /// as by `return` or `exit`, may do so without another message.
    fn silent_ending(&self, rule: RuleId) -> Ending {
        let exit = self.grammar.rules[rule].code.as_ref().and_then(|code| code.effects.exit);
        let is_printed = |name| self.lists_stack && self.actions.mentions(rule, name);
        match exit {
            Some(CodeExit::Accept) if !is_printed("YYACCEPT") => Ending::ActionAccepted(rule),
            Some(CodeExit::Abort) if !is_printed("YYABORT") => Ending::ActionAborted(rule),
            Some(CodeExit::Error) if !self.lists_stack => Ending::GaveUp,
            _ => Ending::CutOff,
        }
    }
}
