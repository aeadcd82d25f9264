//! Turning the messages of one parse into its tokens and its moves.
//!
//! A trace prints the shifts and the reductions, but no line says "error" or "yyclearin". Those
//! show in what comes in place of the message that was due:
//!
//! ```text
//! after                      comes                          so
//! Next token is …            Error: popping                 a syntax error
//! Reducing stack …           Error: popping                 the action ran YYERROR
//! Reducing stack …           Cleanup: …                     it ran YYACCEPT or YYABORT
//! Reading a token            Error: popping                 the lexer returned YYerror
//! Next token is …, -> $$     Reading a token                the action ran yyclearin
//! ```
//!
//! The pops of a recovery are not kept, since they follow from the table and Java does not print
//! them.

mod ending;
mod errors;

use super::actions::Actions;
use super::messages::{Message, PrintedSymbol, SplitMessage};
use super::reduction::{OpenReduction, numbered_rule};
use super::split::SplitStacks;
use crate::engine::{Ending, TracedAction, TracedMove, TracedState};
use crate::grammar::{CodeExit, Grammar, Symbol, TerminalId};
use crate::table::Table;
use crate::text::Span;
use errors::{ErrorSign, Recovery};

/// A token that the parser has read.
#[derive(Clone, Copy, Debug)]
pub struct TracedToken {
    pub terminal: TerminalId,
    /// The name in the log, which is empty if the log has none.
    pub name: Span,
    /// The location and the value in the log.
    pub details: Span,
}

/// What the parser was last seen doing.
enum Activity {
    /// It has made a move.
    Moving,
    /// It has called the lexer.
    Fetching,
    /// It has looked at its current token.
    Examining,
    /// It is running an action.
    Reducing(OpenReduction),
    /// It has met an error, and has not yet shifted `error`.
    Recovering,
}

/// What the parser has printed of its stack since it was last seen doing something else.
#[derive(Default)]
struct Listings {
    count: u32,
    is_last_empty: bool,
    /// How many entries it has freed on its way out, if it has begun to free anything.
    cleaned_entries: Option<u32>,
}

/// One parse, as far as the log has been read.
pub struct ParseReader<'a> {
    table: &'a Table,
    grammar: &'a Grammar,
    actions: &'a Actions<'a>,
    log: &'a str,
    tokens: Vec<TracedToken>,
    moves: Vec<TracedMove>,
    start: u32,
    /// The offset of the latest message.
    offset: u32,
    activity: Activity,
    /// Whether the last of `tokens` is still in the input. `$` stays there after its shift.
    has_current_token: bool,
    /// How many moves there were when the parser last looked at the current token.
    moves_before_examining: usize,
    /// Whether the next state to be printed is that of the last move.
    awaits_state: bool,
    recovery: Recovery,
    listings: Listings,
    /// Whether the trace lists the stack at all. That of a GLR parser does not.
    lists_stack: bool,
    split: Option<SplitStacks>,
    /// The ending, if a message has told it.
    ending: Option<Ending>,
    is_old_wording: bool,
}

impl<'a> ParseReader<'a> {
    pub fn new(table: &'a Table, actions: &'a Actions, log: &'a str, start: u32) -> Self {
        Self {
            table,
            grammar: &table.grammar,
            actions,
            log,
            tokens: Vec::new(),
            moves: Vec::new(),
            start,
            offset: start,
            activity: Activity::Moving,
            has_current_token: false,
            moves_before_examining: 0,
            awaits_state: false,
            recovery: Recovery::default(),
            listings: Listings::default(),
            lists_stack: false,
            split: None,
            ending: None,
            is_old_wording: false,
        }
    }

    /// Whether the parser has done nothing yet.
    pub fn is_at_start(&self) -> bool {
        self.offset == self.start
    }

    /// Whether the parser is in the lexer or in an action, which may run a parse of their own.
    pub fn is_in_user_code(&self) -> bool {
        matches!(self.activity, Activity::Fetching | Activity::Reducing(_))
    }

