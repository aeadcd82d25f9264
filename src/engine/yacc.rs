//! Recovery by the grammar's `error` rules, as a parser made by Yacc or Bison runs it.
//!
//! States are popped until one shifts `error`, which is then shifted. Until three tokens have been
//! shifted, further errors are not reported; and until the first has, each of them discards a token.
//! Every error thus follows a shift or drops a token, and one at `$` that would drop it ends the parse.

use super::stack::Stack;
use super::step::Sink;
use super::{Halt, Machine, Repair, Step};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId};
use crate::runs;
use crate::table::{Action, StateId, Table};

const QUIET_TOKENS: u8 = 3;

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
pub fn default_action(table: &Table, state: StateId, terminal: TerminalId) -> Action {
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

impl Machine {
    pub(super) fn recover_as_yacc(&mut self, quiet: bool, sink: &mut impl Sink) {
        let (mut popped, mut skipped) = match self.errors.last().and_then(|it| it.repair.as_ref()) {
            Some(&Repair::Yacc { popped, skipped }) => (popped, skipped),
            _ => (0, 0),
        };
        self.set_repair(None);
        if self.quiet_tokens == QUIET_TOKENS {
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
        self.quiet_tokens = QUIET_TOKENS;
        self.set_repair(Some(Repair::Yacc { popped, skipped }));
        self.emit(Step::ShiftError, sink);
    }
}
