//! Following what the rules' actions do to the parse: `YYERROR`, `YYACCEPT`, `yyerror` and so on.
//!
//! An action runs when the compiled parser would run it. That parser has default reductions, so it
//! may run one before it judges the current token:
//!
//! ```text
//! line → sum ; { YYACCEPT; }      input: 1 ; ;
//!
//! The cell of line → sum ; • on the second ; is empty, but the compiled parser never reads that
//! token. So the machine reduces too, and accepts with one token unread.
//! ```
//!
//! Under Yacc's recovery, the machine takes every default reduction. Under the other strategies it
//! takes them only if they lead to an action that bears on the verdict.
//!
//! An action that rejects the input raises an error. Yacc's recovery then does as the action says.
//! The strategies that repair leave the input alone, since it fits the rule, and parse on.

use super::{Halt, Machine, Phase, Sink, Step};
use crate::engine::Position;
use crate::engine::repair::RaisedError;
use crate::engine::stack::{ShiftFailure, Stack, TrialStack};
use crate::grammar::{CodeEffects, CodeExit, Lookahead, RuleCode, RuleId, TerminalId};
use crate::repair::Strategy;
use crate::table::{Action, StateId, Table};

/// The most default reductions that are looked through for an action. Before the first error the
/// depth of the stack is added, so that the verdict is exact.
const MAX_DEFAULT_REDUCTIONS: usize = 256;
/// The most moves that are searched for the first token of a doubtful reduction.
const MAX_MOVES_TO_DOUBT: usize = 128;
/// The most errors that actions may raise at one token without making the stack any shorter.
const MAX_REPEATED_ERRORS: usize = 32;

/// A reduction by a rule whose action may change the verdict: see `RuleCode::doubt`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DoubtfulReduction {
    pub rule: RuleId,
    /// The first token of the rule's text, unless that text is empty or long.
    pub first: Option<Position>,
    /// The token after the rule's text.
    pub next: Position,
}

/// The end of a parse by an action such as `YYACCEPT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AcceptingAction {
    pub rule: RuleId,
    /// The first token that was not parsed, which may be `$`.
    pub unread: Position,
}

/// What the machine keeps in order to follow the actions.
#[derive(Default)]
pub(super) struct CodeStatus {
    /// The last token that the compiled parser is known to have read from its lexer.
    fetched: Option<Position>,
    /// The number of moves made when `fetched` was last brought up to date.
    moves_checked: usize,
    /// The rule whose action was not followed, because the current token is about to be an error.
    passed_over: Option<RuleId>,
    /// The number of moves made once the default reductions that lead to an action are made.
    defaults_end: usize,
    /// Under `parse.lac`, the token that has been found to fit the stack.
    viable: Option<Position>,
    /// The errors that actions have raised at one token.
    repeats: Option<RepeatedErrors>,
    pub accepted: Option<AcceptingAction>,
}

#[derive(Clone, Copy)]
struct RepeatedErrors {
    position: Position,
    least_depth: usize,
    count: usize,
}

impl Machine {
    /// The reductions made so far whose actions may change the verdict, in order.
    pub fn doubtful_reductions(&self) -> &[DoubtfulReduction] {
        &self.configuration.doubtful_reductions
    }

    /// The action that ended the parse by accepting, if one did.
    pub fn accepting_action(&self) -> Option<AcceptingAction> {
        self.code.accepted
    }

    /// Follows the code of `rule`, which has just been reduced or predicted. Returns the phase that
    /// follows if the work on the current token is over.
    #[inline(never)]
    pub(super) fn follow_rule_code(&mut self, rule: RuleId, sink: &mut impl Sink) -> Option<Phase> {
        if self.settings.strategy == Strategy::Yacc {
            let (repairer, mut context) = self.split_for_repair(sink);
            repairer.yacc.note_reduction(rule, &mut context);
        }
        let table = &self.parser.table;
        let rule_data = &table.grammar.rules[rule];
        let code = rule_data.code.as_ref()?;
        let mut effects = code.effects;
        if code.doubt.is_some() {
            let first = self.tokens_of(rule, MAX_MOVES_TO_DOUBT).map(|(first, _)| first);
            let next = self.configuration.position;
            self.configuration.doubtful_reductions.push(DoubtfulReduction { rule, first, next });
        }
        // A top-down parser has yet to read the rule's text, so all that is sure is a rejection.
        if table.is_top_down() && !rule_data.rhs.is_empty() {
            effects = CodeEffects { reports_error: effects.rejects(), ..CodeEffects::default() };
        }
        if self.code.passed_over.is_some() {
            return None;
        }
        if effects.decides() && self.token_is_judged_first(effects) {
            self.code.passed_over = Some(rule);
            return None;
        }
        self.apply_effects(rule, effects, sink)
    }