    pub fn read(&mut self, offset: u32, message: Message) {
        if let Message::Other(text) = message {
            return self.recovery.note_output(self.log, text);
        }
        self.offset = offset;
        match message {
            Message::State(number) => self.enter_state(number),
            Message::Fetch { is_old_wording } => {
                self.is_old_wording |= is_old_wording;
                // After `YYERROR`, a GLR parser may look for a token at which to go on.
                if matches!(self.activity, Activity::Reducing(_)) {
                    self.meet_error(ErrorSign::Discard);
                }
                self.begin(Activity::Fetching);
            }
            Message::Lookahead(token) => self.examine(token),
            Message::Shift(token) => self.shift(token),
            Message::Reduce { rule, stack } => {
                self.begin(Activity::Reducing(OpenReduction::new(Some(rule), stack, offset)));
            }
            Message::RightSide(index, printed) => {
                self.open_reduction().add(index, printed.symbol);
            }
            Message::LeftSide(printed) => self.complete_reduction(printed),
            Message::Pop => self.meet_error(ErrorSign::Pop),
            Message::Discard => self.discard_for_recovery(),
            Message::Stack { is_empty } => {
                self.lists_stack = true;
                self.listings.count += 1;
                self.listings.is_last_empty = is_empty;
            }
            Message::Cleanup { is_entry } => {
                *self.listings.cleaned_entries.get_or_insert(0) += u32::from(is_entry);
            }
            Message::Exception => self.ending = Some(Ending::Exception),
            Message::Report => self.recovery.is_reporting = true,
            Message::Split(message) => self.read_split(message),
            Message::Start | Message::Other(_) => {}
        }
    }

    fn begin(&mut self, activity: Activity) {
        self.activity = activity;
        self.awaits_state = false;
        self.listings = Listings::default();
        self.recovery.forget_output();
    }

    fn new_move(&self, action: TracedAction) -> TracedMove {
        TracedMove { action, offset: self.offset, state: None, is_split: false }
    }

    fn push(&mut self, action: TracedAction) {
        self.moves.push(self.new_move(action));
    }

    fn current_terminal(&self) -> Option<TerminalId> {
        if self.has_current_token { self.tokens.last().map(|it| it.terminal) } else { None }
    }

    fn enter_state(&mut self, number: u32) {
        // The message of the move itself may be damaged, or in the wording of Bison 2.0.
        match &self.activity {
            Activity::Reducing(open) => self.end_reduction(open.action(self.grammar)),
            Activity::Examining if !self.recovery.is_resuming => self.shift_current_token(),
            _ => {}
        }
        if self.awaits_state
            && let Some(last) = self.moves.iter_mut().rfind(|it| !it.action.is_reported_error())
        {
            last.state = Some(TracedState { number, offset: self.offset });
        }
        self.recovery.is_resuming = false;
        self.begin(Activity::Moving);
    }

    // Tokens.

    fn examine(&mut self, printed: PrintedSymbol) {
        // A lexer returns `error` for a fault that it has reported itself.
        let terminal = match printed.symbol.and_then(Symbol::terminal) {
            Some(terminal) if Some(terminal) != self.grammar.error_token() => terminal,
            _ => TerminalId::UNKNOWN,
        };
        let is_current = match self.current_terminal() {
            Some(TerminalId::END) => terminal == TerminalId::END,
            _ if matches!(self.activity, Activity::Fetching) => false,
            current => current == Some(terminal),
        };
        if !is_current {
            self.add_token(TracedToken { terminal, name: printed.name, details: printed.details });
            if printed.symbol.is_none() {
                self.push(TracedAction::UnknownToken(printed.name));
            }
        }
        self.moves_before_examining = self.moves.len();
        self.begin(Activity::Examining);
    }

    fn add_token(&mut self, token: TracedToken) {
        if self.has_current_token {
            self.discard_silently();
        }
        self.tokens.push(token);
        self.has_current_token = true;
    }

    /// Adds the discarding of a token for which no message was printed, where it took place: in an
    /// action with `yyclearin`, or else in the recovery of a Java parser.
    fn discard_silently(&mut self) {
        let since = &self.moves[self.moves_before_examining..];
        let clears = |made: &TracedMove| {
            made.action.rule().is_some_and(|it| self.actions.mentions(it, "yyclearin"))
        };
        let is_quiet_error =
            |made: &TracedMove| matches!(made.action, TracedAction::Detect { quiet: true, .. });
        let cause = since.iter().position(clears).or_else(|| since.iter().position(is_quiet_error));
        let mut index = cause.map_or(self.moves.len(), |it| self.moves_before_examining + it + 1);
        if self.moves.get(index).is_some_and(|it| matches!(it.action, TracedAction::Raise { .. })) {
            index += 1;
        }
        let is_recovery = self.recovery.is_under_way();
        self.moves.insert(index, self.new_move(TracedAction::Discard { is_recovery }));
    }

    fn shift(&mut self, printed: PrintedSymbol) {
        if printed.symbol.is_some()
            && printed.symbol == self.grammar.error_token().map(Symbol::Terminal)
        {
            return self.shift_error();
        }
        // This adds nothing, unless the message that announced the token is damaged.
        self.examine(printed);
        self.shift_current_token();
    }

