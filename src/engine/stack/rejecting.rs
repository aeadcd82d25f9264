//! Whether a change to the input leads into a rule whose action always rejects.
//!
//! A repair is tested on the next few tokens, but such a rule may be reduced much later. So the
//! trial goes on through the input, and watches the stack entry that holds the change:
//!
//! ```text
//! s → a c d e { YYERROR; } | a b d e          input: a d e
//!
//! insert c     a c d e is shifted, and the reduction that rejects pops the c: refused
//! insert b     no such reduction follows
//! ```
//!
//! A rule that rejects some later text, and leaves that entry alone, is not the change's fault.

use super::{Fork, Stack};
use crate::grammar::{CodeExit, Lookahead, RuleId, TerminalId};
use crate::table::Action;

/// The most tokens that are parsed after a change.
const MAX_FOLLOWING_TOKENS: usize = 200;
/// The most moves for each token of a trial, on average. This also ends a loop.
const MOVES_PER_TOKEN: usize = 32;

impl Fork<'_> {
    /// Whether the parser, on `changed` and then `following`, runs an action that rejects the
    /// change or discards a token of it. The first of `following` counts as changed, since it may
    /// have a new meaning.
    pub fn leads_to_rejection(
        &self,
        changed: impl IntoIterator<Item = TerminalId>,
        following: impl IntoIterator<Item = TerminalId>,
    ) -> bool {
        if !self.table.grammar.has_deciding_code {
            return false;
        }
        let mut tokens: Vec<TerminalId> = self.pending.terminals().chain(changed).collect();
        let changed_len = tokens.len() + 1;
        tokens.extend(following.into_iter().take(MAX_FOLLOWING_TOKENS));
        // The end of the input may reduce the whole stack.
        let ends_input = tokens.iter().take(changed_len).any(|&it| it == TerminalId::END);
        let token_count = tokens.len() + if ends_input { self.depth() } else { 0 };

        let mut trial = Trial {
            fork: self.clone(),
            change_depth: None,
            moves_left: MOVES_PER_TOKEN * (token_count + MAX_FOLLOWING_TOKENS),
        };
        for (index, &terminal) in tokens.iter().enumerate() {
            let rest = tokens[index + 1..].iter().copied().take(self.table.k - 1);
            match trial.read(terminal, Lookahead::of(rest, self.table.k)) {
                TokenResult::Shifted => {}
                TokenResult::Rejected => return true,
                TokenResult::Stopped => break,
            }
            if index + 1 == changed_len {
                trial.change_depth = Some(trial.fork.depth());
            }
        }
        false
    }
}

/// A trial parse that watches the rules' actions.
struct Trial<'a> {
    fork: Fork<'a>,
    /// The depth of the entry that holds the last changed token, once that is shifted.
    change_depth: Option<usize>,
    moves_left: usize,
}

enum TokenResult {
    Shifted,
    /// An action has rejected the change.
    Rejected,
    /// The parse has ended, met a syntax error, or used up its moves.
    Stopped,
}

impl Trial<'_> {
    /// Makes the moves on `terminal`, which `rest` follows.
    fn read(&mut self, terminal: TerminalId, rest: Lookahead) -> TokenResult {
        let table = self.fork.table;
        let mut has_token = false;
        while self.moves_left > 0 {
            self.moves_left -= 1;
            let without_token = table.reduction_without_lookahead(self.fork.top());
            has_token |= without_token.is_none();
            let action = match without_token {
                Some(rule) => Action::Reduce(rule),
                None => table.decide(self.fork.top(), terminal, rest).unwrap_or(Action::Error),
            };
            if matches!(action, Action::Accept | Action::Error) {
                break;
            }
            self.fork.apply(table, action);
            if action.consumes_token() && terminal != TerminalId::END {
                return TokenResult::Shifted;
            }
            let may_discard = has_token && terminal != TerminalId::END;
            if let Some(result) = action.rule().and_then(|rule| self.run_code(rule, may_discard)) {
                return result;
            }
        }
        TokenResult::Stopped
    }

    /// Notes the reduction by `rule` that has just been made, and says if that ends the trial.
    fn run_code(&mut self, rule: RuleId, may_discard: bool) -> Option<TokenResult> {
        let table = self.fork.table;
        let rule = &table.grammar.rules[rule];
        let depth = self.fork.depth();
        let covers_change = self.change_depth.is_none_or(|change_depth| {
            !table.is_top_down() && depth.saturating_sub(rule.symbols_before()) <= change_depth
        });
        if let Some(change_depth) = &mut self.change_depth {
            *change_depth = depth.min(*change_depth);
        }
        let effects = rule.code.as_ref()?.effects;
        let discards_token = effects.yyclearin && may_discard;
        if effects.rejects() && covers_change || discards_token && self.change_depth.is_none() {
            Some(TokenResult::Rejected)
        } else if discards_token || effects.exit == Some(CodeExit::Accept) {
            Some(TokenResult::Stopped)
        } else {
            None
        }
    }
}