    /// Does what the action of `rule` does, just after the reduction. Returns the phase that
    /// follows if the work on the current token is over.
    pub(super) fn apply_effects(
        &mut self,
        rule: RuleId,
        effects: CodeEffects,
        sink: &mut impl Sink,
    ) -> Option<Phase> {
        let is_recovering = self.repairer.yacc.is_recovering();
        if effects.yyerrok {
            self.repairer.yacc.end_recovery();
        }
        if !effects.decides() {
            return None;
        }
        let position = self.configuration.position;
        // This comes first, because an error clears the history from which it is found.
        let has_token = self.has_fetched_token();
        let discards_token = effects.yyclearin
            && has_token
            && self.tape.terminal(position) != TerminalId::END
            && self.tape.is_scanned(position);
        if !discards_token && !effects.rejects() && effects.exit.is_none() {
            return None;
        }

        let is_looping = effects.rejects() && self.count_repeated_error() > MAX_REPEATED_ERRORS;
        let next = self.next_source_token();
        let raised = effects.rejects().then(|| self.raised_error(rule, next));
        self.code.viable = None;
        let (repairer, mut context) = self.split_for_repair(sink);
        if is_looping {
            return Some(context.halt(Halt::ActionsLoop));
        }
        if let Some(raised) = raised {
            repairer.raise_error(raised, next, effects, &mut context);
            // With other tokens, the parser might never have come to this rule.
            if context.errors.last().is_some_and(|error| error.is_uncertain()) {
                return Some(context.halt(Halt::CannotTell));
            }
        }
        if discards_token {
            if !is_recovering {
                repairer.yacc.cleared_token = Some((position, rule));
            }
            repairer.yacc.clear_lookahead(is_recovering, &mut context);
        }
        context.configuration.history.clear();
        context.configuration.lookahead = Default::default();
        Some(match (effects.exit, context.settings.strategy) {
            (Some(CodeExit::Accept), _) => {
                context.configuration.emit(Step::Accept, context.sink);
                let unread = context.configuration.position;
                self.code.accepted = Some(AcceptingAction { rule, unread });
                Phase::Accepted
            }
            (Some(CodeExit::Abort), Strategy::Yacc | Strategy::None) => context.halt(Halt::Aborted),
            (Some(CodeExit::Error), Strategy::Yacc) => repairer.recover_from_yyerror(&mut context),
            (_, Strategy::None) if effects.rejects() => context.halt(Halt::RepairIsOff),
            _ => Phase::Parsing,
        })
    }

    /// Notes that the current token is a syntax error. Returns the rule whose action the compiled
    /// parser would have run on it, if that action has words of its own for the error.
    pub(super) fn note_syntax_error(&mut self) -> Option<RuleId> {
        // A repair takes back the moves that made the parser read the token.
        let is_undone = self.settings.strategy.makes_trials();
        self.code.fetched = if is_undone { None } else { Some(self.configuration.position) };
        self.code.viable = None;
        let grammar = self.parser.grammar();
        let rule = self.code.passed_over.take()?;
        (grammar.rules[rule].rejects() && !grammar.checks_lookahead()).then_some(rule)
    }

    /// Whether default reductions from here, on `terminal`, reach an action that must not be
    /// missed.
    #[cold]
    pub(super) fn defaults_reach_code(&mut self, table: &Table, terminal: TerminalId) -> bool {
        if self.moves_made < self.code.defaults_end {
            return true;
        }
        let is_wanted = |code: &RuleCode| {
            code.effects.decides() || code.doubt.as_ref().is_some_and(|it| it.may_hide_error)
        };
        let mut fork = self.configuration.fork(table);
        let depth = if self.errors.is_empty() { fork.depth() } else { 0 };
        for count in 1..=MAX_DEFAULT_REDUCTIONS + 4 * depth {
            let action = match table.action(fork.top(), terminal) {
                Action::Error => table.action_in_empty_cell(fork.top(), terminal),
                action => action,
            };
            let Action::Reduce(rule) = action else { break };
            if table.grammar.rules[rule].code.as_ref().is_some_and(is_wanted) {
                self.code.defaults_end = self.moves_made + count;
                return true;
            }
            fork.reduce(table, rule);
        }
        false
    }