    fn shift_current_token(&mut self) {
        self.push(TracedAction::Shift);
        self.recovery.count_shift();
        self.consume_token();
        self.begin(Activity::Moving);
        self.awaits_state = true;
    }

    fn consume_token(&mut self) {
        self.has_current_token = self.current_terminal() == Some(TerminalId::END);
    }

    // Reductions.

    /// The reduction under way. One is begun if its first message is damaged.
    fn open_reduction(&mut self) -> &mut OpenReduction {
        if !matches!(self.activity, Activity::Reducing(_)) {
            self.begin(Activity::Reducing(OpenReduction::new(None, Some(0), self.offset)));
        }
        let Activity::Reducing(open) = &mut self.activity else {
            unreachable!("a reduction has just been begun");
        };
        open
    }

    fn complete_reduction(&mut self, left_side: PrintedSymbol) {
        let grammar = self.grammar;
        let open = self.open_reduction();
        let action = open.completed_action(grammar, left_side.symbol);
        self.end_reduction(action);
    }

    /// Adds the move of the reduction under way, whose action has come to its end.
    fn end_reduction(&mut self, action: TracedAction) {
        self.add_reduction(action);
        if let Some(rule) = action.rule() {
            self.follow_rule_code(rule);
        }
        self.begin(Activity::Moving);
        self.awaits_state = self.split.is_none();
    }

    fn add_reduction(&mut self, action: TracedAction) {
        let Activity::Reducing(open) = &self.activity else { return };
        let made = TracedMove { offset: open.offset, ..self.new_move(action) };
        match (&mut self.split, open.stack) {
            (None, _) => self.moves.push(made),
            (Some(split), Some(stack)) => split.push(stack, made),
            (Some(split), None) => split.resolved.push(made),
        }
    }

    // Several stacks.

    fn read_split(&mut self, message: SplitMessage) {
        let offset = self.offset;
        let entered = |number| TracedState { number, offset };
        match message {
            SplitMessage::Visit => _ = self.stacks(),
            SplitMessage::Copy { new, from } => self.stacks().copy(new, from),
            SplitMessage::Reduce { stack, rule: number, state } => {
                let action = match numbered_rule(self.grammar, number) {
                    Some(rule) => TracedAction::Reduce { rule, number },
                    None => TracedAction::UnknownRule,
                };
                let made = TracedMove { state: state.map(entered), ..self.new_move(action) };
                self.stacks().push(stack, made);
            }
            SplitMessage::Shift { stack } => {
                let made = self.new_move(TracedAction::Shift);
                self.stacks().push(stack, made);
                self.consume_token();
                self.begin(Activity::Moving);
            }
            SplitMessage::State { stack, state } => self.stacks().set_state(stack, entered(state)),
            SplitMessage::Delete { stack } => {
                self.fail_predicate(stack);
                self.stacks().delete(stack);
            }
            SplitMessage::Rename { from, to } => self.stacks().rename(from, to),
            SplitMessage::Restore => {
                self.stacks().restore();
                self.recovery.is_resuming = true;
            }
            SplitMessage::Ambiguity => self.ending = Some(Ending::Ambiguous),
            SplitMessage::End => {
                self.join_stacks();
                // A stack is restored only if all have died, which is a syntax error.
                let last_action = self.moves.last().map(|it| it.action);
                self.begin(match last_action {
                    _ if !self.recovery.is_resuming => Activity::Moving,
                    Some(TracedAction::Raise { .. }) => Activity::Recovering,
                    _ => Activity::Examining,
                });
            }
        }
    }

    fn stacks(&mut self) -> &mut SplitStacks {
        self.split.get_or_insert_with(SplitStacks::new)
    }

    /// Adds the moves of the stack that survives.
    fn join_stacks(&mut self) {
        if let Some(split) = self.split.take() {
            let reports = split.reports.clone();
            self.moves.extend(split.into_route(self.grammar));
            self.moves.extend(reports);
            self.moves_before_examining = self.moves.len();
        }
    }

    /// If `stack` dies in an action, which can only be a predicate, adds that to its moves.
    fn fail_predicate(&mut self, stack: u32) {
        let Activity::Reducing(open) = &self.activity else { return };
        let action = open.action(self.grammar);
        self.add_reduction(action);
        if let Some(rule) = action.rule() {
            let exit = Some(CodeExit::Error);
            let made = self.new_move(TracedAction::Raise {
                rule,
                exit,
                is_deferred: false,
                message: None,
            });
            self.stacks().push(stack, made);
        }
        self.begin(Activity::Moving);
    }
}
