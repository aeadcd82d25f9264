//! A quiz in words.

use super::{Narrator, purpose};
use crate::explain::quiz::{Flaw, Guess, flaw};
use crate::grammar::{RuleId, Symbol};
use crate::table::Item;
use crate::text::display::series;

/// How many lookaheads or items a reason lists.
const LISTED: usize = 8;

impl Narrator<'_> {
    pub fn ask(&self, moment: usize, answer: Guess) -> String {
        let token = self.wording.token(self.timeline.position(moment));
        match answer {
            Guess::Model(_) | Guess::NoModel => {
                format!("which model is the first to correct the error at {token}?")
            }
            _ => format!("what does the parser do next, with {token} ahead?"),
        }
    }

    pub fn guess(&self, moment: usize, guess: Guess) -> String {
        let (timeline, is_top_down) = (self.timeline, self.timeline.table().is_top_down());
        match guess {
            Guess::Read => {
                let verb = if is_top_down { "match" } else { "shift" };
                format!("{verb} {}", self.names.terminal(timeline.lookahead(moment)))
            }
            Guess::Rule(rule) => format!(
                "{} {}",
                if is_top_down { "predict" } else { "reduce by" },
                self.names.rule(rule)
            ),
            Guess::Accept => "accept".to_owned(),
            Guess::Error => "report an error".to_owned(),
            Guess::Model(index) => {
                let model = &timeline.settings().models[index];
                format!("{model}: {}", purpose(model, "token"))
            }
            Guess::NoModel => "none of them: global recovery runs".to_owned(),
        }
    }

    /// Why a guess is wrong, without giving the answer away where that can be helped.
    pub fn objection(&self, moment: usize, guess: Guess) -> String {
        let (timeline, names, table) = (self.timeline, self.names, self.timeline.table());
        let (state, token) =
            (timeline.state(moment), self.wording.terminal(timeline.lookahead(moment)));
        let top =
            table.is_top_down().then(|| timeline.predicted(moment).next()).flatten().map(|it| it.0);
        let listed = |mut words: Vec<String>| {
            if words.len() > LISTED {
                words.splice(LISTED - 1.., ["others".to_owned()]);
            }
            series(&words, "or")
        };
        match (flaw(timeline, moment, guess), top) {
            (Flaw::Loses(conflict), _) => format!(
                "That would be possible, but the cell holds a conflict, and another action wins, {}.",
                names.settlement(conflict)
            ),
            (Flaw::CannotRead, Some(symbol @ Symbol::Nonterminal(_))) => format!(
                "{} is on top of the stack. Only a terminal can be matched; a nonterminal must be replaced first.",
                names.symbol(symbol)
            ),
            (Flaw::CannotRead, Some(symbol)) if symbol != Symbol::Terminal(timeline.lookahead(moment)) => {
                format!("The top of the stack is {}, which is not {token}.", names.symbol(symbol))
            }
            (Flaw::CannotRead, Some(_)) => "The end of input is not matched like a token.".to_owned(),
            (Flaw::CannotRead, None) => {
                let shifted: Vec<String> = table.state(state).shifts().map(|it| self.wording.terminal(it.0)).collect();
                let only = if shifted.is_empty() { "nothing".to_owned() } else { format!("only {}", listed(shifted)) };
                format!("To shift {token}, an item must have it right after the dot. State {state} shifts {only}.")
            }
            (Flaw::OtherLookaheads(rule, columns), _) => {
                let ahead = listed(columns.into_iter().map(|it| names.column(it)).collect());
                let (rule, verb) = (names.rule(rule), if top.is_some() { "predicted" } else { "reduced" });
                let when = if ahead.is_empty() { "on no lookahead".to_owned() } else { format!("only before {ahead}") };
                let lead = if top.is_some() { "" } else { "Its right side is on the stack. But " };
                format!("{lead}{rule} is {verb} here {when}, and {token} comes next.")
            }
            (Flaw::Unfinished(item), _) => format!(
                "The stack holds only the start of that rule: {}. It is reduced once {} is there too.",
                names.item(item),
                names.symbols(item.rest(names.grammar))
            ),
            (Flaw::NotPredicted(rule), _) => format!(
                "A rule of {} is predicted only when that is on top of the stack, where there is now {}.",
                names.nonterminal(names.grammar.rules[rule].lhs),
                top.map(|it| names.symbol(it)).unwrap_or_default()
            ),
            (Flaw::TooSoonToAccept, Some(_)) => {
                "The parser accepts when the stack and the input both hold nothing but $.".to_owned()
            }
            (Flaw::TooSoonToAccept, None) => {
                let last = Item { rule: RuleId::START, dot: names.grammar.rules[RuleId::START].rhs.len() as u32 };
                format!("The parser accepts at the end of the input, in the state that has the item {}.", names.item(last))
            }
            (Flaw::HasAction, Some(symbol)) => {
                format!("There is a move for {} with {token} ahead, so nothing is wrong yet.", names.symbol(symbol))
            }
            (Flaw::HasAction, None) => format!("State {state} has an action on {token}, so nothing is wrong yet."),
            (Flaw::Fails { model, moment, attempt }, _) => {
                let model = &timeline.settings().models[model];
                let (string, verdict) = (self.candidate(moment, model, attempt), self.verdict(moment, model, attempt));
                format!("Model {model} is tried, and is not taken: {}.", format!("{string} {verdict}").trim_start())
            }
            (Flaw::NotReached, _) => {
                "Models are tried in order, and one that comes earlier in the list already matches.".to_owned()
            }
            (Flaw::SomeModelMatches, _) => {
                "Global recovery runs only if every model fails, and here one gives a string that continues.".to_owned()
            }
        }
    }
}