    /// Whether `parse.lac` refuses the current token before the reduction that is due in `state`.
    #[inline(never)]
    pub(super) fn fails_lookahead_check(&mut self, table: &Table, state: StateId) -> bool {
        let current = Some(self.configuration.position);
        if self.code.viable == current || table.reduction_without_lookahead(state).is_some() {
            return false;
        }
        self.code.viable = current;
        self.is_token_wrong()
    }

    /// Whether the reductions on the current token end in an empty cell.
    pub(super) fn is_token_wrong(&mut self) -> bool {
        if let Some(is_wrong) = self.is_token_wrong_for_glr() {
            return is_wrong;
        }
        self.configuration.drop_stale_cached_reductions();
        let terminal = self.tape.terminal(self.configuration.position);
        let mut fork = self.configuration.fork(&self.parser.table);
        fork.shift(terminal, Lookahead::EMPTY) == Err(ShiftFailure::EmptyCell)
    }

    /// Whether the current token is a syntax error that comes before an action with these
    /// `effects`.
    ///
    /// It does under `parse.lac`. And if a wrong token is all that led to a rule which rejects,
    /// then a repair of that token is worth more than a second error.
    fn token_is_judged_first(&mut self, effects: CodeEffects) -> bool {
        let strategy = self.settings.strategy;
        let comes_first = self.parser.grammar().checks_lookahead()
            || effects.rejects() && strategy.makes_trials();
        // A fork follows the table, and would miss a detour.
        let is_detour_ahead = self.detours.last().is_some_and(|it| it.moment >= self.moves_made);
        comes_first
            && strategy != Strategy::Yacc
            && !is_detour_ahead
            && self.has_fetched_token()
            && self.is_token_wrong()
    }

    /// Whether the compiled parser has read the current token: whether any move on it has needed
    /// it.
    fn has_fetched_token(&mut self) -> bool {
        let table = &self.parser.table;
        let current = Some(self.configuration.position);
        let unchecked = self.moves_made - self.code.moves_checked;
        self.code.moves_checked = self.moves_made;
        let mut fork = self.configuration.fork(table);
        let moves = self.configuration.history.latest_first().take(unchecked);
        for made in moves.take_while(|made| !made.is_shift()) {
            fork.take_back(table, made);
            if table.reduction_without_lookahead(fork.top()).is_none() {
                self.code.fetched = current;
                break;
            }
        }
        self.code.fetched == current
    }

    /// Counts an error that an action raises at the current token. Returns how many have left the
    /// stack no shorter than an earlier one did, as `error { YYERROR; }` does for ever.
    fn count_repeated_error(&mut self) -> usize {
        let position = self.configuration.position;
        let depth = self.configuration.stack.len();
        let repeats = match &mut self.code.repeats {
            Some(repeats) if repeats.position == position => repeats,
            other => other.insert(RepeatedErrors { position, least_depth: usize::MAX, count: 0 }),
        };
        if depth < repeats.least_depth {
            repeats.least_depth = depth;
        } else {
            repeats.count += 1;
        }
        repeats.count
    }

    /// The current token or, if a correction wrote that, the next token of the source.
    fn next_source_token(&self) -> Position {
        let mut ahead = self.tape.positions_from(self.configuration.position);
        ahead.find(|&it| self.tape.is_scanned(it)).expect("the tape ends in the source")
    }

    /// The record of the error that the action of `rule` raises now, before the token `next`.
    pub(super) fn raised_error(&self, rule: RuleId, next: Position) -> RaisedError {
        let (first, last) = self.tokens_of(rule, usize::MAX).unwrap_or((next, next));
        RaisedError { rule, first, last }
    }

    /// The first and the last token of the source that `rule`, just reduced, has covered. A
    /// mid-rule action covers the symbols before it. Gives `None` if there is no such token, or if
    /// the first is more than `max_moves` back. A repair may have cut the history, and then the
    /// text, short.
    fn tokens_of(&self, rule: RuleId, max_moves: usize) -> Option<(Position, Position)> {
        if self.parser.table.is_top_down() {
            return None;
        }
        let grammar = self.parser.grammar();
        let mut symbols_left = 1 + grammar.rules[rule].symbols_before();
        let mut tokens = None;
        for (count, made) in self.configuration.history.latest_first().enumerate() {
            if count == max_moves {
                return None;
            }
            if let Some(position) = made.position().filter(|&it| self.tape.is_scanned(it)) {
                tokens = Some((position, tokens.map_or(position, |(_, last)| last)));
            }
            symbols_left += made.rule().map_or(0, |it| grammar.rules[it].rhs.len());
            symbols_left -= 1;
            if symbols_left == 0 {
                break;
            }
        }
        tokens
    }
}
