//! Recovery by the grammar's `error` rules, as a parser made by Yacc or Bison runs it.
//!
//! States are popped until one shifts `error`, which is then shifted. Until three tokens have been
//! shifted, further errors are not reported; and until the first has, each of them discards a token.
//! Every error thus follows a shift or drops a token, and one at `$` that would drop it ends the parse.
//!
//! An action's `yyerrok` ends the quiet, and its `yyclearin` discards the lookahead. `error { yyerrok; }`
//! makes Yacc report the same token for ever, so here a token that was reported is discarded instead.

use crate::engine::machine::step::Sink;
use crate::engine::stack::Stack;
use crate::engine::{Halt, Machine, Position, Repair, Step};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::repair::Strategy;
use crate::table::{Action, StateId, Table};
use crate::util::runs;

const QUIET_TOKENS: u8 = 3;

#[derive(Default)]
pub struct ErrorStatus {
    /// How many more tokens are shifted before an error is reported again.
    quiet_tokens: u8,
    /// The last token that Yacc has had to fetch.
    fetched: Option<Position>,
}

impl ErrorStatus {
    #[inline]
    pub fn count_shift(&mut self) {
        self.quiet_tokens = self.quiet_tokens.saturating_sub(1);
    }
}

/// A grammar in another notation can have `error` rules too.
fn error_token(grammar: &Grammar) -> Option<TerminalId> {
    grammar.error_token().or_else(|| grammar.terminal_named("error"))
}

pub fn has_error_rules(grammar: &Grammar) -> bool {
    let error = error_token(grammar).map(Symbol::Terminal);
    error.is_some_and(|error| grammar.useful_rules().any(|rule| rule.rhs.contains(&error)))
}

fn shift_of_error(table: &Table, state: StateId) -> Option<StateId> {
    let error = error_token(&table.grammar).filter(|_| !table.is_top_down())?;
    table.successor(state, Symbol::Terminal(error))
}

/// What Bison does in an empty cell: the row's commonest reduction, unless the state shifts `error`
/// or `%nonassoc` emptied the cell. `error` rules are written to rely on it: after `list → ε`, say.
#[cold]
fn default_action(table: &Table, state: StateId, terminal: TerminalId) -> Action {
    if table.conflict(state, terminal).is_some() || shift_of_error(table, state).is_some() {
        return Action::Error;
    }
    let reduction = |terminal: TerminalId| match table.action(state, terminal) {
        Action::Reduce(rule) => Some(rule),
        _ => None,
    };
    let mut rules: Vec<RuleId> = table.grammar.lookaheads().filter_map(reduction).collect();
    rules.sort_unstable();
    runs::commonest(&rules).map_or(Action::Error, |run| Action::Reduce(run[0]))
}

/// Yacc makes a state's only action, if it is a reduction, without fetching a token.
fn needs_lookahead(table: &Table, state: StateId, action: Action) -> bool {
    let differs = |terminal: TerminalId| match table.action(state, terminal) {
        Action::Error => table.conflict(state, terminal).is_some(),
        other => other != action,
    };
    !matches!(action, Action::Reduce(_))
        || shift_of_error(table, state).is_some()
        || table.grammar.lookaheads().any(differs)
}

impl Machine {
    /// Whether an error here goes unreported.
    pub(crate) fn is_quiet(&self) -> bool {
        self.yacc.quiet_tokens > 0
            || self.settings.strategy == Strategy::Yacc && self.is_on_reported_token()
    }

    fn is_on_reported_token(&self) -> bool {
        self.errors.last().is_some_and(|error| error.position == self.position)
    }

    /// The action that Yacc takes where the table has this one.
    #[inline(never)]
    pub(crate) fn choose_as_yacc(&mut self, mut action: Action, terminal: TerminalId) -> Action {
        let (table, top) = (&self.parser.table, self.stack.top());
        if action == Action::Error {
            action = default_action(table, top, terminal);
        }
        let is_in_doubt = !self.errors.is_empty() && self.yacc.fetched != Some(self.position);
        if is_in_doubt && needs_lookahead(table, top, action) {
            self.yacc.fetched = Some(self.position);
        }
        action
    }

    /// Follows the action of the rule just reduced, and tells whether it discarded a token.
    #[inline(never)]
    pub(crate) fn run_code(&mut self, step: Step, sink: &mut impl Sink) -> bool {
        let Some(code) = step.rule().and_then(|rule| self.parser.grammar().rules[rule].code) else {
            return false;
        };
        if code.yyerrok {
            self.yacc.quiet_tokens = 0;
        }
        let clears = code.yyclearin
            && self.yacc.fetched == Some(self.position)
            && self.tape.terminal(self.position) != TerminalId::END;
        if clears {
            if let Some(Repair::Yacc { skipped, .. }) =
                self.errors.last_mut().and_then(|it| it.repair.as_mut())
            {
                *skipped += 1;
            }
            self.history.clear();
            self.sight = Default::default();
            self.skip(sink);
        }
        clears
    }
    pub(crate) fn recover_as_yacc(&mut self, quiet: bool, sink: &mut impl Sink) {
        let (mut popped, mut skipped) = match self.errors.last().and_then(|it| it.repair.as_ref()) {
            Some(&Repair::Yacc { popped, skipped }) => (popped, skipped),
            _ => (0, 0),
        };
        self.set_repair(None);
        self.yacc.fetched = Some(self.position);
        if quiet && self.is_on_reported_token() || self.yacc.quiet_tokens == QUIET_TOKENS {
            if self.tape.terminal(self.position) == TerminalId::END {
                return self.end(Step::Halt(Halt::EndOfInput), sink);
            }
            self.skip(sink);
            skipped += 1;
        }
        let target = |(above, &state): (usize, &StateId)| {
            Some((above, shift_of_error(&self.parser.table, state)?))
        };
        let mut targets = self.stack.iter().rev().enumerate().filter_map(target);
        let Some((above, next)) = targets.find(|_| self.judge.takes(true)) else {
            return self.end(Step::Halt(Halt::NoErrorRule), sink);
        };
        let error = error_token(self.parser.grammar()).map(Symbol::Terminal);
        for _ in 0..above {
            popped += u32::from(self.parser.table.accessing_symbol(self.stack.top()) != error);
            self.pop(1);
            self.emit(Step::Pop, sink);
        }
        self.stack.push(next);
        self.history.clear();
        if !quiet {
            self.set_trial(self.judge.trials - 1);
        }
        self.yacc.quiet_tokens = QUIET_TOKENS;
        self.set_repair(Some(Repair::Yacc { popped, skipped }));
        self.emit(Step::ShiftError, sink);
    }
}
